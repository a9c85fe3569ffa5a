"""The function behind `aerotrain shape`."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np

from aerotrain.api.result import Result, with_warnings
from aerotrain.api.train import MeshOptions, TrainLike, train_with
from aerotrain.arguments import checked
from aerotrain.errors import InputError, suggest, warn
from aerotrain.foam.patches import name_patches
from aerotrain.formats.files import PathLike, check_not_input
from aerotrain.formats.meshes import writers
from aerotrain.geometry.lines import lines_m
from aerotrain.geometry.loft import DrawnEnd
from aerotrain.geometry.surface import Surface
from aerotrain.train.drawn_ends import drawn_ends_of
from aerotrain.train.equipment import equipped_body_of
from aerotrain.train.model import Train

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_STEP = (".step", ".stp")
_OF_THE_HULL = (".dxf", *_STEP)
_SUFFIXES = (".stl", ".obj", ".glb", *_OF_THE_HULL)


class ShapeResult(Result):
    """What was written. `size_m` is its length, width and height."""

    name: str
    path: Path | None
    units: str
    surfaces: Mapping[str, Surface]
    curves: int
    faces: int
    drawn: Mapping[str, DrawnEnd]

    @property
    def triangles(self) -> int:
        parts = () if self.curves or self.faces else self.surfaces.values()
        return sum(len(part.faces) for part in parts)

    @property
    def size_m(self) -> list[float]:
        return list(np.ptp(next(iter(self.surfaces.values())).vertices_m, axis=0).tolist())

    def _json(self) -> Mapping[str, Any]:
        keys = ("name", "path", "units", "triangles", "curves", "faces", "size_m")
        return {**{key: getattr(self, key) for key in keys}, "parts": list(self.surfaces)}

    def _summary(self) -> Sequence[str]:
        lines = [f"{self.name}: {' × '.join(f'{size:.4g}' for size in self.size_m)} m"]
        if self.path:
            held = f"{self.curves} curves" if self.curves else f"{self.triangles:,} triangles"
            held = f"a solid of {self.faces} faces" if self.faces else held
            up = "y" if self.path.suffix.lower() == ".glb" else "z"
            lines.append(
                f"  Wrote {self.path}: {held} in {self.units}, nose to −x, {up} up from the rail"
            )
        return lines

    def _picture(self) -> "Figure":
        from aerotrain.api.charts.shape import shape_figure

        return shape_figure(self.name, self.surfaces, self.drawn)


@checked
@with_warnings
def export_shape(
    train: TrainLike,
    out: PathLike | None = None,
    *,
    equipment: bool = False,
    out_units: str = "m",
    overwrite: bool = False,
    **mesh: Unpack[MeshOptions],
) -> ShapeResult:
    """Write a train's surface, its curves or a smooth solid, for CAD.

    Parameters
    ----------
    train
        A `Train`, or whatever `load_train` takes.
    out
        A .stl, .obj or .glb file for the surface, a .dxf file for the curves, or a .step
        file for the solid. Without one, nothing is written and the result can be plotted.
    equipment
        Build the train's [equipment] on to the surface.
    out_units
        "m" or "mm". A STEP file is always in millimetres.
    overwrite
        Replace `out` if it is there.
    units, length_m, forward, up, clearance_m, roughness_mm, as_drawn
        As in `load_train`.

    Returns
    -------
    ShapeResult
        `path`, `size_m`, `triangles`, `curves` and `faces`.

    References
    ----------
    The manual: docs/equipment.md#as-geometry.
    """
    train, units = train_with(train, mesh), out_units.strip().lower()
    path = None if out is None else Path(out)
    suffix = path.suffix.lower() if path else ""
    if units not in writers.PER_METRE:
        raise InputError(f'--out-units is "{out_units}". {suggest(units, writers.PER_METRE)}')
    if path:
        _check_output(path, train, overwrite=overwrite)
    if suffix in _OF_THE_HULL and equipment:
        warn(f"A {suffix} file holds the hull, so it leaves the equipment out.")
    if suffix == ".glb" and units != "m":
        warn("A GLB file is always in metres, so it is written in those.")
        units = "m"
    body = equipped_body_of(train) if equipment and suffix not in _OF_THE_HULL else train.body
    parts = {patch.name: patch.surface for patch in name_patches(body, sunk=False)}
    curves, faces = lines_m(body) if suffix == ".dxf" else {}, 0
    if path and curves:
        writers.write_dxf(curves, path, units)
    elif path and suffix in _STEP:
        faces, units = _write_solid(train, path), "mm"
    elif path:
        writers.write_surface(parts, path, units)
    count, drawn = sum(map(len, curves.values())), drawn_ends_of(train)
    return ShapeResult(
        name=train.name,
        path=path,
        units=units,
        surfaces=parts,
        curves=count,
        faces=faces,
        drawn=drawn,
    )


def _check_output(path: Path, train: Train, *, overwrite: bool) -> None:
    if path.suffix.lower() not in _SUFFIXES:
        raise InputError(
            f"{path} is of no kind that can be written. End it with {', '.join(_SUFFIXES)}."
        )
    check_not_input(path, train.files)
    if path.exists() and not overwrite:
        raise InputError(f"{path} exists. Choose a new name, or pass --overwrite.")


def _write_solid(train: Train, path: Path) -> int:
    from aerotrain.formats.meshes.step import write_step
    from aerotrain.geometry.skin_splines import spline_skin

    if train.body.from_mesh:
        raise InputError(
            f"{train.path} has a mesh, and {path.name} needs a shape from sizes or curves. Write a "
            ".stl file, or its curves as a .dxf file."
        )
    if len(train.body.solids) > 1 or train.body.recesses:
        warn("The solid is the train's hull, which bridges the gaps and holds of its vehicles.")
    return write_step(spline_skin(train.body.hull), train.name, path)
