"""Choose the designs to try: a grid, a Latin hypercube, or an optimiser's."""

import math
from collections.abc import Callable, Sequence
from itertools import product

import numpy as np

from aerotrain.arrays import Floats
from aerotrain.criteria.record import Figures
from aerotrain.drag.uncertainty import LEAST_CONFIDENCE
from aerotrain.study.goal import Goal
from aerotrain.study.journal import Trial
from aerotrain.study.plan import Plan
from aerotrain.study.variables import Range, Values, Variable

_GLOBAL_SHARE = 0.6  # of the designs; the rest refine the best of them
_GENERATIONS = 4
_POPULATION_RANGE = (5, 200)
_CONFIDENCE_MARGIN, _DOUBT_PENALTY = 0.05, 20.0
_FAILED = 1e9
_INSIDE = 2e-4  # the refinement aims this far within each bound, so as not to end just past it

Try = Callable[[Sequence[Values]], list[Trial]]


def search(plan: Plan, goal: Goal, start: Figures, trials: Try) -> None:
    variables, method = plan.variables, plan.spec.method
    if method == "grid":
        keys, rows = [each.key for each in variables], product(*(v.levels for v in variables))
        trials([dict(zip(keys, row, strict=True)) for row in rows])
    elif method == "latin-hypercube":
        points = latin_hypercube(plan.designs, len(variables), plan.spec.seed)
        trials([_design(variables, point) for point in points])
    else:
        _Optimiser(plan, goal, start, trials).run()


def search_again(plan: Plan, goal: Goal, known: Sequence[Trial], trials: Try) -> None:
    """An optimiser goes on from the best of the `known` designs, which begin with the start."""
    if plan.spec.method == "optimise":
        _Optimiser(plan, goal, known[0].figures, trials).go_on(known[1:])


def latin_hypercube(count: int, dimensions: int, seed: int) -> Floats:
    """Points in the unit cube, one in each of `count` even slices along every axis."""
    random = np.random.default_rng(seed)
    slices = random.permuted(np.tile(np.arange(count), (dimensions, 1)), axis=1).T
    return np.asarray((slices + random.random(slices.shape)) / count)


def _design(variables: Sequence[Variable], point: Floats) -> Values:
    shares = np.clip(point, 0, 1).tolist()
    return {each.key: each.at(share) for each, share in zip(variables, shares, strict=True)}


class _Optimiser:
    """Differential evolution over all keys, a generation at a time, then COBYQA on the continuous.

    Both are deterministic, so a resumed study retraces its path through the saved designs.
    """

    def __init__(self, plan: Plan, goal: Goal, start: Figures, trials: Try) -> None:
        self.plan, self.goal, self._try = plan, goal, trials
        self.tried: set[int] = set()
        self.scale = abs(start[goal.objectives[0].key]) or 1.0
        self.free = np.array([isinstance(v, Range) and not v.whole for v in plan.variables])

    def run(self) -> None:
        best = self._evolve(int(self.plan.designs * (_GLOBAL_SHARE if self.free.any() else 1)))
        left = self.plan.designs - len(self.tried)
        if self.free.any() and left > 0 and not self._trial(best).outcome.error:
            self._refine(best, left)

    def go_on(self, known: Sequence[Trial]) -> None:
        best = min(known, key=self._score)
        shares = [each.share_of(best.values[each.key]) for each in self.plan.variables]
        if self.free.any() and not best.outcome.error:
            self._refine(np.array(shares), self.plan.designs_again)

    def trials(self, designs: Sequence[Values]) -> list[Trial]:
        found = self._try(designs)
        self.tried |= {trial.number for trial in found}
        return found

    def _evolve(self, designs: int) -> Floats:
        from scipy.optimize import differential_evolution

        variables, seed = self.plan.variables, self.plan.spec.seed
        size = int(np.clip(designs // _GENERATIONS, *_POPULATION_RANGE))
        population = latin_hypercube(size, len(variables), seed)
        for axis, (variable, value) in enumerate(
            zip(variables, self.plan.start_values.values(), strict=True)
        ):
            if (share := variable.share_of(value)) is not None:
                population[0, axis] = share

        def scores(points: Floats) -> list[float]:
            return [self._score(t) for t in self.trials([_design(variables, p) for p in points.T])]

        found = differential_evolution(
            scores,
            [(0, 1)] * len(variables),
            init=population,
            maxiter=designs // size - 1,
            tol=0,
            rng=seed,
            polish=False,
            vectorized=True,
            updating="deferred",
        )
        return np.asarray(found.x)

    def _refine(self, point: Floats, designs: int) -> None:
        from scipy.optimize import NonlinearConstraint, minimize

        def figures(shares: Floats) -> Figures:
            moved = point.copy()
            moved[self.free] = shares
            return self._trial(moved).figures

        def cost(shares: Floats) -> float:
            found = figures(shares)
            return self._cost(found) if found else math.nan

        def excesses(shares: Floats) -> list[float]:
            found = figures(shares)
            return [each.excess(found) if found else math.nan for each in self.goal.constraints]

        # A bound that the design sits on and cannot leave, such as a fixed width, is not tightened.
        slack = np.where(np.abs(excesses(point[self.free])) < 1e-6, 1e-6, -_INSIDE)
        minimize(
            cost,
            point[self.free],
            method="COBYQA",
            bounds=[(0, 1)] * int(self.free.sum()),
            constraints=[NonlinearConstraint(excesses, -np.inf, slack)] if len(slack) else [],
            options={"maxfev": designs, "initial_tr_radius": 0.15, "final_tr_radius": 1e-3},
        )

    def _trial(self, point: Floats) -> Trial:
        return self.trials([_design(self.plan.variables, point)])[0]

    def _score(self, trial: Trial) -> float:
        """Any design within the constraints beats any outside, which go by how far out they are."""
        if trial.outcome.error:
            return _FAILED
        if broken := self.goal.broken(trial.figures):
            return math.pi + sum(constraint.excess(trial.figures) for constraint in broken)
        return math.atan(self._cost(trial.figures))

    def _cost(self, figures: Figures) -> float:
        """The objective over the start's, with a penalty that turns a cautious search back."""
        doubt = max(LEAST_CONFIDENCE + _CONFIDENCE_MARGIN - figures.get("confidence", 1.0), 0.0)
        penalty = _DOUBT_PENALTY * doubt**2 if self.goal.cautious else 0.0
        return self.goal.objectives[0].cost(figures) / self.scale + penalty
