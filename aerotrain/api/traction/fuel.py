"""Fit a locomotive's fuel curve to its log."""

from collections.abc import Mapping, Sequence
from typing import Any, Unpack

import numpy as np

from aerotrain.api.field.logs import layout_in
from aerotrain.api.options import TableOptions
from aerotrain.api.result import Result, Table, public_job
from aerotrain.chart import Chart, Pane, Series
from aerotrain.errors import InputError, check_range, warn
from aerotrain.formats.tables.frames import TableLike, locate_table
from aerotrain.formats.tables.fuel_log import FuelLog, read_fuel_log
from aerotrain.traction.fuel_fit import FuelFit, fit_fuel
from aerotrain.units import HOUR, KW

_POWER_SHARES = np.array([0.1, 0.25, 0.5, 0.75, 1.0])
_LOOSEST_SHARE = 0.1
_USUAL_G_PER_KWH = (150.0, 600.0)  # of a diesel at its generator; model-estimated


class FuelCurve(Result):
    """The keys of a locomotive's [fuel]. What the log does not show is NaN."""

    name: str
    log: FuelLog
    fit: FuelFit

    @property
    def idle_kg_per_h(self) -> float:
        return float(self.fit.terms[0])

    @property
    def curve_kg_per_h(self) -> list[float]:
        """In generator kW, from the constant term up."""
        return [float(term) for term in self.fit.terms[1:]]

    def _summary(self) -> Sequence[str]:
        keys = {
            "idle_kg_per_h": f"{self.idle_kg_per_h:.4g}",
            "curve_kg_per_h": f"[{', '.join(f'{term:.5g}' for term in self.curve_kg_per_h)}]",
        }
        return [
            f"{self.name}: {len(self.log.time_s)} rows, scatter {self.fit.scatter_kg:.1f} kg",
            "",
            "[fuel]",
            *(f"{key} = {value}" for key, value in keys.items() if "nan" not in value),
        ]

    def _json(self) -> Mapping[str, Any]:
        deviations = np.sqrt(np.diag(self.fit.covariance))
        return {
            **self._own("name", "idle_kg_per_h", "curve_kg_per_h"),
            "idle_std_kg_per_h": deviations[0],
            "curve_std_kg_per_h": deviations[1:],
            "scatter_kg": self.fit.scatter_kg,
            "flows": self._tables()[0].records(),
        }

    def _tables(self) -> Sequence[Table]:
        power_W = _POWER_SHARES * self.log.power_W.max()
        flow, deviation = self.fit.flow_kg_per_h(power_W)
        columns = {
            "generator_power_kW": np.append(0.0, power_W / KW),
            "flow_kg_per_h": np.append(self.idle_kg_per_h, flow),
            "std_kg_per_h": np.append(np.sqrt(self.fit.covariance[0, 0]), deviation),
        }
        return [Table("flows", "Fuel flow", columns, dict.fromkeys(columns, ".1f"))]

    def _picture(self) -> Chart:
        log, fit = self.log, self.fit
        hours = (log.time_s - log.time_s[0]) / HOUR
        power_W = np.linspace(0.02, 1) * log.power_W.max()
        flow, deviation = fit.flow_kg_per_h(power_W)
        band = flow - 2 * deviation, flow + 2 * deviation
        levels = [Series("logged", hours, log.level_kg), Series("fitted", hours, fit.level_kg)]
        flows = [
            Series("under load, ± 2σ", power_W / KW, flow, band=band),
            Series("idle", [0.0], [self.idle_kg_per_h], "points"),
        ]
        panes = [
            Pane("Time (h)", "Fuel in the tank (kg)", levels),
            Pane("Generator power (kW)", "Fuel flow (kg/h)", flows),
        ]
        return Chart(f"Fuel curve from {self.name}", panes)


@public_job
def fit_fuel_curve(
    log: TableLike,
    *,
    density_kg_per_l: float = 0.83,
    **layout: Unpack[TableOptions],
) -> FuelCurve:
    """Fit a diesel's idle flow, and a quadratic in power, to its log.

    Parameters
    ----------
    log
        A file, a DataFrame or an example, with time_s, generator_power_kW, and tank_l or tank_kg.
    density_kg_per_l
        Of the fuel.
    column, encoding
        As in `load_route`.

    Returns
    -------
    FuelCurve
        `idle_kg_per_h` and `curve_kg_per_h`, which are the keys of a locomotive's [fuel].

    References
    ----------
    The manual: docs/drivetrains.md#fitting-a-fuel-curve.
    """
    path = locate_table(log, "log")
    check_range("density_kg_per_l", density_kg_per_l, 0.4, 1.1)
    rows = read_fuel_log(path, density_kg_per_l, layout_in(layout))
    try:
        fit = fit_fuel(rows.time_s, rows.level_kg, rows.power_W)
    except InputError as error:
        raise InputError(f"{path} cannot be fitted: {error}") from None
    result = FuelCurve(name=path.stem, log=rows, fit=fit)
    flows = result._tables()[0].columns
    if np.any(flows["std_kg_per_h"] >= _LOOSEST_SHARE * flows["flow_kg_per_h"]):
        warn(
            f"{path}: some flows are below zero or uncertain by over {_LOOSEST_SHARE:.0%}. Log for "
            "longer, with long spells at idle and at several notches."
        )
    top_kW, (least, most) = flows["generator_power_kW"][-1], _USUAL_G_PER_KWH
    if top_kW > 0 and ((use := 1e3 * flows["flow_kg_per_h"][-1] / top_kW) < least or use > most):
        warn(
            f"{path}: {use:,.0f} g/kWh at the highest power is implausible, where {least:g} to "
            f"{most:g} is usual. Check the units of time, power and fuel."
        )
    return result
