"""OSRD rolling stock, in RailJSON 3.4 or 3.2: one vehicle for the whole train, in SI."""

from typing import Any

from aerotrain.errors import warn
from aerotrain.formats.exchange.documents import Node, format_json
from aerotrain.formats.exchange.stock import Stock, tidy
from aerotrain.resistance.davis import Davis
from aerotrain.units import KMH, KN, TONNE

VERSIONS = ("3.4", "3.2")

_SIGNALLING = ("BAL", "BAPR", "TVM300", "TVM430")
_MODE = "thermal"  # which OSRD lets run on any line, with or without wires


def read_train(stock: Node) -> dict[str, Any]:
    stock.refuse_typos(("inertia_coefficient", "effort_curves", "gamma", "const_gamma"))
    resistance = stock["rolling_resistance"]
    if "type" in resistance and resistance["type"].text().lower() != "davis":
        raise resistance["type"].error('is not "davis". Give A, B and C.')
    table = {
        "mass_t": stock["mass"].number(1) / TONNE,
        "length_m": stock["length"].number(0),
        "max_speed_kmh": stock["max_speed"].number(0) / KMH,
        "rotating_mass_factor": stock.optional("inertia_coefficient", 1.0),
        "davis": Davis(*(resistance[term].number(0) for term in "ABC")).to_dict(),
    }
    name = {"name": stock["name"].text()} if "name" in stock else {}
    return name | table | ({"drive": _read_drive(stock)} if "effort_curves" in stock else {})


def _read_drive(stock: Node) -> dict[str, Any]:
    curves = stock["effort_curves"]
    mode = curves["default_mode"].text()
    curve = curves["modes"][mode]["default_curve"]
    if len(curves["modes"].value) > 1:
        warn(f'{stock.source} has several traction modes. Only the default, "{mode}", was read.')
    speeds, efforts = curve["speeds"].items(), curve["max_efforts"].items()
    if len(speeds) != len(efforts):
        raise curve.error("has not as many speeds as max_efforts. Give one of each.")
    drive: dict[str, Any] = {
        "kind": "table",
        "effort_speed_kmh": [speed.number(0) / KMH for speed in speeds],
        "effort_kN": [effort.number(0) / KN for effort in efforts],
    }
    if "const_gamma" in stock or "gamma" in stock:
        gamma = stock["const_gamma"] if "const_gamma" in stock else stock["gamma"]["value"]
        drive["braking_mps2"] = gamma.number(0)
    return drive


def format_train(stock: Stock, version: str = VERSIONS[0]) -> str:
    curve = dict(zip(("speeds", "max_efforts"), stock.effort_curve(), strict=True))
    a, b, c = stock.davis.in_units("N", "m/s")
    document: dict[str, Any] = {
        "railjson_version": version,
        "name": stock.name,
        "locked": False,
        "length": stock.length_m,
        "mass": stock.mass_kg,
        "max_speed": stock.max_speed_mps,
        "inertia_coefficient": stock.rotating_mass_factor,
        "rolling_resistance": {"type": "davis", "A": a, "B": b, "C": c},
        "effort_curves": {
            "default_mode": _MODE,
            "modes": {_MODE: {"curves": [], "default_curve": curve, "is_electric": False}},
        },
        # OSRD requires the rest, of which a train file says nothing.
        "startup_time": 10,
        "startup_acceleration": 0.05,
        "comfort_acceleration": 0.25,
        "loading_gauge": "G1",
        "base_power_class": "1",
        "power_restrictions": {},
        "energy_sources": [],
    }
    if version == "3.2":
        document["gamma"] = {"value": stock.drive.brakes.full_mps2, "type": "CONST"}
        document["metadata"] = {}  # osrd_schemas requires the key, and none of its labels
        document["supported_signaling_systems"] = _SIGNALLING
    else:
        document["const_gamma"] = stock.drive.brakes.full_mps2
        document["supported_signaling_systems"] = [{"type": name} for name in _SIGNALLING]
        document["primary_category"] = _category(stock)
        document["other_categories"] = []
    return format_json(tidy(document))


def _category(stock: Stock) -> str:
    """A label, guessed from the top speed and the mass."""
    if stock.max_speed_mps > 230 * KMH:
        return "HIGH_SPEED_TRAIN"
    if stock.max_speed_mps > 161 * KMH:
        return "INTERCITY_TRAIN"
    return "FREIGHT_TRAIN" if stock.mass_kg > 800 * TONNE else "REGIONAL_TRAIN"
