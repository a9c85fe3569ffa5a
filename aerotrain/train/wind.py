"""What a steady wind, or the winds of a site, do to a train's drag."""

import math
from collections.abc import Callable
from functools import partial

from aerotrain.drag.wind import (
    YAW_LIMIT_DEG,
    YawLaw,
    mean_wind_factor,
    relative_wind,
    wind_factor,
)
from aerotrain.errors import InputError, check_range, warn
from aerotrain.train.model import Train
from aerotrain.units import KMH

_STRONGEST_WIND_KMH = 250


def drag_in_wind(
    train: Train,
    speed_mps: float,
    wind_kmh: float | None,
    angle_deg: float | None,
    mean_wind_kmh: float | None,
) -> Callable[[YawLaw], float] | None:
    """What gives the drag in this wind over that in still air, or None where no wind is given."""
    limit = f"{YAW_LIMIT_DEG:g}°, up to which the drag was checked"
    if mean_wind_kmh is not None:
        if wind_kmh is not None or angle_deg is not None:
            raise InputError("Give either --mean-wind-kmh, or --wind-kmh with its angle.")
        mean_mps = check_range("mean_wind_kmh", mean_wind_kmh, 0, _STRONGEST_WIND_KMH) * KMH
        if mean_mps > speed_mps / 3:
            warn(f"This wind often yaws the flow past {limit}.")
        return partial(mean_wind_factor, speed_mps=speed_mps, mean_wind_mps=mean_mps)
    if wind_kmh is None:
        if angle_deg is not None:
            raise InputError("--wind-angle-deg needs a wind. Give --wind-kmh too.")
        return None
    wind_mps = check_range("wind_kmh", wind_kmh, 0, _STRONGEST_WIND_KMH) * KMH
    angle_rad = math.radians(check_range("wind_angle_deg", angle_deg or 0.0, -360, 360))
    air_speed_mps, yaw_rad = relative_wind(speed_mps, wind_mps, angle_rad)
    train.air.check_mach(float(air_speed_mps))
    if (yaw_deg := math.degrees(yaw_rad)) > YAW_LIMIT_DEG:
        warn(f"The yaw is {yaw_deg:.0f}°, past {limit}: this is a guess.")
    return lambda law: float(wind_factor(law, speed_mps, wind_mps, angle_rad))
