"""The one reader of tables: CSV, TSV and xlsx as people save them, and DataFrames."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from itertools import chain, islice
from pathlib import Path

import numpy as np

from aerotrain.arrays import Floats, Ints
from aerotrain.errors import InputError, warn
from aerotrain.formats.tables.cells import Cell, Clock, decimal_marks, is_clock, parse_number
from aerotrain.formats.tables.frames import TableSource, frame_rows
from aerotrain.formats.tables.header import ColumnSpec, Match, match_header, with_units
from aerotrain.formats.tables.rows import (
    MOST_COLUMNS,
    MOST_ROWS,
    RawTable,
    open_sheet,
    too_many_rows,
)

__all__ = ["ColumnSpec", "TableData", "read_table"]

_NOT_PLAIN = re.compile(r"[^0-9eE.+-]")
_GUARDED_TEXT = re.compile(r"^'(?=[=+@-])")


@dataclass(frozen=True, eq=False)
class TableData:
    """The columns that were found. An empty cell is NaN or "". `rows` are the file's numbers."""

    path: TableSource
    rows: Ints
    numbers: Mapping[str, Floats]
    texts: Mapping[str, Sequence[str]]
    preamble: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.rows)

    def __contains__(self, name: str) -> bool:
        return name in self.numbers or name in self.texts

    def error(self, index: int, column: str, problem: str) -> InputError:
        """The error to raise about one cell; `problem` ends with the cure."""
        return InputError(f"{self.path}, row {self.rows[index]}, column {column}: {problem}")


def read_table(path: TableSource, columns: Sequence[ColumnSpec]) -> TableData:
    """Read `columns` from a table, each in the unit of its name. Other columns give a warning."""
    sheet = open_sheet(path, columns) if isinstance(path, Path) else frame_rows(path)
    header_row, header = sheet.header
    if len(header) > MOST_COLUMNS and any(header[MOST_COLUMNS:]):
        raise InputError(f"{path} has more than {MOST_COLUMNS} columns. Remove the unused ones.")
    titles = [str(title).strip() for title in header]
    below = list(islice(sheet.rows, 1))
    completed = with_units(titles, below[0][1]) if below else None
    if not completed:
        sheet = replace(sheet, rows=chain(below, sheet.rows))
    place = f"{path}, row {header_row}" if isinstance(path, Path) else str(path)
    matches, unknown = match_header(completed or titles, columns, place)
    if unknown:
        warn(f"{path}: these columns are not used: {', '.join(unknown):.300}.")
    rows, cells = _gather(path, sheet, titles, matches)
    numbers: dict[str, Floats] = {}
    texts: dict[str, list[str]] = {}
    table = TableData(path, np.array(rows), numbers, texts, sheet.preamble)
    numeric = [cells[match] for match in matches if match.column.kind != "text"]
    marks_in_file = cache(lambda: decimal_marks(chain(*numeric)))
    for match in matches:
        name = match.column.name
        if match.column.required and not match.column.sparse and "" in cells[match]:
            raise table.error(cells[match].index(""), name, "the cell is empty. Fill it in.")
        if match.column.kind == "text":
            texts[name] = [_text(cell) for cell in cells[match]]
        else:
            numbers[name] = _numbers(table, match, cells[match], sheet.separator, marks_in_file)
            _check_range(table, match.column)
    return table


def _gather(
    path: TableSource, sheet: RawTable, titles: Sequence[str], matches: Sequence[Match]
) -> tuple[list[int], dict[Match, list[Cell]]]:
    """The wanted cells of every row but empty ones, comments and repeats of the header."""
    width = max(index for index, title in enumerate(titles) if title) + 1
    rows: list[int] = []
    cells: dict[Match, list[Cell]] = {match: [] for match in matches}
    targets = [(match.index, found.append) for match, found in cells.items()]
    for number, raw in sheet.rows:
        row = [cell.strip() if isinstance(cell, str) else cell for cell in raw]
        if len(rows) == MOST_ROWS or number > 2 * MOST_ROWS:
            raise too_many_rows(str(path))
        if row.count("") == len(row) or row == titles or _is_comment(row):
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
    return rows, cells


def _is_comment(row: Sequence[Cell]) -> bool:
    return str(row[0]).startswith("#") and not any(row[1:])


def _text(cell: Cell) -> str:
    return f"{cell:.15g}" if isinstance(cell, float) else _GUARDED_TEXT.sub("", str(cell))


def _numbers(
    table: TableData,
    match: Match,
    cells: Sequence[Cell],
    separator: str | None,
    marks_in_file: Callable[[], set[str]],
) -> Floats:
    parse: Callable[[Cell], float]
    if match.column.kind == "time" and is_clock(cells):
        parse, scale = Clock().seconds, 1.0
    else:
        marks = decimal_marks(cells) or marks_in_file() or _usual_marks(cells, separator)
        mark = next(iter(marks)) if len(marks) == 1 else None
        parse, scale = partial(parse_number, decimal_mark=mark), match.scale
        if mark == "." and (plain := _plain_numbers(cells)) is not None:
            return plain * scale
    values = np.empty(len(cells))
    for index, cell in enumerate(cells):
        try:
            values[index] = parse(cell) * scale
        except ValueError as error:
            raise table.error(index, match.column.name, f'"{cell!s:.40}" {error}.') from None
    return values


def _usual_marks(cells: Sequence[Cell], separator: str | None) -> set[str]:
    """With no other evidence, a comma marks decimals between semicolons, and a point elsewhere."""
    has_comma = any("," in cell for cell in cells if isinstance(cell, str))
    if separator == ";":
        return {","} if has_comma else set()
    return set() if has_comma else {"."}


def _plain_numbers(cells: Sequence[Cell]) -> Floats | None:
    """The quick way through a clean column."""
    try:
        return None if _NOT_PLAIN.search("".join(map(str, cells))) else np.array(cells, dtype=float)
    except ValueError:
        return None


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
