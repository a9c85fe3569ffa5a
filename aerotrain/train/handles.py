"""The points and sizes of a train's shape that a designer can push, by their train-file keys."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal

from aerotrain.formats.schema.shape import EndSection
from aerotrain.formats.train_file import POINT_AXES
from aerotrain.train.model import Train

_PUSH_M, _LONGER_M, _USUAL_WIDTH_M = 0.1, 1.0, 2.9
_SQUARE = 0.02  # of the width: a shorter end of a mesh is only where it was cut off

_End = Literal["nose", "tail"]


@dataclass(frozen=True)
class Handle:
    """A key in metres, with a push of the size that a designer would try.

    A point of a drawn end also names the `end`, its `curve` and its `x_m` from the tip.
    """

    key: str
    value_m: float
    push_m: float
    end: _End | None = None
    curve: str = ""
    x_m: float = 0.0


def handles_of(train: Train) -> Iterator[Handle]:
    """A curve's last point follows the section, and a pointed tip cannot move by one key."""
    scale = _scale(train)
    for end in ("nose", "tail"):
        place, own = _place(train, end), train.spec.end(end) or EndSection()
        if train.meshes:
            if _length_m(train, end) > _SQUARE * train.body.hull.width_m:
                yield Handle(f"{place}.raise_m", own.raise_m or 0.0, scale * _PUSH_M)
        elif (shape := _shape(train, end)) == "flat":
            yield Handle(f"{place}.edge_radius_m", _length_m(train, end), scale * _PUSH_M)
        elif shape:
            yield Handle(f"{place}.length_m", _length_m(train, end), scale * _LONGER_M)
        if _shape(train, end) == "drawn":
            yield from _points(own, place, end, scale * _PUSH_M)
    if (body := train.spec.body) and not train.meshes:
        sizes = body.as_sizes()
        for name in ("width_m", "height_m", "corner_radius_m", "clearance_m"):
            if value_m := getattr(sizes, name):
                yield Handle(f"body.{name}", value_m, scale * _PUSH_M)


def longer_ends(train: Train) -> Iterator[tuple[str, dict[str, Any]]]:
    """The keys that lengthen one end, and keep the other as it is."""
    longer_m = _scale(train) * _LONGER_M
    for end in ("nose", "tail"):
        length_m, name = _length_m(train, end), f"Lengthen the {end} by {longer_m:g} m"
        key, keys = ("stretch" if train.meshes else "length_m"), {}
        nose, own = train.spec.end("nose"), train.spec.end("tail")
        if train.meshes and length_m > 0:
            stretches = {"nose": nose and nose.stretch, "tail": own and own.stretch}
            value = (stretches[end] or 1) * (1 + longer_m / length_m)
            keys = {"tail.stretch": stretches["tail"] or stretches["nose"] or 1.0}
        elif _shape(train, end) not in (None, "flat"):
            value = length_m + longer_m
            if _shape(train, "tail") not in (None, "flat"):
                keys = {f"{_place(train, 'tail')}.length_m": _length_m(train, "tail")}
        else:
            continue
        yield name, {**keys, f"{_place(train, end)}.{key}": round(value, 6)}


def _points(own: EndSection, place: str, end: _End, push_m: float) -> Iterator[Handle]:
    is_face = own.roof_m and own.floor_m and own.roof_m[0] != own.floor_m[0]
    for curve in own.CURVES:
        for number, (x_m, size_m) in enumerate((getattr(own, curve) or ())[:-1], start=1):
            if x_m or (size_m if curve == "half_width_m" else is_face):
                key = f"{place}.{curve}.{number}.{POINT_AXES[curve][1]}"
                yield Handle(key, size_m, push_m, end, curve, x_m)


def _place(train: Train, end: _End) -> str:
    vehicles = train.spec.vehicles
    number = 1 if end == "nose" else len(vehicles)
    return f"vehicles.{number}.{end}" if vehicles and getattr(vehicles[number - 1], end) else end


def _shape(train: Train, end: _End) -> str | None:
    """None for an end that its kind of vehicle gives, which has no keys to move."""
    own = train.spec.end(end)
    return (
        (own and own.shape) or (end == "tail" and train.spec.nose and train.spec.nose.shape) or None
    )


def _length_m(train: Train, end: _End) -> float:
    body = train.body
    return round(body.nose_end_m if end == "nose" else body.length_m - body.tail_start_m, 9)


def _scale(train: Train) -> float:
    """1 at full size, and a round share for a model."""
    share = train.body.hull.width_m / _USUAL_WIDTH_M
    return 1.0 if share > 0.6 else float(f"{share:.1g}")
