"""Constant-speed tests, the energy balance and recorder logs."""

import numpy as np
import pytest

from aerotrain.api.field.constant_speed import fit_constant_speed
from aerotrain.api.field.energy_balance import balance_energy
from aerotrain.api.field.recorder import read_recorder
from aerotrain.errors import ImpossibleError, InputError
from aerotrain.formats.examples import examples
from aerotrain.resistance.field.recorder import differentiate
from validation import synthetic_logs as logs
from validation.synthetic_logs import BASIC, FREIGHT, TGV


def test_holds_are_found_and_corrected_for_slope_and_inertia(tmp_path):
    log = logs.logged(logs.holds_run(), np.random.default_rng(0), (*BASIC, "force_kN"), 0.01)
    result = fit_constant_speed(logs.save(tmp_path, [log]), **FREIGHT.options)
    assert len(result.holds.used) == 7
    true_N = FREIGHT.resistance_N(result.holds.speeds_mps)
    assert result.holds.resistances_N == pytest.approx(true_N, rel=0.003)


def test_rows_of_voltage_and_current_with_one_wrong(tmp_path):
    speeds_mps = np.linspace(15, 75, 12)
    force_N = TGV.resistance_N(speeds_mps) + 7.41 * (10 * speeds_mps + 25) + 407 * logs.G * 2
    current_A = (force_N * speeds_mps / 0.85 + 300e3) / 25e3
    current_A[5] *= 1.3
    constants = {"voltage_kV": 25, "headwind_mps": 5, "gradient_permille": 2}
    log = {"speed_kmh": 3.6 * speeds_mps, "current_A": current_A}
    paths = logs.save(tmp_path, [log | {key: [value] * 12 for key, value in constants.items()}])
    result = fit_constant_speed(paths, mass_t=407, efficiency=0.85, auxiliary_kw=300)
    assert result.fit.terms == pytest.approx([TGV.A, TGV.B, TGV.C], rel=1e-4)
    assert np.flatnonzero(~result.holds.used).tolist() == [5]
    with pytest.raises(InputError, match="`efficiency`"):
        fit_constant_speed(paths, mass_t=407)


def test_two_speeds_cannot_give_three_terms(tmp_path):
    paths = logs.save(tmp_path, [{"speed_kmh": [50, 50, 90, 90], "force_kN": [5, 5.1, 9, 9.1]}])
    with pytest.raises(ImpossibleError, match="`fix_b`"):
        fit_constant_speed(paths, mass_t=300)
    assert fit_constant_speed(paths, mass_t=300, fix_b=0).davis.resistance_N(25.0) == pytest.approx(
        9050
    )


def test_the_constant_speed_command(cli, tmp_path):
    flags = ("--mass-t", 1123, "--rotating-mass-factor", 1.05, "--plot", tmp_path / "a.png")
    found = cli("constant-speed", "drawbar-log", *flags, "--json").json
    low, high = found["davis_interval_95"]["C_Ns2_per_m2"]
    assert low < FREIGHT.C < high and (tmp_path / "a.png").exists()


def test_the_energy_balance_agrees_with_sampling_its_errors(cli):
    found = cli("energy-balance", "energy-terms", "--distance-km", 120, "--json").json
    signed_kWh = np.array([2150, -160, -290, -245, -55, -520])
    stds_kWh = np.abs(signed_kWh) * [0.01, 0.1, 0.1, 0.03, 0.3, 0.08]
    draws_N = np.random.default_rng(0).normal(signed_kWh, stds_kWh, (40_000, 6)).sum(axis=1) * 30
    assert found["resistance_N"] == pytest.approx(draws_N.mean(), rel=0.002)
    assert found["resistance_std_N"] == pytest.approx(draws_N.std(), rel=0.02)
    assert found["worst_case_error_N"] == pytest.approx(30 * stds_kWh.sum())


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("drawn,100,1\nbrakes,5,1", 'Did you mean "braking"'),
        ("drawn,100,", "either std_kWh or std_percent"),
        ("drawn,100,1\nbraking,-5,1", "negative"),
        ("braking,5,1", 'no term "drawn"'),
        ("drawn,100,1\nbraking,101,1", "exceed the energy drawn"),
    ],
)
def test_bad_balances(tmp_path, rows, message):
    (tmp_path / "a.csv").write_text(f"term,energy_kWh,std_kWh\n{rows}\n")
    with pytest.raises((InputError, ImpossibleError), match=message):
        balance_energy(tmp_path / "a.csv", distance_km=10)


def test_the_running_cubic_agrees_with_a_polynomial_fit():
    time_s = np.cumsum(np.random.default_rng(0).choice([0.2, 1, 7], 600))
    distance_m = 5e5 + 20 * time_s + 90 * np.sin(time_s / 40)
    speed_mps, acceleration_mps2 = differentiate(time_s, distance_m, 60)
    for row in (50, 333, 555):
        near = np.abs(time_s - time_s[row]) <= 30
        _, square, linear, _ = np.polyfit(time_s[near] - time_s[row], distance_m[near], 3)
        assert (speed_mps[row], acceleration_mps2[row]) == pytest.approx((linear, 2 * square))


@pytest.mark.parametrize("wear", [{"wheel_mm": (1029, 1050)}, {"section_m": (4900, 5000)}])
def test_a_recorder_log_over_midnight_with_worn_wheels(tmp_path, wear):
    truth, log = logs.recorder_log(np.random.default_rng(3))
    [path] = logs.save(tmp_path, [log])
    motion = read_recorder(path, **wear, out=tmp_path / "out.xlsx").tables["motion"]
    assert motion["time_s"].to_numpy() == pytest.approx(truth["time_s"])
    assert np.median(np.abs(motion["speed_kmh"] - truth["speed_kmh"])) < 0.1
    assert motion["acceleration_mps2"][motion["time_s"] < 160].median() == pytest.approx(
        0.35, abs=0.005
    )
    with pytest.raises(InputError, match="is an input"):
        read_recorder(path, out=path)


def test_the_examples_are_marked_and_come_from_their_script(tmp_path):
    logs.write_examples(tmp_path)
    for path in tmp_path.iterdir():
        made, shipped = (p.read_text().splitlines() for p in (path, examples("log")[path.stem]))
        assert shipped[0].startswith("# Synthetic")
        assert (made[:8], len(made)) == (shipped[:8], len(shipped))
