"""A train's pressure signature in the reference tunnels of Regulation (EU) 1302/2014."""

from dataclasses import dataclass, replace
from itertools import accumulate

import numpy as np

from aerotrain.air import Air
from aerotrain.tunnel.bore import RailTunnel
from aerotrain.tunnel.entry import RISE_REACH, entry_height_Pa, portal_rise_m
from aerotrain.tunnel.model import TunnelTrain
from aerotrain.tunnel.waves import solve_waves
from aerotrain.units import KMH

PASSAGE_LIMIT_PA = 10_000.0
PASSAGE_LIMIT_FROM_MPS = 200 * KMH  # the limit is for tunnels that are run at this speed or more


@dataclass(frozen=True)
class ReferenceCase:
    """The limits are for the nose; the nose and friction; and the nose, friction and tail."""

    speed_mps: float
    area_m2: float
    limits_Pa: tuple[float, float, float]


CONVENTIONAL = ReferenceCase(200 * KMH, 53.6, (1750.0, 3000.0, 3700.0))
HIGH_SPEED = ReferenceCase(250 * KMH, 63.0, (1600.0, 3000.0, 4100.0))


@dataclass(frozen=True)
class Signature:
    """The changes at a place on the wall as the train enters: two rises, then a fall."""

    case: ReferenceCase
    nose_Pa: float
    friction_Pa: float
    tail_Pa: float
    length_m: float  # of the train

    @property
    def sums_Pa(self) -> tuple[float, ...]:
        """What the limits apply to."""
        return tuple(accumulate((self.nose_Pa, self.friction_Pa, self.tail_Pa)))


def reference_case(top_speed_mps: float) -> ReferenceCase:
    return HIGH_SPEED if top_speed_mps >= HIGH_SPEED.speed_mps else CONVENTIONAL


def signature(train: TunnelTrain, case: ReferenceCase) -> Signature:
    """Read at the first place that the tail's wave reaches before the nose, with no echo yet."""
    air, speed_mps = Air(), case.speed_mps
    mach = speed_mps / air.sound_speed_mps
    bore = replace(RailTunnel.horseshoe(1.0, case.area_m2), ballast=False)
    train.check_fits(bore)
    clear_m = RISE_REACH * portal_rise_m(train, bore)
    entered_m = train.length_m + clear_m / 2
    probe_m = (entered_m + clear_m) / (1 - mach)
    duration_s = entered_m / speed_mps + probe_m / air.sound_speed_mps
    tunnel = replace(bore, length_m=probe_m + (entered_m + clear_m) / mach / 2)
    wall_Pa = solve_waves(train, tunnel, speed_mps, air, [probe_m], duration_s=duration_s).wall_Pa
    peak_Pa = float(np.max(wall_Pa))
    nose_Pa = min(entry_height_Pa(train, case.area_m2, speed_mps, air), peak_Pa)
    return Signature(
        case, nose_Pa, peak_Pa - nose_Pa, peak_Pa - float(wall_Pa[0, -1]), train.length_m
    )
