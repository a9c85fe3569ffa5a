"""The charts of a study."""

from collections.abc import Sequence
from typing import Any

from aerotrain.chart import PALE, Chart, Pane, Series
from aerotrain.criteria.catalogue import figure_of
from aerotrain.study.goal import Goal
from aerotrain.study.journal import Trial
from aerotrain.study.runs import CfdRun

_BLUE, _RED, _GREEN, _LIGHT = 0, 1, 2, 5


def trade_off_chart(
    goal: Goal, trials: Sequence[Trial], ranked: Sequence[Trial], front: Sequence[Trial]
) -> Chart:
    """The first objective against the others, or else against the order of the designs."""
    first, *others = (objective.key for objective in goal.objectives)
    within, done = {trial.number for trial in ranked}, [t for t in trials if t.figures]
    groups = [
        ("infeasible", [trial for trial in done if trial.number not in within], PALE),
        ("feasible", ranked, _LIGHT),
        ("Pareto front", front if others else [], _BLUE),
        ("start", trials[:1], _RED),
        ("best", ranked[:1], _GREEN),
    ]
    bounded = [key for key in goal.keys if key != first and len({t.figures[key] for t in done}) > 1]
    panes = [_scatter(groups, key, first) for key in [*dict.fromkeys([*others, *bounded])][:2]]
    if not others:
        panes.insert(0, _scatter(groups, None, first))
    return Chart("Trade-offs", panes[:2])


def cfd_chart(runs: Sequence[CfdRun]) -> Chart:
    """The runs in their order."""
    done = {place: run for place, run in enumerate(runs, start=1) if run.case}
    labels = [f"Design {run.design}, {run.reason}" for run in done.values()]
    areas_m2 = {
        ("estimate", PALE): [run.estimate_m2 for run in done.values()],
        ("predicted before the run", _BLUE): [run.predicted_m2 for run in done.values()],
        ("CFD", _RED): [run.cfd_m2 for run in done.values()],
    }
    series = [
        Series(name, list(done), values, "points", colour=colour, labels=labels)
        for (name, colour), values in areas_m2.items()
    ]
    return Chart("Estimate and CFD", [Pane("CFD run", "Drag area (m²)", series)])


def value_text(value: object, digits: int = 4) -> str:
    if isinstance(value, float):
        return f"{float(f'{value:.{digits}g}'):g}"
    return "default" if value is None else str(value)


def points(
    name: str, trials: Sequence[Trial], x: Sequence[Any], key: str, colour: int | None = None
) -> Series:
    """A figure of each design, which a page names under the pointer."""
    labels = [f"Design {t.number}: {', '.join(map(value_text, t.values.values()))}" for t in trials]
    return Series(name, x, [t.figures[key] for t in trials], "points", colour=colour, labels=labels)


def _scatter(
    groups: Sequence[tuple[str, Sequence[Trial], int]], x_key: str | None, y_key: str
) -> Pane:
    series = [
        points(name, trials, [t.figures[x_key] if x_key else t.number for t in trials], y_key, hue)
        for name, trials, hue in groups
        if trials
    ]
    return Pane(figure_of(x_key).label if x_key else "Design", figure_of(y_key).label, series)
