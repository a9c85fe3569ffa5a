"""Tunnel drag and waves against measurements, and the head pulse against an exact solution.

Give it a picture's name to draw the Patchway overlay.
"""

import csv
import math
import sys
from dataclasses import replace
from functools import cache
from unittest.mock import patch

import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import fsolve

from aerotrain.air import Air
from aerotrain.api.tunnel.passage import tunnel_passage
from aerotrain.api.tunnel.pulse import head_pulse
from aerotrain.chart import Chart, Pane, Series
from aerotrain.flow.solver import solve
from aerotrain.flow.walls import tunnel_walls
from aerotrain.geometry.body import Body
from aerotrain.geometry.hull import MIRROR, Hull
from aerotrain.geometry.repanel import panel_body
from aerotrain.train.flow import flow_of
from aerotrain.tunnel import wave_tables
from aerotrain.tunnel.pulse import barrier_pulse, wall_pulse
from aerotrain.tunnel.waves import solve_waves
from aerotrain.units import KMH
from validation import acoustics, tunnel_traces, walls
from validation.bodies import reference_train, train_from
from validation.descriptions import BLUNT, WEDGE, train_of
from validation.measurements import SIMPLON_TRAIN
from validation.pages import headline, left_out, markdown_table, percent
from validation.places import SHARED_DATA

SIMPLON = {"length_m": 9900, "area_m2": 23.2, "perimeter_m": 18.9, "tunnel_friction": 0.0071}
PATCHWAY = {"length_m": 1140, "area_m2": 22.61, "perimeter_m": 18.19}
SENSORS = {100: "3c-100m", 500: "3d-500m", 900: "3e-900m"}
SPEED_1976_MPS = 34.7
# Length, section, perimeter, nose, speed in m/s, fitted friction and nose loss, and first column.
RUNS_1982 = {
    "Mk 1 coaches": (203.2, 8.2, 9.82, BLUNT, 31.9, 0.0154, 0.43, 0),
    "HST": (196.6, 9.11, 11.0, WEDGE, 32.3, 0.0081, 0.185, 2),
}


@cache
def simplon(method="piston", **known):
    train = train_of(SIMPLON_TRAIN).changed({"davis.C_Ns2_per_m2": SIMPLON_TRAIN.C_Ns2_per_m2})
    return tunnel_passage(train, speed_kmh=140, method=method, **SIMPLON, **known)


def measured_trace(name, column=0):
    """Times and pressures, in order of time."""
    lines = (SHARED_DATA / "patchway" / f"{name}-pstat.csv").read_text("utf-8").splitlines()
    rows = [row[column : column + 2] for row in csv.reader(lines) if row and row[0][:1] not in "#T"]
    trace = np.array([row for row in rows if len(row) == 2 and row[0].strip()], dtype=float)
    return trace[np.argsort(trace[:, 0], kind="stable")].T


def patchway_passage(length_m, area_m2, perimeter_m, nose, speed_mps, friction, loss, probe_m):
    body = {"section_area_m2": area_m2, "perimeter_m": perimeter_m}
    train = train_from(length_m=length_m, body=body, nose=nose)
    known = {"train_friction": friction, "nose_loss": loss, "probe_m": probe_m}
    return tunnel_passage(train, speed_kmh=speed_mps / KMH, method="wave", **PATCHWAY, **known)


@cache
def run_1976():
    return patchway_passage(100.3, 8.2, 9.83, BLUNT, SPEED_1976_MPS, 0.0154, 0.43, 100)


def waves_1976(ballast=True):
    tunnel = replace(run_1976().tunnel, ballast=ballast)
    return solve_waves(run_1976().described, tunnel, SPEED_1976_MPS, Air(), list(SENSORS))


def trace_errors(measured, times_s, pressures_Pa):
    """The first peak's error, and the RMS error over the first 20 s, as shares of that peak."""
    even_s = np.linspace(0, min(20, measured[0].max()), 2001)
    found_Pa, peak_Pa = np.interp(even_s, times_s, pressures_Pa), measured[1].max()
    rms_Pa = np.sqrt(np.mean((found_Pa - np.interp(even_s, *measured)) ** 2))
    return found_Pa[even_s < 8].max() / peak_Pa - 1, rms_Pa / peak_Pa


def errors_1976(ballast=True):
    waves = waves_1976(ballast)
    return {
        sensor_m: trace_errors(measured_trace(f"1976-G-Fig-{name}"), waves.times_s, wall_Pa)
        for (sensor_m, name), wall_Pa in zip(SENSORS.items(), waves.wall_Pa, strict=True)
    }


def errors_1982():
    errors = {}
    for name, (*run, column) in RUNS_1982.items():
        probe = patchway_passage(*run, probe_m=150).probe
        measured = measured_trace("1982-P-Fig-9-150m", column)
        errors[name] = trace_errors(measured, probe.time_s, probe.pressure_Pa)
    return errors


def fitted_seepage_s():
    """The filling time of the ballast's voids that gives the least RMS error in 1976."""

    def misfit(seepage_s):
        with patch.object(wave_tables, "SEEPAGE_S", seepage_s):
            return sum(rms for _, rms in errors_1976().values())

    return min((0.05, 0.1, 0.2, 0.4, 0.8), key=misfit)


def measured_gradient_Pa_per_s():
    """The entry wave 100 m in. A logistic rise takes 2 ln 3 scales from a quarter to three."""
    times_s, pressures_Pa = measured_trace("1976-G-Fig-3c-100m")
    rising = times_s < 0.45
    height_Pa = pressures_Pa[rising].max()
    shares = np.array([0.25, 0.75]) * height_Pa
    start_s, end_s = np.interp(shares, pressures_Pa[rising], times_s[rising])
    return height_Pa / 4 * 2 * math.log(3) / (end_s - start_s)


def patchway_chart():
    waves, panes = waves_1976(), []
    for (sensor_m, name), wall_Pa in zip(SENSORS.items(), waves.wall_Pa, strict=True):
        series = [
            Series("Measured", *measured_trace(f"1976-G-Fig-{name}"), colour=6),
            Series("aerotrain", waves.times_s, wall_Pa, colour=1),
        ]
        labels = ("Time from the nose's entry (s)", "Pressure (Pa)")
        panes.append(Pane(*labels, series, f"On the wall, {sensor_m} m in"))
    return Chart("Patchway tunnel: measured by Gawthorpe and Pope (1976)", panes)


def closed_tube_cp(area_m2=40.0):
    """Mid-train Cp from the panels, and from continuity."""
    train = reference_train("elliptic", 5)
    panels = flow_of(train).panels
    flow = solve(panels, walls=tunnel_walls(panels, area_m2))
    middle = np.abs(panels.centres_m[:, 0] - 25) < 8
    exact = 1 - 1 / (1 - train.body.hull.section_area_m2 / area_m2) ** 2
    return float(np.average(flow.cp[middle], weights=panels.areas_m2[middle])), exact


def image_rule_and_barrier_cp(distance_m, height_m):
    """The range of Cp on a wall by its image, and across a barrier of panels."""
    train = reference_train("elliptic", 5)
    body, whole = train.body, panel_body(train.body, 2000, half=False)
    by_image = wall_pulse(body, flow_of(train), distance_m)
    return by_image.peak_to_peak, barrier_pulse(body, whole, distance_m, height_m).peak_to_peak


def source_and_image_velocity(points_m):
    """A source and a sink of 8 m², 60 m apart and 2.2 m up, with their images in the ground."""
    velocity = np.array([1.0, 0.0, 0.0])
    for x_m, flux_m2 in ((0, 8), (60, -8)):
        for z_m in (2.2, -2.2):
            away = np.asarray(points_m) - (x_m, 0, z_m)
            velocity = (
                velocity + flux_m2 * away / (away**2).sum(-1, keepdims=True) ** 1.5 / math.tau / 2
            )
    return velocity


@cache
def stream_surface_train():
    """The body that this flow goes round, traced along the streamlines from its stagnation point."""
    x, z = fsolve(lambda p: source_and_image_velocity([p[0], 0, p[1]])[::2], [-0.8, 2.2])
    stations_m = x + (30 - x) * np.linspace(0, 1, 81)[1:] ** 3 + 0.004
    stations_m[-1], side = 30, []
    for angle in np.linspace(0, math.pi, 25):
        start = [x, 0.01 * math.sin(angle), z - 0.01 * math.cos(angle)]
        path = solve_ivp(
            lambda _, point: source_and_image_velocity(point),
            (0, 45),
            start,
            rtol=1e-8,
            atol=1e-10,
            t_eval=np.linspace(0, 45, 3000),
        ).y
        onward_m = np.maximum.accumulate(path[0])
        side.append([stations_m, *(np.interp(stations_m, onward_m, line) for line in path[1:])])
    side = np.transpose(side, (2, 0, 1))
    front = np.concatenate([side, side[:, -2:0:-1] * MIRROR], axis=1)
    front = np.concatenate([np.broadcast_to([x, 0, z], front[:1].shape), front])
    hull = Hull(np.concatenate([front, front[-2::-1] * [-1, 1, 1] + [60, 0, 0]]) - [x, 0, 0])
    body = Body(hull, (), hull.section_area_m2, hull.wetted_area_m2, 8.0, hull.length_m - 8)
    return train_from(name="Source and image", body={"finish": "smooth"}).with_body(body)


def pulse_beside_stream_surface_Pa(distance_m):
    """The head pulse at 250 km/h from the panels, and from the sources themselves."""
    found = head_pulse(stream_surface_train(), speed_kmh=250, distance_m=distance_m)
    lines = np.broadcast_arrays(np.linspace(-20, 20, 4001), distance_m, np.c_[1.5:3:16j])
    cp = 1 - (source_and_image_velocity(np.stack(lines, axis=-1)) ** 2).sum(axis=-1)
    return found.peak_to_peak_Pa, np.ptp(cp, axis=1).max() * Air().dynamic_pressure_Pa(250 * KMH)


def _patchway_report():
    if not (SHARED_DATA / "patchway").is_dir():
        return f"### Patchway\n\n{left_out('patchway')}"
    slab = errors_1976(ballast=False)
    traces = [
        (
            f"1976, {sensor_m} m",
            "calibration",
            f"{peak:+.1%}",
            f"{rms:.1%}",
            f"{slab[sensor_m][1]:.1%}",
        )
        for sensor_m, (peak, rms) in errors_1976().items()
    ]
    unseen = errors_1982()
    peaks = " and ".join(percent(peak, "+.0f") for peak, _ in unseen.values())
    summary = headline(
        "Pressures of two trains in Patchway tunnel, measured in 1982",
        "Validation",
        f"{peaks} at the first peak, given each train's friction",
    )
    traces += [
        (f"1982 {name}, 150 m", "validation", f"{peak:+.1%}", f"{rms:.1%}", "–")
        for name, (peak, rms) in unseen.items()
    ]
    return f"""### Patchway

{summary}

Wall pressures measured in [1976](bibliography.md#gawthorpe) and [1982](bibliography.md#pope), and digitised by Ewan Bennett for Hobyah. Errors are shares of the
measured first peak, and the RMS is over the first 20 s. The 1976 run is **calibration**: it set the ballast's filling time (best fit {fitted_seepage_s():g} s) and how the
portal's rise shortens with blockage. The 1982 runs are **validation** of the wave solver, in the same tunnel. Train friction and nose loss are that
paper's own fitted values, so they do not check what aerotrain estimates from a shape.

{markdown_table(["Run", "Use", "First peak", "RMS", "RMS with no ballast"], traces)}

The 1976 entry wave's steepest gradient is {run_1976().entry_wave.gradient_Pa_per_s / 1e3:.1f} kPa/s,
against about {measured_gradient_Pa_per_s() / 1e3:.0f} kPa/s read from the trace (calibration)."""


def report():
    piston, wave = simplon(), simplon("wave")
    pairs = {
        "Mid-train Cp in a closed tube, against continuity": closed_tube_cp(),
        "Simplon's tunnel C by waves, against the piston model": (
            wave.tunnel_C_Ns2_per_m2,
            piston.tunnel_C_Ns2_per_m2,
        ),
    }
    pairs |= acoustics.checks()
    for distance_m in (2.5, 5):
        name = f"Head pulse in Pa at {distance_m} m, against a source, a sink and their images"
        pairs[name] = pulse_beside_stream_surface_Pa(distance_m)
    for distance_m, height_m in ((8, 100), (3, 4), (2.2, 20)):
        name = f"Wall Cp range at {distance_m} m, against a {height_m} m barrier of panels"
        pairs[name] = image_rule_and_barrier_cp(distance_m, height_m)
    exact = [(name, f"{a:.4g}", f"{b:.4g}", f"{a / b - 1:+.2%}") for name, (a, b) in pairs.items()]
    return f"""## Tunnels and pressure loads

**Verification**, against exact solutions and between aerotrain's own methods:

{markdown_table(["Check", "aerotrain", "Reference", "Error"], exact)}

No measurement checks the boom, the pressure inside a car, a freight train's tunnel drag, the head pulse, loads on walls
and passing trains, or equipment sites.

### Simplon

**Calibration.** The 241.5 m train's tunnel factor is {piston.tunnel_factor:.2f}, with
friction ({piston.described.friction:.4f}) and end losses from its geometry and its measured C. The [1987 tests](bibliography.md#simplon) measured
2.4 to 3.3. The share of underfloor drag that passes to the track, and the fading of the slipstream where
the air runs backwards, were chosen to meet this range; with no such share, the factor is
{_unsheltered_factor(piston):.2f}.

{_patchway_report()}

{tunnel_traces.report()}

{walls.report()}
"""


def _unsheltered_factor(result):
    train = result.described
    side_m2 = train.side_drag_m2 + train.sheltered_m2
    return simplon(train_friction=train.friction * side_m2 / train.side_drag_m2).tunnel_factor


if __name__ == "__main__":
    if sys.argv[1:]:
        from aerotrain.api.charts.picture import plotted

        plotted(patchway_chart(), sys.argv[1])
    else:
        print(report())
