"""Bring a list to one form: each row has a position, and holds until the next."""

from dataclasses import replace

import numpy as np

from aerotrain.arrays import Floats, Ints
from aerotrain.errors import warn
from aerotrain.formats.route_lists import GRADIENT, LIMIT
from aerotrain.formats.tables.headings import CHAIN_M, MILE_M, YARD_M
from aerotrain.formats.tables.notation import SENSES
from aerotrain.formats.tables.reader import TableData

_SLACK_M = 1.001  # between one section's end and the next one's start
_BY_STRETCH = (LIMIT, GRADIENT, "radius_m", "tunnel_area_m2", "cutting_depth_m", "headwind_kmh")


def in_rows(table: TableData) -> TableData:
    table = _with_senses(_with_chains(_with_positions(table)))
    if "end_m" in table:
        table = _with_end_rows(table)
    if is_of_stops(table):
        return rows_of(table, np.argsort(table.numbers["position_m"], kind="stable"))
    return _carried_down(_each_place_once(table))


def is_of_stops(table: TableData) -> bool:
    """And of nothing that holds along the line."""
    return not any(name in table for name in (*_BY_STRETCH, "elevation_m", "tunnel_file"))


def covers_the_line(table: TableData) -> bool:
    """As limits and gradients do, while curves and tunnels may have gaps."""
    return any(name in table for name in (LIMIT, GRADIENT, "elevation_m"))


def is_open_ended(table: TableData) -> bool:
    """Whether its last row has a value, which other lists may show to hold further."""
    return any(np.isfinite(table.numbers[name][-1]) for name in _BY_STRETCH if name in table)


def direction_of(position_m: Floats) -> int:
    return -1 if np.sign(np.diff(position_m)).sum() < 0 else 1


def rows_of(table: TableData, picked: Ints) -> TableData:
    numbers = {name: values[picked] for name, values in table.numbers.items()}
    texts = {name: [cells[at] for at in picked] for name, cells in table.texts.items()}
    return replace(table, rows=table.rows[picked], numbers=numbers, texts=texts)


def with_empty_rows(table: TableData, after: Ints, position_m: Floats) -> TableData:
    counts = 1 + np.bincount(after, minlength=len(table))
    table = rows_of(table, np.repeat(np.arange(len(table)), counts))
    is_new = np.zeros(len(table), dtype=bool)
    is_new[after + np.arange(len(after)) + 1] = True
    numbers = {name: np.where(is_new, np.nan, values) for name, values in table.numbers.items()}
    numbers["position_m"][is_new] = position_m
    texts = {
        name: ["" if new else cell for cell, new in zip(cells, is_new, strict=True)]
        for name, cells in table.texts.items()
    }
    return replace(table, numbers=numbers, texts=texts)


def _with(table: TableData, **numbers: Floats) -> TableData:
    return replace(table, numbers={**table.numbers, **numbers})


def _with_positions(table: TableData) -> TableData:
    """Lengths or ends alone count from 0. Beside positions, lengths give the ends."""
    if "position_m" not in table:
        name = "end_m" if "end_m" in table else "length_m"
        values = table.numbers[name]
        if (empty := np.flatnonzero(np.isnan(values[:-1]))).size:
            raise table.error(empty[0], name, "the cell is empty. Fill it in.")
        is_sum = name == "length_m" and len(table) > 2 and not is_open_ended(table)
        if is_sum and abs(values[-1] - values[:-1].sum()) < _SLACK_M:
            return _with_positions(rows_of(table, np.arange(len(table) - 1)))
        ends_m = values if name == "end_m" else np.cumsum(values).round(6)
        first_m = np.nan_to_num(ends_m[0] - table.numbers.get("length_m", ends_m)[0])
        return _with(table, position_m=np.append(first_m, ends_m[:-1]), end_m=ends_m)
    if "length_m" in table and "end_m" not in table:
        starts_m = table.numbers["position_m"]
        ends_m = (starts_m + direction_of(starts_m) * table.numbers["length_m"]).round(6)
        if not covers_the_line(table) or (np.abs(ends_m[:-1] - starts_m[1:]) < _SLACK_M).all():
            return _with(table, end_m=ends_m)
        warn(f"{table.place}: the lengths do not reach from row to row, and are not used.")
    return table


def _with_chains(table: TableData) -> TableData:
    """Add chains or yards that stand in a column of their own to the miles."""
    position_m = table.numbers["position_m"]
    for name, size_m in (("chains", CHAIN_M), ("yards", YARD_M)):
        if name in table:
            miles = position_m / MILE_M
            if (wrong := np.abs(miles - miles.round()) > 1e-9).any():
                problem = f"beside a column of {name}, give whole miles. Or remove that column."
                raise table.error(int(wrong.argmax()), "position_m", problem)
            position_m = position_m + np.nan_to_num(table.numbers[name]) * size_m
    return _with(table, position_m=position_m)


def _with_senses(table: TableData) -> TableData:
    """Gradients with no signs take them from a column of words such as rise and fall."""
    if "rise_or_fall" not in table or GRADIENT not in table:
        return table
    words = [word.lower() for word in table.texts["rise_or_fall"]]
    senses = np.array([SENSES.get(word, np.nan) for word in words])
    sizes = table.numbers[GRADIENT]
    if (sizes < 0).any() or np.isnan(senses[sizes > 0]).any():
        warn(f"{table.place}: the gradients keep their own signs, whatever stands beside them.")
        return table
    if {"down", "dn"}.intersection(words):
        warn(f'{table.place}: "down" beside a gradient is read as falling, not as the down line.')
    return _with(table, gradient_permille=sizes * np.nan_to_num(senses) + 0.0)


def _with_end_rows(table: TableData) -> TableData:
    """A list of sections gets an empty row at its end, and at the start of each gap."""
    starts_m, ends_m = table.numbers["position_m"], table.numbers["end_m"]
    direction = direction_of(np.append(starts_m, np.nan_to_num(ends_m[-1], nan=starts_m[-1])))
    gaps_m = direction * (starts_m[1:] - ends_m[:-1])
    wrong = np.abs(gaps_m) > _SLACK_M if covers_the_line(table) else gaps_m < -_SLACK_M
    if wrong.any():
        at = int(wrong.argmax())
        problem = f"{ends_m[at]:.10g} m is not where the next row starts. Make them meet."
        raise table.error(at, "end_m", problem)
    after = np.flatnonzero(np.append(gaps_m > _SLACK_M, abs(ends_m[-1] - starts_m[-1]) > 0))
    last_stop = table.texts.get("next_stop", [""])[-1]
    table = with_empty_rows(table, after, ends_m[after])
    if last_stop and "stop" in table:
        return replace(table, texts={**table.texts, "stop": [*table.texts["stop"][:-1], last_stop]})
    return table


def _each_place_once(table: TableData) -> TableData:
    """Of neighbouring rows at one place, the last cell that is filled counts."""
    position_m = table.numbers["position_m"]
    is_last = np.append(np.diff(position_m) != 0, True)
    if is_last.all():
        return table
    numbers = {name: values.copy() for name, values in table.numbers.items()}
    texts = {name: list(cells) for name, cells in table.texts.items()}
    for at in np.flatnonzero(~is_last):
        for values in numbers.values():
            values[at + 1] = values[at] if np.isnan(values[at + 1]) else values[at + 1]
        for cells in texts.values():
            cells[at + 1] = cells[at + 1] or cells[at]
    return rows_of(replace(table, numbers=numbers, texts=texts), np.flatnonzero(is_last))


def _carried_down(table: TableData) -> TableData:
    """In a list of changes, a limit or gradient holds through the empty cells below it.

    One empty cell among filled ones is more likely forgotten, unless its row is a stop's.
    """
    is_stop = np.array([bool(name) for name in table.texts.get("stop", [""] * len(table))])
    for name in (name for name in (LIMIT, GRADIENT) if name in table):
        values = table.numbers[name]
        is_empty = np.append(np.isnan(values[:-1]), False)
        if not is_empty.any():
            continue
        if is_empty[0] or (is_empty.sum() == 1 and not is_stop[is_empty].all()):
            problem = "the cell is empty. Fill it in, even where the value does not change."
            raise table.error(int(is_empty.argmax()), name, problem)
        warn(
            f"{table.place}: each empty cell of {name} repeats the one above, as in row "
            f"{table.rows[is_empty.argmax()]}.",
            "route-carried",
        )
        above = np.maximum.accumulate(np.where(is_empty, 0, np.arange(len(table))))
        table = _with(table, **{name: values[above]})
    return table
