"""Numbers and clock times as people and spreadsheets write them."""

import math
import re
from collections.abc import Iterable, Sequence
from datetime import UTC, datetime, time, timedelta

from aerotrain.units import HOUR

Cell = str | float | datetime | time | timedelta

_DAY_S = 24 * HOUR
_SIGNS = str.maketrans("−–\xa0\u202f\u2009'’", "--     ")
_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([ ,.])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d*)?")
_AMBIGUOUS = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
_CLOCK = re.compile(
    r"(?:(?P<date>\d{1,4}[./-]\w{1,3}[./-]\d{1,4}),?[ T]+)?(?:(?P<hours>\d{1,3}):)?"
    r"(?P<minutes>\d{1,2}):(?P<seconds>\d{1,2}(?P<fraction>[.,]\d+)?) ?(?P<half>[AP]M)?",
    re.IGNORECASE,
)
_LONGEST_NUMBER = 64


def decimal_marks(cells: Iterable[Cell]) -> set[str]:
    """The decimal marks that these cells show beyond doubt.

    >>> decimal_marks(["1,234", "7", "0,5"]), decimal_marks(["1,234"])
    ({','}, set())
    """
    texts = [cell for cell in cells if isinstance(cell, str)]
    return {mark for mark in ".," if any(_shows(text, mark) for text in texts if mark in text)}


def _shows(text: str, mark: str) -> bool:
    is_last = text.count(mark) == 1 and text.find(mark) == max(text.rfind("."), text.rfind(","))
    return is_last and ":" not in text and not _AMBIGUOUS.fullmatch(text)


def parse_number(cell: Cell, decimal_mark: str | None) -> float:
    """A cell's number, or NaN if it is empty. The mark settles what "1,234" means.

    >>> parse_number("1.234,5", None), parse_number("1,234", "."), parse_number("−1,234", ",")
    (1234.5, 1234.0, -1.234)
    """
    if isinstance(cell, float):
        return cell
    if not isinstance(cell, str):
        raise ValueError("is a date or a time. Format the cell as a number and type it again")
    if not cell:
        return math.nan
    text = cell.translate(_SIGNS).strip() if len(cell) <= _LONGEST_NUMBER else ""
    if text.lower().lstrip("+-") in ("inf", "infinity", "∞"):
        return math.inf
    if doubt := _AMBIGUOUS.fullmatch(text):
        if decimal_mark is None:
            raise ValueError(
                f'is ambiguous: "{doubt[1]}" may mark decimals or thousands. '
                "Save the table without thousands separators, as CSV with decimal points"
            )
        text = text if doubt[1] == decimal_mark else text.replace(doubt[1], "")
    elif grouped := _GROUPED.fullmatch(text):
        text = text.replace(grouped[1], "")
    text = text.replace(",", ".")
    if not _PLAIN.fullmatch(text):
        raise ValueError("is not a number. Give a plain number, with no unit or formula")
    return float(text)


def is_clock(cells: Sequence[Cell]) -> bool:
    first = next((cell for cell in cells if cell != ""), 0.0)
    return ":" in first if isinstance(first, str) else not isinstance(first, float)


class Clock:
    """Turns a column of clock times into seconds since its first, across midnight.

    >>> seconds = Clock().seconds
    >>> seconds("23:59:58"), seconds("00:00:01,5")
    (0.0, 3.5)
    """

    def __init__(self) -> None:
        self._first_s: float | None = None
        self._last_s = -math.inf
        self._date: str | None = None
        self._days = 0

    def seconds(self, cell: Cell) -> float:
        if cell == "":
            return math.nan
        seconds, date = _read_clock(cell)
        # Whether 01/02 is in January or February makes no difference to a change of day.
        new_date = date != self._date and self._first_s is not None
        self._days += new_date or (date is None and seconds < self._last_s - _DAY_S / 2)
        self._last_s, self._date = seconds, date
        self._first_s = seconds if self._first_s is None else self._first_s
        return round(seconds - self._first_s + self._days * _DAY_S, 6)


def _read_clock(cell: Cell) -> tuple[float, str | None]:
    if isinstance(cell, timedelta):
        return cell.total_seconds(), None
    text = cell.isoformat() if isinstance(cell, datetime | time) else str(cell)[:_LONGEST_NUMBER]
    if re.match(r"\d{4}-\d\d-\d\d[ T]\d\d:", text):
        try:
            moment = datetime.fromisoformat(text)
            return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp(), ""
        except ValueError:
            pass
    found = _CLOCK.fullmatch(text)
    if found and (found["hours"] or found["fraction"]):
        hours, minutes = int(found["hours"] or 0), int(found["minutes"])
        seconds = float(found["seconds"].replace(",", "."))
        if found["half"]:
            hours = hours % 12 + 12 * (found["half"].upper() == "PM")
        if minutes < 60 and seconds < 61:
            return hours * HOUR + minutes * 60 + seconds, found["date"]
    raise ValueError("is not a time. Write hours:minutes:seconds in every row, or seconds in all")
