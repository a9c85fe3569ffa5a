"""A user's coefficients, against the estimate and against each other's conventions."""

import numpy as np
import pandas as pd
import pytest

from aerotrain import InputError, estimate_crosswind, load_train
from validation.cfd.library import cases

CAR = {
    **{"mass_t": 40, "cars": 1, "length_m": 25, "axles": 4, "max_speed_kmh": 160},
    "body": {"width_m": 2.8, "height_m": 3.4},
    "nose": {"shape": "elliptic", "length_m": 2.5},
    "equipment": {"underbody": "skirted"},
}
YAWS_DEG, CMX_LEE = np.array([10, 30, 50, 90]), np.array([0.9, 3.6, 6.1, 5.8])
AREA = "wrong-reference-area"


@pytest.fixture(scope="module")
def car():
    return load_train(CAR)


def with_table(train, yaw_deg=YAWS_DEG, column=(), **columns):
    table = pd.DataFrame({"yaw_deg": yaw_deg, **columns})
    return estimate_crosswind(train, coefficients=table, column=column)


def coded(result, code):
    return [notice for notice in result.notices if notice.code == code]


@pytest.mark.parametrize(
    ("area_m2", "length_m", "cause"),
    [
        (85, 1, "on the side area alone"),
        (85, 3.4, "on the side area and the height"),
        (85, 25, "on the side area and the length"),
        (10, 1, "on the standard's area alone"),
        (1, 1, "a moment in m³"),
    ],
)
def test_another_reference_is_named_and_its_cure_works(car, area_m2, length_m, cause):
    right, cmx_lee = with_table(car, cmx_lee=CMX_LEE), CMX_LEE * 30 / (area_m2 * length_m)
    assert right.wind_mps == pytest.approx(27, abs=0.5)
    (notice,) = coded(with_table(car, cmx_lee=cmx_lee), AREA)
    assert cause in notice.text
    assert f"reference_area_m2 = {area_m2} and reference_length_m = {length_m} in" in notice.text
    keys = {"reference_area_m2": area_m2, "reference_length_m": length_m}
    cured = with_table(car.changed({"crosswind": keys}), cmx_lee=cmx_lee)
    assert cured.wind_mps == pytest.approx(right.wind_mps)
    assert not coded(cured, AREA) + coded(right, AREA)


def test_a_train_with_no_shape_is_set_against_a_typical_car():
    bare = {"mass_t": 160, "cars": 4, "max_speed_kmh": 160}
    assert not coded(with_table(bare, cmx_lee=CMX_LEE), AREA)
    for factor in (30, 1 / 2.83, 1 / 9.6):
        assert coded(with_table(bare, cmx_lee=factor * CMX_LEE), AREA)


@pytest.mark.parametrize("rows", [4, 2])
def test_radians_are_read_as_such_with_a_notice(car, rows):
    right = with_table(car, YAWS_DEG[:rows], cmx_lee=CMX_LEE[:rows])
    found = with_table(car, np.radians(YAWS_DEG[:rows]).round(3), cmx_lee=CMX_LEE[:rows])
    assert found.wind_mps == pytest.approx(right.wind_mps, rel=0.003)
    assert "radians" in coded(found, "wrong-unit")[0].text
    assert not coded(found, AREA)


def test_a_moment_about_the_centre_takes_the_estimates_lift(car):
    found = with_table(car, [10, 20, 30], cmx=[0.469, 1.276, 2.322])
    assert found.wind_mps == pytest.approx(30.1, abs=0.1)
    assert "differ by the lift" in coded(found, "lift-estimated")[0].text
    renamed = with_table(car, [10, 20, 30], "cmx_lee=cmx", cmx=[0.469, 1.276, 2.322])
    assert coded(renamed, "lift-left-out")
    with pytest.raises(InputError, match="differ by the lift"):
        with_table({"mass_t": 40, "cars": 1}, cmx=CMX_LEE)


@pytest.mark.parametrize("sign", [-1, 1])
def test_or_the_tables_own_lift(car, sign):
    """On 3 m and rails 1.5 m apart, cmx_lee = cmx − cz/4, with cz positive downwards."""
    lift = np.array([0.8, 3.2, 4.4, 2.0])
    found = with_table(car, cmx=CMX_LEE - lift / 4, cz=sign * lift)
    assert found.wind_mps == pytest.approx(with_table(car, cmx_lee=CMX_LEE).wind_mps)
    assert bool(coded(found, "sign-turned")) == (sign > 0)


@pytest.mark.parametrize(
    ("columns", "words"),
    [({"cz": CMX_LEE}, "cz but no moment"), ({"cmx": [1, None, 3, 4]}, "the cell is empty")],
)
def test_half_a_table_is_refused(car, columns, words):
    with pytest.raises(InputError, match=words):
        with_table(car, **columns)


@pytest.mark.parametrize("name", ["yaw-test-oil-10", "yaw-test-mixed-28", "yaw-wagons-7"])
def test_the_cfd_that_is_furthest_from_the_estimate_is_still_believed(name):
    (case,) = (case for case in cases() if case.name == name)
    cars = pd.DataFrame(case.record["vehicles"].values())
    cmx_lee = (cars["roll_m3"] + 0.75 * cars["lift_m2"]) / 30
    train = load_train(case.train | {"mass_t": 50 * len(cars)})
    found = with_table(train, case.export["yaw_deg"], cmx_lee=cmx_lee, vehicle=cars.index + 1)
    assert not coded(found, AREA)


@pytest.mark.parametrize(
    ("numbers", "warns"), [([1], True), ([1, 2], True), ([1, 2, 3], False), ([2, 3], False)]
)
def test_only_a_table_of_both_vehicles_silences_the_warning_of_a_rounded_end(numbers, warns):
    wagon = {"kind": "covered", "length_m": 15, "mass_t": 40}
    locomotive = {"kind": "locomotive", "length_m": 19, "mass_t": 85}
    locomotive |= {"nose": {"shape": "flat", "edge_radius_m": 0}}
    locomotive |= {"tail": {"shape": "elliptic", "length_m": 2}}
    train = load_train({"max_speed_kmh": 100, "vehicles": [wagon, locomotive, wagon]})
    assert coded(estimate_crosswind(train), "rounded-end")
    found = with_table(train, 30, vehicle=numbers, cmx_lee=2.0)
    assert bool(coded(found, "rounded-end")) == warns
