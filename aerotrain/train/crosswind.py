"""A train's cars on their wheels, and the side wind that unloads them."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

import numpy as np

from aerotrain.arrays import Floats
from aerotrain.crosswind.model import CHECKED_RAD, YawModel, on_the_safe_side
from aerotrain.crosswind.unloading import Car, LeeMoment, WindCurve, unloading_wind_mps, wind_curve
from aerotrain.drag.constants import CONSTANTS
from aerotrain.errors import InputError, warn
from aerotrain.formats.tables.yaw import Coefficients
from aerotrain.train.coefficients import Exposed, check_reference, tabled_moment_m3
from aerotrain.train.model import Train
from aerotrain.train.vehicles import Vehicle
from aerotrain.train.yaw import cars_of, crosswind_keys, yaw_model_of
from aerotrain.units import KMH, TONNE

__all__ = [
    "Exposed",
    "exposed_of",
    "lee_moments",
    "side_wind_of",
    "warn_of_rounded_ends",
    "wind_curve_of",
]

# Of a standard-gauge vehicle. The method factors are those of EN 14067-6, recalled, and the rest
# are model-estimated.
_METHOD_FACTOR, _FREIGHT_METHOD_FACTOR = 1.2, 1.15
_LATERAL_PLAY_M, _ROLL_CENTRE_M, _FLOOR_M, _ROOF_M = 0.04, 0.7, 0.4, 3.8
_COG_SHARE = 0.45  # of the roof's height
_NOTABLY_LESS = 0.98
_ROUNDED = 0.5  # a joint above this passes most of its attached side force to the next vehicle
_WAGONS = ("covered", "tank", "container", "open")


def exposed_of(train: Train, *, weighed: bool = True) -> list[Exposed]:
    vehicles = cars_of(train)
    if len(vehicles) > 1 and vehicles[0].is_whole_train:
        warn(
            f"{train.path} does not count its cars, so {len(vehicles)} are assumed. Add cars.",
            "cars-assumed",
            "cars",
        )
    found, masses_kg = [], _masses_kg(train, vehicles) if weighed else [None] * len(vehicles)
    for vehicle, mass_kg in zip(vehicles, masses_kg, strict=True):
        floor_m, roof_m = _heights_m(train, vehicle)
        keys = crosswind_keys(train, vehicle)
        exposed = Exposed(vehicle.span, keys, vehicle.scale, roof_m - floor_m)
        car = _car(vehicle, exposed, mass_kg, roof_m) if mass_kg else None
        found.append(replace(exposed, car=car))
    return found


def lee_moments(
    model: YawModel | None, vehicles: Sequence[Exposed], tabled: Mapping[int, Coefficients]
) -> dict[int, LeeMoment]:
    """By each vehicle's place from 0: a table's moment, or else the estimate's."""
    moments = {}
    if model:
        if len(tabled) < len(vehicles) and (ways := " and ".join(model.unfamiliar)):
            warn(
                f"Parts of the train are {ways} than the shapes on which the side force was "
                "checked, so it may lie outside its band. Check it with `aerotrain foam sweep`.",
                "unfamiliar-section",
                "body",
            )
        yaw_rad, half_gauges_m = CHECKED_RAD, np.array([v.half_gauge_m for v in vehicles])
        loads = model.loads(yaw_rad)
        worst = on_the_safe_side(loads, CONSTANTS)
        each = zip(*(both.lee_rail_m3(half_gauges_m).T for both in (loads, worst)), strict=True)
        for index, (moment_m3, safe_m3) in enumerate(each):
            moments[index] = LeeMoment(yaw_rad, moment_m3, safe_m3, model.exponents[index])
    for number, given in tabled.items():
        vehicle = vehicles[number - 1]
        moment_m3 = tabled_moment_m3(given, vehicle, number - 1, model)
        safe_m3 = moment_m3 + CONSTANTS.table_band * np.abs(moment_m3)
        moments[number - 1] = LeeMoment(
            given.yaw_rad, moment_m3, safe_m3, vehicle.keys.yaw_exponent
        )
    if tabled:
        check_reference(tabled, vehicles, model)
    return moments


def warn_of_rounded_ends(model: YawModel, tabled: Collection[int]) -> None:
    """Unless the user's table has both vehicles, by their numbers, at each such joint."""
    gear, borders_m = model.train.gear, model.train.borders_m
    joints = (int(np.abs(borders_m - x_m).argmin()) for x_m in gear.x_m[gear.rounded > _ROUNDED])
    numbers = {number for joint in joints for number in (joint, joint + 1)}
    if any(0 < number < len(borders_m) and number not in tabled for number in numbers):
        warn(
            "The loads on a vehicle with a rounded rear end, such as a locomotive, and on the next "
            "one are much less sure than the train's. Check them with `aerotrain foam sweep`.",
            "rounded-end",
        )


def wind_curve_of(
    train: Train,
    vehicles: Sequence[Exposed],
    moments: Mapping[int, LeeMoment],
    speeds_mps: Floats,
    cant_deficiency_m: float = 0.0,
) -> WindCurve | None:
    """None where no vehicle has both a mass and a moment."""
    allowed_Nm = {
        index: car.allowed_Nm(cant_deficiency_m)
        for index in moments
        if (car := vehicles[index].car)
    }
    if not allowed_Nm:
        return None
    if len(allowed_Nm) < len(vehicles):
        key = "mass_t" if len(moments) == len(vehicles) else "body"
        lacking = "a shape or coefficients" if key == "body" else key
        warn(
            f"The wind curve covers {len(allowed_Nm)} of the {len(vehicles)} vehicles, and another "
            f"may be worse. The rest lack {lacking}.",
            "vehicles-left-out",
            key,
        )
    if helpless := [vehicles[index].span.name for index, Nm in allowed_Nm.items() if Nm <= 0]:
        warn(
            f'Vehicle "{helpless[0]}" passes the limit of unloading with no wind at all. Check the '
            "cant deficiency, and [crosswind].",
            "unloaded-without-wind",
            "crosswind",
        )
    curve = wind_curve(moments, allowed_Nm, speeds_mps, train.air.density_kg_per_m3)
    _warn_of_running_back(train, vehicles, moments, curve, cant_deficiency_m)
    if curve.extended.any():
        last = int(np.flatnonzero(curve.extended)[-1])
        known_deg = math.degrees(moments[int(curve.worst[last])].yaw_rad[-1])
        warn(
            f"At {speeds_mps[last] / KMH:.0f} km/h and below, the wind that unloads the wheels "
            f"yaws the air past {known_deg:.3g}°, where the moment is extrapolated.",
            "moment-extrapolated",
        )
    return curve


def _warn_of_running_back(
    train: Train,
    vehicles: Sequence[Exposed],
    moments: Mapping[int, LeeMoment],
    curve: WindCurve,
    cant_deficiency_m: float,
) -> None:
    """A passenger train often runs both ways, and then its last car takes the first one's loads."""
    last = vehicles[-1]
    if not (last.car and 0 in moments and cars_of(train)[-1].kind.close_coupled):
        return
    allowed_Nm, speed_mps = last.car.allowed_Nm(cant_deficiency_m), curve.speed_mps[-1:]
    (wind_mps,) = unloading_wind_mps(moments[0], allowed_Nm, speed_mps, train.air.density_kg_per_m3)
    if wind_mps < _NOTABLY_LESS * curve.wind_mps[-1]:
        warn(
            f'This is for the train as listed. With vehicle "{last.span.name}" leading, and '
            f"the same nose, {wind_mps:.0f} m/s would unload it at {speed_mps[0] / KMH:.0f} km/h.",
            "worse-turned",
        )


def side_wind_of(train: Train, speed_mps: float) -> tuple[float, WindCurve | None]:
    """The greatest of the vehicles' moments about the lee rail at the last checked yaw, in m³,
    and the wind curve at this one speed."""
    vehicles = exposed_of(train)
    moments = lee_moments(yaw_model_of(train, speed_mps), vehicles, {})
    greatest_m3 = max(float(moment.moment_m3[-1]) for moment in moments.values())
    return greatest_m3, wind_curve_of(train, vehicles, moments, np.array([speed_mps]))


def _masses_kg(train: Train, vehicles: Sequence[Vehicle]) -> list[float | None]:
    """Each vehicle's own, or else its share, by length, of what is left of the train's."""
    own_kg = [vehicle.entry.mass_t and vehicle.entry.mass_t * TONNE for vehicle in vehicles]
    if train.mass_kg is None or None not in own_kg:
        return own_kg
    left_kg = train.mass_kg - sum(filter(None, own_kg))
    if left_kg <= 0:
        raise InputError(
            f"{train.path}: mass_t leaves nothing for the vehicles that give none. Correct it.",
            key="mass_t",
        )
    lengths_m = [vehicle.span.end_m - vehicle.span.start_m for vehicle in vehicles]
    sharing_m = [length_m for length_m, kg in zip(lengths_m, own_kg, strict=True) if kg is None]
    if len(sharing_m) > 1:
        warn(
            f"{train.path}: mass_t is shared among the cars by length, and a lighter one has a "
            "lower wind curve. Give each its own under [[vehicles]].",
            "mass-shared",
            "mass_t",
        )
    return [kg or left_kg * m / sum(sharing_m) for kg, m in zip(own_kg, lengths_m, strict=True)]


def _heights_m(train: Train, vehicle: Vehicle) -> tuple[float, float]:
    """Of the underside and the roof, half way along it."""
    if not train.has_shape:
        return _FLOOR_M, _ROOF_M
    z_m = train.body.hull.ring_at_m((vehicle.span.start_m + vehicle.span.end_m) / 2)[:, 2]
    return float(z_m.min()), float(z_m.max())


def _car(vehicle: Vehicle, exposed: Exposed, mass_kg: float, roof_m: float) -> Car:
    keys, scale = exposed.keys, vehicle.scale
    usual_factor = _FREIGHT_METHOD_FACTOR if vehicle.entry.kind in _WAGONS else _METHOD_FACTOR
    play_m, centre_m = keys.lateral_play_m, keys.roll_centre_m
    return Car(
        mass_kg=mass_kg,
        cog_height_m=keys.cog_height_m or _COG_SHARE * roof_m,
        half_gauge_m=exposed.half_gauge_m,
        lateral_play_m=scale * _LATERAL_PLAY_M if play_m is None else play_m,
        flexibility=keys.flexibility,
        roll_centre_m=scale * _ROLL_CENTRE_M if centre_m is None else centre_m,
        unloading_limit=keys.unloading_limit,
        method_factor=keys.method_factor or usual_factor,
    )
