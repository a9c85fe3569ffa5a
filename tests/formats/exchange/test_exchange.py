import csv
import json
import re
from xml.etree import ElementTree

import jsonschema
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from aerotrain.api.resistance.export import TARGETS, export_train
from aerotrain.api.train import load_train
from aerotrain.errors import InputError
from aerotrain.formats.exchange.documents import read_document
from aerotrain.train.davis import davis_of
from aerotrain.train.drive import drivetrain_of
from tests.support import require
from validation import exports
from validation.bodies import train_from
from validation.exports import DRIVES, TRAIN

READ_BACK = {"osrd": "a.json", "ttobench": "a.json", "railtoolkit": "a.yaml"}
ELECTRIC = DRIVES["force and power"] | {
    "regen_force_kN": 100,
    "regen_power_kW": 2000,
    "regen_efficiency": 0.8,
}


def terms(train):
    return davis_of(train).in_units("N", "m/s")


@pytest.mark.parametrize("drive", DRIVES)
def test_real_sumo_settles_at_the_balancing_speed(drive, tmp_path):
    require(exports.sumo_program("sumo"), "SUMO")
    predicted, reached = exports.balancing_speeds_mps(DRIVES[drive], tmp_path)
    assert reached == pytest.approx(predicted, rel=1e-3)


def test_real_altrios_gives_the_same_forces(tmp_path):
    require(exports.ALTRIOS_PYTHON, "ALTRIOS_PYTHON")
    ours, theirs = exports.altrios_forces_N(tmp_path)
    assert theirs[[0, 2]] == pytest.approx(ours[[0, 2]], rel=1e-9)
    assert theirs[1] == pytest.approx(ours[1], rel=1e-3)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("freight", (13435.11, 84.7295, 51.8036)),
        ("local", (1703.413, 28.0878, 3.37054)),
        ("longdistance", (9505.539, 282.398, 23.0437)),
    ],
)
def test_railtoolkit_trains_have_the_forces_of_trainruns(shared_data, name, expected):
    train = load_train(shared_data / "trainruns" / "trains" / f"{name}.yaml")
    assert terms(train) == pytest.approx(expected, rel=2e-6)


def test_ttobench_and_osrd_samples(shared_data):
    virm = load_train(shared_data / "ttobench/trains/NL_Intercity_VIRM6.json")
    assert terms(virm) == pytest.approx((5854, 74.16, 12.96))
    assert (virm.mass_kg, virm.spec.rotating_mass_factor) == (391_000, 1.06)
    fast = load_train(shared_data / "osrd/fast_rolling_stock.json")
    assert (*terms(fast), fast.max_speed_mps) == pytest.approx((5400, 200, 12, 80))


def trainruns_force_N(wagon, unit, speed_kmh):
    windy, still = ((speed_kmh + 15) / 100) ** 2, (speed_kmh / 100) ** 2
    base, rolling, air = (wagon.get(f"{k}_resistance", 0) for k in ("base", "rolling", "air"))
    is_freight = wagon["vehicle_type"] == "freight"
    hauled = base + (air * still if is_freight else rolling * speed_kmh / 100 + air * windy)
    own = unit.get("base_resistance", 0) + unit.get("air_resistance", 0) * windy
    return 9.80665 * (wagon["mass"] * hauled + unit["mass_traction"] * own)


@pytest.mark.parametrize(("B", "kind"), [(117.2, "passenger"), (30, "freight"), (0, "freight")])
def test_railtoolkit_passes_its_schemas_and_keeps_the_force(shared_data, tmp_path, B, kind):
    train = train_from(**TRAIN, drive=ELECTRIC).changed({"davis.B_Ns_per_m": B})
    davis = export_train(train, to="railtoolkit", out=tmp_path / "a.yaml").davis
    document = read_document(tmp_path / "a.yaml")
    for version in ("2022.05", "2024.07"):
        schema = shared_data / "railtoolkit_schema" / version / "rolling-stock.json"
        jsonschema.validate(document, json.loads(schema.read_text()))
    speeds_kmh = np.array([0, 50, 300.0])
    assert document["vehicles"][0]["vehicle_type"] == kind
    forces_N = trainruns_force_N(*document["vehicles"], speeds_kmh)
    assert forces_N == pytest.approx(davis.resistance_N(speeds_kmh / 3.6), rel=1e-9)
    assert terms(load_train(tmp_path / "a.yaml")) == pytest.approx(terms(train), abs=1e-6)


def test_railtoolkit_warns_where_it_cannot_be_exact(tmp_path):
    train = train_from(**TRAIN, drive=ELECTRIC).changed({"davis.A_N": 0})
    assert "too high" in export_train(train, to="railtoolkit", out=tmp_path / "a.yaml").warnings[0]


@pytest.mark.parametrize("to", READ_BACK)
def test_formats_round_trip(tmp_path, to):
    train = train_from(**TRAIN | {"name": 'Łódź <"=1+1"> & co: #2'}, drive=ELECTRIC)
    first, second = tmp_path / READ_BACK[to], tmp_path / f"again-{READ_BACK[to]}"
    assert not export_train(train, to=to, out=first).warnings
    back = load_train(first)
    for key in ("name", "mass_t", "length_m", "max_speed_kmh", "rotating_mass_factor"):
        assert getattr(back.spec, key) == pytest.approx(getattr(train.spec, key))
    assert terms(back) == pytest.approx(terms(train))
    speeds_mps, ours, theirs = np.linspace(0, 97, 200), drivetrain_of(train), drivetrain_of(back)
    assert theirs.max_force_N(speeds_mps) == pytest.approx(ours.max_force_N(speeds_mps), rel=1e-3)
    assert theirs.brakes.full_mps2 == ours.brakes.full_mps2
    export_train(back, to=to, out=second)
    assert load_train(second).spec.drive == back.spec.drive


@pytest.mark.parametrize("to", TARGETS)
def test_a_diesel_and_a_train_with_no_drive_both_export(tmp_path, to):
    out = tmp_path / {"csv": "a.csv", "sumo": "a.xml", **READ_BACK}.get(to, "a.yaml")
    diesel = load_train("st44-freight").changed({"davis.formula": "strahl"})
    export_train(diesel, to=to, out=out)
    assert not re.search(r"\b(nan|inf)", out.read_text(), re.IGNORECASE)
    warnings = export_train(train_from(**TRAIN), to=to, out=out).warnings
    assert any("no [drive]" in message for message in warnings) == (to not in ("csv", "openrails"))


def test_open_rails_vehicles_add_up_and_have_no_zero(tmp_path):
    given = {"davis.A_N": 14000, "davis.B_Ns_per_m": 0, "davis.C_Ns2_per_m2": 38}
    export_train(load_train("st44-freight").changed(given), to="openrails", out=tmp_path / "a.inc")
    text = (tmp_path / "a.inc").read_text()
    counts = np.array(re.findall(r"each of (\d+)", text), dtype=float)
    values = np.array(re.findall(r"ORTSDavis_[ABC] \( ([\d.]+) \)", text), dtype=float)
    assert values.min() > 0
    assert counts @ values.reshape(-1, 3) == pytest.approx([14000, 0, 38], abs=1e-3)


def test_a_misspelt_coefficient_is_not_read_as_zero(tmp_path):
    path = export_train(train_from(**TRAIN), to="railtoolkit", out=tmp_path / "a.yaml").out
    path.write_text(path.read_text().replace("air_resistance", "air_resistence"))
    with pytest.raises(InputError, match='Did you mean "air_resistance"'):
        load_train(path)


def test_names_stay_text(tmp_path):
    train = train_from(**TRAIN | {"name": '=1+1 "<a>"'}, drive=ELECTRIC)
    export_train(train, to="sumo", out=tmp_path / "a.xml")
    assert ElementTree.parse(tmp_path / "a.xml").find("vType").get("id") == "1_1_a"
    export_train(train, to="csv", out=tmp_path / "a.csv")
    [row] = csv.DictReader((tmp_path / "a.csv").read_text().splitlines())
    assert (row["name"][:2], row["C_Ns2_per_m2"]) == ("'=", "7.41")


def test_the_command_spares_its_input(cli, tmp_path):
    path = tmp_path / "a.json"
    export_train(train_from(**TRAIN, drive=ELECTRIC), to="osrd", out=path)
    before = path.read_text()
    assert cli("export", path, "--to", "ttobench", "--out", path).code == 2
    assert "railtoolkit" in cli("export", path, "--to", "railtolkit", "--out", "b.yaml").err
    assert path.read_text() == before
    found = cli("export", path, "--to", "CSV", "--out", tmp_path / "b.csv", "--json").json
    assert found["davis"] == TRAIN["davis"]


@pytest.fixture(scope="module")
def documents(tmp_path_factory):
    folder = tmp_path_factory.mktemp("documents")
    train = train_from(**TRAIN, drive=DRIVES["effort table"])
    paths = [
        export_train(train, to=to, out=folder / (to + end)).out for to, end in READ_BACK.items()
    ]
    return folder, [json.dumps(read_document(path)) for path in paths]


@given(st.data(), st.sampled_from([None, "x", -1, 0, 1e308, True, [], {}, [[1]], float("nan")]))
def test_a_mangled_train_is_read_or_refused(documents, data, junk):
    folder, texts = documents
    inner = document = json.loads(data.draw(st.sampled_from(texts)))
    while True:
        key = data.draw(
            st.sampled_from(list(inner) if isinstance(inner, dict) else range(len(inner)))
        )
        if not (
            isinstance(inner[key], dict | list) and inner[key] and data.draw(st.integers(0, 4))
        ):
            break
        inner = inner[key]
    inner[key] = junk
    (folder / "mangled.json").write_text(json.dumps(document))
    try:
        assert np.isfinite(terms(load_train(folder / "mangled.json"))).all()
    except InputError as error:
        assert "mangled.json" in str(error)


@pytest.mark.parametrize(("to", "warns"), [("osrd", False), ("ttobench", True)])
def test_an_assumed_efficiency_warns_only_where_it_is_written(tmp_path, to, warns):
    path = export_train(train_from(**TRAIN), to="railtoolkit", out=tmp_path / "a.yaml").out
    found = export_train(path, to=to, out=tmp_path / "b.json").warnings
    assert any("efficiency" in message for message in found) == warns
