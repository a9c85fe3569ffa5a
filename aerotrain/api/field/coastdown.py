"""The function behind `aerotrain coastdown`."""

from collections.abc import Sequence
from typing import Any, Unpack

import numpy as np

from aerotrain.api.field.fit import FittedResult, checked_model, warn_of_fit
from aerotrain.api.field.logs import Logs, load_logs
from aerotrain.api.field.site import checked_site
from aerotrain.api.options import CoastdownOptions
from aerotrain.api.result import Table, public_job
from aerotrain.arrays import Floats
from aerotrain.chart import Chart, Pane, Series
from aerotrain.errors import ImpossibleError, InputError, warn
from aerotrain.resistance.field.coastdown import Coastdown, CoastingModel
from aerotrain.resistance.field.coasting import coasting_stretches, moving_pieces
from aerotrain.resistance.field.logged_runs import coasting_runs
from aerotrain.resistance.field.run import FieldRun, joined
from aerotrain.units import KMH, TONNE

_MOST_POINTS = 1500
_DARK = 6
_FEWEST_STEPS = 5
_MOST_PRINTED_STRETCHES = 30
_NOTABLE_MISFIT_KMH = 0.05
_STRONGEST_WIND_KMH = 60.0


class CoastdownResult(FittedResult):
    """Tables: "davis", "resistance", "stretches" and "residuals"."""

    coastdown: Coastdown
    residuals_mps: Sequence[Floats]
    outliers: int

    @property
    def residual_rms_kmh(self) -> float:
        return _rms(np.concatenate(self.residuals_mps)) / KMH

    @property
    def model_mps(self) -> list[Floats]:
        """The fitted equation's speed in each stretch."""
        pairs = zip(self.coastdown.stretches, self.residuals_mps, strict=True)
        return [stretch.speed_mps - residuals for stretch, residuals in pairs]

    @property
    def headwind_kmh(self) -> float | None:
        """The steady wind against a forward run, if it was fitted."""
        return self.coastdown.headwind_mps and self.coastdown.headwind_mps / KMH

    def _summary(self) -> list[str]:
        stretches, (low, high) = self.coastdown.stretches, self.speed_range_kmh
        duration_s = sum(np.ptp(stretch.time_s) for stretch in stretches)
        lines = [
            f"Coast-down of {self.mass_t:g} t, rotating-mass factor {self.rotating_mass_factor:g}",
            f"  Coasting   {duration_s:,.0f} s in {len(stretches)} "
            f"stretch{'es' * (len(stretches) > 1)}, {high:.0f} to {low:.0f} km/h",
            f"  Residual   {self.residual_rms_kmh:.2f} km/h rms; outliers dropped: {self.outliers}",
        ]
        if self.headwind_kmh is not None:
            lines.append(f"  Wind       {self.headwind_kmh:.1f} km/h against a forward run")
        return lines

    def _json(self) -> dict[str, Any]:
        return super()._json() | {
            **self._own("residual_rms_kmh", "outliers", "headwind_kmh"),
            "stretches": self._stretches().records(),
        }

    def _tables(self) -> list[Table]:
        stretches = self.coastdown.stretches
        run, model_mps = joined(stretches), np.concatenate(self.model_mps)
        samples = {
            "stretch": np.repeat(np.arange(len(stretches)) + 1, [len(s) for s in stretches]),
            "time_s": run.time_s,
            "speed_kmh": run.speed_mps / KMH,
            "model_kmh": model_mps / KMH,
            "residual_kmh": (run.speed_mps - model_mps) / KMH,
        }
        residuals = Table("residuals", "Residuals", samples, printed=False)
        return [*super()._tables(), self._stretches(), residuals]

    def _stretches(self) -> Table:
        stretches, models = self.coastdown.stretches, self.model_mps
        columns = {
            "run": [stretch.name for stretch in stretches],
            "start_s": [stretch.time_s[0] for stretch in stretches],
            "end_s": [stretch.time_s[-1] for stretch in stretches],
            "from_kmh": [model[0] / KMH for model in models],
            "to_kmh": [model[-1] / KMH for model in models],
            "rms_kmh": [_rms(residuals) / KMH for residuals in self.residuals_mps],
        }
        formats = dict.fromkeys(columns, ".0f") | {"rms_kmh": ".2f"}
        printed = len(stretches) <= _MOST_PRINTED_STRETCHES
        return Table("stretches", "Coasting stretches", columns, formats, printed)

    def _picture(self) -> Chart:
        """Residuals that wander, and do not scatter, show a force that the logs leave out."""
        stretches, models = self.coastdown.stretches, self.model_mps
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
            residuals.append(
                Series(name, model_kmh, speed_kmh - model_kmh, "points", colour=colour)
            )
        panes = [
            Pane("Time in the run (s)", "Speed (km/h)", logged + fitted),
            Pane("Speed (km/h)", "Logged less fitted (km/h)", residuals),
            Pane("Speed (km/h)", "Resistance (kN)", [self._curve()], title="With its 95 % band"),
        ]
        return Chart(repr(self).partition("\n")[0], panes)


@public_job
def fit_coastdown(
    logs: Logs, *, mass_t: float, **options: Unpack[CoastdownOptions]
) -> CoastdownResult:
    """Fit one Davis set to the coasting in one or more logs.

    Parameters
    ----------
    logs
        One log or several: each a table's file, a DataFrame or an example's name.
    mass_t
        As tested, without rotating parts.
    rotating_mass_factor
        Reduced mass over mass; 1.06 by default.
    fix_a, fix_b
        Hold A (in N) or B (in N·s/m) at this value.
    fit_wind
        Find a steady wind from runs in both directions.
    whole
        Trust that the train coasts throughout.
    route
        Take gradients and curves from this file, DataFrame or example.
    start_m, direction
        Where the head starts on the route, and "forward" or "backward": one for all runs, or one
        for each.
    length_m
        The train's, over which the route is averaged.
    curves
        The law of curve resistance: "rockl" (the default) or "sncf".
    wheel_scale
        The true wheel diameter over the one set in the recorder.
    wind_kmh, wind_angle_deg
        A steady wind, for logs that give none. 0° is a head wind on a forward run.
    yaw_table, train
        The drag at yaw: a file or DataFrame of drag_area_m2 against yaw_deg, as from `sweep_foam`,
        or a train whose shape and equipment give an estimate of it.
    temperature_c, pressure_pa, humidity_percent
        The air, for logs that give none. By default, reference air.
    column, encoding
        As in `load_route`, for the logs.

    Returns
    -------
    CoastdownResult
        `davis`, `davis_std`, `davis_interval_95` and `covariance`, for level, straight track in
        still reference air.

    References
    ----------
    "Opory ruchu pociągu w procesie projektowania pojazdu", eqs. 4 to 6.
    The manual: docs/field-tests.md#coast-down.
    """
    return coast(logs, checked_model(mass_t, options), options)


def coast(logs: Logs, model: CoastingModel, given: CoastdownOptions) -> CoastdownResult:
    site, loaded, whole = checked_site(given), load_logs(logs, given), given.get("whole", False)
    runs = list(coasting_runs(loaded, site, whole=whole, needs_direction=model.find_wind))
    pieces, spikes = moving_pieces(runs, model.rotating_mass_factor)
    stretches = coasting_stretches(pieces, model.rotating_mass_factor)
    if sum(len(stretch) - 1 for stretch in stretches) < _FEWEST_STEPS:
        files = dict.fromkeys(log.source for log in loaded)
        raise ImpossibleError(
            f"Too little coasting was found in {', '.join(files)}. Give a longer record, check the "
            "units and the gradient's sign (uphill is positive), or mark the coasting with a "
            "column coasting or with --whole."
        )
    if model.find_wind and np.ptp(joined(stretches).direction) < 1:
        raise InputError("--fit-wind needs runs both ways. Give position_m or each --direction.")
    coastdown = model.fit(stretches)
    speeds_mps = joined(coastdown.stretches).speed_mps
    result = CoastdownResult(
        fit=coastdown.fit,
        coastdown=coastdown,
        residuals_mps=coastdown.residuals_mps(),
        outliers=spikes + sum(map(len, stretches)) - len(speeds_mps),
        mass_t=model.mass_kg / TONNE,
        rotating_mass_factor=model.rotating_mass_factor,
        speeds_mps=speeds_mps,
    )
    warn_of_fit(result, stretches, model.limits, site)
    _warn_of_misfit(result, pieces)
    if abs(result.headwind_kmh or 0.0) > _STRONGEST_WIND_KMH:
        warn(f"A wind of {result.headwind_kmh:.0f} km/h is implausible. Check the gradient's sign.")
    return result


def _warn_of_misfit(result: CoastdownResult, pieces: Sequence[FieldRun]) -> None:
    stretches = result.coastdown.stretches
    noise_kmh = max(stretch.noise_mps for stretch in stretches) / KMH
    if result.coastdown.runs_differ:
        warn(
            "The runs disagree, as if a steady wind or slope were missing from the logs. It is "
            "taken to average zero over the runs, and the intervals of A and B allow for that. "
            "Log the wind and the gradient, or try --fit-wind."
        )
    elif result.residual_rms_kmh > max(2 * noise_kmh, _NOTABLE_MISFIT_KMH):
        warn(
            f"The fit misses the speeds by {result.residual_rms_kmh:.2g} km/h, and their noise is "
            f"{noise_kmh:.2g} km/h. Some force is not in the logs, so A, B and C may be biased. "
            "Check the gradient and its sign, curves, tunnels, the wind and dragging brakes."
        )
    used_s, moving_s = (sum(np.ptp(run.time_s) for run in runs) for runs in (stretches, pieces))
    if used_s < 0.8 * moving_s:
        warn(
            f"Only {used_s / moving_s:.0%} of the running time looks like coasting, and the rest "
            "was left out. If the train coasted throughout, check the gradient and the wind."
        )


def _rms(values: Floats) -> float:
    return float(np.sqrt(np.mean(values**2)))
