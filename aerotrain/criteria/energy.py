"""Time, energy and fuel on a route, by trip and by year."""

from collections.abc import Sequence

from aerotrain.cache import cached
from aerotrain.chart import Pane, Series
from aerotrain.criteria.conditions import Service
from aerotrain.criteria.drag import band_like
from aerotrain.criteria.record import EXACT, OF_ANOTHER, Criterion, Design, Figure, Figures
from aerotrain.criteria.resistance import change_band_kN
from aerotrain.digits import number
from aerotrain.errors import InputError
from aerotrain.train.duty import consist_of, duty_of, run_duty
from aerotrain.train.model import Train
from aerotrain.train.trip import Trip, davis_band_of
from aerotrain.units import TONNE

_LIKE_TIME = 0.01
_OF_RESISTANCE = "the band of the change in resistance, times its share of the work"


def trip_of(design: Design) -> Trip:
    if (service := design.conditions.service) is None:
        raise InputError("No route was given. Give --route, such as the example high-speed-line.")
    return _trip(design.train, service)


@cached
def _trip(train: Train, service: Service) -> Trip:
    duty = duty_of(consist_of(train), train, service.route)
    run = run_duty(duty, service.driver, service.time_s, service.margin_percent)
    return Trip(run=run, davis_band=davis_band_of(train))


def _measure(design: Design) -> Figures:
    trip, service = trip_of(design), design.conditions.service
    assert service is not None
    uses_kWh, trips = trip.energy_balance_kWh, service.trips_per_year
    found = {"time_s": trip.time_s, "net_energy_kWh": trip.net_energy_kWh}
    found["yearly_energy_MWh"] = found["net_energy_kWh"] * trips / 1000
    if trip.wheel_energy_kWh:
        air_kWh = uses_kWh["aerodynamic"] + uses_kWh["tunnel"]
        found["air_work_percent"] = 100 * air_kWh / trip.wheel_energy_kWh
        found["net_energy_band_kWh"] = trip.net_energy_band_kWh
    if trip.fuel_kg is not None:
        found |= {"fuel_kg": trip.fuel_kg, "yearly_fuel_t": trip.fuel_kg * trips / TONNE}
    if trip.co2_kg is not None:
        found["yearly_co2_t"] = trip.co2_kg * trips / TONNE
    return found


def _of_change(key: str, one: Figures, other: Figures) -> tuple[float, str]:
    air_share = one.get("air_work_percent", 0.0) / 100
    return abs(change_band_kN(one, other) / one["drag_kN"] * air_share * one[key]), _OF_RESISTANCE


def _note(designs: Sequence[Design]) -> str:
    before_s, after_s = designs[0].figures["time_s"], designs[-1].figures["time_s"]
    if abs(after_s - before_s) <= _LIKE_TIME * before_s:
        return ""
    by = f"{number(abs(after_s - before_s), 2)} s {'longer' if after_s > before_s else 'less'}"
    return f"Its trip takes {by}. For one timetable, give --time-s."


def _cannot_see(before: Design, after: Design) -> str:
    """Two shapes of unlike drag may be run as one and the same train."""
    one, two = ((d.train.spec.davis, d.train.spec.drive, d.train.mass_kg) for d in (before, after))
    is_stated = one[0] is not None and one[0].C_Ns2_per_m2 is not None
    if is_stated and one == two and before.figures["drag_area_m2"] != after.figures["drag_area_m2"]:
        return (
            "Both state one Davis C, so it does not follow their shapes. Use [reference] instead."
        )
    return ""


def _chart(design: Design) -> list[Pane]:
    uses_kWh = trip_of(design).energy_balance_kWh
    uses = sorted(filter(uses_kWh.get, uses_kWh), key=lambda use: -uses_kWh[use])
    bars = Series("energy", uses, [uses_kWh[use] for use in uses], "bars")
    return [Pane("", "Energy (kWh)", [bars], "Where the net energy goes")]


_BAND = band_like("net_energy_band_kWh", "net_energy_kWh", _of_change)
CRITERION = Criterion(
    "energy",
    [
        Figure("time_s", "Trip time", "s", EXACT, -1),
        Figure("fuel_kg", "Fuel a trip", "kg", _BAND, -1, "kg of fuel a trip", "fuel"),
        Figure("yearly_fuel_t", "Fuel a year", "t", _BAND, -1),
        Figure("net_energy_kWh", "Energy a trip", "kWh", _BAND, -1, "kWh a trip", "energy"),
        Figure("net_energy_band_kWh", "Energy a trip, band", "kWh", OF_ANOTHER),
        Figure("yearly_energy_MWh", "Energy a year", "MWh", _BAND, -1),
        Figure("yearly_co2_t", "CO₂ a year", "t", _BAND, -1),
        Figure("air_work_percent", "Air's share of the work", "%", EXACT),
    ],
    _measure,
    chart=_chart,
    note=_note,
    cannot_see=_cannot_see,
)
