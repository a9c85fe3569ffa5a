"""Resistance from the pull that holds a train at constant speeds."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from aerotrain.arrays import Bools, Floats
from aerotrain.errors import ImpossibleError
from aerotrain.resistance.field.regression import DavisFit, Limits, regress
from aerotrain.resistance.field.run import FieldRun
from aerotrain.resistance.field.windows import Windows, noise_mps
from aerotrain.units import GRAVITY_MPS2

SHORTEST_HOLD_S = 20.0
_LONGEST_HOLD_S = 300.0
_STEADY_MPS2 = 0.02
_SLOWEST_MPS = 0.7
_OUTLIER_DEVIATIONS = 5.0
_FEWEST_TO_JUDGE = 5  # degrees of freedom


@dataclass(frozen=True, eq=False)
class Holds:
    """A point for each hold: what A, B and C multiply, and the pull left for them to explain."""

    terms: Floats
    forces_N: Floats
    used: Bools
    fit: DavisFit

    @property
    def speeds_mps(self) -> Floats:
        return self.terms[:, 1]

    @property
    def residuals_N(self) -> Floats:
        return np.asarray(self.forces_N - self.terms @ self.fit.terms)

    @property
    def resistances_N(self) -> Floats:
        """The points corrected to level, straight track in still reference air."""
        return self.fit.davis.resistance_N(self.speeds_mps) + self.residuals_N


def fit_holds(
    runs: Sequence[FieldRun], mass_kg: float, rotating_mass_factor: float, limits: Limits
) -> Holds:
    """Rows that are 20 s or more apart are holds already. In a closer record they are found."""
    points = np.concatenate([_points(run, mass_kg, rotating_mass_factor) for run in runs])
    if not len(points):
        raise ImpossibleError(
            f"The train never holds its speed under traction for {SHORTEST_HOLD_S:g} s. "
            "Give longer holds, or one row for each hold with no time_s."
        )
    terms, forces_N = points[:, :3], points[:, 3]
    used = np.ones(len(points), dtype=bool)
    fit = regress(terms, forces_N, limits)
    while fit.degrees_of_freedom >= _FEWEST_TO_JUDGE and used.mean() > 0.8:
        misses_N = np.abs(forces_N - terms @ fit.terms)
        others = used & (np.arange(len(used)) != (misses_N * used).argmax())
        try:
            trial = regress(terms[others], forces_N[others], limits)
        except ImpossibleError:
            break
        misses_N, worst = np.abs(forces_N - terms @ trial.terms), used & ~others
        scatter = np.sum(misses_N[others] ** 2) / trial.degrees_of_freedom
        spread_N = np.sqrt(scatter + trial.resistance_std_N(terms[worst, 1]) ** 2)
        if misses_N[worst] < _OUTLIER_DEVIATIONS * spread_N + 1e-3 * np.abs(forces_N[worst]):
            break
        used, fit = others, trial
    return Holds(terms, forces_N, used, fit)


def _points(run: FieldRun, mass_kg: float, mass_factor: float) -> Floats:
    pulling = run.usable & (run.speed_mps > _SLOWEST_MPS) & np.isfinite(run.pull_N)
    if len(run) < 3 or np.median(np.diff(run.time_s)) >= SHORTEST_HOLD_S:
        return _samples(run, mass_kg)[pulling]
    windows = Windows.astride(run.time_s, SHORTEST_HOLD_S / 2)
    noise = noise_mps(run.time_s, run.speed_mps, run.speed_mps)
    changing = np.abs(windows.rate(run.speed_mps)) > _STEADY_MPS2 + 3 * windows.rate_std(noise)
    pulling &= (run.pull_N > 0) & ~Windows.astride(run.time_s, 2.0).covered(changing)
    points = []
    for steady in run.pieces(pulling, SHORTEST_HOLD_S):
        parts = int(np.ceil(np.ptp(steady.time_s) / _LONGEST_HOLD_S))
        for start, end in pairwise(np.linspace(0, len(steady), parts + 1).astype(int)):
            hold = steady.take(slice(start, end))
            if len(hold) > 3 and np.ptp(hold.time_s) >= SHORTEST_HOLD_S:
                points.append(_mean_point(hold, mass_kg, mass_factor))
    return np.reshape(points, (-1, 4))


def _samples(run: FieldRun, mass_kg: float) -> Floats:
    net_N = run.pull_N - mass_kg * GRAVITY_MPS2 * run.slope
    return np.column_stack([np.ones(len(run)), run.speed_mps, run.air_term(run.speed_mps), net_N])


def _mean_point(hold: FieldRun, mass_kg: float, mass_factor: float) -> Floats:
    """Parabolic weights, under which the mean acceleration is the slope of a line through v(t)."""
    time_s = hold.time_s - hold.time_s[0]
    weights = time_s * (time_s[-1] - time_s) * np.gradient(time_s)
    point = np.average(_samples(hold, mass_kg), axis=0, weights=weights)
    acceleration = np.polyfit(time_s, hold.speed_mps, 1, w=np.sqrt(np.gradient(time_s)))[0]
    point[3] -= mass_kg * mass_factor * acceleration
    return np.asarray(point)
