"""The rows of a workbook's sheets, as they show on the screen."""

import io
import re
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from pathlib import Path
from typing import Any

from aerotrain.errors import AerotrainError, InputError, hushing
from aerotrain.formats.tables.cells import Cell, Percent, Row
from aerotrain.formats.tables.header import MOST_COLUMNS

_UNPACKED_LIMIT_BYTES = 300_000_000
_MERGED = re.compile(rb"""mergeCell\s+ref=["']([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})""")
_LITERALS = re.compile(r'"[^"]*"|[\\_*].')
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, SyntaxError)  # the last is XML's


@dataclass(frozen=True)
class WorkbookSheet:
    """A merged cell repeats down its rows. `repeats` gains their rows and columns as they pass."""

    name: str
    rows: Iterator[Row]
    repeats: set[tuple[int, int]]


def read_sheets(path: Path, data: bytes) -> list[WorkbookSheet]:
    with _reading(path), hushing("openpyxl"):  # of styles and extensions, which are not read
        _check_archive(path, data)
        from openpyxl.reader.excel import ExcelReader

        typed, saved = (
            ExcelReader(io.BytesIO(data), read_only=True, data_only=computed)
            for computed in (False, True)
        )
        typed.read()
        saved.read()
        parts = {sheet.name: link.target for sheet, link in typed.parser.find_sheets()}
        sheets = []
        for sheet, results in zip(typed.wb.worksheets, saved.wb.worksheets, strict=True):
            # openpyxl gives merged cells only for a sheet that it holds whole in memory.
            merged = _MERGED.findall(typed.archive.read(parts[sheet.title]))
            repeats: set[tuple[int, int]] = set()
            rows = _filled_down(_sheet_rows(path, sheet, results), merged, repeats)
            sheets.append(WorkbookSheet(sheet.title, rows, repeats))
        return sheets


def _check_archive(path: Path, data: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = archive.infolist()
    if sum(member.file_size for member in members) > _UNPACKED_LIMIT_BYTES:
        raise _damaged(path, f"it unpacks to more than {_UNPACKED_LIMIT_BYTES / 1e6:.0f} MB")
    if not any(re.fullmatch(r"xl/workbook\w*\.xml", member.filename) for member in members):
        raise _damaged(path, "it is another kind of archive than xlsx")


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    """Only a broken archive or broken XML is known to be the file's fault."""
    try:
        yield
    except (AerotrainError, MemoryError):
        raise
    except _DAMAGE as error:
        raise _damaged(path, str(error)) from None
    except Exception as error:
        raise AerotrainError(
            f"The library openpyxl failed while reading {path} ({type(error).__name__}: "
            f"{error!s:.100}). The file may be sound. Upgrade openpyxl, or save the sheet as CSV."
        ) from error


def _damaged(path: Path, cause: str) -> InputError:
    return InputError(f"{path} cannot be read as a workbook: {cause:.100}. Save it as CSV.")


def _sheet_rows(path: Path, sheet: Any, results: Any) -> Iterator[Row]:
    """A formula gives its saved result; with none it stays text, and is refused as a number."""
    with _reading(path):
        sheet.reset_dimensions()
        results.reset_dimensions()
        saved_rows = enumerate(results.iter_rows(), start=1)
        for number, row in enumerate(sheet.iter_rows(), start=1):
            cells: Iterable[Any] = row[: MOST_COLUMNS + 1]
            if any(cell.data_type == "f" for cell in cells):
                saved = next(found for at, found in saved_rows if at == number)
                cells = [
                    cell if result.value is None and result.data_type == "n" else result
                    for cell, result in zip(cells, saved, strict=False)
                ]
            yield number, [_cell(cell) for cell in cells]


def _cell(cell: Any) -> Cell:
    value = cell.value
    if isinstance(value, int | float) and not isinstance(value, bool):
        style = cell.number_format or ""
        is_share = "%" in style and "%" in _LITERALS.sub("", style)
        return Percent(round(100 * value, 12)) if is_share else float(value)
    if isinstance(value, datetime | time | timedelta):
        return value
    return "" if value is None else str(value)


def _filled_down(
    rows: Iterator[Row], merged: Iterable[Sequence[bytes]], repeats: set[tuple[int, int]]
) -> Iterator[Row]:
    """A merged range's value belongs to its first column, in each row that has anything else."""
    from openpyxl.utils import column_index_from_string

    starting = defaultdict(list)
    for letters, first, last in merged:
        starting[int(first)].append((column_index_from_string(letters.decode()) - 1, int(last)))
    held: dict[int, tuple[int, Cell]] = {}
    for number, given in rows:
        cells = list(given)
        held = {column: entry for column, entry in held.items() if entry[0] >= number}
        for column, (_, value) in held.items() if cells.count("") < len(cells) else ():
            cells += [""] * (column + 1 - len(cells))
            cells[column] = value
            repeats.add((number, column))
        held |= {c: (last, cells[c]) for c, last in starting.get(number, ()) if c < len(cells)}
        yield number, cells
