"""The verdict, as a reader of only the top of the output meets it."""

import html
import re
import sys

import pytest

import aerotrain as a
from aerotrain.criteria.limits import Limit
from tests.study import samples
from tests.study.in_process import work_in_process

CRITERIA = ["drag", "energy", "pulse", "signature", "comfort", "boom", "side wind"]
FAST = samples.UNIT.replace("max_speed_kmh = 160", "max_speed_kmh = 250")
BLUNT = FAST.replace('"Unit"', '"Blunt"').replace(
    'shape = "elliptic", length_m = 2.0', 'shape = "flat", edge_radius_m = 0.3'
)
SLEEK = FAST.replace('"Unit"', '"Sleek"').replace("length_m = 2.0", "length_m = 9.0")
BORE = {"length_m": 400, "area_m2": 90}
RED = "\x1b[1;31m"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("verdict")
    samples.write(folder)
    (folder / "blunt.toml").write_text(BLUNT)
    (folder / "sleek.toml").write_text(SLEEK)
    return folder


@pytest.fixture(scope="module")
def sleek(folder):
    return a.load_train(folder / "sleek.toml")


@pytest.fixture(scope="module")
def comparison(folder, sleek):
    nearly = sleek.changed({"name": "Nearly", "nose.length_m": 9.02})
    heavy = sleek.changed({"name": "Heavy", "mass_t": 130})
    trains = [sleek, folder / "blunt.toml", nearly, heavy]
    return a.compare_trains(trains, route=folder / "line.csv", tunnel=BORE)


def outcomes(found, train):
    return {row["criterion"]: row["outcome"] for row in found["criteria"] if row["train"] == train}


def study_of(folder, name, lines):
    (folder / f"{name}.toml").write_text(f"best = 0\n{lines}")
    return a.run_study(folder / f"{name}.toml", folder / name, workers=1)


def test_each_criterion_is_better_worse_or_too_close_to_call(comparison):
    found = comparison.to_dict()
    blunt, heavy = outcomes(found, "Blunt"), outcomes(found, "Heavy")
    assert list(blunt) == CRITERIA
    assert {blunt[name] for name in ("drag", "energy", "pulse", "boom")} == {"worse"}
    assert set(outcomes(found, "Nearly").values()) == {"too close to call"}
    assert (heavy["energy"], heavy["side wind"]) == ("worse", "better")
    assert heavy["drag"] == "too close to call"
    for row in found["criteria"]:
        assert row["change"] == pytest.approx(row["value"] - row["baseline_value"])
        assert (abs(row["change"]) <= row["change_band"]) == (row["outcome"] == "too close to call")
        assert row["band_source"] in repr(comparison)


def test_swapping_the_trains_swaps_the_verdict(comparison):
    sleek, blunt = (comparison.designs[name].train for name in ("Sleek", "Blunt"))
    back = outcomes(a.compare_trains([blunt, sleek], tunnel=BORE).to_dict(), "Sleek")
    assert {back[name] for name in ("drag", "pulse", "boom")} == {"better"}


def test_text_json_and_page_agree_and_lead_with_what_is_broken(comparison, tmp_path):
    report = a.write_report(comparison, tmp_path / "c.html")
    assert report.to_dict()["criteria"] == comparison.to_dict()["criteria"]
    broken = [limit for limit in comparison.limits if not limit.met]
    assert ("Blunt", "pulse") in {(limit.train, limit.criterion) for limit in broken}
    assert {limit.train for limit in broken} == {"Blunt"}
    top = html.unescape((tmp_path / "c.html").read_text("utf-8").split("</header>")[0])
    for result in (comparison, report):
        assert repr(result).splitlines()[: len(broken)] == [f"LIMIT BROKEN: {b}" for b in broken]
    assert all(str(limit) in top.split('class="alarms"')[1].split("</div>")[0] for limit in broken)
    shown = re.findall(r'class="outcome [\w-]+">([^<]+)', top)
    assert shown == [row["outcome"] for row in comparison.to_dict()["criteria"]]


def test_limits_are_those_of_the_single_commands(sleek):
    options = {"tunnel": {**BORE, "area_m2": 40}, "sealing_s": 0.5, "boom_distance_m": 30}
    single = [*a.head_pulse(sleek).limits, *a.tunnel_passage(sleek, **options).limits]
    both = a.compare_trains([sleek, sleek.changed({"name": "Copy"})], **options).limits
    own = [limit for limit in both if limit.train == "Sleek"]
    worst_signature = max(limit.share for limit in single if limit.criterion == "signature")
    shares = [limit.share for limit in single if limit.criterion != "signature"]
    assert sorted(limit.share for limit in own) == pytest.approx(sorted([*shares, worst_signature]))
    assert not all(limit.met for limit in own)


@pytest.mark.parametrize(
    ("terminal", "no_color", "red"), [(True, "", True), (True, "1", False), (False, "", False)]
)
def test_a_broken_limit_is_red_on_a_terminal(cli, folder, monkeypatch, terminal, no_color, red):
    monkeypatch.setattr(type(sys.stdout), "isatty", lambda self: terminal, raising=False)
    for name, value in {"NO_COLOR": no_color, "TERM": "xterm", "WT_SESSION": "1"}.items():
        monkeypatch.setenv(name, value)
    out = cli("pulse", folder / "blunt.toml", "--panels", 1000).out
    assert out.startswith(f"{RED * red}LIMIT BROKEN: The head pulse at 250 km/h")
    assert ("\x1b" in out) == red


def test_one_train_is_set_against_its_limits(comparison):
    found = a.write_report(comparison.designs["Blunt"].train, tunnel=BORE)
    assert repr(found).startswith("LIMIT BROKEN: The head pulse")
    judged = outcomes(found.to_dict(), "Blunt")
    assert (judged["pulse"], judged["comfort"]) == ("limit broken", "limit met")
    assert (judged["drag"], judged["energy"]) == ("no limit", "not assessed")
    wind = a.estimate_crosswind(comparison.designs["Blunt"].train)
    assert found.to_dict()["side_wind_mps"] == pytest.approx(wind.wind_mps)


def test_what_is_not_assessed_says_what_would_assess_it(cli, folder):
    found = cli("compare", folder / "unit.toml", folder / "davis.toml", "--json").json
    notes = {row["criterion"]: row["note"] for row in found["criteria"]}
    assert list(outcomes(found, "Measured").values()).count("not assessed") == 6
    assert "--route" in notes["energy"]
    assert notes["side wind"].startswith("Measured: ") and "[body]" in notes["side wind"]


def test_a_study_pays_for_slow_criteria_only_for_its_finalists_unless_it_asks(folder, monkeypatch):
    work_in_process(monkeypatch)
    lines = 'train = "unit.toml"\nvary.body.height_m = [3.0, 3.8]\n'
    asked = study_of(folder, "asked", f'{lines}maximise = "side_wind"')
    assert asked.best.values == {"body.height_m": 3.0}
    assert outcomes(asked.to_dict(), "Design 1")["side wind"] == "better"
    bound = f'{lines}maximise = "volume_m3"\nconstraints.lee_moment = {{ max_ratio = 1.01 }}'
    assert study_of(folder, "bound", bound).best.number == 0
    unasked = study_of(folder, "unasked", lines)
    assert not any({"side_wind_mps", "boom_Pa"} & t.figures.keys() for t in unasked.trials)
    assert [r["criterion"] for r in unasked.criteria if r["outcome"] == "not assessed"] == [
        "energy",
        "signature",
    ]


def test_a_study_leads_with_the_limits_that_its_nearest_design_breaks(folder, monkeypatch):
    work_in_process(monkeypatch)
    lines = 'train = "blunt.toml"\nvary.nose.edge_radius_m = [0.4]\n'
    study = study_of(folder, "none", f"{lines}constraints.drag = {{ max = 0.5 }}")
    first, second, *_ = repr(study).splitlines()
    assert first.startswith("LIMIT BROKEN: Design 1: The drag area is") and "0.5 m²" in first
    assert second.startswith("LIMIT BROKEN: Design 1: The head pulse")
    assert outcomes(study.to_dict(), "Design 1")["signature"] != "not assessed"


def test_no_number_has_more_digits_than_its_band(comparison, sleek, folder):
    results = [comparison, a.estimate_drag(sleek), a.simulate_run(sleek, folder / "line.csv")]
    pairs = re.findall(r"([\d,.]+) ± ([\d,.]*\d)", "".join(map(repr, results)))
    assert len(pairs) > 15
    for value, band in pairs:
        assert len(re.sub(r"\D", "", band).strip("0")) <= 2, band
        assert len(value.partition(".")[2]) == len(band.partition(".")[2]), (value, band)
    assert len(str(results[1].to_dict()["drag_area_m2"])) > 10


def test_a_limit_never_reads_as_equal_to_what_breaks_it():
    assert str(Limit(None, "It", 800.04, 800, "Pa", "EU", band=80)) == (
        "It is 800.04 Pa, over the limit of 800 Pa (EU), by less than the method's error."
    )
    assert Limit(None, "It", 795, 800, "Pa", "EU", band=80).status == "met, but too close to call"
    assert not Limit(None, "It", 29, 30, "m/s", "given", sign=-1).met


def test_a_routes_columns_and_encoding_reach_each_command(cli, folder, monkeypatch):
    monkeypatch.chdir(folder)
    work_in_process(monkeypatch)
    text = samples.ROUTE.replace("position_m", "Ωμέγα")
    (folder / "odd.csv").write_bytes(text.encode("cp737"))
    flags = ["--route", "odd.csv", "--column", "position_m=Ωμέγα", "--encoding", "cp737", "--json"]
    time_s = pytest.approx(a.simulate_run("davis.toml", "line.csv").time_s)
    assert cli("report", "davis.toml", *flags).json["time_s"] == time_s
    assert cli("compare", "davis.toml", "davis.toml", *flags).json["trains"][0]["time_s"] == time_s
    keys = 'route = "odd.csv"\ncolumn = { position_m = "Ωμέγα" }\nencoding = "cp737"\n'
    (folder / "odd.toml").write_text(f'train = "davis.toml"\n{keys}vary.mass_t = [80]', "utf-8")
    assert cli("study", "odd.toml", "--out", "odd", "--json").json["start"]["time_s"] == time_s
    (folder / "odd.toml").write_text('train = "davis.toml"\nroute = "odd.csv"\nvary.mass_t = [80]')
    assert cli("study", "odd.toml", "--out", "odd", *flags[2:]).json["reused"] == 1
    assert "Give a route" in cli("report", "davis.toml", "--encoding", "cp737").err


def test_energy_is_not_judged_where_one_stated_C_hides_the_shapes(folder, sleek):
    stated = sleek.changed({"davis.C_Ns2_per_m2": 4})
    others = {"Short": {"nose.length_m": 3}, "Heavy": {"mass_t": 130}}
    trains = [stated, *(stated.changed({"name": name, **keys}) for name, keys in others.items())]
    found = a.compare_trains(trains, route=folder / "line.csv", tunnel=BORE).to_dict()
    assert [outcomes(found, name)["energy"] for name in others] == ["not assessed", "worse"]
