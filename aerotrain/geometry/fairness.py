"""How fair a drawn end is: the curvature along its curves, and the dents in them."""

from dataclasses import dataclass

import numpy as np

from aerotrain.arrays import Floats
from aerotrain.geometry.curves import Points, fair_curve
from aerotrain.geometry.loft import DrawnEnd

FAIR_DEG = 3.0  # dents that turn less than this in all hardly show. Model-estimated

_SCREEN_DEG = 20.0  # the hollow between a bonnet and a screen may turn this far, as a duckbill's
_OUTWARDS = {"roof_m": 1, "floor_m": -1, "half_width_m": 1}
_STEPS = 400


@dataclass(frozen=True)
class Dent:
    """A stretch of a curve that bends inwards. In the plan, that is a waist."""

    curve: str  # its key in a train file
    start_m: float
    end_m: float
    turn_deg: float


def curvatures(end: DrawnEnd) -> dict[str, Floats]:
    """For each curve, rows of x and of its size in m, and of its curvature in 1/m.

    The curvature is positive where the end is convex.
    """
    found = {}
    for name, outwards in _OUTWARDS.items():
        places_m, turns, lengths_m = _turns(getattr(end, name))
        found[name] = np.array([places_m.real, places_m.imag, outwards * turns / lengths_m])
    return found


def dents(end: DrawnEnd) -> list[Dent]:
    """Every hollow, the worst first. The roof's largest counts only beyond what a screen needs."""
    found = []
    for name, outwards in _OUTWARDS.items():
        places_m, turns, _ = _turns(getattr(end, name))
        inward_deg = -outwards * np.degrees(turns)
        edges = np.flatnonzero(np.diff(np.r_[False, inward_deg > 1e-9, False])).reshape(-1, 2)
        sums_deg = np.array([inward_deg[first:last].sum() for first, last in edges])
        if name == "roof_m" and len(edges):
            sums_deg[sums_deg.argmax()] -= _SCREEN_DEG
        found += [
            Dent(name, float(places_m[first].real), float(places_m[last - 1].real), turn_deg)
            for (first, last), turn_deg in zip(edges, sums_deg.tolist(), strict=True)
            if turn_deg > 0
        ]
    return sorted(found, key=lambda dent: -dent.turn_deg)


def unfairness_deg(end: DrawnEnd) -> float:
    """How far the dents turn in all. It is 0 for a convex end, and fair up to `FAIR_DEG`."""
    return float(sum(dent.turn_deg for dent in dents(end)))


def _turns(points_m: Points) -> tuple[Floats, Floats, Floats]:
    """Places as x + iy, the clockwise turn at each in radians, and the length that it takes."""
    x_m, sizes_m = np.transpose(points_m)
    roots = np.linspace(0, x_m[-1] ** 0.5, _STEPS + 1)
    places_m = roots**2 + 1j * fair_curve(x_m**0.5, sizes_m, (False, True))(roots)
    steps_m = np.diff(places_m)
    lengths_m = (np.abs(steps_m[1:]) + np.abs(steps_m[:-1])) / 2
    return places_m[1:-1], -np.diff(np.angle(steps_m)), lengths_m
