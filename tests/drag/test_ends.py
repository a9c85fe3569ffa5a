import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from aerotrain.api.shape.drag import estimate_drag
from aerotrain.drag.constants import CONSTANTS
from validation import bare_bodies, ends
from validation.bodies import (
    AHMED_AREA_M2,
    AHMED_MEASURED_CD,
    REFERENCE_CFD_M2,
    ahmed_train,
    reference_train,
)
from validation.samples import ahmed, library


def drag_m2(*shape, **nose):
    return estimate_drag(reference_train(*shape, **nose)).drag_area_m2


def test_the_openfoam_bodies_come_in_order_and_within_a_fifth():
    found = [drag_m2(*shape) for shape in REFERENCE_CFD_M2]
    assert found == sorted(found, reverse=True)
    assert found == pytest.approx(list(REFERENCE_CFD_M2.values()), rel=0.2)


def test_every_reference_body_is_met_within_a_fifth():
    errors = [sample.error for sample in library("fit") if sample.name.startswith("reference")]
    assert len(errors) == 9
    assert np.abs(errors).max() < 0.2


def test_the_constants_and_bands_are_those_of_the_fit():
    best = ends.fit_bands(ends.fit_tail(library("fit") + ahmed(), ends.fit_nose()))
    for name in (*ends.NOSE_CONSTANTS, *ends.TAIL_CONSTANTS):
        assert getattr(CONSTANTS, name) == pytest.approx(getattr(best, name), rel=0.03), name
    for kind in ("nose", "tail", "section"):
        shipped, found = CONSTANTS.known(kind), best.known(kind)
        assert shipped.band == pytest.approx(found.band, rel=0.03)
        assert np.array(shipped.traits) == pytest.approx(np.array(found.traits), abs=0.02)


def test_bodies_that_no_fit_has_seen_come_in_order_and_within_their_bands():
    found = bare_bodies.on_test_set()
    assert len(found.errors) == 18
    assert found.in_order >= 0.9
    assert found.wrong_and_significant == 0
    assert 0.85 <= found.differences_held <= 0.97


def test_the_ahmed_sweep_keeps_its_dip_its_peak_and_its_fall():
    square, dip, rising, peak, fallen = (sample.shipped.drag_area_m2 for sample in ahmed())
    assert dip < square < rising < peak
    assert fallen < 0.8 * peak


def test_confidence_falls_away_from_the_library():
    usual = reference_train("wedge", 6)
    assert estimate_drag(usual).confidence > 0.8
    for keys in ({"body.height_m": 1.0, "body.corner_radius_m": 0.3}, {"body.clearance_m": 6}):
        with pytest.warns(UserWarning, match="unlike those"):
            assert estimate_drag(usual.changed(keys)).confidence < 0.25


@pytest.mark.parametrize("slant_deg", AHMED_MEASURED_CD)
def test_the_ahmed_body_is_within_a_fifth_of_its_measurement(slant_deg):
    cd = estimate_drag(ahmed_train(slant_deg)).drag_area_m2 / AHMED_AREA_M2
    assert cd == pytest.approx(AHMED_MEASURED_CD[slant_deg], rel=0.2)


@pytest.mark.parametrize(
    ("shape", "low_m", "high_m"),
    [("flat", 0.1, 1.4), ("elliptic", 1.2, 12), ("wedge", 2, 14), ("duckbill", 4, 18)],
)
def test_drag_falls_smoothly_as_an_end_grows(shape, low_m, high_m):
    steps = np.diff(np.log([drag_m2(shape, size_m) for size_m in np.geomspace(low_m, high_m, 14)]))
    assert steps.max() < 0
    assert np.abs(np.diff(steps)).max() < 0.07


def test_a_small_change_of_shape_is_not_lost_in_noise():
    lengths_m = np.linspace(6, 6.1, 6)
    found = np.array([drag_m2("wedge", length_m) for length_m in lengths_m])
    noise = found - np.polyval(np.polyfit(lengths_m, found, 1), lengths_m)
    assert np.abs(noise).max() < 0.1 * (found[0] - found[-1])


@given(
    shape=st.sampled_from(["elliptic", "wedge", "duckbill"]),
    length_m=st.floats(1, 24),
    tip_height_ratio=st.floats(0.05, 0.95),
    side_fullness=st.floats(1.2, 6),
    plan_fullness=st.floats(1.2, 6),
)
@example(
    shape="elliptic",
    length_m=5.091,
    tip_height_ratio=0.4475,
    side_fullness=2.468,
    plan_fullness=1.6,
)  # a knife-edged tip
def test_any_nose_gives_a_sound_flow(
    shape, length_m, tip_height_ratio, side_fullness, plan_fullness
):
    fullness = {"side_fullness": side_fullness, "plan_fullness": plan_fullness}
    train = reference_train(shape, length_m, tip_height_ratio=tip_height_ratio, **fullness)
    result = estimate_drag(train)
    assert result.warnings == ()
    assert 0.6 < result.drag_area_m2 < 7.38  # between friction alone and the flat ends


def test_two_ways_to_describe_one_shape_give_one_drag():
    def nose_m2(**nose):
        train = reference_train("elliptic", 1).changed(
            {"body.height_m": 3, "body.corner_radius_m": 1.5}
        )
        return estimate_drag(train.changed({"nose": nose})).drag_area_m2

    hemisphere = nose_m2(shape="elliptic", length_m=1.5)
    assert nose_m2(shape="flat", edge_radius_m=1.5) == pytest.approx(hemisphere, rel=0.02)


@pytest.mark.parametrize(
    "train",
    [
        *(
            reference_train(*s)
            for s in [("flat", 0), ("flat", 0.15), ("elliptic", 5), ("wedge", 5)]
        ),
        ahmed_train(25),
        "tgv-pse",
        "st44-freight",
    ],
    ids=str,
)
def test_doubling_the_panels_moves_drag_by_under_two_percent(train):
    usual, doubled = (estimate_drag(train, panels=n).drag_area_m2 for n in (None, 12_000))
    assert doubled == pytest.approx(usual, rel=0.02)
