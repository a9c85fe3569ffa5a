"""A route from one table, or from separate lists of its limits, gradients, stops and the rest."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from aerotrain.arrays import Floats
from aerotrain.errors import InputError, warn
from aerotrain.formats.route_limits import (
    LIMITS_KMH,
    STEEPEST_PERMILLE,
    TIGHTEST_RADIUS_M,
    TUNNEL_AREAS_M2,
)
from aerotrain.formats.route_lists import GRADIENT, LIMIT, read_lists
from aerotrain.formats.route_rows import (
    covers_the_line,
    direction_of,
    in_rows,
    is_of_stops,
    is_open_ended,
    with_empty_rows,
)
from aerotrain.formats.route_tunnels import with_tunnel_files
from aerotrain.formats.tables.frames import TableSource
from aerotrain.formats.tables.reader import Layout, TableData
from aerotrain.traction.route import Route, Stop
from aerotrain.units import KMH, PERMILLE

_CONTROLS = re.compile(r"[\x00-\x1f]+")
_NO_STOP = ("-", "–", "0", "no", "false", "none", "nan", "n/a")
_YES = (
    "y",
    "yes",
    "true",
    "x",
    "1",
    "+",
    "✓",
    "t",
    "tak",
    "j",
    "ja",
    "oui",
    "si",
    "sí",
    "да",
    "是",
)
_NO = ("n", "f", "nie", "ne", "nein", "nee", "non", "нет", "ні", "否", "pass", "p", "—", *_NO_STOP)
_SLACK_M = 0.5
# Each of a route's fields, and the columns that give it.
_FIELDS = {
    "limit_mps": (LIMIT,),
    "gradient": (GRADIENT, "elevation_m"),
    "radius_m": ("radius_m",),
    "tunnel_area_m2": ("tunnel_area_m2", "tunnel_file"),
    "cutting_depth_m": ("cutting_depth_m",),
    "headwind_mps": ("headwind_kmh",),
}


def read_table_route(source: TableSource, layout: Layout) -> Route:
    tables = [in_rows(table) for table in read_lists(source, layout)]
    if not any(map(covers_the_line, tables)):
        raise InputError(f"{source} gives no limits or gradients. Give its headings their units.")
    route = _combined(source, tables) if tables[1:] else _route(tables[0])
    if not any(LIMIT in table for table in tables):
        warn(f"{source} gives no {LIMIT}, so the train runs at its top speed.", "route-no-limits")
    if not any(GRADIENT in table or "elevation_m" in table for table in tables):
        warn(f"{source} gives no {GRADIENT}, so it is taken as level.", "route-level")
    return replace(route, name=source.stem, source=str(source))


def _combined(source: TableSource, tables: Sequence[TableData]) -> Route:
    """Over the stretch that has both limits and gradients."""
    along = [table for table in tables if not is_of_stops(table)]
    direction = direction_of(max(along, key=len).numbers["position_m"])
    start_m, end_m = _extent_m(source, tables, direction)
    parts = [_route(_ended(table, end_m, direction)) for table in along]
    border_m = np.unique(np.clip(np.concatenate([p.border_m for p in parts]), start_m, end_m))
    fields: dict[str, Any] = {}
    for table, part in zip(along, parts, strict=True):
        if part.direction != direction:
            raise InputError(f"{table.place} runs the other way from the other lists. Turn it.")
        section = np.searchsorted(part.border_m, border_m[:-1], side="right")
        for field, columns in _FIELDS.items():
            if field not in fields or any(column in table for column in columns):
                fields[field] = np.pad(getattr(part, field), 1)[section]
    tunnels = tuple(tunnel for part in parts for tunnel in part.tunnels)
    if any(each.start_m < start_m or each.end_m > end_m for each in tunnels):
        raise InputError(f"{source}: a tunnel reaches past the limits or gradients. Extend them.")
    stops = [stop for table in tables for stop in _stops(table, direction)]
    if outside := [s for s in stops if not start_m - _SLACK_M < s.position_m < end_m + _SLACK_M]:
        names = ", ".join(stop.name or f"{direction * stop.position_m:g} m" for stop in outside)
        warn(f"{source}: these stops lie past its limits or gradients: {names:.200}.", "route-cut")
        stops = [s for s in stops if start_m - _SLACK_M < s.position_m < end_m + _SLACK_M]
    ended = _with_ends(sorted(stops, key=lambda stop: stop.position_m), border_m)
    return replace(parts[0], border_m=border_m, stops=ended, tunnels=tunnels, **fields)


def _extent_m(
    source: TableSource, tables: Sequence[TableData], direction: int
) -> tuple[float, float]:
    """Where no list of limits or gradients marks its end, the line ends at the farthest row."""
    places_m = [direction * table.numbers["position_m"] + 0.0 for table in tables]
    covering = [(t, m) for t, m in zip(tables, places_m, strict=True) if covers_the_line(t)]
    starts_m = [m.min() for _, m in covering]
    ends_m = [m.max() for table, m in covering if not is_open_ended(table)]
    start_m, end_m = max(starts_m), min(ends_m, default=max(m.max() for m in places_m))
    if end_m <= start_m:
        raise InputError(
            f"{source}: its limits and gradients have no stretch in common. Check the units of "
            "their positions, and add a last row that marks the end."
        )
    if max(start_m - min(starts_m), max(m.max() for _, m in covering) - end_m) > _SLACK_M:
        warn(
            f"{source} has both limits and gradients only from {direction * start_m + 0:.10g} m "
            f"to {direction * end_m + 0:.10g} m, so that is run.",
            "route-cut",
        )
    return float(start_m), float(end_m)


def _ended(table: TableData, end_m: float, direction: int) -> TableData:
    if not is_open_ended(table) or direction * table.numbers["position_m"][-1] >= end_m:
        return table
    return with_empty_rows(table, np.array([len(table) - 1]), np.array([direction * end_m]))


def _route(table: TableData) -> Route:
    if len(table) < 2:
        raise InputError(f"{table.place} has one row. Add a last row that marks the end.")
    position_m = table.numbers["position_m"]
    direction = direction_of(position_m)
    border_m = direction * position_m + 0.0
    if (wrong := np.flatnonzero(np.diff(border_m) <= 0)).size:
        before_m, after_m = position_m[wrong[0] : wrong[0] + 2]
        problem = (
            f"{after_m:.10g} follows {before_m:.10g}. List positions that all rise or all fall. "
            "Where the kilometrage jumps, count on from before the jump."
        )
        raise table.error(wrong[0] + 1, "position_m", problem)
    if direction < 0 and np.nan_to_num(table.numbers.get(GRADIENT, 0.0)).any():
        warn(
            f"{table.place}: the positions fall, so the train runs down the rows, and a positive "
            "gradient is uphill that way. If the signs are for rising positions, change them."
        )
    _refuse_small(table, LIMIT, LIMITS_KMH[0], "For a halt, name it under stop")
    _refuse_small(table, "radius_m", TIGHTEST_RADIUS_M, "Leave straight track empty")
    _refuse_small(table, "tunnel_area_m2", TUNNEL_AREAS_M2[0], "Leave open line empty")
    limit_kmh = table.numbers.get(LIMIT, np.full(len(table), LIMITS_KMH[1]))[:-1]
    route = Route(
        name=table.path.stem,
        source=str(table.path),
        border_m=border_m,
        limit_mps=limit_kmh * KMH,
        gradient=_gradient(table, border_m),
        radius_m=np.abs(_optional(table, "radius_m")),
        tunnel_area_m2=_optional(table, "tunnel_area_m2"),
        cutting_depth_m=_optional(table, "cutting_depth_m"),
        headwind_mps=_optional(table, "headwind_kmh") * KMH,
        stops=_with_ends(_stops(table, direction), border_m),
        direction=direction,
    )
    return with_tunnel_files(route, table)


def _gradient(table: TableData, border_m: Floats) -> Floats:
    """As given, or else straight between the rows that give an elevation."""
    if "elevation_m" not in table or GRADIENT in table:
        return _optional(table, GRADIENT) * PERMILLE
    heights_m = table.numbers["elevation_m"]
    known = np.isfinite(heights_m)
    if not (known[0] and known[-1]):
        problem = "the route's end has no elevation. Give one at both ends."
        raise table.error(-1 if known[0] else 0, "elevation_m", problem)
    rises_m = np.diff(np.interp(border_m, border_m[known], heights_m[known]))
    gradient = (rises_m / np.diff(border_m)).round(12)
    if (wrong := np.abs(gradient) > STEEPEST_PERMILLE * PERMILLE).any():
        at = int(wrong.argmax())
        problem = f"it gives {gradient[at] / PERMILLE:,.0f} ‰. Check it, and the positions' unit."
        raise table.error(at + 1, "elevation_m", problem)
    return gradient


def _optional(table: TableData, name: str) -> Floats:
    values = table.numbers.get(name, np.zeros(len(table)))[:-1]
    return np.where(np.isfinite(values), values, 0.0)


def _refuse_small(table: TableData, name: str, least: float, cure: str) -> None:
    size = np.abs(table.numbers.get(name, np.zeros(1))[:-1])
    wrong = (size < least) & ((size > 0) | (name == LIMIT))
    if wrong.any():
        index = int(wrong.argmax())
        raise table.error(index, name, f"{size[index]:g} is below {least:g}. {cure}.")


def _stops(table: TableData, direction: int) -> list[Stop]:
    """Every row with a name, a yes or a dwell."""
    places_m = (direction * table.numbers["position_m"] + 0.0).tolist()
    dwells_s = table.numbers.get("dwell_s", np.full(len(table), np.nan)).tolist()
    ends = (0, len(table) - 1) if covers_the_line(table) else ()
    return [
        Stop(position_m, name or "", None if np.isnan(dwell_s) else dwell_s)
        for at, (position_m, name, dwell_s) in enumerate(
            zip(places_m, _stop_names(table), dwells_s, strict=True)
        )
        if name is not None or dwell_s > 0 or (dwell_s == 0 and at in ends)
    ]


def _with_ends(stops: Sequence[Stop], border_m: Floats) -> tuple[Stop, ...]:
    """The two ends are stops too, and take the place of any stop that is all but there."""
    first_m, last_m = border_m[[0, -1]].tolist()
    inner = list(stops)
    first = inner.pop(0) if inner and inner[0].position_m < first_m + _SLACK_M else Stop(0)
    last = inner.pop() if inner and inner[-1].position_m > last_m - _SLACK_M else Stop(0)
    return replace(first, position_m=first_m), *inner, replace(last, position_m=last_m)


def _stop_names(table: TableData) -> list[str | None]:
    """None for no stop. "Y" and "N" are names only among other names, and if they stand once."""
    cells = [_CONTROLS.sub(" ", name) for name in table.texts.get("stop", [""] * len(table))]
    counts = Counter(cell.lower() for cell in cells if cell)
    are_flags = counts.keys() <= {*_YES, *_NO}
    flags = {word for word in (*_YES, *_NO) if are_flags or counts[word] > 1 or word in _NO_STOP}
    if not are_flags and (fillers := flags.intersection(counts, _NO)):
        warn(f'{table.path}: "{min(fillers)}" in the column stop is read as no stop.')
    meanings = {word: "" if word in _YES else None for word in flags} | {"": None}
    return [meanings.get(cell.lower(), cell) for cell in cells]
