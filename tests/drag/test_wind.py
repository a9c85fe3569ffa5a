import numpy as np
import pytest

from aerotrain.api.shape.drag import estimate_drag
from aerotrain.drag.wind import mean_wind_factor, wind_factor


@pytest.mark.parametrize(("angle_deg", "air_kmh"), [(0, 240), (180, 160)])
def test_wind_along_the_track_changes_only_the_air_speed(angle_deg, air_kmh):
    windy = estimate_drag("tgv-pse", speed_kmh=200, wind_kmh=40, wind_angle_deg=angle_deg)
    assert windy.drag_N == pytest.approx(
        estimate_drag("tgv-pse", speed_kmh=air_kmh).drag_N, rel=0.01
    )


def test_a_side_wind_adds_drag_from_either_side():
    assert wind_factor(50, 10, np.pi / 2) == wind_factor(50, 10, -np.pi / 2)
    assert wind_factor(50, 10, np.pi / 2) == pytest.approx(1.04 * (1 + 0.02 * 11.31), rel=1e-4)


def test_the_site_average_agrees_with_random_winds():
    gusts = np.random.default_rng(1).normal(0, 5 / np.sqrt(np.pi / 2), (2, 400_000))
    sampled = wind_factor(30, np.hypot(*gusts), np.arctan2(*gusts)).mean()
    assert mean_wind_factor(30, 5) == pytest.approx(sampled, rel=3e-3)


def test_wind_is_a_part_and_goes_into_C():
    still, windy = (estimate_drag("tgv-pse", mean_wind_kmh=wind) for wind in (None, 15))
    assert windy.drag_area_m2 == pytest.approx(still.drag_area_m2 + windy.parts_m2["wind"])
    assert windy.davis.C_Ns2_per_m2 > windy.still_air_C_Ns2_per_m2 == still.davis.C_Ns2_per_m2


def test_a_large_yaw_warns():
    result = estimate_drag("metro", speed_kmh=40, wind_kmh=60, wind_angle_deg=90)
    assert any("yaw is 56°" in message for message in result.warnings)
