"""The published formulas beside a train's own resistance."""

from typing import Literal

import numpy as np

from aerotrain.api.charts.chart import COLOURS, Chart, Pane, Series
from aerotrain.api.resistance.formulas import FormulaComparison
from aerotrain.units import KMH, KN


def formulas_chart(result: FormulaComparison) -> Chart:
    """Curves of the formulas made for this kind of train; if there are none, of the first few."""
    speeds_kmh = np.linspace(0, max(result.speed_kmh, 10), 101)
    speeds_mps = speeds_kmh * KMH
    values = sorted(result.formulas.items(), key=lambda pair: not pair[1].suits)
    count = sum(value.suits for _, value in values) or len(COLOURS) - 2
    curves = [
        Series(name, speeds_kmh, davis.resistance_N(speeds_mps) / KN)
        for name, davis in result.own.items()
    ]
    taken = len(curves)
    for place, (name, value) in enumerate(values[:count]):
        lap, colour = divmod(place, len(COLOURS) - taken)
        force_kN = value.applied.resistance_N(speeds_mps) / KN
        label = name if value.applies else f"{name} *"
        style: Literal["line", "dashed"] = "line" if lap else "dashed"
        curves.append(Series(label, speeds_kmh, force_kN, style, colour=taken + colour))
    note = "" if all(value.applies for _, value in values[:count]) else "* outside its range"
    ranked = sorted(curves, key=lambda curve: -curve.y[-1])
    bars = Series("resistance", [c.name for c in ranked], [c.y[-1] for c in ranked], "bars")
    panes = [
        Pane("Speed (km/h)", "Resistance (kN)", curves, title=note),
        Pane("", "Resistance (kN)", [bars], title=f"At {speeds_kmh[-1]:g} km/h"),
    ]
    return Chart(f"{result.name}: published formulas", panes)
