"""What each program asks of a file, and what it has no place for."""

import json

import pytest

from aerotrain import export_train, load_train, simulate_run
from validation.bodies import train_from

DRIVE = {"kind": "electric", "max_force_kN": 300, "max_power_kW": 3000, "efficiency": 0.85}


def unit(**drive):
    return train_from(
        name="Unit 1",
        mass_t=200,
        length_m=100,
        max_speed_kmh=100,
        rotating_mass_factor=1.05,
        davis={"A_N": 2400, "B_Ns_per_m": 20, "C_Ns2_per_m2": 15},
        drive={**DRIVE, "braking_mps2": 0.8, **drive},
    )


@pytest.mark.parametrize(("to", "name"), [("osrd", "a.json"), ("railtoolkit", "a.yaml")])
def test_an_acceleration_limit_survives_on_level_track(tmp_path, to, name):
    result = export_train(unit(max_acceleration_mps2=0.6), to=to, out=tmp_path / name)
    assert set(result.dropped) == {"drive.efficiency", "drive.max_acceleration_mps2"}
    assert "max_acceleration_mps2" in result.warnings[0]
    drive = load_train(result.out).spec.drive
    assert drive.effort_kN[0] == pytest.approx(210 * 0.6 + 2.4)
    assert drive.effort_kN[-1] == pytest.approx(3000 / (100 / 3.6))


def test_osrd_is_written_in_either_version(tmp_path):
    new, old = (
        json.loads(export_train(unit(), to="osrd", out=tmp_path / "a.json", **v).out.read_text())
        for v in ({}, {"osrd_version": "3.2"})
    )
    assert (new["railjson_version"], new["const_gamma"]) == ("3.4", 0.8)
    assert (new["primary_category"], new["other_categories"]) == ("REGIONAL_TRAIN", [])
    assert {"type": "BAL"} in new["supported_signaling_systems"]
    assert (old["railjson_version"], old["gamma"]["value"]) == ("3.2", 0.8)
    assert "BAL" in old["supported_signaling_systems"]


@pytest.mark.parametrize("train", [unit(), "st44-freight"])
def test_osrd_3_2_has_the_fields_of_osrd_schemas(tmp_path, train):
    """Its `RollingStock`, at commit c7a7d26, requires the first set and forbids all but these."""
    required = {"name", "effort_curves", "length", "max_speed", "mass", "gamma", "metadata"}
    required |= {"startup_time", "startup_acceleration", "comfort_acceleration"}
    required |= {"inertia_coefficient", "rolling_resistance", "loading_gauge"}
    optional = {"railjson_version", "locked", "base_power_class", "power_restrictions"}
    optional |= {"energy_sources", "supported_signaling_systems"}
    out = export_train(train, to="osrd", out=tmp_path / "a.json", osrd_version="3.2").out
    written = json.loads(out.read_text())
    assert required <= written.keys() <= required | optional
    assert isinstance(written["metadata"], dict)


@pytest.mark.parametrize("regen_kN", [60, 100])
def test_a_ttobench_train_with_no_pneumatic_force_has_no_friction_brakes(tmp_path, regen_kN):
    """So from 20 m/s it brakes by its regeneration and its resistance alone."""
    train = unit(regen_force_kN=regen_kN, regen_power_kW=9000, regen_efficiency=0.8)
    train = train.changed({"davis.B_Ns_per_m": 0, "davis.C_Ns2_per_m2": 0})
    out = export_train(train, to="ttobench", out=tmp_path / "a.json").out
    written = json.loads(out.read_text())
    del written["max pn braking force"]
    out.write_text(json.dumps(written))
    (tmp_path / "a.csv").write_text("position_m,speed_limit_kmh,gradient_permille\n0,72,0\n3000")
    result = simulate_run(out, tmp_path / "a.csv")
    braking_s = result.time_shares["braking"] * result.time_s
    assert braking_s == pytest.approx(20 * 210 / (regen_kN + 2.4), rel=0.02)
    again = export_train(out, to="ttobench", out=tmp_path / "b.json").out
    assert "max pn braking force" not in again.read_text()


def test_ttobench_gets_what_its_validator_wants(tmp_path):
    out = export_train(unit(), to="ttobench", out=tmp_path / "CH_unit.json").out
    written = json.loads(out.read_text())
    assert written["metadata"]["id"] == "CH_unit"
    assert [value["value"] > 0 for key, value in written.items() if " reg " in key] == [True] * 3
    assert load_train(out).name == "Unit 1"
    assert "a_b.json" in export_train(unit(), to="ttobench", out=tmp_path / "a-b.json").warnings[0]


def test_ttobench_gets_r0_and_r2_above_zero(tmp_path):
    train = unit().changed({"davis.A_N": 0, "davis.C_Ns2_per_m2": 0})
    written = json.loads(
        export_train(train, to="ttobench", out=tmp_path / "a.json").out.read_text()
    )
    assert all(0 < written[f"rolling resistance r{n}"]["value"] < 1e-12 for n in (0, 2))


def test_altrios_keeps_the_braking_alone(tmp_path):
    dropped = export_train(unit(), to="altrios", out=tmp_path / "a.yaml").dropped
    assert "drive.max_power_kW" in dropped
    assert "drive.braking_mps2" not in dropped


@pytest.mark.parametrize(("to", "name"), [("osrd", "a.json"), ("railtoolkit", "a.yaml")])
def test_a_file_pasted_with_no_break_spaces_is_read(tmp_path, to, name):
    out = export_train(unit(), to=to, out=tmp_path / name).out
    out.write_text(out.read_text().replace(": ", ":\N{NO-BREAK SPACE}"), encoding="utf-8")
    assert load_train(out).mass_kg == pytest.approx(200e3)


def test_open_rails_keeps_the_drag_of_trailing_engines(tmp_path):
    result = export_train(unit(), to="openrails", out=tmp_path / "a.inc")
    assert "ORTSTrailLocomotiveResistanceFactor ( 1 )" in result.out.read_text()
    assert result.dropped == ("drive",)
