"""Points that no train can have passed through: spikes, jitter at a stand, and steps back."""

import math
from itertools import pairwise

import numpy as np

from aerotrain.arrays import Bools, Floats, Ints, norms
from aerotrain.traction.gps.steps import along_m, angle_deg, steps_m, turns_deg, usual

_LONGEST_SPIKE = 40  # points
_KINK_DEG = 35.0
_NO_HEADING_M = 8.0  # a shorter step may point anywhere
_STAND_RADIUS_M = 30.0
_CUSP_DEG = 110.0
_LEG_M = 120.0  # the least run on each side of a true reversal
_ROUNDS = 8


def without_spikes(points_m: Floats) -> Ints:
    """The points that are left without each detour that leaps off the line and back on time."""
    kept = np.arange(len(points_m))
    for _ in range(3):
        if len(kept) < 5 or not (is_spike := _spikes(points_m[kept])).any():
            break
        kept = kept[~is_spike]
    return kept


def _spikes(points_m: Floats) -> Bools:
    """Each lies between a point that the track leaps off from and one that it leaps on to."""
    steps, lengths_m, path_m = np.diff(points_m, axis=0), steps_m(points_m), along_m(points_m)
    usual_m = usual(lengths_m)
    before_m, after_m = np.append(usual_m[0], lengths_m), np.append(lengths_m, usual_m[-1])
    shorter_m = np.minimum(before_m, after_m)
    scatter_m = np.pad(usual(np.abs(np.diff(lengths_m))), 1, mode="edge")
    is_leap = np.abs(after_m - before_m) > np.maximum(10 + 0.1 * shorter_m, 6 * scatter_m)
    running_m = np.percentile(lengths_m, 80)  # no step that gathers speed is longer
    is_leap &= np.maximum(before_m, after_m) > 1.15 * running_m + 5
    is_kink = (turns_deg(points_m) > _KINK_DEG) | (shorter_m < _NO_HEADING_M)
    pace_m = np.maximum(shorter_m, running_m)
    ons = np.flatnonzero(is_leap & (before_m > after_m))
    is_spike, back = np.zeros(len(points_m), dtype=bool), 0
    for off in np.flatnonzero(is_leap & (after_m > before_m)).tolist():
        ahead = ons[slice(*np.searchsorted(ons, [off + 2, off + 2 + _LONGEST_SPIKE]))]
        for on in ahead.tolist() if off >= back else ():
            direct_m = math.dist(points_m[off], points_m[on])
            is_on_time = direct_m < 1.3 * (on - off) * max(pace_m[off], pace_m[on]) + 10
            is_detour = path_m[on] - path_m[off] > direct_m + 15
            net_m = norms(steps[off] + steps[on - 1])
            is_shifted = net_m < 2.6 * max(pace_m[off], pace_m[on]) + 0.2 * after_m[off]
            is_wild = is_shifted or np.median(lengths_m[off:on]) > 1.5 * running_m
            if is_on_time and is_detour and is_wild and (is_kink[off] or is_kink[on]):
                is_spike[off + 1 : on], back = True, on
                break
    return is_spike


def without_jitter(points_m: Floats) -> tuple[Floats, Ints]:
    """The points with each stand drawn together into one, and the new number of each point.

    A stand is a run of points in one small circle, which double back or are unusually many.
    """
    starts = np.array([*_circles(points_m), len(points_m)])
    counts = np.diff(starts)
    moved = np.flatnonzero(np.append(True, steps_m(points_m) > 0))
    backs = np.zeros(len(points_m), dtype=np.int64)
    backs[moved] = turns_deg(points_m[moved]) > 90
    is_jittery = np.add.reduceat(backs, starts[:-1]) >= 2
    is_crowded = counts >= max(10, 5 * np.median(counts))
    is_stand = (is_jittery & (counts > 3)) | is_crowded
    is_new, points_m = np.ones(len(points_m), dtype=bool), points_m.copy()
    for first, last in (pair for pair, s in zip(pairwise(starts), is_stand, strict=True) if s):
        own_m = points_m[first:last]
        if first == 0 or last == len(points_m):  # the line goes on to the very end
            own_m = own_m[:5] if first == 0 else own_m[-5:]
        points_m[first], is_new[first + 1 : last] = np.median(own_m, axis=0), False
    return points_m[is_new], np.cumsum(is_new) - 1


def _circles(points_m: Floats) -> list[int]:
    """Where each run of points starts that stay near their own mean."""
    starts: list[int] = []
    x = y = z = math.inf
    for index, point in enumerate(points_m.tolist()):
        if math.dist(point, (x, y, z)) > _STAND_RADIUS_M:
            starts.append(index)
            x, y, z = point
        else:
            share = 1 / (index - starts[-1] + 1)
            x, y, z = (
                x + share * (point[0] - x),
                y + share * (point[1] - y),
                z + share * (point[2] - z),
            )
    return starts


def without_cusps(points_m: Floats) -> Ints:
    """The points that are left where the line turns back only if the train truly reversed."""
    kept = np.arange(len(points_m))
    for _ in range(_ROUNDS):
        line_m = points_m[kept]
        turn_deg = turns_deg(line_m)
        is_cusp = (turn_deg > _CUSP_DEG) & ~_have_legs(line_m)
        if not is_cusp.any():
            break
        saved_m = np.pad(np.diff(along_m(line_m))[:-1] + steps_m(line_m)[1:], 1)
        saved_m[1:-1] -= norms(line_m[2:] - line_m[:-2])
        saved_m[~is_cusp] = -1
        is_worst = (saved_m > np.roll(saved_m, 1)) & (saved_m >= np.roll(saved_m, -1))
        kept = kept[~(is_cusp & is_worst)]
    return kept


def reversals(points_m: Floats) -> Ints:
    """The points at which the line goes back the way that it came."""
    path_m = along_m(points_m)
    behind, ahead = _legs(path_m)
    coarse_deg = angle_deg(points_m - points_m[behind], points_m[ahead] - points_m)
    return np.flatnonzero((turns_deg(points_m) > _CUSP_DEG) & (coarse_deg > 150))


def _legs(path_m: Floats) -> tuple[Ints, Ints]:
    behind = np.searchsorted(path_m, path_m - _LEG_M, side="right") - 1
    ahead = np.searchsorted(path_m, path_m + _LEG_M)
    return np.maximum(behind, 0), np.minimum(ahead, len(path_m) - 1)


def _have_legs(points_m: Floats) -> Bools:
    """Whether the line runs on fairly from each point, both ways."""
    path_m, turn_deg = along_m(points_m), turns_deg(points_m)
    found = np.ones(len(points_m), dtype=bool)
    for end in _legs(path_m):
        reach_m = norms(points_m[end] - points_m)
        found &= reach_m > 0.75 * np.maximum(np.abs(path_m[end] - path_m), _LEG_M)
        found &= turn_deg[end] < 60
    return found
