"""A route, from a table, another tool's file or the examples."""

from dataclasses import replace

from aerotrain.errors import check_range
from aerotrain.formats.files import PathLike
from aerotrain.formats.route_file import read_route
from aerotrain.traction.route import Route

RouteLike = Route | PathLike


def load_route(route: RouteLike, *, reverse: bool = False, dwell_s: float | None = None) -> Route:
    """Load a table, a railtoolkit or TTOBench file or an example. A `Route` is used as it is.

    `reverse` runs it from its other end. `dwell_s` is for stops that give no dwell of their own.
    """
    route = route.merged() if isinstance(route, Route) else read_route(route)
    if dwell_s is not None:
        check_range("dwell_s", dwell_s, 0, 1e6)
        stops = (replace(s, dwell_s=dwell_s) if s.dwell_s is None else s for s in route.stops)
        route = replace(route, stops=tuple(stops))
    return route.reversed() if reverse else route
