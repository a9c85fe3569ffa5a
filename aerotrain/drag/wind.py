"""Drag in a natural wind."""

import numpy as np
from numpy.typing import ArrayLike

from aerotrain.arrays import Floats
from aerotrain.drag.constants import CONSTANTS

YAW_LIMIT_DEG = CONSTANTS.yaw_limit_deg


def relative_wind(
    speed_mps: float, wind_mps: ArrayLike, angle_rad: ArrayLike
) -> tuple[Floats, Floats]:
    """The air speed (m/s) and yaw angle (rad) that a train feels. Angle 0 is a head wind.

    >>> speed, yaw = relative_wind(40, 30, np.pi / 2)
    >>> round(float(speed), 6), round(float(np.tan(yaw)), 6)
    (50.0, 0.75)
    """
    wind = np.asarray(wind_mps, dtype=float)
    along, across = speed_mps + wind * np.cos(angle_rad), wind * np.sin(angle_rad)
    return np.hypot(along, across), np.abs(np.arctan2(across, along))


def yaw_factor(yaw_rad: ArrayLike) -> Floats:
    """Drag coefficient over that at no yaw, both on the air speed: 1 + 0.02 β°, to 30°.

    This is a rule of thumb for whole trains. Past 30° the force fades with the axial dynamic
    pressure, and it is a thrust where the air comes from behind.

    >>> yaw_factor(np.radians([0, 10, 90, 180])).round(6).tolist()
    [1.0, 1.2, 0.0, -1.0]
    """
    axial = np.cos(yaw_rad)
    off_axis_deg = np.minimum(np.degrees(np.arccos(np.abs(axial))), YAW_LIMIT_DEG)
    fading = np.minimum((axial / np.cos(np.radians(YAW_LIMIT_DEG))) ** 2, 1)
    return np.asarray((1 + CONSTANTS.yaw_growth_per_deg * off_axis_deg) * fading * np.sign(axial))


def wind_factor(speed_mps: float, wind_mps: ArrayLike, angle_rad: ArrayLike) -> Floats:
    """The drag force in this wind over the force in still air."""
    air_speed_mps, yaw_rad = relative_wind(speed_mps, wind_mps, angle_rad)
    return (air_speed_mps / speed_mps) ** 2 * yaw_factor(yaw_rad)


def mean_wind_factor(speed_mps: float, mean_wind_mps: float) -> float:
    """`wind_factor` averaged over all directions and a Rayleigh distribution of wind speed."""
    # With t = √π/2 · wind / mean, the density is 2t·exp(−t²).
    roots = (np.arange(200) + 0.5) * 4 / 200
    weights = roots * np.exp(-(roots**2))
    winds_mps = mean_wind_mps * roots * 2 / np.sqrt(np.pi)
    angles_rad = (np.arange(90) + 0.5) * np.pi / 90
    factors = wind_factor(speed_mps, winds_mps[:, None], angles_rad).mean(axis=1)
    return float(np.average(factors, weights=weights))
