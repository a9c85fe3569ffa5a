"""Export a study's best designs as train files, STL and OpenFOAM cases."""

import os
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from aerotrain.errors import AerotrainError, warn
from aerotrain.formats.train_file import write_train_file
from aerotrain.study.job import linked_files
from aerotrain.study.journal import SHAPES_NAME
from aerotrain.study.result import StudyResult
from aerotrain.train.model import Train


def export_shapes(result: StudyResult) -> dict[int, Path]:
    """The chosen designs, and the start to check them against. What is there already is kept."""
    chosen = list(dict.fromkeys(_candidates(result)))[: result.plan.spec.best]
    folders = {n: result.folder / SHAPES_NAME / f"design-{n}" for n in [*chosen, 0] if chosen}
    for design, folder in folders.items():
        _export(result, _moved(result.train(design), folder / "train.toml"))
    return folders


def _candidates(result: StudyResult) -> Iterator[int]:
    """The best for each objective, then the rest of the front, then the runners-up."""
    for objective in result.goal.objectives if result.front else ():
        yield min(
            (objective.cost(t.figures), place, t.number) for place, t in enumerate(result.front)
        )[2]
    yield from (trial.number for trial in (*result.front, *result.ranked))


def _moved(train: Train, path: Path) -> Train:
    links = {
        key: Path(os.path.relpath(file.resolve(), path.resolve().parent)).as_posix()
        for key, file in linked_files(train).items()
    }
    return replace(train.changed({**links, "name": train.name}), path=path, warnings=())


def _export(result: StudyResult, train: Train) -> None:
    from aerotrain.api.foam.export import export_foam
    from aerotrain.formats.meshes.file import write_stl
    from aerotrain.geometry.mesh.repair import merged

    spec, mesh, case = result.plan.spec, train.path.parent / "shape.stl", train.path.parent / "foam"
    if not train.path.exists():
        write_train_file(train.spec, train.path)
    if train.has_shape and not mesh.exists():
        write_stl(merged(train.body.solids), mesh)
    if train.has_shape and spec.foam_quality != "none" and not case.exists():
        speed_kmh = result.plan.conditions.speed_kmh
        try:
            export_foam(
                train,
                case,
                speed_kmh=speed_kmh,
                quality=spec.foam_quality,
                flavour=spec.foam_flavour,
            )
        except AerotrainError as error:
            warn(f"{case} was not written. {error}")
