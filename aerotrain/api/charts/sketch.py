"""Traced curves over their sketch."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.transforms import Affine2D

from aerotrain.api.charts.curvature import CURVE_COLOURS, draw_curvature
from aerotrain.api.charts.picture import Picture
from aerotrain.geometry.loft import DrawnEnd
from aerotrain.geometry.section import DrawnSection
from aerotrain.geometry.sketch.fit import curve_line
from aerotrain.train.tracing import TracedView


def trace_figure(title: str, views: Mapping[str, TracedView]) -> Figure:
    figure = Picture(figsize=(11, 8), layout="constrained")
    figure.suptitle(title, fontweight="bold", fontsize=11)
    below = "front" if "front" in views else "curvature"
    panes = figure.subplot_mosaic([["side", below], ["plan", "curvature"]], width_ratios=[3, 2])
    end = DrawnEnd(**views["side"].curves_m, **views["plan"].curves_m)
    for name, view in views.items():
        _draw_over_sketch(panes[name], view, name, end.extent_m)
    draw_curvature(panes["curvature"], end)
    return figure


def _draw_over_sketch(axes: Axes, view: TracedView, name: str, length_m: float) -> None:
    end, edges = view.sketched.end, view.sketched.view.edges
    at, right, down = view.in_metres(end.in_picture(np.array([0, 1, -1j]) / edges.turn))
    placed = Affine2D.from_values(*(right - at), *(down - at), *at)
    axes.imshow(edges.picture, transform=placed + axes.transData, alpha=0.55)
    drawn_m = []
    for key, points in view.curves_m.items():
        if key == "outline_m":
            line_m = DrawnSection.through(points).ring(0)[0, :, 1:]
        else:
            line_m = np.r_[curve_line(points), [[1.15 * length_m, points[-1][1]]]]
        if key == "half_width_m":
            line_m = np.r_[line_m[::-1] * [1, -1], line_m]
        axes.plot(*line_m.T, color=CURVE_COLOURS[key], linewidth=1.2)
        axes.plot(*np.transpose(points), "o", color=CURVE_COLOURS[key], markersize=4)
        drawn_m.append(line_m)
    low_m, high_m = np.concatenate(drawn_m).min(axis=0), np.concatenate(drawn_m).max(axis=0)
    margin_m = 0.15 * (high_m - low_m)[1]
    x_range, y_range = zip(low_m - margin_m, high_m + margin_m, strict=True)
    across, up = list({"side": "xz", "plan": "xy", "front": "yz"}[name])
    axes.set(xlim=x_range, ylim=y_range, xlabel=f"{across} (m)", ylabel=f"{up} (m)")
    axes.set_title(f"{name.title()}: within {1000 * view.misfit_m:.0f} mm", loc="left", fontsize=10)
