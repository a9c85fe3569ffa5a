"""The Train: a validated description, and a memory of what has been worked out from it."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import wraps
from pathlib import Path
from typing import Any, Concatenate, ParamSpec, TypeVar, cast

from aerotrain.air import SEA_LEVEL_PRESSURE_PA, Air, pressure_at_altitude_Pa
from aerotrain.errors import InputError, collect_warnings, warn
from aerotrain.formats.schema.train import AirSection, TrainFile
from aerotrain.formats.train_file import change_keys
from aerotrain.geometry.body import Body
from aerotrain.units import KMH, MM, TONNE, ZERO_CELSIUS_K

_MOST_REMEMBERED = 32
_Arguments = ParamSpec("_Arguments")
_Value = TypeVar("_Value")


@dataclass(frozen=True, eq=False, repr=False)
class Train:
    """A validated train description. Make one with `load_train`."""

    spec: TrainFile
    path: Path
    warnings: tuple[str, ...] = ()
    given_body: Body | None = None
    _worked_out: dict[Any, tuple[Any, list[str]]] = field(default_factory=dict, init=False)

    def __repr__(self) -> str:
        return f"Train({self.name!r}, from {self.path.name})"

    @property
    def name(self) -> str:
        return self.spec.name or self.path.stem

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
        """As stated, or else the mesh's own."""
        stated_m = self.spec.total("length_m")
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
    def files(self) -> tuple[Path, ...]:
        """The files that describe the train, which no output may replace."""
        meshes = (self.spec.body.mesh, self.spec.body.tail_mesh) if self.spec.body else ()
        return (self.path, *(self.path.parent / mesh for mesh in meshes if mesh))

    @property
    def body(self) -> Body:
        """The shape. It is built once, and its warnings are repeated at each use."""
        return self.given_body or _body_of(self)

    def with_body(self, body: Body) -> Train:
        """A copy that has this ready shape, whatever its description says of sizes and ends."""
        return replace(self, given_body=body)

    def changed(self, keys: Mapping[str, Any]) -> Train:
        """A copy with some train-file keys set, such as {"nose.length_m": 8}; None removes one."""
        return replace(self, spec=change_keys(self.spec, keys, str(self.path))) if keys else self

    def missing(self, key: str, purpose: str) -> InputError:
        """The error to raise when a job needs a key that the file leaves out."""
        return InputError(f"{self.path}: {key} is missing, and {purpose} needs it. Add it.")


def once_per_train(
    work: Callable[Concatenate[Train, _Arguments], _Value],
) -> Callable[Concatenate[Train, _Arguments], _Value]:
    """Keep what `work` gives for a train and its other arguments, and repeat its warnings."""
    parameters = inspect.signature(work)

    @wraps(work)
    def remembering(train: Train, /, *args: _Arguments.args, **kwargs: _Arguments.kwargs) -> _Value:
        call = parameters.bind(train, *args, **kwargs)
        call.apply_defaults()
        key = (work.__qualname__, *call.args[1:])
        if key in train._worked_out:
            for message in train._worked_out[key][1]:
                warn(message)
        else:
            if len(train._worked_out) >= _MOST_REMEMBERED:
                train._worked_out.popitem()
            with collect_warnings() as found:
                train._worked_out[key] = (work(train, *args, **kwargs), found)
        return cast(_Value, train._worked_out[key][0])

    return remembering


@once_per_train
def _body_of(train: Train) -> Body:
    from aerotrain.train.body import build_body

    return build_body(train.spec, train.path)
