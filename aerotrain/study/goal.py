"""What a study seeks: its objectives, and the constraints that a design must meet."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from aerotrain.criteria.catalogue import (
    FIGURES,
    eu_limits,
    figure_of,
    key_named,
    measured,
    why_missing,
)
from aerotrain.criteria.limits import TOLERANCE, Limit
from aerotrain.criteria.record import Design, Figures
from aerotrain.criteria.shape import DENTS
from aerotrain.drag.uncertainty import LEAST_CONFIDENCE
from aerotrain.errors import InputError, suggest, warn
from aerotrain.formats.schema.section import validate
from aerotrain.formats.schema.study import BoundSection
from aerotrain.geometry.fairness import FAIR_DEG
from aerotrain.study.plan import Plan
from aerotrain.train.drawn_ends import drawn_ends_of

CONSTRAINT = "a constraint"
_LIKE_A_PERCENTAGE = 10


@dataclass(frozen=True)
class Objective:
    key: str
    sign: int  # 1 to minimise and −1 to maximise

    def cost(self, figures: Figures) -> float:
        return self.sign * figures[self.key]


@dataclass(frozen=True)
class Constraint:
    key: str
    sign: int  # 1 for an upper bound and −1 for a lower one
    bound: float
    ratio: float | None = None  # to the start's figure, where the bound was given so
    is_implied: bool = False  # the study file does not name it

    def excess(self, figures: Figures) -> float:
        """How far past the bound a design is, as a share of it. It is negative within it."""
        return self.sign * (figures[self.key] - self.bound) / (abs(self.bound) or 1.0)

    def as_limit(self, figures: Figures, design: str) -> Limit:
        figure = figure_of(self.key)
        name, value = f"The {figure.phrase}", figures[self.key]
        found = Limit(None, name, value, self.bound, figure.unit, CONSTRAINT, sign=self.sign)
        return replace(found, train=design, places=figure.places)

    def __str__(self) -> str:
        return f"{self.key} {'≤' if self.sign > 0 else '≥'} {self.bound:.6g}"


@dataclass(frozen=True)
class Goal:
    """The first objective ranks the designs. All of them make the Pareto front.

    A `cautious` goal prefers any design that the method is confident of to any that it is not.
    """

    objectives: tuple[Objective, ...]
    constraints: tuple[Constraint, ...]
    cautious: bool = False

    @property
    def keys(self) -> tuple[str, ...]:
        named = [o.key for o in self.objectives] + [c.key for c in self.constraints]
        return tuple(dict.fromkeys(named))

    def from_start(self, figures: Figures) -> "Goal":
        """With each ratio taken of these figures."""
        bounds = (
            each if each.ratio is None else replace(each, bound=each.ratio * figures[each.key])
            for each in self.constraints
        )
        return replace(self, constraints=tuple(bounds))

    def as_saved(self, figures: Figures) -> "Goal":
        """Less what is implied on a figure that an earlier release did not find."""
        kept = (each for each in self.constraints if each.key in figures or not each.is_implied)
        return replace(self, constraints=tuple(kept))

    def broken(self, figures: Figures) -> list[Constraint]:
        return [each for each in self.constraints if not each.excess(figures) <= TOLERANCE]


def is_confident(figures: Figures) -> bool:
    return figures.get("confidence", 1.0) >= LEAST_CONFIDENCE


def goal_of(plan: Plan, start: Design) -> tuple[Goal, Design]:
    """The goal, and the starting design, whose figures must hold all that the goal names."""
    spec = plan.spec
    minimised = spec.minimise or (() if spec.maximise else ("drag_area_m2",))
    objectives = {
        _key(name, f"{plan.path}: in {place}", plan.margin_keys): sign
        for place, names, sign in (("minimise", minimised, 1), ("maximise", spec.maximise, -1))
        for name in names
    }
    bounds = list(_bounds(plan, start))
    keys = (*objectives, *(key for key, _ in bounds))
    found = measured(start, plan.criteria(keys))
    for key in keys:
        if key not in found.figures:
            raise InputError(f"{plan.path}: {key} cannot be found. {why_missing(found, key)}")
    constraints = [
        Constraint(key, sign, bound, bound if is_ratio else None)
        for key, given in bounds
        for sign, bound, is_ratio in (
            (-1, given.min, False),
            (-1, given.min_ratio, True),
            (1, given.max, False),
            (1, given.max_ratio, True),
        )
        if bound is not None
    ]
    _warn_of_slips(plan, objectives, dict(bounds))
    if spec.fair and DENTS not in keys and _moves_a_drawn_end(plan):
        most_deg = max(FAIR_DEG, found.figures[DENTS])
        constraints.append(Constraint(DENTS, 1, most_deg, is_implied=True))
    cautious = spec.method == "optimise" and "confidence" not in keys
    aims = tuple(Objective(*pair) for pair in objectives.items())
    return Goal(aims, tuple(constraints), cautious).from_start(found.figures), found


def _moves_a_drawn_end(plan: Plan) -> bool:
    steps = {step for each in plan.variables for step in each.key.split(".")}
    return bool(steps & {"nose", "tail"} and drawn_ends_of(plan.train))


def _warn_of_slips(
    plan: Plan, signs: Mapping[str, int], bounds: Mapping[str, BoundSection]
) -> None:
    for key, sign in signs.items():
        if sign == (figure := figure_of(key)).better:
            more, other = ("More", "maximise") if sign > 0 else ("Less", "minimise")
            said = f"{more} is better for the {figure.phrase}, so this study seeks the worst design"
            warn(f"{plan.path}: {said}. Put {key} under {other}.", "seeks-the-worst")
    for key, bound in bounds.items():
        place, given = f"{plan.path}: in [constraints], {key}", bound.model_dump(exclude_none=True)
        for name in ("min_ratio", "max_ratio"):
            if (ratio := given.get(name, 0)) >= _LIKE_A_PERCENTAGE:
                said = f"has a {name} of {ratio:g} times the start's. For {ratio:g} %"
                warn(f"{place} {said}, write {ratio / 100:g}.", "ratio-in-percent")
        wanted = {-1: "max", 1: "min"}.get(figure_of(key).better)
        if wanted and key not in signs and given.keys().isdisjoint({wanted, f"{wanted}_ratio"}):
            warn(f"{place} shuts out only the better designs. Give a {wanted}.", "seeks-the-worst")


def _bounds(plan: Plan, start: Design) -> Iterator[tuple[str, BoundSection]]:
    """A rule's margin is held at 0 or more, unless [constraints] gives it another least."""
    place, unbounded = f"{plan.path}: in [constraints]", list(plan.margin_keys)
    for name, given in plan.spec.constraints.items():
        if name.strip().lower() == "eu_limits":
            yield from _eu_bounds(given, start, place)
            continue
        key = _key(name, place, plan.margin_keys, "eu_limits")
        if not isinstance(given, dict):
            raise InputError(f"{place}, {key} needs {{ min = ... }} or {{ max = ... }}.")
        bound = validate(BoundSection, given, f"{place}, {key}")
        if key in unbounded and bound.model_fields_set & {"min", "min_ratio"}:
            unbounded.remove(key)
        yield key, bound
    yield from ((key, BoundSection.model_validate({"min": 0})) for key in unbounded)


def _eu_bounds(wanted: Any, start: Design, place: str) -> list[tuple[str, BoundSection]]:
    if not isinstance(wanted, bool):
        raise InputError(f"{place}, eu_limits is {wanted!r:.40}. Write true or false.")
    if wanted and not eu_limits(start):
        warn("eu_limits has no effect: they are for full-size trains faster than 160 km/h.")
    return [(key, BoundSection.model_validate({"max": 100})) for key in eu_limits(start) if wanted]


def _key(name: str, place: str, margins: Sequence[str], *others: str) -> str:
    if (key := name.strip().lower()) in margins:
        return key
    if (known := key_named(name)) is None:
        cure = suggest(name, [*FIGURES, *margins, *others])
        raise InputError(f'{place}, "{name}" is no figure. {cure}')
    return known
