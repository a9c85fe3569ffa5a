"""A mesh's body, with its ends as [nose] and [tail] reshape them."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from aerotrain.errors import InputError, warn
from aerotrain.formats.schema.shape import BodySection, EndSection
from aerotrain.formats.schema.train import TrainFile
from aerotrain.geometry.body import Bay, Body, Protrusion
from aerotrain.geometry.mesh.extend import has_tail
from aerotrain.geometry.reshape import Reshaping
from aerotrain.train.mesh_body import mesh_skin, whole_train
from aerotrain.train.vehicles import vehicles_of

_UNCHANGED = {"stretch": 1.0, "raise_m": 0.0, "widen": 1.0}
_SHORTEST_END = 0.02  # of the width


def reshaped_mesh_body(spec: TrainFile, section: BodySection, path: Path) -> Body:
    """A tail that was made as the nose's mirror image follows the nose. A mesh's own does not."""
    skin = mesh_skin(section, path.parent, path)[1]
    body = whole_train(skin, section, path.parent, spec.total("length_m"))
    mirrored = not (body is skin.body or section.tail_mesh or has_tail(skin.body))
    spans = tuple(vehicle.span for vehicle in vehicles_of(spec, body.length_m))
    body = replace(body, spans=spans, from_mesh=True)
    nose, tail = (_changes(spec.end(key), f"{path}: {key}") for key in ("nose", "tail"))
    for key, changes in (("nose", nose), ("tail", nose | tail if mirrored else tail)):
        if _UNCHANGED | changes != _UNCHANGED:
            body = _checked(Reshaping(body, key == "tail", **changes), f"{path}: {key}").result()
    return body


def _changes(keys: EndSection | None, place: str) -> dict[str, float]:
    given = keys.model_dump(exclude_none=True) if keys else {}
    if unused := [key for key in given if key not in _UNCHANGED]:
        warn(
            f"{place}.{unused[0]} is not used, since the mesh gives the shape. "
            "Reshape it with stretch, raise_m and widen."
        )
    return {key: value for key, value in given.items() if key in _UNCHANGED}


def _checked(change: Reshaping, place: str) -> Reshaping:
    body = change.body
    if change.length_m < _SHORTEST_END * body.hull.width_m:
        raise InputError(
            f"{place} cannot be reshaped, since the mesh is cut off square there. Remove its keys, "
            "or give the train's length_m so that a head car gets a tail."
        )
    low_m, high_m = change.raise_range_m
    if not low_m <= change.raise_m <= high_m:
        raise InputError(
            f"{place}.raise_m is {change.raise_m:g}, which takes the tip too near the roof or the "
            f"floor. Give {low_m:.2f} to {high_m:.2f}."
        )
    parts: list[Bay | Protrusion] = [*body.bays, *body.protrusions]
    depths_m = change.depths_m(np.array([part.x_m + part.length_m / 2 for part in parts]))
    if change.stretch != 1 and ((depths_m > 0) & (depths_m < change.length_m)).any():
        warn(
            f"{place}.stretch also stretches the bogies or fittings within {change.length_m:.3g} m "
            "of the tip. To keep their size, move them from the mesh to [equipment]."
        )
    return change
