"""Bogie bays: the hollows in the floor, and the wheels that stand in them or under it.

The underside is sounded from below, and compared with the hull's. Wheels are known by their round
outline from the side, which boxes, ploughs and stilts lack. Lengths here are in widths of the body.
"""

from dataclasses import dataclass
from functools import reduce
from itertools import pairwise
from operator import or_

import numpy as np
from scipy.ndimage import minimum_filter1d

from aerotrain.arrays import Bools, Floats
from aerotrain.geometry.body import Bay, Recess
from aerotrain.geometry.mesh.cuts import Cutter, centres_and_halves
from aerotrain.geometry.mesh.details import fade
from aerotrain.geometry.mesh.envelope import Envelope
from aerotrain.geometry.mesh.floor import LONGEST_HOLLOW
from aerotrain.geometry.mesh.level import runs
from aerotrain.geometry.mesh.raster import nearest_faces
from aerotrain.geometry.mesh.rays import RayTree

_STEP, _MOST_ROWS = 0.01, 40_000
_ACROSS = np.linspace(-0.9, 0.9, 25)  # of the half width
_DEPTH, _EMPTY_LENGTH = (0.02, 0.04), (0.15, 0.45)  # fades, as in details.py
_BREADTH = (0.1, 0.4)  # of the soundings across
_SECOND_BAY = (1.8, 2.5)  # over these lengths, an empty hollow becomes two
_ON_RAIL = 0.03
_ARC, _ARC_RISES = 0.08, (0.004, 0.06)  # this far from its foot, a wheel has risen by so much
_WHEELBASE, _PAST_AXLE = 1.2, 0.2
_BLOCK_LENGTHS = (0.6, 1.6)  # of a bogie drawn as a block on the rail
_LEAST_GEAR = 0.005  # squared widths
_UP, _SIDEWAYS = np.array([0.0, 0, 1]), np.array([0.0, 1, 0])

Stretch = tuple[float, float]


@dataclass(frozen=True, eq=False)
class Underside:
    """A mesh and its hull, with the rail's height as the mesh was drawn."""

    envelope: Envelope
    triangles_m: Floats
    mesh: RayTree
    hull: RayTree
    rail_m: float

    def floors_m(self, x_m: Floats) -> Floats:
        return np.asarray(np.interp(x_m, self.envelope.stations_m, -self.envelope.boxes_m[:, 1]))

    def bays(self, gaps: tuple[Recess, ...]) -> tuple[Bay, ...]:
        """One for each bogie or single axle, and for each hollow that is left empty for one."""
        width, (start, stop) = self.envelope.width_m, self.envelope.stations_m[[0, -1]]
        count = int(np.clip((stop - start) / (_STEP * width), 50, _MOST_ROWS))
        edges = np.linspace(start, stop, count + 1)
        x, step = (edges[1:] + edges[:-1]) / 2, edges[1] - edges[0]
        roofs = self._roofs_m(x)
        hollow = np.isfinite(roofs).mean(axis=1) > _BREADTH[0]
        for first, end in runs(hollow):
            hollow[first:end] = (end - first) * step < LONGEST_HOLLOW * width
        in_gap = within(x, gaps, step)
        roofs[in_gap | ~hollow] = np.nan
        gear = self._gear(x)
        taken = hollow.copy()
        for front, back in gear:
            rows = np.flatnonzero((x > front) & (x < back))
            if hollow[rows].mean() > 0.9:  # the hollow sets the ends, and the gear only breaks it
                rows = rows[hollow[rows]]
            taken[rows[0] : rows[-1] + 1] = True
        found = []
        for first, end in runs(taken):
            front, back = float(edges[first]), float(edges[end])
            held = [each for each in gear if front < sum(each) / 2 < back]
            share = 1.0
            if not held:
                share = fade((~in_gap[first:end]).sum() * step / width, _EMPTY_LENGTH)
                share *= fade(np.isfinite(roofs[first:end]).mean(axis=1).max(), _BREADTH)
            if not share:
                continue
            joints = [(ahead[1] + behind[0]) / 2 for ahead, behind in pairwise(held)]
            second = (back - front) / 2 * fade((back - front) / width, _SECOND_BAY)
            if not held and second > 5 * step:
                joints = [back - second]
            for i, (a, b) in enumerate(pairwise([front, *joints, back])):
                core = held[i] if held else (0.8 * a + 0.2 * b, 0.2 * a + 0.8 * b)
                core = max(core[0], a + step), min(core[1], b - step)
                along = (x > a) & (x < b)
                spare = (1 - share) * (b - a) / 2  # a slight hollow counts for its middle only
                found.append(self._measured((a + spare, b - spare), core, x[along], roofs[along]))
        return tuple(found)

    def holds(self, bays: tuple[Bay, ...], points_m: Floats) -> Bools:
        """Which points belong to the bays' walls or gear."""
        width, held = self.envelope.width_m, np.zeros(len(points_m), bool)
        heights = points_m[:, 2] - self.floors_m(points_m[:, 0])
        for bay in bays:
            held |= within(points_m[:, 0], (bay,), 0.02 * width) & (
                heights < bay.depth_m + 0.15 * width
            )
        return held

    def _roofs_m(self, x: Floats) -> Floats:
        """The underside's height at points along and across, or NaN where it is not hollow."""
        envelope = self.envelope
        centres, halves = (
            np.interp(x, envelope.stations_m, each[:, 0])[:, None]
            for each in centres_and_halves(envelope.boxes_m)
        )
        below = self.triangles_m[..., 2].min() - envelope.width_m
        origins = np.stack(np.broadcast_arrays(x[:, None], centres + halves * _ACROSS, below), -1)
        mesh, hull = (below + _first_hits(tree, origins, _UP) for tree in (self.mesh, self.hull))
        depths = np.nan_to_num(mesh - hull)
        usual = np.quantile(depths, 0.4, axis=0).clip(0)  # a channel along the whole floor
        low = mesh < np.interp(x, envelope.stations_m, envelope.boxes_m[:, 3])[:, None] / 2 + (
            self.floors_m(x)[:, None] / 2
        )
        return np.where(low & (depths - usual > _DEPTH[0] * envelope.width_m), mesh, np.nan)

    def _gear(self, x: Floats) -> list[Stretch]:
        """The stretch that each bogie or single axle takes."""
        width, step = self.envelope.width_m, x[1] - x[0]
        lowest = np.nan_to_num(-Cutter(self.triangles_m).boxes(x)[:, 1], nan=1e9)
        hangs = lowest < self.floors_m(x) - 0.01 * width
        feet = hangs & (lowest < lowest.min() + _ON_RAIL * width)
        feet &= lowest <= minimum_filter1d(lowest, 2 * int(_ARC * width / step) + 1) + 1e-4 * width
        axles, blocks = [], []
        for first, end in runs(feet):
            middle, length = (x[first] + x[end - 1]) / 2, (end - first) * step / width
            beside = np.interp(middle + np.array([-_ARC, _ARC]) * width, x, lowest)
            rises = (beside - lowest[first]) / width
            on_rail = abs(lowest[first] - self.rail_m) < _ON_RAIL * width
            if _ARC_RISES[0] < rises.min() and rises.max() < _ARC_RISES[1]:
                axles.append(middle)
            elif on_rail and _BLOCK_LENGTHS[0] < length < _BLOCK_LENGTHS[1]:
                blocks.append((float(x[first] - 2.5 * step), float(x[end - 1] + 2.5 * step)))
        chains = np.split(np.array(axles), np.flatnonzero(np.diff(axles) > _WHEELBASE * width) + 1)
        past = _PAST_AXLE * width
        bogies = [bogie for chain in chains if len(chain) for bogie in _bogies(chain)]
        return sorted([*blocks, *((float(b[0] - past), float(b[-1] + past)) for b in bogies)])

    def _measured(self, whole: Stretch, core: Stretch, x: Floats, roofs: Floats) -> Bay:
        """The bay over `whole`, whose gear is looked for in `core`, clear of the end walls."""
        width, floor = self.envelope.width_m, float(self.floors_m(x).min())
        depth = open_m = 0.0
        if np.isfinite(roofs).any(axis=1).sum() * _STEP > 0.05:
            depth = max(float(np.nanquantile(roofs, 0.8)) - floor, 0.0)
            open_m = depth * self._open_share(x[np.isfinite(roofs).any(axis=1)], floor, depth)
        middle, bottom = self.envelope.middle_m, float(self.triangles_m[..., 2].min())
        along = self.triangles_m[..., 0].T
        near = self.triangles_m[reduce(or_, along < core[1]) & reduce(or_, along > core[0])]

        def frontal_m2(low_m: float, high_m: float) -> float:
            if high_m <= low_m:
                return 0.0
            low = np.array([core[0], middle - 0.6 * width, low_m])
            high = np.array([core[1], middle + 0.6 * width, high_m])
            seen = nearest_faces(near, low, high, (600, 64)) >= 0
            return float(seen.mean() * (high - low)[1:].prod())

        below = frontal_m2(bottom, floor)
        gear = below + frontal_m2(floor, floor + depth)
        if gear < _LEAST_GEAR * width**2:
            gear = below = 0.0
        share = fade(depth / width, _DEPTH)
        return Bay(whole[0], whole[1] - whole[0], share * depth, share * open_m, gear, below)

    def _open_share(self, x: Floats, floor: float, depth: float) -> float:
        """How much of a hollow's depth can be seen into from the side, where no gear hides it."""
        width = self.envelope.width_m
        heights = floor + depth * (np.arange(40) + 0.5) / 40
        aside = self.envelope.middle_m - width
        origins = np.stack(np.broadcast_arrays(x[:, None], aside, heights), -1)
        mesh, hull = (_first_hits(tree, origins, _SIDEWAYS) for tree in (self.mesh, self.hull))
        return float(np.quantile((~(mesh - hull < 0.03 * width)).mean(axis=1), 0.9))


def within(x_m: Floats, items: tuple[Recess | Bay, ...], margin_m: float) -> Bools:
    """Which places lie along one of the items."""
    inside = np.zeros(len(x_m), bool)
    for item in items:
        inside |= (x_m >= item.x_m - margin_m) & (x_m <= item.x_m + item.length_m + margin_m)
    return inside


def _first_hits(tree: RayTree, origins: Floats, heading: Floats) -> Floats:
    """The distances for a grid of rays, with NaN for a miss."""
    distances = tree.cast(origins.reshape(-1, 3), heading)[0].reshape(origins.shape[:-1])
    return np.where(np.isfinite(distances), distances, np.nan)


def _bogies(axles: Floats) -> list[Floats]:
    """Axles that follow closely, in twos or threes: whichever gives the more even wheelbases."""
    ways = [axles.reshape(-1, size) for size in (2, 3) if len(axles) % size == 0]
    return list(min(ways, key=lambda way: round(float(np.diff(way).std()), 2), default=[axles]))
