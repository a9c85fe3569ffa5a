"""A user's coefficients as a vehicle's moment about the lee rail, set against the estimate's."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from aerotrain.arrays import Floats
from aerotrain.crosswind.model import YawModel
from aerotrain.crosswind.unloading import Car
from aerotrain.errors import InputError, warn
from aerotrain.formats.schema.crosswind import CrosswindSection
from aerotrain.formats.tables.yaw import Coefficients
from aerotrain.geometry.body import Span
from aerotrain.ranges import RANGES, short

# Of a standard-gauge vehicle, in EN 14067-6, recalled.
_REFERENCE_AREA_M2, _REFERENCE_LENGTH_M, _CONTACT_SPACING_M = 10.0, 3.0, 1.5
_COMPARED_RAD = math.radians(50.5)  # past this, measured moments level off
# Model-estimated: a car's moment over its length and its height squared, at the head and behind.
_TYPICAL_RAD, _LEADING_MOMENT, _TRAILING_MOMENT = math.radians(30), 0.3, 0.2


@dataclass(frozen=True, eq=False)
class Exposed:
    """One vehicle as the side wind finds it. It has a `car` where its mass is known."""

    span: Span
    keys: CrosswindSection
    scale: float
    height_m: float  # from underside to roof
    car: Car | None = None

    @property
    def half_gauge_m(self) -> float:
        return (self.keys.contact_spacing_m or self.scale * _CONTACT_SPACING_M) / 2

    @property
    def reference_m2(self) -> float:
        return self.keys.reference_area_m2 or self.scale**2 * _REFERENCE_AREA_M2

    @property
    def reference_m3(self) -> float:
        length_m = self.keys.reference_length_m or self.scale * _REFERENCE_LENGTH_M
        return self.reference_m2 * length_m

    @property
    def length_m(self) -> float:
        return self.span.end_m - self.span.start_m


def tabled_moment_m3(
    given: Coefficients, vehicle: Exposed, place: int, model: YawModel | None
) -> Floats:
    """At the table's angles. A moment about the track's centre takes the table's lift, or ours."""
    moment_m3 = given.moment * vehicle.reference_m3
    if given.about_lee_rail:
        return moment_m3
    if given.lift is not None:
        return moment_m3 + vehicle.half_gauge_m * given.lift * vehicle.reference_m2
    differ = (
        f"{given.source}: cmx is about the track's centre, and cmx_lee about the lee rail. "
        "They differ by the lift"
    )
    if model is None:
        raise InputError(f"{differ}. Add a column cz, or give cmx_lee.")
    warn(
        f"{differ}, so the estimate's is added. Add a column cz to use your own.", "lift-estimated"
    )
    return moment_m3 + vehicle.half_gauge_m * model.loads(given.yaw_rad).lift_m2[:, place]


def check_reference(
    tabled: Mapping[int, Coefficients], vehicles: Sequence[Exposed], model: YawModel | None
) -> None:
    """A table that is far from the estimate is most likely on another reference area.

    Its vehicles are taken together, since the estimate for one behind the first may be far out.
    """
    sums = [_sums(given, vehicles[n - 1], n - 1, model) for n, given in tabled.items()]
    given_m3, expected_m3 = np.sum(sums, axis=0).tolist()
    usual = RANGES["lee_moment" if 1 in tabled else "trailing_lee_moment"]
    usual = usual if model else RANGES["shapeless_lee_moment"]
    if min(given_m3, expected_m3) <= 0 or usual.holds(share := given_m3 / expected_m3):
        return
    first = vehicles[min(tabled) - 1]
    fits = {
        abs(math.log(implied)): cure
        for reference_m3, cure in _other_references(first)
        if usual.holds(implied := share * reference_m3 / first.reference_m3)
    }
    cure = fits[min(fits)] if fits else "Check the area and the length that it is divided by."
    warn(
        f"{tabled[min(tabled)].source}: on {short(first.reference_m2)} m² and "
        f"{short(first.reference_m3 / first.reference_m2)} m, its moment is {usual.beside(share)}. "
        f"The wind curve rests on it. {cure}",
        "wrong-reference-area",
        "crosswind.reference_area_m2",
    )


def _sums(
    given: Coefficients, vehicle: Exposed, place: int, model: YawModel | None
) -> tuple[float, float]:
    """Of the table's moments and of those expected, in m³, over the angles that can be compared."""
    compared = given.yaw_rad <= max(_COMPARED_RAD, given.yaw_rad[1])
    yaw_rad, given_m3 = given.yaw_rad[compared], given.moment[compared] * vehicle.reference_m3
    if model:
        arm_m = vehicle.half_gauge_m if given.about_lee_rail else 0.0
        expected_m3 = model.loads(yaw_rad).lee_rail_m3(arm_m)[:, place]
    else:
        typical = _TRAILING_MOMENT if place else _LEADING_MOMENT
        shares = (np.sin(yaw_rad) / math.sin(_TYPICAL_RAD)) ** vehicle.keys.yaw_exponent
        expected_m3 = typical * vehicle.length_m * vehicle.height_m**2 * shares
    return float(given_m3.sum()), float(expected_m3.sum())


def _other_references(vehicle: Exposed) -> Iterator[tuple[float, str]]:
    """The volumes by which moments are also divided, each with its cure."""
    side_m2, scale = vehicle.length_m * vehicle.height_m, vehicle.scale
    standard_m2, standard_m = scale**2 * _REFERENCE_AREA_M2, scale * _REFERENCE_LENGTH_M
    for words, area_m2, length_m in (
        ("on the side area and the height", side_m2, vehicle.height_m),
        ("on the side area and the length", side_m2, vehicle.length_m),
        ("on the side area alone", side_m2, 1.0),
        ("on the standard's area and length", standard_m2, standard_m),
        ("on the standard's area alone", standard_m2, 1.0),
        ("a moment in m³, and no coefficient", 1.0, 1.0),
    ):
        keys = f"reference_area_m2 = {short(area_m2)} and reference_length_m = {short(length_m)}"
        yield area_m2 * length_m, f"If it is {words}, give {keys} in [crosswind]."
