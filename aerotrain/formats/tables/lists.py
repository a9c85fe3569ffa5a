"""Several lists in one place: in a folder's files, on sheets, one below another or side by side."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, islice, pairwise
from pathlib import Path

from aerotrain.errors import InputError, warn
from aerotrain.formats.tables.cells import Cell, Row
from aerotrain.formats.tables.frames import TableSource, frame_rows
from aerotrain.formats.tables.header import Wanted, titles_in
from aerotrain.formats.tables.reader import place_of, whole_header
from aerotrain.formats.tables.rows import MOST_ROWS, RawTable, open_sheets, too_many_rows

_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx")
_MOST_LISTS = 50
_FIGURE = re.compile(r"[^\d]{0,4}\d")
_WORD = re.compile(r"[^\W\d_]{4}")


@dataclass(frozen=True)
class Listing:
    """One list, whose rows are not read yet. `caption` is what its file and sheet call it."""

    path: TableSource
    sheet: RawTable
    titles: list[str]
    rows: list[Row]
    caption: str

    @property
    def place(self) -> str:
        return f"{place_of(self.path, self.sheet.name)}, row {self.sheet.header[0]}"

    def cells(self, index: int) -> Iterator[Cell]:
        """Those of one column that are not empty."""
        return (row[index] for _, row in self.rows if index < len(row) and str(row[index]).strip())

    def columns(self, first: int, last: int) -> "Listing":
        number, header = self.sheet.header
        repeats = {(row, column - first) for row, column in self.sheet.repeats}
        sheet = replace(self.sheet, header=(number, header[first:last]), repeats=repeats)
        rows = [(number, row[first:last]) for number, row in self.rows]
        caption = " ".join(map(str, sheet.above[first:last]))
        return Listing(self.path, sheet, self.titles[first:last], rows, caption)


def has_figure(cell: Cell) -> bool:
    return not isinstance(cell, str) or bool(_FIGURE.match(cell.strip()))


def tables_in(folder: Path) -> list[Path]:
    try:
        files = [each for each in sorted(folder.iterdir()) if each.suffix.lower() in _SUFFIXES]
    except OSError as error:
        raise InputError(f"{folder} cannot be read: {error.strerror}. Check access.") from None
    return [each for each in files if not each.name.startswith((".", "~$"))]


def find_lists(
    source: TableSource,
    wanted: Wanted,
    encoding: str | None,
    is_header: Callable[[Sequence[str]], bool],
) -> list[Listing]:
    """Every sheet's best header starts a list, and so does each other row that `is_header`."""
    found: list[Listing] = []
    for path, sheet in _sheets(source, wanted, encoding):
        for block in _blocks(path, sheet, is_header):
            if len(found) == _MOST_LISTS:
                raise InputError(f"{source} has more than {_MOST_LISTS} lists. Keep one line's.")
            titles, block = whole_header(path, block, wanted)
            caption = " ".join([path.stem, block.name, *block.preamble[-2:]])
            found.append(Listing(path, block, titles, list(block.rows), caption))
    return found


def _sheets(
    source: TableSource, wanted: Wanted, encoding: str | None
) -> Iterator[tuple[TableSource, RawTable]]:
    if not isinstance(source, Path):
        yield source, frame_rows(source)
        return
    paths = tables_in(source) if source.is_dir() else [source]
    if not 0 < len(paths) <= _MOST_LISTS:
        raise InputError(
            f"{source} is a folder with {len(paths):,} tables. Give a file, or a folder with one "
            f"line's lists, of which there may be {_MOST_LISTS}."
        )
    for path in paths:
        try:
            sheets = open_sheets(path, wanted, encoding)
        except InputError as error:
            if len(paths) == 1:
                raise
            warn(f"This file is left out: {error.text}", "route-list-unused")
            continue
        for sheet in sheets:
            yield path, sheet if sheets[1:] else replace(sheet, name="")


def _blocks(
    path: TableSource, sheet: RawTable, is_header: Callable[[Sequence[str]], bool]
) -> Iterator[RawTable]:
    """Headers with no figures between them are the rows of one header, or a list that is empty."""
    rows = [*sheet.head, sheet.header, *islice(sheet.rows, 2 * MOST_ROWS + 1)]
    if len(rows) > 2 * MOST_ROWS:
        raise too_many_rows(str(path))
    best, has_rows = len(sheet.head), False
    starts: list[int] = []
    for at, (_, cells) in enumerate(rows):
        if at != best and any(map(has_figure, cells)):
            has_rows = has_rows or not _is_caption(cells)
        elif at == best or (is_header(titles_in(cells)) and not str(cells[0]).startswith("#")):
            if not starts or (has_rows and _filled(cells) != _filled(rows[starts[-1]][1])):
                starts.append(at)
                has_rows = False
            elif at == best:
                starts[-1] = at
    for first, last in pairwise(chain(starts, [len(rows)])):
        while first + 1 < last < len(rows) and _is_caption(rows[last - 1][1]):
            last -= 1
        before = [cells for _, cells in rows[max(first - 2, 0) : first] if _is_caption(cells)]
        yield replace(
            sheet,
            header=rows[first],
            rows=iter(rows[first + 1 : last]),
            above=sheet.above if first == best else (),
            preamble=tuple(" ".join(_filled(cells)) for cells in before),
        )


def _filled(cells: Sequence[Cell]) -> list[str]:
    return [text for cell in cells if (text := str(cell).strip())]


def _is_caption(cells: Sequence[Cell]) -> bool:
    """Or an empty row."""
    texts = _filled(cells)
    return not texts or (len(texts) == 1 and bool(_WORD.search(texts[0])))
