"""A run's steps, and their sums by leg and by section."""

from typing import Any

import numpy as np

from aerotrain.api.result import Format, Table
from aerotrain.arrays import Floats
from aerotrain.digits import alike
from aerotrain.traction.course import cells_at
from aerotrain.traction.run import STATES, Run, arrivals
from aerotrain.units import KMH, KN, KW, KWH, PERMILLE


def step_table(run: Run) -> Table:
    """Time, place, speed and running totals are those at a row; the rest holds until the next."""
    trace, duty, flow = run.trace, run.duty, run.flow
    cells = cells_at(duty.course, trace.position_m)
    # A step's force is its mean, which on a climb can pass the curve at the step's first speed.
    most_N = np.interp(trace.speed_mps[:-1], duty.table_speeds_mps, duty.dynamics.effort_N)
    by_step = {
        "acceleration_mps2": np.diff(trace.speed_mps) / trace.duration_s,
        "tractive_effort_kN": np.clip(trace.force_N, 0, most_N) / KN,
        "braking_force_kN": np.maximum(-trace.force_N, 0) / KN + 0.0,
        "wheel_power_kW": trace.force_N * trace.mean_speed_mps / KW + 0.0,
        "net_power_kW": flow.source_W / KW,
        **flow.readings,
    }
    columns: dict[str, Any] = {
        "time_s": run.clock_s,
        "position_m": duty.route.direction * trace.position_m + 0.0,
        "distance_m": trace.position_m - trace.position_m[0],
        "speed_kmh": trace.speed_mps / KMH,
        "speed_limit_kmh": duty.course.limit_mps[cells] / KMH,
        "gradient_permille": duty.course.gradient[cells].round(9) / PERMILLE + 0.0,
        "state": np.array(STATES, dtype=object)[np.append(run.states, 0)],
    }
    if trace.setting is not None:
        columns["setting"] = np.append(trace.setting, 0)
    columns |= {name: np.append(values, 0.0) for name, values in by_step.items()}
    columns |= {name: _running(values) for name, values in _amounts(run).items()}
    if run.tank_kg:
        columns["fuel_left_kg"] = run.tank_kg - columns["fuel_kg"]
    return Table("steps", "Steps", columns, printed=False)


def leg_table(run: Run) -> Table:
    """From each stop to the next. A leg's energy and fuel include the dwell before it."""
    route, points = run.duty.route, arrivals(run.duty, run.trace)
    points[-1] = len(run.trace.duration_s)
    names = [stop.name or route.place(stop.position_m) for stop in route.stops]
    dwell_s = np.array([0.0, *(stop.dwell_s or 0.0 for stop in route.stops[1:-1])])
    arrival_s = run.clock_s[points]
    columns = {
        "from": names[:-1],
        "to": names[1:],
        "distance_m": np.diff([stop.position_m for stop in route.stops]),
        "dwell_s": dwell_s,
        "departure_s": arrival_s[:-1] + dwell_s,
        "arrival_s": arrival_s[1:],
        "running_s": np.diff(arrival_s) - dwell_s,
        **{name: np.diff(_running(values)[points]) for name, values in _amounts(run).items()},
    }
    formats: dict[str, Format] = dict.fromkeys(columns, ",.0f")
    formats |= {name: alike(columns[name]) for name in _amounts(run)}
    return Table("legs", "Legs", columns, formats, printed=len(names) > 2)


def section_table(run: Run) -> Table:
    """While the head is in each section of the route. Standing is left out."""
    route, position_m = run.duty.route, run.trace.position_m
    moving = np.diff(position_m) > 0
    ends_m = position_m[np.append(True, moving)]
    uses = {f"{use}_kWh": values / KWH for use, values in run.uses_J.items()}
    amounts = {"running_s": run.trace.duration_s, **_amounts(run), **uses}
    columns = {
        "from_m": route.direction * route.border_m[:-1] + 0.0,
        "to_m": route.direction * route.border_m[1:] + 0.0,
        "speed_limit_kmh": route.limit_mps / KMH,
        "gradient_permille": route.gradient / PERMILLE,
        **{
            name: np.diff(np.interp(route.border_m, ends_m, _running(values[moving])))
            for name, values in amounts.items()
        },
    }
    return Table("sections", "Sections", columns, printed=False)


def _amounts(run: Run) -> dict[str, Floats]:
    amounts = {"wheel_energy_kWh": run.wheel_J / KWH, "net_energy_kWh": run.net_J / KWH}
    if run.flow.fuel_kg_per_s is not None:
        amounts["fuel_kg"] = run.flow.fuel_kg_per_s * run.trace.duration_s
    return amounts


def _running(values: Floats) -> Floats:
    return np.append(0.0, np.cumsum(values))
