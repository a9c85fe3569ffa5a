"""What the user says of a field test's site."""

from typing import cast

from aerotrain.air import SEA_LEVEL_PRESSURE_PA
from aerotrain.api.options import SiteOptions
from aerotrain.api.train import TrainLike, load_train
from aerotrain.arguments import listed
from aerotrain.drag.wind import RULE_OF_THUMB, YawLaw
from aerotrain.errors import InputError, check_range, chosen
from aerotrain.formats.tables.frames import TableLike, table_source
from aerotrain.formats.tables.yaw import read_drag_at_yaw
from aerotrain.resistance.curves import CURVE_LAWS
from aerotrain.resistance.field.log import FieldSite, Survey

_HEADINGS = {"forward": 1.0, "backward": -1.0}


def checked_site(given: SiteOptions) -> FieldSite:
    def ranged(key: str, usual: float, low: float, high: float) -> float:
        return check_range(
            f"--{key.replace('_', '-')}", cast(float, given.get(key, usual)), low, high
        )

    starts_m, directions = listed(given.get("start_m", ())), listed(given.get("direction", ()))
    if starts_m and "route" not in given:
        raise InputError("--start-m places a run on a route. Give --route too.")
    return FieldSite(
        start_m=[check_range("--start-m", place_m, -1e8, 1e8) for place_m in starts_m],
        heading=[_HEADINGS[chosen("--direction", word, _HEADINGS)] for word in directions],
        length_m=ranged("length_m", 0.0, 0, 8000),
        curves=chosen("--curves", given.get("curves", "rockl"), CURVE_LAWS),
        wheel_scale=ranged("wheel_scale", 1.0, 0.8, 1.2),
        wind_kmh=ranged("wind_kmh", 0.0, 0, 200),
        wind_angle_deg=ranged("wind_angle_deg", 0.0, -360, 360),
        temperature_C=ranged("temperature_c", 15.0, -60, 60),
        pressure_Pa=ranged("pressure_pa", SEA_LEVEL_PRESSURE_PA, 40_000, 120_000),
        humidity_percent=ranged("humidity_percent", 0.0, 0, 100),
        survey=_survey(given["route"]) if "route" in given else None,
        yaw_law=_yaw_law(given.get("yaw_table"), given.get("train")),
    )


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
