"""The views in a picture, and what their shapes say of which is which."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from aerotrain.arrays import Floats
from aerotrain.geometry.sketch.edges import STEP, Edges, Places, pairs
from aerotrain.geometry.sketch.outlines import Outline, outlines_of

_LONGEST_FRONT = 1.35  # of its height
_SMALLEST = 0.3  # of the highest view; what is smaller is a detail or a letter
_LIGHTEST = 0.03  # of the heaviest view
_LEVEL = 0.03  # the slope at which an outline may stop
_EVEN = 0.015  # of the height


@dataclass(frozen=True, eq=False)
class SketchView:
    """One drawing of the train, with the end or the two ends that it shows, the left one first."""

    ends: tuple[Outline, ...]
    edges: Edges

    @property
    def height(self) -> float:
        return self.ends[0].height

    @property
    def length(self) -> float:
        first, last = self.ends[0], self.ends[-1]
        return first.rear - first.tip.real if first is last else -last.tip.real - first.tip.real

    @property
    def across(self) -> list[float]:
        return _span(self.ends[0], self.length)

    @property
    def weight(self) -> float:
        """How much it looks like a train's end, and not like clutter."""
        return max(map(_weight, self.ends))

    @property
    def is_front(self) -> bool:
        """Whether it is short, closed and the same to the left and the right."""
        if len(self.ends) < 2 or not 0.45 < self.length / self.height < _LONGEST_FRONT:
            return False
        return unlikeness(*self.ends) < 3 * _EVEN


def views_of(edges: Edges) -> list[SketchView]:
    """From the top down, and from left to right where they stand side by side."""
    outlines = sorted(outlines_of(edges), key=lambda outline: -_weight(outline))
    views: list[SketchView] = []
    while outlines:
        end = outlines.pop(0)
        others = [each for each in outlines if _are_one_body(end, each)]
        both = [
            SketchView(tuple(sorted((end, each), key=lambda e: -e.facing)), edges)
            for each in others
        ]
        fronts = [view for view in both if view.is_front]
        ends = (
            v for v in both if not any(_is_half_a_front(each, outlines, edges) for each in v.ends)
        )
        view = next(iter(fronts), None) or next(ends, SketchView((end,), edges))
        outlines = [each for each in outlines if each not in view.ends]
        if view.length > 0.45 * view.height and not any(_overlaps(view, each) for each in views):
            views.append(view)
    highest = max((view.height for view in views), default=0)
    heaviest = max((view.weight for view in views), default=0)
    views = [view for view in views if view.height > _SMALLEST * highest]
    views = [view for view in views if view.is_front or view.weight > _LIGHTEST * heaviest]
    return sorted(views, key=lambda view: (-_row(view, views), view.across[0]))


def _weight(outline: Outline) -> float:
    return outline.curved * outline.height * min(outline.height, 3 * outline.curved)


def _is_half_a_front(end: Outline, outlines: list[Outline], edges: Edges) -> bool:
    others = (each for each in outlines if _are_one_body(end, each))
    return any(SketchView((end, each)[:: end.facing], edges).is_front for each in others)


def _overlaps(view: SketchView, better: SketchView) -> bool:
    """Whether it lies in the better view or on it, as a window or a pantograph does."""
    one, other = view.ends[0], better.ends[0]
    if one.bottom > other.top + 0.03 * other.height or one.top < other.bottom - 0.03 * other.height:
        return False
    own, others = [view.across], [better.across]
    if view.height > 0.7 * better.height and (view.is_front or view.weight > 0.15 * better.weight):
        # Lines may run on from one view's body into another beside it, so only the ends count.
        own, others = ([_span(end, end.end_length) for end in each.ends] for each in (view, better))
    return any(low < right and high > left for low, high in own for left, right in others)


def _span(end: Outline, length: float) -> list[float]:
    """The picture's x, from the tip to so far behind it."""
    return sorted((end.facing * end.tip.real, end.facing * (end.tip.real + length)))


def _row(view: SketchView, views: list[SketchView]) -> float:
    middle = view.ends[0].top - view.height / 2
    return max(v.ends[0].top for v in views if v.ends[0].bottom <= middle <= v.ends[0].top)


def _are_level(one: Outline, other: Outline) -> bool:
    return max(abs(one.top - other.top), abs(one.bottom - other.bottom)) < 0.03 * one.height


def _are_one_body(one: Outline, other: Outline) -> bool:
    """Whether two ends stand back to back."""
    apart = -other.tip.real - one.tip.real
    return one.facing != other.facing and apart > 0 and _are_level(one, other)


def _shape(outline: Outline, reach: float) -> Floats:
    """The heights of the lower and the upper half, from 0 to 1, out to `reach` heights."""
    x = outline.tip.real + outline.height * np.linspace(0.03, max(reach, 0.1), 40)
    return np.asarray((outline.heights(x) - outline.bottom) / outline.height)


def unlikeness(one: Outline, other: Outline) -> float:
    """How far two ends differ, as a share of their height."""
    reach = max(each.end_length / each.height for each in (one, other))
    return float(np.quantile(np.abs(_shape(one, reach) - _shape(other, reach)), 0.9))


def is_symmetric(outline: Outline, leeway: float = 1) -> bool:
    low, high = _shape(outline, outline.end_length / outline.height)
    return bool(np.quantile(np.abs(low + high - 1), 0.8) < 2 * _EVEN * leeway)


def is_inside_another(outline: Outline, edges: Edges) -> bool:
    """Whether a second line runs outside most of its slope, so that it may be only a stripe."""
    half = outline.upper[:: 2 * STEP]
    slopes = np.angle(np.diff(half))
    sloping = (slopes > 0.2) & (slopes < 1.2)
    outwards = outline.in_picture(1j * np.exp(1j * slopes[sloping]))[:, None]
    rays = outline.in_picture(half[:-1][sloping])[:, None]
    rays = rays + outwards * np.arange(6 + 0.02 * outline.height, 0.3 * outline.height, 2)
    misses, nearest = KDTree(pairs(edges.places)).query(pairs(rays), distance_upper_bound=1.5)
    alike = (edges.outwards[nearest % len(edges.places)] * outwards.conj()).real > 0.95
    return bool(((misses < np.inf) & alike).any(axis=1).sum() > max(0.7 * sloping.sum(), 5))


def reaches_the_body(outline: Outline) -> bool:
    """Whether both halves end level, and the upper is no stub beside a long lower one."""

    def end_slope(half: Places, reach: float, degree: int) -> float:
        last = half[half.real > half[-1].real - reach * outline.height] - half[-1]
        if np.ptp(last.real) < 3 or len(last) < 5:
            return np.inf
        return abs(float(np.polyfit(last.real, last.imag, degree)[-2]))

    slopes = (
        min(end_slope(half, *way) for way in ((0.25, 1), (0.2, 2), (0.08, 2)))
        for half in (outline.upper, outline.lower)
    )
    roof = outline.upper[outline.upper.imag > outline.top - 0.01 * outline.height].real
    short_by = outline.lower[-1].real - outline.upper[-1].real
    return max(slopes) < _LEVEL and not np.ptp(roof) < 0.3 * outline.height < short_by


def curved_half(outline: Outline) -> Places | None:
    """Of half a plan, whose other half is the centre line: x, and the distance from that line."""
    low, high = _shape(outline, outline.end_length / outline.height)
    if np.abs(low).max() < _EVEN:
        return np.asarray(outline.upper - 1j * outline.bottom)
    if np.abs(high - 1).max() < _EVEN:
        return np.asarray((outline.lower - 1j * outline.top).conj())
    return None
