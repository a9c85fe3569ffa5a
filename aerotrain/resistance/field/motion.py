"""A run's motion, from a recorder's log."""

import numpy as np

from aerotrain.arrays import Floats
from aerotrain.errors import InputError, warn
from aerotrain.resistance.field.log import Log
from aerotrain.resistance.field.logged_runs import travelled_m
from aerotrain.resistance.field.recorder import FEWEST_SAMPLES, differentiate
from aerotrain.units import KMH


def motion_of(log: Log, wheel_scale: float, window_s: float) -> dict[str, Floats]:
    if len(log) < FEWEST_SAMPLES:
        raise InputError(
            f"{log.source}: {log.name} has {len(log)} rows. Give {FEWEST_SAMPLES} or more."
        )
    if not {"distance_m", "position_m"} & log.columns.keys():
        warn(f"{log.source} has no distance_m, so the distance was added up from its speeds.")
    time_s, distance_m = log.columns["time_s"], travelled_m(log, wheel_scale)
    if (leaps := np.abs(np.diff(distance_m)) > 200 * np.diff(time_s) + 20).any():
        raise InputError(
            f"{log.source}: the distance leaps at {time_s[leaps.argmax() + 1]:g} s. Mend the rows "
            "there, or start a new run at that row in a column run."
        )
    speed_mps, acceleration_mps2 = differentiate(time_s - time_s[0], distance_m, window_s)
    return {
        "time_s": time_s,
        "distance_m": distance_m,
        "speed_kmh": np.maximum(speed_mps, 0) / KMH,
        "acceleration_mps2": acceleration_mps2,
    }
