"""A train from the side in true proportion, with its drag by part and by vehicle."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgb
from matplotlib.figure import FigureBase

from aerotrain.api.charts.picture import DRAWING_WIDTH_IN, stacked
from aerotrain.arrays import Floats
from aerotrain.digits import decimals_of, fixed, percent, with_band
from aerotrain.drag.buildup import DragBuildUp
from aerotrain.drag.uncertainty import Estimate
from aerotrain.geometry.body import Body, Span
from aerotrain.train.equipment import equipped_body_of, pieces_of
from aerotrain.train.model import Train

_COLOURS = {
    **{"friction": "#B4C2D1", "nose": "#0072B2", "tail": "#56B4E9", "bogies": "#D55E00"},
    **{"underbody": "#E69F00", "gaps": "#009E73", "pantographs": "#B0307F", "roof_gear": "#E2A4CB"},
    **{"plough": "#8C6D31", "coupler": "#4D4D4D", "holds": "#6A51A3", "steps": "#B5B521"},
    **{"fittings": "#7B3F00", "in_service": "#DDD3BC", "gear_wake": "#9BD5CF"},
}
_OTHER, _INK = "#8A8A8A", "#4A5561"
_ROW_HEIGHTS = 32  # a row's length, in heights of the train, so that a wheel can still be seen
_MOST_ROWS = 8
_BARS_IN, _LABELS_IN, _AXIS_IN, _PART_IN, _TITLE_IN = 0.6, 0.18, 0.3, 0.2, 0.4
_TALLEST_IN = 2.2
_LETTER_IN = 0.062
_MOST_TRIANGLES, _CELLS = 60_000, 25_000  # past the first, a mesh is snapped to so many cells


@dataclass(frozen=True, eq=False)
class SideView:
    """A long train is folded into rows, at one scale. Its parts have their bars' colours."""

    build_up: DragBuildUp
    estimate: Estimate
    equipped: Body

    @classmethod
    def of(cls, train: Train, build_up: DragBuildUp, estimate: Estimate) -> "SideView":
        return cls(build_up, estimate, equipped_body_of(train) if pieces_of(train) else train.body)

    @property
    def height_in(self) -> float:
        return sum(self._heights_in)

    def draw(self, figure: FigureBase) -> None:
        upper, lower = stacked(figure, self._heights_in)
        rows, by_vehicle_m2 = self._rows, self.build_up.by_vehicle_m2()
        triangles_m, colours = _seen_from_the_side(self.equipped)
        starts_m, ends_m = triangles_m[..., 0].min(axis=1), triangles_m[..., 0].max(axis=1)
        panes = upper.subplots(len(rows), squeeze=False)[:, 0]
        cuts_m = pairwise([-math.inf, *(start_m for start_m, _ in rows[1:]), math.inf])
        for axes, row, cut_m in zip(panes, rows, cuts_m, strict=True):
            kept = (ends_m > cut_m[0]) & (starts_m < cut_m[1])
            shown_m = triangles_m[kept]
            shown_m[..., 0] = shown_m[..., 0].clip(*cut_m)
            faces = PolyCollection(
                list(shown_m), linewidths=0.3, antialiased=False, rasterized=True
            )
            faces.set(facecolor=colours[kept], edgecolor=colours[kept])
            axes.add_collection(faces, autolim=False)
            if len(self._spans) > 1:
                self._draw_vehicles(axes, row, by_vehicle_m2)
            self._frame(axes, row[0])
        axes.set_xlabel("Distance from the nose (m)")
        if len(self._spans) > 1:
            still = ", in still open air" * bool(
                self.estimate.parts_m2.keys() - by_vehicle_m2.keys()
            )
            panes[0].set_title(f"Drag area by vehicle (m²){still}", loc="left", fontsize=11)
        self._draw_parts(lower.subplots())

    @property
    def _body(self) -> Body:
        return self.build_up.body

    @property
    def _spans(self) -> Sequence[Span]:
        return self._body.spans or [Span("", 0.0, self._body.length_m)]

    @cached_property
    def _top_m(self) -> float:
        return float(max(solid.vertices_m[:, 2].max() for solid in self.equipped.solids))

    @cached_property
    def _rows(self) -> list[tuple[float, float]]:
        """Where each starts and ends: between two vehicles, if they meet near there."""
        length_m, joints_m = self._body.length_m, np.array([span.end_m for span in self._spans])
        count = min(math.ceil(length_m / (_ROW_HEIGHTS * self._body.hull.top_m)), _MOST_ROWS)
        even_m = np.linspace(0, length_m, count + 1)[1:-1]
        nearest_m = joints_m[np.abs(even_m[:, None] - joints_m).argmin(axis=1)]
        folds_m = np.where(np.abs(nearest_m - even_m) < length_m / count / 3, nearest_m, even_m)
        return list(pairwise([0.0, *folds_m.tolist(), length_m]))

    @cached_property
    def _row_m(self) -> float:
        longest_m = max(end_m - start_m for start_m, end_m in self._rows)
        return max(
            1.03 * longest_m + self._body.overhang_m, self._top_m * DRAWING_WIDTH_IN / _TALLEST_IN
        )

    def _metres(self, inches: float) -> float:
        return inches * self._row_m / DRAWING_WIDTH_IN

    @property
    def _ceiling_m(self) -> float:
        return 1.08 * self._top_m + self._metres(_BARS_IN + _LABELS_IN) * (len(self._spans) > 1)

    @property
    def _parts_m2(self) -> dict[str, float]:
        parts = sorted(self.estimate.parts_m2.items(), key=lambda item: -item[1])
        return {part: area_m2 for part, area_m2 in parts if area_m2}

    @property
    def _heights_in(self) -> list[float]:
        row_in = self._ceiling_m / self._metres(1.0) + _AXIS_IN
        return [
            len(self._rows) * row_in + _TITLE_IN,
            _PART_IN * len(self._parts_m2) + 2 * _TITLE_IN,
        ]

    def _frame(self, axes: Axes, start_m: float) -> None:
        left_m = start_m - 0.012 * self._row_m - self._body.overhang_m / 2
        axes.set(xlim=(left_m, left_m + self._row_m), ylim=(0, self._ceiling_m), yticks=[])
        axes.set_aspect("equal")
        axes.spines[["left", "top", "right"]].set_visible(False)

    def _draw_vehicles(
        self, axes: Axes, row: tuple[float, float], by_part_m2: Mapping[str, Floats]
    ) -> None:
        """Over each vehicle stands a stack of its parts, under their sum."""
        totals_m2 = np.sum([*by_part_m2.values()], axis=0)
        stacks_m2 = {part: areas_m2.clip(0) for part, areas_m2 in by_part_m2.items()}
        scale = self._metres(_BARS_IN) / np.sum([*stacks_m2.values()], axis=0).max()
        ends_m = np.array([(span.start_m, span.end_m) for span in self._spans])
        own = np.flatnonzero((row[0] <= ends_m.mean(axis=1)) & (ends_m.mean(axis=1) < row[1]))
        middles_m = ends_m[own].mean(axis=1)
        width_m = min(0.45 * float(np.median(np.ptp(ends_m, axis=1))), self._metres(0.4))
        reached_m = np.full(len(own), 1.08 * self._top_m)
        joints_m = [end_m for end_m in ends_m[:-1, 1] if row[0] < end_m < row[1]]
        axes.vlines(joints_m, 0, self._body.hull.top_m, _INK, linestyles=":", linewidth=0.6)
        for part in (part for part in self._parts_m2 if part in stacks_m2):
            heights_m = scale * stacks_m2[part][own]
            axes.bar(middles_m, heights_m, width_m, reached_m, color=part_colour(part))
            reached_m = reached_m + heights_m
        places, free_m = decimals_of(float(np.median(totals_m2)), 2), -math.inf
        for place, x_m, z_m in zip(own, middles_m, reached_m, strict=True):
            label = fixed(totals_m2[place], places)
            half_m = self._metres(_LETTER_IN) * (len(label) + 1) / 2
            if x_m - half_m >= free_m:  # of many short wagons, only some have room for a number
                axes.text(x_m, z_m, label, ha="center", va="bottom", fontsize=8, color=_INK)
                free_m = x_m + half_m

    def _draw_parts(self, axes: Axes) -> None:
        parts_m2, total_m2 = self._parts_m2, sum(self.estimate.parts_m2.values())
        bands_m2 = [self.estimate.only(part).band_m2 for part in parts_m2]
        labels = [
            f"{part.replace('_', ' ')}, {percent(100 * area_m2 / (total_m2 or 1))}"
            for part, area_m2 in parts_m2.items()
        ]
        bars = axes.barh(
            labels,
            list(parts_m2.values()),
            xerr=bands_m2,
            color=[part_colour(part) for part in parts_m2],
            error_kw={"ecolor": _INK, "elinewidth": 0.8},
        )
        texts = list(map(with_band, parts_m2.values(), bands_m2))
        axes.bar_label(bars, texts, padding=4, fontsize=8, color=_INK)
        total = with_band(total_m2, self.estimate.band_m2)
        axes.set_title(f"Drag area by part, of {total} m² in all", loc="left", fontsize=11)
        axes.set(xlabel="Drag area (m²)", ylim=(len(labels) - 0.4, -0.6))
        axes.margins(x=0.12)
        axes.set_xlim(left=0 if min(parts_m2.values()) > 0 else None)
        axes.spines[["top", "right"]].set_visible(False)


def part_colour(part: str) -> str:
    return _COLOURS.get(part, _OTHER)


def _seen_from_the_side(body: Body) -> tuple[Floats, Floats]:
    """The triangles that face the eye, in x and z and from the farthest on, and their colours."""
    triangles_m = np.concatenate([solid.triangles_m for solid in body.solids])
    normals = np.concatenate([solid.area_vectors_m2 for solid in body.solids])
    normals /= np.linalg.norm(normals, axis=1, keepdims=True) + 1e-300
    parts, x_m = [*_COLOURS], triangles_m[..., 0]
    part_of = np.full(len(triangles_m), parts.index("friction"))
    part_of[body.on_nose(x_m.max(axis=1))] = parts.index("nose")
    part_of[body.on_tail(x_m.min(axis=1))] = parts.index("tail")
    for zone in body.zones:
        stem = zone.name.rstrip("_0123456789")
        part_of[zone.faces] = next((n for n, p in enumerate(parts) if p.startswith(stem)), 0)
    seen = np.flatnonzero(normals[:, 1] < -1e-6)
    seen = seen[np.argsort(-triangles_m[seen, :, 1].mean(axis=1))]
    flat_m = triangles_m[seen][..., ::2]
    if len(seen) > _MOST_TRIANGLES:
        cell_m = math.sqrt(body.length_m * body.hull.top_m / _CELLS)
        cells = np.rint(flat_m / cell_m)
        (dx1, dz1), (dx2, dz2) = (cells[:, 1:] - cells[:, :1]).transpose(1, 2, 0)
        has_area = dx1 * dz2 != dx2 * dz1
        seen, flat_m = seen[has_area], cell_m * cells[has_area]
    light = 0.85 + 0.15 * (normals[seen] @ [-0.3, -0.7, 0.65]) - 0.15 * (normals[seen, 2] < -0.5)
    paints = np.array([to_rgb(colour) for colour in _COLOURS.values()])
    return flat_m, paints[part_of[seen]] * light[:, None].clip(0, 1)
