"""The tunnel files that a route's table names."""

from dataclasses import replace
from itertools import groupby
from pathlib import Path

import numpy as np

from aerotrain.errors import InputError, warn
from aerotrain.formats.examples import examples, locate
from aerotrain.formats.schema.section import validate
from aerotrain.formats.schema.tunnel import TunnelFile
from aerotrain.formats.tables.lists import tables_in
from aerotrain.formats.tables.reader import TableData
from aerotrain.formats.toml_file import read_toml
from aerotrain.traction.route import NamedTunnel, Route

COLUMN = "tunnel_file"
_NONE = ("", "-", "–", "0")
_SLACK_M, _SLACK_SHARE = 1.0, 0.01


def route_files(route: Route) -> list[Path]:
    """What was read for it, and so must not be written over."""
    source = Path(route.source)
    tables = tables_in(source) if source.is_dir() else [source]
    return [*tables, *(_located(each.file, route) for each in route.tunnels)]


def with_tunnel_files(route: Route, table: TableData) -> Route:
    """`route` has a section for each row. Neighbouring rows that name one file are one tunnel."""
    files = [
        "" if cell in _NONE else cell.replace("\\", "/") for cell in table.texts.get(COLUMN, ())
    ]
    areas_m2, named, last = route.tunnel_area_m2.copy(), [], 0
    specs: dict[str, TunnelFile] = {}
    for file, rows in groupby(files[:-1]):
        first, last = last, last + len(list(rows))
        if not file:
            continue
        try:
            if file not in specs:
                path = _located(file, route)
                specs[file] = validate(TunnelFile, read_toml(path), str(path))
        except InputError as error:
            raise table.error(first, COLUMN, str(error)) from None
        spec, (start_m, end_m) = specs[file], route.border_m[[first, last]].tolist()
        if abs(end_m - start_m - spec.length_m) > _SLACK_M + _SLACK_SHARE * spec.length_m:
            problem = (
                f"the rows that name {file} cover {end_m - start_m:.10g} m, and its length_m is "
                f"{spec.length_m:g}. Name it in every row from its entry portal up to its exit."
            )
            raise table.error(first, COLUMN, problem)
        if areas_m2[max(first - 1, 0) : first].any() or areas_m2[last : last + 1].any():
            problem = f"{file} touches another tunnel. Describe the whole bore in one file."
            raise table.error(first, COLUMN, problem)
        stated_m2 = areas_m2[first:last]
        if (np.abs(stated_m2 / spec.area_m2 - 1) > _SLACK_SHARE)[stated_m2 > 0].any():
            warn(f"{table.path}: the areas in {file} are used, and not its rows' tunnel_area_m2.")
        areas_m2[first:last] = spec.area_m2
        named.append(NamedTunnel(start_m, end_m, file, spec.model_dump(exclude_unset=True)))
    return replace(route, tunnel_area_m2=areas_m2, tunnels=tuple(named))


def _located(file: str, route: Route) -> Path:
    """A file beside the route's, or else an example."""
    source = Path(route.source)
    beside = (source if source.is_dir() else source.parent) / file
    is_example = file.lower() in examples("tunnel") and not beside.is_file()
    return locate(file if is_example else beside, "tunnel")
