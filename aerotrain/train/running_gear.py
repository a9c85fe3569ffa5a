"""Where a train's bogies and single axles stand, from their numbers alone."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import numpy as np

from aerotrain.errors import InputError
from aerotrain.formats.schema.train import TrainFile
from aerotrain.geometry.body import Body
from aerotrain.train.kinds import TYPICAL_CAR_M
from aerotrain.train.vehicles import Vehicle

_INSET, _MOST_INSET = 0.17, 0.4  # of a bogie from its car's end, over the car's length


@dataclass(frozen=True)
class Place:
    car: int  # counted from 0
    x_m: float
    axles: int


def gear_places(
    spec: TrainFile, vehicles: Sequence[Vehicle], body: Body, path: Path
) -> list[Place]:
    """Vehicles that count their own gear keep it, and the others share what is left."""
    stated = [
        _stated(vehicle.equipment.bogies, vehicle.equipment.single_axles) for vehicle in vehicles
    ]
    total = spec.equipment and _stated(spec.equipment.bogies, spec.equipment.single_axles)
    places, sharing = [], []
    for car, (vehicle, own) in enumerate(zip(vehicles, stated, strict=True)):
        if own is None and (total or not vehicle.entry.axles):
            sharing.append(car)
        else:
            places += _laid_out(vehicles, [car], own, vehicle.entry.axles, body)
    if total:
        singles = sum(place.axles == 1 for place in places) if total[1] else 0
        left = (total[0] - len(places) + singles, total[1] - singles)
        if min(left) < 0 or (any(left) and not sharing):
            raise InputError(
                f"{path}: equipment.bogies and single_axles come to {sum(total)} for the whole "
                f"train, but the vehicles have {len(places)}. Correct one, or remove the train's.",
                key="equipment.bogies",
            )
        total = left
    if sharing:
        axles = spec.total("axles")
        left_axles = int(axles) - sum(place.axles for place in places) if axles else None
        places += _laid_out(vehicles, sharing, total or None, left_axles, body)
    return sorted(places, key=lambda place: place.x_m)


def _stated(bogies: int | None, singles: int | None) -> tuple[int, int] | None:
    return None if bogies is None and singles is None else (bogies or 0, singles or 0)


def _laid_out(
    vehicles: Sequence[Vehicle],
    cars: Sequence[int],
    stated: tuple[int, int] | None,
    axles: int | None,
    body: Body,
) -> list[Place]:
    """Two places a car. With fewer, the innermost joints each stand on one, as in an articulated
    train. With more, each stretch stands for several cars."""
    spans_m = [(vehicles[car].span.start_m, vehicles[car].span.end_m) for car in cars]
    count = sum(stated) if stated else _usual_count(vehicles, cars, axles)
    if count > 2 * len(cars):
        spans_m = _divided(spans_m, (count + 1) // 2)
    pairs = [usual_pair_m(span_m, body) for span_m in spans_m]
    joints = [i for i, (a, b) in enumerate(pairwise(spans_m)) if np.isclose(a[1], b[0])]
    joints.sort(key=lambda joint: abs(2 * joint + 2 - len(spans_m)))
    for joint in joints[: 2 * len(spans_m) - count]:
        pairs[joint][-1:] = [spans_m[joint][1]]
        del pairs[joint + 1][0]
    x_m = np.concatenate(pairs)
    if len(x_m) > count:  # too few to carry every car, so they are spread evenly
        x_m = x_m[np.linspace(0, len(x_m) - 1, count).round().astype(int)]
    borders_m = [vehicles[car].span.end_m for car in cars[:-1]]
    owners = np.searchsorted(borders_m, x_m - 1e-9)
    each = _axles_at_each(count, stated[1] if stated else 0, axles)
    return [Place(cars[i], float(x), n) for i, x, n in zip(owners, x_m, each, strict=True)]


def _usual_count(vehicles: Sequence[Vehicle], cars: Sequence[int], axles: int | None) -> int:
    """A bogie for every two axles; but single axles or three-axle bogies where the cars ask so."""
    first = vehicles[cars[0]]
    if len(vehicles) == 1 and first.is_whole_train:
        typical = max(round(first.span.end_m / first.scale / TYPICAL_CAR_M), 1)
        return max((axles + 1) // 2, 2) if axles else 2 * typical
    if not axles:
        return 2 * len(cars)
    fewest = len(cars) + 1 if first.kind.close_coupled else 2 * len(cars)
    return max(min((axles + 1) // 2, 2 * len(cars)), min(fewest, axles), (axles + 2) // 3)


def _divided(spans_m: Sequence[tuple[float, float]], count: int) -> list[tuple[float, float]]:
    shares = np.diff(np.linspace(0, count, len(spans_m) + 1).round().astype(int))
    borders = (
        np.linspace(*span_m, n + 1).tolist() for span_m, n in zip(spans_m, shares, strict=True)
    )
    return [pair for borders_m in borders for pair in pairwise(borders_m)]


def usual_pair_m(span_m: tuple[float, float], body: Body) -> list[float]:
    """A car's two places, which keep behind the nose and ahead of the tail as far as they can."""
    start_m, end_m = span_m
    least_m, most_m = (share * (end_m - start_m) for share in (_INSET, _MOST_INSET))
    front_m = min(max(body.nose_end_m - start_m, least_m), most_m)
    back_m = min(max(end_m - body.tail_start_m, least_m), most_m)
    return [start_m + front_m, end_m - back_m]


def _axles_at_each(count: int, singles: int, axles: int | None) -> list[int]:
    """Single axles stand innermost and three-axle bogies outermost, as the axles add up."""
    spare = axles - (2 * count - singles) if axles else 0
    singles = min(singles + max(-spare, 0), count)
    triples = min(max(spare, 0), count - singles)
    outwards = np.argsort(np.abs(np.arange(count) - (count - 1) / 2), kind="stable")
    each = np.empty(count, int)
    each[outwards] = [1] * singles + [2] * (count - singles - triples) + [3] * triples
    return [int(n) for n in each]
