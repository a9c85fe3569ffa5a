import pandas as pd
import pytest

from aerotrain.api.train import load_train
from aerotrain.api.tunnel.passage import tunnel_passage

BORE = ("--area-m2", 50, "--length-m", 600)
STATED = "length_m = 200\nmax_speed_kmh = 200\n[davis]\nC_Ns2_per_m2 = 8\n"


@pytest.fixture
def stated(tmp_path):
    (path := tmp_path / "stated.toml").write_text(STATED)
    return path


def test_open_air_C_is_the_drag_commands(cli):
    found = cli("tunnel", "tgv-pse", "--area-m2", 63, "--length-m", 1500, "--json").json
    open_C = cli("drag", "tgv-pse", "--json").json["davis"]["C_Ns2_per_m2"]
    assert found["open_C_Ns2_per_m2"] == pytest.approx(open_C)
    assert found["tunnel_C_Ns2_per_m2"] == pytest.approx(found["tunnel_factor"] * open_C)
    assert 1.1 < found["tunnel_factor"] < 1.6
    assert found["warnings"] == [] and "probe" not in found


@pytest.mark.parametrize("method", ["piston", "wave", "Empirical"])
def test_every_method_gives_a_probe_and_tends_to_open_air(cli, stated, method):
    found = cli("tunnel", stated, *BORE, "--method", method, "--probe-m", 340, "--json").json
    times_s, pressures_Pa = found["probe"]["time_s"], found["probe"]["pressure_Pa"]
    assert times_s[0] == 0
    arrival_s = next(t for t, p in zip(times_s, pressures_Pa, strict=True) if p > 500)
    assert arrival_s == pytest.approx(1, abs=0.08)
    wide = tunnel_passage(stated, area_m2=1e5, length_m=600, method=method)
    assert 1 < wide.tunnel_factor < 1.001 < found["tunnel_factor"]


def test_a_train_with_no_body_keeps_its_C_and_says_what_is_assumed(cli, stated):
    found = cli("tunnel", stated, *BORE, "--json").json
    assert found["open_C_Ns2_per_m2"] == pytest.approx(8)
    assert "assume a section of 10 m²" in found["warnings"][0]


def test_a_stated_C_scales_the_shapes_drag():
    train = load_train("tgv-pse").changed({"davis.C_Ns2_per_m2": 9.0})
    assert tunnel_passage(train, area_m2=50, length_m=300).open_C_Ns2_per_m2 == pytest.approx(9)


def test_known_values_are_used_as_given(cli, stated):
    known = ("--train-friction", 0.03, "--nose-loss", 0.3, "--tunnel-friction", 0.007)
    found = cli("tunnel", stated, *BORE, *known, "--perimeter-m", 28, "--json").json
    assert (found["train_friction"], found["nose_loss"]) == pytest.approx((0.03, 0.3))
    assert (found["tunnel"]["friction"], found["tunnel"]["perimeter_m"]) == (0.007, 28)
    assert "Darcy" in found["warnings"][1] and "[davis]" in found["warnings"][2]


def test_stations_halve_the_empirical_drag(cli, stated):
    plain, halved = (
        cli("tunnel", stated, *BORE, "--method", "empirical", *more, "--json").json
        for more in ((), ("--station-m", 300))
    )
    assert plain["tunnel_C_Ns2_per_m2"] == pytest.approx(8 + 0.0064 * 300 / 4)
    assert halved["tunnel_C_Ns2_per_m2"] == pytest.approx(8 + 0.0064 * 150 / 4)


def test_slow_waves_that_were_not_asked_for_are_left_out(stated):
    found = tunnel_passage(stated, area_m2=50, length_m=100_000, speed_kmh=10)
    assert found.greatest_change_Pa is None and found.tunnel_factor > 1
    assert any("histories are left out" in warning for warning in found.warnings)
    assert set(found.tables) == {"signature", "along"}


def test_it_writes_histories_and_a_picture(cli, stated, tmp_path):
    table, picture = tmp_path / "waves.csv", tmp_path / "waves.png"
    outcome = cli("tunnel", stated, *BORE, "--out", table, "--plot", picture)
    assert "Tunnel factor" in outcome.out and "EU reference case" in outcome.out
    assert list(pd.read_csv(table)) == ["time_s", "nose_Pa", "middle_Pa", "tail_Pa", "wall_Pa"]
    assert picture.read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (("--area-m2", 9), "smaller than the train"),
        (("--area-m2", 10.5), "barely clears the train"),
        (("--area-m2", "nan"), "--area-m2"),
        (("--length-m", -5), "--length-m"),
        (("--speed-kmh", 620), "Mach 0.5"),
        (("--speed-kmh", 0), "--speed-kmh"),
        (("--probe-m", 601), "outside the tunnel"),
        (("--probe-m", -1), "outside the tunnel"),
        (("--method", "waves"), 'Did you mean "wave"'),
        (("--station-m", 100), "--method empirical"),
        (("--perimeter-m", 5), "a round one has 25.1 m"),
        (("--train-friction", -1), "--train-friction"),
        (("--nose-loss", "inf"), "--nose-loss"),
    ],
)
def test_bad_input_is_refused(cli, stated, options, message):
    outcome = cli("tunnel", stated, *BORE, *options)
    assert outcome.code == 2
    assert message in outcome.err


@pytest.mark.parametrize(("train", "slower"), [("metro", True), ("tgv-pse", False)])
def test_a_signature_above_the_top_speed_says_so(cli, train, slower):
    text = cli("tunnel", train, "--speed-kmh", 80, "--area-m2", 40, "--length-m", 300).out
    assert ("faster than this train runs" in text) == slower
