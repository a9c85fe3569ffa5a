"""The raw rows of a text table or a workbook, from its header on."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from itertools import chain, islice
from pathlib import Path
from typing import Any

from aerotrain.errors import InputError, warn
from aerotrain.formats.files import decode, read_bytes
from aerotrain.formats.tables.cells import Cell
from aerotrain.formats.tables.header import ColumnSpec, recognise, resembles

TABLE_LIMIT_BYTES = 100_000_000
MOST_ROWS = 1_000_000
MOST_COLUMNS = 500
_UNPACKED_LIMIT_BYTES = 300_000_000
_HEADER_WITHIN_ROWS = 100
_LONGEST_LINE = 100_000
_SEPARATORS = (",", ";", "\t", "|", " ")
_OLD_EXCEL_MARK = b"\xd0\xcf\x11\xe0"

Row = tuple[int, Sequence[Cell]]


@dataclass(frozen=True)
class RawTable:
    """`rows` follow the header, each with its number in the file. A workbook has no separator."""

    preamble: tuple[str, ...]
    header: Row
    rows: Iterator[Row]
    separator: str | None = None


def open_sheet(path: Path, columns: Sequence[ColumnSpec]) -> RawTable:
    """The separator or the sheet, and the row, under which most of `columns` are found."""
    data = read_bytes(path, TABLE_LIMIT_BYTES)
    if data.startswith(_OLD_EXCEL_MARK):
        raise InputError(f"{path} is an old or locked Excel file. Save it as .xlsx or CSV.")
    if data.startswith(b"PK\x03\x04"):
        return _workbook_sheet(path, data, columns)
    text = decode(data, path)
    if text.count("\n") > 2 * MOST_ROWS:
        raise too_many_rows(path)
    lines = [line[:_LONGEST_LINE] for line in islice(io.StringIO(text), _HEADER_WITHIN_ROWS)]
    scores = {
        separator: _best_row([_split(line, separator) for line in lines], columns)
        for separator in _SEPARATORS
    }
    separator = max(scores, key=lambda separator: scores[separator][0])
    score, start = scores[separator]
    if not score:
        raise _no_header(path, columns)
    rows = _text_rows(path, text, separator, start)
    return RawTable(tuple(line.strip() for line in lines[:start]), next(rows), rows, separator)


def too_many_rows(path: Path | str) -> InputError:
    return InputError(f"{path} has more than {MOST_ROWS:,} rows. Split it, or thin it out.")


def _no_header(path: Path, columns: Sequence[ColumnSpec]) -> InputError:
    names = [column.name for column in columns if column.required or len(columns) < 4]
    names += [column.name for column in columns if column.name not in names]
    return InputError(
        f"{path} has no header in its first {_HEADER_WITHIN_ROWS} rows. "
        f"Add a row that names the columns: {', '.join(names[:4])}, …"
    )


def _split(line: str, separator: str) -> list[str]:
    return next(csv.reader([line.strip("\n")], delimiter=separator, skipinitialspace=True), [])


def _best_row(rows: Sequence[Sequence[Cell]], columns: Sequence[ColumnSpec]) -> tuple[float, int]:
    """The score and index of the row most like a header. A comment is a last resort."""
    best = (0.0, 0)
    for index, row in enumerate(rows):
        texts = (cell for cell in row[:MOST_COLUMNS] if isinstance(cell, str) and len(cell) < 60)
        titles = [text for text in texts if re.search("[A-Za-z]", text)]
        score: float = sum(recognise(title, columns) is not None for title in titles)
        if titles and titles[0].lstrip().startswith("#"):
            score /= 100
        elif best[0] < 1 and len(row) > 1:
            near = sum(resembles(title, columns) is not None for title in titles[:10])
            score = max(score, near / 11)
        if score > best[0]:
            best = (score, index)
        elif best[0] >= 2:
            break
    return best


def _text_rows(path: Path, text: str, separator: str, start: int) -> Iterator[Row]:
    def lines() -> Iterator[str]:
        for line in islice(io.StringIO(text), start, None):
            if len(line) > _LONGEST_LINE:
                raise csv.Error(f"it has over {_LONGEST_LINE:,} characters")
            yield line

    reader = csv.reader(lines(), delimiter=separator, skipinitialspace=True, strict=True)
    number = start + 1
    try:
        for cells in reader:
            yield number, cells
            number = start + reader.line_num + 1
    except csv.Error as error:
        raise InputError(
            f"{path}, row {number} cannot be split into cells ({error}). Check its quotes and ends."
        ) from None


def _workbook_sheet(path: Path, data: bytes, columns: Sequence[ColumnSpec]) -> RawTable:
    found = []
    for name, rows in _workbook_rows(path, data).items():
        head = list(islice(rows, _HEADER_WITHIN_ROWS))
        score, start = _best_row([cells for _, cells in head], columns)
        if score:
            preamble = tuple(" ".join(map(str, cells)).strip() for _, cells in head[:start])
            found.append(
                (score, name, RawTable(preamble, head[start], chain(head[start + 1 :], rows)))
            )
    if not found:
        raise _no_header(path, columns)
    _, name, sheet = max(found, key=lambda entry: entry[0])
    if sum(score >= 2 for score, _, _ in found) > 1:
        warn(f'{path} has several sheets with such a table. Only "{name}" was read.')
    return sheet


def _workbook_rows(path: Path, data: bytes) -> dict[str, Iterator[Row]]:
    from openpyxl import load_workbook

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            unpacked = sum(member.file_size for member in archive.infolist())
        if unpacked > _UNPACKED_LIMIT_BYTES:
            raise ValueError(f"it unpacks to more than {_UNPACKED_LIMIT_BYTES / 1e6:.0f} MB")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            typed, saved = (
                load_workbook(io.BytesIO(data), read_only=True, data_only=computed).worksheets
                for computed in (False, True)
            )
    except Exception as error:  # openpyxl raises whatever its zip and XML readers do
        raise _damaged(path, error) from None
    return {
        sheet.title: _sheet_rows(path, sheet, results)
        for sheet, results in zip(typed, saved, strict=True)
    }


def _sheet_rows(path: Path, sheet: Any, results: Any) -> Iterator[Row]:
    """A formula gives its saved result; with none it stays text, and is refused as a number."""
    sheet.reset_dimensions()
    results.reset_dimensions()
    saved_rows = enumerate(results.iter_rows(), start=1)
    try:
        for number, row in enumerate(sheet.iter_rows(), start=1):
            cells: Iterable[Any] = row[: MOST_COLUMNS + 1]
            if any(cell.data_type == "f" for cell in cells):
                saved = next(found for at, found in saved_rows if at == number)
                cells = [
                    cell if result.value is None and result.data_type == "n" else result
                    for cell, result in zip(cells, saved, strict=False)
                ]
            yield number, [_workbook_cell(cell) for cell in cells]
    except Exception as error:
        raise _damaged(path, error) from None


def _workbook_cell(cell: Any) -> Cell:
    value = cell.value
    if isinstance(value, int | float) and not isinstance(value, bool):
        return f"{value * 100:g}%" if "%" in (cell.number_format or "") else float(value)
    if isinstance(value, datetime | time | timedelta):
        return value
    return "" if value is None else str(value)


def _damaged(path: Path, error: Exception) -> InputError:
    return InputError(f"{path} cannot be read as a workbook: {error!s:.100}. Save it as CSV.")
