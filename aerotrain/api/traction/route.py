"""A route, from a table, another tool's file or the examples."""

from dataclasses import replace

from aerotrain.arguments import checked
from aerotrain.errors import check_range
from aerotrain.formats.route_file import read_route
from aerotrain.formats.tables.frames import TableLike
from aerotrain.traction.route import Route

RouteLike = Route | TableLike


@checked
def load_route(route: RouteLike, *, reverse: bool = False, dwell_s: float | None = None) -> Route:
    """Load a route once, for many runs.

    Parameters
    ----------
    route
        A table's file, a DataFrame with the same columns, a railtoolkit or TTOBench file, or an
        example's name. A `Route` is passed through.
    reverse
        Run it from its other end.
    dwell_s
        For stops that give no dwell of their own.

    Returns
    -------
    Route

    References
    ----------
    The manual: docs/routes.md.
    """
    route = route.merged() if isinstance(route, Route) else read_route(route)
    if dwell_s is not None:
        check_range("dwell_s", dwell_s, 0, 1e6)
        stops = (replace(s, dwell_s=dwell_s) if s.dwell_s is None else s for s in route.stops)
        route = replace(route, stops=tuple(stops))
    return route.reversed() if reverse else route
