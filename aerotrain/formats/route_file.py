"""Read a route from tables, or from another tool's file."""

from pathlib import Path

from aerotrain.formats.gpx import is_gpx
from aerotrain.formats.route_limits import checked
from aerotrain.formats.route_table import read_table_route
from aerotrain.formats.tables.frames import TableLike, locate_table
from aerotrain.formats.tables.reader import AS_FOUND, Layout
from aerotrain.traction.route import Route


def read_route(source: TableLike, layout: Layout = AS_FOUND) -> Route:
    """A table, a folder of them, a railtoolkit, TTOBench or GPX file, or an example's name."""
    path = locate_table(source, "route")
    if isinstance(path, Path) and path.suffix.lower() in (".yaml", ".yml", ".json"):
        from aerotrain.formats.exchange.routes import read_other_route

        return checked(read_other_route(path))
    if is_gpx(path):
        from aerotrain.formats.gpx_route import read_gpx_route

        return checked(read_gpx_route(path, layout.encoding))
    return checked(read_table_route(path, layout))
