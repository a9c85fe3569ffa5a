"""Fit A, B and C to coasting stretches: k·m·dv/dt = −(A + Bv + C·air) − m·g·slope.

The equation is integrated over each step by the trapezoid rule, linearised about the smoothed
speed, solved, and linearised again. No noisy speed is ever differentiated.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from aerotrain.arrays import Floats
from aerotrain.resistance.field.regression import DavisFit, Limits
from aerotrain.resistance.field.run import FieldRun, joined
from aerotrain.resistance.field.steps import CLEAR_GAIN, Scatter, Steps
from aerotrain.units import GRAVITY_MPS2

_ITERATIONS = 4
_CLEANING_PASSES = 2
_OUTLIER_DEVIATIONS = 4.5
_NUDGE_MPS = 0.01
_DIFFERENCE_CORRELATION = -0.49  # −½, less a little noise of another kind


@dataclass(frozen=True, eq=False)
class Coastdown:
    """A fit, with the steps that it was solved from."""

    fit: DavisFit
    stretches: Sequence[FieldRun]
    steps: Steps
    scatter: Scatter

    @property
    def headwind_mps(self) -> float | None:
        """The steady wind against direction +1, if it was fitted."""
        return self.fit.others[0] if self.steps.design.shape[1] > 3 else None

    @property
    def runs_differ(self) -> bool:
        return bool(self.scatter.run_A or self.scatter.run_B)

    def residuals_mps(self) -> list[Floats]:
        """By stretch: the logged speed less that of the fitted equation with no random force."""
        return self._by_stretch(self.steps.noise_mps(Scatter(), self.fit))

    def without_outliers(self) -> list[FieldRun]:
        noise_mps = self.steps.noise_mps(self.scatter, self.fit)
        deviations = np.abs(noise_mps) / np.sqrt(self.steps.noise_covariance.diagonal())
        limit = _OUTLIER_DEVIATIONS * max(1.0, 1.5 * float(np.median(deviations)))
        pairs = zip(self.stretches, self._by_stretch(deviations), strict=True)
        return [stretch.take(own <= limit) for stretch, own in pairs if (own <= limit).sum() > 2]

    def _by_stretch(self, values: Floats) -> list[Floats]:
        return np.split(values, np.cumsum([len(stretch) for stretch in self.stretches])[:-1])


@dataclass(frozen=True)
class CoastingModel:
    """With `find_wind`, a steady wind along the line is a fourth unknown."""

    mass_kg: float
    rotating_mass_factor: float
    limits: Limits
    find_wind: bool = False

    def fit(self, stretches: Sequence[FieldRun]) -> Coastdown:
        """Fit all stretches at once, and again without the samples that the fit cannot explain."""
        found = self._solve(stretches)
        held = [stretch.with_slope_held() for stretch in stretches]
        if self._explains_better(held, found):
            found = self._solve(held)
        for _ in range(_CLEANING_PASSES):
            kept = found.without_outliers()
            if not kept or sum(map(len, kept)) == sum(map(len, found.stretches)):
                break
            found = self._solve(kept)
        return found

    def _explains_better(self, stretches: Sequence[FieldRun], found: Coastdown) -> bool:
        """Whether the same samples with another reading of the slope are clearly likelier."""
        run = joined(stretches)
        smooth_mps = run.speed_mps - found.steps.noise_mps(found.scatter, found.fit)
        steps = self._linearise(
            self._blank_steps(stretches), run, smooth_mps, self._unknowns(found.fit)
        )
        cost = min(steps.cost(Scatter()), steps.cost(found.scatter))
        return found.steps.cost(found.scatter) - cost > CLEAR_GAIN

    def _unknowns(self, fit: DavisFit) -> Floats:
        """The wind acts through C, so it starts from zero once a first fit has given C."""
        return np.array([*fit.terms, *fit.others, 0.0])[: 3 + self.find_wind]

    def _solve(self, stretches: Sequence[FieldRun]) -> Coastdown:
        run, blank = joined(stretches), self._blank_steps(stretches)
        noise_mps, unknowns, scatter = np.zeros(len(run)), np.zeros(3), Scatter(drift_per_s=1.0)
        for iteration in range(_ITERATIONS + 3 * self.find_wind):
            steps = self._linearise(blank, run, run.speed_mps - noise_mps, unknowns)
            if iteration == 1 or (iteration == 3 and scatter != Scatter()):
                scatter = steps.likeliest_scatter()
            fit = steps.fit(scatter)
            noise_mps = steps.noise_mps(scatter, fit)
            unknowns = self._unknowns(fit)
        return Coastdown(fit, stretches, steps, scatter)

    def _blank_steps(self, stretches: Sequence[FieldRun]) -> Steps:
        """The steps of a train with no resistance."""
        run, counts = joined(stretches), [len(stretch) for stretch in stretches]
        early = np.delete(np.arange(len(run)), np.cumsum(counts) - 1)
        identity = sparse.eye_array(len(run), format="csr")
        differences = identity[early + 1] - identity[early]
        stds = np.concatenate([s.noise_mps * s.relative_noise for s in stretches])
        # Neighbouring speeds that were taken from distances share one distance's error.
        shared = np.zeros(len(run) - 1)
        shared[early] = np.repeat([s.from_distance for s in stretches], counts)[early]
        shared *= _DIFFERENCE_CORRELATION * stds[:-1] * stds[1:]
        gravity = GRAVITY_MPS2 / self.rotating_mass_factor
        runs = np.unique([stretch.name for stretch in stretches], return_inverse=True)[1]
        return Steps(
            design=np.empty((len(early), 0)),
            targets=-differences @ (run.speed_mps + gravity * run.slope_s),
            runs=np.repeat(runs, counts)[early],
            differences=differences,
            noise_covariance=sparse.diags_array(
                [shared, stds**2, shared], offsets=(-1, 0, 1)
            ).tocsr(),
            slope_variances=gravity**2 * np.maximum(differences @ run.slope_variance_s2, 0),
            drift_variances=differences @ run.time_s * np.mean(stds**2),
            limits=self.limits,
        )

    def _linearise(self, blank: Steps, run: FieldRun, speed_mps: Floats, unknowns: Floats) -> Steps:
        """Add the resistance, to first order about `speed_mps` and `unknowns`."""
        _, b, c, *wind = unknowns
        headwind_mps = sum(wind) * run.direction
        air = run.air_term(speed_mps, headwind_mps)
        air_slope = c * (run.air_term(speed_mps + _NUDGE_MPS, headwind_mps) - air) / _NUDGE_MPS
        factors = [np.ones(len(run)), speed_mps, air, *[air_slope * run.direction] * len(wind)]
        offset_N = (b + air_slope) * (run.speed_mps - speed_mps) - air_slope * headwind_mps
        # A force at the samples to the speed that it takes away in each step.
        per_N = blank.differences @ run.time_s / (2 * self.mass_kg * self.rotating_mass_factor)
        trapezoid = sparse.diags_array(per_N) @ abs(blank.differences)
        return replace(
            blank,
            design=trapezoid @ np.column_stack(factors),
            targets=blank.targets - trapezoid @ offset_N,
            differences=blank.differences + trapezoid @ sparse.diags_array(b + air_slope),
        )
