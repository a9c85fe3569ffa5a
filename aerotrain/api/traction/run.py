"""Run a train over a route."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, Unpack

from aerotrain.api.options import RunOptions, TableOptions
from aerotrain.api.result import public_job
from aerotrain.api.traction.route import RouteLike, load_route
from aerotrain.api.traction.run_result import RunResult
from aerotrain.api.train import TrainLike, train_with
from aerotrain.arguments import options_in
from aerotrain.errors import InputError, check_range, suggest
from aerotrain.formats.files import PathLike, check_not_input
from aerotrain.formats.route_tunnels import route_files
from aerotrain.formats.tables.writer import check_table_name
from aerotrain.traction.route import Route
from aerotrain.traction.run import TIMED_DRIVERS, UNTIMED_DRIVERS
from aerotrain.train.drive import locomotive_path
from aerotrain.train.duty import consist_of, duty_of, run_duty
from aerotrain.train.trip import davis_band_of


@public_job
def simulate_run(
    train: TrainLike,
    route: RouteLike,
    *,
    point_mass: bool = False,
    wind_kmh: float = 0.0,
    wind_angle_deg: float = 0.0,
    out: PathLike | None = None,
    **options: Unpack[RunOptions],
) -> RunResult:
    """Time, energy and fuel from rest at one end of a route to rest at the other.

    Parameters
    ----------
    train
        A `Train`, or whatever `load_train` takes.
    route
        A `Route`, or whatever `load_route` takes.
    driver
        "min-time", "auto" or "atc", or one that meets a time: "speed-limit", "coast" or "optimal".
        The default is "optimal" if there is a time to meet, and else "min-time".
    time_s
        The time to meet, dwells included.
    margin_percent
        Or the time to add to the flat-out time in motion.
    point_mass
        Take gradients and curves at the head.
    reverse, dwell_s
        As in `load_route`.
    wind_kmh, wind_angle_deg
        The wind outside tunnels. 0° is a head wind and 180° a tail wind.
    out
        A .csv file for the steps, or an .xlsx file for every table.
    column, encoding
        As in `load_route`.
    units, length_m, forward, up, clearance_m, roughness_mm, as_drawn
        As in `load_train`.

    Returns
    -------
    RunResult
        `time_s`, `net_energy_kWh`, `fuel_kg`, and the tables "steps" and "legs".

    References
    ----------
    The manual: docs/runs.md and docs/drivetrains.md.
    """
    driving = checked_driving(options)
    train, route = train_with(train, options), route_with(route, options)
    if out is not None:
        check_table_name(Path(out))
        check_not_input(
            Path(out), filter(None, (*train.files, locomotive_path(train), *route_files(route)))
        )
    duty = duty_of(consist_of(train), train, route, point_mass, wind_kmh, wind_angle_deg)
    run, band = run_duty(duty, *driving), davis_band_of(train)
    result = RunResult(name=train.name, driver=driving[0], run=run, davis_band=band)
    if out is not None:
        result.write(Path(out))
    return result


def route_with(route: RouteLike, options: Mapping[str, Any]) -> Route:
    """The route under a function's options for it, among any others."""
    own = {key: options[key] for key in ("reverse", "dwell_s") if key in options}
    return load_route(route, **own, **options_in(TableOptions, options))


def checked_driving(options: Mapping[str, Any]) -> tuple[str, float | None, float | None]:
    """The driver's name, once it is known to suit the time that is asked for, with the time and
    the margin."""
    driver, time_s, margin_percent = map(options.get, ("driver", "time_s", "margin_percent"))
    is_timed = time_s is not None or margin_percent is not None
    if driver is None:
        driver = "optimal" if is_timed else "min-time"
    driver, known = driver.strip().lower().replace("_", "-"), [*UNTIMED_DRIVERS, *TIMED_DRIVERS]
    if driver not in known:
        raise InputError(f'There is no driver "{driver:.40}". {suggest(driver, known)}')
    if time_s is not None and margin_percent is not None:
        raise InputError("--time-s and --margin-percent are both given. Keep one.")
    if driver in TIMED_DRIVERS and not is_timed:
        raise InputError(f"The driver {driver} needs a time. Pass --time-s or --margin-percent.")
    if driver in UNTIMED_DRIVERS and is_timed:
        raise InputError(
            f"The driver {driver} does not drive to a time. Leave the time out, or choose from: "
            f"{', '.join(TIMED_DRIVERS)}."
        )
    check_range("time_s", time_s, 1e-3, 1e8)
    return driver, time_s, check_range("margin_percent", margin_percent, 0, 1000)
