"""Loft the ends of a car body on to its section: the built-in shapes, and drawn ones."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise
from typing import Literal

import numpy as np

from aerotrain.arrays import Floats, smoothstep
from aerotrain.geometry.curves import Points, fair_curve
from aerotrain.geometry.section import SHARPEST, CrossSection

Shape = Literal["flat", "elliptic", "wedge", "duckbill"]

_END_RINGS = 97
_EDGE_RINGS = 25
_THINNEST = 0.001  # of the width: the face that a knife edge is given


@dataclass(frozen=True)
class End:
    """A nose or tail.

    A flat end has only its `edge_radius_m`. The others run from a tip, `tip_height_ratio` of the
    way up the section, to the full section. A fullness is the p of √(1 − (1 − s)^p): 2 is an
    ellipse (or the shape's own roof line), less is more pointed and more is blunter.
    """

    shape: Shape
    length_m: float = 0.0
    edge_radius_m: float = 0.0
    tip_height_ratio: float = 0.5
    side_fullness: float = 2.0
    plan_fullness: float = 2.0

    @classmethod
    def typical(cls, shape: Shape, width_m: float) -> "End":
        """The shape with the proportions that it takes unless told otherwise."""
        return {
            "flat": cls("flat", edge_radius_m=0.1 * width_m),
            "elliptic": cls("elliptic", width_m),
            "wedge": cls("wedge", 1.8 * width_m, tip_height_ratio=0.25, plan_fullness=2.4),
            "duckbill": cls("duckbill", 3.5 * width_m, tip_height_ratio=0.18, plan_fullness=4.0),
        }[shape]

    @property
    def extent_m(self) -> float:
        """How much of the train's length the end takes."""
        return self.edge_radius_m if self.shape == "flat" else self.length_m


@dataclass(frozen=True)
class DrawnEnd:
    """A nose or tail by three curves, each through points that run back from the tip at x = 0.

    They are fair in √x, which makes a tip round, and each runs on level from its last point.
    """

    roof_m: Points
    floor_m: Points
    half_width_m: Points

    @property
    def curves_m(self) -> tuple[Points, Points, Points]:
        return self.half_width_m, self.floor_m, self.roof_m

    @property
    def extent_m(self) -> float:
        return max(points[-1][0] for points in self.curves_m)

    def lines_m(self) -> Floats:
        """Rows of x, half-width, floor and roof, with a station at every given point."""
        curves = [np.transpose(points) for points in self.curves_m]
        given = np.unique(np.concatenate([x_m for x_m, _ in curves]).round(9)) / self.extent_m
        step = np.pi / 2 / (_END_RINGS - 1)
        angles = [
            np.linspace(start, stop, int(np.ceil((stop - start) / step)), endpoint=False)
            for start, stop in pairwise(np.arccos(1 - given))
        ]
        at_m = self.extent_m * np.append(1 - np.cos(np.concatenate(angles)), 1)
        return np.array([at_m, *(_in_root_x(points)(at_m**0.5) for points in self.curves_m)])

    def fitted_to(self, section: CrossSection, length_m: float) -> "DrawnEnd":
        """Scaled and moved so that it has this length and meets this section."""
        half_width_m, floor_m, roof_m = (points[-1][1] for points in self.curves_m)
        along, up = length_m / self.extent_m, section.height_m / (roof_m - floor_m)

        def scaled(points: Points, scale: float, shift_m: float) -> Points:
            return tuple((along * x_m, scale * size_m + shift_m) for x_m, size_m in points)

        lift_m = section.clearance_m - up * floor_m
        return DrawnEnd(
            scaled(self.roof_m, up, lift_m),
            scaled(self.floor_m, up, lift_m),
            scaled(self.half_width_m, section.width_m / 2 / half_width_m, 0.0),
        )


AnyEnd = End | DrawnEnd


@lru_cache(maxsize=64)
def _in_root_x(points: Points) -> Callable[[Floats], Floats]:
    x_m, sizes_m = np.transpose(points)
    return fair_curve(x_m**0.5, sizes_m, (False, True))


def end_rings(end: AnyEnd, section: CrossSection) -> Floats:
    """Rings from the tip, at x = 0, to the full section."""
    if isinstance(end, DrawnEnd):
        return _drawn_rings(end, section)
    if end.shape == "flat":
        sharpest_m = SHARPEST * section.width_m
        return _flat_rings(replace(end, edge_radius_m=max(end.edge_radius_m, sharpest_m)), section)
    along = 1 - np.cos(np.linspace(0, np.pi / 2, _END_RINGS))
    plan = _round_off(along, end.plan_fullness)
    roof, floor = _side_profile(end, along)
    tip_m = section.clearance_m + end.tip_height_ratio * section.height_m
    top_m = tip_m + (section.top_m - tip_m) * roof
    bottom_m = tip_m - (tip_m - section.clearance_m) * floor
    return section.fitted_rings(along * end.length_m, plan * section.width_m / 2, bottom_m, top_m)


def as_tail(rings_m: Floats, tip_m: float) -> Floats:
    """An end's rings turned round, to run from the full section to a tip at x = `tip_m`."""
    turned_m = rings_m[::-1] + 0.0
    turned_m[..., 0] = tip_m - turned_m[..., 0]
    return turned_m


def join_rings(*stacks: Floats) -> Floats:
    """Stacks of rings in a row, less any ring that repeats the one before it."""
    rings = np.concatenate(stacks)
    rings[..., 0] = np.maximum.accumulate(rings[..., 0], axis=0)
    moved = (np.abs(np.diff(rings, axis=0)) > 1e-9).any(axis=(1, 2))
    return np.asarray(rings[np.concatenate([[True], moved])])


def _side_profile(end: End, along: Floats) -> tuple[Floats, Floats]:
    """How far the roof has risen from the tip and the floor has fallen, each from 0 to 1."""
    if end.shape == "elliptic":
        curve = _round_off(along, end.side_fullness)
        return curve, curve
    warped = 1 - (1 - along) ** (end.side_fullness / 2)
    if end.shape == "wedge":  # a round tip, a straight ramp, and a parabola into the roof
        bend = 0.3
        ramp = (warped - np.maximum(warped - 1 + bend, 0) ** 2 / (2 * bend)) / (1 - bend / 2)
        roof = 0.15 * _round_off(along / 0.2, 2) + 0.85 * ramp
    else:  # a low bill, then an S-curve up to the roof
        roof = 0.28 * _round_off(along / 0.4, 2) + 0.72 * smoothstep(warped, 0.15, 1)
    return roof, _round_off(along / 0.35, 2)


def _round_off(along: Floats, fullness: float) -> Floats:
    """From 0 to 1. Every fullness starts as a square root, so a tip is never a knife edge."""
    return np.asarray((1 - (1 - np.minimum(along, 1)) ** fullness) ** 0.5)


def _flat_rings(end: End, section: CrossSection) -> Floats:
    angle = np.linspace(0, np.pi / 2, _EDGE_RINGS)
    least_half_m = min(section.width_m, section.height_m) / 2
    inset_m = min(end.edge_radius_m, 0.999 * least_half_m) * (1 - np.sin(angle))
    edge = section.inset_rings(end.edge_radius_m * (1 - np.cos(angle)), inset_m)
    return _with_face(edge, section.clearance_m + section.height_m / 2)


def _drawn_rings(end: DrawnEnd, section: CrossSection) -> Floats:
    """From a point if the curves start in one, and else from an upright face."""
    x_m, half_width_m, floor_m, roof_m = end.lines_m()
    middle_m, least_m = (roof_m + floor_m) / 2, _THINNEST * section.width_m / 2
    halves_m = np.array([half_width_m, (roof_m - floor_m) / 2])
    pointed = halves_m[:, 0].max() < least_m
    half_width_m, half_height_m = np.maximum(halves_m, least_m)
    if pointed:
        half_width_m[0] = half_height_m[0] = 0.0
    rings = section.fitted_rings(
        x_m, half_width_m, middle_m - half_height_m, middle_m + half_height_m
    )
    return rings if pointed else _with_face(rings, middle_m[0])


def _with_face(rings: Floats, centre_height_m: float) -> Floats:
    centre = np.array([0.0, 0.0, centre_height_m])
    face = centre + np.linspace(0, 1, 8, endpoint=False)[:, None, None] * (rings[0] - centre)
    return np.concatenate([face, rings])
