"""The twin of `aerotrain study`."""

import hashlib
from contextlib import AbstractContextManager
from dataclasses import replace
from pathlib import Path

from aerotrain.api.result import tables_of, with_warnings
from aerotrain.arguments import checked
from aerotrain.errors import InputError, check_range, collect_warnings, warn
from aerotrain.formats.files import PathLike, check_not_input
from aerotrain.formats.tables.writer import write_table
from aerotrain.study.assess import Design
from aerotrain.study.cluster import cluster_evaluator
from aerotrain.study.goal import Goal, goal_of
from aerotrain.study.job import Evaluator, Job, Outcome
from aerotrain.study.journal import Journal, Trial, check_folder, open_journal
from aerotrain.study.local import local_evaluator, usable_cores
from aerotrain.study.plan import Plan, read_plan
from aerotrain.study.result import StudyResult
from aerotrain.study.review import review
from aerotrain.study.search import search
from aerotrain.study.shapes import export_shapes
from aerotrain.study.trials import Progress, Trials

_MOST_WORKERS = 512
_SAVED_TABLES = ("designs", "pareto", "sensitivities")


@checked
@with_warnings
def run_study(
    study: PathLike,
    out: PathLike,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    overwrite: bool = False,
    progress: Progress | None = None,
) -> StudyResult:
    """Sweep or optimise any train-file keys, or go on with an interrupted study.

    Parameters
    ----------
    study
        A study file or an example's name.
    out
        The folder for the results.
    workers
        Local processes; by default, one a core.
    scheduler
        Or the address of a Dask scheduler.
    overwrite
        Discard the study in the folder, and start afresh.
    progress
        Is called with how many designs are done, and how many there will be at most.

    Returns
    -------
    StudyResult
        `best`, `train(design)`, and the table "designs". `write_report` makes it into a page.

    References
    ----------
    The manual: docs/studies.md#study.
    """
    plan, folder = read_plan(study), Path(out)
    if workers is not None and scheduler is not None:
        raise InputError("A scheduler has its own workers. Leave out --workers.")
    workers = usable_cores() if workers is None else workers
    check_range("workers", workers, 1, _MOST_WORKERS)
    check_folder(folder, plan.inputs, overwrite)
    for name in _SAVED_TABLES:
        check_not_input(folder / f"{name}.csv", plan.inputs)
    goal, start = _start(plan)
    job, report = Job.of(plan, goal), progress or (lambda done, total: None)
    digest = hashlib.sha256(plan.spec.model_dump_json().encode()).hexdigest()[:20]
    with (
        _evaluator(job, workers, scheduler) as evaluate,
        open_journal(folder, job.digests(), digest, start.figures, overwrite) as journal,
    ):
        if journal.earlier_start is None:
            trials = Trials(journal, evaluate, goal.keys, lambda done: report(done, plan.designs))
            search(plan, goal, start.figures, trials)
            tried, reused = trials.tried, trials.reused
        else:
            start = replace(start, outcome=Outcome(journal.earlier_start))
            tried, reused = _as_saved(journal, goal), len(journal.saved)
        result = StudyResult(
            plan=plan, goal=goal, folder=folder, trials=[start, *tried], reused=reused
        )
        for table in tables_of(result):
            if table.name in _SAVED_TABLES:
                write_table(folder / f"{table.name}.csv", table.columns)
        review(result, as_saved=journal.earlier_start is not None)
        return replace(result, shapes=export_shapes(result))


def _start(plan: Plan) -> tuple[Goal, Trial]:
    """The start is evaluated here, so that bad input stops the study and kernels compile once."""
    with collect_warnings() as found:
        goal, assessed = goal_of(plan, Design(plan.train, plan.conditions))
    if plan.conditions.service and "trip" in assessed.missing:
        warn(f"The route is not run. {assessed.missing['trip']}")
    path = plan.train.path
    messages = [message.replace(str(path), path.name) for message in found]
    return goal, Trial(0, plan.start_values, Outcome(assessed.figures, messages))


def _as_saved(journal: Journal, goal: Goal) -> list[Trial]:
    saved = sorted(journal.saved, key=lambda trial: trial.number)
    for figures in filter(None, [journal.earlier_start, *(trial.figures for trial in saved)]):
        if lacking := [key for key in goal.keys if key not in figures]:
            raise InputError(
                f"{journal.path} holds no {lacking[0]}. Pass --overwrite to start afresh."
            )
    return saved


def _evaluator(job: Job, workers: int, scheduler: str | None) -> AbstractContextManager[Evaluator]:
    return local_evaluator(job, workers) if scheduler is None else cluster_evaluator(job, scheduler)
