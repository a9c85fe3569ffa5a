"""Warn of a Davis set that no train of this size has, which is nearly always a slip of units."""

import math
from collections.abc import Iterator
from dataclasses import replace

from aerotrain.air import Air
from aerotrain.errors import Notice, notify, warn
from aerotrain.ranges import RANGES, Usual
from aerotrain.resistance.davis import Davis
from aerotrain.units import GRAVITY_MPS2, KN, PERMILLE, TONNE

_MASS_KG_PER_M = (8000.0, 2000.0, 1000.0)  # for the least, the typical and the greatest length
_SMALLEST_TRAIN = (3 * TONNE, 6.0)  # kg and m; anything less is a model
_ANY_LENGTH_M = (0.0, 200.0, 2000.0)
_RECORD_LENGTH_M = 8000.0
_UNITS = (("daN", "km/h"), ("kN", "km/h"), ("N", "km/h"), ("daN", "m/s"), ("kN", "m/s"))


def check_plausible(
    davis: Davis, mass_kg: float | None, length_m: float | None, cure: str | None = None
) -> None:
    """Warn of a set that is from no train file. `cure` replaces the advice on units."""
    if notice := davis_notice(davis, mass_kg, length_m, cure=cure):
        notify([replace(notice, key=None)])


def davis_notice(
    davis: Davis,
    mass_kg: float | None,
    length_m: float | None,
    *,
    cars: float = 0,
    cure: str | None = None,
) -> Notice | None:
    """It names each implausible term, and the units in which the set would make sense.

    A term that is zero or NaN is passed over.
    """
    if (mass_kg or 1e9) < _SMALLEST_TRAIN[0] or (length_m or 1e9) < _SMALLEST_TRAIN[1]:
        return None
    figures = _figures(davis, mass_kg, length_m)
    misses = {key: usual.beside(value) for key, value, usual in figures if not usual.holds(value)}
    if not misses:
        return None
    found = "; ".join(f"{key[0]} is {miss}" for key, miss in misses.items())
    cure = cure or _likely_slip(davis, mass_kg, length_m, cars)
    text = f"The Davis set is implausible for this train: {found}. {cure}"
    return Notice(text, "implausible-davis", f"davis.{next(iter(misses))}")


def check_mean_resistance(resistance_N: float, mass_kg: float | None, cure: str) -> None:
    """Warn of a journey's mean running resistance that no train has."""
    usual = RANGES["mean_specific_resistance" if mass_kg else "mean_resistance"]
    value = resistance_N / (mass_kg * GRAVITY_MPS2 * PERMILLE if mass_kg else KN)
    if value > 0 and not usual.holds(value):
        text = f"The resistance is implausible for a train: it is {usual.beside(value)}. {cure}"
        warn(text, "implausible-resistance")


def _figures(
    davis: Davis, mass_kg: float | None, length_m: float | None
) -> Iterator[tuple[str, float, Usual]]:
    """Each term's key, its figure and that figure's range. A fit's negative term counts as none."""
    lengths_m = [length_m or any_m for any_m in _ANY_LENGTH_M]
    if mass_kg:
        yield "A_N", max(davis.A_N, 0) / (mass_kg * GRAVITY_MPS2 * PERMILLE), RANGES["davis_A"]
        yield "B_Ns_per_m", max(davis.B_Ns_per_m, 0) / (mass_kg / TONNE), RANGES["davis_B"]
        lengths_m = [length_m or min(mass_kg / kg, _RECORD_LENGTH_M) for kg in _MASS_KG_PER_M]
    ends, more = RANGES["ends_drag_area"], RANGES["drag_area_per_length"]
    usual = Usual(
        ends.low + more.low * lengths_m[0],
        ends.typical + more.typical * lengths_m[1],
        ends.high + more.high * lengths_m[2],
        "m² of drag area",
    )
    yield "C_Ns2_per_m2", max(davis.C_Ns2_per_m2, 0) / Air().dynamic_pressure_Pa(1.0), usual


def _likely_slip(davis: Davis, mass_kg: float | None, length_m: float | None, cars: float) -> str:
    sound = [
        (cause, meant)
        for cause, meant in (_readings(davis, mass_kg, cars) if mass_kg else ())
        if all(usual.holds(value) for _, value, usual in _figures(meant, mass_kg, length_m))
    ]
    if not sound:
        return (
            "Check that the terms are for the whole train, in N and m/s, and converted only once."
        )

    def strangeness(reading: tuple[str, Davis]) -> float:
        """By A and C, since B is small and varies most."""
        A, _, C = _figures(reading[1], mass_kg, length_m)
        return sum(math.log(value / usual.typical) ** 2 for _, value, usual in (A, C) if value > 0)

    cause, meant = min(sound, key=strangeness)
    values = ", ".join(f"{key} = {term:.4g}" for key, term in meant.to_dict().items() if term > 0)
    return f"Check the units: if the numbers {cause}, they should be {values}."


def _readings(davis: Davis, mass_kg: float, cars: float) -> Iterator[tuple[str, Davis]]:
    """What the set may have been meant as."""
    A, B, C = davis.A_N, davis.B_Ns_per_m, davis.C_Ns2_per_m2
    for force, speed in _UNITS:
        yield f"are in {force} and {speed}", Davis.from_units(A, B, C, force, speed)
        yield f"were converted from {force} and {speed} twice", Davis(*davis.in_units(force, speed))
    tonnes = mass_kg / TONNE
    for unit, times in (("N/kN", tonnes * GRAVITY_MPS2), ("N/t", tonnes)):
        meant = Davis.from_units(times * A, times * B, times * C, "N", "km/h")
        yield f"are in {unit} and km/h", meant
    if cars > 1:
        yield f"are those of one car of the {cars:g}", Davis(cars * A, cars * B, cars * C)
