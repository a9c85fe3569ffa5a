"""A route from a GPX track: the railway that fits its points, and what had to be mended."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from aerotrain.arrays import Bools, Floats, Ints
from aerotrain.errors import InputError, listed, warn
from aerotrain.formats.gpx import GpxPoints, read_gpx
from aerotrain.formats.route_limits import (
    LENGTHS_M,
    LIMITS_KMH,
    MOST_STOPS,
    STEEPEST_PERMILLE,
)
from aerotrain.traction.gps.dropouts import mend_heights
from aerotrain.traction.gps.order import MEET_M, chain
from aerotrain.traction.gps.plan import LinePlan, fit_plan
from aerotrain.traction.gps.profile import Profile, fit_profile
from aerotrain.traction.route import Recording, Route, Stop
from aerotrain.units import KMH, PERMILLE

_NEAR_M = 200.0  # a waypoint to the line, and a stop to another
_NOTABLE_SCATTER = 0.003  # of the length
_NOTABLE_ERROR_M = 0.7


def read_gpx_route(path: Path, encoding: str | None) -> Route:
    gpx = read_gpx(path, encoding)
    places_m, heights_m, time_s, segments = _recorded(path, gpx.lines)
    plan = fit_plan(places_m, segments)
    if not LENGTHS_M[0] <= plan.length_m <= LENGTHS_M[1]:
        raise InputError(f"{path} is {plan.length_m:,.0f} m long. Check its points.")
    warn(
        f"{path}: GPX has no speed limits, curves or tunnels, so the train runs at its top speed.",
        "route-no-limits",
    )
    _tell_of_plan(path, plan, was_sorted=bool((np.diff(np.concatenate(segments)) < 0).any()))
    profile, is_used = _profile(path, plan, heights_m, time_s)
    gradient = (np.diff(profile.height_m) / np.diff(profile.at_m)).round(5)
    if abs(gradient[steepest := np.abs(gradient).argmax()]) > STEEPEST_PERMILLE * PERMILLE:
        raise InputError(
            f"{path}: its heights give {gradient[steepest] / PERMILLE:,.0f} ‰ at "
            f"{_places([profile.at_m[steepest]])}, which no railway has. Correct or remove them."
        )
    zeros, to_map = np.zeros(len(gradient)), _east_and_north(plan.line_m[0])
    return Route(
        name=path.stem,
        source=str(path),
        border_m=profile.at_m,
        limit_mps=zeros + LIMITS_KMH[1] * KMH,
        gradient=gradient,
        radius_m=zeros,
        tunnel_area_m2=zeros,
        cutting_depth_m=zeros,
        headwind_mps=zeros,
        stops=_stops(path, plan, gpx.waypoints),
        recording=Recording(
            along_m=plan.along_m,
            height_m=heights_m,
            has_sound_height=is_used,
            map_m=(places_m - plan.line_m[0]) @ to_map,
            is_stray=plan.is_stray,
            line_map_m=(plan.line_m - plan.line_m[0]) @ to_map,
            start_height_m=float(profile.height_m[0]),
        ),
    )


def _recorded(path: Path, lines: Sequence[GpxPoints]) -> tuple[Floats, Floats, Floats, list[Ints]]:
    """The places, heights, times and segments of the first track, and of those that meet it."""
    places_m = np.concatenate([line.places_m for line in lines])
    tracks = np.split(np.arange(len(places_m)), np.cumsum([len(line.names) for line in lines[:-1]]))
    joined = chain(places_m, tracks, within_m=MEET_M) if lines[1:] else tracks
    if len(joined) > 1:
        warn(f"{path}: {len(joined)} of its {len(lines)} tracks meet, and are joined.", "gps-order")
    elif lines[1:]:
        warn(f"{path} holds {len(lines)} tracks, and the first is used.", "gps-tracks")
    used = np.concatenate(joined)
    heights_m, time_s, numbers = (
        np.concatenate([getattr(line, name) for line in lines])[used]
        for name in ("elevation_m", "time_s", "segments")
    )
    segments = np.split(np.arange(len(used)), np.flatnonzero(np.diff(numbers)) + 1)
    if len(joined) == 1 and np.isfinite(time_s).all():
        segments.sort(key=lambda segment: time_s[segment[len(segment) // 2]])
    return places_m[used], heights_m, time_s, segments


def _tell_of_plan(path: Path, plan: LinePlan, *, was_sorted: bool) -> None:
    if plan.is_reordered or was_sorted:
        warn(f"{path}: its segments were out of order, and are joined end to end.", "gps-order")
    if plan.is_stray.any():
        warn(
            f"{path}: left out {_counted(plan.is_stray, 'point')} that jumped off the line or "
            f"back along it, at {_places(plan.along_m[plan.is_stray])}.",
            "gps-strays",
        )
    if plan.scatter_m > max(_NOTABLE_SCATTER * plan.length_m, 20):
        warn(
            f"{path}: the scatter of its points, as while the train stands, added "
            f"{plan.scatter_m:,.0f} m to the length. That is taken out.",
            "gps-scatter",
        )
    if plan.gaps_m:
        starts_m, ends_m = np.transpose(plan.gaps_m)
        warn(
            f"{path} has no points for {(ends_m - starts_m).sum():,.0f} m in all, from "
            f"{_places(starts_m)}. A smooth line bridges that.",
            "gps-gap",
        )
    if plan.jumps_m:
        starts_m, ends_m = np.transpose(plan.jumps_m)
        warn(
            f"{path} jumps by {(ends_m - starts_m).sum():,.0f} m in all, at {_places(starts_m)}, "
            "where no railway could follow. That counts as track. See it in a run's plot.",
            "gps-jump",
        )
    if plan.reversals_m:
        warn(
            f"{path} turns back at {_places(plan.reversals_m)}, so the train stops there.",
            "gps-reversal",
        )


def _profile(
    path: Path, plan: LinePlan, heights_m: Floats, time_s: Floats
) -> tuple[Profile, Bools]:
    """And which points' heights it rests on."""
    given = np.flatnonzero(np.isfinite(heights_m) & ~plan.is_stray)
    given = given[np.argsort(plan.along_m[given], kind="stable")]
    is_used, along_m = np.zeros(len(heights_m), dtype=bool), plan.along_m[given]
    if len(given) > 1:
        mended_m, is_dropout, shifts_m = mend_heights(along_m, heights_m[given])
        is_used[given[~is_dropout]] = True
    if is_used.sum() < 2:
        warn(f"{path} has no heights, so it is taken as level.", "route-level")
        return Profile(np.array([0, plan.length_m]), np.zeros(2), 0.0), is_used
    if is_dropout.any():
        warn(
            f"{path}: left out {_counted(is_dropout, 'height')} in dropouts or spikes, at "
            f"{_places(along_m[is_dropout])}.",
            "gps-dropout",
        )
    if shifts_m:
        warn(f"{path}: a step in its heights is taken out, at {_places(shifts_m)}.", "gps-step")
    along_m = along_m[~is_dropout]
    if (bare_m := plan.length_m - np.ptp(along_m)) > max(plan.length_m / 10, 1000):
        warn(f"{path} has no heights for {bare_m:,.0f} m at its ends: they level out.", "gps-gap")
    profile = fit_profile(along_m, mended_m[~is_dropout], plan.length_m, plan.radius_m(time_s))
    if profile.error_m > _NOTABLE_ERROR_M:
        warn(
            f"{path}: its heights stray by {profile.error_m:.1f} m from the railway that fits "
            "them best. Short rises and dips of that size cannot be told from the error, so the "
            "energy is less sure than with surveyed gradients. A run's plot shows the fit.",
            "gps-heights",
        )
    return profile, is_used


def _stops(path: Path, plan: LinePlan, waypoints: GpxPoints) -> tuple[Stop, ...]:
    """The two ends, the reversals, and each named waypoint at the nearest place on the line."""
    if len(waypoints.names) > MOST_STOPS:
        raise InputError(f"{path} has more than {MOST_STOPS:,} waypoints. Keep only the stops.")
    found, missed = [(at_m, "") for at_m in plan.reversals_m], []
    for name, at_m, away_m in zip(waypoints.names, *plan.nearest(waypoints.places_m), strict=True):
        if name and away_m <= _NEAR_M:
            found.append((float(at_m), " ".join(name.split())))
        else:
            missed.append(name or "one with no name")
    if missed:
        warn(f"{path}: these waypoints are off the line, or no stops: {', '.join(missed):.200}.")
    names, last_m = {0.0: "", plan.length_m: ""}, 0.0
    for at_m, name in sorted(found):
        if plan.length_m - at_m < min(_NEAR_M, at_m):
            last_m = plan.length_m
        elif at_m - last_m >= _NEAR_M:
            last_m = at_m
        names[last_m] = name or names.get(last_m, "")
    return tuple(Stop(position_m, name) for position_m, name in sorted(names.items()))


def _east_and_north(place_m: Floats) -> Floats:
    """As columns."""
    longitude, latitude = np.arctan2(place_m[1:], [place_m[0], np.hypot(*place_m[:2])])
    east = np.array([-np.sin(longitude), np.cos(longitude), 0])
    north = [*(-np.sin(latitude) * np.array([east[1], -east[0]])), np.cos(latitude)]
    return np.column_stack([east, north])


def _counted(chosen: Bools, thing: str) -> str:
    return f"1 {thing}" if chosen.sum() == 1 else f"{chosen.sum():,} {thing}s"


def _places(along_m: Sequence[float] | Floats) -> str:
    """The first of each run of neighbouring places.

    >>> _places([40, 60, 5200]), _places(np.arange(6) * 1000.0)
    ('km 0.0 and 5.2', 'km 0.0, 1.0, 2.0 and 3 more places')
    """
    rising_m = np.sort(along_m)
    words = [f"{m / 1000:.1f}" for m in rising_m[np.diff(rising_m, prepend=-np.inf) > _NEAR_M]]
    return (
        f"km {listed(words if len(words) < 5 else [*words[:3], f'{len(words) - 3:,} more places'])}"
    )
