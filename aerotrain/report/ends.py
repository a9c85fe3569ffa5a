"""A train's nose and tail, cut from its panels and coloured by pressure and separation."""

from dataclasses import dataclass

import numpy as np

from aerotrain.arrays import Floats, Ints, smoothstep
from aerotrain.drag.buildup import DragBuildUp

CP_RANGE = (-0.6, 1.0)
# From suction through the free stream's pressure to stagnation.
CP_COLOURS = (
    (-0.6, "#08467f"),
    (-0.35, "#3f8fc5"),
    (-0.15, "#a9d0e6"),
    (0.0, "#f4f4f2"),
    (0.25, "#f7b48e"),
    (0.6, "#d6553f"),
    (1.0, "#8a0b25"),
)
SEPARATED_COLOUR = "#6f5a8f"
_BODY_WIDTHS = 1.6  # of the straight body that is shown behind an end


@dataclass(frozen=True, eq=False)
class EndView:
    """Triangles, with values at their vertices. The tip is at x = 0, and the air moves to +x."""

    vertices_m: Floats
    faces: Ints
    cp: Floats
    separated: Floats

    @property
    def colours(self) -> Floats:
        """Red, green and blue from 0 to 1. Potential flow says nothing where the layer has left."""
        levels, stops = zip(*((cp, _rgb(colour)) for cp, colour in CP_COLOURS), strict=True)
        attached = np.column_stack([np.interp(self.cp, levels, c) for c in np.transpose(stops)])
        share = smoothstep(self.separated, 0.35, 0.65)[:, None]
        return (1 - share) * attached + share * _rgb(SEPARATED_COLOUR)


@dataclass(frozen=True)
class Ends:
    nose: EndView
    tail: EndView


def ends_of(build_up: DragBuildUp, shown_m: float) -> Ends:
    """The first and the last `shown_m` of the train, or each half of a shorter one."""
    panels, length_m = build_up.flow.panels, build_up.body.length_m
    corners = panels.by_row(panels.corners_m)
    lower = np.concatenate([corners[:, :, 0], corners[:, -1:, 1]], axis=1)
    last = np.concatenate([corners[-1:, :, 3], corners[-1:, -1:, 2]], axis=1)
    values = np.stack(
        [panels.by_row(build_up.flow.cp), panels.by_row(build_up.layer.separated)], -1
    )
    grid = np.concatenate(
        [np.concatenate([lower, last]), _at_corners(values, panels.by_row(panels.areas_m2))], axis=2
    )
    if panels.half:
        grid = np.concatenate([grid, grid[:, -2::-1] * [1, -1, 1, 1, 1]], axis=1)
    shown_m = min(shown_m, length_m / 2)
    flip = np.array([-1.0, 1, 1, 1, 1])
    from_tail = grid[::-1] * flip + [length_m, 0, 0, 0, 0]
    return Ends(_end(_first(grid, shown_m)), _end(_first(from_tail, shown_m)[::-1] * flip))


def shown_length_m(build_up: DragBuildUp) -> float:
    """The longer end and a stretch of the body behind it."""
    body = build_up.body
    end_m = max(body.nose_end_m, body.length_m - body.tail_start_m, body.hull.width_m)
    return end_m + _BODY_WIDTHS * body.hull.width_m


def _at_corners(values: Floats, areas_m2: Floats) -> Floats:
    """The mean of the panels round each corner. Small panels count for more, being nearer."""
    weights = (1 / np.maximum(areas_m2, 1e-12))[..., None]
    padded = np.pad(np.concatenate([values * weights, weights], axis=2), [(1, 1), (1, 1), (0, 0)])
    sums = padded[:-1, :-1] + padded[1:, :-1] + padded[:-1, 1:] + padded[1:, 1:]
    return np.asarray(sums[..., :-1] / sums[..., -1:])


def _first(grid: Floats, length_m: float) -> Floats:
    """The rings up to `length_m`, and one at it."""
    x_m = grid[:, :, 0].mean(axis=1)
    past = int(np.argmax(x_m > length_m))
    share = (length_m - x_m[past - 1]) / (x_m[past] - x_m[past - 1])
    return np.concatenate([grid[:past], [grid[past - 1] + share * (grid[past] - grid[past - 1])]])


def _end(grid: Floats) -> EndView:
    index = np.arange(grid.shape[0] * grid.shape[1]).reshape(grid.shape[:2])
    quads = np.stack([index[:-1, :-1], index[:-1, 1:], index[1:, 1:], index[1:, :-1]], -1)
    faces = quads.reshape(-1, 4)[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)
    points = grid.reshape(-1, 5)
    return EndView(points[:, :3], faces, points[:, 3], points[:, 4])


def _rgb(colour: str) -> Floats:
    return np.array([level / 255 for level in bytes.fromhex(colour[1:])])
