"""The Davis A and B, and the running resistance on level track."""

import math

import numpy as np

from aerotrain.arrays import Floats
from aerotrain.criteria.drag import C_BAND, OF_PARTS, band_like, davis_terms, of_drag_change
from aerotrain.criteria.record import OF_ANOTHER, Band, Criterion, Design, Figure, Figures
from aerotrain.resistance.davis import Davis
from aerotrain.resistance.design import A_BAND, B_BAND
from aerotrain.train.davis import C
from aerotrain.units import KN, KW

_BAND_KEYS = {"A_N": "A_band_N", "B_Ns_per_m": "B_band_Ns_per_m", C: C_BAND}


def davis_in(figures: Figures) -> Davis:
    """A and B are 0 where there is no mass."""
    return Davis(*(figures.get(key, 0.0) for key in _BAND_KEYS))


def resistance_band_N(figures: Figures, speeds_mps: Floats) -> Floats:
    """The terms err independently. One that is stated, or unknown, has no band."""
    bands = (figures.get(key, 0.0) * speeds_mps**n for n, key in enumerate(_BAND_KEYS.values()))
    return np.asarray(np.sqrt(sum(band**2 for band in bands)))


def change_band_kN(one: Figures, other: Figures) -> float:
    before_kN, after_kN = (each["resistance_kN"] - each["drag_kN"] for each in (one, other))
    return math.hypot(of_drag_change("drag_kN", one, other)[0], A_BAND * (after_kN - before_kN))


def _measure(design: Design) -> Figures:
    (terms, bands), speed_mps = davis_terms(design), design.speed_mps
    if terms.keys() < _BAND_KEYS.keys():
        raise design.train.missing("mass_t", "the rolling resistance")
    force_N = float(Davis(**terms).resistance_N(speed_mps))
    found = {**terms, **{_BAND_KEYS[key]: band for key, band in bands.items()}}
    if band_N := float(resistance_band_N(found, np.array(speed_mps))):
        found["resistance_band_kN"] = band_N / KN
    return {**found, "resistance_kN": force_N / KN, "power_kW": force_N * speed_mps / KW}


def _rolling_band(share: float) -> Band:
    def of_change(key: str, one: Figures, other: Figures) -> tuple[float, str]:
        bands = [each.get(_BAND_KEYS[key], 0.0) for each in (one, other)]
        if all(bands):
            return share * abs(other[key] - one[key]), f"the rule's {100 * share:g} % of the change"
        return max(bands), "the estimate's own band, since the other was stated"

    return Band(lambda key, figures: figures.get(_BAND_KEYS[key], 0.0), of_change)


def _of_change(key: str, one: Figures, other: Figures) -> tuple[float, str]:
    return change_band_kN(one, other) * one[key] / one["resistance_kN"], OF_PARTS


_BAND = band_like("resistance_band_kN", "resistance_kN", _of_change)
CRITERION = Criterion(
    "resistance",
    [
        Figure("A_N", "Davis A", "N", _rolling_band(A_BAND), -1),
        Figure("A_band_N", "Davis A, band", "N", OF_ANOTHER),
        Figure("B_Ns_per_m", "Davis B", "N·s/m", _rolling_band(B_BAND), -1),
        Figure("B_band_Ns_per_m", "Davis B, band", "N·s/m", OF_ANOTHER),
        Figure("resistance_kN", "Running resistance", "kN", _BAND, -1),
        Figure("resistance_band_kN", "Running resistance, band", "kN", OF_ANOTHER),
        Figure("power_kW", "Power at the wheels", "kW", _BAND, -1),
    ],
    _measure,
)
