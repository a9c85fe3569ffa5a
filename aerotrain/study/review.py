"""Say what a study's table alone would leave unnoticed."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from aerotrain.criteria.catalogue import eu_limits, figure_of, measured
from aerotrain.criteria.record import Design
from aerotrain.drag.uncertainty import LEAST_CONFIDENCE
from aerotrain.errors import ImpossibleError, Notice, hold_notices, listed, notify, warn
from aerotrain.study.goal import is_confident
from aerotrain.study.journal import Trial
from aerotrain.study.result import StudyResult, trial_name
from aerotrain.study.variables import Range
from aerotrain.train.library import warn_of_drafts

_MOST_DESIGN_WARNINGS = 3  # besides those of the chosen design
_ON_BOUND = 0.01  # of a key's range


def review(result: StudyResult, *, as_saved: bool) -> StudyResult:
    """The result with its finalists reviewed, unless it is shown `as_saved` by another release."""
    tried, table = result.trials[1:], result.folder / "designs.csv"
    if failed := result.failed:
        first = f"Design {failed[0].number}: {failed[0].outcome.error}"
        if len(failed) == len(tried):
            raise ImpossibleError(f"Every design failed, as {table} shows. {first}")
        warn(f"{len(failed)} of {len(tried)} designs failed, as {table} shows. {first}")
    finalists = () if as_saved else result.finalists.values()
    result = replace(result, reviewed={t.number: _completed(result, t) for t in finalists})
    if result.best is None:
        warn(f"No design meets the constraints. The notes in {table} say which each one breaks.")
    elif not as_saved:
        for doubt in _doubts(result, result.best):
            warn(f"The best design, {result.best.number}, {doubt}")
    for doubt in _cfd_doubts(result):
        warn(doubt)
    done = [trial.figures for trial in tried if trial.figures]
    for objective in result.goal.objectives:
        if len(done) > 1 and len({figures[objective.key] for figures in done}) == 1:
            warn(f"{objective.key} is the same for every design. Check the keys under [vary].")
    _repeat_designs_warnings(result)
    return result


def _completed(result: StudyResult, trial: Trial) -> Design:
    """The verdict needs every criterion, and some cost too much to find for every design."""
    with hold_notices() as found:
        assessed = measured(result.designs[trial_name(trial)])
    notify(result.unheard(found), trial_name(trial))
    return assessed


def _repeat_designs_warnings(result: StudyResult) -> None:
    """Those that the start does not share: all of the chosen design's, and the first few more."""
    designs: dict[Notice, dict[int, None]] = defaultdict(dict)
    for trial in (result.chosen, *result.trials[1:]):
        for notice in result.own_notices(trial):
            designs[notice][trial.number] = None
    shown = len(result.own_notices(result.chosen)) + _MOST_DESIGN_WARNINGS
    for notice, numbers in list(designs.items())[:shown]:
        notify(replace(notice, train=f"Design {number}") for number in numbers)
    if rest := list(designs.values())[shown:]:
        count = len({number for numbers in rest for number in numbers})
        warn(
            f"There {'are' if len(rest) > 1 else 'is'} {len(rest):,} more such "
            f"warning{'s' * (len(rest) > 1)}, about {count:,} of the designs. Each stands beside "
            f"its design, under notes in {result.folder / 'designs.csv'}."
        )


def _cfd_doubts(result: StudyResult) -> Iterator[str]:
    warn_of_drafts(result.cases, result.plan.path)
    for run in result.runs:
        if run.error:
            yield f"The CFD of design {run.design} failed, and its run is spent. {run.error}"
    designs = defaultdict(list)
    for run in (run for run in result.runs if run.warnings and not run.error):
        designs[" ".join(run.warnings)].append(str(run.design))
    for message, numbers in designs.items():
        yield f"In the CFD of design{'s' * (len(numbers) > 1)} {listed(numbers)}: {message}"
    if len(result.runs) < (wanted := result.plan.spec.cfd_runs):
        yield (
            f"Only {len(result.runs)} of the {wanted} CFD runs were spent, since no other shape "
            "meets the constraints. Try more designs, or wider ranges."
        )


def _doubts(result: StudyResult, best: Trial) -> Iterator[str]:
    if result.plan.spec.cfd_runs and best.number not in result.cfd_m2:
        yield "was not run, since no design that was run meets the constraints. Raise cfd_runs."
    elif not (is_confident(best.figures) or best.number in result.cfd_m2):
        yield (
            f"has a confidence of {best.figures['confidence']:.2f}, under {LEAST_CONFIDENCE:g}: "
            "its shape is unlike those that the method was checked on. Check it with CFD."
        )
    if result.plan.spec.method == "optimise" and (keys := list(_on_bounds(result, best))):
        yield f"lies on the bounds of {', '.join(keys)}. A wider range may hold a better one."
    figures = result.reviewed[best.number].figures
    for key in eu_limits(result.reviewed[best.number]):
        if figures.get(key, 0.0) > 100 * (1 + 1e-6):
            yield (
                f"is over an EU limit: {figure_of(key).phrase}, {figures[key]:.0f} %. "
                "Add eu_limits = true under [constraints]."
            )


def _on_bounds(result: StudyResult, best: Trial) -> Iterator[str]:
    for variable in result.plan.variables:
        if isinstance(variable, Range) and not variable.whole:
            share = variable.share_of(best.values[variable.key])
            if share is not None and not _ON_BOUND < share < 1 - _ON_BOUND:
                yield f"{variable.key} ({best.values[variable.key]:g})"
