"""Published formulas for metros, from Biliński and others, "Opory ruchu pociągów metra".

V is in km/h, v in m/s and the mass Q in tonnes. Two are not quadratic, and return a function.
"""

from collections.abc import Callable

import numpy as np

from aerotrain.arrays import Floats
from aerotrain.resistance.davis import Davis
from aerotrain.resistance.formulas.inputs import FormulaInputs
from aerotrain.resistance.formulas.mainline import with_headwind
from aerotrain.units import GRAVITY_MPS2, KMH, TONNE

ForceCurve = Callable[[Floats], Floats]  # N against m/s


def powered(train: FormulaInputs) -> Davis:
    """(1.1Q + 0.033S·v²/n)g N"""
    air = 0.033 * train.section_area_m2 / train.cars
    return Davis(1.1 * train.mass_t * GRAVITY_MPS2, 0.0, air * GRAVITY_MPS2)


def coasting(train: FormulaInputs) -> Davis:
    """(52 + 1.09Q + 0.033S·v²/n)g N"""
    return Davis((52 + 1.09 * train.mass_t) * GRAVITY_MPS2, 0.0, powered(train).C_Ns2_per_m2)


def santiago_ns74(train: FormulaInputs) -> Davis:
    """0.0116·1000Q·g/10 + 0.2V² daN"""
    a = 0.0116 * train.mass_t * TONNE * GRAVITY_MPS2 / 10
    return Davis.from_units(a, 0, 0.2, "daN", "km/h")


def lyon(train: FormulaInputs) -> Davis:
    """0.1Q + 0.015573V + 0.0002942V² kN"""
    return Davis.from_units(0.1 * train.mass_t, 0.015573, 0.0002942, "kN", "km/h")


def sao_paulo_monorail(train: FormulaInputs) -> Davis:
    """0.007451·1000Q·g + ½·1.2·0.8·8.9·v² N"""
    return Davis(0.007451 * train.mass_t * TONNE * GRAVITY_MPS2, 0.0, 0.5 * 1.2 * 0.8 * 8.9)


def metropolis(train: FormulaInputs) -> Davis:
    """6.4Q + 130·axles + 0.14QV + (0.046 + 0.0065(n − 1))S·V² N"""
    a = 6.4 * train.mass_t + 130 * train.axles
    c = (0.046 + 0.0065 * (train.cars - 1)) * train.section_area_m2
    return Davis.from_units(a, 0.14 * train.mass_t, c, "N", "km/h")


def russian(train: FormulaInputs) -> ForceCurve:
    """2.5Q·g + (53.61 + 13.4n)v^1.5 N"""
    rolling_N, air = 2.5 * train.mass_t * GRAVITY_MPS2, 53.61 + 13.4 * train.cars
    return lambda speeds_mps: rolling_N + air * speeds_mps**1.5


def wende_3(train: FormulaInputs) -> Davis:
    """2.75 + 4.2(V/100) + 9.2(V/100)² N/kN"""
    return Davis.from_units(2.75, 4.2e-2, 9.2e-4, "N/kN", "km/h", train.mass_t * TONNE)


def wende_8(train: FormulaInputs) -> Davis:
    """2.6 + 4.2(V/100) + 2.9(V/100)² N/kN"""
    return Davis.from_units(2.6, 4.2e-2, 2.9e-4, "N/kN", "km/h", train.mass_t * TONNE)


def alstom(train: FormulaInputs) -> Davis:
    """30Q + 0.3384(V + 10)² N"""
    return Davis(30 * train.mass_t, 0.0, 0.0) + with_headwind(0.3384, 10)


def alstom_simple(train: FormulaInputs) -> ForceCurve:
    """3 N/kN up to 40 km/h, then 3V/40 up to 80 km/h"""
    weight_kN = train.mass_t * GRAVITY_MPS2
    return lambda speeds_mps: 3 * weight_kN * np.maximum(1.0, speeds_mps / (40 * KMH))
