import numpy as np
import pytest
from scipy.optimize import nnls

from aerotrain.api.resistance.formulas import compare_formulas
from aerotrain.api.result import chart_of
from aerotrain.api.train import load_train
from aerotrain.errors import InputError, collect_warnings
from aerotrain.resistance.formulas.catalogue import FORMULAS
from aerotrain.resistance.formulas.measured import MEASURED
from aerotrain.train.davis import davis_of
from aerotrain.train.formula_davis import formula_davis
from aerotrain.train.formula_inputs import formula_inputs
from validation.bodies import train_from
from validation.formulas import CHECKS, METRO, TGV_001, over_measured, resistance_N
from validation.measurements import CALIBRATION
from validation.places import ROOT

G = 9.80665
LOCOMOTIVE = {"kind": "locomotive", "length_m": 17, "mass_t": 80, "axles": 4}


def hauled(**wagons):
    return train_from(vehicles=[LOCOMOTIVE, {"count": 6, "length_m": 20, "axles": 4, **wagons}])


def at_100_kmh(train, name):
    return formula_davis(train, name).resistance_N(100 / 3.6)


@pytest.mark.parametrize("check", CHECKS, ids=lambda check: check[0])
def test_worked_values(check):
    name, table, speed_kmh, expected_N, rounding_N = check
    assert resistance_N(name, table, speed_kmh) == pytest.approx(expected_N, abs=rounding_N)


def test_cobirtk_nearly_doubles_the_measured_tgv():
    assert 1.9 < over_measured("cobirtk-emu", 200) < 2


def test_a_hauled_train_is_split_into_locomotive_and_coaches():
    train = hauled(mass_t=40)
    assert at_100_kmh(train, "cobirtk-locomotive") == pytest.approx(6020)
    assert at_100_kmh(train, "cobirtk-train") == pytest.approx(6020 + 17_260)
    assert at_100_kmh(train, "british-hauled") == pytest.approx(4800 + 7700)
    assert at_100_kmh(train, "ptr") == pytest.approx(80 * 59 + 240 * (7 + 560 / 10))
    assert at_100_kmh(train, "ptr-coasting") == pytest.approx(80 * 70 + 240 * (7 + 560 / 10))


def test_loaded_and_empty_freight():
    loaded, empty = hauled(kind="open", mass_t=80), hauled(kind="open", mass_t=20, loaded=False)
    assert at_100_kmh(loaded, "ptr") == pytest.approx(80 * 59 + 480 * (7 + 380 / 20))
    assert at_100_kmh(empty, "ptr") == pytest.approx(80 * 59 + 120 * 78)
    assert at_100_kmh(loaded, "strahl") == pytest.approx(560 * G * (2.5 + 0.05 * 11.5**2))
    assert at_100_kmh(empty, "strahl") == pytest.approx(200 * G * (2.5 + 0.1 * 11.5**2))
    assert at_100_kmh(loaded, "cobirtk-wagons") == pytest.approx(10 * (480 * 2.15 + 360 + 680))


def test_formulas_without_a_worked_value_match_their_printed_form():
    equipment = {"bogies": 13, "gap_m": 0.5, "pantographs_raised": 2}
    train = train_from(
        **TGV_001, equipment=equipment, nose={"shape": "wedge"}, drive={"max_power_kW": 4000}
    )
    assert at_100_kmh(train, "sauthoff") == pytest.approx(
        2.15 * 390 * G + 4.8 * 12.7 * 1.45 * 11.5**2
    )
    tons, mph, square_feet = 39 / 0.90718474, 100 / 1.609344, 7.95 / 0.09290304
    each_lb = [
        tons * (1.3 + 29 / (tons / 4) + 0.03 * mph + c * square_feet * mph**2 / tons)
        for c in [0.0024] + [0.00034] * 9
    ]
    assert at_100_kmh(train, "davis-1926") == pytest.approx(sum(each_lb) * 4.4482216)
    C = 0.6125 * 0.2 * 7.95 + 9.75 * (0.00197 * 197.72 + 0.0021 * 4.5) + 0.2061 * 7.8 + 0.5132
    found = formula_davis(train, "armstrong-swift").in_units("N", "m/s")
    assert found == pytest.approx((6.4 * 312 + 8 * 78, 70.2 + 8 + 20, C))


@pytest.mark.parametrize("name", ["russian-metro", "alstom-metro-simple"])
def test_a_fitted_set_states_its_residual(name):
    applied = FORMULAS[name].apply(formula_inputs(train_from(**METRO, max_speed_kmh=80)))
    speeds_mps = np.linspace(0, 80 / 3.6, 1001)
    errors = applied.davis.resistance_N(speeds_mps) / applied.resistance_N(speeds_mps) - 1
    assert np.abs(errors).max() == pytest.approx(applied.fit_residual, rel=0.01)
    design = np.vander(speeds_mps, 3, increasing=True) / applied.resistance_N(speeds_mps)[:, None]
    assert np.linalg.norm(errors) == pytest.approx(nnls(design, np.ones(1001))[1], rel=0.01)


def test_a_formula_can_be_the_resistance_and_warns_out_of_range():
    train = train_from(**TGV_001, max_speed_kmh=300, davis={"formula": "cobirtk-emu", "A_N": 3000})
    with collect_warnings() as found:
        assert davis_of(train).in_units("daN", "km/h") == pytest.approx((300, 5.85, 0.127))
    assert "up to 160 km/h" in found[0]
    with pytest.raises(InputError, match='Did you mean "strahl"'):
        formula_davis(train, "stral")
    with pytest.raises(InputError, match="axles is missing"):
        formula_davis(train_from(mass_t=80), "ptr")


def test_the_catalogue_matches_the_compiled_measurements():
    ours = sorted(train.davis.C_Ns2_per_m2 for train in MEASURED.values())
    assert ours == pytest.approx(sorted(train.C_Ns2_per_m2 for train in CALIBRATION), abs=1e-3)


def test_a_measured_train_is_not_scaled_in_silence():
    with collect_warnings() as found:
        assert formula_davis(train_from(mass_t=200), "tgv-pse").A_N == 2500
    assert "not scaled" in found[0]


def test_the_command_with_no_body(cli, tmp_path):
    (tmp_path / "a.toml").write_text("mass_t = 240\naxles = 24\ncars = 6\n")
    found = cli("formulas", tmp_path / "a.toml", "--speed-kmh", 100, "--json").json
    assert found["formulas"]["cobirtk-wagons"]["resistance_N"] == pytest.approx(17_260)
    assert found["formulas"]["cobirtk-emu"]["applies"] and not found["formulas"]["lyon"]["applies"]
    assert found["estimate"] is None
    assert found["unavailable"]["metropolis"] == ["body.section_area_m2"]
    assert cli("formulas", tmp_path / "a.toml", "--speed-kmh", -1).code == 2


def test_the_estimate_stands_beside_the_formulas():
    result = compare_formulas(load_train("tgv-pse").changed({"davis.C_Ns2_per_m2": 9}))
    assert result.given.C_Ns2_per_m2 == 9 != result.estimate.C_Ns2_per_m2
    assert "geometric estimate" in result.tables["formulas"]["formula"].tolist()
    names = [series.name for series in chart_of(result).panes[0].series]
    assert {"geometric estimate", "armstrong-swift"} <= set(names)


def test_the_list_and_the_manual_name_everything(cli):
    listed, manual = cli("formulas").out, (ROOT / "docs" / "formulas.md").read_text()
    assert all(name in listed and f"`{name}`" in manual for name in [*FORMULAS, *MEASURED])
