"""The outlines of the ends in a picture: an upper and a lower chain of edges that meet in a tip."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import ndimage
from scipy.optimize import isotonic_regression
from scipy.spatial import KDTree

from aerotrain.arrays import Bools, Floats, Ints
from aerotrain.geometry.sketch.chains import Chains, chains_of
from aerotrain.geometry.sketch.edges import STEP, Edges, Places, pairs

_LEAST_HEIGHT = 40  # pixels
_LEAST_CURVED = 0.12  # of the height; a frame or a box of dimension lines has none
_DEEPEST_HOLLOW = 0.17  # of the height; a long duckbill has 0.1
_LONGEST_BREAK = 0.22  # of the height, in a slope
_LEAST_SEEN = 0.6  # of an end's outline, where the rest is breaks in the line
_MOST_TRIED, _MOST_FACES = 200, 500


@dataclass(frozen=True, eq=False)
class Outline:
    """An end that points left, once x is multiplied by `facing`. Each half runs from the tip."""

    upper: Places
    lower: Places
    facing: int
    curved: float  # the length of its smooth slopes, of which clutter has little
    lone: int = 0  # 1 if only the upper half is drawn, and −1 if only the lower

    @cached_property
    def tip(self) -> complex:
        return complex(self.upper[0] + self.lower[0]) / 2

    @cached_property
    def top(self) -> float:
        return _level(self.upper)

    @cached_property
    def bottom(self) -> float:
        return _level(self.lower)

    @cached_property
    def height(self) -> float:
        return self.top - self.bottom

    @cached_property
    def rear(self) -> float:
        """Where the shorter half stops, since the other may run on into a dimension line."""
        last = min(self.upper[-1].real, self.lower[-1].real)
        return float(max(last, self.tip.real + self.end_length))

    @cached_property
    def end_length(self) -> float:
        """From the tip to where both halves are nearly level."""
        halves = ((self.upper, self.top), (self.lower, self.bottom))
        near = (half[np.argmax(np.abs(half.imag - y) < 0.02 * self.height)] for half, y in halves)
        return float(max(place.real for place in near) - self.tip.real)

    def heights(self, x: Floats) -> Floats:
        """Those of the lower half and the upper one."""
        halves = (self.lower, self.upper)
        return np.array([np.interp(x, np.maximum.accumulate(h.real), h.imag) for h in halves])

    def in_picture(self, places: Places) -> Places:
        return np.asarray(self.facing * places.real + 1j * places.imag)


def outlines_of(edges: Edges) -> list[Outline]:
    """Every end that points left or right, with its windows and all else of that shape."""
    found: list[Outline] = []
    for facing in (1, -1):
        places, outwards = (facing * v.real + 1j * v.imag for v in (edges.places, edges.outwards))
        some, directions = places[edges.sparse], outwards[edges.sparse]
        upper, lower = chains_of(some, directions), chains_of(some.conj(), directions.conj())
        upright = places[outwards.real < -0.96]
        roughs = _best_pairs(upper, lower, upright, facing)
        lone = (_lone_half(*each, roughs, upright, facing) for each in ((upper, 1), (lower, -1)))
        roughs += [
            each
            for each in lone
            if each and _opens_like_an_end(each) and _ends_in_paper(each, edges)
        ]
        found += filter(None, (_exact(rough, places, outwards, edges) for rough in roughs))
    return found


def _lone_half(
    chains: Chains, up: int, paired: list[Outline], upright: Places, facing: int
) -> Outline | None:
    """The best chain that meets no other: half a plan, drawn without its centre line."""
    places = chains.places.real + 1j * up * chains.places.imag
    taken = [half for each in paired for half in (each.upper, each.lower)]
    used = np.isin(places, np.concatenate([[], *taken]))
    rises = chains.places[chains.lasts].imag - chains.places.imag
    free = ~used & ~used[chains.lasts] & (rises > _LEAST_HEIGHT) & (chains.slopes > 0.5)
    if not free.any():
        return None
    first = int(np.where(free, chains.scores, -np.inf).argmax())
    half = chains.from_edge(first)
    half = half.real + 1j * up * half.imag
    tip, onwards = half[0], upright[np.argsort(-up * upright.imag)]
    for place in onwards[np.abs(onwards.real - tip.real) < 3 * STEP]:
        tip = place if up * (tip - place).imag > 0 and abs(tip - place) < 2.5 else tip
    upper, lower = (half, np.array([tip]))[::up]
    return Outline(upper, lower, facing, _curved(chains.from_edge(first)), lone=up)


def _ends_in_paper(outline: Outline, edges: Edges) -> bool:
    """Whether a lone half's line really stops, and does not run on into a half that was missed."""
    half, (tip, *_) = (outline.upper, outline.lower)[:: outline.lone]
    fan = np.exp(-1j * outline.lone * np.linspace(0.3, 2.4, 40))
    beyond = (tip + np.outer(np.arange(10, 30, 2), fan)).ravel()
    line = edges.ink_at(outline.in_picture(half - 1.5j * outline.lone))
    return bool(edges.ink_at(outline.in_picture(beyond)).max() < 0.4 * np.median(line))


def _best_pairs(upper: Chains, lower: Chains, upright: Places, facing: int) -> list[Outline]:
    above, below, scores = _tips(upper, lower, upright)
    found: list[Outline] = []
    for _ in range(_MOST_TRIED):
        if not len(scores):
            break
        best = scores.argmax()
        halves = upper.from_edge(above[best]), lower.from_edge(below[best]).conj()
        outline = _to_full_section(
            Outline(*halves, facing, _curved(halves[0]) + _curved(halves[1].conj()))
        )
        tips = (upper.places[above] + lower.places[below].conj()) / 2
        left = np.abs(tips - outline.tip) > 1.5 * STEP
        if outline.height > _LEAST_HEIGHT and _opens_like_an_end(outline):
            if not any(_repeats(outline, each) for each in found):
                found.append(outline)
            left &= np.abs(tips - outline.tip) > 4 * STEP
            left &= ~(np.isin(upper.places[above], halves[0]) & (tips.imag > outline.bottom))
            left &= ~(np.isin(lower.places[below].conj(), halves[1]) & (tips.imag < outline.top))
        above, below, scores = above[left], below[left], scores[left]
    return found


def _opens_like_an_end(outline: Outline) -> bool:
    """Whether it widens from its tip at once, unlike a box or the inside of another outline."""
    upper, lower = outline.upper - outline.upper[0], (outline.lower - outline.lower[0]).conj()
    has_face = (outline.upper[0] - outline.lower[0]).imag > 6 * STEP
    if (has_face and not _curved(upper)) or outline.curved < _LEAST_CURVED * outline.height:
        return False
    return all(_rises_at_once(half, outline.height) for half in (upper, lower))


def _rises_at_once(half: Places, height: float) -> bool:
    """Whether a half climbs from 0 with no long break, no shelf and no deep hollow."""
    x, rise, steps = half.real, half.imag, np.diff(half)
    length = x[np.argmax(rise >= 0.95 * rise[-1])]
    opens = np.interp([0.06 * length, 0.2 * length], x, rise) >= rise[-1] * np.r_[0.025, 0.1]
    breaks = np.abs(steps[steps.imag > 0.15 * steps.real]) > _LONGEST_BREAK * height
    shelves = _is_level(half, height) & (rise[-1] - rise > 0.3 * height)
    ledges = _steps_out(half) & (rise[-1] - rise > 0.12 * height)
    if breaks.any() or shelves.any() or ledges.any() or _hollow(half) > _DEEPEST_HOLLOW * height:
        return False
    return bool(opens.all() or rise[-1] < min(0.1 * height, 25))


def _steps_out(half: Places) -> Bools:
    """Where a rough half turns sharply up from level."""
    found = np.zeros(len(half), bool)
    if len(half) > 6:
        slopes = np.angle(half[3:] - half[:-3])
        found[3:-3] = (np.abs(slopes[:-3]) < 0.15) & (slopes[3:] - slopes[:-3] > 0.3)
    return found


def _hollow(half: Places) -> float:
    """How far a rising half sinks under a string that is stretched over it."""
    slopes = np.diff(half.imag) / (spans := np.maximum(np.diff(half.real), 1e-3))
    if not len(slopes):
        return 0.0
    taut = isotonic_regression(slopes, weights=spans, increasing=False).x
    return float((np.cumsum((taut - slopes) * spans) / np.hypot(1, taut)).max())


def _curved(half: Places) -> float:
    """The length of a rough half that rises, in smooth runs that are longer than an arrowhead."""
    steps = np.diff(half)
    slopes = np.angle(steps)
    sloping = (slopes > 0.06) & (slopes < 1.2) & (np.abs(steps) < 4 * STEP)
    sloping[1:] &= np.abs(np.diff(slopes)) < 0.5
    runs, _ = ndimage.label(sloping)
    lengths = np.bincount(runs, np.abs(steps), minlength=1)[1:]
    return float(lengths[lengths > 3.5 * STEP].sum())


def _repeats(outline: Outline, better: Outline) -> bool:
    halves = ((outline.upper, better.upper), (outline.lower, better.lower))
    shared = (np.isin(_sloping(own), other) for own, other in halves)
    return any(each.sum() > max(2, 0.3 * len(each)) for each in shared)


def _sloping(half: Places) -> Places:
    steps = np.diff(half)
    return np.asarray(half[:-1][np.abs(steps.imag) > 0.15 * steps.real])


def _tips(upper: Chains, lower: Chains, upright: Places) -> tuple[Ints, Ints, Floats]:
    """The pairs of chains that start together, or at the two ends of an upright face."""
    tops, bottoms = (np.flatnonzero(chains.scores > 2 * STEP) for chains in (upper, lower))
    high, low = upper.places, lower.places.conj()
    near = KDTree(pairs(high[tops])).sparse_distance_matrix(
        KDTree(pairs(low[bottoms])), 6 * STEP, output_type="ndarray"
    )
    faces = KDTree(pairs(upright))

    def on_a_face(chains: Chains, edges: Ints, places: Places) -> Ints:
        beside = faces.query(pairs(places[edges]), distance_upper_bound=2 * STEP)[0] < np.inf
        edges = edges[beside | (chains.slopes[edges] > 1)]
        return np.asarray(edges[np.argsort(-chains.scores[edges])[:_MOST_FACES]])

    ends = np.meshgrid(on_a_face(upper, tops, high), on_a_face(lower, bottoms, low))
    above, below = (
        np.r_[tops[near["i"]], ends[0].ravel()],
        np.r_[bottoms[near["j"]], ends[1].ravel()],
    )
    face = high[above] - low[below]
    heights = high[upper.lasts[above]].imag - low[lower.lasts[below]].imag
    sound = (face.imag > -1) & (np.abs(face.real) < 1.5 * STEP + 0.1 * face.imag)
    sound &= (upper.slopes[above] + lower.slopes[below] > 0.3) | (face.imag > 6 * STEP)
    sound &= (heights > _LEAST_HEIGHT) & (face.imag < heights)
    above, below, face, heights = above[sound], below[sound], face[sound], heights[sound]
    along = low[below, None] + face[:, None] * np.linspace(0.05, 0.95, 10)
    missed = faces.query(pairs(along), distance_upper_bound=30)[0] > 6 + 0.02 * face.imag[:, None]
    scores = upper.worth[above] + lower.worth[below] - np.abs(face) * missed.mean(axis=1)
    scores *= 1 - 0.4 * face.imag / heights
    is_steep = np.minimum(upper.slopes[above], lower.slopes[below]) > 0.8
    sound = (missed.mean(axis=1) < 0.35) | (is_steep & (face.imag < 0.14 * heights))  # a coupler
    sound[sound] = ~_passes_a_half(upper, above[sound], -face[sound])
    sound[sound] = ~_passes_a_half(lower, below[sound], face[sound].conj())
    sound |= np.abs(face) < 6 * STEP
    return above[sound], below[sound], scores[sound]


def _passes_a_half(chains: Chains, starts: Ints, faces: Places) -> Bools:
    """Whether another half leaves each face, which is then a line ruled past an end's tip."""
    rises = (chains.places[chains.lasts] - chains.places).imag
    others = np.flatnonzero(
        (chains.slopes > 0.5) & (rises > 3 * STEP) & (chains.scores > rises / 2)
    )
    along = chains.places[starts, None] + faces[:, None] * np.linspace(0.1, 1, 50)
    _, nearest = KDTree(pairs(chains.places[others])).query(pairs(along), distance_upper_bound=8)
    other_rises, other_lasts = np.r_[rises[others], 0], np.r_[chains.lasts[others], -1]
    passed = other_rises[nearest] > 0.25 * rises[starts, None]
    passed &= (other_lasts[nearest] != chains.lasts[starts, None]) | (rises[starts, None] < 2)
    return np.asarray((passed & (np.abs(along - chains.places[starts, None]) > 12)).any(axis=1))


def _to_full_section(outline: Outline) -> Outline:
    upper = _to_level(outline.upper, outline.height)
    return replace(
        outline, upper=upper, lower=_to_level(outline.lower.conj(), outline.height).conj()
    )


def _to_level(half: Places, height: float) -> Places:
    """A rising half, up to where it steps off its level on to a wheel or another line."""
    y = half.imag
    for first in np.flatnonzero(_is_level(half, height) & (y.max() - y < 0.3 * height))[:1]:
        off = first + np.flatnonzero(np.abs(y[first:] - y[first]) > 2 + 0.01 * height)
        if len(off) and (y[off[0]] > y[first] or abs(y[off[0]] - y[off[0] - 3]) > 0.008 * height):
            half = half[: off[0]]
    left = (half[-1] - half).imag
    steps_out = _steps_out(half) & (left > 2) & (left < 0.12 * height)
    return half[: steps_out.argmax() + 1] if steps_out.any() else half


def _is_level(half: Places, height: float) -> Bools:
    """Whether a rough half runs level from each of its edges, for 0.3 of the height."""
    later = np.searchsorted(np.maximum.accumulate(half.real), half.real + 0.3 * height)
    rises = half.imag[later.clip(max=len(half) - 1)] - half.imag
    return np.asarray((later < len(half)) & (np.abs(rises) < 0.6 + 0.001 * height))


def _level(half: Places) -> float:
    """The height at which a half runs longest, near its end."""
    y = np.sort(half.imag[np.abs(half.imag - half[-1].imag) < 3 + 0.02 * np.ptp(half.imag)])
    first, last = np.searchsorted(y, y - 0.4), np.searchsorted(y, y + 0.4)
    densest = (last - first).argmax()
    return float(np.median(y[first[densest] : last[densest]]))


def _exact(rough: Outline, places: Places, outwards: Places, edges: Edges) -> Outline | None:
    """With every edge along it, each moved to the middle of the line. None if too few are."""
    path = np.r_[rough.lower[::-1], rough.upper]
    along = np.r_[0, np.cumsum(np.abs(np.diff(path)) + 1e-9)]
    at = np.arange(0, along[-1])
    dense: Places = np.interp(at, along, path).astype(complex)
    normals = 1j * np.exp(1j * np.angle(np.gradient(ndimage.gaussian_filter1d(dense, 2))))
    spans = np.diff(along)[np.searchsorted(along, at, side="right") - 1]
    on_face = np.searchsorted(along, at, side="right") == len(rough.lower)
    misses, nearest = KDTree(pairs(dense)).query(pairs(places), distance_upper_bound=12)
    own = np.flatnonzero(misses < np.inf)
    bulges = on_face * np.maximum(np.minimum(0.3 * spans, 6), 0.025 * spans)
    own = own[misses[own] < 1.2 + bulges[nearest[own]]]
    own = own[
        (outwards[own] * normals[nearest[own]].conj()).real > (0.93 - 0.2 * on_face)[nearest[own]]
    ]
    own = own[np.lexsort((misses[own], nearest[own]))]
    own = own[np.diff(nearest[own], prepend=-1) > 0]

    own = own[_is_the_line(places[own], at[nearest[own]], rough.height)]

    seen = np.zeros(len(at), bool)
    seen[nearest[own]] = True
    on_end = dense.real < rough.tip.real + rough.end_length + 0.1 * rough.height
    if len(own) < _LEAST_HEIGHT or ndimage.maximum_filter1d(seen, 5)[on_end].mean() < _LEAST_SEEN:
        return None
    points, directions = places[own], outwards[own]
    points = points - directions * _half_line(points, directions, rough, edges)
    if rough.lone:
        half = points[:: rough.lone]
        centre = np.linspace(half[0].real, half[-1].real, 500) + 1j * (
            half[0].imag - 0.5 * rough.lone
        )
        halves = (half, centre)[:: rough.lone]
        return replace(rough, upper=halves[0], lower=halves[1])
    points = _with_clean_tip(points, rough)
    x = ndimage.median_filter(points.real, 7)
    foremost = np.flatnonzero(x < x.min() + 0.7)
    tip = (foremost[0] + foremost[-1]) // 2
    halves = points[tip:], points[tip::-1]
    upper, lower = (h[: np.flatnonzero(np.abs(h.imag - _level(h)) < 0.7)[-1] + 1] for h in halves)
    return replace(rough, upper=upper, lower=lower) if min(len(upper), len(lower)) > 5 else None


def _is_the_line(points: Places, along: Floats, height: float) -> Bools:
    """Letters and arrows that cross the line leave short scraps of edge, which stray from it."""
    steps = np.diff(points, prepend=0)
    runs = np.cumsum(np.abs(steps) > 2.5)
    lengths = np.bincount(runs, minlength=1)[runs]
    kept = lengths >= 12
    if kept.sum() <= 0.8 * len(points):  # a dashed line is all scraps
        return np.ones(len(points), bool)
    sure = np.flatnonzero(lengths >= 0.15 * height)
    for run in np.unique(runs[kept & (lengths < 0.15 * height)]):
        scrap = np.flatnonzero(runs == run)
        before, after = sure[sure < scrap[0]][-18:], sure[sure > scrap[0]][:18]
        if len(before) and len(after) and along[after[0]] - along[before[-1]] < 0.4 * height:
            beside, turn = points[np.r_[before, after]], points[after[-1]] - points[before[0]]
            beside, strays = (
                (each - beside[0]) * abs(turn) / turn for each in (beside, points[scrap])
            )
            line = np.polynomial.Polynomial.fit(beside.real, beside.imag, 3)
            if np.abs(line(beside.real) - beside.imag).max() < 1.5:
                kept[scrap] = np.median(strays.imag - line(strays.real)) < 1.2
    return np.asarray(kept)


def _with_clean_tip(points: Places, rough: Outline) -> Places:
    """Where most of a tip lies on one curve, that bridges what lettering hides or adds to it."""
    offsets = (points - rough.tip) / rough.height
    near = np.flatnonzero((np.abs(offsets.imag) < 0.16) & (offsets.real < 0.16))
    if len(near) < 20:
        return points
    x, y = points[near].real, points[near].imag
    terms, weights = np.vander(offsets[near].imag, 5), np.ones(len(near))
    for scale in (4, 2, 1, 1, 0.5, 0.5, 0.5):
        curve = np.linalg.lstsq(terms * weights[:, None], x * weights)[0]
        weights = 1 / (1 + ((x - terms @ curve) / scale) ** 2)
    on_it = np.flatnonzero(np.abs(x - terms @ curve) < 0.8)
    if np.count_nonzero(np.abs(x - np.quantile(x, 0.15)) < 0.6) > 0.07 * rough.height:
        return points  # an upright face, which no such curve follows
    if len(on_it) < 0.6 * len(near) or np.diff(y[on_it], prepend=y[on_it[0]]).max() < 6:
        return points
    heights = np.arange(y[on_it[0]], y[on_it[-1]])
    bridge = np.polyval(curve, (heights - rough.tip.imag) / rough.height) + 1j * heights
    return np.asarray(np.r_[points[: near[on_it[0]]], bridge, points[near[on_it[-1]] :]])


def _half_line(points: Places, outwards: Places, outline: Outline, edges: Edges) -> float:
    """How far the middle of the line is from its outer edge. A filled shape has no line."""
    depths = np.arange(-3, 6 + 0.05 * outline.height, 0.25)
    across = points[::3, None] - outwards[::3, None] * depths
    profile = np.median(edges.ink_at(outline.in_picture(across)), axis=0)
    slopes = ndimage.gaussian_filter1d(profile, 4, order=1, mode="nearest")
    falling = np.flatnonzero((slopes < -0.15 * slopes.max()) & (depths > 0))
    if not len(falling):
        return 0.0
    run = np.split(falling, np.flatnonzero(np.diff(falling) > 1) + 1)[0]
    return float(np.average(depths[run], weights=slopes[run] ** 4)) / 2
