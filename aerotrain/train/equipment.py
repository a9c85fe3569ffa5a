"""The pieces of equipment that a train file describes, each in its place on the body."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from aerotrain.arrays import smoothstep
from aerotrain.cache import kept
from aerotrain.errors import InputError, notify, warn
from aerotrain.formats.schema.train import TrainFile
from aerotrain.geometry import equipment as plain
from aerotrain.geometry.body import Body, Detail
from aerotrain.geometry.equipment import Piece, Seat
from aerotrain.train.model import Train, once_per_train
from aerotrain.train.not_in_mesh import not_in_mesh
from aerotrain.train.plausibility import train_notices
from aerotrain.train.running_gear import gear_places, usual_pair_m
from aerotrain.train.vehicles import Vehicle, shared_out, vehicles_on

# All sizes are at full scale, and model-estimated.
_UNDERBODIES_M = {"bare": (2.4, 1.5), "open": (3.0, 1.5), "skirted": (4.5, 1.5)}  # pitch, space
_LOWEST_CASE_M, _DEEPEST_CASE_M, _CLEAR_OF_BAY_M = 0.45, 0.4, 0.8
_GAPS = {"open": (1.0, 0.6), "gangway": (0.5, 0.3), "flush": (1.0, 0.01)}  # open share, depth
_BOX_LENGTH_M, _BOX_HEIGHT_M = 2.5, 0.4
_MODEL_CARS_M = (5.0, 10.0)
_GOLDEN = (5**0.5 - 1) / 2
_COUPLER_HEIGHT_M = 1.05


@once_per_train
def pieces_of(train: Train) -> tuple[Piece, ...]:
    """A passenger train with no [equipment] anywhere is a bare shell; wagons always have gear."""
    spec, body, path = train.spec, train.body, train.path
    notify(train_notices(spec, path, body if body.from_mesh else None))
    vehicles = vehicles_on(spec, body)
    bare = all(vehicle.kind.close_coupled for vehicle in vehicles)
    if bare and not (spec.equipment or any(entry.equipment for entry in spec.vehicles)):
        if not body.bays and (spec.total("mass_t") or (spec.total("cars") or 0) > 1):
            warn(
                f"{path} has no [equipment], so this is the drag of the bare shell. Bogies, "
                "underbody, gaps and roof gear roughly double it on a real train: add them.",
                "bare-shell",
                "equipment",
            )
        return ()
    if spec.equipment and spec.equipment.gaps and not spec.total("cars"):
        warn(
            f"{path}: cars is missing, so the gaps between them are left out. Add it.",
            "gaps-left-out",
            "cars",
        )
    return fitted_pieces(train)


def fitted_pieces(train: Train) -> tuple[Piece, ...]:
    """Those of a train that is known to have some, with no check for slips."""

    def fit() -> tuple[Piece, ...]:
        spec, body = train.spec, train.body
        fitter = _Fitter(spec, vehicles_on(spec, body), body, train.path)
        pieces = [*fitter.front(), *fitter.bogies, *fitter.underbody(), *fitter.joints()]
        pieces += [*fitter.pantographs, *fitter.roof_boxes()]
        return not_in_mesh(body, pieces) if body.from_mesh else tuple(pieces)

    return kept((fitted_pieces, train.equipment_key), fit)


def details_of(train: Train) -> tuple[Detail, ...]:
    pieces, key = pieces_of(train), (details_of, train.equipment_key)
    return kept(key, lambda: tuple(detail for piece in pieces for detail in piece.details))


@once_per_train
def equipped_body_of(train: Train) -> Body:
    """The body whose solids hold the equipment too."""
    from aerotrain.geometry.equipped import equipped

    pieces = pieces_of(train)
    if not (pieces or train.body.bays):
        raise InputError(
            f"{train.path} has no [equipment]. Add it, or leave --equipment out.", key="equipment"
        )
    return equipped(train.body, pieces)


@dataclass(frozen=True)
class _Fitter:
    spec: TrainFile
    vehicles: Sequence[Vehicle]
    body: Body
    path: Path

    @cached_property
    def seats(self) -> list[Seat]:
        """Each vehicle's, from the hull half way along its full section."""
        hull = self.body.hull
        x_m = [sum(self._full_section_m(vehicle)) / 2 for vehicle in self.vehicles]
        y_m, z_m = hull.rings_m[..., 1], hull.rings_m[..., 2]
        lines = (z_m.min(axis=1), z_m.max(axis=1), np.ptp(y_m, axis=1))
        sizes_m = (np.interp(x_m, hull.stations_m, line).tolist() for line in lines)
        scales = (vehicle.scale for vehicle in self.vehicles)
        return list(map(Seat, *sizes_m, scales, itertools.count(1)))

    @cached_property
    def bogies(self) -> list[plain.Bogie]:
        found = []
        for place in gear_places(self.spec, self.vehicles, self.body, self.path):
            fairings = self.vehicles[place.car].bogie_fairings
            found.append(plain.Bogie(self.seats[place.car], place.x_m, place.axles, fairings))
        return found

    def front(self) -> Iterator[Piece]:
        given, seat, hull = self.vehicles[0].equipment, self.seats[0], self.body.hull
        z_m, widths_m = hull.rings_m[..., 2], np.ptp(hull.rings_m[..., 1], axis=1)
        if given.coupler == "open":
            height_m = min(max(seat.scale * _COUPLER_HEIGHT_M, seat.floor_m * 1.2), seat.roof_m)
            reached = (z_m.min(axis=1) <= height_m) & (z_m.max(axis=1) >= height_m)
            yield plain.Coupler(seat, float(hull.stations_m[reached.argmax()]), height_m)
        if given.plough:
            low = z_m.min(axis=1) <= seat.floor_m + 0.1 * seat.width_m
            length_m = seat.scale * plain.PLOUGH_LENGTH_M
            heel_m = float(hull.stations_m[(low & (widths_m >= 0.8 * seat.width_m)).argmax()])
            if self.bogies:
                heel_m = min(heel_m, self.bogies[0].x_m - self.bogies[0].length_m / 2)
            tip_m = max(heel_m - length_m, 0.0)
            over_m = float(np.interp(tip_m + length_m / 4, hull.stations_m, z_m.min(axis=1)))
            yield plain.Plough(seat, tip_m + length_m / 2, over_m + 0.14 * seat.width_m)

    def underbody(self) -> Iterator[Piece]:
        """Cases with spaces between them, over the middle of each car wherever its bogies are. A
        train with no running gear and no class of its own has a smooth floor."""
        for vehicle, seat in zip(self.vehicles, self.seats, strict=True):
            kind = vehicle.underbody
            if kind == "enclosed" or not (self.bogies or vehicle.equipment.underbody):
                continue
            places_m = usual_pair_m((vehicle.span.start_m, vehicle.span.end_m), self.body)
            if vehicle.is_whole_train and len(self.bogies) > 1:
                places_m = [bogie.x_m for bogie in self.bogies]
            # A narrow car of full length is no model, and keeps the full pitch.
            along = max(seat.scale, float(smoothstep(vehicle.length_m, *_MODEL_CARS_M)))
            clear_m = along * (plain.Bogie(seat, 0.0).length_m / seat.scale / 2 + _CLEAR_OF_BAY_M)
            for front_m, back_m in itertools.pairwise(places_m):
                yield from _cases_and_spaces(seat, front_m + clear_m, back_m - clear_m, kind, along)

    def joints(self) -> Iterator[Piece]:
        hull = self.body.hull
        for (ahead, behind), seat in zip(
            itertools.pairwise(self.vehicles), self.seats, strict=False
        ):
            if not ahead.is_joined_to(behind):
                continue
            x_m = ahead.span.end_m
            share, depth_m = _GAPS[ahead.equipment.gaps or "gangway"]
            perimeter_m = float(np.interp(x_m, hull.stations_m, hull.perimeters_m))
            perimeter_m *= self.body.perimeter_ratio
            if ahead.gap_m:
                yield plain.Gap(seat, x_m, share * ahead.gap_m, seat.scale * depth_m, perimeter_m)
            if ahead.equipment.roof_fairings or behind.equipment.roof_fairings:
                steps = (step for step in self.body.steps if abs(step.x_m - x_m) < seat.width_m / 9)
                yield from (plain.StepFairing(seat, x_m, step) for step in steps)

    @cached_property
    def pantographs(self) -> list[plain.Pantograph]:
        """A vehicle's own stand on it, and the train's on the vehicles that state none."""
        keys = ("pantographs_raised", "pantographs_lowered")
        shares = [shared_out(key, self.spec, self.vehicles, self.path) for key in keys]
        found, sharing = [], []
        for car, vehicle in enumerate(self.vehicles):
            own = [getattr(vehicle.equipment, key) for key in keys]
            if own != [None, None]:
                places_m = vehicle.equipment.pantographs_at_m
                found += self._placed([car], own[0] or 0, own[1] or 0, places_m, vehicle)
            else:
                sharing.append(car)
        raised = round(sum(shares[0])) - sum(piece.raised for piece in found)
        lowered = round(sum(shares[1])) - sum(not piece.raised for piece in found)
        places_m = self.spec.equipment.pantographs_at_m if self.spec.equipment else None
        cars = sharing or list(range(len(self.vehicles)))
        found += self._placed(cars, raised, lowered, places_m, None)
        return sorted(found, key=lambda piece: piece.x_m)

    def _placed(
        self,
        cars: Sequence[int],
        raised: int,
        lowered: int,
        given_m: Sequence[float] | None,
        owner: Vehicle | None,
    ) -> list[plain.Pantograph]:
        """As given, or else evenly over these cars with the raised ones last, as in service."""
        count = raised + lowered
        if given_m is None:
            places_m = self._spread_m(cars, count)[::-1]
        else:
            start_m = owner.span.start_m if owner else 0.0
            end_m = owner.span.end_m if owner else self.body.length_m
            places_m = [start_m + place_m for place_m in given_m]
            if len(places_m) != count or max(places_m, default=0) > end_m:
                key = f"{owner.place if owner else ''}equipment.pantographs_at_m"
                raise InputError(
                    f"{self.path}: {key} needs {count} {'place' if count == 1 else 'places'} "
                    f"from 0 to {end_m - start_m:g} m: one for each pantograph, with the raised "
                    "ones first.",
                    key=key,
                )
        borders_m = [vehicle.span.end_m for vehicle in self.vehicles[:-1]]
        found = []
        for number, x_m in enumerate(places_m):
            car = int(np.searchsorted(borders_m, x_m))
            in_well = bool(self.vehicles[car].equipment.pantograph_well)
            x_m = float(np.clip(x_m, *self._full_section_m(self.vehicles[car])))
            found.append(plain.Pantograph(self.seats[car], x_m, number < raised, in_well))
        return found

    def _spread_m(self, cars: Sequence[int], count: int) -> list[float]:
        """Even places over the roofs of these cars, clear of their ends."""
        places_m = []
        for along in (np.arange(count) + 0.5) * len(cars) / max(count, 1):
            start_m, end_m = self._full_section_m(self.vehicles[cars[int(along)]])
            places_m.append(start_m + (end_m - start_m) * (0.15 + 0.7 * float(along % 1)))
        return places_m

    def roof_boxes(self) -> Iterator[Piece]:
        areas_m2 = shared_out("roof_gear_area_m2", self.spec, self.vehicles, self.path)
        for vehicle, seat, area_m2 in zip(self.vehicles, self.seats, areas_m2, strict=True):
            stacked_m = area_m2 / (seat.scale * plain.BOX_WIDTH_M)
            start_m, end_m = self._full_section_m(vehicle)
            length_m = min(seat.scale * _BOX_LENGTH_M, (end_m - start_m) / 2)
            full_m, faired = seat.scale * _BOX_HEIGHT_M, bool(vehicle.equipment.roof_fairings)
            for number in range(math.ceil(stacked_m / full_m - 1e-9)):
                along = (0.5 + number * _GOLDEN) % 1  # each new box falls clear of the others
                x_m = start_m + length_m / 2 + along * (end_m - start_m - length_m)
                height_m = min(stacked_m - number * full_m, full_m)
                x_m = self._clear_of_pantographs(x_m, seat)
                yield plain.RoofBox(seat, x_m, length_m, height_m, faired)

    def _clear_of_pantographs(self, x_m: float, seat: Seat) -> float:
        room_m = seat.scale * (plain.WELL_M[0] + _BOX_LENGTH_M)
        for other in self.pantographs:
            if abs(x_m - other.x_m) < room_m:
                return other.x_m + math.copysign(room_m, x_m - other.x_m)
        return x_m

    def _full_section_m(self, vehicle: Vehicle) -> tuple[float, float]:
        """The vehicle's stretch, less the train's nose and tail."""
        ends_m = np.clip(
            [vehicle.span.start_m, vehicle.span.end_m], self.body.nose_end_m, self.body.tail_start_m
        )
        return float(ends_m[0]), float(ends_m[1])


def _cases_and_spaces(
    seat: Seat, start_m: float, end_m: float, kind: str, along: float
) -> Iterator[Piece]:
    """Spaces are hollows in a low floor, and cases hang under a high one unless it is skirted. The
    last of each is cut short, so that the drag is smooth in the length."""
    scale = seat.scale
    pitch_m, space_m = (along * size for size in _UNDERBODIES_M[kind])
    depth_m = scale * plain.BAY_ROOF_M - seat.floor_m
    drop_m = min(seat.floor_m - scale * _LOWEST_CASE_M, scale * _DEEPEST_CASE_M)
    for x_m in np.arange(start_m, end_m, pitch_m).tolist():
        length_m = min(space_m, end_m - x_m)
        if depth_m > 0:
            yield plain.Hollow(seat, x_m + length_m / 2, length_m, depth_m, kind == "skirted")
        length_m = min(pitch_m - space_m, end_m - x_m - space_m)
        if drop_m > 0 and length_m > 0 and kind != "skirted":
            share = length_m / (pitch_m - space_m)
            yield plain.Case(seat, x_m + space_m + length_m / 2, length_m, share * drop_m)
