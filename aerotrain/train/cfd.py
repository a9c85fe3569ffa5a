"""The train that a case was exported from: kept in the case, compared, and written back."""

import hashlib
from dataclasses import replace
from pathlib import Path

from aerotrain.errors import InputError, warn
from aerotrain.foam.note import Note, Source
from aerotrain.formats.files import check_not_input
from aerotrain.formats.schema.section import validate
from aerotrain.formats.schema.train import TrainFile
from aerotrain.formats.train_file import train_table
from aerotrain.train.model import Train
from aerotrain.units import KMH


def source_of(train: Train) -> Source:
    path = str(train.path.absolute())
    return Source(path=path, table=train_table(train.spec), digests=_digests(train))


def train_of(note: Note) -> Train:
    """The train as it was exported, whatever has become of its file. Meshes must be unchanged."""
    if note.source is None:
        raise InputError("The case does not record its train. Export it again.")
    train = Train(validate(TrainFile, note.source.table, note.source.path), Path(note.source.path))
    meshes = train.files[1:]
    if not all(mesh.is_file() for mesh in meshes) or _digests(train) != note.source.digests:
        names = " or ".join(map(str, meshes))
        raise InputError(f"{names} has moved or changed since the export. Put it back.")
    return train


def estimate_parts_m2(train: Train, speed_mps: float) -> dict[str, float]:
    """The fast estimate of the exported shape alone. `body` is all pressure between the ends."""
    from aerotrain.train.drag import flow_of, model_of

    model = replace(model_of(train), equipment=(), cfd=None)
    build_up = model.build_up(flow_of(train), speed_mps)
    friction, nose, tail = (build_up.parts_m2[part] for part in ("friction", "nose", "tail"))
    between = round(build_up.drag_area_m2 - friction - nose - tail, 12)
    return {"friction": friction, "nose": nose, "body": between + 0.0, "tail": tail}


def write_with_cfd(
    note: Note, friction_m2: float, pressure_m2: float, source: str, out: Path
) -> Train:
    """Write the train with a [cfd] section, less any stated C, which would win over it."""
    from aerotrain.train.davis import stated_terms

    train = train_of(note)
    check_not_input(out, train.files)
    cfd = {
        "speed_kmh": round(note.speed_mps / KMH, 3),
        "friction_m2": float(f"{friction_m2:.5g}"),
        "pressure_m2": float(f"{pressure_m2:.5g}"),
        "source": source,
    }
    changes: dict[str, object] = {"name": train.name, "cfd": cfd}
    stated = stated_terms(train)
    if stated.pop("C_Ns2_per_m2", None) is not None:
        warn(f"{out} leaves out the C that [davis] gave, so that the CFD's takes its place.")
        changes["davis"] = stated or None
    return train.changed(changes).save(out)


def _digests(train: Train) -> list[str]:
    digests = []
    for mesh in train.files[1:]:
        with mesh.open("rb") as file:
            digests.append(hashlib.file_digest(file, "sha256").hexdigest())
    return digests
