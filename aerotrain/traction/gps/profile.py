"""The railway's heights, told from the error of the measured ones.

A railway's gradient keeps its value for a long way, and its height wanders freely. A receiver's
error is correlated too, but over a shorter way, and it always comes back. Each is a Gaussian
process on even nodes, in the form of a second-order recurrence, so the equations are banded. Their
sizes and lengths are those that make the measured heights likeliest, given what railways are like.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dpbtrf, dpbtrs
from scipy.ndimage import maximum_filter1d
from scipy.optimize import minimize

from aerotrain.arrays import Floats

_NODE_M = 25.0
_MOST_NODES = 20_000
_STRETCH_NODES = 2000  # each such stretch has its own sizes and lengths
_FEWEST_HEIGHTS = 12
_ROUNDS = 6

# The logarithm of each is taken as normal. Lines with tight curves are slow and steep, so the
# medians go as a power of the curves' radius, which is itself only a guide.
_PRIORS = np.array(
    [  # the median at a radius of 1 km, the power, the spread, and the bounds
        (0.007, -0.45, 0.8, 1e-4, 0.3),  # the root mean square gradient
        (1200.0, 0.5, 0.4, 100.0, 2e4),  # the way over which a gradient lasts, in m
        (4.0, 0.0, 0.7, 0.005, 50.0),  # the wandering error, in m
        (500.0, 0.35, 0.7, 15.0, 2000.0),  # the way over which it lasts
        (30.0, 0.35, 1.2, 2.0, 500.0),  # the way over which the receiver smooths it
        (0.5, 0.0, 3.0, 0.01, 50.0),  # the error that each height has alone
    ]
)
_GRADIENT, _GRADE, _WANDER, _LASTS, _SMOOTHED, _ALONE = range(6)
_POWERS, _SPREADS = _PRIORS[:, 1], _PRIORS[:, 2]
_RADII_M = (40.0, 1500.0)
_PRECISION = np.linalg.inv(np.diag(_SPREADS**2) + np.outer(_POWERS, _POWERS))
_SHORTEST_GRADE = 0.4  # of the median: the limit of vertical curves
_FINEST_M = 0.3  # finer detail of a receiver's error has no say
_BOLDNESS = 1.6  # the likeliest line is flatter than the true one, and would need too little energy


class Profile(NamedTuple):
    at_m: Floats
    height_m: Floats
    error_m: float  # the root mean square of the measured heights about it


class _Measured(NamedTuple):
    """By the step between nodes: the mean height, how far on it is, and 1 if there is one.

    The error changes with time, so a step spans more of it where the train is slow or stands.
    """

    height_m: Floats
    share: Floats
    weight: Floats
    span_m: Floats
    node_m: float


def fit_profile(along_m: Floats, heights_m: Floats, length_m: float, radius_m: float) -> Profile:
    """`along_m` rises, and `radius_m` is that of the line's tighter curves.

    Past the first and the last height, the gradient dies away.
    """
    count = min(math.ceil(length_m / _NODE_M), _MOST_NODES)
    at_m, node_m = np.linspace(0, length_m, count + 1), length_m / count
    step = np.minimum(along_m // node_m, count - 1).astype(np.int64)
    counts = np.bincount(step, minlength=count)
    base_m = float(np.median(heights_m))
    mean_m, share = (
        np.bincount(step, values, count) / np.maximum(counts, 1)
        for values in (heights_m - base_m, along_m / node_m - step)
    )
    if (counts > 0).sum() < _FEWEST_HEIGHTS:
        given = np.flatnonzero(counts)
        known_m = (given + share[given]) * node_m
        at_m = np.union1d(known_m[(known_m > 1) & (known_m < length_m - 1)], [0, length_m])
        return Profile(at_m, base_m + np.interp(at_m, known_m, mean_m[given]), 0.0)
    fixes = np.diff(np.interp(at_m, along_m, np.arange(len(along_m))))
    span_m = node_m * np.maximum(maximum_filter1d(fixes, 2) / np.median(fixes[counts > 0]), 1)
    measured = _Measured(mean_m, share, (counts > 0).astype(float), span_m, node_m)
    stretches = np.array_split(np.arange(count), math.ceil(count / _STRETCH_NODES))
    medians = np.log(_PRIORS[:, 0]) + _POWERS * math.log(np.clip(radius_m, *_RADII_M) / 1000)
    is_surveyed = _is_surveyed(along_m, heights_m)
    parts = [
        _Measured(mean_m[k], share[k], measured.weight[k], span_m[k], node_m) for k in stretches
    ]
    scales = [_likeliest(part, medians, is_surveyed) for part in parts]
    by_step = np.repeat(scales, [len(part) for part in stretches], axis=0).T
    by_step[_GRADIENT] *= _BOLDNESS
    fitted_m = base_m + _robust_heights_m(measured, by_step, is_surveyed)
    errors_m = heights_m - np.interp(along_m, at_m, fitted_m)
    return Profile(at_m, fitted_m, float(np.sqrt(np.mean(errors_m**2))))


def _is_surveyed(along_m: Floats, heights_m: Floats) -> bool:
    """Whether the heights lie on straight grades, or on long smooth curves, as no error would."""
    steps_m = np.diff(along_m)
    places_m = along_m[np.append(True, steps_m > 0)]
    for apart_m in (50, 100, 200, 400, 800):
        if apart_m < 0.9 * np.percentile(steps_m, 75) or 10 * apart_m > np.ptp(along_m):
            continue
        around_m = places_m + apart_m * np.arange(-2, 3)[:, None]
        even_m = np.interp(around_m, along_m, heights_m, left=np.nan, right=np.nan)
        rises_m = np.diff(even_m[:, np.isfinite(even_m).all(axis=0)], axis=0)
        if not rises_m.size:
            continue
        slight_m, marked_m = np.percentile(np.abs(np.diff(rises_m, axis=0)), [30, 90])
        lone_m = np.abs(rises_m[1] - np.median(rises_m[:3], axis=0)).sum()  # as stairs have
        has_grades = slight_m < 0.08 * marked_m and lone_m < 0.12 * np.abs(rises_m[1]).sum()
        bend_m, wiggle_m = (np.abs(np.diff(rises_m, order, axis=0)).mean() for order in (1, 3))
        is_smooth = apart_m >= 100 and wiggle_m < max(0.45 * bend_m, 0.35 if apart_m > 100 else 0)
        if has_grades or is_smooth:
            return True
    return False


def _likeliest(measured: _Measured, medians: Floats, is_surveyed: bool) -> Floats:
    medians, bounds = medians.copy(), np.log(_PRIORS[:, 3:])
    if is_surveyed:
        medians[[_WANDER, _SMOOTHED, _ALONE]] = np.log([0.05, 5, 0.05])
        bounds[_SMOOTHED, 1] = medians[_SMOOTHED]
    else:
        bounds[_GRADE, 0] = medians[_GRADE] + math.log(_SHORTEST_GRADE)
        bounds[_ALONE, 0] = math.log(_FINEST_M)
    if measured.weight.sum() < _FEWEST_HEIGHTS:
        return np.exp(medians)

    def misfit(logs: Floats) -> float:
        rules, off = _rules(measured, np.exp(logs)[:, None]), logs - medians
        try:
            total = _solve(measured, rules)[2] + float(off @ _PRECISION @ off)
        except np.linalg.LinAlgError:
            total = 1e12
        return float(total / measured.weight.sum())  # so that the first step is a short one

    options = {"eps": 1e-4, "ftol": 1e-6, "maxiter": 40}
    found = minimize(misfit, medians, method="L-BFGS-B", bounds=bounds, options=options)
    return np.asarray(np.exp(found.x))


class _Rule(NamedTuple):
    """Sums of neighbouring unknowns that should each be near a target, with their weights.

    The unknowns alternate: a node's height, then its error. Sum k takes `factors[offset]` times
    unknown 2k + offset.
    """

    factors: dict[int, Floats]
    weight: Floats
    target: Floats


def _rules(measured: _Measured, scales: Floats) -> list[_Rule]:
    """For the railway's bends, the error's changes and the measurements; then for the start."""
    count, node_m = len(measured.weight), measured.node_m
    gradient, grade_m, error_m, lasts_m, smooth_m, alone_m = scales
    keep, span_m = np.exp(-node_m / grade_m), np.roll(measured.span_m, -1)
    slow, quick = np.exp(-span_m / lasts_m), np.exp(-span_m / smooth_m)
    next_like = (slow + quick) / (1 + slow * quick)  # the correlation of neighbouring errors
    fresh = (1 - slow**2) * (1 - quick**2) * (1 - slow * quick) / (1 + slow * quick)
    rise_m, share, one = gradient * node_m, measured.share, np.ones(1)

    def rule(size: int, factors: dict[int, Floats], variance: Floats) -> _Rule:
        own = {offset: factor[:size] for offset, factor in factors.items()}
        return _Rule(own, np.ones(size) / variance[:size], np.zeros(size))

    return [
        rule(count - 1, {0: keep, 2: -1 - keep, 4: one}, rise_m**2 * (1 - keep**2)),
        rule(count - 1, {1: slow * quick, 3: -slow - quick, 5: one}, error_m**2 * fresh),
        _Rule(
            {0: 1 - share, 1: 1 - share, 2: share, 3: share},
            measured.weight / alone_m**2,
            measured.height_m,
        ),
        rule(1, {0: -one, 2: one}, rise_m**2),
        rule(1, {1: one}, error_m**2),
        rule(1, {1: -next_like, 3: one}, error_m**2 * (1 - next_like**2)),
    ]


def _solve(measured: _Measured, rules: list[_Rule]) -> tuple[Floats, list[Floats], float]:
    """The likeliest heights, each rule's squared misses in its own σ, and −2 log likelihood."""
    size = 2 * len(measured.weight) + 2
    bands, pull = np.zeros((5, size)), np.zeros(size)
    for factors, weight, target in rules:
        for offset, factor in factors.items():
            rows, weighted = slice(offset, offset + 2 * len(weight), 2), weight * factor
            pull[rows] += weighted * target
            for other in (other for other in factors if other >= offset):
                bands[other - offset, rows] += weighted * factors[other]
    root, failed = dpbtrf(bands, lower=1)
    if failed:
        raise np.linalg.LinAlgError("the weights are too unequal for floating point")
    unknowns = dpbtrs(root, pull, lower=1)[0]
    misses, total = [], 2 * np.log(root[0]).sum()
    for factors, weight, target in rules:
        sums = sum(f * unknowns[at : at + 2 * len(weight) : 2] for at, f in factors.items())
        misses.append(weight * (sums - target) ** 2)
        total += misses[-1].sum() - np.log(weight[weight > 0]).sum()
    return unknowns[::2], misses, float(total)


def _robust_heights_m(measured: _Measured, scales: Floats, is_surveyed: bool) -> Floats:
    """Errors have heavy tails, so those that come out large are trusted less, round by round."""
    rules = _rules(measured, scales)
    heights_m, misses, _ = _solve(measured, rules)
    for _ in range(_ROUNDS):
        weights = [np.minimum(1, 9 / np.maximum(miss, 1e-12)) for miss in misses]
        weights[0] **= is_surveyed  # only sure heights can show a sharp bend
        trusted = [r._replace(weight=r.weight * w) for r, w in zip(rules, weights, strict=True)]
        try:
            heights_m, misses, _ = _solve(measured, trusted)
        except np.linalg.LinAlgError:
            break
        misses = [miss / weight for miss, weight in zip(misses, weights, strict=True)]
    return heights_m
