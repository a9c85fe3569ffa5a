"""Drag of what the hull smooths over: protrusions, gaps, holds and steps."""

import math
from collections.abc import Iterator

import numpy as np

from aerotrain.arrays import smoothstep
from aerotrain.drag.boundary_layer import Layer
from aerotrain.drag.constants import Constants
from aerotrain.drag.parts import Item
from aerotrain.geometry.body import Body, Recess

_PARTS = {
    "under": "bogies",
    "roof": "roof_gear",
    "side": "fittings",
    "gap": "gaps",
    "hold": "holds",
}


def detail_items(body: Body, layer: Layer, constants: Constants) -> Iterator[Item]:
    """What hangs under the floor is given in undisturbed air, for `underfloor_flow` to slow."""
    for thing in body.protrusions:
        free_m2 = constants.bluff_cd * thing.frontal_area_m2
        free_m2 += constants.fitting_cf * thing.wetted_area_m2
        pressure = 1 if thing.place == "under" else layer.dynamic_pressure(thing.x_m, thing.reach_m)
        yield Item(_PARTS[thing.place], thing.x_m, free_m2 * pressure)
    for recess in body.recesses:
        middle_m = recess.x_m + recess.length_m / 2
        yield Item(_PARTS[recess.kind], middle_m, cavity_drag_m2(recess, layer, constants))
    for step in body.steps:
        free_m2 = constants.forward_step_cd * step.forward_area_m2
        free_m2 += constants.rearward_step_cd * step.rearward_area_m2
        yield Item("steps", step.x_m, free_m2 * layer.dynamic_pressure(step.x_m, step.height_m))
    if not body.steps:
        yield _steps_in_hull(body, layer, constants)


def cavity_drag_m2(cavity: Recess, layer: Layer, constants: Constants) -> float:
    """The shear of the mixing layer over a short cavity; the push on the far wall of a long one.

    Air that is scooped into it loses its momentum too.
    """
    far_m = cavity.x_m + cavity.length_m
    shear_m = constants.mixing_layer_cf * cavity.length_m * float(layer.dynamic_pressure(far_m))
    wall_m = constants.bluff_cd * cavity.depth_m
    wall_m *= float(layer.dynamic_pressure(far_m, cavity.depth_m))
    open_m2 = cavity.span_m * wall_m * math.tanh(shear_m / wall_m) if wall_m else 0.0
    scooped_m2 = constants.scoop_cd * cavity.scoop_m2
    return open_m2 + scooped_m2 * float(layer.dynamic_pressure(far_m, cavity.depth_m))


def gap_between_cars(body: Body, x_m: float, length_m: float) -> Recess:
    depth_m = body.hull.section_area_m2 / body.perimeter_m
    return Recess("gap", x_m - length_m / 2, length_m, depth_m, body.perimeter_m)


def _steps_in_hull(body: Body, layer: Layer, constants: Constants) -> Item:
    """Steep faces between the nose and the tail, such as a cab behind a boiler."""
    panels = layer.panels
    x_m, rearward_m2 = panels.centres_m[:, 0], panels.area_vectors_m2[:, 0] * panels.copies
    slopes_deg = np.degrees(np.arcsin(np.minimum(np.abs(panels.normals[:, 0]), 1)))
    steep = smoothstep(slopes_deg, constants.gentle_step_deg, constants.bluff_step_deg)
    # The nose and tail terms cover only the faces that look their own way.
    counted = ~np.where(rearward_m2 > 0, body.on_tail(x_m), body.on_nose(x_m))
    cd = np.where(rearward_m2 > 0, constants.rearward_step_cd, -constants.forward_step_cd)
    pressure = layer.dynamic_pressure(x_m, constants.step_reach * body.hull.width_m)
    return Item("steps", x_m, cd * steep * counted * rearward_m2 * pressure)
