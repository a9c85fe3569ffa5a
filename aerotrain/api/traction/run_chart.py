"""The chart of a run."""

from typing import Literal

import numpy as np

from aerotrain.api.traction.route_chart import fit_panes
from aerotrain.api.traction.run_tables import step_table
from aerotrain.arrays import Floats
from aerotrain.chart import Chart, Pane, Series
from aerotrain.traction.run import Run

_GREY, _RED = 6, 1


def run_chart(
    name: str, driver: str, run: Run, against: Literal["distance", "time"] = "distance"
) -> Chart:
    """Speed, height, force or setting, and the energy or fuel used so far."""
    steps = step_table(run).columns
    by_time = against == "time"
    x = steps["time_s"] / 60 if by_time else steps["distance_m"] / 1000
    label = "Time (min)" if by_time else "Distance (km)"
    height_m = np.append(0.0, np.cumsum(run.uses_J["gradient"])) / run.duty.dynamics.weight_N
    speeds = [
        Series("limit", x, steps["speed_limit_kmh"], "steps", colour=_RED),
        Series("speed", x, steps["speed_kmh"], colour=0),
        _stops(run, x),
    ]
    force_kN = steps["tractive_effort_kN"] - steps["braking_force_kN"]
    control = ("Setting", steps["setting"]) if driver == "auto" else ("Force (kN)", force_kN)
    if "fuel_kg" in steps:
        used = Pane(label, "Fuel used (kg)", [Series("fuel", x, steps["fuel_kg"])])
    else:
        energies = [Series(kind, x, steps[f"{kind}_energy_kWh"]) for kind in ("net", "wheel")]
        used = Pane(label, "Energy (kWh)", energies)
    panes = [
        Pane(label, "Speed (km/h)", speeds, zones=_structures(run, x)),
        Pane(label, "Height gained (m)", [Series("height", x, height_m, colour=_GREY)]),
        Pane(label, control[0], [Series(control[0], x, control[1], "steps")]),
        used,
        *fit_panes(run.duty.route),
    ]
    return Chart(f"{name} on {run.duty.route.title}, driver {driver}", panes)


def _stops(run: Run, x: Floats) -> Series:
    stops = run.duty.route.stops
    at = np.interp([stop.position_m for stop in stops], run.trace.position_m, x)
    names = [stop.name for stop in stops]
    return Series("stop", at, np.zeros(len(at)), "points", colour=_GREY, labels=names)


def _structures(run: Run, x: Floats) -> list[tuple[str, float, float]]:
    """Where the head is in a tunnel or a cutting, along the axis `x`."""
    route = run.duty.route
    border = np.interp(route.border_m, run.trace.position_m, x)
    return [
        (
            "tunnel" if route.tunnel_area_m2[part.start] else "cutting",
            border[part.start],
            border[part.stop],
        )
        for part in route.structures()
    ]
