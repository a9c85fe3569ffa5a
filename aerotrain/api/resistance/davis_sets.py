"""Davis sets as curves, and as the columns of a table."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from aerotrain.chart import Chart, Pane, Series
from aerotrain.resistance.davis import Davis
from aerotrain.table import columns_of
from aerotrain.units import KMH, KN

DAVIS_FORMATS = {"A_N": ".0f", "B_Ns_per_m": ".1f", "C_Ns2_per_m2": ".3f"}
_TOP_SPEED_KMH = 200


def davis_columns(sets: Sequence[Davis]) -> dict[str, list[float]]:
    return columns_of(sets, DAVIS_FORMATS)


def davis_chart(davis: Davis) -> Chart:
    A_N, B, C = davis.to_dict().values()
    return davis_curves(f"R = {A_N:.4g} + {B:.4g} v + {C:.4g} v², in N and m/s", {"R": davis})


def davis_curves(title: str, sets: Mapping[str, Davis]) -> Chart:
    """A set with an unknown term is left out."""
    speeds_kmh = np.linspace(0, _TOP_SPEED_KMH, 101)
    curves = [
        Series(name, speeds_kmh, davis.resistance_N(speeds_kmh * KMH) / KN)
        for name, davis in sets.items()
        if not math.isnan(davis.resistance_N(1.0))
    ]
    return Chart(title, [Pane("Speed (km/h)", "Resistance (kN)", curves, from_zero=True)])
