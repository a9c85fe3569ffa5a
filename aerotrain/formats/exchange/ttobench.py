"""TTOBench trains: each quantity is a unit and a value."""

import math
import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from aerotrain.arrays import Floats
from aerotrain.errors import warn
from aerotrain.formats.exchange.documents import Node, format_json
from aerotrain.formats.exchange.stock import Stock, identifier, tidy
from aerotrain.resistance.davis import Davis
from aerotrain.traction.drivetrain import Drivetrain, Effort, ElectricDrive
from aerotrain.units import GRAVITY_MPS2, KMH, KN, KW, TONNE

_STEEPEST_GRADIENT = 0.04  # on which unstated friction brakes still give the deceleration
# The validator wants regeneration above zero, so a train with none gets 1 N, 1 W and this.
_TOKEN_EFFICIENCY = 1e-6
_TOKEN_TERM = 1e-15  # and r0 and r2 too
_FORCE = {"N": 1.0, "kN": KN}
_POWER = {"W": 1.0, "kW": KW, "MW": 1e6}
_SPEED = {"m/s": 1.0, "km/h": KMH}
_SHARE = {"%": 0.01, "-": 1.0}
_DAVIS_UNITS = [
    {
        f"{force}{('', f'/({speed})', f'/({speed})^2')[power]}": force_N / speed_mps**power
        for force, force_N in _FORCE.items()
        for speed, speed_mps in _SPEED.items()
    }
    for power in range(3)
]
# Each of our keys: its key in TTOBench, the units that it may have there, and the size of ours.
_TRAIN_KEYS = {
    "length_m": ("length", {"m": 1.0, "km": 1e3}, 1.0),
    "max_speed_kmh": ("max speed", _SPEED, KMH),
    "cars": ("num coaches", {"-": 1.0}, 1.0),
}
_DRIVE_KEYS = {
    "max_force_kN": ("max traction force", _FORCE, KN),
    "max_power_kW": ("max traction power", _POWER, KW),
    "regen_force_kN": ("max reg braking force", _FORCE, KN),
    "regen_power_kW": ("max reg braking power", _POWER, KW),
    "efficiency": ("efficiency traction", _SHARE, 1.0),
    "regen_efficiency": ("efficiency reg brake", _SHARE, 1.0),
    "braking_mps2": ("max deceleration", {"m/s^2": 1.0}, 1.0),
    "max_acceleration_mps2": ("max acceleration", {"m/s^2": 1.0}, 1.0),
    "friction_brake_kN": ("max pn braking force", _FORCE, KN),
}


def read_train(train: Node) -> dict[str, Any]:
    train.refuse_typos(["rho", *(entry[0] for entry in (_TRAIN_KEYS | _DRIVE_KEYS).values())])
    terms = (_si(train[f"rolling resistance r{n}"], units) for n, units in enumerate(_DAVIS_UNITS))
    table: dict[str, Any] = {
        "mass_t": _si(train["mass"], {"kg": 1.0, "t": TONNE}) / TONNE,
        "rotating_mass_factor": 1 + (_si(train["rho"], _SHARE) if "rho" in train else 0.0),
        "davis": Davis(*terms).to_dict(),
        **_given(train, _TRAIN_KEYS),
    }
    if "metadata" in train and "id" in train["metadata"]:
        about = train["metadata"]
        is_ours = "created by" in about and about["created by"].value == "aerotrain"
        table["name"] = about["description" if is_ours and "description" in about else "id"].text()
    drive = {"friction_brake_kN": 0.0} | _given(train, _DRIVE_KEYS)  # TTOBench's default
    if math.isclose(drive.get("regen_efficiency", 0), _TOKEN_EFFICIENCY):
        drive["regen_efficiency"] = 0.0
    if math.isclose(drive.get("regen_force_kN", 0) * KN, 1):
        drive |= {"regen_force_kN": 0.0, "regen_power_kW": 0.0}
    if "max_force_kN" in drive:
        table["drive"] = {"kind": "electric", **drive}
    return table


def _given(
    train: Node, keys: Mapping[str, tuple[str, Mapping[str, float], float]]
) -> dict[str, float]:
    return {
        ours: _si(train[theirs], units) / size
        for ours, (theirs, units, size) in keys.items()
        if theirs in train
    }


def _si(quantity: Node, units: Mapping[str, float]) -> float:
    unit = quantity["unit"].text().replace(" ", "").replace("²", "^2")
    if unit not in units:
        raise quantity["unit"].error(f'is "{unit:.30}". Give it in {" or ".join(units)}.')
    return quantity["value"].number(0) * units[unit]


def format_train(stock: Stock, file_stem: str = "") -> str:
    if not re.fullmatch(r"\w*", file_stem, re.ASCII):
        warn(
            "TTOBench's validator takes only letters, digits and underscores in a file's name. "
            f"Write it as {identifier(file_stem)}.json."
        )
    drive, (speeds_mps, forces_N) = stock.drive, stock.effort_curve()
    if stock.ratings is None:
        warn(
            "TTOBench has no effort curve, so the curve's greatest force and power were written. "
            "The train may pull harder there at some speeds."
        )
    traction = stock.ratings or _envelope(speeds_mps, forces_N)
    regeneration = _envelope(speeds_mps, drive.regen_force_N(speeds_mps))
    efficiency, regen_efficiency = _efficiency(drive, stock.max_speed_mps), 0.0
    if isinstance(drive, ElectricDrive):
        regen_efficiency, stated = drive.regen_efficiency, drive.regeneration
        if math.isfinite(stated.max_force_N + stated.max_power_W):
            regeneration = stated
    friction_N = drive.brakes.friction_N
    if friction_N is None:
        deceleration_mps2 = stock.rotating_mass_factor * drive.brakes.full_mps2
        friction_N = stock.mass_kg * (deceleration_mps2 + _STEEPEST_GRADIENT * GRAVITY_MPS2)
    if min(regeneration.max_force_N, regeneration.max_power_W, regen_efficiency) <= 0:
        regeneration = Effort(regeneration.max_force_N or 1.0, regeneration.max_power_W or 1.0)
        regen_efficiency = regen_efficiency or _TOKEN_EFFICIENCY
    r0, r1, r2 = stock.davis.in_units("kN", "km/h")
    quantities = {
        "num coaches": ("-", stock.cars or math.inf),
        "length": ("m", stock.length_m),
        "mass": ("kg", stock.mass_kg),
        "rho": ("%", 100 * (stock.rotating_mass_factor - 1)),
        "max traction power": ("kW", traction.max_power_W / KW),
        "max reg braking power": ("kW", regeneration.max_power_W / KW),
        "max traction force": ("kN", traction.max_force_N / KN),
        "max reg braking force": ("kN", regeneration.max_force_N / KN),
        "max pn braking force": ("kN", friction_N / KN or math.inf),
        "max acceleration": ("m/s^2", drive.max_acceleration_mps2),
        "max deceleration": ("m/s^2", drive.brakes.full_mps2),
        "max speed": ("km/h", stock.max_speed_mps / KMH),
        "rolling resistance r0": ("kN", r0 or _TOKEN_TERM),
        "rolling resistance r1": ("kN/(km/h)", r1),
        "rolling resistance r2": ("kN/(km/h)^2", r2 or _TOKEN_TERM),
        "efficiency traction": ("%", 100 * efficiency),
        "efficiency reg brake": ("%", 100 * regen_efficiency),
    }
    metadata = {
        "id": file_stem or stock.identifier,
        "description": stock.name,
        "created by": "aerotrain",
        "library version": "TTOBench v1.3",  # the last that the solver ms-eetc takes
    }
    given = {k: {"unit": u, "value": v} for k, (u, v) in quantities.items() if math.isfinite(v)}
    return format_json(tidy({"metadata": metadata, **given}))


def _envelope(speeds_mps: Floats, forces_N: Floats) -> Effort:
    return Effort(float(forces_N.max()), float((forces_N * speeds_mps).max()))


def _efficiency(drive: Drivetrain, top_speed_mps: float) -> float:
    """As stated, or else from fuel to wheels at full power and half the top speed."""
    if isinstance(drive, ElectricDrive):
        return drive.efficiency
    speed_mps = np.array([top_speed_mps / 2])
    force_N = drive.max_force_N(speed_mps)
    return float((force_N * speed_mps / drive.power_flow(force_N, speed_mps).source_W)[0])
