"""Panes and 3D views as the data that plotly.js draws."""

import html
import textwrap
from collections.abc import Iterator
from typing import Any

import numpy as np

from aerotrain.chart import LIMIT_COLOUR, Pane, Series
from aerotrain.report.ends import EndView

Drawing = dict[str, Any]

_MOST_POINTS = 3000  # of a line
_LONGEST_NAME = 60
_BAR_PX = 26
_AXIS = {"gridcolor": "#e9ecef", "zerolinecolor": "#c5cbd2", "automargin": True}
_ABOVE = {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom"}
_LINES: dict[str, Drawing] = {"line": {}, "dashed": {"dash": "dash"}, "steps": {"shape": "hv"}}


def pane_drawing(pane: Pane, height_px: int) -> Drawing:
    along = {**_AXIS, "title": {"text": _text(pane.x_label), "standoff": 8}}
    value = {**_AXIS, "title": {"text": _text(pane.y_label), "standoff": 8}}
    if pane.has_bars:
        along |= {"type": "category", "autorange": "reversed", "showgrid": False, "ticksuffix": " "}
        bars = len({str(label) for series in pane.series for label in series.x})
        height_px = max(_BAR_PX * bars + 110, 170)
    elif pane.x_range:
        along["range"] = list(pane.x_range)
    if pane.from_zero:
        value["rangemode"] = "tozero"
    layout = {
        "height": height_px,
        "margin": {"l": 10, "r": 14, "t": 10, "b": 10},
        "xaxis": value if pane.has_bars else along,
        "yaxis": along if pane.has_bars else value,
        "barmode": "relative",
        "bargap": 0.3,
        "shapes": [*_limits(pane), *_zones(pane)],
        "showlegend": len(pane.series) + len(pane.limits) + len(pane.zones) > 1,
        "legend": {"traceorder": "normal", **({} if pane.is_crowded else _ABOVE)},
    }
    traces = [t for i, series in enumerate(pane.series) for t in _traces(series, pane.colour(i))]
    return {"data": traces, "layout": layout}


def end_drawing(end: EndView, side: int) -> Drawing:
    """`side` is −1 to look from ahead and 1 from behind."""
    mesh = {
        "type": "mesh3d",
        **dict(zip("xyz", end.vertices_m.T.round(4).tolist(), strict=True)),
        **dict(zip("ijk", end.faces.T.tolist(), strict=True)),
        "vertexcolor": [f"#{bytes(row).hex()}" for row in np.rint(255 * end.colours).astype("u1")],
        "customdata": end.cp.round(2).tolist(),
        "hovertemplate": "Cp %{customdata}<extra></extra>",
        "lighting": {"ambient": 0.75, "diffuse": 0.35, "specular": 0.05},
    }
    scene: Drawing = {f"{axis}axis": {"visible": False} for axis in "xyz"}
    scene |= {"aspectmode": "data", "camera": {"eye": {"x": 1.5 * side, "y": -1.9, "z": 0.7}}}
    layout = {"height": 340, "margin": dict.fromkeys("lrtb", 0), "scene": scene}
    return {"data": [mesh], "layout": layout}


def _traces(series: Series, colour: str) -> Iterator[Drawing]:
    named = {"name": _text(series.name)}
    if series.style == "bars":
        labels = ["<br>".join(map(_text, textwrap.wrap(str(x), _LONGEST_NAME))) for x in series.x]
        bar = {"type": "bar", "orientation": "h", "marker": {"color": colour}}
        yield {**named, **bar, "x": _numbers(series.y), "y": labels}
        return
    x, y = np.asarray(series.x, dtype=float), np.asarray(series.y, dtype=float)
    if series.style == "points":
        marker = {"color": colour, "size": 13 if len(x) == 1 else 8 if len(x) < 200 else 4}
        named["text"] = [_text(label) for label in series.labels]  # type: ignore[assignment]
        yield {**named, "mode": "markers", "marker": marker, "x": _numbers(x), "y": _numbers(y)}
        return
    kept = _thinned(y)
    if series.band is not None:
        low, high = (np.broadcast_to(edge, y.shape)[kept] for edge in series.band)
        outline = {
            "x": _numbers(np.r_[x[kept], x[kept][::-1]]),
            "y": _numbers(np.r_[low, high[::-1]]),
        }
        shade = {"fill": "toself", "fillcolor": colour, "opacity": 0.14, "mode": "none"}
        yield {**outline, **shade, "showlegend": False, "hoverinfo": "skip"}
    line = {
        "color": colour,
        "width": 1.4 if series.style == "dashed" else 2,
        **_LINES[series.style],
    }
    yield {**named, "mode": "lines", "line": line, "x": _numbers(x[kept]), "y": _numbers(y[kept])}


def _thinned(y: Any) -> Any:
    """Places that keep a long line's look: the lowest, the highest and the last of each stretch."""
    if len(y) <= _MOST_POINTS:
        return np.arange(len(y))
    stretches = np.array_split(np.arange(len(y)), _MOST_POINTS // 3)
    return np.unique([0, *(s[i] for s in stretches for i in (y[s].argmin(), y[s].argmax(), -1))])


def _limits(pane: Pane) -> Iterator[Drawing]:
    level, across = "xy" if pane.has_bars else "yx"
    for name, value in pane.limits:
        yield {
            "type": "line",
            f"{across}ref": "paper",
            **{f"{across}0": 0, f"{across}1": 1, f"{level}0": value, f"{level}1": value},
            "line": {"color": LIMIT_COLOUR, "dash": "dot", "width": 1.5},
            "name": _text(name),
            "showlegend": True,
        }


def _zones(pane: Pane) -> Iterator[Drawing]:
    colours, listed = pane.zone_colours(), set()
    for name, start, end in pane.zones:
        yield {
            **{
                "type": "rect",
                "yref": "paper",
                "y0": 0,
                "y1": 1,
                "x0": float(start),
                "x1": float(end),
            },
            **{"fillcolor": colours[name], "opacity": 0.2, "line": {"width": 0}, "layer": "below"},
            "name": _text(name),
            "showlegend": name not in listed,
        }
        listed.add(name)


def _numbers(values: Any) -> list[float | None]:
    return [float(f"{v:.6g}") if np.isfinite(v) else None for v in np.asarray(values, dtype=float)]


def _text(words: str) -> str:
    """plotly reads some HTML in its texts, such as links."""
    return html.escape(words, quote=False)
