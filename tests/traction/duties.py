"""Trains and routes made up for tests."""

from pathlib import Path

import numpy as np

from aerotrain.formats.schema.section import validate
from aerotrain.formats.schema.train import TrainFile
from aerotrain.traction.route import Route, Stop
from aerotrain.train.model import Train

ELECTRIC = {
    "kind": "electric",
    "max_force_kN": 200,
    "max_power_kW": 3000,
    "efficiency": 0.85,
    "regen_force_kN": 120,
    "regen_power_kW": 2000,
    "regen_efficiency": 0.8,
    "braking_mps2": 0.6,
}


def make_train(davis=(4000, 60, 8), drive=ELECTRIC, **keys):
    table = {
        "mass_t": 300,
        "length_m": 150,
        "rotating_mass_factor": 1.06,
        "davis": dict(zip(("A_N", "B_Ns_per_m", "C_Ns2_per_m2"), davis, strict=True)),
        "drive": drive,
        **keys,
    }
    return Train(validate(TrainFile, table, "test.toml"), Path("test.toml"))


def make_freight(mass_t=1123, **drive):
    drive = {"locomotive": "st44", **drive}
    keys = {"length_m": 397, "axles": 110, "rotating_mass_factor": None, "max_speed_kmh": 80}
    return make_train((20 * mass_t, 0.5 * mass_t, 40), drive, mass_t=mass_t, **keys)


def make_route(rows, end_m, stops=(), **columns):
    """Rows of position, limit in km/h and gradient in ‰. A stop is a position and a dwell."""
    position_m, limit_kmh, gradient_permille = np.array(rows, dtype=float).T
    optional = ("radius_m", "tunnel_area_m2", "cutting_depth_m", "headwind_mps")
    return Route(
        name="test",
        source="test.csv",
        border_m=np.append(position_m, end_m),
        limit_mps=limit_kmh / 3.6,
        gradient=gradient_permille / 1000,
        **{key: np.array(columns.get(key, [0] * len(rows)), dtype=float) for key in optional},
        stops=(Stop(position_m[0]), *(Stop(at, "", dwell) for at, dwell in stops), Stop(end_m)),
    )


def random_route(seed, steepest_permille=25, length_m=(3000, 15_000)):
    """Hills, limits and stops at random. One stop lies just after a rise of the limit."""
    rng = np.random.default_rng(seed)
    end_m = round(rng.uniform(*length_m), 1)
    position_m = np.unique(np.append(0, rng.uniform(0, end_m - 100, rng.integers(2, 20))).round(1))
    limit_kmh = rng.choice([30, 40, 60, 80, 100, 120, 160], len(position_m))
    for index in np.flatnonzero(rng.random(len(position_m)) < 0.5):
        limit_kmh[index] = limit_kmh[index - 1]
    gradient = rng.uniform(-steepest_permille, steepest_permille, len(position_m))
    after_rise_m = position_m[1:][np.diff(limit_kmh) > 0][:1] + rng.choice([2, 20, 151, 160, 400])
    stops_m = np.unique(np.append(rng.uniform(50, end_m, rng.integers(0, 3)), after_rise_m).round())
    stops = [(at, float(rng.choice([0, 30]))) for at in stops_m.tolist() if at < end_m - 5]
    return make_route(np.column_stack([position_m, limit_kmh, gradient]), end_m, stops)


def random_duty(seed):
    """An electric train, one with an effort table, or an ST44, on a route that it can climb."""
    rng = np.random.default_rng([seed, 1])
    if seed % 3 == 2:
        return make_freight(rng.uniform(120, 1200)), random_route(seed, 12)
    drive = ELECTRIC | {
        "braking_mps2": rng.uniform(0.2, 1.2),
        "max_power_kW": rng.uniform(800, 6000),
    }
    if seed % 3 == 1:
        table = {"effort_speed_kmh": [0, 20, 60, 61, 160], "effort_kN": [220, 200, 120, 90, 30]}
        drive = {"kind": "table", "efficiency": 0.8, "braking_mps2": drive["braking_mps2"], **table}
    train = make_train(drive=drive, mass_t=rng.uniform(120, 500), length_m=rng.choice([20, 150]))
    return train, random_route(seed)


def saw_tooth(permille, tooth_m, end_m=20_000, limit_kmh=120):
    starts_m = np.arange(0, end_m, tooth_m)
    return make_route(
        [(at, limit_kmh, permille * (-1) ** k) for k, at in enumerate(starts_m)], end_m
    )
