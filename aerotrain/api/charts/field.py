"""Charts of field tests."""

import numpy as np

from aerotrain.api.charts.chart import Chart, Pane, Series
from aerotrain.api.field.coastdown import CoastdownResult
from aerotrain.api.field.constant_speed import ConstantSpeedResult
from aerotrain.api.field.energy_balance import EnergyBalanceResult
from aerotrain.api.field.fit import FittedResult
from aerotrain.api.field.recorder import RecorderResult
from aerotrain.api.result import tables_of
from aerotrain.arrays import Floats
from aerotrain.units import KMH, KN

_MOST_POINTS = 1500
_DARK = 6
_SPEED = "Speed (km/h)"


def coastdown_chart(result: CoastdownResult) -> Chart:
    """Residuals that wander, and do not scatter, show a force that the logs leave out."""
    stretches, models = result.coastdown.stretches, result.model_mps
    names = list(dict.fromkeys(stretch.name for stretch in stretches))
    stride = sum(map(len, stretches)) // _MOST_POINTS + 1
    logged, fitted, residuals = [], [], []
    for stretch, model_mps in zip(stretches, models, strict=True):
        name = stretch.name if len(names) <= _DARK else "logged"
        colour = names.index(stretch.name) % _DARK
        time_s, speed_kmh = stretch.time_s[::stride], stretch.speed_mps[::stride] / KMH
        model_kmh = model_mps[::stride] / KMH
        logged.append(Series(name, time_s, speed_kmh, "points", colour=colour))
        fitted.append(Series("fit", time_s, model_kmh, colour=_DARK))
        residuals.append(Series(name, model_kmh, speed_kmh - model_kmh, "points", colour=colour))
    panes = [
        Pane("Time in the run (s)", _SPEED, logged + fitted),
        Pane(_SPEED, "Logged less fitted (km/h)", residuals),
        Pane(_SPEED, "Resistance (kN)", [_curve(result)], title="With its 95 % band"),
    ]
    return Chart(repr(result).partition("\n")[0], panes)


def constant_speed_chart(result: ConstantSpeedResult) -> Chart:
    holds = result.holds

    def points(values_N: Floats) -> list[Series]:
        groups = (("holds", holds.used, 1), ("outliers", ~holds.used, 3))
        return [
            Series(name, holds.speeds_mps[rows] / KMH, values_N[rows] / KN, "points", colour=colour)
            for name, rows, colour in groups
            if rows.any()
        ]

    panes = [
        Pane(_SPEED, "Resistance (kN)", [_curve(result), *points(holds.resistances_N)]),
        Pane(_SPEED, "Measured less fitted (kN)", points(holds.residuals_N)),
    ]
    return Chart(f"Constant-speed test of {result.mass_t:g} t", panes)


def recorder_chart(result: RecorderResult) -> Chart:
    motion = result.motion
    runs = np.array(motion.get("run", [result.name] * len(motion["time_s"])))

    def lines(key: str) -> list[Series]:
        rows = {name: runs == name for name in dict.fromkeys(runs.tolist())}
        return [Series(name, motion["time_s"][own], motion[key][own]) for name, own in rows.items()]

    labels = {"speed_kmh": _SPEED, "acceleration_mps2": "Acceleration (m/s²)"}
    panes = [Pane("Time (s)", label, lines(key)) for key, label in labels.items()]
    return Chart(f"Motion from {result.name}", panes)


def balance_chart(result: EnergyBalanceResult) -> Chart:
    terms = tables_of(result)[0].columns
    energies_kWh = [*terms["energy_kWh"], result.resistance_energy_kWh]
    bars = Series("energy", [*terms["term"], "left for resistance"], energies_kWh, "bars")
    return Chart("Energy balance", [Pane("", "Energy (kWh)", [bars])])


def _curve(result: FittedResult) -> Series:
    speeds_mps = np.linspace(0, result.speed_range_kmh[1] * KMH, 81)
    force_kN = result.davis.resistance_N(speeds_mps) / KN
    half_kN = result.fit.coverage_factor * result.fit.resistance_std_N(speeds_mps) / KN
    return Series("fit", speeds_mps / KMH, force_kN, band=(force_kN - half_kN, force_kN + half_kN))
