"""The one writer of tables: CSV, TSV or xlsx, by the file's suffix."""

import csv
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from aerotrain.errors import InputError
from aerotrain.formats.files import atomic_file

Columns = Mapping[str, Any]

_SEPARATORS = {".csv": ",", ".txt": ",", "": ",", ".tsv": "\t"}
_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f]")
_SHEET_ROWS = 1_048_576


def check_table_name(path: Path) -> None:
    """Refuse a name that no table can have. Call it before a long job."""
    if path.suffix.lower() not in (*_SEPARATORS, ".xlsx"):
        raise InputError(f"{path} is not a table's name. End it in .csv, .tsv or .xlsx.")


def write_table(path: Path, columns: Columns, *, comments: Sequence[str] = ()) -> None:
    """Write equally long columns, under `# ` comment lines. None and NaN become empty cells."""
    check_table_name(path)
    notes = [f"# {line}" for comment in comments for line in comment.splitlines()]
    if path.suffix.lower() == ".xlsx":
        _write_workbook(path, {"table": columns}, notes)
        return
    with atomic_file(path) as scratch, scratch.open("w", encoding="utf-8", newline="") as file:
        file.writelines(f"{note}\n" for note in notes)
        writer = csv.writer(file, delimiter=_SEPARATORS[path.suffix.lower()], lineterminator="\n")
        writer.writerows([_csv_cell(value) for value in row] for row in _rows(columns))


def write_workbook(path: Path, sheets: Mapping[str, Columns]) -> None:
    """Write several tables to one .xlsx file, a sheet each."""
    if path.suffix.lower() != ".xlsx":
        raise InputError(f"{path} cannot hold several sheets. End its name in .xlsx.")
    _write_workbook(path, sheets, ())


def _rows(columns: Columns) -> Iterator[Sequence[Any]]:
    yield list(columns)
    lists = [
        values.tolist() if hasattr(values, "tolist") else values for values in columns.values()
    ]
    yield from zip(*lists, strict=True)


def _csv_cell(value: Any) -> Any:
    """An apostrophe keeps a spreadsheet from running text as a formula; the reader removes it."""
    if isinstance(value, str):
        text = _CONTROLS.sub(" ", value)
        return f"'{text.lstrip()}" if text.lstrip().startswith(("=", "+", "-", "@")) else text
    if isinstance(value, float):
        return "" if math.isnan(value) else f"{value:.12g}"
    return value


def _write_workbook(path: Path, sheets: Mapping[str, Columns], notes: Sequence[str]) -> None:
    from openpyxl import Workbook

    if any(len(values) >= _SHEET_ROWS for table in sheets.values() for values in table.values()):
        raise InputError(f"{path} would have more rows than a sheet holds. Write CSV.")
    with atomic_file(path) as scratch, scratch.open("wb") as file:
        book = Workbook(write_only=True)
        for name, columns in sheets.items():
            sheet = book.create_sheet(re.sub(r"[\[\]:*?/\\]", " ", name)[:31])
            sheet.freeze_panes = f"A{len(notes) + 2}"
            for note in notes:
                sheet.append([_sheet_cell(sheet, note)])
            for row in _rows(columns):
                sheet.append([_sheet_cell(sheet, value) for value in row])
        book.save(file)


def _sheet_cell(sheet: Any, value: Any) -> Any:
    from openpyxl.cell import WriteOnlyCell

    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else str(value)
    if not isinstance(value, str):
        return value
    cell = WriteOnlyCell(sheet, _CONTROLS.sub(" ", value))
    cell.data_type = "s"
    return cell
