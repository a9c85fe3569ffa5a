"""The air that reaches a train's tail: what the skin and the gear ahead have left of the stream.

Each part's drag is momentum that the air has lost, and it is put where that part leaves it: in a
layer all round the skin, in a wake over the roof, or beside the floor.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from aerotrain.arrays import Floats
from aerotrain.drag.boundary_layer import wrapped_thickness_m
from aerotrain.drag.channels import flattened
from aerotrain.drag.constants import Constants
from aerotrain.drag.parts import Item, total_m2
from aerotrain.geometry.body import Body

_ON_THE_ROOF = ("pantographs", "roof_gear")
_UNDER_THE_FLOOR = ("bogies", "underbody", "plough")
_NOT_IN_THE_LAYER = (*_ON_THE_ROOF, *_UNDER_THE_FLOOR, "friction", "tail", "in_service")


@dataclass(frozen=True)
class Inflow:
    """The air ahead of the last bogie. A wake is given by the drag area that it still holds."""

    layer_m: float  # the depth of the boundary layer
    roof_wake_m2: float
    gear_wake_m2: float
    underfloor_speed: float  # over what it would be with no gear


def inflow_at(
    x_m: float, body: Body, items: Sequence[Item], gear: Sequence[Item], constants: Constants
) -> Inflow:
    """At `x_m`. `items` are the train's drag, and `gear` that of its gear in undisturbed air."""
    skin_m2 = total_m2(item for item in items if item.part == "friction") * x_m / body.length_m
    skin_m2 += _ahead(x_m, (item for item in items if item.part not in _NOT_IN_THE_LAYER))[1].sum()
    flat_m = np.asarray(constants.turbulent_thickness * skin_m2 / 2 / body.perimeter_m)
    _, roof_m2 = _ahead(x_m, (item for item in items if item.part in _ON_THE_ROOF))
    places_m, under_m2 = _ahead(x_m, (item for item in items if item.part in _UNDER_THE_FLOOR))
    left = np.exp((places_m - x_m) / (constants.spill_run * body.hull.width_m))
    return Inflow(
        layer_m=float(wrapped_thickness_m(flat_m, body.perimeter_m)),
        roof_wake_m2=float(roof_m2.sum()),
        gear_wake_m2=constants.spilt_share * float(under_m2 @ left),
        underfloor_speed=_underfloor_speed(x_m, body, gear, constants),
    )


def _underfloor_speed(x_m: float, body: Body, gear: Sequence[Item], constants: Constants) -> float:
    """What hangs under the floor pushes air out by the flanks, so it slows what stays far more
    than its drag alone would."""
    hull = body.hull
    floor_m = float(np.interp(x_m, hull.stations_m, hull.floors_m))
    channel_m2 = hull.width_m * (floor_m + constants.track_depth * hull.width_m)
    places_m, areas_m2 = _ahead(x_m, (item for item in gear if item.air == "under"))
    losses = (constants.damming * areas_m2 / channel_m2) ** 2
    gains = np.diff(places_m, append=x_m) / (constants.refilling_run * hull.width_m)
    speed = 1.0
    for loss, gain in zip(losses.tolist(), gains.tolist(), strict=True):
        speed /= 1 + loss * speed
        speed = 1 - (1 - speed) / (1 + gain * (1 - speed))
    return speed


def _ahead(x_m: float, items: Iterable[Item]) -> tuple[Floats, Floats]:
    """The places ahead of `x_m` in order, and their drag areas."""
    places_m, areas_m2 = flattened(list(items))
    order = np.argsort(places_m)[: np.count_nonzero(places_m < x_m)]
    return places_m[order], areas_m2[order]
