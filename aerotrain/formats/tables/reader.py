"""The one reader of tables: CSV, TSV and xlsx as people save them, and DataFrames."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import chain, islice
from pathlib import Path

import numpy as np

from aerotrain.arrays import Floats, Ints
from aerotrain.errors import InputError, warn
from aerotrain.formats.tables.cells import Cell, CellError, decimal_marks
from aerotrain.formats.tables.frames import TableSource, frame_rows
from aerotrain.formats.tables.header import (
    MOST_COLUMNS,
    Match,
    Wanted,
    check_mapped,
    match_header,
    stacked,
    with_units,
)
from aerotrain.formats.tables.headings import ColumnSpec
from aerotrain.formats.tables.quantities import read_numbers
from aerotrain.formats.tables.rows import MOST_ROWS, RawTable, open_sheet, too_many_rows
from aerotrain.formats.tables.times import clock_seconds, counted_seconds, is_clock

__all__ = ["AS_FOUND", "ColumnMap", "ColumnSpec", "Layout", "TableData", "read_table"]

ColumnMap = str | Sequence[str] | Mapping[str, str]

_GUARDED_TEXT = re.compile(r"^'(?=[=+@-])")


@dataclass(frozen=True)
class Layout:
    """What the user says of a table: the column that some headings give, and the encoding."""

    names_by_heading: Mapping[str, str] = field(default_factory=dict)
    encoding: str | None = None

    @classmethod
    def of(cls, column: ColumnMap, encoding: str | None) -> "Layout":
        """From "NAME=HEADING", a list of those, or a dictionary of headings by name."""
        if isinstance(column, Mapping):
            column = [f"{name}={heading}" for name, heading in column.items()]
        names = {}
        for entry in [column] if isinstance(column, str) else column:
            name, _, heading = (part.strip() for part in entry.partition("="))
            if not (name and heading):
                raise InputError(
                    f'--column is "{entry:.60}". Give NAME=HEADING, as in "position_km=Km".'
                )
            names[heading] = name
        return cls(names, encoding)


AS_FOUND = Layout()


@dataclass(frozen=True, eq=False)
class TableData:
    """The columns that were found. An empty cell is NaN or "". `rows` are the file's numbers."""

    path: TableSource
    rows: Ints
    numbers: Mapping[str, Floats]
    texts: Mapping[str, Sequence[str]]
    preamble: tuple[str, ...] = ()
    sheet: str = ""  # its name, where the file has several

    @property
    def place(self) -> str:
        return place_of(self.path, self.sheet)

    def __len__(self) -> int:
        return len(self.rows)

    def __contains__(self, name: str) -> bool:
        return name in self.numbers or name in self.texts

    def error(self, index: int, column: str, problem: str) -> InputError:
        """The error to raise about one cell; `problem` ends with the cure."""
        return InputError(f"{self.place}, row {self.rows[index]}, column {column}: {problem}")


def read_table(
    path: TableSource, columns: Sequence[ColumnSpec], layout: Layout = AS_FOUND
) -> TableData:
    """Read `columns` from a table, each in the unit of its name. Other columns give a warning."""
    wanted = Wanted(columns, layout.names_by_heading)
    sheet = (
        open_sheet(path, wanted, layout.encoding) if isinstance(path, Path) else frame_rows(path)
    )
    titles, sheet = whole_header(path, replace(sheet, name=""), wanted)
    check_mapped(titles, wanted, _header_place(path, sheet))
    return table_under(titles, path, sheet, wanted)


def place_of(path: TableSource, sheet: str) -> str:
    return f'{path}, sheet "{sheet:.40}"' if sheet else str(path)


def _header_place(path: TableSource, sheet: RawTable) -> str:
    is_file = isinstance(path, Path)
    return f"{place_of(path, sheet.name)}, row {sheet.header[0]}" if is_file else str(path)


def table_under(
    titles: Sequence[str], path: TableSource, sheet: RawTable, wanted: Wanted
) -> TableData:
    """The sheet's rows, by the columns that these headings name."""
    matches = match_header(titles, wanted, _header_place(path, sheet))
    where = place_of(path, sheet.name)
    used = {match.index for match in matches}
    if unknown := [title for index, title in enumerate(titles) if title and index not in used]:
        warn(f"{where}: these columns are not used: {', '.join(unknown):.300}.")
    rows, cells = _gather(path, sheet, titles, matches)
    numbers: dict[str, Floats] = {}
    texts = {m.column.name: list(map(_text, cells[m])) for m in matches if m.column.kind == "text"}
    table = TableData(path, np.array(rows), numbers, texts, sheet.preamble, sheet.name)
    numeric = [match for match in matches if match.column.kind != "text"]
    marks_in_file = cache(lambda: decimal_marks(chain(*(cells[match] for match in numeric))))
    for match in matches:
        if match.column.required and not match.column.sparse and "" in cells[match]:
            index = cells[match].index("")
            raise table.error(index, match.column.name, "the cell is empty. Fill it in.")
    for match in numeric:
        name, own, is_time = match.column.name, cells[match], match.column.kind == "time"
        place = f"{where}, column {name}"
        try:
            if is_time and is_clock(own):
                values = clock_seconds(own, texts.get("date", ()), place)
            else:
                values = read_numbers(own, match, sheet.separator, marks_in_file, place)
                if is_time:
                    values = counted_seconds(values, has_unit=bool(match.unit), place=place)
        except CellError as error:
            raise table.error(error.index, name, f'"{own[error.index]!s:.40}" {error}.') from None
        numbers[name] = values
        _check_range(table, match.column)
    return table


def whole_header(path: TableSource, sheet: RawTable, wanted: Wanted) -> tuple[list[str], RawTable]:
    """The headings with their parts in the row above and the two below, and the rows left."""
    if any(sheet.header[1][MOST_COLUMNS:]):
        raise InputError(f"{path} has more than {MOST_COLUMNS} columns. Remove the unused ones.")
    titles = [str(title).strip() for title in sheet.header[1]]
    titles = stacked(sheet.above, titles, wanted) or titles
    below = list(islice(sheet.rows, 2))
    while below and (
        fuller := with_units(titles, below[0][1]) or stacked(titles, below[0][1], wanted)
    ):
        titles, below = fuller, below[1:]
    return titles, replace(sheet, rows=chain(below, sheet.rows))


def _gather(
    path: TableSource, sheet: RawTable, titles: Sequence[str], matches: Sequence[Match]
) -> tuple[list[int], dict[Match, list[Cell]]]:
    """The wanted cells of every row but empty ones, comments and repeats of the header."""
    width = max(index for index, title in enumerate(titles) if title) + 1
    header = [str(title).strip() for title in sheet.header[1]]
    rows: list[int] = []
    cells: dict[Match, list[Cell]] = {match: [] for match in matches}
    targets = [(match.index, found.append) for match, found in cells.items()]
    for number, raw in sheet.rows:
        row = [cell.strip() if isinstance(cell, str) else cell for cell in raw]
        if len(rows) == MOST_ROWS or number > 2 * MOST_ROWS:
            raise too_many_rows(str(path))
        if row.count("") == len(row) or row == header or _is_comment(row):
            continue
        if sheet.separator and len(row) > width and any(row[width:]):
            raise InputError(
                f"{path}, row {number} has {len(row)} cells, and the header has {width}. Name "
                "every column, put text with commas in quotes, and use semicolons between cells "
                "if numbers have decimal commas."
            )
        row += [""] * (width - len(row))
        rows.append(number)
        for index, append in targets:
            append(row[index])
    if not rows:
        raise InputError(f"{path} has a header and no rows. Add the data.")
    for match in matches if sheet.repeats else ():
        for at, number in enumerate(rows) if match.column.once else ():
            if (number, match.index) in sheet.repeats:
                cells[match][at] = ""
    return rows, cells


def _is_comment(row: Sequence[Cell]) -> bool:
    return str(row[0]).startswith("#") and not any(row[1:])


def _text(cell: Cell) -> str:
    if isinstance(cell, float):
        return f"{cell:.15g}"
    return _GUARDED_TEXT.sub("", unicodedata.normalize("NFC", str(cell)))


def _check_range(table: TableData, column: ColumnSpec) -> None:
    values = table.numbers[column.name]
    outside = (values < column.low) | (values > column.high)
    wrong = np.where(np.isinf(values), not column.infinite, outside)
    if wrong.any():
        index = int(wrong.argmax())
        limits = [f"at least {column.low:g}"] * bool(np.isfinite(column.low))
        limits += [f"at most {column.high:g}"] * bool(np.isfinite(column.high))
        allowed = " and ".join(limits) or "a finite number"
        raise table.error(index, column.name, f"{values[index]:g} is out of range. Give {allowed}.")
