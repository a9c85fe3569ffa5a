"""Drag of bogies, underbody, gangway gaps, pantographs and roof gear."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from aerotrain.arrays import Floats, smoothstep
from aerotrain.drag.boundary_layer import Layer
from aerotrain.drag.constants import Constants
from aerotrain.drag.details import cavity_drag_m2, gap_between_cars
from aerotrain.drag.parts import Item
from aerotrain.errors import warn
from aerotrain.geometry.body import Body, Protrusion, Span

Underbody = Literal["bare", "open", "skirted", "enclosed", "none"]
Gaps = Literal["open", "gangway", "flush"]

_FLOOR_PLACES = 4  # on each car, at which its underbody's drag acts


@dataclass(frozen=True)
class Equipment:
    """What one vehicle carries, by the keys of [equipment].

    Counts are fractions where a train's total is shared out.
    """

    span: Span
    bogies: float = 0.0
    underbody: Underbody = "none"
    gaps: Gaps = "gangway"
    gap_m: float = 0.0  # to the next vehicle, where the two share a skin
    pantographs_raised: float = 0.0
    pantographs_lowered: float = 0.0
    roof_gear_area_m2: float = 0.0


def equipment_items(
    body: Body, layer: Layer, vehicles: Sequence[Equipment], constants: Constants
) -> Iterator[Item]:
    """What hangs under the floor is given in undisturbed air, for `underfloor_flow` to slow."""
    width_m = body.hull.width_m
    scale = model_scale(width_m, constants) ** 2
    for vehicle in vehicles:
        span, kind = vehicle.span, vehicle.underbody
        bogies_m = bogie_places_m(span, vehicle.bogies, constants)
        bogies_m2 = vehicle.bogies * constants.bogie_m2 * constants.bogie_exposure(kind) * scale
        yield _spread("bogies", bogies_m, bogies_m2)

        floor_m = _evenly_m(span, _FLOOR_PLACES * len(bogies_m) // 2)
        floor_m2 = (span.end_m - span.start_m) * width_m * constants.floor_exposure(kind)
        yield _spread("underbody", floor_m, constants.underbody_cf * floor_m2)

        gap = gap_between_cars(body, span.end_m, vehicle.gap_m)
        gap_m2 = cavity_drag_m2(gap, layer, constants) * constants.gap_exposure(vehicle.gaps)
        yield _spread("gaps", gap.x_m + np.array([0, gap.length_m]), gap_m2)

        raised = vehicle.pantographs_raised + constants.lowered_share * vehicle.pantographs_lowered
        yield _spread("pantographs", _evenly_m(span, 1), raised * constants.pantograph_m2 * scale)

        pressure = layer.dynamic_pressure(floor_m, constants.gear_reach * width_m)
        roof_m2 = constants.bluff_cd * vehicle.roof_gear_area_m2 * pressure
        yield _spread("roof_gear", floor_m, roof_m2)


def model_scale(width_m: float, constants: Constants) -> float:
    """The size of a body's equipment over full size. A narrow body is a scale model."""
    as_model = width_m / constants.full_size_width_m
    return as_model + (1 - as_model) * float(smoothstep(as_model, 0.4, 0.8))


def bogie_places_m(span: Span, bogies: float, constants: Constants) -> Floats:
    """Two places a car. A stretch with many bogies stands for several cars."""
    cars = max(round(bogies / 2), 1)
    shares = np.arange(cars)[:, None] + [constants.bogie_place, 1 - constants.bogie_place]
    return np.asarray(span.start_m + (span.end_m - span.start_m) * shares.ravel() / cars)


def _evenly_m(span: Span, count: int) -> Floats:
    return span.start_m + (span.end_m - span.start_m) * (np.arange(count) + 0.5) / count


def _spread(part: str, x_m: Floats, area_m2: Floats | float) -> Item:
    return Item(part, x_m, np.ones_like(x_m) * area_m2 / len(x_m))


def not_in_mesh(body: Body, vehicles: Sequence[Equipment]) -> tuple[Equipment, ...]:
    """The equipment less what the mesh already shows, so that nothing is counted twice."""
    width_m = body.hull.width_m
    under = [thing for thing in body.protrusions if thing.place == "under"]
    roof = [thing for thing in body.protrusions if thing.place == "roof"]
    tall = [thing for thing in roof if thing.reach_m > 0.1 * width_m]
    gaps = sum(recess.kind == "gap" for recess in body.recesses) if body.from_mesh else 0
    bogies = _left("bogies", _groups(under, width_m), sum(v.bogies for v in vehicles))
    stated = sum(v.pantographs_raised + v.pantographs_lowered for v in vehicles)
    pantographs = _left("pantographs", _groups(tall, width_m), stated)
    open_gaps = _left("gaps", gaps, sum(v.gap_m > 0 for v in vehicles))
    shown_m2 = sum(thing.frontal_area_m2 for thing in roof if thing not in tall)
    roof_gear = _left("m² of roof gear", shown_m2, sum(v.roof_gear_area_m2 for v in vehicles))
    return tuple(
        replace(
            vehicle,
            bogies=vehicle.bogies * bogies,
            gap_m=vehicle.gap_m * open_gaps,
            pantographs_raised=vehicle.pantographs_raised * pantographs,
            pantographs_lowered=vehicle.pantographs_lowered * pantographs,
            roof_gear_area_m2=vehicle.roof_gear_area_m2 * roof_gear,
        )
        for vehicle in vehicles
    )


def _left(what: str, shown: float, stated: float) -> float:
    """The share of the stated equipment that is still to be added."""
    if not (shown and stated):
        return 1.0
    added = max(round(stated - shown, 9), 0)
    warn(
        f"The mesh shows {shown:.3g} of the train's {stated:.3g} {what}. They are counted from "
        f"their own shape, and [equipment] adds {added:.3g}."
    )
    return added / stated


def _groups(things: Sequence[Protrusion], apart_m: float) -> int:
    """How many clusters they form along the train, as the wheels of one bogie make one."""
    count, reached_m = 0, -np.inf
    for thing in sorted(things, key=lambda thing: thing.x_m):
        count += thing.x_m - reached_m > apart_m
        reached_m = max(reached_m, thing.x_m + thing.length_m)
    return count
