"""What users stored in format 1 must open whole in every release. Never edit the samples."""

import json
import shutil
import tomllib
from pathlib import Path

import pytest

import aerotrain
from aerotrain.foam.note import read_note
from aerotrain.formats.train_file import train_table
from aerotrain.train.cfd import train_of

SAMPLES = Path(__file__).with_name("format-1")


@pytest.mark.parametrize("name", ["set.toml", "formation.toml", "mesh-train.toml"])
def test_a_train_keeps_every_key_and_runs_the_route(name):
    train = aerotrain.load_train(SAMPLES / name)
    assert train_table(train.spec) == tomllib.loads((SAMPLES / name).read_text(encoding="utf-8"))
    assert aerotrain.estimate_drag(train).geometry.length_m == pytest.approx(train.length_m)
    run = aerotrain.simulate_run(train, SAMPLES / "route.csv")
    assert run.distance_m == pytest.approx(5000)
    assert run.energy_balance_kWh["tunnel"] > 0
    assert run.energy_balance_kWh["curve"] > 0


def test_a_log_gives_the_set_that_it_was_made_with():
    fit = aerotrain.fit_coastdown(
        [SAMPLES / "coastdown.csv"], mass_t=407, rotating_mass_factor=1.04
    )
    assert fit.davis.resistance_N(60.0) == pytest.approx(2500 + 117.2 * 60 + 7.41 * 3600, rel=0.01)


def test_a_study_opens_with_its_saved_figures(tmp_path):
    shutil.copytree(SAMPLES / "study", tmp_path / "study")
    stored = (SAMPLES / "study" / "designs.jsonl").read_text(encoding="utf-8")
    head, *designs = map(json.loads, stored.splitlines())
    study = aerotrain.run_study(SAMPLES / "study.toml", tmp_path / "study", workers=1)
    saved_m2 = [head["start"]["drag_area_m2"], *(d["figures"]["drag_area_m2"] for d in designs)]
    assert list(study.tables["designs"]["drag_area_m2"]) == pytest.approx(saved_m2)
    assert any("another release" in message for message in study.warnings)
    assert (tmp_path / "study" / "designs.jsonl").read_text(encoding="utf-8") == stored


def test_a_case_remembers_its_train():
    note = read_note(SAMPLES / "case")
    assert (note.speed_mps, note.half, len(note.patches)) == (75, True, 12)
    assert train_of(note).spec == aerotrain.load_train(SAMPLES / "set.toml").spec
