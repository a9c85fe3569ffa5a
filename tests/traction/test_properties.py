"""What must hold on any route, checked on seeded random ones from the step table alone."""

from dataclasses import replace

import numpy as np
import pytest

from aerotrain.api.traction.run import simulate_run
from aerotrain.formats.route_file import read_route
from aerotrain.traction.run import TIMED_DRIVERS, UNTIMED_DRIVERS
from aerotrain.train.drive import drivetrain_of, reduced_mass_kg
from tests.traction.duties import make_freight, make_route, make_train, random_duty, saw_tooth
from validation.run_references import G

DRIVERS = [*UNTIMED_DRIVERS, *TIMED_DRIVERS]


def run(train, route, driver, margin_percent=8, **options):
    margin_percent = margin_percent if driver in TIMED_DRIVERS else None
    return simulate_run(train, route, driver=driver, margin_percent=margin_percent, **options)


@pytest.mark.parametrize("driver", DRIVERS)
@pytest.mark.parametrize("seed", range(12))
def test_limits_stops_effort_and_balance(seed, driver):
    train, route = random_duty(seed)
    result = run(train, route, driver)
    steps = result.steps
    head_m, speed_mps = steps.position_m.to_numpy(), steps.speed_kmh.to_numpy() / 3.6
    band_mps = 1.41 if driver == "atc" else 1e-9
    for start_m, end_m, limit_mps in zip(
        route.border_m, route.border_m[1:], route.limit_mps, strict=False
    ):
        clear_m = end_m + train.length_m
        within_m = np.append(head_m[(head_m > start_m) & (head_m < clear_m)], [start_m, clear_m])
        assert np.interp(within_m, head_m, speed_mps**2).max() <= (limit_mps + band_mps) ** 2 + 1e-6

    stops_m = np.array([stop.position_m for stop in route.stops])
    misses_m = np.abs(head_m[speed_mps == 0, None] - stops_m)
    assert misses_m.min(axis=0).max() < 0.5
    assert misses_m.min(axis=1).max() < 0.5

    trace = result.run.trace
    assert np.all(trace.force_N <= 1.001 * drivetrain_of(train).max_force_N(trace.mean_speed_mps))
    assert sum(result.energy_balance_kWh.values()) == pytest.approx(result.net_energy_kWh, rel=1e-3)
    assert sum(result.time_shares.values()) == pytest.approx(1)


@pytest.mark.parametrize("driver", DRIVERS)
def test_each_step_obeys_newtons_law(driver):
    train, route = random_duty(3)
    steps = run(train, route, driver).steps
    head_m, speed_mps = steps.position_m.to_numpy(), steps.speed_kmh.to_numpy() / 3.6
    moving, mean_mps = np.diff(head_m) > 0.1, (speed_mps[1:] + speed_mps[:-1]) / 2
    border_m = np.append(-train.length_m, route.border_m)
    height_m = np.append(
        0, np.cumsum(np.diff(border_m) * route.gradient[[0, *range(len(route.gradient))]])
    )
    middle_m = (head_m[1:] + head_m[:-1]) / 2
    head, tail = np.interp([middle_m, middle_m - train.length_m], border_m, height_m)
    resisting_N = (
        4000 + 60 * mean_mps + 8 * mean_mps**2 + train.mass_kg * G * (head - tail) / train.length_m
    )
    force_N = 1e3 * (steps.tractive_effort_kN - steps.braking_force_kN).to_numpy()[:-1]
    expected = (force_N - resisting_N) / reduced_mass_kg(train)
    errors = np.abs(np.diff(speed_mps) / np.diff(steps.time_s) - expected)[moving]
    assert np.percentile(errors, 95) < 2e-3
    assert np.diff(head_m) == pytest.approx(mean_mps * np.diff(steps.time_s), abs=1e-6)


@pytest.mark.parametrize("driver", DRIVERS)
@pytest.mark.parametrize("seed", range(3))
def test_splitting_sections_changes_nothing(seed, driver):
    train, route = random_duty(seed)
    border_m = np.union1d(
        route.border_m, np.random.default_rng(seed).uniform(0, route.length_m, 60)
    )
    parent = np.searchsorted(route.border_m, border_m[:-1], side="right") - 1
    arrays = {key: value for key, value in vars(route).items() if isinstance(value, np.ndarray)}
    split = replace(
        route, **{key: value[parent] for key, value in arrays.items()} | {"border_m": border_m}
    )
    whole, parts = run(train, route, driver), run(train, split, driver)
    assert (parts.time_s, parts.net_energy_kWh) == (whole.time_s, whole.net_energy_kWh)


@pytest.mark.parametrize("seed", range(6))
def test_gravitys_work_changes_sign_with_direction(seed):
    train, route = random_duty(seed)
    route.gradient[-1] = route.gradient[0]  # so that the train's centre rises as its head does
    route.border_m[-1] += 400
    route = replace(
        route, stops=(route.stops[0], replace(route.stops[-1], position_m=route.length_m))
    )
    lift_kWh = train.mass_kg * G * (route.gradient @ np.diff(route.border_m)) / 3.6e6
    for reverse, sign in ((False, 1), (True, -1)):
        result = simulate_run(train, route, reverse=reverse, point_mass=True)
        assert result.energy_balance_kWh["gradient"] == pytest.approx(sign * lift_kWh)


def test_gravitys_work_on_a_long_train_changes_sign_between_level_ends():
    route = make_route([(0, 80, 0), (1000, 80, 9), (3000, 60, -4), (4000, 80, 0)], 5000)
    out, back = (simulate_run(make_freight(), route, reverse=reverse) for reverse in (False, True))
    assert out.energy_balance_kWh["gradient"] == pytest.approx(1123e3 * G * 14 / 3.6e6)
    assert back.energy_balance_kWh["gradient"] == pytest.approx(-out.energy_balance_kWh["gradient"])


@pytest.mark.parametrize("margin_percent", [1, 5, 20])
@pytest.mark.parametrize(
    "duty",
    [
        (make_train(), saw_tooth(25, 400)),
        (make_train(), saw_tooth(-30, 2500)),
        (make_freight(), saw_tooth(10, 1500)),
        (make_train(), make_route([(0, 100, -15)], 6000)),
        (make_freight(2000), make_route([(0, 80, 0), (6000, 80, 18), (6900, 80, 0)], 9000)),
        random_duty(20),
        random_duty(22),
    ],
    ids=["teeth", "deep teeth", "freight teeth", "descent", "momentum", "diesel", "table"],
)
def test_timed_drivers_arrive_on_time_and_optimal_uses_least(duty, margin_percent):
    time_s = simulate_run(*duty).time_s * (1 + margin_percent / 100)
    results = {
        driver: simulate_run(*duty, driver=driver, time_s=time_s) for driver in TIMED_DRIVERS
    }
    assert [result.time_s for result in results.values()] == pytest.approx([time_s] * 3, abs=0.1)
    assert results["optimal"].net_energy_kWh == min(r.net_energy_kWh for r in results.values())


def test_every_ttobench_track_runs(shared_data):
    tracks = sorted((shared_data / "ttobench/tracks").glob("*.json"))
    assert len(tracks) == 16
    for track in tracks:
        route = read_route(track)
        for driver in ("min-time", "auto", "atc", "optimal"):
            result = run(make_train(), route, driver)
            assert result.distance_m == pytest.approx(route.length_m, abs=0.5)


def test_every_ttobench_train_runs_through_tunnels(shared_data):
    trains = list((shared_data / "ttobench/trains").glob("*.json"))
    track = read_route(shared_data / "ttobench/tracks/00_reference_with_tunnels.json")
    assert len(trains) == 4
    assert all(simulate_run(train, track).energy_balance_kWh["tunnel"] > 0 for train in trains)
