"""Pressure drag of the nose and tail: what separation does to the potential flow."""

import math

import numpy as np

from aerotrain.arrays import Bools, Floats, smoothstep
from aerotrain.drag.boundary_layer import Layer
from aerotrain.flow.field import Flow
from aerotrain.geometry.body import Body

# validation/ends.py reproduces these.
SEPARATED_FACE = 1.58  # the push on a face whose edges separate, over its push in potential flow
BASE_SUCTION = 0.202  # −Cp on a full base behind a thin layer
BOAT_TAIL_RECOVERY = 0.643  # the share of that suction gone once the flow is turned inwards
VORTEX_STRENGTH = 2.44

_THIN_LAYER_CD = 0.1  # the forebody drag at which the layer starts to shield the base
_TURNING_DEPTH = 0.01  # in diameters: a shallower taper turns only part of the flow
_TURNING_SINE = 0.25  # likewise a taper of under about 15°


def nose_drag_m2(body: Body, flow: Flow, layer: Layer) -> float:
    """The drag of suction that the nose's edges fail to hold.

    In potential flow, the suction on a forebody cancels the push on its face. Separation takes
    a share of that suction away, and blunts the shape that the outer flow sees.
    """
    panels = flow.panels
    on_nose = body.on_nose(panels.centres_m[:, 0])
    facing_m2 = np.maximum(-panels.area_vectors_m2[:, 0], 0) * panels.copies * on_nose
    push_m2 = float(np.maximum(flow.cp, 0) @ facing_m2)
    suctions_m2 = np.maximum(-flow.cp, 0) * facing_m2
    suction_m2, lost_m2 = float(suctions_m2.sum()), float(suctions_m2 @ layer.suction_lost)
    # Panels miss part of the suction peak on a sharp edge, and that part is lost too.
    missed_m2 = max(push_m2 - suction_m2, 0.0) * float(smoothstep(layer.suction_lost.max(), 0, 0.4))
    return SEPARATED_FACE * push_m2 * (lost_m2 + missed_m2) / max(suction_m2, push_m2, 1e-30)


def tail_drag_m2(body: Body, layer: Layer, skin_drag_m2: float) -> float:
    """Base drag on the separated area, and the drag of trailing vortices off the attached area.

    `skin_drag_m2` is the drag of friction and equipment ahead, whose slow air weakens both.
    """
    panels = layer.panels
    on_tail = body.on_tail(panels.centres_m[:, 0])
    closing_m2 = np.maximum(panels.area_vectors_m2[:, 0], 0) * panels.copies * on_tail
    section_m2 = max(float(closing_m2.sum()), 1e-30)
    suction = BASE_SUCTION * (1 - BOAT_TAIL_RECOVERY * _turned_inwards(layer, closing_m2, on_tail))
    base_drag_m2 = suction * float(closing_m2 @ layer.separated)
    vortex_drag_m2 = VORTEX_STRENGTH * _one_sided_pull_m2(layer, closing_m2)
    # The layer's depth grows with the drag ahead, and a 1/7 power profile fills it.
    shielding = math.pow(1 + skin_drag_m2 / section_m2 / _THIN_LAYER_CD, -2 / 7)
    return shielding * (base_drag_m2 + vortex_drag_m2)


def _turned_inwards(layer: Layer, closing_m2: Floats, on_tail: Bools) -> float:
    """The share of the perimeter along which the flow is turned inwards before it separates."""
    panels = layer.panels
    followed_m2 = panels.by_row(closing_m2 * (1 - layer.separated))
    columns_m2 = followed_m2.sum(axis=0) + 1e-30
    sines = (followed_m2 * panels.by_row(panels.normals[:, 0])).sum(axis=0) / columns_m2
    first, second = panels.corners_m[:, 0], panels.corners_m[:, 1]
    widths_m = panels.by_row(np.linalg.norm(second - first, axis=1) * on_tail).max(axis=0)
    depths = columns_m2 / (widths_m * panels.copies * math.sqrt(closing_m2.sum()) + 1e-30)
    turned = -np.expm1(-depths / _TURNING_DEPTH) * np.tanh(sines / _TURNING_SINE)
    return float(np.average(turned, weights=widths_m + 1e-30))


def _one_sided_pull_m2(layer: Layer, closing_m2: Floats) -> float:
    """How much attached flow is turned to one side, as over a slant, past sharp side edges."""
    normals = layer.panels.normals
    sideways = normals[:, 1:] / np.maximum(np.hypot(normals[:, 1], normals[:, 2]), 1e-9)[:, None]
    sharpness = layer.edge_sharpness**3  # rounding the side edges soon weakens the vortices
    weights_m2 = closing_m2 * (1 - layer.separated) * normals[:, 0] ** 2 * sharpness
    across_m2, upward_m2 = weights_m2 @ sideways
    return math.hypot(0.0 if layer.panels.half else across_m2, upward_m2)
