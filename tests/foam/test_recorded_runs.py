import pytest

from aerotrain.foam.plan import plan_mesh
from aerotrain.foam.setup import QUALITIES, Setup
from validation.bodies import reference_train
from validation.reference_cfd import error
from validation.reference_cfd_run import recorded_runs

RUNS = {(run["shape"], run["size"], run["quality"]): run for run in recorded_runs()}


@pytest.mark.parametrize(
    ("shape", "size", "limit"),
    [("flat", 0.15, 0.1), ("elliptic", 5, 0.1), ("elliptic", 10, 0.1), ("ahmed", 12.5, 0.15)],
)
def test_the_recorded_runs_meet_their_references(shape, size, limit):
    run = RUNS[shape, size, "standard"]
    assert run["converged"]
    assert abs(error(run)) < limit


@pytest.mark.parametrize("key", [key for key in RUNS if key[0] != "ahmed"], ids=str)
def test_the_expected_cells_are_close_to_the_real_ones(key):
    shape, size, quality = key
    plan = plan_mesh(reference_train(shape, size).body, Setup("", 80, quality=QUALITIES[quality]))
    assert plan.cells == pytest.approx(RUNS[key]["cells"], rel=0.2)
