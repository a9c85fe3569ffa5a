"""Choose the designs that a round of CFD is spent on."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from aerotrain.criteria.drag import fingerprint_in
from aerotrain.drag.correction import CfdCase, Fingerprint, corrections
from aerotrain.study.corrected import Corrector
from aerotrain.study.goal import Goal, is_confident
from aerotrain.study.journal import Trial
from aerotrain.study.plan import Plan
from aerotrain.study.runs import CfdRun, Reason
from aerotrain.study.variables import apart

_LEAST_APART = 0.05  # of some key's range; a nearer copy of a design that was run tells little
_HOPE = 0.25  # of its band, which a promising design is given the benefit of


def shape_in_case(plan: Plan, trial: Trial) -> Fingerprint | None:
    whole = fingerprint_in(trial.figures)
    return whole and whole.as_run(plan.spec.foam_equipment)


def case_for(plan: Plan, trial: Trial, cases: Sequence[CfdCase]) -> CfdCase | None:
    """The case of this design's very shape, as the study would run it."""
    shape = shape_in_case(plan, trial)
    return next((c for c in cases if shape and c.is_of(shape, plan.spec.foam_quality)), None)


@dataclass(frozen=True)
class Chooser:
    """`trials` begin with the start, and are corrected by `cases` already."""

    plan: Plan
    goal: Goal
    corrector: Corrector
    trials: Sequence[Trial]
    cases: Sequence[CfdCase]
    earlier: Sequence[CfdRun]

    def batch(self, round_: int) -> list[CfdRun]:
        """Each choice takes those before it to turn out as predicted, and so looks elsewhere."""
        quality, spent = self.plan.spec.foam_quality, {run.design for run in self.earlier}
        shapes = {t.number: shape for t in self.trials if (shape := shape_in_case(self.plan, t))}
        now = dict(zip(shapes, corrections([*shapes.values()], self.cases, quality), strict=True))
        believed, runs = list(self.cases), []
        unknown = [t for t in self.trials if t.number in shapes and t.number not in spent]
        unknown = [t for t in unknown if not case_for(self.plan, t, self.cases)]
        for reason in self._reasons(any(not trial.number for trial in unknown)):
            found = corrections([shapes[trial.number] for trial in unknown], believed, quality)
            bands_m2 = {t.number: each.band_m2 for t, each in zip(unknown, found, strict=True)}
            trial = self._choose(reason, unknown, bands_m2, spent)
            if trial is None:
                continue
            shape, correction = shapes[trial.number], now[trial.number]
            run = CfdRun(
                design=trial.number,
                values=dict(trial.values) if trial.number else {},
                round=round_,
                reason=reason,
                estimate_m2=shape.drag_area_m2,
                predicted_m2=shape.drag_area_m2 + correction.area_m2,
                band_m2=correction.band_m2,
            )
            runs.append(run)
            spent.add(trial.number)
            believed.append(CfdCase(shape, run.predicted_m2, quality))
            unknown = [t for t in unknown if not shapes[t.number].matches(shape)]
        return runs

    def _reasons(self, with_start: bool) -> Iterator[Reason]:
        """Every other run looks for what the estimate may have missed, save in the last round."""
        first, left = len(self.earlier), self.plan.spec.cfd_runs - len(self.earlier)
        size = max(min(self.plan.cfd_batch, left), 0)
        places = range(first + with_start, first + size)
        unsure = sum(place > 0 and place % 2 == 0 for place in places) if size < left else 0
        counts: dict[Reason, int] = {
            "start": with_start and size > 0,
            "most promising": len(places) - unsure,
            "least certain": unsure,
        }
        return (reason for reason, count in counts.items() for _ in range(count))

    def _choose(
        self, reason: Reason, unknown: Sequence[Trial], bands_m2: dict[int, float], spent: set[int]
    ) -> Trial | None:
        """The least certain is sought among the designs that could still win."""
        if reason == "start":
            return unknown[0]
        goal, run = self.goal, [trial.values for trial in self.trials if trial.number in spent]

        def cost(trial: Trial, hope: float) -> float:
            less_m2 = hope * bands_m2.get(trial.number, 0.0)
            return goal.objectives[0].cost(self.corrector.moved(trial.figures, -less_m2))

        def promise(trial: Trial) -> tuple[bool, bool, float]:
            gaps = (apart(self.plan.variables, trial.values, other) for other in run)
            is_doubted = goal.cautious and not is_confident(trial.figures)
            return is_doubted, any(gap < _LEAST_APART for gap in gaps), cost(trial, _HOPE)

        within = [t for t in self.trials if t.figures and not goal.broken(t.figures)]
        candidates = [trial for trial in within if trial.number in bands_m2]
        least = min((cost(trial, 0.0) for trial in within), default=0.0)
        hopeful = [trial for trial in candidates if cost(trial, 1.0) <= least]
        if reason == "least certain" and hopeful:
            return max(hopeful, key=lambda trial: bands_m2[trial.number])
        return min(candidates, key=promise, default=None)
