"""Noise, spikes and local rates of change in a record with uneven steps."""

from dataclasses import dataclass

import numpy as np

from aerotrain.arrays import Bools, Floats, Ints
from aerotrain.resistance.field.run import running_median

_LEAST_NOISE_MPS = 1e-3
_TRIMMED_RMS = 0.789  # of the smallest 90 % of normal deviates
_SPIKE_DEVIATIONS = 5.0
_LEAST_SPIKE_MPS = 0.1


def noise_mps(time_s: Floats, speed_mps: Floats, recorded_mps: Floats) -> float:
    """From how far each speed lies off the line between its neighbours, or from the rounding."""
    if len(time_s) < 3:
        return _LEAST_NOISE_MPS
    share = (time_s[1:-1] - time_s[:-2]) / (time_s[2:] - time_s[:-2])
    between = (1 - share) * speed_mps[:-2] + share * speed_mps[2:]
    squares = np.sort((speed_mps[1:-1] - between) ** 2 / (1 + share**2 + (1 - share) ** 2))
    squares = squares[squares <= max(50 * np.median(squares), _LEAST_NOISE_MPS**2)]
    scatter = np.sqrt(squares[: round(0.9 * len(squares))].mean()) / _TRIMMED_RMS
    levels = np.unique(recorded_mps.round(6))
    is_rounded = 2 < len(levels) < 0.7 * len(recorded_mps)
    rounding = np.diff(levels).min() / np.sqrt(12) if is_rounded else 0.0
    return float(max(scatter, rounding, _LEAST_NOISE_MPS))


def spikes(time_s: Floats, speed_mps: Floats, noise: float) -> Bools:
    """Samples far from the median of their neighbours, once the local trend is taken out."""
    if len(time_s) < 7:
        return np.zeros(len(time_s), dtype=bool)
    steps_s = np.diff(time_s)
    trend = np.append(0.0, np.cumsum(running_median(np.diff(speed_mps) / steps_s, 9) * steps_s))
    level = speed_mps - trend
    limit_mps = max(_SPIKE_DEVIATIONS * noise, _LEAST_SPIKE_MPS)
    return np.asarray(np.abs(level - running_median(level, 7)) > limit_mps)


@dataclass(frozen=True, eq=False)
class Windows:
    """One window astride each step: samples [low, middle) before it and [middle, high) after."""

    time_s: Floats
    low: Ints
    middle: Ints
    high: Ints

    @classmethod
    def astride(cls, time_s: Floats, half_s: float) -> "Windows":
        middle = np.arange(1, len(time_s))
        low = np.minimum(np.searchsorted(time_s, time_s[1:] - half_s), middle - 1)
        high = np.maximum(np.searchsorted(time_s, time_s[:-1] + half_s, "right"), middle + 1)
        return cls(time_s, low, middle, high)

    def mean(self, values: Floats) -> Floats:
        before, after = self._halves(values)
        return (before + after) / 2

    def rate(self, values: Floats) -> Floats:
        """The change a second, from the mean of one half to that of the other."""
        return np.asarray(
            np.subtract(*self._halves(values)) / np.subtract(*self._halves(self.time_s))
        )

    def rate_std(self, noise: float) -> Floats:
        spread = np.sqrt(1 / (self.middle - self.low) + 1 / (self.high - self.middle))
        before_s, after_s = self._halves(self.time_s)
        return np.asarray(noise * spread / (after_s - before_s))

    def covered(self, chosen: Bools) -> Bools:
        """The samples that lie in any chosen window."""
        size = len(self.time_s) + 1
        opened = np.bincount(self.low[chosen], minlength=size)
        return np.cumsum(opened - np.bincount(self.high[chosen], minlength=size))[:-1] > 0

    def _halves(self, values: Floats) -> tuple[Floats, Floats]:
        sums = np.append(0.0, np.cumsum(values))
        before = (sums[self.middle] - sums[self.low]) / (self.middle - self.low)
        return before, (sums[self.high] - sums[self.middle]) / (self.high - self.middle)
