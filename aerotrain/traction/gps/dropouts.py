"""Heights that are no measurement. A railway has no cliffs, so they show by one at their edge."""

from itertools import pairwise

import numpy as np

from aerotrain.arrays import Bools, Floats, Ints
from aerotrain.traction.gps.steps import usual

_SHARPEST_CHANGE = 0.1  # of gradient, from one point to the next
_LEAST_CLIFF_M = 3.0
_LONGEST_EXCURSION_M = 1000.0
_SIDE_M = 2000.0


def mend_heights(along_m: Floats, heights_m: Floats) -> tuple[Floats, Bools, list[float]]:
    """The heights without lasting shifts, which of them are dropouts, and where the shifts were.

    `along_m` rises, and every height is given.
    """
    is_dropout = _held(along_m, heights_m)
    kept = np.flatnonzero(~is_dropout)
    is_dropout[kept] = _excursions(along_m[kept], heights_m[kept])
    kept = np.flatnonzero(~is_dropout)
    shifts_m = np.zeros(len(heights_m))
    for at, rise_m in zip(*_cliffs(along_m[kept], heights_m[kept]), strict=True):
        if _lasts(along_m[kept], heights_m[kept], at, rise_m):
            shifts_m[kept[at]] = rise_m
    return heights_m - np.cumsum(shifts_m), is_dropout, along_m[shifts_m != 0].tolist()


def _cliffs(along_m: Floats, heights_m: Floats) -> tuple[Ints, Floats]:
    """The first point after each, and its rise beyond the slope around it."""
    if len(along_m) < 5:
        return np.zeros(0, dtype=np.int64), np.zeros(0)
    runs_m, rises_m = np.diff(along_m), np.diff(heights_m)
    excess_m = rises_m - runs_m * usual(rises_m) / np.maximum(usual(runs_m), 1.0)
    changing = np.flatnonzero(rises_m)
    scatter_m = np.median(np.abs(excess_m[changing])) / 0.6745 if len(changing) > 10 else 0.0
    limit_m = np.maximum(_LEAST_CLIFF_M, 6 * scatter_m) + _SHARPEST_CHANGE * runs_m
    found = np.flatnonzero((np.abs(excess_m) > limit_m) & (np.abs(rises_m) > limit_m))
    return found + 1, excess_m[found]


def _held(along_m: Floats, heights_m: Floats) -> Bools:
    """Runs of one value that end in a cliff, as when a receiver gives 0 or its last height."""
    edges = np.flatnonzero(np.diff(heights_m, prepend=np.nan, append=np.nan))
    is_cliff = np.zeros(len(heights_m) + 1, dtype=bool)
    is_cliff[_cliffs(along_m, heights_m)[0]] = True
    first, last = edges[:-1], edges[1:]
    is_zero = heights_m[first] == 0
    is_lost = is_zero & (is_cliff[first] | is_cliff[last])
    if (last - first == 1).sum() > len(heights_m) / 4:  # where heights vary, level track does too
        is_lost |= (last - first >= 5) & is_cliff[last]
    return np.repeat(is_lost, last - first)


def _excursions(along_m: Floats, heights_m: Floats) -> Bools:
    """Short stretches between cliffs that undo each other, or between a cliff and an end."""
    found = np.zeros(len(along_m), dtype=bool)
    cliffs, rises_m = _cliffs(along_m, heights_m)
    if not len(cliffs):
        return found
    longest_m, place, left = min(_LONGEST_EXCURSION_M, np.ptp(along_m) / 5), 0, []
    while place < len(cliffs):
        ahead = slice(place, place + 20)
        totals_m = np.abs(np.cumsum(rises_m[ahead]))
        is_back = totals_m < 0.4 * np.maximum.accumulate(totals_m)
        is_back &= along_m[cliffs[ahead] - 1] - along_m[cliffs[place]] < longest_m
        found[cliffs[place] : cliffs[place + is_back.argmax()]] = True
        left += [] if is_back.any() else [cliffs[place]]
        place += int(is_back.argmax()) + 1
    usual_rise_m = np.pad(usual(np.abs(np.diff(heights_m))), (0, 1), mode="edge")
    is_odd = np.abs(heights_m - usual(heights_m)) > 3 * _LEAST_CLIFF_M + 8 * usual_rise_m
    for at in left:  # its other edge may lie in a gap
        found[max(at - 5, 0) : at + 5] |= is_odd[max(at - 5, 0) : at + 5]
    for first, last in pairwise([0, *left, len(along_m)]):
        is_start, is_end = (
            along_m[last - 1] < along_m[0] + longest_m,
            along_m[first] > along_m[-1] - longest_m,
        )
        found[first:last] |= is_start or is_end
    return found


def _lasts(along_m: Floats, heights_m: Floats, at: int, rise_m: float) -> bool:
    """Whether a cliff stands far above the scatter on both sides, as after a barometer is reset."""
    first, last = np.searchsorted(along_m, along_m[at] + np.array([-_SIDE_M, _SIDE_M]))
    ends_m = []
    for side in (slice(first, at), slice(at, last)):
        x, y = along_m[side] - along_m[at], heights_m[side]
        if len(x) < 5 or np.ptp(x) < _SIDE_M / 4:
            return False
        line = np.polyfit(x, y, 1)
        if 4 * np.std(y - np.polyval(line, x)) > abs(rise_m) or abs(rise_m) < 3 * _LEAST_CLIFF_M:
            return False
        ends_m.append(line[1])
    return bool(abs(ends_m[1] - ends_m[0] - rise_m) < 0.3 * abs(rise_m))
