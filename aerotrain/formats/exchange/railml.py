"""railML 2.2 or 2.4 rolling stock: a formation of one vehicle, which is the whole train.

Its units are m, t, km/h, N and W. Its numbers are decimals with no exponent and few places.
"""

import re
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import numpy as np

from aerotrain.arrays import Floats
from aerotrain.formats.exchange.stock import Stock
from aerotrain.traction.drivetrain import ElectricDrive
from aerotrain.units import KMH, TONNE

_NAMESPACES = {
    "2.2": "http://www.railml.org/schemas/2013",
    "2.4": "https://www.railml.org/schemas/2018",
}
VERSIONS = tuple(_NAMESPACES)

_RESISTANCE_STEP_KMH = 2.0
_NOT_IN_XML = re.compile("[\0-\x1f\ud800-\udfff\ufffe\uffff]")


def format_train(stock: Stock, version: str = VERSIONS[0]) -> str:
    root = Element("railml", xmlns=_NAMESPACES[version], version=version)
    rolling_stock = SubElement(root, "rollingstock", id=f"stock_{stock.identifier}")
    vehicle = _add(SubElement(rolling_stock, "vehicles"), "vehicle", stock)
    vehicle.set("bruttoWeight", f"{stock.mass_kg / TONNE:.3f}")
    _add_propulsion(SubElement(vehicle, "engine"), stock)

    formation = _add(SubElement(rolling_stock, "formations"), "formation", stock)
    a, b, c = stock.davis.in_units("N", "km/h")
    formation.set("description", f"R = {a:.7g} + {b:.7g} v + {c:.7g} v^2, in N and km/h")
    order = SubElement(formation, "trainOrder")
    SubElement(order, "vehicleRef", orderNumber="1", vehicleRef=vehicle.attrib["id"])
    SubElement(
        formation,
        "trainBrakes",
        brakeType="other:unknown",
        airBrakeApplicationPosition="N/A",
        meanDeceleration=f"{stock.drive.brakes.full_mps2:.3f}",
    )
    top_mps = stock.max_speed_mps
    speeds_mps = np.append(np.arange(0, top_mps, _RESISTANCE_STEP_KMH * KMH), top_mps)
    forces_N = np.asarray(stock.davis.resistance_N(speeds_mps))
    resistance = SubElement(formation, "trainResistance")
    if version != "2.2":
        resistance.set("daviesMassDependent", "false")
        for letter, term in zip("ABC", (a, b, c), strict=True):
            resistance.set(f"daviesFactor{letter}", f"{term:.6f}")
    _add_curve(resistance, "Resistance", speeds_mps, forces_N)
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, "unicode")}\n'


def _add(parent: Element, tag: str, stock: Stock) -> Element:
    """With what a vehicle and a formation both state."""
    return SubElement(
        parent,
        tag,
        id=f"{tag}_{stock.identifier}",
        name=_NOT_IN_XML.sub(" ", stock.name),
        length=f"{stock.length_m:.3f}",
        speed=f"{stock.max_speed_mps / KMH:.1f}",
    )


def _add_propulsion(engine: Element, stock: Stock) -> None:
    speeds_mps, forces_N = stock.effort_curve()
    propulsion = SubElement(
        engine,
        "propulsion",
        id=f"propulsion_{stock.identifier}",
        powerType="electric" if isinstance(stock.drive, ElectricDrive) else "diesel",
        power=f"{(forces_N * speeds_mps).max():.0f}",
        maxTractEffort=f"{forces_N.max():.0f}",
        rotationMassFactor=f"{stock.rotating_mass_factor:.3f}",
    )
    _add_curve(SubElement(propulsion, "tractiveEffort"), "Tractive Effort", speeds_mps, forces_N)


def _add_curve(parent: Element, name: str, speeds_mps: Floats, forces_N: Floats) -> None:
    table = SubElement(
        parent, "valueTable", xValueName="Speed", xValueUnit="km/h", yValueName=name, yValueUnit="N"
    )
    # By the speed as it is written, so that none comes twice.
    lines = {f"{v / KMH:.3f}": f"{f:.1f}" for v, f in zip(speeds_mps, forces_N, strict=True)}
    for speed, force in lines.items():
        SubElement(SubElement(table, "valueLine", xValue=speed), "values", yValue=force)
