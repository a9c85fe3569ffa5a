"""Find a table's header, which may take several rows, and match it to the columns wanted."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate, zip_longest

from aerotrain.errors import InputError, suggest, warn
from aerotrain.formats.tables.cells import Cell
from aerotrain.formats.tables.headings import (
    UNITS,
    ColumnSpec,
    Meaning,
    key,
    recognise,
    resembles,
    words,
)

MOST_COLUMNS = 500
_LETTER = re.compile(r"[^\W\d_]")


@dataclass(frozen=True)
class Match:
    """Where a column stands in the file, and the unit that its heading gives, if any."""

    column: ColumnSpec
    index: int
    title: str
    unit: str | None


@dataclass(frozen=True)
class Wanted:
    """The columns of a kind of table, and the user's name for some of the file's headings.

    `may_lack` are required columns that this one table can do without.
    """

    columns: Sequence[ColumnSpec]
    names_by_heading: Mapping[str, str]
    may_lack: Collection[str] = ()

    def mapped(self, title: str) -> Meaning | None:
        """The user may leave out the unit that ends a heading."""
        for heading, name in self.names_by_heading.items():
            *stem, last = words(title) or ("",)
            if key(heading) == key(title) or (last in UNITS and key(heading) == "".join(stem)):
                if found := recognise(name, self.columns):
                    return found
                cure = suggest(name, (column.name for column in self.columns))
                raise InputError(f'--column names "{name:.60}", which is no column here. {cure}')
        return None

    def meaning(self, title: str) -> Meaning | None:
        return self.mapped(title) or recognise(title, self.columns)

    def score(self, titles: Sequence[str]) -> float:
        found = filter(None, map(self.meaning, titles))
        by_weight = sorted((meaning.weight, meaning.column.name) for meaning in found)
        return sum({name: weight for weight, name in by_weight}.values())

    def advice(self, name: str, title: str = "HEADING") -> str:
        return f'--column "{name}={title:.60}"'


def titles_in(row: Sequence[Cell]) -> list[str]:
    texts = (cell for cell in row[:MOST_COLUMNS] if isinstance(cell, str) and len(cell) < 60)
    return [text for text in texts if _LETTER.search(text)]


def best_row(rows: Sequence[Sequence[Cell]], wanted: Wanted) -> tuple[float, int]:
    """The score and index of the row most like a header. A comment is a last resort."""
    best = (0.0, 0)
    for index, row in enumerate(rows):
        titles = titles_in(row)
        score = wanted.score(titles)
        if titles and titles[0].lstrip().startswith("#"):
            score /= 100
        elif best[0] < 1 and len(row) > 1:
            near = sum(resembles(title, wanted.columns) is not None for title in titles[:10])
            score = max(score, near / 11)
        if score > best[0]:
            best = (score, index)
        elif best[0] >= 2:
            break
    return best


def stacked(upper: Sequence[Cell], lower: Sequence[Cell], wanted: Wanted) -> list[str] | None:
    """Two rows as one header, if that names more columns than either of them does alone.

    An upper heading spans the empty cells to its right. One in both rows is a merged cell.
    """
    if any(not isinstance(cell, str) or re.match(r"\s*[-+]?\d", cell) for cell in (*upper, *lower)):
        return None
    pairs = [(str(a).strip(), str(b).strip()) for a, b in zip_longest(upper, lower, fillvalue="")]
    tops = [top for top, _ in pairs]
    spans: Iterator[str] = accumulate(tops, lambda left, top: top or left)
    titles = []
    for (top, bottom), span in zip(pairs, spans, strict=True):
        choices = [top] if bottom in ("", top) else [f"{span} {bottom}", bottom, top]
        best = max(choices, key=lambda title: wanted.score([title]))
        titles.append(best.strip() if wanted.meaning(best) else choices[0].strip())
    alone = max(wanted.score(titles_in(row)) for row in (upper, lower))
    is_merged = any(top == bottom and wanted.meaning(top) for top, bottom in pairs)
    is_repeat = all(top == bottom for top, bottom in pairs)
    return titles if wanted.score(titles) > alone or (is_merged and not is_repeat) else None


def with_units(titles: Sequence[str], below: Sequence[object]) -> list[str] | None:
    """The headings completed by the row below them, if that is a row of units.

    >>> with_units(["Time", "speed_kmh", "stop"], ["[s]", "km/h", "-"])
    ['Time [s]', 'speed_kmh', 'stop']
    """
    cells = [*map(str, below), *[""] * len(titles)]
    units = [" ".join(words(cell)) for cell in cells]
    if any(unit[:1].isdigit() for unit in units) or not UNITS.intersection(units):
        return None
    return [
        title if " ".join(["", *words(title)]).endswith(f" {unit}".rstrip()) else f"{title} {cell}"
        for title, unit, cell in zip(titles, units, cells, strict=False)
    ]


def match_header(titles: Sequence[str], wanted: Wanted, place: str) -> list[Match]:
    """The user's names come first, then the columns' own, and then what railways call them."""
    matches: dict[str, Match] = {}

    def unused() -> dict[int, str]:
        taken = {match.index for match in matches.values()}
        return {index: title for index, title in enumerate(titles) if title and index not in taken}

    def absent() -> list[ColumnSpec]:
        given = {*matches, *(match.column.instead_of for match in matches.values())}
        return [c for c in wanted.columns if c.name not in given and c.instead_of not in matches]

    def take(meanings: Mapping[int, Meaning | None], *, strict: bool = True) -> None:
        free = absent()
        for index, found in meanings.items():
            if found is None or found.column not in free:
                continue
            match = Match(found.column, index, titles[index], found.unit)
            first = matches.setdefault(found.column.name, match)
            if first != match and strict:
                raise InputError(
                    f'{place}: "{first.title}" and "{match.title}" both give {found.column.name}. '
                    f"Keep one, or choose with {wanted.advice(found.column.name)}."
                )

    take({index: wanted.mapped(title) for index, title in unused().items()})
    known = {i: m for i, title in unused().items() if (m := recognise(title, wanted.columns))}
    take({index: m for index, m in known.items() if m.is_own and not m.column.extra})
    # A table in the columns' own names is taken at its word: its other columns are remarks.
    is_plain = any(c.required for c in wanted.columns) and not any(c.required for c in absent())
    if wanted.names_by_heading or not is_plain:
        rest = {index: known[index] for index in unused() if index in known}
        needed = {i: m for i, m in rest.items() if m.column.required}
        take({i: m for i, m in needed.items() if m.unit})
        take(needed)
        take({i: m for i, m in rest.items() if m.weight == 1 or not m.column.scales}, strict=False)
        take({i: m for i, m in rest.items() if m.column.kind == "time"}, strict=False)
    _check_complete(titles, list(unused().values()), absent(), wanted, place)
    return list(matches.values())


def check_mapped(titles: Sequence[str], wanted: Wanted, place: str) -> None:
    for heading, name in wanted.names_by_heading.items():
        if not any(map(Wanted(wanted.columns, {heading: name}).mapped, titles)):
            cure = suggest(heading, filter(None, titles))
            warn(f'{place} has no heading "{heading:.60}" for --column. {cure:.300}')


def _check_complete(
    titles: Sequence[str],
    unused: Sequence[str],
    absent: Sequence[ColumnSpec],
    wanted: Wanted,
    place: str,
) -> None:
    """A near miss is an error, since the column would else be lost."""
    for title in unused:
        if meant := resembles(title, [column for column in absent if not column.extra]):
            raise InputError(
                f'{place}: the column "{title:.60}" is unknown. Did you mean "{meant.name}"? If it '
                f"is in that unit, rename it or pass {wanted.advice(meant.name, title)}. "
                "Else name its unit, or remove it."
            )
    if missing := [c.name for c in absent if c.required and c.name not in wanted.may_lack]:
        raise InputError(
            f"{place}: there is no column {' or '.join(missing)}. "
            f"The header has: {', '.join(filter(None, titles)):.300}. "
            f"Add it, or name its heading with {wanted.advice(missing[0])}."
        )
