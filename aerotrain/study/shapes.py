"""Export a study's best designs as train files, STL and OpenFOAM cases."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from aerotrain.errors import AerotrainError, hold_notices, notify, warn
from aerotrain.study.journal import SHAPES_NAME, Trial
from aerotrain.study.result import StudyResult, trial_name
from aerotrain.train.model import Train


def export_shapes(result: StudyResult) -> dict[int, Path]:
    """The chosen designs, and the start to check them against. What is there already is kept."""
    chosen = [trial.number for trial in result.unlike(_candidates(result), result.plan.spec.best)]
    folders = {n: result.folder / SHAPES_NAME / f"design-{n}" for n in [*chosen, 0] if chosen}
    for design, folder in folders.items():
        with hold_notices() as found:
            _export(result, result.train(design), folder)
        own = next(trial for trial in result.trials if trial.number == design)
        copy, original = str(folder / "train.toml"), str(result.plan.train.path)
        as_at_home = [replace(each, text=each.text.replace(copy, original)) for each in found]
        notify(result.unheard(as_at_home, own), trial_name(own))
    return folders


def _candidates(result: StudyResult) -> Iterator[Trial]:
    """The winner, the best for each objective, the rest of the front, then the runners-up."""
    yield from result.ranked[:1]
    for objective in result.goal.objectives if result.front else ():
        costs = [objective.cost(trial.figures) for trial in result.front]
        yield result.front[costs.index(min(costs))]
    yield from (*result.front, *result.ranked)


def _export(result: StudyResult, train: Train, folder: Path) -> None:
    from aerotrain.formats.meshes.writers import write_stl
    from aerotrain.geometry.mesh.repair import merged

    spec, mesh, case = result.plan.spec, folder / "shape.stl", folder / "foam"
    if not (folder / "train.toml").exists():
        train = train.save(folder / "train.toml")
    if train.has_shape and not mesh.exists():
        write_stl(merged(train.body.solids), mesh)
    if train.has_shape and spec.foam_quality != "none" and not case.exists():
        try:
            result.plan.export_case(train, case)
        except AerotrainError as error:
            warn(f"{case} was not written. {error}")
