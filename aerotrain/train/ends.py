"""The lofted end that a [nose] or a [tail] describes."""

import math
from dataclasses import replace

from aerotrain.errors import InputError, warn
from aerotrain.formats.schema.shape import EndSection
from aerotrain.geometry.loft import AnyEnd, End
from aerotrain.geometry.section import CrossSection
from aerotrain.train.drawing import drawn_end, key_at
from aerotrain.train.vehicles import Vehicle, overlay

_OF_A_FAMILY = {"length_m", "tip_height_ratio", "side_fullness", "plan_fullness"}
_USED_BY = {"flat": {"edge_radius_m"}, "drawn": {"length_m", *EndSection.CURVES}}


def tail_keys(tail: EndSection | None, nose: EndSection | None) -> EndSection | None:
    """A tail takes the nose's keys. One of another shape takes only the length, and one that is
    wholly drawn takes nothing."""
    if not (tail and nose):
        return tail or nose
    if tail.shape not in (None, nose.shape):
        length_m = nose.length_m or (nose.shape == "drawn" and nose.drawn_length_m) or None
        nose = EndSection(length_m=length_m if nose.shape != "flat" else None)
    if (tail.shape or nose.shape) == "drawn" and tail.roof_m and tail.floor_m and tail.half_width_m:
        nose = EndSection(shape="drawn")
    return overlay(nose, tail)


def end_of(
    keys: EndSection | None,
    own: EndSection | None,
    vehicle: Vehicle,
    section: CrossSection,
    place: str,
) -> AnyEnd:
    """From all its `keys`, of which the file gives its `own` at `place`."""
    roundest_m = min(section.width_m, section.height_m) / 2
    if keys is None:
        end, scale = vehicle.kind.end, vehicle.scale
        radius_m = min(scale * end.edge_radius_m, roundest_m)
        return replace(end, length_m=scale * end.length_m, edge_radius_m=radius_m)
    if keys.shape is None:
        raise InputError(
            f"{place}.shape is missing. Add flat, elliptic, wedge, duckbill or drawn.",
            key=key_at(place, "shape"),
        )
    used = _USED_BY.get(keys.shape, _OF_A_FAMILY)
    for name in sorted(own.model_fields_set - {"shape", *used}) if own else ():
        if getattr(own, name):
            hint = " It reshapes a mesh." if name in keys.RESHAPING else ""
            warn(
                f'{place}.{name} is not used by the shape "{keys.shape}".{hint}',
                "unused-key",
                key_at(place, name),
            )
    if keys.shape != "flat" and keys.length_m is not None and math.isclose(keys.length_m, 0):
        raise InputError(
            f'{place}.length_m is 0. Give a length, or shape = "flat".',
            key=key_at(place, "length_m"),
        )
    if keys.shape == "drawn":
        return drawn_end(keys, vehicle.body, section, place)
    typical = End.typical(keys.shape, section.width_m)
    typical = replace(typical, edge_radius_m=min(typical.edge_radius_m, roundest_m))
    end = replace(typical, **keys.model_dump(include=used, exclude_none=True))
    key = key_at(place, "edge_radius_m")
    source = place.rpartition(": ")[0]
    radius_m = fitted_radius_m(end.edge_radius_m, roundest_m, vehicle, source, key)
    return replace(end, edge_radius_m=radius_m)


def fitted_radius_m(
    radius_m: float, roundest_m: float, vehicle: Vehicle, source: str, key: str
) -> float:
    """A radius that is meant for a loaded wagon gives way on its bare deck."""
    if radius_m <= roundest_m * 1.0001:
        return radius_m
    name = vehicle.place.rstrip(".")
    if not vehicle.is_bare_deck:
        where = f" {name}" if name and not key.startswith(name) else ""
        cure = f"Give at most {roundest_m:g}."
        if radius_m <= 2 * roundest_m:
            cure += " If it is the diameter, give half."
        raise InputError(f"{source}: {key} does not fit{where}. {cure}", key=key)
    warn(
        f"{source}: with loaded = false, {name} is a bare deck {2 * roundest_m:g} m high. "
        f"{key} does not fit that, so it is {roundest_m:g} m there.",
        "bare-deck",
        f"{vehicle.place}loaded",
    )
    return roundest_m
