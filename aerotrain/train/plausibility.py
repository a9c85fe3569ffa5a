"""Which numbers of a train file or a locomotive file are set against which range.

A number that no train has gets a notice, and is still used as given.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from pathlib import Path

from aerotrain.errors import Notice
from aerotrain.formats.schema.crosswind import CrosswindSection
from aerotrain.formats.schema.equipment import EquipmentSection
from aerotrain.formats.schema.locomotive import AuxiliariesSection, LocomotiveFile
from aerotrain.formats.schema.train import TrainFile, VehicleSection
from aerotrain.geometry.body import Body
from aerotrain.ranges import RANGES, half_for_whole, total_for_each
from aerotrain.resistance.davis import Davis
from aerotrain.resistance.plausibility import davis_notice
from aerotrain.train.slips import Numbers, Ratio
from aerotrain.train.vehicles import Vehicle, vehicles_of
from aerotrain.units import GRAVITY_MPS2, KMH, TONNE

_MOST_NOTICES = 12
_SIZES = ("mass_t", "length_m", "axles")
_FORCE, _POWER = "drive.max_force_kN", "drive.max_power_kW"
_PASSENGER_KINDS = ("coach", "power-car", "locomotive")
_MODEL_T, _MODEL_M = 3.0, 15.0  # under both, a train of no stated section may be a model
_NARROW = 0.75  # and any other may be of this scale
_URBAN_T, _URBAN_KMH = 350.0, 90.0  # under both, it may be a tram or a metro
_FULL_COACH_M = 15.0  # a shorter one may be a tram's module
_BRISK = 0.04  # of the weight: a train with less force may well be held below full power
_PER_WEIGHT = 1 / GRAVITY_MPS2  # from kN a tonne
_HALF_WIDTH = half_for_whole("half of the width", 2)
_WHOLE_OUTLINE = half_for_whole("the whole section", 0.5)
_ONE_RAIL = half_for_whole("from the track's centre to one rail", 2)


def train_notices(spec: TrainFile, path: Path, mesh: Body | None = None) -> list[Notice]:
    """With the train's `mesh`, there are also those that need its sizes."""
    found: dict[str | None, Notice] = {}
    for sizes in (None, mesh) if mesh else (None,):
        numbers = Numbers(spec.model_dump(exclude_unset=True), str(path))
        for notice in islice(_of_train(numbers, spec, sizes), _MOST_NOTICES):
            found.setdefault(notice.key, notice)
    return list(found.values())


def locomotive_notices(spec: LocomotiveFile, path: Path) -> list[Notice]:
    numbers = Numbers(spec.model_dump(), str(path))
    numbers.derive("cars", 1)
    ratios = _running(numbers, "", "cars") + _drive(numbers) + _diesel(numbers, spec)
    return list(numbers.check(ratios, _NARROW))


def _of_train(numbers: Numbers, spec: TrainFile, mesh: Body | None) -> Iterator[Notice]:
    """The sections first, since they give the scale; then each entry, and last the totals."""
    entries = [each for each in vehicles_of(spec, 1.0) if each.opens_entry]
    scales = [_scale(spec, vehicle, mesh) for vehicle in entries]
    for vehicle, scale in zip(entries, scales, strict=True):
        yield from numbers.check(_shape(numbers, spec, vehicle), scale)
        yield from numbers.check(_side_wind(numbers, vehicle), scale)
        if spec.vehicles:
            yield from numbers.check(_entry(numbers, vehicle), scale)
    for key in _SIZES if spec.vehicles else ():
        each = [numbers.values.get(f"{vehicle.place}{key}") for vehicle in entries]
        if all(each):
            totals = (v.entry.count * (one or 0) for v, one in zip(entries, each, strict=True))
            numbers.derive(key, sum(totals))
    if spec.vehicles:
        numbers.derive("cars", spec.total("cars"))
    if mesh and "length_m" not in numbers.values:
        numbers.derive("length_m", mesh.length_m)
    yield from numbers.check(_whole(numbers, spec), max(filter(None, scales), default=None))
    yield from _of_davis(numbers, spec)


def _scale(spec: TrainFile, vehicle: Vehicle, mesh: Body | None) -> float | None:
    """By the greater of its sizes, so that one slip does not make a model of it."""
    body = vehicle.body.as_sizes()
    width, height, area = (RANGES[name].typical for name in ("width", "height", "section_area"))
    width_m = mesh.hull.width_m if mesh else body.width_m
    if width_m:
        return min(max(width_m / width, (body.height_m or 0) / height), 1.0)
    if body.section_area_m2:
        return min(math.sqrt(body.section_area_m2 / area), 1.0)
    is_long = not body.mesh and (spec.total("length_m") or 0) >= _MODEL_M
    return _NARROW if is_long or (spec.total("mass_t") or 0) >= _MODEL_T else None


def _shape(numbers: Numbers, spec: TrainFile, vehicle: Vehicle) -> list[Ratio]:
    ratio, body = numbers.ratio, vehicle.body
    width, height, area, perimeter, clearance, roughness = (
        vehicle.key("body", name) if getattr(body, name) is not None else ""
        for name in (
            *("width_m", "height_m", "section_area_m2", "perimeter_m"),
            *("clearance_m", "roughness_mm"),
        )
    )
    numbers.allow(_HALF_WIDTH, width)
    numbers.allow(half_for_whole("that of half the section", 2), area, perimeter)
    ratios = numbers.own(width, height, area, roughness)
    if body.outline_m:
        ratios += _outline(numbers, vehicle)
    elif width and height:
        ratios += ratio("area_over_box", area, width, height)
    sizes = body.as_sizes()
    if sizes.width_m and sizes.height_m:
        box_m = 2 * (sizes.width_m + sizes.height_m)
    else:
        box_m = 4 * math.sqrt(sizes.section_area_m2 or 0)
    if box_m and all(each.holds(numbers.values) for each in ratios if not each.usual.power):
        ratios += ratio("perimeter_over_box", perimeter, factor=1 / box_m)
    if spec.vehicles or spec.equipment or spec.mass_t:  # else it may be a body in free air
        ratios += numbers.own(clearance)
    if vehicle.kind.close_coupled:
        ratios += numbers.own(vehicle.key("equipment", "gap_m"))
        ratios += ratio("coach_roughness", roughness)
    for end in ("nose", "tail"):
        keys = getattr(vehicle.entry, end) or getattr(spec, end)
        if keys and keys.shape != "flat":
            ratios += ratio("end_slenderness", vehicle.key(end, "length_m"), width)
    return ratios


def _outline(numbers: Numbers, vehicle: Vehicle) -> list[Ratio]:
    """Sizes beside an outline scale it, and then its own do not matter."""
    body, key = vehicle.body, vehicle.key("body", "outline_m")
    width_m, height_m = body.as_sizes().width_m or 0, body.as_sizes().height_m or 0
    if body.section_area_m2:
        area = vehicle.key("body", "section_area_m2")
        return numbers.ratio("area_over_box", area, factor=1 / (width_m * height_m))
    if body.width_m:
        return []
    if key not in numbers.values:
        numbers.state(key, width_m / 2, _WHOLE_OUTLINE)
    return numbers.ratio("width", key, factor=2)


def _side_wind(numbers: Numbers, vehicle: Vehicle) -> list[Ratio]:
    spacing = vehicle.key("crosswind", "contact_spacing_m")
    numbers.allow(_ONE_RAIL, spacing)
    ratios = numbers.own(*(vehicle.key("crosswind", key) for key in CrosswindSection.model_fields))
    width_m = numbers.values.get(vehicle.key("body", "width_m"))
    width_m = width_m or 2 * numbers.values.get(vehicle.key("body", "outline_m"), 0)
    if width_m:
        ratios += numbers.ratio("contact_over_width", spacing, factor=1 / width_m)
    return ratios


def _entry(numbers: Numbers, vehicle: Vehicle) -> list[Ratio]:
    entry, at = vehicle.entry, vehicle.place
    mass, length, axles = (f"{at}{key}" for key in _SIZES)
    counts = (f"{at}equipment.{key}" for key in EquipmentSection.COUNTS)
    slip = total_for_each(f"the total of all {entry.count}", 1 / entry.count)
    numbers.allow(slip, mass, length, axles, *counts)
    numbers.derive("one", 1)
    ratios = _running(numbers, at, "one") + _equipment(numbers, at)
    if _is_of_one_body(entry):
        ratios += numbers.ratio("vehicle_length", length)
    if entry.kind == "coach" and entry.count > 1:
        ratios += numbers.ratio("coach_axle_load", mass, axles)
        if entry.length_m >= _FULL_COACH_M:
            ratios += numbers.ratio("coach_mass_per_length", mass, length)
            ratios += numbers.ratio("coach_length_per_axle", length, axles)
            ratios += numbers.ratio("coach_roof_gear", f"{at}equipment.roof_gear_area_m2", length)
    return ratios


def _is_of_one_body(entry: VehicleSection) -> bool:
    """Else it may be an articulated unit or a coupled pair, or a set of well wagons."""
    return not entry.axles or (entry.count > 2 and entry.kind != "container")


def _whole(numbers: Numbers, spec: TrainFile) -> list[Ratio]:
    ratio, cars = numbers.ratio, int(spec.total("cars") or 1)
    counts = (f"equipment.{key}" for key in EquipmentSection.COUNTS)
    numbers.allow(total_for_each(f"that of one car of the {cars}", cars), *_SIZES, *counts)
    ratios = _running(numbers, "", "cars") + _equipment(numbers, "") + _drive(numbers)
    forces = ratio("force_to_weight", _FORCE, "mass_t", factor=_PER_WEIGHT)
    is_brisk = any(force.of(numbers.values) > _BRISK for force in forces)
    if is_brisk and all(entry.kind in _PASSENGER_KINDS for entry in spec.vehicles):
        ratios += ratio("base_over_top_speed", _POWER, _FORCE, "max_speed_kmh", factor=1 / KMH)
    if not spec.vehicles:
        ratios += ratio("mean_length", "length_m", "cars")
        ratios += ratio("mean_mass_per_length", "mass_t", "length_m")
        ratios += ratio("mean_length_per_axle", "length_m", "axles")
        if cars > 2:
            ratios += ratio("unit_force_to_weight", _FORCE, "mass_t", factor=_PER_WEIGHT)
        if not spec.axles:
            ratios += ratio("vehicle_length", "length_m", "cars")
    return ratios + numbers.within("air") + ratio("top_speed", "cfd.speed_kmh")


def _running(numbers: Numbers, at: str, cars: str) -> list[Ratio]:
    """Of a vehicle or a train on its axles."""
    ratio, (mass, length, axles) = numbers.ratio, (f"{at}{key}" for key in _SIZES)
    ratios = ratio("axle_load", mass, axles) + ratio("mass_per_length", mass, length)
    if numbers.values.get(axles, math.inf) <= 4 * numbers.values.get(cars, 0):
        ratios += ratio("rigid_length", length, cars)
    return ratios + ratio("length_per_axle", length, axles) + ratio("vehicle_axles", axles, cars)


def _equipment(numbers: Numbers, at: str) -> list[Ratio]:
    ratio, length, gear = numbers.ratio, f"{at}length_m", f"{at}equipment."
    bogies, ratios = f"{gear}bogies", []
    if not numbers.values.get(f"{gear}single_axles"):
        ratios += ratio("axles_per_bogie", f"{at}axles", bogies)
        if not at or numbers.values.get(bogies, 0) > 2:  # a short module may stand on one or two
            ratios += ratio("bogie_pitch", length, bogies)
    else:
        ratios += ratio("gear_per_axle", f"{bogies}+{gear}single_axles", f"{at}axles")
    pantographs = (f"{gear}pantographs_raised", f"{gear}pantographs_lowered")
    if sum(numbers.values.get(key, 0) for key in pantographs) > 4:  # as on one locomotive
        ratios += ratio("pantographs", "+".join(pantographs), length, factor=100)
    ratios += ratio("roof_gear", f"{gear}roof_gear_area_m2", length)
    return ratios + ratio("cooling_air", f"{gear}cooling_air_m3_per_s", length)


def _drive(numbers: Numbers) -> list[Ratio]:
    ratio = numbers.ratio
    ratios = numbers.within("max_speed_kmh", "drive")
    for key in (_FORCE, "drive.effort_kN", "drive.regen_force_kN"):
        ratios += ratio("force_to_weight", key, "mass_t", factor=_PER_WEIGHT)
    ratios += ratio("brake_to_weight", "drive.friction_brake_kN", "mass_t", factor=_PER_WEIGHT)
    for key in (_POWER, "drive.regen_power_kW"):
        ratios += ratio("power_to_mass", key, "mass_t")
    ratios += ratio("base_speed", _POWER, _FORCE, factor=1 / KMH)
    ratios += ratio("effort_reach", "drive.effort_speed_kmh", "max_speed_kmh")
    return ratios + ratio("auxiliary_power", "drive.auxiliary_kW", "mass_t")


def _diesel(numbers: Numbers, spec: LocomotiveFile) -> list[Ratio]:
    if not (spec.motors and spec.fuel and spec.engine):
        return []
    ratio, count = numbers.ratio, spec.motors.count
    power, rated = "engine.notch_generator_kW", "motors.continuous_current_A"
    forces = ("motors.continuous_force_kN", "wheels.starting_force_kN")
    peaks = ("engine.notch_current_A", "motors.current_limit_A")
    fields = ["motors.half_saturation_A"]
    for number in range(1, len(spec.motors.fields) + 1):
        fields += (f"motors.fields[{number}].{key}" for key in ("enter_below_A", "leave_above_A"))
    rotor, wheelset = "motors.rotor_inertia_kg_m2", "wheels.wheelset_inertia_kg_m2"
    numbers.allow(total_for_each(f"that of one motor of the {count}", count), *forces)
    numbers.allow(total_for_each(f"the total of all {count}", 1 / count), rated, rotor, *peaks)
    numbers.allow(total_for_each(f"the total of all {spec.axles}", 1 / spec.axles), wheelset)
    numbers.allow(half_for_whole("the radius", 2), "wheels.diameter_mm")
    ratios = numbers.within("engine", "fuel", "motors", "wheels", "brakes")
    curve, top_kW = "fuel.curve_kg_per_h", spec.engine.notch_generator_kW[-1]
    numbers.state(curve, sum(term * top_kW**i for i, term in enumerate(spec.fuel.curve_kg_per_h)))
    ratios += ratio("engine_efficiency", power, curve, "fuel.heating_value_MJ_per_kg", factor=3.6)
    ratios += ratio("locomotive_power", power, "mass_t")
    ratios += ratio("motors_per_axle", "motors.count", "axles")
    ratios += ratio("motor_voltage", power, rated, "motors.count", factor=1000)
    for key in forces:
        ratios += ratio("locomotive_force", key, "mass_t", factor=_PER_WEIGHT)
    for row, keys, per in (
        ("peak_current", peaks, rated),
        ("field_current", fields, rated),
        ("engine_load", [f"auxiliaries.{key}" for key in AuxiliariesSection.model_fields], power),
        ("tank", ["fuel.tank_kg"], power),
        ("gear_ratio", ["wheels.gear_teeth"], "wheels.pinion_teeth"),
    ):
        ratios += (each for key in keys for each in ratio(row, key, per))
    return ratios + ratio("idle_fuel", "fuel.idle_kg_per_h", power, factor=1000)


def _of_davis(numbers: Numbers, spec: TrainFile) -> Iterator[Notice]:
    if given := spec.davis:
        terms = Davis(given.A_N or 0.0, given.B_Ns_per_m or 0.0, given.C_Ns2_per_m2 or 0.0)
        mass_t, length_m, cars = (numbers.values.get(key, 0.0) for key in (*_SIZES[:2], "cars"))
        if math.isnan(mass_t + length_m):  # one of them has its own notice
            return
        is_urban = 0 < mass_t <= _URBAN_T and (spec.max_speed_kmh or math.inf) <= _URBAN_KMH
        if is_urban and RANGES["urban_davis_A"].holds(terms.A_N / mass_t / GRAVITY_MPS2):
            terms = replace(terms, A_N=0.0)
        if notice := davis_notice(terms, mass_t * TONNE, length_m, cars=cars):
            yield replace(notice, text=f"{numbers.source}: {notice.text}")
