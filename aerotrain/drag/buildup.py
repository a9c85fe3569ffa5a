"""The drag build-up: every part's drag area, and where along the train it arises."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

import numpy as np

from aerotrain.air import Air
from aerotrain.arrays import Floats
from aerotrain.drag.boundary_layer import Layer, Streamlines, layer_along
from aerotrain.drag.channels import in_service, in_their_own_air, speed_behind_nose
from aerotrain.drag.constants import CONSTANTS, Constants
from aerotrain.drag.details import detail_items, steps_in_hull
from aerotrain.drag.friction import Plate, Regime, coles_fernholz
from aerotrain.drag.nose import nose_traits
from aerotrain.drag.parts import ALWAYS_LISTED, DETAILS, PARTS, Item, total_m2
from aerotrain.drag.tail import Wake, downwash_drag_m2, tail_drag_m2, wake_of
from aerotrain.drag.uncertainty import EndBand
from aerotrain.flow.field import Flow
from aerotrain.geometry.body import Body, Detail

_DOUBTFUL = 0.25  # of confidence
_SLIGHT_SHARE = 0.1


@dataclass(frozen=True)
class Finish:
    roughness_m: float = 0.0
    regime: Regime | Literal["auto"] = "auto"

    def plate(self, body: Body, reynolds_per_m: float, constants: Constants) -> Plate:
        """Left to itself, a full-size train is turbulent from its tip. A model is laminar until
        the pressure starts to rise behind its nose, or until the critical Reynolds number."""
        critical = constants.critical_reynolds
        if self.regime != "auto":
            return Plate(reynolds_per_m, self.regime, self.roughness_m, critical)
        if body.length_m >= constants.full_size_length_m:
            return Plate(reynolds_per_m, "turbulent", self.roughness_m, critical, coles_fernholz)
        at_shoulder = max(reynolds_per_m * body.nose_end_m, constants.earliest_transition_reynolds)
        transition = min(at_shoulder, critical)
        return Plate(reynolds_per_m, "mixed", self.roughness_m, transition, coles_fernholz)


@dataclass(frozen=True)
class ShapeDrag:
    """The drag areas that CFD found, to stand in for the estimate's of the same shape."""

    speed_mps: float
    friction_m2: float
    pressure_m2: float
    with_equipment: bool = False


@dataclass(frozen=True, eq=False)
class DragBuildUp:
    model: "DragModel"
    flow: Flow
    plate: Plate
    layer: Layer
    wake: Wake
    gear: tuple[Item, ...]  # as it would be in undisturbed air
    items: tuple[Item, ...]

    @property
    def body(self) -> Body:
        return self.model.body

    @cached_property
    def traits(self) -> Mapping[str, tuple[float, ...]]:
        """The section's are the logs of its clearance and its height, over its width."""
        hull = self.body.hull
        heights_m = (hull.clearance_m + 0.03 * hull.width_m, hull.top_m - hull.clearance_m)
        return {
            "nose": nose_traits(self.body, self.flow, self.layer.edge_sharpness),
            "tail": self.wake.traits,
            "section": tuple(math.log(height_m / hull.width_m) for height_m in heights_m),
        }

    @cached_property
    def confidence(self) -> float:
        """That of the end or section least like the CFD library's, less the share of the drag
        that comes from steps, holds and fittings, of which the library has none."""
        known = self.model.constants.known
        least = min(known(kind).confidence(traits) for kind, traits in self.traits.items())
        details_m2 = total_m2(item for item in self.items if PARTS[item.part].group is DETAILS)
        return least * (1 - details_m2 / self.drag_area_m2)

    @cached_property
    def is_doubtful(self) -> bool:
        """Whether the section is unfamiliar, or an end whose drag is large enough to matter."""
        known = self.model.constants.known
        return any(
            known(kind).confidence(traits) < _DOUBTFUL
            and self.parts_m2.get(kind, math.inf) > _SLIGHT_SHARE * self.drag_area_m2
            for kind, traits in self.traits.items()
        )

    @cached_property
    def end_bands(self) -> Mapping[str, EndBand]:
        known, section_m2 = self.model.constants.known, self.body.hull.section_area_m2
        return {
            end: known(end).band_of(self.traits[end], self.parts_m2[end], section_m2)
            for end in ("nose", "tail")
        }

    @cached_property
    def parts_m2(self) -> Mapping[str, float]:
        parts = dict.fromkeys(ALWAYS_LISTED, 0.0)
        for item in self.items:
            parts[item.part] = parts.get(item.part, 0.0) + float(np.sum(item.area_m2))
        return {part: area for part, area in parts.items() if area or part in ALWAYS_LISTED}

    @property
    def drag_area_m2(self) -> float:
        return sum(self.parts_m2.values())

    def by_vehicle_m2(self, borders_m: Floats | None = None) -> dict[str, Floats]:
        """Each part's drag area on each of the body's spans, or between these inner borders."""
        if borders_m is None:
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
    equipment: Sequence[Detail] = ()
    finish: Finish = Finish()
    air: Air = field(default_factory=Air)
    cfd: ShapeDrag | None = None
    constants: Constants = CONSTANTS

    def build_up(self, flow: Flow, speed_mps: float) -> DragBuildUp:
        """The drag in `flow`, which is the flow round this body's panels, with walls or without."""
        plate = self._plate(speed_mps)
        lines = self._streamlines.get(flow) or Streamlines.of(self.body, flow, self.constants)
        self._streamlines.clear()  # another thread may do so too, so they are not read back
        self._streamlines[flow] = lines
        return self.on_layer(flow, plate, layer_along(lines, plate))

    @cached_property
    def _streamlines(self) -> dict[Flow, Streamlines]:
        """Those of the latest flow, which its other speeds share."""
        return {}

    def on_layer(self, flow: Flow, plate: Plate, layer: Layer) -> DragBuildUp:
        """The drag with a boundary layer that is already known."""
        body, constants = self.body, self.constants
        nose_m2 = layer.front.drag_m2
        details = list(detail_items(body.details, body, layer, constants))
        details += [] if body.steps else [steps_in_hull(body, layer, constants)]
        gear = [*details, *detail_items(self.equipment, body, layer, constants)]
        entry_speed = speed_behind_nose(body, nose_m2, constants)
        underfloor = in_their_own_air(body, gear, entry_speed, constants)
        shape = [_friction(body, layer), *underfloor.items[: len(details)]]
        equipment = underfloor.items[len(details) :]

        wake = wake_of(body, layer, constants)
        tail_m2 = tail_drag_m2(wake, total_m2(shape), constants)
        by_gear_m2 = tail_drag_m2(wake, total_m2([*shape, *equipment]), constants) - tail_m2
        by_gear_m2 += downwash_drag_m2(wake, underfloor.gear_slowing, constants)

        form_m2 = max(float(layer.form_drag_m2.sum()), 0.0)
        on_nose = body.on_nose(flow.panels.centres_m[:, 0])
        nose_form_m2 = float(np.clip(layer.form_drag_m2[on_nose].sum(), 0, form_m2))
        shape.append(Item("nose", 0.0, nose_m2 + nose_form_m2))
        shape.append(Item("tail", body.length_m, tail_m2 + form_m2 - nose_form_m2))
        if self.cfd and not self.cfd.with_equipment:
            shape = self._scaled_to_cfd(shape, self.cfd, plate)
            if not any(bay.gear_m2 for bay in body.bays):  # or the CFD had it
                shape.append(Item("gear_wake", body.length_m, max(by_gear_m2, 0.0)))
            items = [*shape, *equipment]
        else:
            items = [*shape, Item("tail", body.length_m, by_gear_m2), *equipment]
            items = self._scaled_to_cfd(items, self.cfd, plate) if self.cfd else items
        if not (self.cfd and self.cfd.with_equipment):
            items.append(in_service(body, gear, constants))
        return DragBuildUp(self, flow, plate, layer, wake, tuple(gear), tuple(items))

    def _plate(self, speed_mps: float) -> Plate:
        reynolds_per_m = speed_mps / self.air.kinematic_viscosity_m2_per_s
        return self.finish.plate(self.body, reynolds_per_m, self.constants)

    def _scaled_to_cfd(self, shape: Sequence[Item], cfd: ShapeDrag, plate: Plate) -> list[Item]:
        """Friction, carried to this speed by the plate law, and pressure drag become the CFD's."""
        friction, *pressure = shape
        length_m = self.body.length_m
        in_cfd = self._plate(cfd.speed_mps)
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
