"""The page on a study."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np

from aerotrain.api.compare import side_by_side
from aerotrain.api.result import chart_of, tables_of
from aerotrain.chart import Chart, Pane, Series
from aerotrain.criteria.catalogue import figure_of
from aerotrain.criteria.record import Design
from aerotrain.errors import AerotrainError, InputError, listed
from aerotrain.formats.toml_file import format_toml
from aerotrain.report.page import Block, Chapter, Checks, InputFile, Page, Plots, Points, Remark
from aerotrain.report.pages.common import (
    VIEW_TITLE,
    change_cards,
    difference_blocks,
    headed,
    inputs_section,
    train_listing,
    unsure_table,
    view_blocks,
)
from aerotrain.report.pages.keys import key_label, setting_text
from aerotrain.study.analysis import is_numeric
from aerotrain.study.charts import cfd_chart, points, value_text
from aerotrain.study.goal import CONSTRAINT
from aerotrain.study.journal import Trial
from aerotrain.study.result import StudyResult
from aerotrain.study.runs import runs_table

_METHODS = {"grid": "on a grid", "latin-hypercube": "by a Latin hypercube"}
_MOST_FAILURES = 10
_SAME_SIZE = 0.005  # of the width
_HEADINGS = {"design": "Design", "cfd_m2": "CFD (m²)"}
_CFD_HEADINGS = (
    *("Design", "Round", "Chosen as", "Estimate (m²)", "Predicted (m²)", "± (m²)", "CFD (m²)"),
    *("Swing (m²)", "Miss (%)"),
)


def study_page(study: StudyResult) -> Page:
    plan, best, pair = study.plan, study.chosen, study.finalists
    designs = {
        name: Design(study.train(t.number), plan.conditions, t.figures) for name, t in pair.items()
    }
    figures = {name: trial.figures for name, trial in pair.items()}
    given = plan.spec.model_dump(mode="json", exclude_unset=True, exclude_none=True)
    given |= {key: value for key in ("column", "encoding") if (value := getattr(plan.spec, key))}
    if not isinstance(plan.spec.train, str):
        del given["train"]
    listings = [
        InputFile(f"The study, from {plan.path.name}", format_toml(given)),
        train_listing("The starting train", plan.train),
    ]
    notes = [f"Designs were chosen {_METHODS.get(plan.spec.method, 'by an optimiser')}."]
    notes += study.notes()
    if _tail_follows_nose(study):
        notes.append("The keys of the nose change the tail too, since it has none of its own.")
    return Page(
        kind="Aerodynamic design study",
        title=plan.name,
        verdict=study.verdict(),
        judged=study.judged,
        lead=f"{study.count_text()} {_choice(study)}".strip(),
        cards=change_cards(study.judged, study.start.figures, best.figures, study.headline_keys)
        * bool(best.number),
        sections=[
            Chapter.attempt(VIEW_TITLE, lambda: view_blocks(designs)),
            *([Chapter("Estimate and CFD", _cfd(study))] if study.runs else []),
            Chapter("Trade-offs", _trade_offs(study)),
            Chapter.attempt("The best designs", lambda: _best(study)),
            Chapter.attempt("What matters most", lambda: _sensitivities(study)),
            Chapter(
                "The start and the best", unsure_table(side_by_side(figures, (), plan.margin_keys))
            ),
            Chapter.attempt("Drag by part", lambda: difference_blocks(designs)),
            *_failures(study.failed),
            inputs_section(notes, listings),
        ],
        tables={t.name: t for t in tables_of(study) if t.name not in ("side_by_side", "ranking")},
    )


def _tail_follows_nose(study: StudyResult) -> bool:
    """Whether the chosen design's keys of the nose alone change the tail's shape."""
    start, values = study.plan.train, study.chosen.values
    own = {key: value for key, value in values.items() if "nose" in key.split(".")}
    if not (own and study.chosen.number and start.has_shape):
        return False
    with suppress(AerotrainError):
        bodies = start.body, start.changed(own).body
        depths_m = np.linspace(0, max(body.length_m - body.tail_start_m for body in bodies), 9)
        before_m, after_m = (
            np.array([(*ring[:, 1:].max(axis=0), ring[:, 2].min()) for ring in rings])
            for rings in ([b.hull.ring_at_m(b.length_m - d) for d in depths_m[1:]] for b in bodies)
        )
        return not np.allclose(before_m, after_m, atol=_SAME_SIZE * start.body.hull.width_m)
    return False


def _choice(study: StudyResult) -> str:
    said = listed([setting_text(*item) for item in study.chosen.values.items()])
    return f"The {'best' if study.best else 'nearest'} has {said}." * bool(study.chosen.number)


def _cfd(study: StudyResult) -> list[Block]:
    said = (
        "Each prediction is the estimate as corrected by the earlier rounds, and was recorded "
        "before its run. The best design is the best of those that were run."
    )
    return [
        " ".join(study.cfd_notes()),
        Plots("cfd", cfd_chart(study.runs), 1, 300),
        headed(runs_table(study.runs), "", _CFD_HEADINGS),
        Remark(said),
    ]


def _trade_offs(study: StudyResult) -> list[Block]:
    said = "No design beats one on the Pareto front in one objective without losing in another."
    return [
        Plots("trade-offs", chart_of(study), 2, 380),
        *[Remark(said)] * (len(study.goal.objectives) > 1),
    ]


def _best(study: StudyResult) -> list[Block]:
    checks = Checks([limit for limit in study.limits if limit.source == CONSTRAINT])
    if study.best is None:
        return [f"None meets the constraints. Design {study.chosen.number} comes nearest:", checks]
    ranking = study.ranking_table()
    headings = [
        key_label(key) if key in study.start.values else _HEADINGS.get(key, figure_of(key).label)
        for key in ranking.columns
    ]
    blocks: list[Block] = [headed(ranking, "", headings)]
    if study.goal.constraints:
        blocks += [f"Design {study.best.number} against the constraints:", checks]
    if study.shapes:
        folders = ", ".join(f"{path.parent.name}/{path.name}" for path in study.shapes.values())
        blocks.append(Remark(f"Train files and shapes are in {folders}. Design 0 is the start."))
    return blocks


def _sensitivities(study: StudyResult) -> list[Block]:
    rows = study.sensitivity_table().records()
    if not rows:
        raise InputError("There are too few designs to tell the keys apart.")
    panes, fits = [], []
    for key in dict.fromkeys(row["figure"] for row in rows):
        own, figure = [row for row in rows if row["figure"] == key], figure_of(key)
        bars = Series(
            "swing", [key_label(row["key"]) for row in own], [row["swing"] for row in own], "bars"
        )
        panes.append(Pane("", f"Swing ({figure.unit})", [bars], figure.name))
        fits.append(
            f"{own[0]['r_squared']:.0%} of the spread in {figure.phrase}".replace("%", " %")
        )
    note = (
        "A swing is how far one key moves the figure over the values tried, in a fit that adds up "
        f"the keys' effects. That fit explains {' and '.join(fits)}; the rest is their interplay."
    )
    blocks: list[Block] = [Plots("sensitivities", Chart("Sensitivities", panes), 2), Remark(note)]
    if trends := list(_trends(study)):
        blocks.append(Plots("trends", Chart("Trends", trends), 2, 260))
    return blocks


def _trends(study: StudyResult) -> Iterator[Pane]:
    """Each objective against the numeric key that moves the first one most, split by a word."""
    done = [trial for trial in study.trials[1:] if trial.figures]
    keys = dict.fromkeys(study.sensitivity_table().columns["key"])
    numeric = [key for key in keys if is_numeric([trial.values[key] for trial in done])]
    split = next((key for key in keys if key not in numeric), None)
    groups: dict[str, list[Trial]] = {}
    for trial in done:
        groups.setdefault(value_text(trial.values[split]) if split else "designs", []).append(trial)
    for objective in study.goal.objectives[:2] if numeric else ():
        series = [
            points(name, trials, [trial.values[numeric[0]] for trial in trials], objective.key)
            for name, trials in groups.items()
        ]
        yield Pane(key_label(numeric[0]), figure_of(objective.key).label, series)


def _failures(failed: Sequence[Trial]) -> list[Chapter]:
    said = [f"Design {trial.number}: {trial.outcome.error}" for trial in failed[:_MOST_FAILURES]]
    if len(failed) > _MOST_FAILURES:
        said.append(f"{len(failed) - _MOST_FAILURES:,} more are in designs.csv.")
    return [Chapter("Designs that failed", [Points(said)])] if failed else []
