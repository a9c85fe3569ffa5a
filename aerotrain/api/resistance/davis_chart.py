"""Davis sets as curves."""

import math
from collections.abc import Mapping

import numpy as np

from aerotrain.chart import Chart, Pane, Series
from aerotrain.resistance.davis import Davis
from aerotrain.units import KMH, KN

_TOP_SPEED_KMH = 200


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
