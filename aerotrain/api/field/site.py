"""What the user says of a field test's site."""

from collections.abc import Sequence

from aerotrain.air import SEA_LEVEL_PRESSURE_PA
from aerotrain.api.train import TrainLike, load_train
from aerotrain.arguments import listed
from aerotrain.drag.wind import RULE_OF_THUMB, YawLaw
from aerotrain.errors import InputError, check_range, suggest
from aerotrain.formats.tables.frames import TableLike, table_source
from aerotrain.formats.tables.yaw import read_drag_at_yaw
from aerotrain.resistance.curves import CURVE_LAWS
from aerotrain.resistance.field.log import FieldSite, Survey

_HEADINGS = {"forward": 1.0, "backward": -1.0}


def checked_site(
    *,
    route: TableLike | None = None,
    start_m: float | Sequence[float] = (),
    direction: str | Sequence[str] = (),
    length_m: float = 0.0,
    curves: str = "rockl",
    wheel_scale: float = 1.0,
    wind_kmh: float = 0.0,
    wind_angle_deg: float = 0.0,
    yaw_table: TableLike | None = None,
    train: TrainLike | None = None,
    temperature_c: float = 15.0,
    pressure_pa: float = SEA_LEVEL_PRESSURE_PA,
    humidity_percent: float = 0.0,
) -> FieldSite:
    starts_m, directions = listed(start_m), listed(direction)
    if starts_m and route is None:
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
        survey=None if route is None else _survey(route),
        yaw_law=_yaw_law(yaw_table, train),
    )


def _chosen(name: str, word: str, known: Sequence[str]) -> str:
    if word.lower() not in known:
        raise InputError(f'{name} "{word}" is unknown. {suggest(word, known)}')
    return word.lower()


def _yaw_law(table: TableLike | None, train: TrainLike | None) -> YawLaw:
    if table is not None:
        if train is not None:
            raise InputError("--yaw-table and --train both give the drag at yaw. Keep one.")
        return YawLaw.of(*read_drag_at_yaw(table_source(table, "yaw_table")))
    if train is None:
        return RULE_OF_THUMB
    from aerotrain.train.yaw import yaw_law_of

    return yaw_law_of(load_train(train))


def _survey(source: TableLike) -> Survey:
    from aerotrain.formats.route_file import read_route

    route = read_route(source)
    route = route.reversed() if route.direction < 0 else route  # a log's positions are the file's
    return Survey(route.border_m, route.gradient, route.radius_m, route.tunnel_area_m2)
