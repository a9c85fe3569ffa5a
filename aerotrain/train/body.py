"""The Body that a train file describes."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

from aerotrain.errors import InputError, warn
from aerotrain.formats.schema.shape import EndSection
from aerotrain.formats.schema.train import TrainFile
from aerotrain.geometry.body import Body
from aerotrain.geometry.formation import Unit, formation_body
from aerotrain.geometry.loft import AnyEnd, End
from aerotrain.geometry.section import CrossSection
from aerotrain.train.drawing import LEAST_CLEARANCE, drawn_section
from aerotrain.train.ends import end_of, fitted_radius_m, tail_keys
from aerotrain.train.kinds import FLAT_WAGON_HEIGHT_M, FLOOR_RATIO, FREEBOARD_RATIO
from aerotrain.train.vehicles import Vehicle, vehicles_of

_OVERLAP_M = 0.002  # of two joined shells, so that no sliver of air is left between them


def build_body(spec: TrainFile, path: Path) -> Body:
    length_m = spec.total("length_m")
    if spec.body and spec.body.mesh:
        from aerotrain.train.reshaping import reshaped_mesh_body

        return reshaped_mesh_body(spec, spec.body, path)
    if not (spec.body or spec.vehicles):
        raise InputError(
            f"{path} gives no shape. Add [body], with width_m and height_m or a mesh.", key="body"
        )
    if length_m is None:
        raise InputError(
            f"{path}: length_m is missing, and the shape needs it. Add it.", key="length_m"
        )
    return _Lofter(spec, path).body(vehicles_of(spec, length_m))


class _Lofter:
    """Turns vehicles into lofted units, naming the file in what it has to say."""

    def __init__(self, spec: TrainFile, path: Path) -> None:
        self.spec, self.path = spec, path

    def body(self, vehicles: Sequence[Vehicle]) -> Body:
        sections = [self._section(vehicle) for vehicle in vehicles]
        joined = [ahead.is_joined_to(behind) for ahead, behind in pairwise(vehicles)]
        breaks = [i + 1 for i, j in enumerate(joined) if not j or sections[i] != sections[i + 1]]
        units = [
            self._unit(vehicles, start, end - 1, sections[start])
            for start, end in pairwise([0, *breaks, len(vehicles)])
        ]
        pairs = list(zip(vehicles, sections, strict=True))
        stated_m2 = sum(v.length_m * (v.body.perimeter_m or s.perimeter_m) for v, s in pairs)
        lofted_m2 = sum(v.length_m * s.perimeter_m for v, s in pairs)
        return formation_body(units, [v.span for v in vehicles], stated_m2 / lofted_m2)

    def _section(self, vehicle: Vehicle) -> CrossSection:
        given, kind = vehicle.body.as_sizes(), vehicle.kind
        key = f"{vehicle.place}body"
        place = f"{self.path}: {key}"
        if not (given.section_area_m2 or (given.width_m and given.height_m)):
            if not self.spec.vehicles:
                raise InputError(
                    f"{place} needs width_m and height_m, section_area_m2 or outline_m. Add them.",
                    key=key,
                )
            warn(
                f"{place} lacks its sizes, so typical ones for its kind are assumed.",
                "sizes-assumed",
                key,
            )
        width_m, height_m = given.width_m or kind.width_m, given.height_m or kind.height_m
        bare_deck = vehicle.is_bare_deck
        if bare_deck:
            height_m = min(height_m, vehicle.scale * FLAT_WAGON_HEIGHT_M)
        roundest_m = min(width_m, height_m) / 2
        radius_m = given.corner_radius_m
        if radius_m is None:
            radius_m = min(kind.corner_ratio * width_m, roundest_m)
        key = vehicle.key("body", "corner_radius_m")
        radius_m = fitted_radius_m(radius_m, roundest_m, vehicle, str(self.path), key)
        section = CrossSection(width_m, height_m, radius_m, 0.0)
        if outline_m := vehicle.body.outline_m:
            place = f"{self.path}: {vehicle.key('body', 'outline_m').removesuffix('.outline_m')}"
            section = replace(drawn_section(outline_m, place), width_m=width_m, height_m=height_m)
        if given.section_area_m2 and not bare_deck:
            section = section.with_area(given.section_area_m2)
        return replace(section, clearance_m=self._clearance_m(vehicle, section.width_m))

    def _clearance_m(self, vehicle: Vehicle, width_m: float) -> float:
        given_m, least_m = vehicle.body.as_sizes().clearance_m, LEAST_CLEARANCE * width_m
        if given_m is None:
            return vehicle.kind.clearance_m * vehicle.scale
        if given_m < least_m:
            warn(
                f"{self.path}: the body is lifted to {least_m:.3g} m, so that air passes under it.",
                "body-lifted",
                vehicle.key(
                    "body", "clearance_m" if vehicle.body.clearance_m is not None else "outline_m"
                ),
            )
        return max(given_m, least_m)

    def _unit(
        self, vehicles: Sequence[Vehicle], first: int, last: int, section: CrossSection
    ) -> Unit:
        """The shell over vehicles `first` to `last`, which have one section."""
        front, back = vehicles[first], vehicles[last]
        nose = self._nose(front, section, leads=first == 0)
        tail = self._tail(back, front, section, trails=last == len(vehicles) - 1)
        start_m, end_m = front.span.start_m, back.span.end_m
        if first > 0:
            joined = vehicles[first - 1].is_joined_to(front)
            nose = End("flat") if joined else nose
            start_m += -_OVERLAP_M if joined else front.gap_m / 2
        if last < len(vehicles) - 1:
            joined = back.is_joined_to(vehicles[last + 1])
            tail = End("flat") if joined else tail
            end_m -= 0.0 if joined else back.gap_m / 2
        if nose.extent_m + tail.extent_m > (end_m - start_m) * (1 + 1e-9):
            longer, end = (front, "nose") if nose.extent_m >= tail.extent_m else (back, "tail")
            raise InputError(
                f"{self.path}: {front.place}nose and tail take {nose.extent_m + tail.extent_m:g} m "
                f"of a body {end_m - start_m:g} m long. Shorten them, or check length_m.",
                key=longer.key(end, "length_m"),
            )
        depth_ratio = FREEBOARD_RATIO if front.entry.loaded else 1 - FLOOR_RATIO
        has_hold = front.entry.kind == "open" and not front.equipment.hold_covers
        hold_depth_m = depth_ratio * section.height_m if has_hold else 0.0
        return Unit(start_m, end_m, section, nose, tail, hold_depth_m)

    def _nose(self, vehicle: Vehicle, section: CrossSection, *, leads: bool) -> AnyEnd:
        given = vehicle.entry.nose or (self.spec.nose if leads else None)
        if given is None and leads and vehicle.kind.close_coupled:
            warn(
                f"{self.path} has no [nose], so a flat front with rounded edges is assumed.",
                "nose-assumed",
                "nose",
            )
            given = EndSection(shape="flat")
        return end_of(given, given, vehicle, section, self._place(vehicle, "nose"))

    def _tail(
        self, back: Vehicle, front: Vehicle, section: CrossSection, *, trails: bool
    ) -> AnyEnd:
        """A tail defaults to the nose of its own shell, and the last one then to the train's."""
        nose = front.entry.nose or (self.spec.nose if trails else None)
        given = back.entry.tail or (self.spec.tail if trails else None)
        place = self._place(back, "tail") if given else self._place(front, "nose")
        return end_of(tail_keys(given, nose), given, back, section, place)

    def _place(self, vehicle: Vehicle, end: str) -> str:
        """Of the vehicle's own end, or else of the train's."""
        return f"{self.path}: {vehicle.place if getattr(vehicle.entry, end) else ''}{end}"
