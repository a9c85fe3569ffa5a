"""What the user says of a field test's site."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from aerotrain.air import SEA_LEVEL_PRESSURE_PA
from aerotrain.errors import InputError, check_range, suggest
from aerotrain.formats.files import PathLike
from aerotrain.formats.tables.logs import read_yaw_table
from aerotrain.resistance.curves import CURVE_LAWS
from aerotrain.resistance.field.log import FieldSite, Survey
from aerotrain.resistance.field.run import tabled_yaw_law

_HEADINGS = {"forward": 1.0, "backward": -1.0}


def checked_site(
    *,
    route: PathLike | None = None,
    start_m: float | Sequence[float] = (),
    direction: str | Sequence[str] = (),
    length_m: float = 0.0,
    curves: str = "rockl",
    wheel_scale: float = 1.0,
    wind_kmh: float = 0.0,
    wind_angle_deg: float = 0.0,
    yaw_table: PathLike | None = None,
    temperature_c: float = 15.0,
    pressure_pa: float = SEA_LEVEL_PRESSURE_PA,
    humidity_percent: float = 0.0,
) -> FieldSite:
    starts_m, directions = np.atleast_1d(start_m).tolist(), np.atleast_1d(direction).tolist()
    if starts_m and not route:
        raise InputError("--start-m places a run on a route. Give --route too.")
    return FieldSite(
        start_m=[check_range("--start-m", place_m, -1e8, 1e8) for place_m in starts_m],
        heading=[_HEADINGS[_chosen("--direction", word, tuple(_HEADINGS))] for word in directions],
        length_m=check_range("--length-m", length_m, 0, 8000),
        curves=_chosen("--curves", curves, tuple(CURVE_LAWS)),
        wheel_scale=check_range("--wheel-scale", wheel_scale, 0.8, 1.2),
        wind_kmh=check_range("--wind-kmh", wind_kmh, 0, 200),
        wind_angle_deg=check_range("--wind-angle-deg", wind_angle_deg, -360, 360),
        temperature_C=check_range("--temperature-c", temperature_c, -60, 60),
        pressure_Pa=check_range("--pressure-pa", pressure_pa, 40_000, 120_000),
        humidity_percent=check_range("--humidity-percent", humidity_percent, 0, 100),
        survey=_survey(route) if route else None,
        yaw_law=tabled_yaw_law(*read_yaw_table(Path(yaw_table))) if yaw_table else None,
    )


def _chosen(name: str, word: str, known: Sequence[str]) -> str:
    if word.lower() not in known:
        raise InputError(f'{name} "{word}" is unknown. {suggest(word, known)}')
    return word.lower()


def _survey(source: PathLike) -> Survey:
    from aerotrain.formats.route_file import read_route

    route = read_route(source)
    return Survey(route.border_m, route.gradient, route.radius_m, route.tunnel_area_m2)
