"""When a wake has settled, and what an unsteady run's mean is worth."""

import numpy as np
import pytest
from scipy.signal import lfilter

from aerotrain import export_foam, read_foam
from aerotrain.errors import InputError
from aerotrain.foam.convergence import may_stop
from aerotrain.foam.history import read_report
from aerotrain.foam.note import read_note
from aerotrain.foam.settling import sampling_error, settle
from tests.foam.samples import DYNAMIC_PRESSURE_PA, FORCES, write


def reported(case, times, tail_N, lift_N=500.0, rest_N=50_000.0):
    """Give a case the reports of a train whose tail has a small share of the drag."""
    for name, drag_N in {"forces": tail_N + rest_N, "forces_tail": tail_N}.items():
        rows = np.transpose(np.broadcast_arrays(times, drag_N, lift_N))
        lines = (f"{t:.8g} ({x} 0 {z}) ({x} 0 {z}) (0 0 0)\n" for t, x, z in rows)
        write(case / "postProcessing" / name / "0/force.dat", FORCES + "".join(lines))
    return case


def stops(case):
    reports = (read_report(case / "postProcessing" / name) for name in ("forces", "forces_tail"))
    return may_stop(*reports, read_note(case))


@pytest.mark.parametrize("load", ["drag", "lift"])
def test_a_wake_that_changes_state_is_seen_behind_a_steady_total(case, load):
    times = np.arange(5, 301, 5)
    changing_N = 500 + 100 * np.tanh((times - 250) / 30)
    reported(case, times, *((changing_N, 500.0) if load == "drag" else (500.0, changing_N)))
    assert not stops(case)
    result = read_foam(case, compare=False)
    assert not result.reading.settling.problem()
    assert not result.converged
    assert f"the tail's {load}" in result.warnings[0]
    assert stops(reported(case, times, 500.0))


def test_a_run_outlasts_a_first_state_that_holds_for_150_iterations(case):
    assert not stops(reported(case, np.arange(5, 171, 5), 500.0))


def memory_of_ten(random, shape):
    """Noise of unit variance, whose samples are worth one in 19."""
    return lfilter([np.sqrt(1 - 0.9**2)], [1, -0.9], random.standard_normal(shape))


def test_the_sampling_error_is_the_scatter_of_many_runs_means():
    runs = memory_of_ten(np.random.default_rng(1), (400, 900))[:, 100:]
    errors = [sampling_error(run) for run in runs]
    assert np.mean(errors) == pytest.approx(np.sqrt(19 / 800), rel=0.1)
    assert np.mean(errors) == pytest.approx(runs.mean(axis=1).std(), rel=0.12)
    at_rest = [not settle(10 + run, unsteady=True).problem() for run in runs]
    assert np.mean(at_rest) > 0.95


def test_an_unsteady_case_is_read_as_a_time_average(short_train, tmp_path):
    exported = export_foam(short_train, tmp_path / "case", quality="draft", turbulence="ddes")
    case, note = exported.folder, read_note(exported.folder)
    assert not exported.half_model
    steps = np.arange(1, exported.time_steps + 1)
    tail_N = 2000 + 300 * memory_of_ten(np.random.default_rng(2), len(steps))
    tail_N += 5000 * np.exp(-5 * steps / note.start_up_steps)
    result = read_foam(reported(case, steps * note.time_step_s, tail_N, rest_N=0), compare=False)
    assert result.converged
    assert (result.averaged_from, result.iterations) == (note.start_up_steps + 1, steps[-1])
    error_m2 = 300 * np.sqrt(19 / (2 * note.start_up_steps)) / DYNAMIC_PRESSURE_PA
    assert result.tail_error_m2 == pytest.approx(error_m2, rel=0.35)
    assert result.drag_area_error_m2 == pytest.approx(result.tail_error_m2)
    assert result.parts_m2["tail"] == pytest.approx(2000 / DYNAMIC_PRESSURE_PA, abs=3 * error_m2)
    assert not stops(case)

    cut = steps[: note.start_up_steps]
    short = read_foam(reported(case, cut * note.time_step_s, 2000.0), compare=False)
    assert "its start is still within the averaged part" in short.warnings[0]
    rising = read_foam(reported(case, steps * note.time_step_s, 1000.0 + steps), compare=False)
    assert not rising.converged


def test_openfoam_org_has_no_unsteady_case(short_train, tmp_path):
    with pytest.raises(InputError, match='flavour="com"'):
        export_foam(short_train, tmp_path / "case", turbulence="ddes", flavour="org")
