"""Which cuts show the body's own floor, so that the hull can be carried past the others.

Length cannot tell a bogie from the skirt between two bays, but shape can. A cut through the plain
floor is convex underneath, where wheels, boxes and faired bays leave inside corners. An open bay
is convex too, but lies between two walls. Lengths here are in widths of the body.
"""

import numpy as np
from scipy.ndimage import grey_opening

from aerotrain.arrays import Bools, Floats
from aerotrain.geometry.mesh.cuts import Cutter, centres_and_halves, directions
from aerotrain.geometry.mesh.level import runs
from aerotrain.geometry.mesh.sections import with_chords

LONGEST_HOLLOW = 4.2  # two bogies and the joint between their cars

_ANGLES = np.linspace(0, 2 * np.pi, 192, endpoint=False)
_LEAST_DENT, _DEEPEST_USUAL_DENT = 0.015, 0.04
_PLAINEST = 0.15  # of the length: a dent that even this share has belongs to the section
_FLANK = 0.9  # of the half width
_WALL_SLOPE = 0.5
_GRID = 0.02
_PAST_GEAR = 0.25  # how far a bay may reach beyond its wheels


def underneath(angles: Floats) -> Bools:
    """The rays that can meet a bay or its gear."""
    return np.asarray(np.cos(angles) > 0.25)


def interruptions(cutter: Cutter, stations: Floats, boxes: Floats, width: float) -> Bools:
    """The stations where a hollow, or something that hangs down, interrupts the floor."""
    centres, halves = centres_and_halves(boxes)
    radii = np.nan_to_num(with_chords(_ANGLES, cutter.radii(stations, boxes, _ANGLES)), nan=1)
    y, z = radii * directions(_ANGLES).T[:, None]
    floors = -boxes[:, 1]
    missed = (1 + z.min(axis=1)) * halves[:, 1]  # something thin hangs between two rays
    dents = np.maximum(_dents(radii) * halves.min(axis=1), missed)
    hems = centres[:, 1] + halves[:, 1] * np.where(np.abs(y) > _FLANK, z, 1).min(axis=1)
    wide = halves[:, 0] > 0.45 * width
    if wide.any():  # a cut through a gap shows the gangway or the gear, and no flank
        hems = np.maximum(hems, np.interp(stations, stations[wide], hems[wide]))

    hollow = _between_walls(stations, hems, width)
    full = wide & ~hollow
    if not full.any():
        return np.zeros(len(stations), bool)
    lengths = np.gradient(stations)[full]
    usual = np.quantile(dents[full], _PLAINEST, weights=lengths, method="inverted_cdf")
    plain: Bools = ~hollow & (dents < min(usual, _DEEPEST_USUAL_DENT * width) + _LEAST_DENT * width)
    if not plain.any():  # a frame, with no floor to carry on
        return plain
    plain[plain] = ~_between_walls(stations[plain], floors[plain], width)

    found = np.zeros(len(stations), bool)
    for first, end in runs(~plain):
        if first > 0 and end < len(stations):
            found[first:end] = stations[end] - stations[first - 1] < LONGEST_HOLLOW * width
    return _out_to_walls(found, stations, floors, width)


def _out_to_walls(found: Bools, stations: Floats, floors: Floats, width: float) -> Bools:
    """Carry each interruption on to a wall just beyond it. A bay in a nose has only one wall."""
    rises = np.diff(floors)
    walls = (np.abs(rises) > _LEAST_DENT * width) & (np.abs(rises) > 3 * np.diff(stations))
    ups, downs = np.flatnonzero(walls & (rises > 0)), np.flatnonzero(walls & (rises < 0))
    found, reach = found.copy(), _PAST_GEAR * width
    for first, end in runs(found):
        ahead = ups[(ups < first) & (stations[ups] > stations[first] - reach)]
        behind = downs[(downs >= end) & (stations[downs] < stations[end] + reach)]
        ahead, behind = ahead[~found[ahead]], behind[~found[behind + 1]]
        found[ahead.min(initial=first - 1) + 1 : behind.max(initial=end - 1) + 1] = True
    return found


def _dents(radii: Floats) -> Floats:
    """How far each cut's underside lies inside its own chords, at most."""
    lower, deepest = np.flatnonzero(underneath(_ANGLES)), np.zeros(len(radii))
    for rays in (2, 6, 18):
        before, after = radii[:, lower - rays], radii[:, (lower + rays) % len(_ANGLES)]
        chords = 2 * before * after * np.cos(_ANGLES[rays]) / (before + after)
        deepest = np.maximum(deepest, (chords - radii[:, lower]).max(axis=1))
    return deepest


def _between_walls(stations: Floats, heights: Floats, width: float) -> Bools:
    """Where a line of heights steps up, and steps down again within the longest hollow."""
    step, least = _GRID * width, _LEAST_DENT * width
    reach = LONGEST_HOLLOW * width
    grid = np.arange(stations[0] - reach, stations[-1] + reach, step)
    base = grey_opening(np.interp(grid, stations, heights), int(LONGEST_HOLLOW / _GRID))
    raised = heights - np.interp(stations, grid, base) > least
    for first, end in runs(raised):
        edges = stations[[first, end - 1], None] + [[-2 * step, 2 * step], [2 * step, -2 * step]]
        walls = np.diff(np.interp(edges, stations, heights))
        raised[first:end] = walls.min() > _WALL_SLOPE * 2 * step
    return np.asarray(raised)
