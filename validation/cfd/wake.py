"""What a record keeps of a run's fields: the slipstream, and the tail as seen from behind."""

from pathlib import Path
from typing import Any

import numpy as np
import pyvista as pv
from scipy.spatial import KDTree

from aerotrain.foam.fields import read_fields, times_with_fields
from aerotrain.foam.note import Note
from aerotrain.geometry.body import Body

LINES_M = {"trackside": (3.0, 0.2), "platform": (3.0, 1.4), "ballast": (0.02, 0.06)}  # y and z
_BEHIND_M = np.r_[-6:0:2, 0:10, 10:30:2, 30:61:5]  # from the tail's tip
_COLUMNS, _ROWS = 3, 8


def wake_of(case: Path, note: Note, body: Body, from_iteration: float) -> dict[str, Any]:
    """Means over the saves of a steady run's averaged part, or an unsteady run's own means."""
    times = times_with_fields(case)
    times = times[-1:] if note.time_step_s else [t for t in times if t >= from_iteration]
    saves = [read_fields(case, time) for time in times]
    (cells, boundary), mean = saves[-1], "Mean" if note.time_step_s else ""
    velocity = np.mean([each.cell_data[f"U{mean}"] for each, _ in saves], axis=0) / note.speed_mps
    pressure = np.mean([each["tail"].cell_data[f"p{mean}"] for _, each in saves], axis=0)
    centres_m = np.asarray(cells.cell_centers().points)
    tail = boundary["tail"].compute_normals(point_normals=False, consistent_normals=False)
    beside = KDTree(centres_m).query(tail.cell_centers().points)[1]
    on_tail = {"cp": 2 * pressure / note.speed_mps**2, "reversed": velocity[beside, 0] < 0}
    values = {"velocity": velocity}
    if note.time_step_s:
        values["variance"] = cells.cell_data["UPrime2Mean"][:, :2].sum(axis=1) / note.speed_mps**2
    return {
        "slipstream": _slipstream(cells, centres_m, values, _stations_m(note, body), body.length_m),
        "rear_view": _rear_view(tail, on_tail, body),
    }


def _stations_m(note: Note, body: Body) -> np.ndarray:
    """A whole train's are close together at its nose too."""
    if note.inlet:
        return _BEHIND_M[note.inlet.x_m - body.length_m < _BEHIND_M].astype(float)
    ahead_m = np.r_[-8:10, 10 : body.length_m : 3] - body.length_m
    return np.r_[ahead_m[ahead_m < _BEHIND_M[0]], _BEHIND_M]


def _slipstream(
    cells: Any, centres_m: np.ndarray, values: dict, behind_m: np.ndarray, tip_m: float
) -> dict[str, list[float]]:
    """The air's level speed over the ground, as a share of the train's, along each line."""
    cells.clear_data()
    cells.cell_data.update(values)
    near = (np.abs(centres_m[:, 1]) < 5) & (centres_m[:, 2] < 3)
    cells = cells.extract_cells(np.flatnonzero(near)).cell_data_to_point_data()
    found = {"behind_tip_m": behind_m.round(2).tolist()}
    for name, (y_m, z_m) in LINES_M.items():
        line = pv.PolyData(np.c_[np.broadcast_arrays(tip_m + behind_m, y_m, z_m)]).sample(cells)
        in_air = line["vtkValidPointMask"] > 0
        found[name] = _listed(np.hypot(1 - line["velocity"][:, 0], line["velocity"][:, 1]), in_air)
        if "variance" in values:
            found[f"{name}_std"] = _listed(np.sqrt(np.abs(line["variance"])), in_air)
    return found


def _rear_view(tail: Any, values: dict, body: Body) -> dict[str, list]:
    """Means by the area seen from behind, in rows from the floor up and from the middle out."""
    hull, (_, y_m, z_m) = body.hull, tail.cell_centers().points.T
    areas_m2 = tail.compute_cell_sizes(length=False, volume=False).cell_data["Area"]
    seen_m2 = areas_m2 * np.abs(tail.cell_data["Normals"][:, 0])
    up = (z_m - hull.clearance_m) / (hull.top_m - hull.clearance_m)
    places = np.clip([up, 2 * np.abs(y_m) / hull.width_m], 0, 1)

    def summed(weights: np.ndarray) -> np.ndarray:
        return np.histogram2d(*places, (_ROWS, _COLUMNS), [(0, 1)] * 2, weights=weights)[0]

    total_m2 = summed(seen_m2)
    return {
        name: list(map(_listed, summed(seen_m2 * each) / (total_m2 + 1e-30), total_m2 > 0))
        for name, each in values.items()
    }


def _listed(values: np.ndarray, known: np.ndarray) -> list:
    return [round(float(value), 3) if ok else None for value, ok in zip(values, known, strict=True)]
