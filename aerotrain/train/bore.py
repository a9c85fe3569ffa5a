"""The tunnel that a tunnel file, or a stretch of a route, describes."""

import math
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from aerotrain.errors import InputError, check_range, warn
from aerotrain.formats.examples import locate
from aerotrain.formats.files import PathLike
from aerotrain.formats.schema.section import validate
from aerotrain.formats.schema.tunnel import (
    LONGEST_TUNNEL_M,
    MOST_FRICTION,
    TunnelFile,
    called,
    perimeter_fault,
)
from aerotrain.formats.toml_file import read_toml
from aerotrain.traction.route import Route
from aerotrain.tunnel.bore import (
    LINING_FRICTION,
    Hood,
    RailTunnel,
    Reach,
    Shaft,
    horseshoe_perimeter_m,
)

TunnelLike = PathLike | Mapping[str, Any] | RailTunnel

_USUAL_FRICTION = 0.018
_MOST_ROUTE_SECTIONS = 100  # a tunnel of more is taken in this many, of their mean areas


def checked_fanning(name: str, friction: float) -> float:
    if check_range(name, friction, 0, MOST_FRICTION) > _USUAL_FRICTION:
        warn(f"A {name} of {friction:g} is high for a Fanning factor. Divide a Darcy factor by 4.")
    return friction


def tunnel_files(source: TunnelLike | None) -> list[Path]:
    """What is read for it, and so must not be written over."""
    if source is None or isinstance(source, Mapping | RailTunnel):
        return []
    return [locate(source, "tunnel")]


def load_tunnel(source: TunnelLike) -> RailTunnel:
    """From a tunnel file, an example's name, or a dict of a tunnel file's keys."""
    if isinstance(source, RailTunnel):
        return source
    if isinstance(source, Mapping):
        return _built(validate(TunnelFile, source, "tunnel"), "the tunnel")
    path = locate(source, "tunnel")
    return _built(validate(TunnelFile, read_toml(path), str(path)), path.name)


def plain_tunnel(
    length_m: float | None, area_m2: float | None, perimeter_m: float | None, friction: float | None
) -> RailTunnel:
    if length_m is None or area_m2 is None:
        raise InputError(
            "Give the tunnel: --area-m2 and --length-m together, or a file as --tunnel"
        )
    check_range("--length-m", length_m, 0.1, LONGEST_TUNNEL_M)
    check_range("--area-m2", area_m2, 1e-4, 1e9)
    tunnel = RailTunnel.horseshoe(length_m, area_m2)
    if fault := perimeter_fault(area_m2, perimeter_m):
        raise InputError(f"No tunnel {fault}")
    if friction is not None:
        tunnel = replace(tunnel, friction=checked_fanning("tunnel_friction", friction))
    return replace(tunnel, perimeter_m=perimeter_m or tunnel.perimeter_m)


def named_tunnel(route: Route, sections: slice) -> RailTunnel | None:
    """That of the file which the route names for one of its `structures`, as the train meets it."""
    for named in route.tunnels:
        if named.start_m == route.border_m[sections.start]:
            tunnel = _built(validate(TunnelFile, named.keys, named.file), named.file)
            return tunnel.reversed() if named.is_reversed else tunnel
    return None


def tunnel_on(route: Route, sections: slice) -> RailTunnel:
    """With no file, it has the usual perimeter and lining, and the areas of the route's rows."""
    if named := named_tunnel(route, sections):
        return named
    areas_m2 = route.tunnel_area_m2[sections]
    starts = np.flatnonzero(np.diff(areas_m2, prepend=0))
    borders_m = route.border_m[sections.start + np.append(starts, len(areas_m2))]
    borders_m, areas_m2 = borders_m - borders_m[0], areas_m2[starts]
    if len(areas_m2) > _MOST_ROUTE_SECTIONS:
        volumes_m3 = np.append(0, np.cumsum(areas_m2 * np.diff(borders_m)))
        even_m = np.linspace(0, borders_m[-1], _MOST_ROUTE_SECTIONS + 1)
        borders_m, areas_m2 = even_m, np.diff(np.interp(even_m, borders_m, volumes_m3)) / even_m[1]
    reaches = tuple(
        Reach(start_m, end_m, area_m2, horseshoe_perimeter_m(area_m2), LINING_FRICTION)
        for start_m, end_m, area_m2 in np.c_[borders_m[:-1], borders_m[1:], areas_m2].tolist()
    )
    plain = RailTunnel.horseshoe(reaches[-1].end_m, float(route.tunnel_area_m2[sections.start]))
    return replace(plain, sections=reaches) if len(reaches) > 1 else plain


def _warn_of_kilometres(spec: TunnelFile, source: str) -> None:
    if spec.length_m < math.sqrt(spec.area_m2):
        said = f"length_m is {spec.length_m:g}, less than the tunnel is wide"
        warn(f"{source}: {said}. Give it in metres.", "in-kilometres")
    places_m = {f"shafts[{n}].position_m": s.position_m for n, s in enumerate(spec.shafts, 1)}
    places_m |= {f"sections[{n}].start_m": s.start_m for n, s in enumerate(spec.sections, 1)}
    for key, place_m in places_m.items():
        if 0 < 1000 * place_m < spec.length_m:
            said = f"{key} is {place_m:g} m from the portal. If that is in km"
            warn(f"{source}: {said}, write {1000 * place_m:g}.", "in-kilometres")


def _built(spec: TunnelFile, source: str) -> RailTunnel:
    def friction_of(given: float | None, usual: float) -> float:
        return usual if given is None else checked_fanning(f"friction in {source}", given)

    _warn_of_kilometres(spec, source)
    friction = friction_of(spec.friction, LINING_FRICTION)
    perimeter_m = spec.perimeter_m or horseshoe_perimeter_m(spec.area_m2)
    shafts = tuple(
        Shaft(
            *(shaft.position_m, shaft.area_m2 * shaft.open, shaft.length_m),
            shaft.perimeter_m or 2 * math.sqrt(math.pi * shaft.area_m2),
            *(friction_of(shaft.friction, friction), shaft.loss),
        )
        for shaft in spec.shafts
    )
    sections = tuple(
        Reach(
            *(section.start_m, min(section.end_m, spec.length_m), section.area_m2),
            section.perimeter_m or perimeter_m * math.sqrt(section.area_m2 / spec.area_m2),
            *(friction_of(section.friction, friction), called("sections", number, section.name)),
        )
        for number, section in enumerate(spec.sections, start=1)
    )
    hood = None
    if given := spec.hood:
        area_m2 = given.area_m2 or spec.area_m2
        mouth_m2 = given.mouth_area_m2 or area_m2
        hood = Hood(given.length_m, area_m2, mouth_m2, given.vent_area_m2, given.windows)
    return RailTunnel(
        *(spec.length_m, spec.area_m2, perimeter_m, friction, spec.track == "ballast"),
        *(shafts, sections, hood, spec.solid_angle_sr, spec.name or source),
        states_track="track" in spec.model_fields_set,
    )
