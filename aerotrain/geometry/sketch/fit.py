"""A few points whose fair curve follows many traced ones."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import least_squares

from aerotrain.arrays import Floats
from aerotrain.geometry.curves import Points, distances_to_line, fair_curve

MOST_POINTS = 12

_HOLLOW = 60  # a radian of hollow counts as one point that misses by so many times `close`
_SAMPLES, _DATA = 120, 250


@dataclass(frozen=True)
class Fit:
    """`misfit` is the distance within which all but the stray traced points lie."""

    points: Points
    misfit: float


def fitted_curve(traced: Floats, last: float, close: float, start: float | None = None) -> Fit:
    """A rising curve from x = 0 to the level `last`, within `close` of the points if it can be.

    It starts at the height `start`, or else wherever an upright face leaves off.
    """
    x, y = traced.T
    body = y[x > 0.75 * x.max()]
    close = max(close, min(3 * float(np.median(np.abs(body - last))), 4 * close))  # a shaky hand's
    away = np.abs(_running_median(y, 31) - last) > 3 * close
    level_x = max(x[away].max(initial=0), 4 * close)
    traced = traced[x <= 1.7 * level_x + 20 * close]
    traced = traced[:: len(traced) // _DATA + 1]
    order = np.argsort(traced[:, 0])
    longest = min(1.6 * level_x, max(x.max(), 1.01 * level_x))
    first = float(y[x < close].max(initial=y[0])) if start is None else start
    roots = np.linspace(0, min(1.25 * level_x, 0.999 * longest) ** 0.5, 3)
    heights = np.array([first, np.interp(roots[1] ** 2, *traced[order].T), last])
    if y[x < level_x].max(initial=last) > last + 3 * close:  # a hump
        crest = int(np.where(x < level_x, _running_median(y), -np.inf).argmax())
        if x[crest] > 0:
            roots = np.r_[0, np.array([0.5, 1]) * x[crest] ** 0.5, roots[-1]]
            heights = np.array([first, np.interp(roots[1] ** 2, *traced[order].T), y[crest], last])
    fits: list[tuple[float, Floats, Floats]] = []
    while True:
        roots, heights = _refined(roots, heights, traced, close, longest, start is None)
        misses = np.abs(_misses(*_sampled(roots, heights), traced))
        error = np.sqrt(np.mean(np.minimum(misses, 6 * close) ** 2))
        fits.append((error * (1 + 5 * _hollow(*_sampled(roots, heights))), roots, heights))
        stalled = len(fits) > 3 and fits[-1][0] > 0.85 * fits[-4][0]
        if _running_median(misses).max() < close or len(roots) == MOST_POINTS or stalled:
            break
        # Split the span that misses most.
        spans = np.searchsorted(roots**2, traced[:, 0]).clip(1, len(roots) - 1)
        worst = int(np.bincount(spans, np.minimum(misses, 6 * close) ** 2).argmax())
        middle = (roots[worst - 1 : worst] + roots[worst]) / 2
        heights = np.insert(heights, worst, fair_curve(roots, heights, (False, True))(middle))
        roots = np.insert(roots, worst, middle)
    least = min(error for error, _, _ in fits)
    _, roots, heights = next(fit for fit in fits if fit[0] <= 1.2 * least + 0.05 * close)
    points = tuple(zip((roots**2).tolist(), heights.tolist(), strict=True))
    line = np.r_[[[0, y.min()]], curve_line(points), [[x.max() + longest, last]]]
    return Fit(points, float(_running_median(distances_to_line(traced, line)).max()))


def curve_line(points: Points) -> Floats:
    """The fair curve through the points, as many rows of x and y."""
    x, y = np.transpose(points)
    return np.transpose(_sampled(x**0.5, y))


def fitted_section(traced: Floats, close: float) -> Fit:
    """Half a section, from traced points that climb from the centre line and back to it."""
    from aerotrain.geometry.section import DrawnSection

    smooth = np.c_[_running_median(traced[:, 0]), np.sort(traced[:, 1])]
    smooth[[0, -1]] = traced[[0, -1]]
    chosen = {0, int(smooth[:, 0].argmax()), len(smooth) - 1}
    while True:
        points = tuple((y, z) for y, z in smooth[sorted(chosen)].tolist())
        line = DrawnSection.through(points).ring(0)[0, :, 1:]
        misses = distances_to_line(smooth, line)
        apart = np.linalg.norm(smooth[:, None] - np.array(points), axis=2).min(axis=1) > 4 * close
        if (misses * apart).max() < close or len(chosen) == 2 * MOST_POINTS:
            return Fit(points, float(_running_median(distances_to_line(traced, line)).max()))
        chosen.add(int((misses * apart).argmax()))


def _running_median(values: Floats, count: int = 7) -> Floats:
    from scipy.ndimage import median_filter

    return np.asarray(median_filter(values, count, mode="nearest"))


def _sampled(roots: Floats, heights: Floats) -> tuple[Floats, Floats]:
    at = np.linspace(0, roots[-1], _SAMPLES)
    return at**2, fair_curve(roots, heights, (False, True))(at)


def _hollow(x: Floats, y: Floats) -> float:
    """How far the curve turns inwards, in radians."""
    return float(np.maximum(np.diff(np.arctan2(np.diff(y), np.diff(x))), 0).sum())


def _misses(x: Floats, y: Floats, traced: Floats) -> Floats:
    """Each point's distance outside the curve, which has a face under it and runs on level."""
    far = 10 * (x[-1] + np.ptp(traced))
    line = np.r_[1j * (y[0] - far), x + 1j * y, far + 1j * y[-1]]
    # Seen from 45°, both the face and the level are functions.
    line, points = (each * np.exp(-0.25j * np.pi) for each in (line, traced @ [1, 1j]))
    along = np.maximum.accumulate(line.real)
    cosines = np.cos(np.angle(np.diff(line)))
    cosine = np.interp(points.real, along[1:-1], (cosines[1:] + cosines[:-1]) / 2)
    return np.asarray((points.imag - np.interp(points.real, along, line.imag)) * cosine)


def _refined(
    roots: Floats, heights: Floats, traced: Floats, close: float, longest: float, free_start: bool
) -> tuple[Floats, Floats]:
    """The points, moved to where the curve misses least and is least hollow."""
    count, free = len(roots) - 1, slice(0 if free_start else 1, -1)

    def unpacked(values: Floats) -> tuple[Floats, Floats]:
        moved = heights.copy()
        moved[free] = values[count:]
        return np.r_[0, np.cumsum(values[:count])], moved

    def residuals(values: Floats) -> Floats:
        at, moved = unpacked(values)
        overrun = max(at[-1] ** 2 - longest, 0)
        uneven = 0.5 * close * np.diff(np.log(values[:count]))
        x, y = _sampled(at, moved)
        faults = close * np.r_[_HOLLOW * _hollow(x, y), 2 * x[-1] / longest]
        return np.concatenate([_misses(x, y, traced), [overrun], uneven, faults])

    least = 0.03 * roots[-1]
    low = np.r_[np.full(count, least), np.full(len(heights[free]), traced[:, 1].min() - 5 * close)]
    high = np.r_[np.full(count, np.inf), np.full(len(heights[free]), traced[:, 1].max() + close)]
    if free_start:  # a face is no taller than what is traced at the tip
        at_tip = traced[:, 0] < traced[:, 0].min() + 5 * close
        high[count] = traced[at_tip, 1].max() + close
    guess = np.r_[np.diff(roots), heights[free]].clip(low + 1e-3 * close, high - 1e-3 * close)
    options = {"loss": "soft_l1", "f_scale": close, "ftol": 1e-2, "max_nfev": 12}
    return unpacked(least_squares(residuals, guess, bounds=(low, high), **options).x)
