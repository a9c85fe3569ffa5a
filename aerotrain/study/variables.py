"""The train-file keys that a study varies, and the values that each may take."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from aerotrain.errors import InputError
from aerotrain.formats.schema.section import validate
from aerotrain.formats.schema.study import RangeSection
from aerotrain.formats.schema.train import TrainFile
from aerotrain.formats.train_file import POINT_AXES, train_table, value_at
from aerotrain.formats.train_keys import how_to_name, train_key

Value = float | int | str | bool
Values = Mapping[str, Value]

_GRID_STEPS = 5
_RANGE_DIGITS = 4  # values in a range are rounded to this many digits of its width


@dataclass(frozen=True)
class Choice:
    key: str
    levels: tuple[Value, ...]

    def at(self, share: float) -> Value:
        return self.levels[min(int(share * len(self.levels)), len(self.levels) - 1)]

    def share_of(self, value: Value | None) -> float | None:
        known = value in self.levels and value is not None
        return (self.levels.index(value) + 0.5) / len(self.levels) if known else None


@dataclass(frozen=True)
class Range:
    key: str
    low: float
    high: float
    steps: int
    whole: bool

    @property
    def levels(self) -> tuple[Value, ...]:
        """The values on a grid."""
        values = np.linspace(self.low, self.high, self.steps).tolist()
        return tuple({round(v) if self.whole else float(f"{v:.10g}"): None for v in values})

    def at(self, share: float) -> Value:
        """The value a share of the way from the lowest to the highest."""
        if self.whole:
            return int(min(self.low + share * (self.high - self.low + 1), self.high) // 1)
        decimals = _RANGE_DIGITS - 1 - math.floor(math.log10(self.high - self.low))
        value = round(self.low + float(share) * (self.high - self.low), decimals)
        return min(max(value, self.low), self.high)

    def share_of(self, value: Value | None) -> float | None:
        if not (isinstance(value, int | float) and self.low <= value <= self.high):
            return None
        return (value - self.low + self.whole / 2) / (self.high - self.low + self.whole)


Variable = Choice | Range


def variable_of(key: str, given: Any, source: str) -> Variable:
    """What a line of [vary] describes."""
    key, kinds = train_key(key, f"{source}: in [vary]")
    place = f'{source}: in [vary], "{key}"'
    if (curve := key.rpartition(".")[2]) in POINT_AXES:
        raise InputError(f"{place} is a whole curve. {how_to_name(curve)}")
    if isinstance(given, list) and given:
        for value in given:
            if not isinstance(value, Value) or (
                isinstance(value, float) and not np.isfinite(value)
            ):
                raise InputError(f"{place} lists {value!r:.40}. List finite numbers or words.")
        levels = (float(v) if float in kinds and type(v) is int else v for v in given)
        return Choice(key, tuple(dict.fromkeys(levels)))
    if not isinstance(given, Mapping):
        raise InputError(
            f"{place} is {given!r:.40}. Give a list of values, or {{ min = ..., max = ... }}."
        )
    span = validate(RangeSection, given, place)
    if kinds.isdisjoint({int, float}):
        raise InputError(f"{place} is not a number, so it has no range. List its values.")
    whole = float not in kinds
    if whole and not (span.min.is_integer() and span.max.is_integer()):
        raise InputError(f"{place} is a count. Give whole numbers for min and max.")
    return Range(key, span.min, span.max, span.steps or _GRID_STEPS, whole)


def stated_value(spec: TrainFile, key: str) -> Value | None:
    """What the train file gives for a key, if anything."""
    found = value_at(train_table(spec), key)
    return found if isinstance(found, Value) else None


def apart(variables: Sequence[Variable], one: Values, other: Values) -> float:
    """The greatest difference in any key, as a share of its range. Unlike words are 1 apart."""

    def along(variable: Variable) -> float:
        a, b = one[variable.key], other[variable.key]
        if (
            isinstance(variable, Range)
            and isinstance(a, int | float)
            and isinstance(b, int | float)
        ):
            return abs(a - b) / (variable.high - variable.low)
        return float(a != b)

    return max(map(along, variables))
