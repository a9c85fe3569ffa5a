"""The raw rows of a text table or a workbook, from its header on."""

import csv
import io
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, islice, pairwise
from pathlib import Path

from aerotrain.errors import InputError, warn
from aerotrain.formats.files import decode, read_bytes
from aerotrain.formats.tables.cells import Cell, Row
from aerotrain.formats.tables.header import Wanted, best_row, titles_in
from aerotrain.formats.tables.workbook import read_sheets

TABLE_LIMIT_BYTES = 100_000_000
MOST_ROWS = 1_000_000
_HEADER_WITHIN_ROWS = 100
_LONGEST_LINE = 100_000
_SEPARATORS = (",", ";", "\t", "|", " ")
_OLD_EXCEL_MARK = b"\xd0\xcf\x11\xe0"


@dataclass(frozen=True)
class RawTable:
    """`rows` follow the header, and `above` is the row before it. A workbook has no separator.

    `repeats` are the rows and columns of cells that only go on with a merged cell above them.
    `head` is all that stands before the header, and `score` how like the wanted table this is.
    """

    preamble: tuple[str, ...]
    header: Row
    rows: Iterator[Row]
    separator: str | None = None
    above: Sequence[Cell] = ()
    repeats: Collection[tuple[int, int]] = ()
    head: Sequence[Row] = ()
    name: str = ""
    score: float = 0.0


def open_sheet(path: Path, wanted: Wanted, encoding: str | None) -> RawTable:
    """The sheet in which most of the columns are found."""
    sheets = open_sheets(path, wanted, encoding)
    best = max(sheets, key=lambda sheet: sheet.score)
    if sum(sheet.score >= 2 for sheet in sheets) > 1:
        warn(f'{path} has several sheets with such a table. Only "{best.name}" was read.')
    return best


def open_sheets(path: Path, wanted: Wanted, encoding: str | None) -> list[RawTable]:
    """Each that has a header: by the separator, and the row, under which most columns are found."""
    data = read_bytes(path, TABLE_LIMIT_BYTES)
    if data.startswith(_OLD_EXCEL_MARK):
        raise InputError(f"{path} is an old or locked Excel file. Save it as .xlsx or CSV.")
    if data.startswith(b"PK\x03\x04"):
        return _workbook_sheets(path, data, wanted)
    text = decode(data, path, encoding)
    if text.count("\n") > 2 * MOST_ROWS:
        raise too_many_rows(path)
    lines = [line[:_LONGEST_LINE] for line in islice(io.StringIO(text), _HEADER_WITHIN_ROWS)]
    heads = {separator: [_split(line, separator) for line in lines] for separator in _SEPARATORS}
    scores = {separator: best_row(head, wanted) for separator, head in heads.items()}
    if max(scores[separator][0] for separator in _SEPARATORS[:-1]) >= scores[" "][0] - 0.9:
        del scores[" "]  # single words of longer headings prove little
    separator = max(scores, key=lambda separator: scores[separator][0])
    score, start = scores[separator]
    if not score:
        raise _no_header(path, wanted, list(heads.values()))
    rows = _text_rows(path, text, separator, start)
    preamble = tuple(line.strip() for line in lines[:start])
    above, head = _above(heads[separator], start), list(enumerate(heads[separator][:start], 1))
    return [RawTable(preamble, next(rows), rows, separator, above, head=head, score=score)]


def too_many_rows(path: Path | str) -> InputError:
    return InputError(f"{path} has more than {MOST_ROWS:,} rows. Split it, or thin it out.")


def _above(head: Sequence[Sequence[Cell]], start: int) -> Sequence[Cell]:
    is_text = start and not "".join(map(str, head[start - 1])).lstrip().startswith("#")
    return head[start - 1] if is_text else ()


def _no_header(path: Path, wanted: Wanted, heads: Sequence[Sequence[Sequence[Cell]]]) -> InputError:
    """List the headings, if a row of words stands above one of numbers."""
    names = [column.name for column in sorted(wanted.columns, key=lambda c: not c.required)][:3]
    for row, below in (pair for head in heads for pair in pairwise(head)):
        titles = titles_in(row)
        if len(titles) > 1 and len(titles_in(below)) < len(titles) <= len(below):
            return InputError(
                f"{path}: none of its headings is known: {', '.join(titles):.300}. Rename them, or "
                f"map each as in {wanted.advice(names[0], titles[0])}. The columns include "
                f"{', '.join(names)}."
            )
    return InputError(
        f"{path} has no header in its first {_HEADER_WITHIN_ROWS} rows. "
        f"Add a row that names the columns: {', '.join(names)}, …"
    )


def _split(line: str, separator: str) -> list[str]:
    return next(csv.reader([line.strip("\n")], delimiter=separator, skipinitialspace=True), [])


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


def _workbook_sheets(path: Path, data: bytes, wanted: Wanted) -> list[RawTable]:
    found, heads = [], []
    for sheet in read_sheets(path, data):
        first = list(islice(sheet.rows, _HEADER_WITHIN_ROWS))
        heads.append(head := [cells for _, cells in first])
        score, start = best_row(head, wanted)
        if score:
            preamble = tuple(" ".join(map(str, cells)).strip() for cells in head[:start])
            rows = chain(first[start + 1 :], sheet.rows)
            table = RawTable(preamble, first[start], rows, None, _above(head, start), sheet.repeats)
            found.append(replace(table, head=first[:start], name=sheet.name, score=score))
    if not found:
        raise _no_header(path, wanted, heads)
    return found
