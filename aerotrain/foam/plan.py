"""Plan the mesh. Every length scales with the train's size, the root of its frontal area.

The background cells are cubes where the section changes, and grow long where it doesn't.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from aerotrain.arrays import Floats
from aerotrain.foam.grading import Axis, grade
from aerotrain.foam.layers import Layers, plan_layers
from aerotrain.foam.patches import Patch, is_symmetric, name_patches, size_m
from aerotrain.foam.setup import Setup
from aerotrain.foam.stages import SAVE_INTERVAL
from aerotrain.foam.surroundings import Tunnel, extent_m, extrude, outlines_m
from aerotrain.geometry.body import Body
from aerotrain.geometry.surface import Surface

Axes = tuple[Axis, Axis, Axis]

BODY_LEVEL, END_LEVEL = 2, 3  # halvings of the background cell

_AHEAD, _BEHIND, _AROUND = 12, 22, 14  # the domain's reach, in sizes
_WAKE_FORMS = 12  # the run of the air, in sizes, in which an unsteady wake forms
_LONGEST, _LONGEST_ON_ENDS = 4.0, 2.0  # a cell's length over its width
_CUBE_SLOPE = 0.25  # of the skin against the flow, from which cells are cubes
_SHORT_MESH = 14  # cells along a short train's domain, over those across the train
_NEAR_GROWTH, _FAR_GROWTH = 1.25, 1.4
_CELLS_ON_A_FACE = 3.0  # refined ones, between the layers and the coarser cells
_BYTES_PER_CELL, _BYTES_AT_REST = 1500, 200e6


@dataclass(frozen=True)
class Box:
    """A region whose cells are refined to `level`."""

    name: str
    low_m: tuple[float, float, float]
    high_m: tuple[float, float, float]
    level: int


@dataclass(frozen=True, eq=False)
class MeshPlan:
    patches: tuple[Patch, ...]
    walls: Surface | None  # of a cutting or a tunnel
    half: bool
    cell_m: float  # of the background, beside the train
    axes: Axes
    boxes: tuple[Box, ...]
    seed_m: tuple[float, float, float]  # a point in the air
    layers: Layers
    cells: int  # expected
    iterations: int  # at most
    time_step_s: float | None = None  # of an unsteady case
    start_up_steps: int = 0  # in which that forgets its uniform start

    @property
    def memory_bytes(self) -> float:
        return _BYTES_AT_REST + _BYTES_PER_CELL * self.cells


def plan_mesh(body: Body, setup: Setup) -> MeshPlan:
    size = size_m(body)
    cell_m = size / setup.quality.cells_across
    start_m = setup.inlet.x_m if setup.inlet else -_AHEAD * size
    patches = name_patches(body, from_m=start_m - cell_m / 2 if setup.inlet else None)
    points_m = patches[0].surface.vertices_m
    half = not (setup.whole or setup.yaw_rad or setup.unsteady) and is_symmetric(body)
    boxes = tuple(box for box in _boxes(body, setup, points_m) if box.high_m[0] > start_m)
    axes = (_along(body, start_m, cell_m), *_across(body, setup, points_m, cell_m, half))
    walls = None
    if setup.surroundings:
        outlines = outlines_m(setup.surroundings, points_m, 2 * axes[1].end_m)
        walls = extrude(outlines, axes[0].start_m - size, axes[0].end_m + size)
    layers = plan_layers(setup, body.length_m, cell_m / 2**END_LEVEL)
    seed_x_m = body.length_m + 4.013 * size if setup.inlet else -1.013 * size
    seed_m = (seed_x_m, 0.0317 * size, 0.517 * body.hull.top_m)  # off every cell face
    cells = _expected_cells(body, patches, axes, boxes, cell_m, layers, half)
    # Each iteration carries the flow a few cells on, so a longer mesh needs more of them.
    longer = max(axes[0].cells / (_SHORT_MESH * setup.quality.cells_across), 1)
    iterations = SAVE_INTERVAL * round(setup.quality.iterations * longer / SAVE_INTERVAL)
    plan = MeshPlan(patches, walls, half, cell_m, axes, boxes, seed_m, layers, cells, iterations)
    return _in_time(plan, body, setup) if setup.unsteady else plan


def _in_time(plan: MeshPlan, body: Body, setup: Setup) -> MeshPlan:
    """The air crosses one of the finest cells in a step. The last two thirds are averaged."""
    step_s = float(f"{plan.cell_m / 2**END_LEVEL / setup.air_speed_mps:.2g}")
    run_m = body.length_m - max(plan.axes[0].start_m, 0) + _WAKE_FORMS * size_m(body)
    start_up = SAVE_INTERVAL * math.ceil(run_m / setup.speed_mps / step_s / SAVE_INTERVAL)
    return replace(plan, iterations=3 * start_up, time_step_s=step_s, start_up_steps=start_up)


def _boxes(body: Body, setup: Setup, points_m: Floats) -> tuple[Box, ...]:
    """Around the train, its nose and its wake. At yaw they reach further to leeward."""
    size, length_m = size_m(body), body.length_m
    low_m, high_m = points_m.min(axis=0), points_m.max(axis=0)
    drift = math.tan(setup.yaw_rad)

    def box(name: str, start_m: float, end_m: float, margin: float, level: int) -> Box:
        lee_m = float(np.clip(drift * (end_m - start_m), -size, size))
        margin_m = margin * size
        return Box(
            name,
            (start_m, low_m[1] - margin_m + min(lee_m, 0), low_m[2] - max(margin_m, 0.2 * size)),
            (end_m, high_m[1] + margin_m + max(lee_m, 0), high_m[2] + margin_m),
            level,
        )

    return (
        box("nearTrain", -0.8 * size, length_m + 5 * size, 0.4, BODY_LEVEL - 1),
        box("nearNose", -0.3 * size, size, 0.15, BODY_LEVEL),
        box("nearWake", length_m - size, length_m + 1.6 * size, 0.1, BODY_LEVEL),
        *_fine_boxes(body),
    )


def _fine_boxes(body: Body) -> list[Box]:
    """Around the equipment whose members are thin."""
    boxes, margin_m = [], 0.05 * size_m(body)
    for zone in (zone for zone in body.zones if zone.fine):
        corners_m = body.solids[0].triangles_m[zone.faces].reshape(-1, 3)
        low_m, high_m = corners_m.min(axis=0) - margin_m, corners_m.max(axis=0) + margin_m
        boxes.append(Box(f"near_{zone.name}", tuple(low_m), tuple(high_m), END_LEVEL))
    return boxes


def _along(body: Body, start_m: float, cell_m: float) -> Axis:
    size, length_m = size_m(body), body.length_m
    x_m = np.arange(-_AHEAD * size, length_m + _BEHIND * size, cell_m / 2)
    lengths = np.clip(_CUBE_SLOPE / np.maximum(_slopes(body, x_m), 1e-9), 1, _LONGEST)
    on_ends = (x_m < body.nose_end_m + size / 2) | (x_m > body.tail_start_m - size / 2)
    lengths[on_ends] = np.minimum(lengths[on_ends], _LONGEST_ON_ENDS)
    lengths[(np.abs(x_m) < 0.3 * size) | (np.abs(x_m - length_m - 0.3 * size) < 0.6 * size)] = 1
    for box in _fine_boxes(body):
        lengths[(x_m > box.low_m[0]) & (x_m < box.high_m[0])] = 1
    near = (x_m > -0.8 * size) & (x_m < length_m + 3 * size)
    lengths[~near] = np.inf
    growth = np.where(near, _NEAR_GROWTH, _FAR_GROWTH)
    first = int(np.searchsorted(x_m, start_m, side="right"))
    places_m = np.r_[start_m, x_m[first:]]
    return grade(places_m, cell_m * lengths[first - 1 :], growth[first - 1 :])


def _slopes(body: Body, x_m: Floats) -> Floats:
    """The skin's mean slope against the flow at evenly spaced stations."""
    step_m = x_m[1] - x_m[0]
    changes_m2 = np.zeros(len(x_m) + 1)
    for solid in body.solids:
        corners = np.rint((solid.triangles_m[..., 0] - x_m[0]) / step_m).astype(int)
        first, beyond = corners.min(axis=1), corners.max(axis=1) + 1
        share_m2 = np.abs(solid.area_vectors_m2[:, 0]) / (beyond - first)
        np.add.at(changes_m2, first, share_m2)
        np.add.at(changes_m2, beyond, -share_m2)
    return np.asarray(np.cumsum(changes_m2)[:-1] / (step_m * body.hull.perimeters_m.max()))


def _across(
    body: Body, setup: Setup, points_m: Floats, cell_m: float, half: bool
) -> tuple[Axis, Axis]:
    """The y and z axes: even cells over the train and any walls, and growing ones beyond."""
    size = size_m(body)
    side_m, top_m = np.abs(points_m[:, 1:]).max(axis=0) + 0.4 * size
    drift_m = math.tan(setup.yaw_rad) * body.length_m
    wall_side_m, wall_top_m = extent_m(setup.surroundings, points_m)
    if isinstance(setup.surroundings, Tunnel):
        reach_m, ceiling_m = wall_side_m + 0.6 * cell_m, wall_top_m + 0.6 * cell_m
    else:
        reach_m = max(side_m, wall_side_m) + _AROUND * size + abs(drift_m) / 2
        ceiling_m = max(top_m, wall_top_m) + _AROUND * size + abs(drift_m) / 2

    def axis(start_m: float, end_m: float, near_m: tuple[float, float], wall_m: float) -> Axis:
        places_m = np.linspace(start_m, end_m, 4000)
        sizes_m = np.where(np.abs(places_m) <= wall_m, 2 * cell_m, np.inf)
        sizes_m[(places_m >= near_m[0]) & (places_m <= near_m[1])] = cell_m
        return grade(places_m, sizes_m, _FAR_GROWTH)

    lee_m = float(np.clip(drift_m, -size, size))
    beside_m = (-side_m + min(lee_m, 0), side_m + max(lee_m, 0))
    return (
        axis(0 if half else -reach_m, reach_m, beside_m, wall_side_m),
        axis(0, ceiling_m, (body.hull.clearance_m - size, top_m), wall_top_m),
    )


def _expected_cells(
    body: Body,
    patches: tuple[Patch, ...],
    axes: Axes,
    boxes: tuple[Box, ...],
    cell_m: float,
    layers: Layers,
    half: bool,
) -> int:
    """The background, the air in the refined boxes, and the cells stacked on each skin face."""
    share = 0.5 if half else 1.0
    cells = float(math.prod(axis.cells for axis in axes))
    for box in boxes:
        spans = zip(axes, box.low_m, box.high_m, strict=True)
        filled = math.prod(float(axis.cells_between(low, high)) for axis, low, high in spans)
        beside = axes[0].cells_between(max(box.low_m[0], 0), min(box.high_m[0], body.length_m))
        solid = share * beside * body.hull.volume_m3 / body.length_m / cell_m**2
        solid *= box.level < END_LEVEL  # the finest stand clear of the body
        cells += (filled - solid) * 7 * 8 ** (box.level - 1)
    detailed = body.recesses or body.protrusions or (body.zones and axes[0].start_m < 0)
    # Thin walls and fittings draw much of the body up to the finer level.
    body_level = BODY_LEVEL + (0.75 if detailed else 0)
    for patch in patches:
        x_m = patch.surface.triangles_m[..., 0]
        start_m, end_m = x_m.min(axis=1) - cell_m / 8, x_m.max(axis=1) + cell_m / 8
        per_m2 = axes[0].cells_between(start_m, end_m) / (end_m - start_m) / cell_m
        faces = share * np.linalg.norm(patch.surface.area_vectors_m2, axis=1) @ per_m2
        level = END_LEVEL if patch.is_end else body_level
        cells += faces * 4**level * (_CELLS_ON_A_FACE + layers.count)
    return int(float(f"{cells:.2g}"))
