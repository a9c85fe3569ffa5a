"""Whether an exported case has converged, by its whole drag and by its wake."""

from dataclasses import replace

import numpy as np

from aerotrain.foam.history import History
from aerotrain.foam.note import Note
from aerotrain.foam.settling import LEAST_ITERATIONS, settle, wake_problem

_READING_DRIFT, _STOPPING_DRIFT = 0.01, 0.004
_LEAST_TO_STOP = 200  # iterations: a wake may take 150 to leave its first state
_STEADY_CHECKS = 4  # in a row, so that a swing through the mean doesn't pass for rest
_LEAST_TAIL_CD = 0.03  # a tail's loads are judged as no smaller


def in_steps(history: History, note: Note) -> History:
    """With an unsteady run's times as counts of its steps, as a steady run's are."""
    if note.time_step_s is None:
        return history
    steps = np.rint(history.times / note.time_step_s)
    return replace(history, columns={**history.columns, "time": steps})


def problem_of(
    total: History, tail: History | None, note: Note, drift_limit: float = _READING_DRIFT
) -> str:
    """Why it has not converged, or nothing. A tail-only case is judged by its tail alone."""
    unsteady = note.time_step_s is not None
    if (found := settle(total.drag, unsteady=unsteady)) is None:
        return "it has no drag"
    if (problem := found.problem(drift_limit)) and (found.diverged or not (note.inlet and tail)):
        return problem
    if total.times[-1] < LEAST_ITERATIONS:
        return f"it has had under {LEAST_ITERATIONS} iterations"
    if unsteady and total.times[found.rows.start] < note.start_up_steps:
        return "its start is still within the averaged part"
    if tail is None or "total_z" not in tail.columns:
        return problem
    least_N = _LEAST_TAIL_CD * note.frontal_area_m2 * note.dynamic_pressure_Pa / note.copies
    return wake_problem(tail.drag, tail.columns["total_z"], least_N, drift_limit, unsteady=unsteady)


def may_stop(total: History, tail: History | None, note: Note, reached: float = np.inf) -> bool:
    """Stricter than what a reader calls converged. An unsteady run goes on to its end."""
    times = total.times[total.times <= reached]
    if note.time_step_s or len(times) < _STEADY_CHECKS or times[-1] < _LEAST_TO_STOP:
        return False

    def until(history: History, time: float) -> History:
        return history.rows(history.times <= time)

    return not any(
        problem_of(until(total, time), tail and until(tail, time), note, _STOPPING_DRIFT)
        for time in times[-_STEADY_CHECKS:]
    )
