"""Put the pieces of a track in the order of the line. A piece is an array of points' numbers."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from scipy.spatial import KDTree

from aerotrain.arrays import Floats, Ints, dots, norms
from aerotrain.traction.gps.steps import angle_deg, heading, steps_m

MEET_M = 100.0  # ends that are closer than this meet
KINK_DEG = 45.0

_DOUBLING_BACK_M = 300.0  # what it costs for a link to turn the train round
_NEIGHBOURS = 8


def _link(points_m: Floats, before: Ints, after: Ints) -> tuple[float, float]:
    """The length of the step between two pieces, and the greater turn at its ends."""
    step_m = points_m[after[0]] - points_m[before[-1]]
    ways = [-heading(points_m[before[:-101:-1]]), heading(points_m[after[:100]])]
    return float(norms(step_m)), float(angle_deg(np.array(ways), step_m).max())


def in_order(points_m: Floats, pieces: list[Ints]) -> list[Ints]:
    """As given, unless that jumps about and another order more than halves the jumps."""

    def jumps_m(order: Sequence[Ints]) -> float:
        links = (_link(points_m, *pair) for pair in pairwise(order))
        return sum(m for m, turn_deg in links if m > MEET_M and turn_deg > KINK_DEG)

    given_m = jumps_m(pieces)
    best = _without_loose_ends(points_m, chain(points_m, pieces)) if given_m else pieces
    if jumps_m(best) >= given_m / 2:
        return _without_loose_ends(points_m, pieces)
    forwards = sum(int(piece[-1] - piece[0]) for piece in best)  # most of it keeps its direction
    return best if forwards >= 0 else [piece[::-1] for piece in best[::-1]]


def chain(points_m: Floats, pieces: Sequence[Ints], within_m: float = math.inf) -> list[Ints]:
    """The first piece, and all that can be linked to it, nearest ends first. Some are turned.

    Ends 2k and 2k + 1 are the first and the last point of piece k.
    """
    sides = [side for piece in pieces for side in (piece[:100], piece[:-101:-1])]
    ends_m = points_m[[side[0] for side in sides]]
    inwards = np.array([heading(points_m[side]) for side in sides])
    inwards /= np.maximum(norms(inwards), 1e-9)[:, None]
    ends_m += np.random.default_rng(0).normal(0, 1e-3, ends_m.shape)  # so that like ends do not tie
    far_end = [end ^ 1 for end in range(len(sides))]  # of the chain that an end is free in
    linked: dict[int, int] = {}
    while len(free := np.array([end for end in range(len(sides)) if end not in linked])) > 2:
        gaps_m, near = KDTree(ends_m[free]).query(ends_m[free], min(_NEIGHBOURS, len(free)))
        one, other = np.repeat(free, near.shape[1]), free[near.ravel()]
        doubles_back = dots(inwards[one], inwards[other]) > math.cos(math.radians(30))
        costs_m = gaps_m.ravel() + _DOUBLING_BACK_M * doubles_back
        count = len(linked)
        for at in np.argsort(costs_m, kind="stable")[: (costs_m <= within_m).sum()]:
            a, b = int(one[at]), int(other[at])
            if a not in linked and b not in linked and b not in (a, far_end[a]):
                linked |= {a: b, b: a}
                far_a, far_b = far_end[a], far_end[b]
                far_end[far_a], far_end[far_b] = far_b, far_a
        if len(linked) == count:
            break
    end = 0
    while end in linked:
        end = linked[end] ^ 1
    order = [end]
    while order[-1] ^ 1 in linked:
        order.append(linked[order[-1] ^ 1])
    return [pieces[end // 2][:: -1 if end % 2 else 1] for end in order]


def _without_loose_ends(points_m: Floats, pieces: list[Ints]) -> list[Ints]:
    """Without the few points at either end that lie off the line, further than they are long."""
    reach_m = np.cumsum([steps_m(points_m[piece]).sum() for piece in pieces])
    counts = np.cumsum([len(piece) for piece in pieces])
    first, last = 0, len(pieces)
    whole = np.concatenate(pieces)
    for at, cut in enumerate(counts[:-1], start=1):
        length_m, turn_deg = _link(points_m, whole[:cut], whole[cut:])
        if length_m > MEET_M and (turn_deg > KINK_DEG or length_m > 10 * reach_m[-1]):
            share, before_m = counts[at - 1] / counts[-1], reach_m[at - 1]
            if share < 0.25 and 1.5 * before_m < length_m:
                first = at
            elif share > 0.75 and 1.5 * (reach_m[-1] - before_m) < length_m:
                last = min(last, at)
    return pieces[first:last]


def without_overlaps(points_m: Floats, pieces: list[Ints]) -> list[Ints]:
    """Where a piece starts by going over the end of the one before again, without that part."""
    kept = pieces[:1]
    for piece in pieces[1:]:
        length_m, turn_deg = _link(points_m, kept[-1], piece)
        away_m = norms(points_m[piece] - points_m[kept[-1][-1]])
        at = int(away_m.argmin())
        if turn_deg > KINK_DEG and at and away_m[at] < min(MEET_M, length_m / 2):
            ways = (heading(points_m[side[:-101:-1]]) for side in (kept[-1], piece[: at + 1]))
            if angle_deg(*ways) < KINK_DEG:
                piece = piece[at + 1 :]
        kept += [piece] if len(piece) else []
    return kept
