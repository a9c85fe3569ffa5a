"""The function behind `aerotrain constant-speed`."""

from dataclasses import replace
from typing import Any, Unpack

from aerotrain.api.field.fit import FittedResult, checked_model, warn_of_fit
from aerotrain.api.field.logs import Logs, load_logs
from aerotrain.api.field.site import checked_site
from aerotrain.api.options import FieldOptions
from aerotrain.api.result import Table, public_job
from aerotrain.arrays import Floats
from aerotrain.chart import Chart, Pane, Series
from aerotrain.errors import check_range
from aerotrain.resistance.field.constant_speed import Holds, fit_holds
from aerotrain.resistance.field.logged_runs import field_runs
from aerotrain.resistance.field.pull import pull_N
from aerotrain.units import KMH, KN, KW

_MOST_PRINTED_HOLDS = 30


class ConstantSpeedResult(FittedResult):
    """Tables: "davis", "resistance" and "holds"."""

    holds: Holds

    def _summary(self) -> list[str]:
        (low, high), used = self.speed_range_kmh, self.holds.used
        return [
            f"Constant-speed test of {self.mass_t:g} t",
            f"  {used.sum()} holds, {low:.0f} to {high:.0f} km/h; outliers: {(~used).sum()}",
        ]

    def _json(self) -> dict[str, Any]:
        return super()._json() | {"holds": self._tables()[-1].records()}

    def _tables(self) -> list[Table]:
        columns = {
            "speed_kmh": self.holds.speeds_mps / KMH,
            "resistance_N": self.holds.resistances_N,
            "residual_N": self.holds.residuals_N,
            "used": self.holds.used.tolist(),
        }
        formats = {"speed_kmh": ".1f", "resistance_N": ",.0f", "residual_N": ",.0f"}
        printed = len(self.holds.used) <= _MOST_PRINTED_HOLDS
        return [*super()._tables(), Table("holds", "Corrected holds", columns, formats, printed)]

    def _picture(self) -> Chart:
        holds = self.holds

        def points(values_N: Floats) -> list[Series]:
            groups = (("holds", holds.used, 1), ("outliers", ~holds.used, 3))
            return [
                Series(
                    name, holds.speeds_mps[rows] / KMH, values_N[rows] / KN, "points", colour=colour
                )
                for name, rows, colour in groups
                if rows.any()
            ]

        panes = [
            Pane("Speed (km/h)", "Resistance (kN)", [self._curve(), *points(holds.resistances_N)]),
            Pane("Speed (km/h)", "Measured less fitted (kN)", points(holds.residuals_N)),
        ]
        return Chart(f"Constant-speed test of {self.mass_t:g} t", panes)


@public_job
def fit_constant_speed(
    logs: Logs,
    *,
    mass_t: float,
    efficiency: float | None = None,
    auxiliary_kw: float = 0.0,
    **options: Unpack[FieldOptions],
) -> ConstantSpeedResult:
    """Fit a Davis set to the pull at constant speeds: force_kN, or voltage_V and current_A.

    Parameters
    ----------
    logs
        One log or several: each a table's file, a DataFrame or an example's name.
    mass_t
        That of whatever the force pulls.
    efficiency, auxiliary_kw
        The electric pull is efficiency·(voltage·current − auxiliary power)/speed.
    rotating_mass_factor, fix_a, fix_b
        As in `fit_coastdown`.
    route, start_m, direction, length_m, curves, wheel_scale
        As in `fit_coastdown`.
    wind_kmh, wind_angle_deg, yaw_table, train, temperature_c, pressure_pa, humidity_percent
        As in `fit_coastdown`.
    column, encoding
        As in `load_route`, for the logs.

    Returns
    -------
    ConstantSpeedResult
        `davis`, `davis_std`, `davis_interval_95` and `covariance`, for level, straight track in
        still reference air.

    References
    ----------
    The manual: docs/field-tests.md#constant-speed.
    """
    model = checked_model(mass_t, options, coasts=False)
    factor = model.rotating_mass_factor
    check_range("--auxiliary-kw", auxiliary_kw, 0, 1e4)
    loaded = load_logs(logs, options, needs_time=False)
    place = checked_site(options)
    runs = [
        replace(run, pull_N=pull_N(log, run.speed_mps, efficiency, auxiliary_kw * KW))
        for log, run in zip(loaded, field_runs(loaded, place), strict=True)
    ]
    holds = fit_holds(runs, model.mass_kg, factor, model.limits)
    speeds_mps = holds.speeds_mps[holds.used]
    result = ConstantSpeedResult(
        fit=holds.fit,
        holds=holds,
        mass_t=mass_t,
        rotating_mass_factor=factor,
        speeds_mps=speeds_mps,
    )
    warn_of_fit(result, runs, model.limits, place)
    return result
