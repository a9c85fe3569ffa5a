"""The section and the ends that a train file draws, checked against each other."""

import math
from functools import lru_cache

import numpy as np

from aerotrain.errors import InputError, warn
from aerotrain.formats.schema.shape import BodySection, EndSection
from aerotrain.geometry.curves import Points, distances_to_line
from aerotrain.geometry.loft import DrawnEnd
from aerotrain.geometry.section import CrossSection, DrawnSection
from aerotrain.ranges import RANGES
from aerotrain.units import MM

LEAST_CLEARANCE = 0.01  # of the width: the panels need air between the floor and its image

_ON_THE_POINT = 0.0015  # of the width: under 5 mm on a full-size train
_FAR_OFF = 0.25  # of the section's height or half-width
_RIPPLE_DEG, _MOST_RIPPLES = 3.0, 4  # a bonnet, a screen and a hump reverse their bend fewer times
_HALF = "half: from the centre line to one side."
_SIZES_M = (0.01, 10.0)  # as for width_m and height_m


def key_at(place: str, name: str) -> str:
    """
    >>> key_at("unit.toml: vehicles[2].nose", "roof_m")
    'vehicles[2].nose.roof_m'
    """
    return f"{place.rpartition(': ')[2]}.{name}"


def drawn_section(outline_m: Points, place: str) -> DrawnSection:
    section, missed_m = _section_through(outline_m)
    low_m, high_m = _SIZES_M
    if not all(low_m <= size_m <= high_m for size_m in (section.width_m, section.height_m)):
        raise InputError(
            f"{place}.outline_m is {section.width_m:g} m wide and {section.height_m:g} m high. "
            f"Give metres, with both from {low_m:g} to {high_m:g}.",
            key=key_at(place, "outline_m"),
        )
    if missed_m > _ON_THE_POINT * section.width_m:
        warn(
            f"{place}.outline_m has finer detail than the surface holds, which passes up to "
            f"{missed_m / MM:.2g} mm from its points. Leave ribs out, and give a finish for them.",
            "outline-too-fine",
            key_at(place, "outline_m"),
        )
    return section


@lru_cache(maxsize=16)
def _section_through(outline_m: Points) -> tuple[DrawnSection, float]:
    section = DrawnSection.through(outline_m if outline_m[0] < outline_m[-1] else outline_m[::-1])
    return section, float(distances_to_line(np.array(outline_m), section.ring(0)[0, :, 1:]).max())


def drawn_end(keys: EndSection, body: BodySection, section: CrossSection, place: str) -> DrawnEnd:
    """The end on this section, which `body` describes."""
    if not (keys.roof_m and keys.floor_m and keys.half_width_m):
        missing = next(name for name in keys.CURVES if not getattr(keys, name))
        raise InputError(
            f"{place}.{missing} is missing, and a drawn end needs it. Add it.",
            key=key_at(place, missing),
        )
    drawn = DrawnEnd(keys.roof_m, keys.floor_m, keys.half_width_m)
    _check_open(drawn, place)
    _check_meets(drawn, body, section, place)
    _check_fair(keys, place)
    _check_bulges(drawn, place)
    end = drawn.fitted_to(section, keys.length_m or drawn.extent_m)
    lowest_m, least_m = min(z_m for _, z_m in end.floor_m), LEAST_CLEARANCE * section.width_m
    if lowest_m < 0.999 * least_m:
        raise InputError(
            f"{place}.floor_m comes down to {lowest_m:.3g} m. Keep it {least_m:.3g} m or more "
            "above the rail, so that air passes under it.",
            key=key_at(place, "floor_m"),
        )
    return end


def _check_open(end: DrawnEnd, place: str) -> None:
    """The curves may meet only at the tip."""
    x_m, half_width_m, floor_m, roof_m = end.lines_m()
    behind_tip = x_m > 0
    if (crossed := roof_m < floor_m + np.where(behind_tip, 1e-12, -1e-9)).any():
        raise InputError(
            f"{place}.roof_m and floor_m cross or touch at x = {x_m[crossed][0]:.3g} m. Keep the "
            "roof above the floor; they may meet only at the tip.",
            key=key_at(place, "roof_m"),
        )
    if (pinched := behind_tip & (half_width_m < 1e-12)).any():
        raise InputError(
            f"{place}.half_width_m touches the centre line at x = {x_m[pinched][-1]:.3g} m. "
            "Keep it above 0 behind the tip.",
            key=key_at(place, "half_width_m"),
        )


def _check_fair(keys: EndSection, place: str) -> None:
    for name in keys.CURVES:
        steps_m = np.diff(getattr(keys, name), axis=0)
        turns_deg = np.diff(np.degrees(np.arctan2(steps_m[:, 1], steps_m[:, 0])))
        ripples = np.count_nonzero(np.diff(turns_deg[np.abs(turns_deg) > _RIPPLE_DEG] > 0))
        if ripples > _MOST_RIPPLES:
            warn(
                f"{place}.{name} reverses its bend {ripples} times. Such ripples add drag, by an "
                "amount that has not been checked. Give fewer points, or more decimals.",
                "rippled-curve",
                key_at(place, name),
            )


def _check_bulges(end: DrawnEnd, place: str) -> None:
    """A curve that stands far outside the section on which it ends."""
    usual = RANGES["end_bulge"]
    for name, points, cure in (
        ("half_width_m", end.half_width_m, f"If that is the whole width, give {_HALF}"),
        ("roof_m", end.roof_m, "Check the point, which is in metres above the rail."),
    ):
        x_m, size_m = max(points, key=lambda point: point[1])
        if points[-1][1] and not usual.holds(share := size_m / points[-1][1]):
            warn(
                f"{place}.{name} reaches {size_m:g} m at x = {x_m:g} m, which is "
                f"{usual.beside(share)}. {cure}",
                "half-for-whole" if name == "half_width_m" else "implausible",
                key_at(place, name),
            )


def _check_meets(end: DrawnEnd, body: BodySection, section: CrossSection, place: str) -> None:
    """Curves that end on the section, or on the outline that it was scaled from, are in order."""
    half_width_m, floor_m, roof_m = (points[-1][1] for points in end.curves_m)
    if body.outline_m:
        y_m, z_m = np.transpose(body.outline_m)
        misses_m = np.array([y_m.max() - half_width_m, z_m.min() - floor_m, z_m.max() - roof_m])
        if np.abs(misses_m).max() <= _ON_THE_POINT * 2 * half_width_m:
            return
    for name, own_m, due_m, size_m in (
        ("roof_m", roof_m, section.top_m, section.height_m),
        ("floor_m", floor_m, section.clearance_m, section.height_m),
        ("half_width_m", half_width_m, section.width_m / 2, section.width_m / 2),
    ):
        miss = f"{place}.{name} ends at {own_m:g} m, and the body's section is at {due_m:.4g} m"
        if abs(own_m - due_m) > _FAR_OFF * size_m:
            cure = _likely_cause(name, own_m / due_m, body)
            raise InputError(f"{miss}. {cure}", key=key_at(place, name))
        if abs(own_m - due_m) > _ON_THE_POINT * section.width_m:
            warn(
                f"{miss}, so the drawing is scaled to meet it.", "curve-scaled", key_at(place, name)
            )


def _likely_cause(name: str, share: float, body: BodySection) -> str:
    """Of a curve that ends at this share of where it is due."""
    if name == "half_width_m" and math.isclose(share, 2, rel_tol=0.1):
        return f"That is the whole width, so give {_HALF}"
    if name == "half_width_m" and body.outline_m and math.isclose(share, 0.5, rel_tol=0.1):
        return "If body.outline_m is drawn whole, give half of it."
    return "End the curve there, or correct [body]."
