"""A DataFrame stands wherever a table's file does."""

import pandas as pd
import pytest

import aerotrain as a
from aerotrain import InputError
from aerotrain.formats.examples import examples

ROUTE = {"position_m": [0, 900, 2000], "speed_limit_kmh": [80, 60, None], "gradient_permille": 0}


def frame_of(name):
    return pd.read_csv(examples("log", "route")[name], comment="#")


@pytest.mark.parametrize(
    ("job", "example", "key"),
    [
        (lambda table: a.simulate_run("metro", table), "metro-line", "net_energy_kWh"),
        (lambda table: a.fit_coastdown(table, mass_t=400), "coastdown-out", "davis"),
        (lambda table: a.fit_hybrid(table, wagon="open-wagon"), "wagon-throws", "davis"),
        (lambda table: a.fit_constant_speed(table, mass_t=1100), "drawbar-log", "davis"),
        (lambda table: a.balance_energy(table, distance_km=99), "energy-terms", "resistance_N"),
        (a.read_recorder, "recorder-log", "max_speed_kmh"),
        (a.fit_fuel_curve, "st44-fuel", "curve_kg_per_h"),
    ],
)
def test_a_frame_gives_what_its_file_gives_and_is_left_as_it_was(job, example, key):
    frame = frame_of(example)
    assert job(frame).to_dict()[key] == pytest.approx(job(example).to_dict()[key], rel=1e-9)
    assert frame.equals(frame_of(example))


def test_frames_and_files_mix_and_none_counts_twice():
    out, both = frame_of("coastdown-out"), ["coastdown-out", "coastdown-back"]
    mixed = a.fit_coastdown([out, "coastdown-back"], mass_t=400)
    assert mixed.davis == a.fit_coastdown(both, mass_t=400).davis
    assert set(mixed.tables["stretches"]["run"]) == {"log 1", "coastdown-back"}
    with pytest.raises(InputError, match="named twice"):
        a.fit_coastdown([out, out], mass_t=400)


@pytest.mark.parametrize(
    "reshape",
    [
        lambda f: f.set_index("time_s"),
        lambda f: f.set_index("time_s", drop=False),
        lambda f: f.set_index(pd.to_datetime(f.pop("time_s").to_numpy(), unit="s", utc=True)),
        lambda f: f.assign(time_s=pd.to_timedelta(f["time_s"], unit="s")),
        lambda f: f.convert_dtypes().assign(coasting=True),
        lambda f: f.assign(speed_kmh=f["speed_kmh"] / 3.6).rename(
            columns={"speed_kmh": "Speed (m/s)"}
        ),
    ],
)
def test_frames_as_pandas_users_hold_them(reshape):
    expected = a.fit_coastdown("coastdown-out", mass_t=400, whole=True).davis.to_dict()
    found = a.fit_coastdown(reshape(frame_of("coastdown-out")), mass_t=400, whole=True)
    assert found.davis.to_dict() == pytest.approx(expected, rel=1e-6)


def test_a_sites_route_and_yaw_table_may_be_frames(tmp_path):
    tables = {
        "route": pd.DataFrame(
            {"position_m": [0, 1e5], "speed_limit_kmh": 300, "gradient_permille": 1}
        ),
        "yaw_table": pd.DataFrame({"yaw_deg": [0, 30], "drag_area_m2": [10, 25]}),
    }
    for name, frame in tables.items():
        frame.to_csv(tmp_path / f"{name}.csv", index=False)
    log = frame_of("coastdown-out")[["time_s", "speed_kmh"]]
    site = {"mass_t": 400, "start_m": 500, "wind_kmh": 20, "wind_angle_deg": 90, "whole": True}
    files = {name: tmp_path / f"{name}.csv" for name in tables}
    found = a.fit_coastdown(log, **site, **tables).davis
    assert found == a.fit_coastdown(log, **site, **files).davis
    assert found != a.fit_coastdown(log, **site, route=tables["route"]).davis


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"position_m": [0, 900, 800]}, 'The DataFrame "route", row 2, column position_m'),
        ({"speed_limit_kmh": [80, pd.NA, 0]}, "row 1, column speed_limit_kmh: the cell is empty"),
        ({"gradient_permille": "steep"}, '"steep" is not a number'),
        ({"radus_m": 500}, 'Did you mean "radius_m"'),
        ({"position_m": [], "speed_limit_kmh": []}, "is empty"),
    ],
)
def test_faults_name_their_place(change, message):
    with pytest.raises(InputError, match=message):
        a.load_route(pd.DataFrame(ROUTE | change))
