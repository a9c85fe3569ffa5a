"""Whether a drag history has settled, and its mean where it has."""

import math
from dataclasses import dataclass

import numpy as np

from aerotrain.arrays import Floats

LEAST_ITERATIONS = 120  # for an exported case to forget its uniform start
_DRIFT_LIMIT, _SCATTER_LIMIT = 0.01, 0.05
_WAKE_DRIFT, _WAKE_SCATTER = 3.0, 2.0  # times those: the tail's loads are far less steady
_SWING_ALLOWANCE = 0.25  # of the standard deviation: steady swings make the halves differ too
_ERRORS_OF_DRIFT = 5.0  # the halves of an unsteady run differ by less, 99 times in 100
_LEAST_SAMPLES = 4.0  # independent ones, in an unsteady run's mean
_LEAST_ROWS = 10
_SHARE = 1 / 3
_ABSURD = 1e100


@dataclass(frozen=True)
class Settling:
    """The averaged part of a history."""

    rows: slice
    mean: float
    std: float
    change: float  # between the means of its two halves
    diverged: bool  # the rows stop where the values ceased to be numbers
    error: float | None = None  # the standard error of an unsteady run's mean

    @property
    def count(self) -> int:
        return int(self.rows.stop - self.rows.start)

    def problem(self, drift_limit: float = _DRIFT_LIMIT, least_rows: int = _LEAST_ROWS) -> str:
        """Why it has not settled, or nothing if it has."""
        if self.diverged:
            return "the solver diverged"
        if self.count < least_rows:
            return f"there are too few values to tell ({self.count})"
        return self.unrest("the drag", abs(self.mean), drift_limit, _SCATTER_LIMIT)

    def unrest(self, name: str, size: float, drift_limit: float, scatter_limit: float) -> str:
        """The limits are shares of `size`. An unsteady run is meant to swing."""
        if self.error is None:
            if not self.std < scatter_limit * size:
                return f"{name} swings by {_percent(self.std, size)} of its mean"
            allowance = _SWING_ALLOWANCE * self.std
        else:
            if self.error > max(self.std / math.sqrt(_LEAST_SAMPLES - 1), drift_limit * size):
                return f"{name} swings too slowly for a mean over so short a time"
            allowance = _ERRORS_OF_DRIFT * self.error
        if self.change > drift_limit * size + allowance:
            return f"{name} still drifts by {self.change / size:.1%} within the averaged part"
        return ""


def settle(drag: Floats, *, unsteady: bool = False) -> Settling | None:
    """The last third, or of an unsteady run two thirds, and no fewer than ten rows if it has them.

    Leading zeros, which some solvers write before they start, don't count. None if all are.

    >>> found = settle(2 + np.exp(-np.arange(60) / 5))
    >>> round(found.mean, 3), found.rows, found.problem()
    (2.0, slice(40, 60, None), '')
    """
    sane = np.abs(drag) < _ABSURD
    stop = len(drag) if sane.all() else int(sane.argmin())
    if not drag[:stop].any():
        return None
    first, share = int(np.flatnonzero(drag)[0]), 2 * _SHARE if unsteady else _SHARE
    start = max(first, stop - max(_LEAST_ROWS, math.ceil(share * (stop - first))))
    values = drag[start:stop]
    mean, half = float(values.mean()), max(len(values) // 2, 1)
    change = abs(float(values[-half:].mean() - values[:half].mean()))
    error = sampling_error(values) if unsteady else None
    return Settling(slice(start, stop), mean, float(values.std()), change, stop < len(drag), error)


def wake_problem(
    drag: Floats, lift: Floats, least: float, drift_limit: float = _DRIFT_LIMIT, *, unsteady: bool
) -> str:
    """Why the wake is still changing state, by the tail's loads. They count as `least` or more.

    The total hides such a change, which on a long train is a small part of it.
    """
    for name, values in (("the tail's drag", drag), ("the tail's lift", lift)):
        if found := settle(values, unsteady=unsteady):
            least = max(least, abs(found.mean))
            limits = _WAKE_DRIFT * drift_limit, _WAKE_SCATTER * _SCATTER_LIMIT
            if unrest := found.unrest(name, least, *limits):
                return unrest
    return ""


def sampling_error(values: Floats) -> float:
    """The standard error of their mean, by the autocorrelation summed up to its first zero."""
    swings = values - values.mean()
    if not swings.any():
        return 0.0
    spectrum = np.abs(np.fft.rfft(swings, 2 * len(swings))) ** 2
    covariances = np.fft.irfft(spectrum)[: len(swings)]
    alike = covariances[: np.argmax(covariances <= 0)] / covariances[0]
    samples = len(values) / max(2 * alike.sum() - 1, 1)
    return float(values.std() / math.sqrt(max(samples - 1, 1)))


def _percent(part: float, whole: float) -> str:
    return f"{part / abs(whole):.0%}" if part < 10 * abs(whole) else "over ten times"
