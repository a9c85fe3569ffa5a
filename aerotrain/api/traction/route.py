"""A route, from a table, another tool's file or the examples."""

from dataclasses import replace

from aerotrain.arguments import checked
from aerotrain.errors import check_range
from aerotrain.formats.route_file import read_route
from aerotrain.formats.tables.frames import TableLike
from aerotrain.formats.tables.reader import ColumnMap, Layout
from aerotrain.traction.route import Route

RouteLike = Route | TableLike


@checked
def load_route(
    route: RouteLike,
    *,
    reverse: bool = False,
    dwell_s: float | None = None,
    column: ColumnMap = (),
    encoding: str | None = None,
) -> Route:
    """Load a route once, for many runs.

    Parameters
    ----------
    route
        A table's file, a folder of separate lists, a DataFrame with the same columns, a
        railtoolkit, TTOBench or GPX file, or an example's name. A `Route` is passed through.
    reverse
        Run it from its other end.
    dwell_s
        For stops that give no dwell of their own.
    column
        The headings that give some columns: "position_km=Km", a list of those, or a dictionary
        such as {"position_km": "Km"}. The name's unit is that of the values.
    encoding
        The text's, such as "cp1251". By default it is found from the text.

    Returns
    -------
    Route

    References
    ----------
    The manual: docs/routes.md.
    """
    route = (
        route.merged()
        if isinstance(route, Route)
        else read_route(route, Layout.of(column, encoding))
    )
    if dwell_s is not None:
        check_range("dwell_s", dwell_s, 0, 1e6)
        stops = (replace(s, dwell_s=dwell_s) if s.dwell_s is None else s for s in route.stops)
        route = replace(route, stops=tuple(stops))
    return route.reversed() if reverse else route
