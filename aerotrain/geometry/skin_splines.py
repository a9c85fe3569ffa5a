"""A lofted hull as a few B-spline sheets, one for each stretch between its creases."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.interpolate import BSpline

from aerotrain.arrays import Bools, Floats
from aerotrain.geometry.hull import Hull

DEGREE = 3
Sheet = tuple[Floats, Floats]  # knots and control points

_CLOSE = 0.0005  # of the width, in each direction of a sheet: 1.5 mm on a full-size train
_CREASE_DEG = 25.0
_MOST_ROUNDS = 14


@dataclass(frozen=True, eq=False)
class SplineSkin:
    """The +y side of a hull, from nose to tail. Each sheet has its own knots along the train, and
    control points of shape (along, around, 3). They share the knots `around`, from floor to roof.

    The first row and the last are each the edge of an upright, flat face.
    """

    around: Floats
    sheets: tuple[Sheet, ...]


def spline_skin(hull: Hull) -> SplineSkin:
    rings_m = hull.rings_m[:, : hull.rings_m.shape[1] // 2 + 1]
    x_m, close_m = hull.stations_m, _CLOSE * hull.width_m
    # A sheet that closes in a point cannot be offset, so a round tip loses its last millimetre.
    first, last = np.searchsorted(x_m, [x_m[0] + close_m, x_m[-1] - close_m]).tolist()
    rings_m = rings_m[max(first - 1, 1) : min(last + 1, len(x_m) - 1)]
    # Level across the centre line, so that the two sides meet without a crease.
    level = np.array([False, False, True])
    around, rows_m = _fitted(rings_m.swapaxes(0, 1), close_m, level, level)
    rows_m = rows_m.swapaxes(0, 1)

    steps_m = np.diff(rings_m, axis=0)
    is_prism = np.abs(steps_m[..., 1:]).max(axis=(1, 2)) < 1e-9
    slopes = np.arctan2(np.linalg.norm(steps_m[..., 1:], axis=2), steps_m[..., 0])
    is_crease = np.degrees(np.abs(np.diff(slopes, axis=0)).mean(axis=1)) > _CREASE_DEG
    breaks = [0, *(np.flatnonzero(is_crease | np.diff(is_prism)) + 1).tolist(), len(steps_m)]
    is_smooth = np.r_[False, (is_prism[1:] | is_prism[:-1]), False]
    is_smooth[1:-1] &= np.degrees(np.abs(np.diff(slopes, axis=0)).max(axis=1)) < 5
    held = np.outer(is_smooth, [False, True, True])
    sheets = (_fitted(rows_m[a : b + 1], close_m, held[a], held[b]) for a, b in pairwise(breaks))
    return SplineSkin(around, tuple(sheets))


def _fitted(lines_m: Floats, close_m: float, held_first: Bools, held_last: Bools) -> Sheet:
    """Knots and control points, with as few knots as keep within `close_m` of the straight pieces
    along the first axis. The ends are exact, and the held coordinates leave them with no slope."""
    chords_m = np.linalg.norm(np.diff(lines_m, axis=0), axis=2).mean(axis=1) + 1e-12
    given = np.r_[0, np.cumsum(chords_m)] / np.cumsum(chords_m)[-1]
    at = np.interp(np.arange(4 * len(given) - 3) / 4, np.arange(len(given)), given)
    data_m = BSpline(np.r_[0, given, 1], lines_m, 1)(at)
    inner = np.zeros(0)
    for _ in range(_MOST_ROUNDS):
        knots = np.r_[np.zeros(DEGREE + 1), inner, np.ones(DEGREE + 1)]
        basis = BSpline.design_matrix(at, knots, DEGREE).toarray()
        points_m = np.empty((basis.shape[1], *lines_m.shape[1:]))
        for axis in range(3):
            first, last = 1 + int(held_first[axis]), basis.shape[1] - 1 - int(held_last[axis])
            values_m = points_m[..., axis]
            values_m[:first], values_m[last:] = lines_m[0, :, axis], lines_m[-1, :, axis]
            values_m[first:last] = 0
            left_m = data_m[..., axis] - basis @ values_m
            values_m[first:last] = np.linalg.lstsq(basis[:, first:last], left_m)[0]
        misses_m = np.linalg.norm(np.tensordot(basis, points_m, 1) - data_m, axis=2).max(axis=1)
        spans = np.searchsorted(inner, at)
        split = [at[spans == span] for span in np.unique(spans[misses_m > close_m])]
        if not (added := [np.median(each) for each in split if len(each) > 3]):
            break
        inner = np.sort(np.r_[inner, added])
    return knots, points_m
