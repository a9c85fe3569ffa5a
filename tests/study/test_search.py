"""The search and the analysis, on functions whose answers are known."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from aerotrain.study.analysis import pareto_front, sensitivities
from aerotrain.study.goal import Constraint, Goal, Objective
from aerotrain.study.job import Outcome
from aerotrain.study.journal import Journal
from aerotrain.study.plan import read_plan
from aerotrain.study.search import latin_hypercube, search
from aerotrain.study.trials import Trials
from tests.study import samples

OPTIMISATION = """
train = "unit.toml"
method = "optimize"
designs = 120
[vary]
nose.shape = ["elliptic", "wedge", "duckbill"]
nose.length_m = { min = 1, max = 9 }
body.width_m = { min = 2, max = 4 }
"""


def bowl(values):
    """Least at a wedge, (6, 3.5); under length + width ≤ 8.5, at (5.5, 3)."""
    length, width = values["nose.length_m"], values["body.width_m"]
    if length < 1.5:
        return Outcome(error="too short")
    cost = 1 + (length - 6) ** 2 + (width - 3.5) ** 2 + 9 * (values["nose.shape"] != "wedge")
    return Outcome({"cost": cost, "size": length + width})


def searched(tmp_path, study, function, order=list):
    plan = read_plan(samples.write(tmp_path, study))
    goal = Goal((Objective("cost", 1),), (Constraint("size", 1, 8.5),))

    def evaluate(designs):
        return ((place, function(values)) for place, values in order(list(enumerate(designs))))

    trials = Trials(Journal(tmp_path / "journal", []), evaluate, goal.keys, lambda done: None)
    search(plan, goal, {"cost": 20.0}, trials)
    return goal, trials.tried


def test_the_optimiser_finds_a_constrained_minimum_past_failed_designs(tmp_path):
    goal, tried = searched(tmp_path, OPTIMISATION, bowl)
    within = [trial for trial in tried if trial.figures and not goal.broken(trial.figures)]
    best = min(within, key=lambda trial: trial.figures["cost"])
    assert best.values["nose.shape"] == "wedge"
    assert best.values["nose.length_m"] == pytest.approx(5.5, abs=0.05)
    assert best.figures["cost"] == pytest.approx(1.5, rel=0.005)
    assert len(tried) <= 120
    assert any(trial.outcome.error for trial in tried)


def test_the_order_of_arrival_does_not_matter(tmp_path):
    forwards = searched(tmp_path, OPTIMISATION, bowl)[1]
    assert searched(tmp_path, OPTIMISATION, bowl, reversed)[1] == forwards


def test_a_latin_hypercube_has_one_point_in_every_slice():
    slices = np.floor(latin_hypercube(17, 3, seed=4) * 17)
    assert (np.sort(slices, axis=0) == np.arange(17)[:, None]).all()
    assert not (slices[:, 0] == slices[:, 1]).all()


def test_counts_stay_whole_and_each_is_as_likely(tmp_path):
    study = 'train = "unit.toml"\nmethod = "lhs"\ndesigns = 12\n[vary]\n'
    study += "equipment.bogies = { min = 3, max = 6 }\nnose.length_m = { min = 1, max = 9 }"
    tried = searched(tmp_path, study, lambda values: Outcome({"cost": 1, "size": 1}))[1]
    bogies = [trial.values["equipment.bogies"] for trial in tried]
    assert sorted(bogies) == [3, 3, 3, 4, 4, 4, 5, 5, 5, 6, 6, 6]
    assert {type(count) for count in bogies} == {int}


@given(st.lists(st.tuples(*[st.integers(0, 4)] * 3), min_size=1, max_size=30))
def test_the_pareto_front_is_the_unbeaten_points(points):
    def beaten(point):
        return any(
            o != point and all(a <= b for a, b in zip(o, point, strict=True)) for o in points
        )

    front = [points[place] for place in pareto_front(np.array(points))]
    assert sorted(front) == sorted({point for point in points if not beaten(point)})


def test_sensitivities_recover_known_effects():
    x, y, z = (np.ravel(a) for a in np.meshgrid([0, 1, 2], [-1.0, 0.0, 1.0], ["a", "b"]))
    values = {"x": x.tolist(), "y": y.tolist(), "z": z.tolist(), "fixed": [1] * len(x)}
    line, valley, word = sensitivities(values, -3.0 * x + 2 * y**2 + 0.5 * (z == "a"))
    assert (line.swing, line.slope, line.lowest_at) == pytest.approx((6, -3, 2))
    assert (valley.swing, valley.slope, valley.lowest_at) == pytest.approx((2, 0, 0))
    assert (word.swing, word.slope, word.lowest_at) == (pytest.approx(0.5), None, "b")
    assert line.r_squared == pytest.approx(1)
    assert sensitivities({"x": [1, 2], "y": [3, 5]}, np.array([1.0, 2.0])) == []


@pytest.mark.parametrize(("cautious", "length_m"), [(False, 9), (True, 5)])
def test_a_cautious_optimiser_stops_where_its_confidence_does(tmp_path, cautious, length_m):
    def evaluate(designs):
        for place, values in enumerate(designs):
            length = values["nose.length_m"]
            yield place, Outcome({"cost": 20 - length, "confidence": 1 - length / 10})

    goal = Goal((Objective("cost", 1),), (), cautious)
    trials = Trials(Journal(tmp_path / "journal", []), evaluate, goal.keys, lambda done: None)
    search(read_plan(samples.write(tmp_path, OPTIMISATION)), goal, {"cost": 20.0}, trials)
    assert trials.tried[-1].values["nose.length_m"] == pytest.approx(length_m, abs=0.5)
