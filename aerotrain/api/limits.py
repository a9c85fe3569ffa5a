"""A figure against its limit. Every command, page and JSON object takes its limits from here."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from aerotrain.digits import decimals_of, fixed, number
from aerotrain.errors import listed

BROKEN = "LIMIT BROKEN"
# Half-widths of the methods' own errors, as shares. The waves' is their error on measurements that
# no fit has seen. No measurement checks the others, which are model-estimated.
PULSE_BAND, WAVE_BAND, BOOM_BAND = 0.10, 0.15, 0.30
TOLERANCE = 1e-7  # of a limit, so that a design which an optimiser leaves on it meets it
_MOST_DIGITS = 8


@dataclass(frozen=True)
class Limit:
    """`band` is the half-width of the value's error. `sign` is −1 for a least value."""

    criterion: str | None
    name: str
    value: float
    limit: float
    unit: str
    source: str
    band: float = 0.0
    train: str | None = None  # where a result holds several
    sign: int = 1

    @property
    def met(self) -> bool:
        return bool(self.sign * (self.value - self.limit) <= TOLERANCE * (abs(self.limit) or 1.0))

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
        return f"{number(self.value, digits)} {self.unit}".rstrip()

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
        keys = ("train", "criterion", "name", "value", "band", "limit", "unit", "source", "met")
        return {key: getattr(self, key) for key in (*keys, "close")}


def pulse_limit(value_Pa: float, limit_Pa: float, speed_kmh: float) -> Limit:
    name = f"The head pulse at {speed_kmh:g} km/h"
    return Limit("pulse", name, value_Pa, limit_Pa, "Pa", "EU", PULSE_BAND * value_Pa)


def signature_limit(what: str, value: float, limit: float, unit: str) -> Limit:
    name = f"The tunnel signature ({what})"
    return Limit("signature", name, value, limit, unit, "EU", WAVE_BAND * value)


def passage_limit(change_Pa: float, limit_Pa: float) -> Limit:
    name = "The greatest change of pressure on the train"
    return Limit("comfort", name, change_Pa, limit_Pa, "Pa", "EU", WAVE_BAND * change_Pa)


def comfort_limits(
    changes_Pa: Mapping[float, float], limits_Pa: Mapping[float, float], source: str
) -> list[Limit]:
    """Both are by the interval in seconds."""
    found = []
    for within_s, limit_Pa in limits_Pa.items():
        name, change_Pa = f"The change of pressure inside in {within_s:g} s", changes_Pa[within_s]
        found.append(
            Limit("comfort", name, change_Pa, limit_Pa, "Pa", source, WAVE_BAND * change_Pa)
        )
    return found


def boom_limit(peak_Pa: float, limit_Pa: float, distance_m: float) -> Limit:
    from aerotrain.tunnel.boom import usual_limit_Pa

    name = f"The boom at {distance_m:g} m"
    source = "a usual guideline" if limit_Pa == usual_limit_Pa(distance_m) else "as given"
    return Limit("boom", name, peak_Pa, limit_Pa, "Pa", source, BOOM_BAND * peak_Pa)


def limit_lines(limits: Sequence[Limit]) -> list[str]:
    """How many are met, and each that only just is. The broken ones stand above a result."""
    if not limits:
        return []
    met, count = [each for each in limits if each.met], len(limits)
    said = f"{len(met)} of {count} met"
    if len(met) == count > 1:
        said = f"all {count} met"
    if criteria := [*dict.fromkeys(each.criterion for each in limits if each.criterion)]:
        said += f", for {listed(criteria)}"
    return [said, *(f"Too close to call: {each}" for each in met if each.close)]


def labelled(label: str, lines: Sequence[str], width: int) -> list[str]:
    """Lines of a summary, with the label before the first."""
    return [f"  {'' if place else label:<{width}}{line}" for place, line in enumerate(lines)]
