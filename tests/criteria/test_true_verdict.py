"""A verdict says no more than was checked. Figures are set against the single commands'."""

import io
import json
import sys

import pytest

import aerotrain as a
from aerotrain.cli.main import main
from aerotrain.criteria import comfort
from tests.criteria.samples import EMU, TWO_TUNNELS, UNIT, route

BORE = {"length_m": 400, "area_m2": 90}


def row(result, criterion):
    return next(each for each in result.criteria if each["criterion"] == criterion)


def unchecked(result):
    return {limit.criterion for limit in result.not_checked}


def test_a_short_narrow_tunnel_breaks_the_limit_that_the_longest_meets():
    found = a.assess(EMU, route=TWO_TUNNELS, only="comfort")
    alone = a.tunnel_passage(EMU, area_m2=46, length_m=1200, sealing_s=0).comfort.change_4s_Pa
    assert row(found, "comfort")["value"] == pytest.approx(alone) == pytest.approx(3800, rel=0.03)
    assert row(found, "comfort")["outcome"] == "limit broken"
    assert row(found, "comfort")["where"] == "in the 46 m² tunnel at 70000 m"
    assert "46 m² tunnel at 70000 m" in repr(found).splitlines()[0]
    assert (found.to_dict()["tunnel_area_m2"], len(found.to_dict()["tunnels"])) == (46, 2)


def test_a_tunnel_counts_from_its_faster_portal():
    line = route((0, 80, 0), (1000, 80, 40), (1300, 220, 40), (1600, 220, 0), (5000, 220, 0))
    found = a.assess(UNIT, route=line, only=["comfort", "boom"])
    fast = a.tunnel_passage(
        UNIT, area_m2=40, length_m=600, speed_kmh=220, sealing_s=0, boom_distance_m=20
    )
    assert found.figures["change_4s_Pa"] == pytest.approx(fast.comfort.change_4s_Pa)
    assert found.figures["boom_Pa"] == pytest.approx(fast.boom.peak_Pa)
    assert found.figures["entry_wave_Pa"] == pytest.approx(fast.entry_wave.height_Pa)
    assert row(found, "boom")["where"].endswith("at 1600 m, run backwards")
    both = a.compare_trains([UNIT, {**UNIT, "name": "B"}], route=line, only="boom")
    assert row(both, "boom")["note"] == f"It is worst {row(found, 'boom')['where']}."


def test_a_hood_at_one_portal_does_not_shield_the_other(tmp_path):
    hood = "hood = { length_m = 40, area_m2 = 70, vent_area_m2 = 30 }"
    (tmp_path / "bore.toml").write_text(f"length_m = 600\narea_m2 = 50\n{hood}")
    line = route((0, 230, 0), (1000, 230, 0), (1600, 230, 0), (4000, 230, 0))
    line.assign(tunnel_file=["", "bore.toml", "", ""]).to_csv(tmp_path / "r.csv", index=False)
    both = a.assess(UNIT, route=tmp_path / "r.csv", only="boom")
    hooded = a.assess(UNIT, tunnel=tmp_path / "bore.toml", only="boom")
    assert both.figures["boom_Pa"] > 1.3 * hooded.figures["boom_Pa"]


def test_a_tunnel_that_cannot_be_tried_is_not_passed(monkeypatch):
    line = route(
        (0, 100, 0), (500, 100, 60), (800, 100, 0), (2000, 100, 50), (9000, 100, 0), (9500, 100, 0)
    )
    monkeypatch.setattr(comfort, "UNASKED_CELL_STEPS", 2e7)
    found = a.assess(UNIT, route=line, only="comfort")
    assert row(found, "comfort")["outcome"] == "not checked"
    assert any("50 m² tunnel at 2000 m" in limit.reason for limit in found.not_checked)
    assert "tunnel-left-out" in {notice.code for notice in found.notices}
    in_its_place = a.assess(UNIT, route=line, tunnel=BORE, only="boom")
    assert row(in_its_place, "boom")["outcome"] == "not checked"


def test_a_tunnel_takes_the_trains_track():
    long = TWO_TUNNELS.iloc[[0, 1, 2, 5]]
    ballast, slab = (
        a.assess({**EMU, "track": t}, route=long, only="boom") for t in ("ballast", "slab")
    )
    assert ballast.figures["boom_Pa"] == pytest.approx(3.1, rel=0.1)
    assert slab.figures["boom_Pa"] == pytest.approx(36, rel=0.1)
    assert "on slab track" in repr(slab) and "on ballast" in repr(ballast)


@pytest.mark.parametrize(("stated", "ballast"), [({}, False), ({"track": "ballast"}, True)])
def test_unless_it_states_its_own(stated, ballast):
    train, options = {**UNIT, "track": "slab"}, {"tunnel": BORE | stated, "boom_distance_m": 20}
    passage = a.tunnel_passage(train, **options)
    assert passage.tunnel.ballast == ballast
    found = a.assess(train, only="boom", **options)
    assert found.figures["boom_Pa"] == pytest.approx(passage.boom.peak_Pa)


@pytest.mark.parametrize(
    ("top_kmh", "left"),
    [
        (140, set()),
        (160, {"side wind"}),
        (161, {"side wind", "slipstream"}),
        (250, {"side wind", "slipstream", "signature"}),
    ],
)
def test_all_met_is_said_only_when_all_were_checked(top_kmh, left):
    found = a.assess(
        {**UNIT, "max_speed_kmh": top_kmh, "nose": {"shape": "wedge", "length_m": 9}}, tunnel=BORE
    )
    assert all(limit.met for limit in found.limits) and unchecked(found) == left
    assert found.all_met == found.to_dict()["all_met"] == (not left)
    assert (f"all {len(found.limits)} met" in repr(found)) == (not left)
    assert all(f"Not checked, {name}" in repr(found) for name in left)
    assert row(found, "side wind")["outcome"] == ("not checked" if left else "no limit")


def test_what_cannot_be_measured_or_is_left_out_is_not_checked():
    shapeless = {"max_speed_kmh": 250, "davis": {"C_Ns2_per_m2": 6}}
    every = {"pulse", "signature", "comfort", "boom", "side wind", "slipstream"}
    assert (unchecked(a.assess(shapeless)), a.assess(shapeless).limits) == (every, [])
    only = a.assess(UNIT, only="Pulse")
    assert [each["criterion"] for each in only.criteria] == ["pulse"]
    assert unchecked(only) == every - {"pulse"} and "boom_Pa" not in only.figures
    assert unchecked(a.tunnel_passage(UNIT, tunnel=BORE, sealing_s=0)) == {"boom", "signature"}
    assert not a.assess("ahmed-25", speed_kmh=250).not_checked
    with pytest.raises(a.InputError, match='Did you mean "comfort"'):
        a.assess(UNIT, only="comfrot")


def formation(coaches):
    vehicles = [{"kind": "locomotive", "length_m": 20}, {"count": coaches, "length_m": 20}]
    return {"max_speed_kmh": 200, "body": UNIT["body"], "nose": UNIT["nose"], "vehicles": vehicles}


@pytest.mark.parametrize(
    ("short", "full", "length_m"),
    [
        (
            {**UNIT, "length_m": 75, "cars": 3, "equipment": {"bogies": 6}, "axles": 12},
            {**UNIT, "length_m": 150, "cars": 6, "equipment": {"bogies": 12}, "axles": 24},
            150,
        ),
        (formation(9), formation(19), 400),
    ],
)
def test_the_signature_is_at_the_length_that_the_regulation_asks(short, full, length_m):
    lengthened, built = (a.tunnel_passage(each, tunnel=BORE).signature for each in (short, full))
    assert lengthened.length_m == pytest.approx(length_m)
    assert lengthened.friction_Pa == pytest.approx(built.friction_Pa, rel=0.1)
    assert (
        f"lengthened to {length_m} m" in row(a.assess(short, only="signature"), "signature")["note"]
    )


def test_a_unit_that_could_run_coupled_says_that_it_is_one_set():
    assert "signature" in unchecked(a.assess(EMU, only="signature"))
    assert "signature" not in unchecked(a.assess({**EMU, "length_m": 400}, only="signature"))


@pytest.mark.parametrize(("train", "options"), [("high-speed-unit", {}), (EMU, {"speed_kmh": 120})])
def test_a_figure_and_its_share_of_the_limit_are_at_one_speed(train, options):
    found = a.assess(train, only="pulse", **options)
    at_250_Pa = a.head_pulse(train, speed_kmh=250).peak_to_peak_Pa
    assert row(found, "pulse")["value"] == pytest.approx(at_250_Pa)
    line = next(line for line in repr(found).splitlines() if line.startswith("  Pulse"))
    assert f"{at_250_Pa:.0f} ±" in line and f"{at_250_Pa / 8:.0f} % of its limit, at 250" in line


def test_a_bare_mesh_is_named_as_smooth_before_any_winner(tmp_path):
    painted = a.load_train(UNIT).changed({"body.finish": None})
    a.export_shape(painted, tmp_path / "own.stl", equipment=True)
    found = a.compare_trains([painted, tmp_path / "own.stl"], only="drag")
    unlike = "The finishes are unlike: Unit is painted and own is smooth."
    assert repr(found).startswith(unlike) and "unlike" in found.verdict().split(". ")[0]
    assert "unlike-finishes" in {notice.code for notice in found.notices}
    assert a.write_report(found).to_dict()["verdict"].startswith(unlike)
    like = a.compare_trains([painted, tmp_path / "own.stl"], only="drag", roughness_mm=0.1)
    assert not like.to_dict()["unlike"]


@pytest.mark.parametrize(
    ("change", "said"),
    [({"equipment": None}, "B has no running gear"), ({"body.finish": "riveted"}, "B is riveted")],
)
def test_so_is_a_bare_shell_or_a_stated_finish(change, said):
    unit = a.load_train(UNIT)
    trains = [unit, unit.changed({"name": "B", **change}), unit.changed({"name": "C"})]
    assert said in repr(a.compare_trains(trains, only="drag")).split(" against Unit")[0]


@pytest.mark.parametrize(
    ("key", "value"), [("bogie_fairings", "full"), ("roof_fairings", False), ("gaps", "flush")]
)
def test_side_wind_says_that_it_does_not_see_a_fairing(key, value):
    emu = a.load_train(EMU)
    faired = emu.changed({"name": "Faired", f"equipment.{key}": value})
    found = row(a.compare_trains([emu, faired], only="side-wind"), "side wind")
    assert found["outcome"] == "not assessed"
    assert f"does not see the change in equipment.{key}" in found["note"]


def test_a_change_that_it_sees_is_judged_with_a_word_on_the_rest():
    unit = a.load_train(UNIT)
    other = unit.changed({"name": "B", "body.height_m": 2.8, "equipment.underbody": "open"})
    found = row(a.compare_trains([unit, other], only="side wind"), "side wind")
    assert found["outcome"] == "better" and "equipment.underbody" in found["note"]


@pytest.fixture
def pair(tmp_path):
    unit = a.load_train(UNIT)
    blunt = unit.changed({"name": "Żuraw", "nose": {"shape": "flat", "edge_radius_m": 0.3}})
    sleek = unit.changed({"nose.length_m": 8})
    return [str(t.save(tmp_path / f"{n}.toml").path) for n, t in enumerate((blunt, sleek))]


@pytest.mark.parametrize("encoding", ["cp1252", "cp437", "cp932", "koi8-r"])
def test_signs_and_units_survive_a_code_page(pair, encoding, monkeypatch):
    monkeypatch.setattr(sys, "stdout", stream := io.TextIOWrapper(io.BytesIO(), encoding))
    for words in (["compare", *pair, "--only", "drag,pulse"], ["coastdown", "--help"]):
        with pytest.raises(SystemExit):
            main(words)
    stream.flush()
    text = stream.buffer.getvalue().decode(encoding)
    drag = next(line for line in text.splitlines() if line.startswith("  Drag"))
    assert "?" not in text and "\\u" not in text and "Zuraw" in text
    assert any(sign in drag.split("  ")[-1] for sign in "-−－") and {"m2", "m²"} & {*drag.split()}
    assert stream.errors == "strict"


def test_a_broken_limit_fails_a_script_only_on_request(cli, pair, tmp_path):
    blunt, sleek = pair
    for words, codes in {
        ("report", blunt, "--only", "pulse", "--out", tmp_path / "r.html"): (0, 3),
        ("report", sleek, "--only", "pulse", "--out", tmp_path / "r.html"): (0, 0),
        ("compare", sleek, blunt, "--only", "pulse"): (0, 3),
        ("pulse", blunt): (0, 3),
    }.items():
        strict = cli(*words, "--fail-on-limit", "--json")
        assert (cli(*words).code, strict.code) == codes
        assert all(limit["met"] for limit in json.loads(strict.out)["limits"]) == (not strict.code)
