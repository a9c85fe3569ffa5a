"""The rules of the `auto` and `atc` drivers, read off their traces."""

from functools import cache

import numpy as np
import pytest

from aerotrain.api.traction.run import simulate_run
from aerotrain.traction.cab import atc_braking_distance_m
from tests.traction.duties import make_freight, make_route, make_train, random_route

LEVEL = make_route([(0, 70, 0)], 30_000)


@cache
def auto_steps(route):
    steps = simulate_run(make_freight(), route, driver="auto").steps
    return steps.assign(previous=steps.setting.shift(fill_value=0))


def changes(steps):
    """The rows at which the setting changes, with how long the one before was held."""
    rows = steps[steps.setting != steps.previous]
    return rows.assign(held_s=rows.time_s.diff(), before=rows.previous.shift())


@pytest.fixture(params=["freight-line", random_route(4, 12), random_route(9, 12)], ids=str)
def steps(request):
    return auto_steps(request.param)


def test_one_setting_is_chosen_each_half_second(steps):
    assert set(steps.setting) <= set(range(-2, 16))
    moving_on = steps.speed_kmh > 0
    assert steps.time_s.diff()[moving_on].to_numpy() == pytest.approx(0.5)


def test_from_power_it_holds_takes_one_notch_or_coasts(steps):
    powered = steps[steps.previous > 0]
    assert ((powered.setting - powered.previous).isin([0, 1]) | (powered.setting == 0)).all()
    assert steps.setting[steps.previous <= 0].max() == 1
    assert steps.setting[steps.previous < 0].max() == 0


def test_a_spell_of_coasting_lies_between_power_and_the_brake(steps):
    power_off_s = steps.time_s.where(steps.previous > 0).ffill()
    assert (steps.time_s - power_off_s)[steps.setting < 0].min() >= 5 - 1e-9


def test_a_notch_is_taken_four_seconds_or_more_after_the_last_change(steps):
    rows = changes(steps)
    assert rows.held_s[rows.setting > 0].min() == pytest.approx(4)


def test_power_comes_back_only_below_its_share_of_the_limit(steps):
    again = steps[(steps.previous == 0) & (steps.setting == 1)]
    assert (again.speed_kmh < 0.9 * again.speed_limit_kmh).all()


def test_no_notch_is_taken_over_the_current_limit(tmp_path):
    from aerotrain.formats.examples import locate

    text = locate("st44", "locomotive").read_text(encoding="utf-8")
    (path := tmp_path / "weak.toml").write_text(
        text.replace("limit_A = 800", "limit_A = 600"), "utf-8"
    )
    train, route = make_freight(locomotive=str(path)), make_route([(0, 60, 6)], 5000)
    steps = simulate_run(train, route, driver="auto").steps
    raises = (steps.setting.shift(-1) > steps.setting) & (steps.setting > 0)
    assert 590 < steps.motor_current_A[raises].max() < 602
    assert steps.motor_current_A.max() > 620


def test_it_coasts_at_line_speed_and_long_before_braking():
    rows = changes(auto_steps(LEVEL))
    coasts = rows[(rows.previous > 0) & (rows.setting == 0)]
    assert coasts.speed_kmh.iloc[0] == pytest.approx(70, abs=0.2)
    assert rows.speed_kmh[rows.setting == 1].iloc[1] == pytest.approx(63, abs=0.2)
    assert rows.held_s[rows.setting < 0].iloc[0] > 90


def test_brake_steps_give_their_decelerations_and_step_one_is_for_what_is_in_sight():
    steps = auto_steps(make_route([(0, 80, -4)], 12_000))
    for setting, net_mps2 in ((-1, -0.10), (-2, -0.18)):
        assert steps.acceleration_mps2[steps.setting == setting].to_numpy() == pytest.approx(
            net_mps2
        )
    assert steps.position_m[steps.setting == -2].min() < 11_000
    slow = auto_steps(make_route([(0, 40, 0)], 5000))
    assert slow.setting.min() == -1
    assert slow.position_m[slow.setting == -1].min() > 4000


def test_atc_runs_in_its_band_and_brakes_at_a_third_of_full():
    route = make_route([(0, 100, 0), (10_000, 100, -15), (16_000, 100, 0)], 22_000)
    steps = simulate_run(make_train(), route, driver="atc").steps
    over_mps = (steps.speed_kmh - 100) / 3.6
    level, descent = (
        over_mps[steps.position_m.between(3000, 10_000)],
        over_mps[steps.position_m > 10_000],
    )
    assert (level.min(), level.max()) == pytest.approx((-3.2, 0), abs=0.15)
    assert descent.max() == pytest.approx(1.4, abs=0.1)
    assert steps.acceleration_mps2[steps.setting < 0].to_numpy() == pytest.approx(-0.2)


def test_atc_braking_distance_is_lukaszewiczs():
    lost_mps = 5 * (9.8 * 0.005 + 0.1)
    expected_m = (
        30 * 5 - (4.9 * 0.005 + 0.05) * 25 + ((30 - lost_mps) ** 2 - 100) / (2 * 9.80665 * 0.037)
    )
    assert atc_braking_distance_m(30, 10, 0.005) == pytest.approx(expected_m)
    assert np.diff([atc_braking_distance_m(30, 10, slope) for slope in (-0.02, 0, 0.02)]).max() < 0


@pytest.mark.parametrize("driver", ["auto", "atc"])
def test_a_light_locomotive_can_draw_up_three_metres(driver):
    result = simulate_run(make_freight(117), make_route([(0, 10, 0)], 3), driver=driver)
    assert result.distance_m == pytest.approx(3, abs=0.5)
