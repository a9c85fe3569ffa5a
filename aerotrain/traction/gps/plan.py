"""The line in plan: which points it follows, in what order, and how long it is."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import solveh_banded
from scipy.spatial import KDTree

from aerotrain.arrays import Bools, Floats, Ints, dots, norms
from aerotrain.traction.gps.order import KINK_DEG, MEET_M, in_order, without_overlaps
from aerotrain.traction.gps.steps import (
    along_m,
    angle_deg,
    are_leaps,
    heading,
    steps_m,
    turns_deg,
    usual,
)
from aerotrain.traction.gps.strays import reversals, without_cusps, without_jitter, without_spikes

_CLOSEST_M = 4.0  # between the line's corners
_NOISE_STEP_M = 20.0
_MOST_NOISE_M = 15.0
_WIGGLE = 1e-3  # the variance of heading that smoothing leaves, in rad²: twice its share of length
_GAP_M = 300.0
_TURNING_BACK_DEG = 110.0
_DRAWN_SHARE = 0.03  # of the steps
_SAMPLE_M = 50.0
_SIDEWAYS_MPS2, _SLOWEST_MPS = 1.0, 4.0


@dataclass(frozen=True, eq=False)
class LinePlan:
    """`along_m` and `is_stray` go by recorded point, and `line_along_m` by corner of `line_m`.

    A gap is a stretch with no points, and a jump is one that the line does not lead into.
    """

    line_m: Floats
    line_along_m: Floats
    along_m: Floats
    is_stray: Bools
    is_reordered: bool
    scatter_m: float  # the length that jitter and noise had added
    gaps_m: list[tuple[float, float]]
    jumps_m: list[tuple[float, float]]
    reversals_m: list[float]

    @property
    def length_m(self) -> float:
        return float(self.line_along_m[-1])

    def radius_m(self, time_s: Floats) -> float:
        """That of its tighter curves, or less if the points' times show a line that is slow."""
        turn_deg = turns_deg(self._at(np.arange(0, self.length_m, _SAMPLE_M)))
        radius_m = _SAMPLE_M / max(float(np.radians(np.percentile(turn_deg, 95))), 1e-9)
        is_timed = np.isfinite(time_s) & ~self.is_stray
        takes_s, runs_m = np.diff(time_s[is_timed]), np.abs(np.diff(self.along_m[is_timed]))
        if (is_run := (takes_s > 0) & (runs_m > 0)).sum() < 10:
            return radius_m
        top_mps = float(np.percentile(runs_m[is_run] / takes_s[is_run], 90))
        # A route planner makes up times, at a walking pace.
        return min(radius_m, top_mps**2 / _SIDEWAYS_MPS2) if top_mps > _SLOWEST_MPS else radius_m

    def _at(self, at_m: Floats) -> Floats:
        return np.column_stack([np.interp(at_m, self.line_along_m, x) for x in self.line_m.T])

    def nearest(self, places_m: Floats) -> tuple[Floats, Floats]:
        """For each place, where the line comes nearest to it, and how near."""
        at_m = np.union1d(self.line_along_m, np.arange(0, self.length_m, _SAMPLE_M))
        line_m = self._at(at_m)
        corner = KDTree(line_m).query(places_m)[1]
        first = np.clip([corner - 1, corner], 0, len(at_m) - 2)
        step_m, offset_m = line_m[first + 1] - line_m[first], places_m - line_m[first]
        share = np.clip(dots(offset_m, step_m) / np.maximum(dots(step_m, step_m), 1e-12), 0, 1)
        away_m = norms(offset_m - share[..., None] * step_m)
        best = away_m.argmin(axis=0), np.arange(len(places_m))
        return (at_m[first] + share * np.diff(at_m)[first])[best], away_m[best]


def fit_plan(points_m: Floats, segments: list[Ints]) -> LinePlan:
    """`segments` hold the numbers of the points to use, in the order of their recording."""
    sound = [segment[without_spikes(points_m[segment])] for segment in segments]
    used = np.concatenate(sound)
    corners_m, corner_of = without_jitter(points_m[used])
    starts = corner_of[np.cumsum([len(segment) for segment in sound[:-1]], dtype=np.int64)]
    cuts = np.union1d(starts[starts > 0], np.flatnonzero(_are_gaps(corners_m)) + 1)
    pieces = without_overlaps(corners_m, np.split(np.arange(len(corners_m)), cuts))
    order = np.concatenate(without_overlaps(corners_m, in_order(corners_m, pieces)))
    kept = _thinned(corners_m[order])
    kept = kept[without_cusps(corners_m[order[kept]])]
    rough_m = corners_m[order[kept]]
    line_m = _smoothed(rough_m)
    lengths_m, gaps, jumps = _bridged(line_m)
    line_along_m = np.append(0.0, np.cumsum(lengths_m))

    path_m = along_m(corners_m[order])
    by_corner_m = np.full(len(corners_m), np.nan)
    by_corner_m[order] = np.interp(path_m, path_m[kept], line_along_m)
    found_m = np.full(len(points_m), np.nan)
    found_m[used] = by_corner_m[corner_of]
    is_stray = np.isnan(found_m)
    is_stray[used] |= np.isin(corner_of, order[_far_off(corners_m[order], kept)])
    placed = np.flatnonzero(~is_stray)
    rank = np.zeros(len(corners_m))
    rank[order] = np.arange(len(order))
    followed = used[np.argsort(rank[corner_of], kind="stable")]
    followed = followed[~is_stray[followed]]
    return LinePlan(
        line_m=line_m,
        line_along_m=line_along_m,
        along_m=np.interp(np.arange(len(points_m)), placed, found_m[placed]),
        is_stray=is_stray,
        is_reordered=bool((np.diff(order) < 0).any()),
        scatter_m=float(steps_m(points_m[followed]).sum() - steps_m(line_m).sum()),
        gaps_m=[(line_along_m[at], line_along_m[at + 1]) for at in gaps],
        jumps_m=[(line_along_m[at], line_along_m[at + 1]) for at in jumps],
        reversals_m=line_along_m[reversals(rough_m)].tolist(),
    )


def _far_off(points_m: Floats, kept: Ints) -> Bools:
    """The points that were passed over and lie well away from the kept ones on both sides."""
    after = np.minimum(np.searchsorted(kept, np.arange(len(points_m))), len(kept) - 1)
    sides = kept[[np.maximum(after - 1, 0), after]]
    return np.asarray(norms(points_m[sides] - points_m).min(axis=0) > MEET_M)


def _are_gaps(points_m: Floats) -> Bools:
    """A drawn line has many long straights, so there only a step that turns back is one."""
    lengths_m = steps_m(points_m)
    if len(lengths_m) < 3:
        return np.zeros(len(lengths_m), dtype=bool)
    found = are_leaps(lengths_m) & (lengths_m > np.maximum(MEET_M, 3 * usual(lengths_m)))
    turn_deg = turns_deg(points_m)
    turns_back = np.maximum(turn_deg[:-1], turn_deg[1:]) > _TURNING_BACK_DEG
    is_drawn = (found & ~turns_back).sum() > max(2, _DRAWN_SHARE * len(found))
    return found & turns_back if is_drawn else found


def _thinned(points_m: Floats, apart_m: float = _CLOSEST_M) -> Ints:
    """Both ends, and between them the points that have moved on by some part of `apart_m`."""
    path_m = along_m(points_m)
    kept = np.unique(path_m // apart_m, return_index=True)[1]
    kept = kept[np.diff(path_m[kept], prepend=-np.inf) > apart_m / 4]
    return np.append(kept[(path_m[kept] < path_m[-1] - apart_m / 4) | (kept == 0)], len(path_m) - 1)


def _smoothed(points_m: Floats) -> Floats:
    """A smoothing spline, just stiff enough that the noise adds no length. Its ends stay."""
    if len(points_m) < 10:
        return points_m
    coarse_m = points_m[_thinned(points_m, _NOISE_STEP_M)]
    noise_m3 = max(_noise_m(each) ** 2 * np.median(steps_m(each)) for each in (points_m, coarse_m))
    width_m = (0.088 * noise_m3 / _WIGGLE) ** (1 / 3)  # 0.088 is of the spline's own kernel
    step_m = np.maximum(steps_m(points_m), 0.1)
    share_m = (step_m[:-1] + step_m[1:]) / 2
    bend = np.array([1 / step_m[:-1], -1 / step_m[:-1] - 1 / step_m[1:], 1 / step_m[1:]])
    stiffness, count = width_m**4 / share_m, len(share_m)
    kinks = np.diff(np.diff(points_m, axis=0) / step_m[:, None], axis=0)
    bands, pull = np.zeros((3, len(points_m))), np.zeros_like(points_m)
    bands[0] = np.pad(share_m, 1, constant_values=1e9)
    for row in range(3):
        pull[row : row + count] -= (stiffness * bend[row])[:, None] * kinks
        for other in range(row, 3):
            bands[other - row, row : row + count] += stiffness * bend[row] * bend[other]
    return np.asarray(points_m + solveh_banded(bands, pull, lower=True))


def _noise_m(points_m: Floats) -> float:
    """The scatter across the line, from how unevenly its curvature changes."""
    if len(points_m) < 10:
        return 0.0
    step_m = np.maximum(steps_m(points_m), 0.1)
    ways = np.diff(points_m, axis=0) / step_m[:, None]
    share_m = (step_m[:-1] + step_m[1:]) / 2
    curvature = np.cross(ways[:-1], ways[1:]) / share_m[:, None]
    fourth_m = norms(np.diff(curvature, 2, axis=0)) * share_m[1:-1] ** 2
    return min(float(np.median(fourth_m)) / 0.6745 / 70**0.5, _MOST_NOISE_M)


def _bridged(line_m: Floats) -> tuple[Floats, list[int], list[int]]:
    """The steps' lengths, with each gap as a curve that meets both sides; the gaps; the jumps."""
    lengths_m, gaps, jumps = steps_m(line_m), [], []
    for at in np.flatnonzero(_are_gaps(line_m)).tolist():
        step_m = line_m[at + 1] - line_m[at]
        before, after = -heading(line_m[max(at - 99, 0) : at + 1][::-1]), heading(line_m[at + 1 :])
        bends_deg = angle_deg(np.array([before, after]), step_m)
        if bends_deg.max() > 2 * KINK_DEG:
            jumps.append(at)
            continue
        a, b = np.radians(bends_deg)
        is_one_curve = dots(np.cross(before, step_m), np.cross(step_m, after)) > 0
        lengths_m[at] *= 1 + (2 * a * a + 2 * b * b + (a * b if is_one_curve else -a * b)) / 30
        gaps += [at] if lengths_m[at] > _GAP_M else []
    return lengths_m, gaps, jumps
