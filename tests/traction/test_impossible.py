"""Runs that cannot be made say where, and by how much."""

import re

import pytest

from aerotrain.api.traction.run import simulate_run
from aerotrain.errors import ImpossibleError
from tests.traction.duties import ELECTRIC, make_route, make_train
from validation.run_references import G

STEADY = make_train((4000, 0, 0), ELECTRIC | {"max_power_kW": 1e5})
SHORT_N = 4000 + 300e3 * G * 0.08 - 200e3
NO_REGENERATION = {"max_force_kN": 200, "braking_mps2": 0.6, "friction_brake_kN": 100}


def test_a_stall_is_placed_where_the_kinetic_energy_runs_out():
    with pytest.raises(ImpossibleError, match=f"80.0 ‰.* {SHORT_N / 1e3:.1f} kN short") as error:
        simulate_run(STEADY, make_route([(0, 72, 0), (2000, 72, 80)], 9000), point_mass=True)
    place_m = float(re.search(r"stalls at (\d+) m", str(error.value))[1])
    assert place_m == pytest.approx(2000 + 318e3 * 20**2 / 2 / SHORT_N, abs=1)


@pytest.mark.parametrize("driver", ["min-time", "auto", "atc"])
def test_a_restart_that_is_too_steep(driver):
    route = make_route([(0, 72, 0), (2000, 72, 80), (2400, 72, 0)], 4000, [(2300, 30)])
    with pytest.raises(ImpossibleError, match=f"start at 2300 m.* {SHORT_N / 1e3:.1f} kN short"):
        simulate_run(STEADY, route, driver=driver)


def test_places_on_the_way_back_are_the_files():
    with pytest.raises(ImpossibleError, match="cannot start at 3000 m"):
        simulate_run(STEADY, make_route([(0, 72, 0), (2000, 72, -80)], 3000), reverse=True)


@pytest.mark.parametrize("end_m", [9000, 12_000])
def test_a_descent_that_the_brakes_cannot_hold(end_m):
    route = make_route([(0, 72, 0), (2000, 72, -50), (8999, 72, 0)], end_m)
    short_kN = (300e3 * G * 0.05 - 104e3) / 1e3
    with pytest.raises(ImpossibleError, match=f"from 2000 m to 8999 m.* {short_kN:.1f} kN short"):
        simulate_run(make_train((4000, 0, 0), NO_REGENERATION), route, point_mass=True)


def test_brakes_of_no_stated_force_have_a_limit_too():
    with pytest.raises(ImpossibleError, match="brakes cannot hold"):
        simulate_run(make_train(), make_route([(0, 72, 0), (2000, 72, -200)], 9000))


def test_a_short_descent_that_cannot_be_held_is_entered_slowly_with_a_warning():
    route = make_route([(0, 72, 0), (2000, 72, -50), (2500, 72, 0)], 5000)
    result = simulate_run(make_train((4000, 0, 0), NO_REGENERATION), route, point_mass=True)
    entry_kmh = 3.6 * (20**2 - 2 * 500 * (300e3 * G * 0.05 - 104e3) / 318e3) ** 0.5
    assert f"descent at {entry_kmh:.0f} km/h" in " ".join(result.warnings)
    assert result.max_speed_kmh == pytest.approx(72)


@pytest.mark.parametrize("driver", ["speed-limit", "coast", "optimal"])
def test_an_unreachable_time(driver):
    route = make_route([(0, 72, 0)], 3000, [(1000, 30)])
    shortest_s = simulate_run(STEADY, route).time_s
    with pytest.raises(ImpossibleError, match=f"reach 3000 m.* {shortest_s:.1f} s.* 12.0 s more"):
        simulate_run(STEADY, route, driver=driver, time_s=shortest_s - 12)
    assert simulate_run(STEADY, route, driver=driver, time_s=shortest_s).time_s == shortest_s
    with pytest.raises(ImpossibleError, match="walking pace"):
        simulate_run(STEADY, route, driver=driver, time_s=1e5)
