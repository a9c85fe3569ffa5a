"""A train, from a train file, a dict, a mesh, another tool's file or the examples."""

from collections.abc import Mapping
from typing import Any, Unpack

from aerotrain.api.options import MeshOptions
from aerotrain.arguments import checked, options_in
from aerotrain.errors import InputError, collect_notices, notify
from aerotrain.formats.examples import locate
from aerotrain.formats.files import PathLike
from aerotrain.formats.train_file import read_train_file, train_from_table
from aerotrain.train.model import IN_MEMORY, Train, TrainLike
from aerotrain.train.plausibility import train_notices

__all__ = ["MeshOptions", "TrainLike", "load_train", "train_with"]

_AIR_KEYS = {
    "temperature_c": "air.temperature_C",
    "pressure_pa": "air.pressure_Pa",
    "altitude_m": "air.altitude_m",
    "humidity_percent": "air.humidity_percent",
}


@checked
def load_train(train: TrainLike, **mesh: Unpack[MeshOptions]) -> Train:
    """Load a train once, for many jobs. The options win over the file.

    Parameters
    ----------
    train
        A train file, a mesh, another tool's file, an example's name, or a dict of a train file's
        keys. A dict names its meshes from the working folder. A `Train` is passed through. A bare
        mesh is smooth and has no equipment added.
    units
        The mesh's unit: "m", "cm", "mm", "in" or "ft".
    length_m
        Scale the mesh to this length.
    forward, up
        The mesh's axes that the nose and the roof point along, as in "-x" and "z".
    clearance_m
        The height of the lowest point above the rail.
    roughness_mm
        The skin's equivalent sand roughness.
    as_drawn
        What not to guess about a mesh: "scene" keeps every part, "pose" leaves it askew, and
        "width" never mirrors it. "part2" takes the train that holds the second largest part.
        Give several with commas, or "all".

    Returns
    -------
    Train
        Its shape and its flow are worked out once, and shared by changed copies where they can be.

    References
    ----------
    The manual: docs/train-file.md and docs/meshes.md.
    """
    if isinstance(train, Train):
        notify(train.notices)
    else:
        train = _read(train)
    if mesh.keys() - {"clearance_m", "roughness_mm"} and not train.meshes:
        raise InputError(
            f"{train.path} has no mesh, so --units, --length-m, --forward, --up and --as-drawn "
            "do not apply. Leave them out, and edit the train file."
        )
    keys = {"mesh_length_m" if key == "length_m" else key: value for key, value in mesh.items()}
    return train.changed({f"body.{key}": value for key, value in keys.items()})


def train_with(train: TrainLike, options: Mapping[str, Any]) -> Train:
    """The train under a function's mesh and air options, among any others."""
    mesh = options_in(MeshOptions, {k.removeprefix("mesh_"): v for k, v in options.items()})
    air = {key: value for key, value in options.items() if key in _AIR_KEYS}
    if air.keys() & {"pressure_pa", "altitude_m"}:  # either replaces whichever the file has
        air = {"pressure_pa": None, "altitude_m": None, **air}
    return load_train(train, **mesh).changed({_AIR_KEYS[key]: v for key, v in air.items()})


def _read(source: PathLike | Mapping[str, Any]) -> Train:
    with collect_notices() as found:
        if isinstance(source, Mapping):
            spec, path = train_from_table(source, IN_MEMORY), IN_MEMORY
        else:
            path = locate(source, "train", "mesh")
            spec = read_train_file(path)
        notify(train_notices(spec, path))
    return Train(spec, path, tuple(found))
