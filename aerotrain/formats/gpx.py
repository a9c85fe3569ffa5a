"""The points of a GPX track or route, and the distance along them."""

import codecs
import math
import re
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from pathlib import Path
from typing import TypeGuard
from xml.parsers import expat

import numpy as np

from aerotrain.arrays import Floats, Ints, norms
from aerotrain.errors import InputError
from aerotrain.formats.files import decode, read_bytes
from aerotrain.units import KMH, MPH

_LIMIT_BYTES = 50_000_000
_DEEPEST = 40
_EQUATOR_RADIUS_M, _ECCENTRICITY_SQUARED = 6_378_137.0, 6.69437999e-3  # WGS 84
_LIMITS = {"lat": 90.0, "lon": 180.0, "ele": 9000.0, "speed": 300.0}
_DECLARED = re.compile(rb"""\s*<\?xml[^>]{0,100}?encoding\s*=\s*["']([\w.:-]{1,40})""")
_PLACES = {
    "trkpt": (["trk", "trkseg"], ["trk"]),
    "rtept": (["rte"],),
    "wpt": ([],),
}
_SPEED_UNITS = {
    **dict.fromkeys(("ms", "mps"), 1.0),
    **dict.fromkeys(("kmh", "kph", "kmph"), KMH),
    **dict.fromkeys(("kn", "kt", "kts", "knot", "knots"), 1.852 * KMH),
    "mph": MPH,
}
_SPEEDS_AGREE = 0.1

_Point = dict[str, str]


@dataclass(frozen=True, eq=False)
class GpxPoints:
    """What a point does not give is NaN or "". Each segment has a number of its own."""

    latitude_deg: Floats
    longitude_deg: Floats
    elevation_m: Floats
    speed_mps: Floats
    time_s: Floats
    names: list[str]
    segments: Ints

    @property
    def places_m(self) -> Floats:
        """From the Earth's centre, on the ellipsoid."""
        latitude, longitude = np.radians([self.latitude_deg, self.longitude_deg])
        radius_m = _EQUATOR_RADIUS_M / np.sqrt(1 - _ECCENTRICITY_SQUARED * np.sin(latitude) ** 2)
        out_m, up_m = radius_m * np.cos(latitude), radius_m * np.sin(latitude)
        axes = out_m * np.cos(longitude), out_m * np.sin(longitude)
        return np.column_stack([*axes, up_m * (1 - _ECCENTRICITY_SQUARED)])

    @property
    def distance_m(self) -> Floats:
        """From the first point."""
        return np.append(0.0, np.cumsum(norms(np.diff(self.places_m, axis=0))))


@dataclass(frozen=True)
class Gpx:
    """`lines` are the tracks, or else the routes."""

    lines: list[GpxPoints]
    waypoints: GpxPoints


def is_gpx(source: object) -> TypeGuard[Path]:
    return isinstance(source, Path) and source.suffix.lower() == ".gpx"


def read_gpx(path: Path, encoding: str | None = None) -> Gpx:
    data = read_bytes(path, _LIMIT_BYTES)
    text = decode(data, path, encoding or _declared_encoding(data))
    if "<!ENTITY" in text:
        raise InputError(f"{path} declares XML entities, which GPX has not. Export it again.")
    found = _PointFinder(path)
    try:
        found.parser.Parse(text.lstrip(), True)
    except expat.ExpatError as error:
        raise InputError(f"{path} is not sound XML: {error}. Export it again.") from None
    for kind in ("trk", "rte"):
        if lines := [_points(points, path) for points in found.lines[kind] if len(points) > 1]:
            return Gpx(lines, _points(found.waypoints, path))
    raise InputError(f"{path} has no track or route of two points or more. Export one as GPX.")


def _declared_encoding(data: bytes) -> str | None:
    """Unless the text is not in it. An editor that saves as UTF-8 leaves the declaration."""
    with suppress(UnicodeError):
        if not data.decode().isascii():
            return None
    if declared := _DECLARED.match(data):
        with suppress(LookupError, ValueError):
            name = codecs.lookup(declared[1].decode()).name
            return name if data.decode(name).lstrip().startswith("<?xml") else None
    return None


class _PointFinder:
    """Gathers each point's texts as the XML passes. GPX's own namespace is the root's."""

    def __init__(self, path: Path) -> None:
        self.path, self.namespace, self.segment = path, "", 0
        self.lines: dict[str, list[list[_Point]]] = {"trk": [], "rte": []}
        self.waypoints: list[_Point] = []
        self.open: list[str] = []  # a foreign element's name starts with a colon
        self.texts: list[str] = []
        self.point: _Point = {}
        self.point_depth = 0
        self.parser = expat.ParserCreate(namespace_separator="}")
        self.parser.buffer_text = True
        self.parser.StartElementHandler = self.start
        self.parser.EndElementHandler = self.end
        self.parser.CharacterDataHandler = self.texts.append

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        namespace, _, name = tag.rpartition("}")
        if not self.open:
            self.namespace = namespace
        elif len(self.open) == _DEEPEST:
            raise InputError(
                f"{self.path}, line {self.parser.CurrentLineNumber}: its elements are nested more "
                f"than {_DEEPEST} deep. Export it again."
            )
        if namespace not in (self.namespace, "") and "topografix.com/GPX/1/" not in namespace:
            name = f":{name}"
        if self.open and self.open[1:] in _PLACES.get(name, ()):
            self.point = {key: attributes.get(key) or "none" for key in ("lat", "lon")}
            self.point["segment"], self.point_depth = str(self.segment), len(self.open) + 1
            (self.waypoints if name == "wpt" else self.lines[self.open[1]][-1]).append(self.point)
        elif self.point_depth and name in _PLACES:
            raise InputError(
                f"{self.path}, line {self.parser.CurrentLineNumber}: a point is nested in "
                "another. Export it again."
            )
        elif self.point_depth and name.lstrip(":") == "speed":
            self.point["unit"] = attributes.get("unit") or attributes.get("units", "")
        elif name in self.lines and len(self.open) == 1:
            self.lines[name].append([])
        elif name == "trkseg":
            self.segment += 1
        self.open.append(name)
        self.texts.clear()

    def end(self, tag: str) -> None:
        name = self.open.pop()
        if len(self.open) < self.point_depth:
            self.point_depth = 0
        elif len(self.open) == self.point_depth and name in ("ele", "time", "speed", "name"):
            self.point[name] = "".join(self.texts).strip()
        elif self.point_depth and name.lstrip(":") == "speed":
            self.point["other speed"] = "".join(self.texts)


def _points(given: list[_Point], path: Path) -> GpxPoints:
    rows = []
    for number, point in enumerate(given, start=1):
        for name in (*_LIMITS, "time"):
            try:
                rows.append(_value(name, point[name]) if point.get(name) else math.nan)
            except (ValueError, OverflowError):
                raise InputError(
                    f'{path}, point {number}: its {name} cannot be "{point[name]:.40}". Correct it.'
                ) from None
    latitude, longitude, elevation, speed, time_s = np.array(rows).reshape(-1, 5).T
    names = [point.get("name", "") for point in given]
    segments = np.array([int(point["segment"]) for point in given], dtype=np.int64)
    points = GpxPoints(latitude, longitude, elevation, speed, time_s, names, segments)
    if np.isnan(speed).all() and any("other speed" in point for point in given):
        return replace(points, speed_mps=_other_speeds_mps(given, points))
    return points


def _other_speeds_mps(given: list[_Point], points: GpxPoints) -> Floats:
    """An extension's speeds, in their stated unit. With none, m/s must fit the track's own pace."""
    speeds_mps = np.full(len(given), np.nan)
    units = [re.sub(r"[\W_]", "", point.get("unit", "").lower()) for point in given]
    for index, (point, unit) in enumerate(zip(given, units, strict=True)):
        with suppress(KeyError, ValueError):
            scale = _SPEED_UNITS[unit or "mps"]
            speeds_mps[index] = _value("speed", repr(float(point["other speed"]) * scale))
    by_speed_m = (speeds_mps[1:] + speeds_mps[:-1]) / 2 * np.diff(points.time_s)
    if any(units) or not (is_moving := by_speed_m > 1).any():
        return speeds_mps
    ratio = np.median(np.diff(points.distance_m)[is_moving] / by_speed_m[is_moving])
    return speeds_mps if abs(ratio - 1) < _SPEEDS_AGREE else speeds_mps * np.nan


def _value(name: str, text: str) -> float:
    """A height or speed that cannot be is a receiver's mark for none."""
    if name == "time":
        moment = datetime.fromisoformat(text)
        return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()
    if abs(value := float(text)) <= _LIMITS[name]:
        return value
    if name in ("lat", "lon"):
        raise ValueError
    return math.nan
