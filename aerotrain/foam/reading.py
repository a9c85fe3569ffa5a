"""The drag in a case's folder or in one result file, for the whole train."""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from aerotrain.arrays import Floats
from aerotrain.errors import InputError, warn
from aerotrain.foam import folder
from aerotrain.foam.convergence import in_steps, problem_of
from aerotrain.foam.direction import ALONG_THE_TRACK, Direction
from aerotrain.foam.fields import YPlus, integrate_fields, times_with_fields
from aerotrain.foam.history import (
    History,
    ReadText,
    parse_history,
    read_report,
    result_files,
    with_moments,
)
from aerotrain.foam.mesh_checks import check_mesh, has_symmetry_plane, read_y_plus
from aerotrain.foam.note import Note, read_note
from aerotrain.foam.reports import BodyReport, choose_report, flow_hints, read_reports
from aerotrain.foam.settling import LEAST_ITERATIONS, Settling, settle

_SAILING_DEG = 15  # of yaw, from which a smooth body may well have a negative drag
_LEAST_SAVES = 3  # to judge a run by its fields alone


@dataclass(frozen=True, eq=False)
class Reading:
    """A drag history, and the factors that turn its values into each measure. A factor is None
    where the files can't tell."""

    report: BodyReport
    settling: Settling
    problem: str  # why it has not converged, or nothing
    to_cd: float | None
    to_m2: float | None
    copies: int = 1  # of the meshed part in the whole train
    note: Note | None = None
    patches: Mapping[str, History] = field(default_factory=dict)
    y_plus: Mapping[str, YPlus] = field(default_factory=dict)
    cells: int | None = None
    version: str | None = None  # of OpenFOAM

    @property
    def history(self) -> History:
        return self.report.history

    @property
    def forces(self) -> History | None:
        return self.report.forces

    @property
    def averaged_times(self) -> Floats:
        return self.history.times[self.settling.rows]

    def averaged_N(self, column: str, forces: History | None) -> Floats | None:
        """A force, or a moment in N·m, on the whole train, over the averaged part."""
        if forces is None or column not in forces.columns:
            return None
        first, last = self.averaged_times[[0, -1]]
        values = forces.columns[column][(forces.times >= first) & (forces.times <= last)]
        values = values[np.isfinite(values)]
        return self.copies * values if len(values) else None


def read_results(
    path: Path,
    read: ReadText,
    *,
    from_fields: bool = False,
    report: str | None = None,
    direction: Direction | None = None,
) -> Reading:
    """`report` chooses one by name, and `direction` overrides what the case says of the flow."""
    if not path.exists():
        raise InputError(f"{path} does not exist. Give a case's folder or a result file.")
    note = read_note(path) if path.is_dir() else None
    if from_fields and note is None:
        raise InputError(f"{path} is not a case that aerotrain exported. Leave --from-fields out.")
    if note and report is None and direction is None:
        reading = _read_own_case(path, note, read, from_fields)
    else:
        reading = _read_any(path, read, report, direction)
    if reading.problem:
        cure = " Run it on, with a higher --iterations." if note else ""
        warn(f"{path} has not converged: {reading.problem}. Do not rely on its drag.{cure}")
    if reading.settling.mean < 0 and not (note and abs(note.yaw_deg) >= _SAILING_DEG):
        warn(f"{path} has a negative drag, which pushes the train on. {_doubt(reading)}")
    return reading


def _doubt(reading: Reading) -> str:
    if reading.note is None:
        return (
            f"Check that the air flows along {reading.report.direction} (see --flow-direction), "
            "and that the report covers a closed body."
        )
    return (
        "One end by itself can have that, and so can a smooth body at a large yaw, like a sail. "
        "Otherwise the run is wrong: look at its mesh and its pictures."
    )


def _read_own_case(case: Path, note: Note, read: ReadText, from_fields: bool) -> Reading:
    reports = case / "postProcessing"
    total = None if from_fields else read_report(reports / "forces", read)
    if total is not None:
        folders = {name: reports / f"forces_{name}" for name in note.patches}
        patches = {
            name: in_steps(with_moments(history, report, read), note)
            for name, report in folders.items()
            if (history := read_report(report, read))
        }
        y_plus = read_y_plus(reports)
        coefficients = read_report(reports / "forceCoeffs", read)
        if coefficients and (speed_mps := coefficients.settings.get("maguinf", 0)) > 0:
            note = note.model_copy(update={"speed_mps": speed_mps})  # as it was run
        total = in_steps(total, note)
        reading = _reading(BodyReport(("forces",), ALONG_THE_TRACK, total, total), note)
        problem = problem_of(total, patches.get("tail"), note)
    elif times_with_fields(case):
        if note.time_step_s:
            raise InputError(
                f"{case} is unsteady, and a few saved fields give no mean. Read its force reports."
            )
        patches, y_plus = integrate_fields(case, note)
        total = _summed(patches, case)
        reading = _reading(BodyReport((), ALONG_THE_TRACK, total, total), note)
        problem = reading.settling.problem(least_rows=_LEAST_SAVES)
        if not problem and total.times[-1] < LEAST_ITERATIONS:
            problem = f"it has had under {LEAST_ITERATIONS} iterations"
    else:
        raise InputError(f"{case} has no results yet. Run it with `aerotrain foam run`.")
    y_plus = {name: y_plus[name] for name in note.patches if name in y_plus}
    check_mesh(case, y_plus, note)
    return _with_case(replace(reading, problem=problem, patches=patches, y_plus=y_plus), case)


def _read_any(path: Path, read: ReadText, name: str | None, direction: Direction | None) -> Reading:
    """Anyone's case, its postProcessing folder, one report's folder, or one file."""
    root = path / "postProcessing" if (path / "postProcessing").is_dir() else path
    histories = read_reports(root, read) if path.is_dir() else _read_file(path, read)
    if not histories:
        raise InputError(
            f"{path} has no coefficient.dat, forceCoeffs.dat, force.dat or forces.dat with values "
            "in it. Run the case with a forces or forceCoeffs report, or give the file itself."
        )
    case = _case_above(root)
    note = read_note(case) if case else None
    hints = [ALONG_THE_TRACK]
    if note is None:
        beside = _coefficients_of(case, read) if case and root.name != "postProcessing" else {}
        hints = flow_hints(case or path, beside | histories)
    report = choose_report(histories, path, name=name, direction=direction, hints=hints)
    reading = _reading(report, note)
    if case is None:
        return reading
    if note is None and has_symmetry_plane(case):
        warn(
            "The mesh has a symmetry plane. Forces and the drag area are those of the meshed part."
        )
    check_mesh(case, y_plus := read_y_plus(case / "postProcessing"), note)
    return _with_case(replace(reading, y_plus=y_plus), case)


def _with_case(reading: Reading, case: Path) -> Reading:
    return replace(reading, cells=folder.cell_count(case), version=folder.solver_version(case))


def _read_file(path: Path, read: ReadText) -> dict[str, History]:
    """By the name of its report, if it still lies in that report's folder."""
    history, start = parse_history(read(path), path), path.absolute().parent
    if not start.name[:1].isdigit():
        return {path.name: history}
    if path.absolute() in (files := result_files(start.parent))[:-1]:
        warn(f"{files[-1]} is from a rerun or a restart. Give the case's folder to read them all.")
    return {start.parent.name: history}


def _coefficients_of(case: Path, read: ReadText) -> dict[str, History]:
    """A file of each coefficient report, for its dragDir. A damaged one has nothing to say."""
    found = {}
    for path in sorted(case.glob("postProcessing/*/*/*[cC]oeff*.dat")):
        if (name := path.parents[1].name) not in found:
            with suppress(InputError):
                found[name] = parse_history(read(path), path)
    return found


def _reading(report: BodyReport, note: Note | None) -> Reading:
    history = report.history
    settling = settle(history.drag, unsteady=bool(note and note.time_step_s))
    if settling is None:
        held = "no rows" if not len(history) else "no drag but zeros or invalid numbers"
        raise InputError(
            f"{history.path} is no result: it holds {held}. The solver stopped before it took a "
            "step, or the report names no patch of the mesh. Look at the solver's log."
        )
    copies = note.copies if note else 1
    to_cd: float | None = None
    to_m2: float | None = None
    if history.is_coefficient:
        reference_m2 = history.settings.get("aref", math.nan)
        to_cd, to_m2 = 1.0, copies * reference_m2 if reference_m2 > 0 else None
    elif note:
        to_m2 = copies / note.dynamic_pressure_Pa
        to_cd = to_m2 / note.frontal_area_m2
    return Reading(report, settling, settling.problem(), to_cd, to_m2, copies, note)


def _case_above(path: Path) -> Path | None:
    places = (path.absolute(), *path.resolve().parents)
    return next((place.parent for place in places if place.name == "postProcessing"), None)


def _summed(patches: Mapping[str, History], case: Path) -> History:
    if not patches:
        raise InputError(f"{case}: the mesh holds none of the train. Look at log.snappyHexMesh.")
    first = next(iter(patches.values()))
    sums = {
        key: np.sum([p.columns[key] for p in patches.values()], axis=0) for key in first.columns
    }
    return replace(first, columns={**sums, "time": first.times})
