"""The head pressure pulse beside the track and on walls, from a solved flow.

A place on the ground runs through the train's steady field, so its history is Cp along a line.
"""

import math
from dataclasses import dataclass

import numpy as np

from aerotrain.arrays import Floats
from aerotrain.errors import InputError
from aerotrain.flow.elementary import pressure_coefficient
from aerotrain.flow.field import Flow
from aerotrain.flow.solver import solve
from aerotrain.flow.walls import barrier_walls
from aerotrain.geometry.body import Body
from aerotrain.geometry.panels import Panels
from aerotrain.tunnel.peaks import peak
from aerotrain.units import KMH

# Regulation (EU) 1302/2014, at the train's top speed or at this one if that is lower.
LIMIT_PA = 800.0
LIMIT_SPEED_MPS = 250 * KMH
LIMIT_FROM_MPS = 160 * KMH  # the limit is for faster trains
HEIGHTS_M = (1.5, 1.8, 2.1, 2.4, 2.7, 3.0)

LIMIT_DISTANCE_M = 2.5  # from the track's centre, where the limit is taken to apply

_WALL_HEIGHTS_M = (0.3, 1.2, 2.1, 3.0)
_LEAST_GAP = 0.05  # of the half width; nearer in, the field shows the single panels
_FARTHEST_GAP = 100.0
_POINTS = 81
_BARRIER_SHARE = 0.75  # of its height; above it, potential flow round the top edge takes over


@dataclass(frozen=True, eq=False)
class Pulse:
    """Cp at each of several heights, against the distance that the nose's tip has gone past."""

    distance_m: float  # from the track's centre
    heights_m: Floats
    passed_m: Floats
    cp: Floats  # (heights, passed)

    @property
    def peak_to_peak_by_height(self) -> Floats:
        return np.array([peak(line) + peak(-line) for line in self.cp])

    @property
    def peak_to_peak(self) -> float:
        """At the worst height."""
        return float(self.peak_to_peak_by_height.max())

    @property
    def push(self) -> float:
        return max(peak(line) for line in self.cp)

    @property
    def suction(self) -> float:
        return max(peak(-line) for line in self.cp)


def open_pulse(body: Body, flow: Flow, distance_m: float = LIMIT_DISTANCE_M) -> Pulse:
    """In open air, from 1.5 to 3 m above the rail. Times ½ρv², `peak_to_peak` meets the limit."""
    return _pulse(body, flow, distance_m, HEIGHTS_M, np.ones(3))


def wall_pulse(body: Body, flow: Flow, distance_m: float) -> Pulse:
    """On the lowest 3 m of a tall wall, whose image doubles the disturbance along it."""
    return _pulse(body, flow, distance_m, _WALL_HEIGHTS_M, np.array([2.0, 0.0, 2.0]))


def passing_pulse(body: Body, flow: Flow, spacing_m: float) -> Pulse:
    """On the side of a train of the same width on the next track, taken as a tall wall."""
    return wall_pulse(body, flow, spacing_m - half_width_m(body))


def least_spacing_m(body: Body, flow: Flow, peak_to_peak: float) -> float:
    """The closest tracks at which a passing train feels no more than this range of Cp."""
    from scipy.optimize import brentq

    side_m = half_width_m(body)

    def excess(log_gap: float) -> float:
        felt = passing_pulse(body, flow, side_m * (2 + math.exp(log_gap))).peak_to_peak
        return math.log(max(felt, 1e-12) / peak_to_peak)

    nearest, farthest = math.log(1.001 * _LEAST_GAP), math.log(_FARTHEST_GAP)
    if excess(farthest) > 0:
        raise InputError("No track spacing keeps the load so low. Give a higher limit.")
    log_gap = nearest if excess(nearest) <= 0 else brentq(excess, nearest, farthest, xtol=1e-4)
    return side_m * (2 + math.exp(log_gap))


def barrier_pulse(body: Body, panels: Panels, distance_m: float, height_m: float) -> Pulse:
    """The net load across a barrier on one side, from a solution with the barrier's own panels.

    `panels` cover the whole body.
    """
    from scipy.interpolate import CubicSpline

    passed_m = _passed_m(body, distance_m)
    flow = solve(panels, walls=barrier_walls(panels, distance_m, height_m, both_sides=False))
    assert flow.walls is not None and flow.walls.panels.grid_shape is not None
    walls, shape = flow.walls.panels, flow.walls.panels.grid_shape
    x_m, z_m = walls.centres_m[:: shape[1], 0], walls.centres_m[: shape[1], 2]
    along = CubicSpline(x_m, flow.walls.cp.reshape(shape))(passed_m).T
    heights_m = np.linspace(0, _BARRIER_SHARE * height_m, len(_WALL_HEIGHTS_M))

    def face(towards: int) -> Floats:
        lines = np.flatnonzero(towards * walls.normals[: shape[1], 1] > 0.5)
        lines = lines[np.argsort(z_m[lines])]
        mirrored_m = np.r_[-z_m[lines[::-1]], z_m[lines]]  # in the ground
        return np.asarray(CubicSpline(mirrored_m, along[np.r_[lines[::-1], lines]])(heights_m))

    return Pulse(distance_m, heights_m, passed_m, face(-1) - face(1))


def standard_wall_load_Pa(distance_m: float, speed_mps: float) -> float:
    """The ± load on a wall by EN 1991-2, (2.5/(Y + 0.25)² + 0.02)·v²/1.6, for a blunt train.

    >>> round(standard_wall_load_Pa(4.75, 40))
    120
    """
    return (2.5 / (distance_m + 0.25) ** 2 + 0.02) * speed_mps**2 / 1.6


def half_width_m(body: Body) -> float:
    return float(np.abs(body.hull.rings_m[..., 1]).max())


def nearest_distance_m(body: Body) -> float:
    """How near to the track's centre a pulse can be asked for."""
    return (1 + _LEAST_GAP) * half_width_m(body)


def _pulse(
    body: Body, flow: Flow, distance_m: float, heights_m: tuple[float, ...], gain: Floats
) -> Pulse:
    """On the worse side of the train. `gain` multiplies the disturbance's velocity."""
    passed_m, stream = _passed_m(body, distance_m), np.array([1.0, 0.0, 0.0])
    pulses = []
    for side in (1,) if flow.panels.half else (1, -1):
        lines = np.broadcast_arrays(passed_m, side * distance_m, np.array(heights_m)[:, None])
        disturbance = flow.velocity_at(np.stack(lines, axis=-1)) - stream
        cp = pressure_coefficient(stream + gain * disturbance)
        pulses.append(Pulse(distance_m, np.array(heights_m), passed_m, cp))
    return max(pulses, key=lambda pulse: pulse.peak_to_peak)


def _passed_m(body: Body, distance_m: float) -> Floats:
    """From well ahead of the nose to well behind it, but not into the tail's own pulse."""
    if distance_m < (nearest_m := nearest_distance_m(body)):
        raise InputError(
            f"A place {distance_m:g} m from the track's centre is within or against the train. "
            f"Give at least {math.ceil(100 * nearest_m) / 100:g} m."
        )
    reach_m = 2.5 * distance_m
    middle_m = max(body.nose_end_m, body.length_m / 2)
    return np.linspace(-reach_m, min(body.nose_end_m + reach_m, middle_m + distance_m), _POINTS)
