"""The result of `run_study`."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import field, replace
from functools import cached_property, partial
from itertools import takewhile
from pathlib import Path
from typing import Any

import numpy as np

from aerotrain.api.assess import Judged
from aerotrain.api.compare import side_by_side
from aerotrain.api.result import Format, Table
from aerotrain.chart import Chart
from aerotrain.criteria.catalogue import figure_of, headline_keys, keys_of
from aerotrain.criteria.difference import difference, value_of
from aerotrain.criteria.record import Design
from aerotrain.criteria.verdict import Verdict, verdict_on
from aerotrain.digits import decimals_of, fixed, number
from aerotrain.drag.correction import CfdCase
from aerotrain.errors import Notice, without_folders
from aerotrain.study.analysis import pareto_front, sensitivities
from aerotrain.study.charts import trade_off_chart
from aerotrain.study.choice import case_for
from aerotrain.study.goal import Goal, is_confident
from aerotrain.study.journal import Trial
from aerotrain.study.plan import Plan, with_reference
from aerotrain.study.runs import LIBRARY_NAME, CfdRun, runs_folder, runs_table
from aerotrain.study.variables import apart
from aerotrain.train.model import Train

_LISTED = 6
_LEAST_APART = 0.2  # of some key's range
_NO_ROUTE = 'Give a route in the study file, as route = "high-speed-line".'


class StudyResult(Judged):
    """Tables: "designs" (all of them), "ranking", "pareto", "sensitivities", "side_by_side",
    "criteria" (the verdict), "limits" and "not_checked".

    `trials` begins with the starting design. `shapes` gives the folder of each exported design.
    A study with CFD has its `runs`, and the table "cfd". Its figures are corrected by `cases`.
    `reviewed` holds the `finalists` as measured by every criterion, by their numbers.
    """

    plan: Plan
    goal: Goal
    folder: Path
    trials: Sequence[Trial]
    reused: int
    shapes: Mapping[int, Path] = field(default_factory=dict)
    runs: Sequence[CfdRun] = ()
    cases: Sequence[CfdCase] = ()
    reviewed: Mapping[int, Design] = field(default_factory=dict)

    @property
    def start(self) -> Trial:
        return self.trials[0]

    @property
    def failed(self) -> list[Trial]:
        return [trial for trial in self.trials if trial.outcome.error]

    @cached_property
    def ranked(self) -> list[Trial]:
        """The designs within the constraints, best first. An optimiser's must be confident too,
        unless none is. Those that the study's CFD has checked come before the rest."""
        within = [t for t in self.trials if t.figures and not self.goal.broken(t.figures)]
        sure = [t for t in within if is_confident(t.figures) or t.number in self.cfd_m2]
        kept = (sure or within) if self.goal.cautious else within
        return sorted(kept, key=lambda trial: (trial.number not in self.cfd_m2, self._costs(trial)))

    @cached_property
    def cfd_m2(self) -> dict[int, float]:
        """The CFD's drag area of each design whose very shape was run, by the design's number."""
        checked = self.trials if self.plan.spec.cfd_runs else ()
        found = {trial.number: case_for(self.plan, trial, self.cases) for trial in checked}
        return {number: case.drag_area_m2 for number, case in found.items() if case}

    @property
    def best(self) -> Trial | None:
        return self.ranked[0] if self.ranked else None

    @property
    def chosen(self) -> Trial:
        """The best design, or else the one that comes nearest to the constraints."""
        return self.best or min(
            (trial for trial in self.trials if trial.figures),
            key=lambda t: sum(each.excess(t.figures) for each in self.goal.broken(t.figures)),
        )

    @property
    def finalists(self) -> dict[str, Trial]:
        """The start and the chosen design, by name."""
        return {trial_name(trial): trial for trial in (self.start, self.chosen)}

    @cached_property
    def designs(self) -> Mapping[str, Design]:
        found, conditions = {}, self.plan.conditions
        for name, trial in self.finalists.items():
            saved = Design(self.plan.design(trial.number, trial.values), conditions, trial.figures)
            design = self.reviewed.get(trial.number, saved)
            no_route = {} if conditions.service else {"energy": _NO_ROUTE}
            found[name] = replace(design, missing={**design.missing, **no_route})
        return found

    @cached_property
    def judged(self) -> Verdict:
        name, figures = trial_name(self.chosen), self.chosen.figures
        return verdict_on(self.designs, [c.as_limit(figures, name) for c in self.goal.constraints])

    @property
    def breaks_a_limit(self) -> bool:
        """Only the chosen design counts, since a study often starts from one that does."""
        return any(not c.met and c.train in (None, trial_name(self.chosen)) for c in self.limits)

    @cached_property
    def front(self) -> list[Trial]:
        costs = np.array([self._costs(trial) for trial in self.ranked])
        return [self.ranked[place] for place in pareto_front(costs)]

    @property
    def headline_keys(self) -> list[str]:
        """The objectives, then the usual figures that this study has."""
        objectives = [objective.key for objective in self.goal.objectives]
        return list(dict.fromkeys([*objectives, *headline_keys(self.start.figures)]))

    def unlike(self, trials: Iterable[Trial], most: int) -> list[Trial]:
        """The first few of these, less the near copies that an optimiser makes of each."""
        kept: list[Trial] = []
        least = _LEAST_APART if self.plan.spec.method == "optimise" else 0.0
        for trial in takewhile(lambda _: len(kept) < most, trials):
            if all(apart(self.plan.variables, trial.values, k.values) > least for k in kept):
                kept.append(trial)
        return kept

    def train(self, design: int) -> Train:
        """The design of this number as a train, to analyse further."""
        trial = next(t for t in self.trials if t.number == design)
        train = self.plan.design(design, trial.values)
        own = runs_folder(self.folder, self.plan) / LIBRARY_NAME
        library = own if self.runs and own.is_file() else self.plan.library
        if not (library and self.cases):
            return train
        return with_reference(train.changed({"cfd_library": library.absolute()}), self.plan.path)

    def notes(self) -> list[str]:
        return [*self.cfd_notes(), *super().notes()]

    def cfd_notes(self) -> Iterator[str]:
        spec, best, cfd_m2 = self.plan.spec, self.best, self.cfd_m2
        if self.cases:
            own = sum(bool(run.case) for run in self.runs)
            whose = f", {own} of them this study's" if own else ""
            cases = f"{len(self.cases)} CFD case{'s' * (len(self.cases) > 1)}"
            yield f"The drag is corrected by {cases}{whose}."
        if best and best.number and {0, best.number} <= cfd_m2.keys():
            what = "with its equipment" if spec.foam_equipment else "of the bare shape"
            before_m2, after_m2 = cfd_m2[0], cfd_m2[best.number]
            percent = number(100 * (after_m2 / before_m2 - 1), 2, signed=True)
            yield (
                f"In {spec.foam_quality} CFD {what}, the drag area goes from {number(before_m2)} "
                f"to {number(after_m2)} m² ({percent} %)."
            )
        for run in self.runs:
            if best and run.design == best.number and run.miss_percent is not None:
                yield (
                    f"Before its run, the best design was predicted at {number(run.predicted_m2)} "
                    f"m², which is {fixed(run.miss_percent, 1, signed=True)} % from its CFD."
                )

    def verdict(self) -> str:
        if self.best is None:
            return "No design meets the constraints."
        if self.best is self.start:
            return "No design beats the starting one."
        key, name = self.goal.objectives[0].key, trial_name(self.best)
        phrase = figure_of(key).phrase
        found = difference(key, self.start.figures, self.best.figures)
        assert found is not None
        size = figure_of(key).text(abs(found.change))
        if found.percent is not None:
            size = f"{number(abs(found.percent), 2)} %"
        if self.goal.broken(self.start.figures):
            name += " meets the constraints, as the start does not, and"
        doubt = "" if found.significant else ", which is within the method's uncertainty"
        return f"{name} {'cuts' if found.change < 0 else 'raises'} the {phrase} by {size}{doubt}."

    def status(self, trial: Trial) -> str:
        if trial.outcome.error:
            return "failed"
        return "infeasible" if self.goal.broken(trial.figures) else "ok"

    def count_text(self) -> str:
        statuses = Counter(self.status(trial) for trial in self.trials[1:])
        said = f"{statuses.total():,} designs were tried"
        if self.goal.constraints:
            said += f", with {statuses['ok']:,} within the constraints"
            rejected = (trial for trial in self.trials[1:] if self.status(trial) == "infeasible")
            reasons = Counter(str(c) for trial in rejected for c in self.goal.broken(trial.figures))
            if reasons:
                said += f" ({'; '.join(f'{n:,} broke {rule}' for rule, n in reasons.items())})"
        return f"{said}; {statuses['failed']:,} failed." if statuses["failed"] else f"{said}."

    def _costs(self, trial: Trial) -> list[float]:
        return [objective.cost(trial.figures) for objective in self.goal.objectives]

    def _picture(self) -> Chart:
        return trade_off_chart(self.goal, self.trials, self.ranked, self.front)

    def _summary(self) -> Sequence[str]:
        count = self.count_text() + (f" {self.reused:,} were already saved." if self.reused else "")
        lines = self._verdict_lines(count, f"The results are in {self.folder}")
        return [f"{self.plan.name}: {self.verdict()}", *lines]

    def _json(self) -> Mapping[str, Any]:
        designs = self.design_table().records()
        rows = {row["design"]: row for row in designs}
        best = self.best and {**rows[self.best.number], "differences": self._gains(self.best)}
        return {
            "name": self.plan.name,
            "verdict": self.verdict(),
            **super()._json(),
            "method": self.plan.spec.method,
            "folder": self.folder,
            "objectives": [objective.key for objective in self.goal.objectives],
            "constraints": [str(constraint) for constraint in self.goal.constraints],
            "evaluated": len(self.trials) - 1 - self.reused,
            "reused": self.reused,
            "failed": len(self.failed),
            "start": designs[0],
            "best": best,
            "pareto": [trial.number for trial in self.front],
            "sensitivities": self.sensitivity_table().records(),
            "shapes": [{"design": design, "folder": path} for design, path in self.shapes.items()],
            "cfd": runs_table(self.runs).records(),
            "designs": designs,
        }

    def _gains(self, trial: Trial) -> dict[str, Any]:
        found = {
            key: difference(key, self.start.figures, trial.figures) for key in self.headline_keys
        }
        return {key: each.to_dict() for key, each in found.items() if each}

    def _tables(self) -> Sequence[Table]:
        pareto = Table("pareto", "The Pareto front", self._columns(self.front), printed=False)
        tables = [self.design_table(), pareto, self.sensitivity_table()]
        if self.best:
            tables.insert(1, self.ranking_table())
        if self.best and self.best is not self.start:
            pair = {"start": self.start.figures, f"design {self.best.number}": self.best.figures}
            tables.insert(1, side_by_side(pair, self.headline_keys))
        return [*tables, *[runs_table(self.runs)] * bool(self.runs), *super()._tables()]

    def design_table(self) -> Table:
        return Table("designs", "Every design", self._columns(self.trials), printed=False)

    def ranking_table(self) -> Table:
        columns = self._columns(self.unlike(self.ranked, _LISTED))
        shown = ["design", *self.start.values, *(each.key for each in self.goal.objectives)]
        shown += [key for key in columns if key in ("cfd_m2", "confidence")]
        formats: dict[str, Format] = {
            each.key: self._format(each.key) for each in self.goal.objectives
        }
        formats |= {"cfd_m2": number, "confidence": ".2f"}
        return Table("ranking", "The best designs", {key: columns[key] for key in shown}, formats)

    def _format(self, key: str) -> Format:
        """To the places that the band of the best design's gain can bear."""
        figures = self.chosen.figures
        gain, most = difference(key, self.start.figures, figures), decimals_of(figures[key], 4)
        places = min(gain.decimals(most, most) if gain else most, figure_of(key).places)
        return lambda value: fixed(value, places)

    def sensitivity_table(self) -> Table:
        done = [trial for trial in self.trials[1:] if trial.figures]
        values = {key: [trial.values[key] for trial in done] for key in self.start.values}
        rows = [
            {"figure": objective.key, **vars(found)}
            for objective in self.goal.objectives
            for found in sorted(
                sensitivities(values, np.array([t.figures[objective.key] for t in done])),
                key=lambda found: -found.swing,
            )
        ]
        names = ("figure", "key", "swing", "slope", "lowest_at", "r_squared")
        columns = {name: [row[name] for row in rows] for name in names}
        formats: dict[str, Format] = {"swing": partial(number, digits=2), "r_squared": ".2f"}
        formats |= {"slope": formats["swing"], "lowest_at": ".3g"}
        return Table("sensitivities", "Sensitivities", columns, formats, bool(rows))

    def _columns(self, trials: Sequence[Trial]) -> dict[str, list[Any]]:
        """A varied key that is also a figure, as length_m is, has the key's column alone."""
        on_front = {trial.number for trial in self.front}
        columns: dict[str, list[Any]] = {"design": [trial.number for trial in trials]}
        columns |= {key: [trial.values[key] for trial in trials] for key in self.start.values}
        columns["status"] = [self.status(trial) for trial in trials]
        columns["pareto"] = [trial.number in on_front for trial in trials]
        for key in (
            *self.goal.keys,
            *keys_of((t.figures for t in self.trials), self.plan.margin_keys),
        ):
            columns.setdefault(key, [value_of(key, trial.figures) for trial in trials])
        if self.cases:
            columns["estimate_m2"] = [_estimate_m2(trial) for trial in trials]
        if self.plan.spec.cfd_runs:
            columns["cfd_m2"] = [self.cfd_m2.get(trial.number) for trial in trials]
        columns["notes"] = [self._notes(trial) for trial in trials]
        return columns

    def _notes(self, trial: Trial) -> str:
        if trial.outcome.error:
            return " ".join([trial.outcome.error, *map(str, self.own_notices(trial))])
        broken = [f"Breaks {constraint}." for constraint in self.goal.broken(trial.figures)]
        if not is_confident(trial.figures):
            broken.append("Its confidence is low.")
        return " ".join([*broken, *map(str, self.own_notices(trial))])

    def unheard(self, notices: Sequence[Notice], *others: Trial) -> list[Notice]:
        """Those that neither the finalists nor the `others` gave when they were worked out."""
        trials, files = (*self.finalists.values(), *others), self.plan.train.files
        given = [each for trial in trials for each in trial.outcome.notices]
        given += [*self.notices, *self.plan.train.notices]
        heard = {without_folders(each.text, files) for each in given}
        return [each for each in notices if without_folders(each.text, files) not in heard]

    def own_notices(self, trial: Trial) -> list[Notice]:
        """Those that the starting design does not share, and that its CFD has not answered."""
        own = [each for each in trial.outcome.notices if each not in self.start.outcome.notices]
        return [n for n in own if not (trial.number in self.cfd_m2 and n.code == "low-confidence")]


def trial_name(trial: Trial) -> str:
    return f"Design {trial.number}" if trial.number else "Start"


def _estimate_m2(trial: Trial) -> float | None:
    """The drag area before its correction."""
    figures = trial.figures
    return figures["drag_area_m2"] - figures.get("correction_m2", 0.0) if figures else None
