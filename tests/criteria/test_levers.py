import numpy as np
import pytest

import aerotrain as a
from aerotrain import InputError
from aerotrain.criteria.drag import of_drag_change
from validation.levers import changes_m2


@pytest.fixture(scope="module")
def unit():
    return a.load_train("high-speed-unit")


@pytest.fixture(scope="module")
def found(unit):
    rates = {"price_per_kwh": 0.2, "co2_g_per_kwh": 300}
    return a.find_levers(unit, route="high-speed-line", trips_per_year=1000, **rates)


def slope(train, row, figure, step_m=0.02):
    low, high = (figure(train.changed({row["key"]: row["value_m"] + m})) for m in (-step_m, step_m))
    return (high - low) / (2 * step_m)


def drag_m2(train):
    return a.estimate_drag(train).drag_area_m2


def test_every_lever_is_the_slope_of_the_drag_command(unit, found):
    assert len(found.shape) == 16
    for row in found.shape:
        assert row["per_m"] == pytest.approx(slope(unit, row, drag_m2), rel=0.1), row["key"]
        assert (row["advice"] == "within its band") == (abs(row["per_m"]) <= row["band"])


def test_a_levers_band_is_near_that_of_the_compared_push(unit, found):
    row = next(row for row in found.shape if row["key"] == "body.width_m")
    wider = unit.changed({"name": "Wider", row["key"]: row["value_m"] + row["push_m"]})
    before, after = (
        design.figures for design in a.compare_trains([unit, wider], only="drag").designs.values()
    )
    band_m2, _ = of_drag_change("drag_area_m2", before, after)
    assert row["band"] * row["push_m"] == pytest.approx(band_m2, rel=0.1)
    assert row["advice"] == "decrease"


def test_another_criterions_figure_has_levers(cli):
    rows = cli("levers", "tgv-pse", "--figure", "pulse", "--json").json["shape"]
    row = next(row for row in rows if row["key"] == "body.width_m")

    def pulse_Pa(train):
        return a.head_pulse(train, speed_kmh=train.spec.max_speed_kmh).to_dict()["peak_to_peak_Pa"]

    expected = slope(a.load_train("tgv-pse"), row, pulse_Pa)
    assert row["per_m"] == pytest.approx(expected, rel=0.1)


def test_each_measure_saves_what_a_run_of_its_train_does(unit, found):
    savings_m2 = [row["saving_m2"] for row in found.measures]
    assert savings_m2 == sorted(savings_m2, reverse=True)
    own_kWh = a.simulate_run(unit, "high-speed-line").net_energy_kWh
    for row in found.measures:
        changed = unit.changed(row["keys"])
        saved_MWh = own_kWh - a.simulate_run(changed, "high-speed-line").net_energy_kWh
        assert row["saving_m2"] == pytest.approx(drag_m2(unit) - drag_m2(changed), abs=1e-5)
        assert row["saving_MWh_per_year"] == pytest.approx(saved_MWh, abs=0.01)
        assert row["saving_money_per_year"] == pytest.approx(200 * saved_MWh, abs=2)
        assert row["saving_co2_t_per_year"] == pytest.approx(0.3 * saved_MWh, abs=0.01)


@pytest.mark.parametrize(("end", "lengths_m"), [("nose", (8.5, 7.5)), ("tail", (7.5, 8.5))])
def test_a_longer_end_leaves_the_other_alone(unit, found, end, lengths_m):
    row = next(row for row in found.measures if end in row["measure"])
    body = unit.changed(row["keys"]).body
    assert (body.nose_end_m, body.length_m - body.tail_start_m) == pytest.approx(lengths_m)


def test_the_arrows_point_the_way_that_lowers_the_drag(found):
    side = found.plot().axes[0]
    arrows = {(q.X[0].round(3), q.Y[0].round(3)): q.V[0] for q in side.collections[1:]}
    row = next(row for row in found.shape if row["key"] == "nose.roof_m.5.z")
    assert np.sign(arrows[4, 3.28]) == -np.sign(row["per_m"])


@pytest.mark.parametrize("name", ["head-car", "open-wagon"])
def test_a_train_with_no_drawn_end_has_sizes_and_a_picture(name):
    result = a.find_levers(name)
    assert result.shape or result.measures
    assert len(result.plot().axes) == 2
    assert all(row["saving_MWh_per_year"] is None for row in result.measures)


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"figure": "puls_Pa"}, "pulse_Pa"),
        ({"figure": "net_energy_kWh"}, "route"),
        ({"price_per_kwh": 0.2}, "route"),
        ({"price_per_kg": 1, "route": "metro-line"}, "burns no fuel"),
    ],
)
def test_a_bad_request_names_its_cure(options, said):
    with pytest.raises(InputError, match=said):
        a.find_levers("metro", **options)


def test_three_recommended_pushes_save_drag_in_cfd_too():
    for by_lever_m2, by_estimate_m2, by_cfd_m2 in changes_m2().values():
        assert max(by_lever_m2, by_cfd_m2) < 0
        assert by_estimate_m2 == pytest.approx(by_cfd_m2, rel=1 / 3)
