"""Forces and y+ from the saved fields, for when the function objects left none."""

from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from aerotrain.arrays import Floats
from aerotrain.errors import InputError
from aerotrain.foam.folder import rank_folders, saved_times
from aerotrain.foam.history import History
from aerotrain.foam.note import Note

_LOADS = ("total", "pressure", "viscous", "moment")


class YPlus(NamedTuple):
    min: float
    mean: float
    max: float


def times_with_fields(case: Path) -> list[float]:
    return max(saved_times(case), saved_times(case / "processor0"), key=lambda i: i[-1:])


def read_fields(case: Path, iteration: float) -> tuple[Any, dict[str, Any]]:
    """The cells and the boundary patches by name, as pyvista meshes with cell data."""
    import pyvista as pv

    handle = case / "case.foam"
    if not handle.exists():
        handle.touch()
    reader = pv.POpenFOAMReader(str(handle))
    in_ranks = bool(rank_folders(case)) and iteration not in saved_times(case)
    reader.case_type = "decomposed" if in_ranks else "reconstructed"
    reader.cell_to_point_creation = False
    reader.skip_zero_time = True
    reader.reader.Use64BitFloatsOn()
    reader.set_active_time_value(iteration)
    blocks = reader.read()
    cells = blocks["internalMesh"] if "internalMesh" in blocks.keys() else None  # noqa: SIM118
    if cells is None or not {"U", "p", "nut"} <= set(cells.cell_data):
        raise InputError(
            f"{case}: U, p and nut at time {iteration:g} cannot be read. Run it again. If "
            "ParaView shows them, the reader is at fault: upgrade pyvista and vtk."
        )
    boundary = blocks["boundary"]
    return cells, {name: boundary[name] for name in boundary.keys()}  # noqa: SIM118


def integrate_fields(case: Path, note: Note) -> tuple[dict[str, History], dict[str, YPlus]]:
    """Each patch's forces and moments at each saved iteration, and its y+ at the last."""
    from scipy.spatial import KDTree

    iterations = times_with_fields(case)[-3:]
    forces: dict[str, list[Floats]] = {}
    y_plus = {}
    for iteration in iterations:
        cells, boundary = read_fields(case, iteration)
        centres = KDTree(cells.cell_centers().points)
        for name in (name for name in note.patches if name in boundary):
            loads, y_plus[name] = _on_patch(boundary[name], cells, centres, note)
            forces.setdefault(name, []).append(loads)
    names = [f"{load}_{axis}" for load in _LOADS for axis in "xyz"]
    times = np.array(iterations, dtype=float)
    histories = {
        patch: History(
            case, {"time": times, **dict(zip(names, np.transpose(rows), strict=True))}, {}
        )
        for patch, rows in forces.items()
    }
    return histories, y_plus


def _on_patch(patch: Any, cells: Any, centres: Any, note: Note) -> tuple[Floats, YPlus]:
    """The `_LOADS` in one row, with the moment about the origin.

    Wall shear is the wall's eddy viscosity times the slip of the first cell over its height.
    """
    patch = patch.compute_normals(point_normals=False, consistent_normals=False)
    normals = np.asarray(patch.cell_data["Normals"], dtype=float)  # into the train
    areas_m2 = patch.compute_cell_sizes(length=False, volume=False).cell_data["Area"]
    faces_m = patch.cell_centers().points
    _, owners = centres.query(faces_m)
    heights_m = np.abs(np.sum((faces_m - centres.data[owners]) * normals, axis=1))
    velocity = np.asarray(cells.cell_data["U"], dtype=float)[owners]
    slip = velocity - np.sum(velocity * normals, axis=1, keepdims=True) * normals
    shear = ((note.viscosity_m2_per_s + patch.cell_data["nut"]) / heights_m)[:, None] * slip
    y_plus = heights_m * np.sqrt(np.linalg.norm(shear, axis=1)) / note.viscosity_m2_per_s
    pressure = np.asarray(patch.cell_data["p"])[:, None] * normals
    total = pressure + shear
    stresses = np.c_[total, pressure, shear, np.cross(faces_m, total)]
    return (
        note.density_kg_per_m3 * np.asarray(areas_m2 @ stresses),
        YPlus(float(y_plus.min()), float(y_plus.mean()), float(y_plus.max())),
    )
