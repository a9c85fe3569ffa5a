"""A train file as a row of single vehicles, with every default filled in."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TypeVar

from aerotrain.errors import InputError
from aerotrain.formats.schema.equipment import EquipmentSection
from aerotrain.formats.schema.section import Section
from aerotrain.formats.schema.shape import BodySection
from aerotrain.formats.schema.train import TrainFile, VehicleSection
from aerotrain.geometry.body import Body, Span
from aerotrain.geometry.equipment import Fairings
from aerotrain.train.kinds import FULL_WIDTH_M, KINDS, ROUGHNESS_MM, Kind, model_scale

_FAIRINGS: dict[str, Fairings] = {"skirted": "partial", "enclosed": "full"}
_SIZE_KEYS = {"width_m", "height_m", "corner_radius_m", "section_area_m2", "perimeter_m"}
_Section = TypeVar("_Section", bound=Section)


@dataclass(frozen=True)
class Vehicle:
    """One vehicle of an entry of [[vehicles]]. The short form counts as one entry of coaches."""

    entry: VehicleSection
    place: str  # the entry's key in the file, for messages
    span: Span
    opens_entry: bool
    closes_entry: bool
    body: BodySection
    equipment: EquipmentSection  # its own counts, and the train's classes where it has none
    scale: float  # of a model, over full size
    is_whole_train: bool  # the file does not say how many cars it has

    @property
    def kind(self) -> Kind:
        return KINDS[self.entry.kind]

    @property
    def length_m(self) -> float:
        return self.entry.length_m

    @property
    def underbody(self) -> str:
        return self.equipment.underbody or self.kind.underbody

    @property
    def bogie_fairings(self) -> Fairings:
        return self.equipment.bogie_fairings or _FAIRINGS.get(self.underbody, "none")

    @property
    def gap_m(self) -> float:
        given_m = self.equipment.gap_m
        return self.scale * self.kind.gap_m if given_m is None else given_m

    @property
    def roughness_mm(self) -> float:
        if self.body.roughness_mm is not None:
            return self.body.roughness_mm
        if self.body.finish:
            return ROUGHNESS_MM[self.body.finish]
        usual_mm = ROUGHNESS_MM["riveted"] if self.is_bare_deck else self.kind.roughness_mm
        return math.sqrt(self.scale) * usual_mm  # a model's skin is finer, but not to scale

    @property
    def is_bare_deck(self) -> bool:
        return self.entry.kind == "container" and not self.entry.loaded

    def key(self, section: str, name: str) -> str:
        """Where the file gives this: in the vehicle's own section, or else in the train's."""
        own = getattr(getattr(self.entry, section), "model_fields_set", ())
        return f"{self.place if name in own else ''}{section}.{name}"

    def is_joined_to(self, behind: "Vehicle") -> bool:
        """Whether the two share a skin, with only a gangway's gap between them."""
        shaped = (self.closes_entry and self.entry.tail) or (
            behind.opens_entry and behind.entry.nose
        )
        return self.kind.close_coupled and behind.kind.close_coupled and not shaped


def vehicles_of(spec: TrainFile, length_m: float, width_m: float | None = None) -> list[Vehicle]:
    """The vehicles from the head back, laid out over `length_m`. `width_m` is a mesh's."""
    cars = spec.cars or 1
    entries = spec.vehicles or (
        VehicleSection.model_construct(count=cars, length_m=length_m / cars),
    )
    stretch = length_m / sum(entry.count * entry.length_m for entry in entries)
    uncounted = EquipmentSection.model_fields.keys() - {
        *EquipmentSection.COUNTS,
        *EquipmentSection.PLACES,
    }
    classes = _only(spec.equipment or EquipmentSection(), uncounted)
    whole = not spec.total("cars")
    vehicles: list[Vehicle] = []
    for number, entry in enumerate(entries, start=1):
        place = f"vehicles[{number}]." if spec.vehicles else ""
        body = _body_of(entry, spec.body or BodySection())
        equipment = overlay(classes, entry.equipment)
        scale = model_scale(_stated_width_m(body) or (body.mesh and width_m) or FULL_WIDTH_M)
        for index in range(entry.count):
            start_m = vehicles[-1].span.end_m if vehicles else 0.0
            name = f"{len(vehicles) + 1} {entry.name or (entry.kind if spec.vehicles else 'car')}"
            span = Span(name, start_m, start_m + entry.length_m * stretch)
            opens, closes = index == 0, index == entry.count - 1
            vehicles.append(
                Vehicle(entry, place, span, opens, closes, body, equipment, scale, whole)
            )
    return vehicles


def vehicles_on(spec: TrainFile, body: Body) -> list[Vehicle]:
    """The vehicles where the body has them. A stretched end lengthens only its own."""
    vehicles = vehicles_of(spec, body.length_m, body.hull.width_m)
    if len(body.spans) != len(vehicles) or not body.from_mesh:
        return vehicles
    return [replace(each, span=span) for each, span in zip(vehicles, body.spans, strict=True)]


def shared_out(key: str, spec: TrainFile, vehicles: Sequence[Vehicle], path: Path) -> list[float]:
    """Each vehicle's own count of some equipment, or else an even share of the train's rest."""
    own = [getattr(vehicle.equipment, key) for vehicle in vehicles]
    stated, total = sum(n for n in own if n is not None), getattr(spec.equipment, key, None)
    left = 0 if total is None else total - stated
    if left < -1e-9 or (left > 1e-9 and None not in own):
        raise InputError(
            f"{path}: equipment.{key} is {total:g} for the whole train, but the vehicles have "
            f"{stated:g}. Correct one, or remove the train's.",
            key=f"equipment.{key}",
        )
    return [left / own.count(None) if n is None else n for n in own]


def roughness_mm(spec: TrainFile) -> float:
    """The one roughness that gives the train's friction, which goes with its fifth root."""
    vehicles = vehicles_of(spec, 1.0)
    if len({vehicle.roughness_mm for vehicle in vehicles}) == 1:
        return vehicles[0].roughness_mm
    roots = (v.roughness_mm**0.2 * (v.span.end_m - v.span.start_m) for v in vehicles)
    return float(sum(roots) ** 5)


def overlay(base: _Section, given: _Section | None) -> _Section:
    """`base`, with the keys that `given` sets."""
    keys = given.model_dump(exclude_unset=True, exclude_none=True) if given else {}
    return base.model_copy(update=keys)


def _body_of(entry: VehicleSection, shared: BodySection) -> BodySection:
    """The train's [body] under the vehicle's own; sizes and skin are each inherited whole."""
    own = entry.body.model_fields_set if entry.body else set()
    inherited = set(shared.model_fields_set)
    if own & _SIZE_KEYS:
        inherited -= {"section_area_m2", "perimeter_m"}
    if "outline_m" in own:
        inherited -= {*_SIZE_KEYS, "clearance_m"}
    if "corner_radius_m" in own and shared.outline_m:
        shared = shared.as_sizes()
        inherited |= {"width_m", "height_m", "clearance_m"}
    if "finish" in own:
        inherited -= {"roughness_mm"}
    return overlay(_only(shared, inherited), entry.body)


def _stated_width_m(body: BodySection) -> float | None:
    if body.section_area_m2 and not body.width_m:
        return 0.95 * math.sqrt(body.section_area_m2)
    return body.as_sizes().width_m


def _only(section: _Section, keys: set[str]) -> _Section:
    return type(section).model_construct(**{key: getattr(section, key) for key in keys})
