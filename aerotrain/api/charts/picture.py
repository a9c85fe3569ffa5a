"""Draw a chart with matplotlib, with no display."""

import io
from collections.abc import Sequence
from pathlib import Path
from typing import Protocol

from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.figure import Figure, FigureBase
from matplotlib.text import Text

from aerotrain.chart import LIMIT_COLOUR, Chart, Pane
from aerotrain.formats.files import PathLike, atomic_file, check_picture_name

DRAWING_WIDTH_IN = 10.0
_PANE_IN = 2.0  # high, under a drawing
_TEXT_PT = 9
_LINES: dict[str, dict[str, object]] = {
    "line": {},
    "dashed": {"linestyle": "--"},
    "steps": {"drawstyle": "steps-post"},
    "points": {"linestyle": "none", "marker": "o", "markersize": 3.5},
}


class Picture(Figure):
    """A figure that a notebook shows without pyplot, and that reads no $ in a name as TeX."""

    def draw(self, renderer: RendererBase) -> None:
        for axes in self.axes:
            axes.get_xticklabels(), axes.get_yticklabels()  # which makes the ticks
        for text in self.findobj(Text):
            text.set_parse_math(False)
        super().draw(renderer)

    def _repr_png_(self) -> bytes:
        picture = io.BytesIO()
        self.savefig(picture, format="png")
        return picture.getvalue()


class Drawing(Protocol):
    """A drawing that is no chart, for a figure that is `DRAWING_WIDTH_IN` wide."""

    @property
    def height_in(self) -> float: ...

    def draw(self, figure: FigureBase) -> None: ...


def picture_of(chart: Chart, drawing: Drawing | None = None) -> Figure:
    """The chart's panes, under the drawing if there is one."""
    count = len(chart.panes)
    size_in = (
        (DRAWING_WIDTH_IN, drawing.height_in + _PANE_IN * count)
        if drawing
        else (9, 1.6 + 2.6 * count)
    )
    figure = Picture(figsize=size_in, layout="constrained")
    if chart.title:
        figure.suptitle(chart.title, fontweight="bold", fontsize=11)
    above: FigureBase = figure
    below: FigureBase = figure
    if drawing and count:
        above, below = stacked(figure, [drawing.height_in, _PANE_IN * count])
    if drawing:
        drawing.draw(above)
    for place, pane in enumerate(chart.panes, start=1):
        _draw(pane, below.add_subplot(count, 1, place))
    for axes in figure.axes:
        axes.tick_params(labelsize=_TEXT_PT)
        axes.xaxis.label.set_fontsize(_TEXT_PT)
        axes.yaxis.label.set_fontsize(_TEXT_PT)
    return figure


def stacked(figure: FigureBase, heights: Sequence[float]) -> list[FigureBase]:
    grid = figure.add_gridspec(len(heights), 1, height_ratios=heights)
    return [figure.add_subfigure(grid[row]) for row in range(len(heights))]


def plotted(picture: Chart | Figure, path: PathLike | None) -> Figure:
    """The picture as a figure, which is also saved if there is a `path`."""
    figure = picture_of(picture) if isinstance(picture, Chart) else picture
    if path is not None:
        save_picture(figure, path)
    return figure


def save_picture(figure: Figure, path: PathLike) -> None:
    path = Path(path)
    check_picture_name(path)
    with atomic_file(path) as scratch:
        figure.savefig(scratch, dpi=120)


def _draw(pane: Pane, axes: Axes) -> None:
    bars = pane.has_bars
    (_draw_bars if bars else _draw_lines)(pane, axes)
    for name, level in pane.limits:
        draw_level = axes.axvline if bars else axes.axhline
        draw_level(level, color=LIMIT_COLOUR, linestyle=":", label=name)
    shades = pane.zone_colours()
    for name, start, end in pane.zones:
        axes.axvspan(start, end, color=shades[name], alpha=0.2, linewidth=0, label=name)
    axes.set_title(pane.title, loc="left", fontsize=11)
    axes.set_axisbelow(True)
    axes.grid(alpha=0.3, axis="x" if bars else "both")
    axes.spines[["top", "right"]].set_visible(False)
    handles, names = axes.get_legend_handles_labels()
    entries = dict(zip(names, handles, strict=True))
    if len(entries) > 1:
        axes.legend(
            entries.values(),
            entries,
            loc="upper left",
            bbox_to_anchor=(1, 1),
            frameon=False,
            fontsize=_TEXT_PT,
        )


def _legible(name: str) -> str:
    """matplotlib leaves a name that starts with an underscore out of the legend."""
    return f" {name}" if name.startswith("_") else name


def _draw_lines(pane: Pane, axes: Axes) -> None:
    for place, series in enumerate(pane.series):
        colour = pane.colour(place)
        (line,) = axes.plot(
            series.x, series.y, label=_legible(series.name), color=colour, linewidth=1.4
        )
        line.set(**_LINES[series.style])
        if series.band is not None:
            axes.fill_between(series.x, *series.band, color=colour, alpha=0.15, linewidth=0)
    axes.set(xlabel=pane.x_label, ylabel=pane.y_label)
    if pane.x_range:
        axes.set_xlim(pane.x_range)
    if pane.from_zero:
        axes.set_ylim(0, max(axes.get_ylim()[1], 1.05 * axes.dataLim.y1))


def _draw_bars(pane: Pane, axes: Axes) -> None:
    """Bars lie on their side, so that long labels stay readable."""
    reached: dict[str, float] = {}
    for place, series in enumerate(pane.series):
        labels = [str(label) for label in series.x]
        starts = [reached.get(label, 0.0) for label in labels]
        axes.barh(
            labels, series.y, left=starts, label=_legible(series.name), color=pane.colour(place)
        )
        reached.update({k: a + b for k, a, b in zip(labels, starts, series.y, strict=True)})
    axes.invert_yaxis()
    axes.set(xlabel=pane.y_label, ylabel=pane.x_label)
