"""Pressure waves against British Rail's tests in Stanton and Milford tunnels.

No constant was fitted to these traces, but the 1979 clock's start was read from them. The trains'
coefficients follow from the roughness and the contraction that each paper states.
Give it a picture's name to draw the overlay.
"""

import csv
import math
import sys
from dataclasses import replace
from functools import cache

import numpy as np

from aerotrain.air import Air
from aerotrain.chart import Chart, Pane, Series
from aerotrain.tunnel.bore import RailTunnel, Shaft
from aerotrain.tunnel.model import Taper, TunnelTrain
from aerotrain.tunnel.wave_grid import Grid, Traveller, checked_cell_m
from aerotrain.tunnel.waves import follow_waves, solve_waves
from validation.pages import headline, left_out, markdown_table, percent
from validation.places import SHARED_DATA

AIR = Air()
STANTON_SENSORS_M = {3: 959.1, 4: 899.45, 5: 1029.63, 6: 1115.91, 7: 1196.24, 8: 804.45, 9: 715.85}
STANTON_CLOCK_S = 1.25  # Fox and Higton's starts about this long after the nose enters
MILFORD_DELAY_S = 17.92


def measured(name, column=0):
    """Times and pressures, in order of time. Column 2 is the paper's own calculation."""
    lines = (SHARED_DATA / "tunnels" / f"{name}.txt").read_text("utf-8").splitlines()
    rows = [row[column : column + 2] for row in csv.reader(lines) if row and row[0][:1] not in "#T"]
    trace = np.array([row for row in rows if len(row) == 2 and row[0].strip()], dtype=float)
    return trace[np.argsort(trace[:, 0], kind="stable")].T


def rms_share(trace, times_s, pressures_Pa):
    """The RMS error over the whole of a measured trace, as a share of its range."""
    even_s = np.linspace(max(trace[0, 0], times_s[0]), min(trace[0, -1], times_s[-1]), 4001)
    errors_Pa = np.interp(even_s, times_s, pressures_Pa) - np.interp(even_s, *trace)
    return float(np.sqrt(np.mean(errors_Pa**2)) / np.ptp(trace[1]))


def rough_friction(roughness_m, area_m2, perimeter_m):
    """Fanning's factor of a fully rough duct, by Nikuradse's law."""
    return (4 * math.log10(3.7 * 4 * area_m2 / perimeter_m / roughness_m)) ** -2


def lined(length_m, area_m2, perimeter_m, roughness_m, shafts=()):
    friction = rough_friction(roughness_m, area_m2, perimeter_m)
    shaft_friction = rough_friction(roughness_m, 5.94, 8.64)
    built = tuple(Shaft(at_m, 5.94, high_m, 8.64, shaft_friction) for at_m, high_m in shafts)
    return RailTunnel(length_m, area_m2, perimeter_m, friction, shafts=built)


def stated_train(tunnel, length_m, area_m2, perimeter_m, roughness_m, contraction, nose_m=0.5):
    annulus_m2, taper = tunnel.area_m2 - area_m2, Taper.paraboloid(nose_m)
    friction = rough_friction(roughness_m, annulus_m2, perimeter_m + tunnel.perimeter_m)
    nose_m2 = (1 / contraction - 1) ** 2 * annulus_m2
    train = TunnelTrain(length_m, area_m2, perimeter_m, friction, nose_m2, 0.0, taper, taper)
    return train.with_measured_friction(friction)


@cache
def stanton_1979(shafts_open=True):
    """Each wall sensor's measured trace, and the times and pressures that are found there."""
    shafts = ((283.88, 24.18), (607.65, 24.84), (929.45, 25.32))
    tunnel = lined(1218, 36.98, 21.56, 0.003, shafts)
    train = stated_train(tunnel, 139.1, 8.2, 10.0, 0.055, 0.65)
    tunnel = tunnel if shafts_open else replace(tunnel, shafts=())
    waves = solve_waves(train, tunnel, 35.3, AIR, list(STANTON_SENSORS_M.values()), duration_s=52)
    times_s = waves.times_s - STANTON_CLOCK_S
    return {
        sensor: (measured(f"1979-FH-Fig-5-sensor-{sensor}"), times_s, wall_Pa)
        for sensor, wall_Pa in zip(STANTON_SENSORS_M, waves.wall_Pa, strict=True)
    }


def stanton_errors(shafts_open=True):
    return [rms_share(*each) for each in stanton_1979(shafts_open).values()]


@cache
def on_trains():
    """By a trace's title: its file's name, and the times and pressures that are found."""
    stanton = lined(1218, 37, 21.56, 0.005, ((283.9, 30), (607.7, 31), (929.5, 31)))
    apt = solve_waves(stated_train(stanton, 87.5, 7.73, 9.64, 0.009, 0.827, 4), stanton, 60.5, AIR)
    milford = lined(782, 44.5, 30.0, 0.005)  # its roughness is not stated: this is Stanton's
    train = stated_train(milford, 120, 8.2, 9.83, 0.0063, 0.751)
    both = [Traveller(train, 33.2), Traveller(train, 33.0)]
    grid = Grid(both, milford, AIR, checked_cell_m(both, milford, AIR, 25))
    crossing = follow_waves(grid, [0.0, MILFORD_DELAY_S], 25)
    return {
        "Milford, two trains, on the nose": (
            "1976-GP-Fig-7-nose-ptot",
            crossing.times_s,
            crossing.pitot_Pa,
        ),
        "Stanton, APT-E, on the nose": ("1976-GP-Fig-5a-nose-ptot", apt.times_s, apt.pitot_Pa),
        "Stanton, APT-E, by the tail": ("1976-GP-Fig-5b-tail-pstat", apt.times_s, apt.train_Pa[-1]),
    }


def on_train_errors():
    """Ours, and that of the paper's own calculation."""
    return {
        title: (rms_share(measured(name), *found), rms_share(measured(name), *measured(name, 2)))
        for title, (name, *found) in on_trains().items()
    }


def chart():
    shown = {
        f"Stanton, on the wall {STANTON_SENSORS_M[n]:.0f} m in": stanton_1979()[n] for n in (9, 3)
    }
    shown |= {title: (measured(name), *found) for title, (name, *found) in on_trains().items()}
    panes = [
        Pane(
            "Time (s)",
            "Pressure (Pa)",
            [Series("Measured", *trace, colour=6), Series("aerotrain", *found, colour=1)],
            title,
        )
        for title, (trace, *found) in list(shown.items())[:4]
    ]
    return Chart("Three shafts at Stanton, and a meeting at Milford", panes)


def report():
    if not (SHARED_DATA / "tunnels").is_dir():
        return f"### Stanton and Milford\n\n{left_out('tunnels')}"
    opened, shut = stanton_errors(), stanton_errors(shafts_open=False)
    walls = [
        (f"{place_m:.0f} m", f"{one:.1%}", f"{other:.1%}")
        for place_m, one, other in sorted(
            zip(STANTON_SENSORS_M.values(), opened, shut, strict=True)
        )
    ]
    walls.append(("Mean", f"{np.mean(opened):.1%}", f"{np.mean(shut):.1%}"))
    errors = on_train_errors()
    trains = [(title, f"{a:.1%}", f"{b:.1%}") for title, (a, b) in errors.items()]
    meeting = next(ours for title, (ours, _) in errors.items() if "Milford" in title)
    summary = headline(
        "Pressures in Stanton tunnel, which has three shafts, and of two trains meeting in Milford tunnel",
        "Validation",
        f"RMS errors of {percent(np.mean(opened))} and {percent(meeting)} of the measured range, given each train's roughness. The traces were known as the model was built, but set no constant",
    )
    return f"""### Stanton and Milford

{summary}

Measured in [1979](bibliography.md#fox) and [1976](bibliography.md#gawthorpe), and digitised by Ewan Bennett for Hobyah. Errors are RMS over the full trace, as shares of its range.

This is **validation** of the wave solver, with three reservations. No constant is fitted to these traces, but they were known as shafts and meetings were modelled. Friction and nose
loss follow from the roughness and the contraction that each paper states, and not from a shape. And the 1979 clock is taken to start {STANTON_CLOCK_S} s after the nose enters, which
aligns it with the traces.

{markdown_table(["Stanton 1979, on the wall at", "Error", "With its three shafts left out"], walls)}

{markdown_table(["1976, on the train", "Error", "The paper's own calculation"], trains)}"""


if __name__ == "__main__":
    if sys.argv[1:]:
        from aerotrain.api.charts.picture import plotted

        plotted(chart(), sys.argv[1])
    else:
        print(report())
