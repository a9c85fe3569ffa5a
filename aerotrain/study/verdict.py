"""The verdict: each criterion against the baseline, and every limit.

The text, the JSON and the pages of comparisons, studies and reports all take it from here.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from aerotrain.api.limits import Limit, labelled, limit_lines
from aerotrain.api.result import Table
from aerotrain.digits import number, percent, with_band
from aerotrain.errors import for_caller, listed
from aerotrain.study.assess import Assessment, Design
from aerotrain.study.difference import Difference, difference, own_band
from aerotrain.study.figures import Figures, Topic
from aerotrain.study.limits import limits_of

BETTER, WORSE, TOO_CLOSE, NOT_ASSESSED = "better", "worse", "too close to call", "not assessed"
LIMIT_BROKEN, LIMIT_MET, NO_LIMIT = "limit broken", "limit met", "no limit"
_LIKE_TIME = 0.01
LABEL_WIDTH = 11


@dataclass(frozen=True)
class Yardstick:
    """A criterion is judged by the first of its `figures` that both trains have.

    Each figure has the words that follow its number.
    """

    name: str
    topic: Topic
    figures: Mapping[str, str]


YARDSTICKS = (
    Yardstick("drag", "drag", {"drag_area_m2": "m²"}),
    Yardstick("energy", "trip", {"fuel_kg": "kg of fuel a trip", "net_energy_kWh": "kWh a trip"}),
    Yardstick("pulse", "pulse", {"pulse_Pa": "Pa"}),
    Yardstick("signature", "signature", {"signature_limit_percent": "% of its limit"}),
    Yardstick("comfort", "comfort", {"change_4s_Pa": "Pa in 4 s"}),
    Yardstick("boom", "boom", {"boom_Pa": "Pa"}),
    Yardstick(
        "side wind", "wind", {"side_wind_mps": "m/s withstood", "lee_moment_m3": "m³ of moment"}
    ),
)
_MORE_IS_BETTER = ("side_wind_mps",)


@dataclass(frozen=True)
class Entrant:
    """A train under its name in the verdict."""

    name: str
    design: Design
    found: Assessment

    @property
    def figures(self) -> Figures:
        return self.found.figures


@dataclass(frozen=True)
class Judgement:
    """One criterion of one train. `band` is its own; the difference has another.

    `note` says why it was not assessed, or what else to bear in mind. With no baseline, `limit` is
    the one that it comes nearest to, or passes furthest.
    """

    train: str
    criterion: str
    outcome: str
    note: str = ""
    key: str | None = None
    words: str = ""
    value: float | None = None
    band: float | None = None
    baseline_value: float | None = None
    difference: Difference | None = None
    limit: Limit | None = None

    @property
    def figure_text(self) -> str:
        if self.value is None:
            return ""
        if self.baseline_value is None or self.difference is None:
            if self.key == "side_wind_mps":  # whose band has only a safe side
                safe_mps = self.value - (self.band or 0.0)
                return f"{self.value:.0f} {self.words}, or {safe_mps:.0f} on the safe side"
            return f"{with_band(self.value, self.band)} {self.words}"
        return f"{self.difference.span(self.baseline_value)} {self.words}"

    @property
    def change_text(self) -> str:
        """As a share of the baseline's or of the limit, which reads alike for every criterion."""
        if self.limit and self.limit.share and self.limit.unit != "%":
            return f"{percent(100 * self.limit.share)} of its limit"
        found, before = self.difference, self.baseline_value
        if found is None or not found.change:
            return "no change" * bool(found)
        if found.percent is None or not before:
            return found.amount()
        if not found.band:
            return percent(found.percent, signed=True)
        return f"{with_band(found.percent, 100 * found.band / abs(before), signed=True)} %"

    def to_dict(self) -> dict[str, Any]:
        found = self.difference
        return {
            **{key: getattr(self, key) for key in ("train", "criterion", "outcome")},
            "figure": self.key,
            **{key: getattr(self, key) for key in ("value", "band", "baseline_value")},
            "change": found and found.change,
            "change_percent": found and found.percent,
            "change_band": found and found.band,
            "band_source": found and found.band_source,
            "note": self.note or None,
        }


@dataclass(frozen=True)
class Ruling:
    """Each train's judgements, by its name. With no `baseline`, they are against its limits."""

    baseline: str | None
    judgements: Mapping[str, Sequence[Judgement]]
    limits: Sequence[Limit]

    def sentence(self, train: str) -> str:
        said = []
        for outcome in (BETTER, WORSE, TOO_CLOSE):
            if names := [j.criterion for j in self.judgements[train] if j.outcome == outcome]:
                said.append(f"{outcome} in {listed(names)}")
        return f"{train} against {self.baseline}: {'; '.join(said)}."

    def band_notes(self) -> list[str]:
        """Where the differences' bands come from."""
        criteria: dict[str, dict[str, None]] = {}
        for each in self._all():
            if each.difference:
                criteria.setdefault(each.difference.band_source, {})[each.criterion] = None
        return [f"{listed([*names]).capitalize()}: {source}." for source, names in criteria.items()]

    def notes(self) -> list[str]:
        """The judgements' notes, each once, with the trains that it is about unless it is all."""
        trains = defaultdict(list)
        for each in (each for each in self._all() if each.note):
            trains[each.criterion.capitalize(), each.note].append(each.train)
        return [
            f"{criterion}{f', for {listed(names)}' * (len(names) < len(self.judgements))}: {note}"
            for (criterion, note), names in trains.items()
        ]

    def lines(self) -> list[str]:
        """For a terminal."""
        rows = {
            train: [(j.outcome, j.figure_text, j.change_text) for j in own]
            for train, own in self.judgements.items()
        }
        cells = [row for own in rows.values() for row in own]
        outcomes, figures = (max(len(row[place]) for row in cells) + 2 for place in (0, 1))
        lines = []
        for train, own in self.judgements.items():
            lines += [self.sentence(train)] if self.baseline else []
            for each, (outcome, figure, change) in zip(own, rows[train], strict=True):
                said = [f"{figure:<{figures}}{change}"] * bool(figure) + [each.note] * bool(
                    each.note
                )
                said = [f"{'' if n else outcome:<{outcomes}}{text}" for n, text in enumerate(said)]
                lines += labelled(each.criterion.capitalize(), said, LABEL_WIDTH)
            lines += [""] * (len(rows) > 1)
        lines += labelled("Limits", limit_lines(self.limits), LABEL_WIDTH)
        lines += labelled("Bands", self.band_notes(), LABEL_WIDTH)
        return [line.rstrip() for line in lines]

    def to_dict(self) -> dict[str, Any]:
        criteria = [each.to_dict() for each in self._all()]
        return {"baseline": self.baseline, "criteria": criteria, "limits": self.limits}

    def tables(self) -> list[Table]:
        found = {
            "criteria": [each.to_dict() for each in self._all()],
            "limits": [each.to_dict() for each in self.limits],
        }
        return [
            Table(name, name.capitalize(), {k: [r[k] for r in own] for k in own[0]}, printed=False)
            for name, own in found.items()
            if own
        ]

    def _all(self) -> Iterator[Judgement]:
        return (each for own in self.judgements.values() for each in own)


def ruling_on(entrants: Sequence[Entrant], more_limits: Sequence[Limit] = ()) -> Ruling:
    """Each is set against the first. One alone is set against its limits."""
    first, *others = entrants
    if not others:
        limits = limits_of(first.design, first.figures)
        own = [_alone(yardstick, first, limits) for yardstick in YARDSTICKS]
        return Ruling(None, {first.name: own}, [*more_limits, *limits])
    return Ruling(
        first.name,
        {each.name: [_against(y, first, each) for y in YARDSTICKS] for each in others},
        [
            *more_limits,
            *(
                replace(limit, train=each.name)
                for each in (*others, first)
                for limit in limits_of(each.design, each.figures)
            ),
        ],
    )


def _alone(yardstick: Yardstick, entrant: Entrant, limits: Sequence[Limit]) -> Judgement:
    found = _measured(yardstick, entrant, [entrant])
    own = [each for each in limits if each.criterion == yardstick.name]
    if found.key is None or not own:
        return found
    limit = max(own, key=lambda each: each.share or 0.0)
    note = _assumption(yardstick, entrant)
    if not math.isclose(limit.value, entrant.figures[found.key], rel_tol=0.005):
        note = f"{limit.name} is {limit.value_text}. {note}".rstrip()
    found = replace(found, limit=limit, note=note)
    if not all(each.met for each in own):
        return replace(found, outcome=LIMIT_BROKEN)
    return replace(found, outcome=TOO_CLOSE if any(each.close for each in own) else LIMIT_MET)


def _against(yardstick: Yardstick, first: Entrant, other: Entrant) -> Judgement:
    found = _measured(yardstick, other, [first, other])
    if found.key is None:
        return found
    if yardstick.topic == "trip" and _is_blind_to_shape(first, other):
        why = "Both state one Davis C, so it does not follow their shapes. Use [reference] instead."
        return Judgement(other.name, yardstick.name, NOT_ASSESSED, why)
    change = difference(found.key, first.figures, other.figures)
    assert change is not None
    is_better = (change.change > 0) == (found.key in _MORE_IS_BETTER)
    return replace(
        found,
        outcome=(BETTER if is_better else WORSE) if change.significant else TOO_CLOSE,
        note=_caveat(yardstick, first, other),
        baseline_value=first.figures[found.key],
        difference=change,
    )


def _is_blind_to_shape(first: Entrant, other: Entrant) -> bool:
    """Whether two shapes of unlike drag are run as one and the same train."""
    one, two = (each.design.train.spec for each in (first, other))
    is_stated = one.davis is not None and one.davis.C_Ns2_per_m2 is not None
    is_same = (one.davis, one.drive, one.total("mass_t")) == (
        two.davis,
        two.drive,
        two.total("mass_t"),
    )
    return is_stated and is_same and first.figures["drag_area_m2"] != other.figures["drag_area_m2"]


def _measured(yardstick: Yardstick, entrant: Entrant, among: Sequence[Entrant]) -> Judgement:
    """The entrant's own figure, if all those that it is `among` have one."""
    for key, words in yardstick.figures.items():
        if all(key in each.figures for each in among):
            value, band = entrant.figures[key], own_band(key, entrant.figures)
            return Judgement(entrant.name, yardstick.name, NO_LIMIT, "", key, words, value, band)
    reasons = {
        each.name: for_caller(each.found.missing.get(yardstick.topic, "It was not worked out."))
        for each in among
        if each.figures.keys().isdisjoint(yardstick.figures)
    }
    is_shared = len(reasons) == len(among) and len(set(reasons.values())) == 1
    said = dict.fromkeys(why if is_shared else f"{name}: {why}" for name, why in reasons.items())
    return Judgement(entrant.name, yardstick.name, NOT_ASSESSED, " ".join(said))


def _caveat(yardstick: Yardstick, first: Entrant, other: Entrant) -> str:
    """What makes the two figures less alike than they look."""
    if yardstick.topic == "trip":
        before_s, after_s = first.figures["time_s"], other.figures["time_s"]
        if abs(after_s - before_s) > _LIKE_TIME * before_s:
            way = "longer" if after_s > before_s else "less"
            said = f"Its trip takes {number(abs(after_s - before_s), 2)} s {way}."
            return f"{said} For one timetable, give {for_caller('--time-s')}."
    if yardstick.topic == "wind" and not all("side_wind_mps" in e.figures for e in (first, other)):
        return "Judged by the lee-rail moment. For the wind, give each train its mass_t."
    if yardstick.topic == "signature" and first.design.eu_case != other.design.eu_case:
        return "Their top speeds put them in different reference cases."
    return _assumption(yardstick, other)


def _assumption(yardstick: Yardstick, entrant: Entrant) -> str:
    is_unsealed = yardstick.topic == "comfort" and not entrant.design.conditions.passage.sealing_s
    return "The cars are taken as unsealed." * is_unsealed
