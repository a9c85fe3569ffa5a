"""A table as data, so that one definition gives its text, its HTML and its JSON."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from html import escape
from typing import Any, Self

Format = str | Callable[[float], str]


@dataclass(frozen=True)
class Table:
    """Columns by name (with the unit in it), and the format of each, such as ".2f" or a function.

    A table that is not `printed`, such as a long history, is only offered through pandas.
    """

    name: str
    title: str
    columns: Mapping[str, Any]
    formats: Mapping[str, Format] = field(default_factory=dict)
    printed: bool = True

    @classmethod
    def of_rows(cls, name: str, title: str, rows: Sequence[Mapping[str, Any]]) -> Self:
        """One that is not printed, from one or more records."""
        return cls(name, title, {key: [row[key] for row in rows] for key in rows[0]}, printed=False)

    def records(self) -> list[dict[str, Any]]:
        """The rows, for JSON."""
        rows = zip(*self.columns.values(), strict=True)
        return [dict(zip(self.columns, row, strict=True)) for row in rows]

    def cells(self) -> list[list[str]]:
        """The rows as text."""
        texts = [
            [_cell(value, self.formats.get(name)) for value in values]
            for name, values in self.columns.items()
        ]
        return [list(row) for row in zip(*texts, strict=True)]

    def text(self) -> str:
        """The title, then aligned columns: words to the left and numbers to the right."""
        rows = [list(self.columns), *self.cells()]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        words = self._words()
        lines = [
            "  ".join(
                cell.ljust(width) if is_word else cell.rjust(width)
                for cell, width, is_word in zip(row, widths, words, strict=True)
            )
            for row in rows
        ]
        lines.insert(1, "  ".join("-" * width for width in widths))
        return "\n".join([self.title, *(f"  {line}".rstrip() for line in lines)])

    def html(self) -> str:
        sides = ["left" if is_word else "right" for is_word in self._words()]

        def row(tag: str, cells: Iterable[str]) -> str:
            pairs = zip(sides, map(escape, cells), strict=True)
            inner = (f'<{tag} style="text-align:{side}">{text}</{tag}>' for side, text in pairs)
            return f"<tr>{''.join(inner)}</tr>"

        body = "".join(row("td", cells) for cells in self.cells())
        return (
            f"<p><strong>{escape(self.title)}</strong></p>"
            f"<table><thead>{row('th', self.columns)}</thead><tbody>{body}</tbody></table>"
        )

    def _words(self) -> list[bool]:
        """Whether each column holds words."""
        return [any(isinstance(v, str) for v in values) for values in self.columns.values()]


def columns_of(rows: Sequence[object], names: Iterable[str]) -> dict[str, list[Any]]:
    """A column for each of these attributes."""
    return {name: [getattr(row, name) for row in rows] for name in names}


def _cell(value: Any, spec: Format | None) -> str:
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return "–"
    if isinstance(value, str):
        return value
    if callable(spec):
        return spec(value)
    return format(value, spec or (".4g" if isinstance(value, float) else ""))
