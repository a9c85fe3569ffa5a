"""Build drivetrains from a [drive] section and from locomotive files."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path

import numpy as np

from aerotrain.errors import InputError, Notice, hold_notices, notify, warn
from aerotrain.formats.files import read_bytes
from aerotrain.formats.schema.drive import DriveSection
from aerotrain.formats.schema.locomotive import (
    AuxiliariesSection,
    EngineSection,
    FuelSection,
    LocomotiveFile,
    MotorsSection,
)
from aerotrain.formats.schema.section import validate
from aerotrain.formats.toml_file import TOML_LIMIT_BYTES, read_toml
from aerotrain.traction import diesel
from aerotrain.traction.drivetrain import Brakes, Drivetrain, Effort, ElectricDrive
from aerotrain.train.plausibility import locomotive_notices
from aerotrain.units import KMH, KN, KW, KWH, MM, TONNE

_KEY = "drive.locomotive"
_DEFAULTS = {"efficiency": 0.85, "braking_mps2": 0.5}
USUAL_ROTATING_SHARE = 0.09  # of a locomotive's mass, where the file gives no inertias


@dataclass(frozen=True)
class Locomotives:
    """One locomotive, or several in multiple, taken together."""

    name: str
    drivetrain: Drivetrain
    mass_kg: float
    rotating_mass_kg: float
    axles: int


def read_locomotives(path: Path, count: int = 1) -> Locomotives:
    """To a train, whatever is amiss in this file is in the key that names it."""
    try:
        locomotives, notices = _parsed(path, read_bytes(path, TOML_LIMIT_BYTES), count)
    except InputError as error:
        raise InputError(error.text, key=_KEY) from None
    notify(replace(notice, key=_KEY) for notice in notices)
    return locomotives


@lru_cache(maxsize=16)
def _parsed(path: Path, contents: bytes, count: int) -> tuple[Locomotives, list[Notice]]:
    """Parsing takes as long as a run, so it is done once for the same `contents`."""
    with hold_notices() as notices:
        spec = validate(LocomotiveFile, read_toml(path), str(path))
        notify(locomotive_notices(spec, path))
        return _locomotives(spec, path, count), notices


def _locomotives(spec: LocomotiveFile, path: Path, count: int) -> Locomotives:
    if spec.drive:
        drivetrain = electric_drive(spec.drive, str(path), count)
        rotating_kg = USUAL_ROTATING_SHARE * spec.mass_t * TONNE
    else:
        drivetrain, rotating_kg = _diesel_electric(spec, count)
        _check_curves(drivetrain, path)
    return Locomotives(
        name=(f"{count} × " if count > 1 else "") + (spec.name or path.stem),
        drivetrain=replace(drivetrain, max_speed_mps=spec.max_speed_kmh * KMH),
        mass_kg=count * spec.mass_t * TONNE,
        rotating_mass_kg=count * rotating_kg,
        axles=count * spec.axles,
    )


def electric_drive(given: DriveSection, source: str, count: int = 1) -> Drivetrain:
    """`count` drives, each with these ratings or this effort table."""
    if given.effort_kN is None and given.max_force_kN is None:
        raise InputError(
            f"{source}: drive.max_force_kN is missing, and a run needs it. "
            'Add it, an effort table or locomotive = "st44".',
            key="drive.max_force_kN",
        )
    if given.effort_kN is None and given.max_power_kW is None:
        warn(
            f"{source} gives no drive.max_power_kW, so the full force acts at every speed.",
            "power-unlimited",
            "drive.max_power_kW",
        )

    def or_default(key: str) -> float:
        if getattr(given, key) is None:
            warn(
                f"{source} gives no drive.{key}, so {_DEFAULTS[key]} is assumed.",
                "drive-assumed",
                f"drive.{key}",
            )
        return float(getattr(given, key) or _DEFAULTS[key])

    def rating(value: float | None, unit: float) -> float:
        return math.inf if value is None else count * value * unit

    efficiency = or_default("efficiency")
    regeneration = Effort(rating(given.regen_force_kN, KN), rating(given.regen_power_kW, KW))
    drive = ElectricDrive(
        brakes=Brakes(or_default("braking_mps2")),
        traction=Effort(
            rating(given.max_force_kN, KN),
            rating(given.max_power_kW, KW),
            tuple(speed * KMH for speed in given.effort_speed_kmh or ()),
            tuple(count * force * KN for force in given.effort_kN or ()),
        ),
        efficiency=efficiency,
        regeneration=Effort(0.0) if regeneration == Effort() else regeneration,
        regen_efficiency=efficiency if given.regen_efficiency is None else given.regen_efficiency,
    )
    if given.regen_efficiency and regeneration == Effort():
        warn(
            f"{source} gives no drive.regen_force_kN or regen_power_kW, so nothing is regenerated.",
            "unused-key",
            "drive.regen_efficiency",
        )
    return overridden(drive, given, count)


def overridden(drivetrain: Drivetrain, given: DriveSection, count: int = 1) -> Drivetrain:
    """The drivetrain with those keys of `given` that may also stand beside a locomotive."""
    brakes = drivetrain.brakes
    if given.friction_brake_kN is not None:
        brakes = replace(brakes, friction_N=count * given.friction_brake_kN * KN)
    drivetrain = replace(
        drivetrain,
        brakes=replace(brakes, full_mps2=given.braking_mps2 or brakes.full_mps2),
        max_acceleration_mps2=given.max_acceleration_mps2 or drivetrain.max_acceleration_mps2,
    )
    if not isinstance(drivetrain, ElectricDrive):
        for key in ("auxiliary_kW", "co2_g_per_kWh"):
            if getattr(given, key) is not None:
                warn(
                    f"{key} is ignored: a diesel's own file covers it.",
                    "unused-key",
                    f"drive.{key}",
                )
        return drivetrain
    if given.auxiliary_kW is not None:
        drivetrain = replace(drivetrain, auxiliary_W=count * given.auxiliary_kW * KW)
    if given.co2_g_per_kWh is not None:
        drivetrain = replace(drivetrain, co2_kg_per_J=given.co2_g_per_kWh / 1000 / KWH)
    return drivetrain


def _diesel_electric(spec: LocomotiveFile, count: int) -> tuple[diesel.DieselElectric, float]:
    """The drivetrain, and the rotating mass of one locomotive."""
    assert spec.engine and spec.fuel and spec.motors and spec.wheels and spec.brakes
    wheels, brakes = spec.wheels, spec.brakes
    drivetrain = diesel.DieselElectric(
        brakes=Brakes(brakes.step_2_mps2, brakes.step_1_mps2 / brakes.step_2_mps2),
        engine=_engine(spec.engine, spec.auxiliaries or AuxiliariesSection()),
        fuel=_fuel(spec.fuel),
        motors=_motors(spec.motors),
        gear_efficiency=wheels.gear_efficiency,
        starting_force_N=wheels.starting_force_kN * KN,
        count=count,
    )
    rotor_kg_m2 = spec.motors.rotor_inertia_kg_m2 * (wheels.gear_teeth / wheels.pinion_teeth) ** 2
    inertia_kg_m2 = spec.axles * wheels.wheelset_inertia_kg_m2 + spec.motors.count * rotor_kg_m2
    return drivetrain, diesel.rotating_mass_kg(inertia_kg_m2, wheels.diameter_mm * MM)


def _engine(given: EngineSection, loads: AuxiliariesSection) -> diesel.Engine:
    loads_kW = (loads.fans_kW, loads.compressor_kW, loads.exciter_kW, loads.constant_kW)
    return diesel.Engine(
        idle_rpm=given.idle_rpm,
        notch_rpm=given.notch_rpm,
        notch_power_W=tuple(power * KW for power in given.notch_generator_kW),
        notch_current_A=given.notch_current_A,
        generator_efficiency=given.generator_efficiency,
        auxiliaries=diesel.Auxiliaries(*(load * KW for load in loads_kW)),
    )


def _fuel(given: FuelSection) -> diesel.Fuel:
    return diesel.Fuel(
        idle_kg_per_h=given.idle_kg_per_h,
        curve_kg_per_h=given.curve_kg_per_h,
        heating_value_J_per_kg=given.heating_value_MJ_per_kg * 1e6,
        co2_kg_per_kg=given.co2_kg_per_kg,
        tank_kg=given.tank_kg,
    )


def _motors(given: MotorsSection) -> diesel.Motors:
    fields = (
        diesel.FieldStep(f.share, f.efficiency, f.enter_below_A or 0.0, f.leave_above_A or 0.0)
        for f in given.fields
    )
    return diesel.Motors(
        continuous_force_N=given.continuous_force_kN * KN,
        continuous_current_A=given.continuous_current_A,
        half_saturation_A=given.half_saturation_A,
        current_limit_A=given.current_limit_A,
        fields=tuple(fields),
    )


def _check_curves(drive: diesel.DieselElectric, path: Path) -> None:
    """Refuse figures that are each in range but impossible together."""
    order = "List its terms from the constant up."
    currents_A = np.linspace(0, max(drive.engine.notch_current_A), 50)
    for number, field in enumerate(drive.motors.fields, 1):
        efficiency = field.efficiency(currents_A)
        if not np.all((efficiency > 0.3) & (efficiency <= 1)):
            raise InputError(
                f"{path}: motors.fields[{number}].efficiency leaves the range 0.3 to 1 "
                f"below {currents_A[-1]:g} A. {order}"
            )
    rising, falling = drive.switching_mps
    if np.any(falling >= rising) or np.any(np.diff([rising, falling]) <= 0):
        raise InputError(
            f"{path}: the weakened fields come in at {np.round(rising / KMH).tolist()} km/h and "
            f"drop out at {np.round(falling / KMH).tolist()} km/h. Set enter_below_A and "
            "leave_above_A so that each drops out below where it comes in, and in order."
        )
    power_W = np.array(drive.engine.notch_power_W)
    fuel_W = drive.fuel.flow_kg_per_s(power_W, power_W[0]) * drive.fuel.heating_value_J_per_kg
    if not np.all(fuel_W > power_W) or fuel_W[-1] > 10 * power_W[-1]:
        raise InputError(
            f"{path}: fuel.curve_kg_per_h makes the engine less than 10 % or more than 100 % "
            f"efficient. {order}"
        )
