"""Made-up GPS tracks of known lines, and how near the fitted railway comes to each.

python -m validation.gps_tracks [FIRST_SEED [COUNT]]
"""

import sys
import tempfile
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

import numpy as np
from scipy.ndimage import gaussian_filter1d, uniform_filter1d
from scipy.signal import lfilter

from aerotrain import load_route, load_train, simulate_run
from aerotrain.errors import AerotrainError, hold_notices
from aerotrain.traction.route import Route, Stop
from validation.pages import markdown_table

# The fit's constants were set on seeds below this.
FIRST_UNSEEN_SEED = 2000
STEP_M = 2.0
NORTH_M, EAST_M = 111_229.03, 71_695.75  # a degree's, at 50° N on WGS 84


@dataclass(frozen=True)
class Kind:
    length_km: tuple[float, float]
    speed_kmh: float
    ruling_permille: tuple[float, float]
    grade_m: tuple[float, float]
    radius_m: tuple[float, float]
    stops_apart_m: float
    climbs: bool = False  # near the ruling gradient, to a summit


KINDS = {
    "plain": Kind((20, 60), 120, (2, 6), (600, 3000), (1000, 4000), 10_000),
    "hills": Kind((20, 60), 120, (8, 20), (600, 3000), (600, 2000), 8000),
    "mountain": Kind((10, 30), 50, (25, 70), (300, 1500), (80, 400), 4000, climbs=True),
    "flat tram": Kind((5, 12), 40, (5, 25), (150, 600), (25, 150), 500),
    "steep tram": Kind((5, 12), 40, (40, 90), (150, 600), (25, 150), 500),
}


@dataclass(frozen=True)
class Line:
    """At every `STEP_M`."""

    kind: Kind
    along_m: np.ndarray
    map_m: np.ndarray
    height_m: np.ndarray
    stops_m: np.ndarray

    def route(self):
        zeros = np.zeros(len(self.along_m[::5]) - 1)
        gradient = np.diff(self.height_m[::5]) / (5 * STEP_M)
        stops = tuple(Stop(float(m)) for m in self.stops_m)
        sections = (zeros + 100, gradient, zeros, zeros, zeros, zeros)
        return Route("true", "true", self.along_m[::5], *sections, stops)


def random_line(kind, rng):
    count = 5 * int(rng.uniform(*kind.length_km) * 1000 / STEP_M / 5)
    along_m = np.arange(count + 1) * STEP_M
    ruling = rng.uniform(*kind.ruling_permille) / 1000
    grade = np.searchsorted(np.cumsum(rng.uniform(*kind.grade_m, 400)), along_m)
    gradient = ruling * (rng.uniform(-1, 1, 401) * (rng.random(401) > 0.2))[grade]
    if kind.climbs:
        sign = np.where(along_m < rng.uniform(0.5, 1.2) * along_m[-1], 1, -1)
        gradient = sign * np.sqrt(ruling * np.abs(gradient))
    gradient = uniform_filter1d(gradient, int(kind.speed_kmh / STEP_M))
    curvature, heading = [], 0.0
    while len(curvature) <= count:
        radius_m, turn = rng.uniform(*kind.radius_m), rng.uniform(0.1, 1.6)
        turn *= np.sign(rng.normal(-heading, 1))
        heading += turn
        curvature += [0.0] * int(rng.uniform(0.5, 4) * kind.radius_m[1] / STEP_M)
        curvature += [np.sign(turn) / radius_m] * int(abs(turn) * radius_m / STEP_M)
    angle = rng.uniform(0, 7) + np.cumsum(curvature[: count + 1]) * STEP_M
    map_m = np.cumsum([np.cos(angle), np.sin(angle)], axis=1).T * STEP_M
    stops_m = np.linspace(0, along_m[-1], max(int(along_m[-1] / kind.stops_apart_m), 1) + 1)
    return Line(kind, along_m, map_m, 300 + np.cumsum(gradient) * STEP_M, stops_m)


def journey_m(line, rng, period_s):
    """Where the train is at each fix. It stands at every stop."""
    to_stop_m = np.abs(line.along_m[:, None] - line.stops_m).min(axis=1)
    speed_mps = np.minimum(line.kind.speed_kmh / 3.6, np.sqrt(to_stop_m + 0.5))
    takes_s = STEP_M / speed_mps
    at_stops = np.round(line.stops_m / STEP_M).astype(int)
    takes_s[at_stops] += rng.uniform(15, 90, len(at_stops))
    time_s = np.append(0, np.cumsum(takes_s))
    places_m = np.append(0, line.along_m)
    return np.interp(np.arange(0, time_s[-1], period_s), time_s, places_m)


def wander(rng, count, size, lasts, smoothed=0.0):
    """A first-order process that `lasts` so many fixes, and is `smoothed` over so many."""
    keep = np.exp(-1 / lasts)
    values = lfilter([np.sqrt(1 - keep**2)], [1, -keep], rng.normal(size=count + 500))
    values = gaussian_filter1d(values, smoothed) if smoothed else values
    return size * values[500:]


def recorded(line, rng, *, noise=1.0, faults=True):
    """Segments of rows of east, north, height and time. Times are NaN in half of the tracks."""
    period_s = rng.choice([1, 1, 2, 5])
    at_m = journey_m(line, rng, period_s)
    count = len(at_m)
    true = [np.interp(at_m, line.along_m, v) for v in (*line.map_m.T, line.height_m)]
    time_s = np.arange(count) * period_s * rng.choice([1, np.nan])
    points = np.column_stack([*true, time_s])
    lasts, smoothed = rng.uniform(10, 60) / period_s, rng.choice([0, rng.uniform(1, 4)]) / period_s
    plan_m, height_m, alone = rng.uniform(1, 5), rng.uniform(2, 8), rng.uniform(0, 0.4)
    for axis, size_m in enumerate(noise * np.array([plan_m, plan_m, height_m])):
        points[:, axis] += wander(rng, count, size_m, lasts, smoothed)
        points[:, axis] += rng.normal(0, alone * size_m * (not smoothed), count)
    if not faults:
        return [points]
    for at in rng.integers(0, count, rng.integers(0, 6)):
        points[at : at + rng.choice([1, 1, 3, 8]), :2] += rng.normal(
            0, 10 ** rng.uniform(2, 3.5), 2
        )
    for at in rng.integers(0, count, rng.integers(0, 4)):
        points[at : at + rng.integers(1, 4), 2] += rng.normal(0, 100)
    for at in rng.choice([0, *rng.integers(0, count, 3)], rng.integers(0, 3)):
        points[at : at + int(rng.uniform(5, 40) / period_s), 2] = 0
    tunnel_m = rng.uniform(0.2, 0.8) * at_m[-1]
    points = points[np.abs(at_m - tunnel_m) > rng.uniform(0, 0.015) * at_m[-1]]
    segments = np.array_split(points, rng.integers(1, 7))
    return [segments[k] for k in rng.permutation(len(segments))] if rng.random() < 0.5 else segments


def gpx_text(segments, waypoints=()):
    """Rows of east and north, and of height and time if there are any. Waypoints have a name."""

    def place(east_m, north_m):
        latitude = 50 + north_m / NORTH_M
        east_deg = east_m / EAST_M * np.cos(np.radians(50)) / np.cos(np.radians(latitude))
        return f'lat="{latitude:.7f}" lon="{10 + east_deg:.7f}"'

    def point(east_m, north_m, height_m=np.nan, time_s=np.nan):
        parts = [] if np.isnan(height_m) else [f"<ele>{height_m:.1f}</ele>"]
        if not np.isnan(time_s):
            parts.append(f"<time>{datetime.fromtimestamp(1.7e9 + time_s, UTC).isoformat()}</time>")
        return f"<trkpt {place(east_m, north_m)}>{''.join(parts)}</trkpt>\n"

    named = "".join(f"<wpt {place(x, y)}><name>{name}</name></wpt>" for x, y, name in waypoints)
    track = "".join(f"<trkseg>{''.join(point(*row) for row in rows)}</trkseg>" for rows in segments)
    return f'<gpx xmlns="http://www.topografix.com/GPX/1/1">{named}<trk>{track}</trk></gpx>'


def unit(speed_kmh=120):
    """With no regeneration, which makes its energy the most sensitive to false gradients."""
    drive = {"max_force_kN": 260, "max_power_kW": 2900, "efficiency": 0.85, "braking_mps2": 0.8}
    return load_train(
        {
            **{"format": 1, "name": "Regional unit", "mass_t": 200.5, "length_m": 117},
            **{"max_speed_kmh": speed_kmh, "rotating_mass_factor": 1.09},
            "davis": {"A_N": 2500, "B_Ns_per_m": 35.5, "C_Ns2_per_m2": 6.2},
            "drive": {"kind": "electric", **drive},
        }
    )


def trial(name, seed, folder, **recording):
    """The errors of length and energy as shares, and the notices' codes."""
    rng = np.random.default_rng([seed, list(KINDS).index(name)])
    line, path = random_line(KINDS[name], rng), Path(folder, "track.gpx")
    stations = [(*line.map_m[round(m / STEP_M)], f"S{m:.0f}") for m in line.stops_m]
    path.write_text(gpx_text(recorded(line, rng, **recording), stations))
    train = unit(line.kind.speed_kmh)
    with hold_notices() as notices:
        route = load_route(path)
    with hold_notices():
        true_kWh = simulate_run(train, line.route()).net_energy_kWh
        try:
            found_kWh = simulate_run(train, route).net_energy_kWh
        except AerotrainError:
            found_kWh = np.inf
    errors = route.length_m / line.along_m[-1] - 1, found_kWh / true_kWh - 1
    return *errors, {notice.code for notice in notices}


def report(first=FIRST_UNSEEN_SEED, count=40):
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for name in KINDS:
            trials = [trial(name, seed, folder)[:2] for seed in range(first, first + count)]
            length, energy = 100 * np.transpose(trials)
            rows.append(
                [
                    name,
                    *(f"{(abs(length) <= 1).sum()}", f"{max(length, key=abs):+.1f} %"),
                    *(f"{(abs(energy) <= 5).sum()}", f"{np.median(energy):+.1f} %"),
                    f"{max(energy, key=abs):+.1f} %",
                ]
            )
    header = ["Line", f"Of {count}, length within 1 %", "Worst", "Energy within 5 %", "Median"]
    return markdown_table([*header, "Worst"], rows)


if __name__ == "__main__":
    print(report(*map(int, sys.argv[1:])))
