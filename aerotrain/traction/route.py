"""A line: sections with their limits, gradients, curves and tunnels, and the stops on it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any

import numpy as np

from aerotrain.arrays import Bools, Floats

_BY_SECTION = (
    "limit_mps",
    "gradient",
    "radius_m",
    "tunnel_area_m2",
    "cutting_depth_m",
    "headwind_mps",
)


@dataclass(frozen=True)
class Stop:
    position_m: float
    name: str = ""
    dwell_s: float | None = None


@dataclass(frozen=True)
class NamedTunnel:
    """A tunnel file's keys, and the stretch that it takes. `file` is as the route names it."""

    start_m: float
    end_m: float
    file: str
    keys: Mapping[str, Any]
    is_reversed: bool = False  # the train comes in by the file's exit portal


@dataclass(frozen=True, eq=False)
class Recording:
    """The GPS points that a route was fitted to. A map goes east and north from its start."""

    along_m: Floats
    height_m: Floats
    has_sound_height: Bools
    map_m: Floats
    is_stray: Bools
    line_map_m: Floats
    start_height_m: float


@dataclass(frozen=True, eq=False, repr=False)
class Route:
    """Section k runs from border k to border k + 1. A radius, area or depth of 0 means none.

    Positions always rise along the run. Where the file's fall, `direction` is −1 and they are
    held with a minus sign.
    `stops` begins and ends with the two ends of the route. `tunnels` are those that have a file,
    and each is one of its `structures`.
    """

    name: str
    source: str
    border_m: Floats
    limit_mps: Floats
    gradient: Floats
    radius_m: Floats
    tunnel_area_m2: Floats
    cutting_depth_m: Floats
    headwind_mps: Floats
    stops: tuple[Stop, ...]
    direction: int = 1
    is_reversed: bool = False
    # A saved study holds a digest of these fields, so a new one is keyword-only, with a default.
    tunnels: tuple[NamedTunnel, ...] = field(default=(), kw_only=True)
    recording: Recording | None = field(default=None, kw_only=True, compare=False)

    def __repr__(self) -> str:
        return f"Route({self.name!r}, {self.length_m / 1000:g} km, {len(self.stops)} stops)"

    @property
    def length_m(self) -> float:
        return float(self.border_m[-1] - self.border_m[0])

    @property
    def title(self) -> str:
        return self.name + (" (reversed)" if self.is_reversed else "")

    def place(self, position_m: float) -> str:
        """A position as the route's file gives it, for messages."""
        for stop in self.stops:
            if stop.name and abs(stop.position_m - position_m) < 0.5:
                return f'"{stop.name}" ({self.direction * stop.position_m + 0:.0f} m)'
        return f"{self.direction * position_m + 0:.0f} m"

    def structures(self) -> list[slice]:
        """The sections of each unbroken tunnel, and of each cutting of one depth."""
        kind = np.where(self.tunnel_area_m2 > 0, -1.0, self.cutting_depth_m)
        changes = np.flatnonzero(np.diff(kind, prepend=np.inf, append=np.inf)).tolist()
        return [slice(first, last) for first, last in pairwise(changes) if kind[first]]

    def merged(self) -> Route:
        """The same route with like neighbours joined, so that how it was split cannot matter."""
        values = np.array([getattr(self, name) for name in _BY_SECTION])
        starts = np.append(True, np.any(values[:, 1:] != values[:, :-1], axis=0))
        kept: dict[str, Any] = dict(zip(_BY_SECTION, values[:, starts], strict=True))
        return replace(self, border_m=self.border_m[np.append(starts, True)], **kept)

    def reversed(self) -> Route:
        """The same line, run from its other end."""
        flipped: dict[str, Any] = {name: getattr(self, name)[::-1] for name in _BY_SECTION}
        flipped |= {name: 0 - flipped[name] for name in ("gradient", "headwind_mps")}
        stops = tuple(replace(stop, position_m=-stop.position_m) for stop in self.stops[::-1])
        tunnels = tuple(
            replace(
                each, start_m=-each.end_m, end_m=-each.start_m, is_reversed=not each.is_reversed
            )
            for each in self.tunnels[::-1]
        )
        return replace(
            self,
            tunnels=tunnels,
            border_m=-self.border_m[::-1],
            stops=stops,
            direction=-self.direction,
            is_reversed=not self.is_reversed,
            **flipped,
        )
