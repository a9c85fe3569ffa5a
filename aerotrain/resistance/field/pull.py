"""The pull on a train, from a log of its force or its electric power."""

import numpy as np

from aerotrain.arrays import Floats
from aerotrain.errors import InputError, check_range, warn
from aerotrain.resistance.field.log import Log
from aerotrain.units import KN


def pull_N(log: Log, speed_mps: Floats, efficiency: float | None, auxiliary_W: float) -> Floats:
    """NaN where the brakes act or nothing is drawn, since the pull is then unknown."""
    given = log.columns
    is_braking = given.get("brake", 0 * speed_mps) != 0
    if "force_kN" in given:
        if efficiency is not None:
            warn(f"{log.source} gives force_kN, so --efficiency is not used.")
        return np.where(is_braking, np.nan, given["force_kN"] * KN)
    if not {"voltage_V", "current_A"} <= given.keys():
        raise InputError(f"{log.source} gives no pull. Add force_kN, or voltage_V and current_A.")
    if efficiency is None:
        raise InputError(
            f"{log.source} gives electric power. Give --efficiency, from there to the wheels."
        )
    check_range("--efficiency", efficiency, 0.05, 1)
    power_W = efficiency * (given["voltage_V"] * given["current_A"] - auxiliary_W)
    return np.where(is_braking | (power_W <= 0), np.nan, power_W / np.maximum(speed_mps, 0.1))
