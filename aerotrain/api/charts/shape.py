"""A train's surface from the side, from above and from ahead, with its equipment in colour."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure

from aerotrain.api.charts.curvature import draw_curvature
from aerotrain.api.charts.picture import Picture
from aerotrain.geometry.loft import DrawnEnd
from aerotrain.geometry.surface import Surface

_SHELL = ("nose", "body", "tail")
_SHOWN = 14  # widths of the train; a longer one has a view of its tail as well
_LIGHT = np.array([-0.45, -0.55, 0.7])
# The axes across and up the picture, and the way to the eye.
_VIEWS = {"side": (0, 2, [0, -1, 0]), "top": (0, 1, [0, 0, 1]), "front": (1, 2, [-1, 0, 0])}
_VIEWS["tail"] = _VIEWS["side"]


def shape_figure(name: str, parts: Mapping[str, Surface], drawn: Mapping[str, DrawnEnd]) -> Figure:
    triangles_m = np.concatenate([part.triangles_m for part in parts.values()])
    normals = np.concatenate([part.area_vectors_m2 for part in parts.values()])
    normals /= np.linalg.norm(normals, axis=1, keepdims=True) + 1e-300
    paints = [to_rgb("#dfe5ec" if key.startswith(_SHELL) else "#e8873a") for key in parts]
    colours = np.repeat(paints, [len(part.faces) for part in parts.values()], axis=0)
    colours *= 0.7 + 0.3 * (normals @ _LIGHT)[:, None].clip(-1, 1)
    low_m, high_m = triangles_m.min(axis=(0, 1)), triangles_m.max(axis=(0, 1))
    width_m = high_m[1] - low_m[1]
    hidden_m = max(high_m[0] - _SHOWN * width_m, 0)
    high_m[0] -= hidden_m

    rows: list[Any] = [["side", "front"], ["top", "."]] + [["tail", "."]] * bool(hidden_m)
    ends = {end: place for place, end in list(drawn.items())[::-1]}
    heights_in = [2.0] * len(rows) + [2.8] * len(ends)
    rows += [[place, place] for place in reversed(ends.values())]
    figure = Picture(figsize=(12, sum(heights_in)), layout="constrained")
    figure.suptitle(name, parse_math=False)
    ratios = (high_m - low_m)[:2] + 0.2 * width_m
    panes = figure.subplot_mosaic(rows, width_ratios=ratios, height_ratios=heights_in)
    for end, place in ends.items():
        panes[place].set_title(f"[{place}]", loc="left", fontsize=10)
        draw_curvature(panes.pop(place), end)
    for view, pane in panes.items():
        across, up, to_eye = _VIEWS[view]
        shift_m = hidden_m * (view == "tail")
        seen = np.flatnonzero(normals @ to_eye > 1e-6)
        seen = seen[np.argsort((triangles_m[seen] @ to_eye).mean(axis=1))]
        faces = PolyCollection(
            list(triangles_m[seen][..., [across, up]]),
            facecolors=colours[seen],
            antialiased=False,
            linewidths=0,
            rasterized=True,
        )
        pane.add_collection(faces)
        pane.set(
            xlim=shift_m
            + np.array([low_m[across] - 0.1 * width_m, high_m[across] + 0.1 * width_m]),
            ylim=(0 if up == 2 else low_m[up] - 0.1 * width_m, high_m[up] + 0.1 * width_m),
            xlabel=f"{'xyz'[across]} (m)",
            ylabel=f"{'xyz'[up]} (m)",
            aspect="equal",
        )
    return figure
