"""Read a route from a table, or from another tool's file."""

import re
from pathlib import Path

import numpy as np

from aerotrain.arrays import Floats
from aerotrain.errors import InputError, warn
from aerotrain.formats.route_limits import (
    FARTHEST_M,
    LIMITS_KMH,
    STEEPEST_PERMILLE,
    TIGHTEST_RADIUS_M,
    TUNNEL_AREAS_M2,
    checked,
)
from aerotrain.formats.tables.frames import TableLike, locate_table
from aerotrain.formats.tables.reader import ColumnSpec, TableData, read_table
from aerotrain.traction.route import Route, Stop
from aerotrain.units import KMH, PERMILLE

_CONTROLS = re.compile(r"[\x00-\x1f]+")
_NO_STOP = ("-", "–", "0", "no", "false", "none", "nan", "n/a")
_COLUMNS = (
    ColumnSpec("position_m", required=True, low=-FARTHEST_M, high=FARTHEST_M),
    ColumnSpec("speed_limit_kmh", required=True, sparse=True, low=0, high=LIMITS_KMH[1]),
    ColumnSpec(
        "gradient_permille",
        required=True,
        sparse=True,
        low=-STEEPEST_PERMILLE,
        high=STEEPEST_PERMILLE,
    ),
    ColumnSpec("radius_m", infinite=True),
    ColumnSpec("tunnel_area_m2", low=0, high=TUNNEL_AREAS_M2[1]),
    ColumnSpec("cutting_depth_m", low=0, high=100),
    ColumnSpec("headwind_kmh", low=-200, high=200),
    ColumnSpec("stop", "text"),
    ColumnSpec("dwell_s", low=0, high=1e6),
)


def read_route(source: TableLike) -> Route:
    """The route in a table or a railtoolkit or TTOBench file, or the example of that name."""
    path = locate_table(source, "route")
    if isinstance(path, Path) and path.suffix.lower() in (".yaml", ".yml", ".json"):
        from aerotrain.formats.exchange.routes import read_other_route

        return checked(read_other_route(path))
    return checked(_route(read_table(path, _COLUMNS)))


def _route(table: TableData) -> Route:
    if len(table) < 2:
        raise InputError(f"{table.path} has one row. Add a last row that marks the end.")
    border_m = table.numbers["position_m"]
    if (wrong := np.flatnonzero(np.diff(border_m) <= 0)).size:
        before_m, after_m = border_m[wrong[0] : wrong[0] + 2]
        problem = f"{after_m:.10g} follows {before_m:.10g}. List rising positions, each once."
        raise table.error(wrong[0] + 1, "position_m", problem)
    _refuse_small(table, "speed_limit_kmh", LIMITS_KMH[0], "For a halt, name it under stop")
    _refuse_small(table, "radius_m", TIGHTEST_RADIUS_M, "Leave straight track empty")
    _refuse_small(table, "tunnel_area_m2", TUNNEL_AREAS_M2[0], "Leave open line empty")
    return Route(
        name=table.path.stem,
        source=str(table.path),
        border_m=border_m,
        limit_mps=_required(table, "speed_limit_kmh") * KMH,
        gradient=_required(table, "gradient_permille") * PERMILLE,
        radius_m=np.abs(_optional(table, "radius_m")),
        tunnel_area_m2=_optional(table, "tunnel_area_m2"),
        cutting_depth_m=_optional(table, "cutting_depth_m"),
        headwind_mps=_optional(table, "headwind_kmh") * KMH,
        stops=_stops(table),
    )


def _required(table: TableData, name: str) -> Floats:
    """A value for each section. The last row only marks the end, so it may be empty."""
    values = table.numbers[name][:-1]
    if np.isnan(values).any():
        problem = "the cell is empty. Fill it in, even where the value does not change."
        raise table.error(int(np.isnan(values).argmax()), name, problem)
    return values


def _optional(table: TableData, name: str) -> Floats:
    values = table.numbers.get(name, np.zeros(len(table)))[:-1]
    return np.where(np.isfinite(values), values, 0.0)


def _refuse_small(table: TableData, name: str, least: float, cure: str) -> None:
    size = np.abs(table.numbers.get(name, np.zeros(1))[:-1])
    wrong = (size < least) & ((size > 0) | (name == "speed_limit_kmh"))
    if wrong.any():
        index = int(wrong.argmax())
        raise table.error(index, name, f"{size[index]:g} is below {least:g}. {cure}.")


def _stops(table: TableData) -> tuple[Stop, ...]:
    """The two ends, and every row with a name or a dwell."""
    names = [_CONTROLS.sub(" ", name) for name in table.texts.get("stop", [""] * len(table))]
    if fillers := {name for name in names if name.lower() in _NO_STOP}:
        warn(f'{table.path}: "{min(fillers)}" in the column stop is read as no stop.')
        names = ["" if name in fillers else name for name in names]
    dwells_s = table.numbers.get("dwell_s", np.full(len(table), np.nan)).tolist()
    rows = enumerate(zip(table.numbers["position_m"].tolist(), names, dwells_s, strict=True))
    return tuple(
        Stop(position_m, name, None if np.isnan(dwell_s) else dwell_s)
        for index, (position_m, name, dwell_s) in rows
        if name or dwell_s > 0 or index in (0, len(table) - 1)
    )
