"""What each measure that a train has not yet taken would save."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from aerotrain.cache import kept
from aerotrain.drag.buildup import DragBuildUp
from aerotrain.errors import quietly
from aerotrain.formats.train_file import change_keys
from aerotrain.train.equipment import fitted_pieces, pieces_of
from aerotrain.train.model import Train

_MEASURES: dict[str, tuple[str, str | bool]] = {
    "Fair the bogies fully": ("bogie_fairings", "full"),
    "Close the underbody": ("underbody", "enclosed"),
    "Make the gaps flush": ("gaps", "flush"),
    "Fit a plough": ("plough", True),
    "Cover the coupler": ("coupler", "covered"),
    "Sink the pantographs": ("pantograph_well", True),
    "Fair the roof gear": ("roof_fairings", True),
    "Cover the holds": ("hold_covers", True),
}
_LEAST_SHARE = 0.001


@dataclass(frozen=True)
class Saving:
    """Of one measure alone. They overlap, so several together save less than their sum."""

    measure: str
    key: str
    value: str | bool
    drag_area_m2: float


def savings_of(train: Train, build_up: DragBuildUp) -> list[Saving]:
    """The measures that would save anything, the best first. A bare shell has none."""

    def each() -> list[Saving]:
        return list(_each(train, build_up)) if pieces_of(train) else []

    found = quietly(lambda: kept((savings_of, build_up, train.equipment_key), each))
    worthwhile = (
        each for each in found if each.drag_area_m2 > _LEAST_SHARE * build_up.drag_area_m2
    )
    return sorted(worthwhile, key=lambda saving: -saving.drag_area_m2)


def _each(train: Train, known: DragBuildUp) -> Iterator[Saving]:
    """No measure changes the hull, so its flow and its boundary layer serve for all."""

    def drag_m2(variant: Train) -> float:
        details = tuple(each for piece in fitted_pieces(variant) for each in piece.details)
        model = replace(known.model, body=variant.body, equipment=details, cfd=None)
        return model.on_layer(known.flow, known.plate, known.layer).drag_area_m2

    places = [f"vehicles.{number + 1}." for number in range(len(train.spec.vehicles))] or [""]
    sections = [train.spec.equipment, *(vehicle.equipment for vehicle in train.spec.vehicles)]
    now_m2 = drag_m2(train)
    for measure, (key, value) in _MEASURES.items():
        keys = {f"{place}equipment.{key}": value for place in places}
        variant = replace(train, spec=change_keys(train.spec, keys, ""))  # with no check for slips
        if key != "hold_covers" or not any(r.kind == "hold" for r in train.body.recesses):
            variant = variant.with_body(train.body)
        if key == "underbody" and not any(part and part.bogie_fairings for part in sections):
            measure += " and bogies"  # whose fairings follow it, unless they are stated
        yield Saving(measure, f"equipment.{key}", value, now_m2 - drag_m2(variant))
