"""The drag build-up: every part's drag area, and where along the train it arises."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

import numpy as np

from aerotrain.air import Air
from aerotrain.arrays import Floats
from aerotrain.drag.boundary_layer import Layer, boundary_layer
from aerotrain.drag.details import Item, detail_items, total_m2
from aerotrain.drag.equipment import Equipment, equipment_items
from aerotrain.drag.friction import CRITICAL_REYNOLDS, Plate, Regime
from aerotrain.drag.pressure import nose_drag_m2, tail_drag_m2
from aerotrain.flow.field import Flow
from aerotrain.geometry.body import Body

ALWAYS_LISTED = (
    "friction",
    "nose",
    "tail",
    "bogies",
    "underbody",
    "gaps",
    "pantographs",
    "roof_gear",
)
_FULL_SIZE_LENGTH_M = 10.0
_EARLIEST_TRANSITION_REYNOLDS = 2e5


@dataclass(frozen=True)
class Finish:
    roughness_m: float = 0.0
    regime: Regime | Literal["auto"] = "auto"

    def plate(self, body: Body, reynolds_per_m: float) -> Plate:
        """Left to itself, a full-size train is turbulent from its tip. A model is laminar until
        the pressure starts to rise behind its nose, or until the critical Reynolds number."""
        if self.regime != "auto":
            return Plate(reynolds_per_m, self.regime, self.roughness_m)
        if body.length_m >= _FULL_SIZE_LENGTH_M:
            return Plate(reynolds_per_m, "turbulent", self.roughness_m)
        at_shoulder = max(reynolds_per_m * body.nose_end_m, _EARLIEST_TRANSITION_REYNOLDS)
        return Plate(reynolds_per_m, "mixed", self.roughness_m, min(at_shoulder, CRITICAL_REYNOLDS))


@dataclass(frozen=True)
class ShapeDrag:
    """The bare shape's drag areas as found by CFD, to stand in for the estimate's."""

    speed_mps: float
    friction_m2: float
    pressure_m2: float


@dataclass(frozen=True, eq=False)
class DragBuildUp:
    body: Body
    flow: Flow
    plate: Plate
    layer: Layer
    equipment: Sequence[Equipment]
    items: tuple[Item, ...]

    @cached_property
    def parts_m2(self) -> Mapping[str, float]:
        parts = dict.fromkeys(ALWAYS_LISTED, 0.0)
        for item in self.items:
            parts[item.part] = parts.get(item.part, 0.0) + float(np.sum(item.area_m2))
        return {part: area for part, area in parts.items() if area or part in ALWAYS_LISTED}

    @property
    def drag_area_m2(self) -> float:
        return sum(self.parts_m2.values())

    def by_vehicle_m2(self) -> dict[str, Floats]:
        """Each part's drag area on each of the body's spans."""
        borders_m = np.array([span.end_m for span in self.body.spans[:-1]])
        shares = {part: np.zeros(len(borders_m) + 1) for part in self.parts_m2}
        for item in self.items:
            if item.part in shares:
                vehicles = np.searchsorted(borders_m, np.atleast_1d(item.x_m), side="right")
                np.add.at(shares[item.part], vehicles, item.area_m2)
        return shares


@dataclass(frozen=True, eq=False)
class DragModel:
    """All that a train's drag depends on, besides the potential flow and the speed."""

    body: Body
    equipment: Sequence[Equipment] = ()
    skin: Finish = Finish()
    air: Air = field(default_factory=Air)
    cfd: ShapeDrag | None = None

    def build_up(self, flow: Flow, speed_mps: float) -> DragBuildUp:
        """The drag in `flow`, which is the flow round this body's panels, with walls or without."""
        body = self.body
        plate = self.skin.plate(body, speed_mps / self.air.kinematic_viscosity_m2_per_s)
        layer = boundary_layer(body, flow, plate)
        on_nose = body.on_nose(flow.panels.centres_m[:, 0])
        form_m2 = max(float(layer.form_drag_m2.sum()), 0.0)
        nose_form_m2 = float(np.clip(layer.form_drag_m2[on_nose].sum(), 0, form_m2))
        shape = [_friction(body, layer), *detail_items(body, layer)]
        equipment = list(equipment_items(body, layer, self.equipment))
        tail_m2 = tail_drag_m2(body, layer, total_m2([*shape, *equipment]))
        shape.append(Item("nose", 0.0, nose_drag_m2(body, flow, layer) + nose_form_m2))
        shape.append(Item("tail", body.length_m, tail_m2 + form_m2 - nose_form_m2))
        if self.cfd:
            shape = self._scaled_to_cfd(shape, self.cfd, plate)
        return DragBuildUp(body, flow, plate, layer, self.equipment, (*shape, *equipment))

    def _scaled_to_cfd(self, shape: Sequence[Item], cfd: ShapeDrag, plate: Plate) -> list[Item]:
        """Friction, carried to this speed by the plate law, and pressure drag become the CFD's."""
        friction, *pressure = shape
        length_m = self.body.length_m
        in_cfd = self.skin.plate(self.body, cfd.speed_mps / self.air.kinematic_viscosity_m2_per_s)
        friction_m2 = cfd.friction_m2 * plate.mean_cf(length_m) / in_cfd.mean_cf(length_m)
        return [*_scaled([friction], friction_m2), *_scaled(pressure, cfd.pressure_m2)]


def _friction(body: Body, layer: Layer) -> Item:
    """Friction vehicle by vehicle, since one row of panels may cover several."""
    panels = layer.panels
    row_ends_m = panels.by_row(panels.corners_m[:, 2, 0]).mean(axis=1)
    reached_m2 = np.cumsum(panels.by_row(layer.friction_m2).sum(axis=1))
    borders_m = np.array([0.0, *(span.end_m for span in body.spans[:-1]), body.length_m])
    inner_m2 = np.interp(borders_m[1:-1], row_ends_m, reached_m2)
    return Item(
        "friction",
        (borders_m[:-1] + borders_m[1:]) / 2,
        np.diff(np.r_[0, inner_m2, reached_m2[-1]]),
    )


def _scaled(items: Sequence[Item], wanted_m2: float) -> list[Item]:
    factor = wanted_m2 / total_m2(items)
    return [replace(item, area_m2=item.area_m2 * factor) for item in items]
