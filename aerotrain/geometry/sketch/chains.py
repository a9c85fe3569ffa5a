"""Chains of edges that could be the upper half of a nose that points left.

Such a half rises from the tip, bends smoothly and runs on level. Dimension lines, lettering and
wheels leave an outline at a corner, and windows lie behind it, so the chain that scores best
passes them by. Scores are in pixels, and their weights are set on the drawn sketches of the tests.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy.spatial import KDTree

from aerotrain.arrays import Bools, Floats, Ints
from aerotrain.geometry.sketch.edges import STEP, Places, pairs

_SLOPES = np.radians([-35, 84])  # a steeper edge belongs to an upright face
_LEVEL = np.radians(5)
_NEAR = 3.5 * STEP
_LEAPS = (20, 28, 38, 50, 65, 85, 110)  # over a break in the line, or a wheel in front of it
_RUN, _GAP, _SIDESTEP = 0.25, 0.35, 4.0  # for each pixel, where one of rise scores 1
_FREE_TURN = 0.12  # radians, as noise gives
_CONCAVE, _CONVEX = 150.0, 25.0  # for each radian beyond that, and for its square
_TURNING_OFF = 100.0
_HIDDEN = 0.5  # what is left of a rise that has another slope in front of it


@dataclass(frozen=True, eq=False)
class Chains:
    """For each edge, the best chain that starts there: its score, its next edge and its last."""

    places: Places
    slopes: Floats
    scores: Floats
    nexts: Ints
    lasts: Ints

    @property
    def worth(self) -> Floats:
        """The score with little left for mere length, which a rail line has as well."""
        return np.asarray(self.scores - 0.7 * _RUN * (self.places[self.lasts] - self.places).real)

    def from_edge(self, first: int) -> Places:
        chain = [first]
        while self.nexts[chain[-1]] >= 0:
            chain.append(int(self.nexts[chain[-1]]))
        return np.asarray(self.places[chain])


def chains_of(places: Places, outwards: Places) -> Chains:
    slopes = np.angle(outwards * -1j)
    kept = np.flatnonzero((slopes > _SLOPES[0]) & (slopes < _SLOPES[1]))
    kept = kept[np.argsort(places[kept].real + 0.5 * places[kept].imag)]
    places, slopes = places[kept], slopes[kept]
    scores, nexts, lasts = np.zeros(len(kept)), np.full(len(kept), -1), np.arange(len(kept))
    if len(kept):
        starts, ends, gains = _links(places, slopes)
        scores[np.abs(slopes) > _LEVEL] = -np.inf
        bounds = np.searchsorted(starts, np.arange(len(kept) + 1))
        for edge in np.unique(starts)[::-1].tolist():
            own = slice(bounds[edge], bounds[edge + 1])
            totals = gains[own] + scores[ends[own]]
            if totals[best := totals.argmax()] > scores[edge]:
                scores[edge], nexts[edge] = totals[best], ends[own][best]
                lasts[edge] = lasts[nexts[edge]]
    return Chains(places, slopes, scores, nexts, lasts)


def _links(places: Places, slopes: Floats) -> tuple[Ints, Ints, Floats]:
    """From each edge to those that may follow it, in order, with what each step scores."""
    tree = KDTree(pairs(places))
    links = [tree.query_pairs(_NEAR, output_type="ndarray")]
    for leap, bend in product(_LEAPS, (1, 0.4)):  # straight on, or levelling off
        aims = pairs(places + leap * np.exp(1j * bend * slopes))
        _, found = tree.query(aims, 3, distance_upper_bound=4 + leap / 8)
        links.append(np.c_[np.arange(len(places)).repeat(3), found.ravel()])
    starts, ends = np.concatenate(links).T
    onwards = np.flatnonzero((ends > starts) & (ends < len(places)))
    onwards = onwards[np.argsort(starts[onwards], kind="stable")]
    starts, ends = starts[onwards], ends[onwards]

    steps = places[ends] - places[starts]
    lengths, chords = np.abs(steps) + 1e-9, np.angle(steps)
    turns = np.array([chords - slopes[starts], slopes[ends] - chords])
    seen = np.minimum(1, 1.5 * STEP / lengths)
    rises = np.where(steps.imag > 0, seen * _exposure(places, slopes)[starts], 1) * steps.imag
    gains = rises + _RUN * seen * steps.real - _GAP * (1 - seen) * (lengths + np.abs(steps.imag))
    turn = turns.sum(axis=0)
    gains -= (
        _CONCAVE * np.maximum(turn - _FREE_TURN, 0)
        + _CONVEX * np.minimum(turn + _FREE_TURN, 0) ** 2
    )
    sidesteps = lengths * np.abs(np.sin(turns)).min(axis=0) * (turns[0] * turns[1] < 0)
    gains -= _SIDESTEP * np.maximum(sidesteps - 0.4, 0)

    # A chain leaps only over a real break, and is loath to turn off a level or a line that goes on.
    smooth = (lengths < 1.8 * STEP) & (np.abs(turns).sum(axis=0) < 0.35)
    goes_on = _runs_far(starts[smooth], ends[smooth], len(places))[starts]
    comes_from_far = _runs_far(ends[smooth], starts[smooth], len(places))[ends]
    gains -= _TURNING_OFF * ((goes_on | (slopes[starts] < 0.2)) & (turn > 0.3))
    sound = (lengths <= _NEAR) | ~(goes_on | (comes_from_far & (steps.imag > 12)))
    sound &= (steps.imag < 12) | ((steps.imag < 36) & (np.abs(turns).sum(axis=0) < 0.5))
    sound &= (chords > _SLOPES[0]) & (chords < np.pi / 2)
    return starts[sound], ends[sound], gains[sound]


def _runs_far(starts: Ints, ends: Ints, count: int) -> Bools:
    """Whether six of these links lead on from each edge."""
    runs = np.ones(count, bool)
    for _ in range(6):
        runs = np.bincount(starts[runs[ends]], minlength=count) > 0
    return runs


def _exposure(places: Places, slopes: Floats) -> Floats:
    """1 where no other slope lies outside an edge, and else `_HIDDEN`."""
    cells = np.round((places - complex(places.real.min(), places.imag.min())) / STEP)
    taken = np.zeros((int(cells.real.max()) + 2, int(cells.imag.max()) + 2), bool)
    sloping = cells[slopes > _LEVEL]
    taken[sloping.real.astype(int), sloping.imag.astype(int)] = True
    rays = np.round(cells[:, None] + 1j * np.exp(1j * slopes)[:, None] * np.arange(2, 25, 0.5))
    x, y = (
        np.clip(v, -1, n - 1).astype(int) for v, n in zip(pairs(rays).T, taken.shape, strict=True)
    )
    return np.where(taken[x, y].any(axis=0), _HIDDEN, 1.0)
