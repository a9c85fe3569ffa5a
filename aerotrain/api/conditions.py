"""The conditions of a verdict, from the options of a function or the keys of a study."""

from collections.abc import Mapping, Sequence
from typing import Any, cast

from aerotrain.api.options import TableOptions, TripOptions
from aerotrain.api.traction.run import checked_driving, route_with
from aerotrain.arguments import listed, options_in
from aerotrain.criteria.catalogue import criteria_named
from aerotrain.criteria.conditions import Conditions, Passage, Service
from aerotrain.errors import InputError, check_range
from aerotrain.traction.route import Route
from aerotrain.train.bore import load_tunnel, tunnel_on
from aerotrain.train.drag import speed_mps_of
from aerotrain.train.model import Train
from aerotrain.tunnel.boom import PORTAL_DISTANCE_M
from aerotrain.tunnel.bore import RailTunnel
from aerotrain.tunnel.comfort import MOST_SEALING_S
from aerotrain.tunnel.signature import reference_case
from aerotrain.units import KMH

_TRIPS_PER_YEAR, _CAB_LENGTH_M, _TUNNEL_LENGTH_M = 2000.0, 6.0, 2000.0


def conditions_for(trains: Sequence[Train], **options: Any) -> Conditions:
    """From any of the VerdictOptions, and a study's `cab_length_m`.

    The speed defaults to the lowest top speed, which every one of the trains can reach. The tunnel
    is the one given, or else each of the route's, or else the EU reference tunnel for the speed.
    """
    given = {key: value for key, value in options.items() if value is not None}

    def ranged(key: str, usual: float, low: float, high: float) -> float:
        return check_range(key, cast(float, given.get(key, usual)), low, high)

    only = criteria_named(listed(given.get("only", ())))
    slowest = min(trains, key=lambda train: train.spec.max_speed_kmh or float("inf"))
    speed_mps = speed_mps_of(slowest, given.get("speed_kmh"))
    slowest.air.check_mach(speed_mps)
    speed_kmh, service = round(speed_mps / KMH, 9), _service(given)
    on_route = _passages(service.route, speed_kmh) if service else []
    replacing = given.keys() & {"tunnel", "tunnel_area_m2"}
    if len(replacing) > 1:
        raise InputError("A tunnel file states its own area. Give it or tunnel_area_m2, not both.")
    area_m2 = ranged("tunnel_area_m2", reference_case(speed_mps).area_m2, 1e-4, 1e4)
    plain = RailTunnel.horseshoe(_TUNNEL_LENGTH_M, area_m2)
    one = Passage(load_tunnel(given["tunnel"]) if "tunnel" in given else plain, speed_kmh)
    return Conditions(
        speed_kmh=speed_kmh,
        passages=tuple(on_route if on_route and not replacing else [one]),
        sealing_s=ranged("sealing_s", 0.0, 0, MOST_SEALING_S),
        boom_distance_m=ranged("boom_distance_m", PORTAL_DISTANCE_M, 0.01, 100_000),
        cab_length_m=ranged("cab_length_m", _CAB_LENGTH_M, 0.001, 1000),
        service=service,
        replaces_tunnels=bool(on_route and replacing),
        only=only,
    )


def _service(given: Mapping[str, Any]) -> Service | None:
    if "route" not in given:
        if any(options_in(TableOptions, given).values()):
            raise InputError("--column and --encoding are for a route's table. Give a route.")
        if options_in(TripOptions, given):
            raise InputError("A driver, a time or trips a year need a route. Give one.")
        return None
    route = route_with(given["route"], given)
    trips = check_range("trips_per_year", given.get("trips_per_year", _TRIPS_PER_YEAR), 1, 1e7)
    return Service(route, *checked_driving(given), trips)


def _passages(route: Route, speed_kmh: float) -> list[Passage]:
    """Each tunnel both ways, entered at its speed limit. Of those that are alike, one is kept."""
    found: dict[tuple[RailTunnel, bool, float], Passage] = {}
    for way, words in ((route, ""), (route.reversed(), ", run backwards")):
        bores = [part for part in way.structures() if way.tunnel_area_m2[part.start]]
        lengths_m = [float(way.border_m[b.stop] - way.border_m[b.start]) for b in bores]
        for _, part in sorted(zip(lengths_m, bores, strict=True), reverse=True):
            tunnel, place = tunnel_on(way, part), way.place(way.border_m[part.start])
            entry_kmh = min(speed_kmh, round(float(way.limit_mps[part.start]) / KMH, 9))
            passage = Passage(tunnel, entry_kmh, f"at {place}{words}")
            found.setdefault((tunnel, tunnel.states_track, entry_kmh), passage)
    return list(found.values())
