"""Export a study's best designs as train files, STL and OpenFOAM cases."""

from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path

from aerotrain.errors import AerotrainError, warn
from aerotrain.study.journal import SHAPES_NAME, Trial
from aerotrain.study.result import StudyResult
from aerotrain.study.variables import Range, Variable
from aerotrain.train.model import Train

_LEAST_APART = 0.2


def export_shapes(result: StudyResult) -> dict[int, Path]:
    """The chosen designs, and the start to check them against. What is there already is kept."""
    chosen = [trial.number for trial in islice(_distinct(result), result.plan.spec.best)]
    folders = {n: result.folder / SHAPES_NAME / f"design-{n}" for n in [*chosen, 0] if chosen}
    for design, folder in folders.items():
        _export(result, result.train(design), folder)
    return folders


def _distinct(result: StudyResult) -> Iterator[Trial]:
    """The candidates, less the near copies that an optimiser makes of each."""
    chosen: list[Trial] = []
    least = _LEAST_APART if result.plan.spec.method == "optimise" else 0.0
    for trial in _candidates(result):
        if all(_apart(result.plan.variables, trial, other) > least for other in chosen):
            chosen.append(trial)
            yield trial


def _candidates(result: StudyResult) -> Iterator[Trial]:
    """The best for each objective, then the rest of the front, then the runners-up."""
    for objective in result.goal.objectives if result.front else ():
        costs = [objective.cost(trial.figures) for trial in result.front]
        yield result.front[costs.index(min(costs))]
    yield from (*result.front, *result.ranked)


def _apart(variables: Sequence[Variable], one: Trial, other: Trial) -> float:
    """The greatest difference in any key, as a share of its range. Unlike words are 1 apart."""

    def along(variable: Variable) -> float:
        a, b = one.values[variable.key], other.values[variable.key]
        if (
            isinstance(variable, Range)
            and isinstance(a, int | float)
            and isinstance(b, int | float)
        ):
            return abs(a - b) / (variable.high - variable.low)
        return float(a != b)

    return max(map(along, variables))


def _export(result: StudyResult, train: Train, folder: Path) -> None:
    from aerotrain.api.foam.export import export_foam
    from aerotrain.formats.meshes.file import write_stl
    from aerotrain.geometry.mesh.repair import merged

    spec, mesh, case = result.plan.spec, folder / "shape.stl", folder / "foam"
    if not (folder / "train.toml").exists():
        train = train.save(folder / "train.toml")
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
