"""railML rolling stock, read as an importer would and compared with figures worked by hand."""

import re
from xml.etree import ElementTree

import numpy as np
import pytest

from aerotrain import export_train
from aerotrain.errors import InputError
from tests.formats.exchange.test_targets import unit

NAMESPACES = {"": "http://www.railml.org/schemas/2013"}


def exported(train, folder):
    result = export_train(train, to="railML", out=folder / "a.xml")
    return result, ElementTree.parse(result.out).getroot().find("rollingstock", NAMESPACES)


def force_N(curve, speed_kmh):
    table = curve.find("valueTable", NAMESPACES)
    assert (table.get("xValueUnit"), table.get("yValueUnit")) == ("km/h", "N")
    speeds = [float(line.get("xValue")) for line in table]
    assert (np.diff(speeds) > 0).all()
    forces = [float(line.find("values", NAMESPACES).get("yValue")) for line in table]
    return np.interp(speed_kmh, speeds, forces, left=np.nan, right=np.nan)


def test_the_train_is_written_in_railmls_units(tmp_path):
    result, stock = exported(unit(), tmp_path)
    assert (result.dropped, result.warnings) == (("drive.efficiency",), ())
    vehicle = stock.find("vehicles/vehicle", NAMESPACES)
    assert [float(vehicle.get(key)) for key in ("length", "speed", "bruttoWeight")] == [
        100,
        100,
        200,
    ]
    propulsion = vehicle.find("engine/propulsion", NAMESPACES)
    assert (propulsion.get("power"), propulsion.get("rotationMassFactor")) == ("3000000", "1.050")
    effort_N = force_N(propulsion.find("tractiveEffort", NAMESPACES), [0, 36, 45, 100])
    assert effort_N == pytest.approx([300e3, 300e3, 240e3, 108e3], rel=1e-3)

    order, brakes, resistance = stock.find("formations/formation", NAMESPACES)  # the schema's order
    assert order.find("vehicleRef", NAMESPACES).get("vehicleRef") == vehicle.get("id")
    assert brakes.get("meanDeceleration") == "0.800"
    assert resistance.tag.endswith("}trainResistance")
    assert force_N(resistance, [0, 9, 72]) == pytest.approx([2400, 2543.75, 8800], rel=1e-3)


def test_a_diesel_is_named_so_and_its_fuel_is_dropped(tmp_path):
    result, stock = exported("st44-freight", tmp_path)
    assert stock.find(".//propulsion", NAMESPACES).get("powerType") == "diesel"
    assert {"the locomotive's fuel use", "the single vehicles"} <= set(result.dropped)


@pytest.mark.parametrize("name", ['1 <b a="x">&amp;]]>', "Ласточка", "bell\a"])
def test_a_name_stays_text_and_gives_valid_ids(tmp_path, name):
    _, stock = exported(unit().changed({"name": name}), tmp_path)
    assert stock.find(".//formation", NAMESPACES).get("name") == name.replace("\a", " ")
    ids = [element.get("id") for element in stock.iter() if element.get("id")]
    assert len(set(ids)) == len(ids) == 4
    assert all(re.fullmatch(r"[a-z]\w*", word, re.ASCII) for word in ids)


def decimal(places="0,"):
    return rf"-?\d+(\.\d{{{places}}})?"


# What the 2.4 XSD allows of the attributes that are written. A "!" marks a required one.
NAMED = {"!id": r"[A-Za-z_][\w.-]*", "name": ".*", "description": ".*"}
SIZES = {"length": decimal("1,6"), "speed": r"\d{1,4}(\.\d)?", "bruttoWeight": decimal("1,3")}
UNIT = "m/s|km/h|N|W"
ATTRIBUTES = {
    "railml": {"version": r"2\.4"},
    "rollingstock": NAMED,
    "vehicle": NAMED | SIZES,
    "formation": NAMED | SIZES,
    "propulsion": NAMED
    | {"!power": r"\d+", "!powerType": "electric|diesel|steam", "maxTractEffort": r"\d+"}
    | {"rotationMassFactor": decimal()},
    "vehicleRef": {"!orderNumber": r"[1-9]\d*", "!vehicleRef": NAMED["!id"]},
    "trainBrakes": {
        "!brakeType": r"none|compressedAir|vacuum|other:\w{2,}",
        "airBrakeApplicationPosition": "N/A|G|P|R",
        "meanDeceleration": decimal("1,3"),
    },
    "trainResistance": {"daviesMassDependent": "true|false"}
    | {f"daviesFactor{letter}": decimal("1,6") for letter in "ABC"},
    "valueTable": {"!xValueName": ".*", "!xValueUnit": UNIT, "!yValueName": ".*"}
    | {"!yValueUnit": UNIT},
    "valueLine": {"!xValue": decimal()},
    "values": {"!yValue": decimal()},
}


@pytest.mark.parametrize(
    "train", [unit(), unit().changed({"davis.B_Ns_per_m": 1e-9, "mass_t": 1e4}), "st44-freight"]
)
def test_2_4_keeps_to_the_schemas_types_and_its_factors_give_its_table(tmp_path, train):
    out = export_train(train, to="railml", out=tmp_path / "a.xml", railml_version="2.4").out
    root = ElementTree.parse(out).getroot()
    for element in root.iter():
        rules = ATTRIBUTES.get(
            element.tag.removeprefix("{https://www.railml.org/schemas/2018}"), {}
        )
        assert {name[1:] for name in rules if name[0] == "!"} <= element.attrib.keys()
        for name, value in element.attrib.items():
            assert re.fullmatch(rules.get(name) or rules[f"!{name}"], value), name
    resistance = root.find(".//{*}trainResistance")
    assert resistance.get("daviesMassDependent") == "false"
    factors = [float(resistance.get(f"daviesFactor{letter}")) for letter in "CBA"]
    for line in resistance[0]:
        by_factors_N = np.polyval(factors, float(line.get("xValue")))
        assert by_factors_N == pytest.approx(float(line[0].get("yValue")), abs=0.1)


def test_2_2_has_no_factors_and_opentrack_is_pointed_to_railml(tmp_path, cli):
    assert "davies" not in exported(unit(), tmp_path)[0].out.read_text()
    printed = cli("export", "metro", "--to", "OpenTrack", "--out", tmp_path / "b.xml")
    assert printed.code == 2
    assert '--to "railml"' in printed.err
    for options in (
        {"to": "railml", "railml_version": "3.2"},
        {"to": "csv", "railml_version": "2.4"},
    ):
        with pytest.raises(InputError, match=r"2\.2 or 2\.4, and only for railml"):
            export_train(unit(), out=tmp_path / "b.xml", **options)
