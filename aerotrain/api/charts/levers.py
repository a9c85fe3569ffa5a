"""Levers as arrows on an end's side view and plan, as colour on its surface, and as bars."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

from aerotrain.api.charts.picture import Picture, stacked
from aerotrain.arrays import Floats, norms
from aerotrain.chart import COLOURS
from aerotrain.criteria import record
from aerotrain.criteria.levers import Lever
from aerotrain.train.model import Train

_MOST_BARS, _UNCLEAR = 12, "#9AA3AD"
_OUTWARDS = {"roof_m": 1, "floor_m": -1, "half_width_m": 1}
# Across and up the picture, and towards the eye.
_EYE = np.array([[0.643, -0.766, 0], [0.262, 0.220, 0.940], [-0.720, -0.604, 0.342]])


def levers_figure(
    train: Train,
    of: record.Figure,
    levers: Sequence[Lever],
    measures: Sequence[Mapping[str, Any]],
) -> Figure:
    ends = sorted({lever.handle.end for lever in levers if lever.handle.end})
    rows: list[Any] = [[f"{end} {view}" for view in ("side", "plan", "surface")] for end in ends]
    figure = Picture(figsize=(13, 3.2 * len(ends) + 4), layout="constrained")
    way = "raises" if of.better > 0 else "lowers"
    arrows = f". Each arrow points the way that {way} it" if ends else ""
    figure.suptitle(f"{train.name}: {of.phrase}{arrows}", fontweight="bold", fontsize=11)
    above, below = stacked(figure, [3.2 * len(ends) + 0.01, 4])
    panes = above.subplot_mosaic(rows) if rows else {}
    for end in ends:
        rings_m = _rings_m(train, end)
        own = [lever for lever in levers if lever.handle.end == end]
        along = rings_m[-2, 0, 0] / _drawn_length_m(train, end)
        for view in ("side", "plan"):
            _draw_arrows(panes[f"{end} {view}"], rings_m, own, along, view, of.better or -1)
            panes[f"{end} {view}"].set_title(f"{end.title()}, {view}", loc="left", fontsize=10)
        _draw_surface(panes[f"{end} surface"], rings_m, own, along, of)
    left, right = below.subplots(1, 2)
    bars = [
        (f"{h.key} + {h.push_m:g}", lever.per_m * h.push_m, lever.band * h.push_m)
        for lever in levers[:_MOST_BARS]
        for h in [lever.handle]
    ]
    _draw_bars(left, bars, f"Change in {of.phrase} ({of.unit}); grey is within its band")
    savings = [(row["measure"], row["saving_m2"], row["band_m2"]) for row in measures]
    _draw_bars(right, savings, "Drag area saved (m²)")
    return figure


def _drawn_length_m(train: Train, end: str) -> float:
    nose, tail = (train.spec.end(each) for each in ("nose", "tail"))
    curves = (
        getattr(tail if end == "tail" else nose, key) or getattr(nose, key) for key in _OUTWARDS
    )
    return float(max(points[-1][0] for points in curves))


def _rings_m(train: Train, end: str) -> Floats:
    """With x from the end's own tip, and one more ring on the body."""
    body = train.body
    rings_m = body.hull.rings_m[body.hull.stations_m <= body.nose_end_m + 1e-9]
    if end == "tail":
        rings_m = body.hull.rings_m[body.hull.stations_m >= body.tail_start_m - 1e-9][::-1]
        rings_m = rings_m * [-1, 1, 1] + [body.length_m, 0, 0]
    return np.concatenate([rings_m, rings_m[-1:] * [1.15, 1, 1]])


def _draw_arrows(
    axes: Axes, rings_m: Floats, levers: Sequence[Lever], along: float, view: str, better: int
) -> None:
    x_m, across_m = rings_m[:, 0, 0], rings_m[..., 2 if view == "side" else 1]
    axes.fill_between(x_m, across_m.min(axis=1), across_m.max(axis=1), fc="#E8EDF2", ec="0.3")
    reach_m = 0.25 * np.ptp(rings_m[..., 2])
    largest = max(abs(lever.per_m) for lever in levers) or 1
    for lever in (e for e in levers if (e.handle.curve == "half_width_m") == (view == "plan")):
        at_m, edge_m = (
            along * lever.handle.x_m,
            np.min if lever.handle.curve == "floor_m" else np.max,
        )
        size_m = edge_m(across_m[np.flatnonzero(np.abs(x_m - at_m) <= np.abs(x_m - at_m).min())])
        colour = COLOURS[0] if lever.is_clear else _UNCLEAR
        for side in (1, -1) if view == "plan" else (1,):
            push_m = side * better * reach_m * lever.per_m / largest
            style: dict[str, Any] = {
                "angles": "xy",
                "scale_units": "xy",
                "scale": 1,
                "width": 0.007,
            }
            axes.quiver(at_m, side * size_m, 0, push_m, color=colour, zorder=3, **style)
            axes.plot(at_m, side * size_m, "o", color=colour, markersize=3.5)
            axes.update_datalim([(at_m, side * size_m + push_m)])
    axes.set(
        aspect="equal", xlabel="From the tip (m)", ylabel="z (m)" if view == "side" else "y (m)"
    )


def _draw_surface(
    axes: Axes, rings_m: Floats, levers: Sequence[Lever], along: float, of: record.Figure
) -> None:
    """Each place takes the levers of the curves that it faces, interpolated along them."""
    turned_m = np.roll(rings_m, -1, axis=1)
    quads_m = np.stack([rings_m[:-1], turned_m[:-1], turned_m[1:], rings_m[1:]], 2).reshape(
        -1, 4, 3
    )
    normals = np.cross(quads_m[:, 2] - quads_m[:, 0], quads_m[:, 3] - quads_m[:, 1])
    _, y, z = (normals / (norms(normals[:, 1:])[:, None] + 1e-12)).T
    shares = {"roof_m": z.clip(min=0) ** 2, "floor_m": z.clip(max=0) ** 2, "half_width_m": y**2}
    values = np.zeros(len(quads_m))
    for curve, outwards in _OUTWARDS.items():
        own = [
            (along * e.handle.x_m, outwards * e.per_m) for e in levers if e.handle.curve == curve
        ]
        at_m, per_m = np.transpose(sorted([*own, (rings_m[-2, 0, 0], 0.0)]))
        values += shares[curve] * np.interp(quads_m[..., 0].mean(axis=1), at_m, per_m)
    seen = np.flatnonzero(normals @ _EYE[2] > 0)
    seen = seen[np.argsort(quads_m[seen].mean(axis=1) @ _EYE[2])]
    most = np.abs(values).max() or 1
    faces = PolyCollection(
        list(quads_m[seen] @ _EYE[:2].T),
        array=values[seen],
        cmap="coolwarm_r" if of.better > 0 else "coolwarm",
        clim=(-most, most),
        antialiased=False,
        rasterized=True,
    )
    axes.add_collection(faces)
    axes.autoscale_view()
    axes.set_aspect("equal")
    axes.set_axis_off()
    axes.set_title("Blue: fill it out. Red: pare it down", loc="left", fontsize=10)
    axes.figure.colorbar(faces, ax=axes, shrink=0.8, label=f"{of.unit} for a metre outwards")


def _draw_bars(axes: Axes, bars: Sequence[tuple[str, float, float]], label: str) -> None:
    for name, value, band in bars:
        colour = COLOURS[0] if abs(value) > band else _UNCLEAR
        axes.barh(name, value, xerr=band, color=colour, error_kw={"linewidth": 0.8})
    axes.axvline(0, color="0.3", linewidth=0.8)
    axes.invert_yaxis()
    axes.set_xlabel(label)
    axes.tick_params(labelsize=9)
    axes.spines[["top", "right"]].set_visible(False)
