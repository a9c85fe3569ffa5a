"""railtoolkit rolling stock, with the forces that TrainRuns.jl computes from it.

In ‰ of a weight, with v₀ = 100 km/h and a headwind w = 15 km/h:

    powered unit      base (driven mass) + rolling (the rest) + air·((v + w)/v₀)² (empty mass)
    passenger wagons  base + rolling·v/v₀ + air·((v + w)/v₀)² (loaded mass)
    freight wagons    base + air·(v/v₀)² (loaded mass)
"""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from aerotrain.errors import suggest, warn
from aerotrain.formats.exchange.documents import Node, format_yaml
from aerotrain.formats.exchange.stock import Stock, tidy
from aerotrain.resistance.davis import Davis
from aerotrain.resistance.formulas.mainline import with_headwind
from aerotrain.units import GRAVITY_MPS2, KMH, KN, TONNE

_V0_KMH = 100.0
_HEADWIND_KMH = 15.0
_POWERED = ("traction unit", "multiple unit")
_TYPES = (*_POWERED, "passenger", "freight")
_COEFFICIENTS = ("base_resistance", "rolling_resistance", "air_resistance")
_OPTIONAL_KEYS = (
    *_COEFFICIENTS,
    "load_limit",
    "mass_traction",
    "speed_limit",
    "rotation_mass",
    "a_braking",
    "tractive_effort",
)
_ADHESION = 0.2
_MOST_VEHICLES = 500


def read_train(document: Node) -> dict[str, Any]:
    name, vehicles = _formation(document)
    for vehicle in vehicles:
        vehicle.refuse_typos(_OPTIONAL_KEYS)
    units = [vehicle for vehicle in vehicles if _type(vehicle) in _POWERED]
    wagons = [vehicle for vehicle in vehicles if _type(vehicle) not in _POWERED]
    passenger = any(_type(vehicle) in ("passenger", "multiple unit") for vehicle in vehicles)
    factors = [
        v.optional("rotation_mass", 1.09 if _type(v) in _POWERED else 1.06) for v in vehicles
    ]
    davis = sum(map(_unit_davis, units), _wagons_davis(wagons, passenger))
    table = {
        "name": name,
        "mass_t": sum(map(_loaded_t, vehicles)),
        "length_m": sum(vehicle["length"].number(0) for vehicle in vehicles),
        "rotating_mass_factor": float(np.average(factors, weights=list(map(_empty_t, vehicles)))),
        "davis": davis.to_dict(),
    }
    if limits := [v["speed_limit"].number(0) for v in vehicles if "speed_limit" in v]:
        table["max_speed_kmh"] = min(limits)
    if not davis.resistance_N(1.0):
        warn(f"{document.source} gives no resistance coefficients, so its resistance is zero.")
    return table | ({"drive": _drive(units, passenger)} if units else {})


def _formation(document: Node) -> tuple[str, list[Node]]:
    vehicles = document["vehicles"].items()
    ids = [vehicle["id"].text() for vehicle in vehicles]
    [(commonest, uses)] = Counter(ids).most_common(1)
    if uses > 1:
        raise document["vehicles"].error(f'has the id "{commonest:.60}" twice. Rename one.')
    choices = document["trains"].items() if "trains" in document else vehicles
    name = choices[0]["name" if "name" in choices[0] else "id"].text()
    if len(choices) > 1:
        warn(f'{document.source} has {len(choices)} entries. Only the first, "{name}", was read.')
    if "trains" not in document:
        return name, vehicles[:1]
    by_id, formation = dict(zip(ids, vehicles, strict=True)), choices[0]["formation"]
    if len(formation.items()) > _MOST_VEHICLES:
        raise formation.error(f"has over {_MOST_VEHICLES} vehicles. Shorten it.")
    for entry in formation.items():
        if entry.text() not in by_id:
            cure = suggest(entry.text(), ids[:50])
            raise entry.error(f'is "{entry.text():.60}", which is not among the vehicles. {cure}')
    return name, [by_id[entry.text()] for entry in formation.items()]


def _type(vehicle: Node) -> str:
    kind = vehicle["vehicle_type"].text().lower()
    if kind not in _TYPES:
        raise vehicle["vehicle_type"].error(f'is "{kind:.40}". {suggest(kind, _TYPES)}')
    return kind


def _empty_t(vehicle: Node) -> float:
    return vehicle["mass"].number(1e-3, 1e5)


def _loaded_t(vehicle: Node) -> float:
    return _empty_t(vehicle) + vehicle.optional("load_limit", 0.0)


def _driven_t(unit: Node) -> float:
    return unit.optional("mass_traction", _empty_t(unit), high=_loaded_t(unit))


def _unit_davis(unit: Node) -> Davis:
    base, rolling, air = (unit.optional(key, 0.0) * GRAVITY_MPS2 for key in _COEFFICIENTS)
    constant_N = base * _driven_t(unit) + rolling * (_empty_t(unit) - _driven_t(unit))
    return Davis(constant_N, 0, 0) + with_headwind(air * _empty_t(unit) / _V0_KMH**2, _HEADWIND_KMH)


def _wagons_davis(wagons: Sequence[Node], passenger: bool) -> Davis:
    weight_kN = sum(map(_loaded_t, wagons)) * GRAVITY_MPS2
    base, rolling, air = (
        weight_kN * sum(wagon.optional(key, 0.0) for wagon in wagons) / max(len(wagons), 1)
        for key in _COEFFICIENTS
    )
    linear, headwind_kmh = (rolling / _V0_KMH, _HEADWIND_KMH) if passenger else (0.0, 0.0)
    air_term = with_headwind(air / _V0_KMH**2, headwind_kmh)
    return Davis.from_units(base, linear, 0, "N", "km/h") + air_term


def _drive(units: Sequence[Node], passenger: bool) -> dict[str, Any]:
    if len(units) > 1:
        warn(f"{units[0].source}: all {len(units)} powered units count; TrainRuns.jl uses one.")
    curves = [_effort(unit) for unit in units]
    speeds_kmh = sorted({speed for speeds, _ in curves for speed in speeds})
    forces_N = np.sum([np.interp(speeds_kmh, *curve) for curve in curves], axis=0)
    braking = units[0].optional("a_braking", 0.375 if passenger else 0.225, -10, 10)
    return {
        "kind": "table",
        "effort_speed_kmh": speeds_kmh,
        "effort_kN": forces_N / KN,
        "braking_mps2": abs(braking),
    }


def _effort(unit: Node) -> tuple[list[float], list[float]]:
    if "tractive_effort" not in unit:
        warn(f"{unit.source}: {unit.place} has no tractive_effort; 20 % adhesion was assumed.")
        force_N = _ADHESION * _driven_t(unit) * TONNE * GRAVITY_MPS2
        return [0.0, unit.optional("speed_limit", _V0_KMH)], [force_N, force_N]
    speeds: list[float] = []
    forces: list[float] = []
    for row in unit["tractive_effort"].items():
        pair = [entry.number(0) for entry in row.items()]
        if len(pair) != 2 or (speeds and pair[0] <= speeds[-1]):
            raise row.error("should be [km/h, N], at a higher speed than the last. Correct it.")
        speeds.append(pair[0])
        forces.append(pair[1])
    return speeds, forces


def format_train(stock: Stock) -> str:
    """One unit alone forces B = 2wC, so the train is written as two halves: a unit and a wagon."""
    half_t = stock.mass_kg / TONNE / 2
    wagon_type, wagon_terms, unit_terms = _split(stock.davis)

    def vehicle(part: str, kind: str, terms: Sequence[float]) -> dict[str, Any]:
        permille = (term / (half_t * GRAVITY_MPS2) for term in terms)
        return {
            "name": f"{stock.name} ({part})",
            "id": f"{stock.identifier}_{part}",
            "vehicle_type": kind,
            "length": stock.length_m / 2,
            "mass": half_t,
            "speed_limit": stock.max_speed_mps / KMH,
            "rotation_mass": stock.rotating_mass_factor,
            **{key: term for key, term in zip(_COEFFICIENTS, permille, strict=True) if term > 0},
        }

    wagon = vehicle("wagon", wagon_type, wagon_terms)
    unit = vehicle("unit", "traction unit", unit_terms) | {
        "mass_traction": half_t,
        "a_braking": -stock.drive.brakes.full_mps2,
        "tractive_effort": np.column_stack(stock.effort_curve()) / [KMH, 1],
    }
    train = {"name": stock.name, "id": stock.identifier, "formation": [unit["id"], wagon["id"]]}
    document = {
        "schema": "https://railtoolkit.org/schema/rolling-stock.json",
        "schema_version": "2022.05",
        "trains": [train],
        "vehicles": [wagon, unit],  # TrainRuns.jl needs the powered one last
    }
    return format_yaml(tidy(document))


def _split(davis: Davis) -> tuple[str, Sequence[float], Sequence[float]]:
    """The wagon's type, and base, rolling and air in N for the wagon and for the unit."""
    a, b, c = davis.in_units("N", "km/h")
    unit_c = min(c, b / (2 * _HEADWIND_KMH))
    base = a - unit_c * _HEADWIND_KMH**2
    if base < 0:
        warn(
            f"railtoolkit's built-in headwind alone exceeds A, so the export's resistance is "
            f"{-base:.3g} N too high at every speed."
        )
    unit = (base / 2, 0.0, unit_c * _V0_KMH**2)
    if unit_c < c:
        return "freight", (base / 2, 0.0, (c - unit_c) * _V0_KMH**2), unit
    return "passenger", (base / 2, (b - 2 * _HEADWIND_KMH * c) * _V0_KMH, 0.0), unit
