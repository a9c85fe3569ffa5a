"""Compare locomotives and loads on one duty."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Any, Unpack

import numpy as np

from aerotrain.api.options import RunOptions
from aerotrain.api.result import Result, public_job
from aerotrain.api.traction.route import RouteLike
from aerotrain.api.traction.run import checked_driving, route_with
from aerotrain.api.traction.run_result import RunResult
from aerotrain.api.train import TrainLike, train_with
from aerotrain.arguments import formerly, listed
from aerotrain.chart import Chart, Pane, Series
from aerotrain.digits import alike
from aerotrain.errors import ImpossibleError, InputError, check_range, warn
from aerotrain.formats.examples import locate
from aerotrain.formats.files import PathLike
from aerotrain.table import Format, Table, columns_of
from aerotrain.train.duty import consist_of, duty_of, run_duty
from aerotrain.train.locomotives import Locomotives, read_locomotives
from aerotrain.train.variants import changed_consist, own_locomotives
from aerotrain.units import KMH, KWH, TONNE

MOST_VARIANTS = 200

_FIGURES = ("time_s", "wheel_energy_kWh", "net_energy_kWh", "fuel_kg", "co2_kg")


@dataclass(frozen=True)
class Variant:
    """`result` is None, and `problem` says why, if the run is impossible."""

    locomotive: str
    mass_t: float
    result: RunResult | None
    problem: str | None = None


class RunComparison(Result):
    name: str
    route: str
    driver: str
    variants: tuple[Variant, ...]

    def _summary(self) -> Sequence[str]:
        return [f"{self.name} on {self.route}, driver {self.driver}"]

    def _json(self) -> Mapping[str, Any]:
        rows = zip(self._tables()[0].records(), self.variants, strict=True)
        variants = [{**row, "problem": variant.problem} for row, variant in rows]
        return {"name": self.name, "route": self.route, "driver": self.driver, "variants": variants}

    def _tables(self) -> Sequence[Table]:
        columns = columns_of(self.variants, ("locomotive", "mass_t"))
        columns |= {key: [getattr(v.result, key, None) for v in self.variants] for key in _FIGURES}
        formats: dict[str, Format] = {"mass_t": ",g", "time_s": ",.0f"}
        formats |= {key: alike(filter(None, columns[key]), 4) for key in _FIGURES[1:]}
        return [Table("variants", "Variants", columns, formats)]

    def _picture(self) -> Chart:
        speeds, energies = [], []
        for variant in self.variants:
            if variant.result:
                run, name = variant.result.run, f"{variant.locomotive}, {variant.mass_t:.0f} t"
                distance_km = (run.trace.position_m - run.trace.position_m[0]) / 1000
                speeds.append(Series(name, distance_km, run.trace.speed_mps / KMH))
                energies.append(Series(name, distance_km[1:], np.cumsum(run.net_J) / KWH))
        panes = [
            Pane("Distance (km)", "Speed (km/h)", speeds),
            Pane("Distance (km)", "Net energy (kWh)", energies),
        ]
        return Chart(f"{self.name} on {self.route}, driver {self.driver}", panes)


@formerly(locomotives="locomotive", masses_t="mass_t")
@public_job
def compare_runs(
    train: TrainLike,
    route: RouteLike,
    *,
    locomotive: PathLike | Sequence[PathLike] = (),
    mass_t: float | Sequence[float] = (),
    **options: Unpack[RunOptions],
) -> RunComparison:
    """Run a train with each of several locomotives, at each of several masses.

    A and B follow the mass. The length, C and the brakes stay the train's.

    Parameters
    ----------
    train
        A `Train`, or whatever `load_train` takes.
    route
        A `Route`, or whatever `load_route` takes.
    locomotive, locomotives
        One or several files or examples; "2xst44" is two in multiple. By default, the train's own.
        The second name is the earlier one.
    mass_t, masses_t
        One or several masses of the train with its own locomotives; others add their difference.
        The second name is the earlier one.
    driver, time_s, margin_percent, reverse, dwell_s
        As in `simulate_run`.
    column, encoding
        As in `load_route`.
    units, length_m, forward, up, clearance_m, roughness_mm, as_drawn
        As in `load_train`.

    Returns
    -------
    RunComparison
        The table "variants" has a row for each run.

    References
    ----------
    The manual: docs/runs.md#comparing-locomotives-and-loads.
    """
    driver, time_s, margin_percent = checked_driving(options)
    locomotives, masses_t = listed(locomotive), listed(mass_t)
    if max(len(locomotives), 1) * max(len(masses_t), 1) > MOST_VARIANTS:
        raise InputError(f"That makes more than {MOST_VARIANTS} runs. Give fewer variants.")
    train, route = train_with(train, options), route_with(route, options)
    base, own = consist_of(train), own_locomotives(train)
    lightest_t = max(own.mass_kg / TONNE, 0.1)
    masses_kg = [check_range("mass_t", mass, lightest_t, 100_000) * TONNE for mass in masses_t]
    others = [_named(str(name)) for name in locomotives]
    if others and not own.mass_kg:
        warn(f"{train.path} has no locomotive to replace, so the others are added to its mass.")
    variants = []
    for chosen, mass_kg in product(others or [own], masses_kg or [base.mass_kg]):
        consist = changed_consist(base, train, own, chosen, mass_kg)
        variant = Variant(chosen.name, consist.mass_kg / TONNE, None)
        try:
            run = run_duty(duty_of(consist, train, route), driver, time_s, margin_percent)
            variant = replace(variant, result=RunResult(name=train.name, driver=driver, run=run))
        except ImpossibleError as error:
            variant = replace(variant, problem=str(error))
            warn(f"{variant.locomotive} with {variant.mass_t:g} t: {error}")
        variants.append(variant)
    if not any(variant.result for variant in variants):
        raise ImpossibleError(f"No variant can make the run. {variants[0].problem}")
    return RunComparison(
        name=train.name, route=route.title, driver=driver, variants=tuple(variants)
    )


def _named(name: str) -> Locomotives:
    several = re.fullmatch(r"(\d{1,2})[x×](.+)", name)
    count = int(check_range("The count of locomotives", int(several[1]), 1, 20)) if several else 1
    return read_locomotives(locate(several[2] if several else name, "locomotive"), count)
