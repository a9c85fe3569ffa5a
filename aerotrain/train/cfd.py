"""The train that a case was exported from: kept in the case, and compared."""

from dataclasses import replace
from pathlib import Path

from aerotrain.errors import InputError
from aerotrain.foam.note import Note, Source
from aerotrain.formats.schema.section import validate
from aerotrain.formats.schema.train import TrainFile
from aerotrain.formats.train_file import train_table
from aerotrain.train.digest import file_digest, shape_digest
from aerotrain.train.model import Train


def source_of(train: Train) -> Source:
    path = str(train.path.absolute())
    return Source(path=path, table=train_table(train.spec), digests=_digests(train))


def train_of(note: Note) -> Train:
    """The train as it was exported, whatever has become of its file. Meshes must be unchanged."""
    if note.source is None:
        raise InputError("The case does not record its train. Export it again.")
    train = Train(validate(TrainFile, note.source.table, note.source.path), Path(note.source.path))
    meshes = train.meshes
    if not all(mesh.is_file() for mesh in meshes) or _digests(train) != note.source.digests:
        names = " or ".join(map(str, meshes))
        raise InputError(f"{names} has moved or changed since the export. Put it back.")
    return train


def has_shape_of(train: Train, note: Note) -> bool:
    """Whether the case was exported from this shape, whatever else has changed in its file."""
    if note.source is None or _digests(train) != note.source.digests:
        return False
    exported = Train(validate(TrainFile, note.source.table, note.source.path), train.path)
    digests = {shape_digest(each, equipment=note.equipment) for each in (train, exported)}
    return len(digests) == 1


def estimate_parts_m2(note: Note) -> dict[str, float]:
    """The fast estimate of what was exported, in still air. `body` is all between the ends."""
    from aerotrain.train.flow import flow_of, model_of

    train = train_of(note).changed({"cfd": None})
    model = model_of(train)
    still = model.constants.in_still_air()
    model = replace(model, equipment=model.equipment if note.equipment else (), constants=still)
    build_up = model.build_up(flow_of(train), note.speed_mps)
    friction, nose, tail = (build_up.parts_m2[part] for part in ("friction", "nose", "tail"))
    between = round(build_up.drag_area_m2 - friction - nose - tail, 12)
    return {"friction": friction, "nose": nose, "body": between + 0.0, "tail": tail}


def _digests(train: Train) -> list[str]:
    return [file_digest(mesh) for mesh in train.meshes]
