"""A train, from a train file, a mesh, another tool's file or the examples."""

from aerotrain.errors import InputError, collect_warnings, warn
from aerotrain.formats.examples import locate
from aerotrain.formats.files import PathLike
from aerotrain.formats.train_file import read_train_file
from aerotrain.train.model import Train

TrainLike = Train | PathLike


def load_train(
    train: TrainLike,
    *,
    units: str | None = None,
    length_m: float | None = None,
    forward: str | None = None,
    up: str | None = None,
    clearance_m: float | None = None,
    roughness_mm: float | None = None,
) -> Train:
    """Load a train file, a mesh or a shipped example. A `Train` is passed through.

    The options win over the file. `units`, `forward` (where the nose points), `up` and
    `length_m` (scale to it) are for meshes. A bare mesh is smooth and has no equipment added.
    """
    if isinstance(train, Train):
        for message in train.warnings:
            warn(message)
    else:
        path = locate(train, "train", "mesh")
        with collect_warnings() as found:
            train = Train(read_train_file(path), path, tuple(found))
    for_mesh = {"units": units, "mesh_length_m": length_m, "forward": forward, "up": up}
    if any(value is not None for value in for_mesh.values()) and len(train.files) == 1:
        raise InputError(
            f"{train.path} has no mesh, so --units, --length-m, --forward and --up do not apply. "
            "Leave them out, and edit the train file."
        )
    options = {**for_mesh, "clearance_m": clearance_m, "roughness_mm": roughness_mm}
    given = {f"body.{key}": value for key, value in options.items() if value is not None}
    return train.changed(given)
