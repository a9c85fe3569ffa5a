"""A table of loads against yaw, from a wind tunnel, CFD or the estimate.

It has a row for each angle, or with a column `vehicle`, for each angle and vehicle.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from aerotrain.arrays import Floats
from aerotrain.crosswind.loads import Loads
from aerotrain.errors import InputError, warn
from aerotrain.formats.schema.train import MOST_VEHICLES
from aerotrain.formats.tables.frames import TableSource
from aerotrain.formats.tables.headings import key
from aerotrain.formats.tables.reader import AS_FOUND, ColumnSpec, Layout, TableData, read_table
from aerotrain.formats.tables.writer import write_table

_MOST_DRAG_YAW_DEG = 60
_MOST_RADIANS = 1.6  # a right angle, however it is rounded
_COLUMNS = (
    # A right angle in radians may be rounded up.
    ColumnSpec(
        "yaw_deg", required=True, low=-90.1, high=90.1, aliases=("yaw_angle_deg", "beta_deg")
    ),
    ColumnSpec("vehicle", low=1, high=MOST_VEHICLES),
    ColumnSpec("drag_area_m2", low=-1e4, high=1e4, aliases=("drag_m2",)),
    *(ColumnSpec(name, low=-1e5, high=1e5) for name in ("side_m2", "lift_m2")),
    *(ColumnSpec(name, low=-1e8, high=1e8) for name in ("roll_m3", "pitch_m3", "yaw_m3")),
    ColumnSpec("cmx_lee", low=-1000, high=1000, aliases=("c_mx_lee",)),
)
_ABOUT_THE_CENTRE = tuple(
    ColumnSpec(name, low=-1000, high=1000, instead_of="cmx_lee") for name in ("cmx", "cz")
)


@dataclass(frozen=True, eq=False)
class Coefficients:
    """One vehicle's coefficients, at angles that rise from 0.

    The `moment` is cmx_lee, or else cmx, beside which the table may give the upward `lift`.
    """

    source: str
    yaw_rad: Floats
    moment: Floats
    about_lee_rail: bool = True
    lift: Floats | None = None


def read_drag_at_yaw(source: TableSource) -> tuple[Floats, Floats]:
    """Yaw angles in radians, rising from 0, and the train's drag area on the air speed at each."""
    table = _read(source, "drag_area_m2", AS_FOUND)
    yaws_deg, areas_m2 = table.numbers["yaw_deg"], table.numbers["drag_area_m2"]
    first, *others = _rows_by_vehicle(table).values()
    if (wrong := np.append(yaws_deg[first[0]] != 0, np.diff(yaws_deg[first]) <= 0)).any():
        raise table.error(first[wrong.argmax()], "yaw_deg", "start at 0, and list rising angles.")
    for rows in others:
        if not np.array_equal(yaws_deg[rows], yaws_deg[first]):
            raise table.error(rows[0], "vehicle", "give every vehicle the same angles.")
    total_m2 = sum((areas_m2[rows] for rows in others), areas_m2[first])
    if total_m2[0] <= 0:
        raise table.error(first[0], "drag_area_m2", "the drag at no yaw must be above 0. Check it.")
    kept = yaws_deg[first] <= _MOST_DRAG_YAW_DEG
    return np.radians(yaws_deg[first][kept]), total_m2[kept]


def read_coefficients(source: TableSource, layout: Layout = AS_FOUND) -> dict[int, Coefficients]:
    """By the vehicle's number. Where both signs of an angle are given, the worse one counts."""
    table = _read(source, "cmx_lee", layout, _ABOUT_THE_CENTRE)
    if not ("cmx_lee" in table or "cmx" in table):
        raise InputError(f"{source} has cz but no moment. Add a column cmx_lee, or cmx.")
    if any(
        key(name) == "cmxlee" and key(own) == "cmx" for own, name in layout.names_by_heading.items()
    ):
        warn(
            f"{source}: cmx is taken as cmx_lee. If it is about the track's centre, the two differ "
            "by the lift, and the wind curve is too high: leave --column out.",
            "lift-left-out",
        )
    return {
        number: _coefficients(table, rows, number)
        for number, rows in _rows_by_vehicle(table).items()
    }


def write_yaw_table(
    path: Path, heading: str, yaw_deg: Floats, loads: Loads, cmx_lee: Floats
) -> None:
    comments = [heading, "Loads are over the dynamic pressure of the air speed."]
    write_table(path, loads.rows(yaw_deg) | {"cmx_lee": cmx_lee.ravel()}, comments=comments)


def _coefficients(table: TableData, rows: list[int], number: int) -> Coefficients:
    name = "cmx_lee" if "cmx_lee" in table else "cmx"
    names = [name] if name == "cmx_lee" or "cz" not in table else [name, "cz"]
    for each in names:
        if (empty := np.isnan(table.numbers[each][rows])).any():
            raise table.error(rows[empty.argmax()], each, "the cell is empty. Fill it in.")
    yaws_deg, values = table.numbers["yaw_deg"][rows], table.numbers[name][rows]
    order = np.argsort(yaws_deg, kind="stable")
    if (repeats := order[1:][np.diff(yaws_deg[order]) == 0]).size:
        raise table.error(
            rows[repeats[0]], "yaw_deg", "this angle is given twice. Keep one, or add `vehicle`."
        )
    if not (yaws_deg * values).any():
        raise InputError(f"{table.path} has no {name} at any yaw for vehicle {number}. Add some.")
    for side in (yaws_deg >= 0, yaws_deg < 0):
        if values[side] @ np.abs(yaws_deg[side]) < 0:
            if (yaws_deg[side] > 0).any():
                warn(
                    f"{table.path}: {name} is negative, so its sign is turned: wind overturns.",
                    "sign-turned",
                )
            values = np.where(side, -values, values)
    angles_deg, places = np.unique(np.append(np.abs(yaws_deg), 0), return_inverse=True)

    def worst(of: Floats) -> Floats:
        found = np.full(len(angles_deg), np.nan)
        np.fmax.at(found, places[:-1], of)
        return np.where(np.isnan(found), 0.0, found)

    lift = worst(_upwards(table, rows)) if "cz" in names else None
    return Coefficients(str(table.path), np.radians(angles_deg), worst(values), name != "cmx", lift)


def _upwards(table: TableData, rows: list[int]) -> Floats:
    """cz is positive downwards in EN 14067, and upwards in many a wind tunnel."""
    cz = table.numbers["cz"][rows]
    if cz @ np.abs(table.numbers["yaw_deg"][rows]) <= 0:
        return -cz
    warn(
        f"{table.path}: cz is positive, and is taken as upwards, since side wind lifts a train. "
        "If it does press this one down, give cmx_lee.",
        "sign-turned",
    )
    return cz


def _read(
    source: TableSource, needed: str, layout: Layout, others: Sequence[ColumnSpec] = ()
) -> TableData:
    columns = [replace(each, required=True) if each.name == needed else each for each in _COLUMNS]
    table = read_table(source, [*columns, *others], layout)
    if not 0 < (most := np.abs(table.numbers["yaw_deg"]).max()) <= _MOST_RADIANS:
        return table
    warn(
        f"{table.path}: yaw_deg reaches only {most:g}, so it is taken as radians, up to "
        f"{np.degrees(most):.0f}°. Give degrees.",
        "wrong-unit",
    )
    yaws_deg = np.clip(np.degrees(table.numbers["yaw_deg"]), -90, 90)
    return replace(table, numbers={**table.numbers, "yaw_deg": yaws_deg})


def _rows_by_vehicle(table: TableData) -> Mapping[int, list[int]]:
    rows: dict[int, list[int]] = {}
    for row, number in enumerate(table.numbers.get("vehicle", np.ones(len(table))).tolist()):
        if not number.is_integer():
            raise table.error(row, "vehicle", "give the vehicle's number, from 1 at the head.")
        rows.setdefault(int(number), []).append(row)
    return rows
