"""The air between the floor and the track, and along the roof, by a balance of its momentum.

Its speed u, relative to the train, is a share of the train's. Gear of drag area K drags it along,
while the track and the air that mixes in from outside hold it back:

    2A·du = −K·u² + G·(1 − u)²·dx

A is the channel's section and G its grip. The gear's drag is the momentum that it takes, so more
gear always has more drag, and within a few cars u settles where the two terms balance. The
slipstream round the whole train deepens slowly, and takes a share off further back, whatever the
nose and the skin are like.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from aerotrain.arrays import Floats
from aerotrain.drag.constants import Constants
from aerotrain.drag.parts import Item
from aerotrain.geometry.body import Body

_Channel = Callable[[Floats], tuple[Floats | float, Floats | float]]


@dataclass(frozen=True, eq=False)
class Slowed:
    items: tuple[Item, ...]
    exit_speed: float  # under the floor, at the train's end
    gear_slowing: float  # that speed, over what it would be with no gear


def speed_behind_nose(body: Body, separation_m2: float, constants: Constants) -> float:
    """A share of the momentum that a separated nose takes from the air goes under the floor."""
    return 1 / (1 + constants.nose_shelter * separation_m2 / body.hull.section_area_m2)


def in_their_own_air(
    body: Body,
    items: Sequence[Item],
    entry_speed: float,
    constants: Constants,
    ahead_m: float = 0.0,
) -> Slowed:
    """`items` again, each in the air that those ahead of it have left.

    `ahead_m` is the length of any train that runs ahead of the body.
    """
    width_m = body.hull.width_m
    if any(item.air == "roof" for item in items):
        roof = constants.roof_depth * width_m**2, constants.mixing_grip * width_m
        items = _marched(body, items, ("roof",), lambda _: roof, 1.0).items
    floor = partial(_under_floor, body, constants)
    under = _marched(body, items, ("under", "within"), floor, entry_speed)

    def finished(item: Item) -> Item:
        share: Floats | float = 1.0
        if item.air in ("under", "within", "beside"):
            # The slipstream deepens as x^0.8, and has a 1/7 power profile.
            run_m = ahead_m + np.maximum(item.x_m, 0)
            share = (1 + run_m / (constants.slipstream_run * width_m)) ** (-0.8 * 2 / 7)
        if item.part == "plough":  # some of what it takes from under the floor is only turned aside
            share = share * constants.plough_share
        return replace(item, area_m2=item.area_m2 * share, air="own")

    return replace(under, items=tuple(map(finished, under.items)))


def in_service(
    body: Body, items: Sequence[Item], constants: Constants, ahead_m: float = 0.0
) -> Item:
    """What real trains have beyond steady CFD in still air.

    Eddies and the lightest wind carry fresh air in to a train's gear, so this goes with the drag
    that the gear has in the undisturbed stream. It takes some cars to tell, since the first is in
    fresh air anyway.
    """

    def gain(item: Item) -> float:
        if item.air == "beside":
            return constants.service_bogie if item.part == "bogies" else constants.service_flanks
        below = item.air == "under" or (item.air == "within" and item.part == "underbody")
        return constants.service_under if below else 0.0

    gains = [(item, share) for item in items if (share := gain(item))]
    x_m, added_m2 = flattened([replace(item, area_m2=g * item.area_m2) for item, g in gains])
    runs = (ahead_m + x_m) / (constants.service_run * body.hull.width_m)
    return Item("in_service", x_m, -np.expm1(-(runs**2)) * added_m2)


def flattened(items: Sequence[Item]) -> tuple[Floats, Floats]:
    spread = [np.broadcast_arrays(*np.atleast_1d(item.x_m, item.area_m2)) for item in items]
    x_m, areas_m2 = np.concatenate([np.empty((2, 0)), *spread], axis=1)
    return x_m, areas_m2


def _marched(
    body: Body, items: Sequence[Item], airs: tuple[str, ...], channel: _Channel, entry_speed: float
) -> Slowed:
    within = [item for item in items if item.air in airs]
    x_m, free_m2 = flattened(within)
    order = np.argsort(np.minimum(x_m, body.length_m), kind="stable")
    x_m, free_m2 = np.append(x_m[order], body.length_m), np.append(free_m2[order], 0.0)  # the exit

    section_m2, grip_m = channel(x_m)
    recoveries = grip_m * np.maximum(np.diff(x_m, prepend=0.0), 0) / (2 * section_m2)
    losses = free_m2 / (2 * section_m2)
    speeds, speed = np.empty_like(x_m), entry_speed
    for place, (gain, loss) in enumerate(zip(recoveries.tolist(), losses.tolist(), strict=True)):
        speeds[place] = speed = 1 - (1 - speed) / (1 + gain * (1 - speed))
        speed /= 1 + loss * speed

    drags_m2 = (free_m2 * speeds**2 / (1 + losses * speeds))[np.argsort(order)]
    shares = iter(np.split(drags_m2, np.cumsum([np.size(item.x_m) for item in within], dtype=int)))
    slowed = (replace(item, area_m2=next(shares)) if item.air in airs else item for item in items)
    unhindered = 1 - (1 - entry_speed) / (1 + recoveries.sum() * (1 - entry_speed))
    return Slowed(tuple(slowed), float(speeds[-1]), float(speeds[-1] / unhindered))


def _under_floor(body: Body, constants: Constants, x_m: Floats) -> tuple[Floats, Floats]:
    """The channel's section and grip at each place, from the floor's height there."""
    hull, width_m = body.hull, body.hull.width_m
    between_m = np.clip(x_m, body.nose_end_m, body.tail_start_m)
    floor_m = np.interp(between_m, hull.stations_m, hull.floors_m)
    # Far above the ground, the gear stirs only a layer of its own depth.
    gap_m = width_m * np.tanh(floor_m / width_m + constants.track_depth)
    return width_m * gap_m, constants.track_cf * width_m + constants.mixing_grip * 2 * gap_m
