"""Drag of bogies, underbody, gangway gaps, pantographs and roof gear."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from aerotrain.drag.boundary_layer import Layer
from aerotrain.drag.details import BLUFF_CD, Item, cavity_drag_m2, underfloor_slowing
from aerotrain.errors import warn
from aerotrain.geometry.body import Body, Protrusion, Span

Underbody = Literal["bare", "open", "skirted", "enclosed"]
Gaps = Literal["open", "gangway", "flush"]

# Fitted to measured trains by validation/measured_trains.py.
BOGIE_M2 = 1.49  # an open bogie in the undisturbed stream
UNDERBODY_CF = 0.0141  # an open underbody, on the floor's area

# A wagon's running gear stands wholly in the wind. This is set so that a covered wagon adds the
# mean of what the COBiRTK and Davis formulas give it: see validation/freight.py.
_BARE = 1.7

# Model-estimated shares of the open figures.
_BOGIE_EXPOSURE = {"bare": _BARE, "open": 1.0, "skirted": 0.75, "enclosed": 0.5}
_UNDERBODY_EXPOSURE = {"bare": _BARE, "open": 1.0, "skirted": 0.5, "enclosed": 0.0}
_GAP_EXPOSURE = {"open": 1.0, "gangway": 0.5, "flush": 0.14}  # flush is Armstrong and Swift's
_PANTOGRAPH_M2 = 0.42  # Armstrong and Swift's 0.2566 N·s²/m²
_LOWERED_SHARE = 0.6
_FULL_SIZE_WIDTH_M = 2.0  # a narrower body is a scale model, and its equipment shrinks with it
_GEAR_REACH = 0.17  # of the width


@dataclass(frozen=True)
class Equipment:
    """What one vehicle carries. Counts are fractions where a train's total is shared out."""

    span: Span
    bogies: float = 0.0
    underbody: Underbody = "enclosed"
    gaps: Gaps = "gangway"
    gap_m: float = 0.0  # to the next vehicle, where the two share a skin
    pantographs_raised: float = 0.0
    pantographs_lowered: float = 0.0
    roof_gear_area_m2: float = 0.0


def equipment_items(body: Body, layer: Layer, vehicles: Sequence[Equipment]) -> Iterator[Item]:
    width_m = body.hull.width_m
    scale = 1.0 if width_m >= _FULL_SIZE_WIDTH_M else (width_m / _FULL_SIZE_WIDTH_M) ** 2
    reach_m = _GEAR_REACH * width_m
    gap_depth_m = body.hull.section_area_m2 / body.perimeter_m
    for vehicle in vehicles:
        start_m, end_m = vehicle.span.start_m, vehicle.span.end_m
        x_m = start_m + (end_m - start_m) * np.array([0.17, 0.5, 0.83])
        outside = layer.dynamic_pressure(x_m, reach_m) / len(x_m)
        under = outside * underfloor_slowing(body, layer, x_m)
        bogies_m2 = vehicle.bogies * BOGIE_M2 * _BOGIE_EXPOSURE[vehicle.underbody] * scale
        floor_m2 = (end_m - start_m) * width_m * _UNDERBODY_EXPOSURE[vehicle.underbody]
        pantographs = vehicle.pantographs_raised + _LOWERED_SHARE * vehicle.pantographs_lowered
        gap_m2 = cavity_drag_m2(layer, end_m, vehicle.gap_m, gap_depth_m, body.perimeter_m)
        yield Item("bogies", x_m, bogies_m2 * under)
        yield Item("underbody", x_m, UNDERBODY_CF * floor_m2 * under)
        yield Item(
            "gaps",
            end_m + np.array([-0.5, 0.5]) * vehicle.gap_m,
            np.full(2, gap_m2 * _GAP_EXPOSURE[vehicle.gaps] / 2),
        )
        yield Item("pantographs", float(x_m[1]), pantographs * _PANTOGRAPH_M2 * scale)
        yield Item("roof_gear", x_m, BLUFF_CD * vehicle.roof_gear_area_m2 * outside)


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
