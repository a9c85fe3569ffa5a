"""No warning is lost between a single command and a comparison, a study or a page."""

import html

import pytest

import aerotrain as a
from aerotrain.errors import InputError, collect_warnings, hold_notices, warn
from tests.study import samples
from tests.study.in_process import work_in_process

# A warning each from the equipment, the ends, the drive and the side wind.
DOUBTFUL = (
    samples.UNIT.replace('"Unit"', '"Doubtful"')
    .replace("bogies = 4", "bogies = 9")
    .replace("length_m = 2.0", "length_m = 2.0, edge_radius_m = 0.2")
    .replace("max_power_kW = 1600", "max_power_kW = 16000")
)
SHORT = {"length_m": 35, "area_m2": 60}


@pytest.fixture
def folder(tmp_path, monkeypatch):
    samples.write(tmp_path)
    (tmp_path / "doubtful.toml").write_text(DOUBTFUL)
    monkeypatch.chdir(tmp_path)
    return tmp_path


def page_text(path):
    return html.unescape(path.read_text("utf-8").split("<footer>")[0])


def test_each_single_commands_warnings_reach_comparisons_and_reports(folder):
    train = a.load_train("doubtful.toml")  # from here on, its analyses are remembered
    jobs = [
        a.estimate_drag(train),
        a.simulate_run(train, "line.csv"),
        a.tunnel_passage(train, tunnel=SHORT, boom_distance_m=20),
    ]
    own = {message for result in jobs for message in result.warnings}
    for words in ("axles a bogie", "is not used", "kW a tonne", "too short"):
        assert any(words in message for message in own), words
    own |= {m for m in a.estimate_crosswind(train).warnings if "mass_t is shared" in m}
    assert any("mass_t is shared" in message for message in own)

    options = {"route": "line.csv", "tunnel": SHORT}
    assert own <= set(a.write_report(train, "one.html", **options).to_dict()["warnings"])
    comparison = a.compare_trains(["head-car", train], **options)
    mesh, doubtful = comparison.to_dict()["trains"]
    assert own <= set(doubtful["warnings"])
    assert any("was read in m" in message for message in mesh["warnings"])
    report = a.write_report(comparison, "two.html")
    assert report.warnings == comparison.warnings
    for message in own:
        (named,) = (each for each in comparison.warnings if each.endswith(message))
        assert named.startswith(("Doubtful: ", "head-car and Doubtful: "))
        assert named in page_text(folder / "two.html")
        assert message in page_text(folder / "one.html")


def test_a_doubtful_pulse_is_as_doubtful_in_a_comparison():
    (doubt,) = (each for each in a.head_pulse("open-wagon").warnings if "pulse" in each)
    found = a.compare_trains(["open-wagon", "open-wagon"], tunnel=SHORT).to_dict()
    assert all(doubt in train["warnings"] for train in found["trains"])


def test_a_warning_from_loading_names_its_train(folder):
    (folder / "light.toml").write_text(samples.DAVIS_ONLY.replace("mass_t = 90", "mass_t = 90000"))
    train = a.load_train("light.toml")
    assert train.warnings
    for source in (train, "light.toml"):
        found = a.compare_trains([source, train.changed({"name": "Other"})]).warnings
        assert f"Measured and Other: {train.warnings[0]}" in found


def test_a_workers_warnings_survive_a_resume(cli, folder):
    (folder / "s.toml").write_text('train = "unit.toml"\nbest = 0\nvary.equipment.bogies = [9]')
    for reused in (0, 1):
        found = cli("study", "s.toml", "--out", "out", "--workers", 1, "--json").json
        (message,) = (each for each in found["warnings"] if "axles a bogie" in each)
        assert message.startswith("Design 1: ") and found["reused"] == reused
        assert message in page_text(folder / "out" / "report.html")


def test_a_study_gives_each_warning_once_under_a_name(folder, monkeypatch):
    work_in_process(monkeypatch)
    lines = 'train = "doubtful.toml"\nfoam_quality = "none"\nvary.nose.length_m = [3, 4]'
    (folder / "s.toml").write_text(lines)
    study = a.run_study(folder / "s.toml", "out")
    assert a.write_report(study).warnings == study.warnings
    for words in ("axles a bogie", "is not used"):
        (message,) = (each for each in study.warnings if words in each)
        assert message.startswith("Doubtful: ")


def test_a_study_counts_the_warnings_that_it_does_not_repeat(folder, monkeypatch):
    work_in_process(monkeypatch)
    (folder / "s.toml").write_text(
        'train = "davis.toml"\nbest = 0\nroute = "line.csv"\n'
        "vary.drive.max_power_kW = [10000, 11000, 12000, 13000, 14000, 15000]"
    )
    study = a.run_study("s.toml", "out")
    assert sum("kW a tonne" in message for message in study.warnings) == 3
    assert any("3 more such warnings, about 3 of the designs" in each for each in study.warnings)
    assert all("kW a tonne" in row["notes"] for row in study.to_dict()["designs"][1:])


def test_the_command_shows_a_warning_that_comes_with_the_picture(cli, folder, monkeypatch):
    monkeypatch.setattr("aerotrain.api.result.Result.plot", lambda *_: warn("Late."))
    assert "Late." in cli("formulas", "davis.toml", "--plot", "p.png", "--json").json["warnings"]


def test_an_error_lets_held_warnings_go():
    with collect_warnings() as found, pytest.raises(InputError), hold_notices():
        warn("Before the error.")
        assert found == []
        raise InputError("No.")
    assert found == ["Before the error."]
