"""The conditions that every design of a comparison, a study or a report is judged under."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from aerotrain.api.traction.route import RouteLike, load_route
from aerotrain.api.traction.run import check_driver
from aerotrain.errors import InputError, check_range
from aerotrain.traction.route import Route
from aerotrain.train.drag import speed_mps_of
from aerotrain.train.model import Train
from aerotrain.tunnel.model import RailTunnel
from aerotrain.tunnel.signature import reference_case
from aerotrain.units import KMH

TRIPS_PER_YEAR = 2000.0
CAB_LENGTH_M = 6.0
_TUNNEL_LENGTH_M = 2000.0


@dataclass(frozen=True)
class Service:
    """A route, and how and how often it is run."""

    route: Route
    driver: str
    time_s: float | None
    margin_percent: float | None
    trips_per_year: float


@dataclass(frozen=True)
class Conditions:
    speed_kmh: float
    tunnel: RailTunnel
    tunnel_speed_kmh: float
    cab_length_m: float
    service: Service | None

    def to_dict(self) -> dict[str, Any]:
        service = self.service
        return {
            "speed_kmh": self.speed_kmh,
            "tunnel_area_m2": self.tunnel.area_m2,
            "tunnel_speed_kmh": self.tunnel_speed_kmh,
            "cab_length_m": self.cab_length_m,
            "route": service and service.route.title,
            "driver": service and service.driver,
            "trips_per_year": service and service.trips_per_year,
        }

    def sentences(self) -> list[str]:
        said = [
            f"Drag and the head pulse are at {self.speed_kmh:g} km/h.",
            f"The entry wave is at {self.tunnel_speed_kmh:g} km/h into a tunnel of "
            f"{self.tunnel.area_m2:g} m².",
            f"Cab volume is the hull's first {self.cab_length_m:g} m.",
        ]
        if service := self.service:
            said.append(
                f"A trip is {service.route.title} ({service.route.length_m / 1000:.4g} km) with "
                f"the {service.driver} driver, and a year is {service.trips_per_year:,g} trips."
            )
        return said


def conditions_for(
    trains: Sequence[Train],
    *,
    speed_kmh: float | None = None,
    route: RouteLike | None = None,
    driver: str | None = None,
    time_s: float | None = None,
    margin_percent: float | None = None,
    trips_per_year: float | None = None,
    tunnel_area_m2: float | None = None,
    cab_length_m: float = CAB_LENGTH_M,
) -> Conditions:
    """The speed defaults to the lowest top speed, which every one of the trains can reach.

    The tunnel is the one given, or the route's longest, or the EU reference tunnel for the speed.
    """
    slowest = min(trains, key=lambda train: train.spec.max_speed_kmh or float("inf"))
    speed_mps = speed_mps_of(slowest, speed_kmh)
    slowest.air.check_mach(speed_mps)
    service = _service(route, driver, time_s, margin_percent, trips_per_year)
    tunnel, tunnel_mps = _tunnel(speed_mps, tunnel_area_m2, service.route if service else None)
    cab_length_m = check_range("cab_length_m", cab_length_m, 0.001, 1000)
    return Conditions(
        round(speed_mps / KMH, 9), tunnel, round(tunnel_mps / KMH, 9), cab_length_m, service
    )


def _service(
    route: RouteLike | None,
    driver: str | None,
    time_s: float | None,
    margin_percent: float | None,
    trips_per_year: float | None,
) -> Service | None:
    if route is None:
        if any(given is not None for given in (driver, time_s, margin_percent, trips_per_year)):
            raise InputError("A driver, a time or trips a year need a route. Give one.")
        return None
    trips = TRIPS_PER_YEAR if trips_per_year is None else trips_per_year
    return Service(
        load_route(route),
        check_driver(driver, time_s, margin_percent),
        time_s,
        margin_percent,
        check_range("trips_per_year", trips, 1, 1e7),
    )


def _tunnel(
    speed_mps: float, area_m2: float | None, route: Route | None
) -> tuple[RailTunnel, float]:
    """The tunnel, and the speed at which it is entered."""
    if area_m2 is not None:
        check_range("tunnel_area_m2", area_m2, 1e-4, 1e4)
    elif route and route.tunnel_area_m2.any():
        bores = [part for part in route.structures() if route.tunnel_area_m2[part.start]]
        lengths_m = [float(route.border_m[b.stop] - route.border_m[b.start]) for b in bores]
        length_m, portal = max(zip(lengths_m, (bore.start for bore in bores), strict=True))
        tunnel = RailTunnel.horseshoe(length_m, float(route.tunnel_area_m2[portal]))
        return tunnel, min(speed_mps, float(route.limit_mps[portal]))
    area_m2 = area_m2 or reference_case(speed_mps).area_m2
    return RailTunnel.horseshoe(_TUNNEL_LENGTH_M, area_m2), speed_mps
