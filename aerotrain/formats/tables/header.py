"""The columns that a table may have, and how a header as people write it is matched to them."""

import math
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from functools import lru_cache
from typing import Literal

from aerotrain.errors import InputError
from aerotrain.units import DAN, HOUR, KMH, KN, KW, LBF, MPH, PERMILLE

_SPELLINGS = {
    r"km\s*/\s*hr?|km[_ ]per[_ ]h(our)?|km[_ ]h\b|kph|kmph": " kmh ",
    r"m\s*/\s*s|m[_ ]per[_ ]s\b|(?<![a-z])m_s\b": " mps ",
    r"kg\s*/\s*m\^?3": " kg per m3 ",
    r"‰|pro?mil+e?|per[ _]?mil+e?|mm\s*/\s*m": " permille ",
    r"%": " percent ",
    r"°\s*c|deg[ _]?c\b|celsius": " c ",
    r"°|degrees?": " deg ",
    r"\^": "",
    r"(?<![a-z])sec(ond)?s?\b": " s ",
}
_UNIT_FAMILIES = (
    {"kmh": KMH, "mps": 1.0, "mph": MPH},
    {"m": 1.0, "km": 1e3, "ft": 0.3048},
    {"s": 1.0, "ms": 1e-3, "min": 60.0, "h": HOUR},
    {"permille": PERMILLE, "percent": 0.01},
    {"pa": 1.0, "hpa": 100.0, "kpa": 1e3, "mbar": 100.0},
    {"n": 1.0, "dan": DAN, "kn": KN, "lbf": LBF},
    {"w": 1.0, "kw": KW},
    {"v": 1.0, "kv": 1e3},
    {"a": 1.0, "ka": 1e3},
)
_LIKENESS = 0.84


@dataclass(frozen=True)
class ColumnSpec:
    """A column that a reader knows. Its name ends in its unit, and `low` and `high` are in it.

    A "time" is seconds or a clock time. A required column must be filled in every row unless it
    is `sparse`; an optional one may always have empty cells. `infinite` lets "inf" in.
    """

    name: str
    kind: Literal["number", "text", "time"] = "number"
    required: bool = False
    low: float = -math.inf
    high: float = math.inf
    sparse: bool = False
    infinite: bool = False
    aliases: tuple[str, ...] = ()


@dataclass(frozen=True)
class Match:
    """Where a column stands in the file, and the factor from the file's unit to its own."""

    column: ColumnSpec
    index: int
    scale: float


@lru_cache(maxsize=1024)
def words(title: str) -> tuple[str, ...]:
    """A heading without its case, punctuation and spelling of units.

    >>> words(" Speed limit [km/h]"), words("Gradient (‰)")
    (('speed', 'limit', 'kmh'), ('gradient', 'permille'))
    """
    text = unicodedata.normalize("NFKC", title[:200]).lower()
    for spelling, unit in _SPELLINGS.items():
        text = re.sub(spelling, unit, text)
    return tuple(re.findall(r"[^\W_]+", text))


def recognise(title: str, columns: Sequence[ColumnSpec]) -> tuple[ColumnSpec, float] | None:
    """The column that a heading names, with the factor for its unit."""
    return _headings(tuple(columns)).get("".join(words(title)))


def resembles(title: str, columns: Sequence[ColumnSpec]) -> ColumnSpec | None:
    """The column that a heading probably means: a typo, or a missing or unknown unit."""
    given = words(title)
    for column in columns:
        for name in (column.name, *column.aliases):
            stem = words(name)[:-1] or words(name)
            if stem in (given, given[:-1]):
                return column
    known = _headings(tuple(columns))
    nearest = get_close_matches("".join(given), known, n=1, cutoff=_LIKENESS)
    return known[nearest[0]][0] if nearest else None


def with_units(titles: Sequence[str], below: Sequence[object]) -> list[str] | None:
    """The headings completed by the row below them, if that is a row of units.

    >>> with_units(["Time", "speed_kmh", "stop"], ["[s]", "km/h", "-"])
    ['Time s', 'speed_kmh', 'stop']
    """
    units = [" ".join(words(str(cell))) for cell in below] + [""] * len(titles)
    has_number = any(unit[:1].isdigit() for unit in units)
    if has_number or not any(unit in family for unit in units for family in _UNIT_FAMILIES):
        return None
    return [
        title if " ".join(["", *words(title)]).endswith(f" {unit}".rstrip()) else f"{title} {unit}"
        for title, unit in zip(titles, units, strict=False)
    ]


def match_header(
    titles: Sequence[str], columns: Sequence[ColumnSpec], place: str
) -> tuple[list[Match], list[str]]:
    """The columns found and the headings left over. A near miss is an error."""
    matches: dict[str, Match] = {}
    unknown = []
    for index, title in enumerate(titles):
        if (found := recognise(title, columns)) is None:
            unknown += [title] if title else []
        elif (name := found[0].name) in matches:
            first = titles[matches[name].index]
            raise InputError(f'{place}: "{first}" and "{title}" both give {name}. Keep one.')
        else:
            matches[name] = Match(found[0], index, found[1])
    absent = [column for column in columns if column.name not in matches]
    for title in unknown:
        if meant := resembles(title, absent):
            raise InputError(
                f'{place}: the column "{title:.60}" is unknown. Did you mean "{meant.name}"? '
                "Rename it and give its values in that unit, or remove it."
            )
    if missing := [column.name for column in absent if column.required]:
        raise InputError(
            f"{place}: there is no column {' or '.join(missing)}. Add it. "
            f"The header has: {', '.join(filter(None, titles)):.300}."
        )
    return list(matches.values()), unknown


@lru_cache(maxsize=32)
def _headings(columns: tuple[ColumnSpec, ...]) -> dict[str, tuple[ColumnSpec, float]]:
    converted, exact = {}, {}
    for column in columns:
        own_unit = words(column.name)[-1]
        family = next((units for units in _UNIT_FAMILIES if own_unit in units), {})
        for name in (column.name, *column.aliases):
            *stem, unit = words(name)
            exact["".join([*stem, unit])] = (column, 1.0)
            for other, size in family.items() if stem and unit == own_unit else ():
                converted["".join([*stem, other])] = (column, size / family[own_unit])
    return converted | exact
