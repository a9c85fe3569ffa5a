"""Pictures of the pressure on the skin and of the streamlines.

They are drawn in a child process, because VTK crashes where it finds no OpenGL.
"""

import subprocess
import sys
from pathlib import Path
from typing import Any

import numpy as np

from aerotrain.errors import ImpossibleError, InputError
from aerotrain.foam.fields import read_fields, times_with_fields
from aerotrain.foam.note import Note, read_note

NAMES = ("cp.png", "streamlines.png")
_WINDOW = (1500, 1000)
_BAR = {
    "position_x": 0.3,
    "width": 0.4,
    "height": 0.16,
    "fmt": "%.2f",
    "n_labels": 6,
    "title_font_size": 20,
}
_BACKGROUND = "#dde2e6"
_SEEDS = 80


def draw_pictures(case: Path, folder: Path) -> None:
    """Write the files `NAMES` into `folder`, from the last saved fields."""
    if not times_with_fields(case):
        raise InputError(f"{case} has no saved fields to draw. Run it with `aerotrain foam run`.")
    command = [sys.executable, "-P", "-m", __name__, str(case.absolute()), str(folder.absolute())]
    child = subprocess.run(command, capture_output=True, text=True, errors="replace", check=False)
    if child.returncode:
        last_line = "".join(child.stderr.strip().splitlines()[-1:])
        raise ImpossibleError(
            f"The pictures could not be drawn (status {child.returncode}). {last_line}\nWithout a "
            "display, install OSMesa (on Debian: libosmesa6), or open case.foam in ParaView."
        )


def _draw(case: Path, note: Note, folder: Path) -> None:
    import pyvista as pv

    cells, boundary = read_fields(case, times_with_fields(case)[-1])
    skin = pv.merge([boundary[name] for name in note.patches if name in boundary])
    mean = "Mean" if "pMean" in skin.cell_data else ""  # an unsteady run's
    cells.cell_data["U"] = cells.cell_data[f"U{mean}"]
    skin.cell_data["Cp"] = skin.cell_data[f"p{mean}"] / (note.speed_mps**2 / 2)
    lines = _streamlines(cells, skin, note)
    if note.half:
        image, lines = (mesh.reflect((0, 1, 0), point=(0, 0, 0)) for mesh in (skin, lines))
        skin = skin.merge(image)
    skin = skin.cell_data_to_point_data()
    cp = {"scalars": "Cp", "cmap": "RdBu_r", "clim": (-1, 1), "scalar_bar_args": _BAR}
    speed = {
        "scalars": "Speed / train's",
        "clim": (0, 1.25),
        "scalar_bar_args": _BAR,
        "line_width": 2,
    }
    _save(folder / NAMES[0], skin, note, [(skin, {**cp, "ambient": 0.25})])
    _save(
        folder / NAMES[1], skin, note, [(skin, {"color": "white", "ambient": 0.25}), (lines, speed)]
    )


def _streamlines(cells: Any, skin: Any, note: Note) -> Any:
    """Through points just ahead of the nose, or behind the inlet, and just behind the tail."""
    import pyvista as pv

    size_m = note.frontal_area_m2**0.5
    low, high = np.reshape(skin.bounds, (3, 2)).T
    across = np.random.default_rng(0).uniform(low + 0.02 * size_m, high, (_SEEDS, 3))
    across[:, 0] = np.resize(
        [low[0] + (0.1 if note.inlet else -0.3) * size_m, high[0] + 0.3 * size_m], _SEEDS
    )
    centres = cells.cell_centers().points
    near = (
        (centres > low - 1.5 * size_m) & (centres < high + size_m * np.array([4, 1.5, 1.5]))
    ).all(1)
    # VTK loses its way in polyhedra, so the lines are traced through tetrahedra.
    air = cells.extract_cells(near).cell_data_to_point_data().triangulate()
    lines = air.streamlines_from_source(
        pv.PolyData(across),
        "U",
        compute_vorticity=False,
        interpolator_type="cell",
        initial_step_length=1.0,
        max_steps=1000,
    )
    lines["Speed / train's"] = np.linalg.norm(lines["U"], axis=1) / note.speed_mps
    return lines


def _save(path: Path, skin: Any, note: Note, layers: list[tuple[Any, dict[str, Any]]]) -> None:
    """The nose and the tail close up, above the whole train from the side."""
    import pyvista as pv

    size_m, (start_m, end_m) = note.frontal_area_m2**0.5, skin.bounds[:2]
    length_m, (middle_m, _, height_m) = end_m - start_m, skin.center
    front = "From the inlet" if note.inlet else "Nose"
    views = {
        (0, 0): (front, (start_m + 0.7 * size_m, 0, height_m), (-1, -1.1, 0.5), 1.3 * size_m),
        (0, 1): ("Tail", (end_m - 0.3 * size_m, 0, height_m), (0.7, -1.1, 0.4), 1.3 * size_m),
        (1, 0): ("", (middle_m, 0, height_m), (0, -1, 0), max(0.16 * length_m, 1.3 * size_m)),
    }
    plotter = pv.Plotter(
        off_screen=True,
        window_size=_WINDOW,
        shape=(2, 2),
        groups=[(1, slice(None))],
        row_weights=[3, 2],
        border=False,
    )
    for place, (title, focus, direction, reach_m) in views.items():
        plotter.subplot(*place)
        for mesh, style in layers:
            plotter.add_mesh(mesh, show_scalar_bar=not title, **style)
        plotter.set_background(_BACKGROUND)
        plotter.add_text(title, font_size=12)
        eye = np.add(focus, (length_m + 10 * size_m) * np.array(direction))
        plotter.camera_position = [eye, focus, (0, 0, 1)]
        plotter.camera.parallel_projection, plotter.camera.parallel_scale = True, reach_m
        plotter.reset_camera_clipping_range()
    plotter.screenshot(path)


if __name__ == "__main__":
    case, folder = map(Path, sys.argv[1:])
    if note := read_note(case):
        _draw(case, note, folder)
