import math

import pytest

from aerotrain.api.compare import compare_trains
from aerotrain.api.conditions import conditions_for
from aerotrain.api.shape.drag import estimate_drag
from aerotrain.api.traction.run import simulate_run
from aerotrain.api.train import load_train
from aerotrain.api.tunnel.passage import tunnel_passage
from aerotrain.api.tunnel.pulse import head_pulse
from aerotrain.criteria.catalogue import FIGURES, measured
from aerotrain.criteria.drag import estimate_in
from aerotrain.criteria.record import Design
from aerotrain.errors import InputError
from tests.study import samples


@pytest.fixture
def folder(tmp_path):
    samples.write(tmp_path)
    return tmp_path


def test_figures_are_those_of_the_single_commands(folder):
    train, route = load_train(folder / "unit.toml").changed({"max_speed_kmh": 200}), "metro-line"
    found = measured(Design(train, conditions_for([train], route=route, tunnel_area_m2=40))).figures
    drag, pulse = estimate_drag(train), head_pulse(train)
    tunnel = tunnel_passage(train, area_m2=40, length_m=300)
    shares = [
        s / limit for s, limit in zip(tunnel.signature.sums_Pa, (1750, 3000, 3700), strict=True)
    ]
    expected = {
        "drag_area_m2": drag.drag_area_m2,
        "bogies_m2": drag.parts_m2["bogies"],
        "C_Ns2_per_m2": drag.davis.C_Ns2_per_m2,
        "pulse_Pa": pulse.peak_to_peak_Pa,
        "pulse_limit_percent": pulse.reference_peak_to_peak_Pa / 8,
        "entry_gradient_Pa_per_s": tunnel.entry_wave.gradient_Pa_per_s,
        "signature_limit_percent": 100 * max(shares),
        "net_energy_kWh": simulate_run(train, route).net_energy_kWh,
    }
    assert {key: found[key] for key in expected} == pytest.approx(expected, rel=1e-6)
    assert {f"{part}_m2" for part in drag.parts_m2} <= FIGURES.keys()
    assert estimate_in(found).band_m2 == pytest.approx(drag.drag_area_band_m2)


@pytest.mark.parametrize("cab_length_m", [2.0, 6.0])
def test_cab_volume_is_that_of_a_half_ellipsoid_and_a_cylinder(folder, cab_length_m):
    round_body = {"body.height_m": 3.0, "body.corner_radius_m": 1.5, "nose.length_m": 4.0}
    train = load_train(folder / "unit.toml").changed(round_body)
    found = measured(Design(train, conditions_for([train], cab_length_m=cab_length_m))).figures
    x = min(cab_length_m, 4.0)
    exact_m3 = math.pi * 1.5**2 * (x**2 / 4 - x**3 / 48 + cab_length_m - x)
    assert found["cab_volume_m3"] == pytest.approx(exact_m3, rel=0.01)
    sizes = [found[key] for key in ("nose_length_m", "envelope_width_m", "envelope_height_m")]
    assert sizes == pytest.approx([4.0, 3.0, 3.4])


def test_the_tunnel_is_the_routes_longest_at_its_speed_limit(folder):
    (folder / "bores.csv").write_text(
        "position_m,speed_limit_kmh,gradient_permille,tunnel_area_m2\n"
        "0,160,0,\n1000,160,0,80\n1500,160,0,\n3000,100,0,30\n5000,160,0,\n6000,160,0,\n"
    )
    found = conditions_for([load_train(folder / "unit.toml")], route=folder / "bores.csv")
    first = found.passages[0]
    assert (first.tunnel.area_m2, first.tunnel.length_m, first.speed_kmh) == (30, 2000, 100)


def test_small_differences_are_marked_and_large_ones_are_not(folder):
    unit = load_train(folder / "unit.toml")
    nearly = unit.changed({"nose.length_m": 2.01, "name": "Nearly"})
    flat = unit.changed({"nose": {"shape": "flat", "edge_radius_m": 0.1}, "name": "Flat"})
    result = compare_trains([unit, nearly, flat], route=folder / "line.csv", trips_per_year=500)
    first, near, blunt = result.to_dict()["trains"]
    for key in ("drag_area_m2", "C_Ns2_per_m2", "pulse_Pa", "net_energy_kWh", "yearly_energy_MWh"):
        assert not near["differences"][key]["significant"], key
        assert blunt["differences"][key]["significant"], key
        assert blunt["differences"][key]["change"] == pytest.approx(blunt[key] - first[key])
    assert blunt["yearly_energy_MWh"] == pytest.approx(blunt["net_energy_kWh"] / 2)
    assert sum(blunt["parts_m2"].values()) == pytest.approx(blunt["drag_area_m2"])
    assert "cannot be told" in result.verdict()
    drag_row = next(line for line in repr(result).splitlines() if "Drag area" in line)
    assert drag_row.count("≈") == 1


def test_trains_meet_at_the_lowest_top_speed_and_may_lack_a_shape(cli, folder):
    found = cli("compare", folder / "unit.toml", folder / "davis.toml", "--json").json
    measured = found["trains"][1]
    assert found["speed_kmh"] == 140
    assert measured["drag_area_m2"] == pytest.approx(4.0, rel=1e-4)
    assert measured["resistance_kN"] == pytest.approx(
        0.9 + 0.03 * 38.889 + 2.45e-3 * 38.889**2, 1e-4
    )
    assert measured["pulse_Pa"] is None
    assert any(warning.startswith("Measured: No shape") for warning in found["warnings"])


def test_trains_of_one_name_stay_apart(folder):
    (folder / "other.toml").write_text(samples.DAVIS_ONLY.replace("2.45", "2.0"))
    by_file = compare_trains([folder / "davis.toml", folder / "other.toml"])
    assert by_file.verdict() == "other has 18 % less drag than davis."
    twice = compare_trains([folder / "davis.toml"] * 2)
    assert list(twice.tables["figures"]["train"]) == ["Measured (1)", "Measured (2)"]


@pytest.mark.parametrize(
    ("trains", "options", "words"),
    [
        (["metro"], {}, "two or more"),
        ("metro", {}, "trains is 'metro'. Give a list"),
        (["metro"] * 13, {}, "Up to 12"),
        (["metro"] * 2, {"trips_per_year": 10}, "need a route"),
        (["metro"] * 2, {"speed_kmh": -1}, "speed_kmh"),
    ],
)
def test_bad_comparisons_are_refused(trains, options, words):
    with pytest.raises(InputError, match=words):
        compare_trains(trains, **options)
