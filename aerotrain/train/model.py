"""The Train: a validated description, and the key by which its results are cached."""

from __future__ import annotations

import io
import os
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

import aerotrain
from aerotrain.air import SEA_LEVEL_PRESSURE_PA, Air, pressure_at_altitude_Pa
from aerotrain.arguments import checked
from aerotrain.cache import cached, kept
from aerotrain.errors import InputError, Notice, hold_notices, notify, spelt
from aerotrain.formats.files import PathLike, check_not_input, is_one_of
from aerotrain.formats.schema.train import AirSection, TrainFile
from aerotrain.formats.train_file import change_keys, write_train_file
from aerotrain.geometry.body import Body
from aerotrain.train.plausibility import train_notices
from aerotrain.train.reference import Reference
from aerotrain.units import KMH, MM, TONNE, ZERO_CELSIUS_K

if TYPE_CHECKING:
    from matplotlib.figure import Figure

IN_MEMORY = Path("train")  # stands for the file of a train that has none

# The keys that the equipment on a train does not depend on, and those that its shape does not.
# Any other, such as a new one, is taken to count.
_UNSEEN = dict.fromkeys(("name", "max_speed_kmh", "rotating_mass_factor", "track", "drive"), True)
_UNSEEN |= dict.fromkeys(("format", "air", "davis", "reference", "cfd", "cfd_library"), True)
_LOAD = dict.fromkeys(("mass_t", "crosswind"), True)
_FITTINGS = {
    "axles": True,
    "body": {"finish", "roughness_mm", "boundary_layer"},
    "equipment": {
        *("bogie_fairings", "underbody", "gaps", "plough", "coupler", "roof_fairings"),
        *("pantographs_raised", "pantographs_lowered", "pantograph_well", "roof_gear_area_m2"),
    },
}

once_per_train = cached  # for a function of a train, which counts by its `cache_key`


@dataclass(frozen=True, eq=False, repr=False)
class Train:
    """A validated train description. Make one with `load_train`."""

    spec: TrainFile
    path: Path
    notices: tuple[Notice, ...] = ()
    given_body: Body | None = None
    given_reference: Reference | None = None
    loading: object = field(default_factory=object, kw_only=True)  # shared by its changed copies

    def __repr__(self) -> str:
        origin = "" if self.path == IN_MEMORY else f", from {self.path.name}"
        return f"Train({self.name!r}{origin})"

    @property
    def name(self) -> str:
        return self.spec.name or self.path.stem

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(spelt(self.notices))

    @property
    def mass_kg(self) -> float | None:
        mass_t = self.spec.total("mass_t")
        return None if mass_t is None else mass_t * TONNE

    @property
    def axles(self) -> int | None:
        axles = self.spec.total("axles")
        return None if axles is None else int(axles)

    @property
    def cars(self) -> int | None:
        cars = self.spec.total("cars")
        return None if cars is None else int(cars)

    @property
    def length_m(self) -> float | None:
        """As stated, or else the mesh's own. A stretched mesh is longer than stated."""
        stretched = self.meshes and any(end.stretch for end in self.spec.ends)
        stated_m = None if stretched else self.spec.total("length_m")
        return self.body.overall_length_m if stated_m is None and self.has_shape else stated_m

    @property
    def max_speed_mps(self) -> float | None:
        return None if self.spec.max_speed_kmh is None else self.spec.max_speed_kmh * KMH

    @property
    def air(self) -> Air:
        given = self.spec.air or AirSection.model_validate({})
        pressure_Pa = given.pressure_Pa or SEA_LEVEL_PRESSURE_PA
        if given.altitude_m is not None:
            pressure_Pa = pressure_at_altitude_Pa(given.altitude_m)
        return Air(given.temperature_C + ZERO_CELSIUS_K, pressure_Pa, given.humidity_percent / 100)

    @property
    def roughness_m(self) -> float:
        """The skin's equivalent sand roughness."""
        from aerotrain.train.vehicles import roughness_mm

        return roughness_mm(self.spec) * MM

    @property
    def has_shape(self) -> bool:
        return any((self.given_body, self.spec.body, self.spec.vehicles))

    @property
    def meshes(self) -> tuple[Path, ...]:
        names = (self.spec.body.mesh, self.spec.body.tail_mesh) if self.spec.body else ()
        return tuple(self.path.parent / name for name in names if name)

    @property
    def reference_path(self) -> Path | None:
        return self.path.parent / self.spec.reference.train if self.spec.reference else None

    @property
    def files(self) -> tuple[Path, ...]:
        """The files that describe the train, which no output may replace."""
        return (self.path, *self.meshes, *filter(None, [self.reference_path]))

    @property
    def body(self) -> Body:
        """The shape. It is built once, and its warnings are repeated at each use."""
        if self.given_body:
            return self.given_body
        body, notices = self._built
        notify(notices)
        return body

    @cached_property
    def _built(self) -> tuple[Body, list[Notice]]:
        """The train holds on to it, so that its meshes are not read again."""
        from aerotrain.train.body import build_body

        key = (build_body, self._without(_LOAD | _FITTINGS), *map(self._stamp, self.meshes))
        with hold_notices() as found:
            return kept(key, lambda: build_body(self.spec, self.path)), found

    @cached_property
    def cache_key(self) -> Hashable:
        """All that its results depend on: its keys but the name, and the files that they name."""
        described = self.spec.model_dump_json(exclude={"format", "name"}, exclude_unset=True)
        given = self.given_body, repr(self.given_reference)
        return (described, self.path, *given, *map(self._stamp, self._links().values()))

    @property
    def equipment_key(self) -> Hashable:
        """All that its pieces of equipment depend on."""
        return self.body, self._without(_LOAD)

    def _without(self, keys: Mapping[str, Any]) -> Hashable:
        """Its description, less these keys of the train and of each vehicle."""
        left_out: Any = {**_UNSEEN, **keys, "vehicles": {"__all__": keys}}
        return self.path, self.spec.model_dump_json(exclude=left_out, exclude_unset=True)

    def _stamp(self, file: Path) -> Hashable:
        """What tells that a file has changed. One that names others counts for one loading."""
        names_others = file.suffix.lower() == ".gltf" or file == self.reference_path
        try:
            found = file.stat()
        except (OSError, ValueError):  # which its reader reports
            return self.loading
        state = found.st_ino, found.st_size, found.st_mtime_ns, found.st_ctime_ns
        return file.absolute(), state, self.loading if names_others else None

    def with_body(self, body: Body) -> Train:
        """A copy that has this ready shape, whatever its description says of sizes and ends."""
        return replace(self, given_body=body)

    @checked
    def changed(self, keys: Mapping[str, Any]) -> Self:
        """A copy with some train-file keys set.

        Parameters
        ----------
        keys
            Dotted keys, as in {"nose.length_m": 8, "vehicles.2.count": 5}. None removes one.

        Returns
        -------
        Train

        References
        ----------
        The manual: docs/train-file.md.
        """
        if not keys:
            return self
        spec = change_keys(self.spec, keys, str(self.path))
        outdated = train_notices(self.spec, self.path) if self.notices else ()
        still_true = (notice for notice in self.notices if notice not in outdated)
        return replace(self, spec=spec, notices=(*still_true, *train_notices(spec, self.path)))

    @checked
    def save(self, path: PathLike, *, overwrite: bool = False) -> Self:
        """Write a train file that loads as this train. It names its meshes from where it stands.

        Parameters
        ----------
        path
            A .toml file. One that is there is replaced, unless the train is described by it.
        overwrite
            Also replace the train's own file, whose comments are then lost.

        Returns
        -------
        Train
            The same train, as from the new file.

        References
        ----------
        The manual: docs/train-file.md.
        """
        path = Path(path)
        if path.suffix.lower() != ".toml":
            raise InputError(f"{path} is no train file's name. End it with .toml.")
        if self.given_body:
            raise InputError(f"{self.name} has a ready shape, which a train file cannot hold.")
        if is_one_of(path, [self.path]) and not overwrite:
            raise InputError(
                f"{path} is this train's own file. Choose another name, or pass --overwrite."
            )
        links = self._links()
        check_not_input(path, links.values())
        names = {key: _relative(file, path.resolve().parent) for key, file in links.items()}
        saved = replace(self.changed({**names, "name": self.name}), path=path, notices=())
        write_train_file(saved.spec, path)
        return saved

    @checked
    def plot(self, path: PathLike | None = None) -> Figure:
        """The train from the side, from above and from ahead, and the curvature of drawn ends.

        Parameters
        ----------
        path
            Also save it there, as .png, .svg or .pdf.

        Returns
        -------
        matplotlib.figure.Figure

        References
        ----------
        The manual: docs/own-noses.md#keep-it-fair.
        """
        return aerotrain.export_shape(self).plot(path)

    def _repr_png_(self) -> bytes | None:
        """For notebooks."""
        if not self.has_shape:
            return None
        self.plot().savefig(picture := io.BytesIO(), format="png")
        return picture.getvalue()

    def _links(self) -> dict[str, Path]:
        """The files that the description names, by key. A name with no suffix is an example's."""
        body, drive = self.spec.body, self.spec.drive
        names = {"body.mesh": body.mesh, "body.tail_mesh": body.tail_mesh} if body else {}
        if drive and drive.locomotive and Path(drive.locomotive).suffix:
            names["drive.locomotive"] = drive.locomotive
        names["reference.train"] = self.spec.reference.train if self.spec.reference else None
        names["cfd_library"] = self.spec.cfd_library
        return {key: self.path.parent / name for key, name in names.items() if name}

    def missing(self, key: str, purpose: str) -> InputError:
        """The error to raise when a job needs a key that the file leaves out, or one of several."""
        text = f"{self.path}: {key} is missing, and {purpose} needs it. Add it."
        return InputError(text, key=key.split()[0].rstrip(","))


def _relative(file: Path, folder: Path) -> str:
    try:
        return Path(os.path.relpath(file.resolve(), folder)).as_posix()
    except ValueError:  # on another drive
        return file.resolve().as_posix()


TrainLike = Train | PathLike | Mapping[str, Any]
