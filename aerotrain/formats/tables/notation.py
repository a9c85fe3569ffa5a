"""Places and gradients as railways write them: 12+345, 12m 34ch, 1 in 200 and 1.5 %."""

import math
import re

from aerotrain.formats.tables.cells import Cell, Percent, parse_number
from aerotrain.formats.tables.headings import (
    CHAIN_M,
    FOOT_M,
    MILE_M,
    MILES_CHAINS,
    ONE_IN,
    YARD_M,
    ColumnSpec,
)

_DECIMALS = r"(?:[.,]\d+)?"
_POST = re.compile(
    rf"(?P<prefix>[a-z]{{0,2}}k|km|км|пк)?\.? ?(?P<sign>-?)(?P<whole>\d+(?P<tenths>[.,]\d)?) ?"
    rf"(?:\+|km?|км) ?(?P<rest>(?P<digits>\d+){_DECIMALS}) ?[mм]?"
)
_MILEAGE = re.compile(
    rf"(?P<sign>-?)(?P<miles>\d+) ?(?:m|mi|miles?) ?(?P<rest>\d+{_DECIMALS}) ?"
    r"(?:(?P<chains>c|chs?|chains?)|y|yds?|yards?)"
)
_RATIO = re.compile(
    r"(?:(?P<before>[a-z]+) ?)?(?P<sign>[+-]?) ?1 ?(?:in|:|/) ?"
    r"(?P<run>[+-]?[\d.,]+|inf|∞) ?(?P<after>[a-z]*)"
)
SENSES = dict.fromkeys(("", "r", "u", "up", "rise", "rising"), 1)
SENSES |= dict.fromkeys(("f", "d", "dn", "down", "fall", "falling"), -1)
_PLACES = ("position_m", "end_m", "distance_m")
LEVEL = ("level", "l", "flat")
_LONGEST = 64


class NoUnitError(ValueError):
    """A plain number under a heading that gives no unit."""


def parse_quantity(cell: Cell, column: ColumnSpec, unit: str | None, mark: str | None) -> float:
    """A cell in the column's own unit. `unit` is the heading's, and `mark` the decimal mark.

    >>> parse_quantity("12+345", ColumnSpec("position_m"), "km", ".")
    12345.0
    >>> parse_quantity("1 in 200 F", ColumnSpec("gradient_permille"), None, ".")
    -5.0
    """
    try:
        number = parse_number(cell, mark)
    except ValueError:
        if (value := _notation(cell, column, unit, mark)) is None:
            raise
        return value
    if number == 0 or math.isnan(number):
        return number
    if unit is None:
        raise NoUnitError
    if unit == MILES_CHAINS and math.isfinite(number):
        hundredths, miles = math.modf(abs(number))
        return math.copysign(_mileage_m(miles, round(100 * hundredths, 6) * CHAIN_M), number)
    return column.scales[unit] / number if unit == ONE_IN else number * _scale(column, unit)


def _scale(column: ColumnSpec, unit: str) -> float:
    return 1.0 if unit == column.unit else column.scales[unit]


def _notation(cell: Cell, column: ColumnSpec, unit: str | None, mark: str | None) -> float | None:
    if isinstance(cell, Percent) and "percent" in column.scales:
        return cell.percent * column.scales["percent"]
    if not isinstance(cell, str) or len(cell) > _LONGEST:
        return None
    text = " ".join(cell.lower().replace("−", "-").replace("–", "-").split())
    if column.name in _PLACES:
        return _place_m(text, unit)
    if sign := {"%": "percent", "‰": "permille"}.get(text[-1:]):
        is_share = sign in column.scales and text[:-1].strip()
        return parse_number(text[:-1], mark) * column.scales[sign] if is_share else None
    return _gradient_permille(text, mark) if column.unit == "permille" else None


def _place_m(text: str, unit: str | None) -> float | None:
    if found := _MILEAGE.fullmatch(text):
        rest_m = _decimal(found["rest"]) * (CHAIN_M if found["chains"] else YARD_M)
        size_m = _mileage_m(int(found["miles"]), rest_m)
    elif found := _POST.fullmatch(text):
        whole, rest, digits = (
            _decimal(found["whole"]),
            _decimal(found["rest"]),
            len(found["digits"]),
        )
        if unit == "ft" and digits == 2:  # stations of 100 ft
            size_m = (100 * whole + rest) * FOOT_M
        elif found["prefix"] == "пк" and digits <= 2:  # pickets of 100 m
            size_m = 100 * whole + rest
        elif unit in (None, "m", "km") and (digits == 3 or found["tenths"] or rest == 0):
            size_m = round(1000 * whole + rest, 6)
        else:
            raise ValueError(
                "is ambiguous. Write a km post as 12+045, or feet as 120+45 under position_ft"
            )
    else:
        return None
    return -size_m if found["sign"] else size_m


def _mileage_m(miles: float, rest_m: float) -> float:
    if rest_m >= MILE_M - 1e-6:
        raise ValueError("has a mile or more after its miles. Give under 80 chains or 1760 yards")
    return miles * MILE_M + rest_m


def _gradient_permille(text: str, mark: str | None) -> float | None:
    if text in LEVEL:
        return 0.0
    found = _RATIO.fullmatch(text)
    if not found or (word := (found["before"] or "") + found["after"]) not in SENSES:
        return None
    if (run := parse_number(found["run"], mark)) == 0:
        return 0.0
    is_falling = found["sign"] == "-" or run < 0 or SENSES[word] < 0
    return (-1000 if is_falling else 1000) / abs(run)


def _decimal(text: str) -> float:
    return float(text.replace(",", "."))
