"""Generalised least squares on the steps of coasting stretches.

A step's equation is missed for three reasons: the noise of its two speeds; a random force that no
log records, such as gusts or an error of survey; and a steady slope or wind that differs from run
to run. The first two have a banded covariance, so the fit takes linear time and needs no starting
speeds. The strengths of the last two are found by restricted maximum likelihood, which keeps the
intervals honest when the residuals drift.
"""

from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np
from scipy import sparse
from scipy.linalg import cho_solve_banded, cholesky_banded
from scipy.linalg.lapack import dtbtrs

from aerotrain.arrays import Floats, Ints
from aerotrain.resistance.field.regression import (
    DavisFit,
    Limits,
    floor_terms,
    free_columns,
    regress,
)

CLEAR_GAIN = 3.0  # in log-likelihood, for which a richer explanation is taken

_SLIGHT_GAIN = 1.0
_DRIFTS_PER_S = np.append(0.0, np.geomspace(1e-7, 1e3, 21))
_RUN_SPREADS = np.append(0.0, np.geomspace(1, 1e5, 11))
_MOST_RUN_EFFECTS = 10**8  # steps × runs²


@dataclass(frozen=True)
class Scatter:
    """The random force's variance a second, over the noise's; and how A and B differ by run."""

    drift_per_s: float = 0.0
    run_A: float = 0.0
    run_B: float = 0.0


@dataclass(frozen=True, eq=False)
class Steps:
    """design·unknowns − targets = differences·noise + the rest of the scatter.

    There is a row for each pair of samples in one stretch. `runs` numbers each row's run from 0.
    """

    design: Floats
    targets: Floats
    runs: Ints
    differences: sparse.csr_array
    noise_covariance: sparse.csr_array
    slope_variances: Floats
    drift_variances: Floats  # for a drift of 1 a second
    limits: Limits

    def fit(self, scatter: Scatter) -> DavisFit:
        """The fit's `others` are the design's further unknowns, and then the runs' own effects."""
        return regress(*self._whitened(scatter, self._factor(scatter)), self.limits)

    def noise_mps(self, scatter: Scatter, fit: DavisFit) -> Floats:
        """The most likely noise of each sample."""
        design = np.hstack([self.design, self._run_columns(scatter)])
        unknowns = np.append(fit.terms, fit.others)[: design.shape[1]]
        weights = cho_solve_banded((self._factor(scatter), True), design @ unknowns - self.targets)
        return np.asarray(self.noise_covariance @ (self.differences.T @ weights))

    def cost(self, scatter: Scatter) -> float:
        """Minus the restricted log-likelihood, up to a constant."""
        factor = self._factor(scatter)
        design, targets = self._whitened(scatter, factor)
        free = free_columns(self.limits, design.shape[1])
        rest = targets - design[:, :3] @ floor_terms(self.limits)
        triangle = np.linalg.qr(np.column_stack([design[:, free], rest]), mode="r")
        *volume, misfit = np.log(np.abs(np.diag(triangle)) + 1e-300)
        return float((len(targets) - len(free)) * misfit + sum(volume) + np.log(factor[0]).sum())

    def likeliest_scatter(self) -> Scatter:
        """Runs are allowed to differ only if a drift shows, and that explains it clearly better."""
        drifting = self._search(Scatter(), "drift_per_s")
        count, cost = self.runs.max() + 1, self.cost(drifting)
        gain = self.cost(Scatter()) - cost
        if gain < CLEAR_GAIN or not 1 < count**2 <= _MOST_RUN_EFFECTS / len(self.runs):
            return drifting if gain > _SLIGHT_GAIN else Scatter()
        differing = Scatter()
        for name in ("run_B", "run_A", "drift_per_s", "run_B", "run_A"):
            differing = self._search(differing, name)
        return differing if cost - self.cost(differing) > CLEAR_GAIN else drifting

    def _search(self, start: Scatter, name: str) -> Scatter:
        """The best of every third value, and then of those around it."""
        values = _DRIFTS_PER_S if name == "drift_per_s" else _RUN_SPREADS
        trials = [replace(start, **{name: value}) for value in values]
        cost = cache(self.cost)
        near = trials.index(min(trials[::3], key=cost))
        return min(trials[max(near - 2, 0) : near + 3], key=cost)

    @cached_property
    def _bands(self) -> Floats:
        covariance = self.differences @ self.noise_covariance @ self.differences.T
        return np.array([np.append(covariance.diagonal(n), np.zeros(n)) for n in range(3)])

    @cached_property
    def _resolutions(self) -> Floats:
        """The changes of A and of B that noise alone would just hide."""
        whitened = dtbtrs(self._factor(Scatter()), self.design[:, :2], uplo="L")[0]
        return np.asarray(1 / np.linalg.norm(whitened, axis=0))

    def _factor(self, scatter: Scatter) -> Floats:
        bands = self._bands.copy()
        bands[0] += self.slope_variances + scatter.drift_per_s * self.drift_variances
        return np.asarray(cholesky_banded(bands, lower=True))

    def _run_columns(self, scatter: Scatter) -> Floats:
        blocks = [np.empty((len(self.runs), 0))]
        for term, spread in enumerate((scatter.run_A, scatter.run_B)):
            if spread:
                column = self.design[:, [term]] * spread * self._resolutions[term]
                blocks.append(column * np.equal.outer(self.runs, np.arange(self.runs.max() + 1)))
        return np.hstack(blocks)

    def _whitened(self, scatter: Scatter, factor: Floats) -> tuple[Floats, Floats]:
        """Equations of equal weight. The last ones draw each run's own effect towards zero."""
        effects = self._run_columns(scatter)
        system = dtbtrs(factor, np.column_stack([self.design, effects, self.targets]), uplo="L")[0]
        system = np.vstack(
            [system, np.eye(effects.shape[1], system.shape[1], self.design.shape[1])]
        )
        return system[:, :-1], system[:, -1]
