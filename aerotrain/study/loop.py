"""Search, run CFD on the most telling designs, correct the estimate by it, and search again."""

import logging
from collections.abc import Callable, Sequence
from itertools import count
from pathlib import Path

from aerotrain.criteria.drag import fingerprint_in
from aerotrain.drag.correction import CfdCase
from aerotrain.errors import AerotrainError, ImpossibleError
from aerotrain.foam.note import read_note
from aerotrain.formats.cfd_library import SavedCase, append_case, write_cases
from aerotrain.study.choice import Chooser
from aerotrain.study.corrected import Corrector
from aerotrain.study.foam_task import FoamTask
from aerotrain.study.goal import Goal
from aerotrain.study.job import Evaluator, Outcome
from aerotrain.study.journal import Trial
from aerotrain.study.plan import Plan
from aerotrain.study.runs import LIBRARY_NAME, read_runs, write_runs
from aerotrain.study.search import search, search_again
from aerotrain.study.trials import Trials
from aerotrain.study.variables import Values
from aerotrain.train.library import case_of, saved_case

_log = logging.getLogger("aerotrain.study")
_RESUME = "The same command goes on from there."


class Loop:
    """With no runs to spend, it is one search, corrected by whatever `library` holds.

    A resumed study takes each recorded round as it stands, and searches between them with only
    what was known at the time. So it retraces its path through the saved designs.
    """

    def __init__(
        self,
        plan: Plan,
        goal: Goal,
        start: Trial,
        trials: Trials,
        corrector: Corrector,
        library: Sequence[SavedCase],
        folder: Path,
    ) -> None:
        self._plan, self._goal, self._start, self._trials = plan, goal, start, trials
        self._corrector, self._folder = corrector, folder
        self.runs = read_runs(folder) if plan.spec.cfd_runs else []
        own = [case_of(run.case) for run in self.runs if run.case]
        self._library = list(library)
        self._known = [saved for saved in library if not _is_among(saved, own)]
        self.cases = [case_of(saved) for saved in self._known]

    @property
    def trials(self) -> list[Trial]:
        """The start and all that was tried, as corrected so far."""
        return self._corrector([self._start, *self._trials.tried], self.cases)

    @property
    def goal(self) -> Goal:
        return self._goal.from_start(self._corrector([self._start], self.cases)[0].figures)

    def run(self, evaluate: Evaluator, task_of: Callable[[Path], FoamTask]) -> None:
        search(self._plan, self.goal, self.trials[0].figures, self._try)
        for round_ in count(1):
            earlier = [run for run in self.runs if run.round < round_]
            if len(earlier) >= max(self._plan.spec.cfd_runs, len(self.runs)):
                return
            if earlier:
                search_again(self._plan, self.goal, self.trials, self._try)
            if len(earlier) == len(self.runs):
                state = (self._plan, self.goal, self._corrector, self.trials, self.cases, earlier)
                if not (batch := Chooser(*state).batch(round_)):
                    return
                self.runs += batch
                write_runs(self._folder, self.runs)
            self._finish(round_, evaluate, task_of)

    def _try(self, designs: Sequence[Values]) -> list[Trial]:
        return self._corrector(self._trials(designs), self.cases)

    def _finish(
        self, round_: int, evaluate: Evaluator, task_of: Callable[[Path], FoamTask]
    ) -> None:
        places = [place for place, run in enumerate(self.runs) if run.round == round_]
        self._trials(
            [self.runs[p].values for p in places if self._plan.admits(self.runs[p].values)]
        )
        pending = [place for place in places if not self.runs[place].is_done]
        tasks, failed = {}, {}
        for place in pending:
            try:
                tasks[place] = task_of(self._export(place))
            except AerotrainError as error:
                failed[place] = Outcome(error=str(error))
        for index, outcome in evaluate([*tasks.values()]) if tasks else ():
            if outcome.error:
                failed[[*tasks][index]] = outcome
            else:
                self._record([*tasks][index], outcome)
        self._record_failures(failed)
        found = [case for place in places if (case := self.runs[place].case)]
        self._known += found
        self.cases += map(case_of, found)
        write_cases(self._folder / LIBRARY_NAME, self._known)
        shared = [case_of(saved) for saved in self._library]
        for case in found:
            if self._plan.library and not _is_among(case, shared):
                append_case(self._plan.library, case)

    def _export(self, place: int) -> Path:
        run = self.runs[place]
        case = self._folder / f"design-{run.design}"
        if not case.exists():
            self._plan.export_case(self._plan.design(run.design, run.values), case)
        total = max(self._plan.spec.cfd_runs, len(self.runs))
        _log.info(f"CFD run {place + 1} of {total}: design {run.design} ({run.reason}), in {case}")
        return case

    def _record(self, place: int, outcome: Outcome) -> None:
        run, area_m2 = self.runs[place], outcome.figures["drag_area_m2"]
        note = read_note(self._folder / f"design-{run.design}")
        assert note is not None
        trials = (trial for trial in (self._start, *self._trials.tried))
        whole = next((fingerprint_in(t.figures) for t in trials if t.number == run.design), None)
        found = {
            "swing_m2": outcome.figures["swing_m2"],
            "warnings": [n.text for n in outcome.notices],
        }
        self.runs[place] = run.model_copy(
            update={**found, "case": saved_case(note, area_m2, whole)}
        )
        write_runs(self._folder, self.runs)
        _log.info(f"Design {run.design}: CFD {area_m2:.4g} m², predicted {run.predicted_m2:.4g} m²")

    def _record_failures(self, failed: dict[int, Outcome]) -> None:
        """Until some run has ended well, the fault may be the set-up's, so no run is spent."""
        for place, outcome in sorted(failed.items()):
            run = self.runs[place]
            if outcome.lost or not any(each.case for each in self.runs):
                raise ImpossibleError(
                    f"The CFD of design {run.design} stopped the study. {_RESUME} {outcome.error}"
                )
            self.runs[place] = run.model_copy(update={"error": outcome.error})
            write_runs(self._folder, self.runs)


def _is_among(saved: SavedCase, cases: Sequence[CfdCase]) -> bool:
    one = case_of(saved)
    return any(case.is_of(one.fingerprint, one.quality) for case in cases)
