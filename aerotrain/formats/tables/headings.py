"""The columns that a table may have, and the one that a heading names, with its unit."""

import math
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from functools import lru_cache
from typing import Literal

from aerotrain.formats.tables.vocabulary import OTHER_NAMES
from aerotrain.units import DAN, HOUR, KMH, KN, KW, LBF, MPH, PERMILLE

FOOT_M, YARD_M, CHAIN_M, MILE_M = 0.3048, 0.9144, 20.1168, 1609.344
# Two units are no multiple of the others: miles with chains after the point, and the N of 1 in N.
MILES_CHAINS, ONE_IN = "mch", "onein"

_SPELLINGS = {
    r"km\s*/\s*(hr?|u|godz)|km[_ ]per[_ ]h(our)?|km[_ ]h\b|kph|kmph|км\s*/\s*(час|ч|год)": " kmh ",
    r"m\s*/\s*s|m[_ ]per[_ ]s\b|(?<![a-z])m_s\b|м\s*/\s*с": " mps ",
    r"kg\s*/\s*m\^?3": " kg per m3 ",
    r"‰|%\s?[.o0о%°]|[o0]/(oo|00)|pro?mil+e?|per[ _]?mil+e?|mm\s*/\s*m|промилле": " permille ",
    r"%|per[ _]cent|pct\b": " percent ",
    r"°\s*c|deg[ _]?c\b|celsius": " c ",
    r"°|degrees?": " deg ",
    r"\^": "",
    r"_": " ",
    r"\b(1|one) ?(in\b|[:/])( ?[nx]\b)?": f" {ONE_IN} ",
    r"\b(m|mi|miles?)\W*(and )?(ch|chains?)\b": f" {MILES_CHAINS} ",
    r"\b(mile ?posts?|mp)\b": " position mi ",
}
_UNIT_WORDS = {
    word: unit
    for unit, spellings in {
        "s": "sec secs second seconds с сек 秒",
        "m": "metre metres meter meters м 米",
        "km": "kilometre kilometres kilometer kilometers kilometr км километр 公里 千米",
        "mi": "mile miles",
        "ch": "chain chains",
        "yd": "yds yard yards",
        "ft": "feet",
        "min": "minutes мин",
        "kn": "кн",
    }.items()
    for word in spellings.split()
}
_UNIT_FAMILIES = (
    {"kmh": KMH, "mps": 1.0, "mph": MPH},
    {"m": 1.0, "km": 1e3, "ft": FOOT_M, "yd": YARD_M, "ch": CHAIN_M, "mi": MILE_M}
    | {MILES_CHAINS: MILE_M},
    {"s": 1.0, "ms": 1e-3, "min": 60.0, "h": HOUR},
    {"permille": PERMILLE, "percent": 0.01, ONE_IN: 1.0},
    {"pa": 1.0, "hpa": 100.0, "kpa": 1e3, "mbar": 100.0},
    {"n": 1.0, "dan": DAN, "kn": KN, "lbf": LBF},
    {"w": 1.0, "kw": KW},
    {"v": 1.0, "kv": 1e3},
    {"a": 1.0, "ka": 1e3},
    {"deg": 1.0, "rad": math.degrees(1)},
)
UNITS = frozenset(unit for family in _UNIT_FAMILIES for unit in family)
_CLOCK_FORMATS = ("hhmmss", "hmmss", "mmss", "utc")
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
    other_names: str = ""  # beyond the vocabulary's, and like them
    extra: bool = False  # sought only along with other names, and never suggested
    instead_of: str = ""  # a column that this one replaces where that is missing
    once: bool = False  # a merged cell counts in its first row alone
    reach: tuple[float, float] | None = (
        None  # it runs one way, and its greatest size is usually in here
    )

    @property
    def unit(self) -> str:
        return words(self.name)[-1]

    @property
    def scales(self) -> dict[str, float]:
        """The factor from each unit that it may be given in to its own."""
        family = next((units for units in _UNIT_FAMILIES if self.unit in units), {})
        return {unit: size / family[self.unit] for unit, size in family.items()}


@dataclass(frozen=True)
class Meaning:
    """`unit` is None where the heading gives none. `is_own` is False for the other names."""

    column: ColumnSpec
    unit: str | None
    is_own: bool

    @property
    def weight(self) -> float:
        """As evidence that its row is the header."""
        return 1.0 if self.is_own or self.unit else 0.3


@lru_cache(maxsize=4096)
def words(title: str) -> tuple[str, ...]:
    """A heading without its case, accents, punctuation and spelling of units.

    >>> words(" Prędkość [km/h]"), words("Gradient (‰)"), words("Уклон, 1:n")
    (('predkosc', 'kmh'), ('gradient', 'permille'), ('уклон', 'onein'))
    """
    letters = unicodedata.normalize("NFKD", title[:200]).lower().replace("ł", "l")
    text = "".join(letter for letter in letters if not unicodedata.combining(letter))
    for spelling, unit in _SPELLINGS.items():
        text = re.sub(spelling, unit, text)
    return tuple(_UNIT_WORDS.get(word, word) for word in re.findall(r"[^\W_]+", text))


def key(title: str) -> str:
    return "".join(words(title))


def recognise(title: str, columns: Sequence[ColumnSpec]) -> Meaning | None:
    return _meanings(tuple(columns)).get(key(title))


def resembles(title: str, columns: Sequence[ColumnSpec]) -> ColumnSpec | None:
    """The column that a heading probably means: a typo, or a missing or unknown unit."""
    given = words(title)
    for column in columns:
        for name in (column.name, *column.aliases):
            stem = words(name)[:-1] or words(name)
            if stem in (given, given[:-1]):
                return column
    known = _own_meanings(tuple(columns))
    nearest = get_close_matches("".join(given), known, n=1, cutoff=_LIKENESS)
    return known[nearest[0]].column if nearest else None


@lru_cache(maxsize=32)
def _own_meanings(columns: tuple[ColumnSpec, ...]) -> dict[str, Meaning]:
    converted, exact = {}, {}
    for column in columns:
        for name in (column.name, *column.aliases):
            *stem, unit = words(name)
            is_bare = column.kind == "time" and unit != column.unit
            exact[key(name)] = Meaning(column, None if is_bare else column.unit, True)
            for other in column.scales if stem and unit == column.unit else ():
                converted["".join([*stem, other])] = Meaning(column, other, True)
    return converted | exact


@lru_cache(maxsize=32)
def _meanings(columns: tuple[ColumnSpec, ...]) -> dict[str, Meaning]:
    found = {}
    for column in columns:
        names = f"{OTHER_NAMES.get(column.name, '')},{column.other_names}".split(",")
        for stem in filter(None, map(key, names)):
            for suffix in ("", *(_CLOCK_FORMATS if column.kind == "time" else ())):
                found[stem + suffix] = Meaning(column, None, False)
            for unit in column.scales:
                for spelling in (stem + unit, f"{stem}in{unit}", unit + stem):
                    found[spelling] = Meaning(column, unit, False)
        if column.name == "position_m":  # "km" and "Miles" need no other word
            for unit in ("km", "mi", MILES_CHAINS):
                found[unit] = Meaning(column, unit, False)
            for post in ("km post", "kilometre post", "kilometer post", "Streckenkilometer"):
                found[key(post)] = Meaning(column, "km", False)
    return found | _own_meanings(columns)
