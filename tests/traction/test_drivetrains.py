"""The ST44's published check values, and users' own drivetrains."""

import numpy as np
import pytest

from aerotrain.api.traction.run import simulate_run
from aerotrain.api.train import load_train
from aerotrain.errors import InputError
from aerotrain.formats.examples import locate
from aerotrain.train.drive import drivetrain_of, reduced_mass_kg
from aerotrain.train.locomotives import read_locomotives
from tests.traction.duties import make_freight, make_route, make_train

ST44_FILE = locate("st44", "locomotive")
ST44 = read_locomotives(ST44_FILE).drivetrain


def test_motor_efficiencies_at_600_amperes():
    found = [float(field.efficiency(600)) for field in ST44.motors.fields]
    assert found == pytest.approx([0.9352, 0.9270, 0.9217], abs=1e-4)


def test_reduced_masses():
    alone = make_freight(116.5).changed({"axles": 6})
    assert reduced_mass_kg(alone) == pytest.approx(133_770, abs=5)
    assert reduced_mass_kg(alone.changed({"axles": 7})) - 133_770 == pytest.approx(433.6, abs=0.5)


def test_full_power_and_idle():
    speed_mps = np.array([0.0, 25 / 3.6])
    flow = ST44.power_flow(np.array([0, 1]) * ST44.max_force_N(speed_mps), speed_mps)
    assert flow.readings["generator_power_kW"] == pytest.approx([0, 1271], rel=1e-5)
    assert flow.readings["engine_rpm"] == pytest.approx([400, 750], rel=1e-5)
    assert flow.fuel_kg_per_s * 3600 == pytest.approx([12.7, 351.1], abs=0.05)


def test_auxiliaries_at_full_speed_and_at_idle():
    power_W, pumping = np.array([1271e3, 1271e3, 0]), np.array([True, False, False])
    idle_kW = 82.1 * (400 / 750) ** 3 + 40.5 / 2 * 400 / 750 + 12.4
    found_kW = ST44.engine.auxiliary_W(power_W, pumping) / 1e3
    assert found_kW == pytest.approx([159.3, 159.3 - 40.5 / 2, idle_kW])


def test_effort_is_power_over_speed_under_adhesion():
    continuous_mps = 1271e3 * 0.9354 * 0.96 / 195e3
    assert ST44.max_force_N(continuous_mps) == pytest.approx(195e3, rel=1e-3)
    assert 260e3 <= ST44.max_force_N(0) <= 350e3
    speed_mps = np.linspace(20, 100, 200) / 3.6
    efficiency = ST44.max_force_N(speed_mps) * speed_mps / (1271e3 * 0.96)
    assert 0.91 < efficiency.min() < efficiency.max() < 0.94


def test_fields_switch_with_hysteresis():
    speed_mps = np.array([0, 33, 40, 50, 60, 50, 40, 33, 20]) / 3.6
    assert ST44.field_steps(speed_mps).tolist() == [0, 0, 1, 1, 2, 2, 1, 1, 0]


def test_no_part_of_a_run_makes_energy_or_passes_the_generators_rating():
    result = simulate_run(make_freight(), "freight-line")
    assert all(loss_W.min() >= 0 for loss_W in result.run.flow.losses_W.values())
    assert result.steps.generator_power_kW.max() == pytest.approx(1271, rel=2e-3)
    assert result.co2_kg == pytest.approx(3.16 * result.fuel_kg)


def test_a_dwell_burns_the_idle_flow():
    fuel_kg = [
        simulate_run(make_freight(), make_route([(0, 60, 0)], 4000, [(2000, dwell_s)])).fuel_kg
        for dwell_s in (0, 1800)
    ]
    assert fuel_kg[1] - fuel_kg[0] == pytest.approx(12.7 / 2)


def test_two_in_multiple_on_twice_the_train_burn_twice_the_fuel():
    route = make_route([(0, 80, 3)], 8000)
    double = make_freight(2246, count=2).changed({"axles": 220, "davis.C_Ns2_per_m2": 80})
    for driver in ("min-time", "auto"):
        one, two = (simulate_run(train, route, driver=driver) for train in (make_freight(), double))
        assert (two.time_s, two.fuel_kg) == pytest.approx((one.time_s, 2 * one.fuel_kg))


def test_an_effort_table_is_linear_and_goes_on_at_constant_power_with_a_warning():
    train = make_train(
        drive={"kind": "table", "effort_speed_kmh": [0, 72], "effort_kN": [200, 100]}
    )
    assert drivetrain_of(train).max_force_N([10, 40]) == pytest.approx([150e3, 50e3])
    warnings = " ".join(simulate_run(train, make_route([(0, 100, 0)], 9000)).warnings)
    assert "table ends at 72 km/h" in warnings
    assert "no drive.efficiency" in warnings


def own_locomotive(folder, old, new):
    text = ST44_FILE.read_text(encoding="utf-8")
    assert old in text
    (folder / "mine.toml").write_text(text.replace(old, new), encoding="utf-8")
    (folder / "train.toml").write_text('[drive]\nlocomotive = "mine.toml"\n')
    return load_train(folder / "train.toml")


def test_a_users_locomotive_is_found_beside_the_train(tmp_path):
    train = own_locomotive(tmp_path, "1180, 1271]", "1180, 1400]")
    assert drivetrain_of(train).max_force_N(20) / ST44.max_force_N(20) == pytest.approx(
        1.1, abs=0.01
    )


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("[21.65, 0.23, 2.3e-5]", "[2.3e-5, 0.23, 21.65]", "from the constant up"),
        ("[0.90215, 1.715e-4", "[90.215, 1.715e-4", r"fields\[1\].efficiency"),
        ("leave_above_A = 540", "leave_above_A = 430", "drops out below"),
        ("leave_above_A = 540", "", "cannot be switched"),
        ("[400, 425, ", "[425, ", "notch_rpm has 14"),
        ("[60, 130", "[160, 130", "does not rise"),
        ("gear_teeth", "gear_teth", 'Did you mean "gear_teeth"'),
        ("format = 1", "format = 2", "format"),
    ],
)
def test_a_bad_locomotive_file_names_the_cause(tmp_path, old, new, message):
    with pytest.raises(InputError, match=f"mine.toml.*{message}"):
        drivetrain_of(own_locomotive(tmp_path, old, new))


@pytest.mark.parametrize(
    ("drive", "message"),
    [
        ({"locomotive": "st45"}, 'Did you mean "st44"'),
        ({"locomotive": "st44", "max_force_kN": 300}, "Keep one"),
        ({"kind": "electric"}, "max_force_kN is missing"),
        ({"kind": "table", "effort_speed_kmh": [0, 9], "effort_kN": [5]}, "one effort for each"),
        ({"effort_speed_kmh": [9, 0], "effort_kN": [5, 5]}, "rising speeds"),
        ({"max_force_kN": 100, "efficiency": 85}, "efficiency is 85"),
        ({"max_force_kN": 100, "count": 2}, "in multiple"),
    ],
)
def test_a_bad_drive_names_the_cause(drive, message):
    with pytest.raises(InputError, match=message):
        drivetrain_of(make_train(drive=drive))
