"""A drawn end, and perhaps a section, from the views of a sketch."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from aerotrain.arrays import Floats
from aerotrain.errors import InputError, quietly, warn
from aerotrain.geometry.curves import Points, distances_to_line
from aerotrain.geometry.fairness import FAIR_DEG, dents, unfairness_deg
from aerotrain.geometry.loft import DrawnEnd
from aerotrain.geometry.sketch.edges import Places, pairs
from aerotrain.geometry.sketch.fit import Fit, fitted_curve, fitted_section
from aerotrain.geometry.sketch.views import (
    curved_half,
    is_inside_another,
    is_symmetric,
    reaches_the_body,
)
from aerotrain.train.model import Train
from aerotrain.train.sketch_views import Sketched, width_of

LEAST_PIXELS = 60  # of the side view's height, or the plan's width

# As shares of the section's height.
_CLOSE, _SAME_SECTION, _MOST_MISFIT, _LEAST_FACE = 0.0012, 0.01, 0.0125, 0.07
_SAME_SCALE, _NEAR_SCALE = 0.015, 0.04


@dataclass(frozen=True, eq=False)
class TracedView:
    """A view in metres. Its outline's place `origin` is at x = 0 on the rail or the centre line."""

    sketched: Sketched
    origin: complex
    metres: float  # to a pixel
    curves_m: Mapping[str, Points]
    misfit_m: float
    flipped: bool = False  # a half plan, drawn under its centre line

    def in_metres(self, places: Places) -> Floats:
        moved = self.metres * (places - self.origin)
        return pairs(moved.conj() if self.flipped else moved)


def section_at(train: Train, end: str) -> Floats:
    """The (y, z) points of the body's section beside its nose or its tail."""
    if train.meshes:
        raise InputError(
            f"{train.path} has a mesh, which takes no drawn end. Give a train whose [body] has "
            "width_m and height_m, or outline_m."
        )
    body = quietly(lambda: train.body)
    return body.hull.ring_at_m(body.nose_end_m if end == "nose" else body.tail_start_m)[:, 1:]


def traced_views(
    views: Mapping[str, Sketched], section_m: Floats, scale: str | None
) -> dict[str, TracedView]:
    floor_m, (half_width_m, top_m) = section_m[:, 1].min(), section_m.max(axis=0)
    side, plan, height_m = views["side"], views["plan"], top_m - floor_m
    for name in ("side", "plan"):
        _check_legible(views[name], name)
    metres = height_m / side.end.height
    along = _plan_scale(side, plan, metres, 2 * half_width_m / width_of(plan.end), scale)
    traced = {"side": _side(side, metres, floor_m, top_m), "plan": _plan(plan, along, half_width_m)}
    if "front" in views:
        traced["front"] = _front(views["front"], floor_m, top_m)
    for name, view in traced.items():
        if view.misfit_m > _MOST_MISFIT * height_m:
            cure = "Leave it out with --views" if name == "front" else "Clear what touches it"
            raise InputError(
                f"{view.sketched.path}: no fair curve follows the outline of the {name} view to "
                f"within {view.misfit_m:.2f} m. {cure}, or bridge its steps and hollows."
            )
    return traced


def with_traced(
    train: Train, end: str, traced: Mapping[str, TracedView], section_m: Floats
) -> Train:
    """The train with that end drawn, and with the front view's section if that is not its own."""
    curves_m = {**traced["side"].curves_m, **traced["plan"].curves_m}
    spec, number = train.spec, 1 if end == "nose" else len(train.spec.vehicles)
    vehicle = spec.vehicles[number - 1] if spec.vehicles else None
    place = f"vehicles.{number}." if vehicle and getattr(vehicle, end) else ""
    keys: dict[str, Any] = {f"{place}{end}": {"shape": "drawn", **curves_m}}
    if front := traced.get("front"):
        outline_m = np.array(front.curves_m["outline_m"])
        if distances_to_line(outline_m, section_m).max() > _SAME_SECTION * np.ptp(section_m[:, 1]):
            own = vehicle and vehicle.body and vehicle.body.model_fields_set
            body = f"vehicles.{number}.body" if own else "body"
            sizes = ("width_m", "height_m", "corner_radius_m", "section_area_m2", "perimeter_m")
            keys |= {f"{body}.{size}": None for size in (*sizes, "clearance_m")}
            keys[f"{body}.outline_m"] = _as_wide_as(section_m, outline_m, front.sketched)
            warn(f"The front view gives {body}.outline_m, in place of the train's own section.")
    drawn = DrawnEnd(**curves_m)
    if unfairness_deg(drawn) > FAIR_DEG:
        worst = dents(drawn)[0]
        warn(
            f"The traced {worst.curve} is hollow from x = {worst.start_m:.2f} to "
            f"{worst.end_m:.2f} m. Check it against the sketch, with --plot.",
            "dent",
            f"{place}{end}.{worst.curve}",
        )
    return train.changed(keys)


def _as_wide_as(section_m: Floats, outline_m: Floats, front: Sketched) -> Points:
    ratio = section_m[:, 0].max() / outline_m[:, 0].max()
    if abs(ratio - 1) > _NEAR_SCALE:
        raise InputError(
            f"{front.path}: the front view is {100 * abs(1 / ratio - 1):.0f} % too "
            f"{'wide' if ratio < 1 else 'narrow'} for the train's section. Correct [body], or skip "
            "that view with --views."
        )
    return _rounded(outline_m * [ratio, 1], np.ptp(section_m[:, 1]))


def _check_legible(found: Sketched, name: str) -> None:
    end = found.end
    pixels = (width_of(end) if name == "plan" else end.height) / found.view.edges.zoom
    if pixels < LEAST_PIXELS:
        raise InputError(
            f"{found.path}: the {name} view is {pixels:.0f} pixels across, and needs "
            f"{LEAST_PIXELS}. Export it larger, or with less round it."
        )
    if name == "plan" and curved_half(end) is None and not is_symmetric(end):
        raise InputError(
            f"{found.path}: the plan is not symmetric. Check --views, or clear what touches it."
        )
    if is_inside_another(end, found.view.edges):
        raise InputError(
            f"{found.path}: another line runs outside the outline of the {name} view. Remove it, "
            "or if it is the true outline, close its breaks."
        )
    if not reaches_the_body(end):
        raise InputError(
            f"{found.path}: the outline of the {name} view stops before it runs level, so its "
            "scale is unknown. Draw it on to the full section, clear what crosses it, and scan it "
            "square."
        )


def _plan_scale(
    side: Sketched, plan: Sketched, of_side: float, own: float, scale: str | None
) -> float:
    """Metres to a pixel along the plan. Two views in one file check each other's scale."""
    if scale not in (None, "side", "each"):
        raise InputError(f'--scale is "{scale}". Choose from: side, each.')
    if scale == "each" or (side.path != plan.path and not scale):
        return own
    of_side *= side.view.edges.zoom / plan.view.edges.zoom
    ratio = of_side / own
    if scale or abs(ratio - 1) < _SAME_SCALE:
        return of_side if scale else (of_side + own) / 2
    if abs(side.view.length * of_side / (plan.view.length * own) - 1) < _SAME_SCALE / 2:
        return own  # both show the same length of train
    text = (
        f"{side.path}: beside the side view, the plan is {100 * abs(ratio - 1):.0f} % too "
        f"{'wide' if ratio > 1 else 'narrow'} for the train's section."
    )
    if abs(ratio - 1) > _NEAR_SCALE:
        raise InputError(
            f"{text} Correct [body], or pass --scale=each if each view has its own scale, or "
            "--scale=side to fit the plan's width to the train."
        )
    warn(f"{text} Its width is scaled to fit. Check the outlines with --plot.")
    return of_side


def _tip_x(*halves: Places) -> float:
    x = np.sort(np.concatenate(halves).real)
    return float(np.median(x[x < x[2] + 0.25]))


def _close_m(found: Sketched, metres: float, size_m: float) -> float:
    return max(_CLOSE * size_m, 0.25 * metres * max(found.view.edges.zoom, 1))


def _side(found: Sketched, metres: float, floor_m: float, top_m: float) -> TracedView:
    end, height_m = found.end, top_m - floor_m
    origin = complex(_tip_x(end.upper, end.lower), end.bottom - floor_m / metres)
    upper_m, lower_m = (metres * (half - origin) for half in (end.upper, end.lower))
    close_m = _close_m(found, metres, height_m)

    def halves(tip_m: float | None) -> tuple[Fit, Fit]:
        under = fitted_curve(pairs(lower_m.conj()), -floor_m, close_m, tip_m and -tip_m)
        return fitted_curve(pairs(upper_m), top_m, close_m, tip_m), under

    roof, floor = halves(None)
    if (face_m := roof.points[0][1] + floor.points[0][1]) < _LEAST_FACE * height_m:
        roof, floor = halves(roof.points[0][1] - face_m / 2)
    floor_points = np.multiply(floor.points, [1, -1])
    curves_m = {
        "roof_m": _rounded(np.array(roof.points), height_m),
        "floor_m": _rounded(floor_points, height_m),
    }
    return TracedView(found, origin, metres, curves_m, max(roof.misfit, floor.misfit))


def _plan(found: Sketched, along: float, half_width_m: float) -> TracedView:
    end, half = found.end, curved_half(found.end)
    flipped = half is not None and end.tip.imag > end.bottom + end.height / 2
    middle = (end.top + end.bottom) / 2 if half is None else end.top if flipped else end.bottom
    origin = complex(_tip_x(end.upper, end.lower), middle)
    places = np.r_[end.upper, end.lower] - origin if half is None else half - origin.real
    points_m = np.c_[along * places.real, np.abs(places.imag) * 2 * half_width_m / width_of(end)]
    close_m = _close_m(found, along, 2 * half_width_m)
    fit = fitted_curve(points_m, half_width_m, close_m)
    if fit.points[0][1] < _LEAST_FACE * half_width_m:
        fit = fitted_curve(points_m, half_width_m, close_m, 0.0)
    curves_m = {"half_width_m": _rounded(np.array(fit.points), 2 * half_width_m)}
    return TracedView(found, origin, along, curves_m, fit.misfit, flipped)


def _front(found: Sketched, floor_m: float, top_m: float) -> TracedView:
    if len(found.view.ends) < 2:
        raise InputError(f"{found.path}: the front view is not closed. Skip it with --views.")
    end, half = found.end, found.view.length / 2
    places = np.r_[end.lower[::-1], end.upper]
    places = places[places.real < end.tip.real + half - 1]
    bottom, top = (np.median(some.imag) for some in (places[:9], places[-9:]))
    metres = (top_m - floor_m) / (top - bottom)
    origin = complex(end.tip.real + half, bottom - floor_m / metres)
    y_m, z_m = pairs(metres * (places - origin)).T
    points_m = np.r_[[[0, floor_m]], np.c_[-y_m, z_m.clip(floor_m, top_m)], [[0, top_m]]]
    fit = fitted_section(points_m, 2 * _close_m(found, metres, top_m - floor_m))
    curves_m = {"outline_m": _rounded(np.array(fit.points), top_m - floor_m)}
    return TracedView(found, origin, metres, curves_m, fit.misfit)


def _rounded(points_m: Floats, size_m: float) -> Points:
    """To the millimetre on a full-size train."""
    rounded_m = points_m.round(3 - int(np.floor(np.log10(size_m)))) + 0.0
    return tuple((one, other) for one, other in rounded_m.tolist())
