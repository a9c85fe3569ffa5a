"""A page as data, so that one definition gives the HTML, the pictures and the tables."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from matplotlib.figure import Figure

from aerotrain.api.charts.picture import Drawing, picture_of
from aerotrain.api.result import Table
from aerotrain.chart import Chart
from aerotrain.criteria.limits import Limit
from aerotrain.criteria.verdict import Verdict
from aerotrain.errors import AerotrainError
from aerotrain.report.ends import Ends


@dataclass(frozen=True)
class Card:
    """A headline figure."""

    name: str
    value: str
    unit: str = ""
    note: str = ""


@dataclass(frozen=True)
class Checks:
    rows: Sequence[Limit]


@dataclass(frozen=True)
class Illustration:
    """A drawing, shown as a picture. `name` is its file's."""

    name: str
    description: str
    drawing: Drawing

    def picture(self) -> Figure:
        return picture_of(Chart("", []), self.drawing)


@dataclass(frozen=True)
class Plots:
    """A chart whose panes stand `across` to a row. `name` is its picture's."""

    name: str
    chart: Chart
    across: int = 1
    height_px: int = 280


@dataclass(frozen=True)
class View:
    """The ends of one or more trains in 3D, by name, at one scale."""

    trains: Mapping[str, Ends]


@dataclass(frozen=True)
class Remark:
    """Small print."""

    text: str


@dataclass(frozen=True)
class Points:
    items: Sequence[str]


@dataclass(frozen=True)
class InputFile:
    """An input file, as text."""

    title: str
    text: str


Block = str | Remark | Points | Checks | Illustration | Plots | View | Table | InputFile


@dataclass(frozen=True)
class Chapter:
    """`missing` says why a section has nothing in it."""

    title: str
    blocks: Sequence[Block] = ()
    missing: str | None = None

    @classmethod
    def attempt(cls, title: str, build: Callable[[], Sequence[Block]]) -> "Chapter":
        try:
            return cls(title, build())
        except AerotrainError as error:
            return cls(title, missing=str(error))


@dataclass(frozen=True)
class Page:
    """`tables` hold the numbers behind the page, by name, with the main one first."""

    kind: str
    title: str
    verdict: str
    judged: Verdict
    lead: str
    cards: Sequence[Card]
    sections: Sequence[Chapter]
    tables: Mapping[str, Table]

    def blocks(self) -> list[Block]:
        return [block for section in self.sections for block in section.blocks]
