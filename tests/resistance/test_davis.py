from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import nnls

from aerotrain.errors import InputError, collect_warnings
from aerotrain.resistance.davis import FORCE_UNITS, SPEED_UNITS_MPS, Davis, non_negative_fit
from aerotrain.resistance.formulas.measured import MEASURED
from aerotrain.resistance.plausibility import check_plausible

TGV = Davis(2500, 117.2, 7.41)
NEWTONS = {"N": 1, "daN": 10, "kN": 1000, "lbf": 4.44822162, "N/kN": 407 * 9.80665, "N/t": 407}
SPEEDS_AT_50_MPS = {"m/s": 50, "km/h": 180, "mph": 180 / 1.609344}


@pytest.mark.parametrize(("force", "speed"), list(product(FORCE_UNITS, SPEED_UNITS_MPS)))
def test_every_unit_gives_the_same_force(force, speed):
    terms = TGV.in_units(force, speed, 407_000)
    assert np.polyval(terms[::-1], SPEEDS_AT_50_MPS[speed]) * NEWTONS[force] == pytest.approx(
        26_885
    )
    assert Davis.from_units(*terms, force, speed, 407_000).to_dict() == pytest.approx(TGV.to_dict())


def test_specific_units_need_a_mass():
    with pytest.raises(InputError, match="mass"):
        TGV.in_units("N/kN", "km/h")


def test_the_convert_command(cli):
    found = cli(
        "convert", 250, 3.256, 0.0572, "--force-unit", "dan", "--speed-unit", "kmh", "--json"
    )
    assert found.json["davis"]["C_Ns2_per_m2"] == pytest.approx(7.41312)
    assert found.json["units"]["kN"]["km/h"]["A"] == 2.5
    assert cli("convert", 1, 2, 3, "--force-unit", "kg").code == 2


@given(st.integers(0, 1000))
def test_the_non_negative_fit_agrees_with_scipy(seed):
    rng = np.random.default_rng(seed)
    design, targets = rng.normal(size=(12, 3)), rng.normal(size=12)
    assert non_negative_fit(design, targets) == pytest.approx(nnls(design, targets)[0], abs=1e-9)


def doubts(davis, mass_kg=407_000, length_m=198):
    with collect_warnings() as found:
        check_plausible(davis, mass_kg, length_m)
    return " ".join(found)


def test_measured_trains_are_plausible():
    for train in MEASURED.values():
        sizes = np.nan_to_num([1000 * train.mass_t, train.length_m])
        assert not doubts(train.davis, *(size or None for size in sizes))


@pytest.mark.parametrize(
    ("slipped", "cause"),
    [
        (Davis(*TGV.in_units("daN", "km/h")), "are in daN and km/h"),
        (Davis(*TGV.in_units("daN", "m/s")), "are in daN and m/s"),
        (Davis(*TGV.in_units("kN", "km/h")), "are in kN and km/h"),
        (Davis(*TGV.in_units("N", "km/h")), "are in N and km/h"),
        (Davis.from_units(2500, 117.2, 7.41, "daN", "km/h"), "from daN and km/h twice"),
        (Davis.from_units(2500, 117.2, 7.41, "N", "km/h"), "from N and km/h twice"),
    ],
)
def test_a_slip_of_units_is_named_with_its_cure(slipped, cause):
    assert cause in doubts(slipped)
    assert "C_Ns2_per_m2 = 7.41" in doubts(slipped)
