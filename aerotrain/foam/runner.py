"""Take a case from wherever it stands to a settled drag."""

import re
import shutil
import signal
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from aerotrain.arrays import Floats
from aerotrain.errors import ImpossibleError, InputError, warn
from aerotrain.foam import folder
from aerotrain.foam.convergence import in_steps, may_stop
from aerotrain.foam.history import History, read_report
from aerotrain.foam.installation import Environment
from aerotrain.foam.note import Note
from aerotrain.foam.process import Launcher, StageError, launcher, locked
from aerotrain.foam.stages import SAVE_INTERVAL, Command, Stages, stages_of

Progress = Callable[[str], None]

_WILD_CD, _CALM_FROM = 1000.0, 30  # no train's drag is so high after the first iterations


class _DivergedError(ImpossibleError):
    pass


def run_case(
    case: Path,
    note: Note,
    environment: Environment,
    *,
    ranks: int = 1,
    iterations: int | None = None,
    progress: Progress = lambda _: None,
) -> None:
    """Mesh unless that is done, then solve from the last saved iteration."""
    with locked(case), launcher(case, environment) as programs:
        if iterations is not None:
            _limit_iterations(case / "system" / "controlDict", iterations, note.time_step_s or 1)
        stages = stages_of(note.flavour, unsteady=note.time_step_s is not None)
        run = _Run(case, note, stages, programs, ranks, progress)
        run.mesh()
        run.solve_with_retries()


@dataclass
class _Run:
    case: Path
    note: Note
    stages: Stages
    programs: Launcher
    ranks: int
    progress: Progress
    options: Command = ()

    def mesh(self) -> None:
        """The folder 0 appears once the mesh is complete."""
        start = self.case / "0"
        has_started = start.is_dir() or folder.saved_times(self.case)
        if has_started and (self.case / "constant" / "polyMesh").is_dir():
            _warn_of_stale_mesh(self.case)
            return
        self._forget_results()
        folder.remove([start, self.case / "constant" / "polyMesh"])
        for command in self.stages.mesh:
            self._stage(command)
        start.mkdir()

    def solve_with_retries(self) -> None:
        cautious = self.case / "system" / "relaxation.cautious"
        while True:
            try:
                return self._solve()
            except (StageError, _DivergedError) as error:
                if _function_objects_broke(error) and not self.options:
                    warn("This OpenFOAM's function objects are broken, and were switched off.")
                    self.options = ("-noFunctionObjects",)
                elif _diverged(error) and cautious.is_file():
                    warn("The solver diverged, and was started again with more under-relaxation.")
                    cautious.replace(cautious.with_suffix(""))
                    self._forget_results()
                else:
                    raise

    def _solve(self) -> None:
        self._join()
        folder.drop_half_written(self.case, [self.case])
        reached = max(folder.saved_times(self.case), default=0)
        last = folder.number(self.case / "system" / "controlDict", "endTime")
        if self._may_stop(self._history(), reached) or (last is not None and reached >= last):
            return
        if not reached:
            folder.remove([self.case / "postProcessing"])
            shutil.copytree(self.case / "0.orig", self.case / "0", dirs_exist_ok=True)
        if self.ranks > 1:
            dictionary = self.case / "system" / "decomposeParDict"
            folder.set_entry(dictionary, "numberOfSubdomains", self.ranks)
            self._stage(self.stages.split)
        self.progress(self.stages.solver[0])
        try:
            self.programs.run((*self.stages.solver, *self.options), self.ranks, self._watch)
        finally:
            (self.case / "stop").unlink(missing_ok=True)
        self._check_calm(self._history())
        self._join()

    def _watch(self) -> None:
        history = self._history()
        self._check_calm(history)
        if self._may_stop(history):
            (self.case / "stop").touch()
        log = folder.tail(self.programs.log(self.stages.solver))
        if reached := re.findall(r"(?m)^Time = ([\d.e-]+)", log):
            step = round(float(reached[-1]) / (self.note.time_step_s or 1))
            drag = f", drag area {self._areas_m2(history)[-1]:.4g} m²" if history else ""
            self.progress(f"{self.stages.solver[0]}: iteration {step}{drag}")

    def _may_stop(self, total: History | None, reached: float = np.inf) -> bool:
        return bool(total and may_stop(total, self._history("forces_tail"), self.note, reached))

    def _check_calm(self, history: History | None) -> None:
        if history is None:
            return
        cd = self._areas_m2(history)[history.times >= _CALM_FROM] / self.note.frontal_area_m2
        if not (np.abs(cd) < _WILD_CD).all():
            raise _DivergedError(
                f"{self.stages.solver[0]} diverged in {self.case}, even at a cautious pace. "
                "Look at log.checkMesh, and try another quality or a cleaner surface."
            )

    def _areas_m2(self, history: History) -> Floats:
        return history.drag * self.note.copies / self.note.dynamic_pressure_Pa

    def _history(self, report: str = "forces") -> History | None:
        with suppress(InputError, FileNotFoundError):  # the solver may be in the act of writing
            found = read_report(self.case / "postProcessing" / report)
            return found and in_steps(found, self.note)
        return None

    def _join(self) -> None:
        """Gather what the ranks have saved, so that the next run may have any number of them."""
        if ranks := folder.rank_folders(self.case):
            folder.drop_half_written(self.case, ranks)
            if folder.saved_times(ranks[0]):
                self._stage(self.stages.join)
            folder.remove(ranks)

    def _forget_results(self) -> None:
        saves = [folder.save_of(self.case, time) for time in folder.saved_times(self.case)]
        folder.remove([*saves, *folder.rank_folders(self.case), self.case / "postProcessing"])

    def _stage(self, command: Command) -> None:
        self.progress(command[0])
        self.programs.run(command)


def _limit_iterations(control: Path, iterations: int, step: float) -> None:
    """The solver saves only at its interval, so that has to divide the limit."""
    folder.set_entry(control, "endTime", iterations * step)
    interval = max(n for n in range(1, SAVE_INTERVAL + 1) if iterations % n == 0)
    folder.set_entry(control, "writeInterval", interval)


def _warn_of_stale_mesh(case: Path) -> None:
    meshed_s = max((path.stat().st_mtime for path in case.glob("constant/polyMesh/*")), default=0)
    inputs = (*case.glob("system/*MeshDict"), *case.glob("constant/*/*.stl"))
    if newer := [path.name for path in inputs if path.stat().st_mtime > meshed_s + 2]:
        warn(f"{newer[0]} is newer than the mesh. To mesh again, run {case / 'Allclean'} first.")


def _function_objects_broke(error: Exception) -> bool:
    return isinstance(error, StageError) and '"sha1"' in error.log


def _diverged(error: Exception) -> bool:
    if not isinstance(error, StageError):
        return True
    return error.code in (-signal.SIGFPE, 128 + signal.SIGFPE) or "sigFpe::sigHandler" in error.log
