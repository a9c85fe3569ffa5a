"""The verdict: each criterion against the baseline, and every limit that applies.

The text, the JSON and the pages of assessments, comparisons and studies all take it from here.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from aerotrain.criteria.catalogue import CRITERIA, FIGURES
from aerotrain.criteria.difference import Difference, difference, own_band
from aerotrain.criteria.limits import Limit, labelled, limit_lines, unchecked_lines
from aerotrain.criteria.record import Criterion, Design, Figure, blind_to
from aerotrain.criteria.unlike import unlike_surfaces
from aerotrain.digits import percent, with_band
from aerotrain.errors import for_caller, listed
from aerotrain.formats.schema.equipment import EquipmentSection

BETTER, WORSE, TOO_CLOSE, NOT_ASSESSED = "better", "worse", "too close to call", "not assessed"
LIMIT_BROKEN, LIMIT_MET = "limit broken", "limit met"
NOT_CHECKED, NO_LIMIT = "not checked", "no limit"
LABEL_WIDTH = 11
_NOT_MEASURED = "It was not worked out."
_UNMOVED_PERCENT = 0.1

_blind_to_equipment = blind_to(*EquipmentSection.model_fields)


@dataclass(frozen=True)
class Rating:
    """One criterion of one train. `band` is its own; the difference has another.

    `note` says why it was not assessed, or what else to bear in mind. With no baseline, the figure
    is that of the `limit` which it comes nearest to, or passes furthest.
    """

    train: str
    criterion: str
    outcome: str
    note: str = ""
    figure: Figure | None = None
    value: float | None = None
    band: float | None = None
    baseline_value: float | None = None
    difference: Difference | None = None
    limit: Limit | None = None
    where: str = ""  # the speed or the tunnel, if the conditions leave that open

    @property
    def figure_text(self) -> str:
        if self.figure is None or self.value is None:
            return ""
        if self.baseline_value is None or self.difference is None:
            return f"{with_band(self.value, self.band)} {self.figure.words}"
        return f"{self.difference.span(self.baseline_value)} {self.figure.words}"

    @property
    def change_text(self) -> str:
        """As a share of the baseline's or of the limit, which reads alike for every criterion."""
        found, before, where = self.difference, self.baseline_value, self.where
        if self.limit and self.limit.share and self.limit.unit != "%":
            said = f"{percent(100 * self.limit.share)} of its limit"
        elif found is None or not found.change:
            said = "no change" if found else ""
        elif found.percent is None or not before:
            said = found.amount()
        elif not found.band:
            said = percent(found.percent, signed=True)
        else:
            said = f"{with_band(found.percent, 100 * found.band / abs(before), signed=True)} %"
        return ", ".join(filter(None, (said, where)))

    def to_dict(self) -> dict[str, Any]:
        found = self.difference
        return {
            **{key: getattr(self, key) for key in ("train", "criterion", "outcome")},
            "figure": self.figure and self.figure.key,
            **{key: getattr(self, key) for key in ("value", "band", "baseline_value")},
            "change": found and found.change,
            "change_percent": found and found.percent,
            "change_band": found and found.band,
            "band_source": found and found.band_source,
            "where": self.where or None,
            "note": self.note or None,
        }


@dataclass(frozen=True)
class Verdict:
    """With no `baseline`, the ratings are against the limits. `unlike` says, by a train's name,
    what sets it apart from the baseline more than its shape may."""

    baseline: str | None
    ratings: Sequence[Rating]
    limits: Sequence[Limit]
    not_checked: Sequence[Limit]
    unlike: Mapping[str, str]

    @property
    def by_train(self) -> dict[str, list[Rating]]:
        found = defaultdict(list)
        for each in self.ratings:
            found[each.train].append(each)
        return dict(found)

    def sentence(self, train: str) -> str:
        said, own = [], self.by_train.get(train, [])
        for outcome in (BETTER, WORSE, TOO_CLOSE):
            if names := [each.criterion for each in own if each.outcome == outcome]:
                said.append(f"{outcome} in {listed(names)}")
        against = f"{train} against {self.baseline}: {'; '.join(said) or NOT_ASSESSED}."
        return f"{self.unlike[train]} {against}".lstrip()

    def limit_lines(self) -> list[str]:
        return limit_lines([*self.limits, *self.not_checked]) or ["none applies"]

    def unchecked_lines(self) -> list[str]:
        return unchecked_lines(self.not_checked, len(self.unlike) + 1)

    def band_notes(self) -> list[str]:
        """Where the differences' bands come from."""
        criteria: dict[str, dict[str, None]] = {}
        for each in self.ratings:
            if each.difference:
                criteria.setdefault(each.difference.band_source, {})[each.criterion] = None
        return [f"{listed([*names]).capitalize()}: {source}." for source, names in criteria.items()]

    def notes(self) -> list[str]:
        """The ratings' notes, each once, with the trains that it is about unless it is all."""
        trains = defaultdict(list)
        for each in (each for each in self.ratings if each.note):
            trains[each.criterion.capitalize(), each.note].append(each.train)
        return [
            f"{name}{f', for {listed(names)}' if len(names) < len(self.by_train) else ''}: {note}"
            for (name, note), names in trains.items()
        ]

    def lines(self) -> list[str]:
        """For a terminal."""
        outcomes = max((len(each.outcome) + 2 for each in self.ratings), default=0)
        figures = max((len(each.figure_text) + 2 for each in self.ratings), default=0)
        lines = []
        for train, own in self.by_train.items():
            lines += [self.sentence(train)] if self.baseline else []
            for each in own:
                row = f"{each.figure_text:<{figures}}{each.change_text}".rstrip()
                said = labelled(each.outcome, [*filter(None, (row, each.note))], outcomes, "")
                lines += labelled(each.criterion.capitalize(), said, LABEL_WIDTH)
            lines += [""] if len(self.by_train) > 1 else []
        lines += labelled("Limits", [*self.limit_lines(), *self.unchecked_lines()], LABEL_WIDTH)
        return lines + labelled("Bands", self.band_notes(), LABEL_WIDTH)

    def rows(self) -> dict[str, list[dict[str, Any]]]:
        return {
            "criteria": [each.to_dict() for each in self.ratings],
            "limits": [each.to_dict() for each in self.limits],
            "not_checked": [each.to_dict() for each in self.not_checked],
        }

    def to_dict(self) -> dict[str, Any]:
        all_met = all(limit.met for limit in self.limits) and not self.not_checked
        unlike = [said for said in self.unlike.values() if said]
        return {"baseline": self.baseline, **self.rows(), "all_met": all_met, "unlike": unlike}


def verdict_on(designs: Mapping[str, Design], more_limits: Sequence[Limit] = ()) -> Verdict:
    """Each measured design is set against the first. One alone is set against its limits."""
    first, *others = designs
    only = designs[first].conditions.only
    judged = [c for c in CRITERIA.values() if c.judged_by and c.name in (only or CRITERIA)]
    limits = [
        replace(limit, train=name if others else None)
        for name in (*others, first)
        for limit in _limits(designs[name])
    ]
    if others:
        pairs = {name: {first: designs[first], name: designs[name]} for name in others}
        ratings = [_against(c, pair) for pair in pairs.values() for c in judged]
        unlike = {name: unlike_surfaces(pair) for name, pair in pairs.items()}
    else:
        ratings, unlike = [_alone(criterion, designs, limits) for criterion in judged], {}
    checked = [*more_limits, *(limit for limit in limits if limit.is_checked)]
    rest = [limit for limit in limits if not limit.is_checked]
    return Verdict(first if others else None, ratings, checked, rest, unlike)


def _limits(design: Design) -> Iterator[Limit]:
    """One that was not checked has its reason."""
    for name, criterion in CRITERIA.items():
        why = design.missing.get(name, _NOT_MEASURED)
        if name not in (design.conditions.only or CRITERIA):
            why = "It is left out by --only."
        for limit in criterion.limits(design):
            reason = "" if limit.is_checked else for_caller(limit.reason or why)
            yield replace(limit, reason=reason)


def _alone(criterion: Criterion, designs: Mapping[str, Design], limits: Iterable[Limit]) -> Rating:
    found, own = _rated(criterion, designs), [e for e in limits if e.criterion == criterion.name]
    if found.figure is None or not own:
        return found
    if not (checked := [each for each in own if each.is_checked]):
        return replace(found, outcome=NOT_CHECKED)
    limit, outcome = max(checked, key=lambda each: each.excess), LIMIT_MET
    if not limit.met:
        outcome = LIMIT_BROKEN
    elif any(each.key and not each.is_checked for each in own):
        outcome = NOT_CHECKED
    elif any(each.close for each in checked):
        outcome = TOO_CLOSE
    found = replace(found, figure=FIGURES.get(limit.key, found.figure), where=limit.where)
    return replace(found, outcome=outcome, limit=limit, value=limit.value, band=limit.band)


def _against(criterion: Criterion, pair: Mapping[str, Design]) -> Rating:
    found, (before, after) = _rated(criterion, pair), pair.values()
    if (figure := found.figure) is None:
        return found
    change = difference(figure.key, before.figures, after.figures)
    assert change is not None
    unseen = criterion.cannot_see(before, after)
    if not change.change:
        unseen = unseen or _blind_to_equipment(before, after)
    if unseen and (not change.band or abs(change.percent or 0.0) < _UNMOVED_PERCENT):
        return Rating(found.train, criterion.name, NOT_ASSESSED, unseen)
    outcome = BETTER if change.change * figure.better > 0 else WORSE
    return replace(
        found,
        outcome=outcome if change.significant else TOO_CLOSE,
        note=f"{found.note} {unseen}".strip(),
        baseline_value=before.figures[figure.key],
        difference=change,
    )


def _rated(criterion: Criterion, designs: Mapping[str, Design]) -> Rating:
    """The last design's own figure, if they all have one."""
    *_, (train, own) = designs.items()
    for figure in criterion.judged_by:
        if all(figure.key in each.figures for each in designs.values()):
            note = for_caller(criterion.note([*designs.values()]))
            value, band = own.figures[figure.key], own_band(figure.key, own.figures)
            return Rating(train, criterion.name, NO_LIMIT, note, figure, value, band)
    reasons = {
        name: for_caller(each.missing.get(criterion.name, _NOT_MEASURED))
        for name, each in designs.items()
        if not any(figure.key in each.figures for figure in criterion.judged_by)
    }
    is_shared = len(reasons) == len(designs) and len(set(reasons.values())) == 1
    said = dict.fromkeys(why if is_shared else f"{name}: {why}" for name, why in reasons.items())
    return Rating(train, criterion.name, NOT_ASSESSED, " ".join(said))
