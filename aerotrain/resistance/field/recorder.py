"""Speed and acceleration from a recorder's distance, at uneven steps."""

import numpy as np

from aerotrain.arrays import Floats

FEWEST_SAMPLES = 5
_POWERS = np.arange(7)
_NORMAL_MATRIX = np.add.outer(np.arange(4), np.arange(4))


def differentiate(time_s: Floats, distance_m: Floats, window_s: float) -> tuple[Floats, Floats]:
    """The slope and the curvature of a cubic fitted through the window around each sample.

    A window is widened until it holds five samples, and moved inwards at the ends of the record.

    >>> time_s = np.array([0, 1, 3, 4, 9, 10.0])
    >>> speed, acceleration = differentiate(time_s, time_s**2, 60)
    >>> round(float(speed[2]), 6), round(float(acceleration[2]), 6)
    (6.0, 2.0)
    """
    count = len(time_s)
    opens_s = np.maximum(np.minimum(time_s - window_s / 2, time_s[-1] - window_s), time_s[0])
    fewest = np.clip(np.arange(count) - FEWEST_SAMPLES // 2, 0, count - FEWEST_SAMPLES)
    low = np.minimum(np.searchsorted(time_s, opens_s), fewest)
    high = np.maximum(np.searchsorted(time_s, opens_s + window_s, "right"), fewest + FEWEST_SAMPLES)
    rates = np.empty((2, count))
    # Neighbouring windows share running sums, taken about a near origin to keep their digits.
    start = 0
    while start < count:
        reach_s = min(time_s[high[start] - 1] - time_s[low[start]], window_s) / 2
        batch = slice(start, int(np.searchsorted(time_s, time_s[start] + reach_s, "right")))
        span = slice(low[start], high[batch.stop - 1])
        scale_s = np.ptp(time_s[span])
        powers = ((time_s[span] - time_s[start]) / scale_s)[:, None] ** _POWERS
        moments = powers[:, :4] * (distance_m[span] - distance_m[start])[:, None]
        sums = np.cumsum(np.pad(np.hstack([powers, moments]), ((1, 0), (0, 0))), axis=0)
        totals = sums[high[batch] - span.start] - sums[low[batch] - span.start]
        cubics = np.linalg.pinv(totals[:, _NORMAL_MATRIX], hermitian=True) @ totals[:, 7:, None]
        _, linear, square, cube = cubics[..., 0].T
        at = (time_s[batch] - time_s[start]) / scale_s
        rates[0, batch] = (linear + 2 * square * at + 3 * cube * at**2) / scale_s
        rates[1, batch] = (2 * square + 6 * cube * at) / scale_s**2
        start = batch.stop
    return rates[0], rates[1]
