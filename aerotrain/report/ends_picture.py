"""Draw noses and tails in 3D as a picture, which prints well and needs no graphics card."""

import math
from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection, TriMesh
from matplotlib.figure import Figure
from matplotlib.tri import Triangulation

from aerotrain.arrays import Floats
from aerotrain.geometry.surface import Surface
from aerotrain.report.ends import CP_COLOURS, CP_RANGE, SEPARATED_COLOUR, Ends, EndView

_TURN_RAD, _TILT_RAD = math.radians(38), math.radians(16)
_WIDTH_IN, _LEGEND_IN, _TITLE_IN, _TALLEST_ROW_IN = 9.6, 0.55, 0.3, 2.5
_INK, _GROUND = "#4a5561", "#eef0f2"


def ends_picture(trains: Mapping[str, Ends]) -> Figure:
    """A row for each train, in parallel projection at one scale. The air comes from the left."""
    rows = [((ends.nose, _camera(1)), (ends.tail, _camera(-1))) for ends in trains.values()]
    size_m = 1.03 * np.max(
        [np.ptp(_outline(*cell), axis=0) for row in rows for cell in row], axis=0
    )
    row_in = min(_WIDTH_IN / 2 * size_m[1] / size_m[0], _TALLEST_ROW_IN) + _TITLE_IN
    height_in = len(rows) * row_in + _LEGEND_IN
    figure = Figure(figsize=(_WIDTH_IN, height_in))
    for place, (name, row) in enumerate(zip(trains, rows, strict=True)):
        bottom = 1 - (place + 1) * row_in / height_in
        for column, (title, cell) in enumerate(zip(("Nose", "Tail"), row, strict=True)):
            axes = figure.add_axes((column / 2, bottom, 0.5, (row_in - _TITLE_IN) / height_in))
            _draw(axes, *cell, size_m)
            heading = f"{name:.50}: {title.lower()}" if len(rows) > 1 else title
            top = 1 - (place * row_in + 0.14) / height_in
            figure.text(column / 2 + 0.002, top, heading, va="top", color=_INK, parse_math=False)
    _legend(figure, height_in)
    return figure


def _camera(side: int) -> Floats:
    """Unit vectors to the right, up, and to the eye, which is ahead of a nose or behind a tail."""
    turn = side * _TURN_RAD
    right = np.array([math.cos(turn), -math.sin(turn), 0.0])
    level = np.array([-math.sin(turn), -math.cos(turn), 0.0])
    eye = math.cos(_TILT_RAD) * level + [0, 0, math.sin(_TILT_RAD)]
    return np.array([right, np.cross(eye, right), eye])


def _ground(end: EndView) -> Floats:
    """The corners of a patch of ground under the end."""
    low, high = end.vertices_m.min(axis=0), end.vertices_m.max(axis=0)
    margin_m = 0.12 * (high[1] - low[1])
    (x0, y0), (x1, y1) = low[:2] - margin_m, high[:2] + margin_m
    return np.array([[x0, y0, 0], [x1, y0, 0], [x1, y1, 0], [x0, y1, 0]])


def _outline(end: EndView, camera: Floats) -> Floats:
    return np.concatenate([end.vertices_m, _ground(end)]) @ camera[:2].T


def _draw(axes: Axes, end: EndView, camera: Floats, size_m: Floats) -> None:
    """Triangles that face the eye are painted from the farthest to the nearest."""
    seen = end.vertices_m @ camera.T
    vectors = Surface(seen, end.faces).area_vectors_m2
    faces = end.faces[vectors[:, 2] > 0]
    faces = faces[np.argsort(seen[faces, 2].mean(axis=1))]
    ground = PolyCollection([_ground(end) @ camera[:2].T], facecolors=_GROUND, zorder=0)
    mesh = TriMesh(Triangulation(seen[:, 0], seen[:, 1], faces))
    mesh.set_facecolor(end.colours * _light(end, vectors)[:, None])  # type: ignore[arg-type]
    axes.add_collection(ground, autolim=False)
    axes.add_collection(mesh, autolim=False)
    outline = _outline(end, camera)
    middle_m, low_m = (outline[:, 0].min() + outline[:, 0].max()) / 2, outline[:, 1].min()
    axes.set_xlim(middle_m - size_m[0] / 2, middle_m + size_m[0] / 2)
    axes.set_ylim(low_m, low_m + size_m[1])
    axes.set_aspect("equal")
    axes.set_axis_off()


def _light(end: EndView, area_vectors_m2: Floats) -> Floats:
    """Brightness at each vertex, under a lamp above the eye."""
    _, same = np.unique(end.vertices_m.round(9) + 0.0, axis=0, return_inverse=True)
    same, normals = same.ravel(), np.zeros_like(end.vertices_m)
    sizes_m2 = np.linalg.norm(area_vectors_m2, axis=1, keepdims=True)
    np.add.at(normals, same[end.faces], (area_vectors_m2 / np.maximum(sizes_m2, 1e-30))[:, None])
    facing = normals @ [0.0, 0.45, 0.89] / np.maximum(np.linalg.norm(normals, axis=1), 1e-30)
    return np.asarray(0.68 + 0.32 * np.clip(facing[same] * 1.1, 0, 1))


def _legend(figure: Figure, height_in: float) -> None:
    from matplotlib.cm import ScalarMappable
    from matplotlib.colors import LinearSegmentedColormap, Normalize
    from matplotlib.patches import Rectangle

    scale = Normalize(*CP_RANGE)
    stops = [(float(scale(cp)), colour) for cp, colour in CP_COLOURS]
    colours = ScalarMappable(scale, LinearSegmentedColormap.from_list("cp", stops))
    bottom, height = 0.24 / height_in, 0.11 / height_in
    bar = figure.colorbar(
        colours, figure.add_axes((0.3, bottom, 0.36, height)), location="bottom", extend="min"
    )
    bar.outline.set(visible=False)
    bar.ax.tick_params(labelsize=8, length=2, colors=_INK)
    figure.add_artist(Rectangle((0.71, bottom), 0.022, height, color=SEPARATED_COLOUR))
    for x, words, side in ((0.28, "Pressure coefficient Cp", "right"), (0.74, "Separated", "left")):
        figure.text(x, bottom + height / 2, words, ha=side, va="center", size=9, color=_INK)
