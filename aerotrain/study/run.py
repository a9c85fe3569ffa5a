"""`aerotrain study` in Python."""

import hashlib
from contextlib import AbstractContextManager
from dataclasses import replace
from pathlib import Path

from aerotrain.api.result import public_job, tables_of
from aerotrain.criteria.drag import fingerprint_in
from aerotrain.criteria.record import Design
from aerotrain.errors import InputError, check_range, hold_notices, notify, warn, without_folders
from aerotrain.foam.installation import find_openfoam
from aerotrain.formats.cfd_library import SavedCase, check_name
from aerotrain.formats.files import PathLike, check_not_input
from aerotrain.formats.tables.reader import ColumnMap
from aerotrain.formats.tables.writer import write_table
from aerotrain.study.cluster import cluster_evaluator
from aerotrain.study.corrected import Corrector
from aerotrain.study.foam_task import FoamTask
from aerotrain.study.goal import Goal, goal_of
from aerotrain.study.job import Evaluator, Job, Outcome
from aerotrain.study.journal import Journal, Trial, check_folder, open_journal
from aerotrain.study.local import local_evaluator, usable_cores
from aerotrain.study.loop import Loop
from aerotrain.study.plan import Plan, read_plan
from aerotrain.study.result import StudyResult
from aerotrain.study.review import review
from aerotrain.study.runs import read_runs, runs_folder
from aerotrain.study.shapes import export_shapes
from aerotrain.study.trials import Progress, Trials
from aerotrain.train.library import case_of, read_library

_MOST_WORKERS, _MOST_RANKS = 512, 4096
# Left out of the study file's digest unless given, so that it is what it was before they came.
_LATER_KEYS = {
    *("tunnel", "sealing_s", "boom_distance_m", "spaces", "sight", "gauge"),
    *("foam_equipment", "cfd_runs", "cfd_batch", "cfd_library", "fair"),
}
_SAVED_TABLES = ("designs", "pareto", "sensitivities", "cfd")


@public_job
def run_study(
    study: PathLike,
    out: PathLike,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    overwrite: bool = False,
    openfoam: PathLike | None = None,
    ranks: int = 1,
    column: ColumnMap = (),
    encoding: str | None = None,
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
    openfoam, ranks
        As in `run_foam`, for a study with `cfd_runs`.
    column, encoding
        For the route's table, as in `load_route`. They win over the study file's.
    progress
        Is called with how many designs are done, and how many there will be at most. Each CFD
        run is told of through `logging`, at the level INFO.

    Returns
    -------
    StudyResult
        `best`, `train(design)`, and the tables "designs" and "cfd". `write_report` makes it into
        a page.

    References
    ----------
    The manual: docs/studies.md#study.
    """
    plan, folder = read_plan(study, column, encoding), Path(out)
    if workers is not None and scheduler is not None:
        raise InputError("A scheduler has its own workers. Leave out --workers.")
    workers = usable_cores() if workers is None else workers
    check_range("workers", workers, 1, _MOST_WORKERS)
    check_range("ranks", ranks, 1, _MOST_RANKS)
    check_folder(folder, plan.inputs, overwrite)
    for name in _SAVED_TABLES:
        check_not_input(folder / f"{name}.csv", plan.inputs)
    installation = None if openfoam is None else Path(openfoam)
    cfd_folder, library = runs_folder(folder, plan), _library(plan)
    if plan.spec.cfd_runs and scheduler is None and (overwrite or not read_runs(cfd_folder)):
        find_openfoam(plan.spec.foam_flavour, installation)  # before a long search, and any loss
    design = Design(plan.train, plan.conditions)
    goal, start = _start(plan, design)
    job, report = Job.of(plan, goal), progress or (lambda done, total: None)
    unused = _LATER_KEYS - plan.spec.model_fields_set
    digest = hashlib.sha256(plan.spec.model_dump_json(exclude=unused).encode()).hexdigest()[:20]
    with (
        _evaluator(job, workers, scheduler) as evaluate,
        open_journal(folder, job.digests(), digest, start.figures, overwrite) as journal,
    ):
        corrector = Corrector(design, start.figures, plan.cfd_quality)
        if journal.earlier_start is None:
            total = plan.most_designs
            trials = Trials(journal, evaluate, goal.keys, lambda n: report(n, max(n, total)))
            loop = Loop(plan, goal, start, trials, corrector, library, cfd_folder)
            loop.run(evaluate, lambda case: FoamTask.of(case, installation, ranks))
            goal, tried, reused = loop.goal, loop.trials, trials.reused
            runs, cases = loop.runs, loop.cases
        else:
            start = replace(start, outcome=Outcome(journal.earlier_start))
            goal = goal.as_saved(start.figures)
            runs = read_runs(cfd_folder) if plan.spec.cfd_runs else []
            can_correct = fingerprint_in(start.figures) is not None
            cases = [case_of(run.case) for run in runs if run.case and can_correct]
            tried, reused = corrector([start, *_as_saved(journal, goal)], cases), len(journal.saved)
        result = StudyResult(
            plan=plan, goal=goal, folder=folder, trials=tried, reused=reused, runs=runs, cases=cases
        )
        for table in tables_of(result):
            if table.name in _SAVED_TABLES:
                write_table(folder / f"{table.name}.csv", table.columns)
        result = review(result, as_saved=journal.earlier_start is not None)
        return replace(result, shapes=export_shapes(result))


def _library(plan: Plan) -> list[SavedCase]:
    """A study that runs CFD may start a library. Any other needs one that is there."""
    if plan.library is None:
        return []
    check_name(plan.library)
    if plan.library.exists():
        return read_library(plan.library)
    if not plan.spec.cfd_runs:
        raise InputError(
            f"{plan.path}: cfd_library is {plan.library}, which is no file. Correct the name, or "
            "give cfd_runs to start it."
        )
    return []


def _start(plan: Plan, design: Design) -> tuple[Goal, Trial]:
    """The start is evaluated here, so that bad input stops the study and kernels compile once."""
    with hold_notices() as found:
        goal, assessed = goal_of(plan, design)
    notify(found, plan.train.name)
    if plan.conditions.service and "energy" in assessed.missing:
        warn(f"The route is not run. {assessed.missing['energy']}", "route-not-run")
    messages = [replace(n, text=without_folders(n.text, [plan.train.path])) for n in found]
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
