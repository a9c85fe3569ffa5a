"""Published formulas for main-line trains. V is in km/h, v in m/s and the mass Q in tonnes."""

from aerotrain.air import Air
from aerotrain.resistance.davis import Davis
from aerotrain.resistance.formulas.inputs import FormulaInputs, Group
from aerotrain.units import GRAVITY_MPS2, LBF, TONNE

_NONE = Davis(0.0, 0.0, 0.0)
_SHORT_TON_KG = 2000 * LBF / GRAVITY_MPS2
_SQUARE_FOOT_M2 = 0.3048**2
_GERMAN_HEADWIND_KMH = 15.0
_ROLLER_BEARINGS = 0.65
_BOGIE_DRAG_COEFFICIENT = 0.6


def with_headwind(factor_N: float, headwind_kmh: float) -> Davis:
    """factor·(V + headwind)², multiplied out."""
    terms = (factor_N * headwind_kmh**2, 2 * factor_N * headwind_kmh, factor_N)
    return Davis.from_units(*terms, "N", "km/h")


def japanese_emu(train: FormulaInputs) -> Davis:
    """(1.6 + 0.03V)Q daN + ½ρ(0.46 + 0.0025L)S·v² N"""
    drag_area_m2 = (0.46 + 0.0025 * train.length_m) * train.section_area_m2
    air = Davis(0.0, 0.0, Air().dynamic_pressure_Pa(1.0) * drag_area_m2)
    return Davis.from_units(1.6 * train.mass_t, 0.03 * train.mass_t, 0, "daN", "km/h") + air


def _cobirtk(train: FormulaInputs, bearings: float, air: float) -> Davis:
    a = bearings * train.mass_t + 15 * train.axles
    return Davis.from_units(a, 0.015 * train.mass_t, air / 100, "daN", "km/h")


def cobirtk_emu(train: FormulaInputs) -> Davis:
    """Q(0.65 + 0.15V/10) + 15·axles + (n + 2.7)(V/10)² daN"""
    return _cobirtk(train, _ROLLER_BEARINGS, train.cars + 2.7)


def cobirtk_locomotive(train: FormulaInputs) -> Davis:
    """Q(0.9 + 0.15V/10) + 15·axles + 3.5(V/10)² daN"""
    locomotives = train.only("locomotive")
    if not locomotives.groups:
        return _cobirtk(train, 0.9, 3.5)
    return _cobirtk(locomotives, 0.9, 3.5 * locomotives.cars)


def cobirtk_wagons(train: FormulaInputs) -> Davis:
    """Q(0.65 + 0.15V/10) + 15·axles + f(n + 2.5)(V/10)² daN; f 0.8 freight, 1.0 passenger"""
    wagons = train.hauled if train.hauled.groups else train
    f = 0.8 if "freight" in train.kinds else 1.0
    return _cobirtk(wagons, _ROLLER_BEARINGS, f * (wagons.cars + 2.5))


def cobirtk_train(train: FormulaInputs) -> Davis:
    """cobirtk-locomotive for the locomotives + cobirtk-wagons for the rest"""
    front = cobirtk_locomotive(train) if train.only("locomotive").groups else _NONE
    return front + (cobirtk_wagons(train) if train.hauled.groups else _NONE)


def british_hauled(train: FormulaInputs) -> Davis:
    """1.5Q + (5.5 + 0.55(n − 2))(V/10)² daN, for n coaches"""
    air = 5.5 + 0.55 * (train.hauled.cars - 2)
    return Davis.from_units(1.5 * train.mass_t, 0, air / 100, "daN", "km/h")


def armstrong_swift(train: FormulaInputs) -> Davis:
    """A = 6.4·Q_trailers + 8·Q_powered; B = 0.18Q + n_trailers + 0.005·n_powered·P;
    C = 0.6125·Cx·S + 0.00197pL + 0.0021p·gap(n − 1) + 0.2061·Cb·bogies + 0.2566·pantographs; N, m/s
    """
    powered = train.only("locomotive", "power-car")
    powered_cars, powered_t = powered.cars, powered.mass_t
    if train.uniform:
        powered_cars = min(train.cars, 2)
        powered_t = train.mass_t * powered_cars / train.cars
    return Davis(
        6.4 * (train.mass_t - powered_t) + 8 * powered_t,
        0.18 * train.mass_t + (train.cars - powered_cars) + 0.005 * train.power_kW,
        0.6125 * train.ends_drag_coefficient * train.section_area_m2
        + 0.00197 * train.perimeter_m * train.length_m
        + 0.0021 * train.perimeter_m * train.gap_m * (train.cars - 1)
        + 0.2061 * _BOGIE_DRAG_COEFFICIENT * train.bogies
        + 0.2566 * train.pantographs,
    )


def sauthoff(train: FormulaInputs) -> Davis:
    """(1.9 + 0.0025V)Q·g + 4.8(n + 2.7)·1.45·((V + 15)/10)² N"""
    rolling = Davis.from_units(1.9, 0.0025, 0, "N/kN", "km/h", train.mass_t * TONNE)
    return rolling + with_headwind(4.8 * (train.cars + 2.7) * 1.45 / 100, _GERMAN_HEADWIND_KMH)


def strahl(train: FormulaInputs) -> Davis:
    """2.5 + k((V + 15)/10)² N/kN; k 0.05 for mixed freight, 0.1 if all wagons are empty"""
    k = 0.1 if {group.role for group in train.hauled.groups} == {"empty-wagon"} else 0.05
    weight_kN = train.mass_t * GRAVITY_MPS2
    return Davis(2.5 * weight_kN, 0, 0) + with_headwind(k * weight_kN / 100, _GERMAN_HEADWIND_KMH)


def davis_1926(train: FormulaInputs) -> Davis:
    """1.3 + 29/w + 0.03V + cAV²/(w·axles) lb a short ton, with w tons an axle, mph and ft²;
    c 0.0024 for the leading vehicle and 0.00034 for each coach
    """
    tons = train.mass_t * TONNE / _SHORT_TON_KG
    air = (0.0024 + 0.00034 * (train.cars - 1)) * train.section_area_m2 / _SQUARE_FOOT_M2
    return Davis.from_units(1.3 * tons + 29 * train.axles, 0.03 * tons, air, "lbf", "mph")


def ptr(train: FormulaInputs) -> Davis:
    """In N/t, with q tonnes an axle: locomotive 19 + 0.1V + 0.003V²;
    coach 7 + (80 + 1.8V + 0.03V²)/q; loaded wagon 7 + (30 + V + 0.025V²)/q;
    empty wagon 10 + 0.44V + 0.0024V²
    """
    return sum((_ptr_group(group, (19, 0.1, 0.003)) for group in train.groups), _NONE)


def ptr_coasting(train: FormulaInputs) -> Davis:
    """As ptr, with locomotives coasting: 24 + 0.11V + 0.0035V² N/t"""
    return sum((_ptr_group(group, (24, 0.11, 0.0035)) for group in train.groups), _NONE)


def _ptr_group(group: Group, locomotive: tuple[float, float, float]) -> Davis:
    q = group.mass_t / group.axles
    terms = {
        "locomotive": locomotive,
        "power-car": locomotive,
        "coach": (7 + 80 / q, 1.8 / q, 0.03 / q),
        "loaded-wagon": (7 + 30 / q, 1 / q, 0.025 / q),
        "empty-wagon": (10, 0.44, 0.0024),
    }[group.role]
    return Davis.from_units(*terms, "N/t", "km/h", group.mass_t * TONNE)
