"""Slips in a study or a tunnel file, dented winners, and what a kill leaves behind."""

import os
from dataclasses import replace
from functools import partial
from itertools import combinations

import pytest

import aerotrain as a
from aerotrain.criteria.catalogue import figure_of
from aerotrain.geometry.fairness import FAIR_DEG
from aerotrain.study.cluster import cluster_evaluator
from aerotrain.study.goal import Constraint, Goal, Objective
from aerotrain.study.job import Job
from aerotrain.study.plan import read_plan
from aerotrain.study.variables import apart
from tests.criteria.samples import EMU
from tests.study import samples
from tests.study.in_process import work_in_process
from tests.support import require


@pytest.fixture
def study_of(tmp_path, monkeypatch):
    work_in_process(monkeypatch)
    a.load_train({**EMU, "length_m": 50, "cars": 2, "mass_t": 100, "axles": 8}).changed(
        {"equipment.bogies": 4, "max_speed_kmh": 160}
    ).save(tmp_path / "emu.toml")

    def run(lines, train="unit.toml", **options):
        path = samples.write(tmp_path, f'train = "{train}"\nbest = 0\ntunnel = "b.toml"\n{lines}')
        (tmp_path / "b.toml").write_text("length_m = 200\narea_m2 = 80")
        return a.run_study(path, tmp_path / "out", **options)

    return run


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("constraints.pulse = { max_ratio = 95 }", "For 95 %, write 0.95."),
        ("constraints.cab_volume_m3 = { min_ratio = 110 }", "For 110 %, write 1.1."),
        ('minimise = "side_wind"', "Put side_wind_mps under maximise."),
        ('maximise = ["volume_m3", "drag"]', "Put drag_area_m2 under minimise."),
        ("constraints.pulse = { min = 100 }", "Give a max."),
        ('maximise = "side_wind"\nconstraints.pulse = { max_ratio = 1.5 }', None),
    ],
)
def test_a_goal_that_cannot_be_meant_is_warned_of(study_of, line, said):
    notices = study_of(f"{line}\nvary.nose.length_m = [4]").notices
    found = [n.text for n in notices if n.code in ("ratio-in-percent", "seeks-the-worst")]
    assert [text.endswith(said) for text in found] == ([True] if said else [])


SHAFT = {"area_m2": 6, "length_m": 24}


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ({"shafts": [{**SHAFT, "position_m": 0.4}]}, "write 400."),
        ({"sections": [{"start_m": 0.7, "length_m": 100, "area_m2": 70}]}, "write 700."),
        ({"length_m": 1.2}, "Give it in metres."),
        ({"shafts": [{**SHAFT, "position_m": 15}]}, None),
    ],
)
def test_a_tunnel_in_kilometres_is_warned_of(keys, said):
    tunnel = {"length_m": 1200, "area_m2": 50, **keys}
    notices = a.assess({"davis": {"C_Ns2_per_m2": 6}}, speed_kmh=80, tunnel=tunnel).notices
    found = [notice.text for notice in notices if notice.code == "in-kilometres"]
    assert [text.endswith(said) for text in found] == ([True] if said else [])


@pytest.mark.parametrize(
    ("key", "fair", "dented"), [("half_width_m.4.y", 0.95, 0.7), ("floor_m.3.z", 0.47, 0.68)]
)
def test_a_study_keeps_to_fair_shapes_unless_told_otherwise(study_of, key, fair, dented):
    lines = f'minimise = "volume_m3"\nvary.nose.{key} = [{fair}, {dented}]'
    study = study_of(lines, "emu.toml")
    assert study.best.values == {f"nose.{key}": fair} and "1 broke dents_deg" in study.count_text()
    for told in ("fair = false", "constraints.dents_deg = { max = 180 }"):
        free = study_of(f"{told}\n{lines}", "emu.toml").best
        assert free.values == {f"nose.{key}": dented} and free.figures["dents_deg"] > FAIR_DEG


def test_an_optimisers_winners_are_fair_and_differ(study_of):
    vary = "nose.length_m = { min = 5, max = 9 }\nnose.half_width_m.4.y = { min = 0.75, max = 1.2 }"
    study = study_of(f'method = "optimise"\ndesigns = 25\n[vary]\n{vary}', "emu.toml")
    listed = [study.trials[number] for number in study.tables["ranking"]["design"] if number]
    assert len(listed) > 1 and all(t.figures["dents_deg"] <= FAIR_DEG for t in listed)
    gaps = (apart(study.plan.variables, s.values, t.values) for s, t in combinations(listed, 2))
    assert min(gaps) > 0.2


def test_a_margin_is_shown_to_the_millimetre_unless_that_hides_a_breach():
    def shown(margin_m):
        return Constraint("cab_margin_m", -1, 0).as_limit({"cab_margin_m": margin_m}, "").value_text

    assert [*map(shown, (9e-6, 0.01234, -2e-4))] == ["0.000 m", "0.012 m", "−0.000200 m"]
    assert figure_of("gauge_margin_m").text(9e-6) == "0.000 m"


def test_what_a_killed_study_was_writing_is_cleared_when_it_goes_on(study_of):
    folder = study_of("vary.mass_t = [80]").folder
    (folder / "shapes/design-1/.partial-0123456789ab/system").mkdir(parents=True)
    for name in (".partial-0123456789ab.html", ".partial-notes.txt"):
        (folder / name).write_text("half")
    assert study_of("vary.mass_t = [80]").reused == 1
    assert [path.name for path in folder.rglob(".partial-*")] == [".partial-notes.txt"]


@pytest.mark.cluster
def test_dask_loses_only_the_task_that_kills_its_workers(tmp_path):
    try:
        import dask
        from distributed import LocalCluster
    except ImportError:
        require(False, "Dask")
    path = samples.write(tmp_path, 'train = "davis.toml"\nvary.mass_t = [80]')
    job = Job.of(read_plan(path), Goal((Objective("drag_area_m2", 1),), ()))
    job = replace(job, files={"padding": {"to send it in parts": bytes(2_500_000)}})
    settings = {
        "dashboard_address": None,
        "scheduler_kwargs": {"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        "threads_per_worker": 1,
    }
    blaming = {
        "distributed.scheduler.allowed-failures": 0,
        "distributed.scheduler.worker-saturation": "inf",
    }
    with (
        dask.config.set(blaming),
        LocalCluster(n_workers=1, host="127.0.0.1", **settings) as cluster,
        cluster_evaluator(job, cluster.scheduler_address) as evaluate,
    ):
        found = dict(evaluate([partial(os._exit, 1), {"mass_t": 80}, {"mass_t": 85}]))
    assert [found[place].lost for place in range(3)] == [True, False, False]
    assert found[1].figures["A_N"] == 900
