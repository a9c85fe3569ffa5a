"""A figure against its limit. Every command, page and JSON object takes its limits from here."""

import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

from aerotrain.digits import decimals_of, fixed, number
from aerotrain.errors import listed

BROKEN = "LIMIT BROKEN"
TOLERANCE = 1e-7  # of a limit, so that a design which an optimiser leaves on it meets it
_MOST_DIGITS = 8


@dataclass(frozen=True)
class Limit:
    """`band` is the half-width of the value's error. `sign` is −1 for a least value.

    One that applies and was not checked has NaN for its value, and a `reason`.
    """

    criterion: str | None
    name: str
    value: float = math.nan
    limit: float = math.nan
    unit: str = ""
    source: str = ""
    band: float = 0.0
    train: str | None = None  # where a result holds several
    sign: int = 1
    _: KW_ONLY
    key: str = ""  # of the figure that it bounds
    where: str = ""  # the speed or the tunnel, if the conditions leave that open
    reason: str = ""
    places: int = 99  # the most decimals to show, if it is met

    @property
    def is_checked(self) -> bool:
        return not math.isnan(self.value)

    @property
    def excess(self) -> float:
        """How far past the limit it is, as a share of it. It is negative within it."""
        return self.sign * (self.value - self.limit) / (abs(self.limit) or 1.0)

    @property
    def met(self) -> bool:
        return bool(self.excess <= TOLERANCE)

    @property
    def close(self) -> bool:
        """Whether the method's error could put it on the other side."""
        return bool(abs(self.value - self.limit) < self.band)

    @property
    def share(self) -> float | None:
        """How much of a greatest value it takes."""
        return self.value / self.limit if self.sign > 0 and self.limit > 0 else None

    @property
    def status(self) -> str:
        if self.met:
            return "met, but too close to call" if self.close else "met"
        return "broken, though within the method's error" if self.close else "broken"

    @property
    def value_text(self) -> str:
        """Three digits, or as many as tell a broken limit's value from the limit."""
        digits = 3
        while not self.met and digits < _MOST_DIGITS:
            if number(self.value, digits) != number(self.limit, digits):
                break
            digits += 1
        said = number(self.value, digits, most=self.places if self.met else 99)
        return f"{said} {self.unit}".rstrip()

    @property
    def limit_text(self) -> str:
        places = max(decimals_of(self.limit, 4), 0)
        text = fixed(self.limit, places)
        return f"{text.rstrip('0').rstrip('.') if places else text} {self.unit}".rstrip()

    def __str__(self) -> str:
        whose = f"{self.train}: " if self.train else ""
        side = (("within", "above"), ("over", "under"))[not self.met][self.sign < 0]
        doubt = ", by less than the method's error" * self.close
        return (
            f"{whose}{self.name} is {self.value_text}, {side} the limit of {self.limit_text} "
            f"({self.source}){doubt}."
        )

    def to_dict(self) -> dict[str, Any]:
        sizes = ("value", "band", "limit", "unit", "source", "met", "close")
        keys = ("train", "criterion", "name", *(sizes if self.is_checked else ("source", "reason")))
        return {key: getattr(self, key) for key in keys}


def limit_lines(limits: Sequence[Limit]) -> list[str]:
    """How many are met, and each that only just is. The broken ones stand above a result."""
    checked = [each for each in limits if each.is_checked]
    met, unchecked = [each for each in checked if each.met], len(limits) - len(checked)
    said = f"all {len(met)} met" if len(met) == len(limits) > 1 else f"{len(met)} met"
    if len(met) < len(checked):
        said += f" and {len(checked) - len(met)} broken"
    if criteria := [*dict.fromkeys(each.criterion for each in checked if each.criterion)]:
        said += f", for {listed(criteria)}"
    if unchecked:
        said = f"{said}; {unchecked} not checked" if checked else f"{unchecked} not checked"
    return [said, *(f"Too close to call: {each}" for each in met if each.close)] if limits else []


def unchecked_lines(limits: Sequence[Limit], trains: int = 1) -> list[str]:
    """A line for each reason, with its criteria, and its trains unless it is all of them."""
    lines = []
    for reason in dict.fromkeys(each.reason for each in limits if not each.is_checked):
        own = [each for each in limits if each.reason == reason]
        what = listed([*dict.fromkeys(str(each.criterion) for each in own)])
        names = [*dict.fromkeys(each.train for each in own if each.train)]
        whose = f" of {listed(names)}" if 0 < len(names) < trains else ""
        lines.append(f"Not checked, {what}{whose}: {reason}")
    return lines


def labelled(label: str, lines: Sequence[str], width: int, indent: str = "  ") -> list[str]:
    """Lines of a summary, with the label before the first."""
    return [f"{indent}{'' if place else label:<{width}}{line}" for place, line in enumerate(lines)]
