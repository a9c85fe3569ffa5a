"""The conditions that every design of a comparison, a study or a report is judged under."""

import hashlib
import pickle
from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from aerotrain.criteria.rules import Rules
from aerotrain.traction.route import Route
from aerotrain.tunnel.bore import RailTunnel


@dataclass(frozen=True)
class Service:
    """A route, and how and how often it is run."""

    route: Route
    driver: str
    time_s: float | None
    margin_percent: float | None
    trips_per_year: float

    @cached_property
    def cache_key(self) -> bytes:
        """Of what a trip depends on."""
        trip = self.route, self.driver, self.time_s, self.margin_percent
        return hashlib.sha256(pickle.dumps(trip)).digest()


@dataclass(frozen=True)
class Passage:
    """A tunnel, and the speed at which it is entered. On a route, it has its `place`."""

    tunnel: RailTunnel
    speed_kmh: float
    place: str = ""

    def __str__(self) -> str:
        return f"{self.speed_kmh:g} km/h, {self.tunnel.area_m2:g} m² tunnel {self.place}".rstrip()

    @property
    def where(self) -> str:
        return f"in the {self.tunnel.area_m2:g} m² tunnel {self.place}".rstrip()

    def to_dict(self) -> dict[str, Any]:
        sizes = {"area_m2": self.tunnel.area_m2, "length_m": self.tunnel.length_m}
        return {**sizes, "speed_kmh": self.speed_kmh, "place": self.place or None}


@dataclass(frozen=True)
class Conditions:
    """`passages` begin with the longest. `only` names the criteria to judge by, or none for all."""

    speed_kmh: float
    passages: tuple[Passage, ...]
    sealing_s: float
    boom_distance_m: float
    cab_length_m: float
    service: Service | None
    replaces_tunnels: bool = False  # whether the passage was given in place of the route's
    only: tuple[str, ...] = ()
    rules: Rules | None = None

    def to_dict(self, worst: Passage) -> dict[str, Any]:
        service = self.service
        return {
            "speed_kmh": self.speed_kmh,
            **{f"tunnel_{key}": value for key, value in worst.to_dict().items()},
            "tunnels": [passage.to_dict() for passage in self.passages],
            "sealing_s": self.sealing_s,
            "boom_distance_m": self.boom_distance_m,
            "cab_length_m": self.cab_length_m,
            "route": service and service.route.title,
            "driver": service and service.driver,
            "trips_per_year": service and service.trips_per_year,
        }

    def sentences(self, tracks: Collection[str]) -> list[str]:
        """`tracks` are those of the trains, which a tunnel takes unless it states its own."""
        (first, *others), speed = self.passages, f"{self.speed_kmh:g} km/h"
        tunnel = first.tunnel
        said = [f"Drag and the head pulse are at {speed}."]
        if others:
            said.append(
                "The entry wave, comfort and boom are each the worst of the route's tunnels, in "
                "both directions, entered at their speed limits."
            )
        else:
            said.append(
                f"The entry wave, comfort and boom are at {first.speed_kmh:g} km/h in "
                f"{tunnel.name or 'a tunnel'} of {tunnel.area_m2:g} m² and {tunnel.length_m:,g} m."
            )
        sealing = f"a sealing of {self.sealing_s:g} s" if self.sealing_s else "no sealing"
        by_criterion = {
            "comfort": f"Changes inside are for one train with {sealing}.",
            "boom": f"The boom is {self.boom_distance_m:g} m outside, on {self._track(tracks)}.",
            "side wind": f"The side wind is steady, at {speed} on straight track: a design "
            "estimate, and no proof of conformity.",
        }
        said += [text for name, text in by_criterion.items() if name in (self.only or [name])]
        said.append(f"Cab volume is the hull's first {self.cab_length_m:g} m.")
        if service := self.service:
            said.append(
                f'A trip runs the route "{service.route.title}" '
                f"({service.route.length_m / 1000:.4g} km) with the {service.driver} driver, "
                f"and a year is {service.trips_per_year:,g} trips."
            )
        return said

    def _track(self, tracks: Collection[str]) -> str:
        found = {each.tunnel.on_track(t).ballast for each in self.passages for t in tracks}
        if len(found) > 1:
            return "each tunnel's own track, or else each train's"
        return "ballast" if found.pop() else "slab track"
