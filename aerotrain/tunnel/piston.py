"""The train as a leaky piston that drives an incompressible column of air.

Speeds are shares of the train's, and pressures are shares of its dynamic pressure, so one
solution serves every speed.
"""

import math
from itertools import pairwise

import numpy as np

from aerotrain.tunnel.model import PORTAL_LOSS, AddedDrag, RailTunnel, TunnelTrain

_STEPS = 48  # in each of the three phases of a passage
_END_CORRECTION = 0.6  # radii of outside air that move with the column, at each portal


def piston_drag(train: TunnelTrain, tunnel: RailTunnel) -> AddedDrag:
    """Added drag from the nose's entry to the tail's exit, with the air column's inertia."""
    events_m = sorted([0.0, train.length_m, tunnel.length_m, train.length_m + tunnel.length_m])
    grading = np.linspace(0, 1, _STEPS + 1) ** 3  # the column answers quickly to each event
    draught, positions_m, areas_m2 = 0.0, [], []
    for start_m, end_m in pairwise(events_m):
        phase = _Phase(train, tunnel, (start_m + end_m) / 2)
        last_m = start_m
        for head_m in (start_m + (end_m - start_m) * grading).tolist():
            draught = phase.advance(draught, last_m, head_m)
            positions_m.append(head_m)
            areas_m2.append(phase.balance(draught, head_m)[1])
            last_m = head_m
    return AddedDrag(np.maximum.accumulate(positions_m), np.array(areas_m2))


class _Phase:
    """A part of the passage in which neither end of the train crosses a portal.

    The draught is the air's speed in the empty bore, in the direction of travel.
    """

    def __init__(self, train: TunnelTrain, tunnel: RailTunnel, head_m: float) -> None:
        self.train, self.tunnel = train, tunnel
        self.nose_inside, self.tail_inside = head_m < tunnel.length_m, head_m > train.length_m
        self.blockage = train.blockage(tunnel)
        self.nose_loss, self.tail_loss = train.nose_loss(tunnel), train.tail_loss(tunnel)
        self.outside_m = _END_CORRECTION * tunnel.radius_m

    def advance(self, draught: float, start_m: float, end_m: float) -> float:
        """The draught one step on, by an exponential step, which is stable at any length."""
        middle_m, step_m, nudge = (start_m + end_m) / 2, end_m - start_m, 1e-7
        growth_per_m = self.balance(draught, middle_m)[0]
        decay_per_m = (growth_per_m - self.balance(draught + nudge, middle_m)[0]) / nudge
        decay = decay_per_m * step_m
        return draught + growth_per_m * step_m * (-math.expm1(-decay) / decay if decay else 1)

    def balance(self, draught: float, head_m: float) -> tuple[float, float]:
        """The draught's growth per metre of travel, and the added drag area."""
        train, tunnel, blockage = self.train, self.tunnel, self.blockage
        annulus_m2 = tunnel.area_m2 - train.area_m2
        ahead_m, behind_m = max(tunnel.length_m - head_m, 0), max(head_m - train.length_m, 0)
        beside_m = tunnel.length_m - ahead_m - behind_m
        past_train = (1 - draught) / (1 - blockage)
        head, beside = past_train * abs(past_train), 1 - past_train

        wall_m = tunnel.friction * tunnel.perimeter_m
        wall_per_m = wall_m * draught * abs(draught) / tunnel.area_m2
        skin_m2 = train.friction * train.perimeter_m * beside_m
        contraction = 1 - (1 - blockage) ** 2

        # Steady pressures ahead of the train and behind it, worked inwards from the portals.
        front = _portal_pressure(-(draught if self.nose_inside else beside)) + wall_per_m * ahead_m
        rear = _portal_pressure(draught if self.tail_inside else beside) - wall_per_m * behind_m
        rise = (skin_m2 * head - wall_m * beside_m * beside * abs(beside)) / annulus_m2
        rise += self.nose_inside * (self.nose_loss + contraction) * head
        rise += self.tail_inside * (self.tail_loss - contraction) * head

        ahead_m, behind_m = ahead_m + self.outside_m, behind_m + self.outside_m
        push_per_m = (rear + rise - front) / (ahead_m + behind_m + beside_m / (1 - blockage))

        added_m2 = skin_m2 * (head - 1)
        if self.nose_inside:
            added_m2 += (front + push_per_m * ahead_m) * train.area_m2 - train.nose_drag_m2
            added_m2 += (self.nose_loss - blockage**2) * head * annulus_m2
        if self.tail_inside:
            added_m2 -= (rear - push_per_m * behind_m) * train.area_m2 + train.tail_drag_m2
            added_m2 += (self.tail_loss + blockage**2) * head * annulus_m2
        return push_per_m / 2, added_m2


def _portal_pressure(inflow: float) -> float:
    """Just inside a portal. Air that leaves forms a jet at the outside pressure."""
    return -(1 + PORTAL_LOSS) * max(inflow, 0) ** 2
