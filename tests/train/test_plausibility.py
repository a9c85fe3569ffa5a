"""Slips get a notice that names their key and cause, and ordinary trains get none."""

import copy
import tomllib

import pytest

import aerotrain as a
from aerotrain.errors import collect_notices
from aerotrain.formats.examples import examples
from aerotrain.formats.toml_file import format_toml
from aerotrain.train.equipment import pieces_of
from aerotrain.train.locomotives import read_locomotives
from aerotrain.train.plausibility import train_notices
from tests.train import ordinary
from validation import measurements
from validation.descriptions import train_of

SLIPS = {"wrong-unit", "half-for-whole", "total-for-each", "implausible", "implausible-davis"}
SHAPE = {
    "max_speed_kmh": 160,
    "body": {"width_m": 2.8, "height_m": 3.4},
    "nose": {"shape": "elliptic", "length_m": 2.5},
}
CAR = {**SHAPE, "mass_t": 40, "cars": 1, "length_m": 25, "axles": 4}
UNIT = {**SHAPE, "mass_t": 160, "cars": 4, "length_m": 100, "axles": 16}
COACH = {"length_m": 23, "mass_t": 33, "axles": 4}
LISTED = {**SHAPE, "vehicles": [{**COACH, "kind": "power-car"}, {**COACH, "count": 6}]}
DRAWN = {
    "shape": "drawn",
    "roof_m": [[0, 1], [1, 1.9], [6, 3.8]],
    "floor_m": [[0, 1], [6, 0.4]],
    "half_width_m": [[0, 0], [1, 0.9], [6, 1.4]],
}


def notices_of(train, keys=None):
    with collect_notices() as found:
        pieces_of(a.load_train(train).changed(keys or {}))
    return found


def slips_in(train, keys=None):
    return [notice for notice in notices_of(train, keys) if notice.code in SLIPS]


def box(half_m):
    return {"outline_m": [[0, 0.4], [half_m, 0.4], [half_m, 3.8], [0, 3.8]]}


@pytest.mark.parametrize(
    ("train", "key", "value", "code", "cure"),
    [
        (LISTED, "vehicles.2.mass_t", 198, "total-for-each", "total of all 6, give 33."),
        (LISTED, "vehicles.2.length_m", 138, "total-for-each", "total of all 6, give 23."),
        (LISTED, "vehicles.2.axles", 24, "total-for-each", "total of all 6, give 4."),
        (LISTED, "vehicles.2.mass_t", 150, "total-for-each", "total of all 6, give 25."),
        (LISTED, "vehicles.2.equipment.bogies", 12, "total-for-each", "all 6, give 2."),
        (LISTED, "vehicles.2.equipment.roof_gear_area_m2", 6, "total-for-each", "give 1."),
        (LISTED, "vehicles.1.length_m", 75.5, "wrong-unit", "in feet, give 23.01."),
        (LISTED, "vehicles.1.mass_t", 451, "wrong-unit", "in kN, give 45.99."),
        (LISTED, "vehicles.2.body.width_m", 1.4, "half-for-whole", "give 2.8."),
        ("st44-freight", "vehicles.3.mass_t", 372, "total-for-each", "all 6, give 62"),
        ("st44-freight", "vehicles.4.length_m", 44.25, "total-for-each", "all 3, give 14.75"),
        (UNIT, "mass_t", 40, "total-for-each", "one car of the 4, give 160."),
        (UNIT, "length_m", 25, "total-for-each", "one car of the 4, give 100."),
        (UNIT, "length_m", 328, "wrong-unit", "in feet, give 99.97."),
        (UNIT, "axles", 4, "total-for-each", "one car of the 4, give 16."),
        (UNIT, "equipment.bogies", 2, "total-for-each", "one car of the 4, give 8."),
        (UNIT, "equipment.cooling_air_m3_per_s", 1200, "wrong-unit", "m³/min, give 20"),
        (CAR, "mass_t", 40_000, "wrong-unit", "in kg, give 40."),
        (CAR, "body.width_m", 1.4, "half-for-whole", "half of the width, give 2.8."),
        (CAR, "body.section_area_m2", 4.5, "half-for-whole", "give 9."),
        (CAR, "body.perimeter_m", 5.8, "half-for-whole", "give 11.6."),
        (CAR, "body.clearance_m", 40, "wrong-unit", "in cm, give 0.4"),
        (CAR, "body.roughness_mm", 1e-4, "wrong-unit", "in metres, give 0.1"),
        (CAR, "body.roughness_mm", 50, "wrong-unit", "in µm, give 0.05."),
        (CAR, "crosswind.contact_spacing_m", 0.75, "half-for-whole", "one rail, give 1.5."),
        (CAR, "air.humidity_percent", 0.6, "wrong-unit", "a share of 1, give 60."),
        (CAR, "air.temperature_C", 59, "wrong-unit", "in °F, give 15."),
        ("metro", "max_speed_kmh", 25, "wrong-unit", "in m/s, give 90"),
        ("metro", "drive.max_force_kN", 260_000, "wrong-unit", "in N, give 260."),
        ("metro", "drive.max_power_kW", 2.9, "wrong-unit", "in MW, give 2900."),
        ("intercity", "drive.max_power_kW", 5.6e6, "wrong-unit", "in W, give 5600."),
        ("intercity", "drive.co2_g_per_kWh", 0.4, "wrong-unit", "in kg/kWh, give 400."),
        ("metro", "drive.braking_mps2", 3.6, "wrong-unit", "km/h a second, give 1"),
        ("metro", "drive.efficiency", 0.12, "implausible", "Check it."),
        (UNIT, "davis.A_N", 1.3, "implausible-davis", "N/kN and km/h"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_slip_gets_one_notice_with_its_key_and_cause(train, key, value, code, cure):
    (notice,) = slips_in(train, {key: value})
    assert (notice.code, notice.key) == (code, key)
    assert cure in notice.text


@pytest.mark.parametrize("count", [3, 6, 15])
@pytest.mark.parametrize("totals", [("mass_t", "length_m"), tuple(COACH)])
def test_an_entry_of_several_totals_has_each_named(totals, count):
    entry = {**COACH, "count": count, **{key: count * COACH[key] for key in totals}}
    found = slips_in(LISTED, {"vehicles": [COACH, entry]})
    assert {notice.key for notice in found} == {f"vehicles.2.{key}" for key in totals}
    assert all(f"the total of all {count}" in notice.text for notice in found)


def test_a_slip_of_mass_is_not_blamed_on_the_drive_or_the_davis_set():
    davis = {"A_N": 2500, "B_Ns_per_m": 117.2, "C_Ns2_per_m2": 7.41}
    assert [n.key for n in slips_in("tgv-pse", {"mass_t": 40.7, "davis": davis})] == ["mass_t"]


def test_a_slip_in_every_entry_gives_few_notices():
    assert len(slips_in(LISTED, {"vehicles": [{**COACH, "mass_t": 330}] * 100})) == 12


@pytest.mark.parametrize(
    ("keys", "key"),
    [
        ({"body": box(2.8)}, "body.outline_m"),
        ({"body": box(2.3)}, "body.outline_m"),
        ({"vehicles": [{"length_m": 25, "body": box(3.0)}]}, "vehicles.1.body.outline_m"),
        (
            {"nose": {**DRAWN, "half_width_m": [[0, 0], [1, 0.9], [3, 2.6], [6, 1.4]]}},
            "nose.half_width_m",
        ),
        (
            {"tail": {**DRAWN, "half_width_m": [[0, 1], [2, 2.2], [6, 1.4]]}},
            "tail.half_width_m",
        ),
    ],
)
def test_a_whole_drawing_is_told_to_give_half(keys, key):
    (notice,) = slips_in(CAR, keys)
    assert (notice.code, notice.key) == ("half-for-whole", key)
    assert "give half" in notice.text
    assert not slips_in(CAR, {"body": box(1.4), "nose": DRAWN})


@pytest.mark.parametrize(
    ("key", "points"),
    [
        ("body.outline_m", [[0, 0.4], [1.4, 0.4], [1.4, 3.8], [-1.4, 3.8], [-1.4, 0.4], [0, 0.4]]),
        ("body.outline_m", [[-1.4, 0.4], [-1.4, 3.8], [1.4, 3.8], [1.4, 0.4]]),
        ("nose.half_width_m", [[0, 0], [1, 1.8], [6, 2.8]]),
        ("nose.half_width_m", [[6, -1.4], [0, 0], [6, 1.4]]),
    ],
)
def test_one_that_cannot_be_built_is_refused_with_the_same_cure(key, points):
    with pytest.raises(a.InputError, match=r"(?i)give half") as error:
        slips_in({**CAR, "body": box(1.4), "nose": DRAWN}, {key: points})
    assert error.value.key == key


def test_a_mesh_lends_its_length_to_the_check():
    assert not slips_in("head-car", {"mass_t": 50})
    assert [notice.key for notice in slips_in("head-car", {"mass_t": 50_000})] == ["mass_t"]


def test_no_ordinary_train_gets_a_notice():
    loaded = (a.load_train(each) for each in ordinary.trains(120))
    assert [notice for each in loaded for notice in train_notices(each.spec, each.path)] == []


@pytest.mark.parametrize(
    "keys",
    [
        {"max_speed_kmh": 80, "davis.A_N": 18_000},  # on rubber tyres
        {"max_speed_kmh": 28, "drive": {"max_force_kN": 930, "max_power_kW": 3500}},  # on a rack
        {"body": {"height_m": 0.4}, "nose": None},  # flat wagons of the usual width
    ],
)
def test_nor_does_an_odd_one_that_runs(keys):
    train = a.load_train(UNIT | {"cars": 2, "length_m": 66, "axles": 12}).changed(keys)
    assert not train.notices


def test_no_example_or_measured_train_gets_a_notice():
    measured = (*measurements.CALIBRATION, *measurements.SECOND_HAND)
    for train in (*examples("train"), *map(train_of, measured)):
        assert slips_in(train) == []
    with collect_notices() as found:
        for path in examples("locomotive").values():
            read_locomotives(path)
    assert found == []


def test_no_other_tools_train_gets_a_notice(shared_data):
    patterns = ("rolling_stock_data/*.yaml", "trainruns/trains/*.yaml", "ttobench/trains/*.json")
    trains = [a.load_train(path) for each in patterns for path in shared_data.glob(each)]
    assert len(trains) > 12
    assert [notice for each in trains for notice in train_notices(each.spec, each.path)] == []


@pytest.mark.parametrize("key", ["mass_t", "length_m", "axles"])
def test_a_total_for_each_is_named_on_random_trains(key):
    """From five cars up, where the total is past what one car of any kind may be."""
    trains = [
        train
        for kind in ("metro", "regional", "high-speed")
        for seed in range(60)
        if (train := ordinary.unit(seed, kind)).get("vehicles", [{}])[-1].get("count", 0) >= 5
    ]
    assert len(trains) > 10
    for train in trains:
        entry = train["vehicles"][1]
        entry[key] *= entry["count"]
        found = a.load_train(train)
        named = [(notice.code, notice.key) for notice in train_notices(found.spec, found.path)]
        assert named == [("total-for-each", f"vehicles.2.{key}")], train


def numbers_in(table, steps=()):
    for step, value in table.items() if isinstance(table, dict) else enumerate(table):
        if isinstance(value, dict) or (isinstance(value, list) and isinstance(value[0], dict)):
            yield from numbers_in(value, (*steps, step))
        elif not isinstance(value, str | bool) and step != "format":
            yield (*steps, step)


def times(value, factor):
    return [times(each, factor) for each in value] if isinstance(value, list) else factor * value


@pytest.mark.parametrize("factor", [1000, 0.001])
@pytest.mark.parametrize("name", [*examples("train"), *examples("locomotive")])
def test_no_number_of_an_example_is_out_by_a_thousand_in_silence(name, factor, tmp_path):
    """But for those that may be as near to nothing as they like."""
    may_vanish = {"edge_radius_m", "roof_gear_area_m2"} if factor < 1 else set()
    is_train, silent = name in examples("train"), set()
    table = tomllib.loads(examples("train" if is_train else "locomotive")[name].read_text("utf-8"))
    sound = notices_of(table) if is_train else []
    for *steps, last in numbers_in(table):
        place = slipped = copy.deepcopy(table)
        for step in steps:
            place = place[step]
        place[last] = times(place[last], factor)
        try:
            if is_train:
                found = set(notices_of(slipped)) - set(sound)
            else:
                (tmp_path / "slipped.toml").write_text(format_toml(slipped))
                with collect_notices() as found:
                    read_locomotives(tmp_path / "slipped.toml")
        except a.InputError as error:
            found = [error]
        silent |= set() if found else {last}
        assert all(each.key for each in found)
    assert silent <= may_vanish


@pytest.mark.parametrize(
    ("old", "new", "cure"),
    [
        ("diameter_mm = 1050", "diameter_mm = 525", "the radius, give 1050."),
        ("continuous_force_kN = 195", "continuous_force_kN = 32.5", "motor of the 6, give 195"),
        ("current_limit_A = 800", "current_limit_A = 4800", "total of all 6, give 800."),
        ("tank_kg = 3200", "tank_kg = 3.2", "in tonnes, give 3200."),
    ],
)
def test_a_slip_in_a_locomotives_file_is_named(old, new, cure, tmp_path):
    path = tmp_path / "own.toml"
    path.write_text(examples("locomotive")["st44"].read_text("utf-8").replace(old, new), "utf-8")
    with collect_notices() as found:
        read_locomotives(path)
    (notice,) = found
    assert notice.key == "drive.locomotive"
    assert old.split()[0] in notice.text
    assert cure in notice.text


@pytest.mark.parametrize(
    "keys",
    [
        {"body": {"width_m": 2.9, "height_m": 3.4, "corner_radius_m": 0.5}},
        {"tail": {"shape": "flat", "edge_radius_m": 0.4}},
    ],
)
def test_a_radius_gives_way_on_a_bare_deck_and_says_why(keys):
    vehicles = [{"kind": "locomotive", "length_m": 19}]
    vehicles.append({"kind": "container", "length_m": 20, "loaded": False})
    with collect_notices() as found:
        assert a.load_train({"vehicles": vehicles, **keys}).body.length_m == pytest.approx(39)
    assert [n.key for n in found if n.code == "bare-deck"] == ["vehicles.2.loaded"]
