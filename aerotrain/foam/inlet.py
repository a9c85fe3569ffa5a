"""The inlet of a tail-only case: where it cuts the train, and the air that comes through it.

Speeds are shares of the train's own until they are written.
"""

import math
from dataclasses import dataclass

import numpy as np

from aerotrain.arrays import Floats
from aerotrain.drag.inflow import Inflow
from aerotrain.geometry.body import Body
from aerotrain.geometry.curves import distances_to_line

_KARMAN, _C_MU = 0.41, 0.09
_FRICTION_SPEED = 0.033  # of a train's boundary layer
_OUTER_VISCOSITY = 0.08  # over the friction speed and the layer's depth, by Clauser's rule
# A wake's figures are model-estimated from whole trains in the CFD library.
_ROOF_DEFICIT, _ROOF_HALF_WAKE = 0.5, 0.08  # at most; the drag over width² that gives half of it
_ROOF_ASPECT = 1.4  # its height over its half-width
_SPILT_DEFICITS = (0.05, 0.62)  # beside a floor whose air is not slowed, and one where it is still
_STIRRING, _EDDY = 0.2, 0.1  # √k over the deficit; the mixing length over the wake's breadth
_FLOOR_EDGE = 0.08  # in widths: over which the air under the floor gives way to that beside it
_AROUND, _OUTWARDS = 96, 48  # points of the inlet


@dataclass(frozen=True)
class Inlet:
    x_m: float
    inflow: Inflow


def inlet_points_m(body: Body, inlet: Inlet, reach_m: float) -> Floats:
    """Rings round the section out to `reach_m`, closer together near the skin, and above ground."""
    ring_m = _ring_m(body, inlet)
    run_m = np.r_[0, np.cumsum(np.linalg.norm(np.diff(ring_m, axis=0), axis=1))]
    even_m = np.linspace(0, run_m[-1], _AROUND, endpoint=False)
    skin_m = np.transpose([np.interp(even_m, run_m, line) for line in ring_m.T])
    along = np.roll(skin_m, -2, axis=0) - np.roll(skin_m, 2, axis=0)
    normals = along[:, ::-1] * [1, -1] / np.linalg.norm(along, axis=1, keepdims=True)
    distances_m = np.geomspace(1e-3 * body.hull.width_m, reach_m, _OUTWARDS)
    points_m = (skin_m + distances_m[:, None, None] * normals).reshape(-1, 2)
    points_m = points_m[points_m[:, 1] > 0]
    return np.column_stack([np.full(len(points_m), inlet.x_m), points_m])


def inlet_air(body: Body, inlet: Inlet, points_m: Floats) -> tuple[Floats, Floats, Floats]:
    """At each point: the speed along the track, k over the speed squared, and ν_t over the speed.

    The boundary layer has a 1/7 power profile, and each wake is a Gaussian that holds its drag.
    """
    inflow, ring_m = inlet.inflow, _ring_m(body, inlet)
    y_m, z_m = np.abs(points_m[:, 1]), points_m[:, 2]
    (side_m, roof_m), floor_m = ring_m.max(axis=0), ring_m[:, 1].min()
    width_m = 2 * side_m

    out_m = distances_to_line(points_m[:, 1:], ring_m)
    depth = np.minimum(out_m / inflow.layer_m, 1)
    speed = depth ** (1 / 7)
    energy = (_FRICTION_SPEED * (1 - depth**2)) ** 2 / math.sqrt(_C_MU)
    viscosity_m = _FRICTION_SPEED * np.minimum(_KARMAN * out_m, _OUTER_VISCOSITY * inflow.layer_m)
    viscosity_m *= 1 - depth**4

    beyond_m = np.hypot(np.maximum(y_m - 0.9 * side_m, 0), np.maximum(z_m - floor_m, 0))
    under = np.exp(-((beyond_m / (_FLOOR_EDGE * width_m)) ** 2))
    over_m, beside_m = z_m - roof_m, np.maximum(y_m - side_m, 0)
    outside = 1 - under * (y_m < side_m)
    slowed, roof_m2 = 1 - inflow.underfloor_speed, inflow.roof_wake_m2
    on_roof = _ROOF_DEFICIT * roof_m2 / (roof_m2 + _ROOF_HALF_WAKE * width_m**2)
    spilt = np.interp(slowed, (0, 1), _SPILT_DEFICITS)
    for deficit, shape, breadth_m in (
        (slowed, under, 2 * floor_m),
        _wake(roof_m2, on_roof, _ROOF_ASPECT, y_m, over_m, z_m > floor_m),
        _wake(inflow.gear_wake_m2, spilt, 1.0, beside_m, z_m, outside),
    ):
        speed *= 1 - deficit * shape
        stirring = _STIRRING * deficit * np.sqrt(shape)
        energy += stirring**2
        viscosity_m += _C_MU**0.25 * stirring * _EDDY * breadth_m
    return speed, energy, viscosity_m


def drawn_by_tail(body: Body, points_m: Floats, domain_m2: float) -> Floats:
    """The speed that the tail adds ahead of itself, as a sink over the ground.

    Without it the inlet would mirror the tail, and take some of its drag away. The inlet catches
    only half of the sink's air, so the other half is spread over the domain's section.
    """
    hull = body.hull
    section_m2 = hull.section_area_m2
    x_m = (body.tail_start_m + body.length_m + math.sqrt(section_m2)) / 2
    added = np.full(len(points_m), section_m2 / 2 / domain_m2)
    for z_m in np.array([1, -1]) * (hull.clearance_m + hull.top_m) / 2:
        towards_m = np.array([x_m, 0, z_m]) - points_m
        apart_m = np.linalg.norm(towards_m, axis=1)
        added += section_m2 * towards_m[:, 0] / (4 * np.pi * apart_m**3)
    return added


def _wake(
    area_m2: float, deficit: float, aspect: float, across_m: Floats, up_m: Floats, where: Floats
) -> tuple[float, Floats, float]:
    """Half a Gaussian with this drag area and greatest deficit: that, its shape and its breadth."""
    if area_m2 <= 0:
        return 0.0, where, 0.0
    section_m2 = area_m2 / (deficit * (2 - deficit))
    breadth_m = math.sqrt(2 * section_m2 / (np.pi * aspect))
    shape = np.exp(-((across_m / breadth_m) ** 2) - (up_m / (aspect * breadth_m)) ** 2)
    return deficit, where * shape, 2 * breadth_m


def _ring_m(body: Body, inlet: Inlet) -> Floats:
    """The (y, z) of the section there, closed."""
    ring_m = body.hull.ring_at_m(inlet.x_m)[:, 1:]
    return np.vstack([ring_m, ring_m[:1]])
