"""Lists of points in a train file: a nose's curves and a section's outline."""

from itertools import pairwise
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator

MOST_POINTS = 500
_LARGEST_M = 110
_APART_M = 1e-6  # nearer than this, two figures are one

Pairs = tuple[tuple[float, float], ...]


def _listed(points: Any) -> Any:
    if not isinstance(points, list | tuple) or not 2 <= len(points) <= MOST_POINTS:
        raise ValueError(f"give a list of 2 to {MOST_POINTS} points, as in [[0, 1.0], [6, 3.8]].")
    for number, point in enumerate(points, start=1):
        paired = isinstance(point, list | tuple) and len(point) == 2
        if not paired or any(isinstance(figure, bool) for figure in point):
            raise ValueError(
                f"point {number} is {point!r:.40}. Give two numbers with decimal points, in "
                "brackets of their own, as in [[0, 1.0], [6, 3.8]]."
            )
    return points


def _distinct(points: Pairs) -> list[tuple[int, float, float]]:
    """Each point with its number, less any that repeats the one before it, as CAD often does."""
    kept: list[tuple[int, float, float]] = []
    for number, (one, other) in enumerate(points, start=1):
        if min(one, other) < -_APART_M or max(one, other) > _LARGEST_M:
            cause = "Give half of a plan, on one side only."
            if max(one, other) > _LARGEST_M:
                cause = "These may be in mm or cm."
            raise ValueError(
                f"point {number} is [{one:g}, {other:g}]. Give metres from 0 to {_LARGEST_M}: "
                f"x back from the tip, y out from the centre line, and z up from the rail. {cause}"
            )
        if not kept or max(abs(one - kept[-1][1]), abs(other - kept[-1][2])) > _APART_M:
            kept.append((number, _or_zero(one), _or_zero(other)))
    return kept


def _or_zero(size_m: float) -> float:
    return size_m if size_m > _APART_M else 0.0


def _running_back(points: Pairs) -> Pairs:
    kept = _distinct(points)
    for (_, before_m, _), (number, x_m, _) in pairwise(kept):
        if x_m < before_m + _APART_M:
            fault = "runs backward" if x_m < before_m else "stands upright"
            cure = "List the points from the tip, with x growing."
            if x_m == 0 == before_m:
                cure += " For an upright face, start roof_m above floor_m."
            raise ValueError(
                f"the curve {fault} at point {number}, where x = {x_m:g} follows {before_m:g}. "
                f"{cure}"
            )
    if kept[0][1] or len(kept) < 2:
        raise ValueError(
            f"the curve runs from x = {kept[0][1]:g} to {kept[-1][1]:g}. Start it at the tip, "
            "x = 0, and end it on the body."
        )
    return tuple((x_m, size_m) for _, x_m, size_m in kept)


def _climbing(points: Pairs) -> Pairs:
    """An outline that never falls on its way from floor to roof cannot cross itself."""
    if min(y_m for y_m, _ in points) < -_APART_M:
        number, (y_m, z_m) = next(each for each in enumerate(points, 1) if each[1][0] < -_APART_M)
        raise ValueError(
            f"point {number} is [{y_m:g}, {z_m:g}], across the centre line. Give half a section: "
            "the side where y is above 0, from the middle of the floor to the middle of the roof."
        )
    kept = _distinct(points)
    upwards = kept if kept[0][2] < kept[-1][2] else kept[::-1]
    if len(kept) < 3 or kept[0][1] or kept[-1][1] or kept[0][2] == kept[-1][2]:
        raise ValueError(
            "give half a section in three or more points [y, z], from the middle of the floor to "
            "the middle of the roof. Both of those have y = 0."
        )
    for before, (number, y_m, z_m), after in zip(upwards, upwards[1:], upwards[2:], strict=False):
        if not y_m:
            raise ValueError(
                f"point {number} is on the centre line. Give y above 0 between floor and roof."
            )
        folded = before[2] == z_m == after[2] and (y_m - before[1]) * (after[1] - y_m) < 0
        if folded or not before[2] <= z_m <= after[2]:
            raise ValueError(
                f"the outline runs backward or crosses itself at point {number}, "
                f"[{y_m:g}, {z_m:g}]. List the points in order of height, and bridge any hollow "
                "in the floor or the roof."
            )
    return tuple((y_m, z_m) for _, y_m, z_m in kept)


Curve = Annotated[Pairs, BeforeValidator(_listed), AfterValidator(_running_back)]
Outline = Annotated[Pairs, BeforeValidator(_listed), AfterValidator(_climbing)]
