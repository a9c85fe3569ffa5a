"""A train's loads at any yaw: the model where it was checked, and stated rules past that."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from aerotrain.arrays import Floats
from aerotrain.crosswind.drag import drag_by_part_m2
from aerotrain.crosswind.forces import lift_loads, side_loads
from aerotrain.crosswind.loads import Loads, growth
from aerotrain.crosswind.yawed import YawedTrain
from aerotrain.drag.constants import Constants
from aerotrain.drag.wind import YAW_LIMIT_DEG, YawLaw, folded

_LIMIT_RAD = math.radians(YAW_LIMIT_DEG)
CHECKED_RAD = np.linspace(0, _LIMIT_RAD, 31)
_LAW_RAD = np.linspace(0, _LIMIT_RAD, 61)
# Sections a little beyond those of the CFD library, and the share of a train that may lie outside.
_HEIGHTS, _HIGHEST_FLOOR, _SLIGHT_SHARE = (0.7, 1.8), 0.5, 0.1


@dataclass(frozen=True, eq=False)
class YawModel:
    """`exponents` are the vehicles' powers in Baker's rule."""

    train: YawedTrain
    exponents: Floats

    def loads(self, yaw_rad: Floats) -> Loads:
        within_rad = np.minimum(np.abs(yaw_rad), _LIMIT_RAD)[:, None]
        even = growth(yaw_rad[:, None], _LIMIT_RAD, self.exponents)
        odd = even * np.sign(yaw_rad)[:, None]
        side_m2, yaw_m3, roll_m3 = odd * side_loads(self.train, within_rad)
        lift_m2, pitch_m3 = even * lift_loads(self.train, within_rad)
        drag_m2 = np.sum(list(self.drag_by_part_m2(yaw_rad).values()), axis=0)
        return Loads(drag_m2, side_m2, lift_m2, roll_m3, pitch_m3, yaw_m3)

    def drag_by_part_m2(self, yaw_rad: Floats) -> dict[str, Floats]:
        within_rad, share = folded(yaw_rad[:, None], _LIMIT_RAD)
        return {part: share * m2 for part, m2 in drag_by_part_m2(self.train, within_rad).items()}

    @cached_property
    def yaw_law(self) -> YawLaw:
        parts_m2 = self.drag_by_part_m2(_LAW_RAD)
        return YawLaw.of(_LAW_RAD, np.sum(list(parts_m2.values()), axis=(0, 2)))

    @property
    def unfamiliar(self) -> list[str]:
        """How the sections between the ends differ from those that the model was checked on."""
        strips, body = self.train.strips, self.train.still.body
        height_m, width_m = strips.height_m, strips.width_m
        lengths_m = strips.length_m * ~(body.on_nose(strips.x_m) | body.on_tail(strips.x_m))
        outside = {
            "lower": height_m < _HEIGHTS[0] * width_m,
            "taller": height_m > _HEIGHTS[1] * width_m,
            "higher off the ground": strips.floor_m > _HIGHEST_FLOOR * height_m,
        }
        least_m = _SLIGHT_SHARE * lengths_m.sum()
        return [words for words, where in outside.items() if lengths_m @ where > least_m]


def on_the_safe_side(loads: Loads, constants: Constants) -> Loads:
    """With as much roll and lift as the estimate's errors make likely."""
    more = 1 + constants.roll_band
    lift_m2 = np.maximum(more * loads.lift_m2, constants.safe_lift * np.abs(loads.side_m2))
    return replace(loads, roll_m3=more * loads.roll_m3, lift_m2=lift_m2)
