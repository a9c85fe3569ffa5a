"""The curvature along the curves of a drawn end."""

import numpy as np
from matplotlib.axes import Axes

from aerotrain.chart import COLOURS, LIMIT_COLOUR
from aerotrain.geometry.fairness import curvatures, dents
from aerotrain.geometry.loft import DrawnEnd

CURVE_COLOURS = dict(zip(("roof_m", "floor_m", "half_width_m", "outline_m"), COLOURS, strict=False))


def draw_curvature(axes: Axes, end: DrawnEnd) -> None:
    """Above zero the end is convex. The axis is linear near zero, and logarithmic beyond."""
    for name, (x_m, _, per_m) in curvatures(end).items():
        axes.plot(x_m, per_m, color=CURVE_COLOURS[name], linewidth=1.4, label=name)
    for number, dent in enumerate(dent for dent in dents(end) if dent.turn_deg > 0.5):
        label = None if number else "dent"
        axes.axvspan(dent.start_m, dent.end_m, color=LIMIT_COLOUR, alpha=0.12, lw=0, label=label)
    axes.axhline(0, color="0.4", linewidth=0.8)
    unit = 10 ** np.floor(np.log10(1 / end.extent_m))
    axes.set_yscale("asinh", linear_width=unit)
    limits = axes.get_ylim()
    axes.set_yticks([0, *(unit * np.outer([-1, 1], [1, 3, 10, 30, 100]).ravel())])
    axes.set_ylim(limits)
    axes.yaxis.set_major_formatter("{x:g}")
    axes.set(xlabel="From the tip (m)", ylabel="Curvature (1/m), convex above 0")
    axes.grid(alpha=0.3)
    axes.legend(frameon=False, fontsize=9)
