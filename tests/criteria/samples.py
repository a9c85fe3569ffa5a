"""An eight-car unit with a drawn nose, a small one, and routes with tunnels."""

import tomllib

import pandas as pd

from tests.study import samples

EMU = {
    "name": "Eight-car unit",
    "mass_t": 430,
    "axles": 32,
    "length_m": 200,
    "cars": 8,
    "max_speed_kmh": 250,
    "rotating_mass_factor": 1.05,
    "track": "ballast",
    "body": {
        "outline_m": [
            [0, 0.22],
            [1.25, 0.22],
            [1.42, 0.7],
            [1.46, 1.4],
            [1.42, 2.7],
            [1.2, 3.5],
            [0.7, 3.83],
            [0, 3.89],
        ]
    },
    "nose": {
        "shape": "drawn",
        "roof_m": [
            [0.0, 1.05],
            [0.084, 1.313],
            [0.347, 1.576],
            [0.841, 1.859],
            [1.7, 2.2],
            [2.495, 2.579],
            [3.357, 3.069],
            [4.382, 3.535],
            [5.342, 3.791],
            [6.5, 3.89],
        ],
        "floor_m": [[0.0, 1.05], [0.063, 0.725], [0.272, 0.459], [0.657, 0.28], [1.2, 0.22]],
        "half_width_m": [
            [0.0, 0.0],
            [0.1, 0.347],
            [0.399, 0.653],
            [1.057, 0.973],
            [2.267, 1.257],
            [3.939, 1.422],
            [5.5, 1.46],
        ],
    },
    "equipment": {
        "bogies": 16,
        "underbody": "enclosed",
        "bogie_fairings": "partial",
        "gaps": "gangway",
        "pantographs_raised": 1,
        "pantographs_lowered": 1,
        "roof_gear_area_m2": 4,
        "roof_fairings": True,
    },
    "drive": {
        "max_force_kN": 280,
        "max_power_kW": 6400,
        "efficiency": 0.87,
        "regen_power_kW": 6400,
        "auxiliary_kW": 350,
        "braking_mps2": 0.6,
        "co2_g_per_kWh": 250,
    },
}
UNIT = {**tomllib.loads(samples.UNIT), "max_speed_kmh": 230}


def route(*rows):
    """Each row is a position in m, a speed limit and a tunnel's area, or 0."""
    columns = ["position_m", "speed_limit_kmh", "tunnel_area_m2"]
    return pd.DataFrame(rows, columns=columns).assign(gradient_permille=0)


TWO_TUNNELS = route(
    (0, 250, 0),
    (30_000, 250, 92),
    (37_500, 250, 0),
    (70_000, 250, 46),
    (71_200, 250, 0),
    (120_000, 250, 0),
)
