"""Whole studies: their outputs, and how they survive failures and kills."""

import json
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from aerotrain.api.shape.drag import estimate_drag
from aerotrain.errors import ImpossibleError, InputError
from aerotrain.formats.meshes.file import read_mesh
from aerotrain.study.run import run_study
from tests.study import samples
from tests.support import require
from validation.places import ROOT

try:
    import psutil
except ImportError:
    psutil = None

# No `if __name__` guard. It is killed outright once two designs are done.
KILLED_SCRIPT = """
import os, signal, psutil
from aerotrain.study.run import run_study

def progress(done, total):
    if done == 2:
        print(*[child.pid for child in psutil.Process().children()], flush=True)
        os.kill(os.getpid(), signal.SIGKILL)

run_study("study.toml", "out", workers=1, progress=progress)
"""


@pytest.fixture(scope="module")
def swept(tmp_path_factory):
    folder = tmp_path_factory.mktemp("swept")
    return run_study(samples.write(folder), folder / "out", workers=2)


@pytest.fixture
def copy(swept, tmp_path):
    """A finished study in another place, to change and resume."""
    shutil.copytree(swept.folder.parent, tmp_path, dirs_exist_ok=True)
    return tmp_path


def table(folder):
    return (folder / "designs.csv").read_text(encoding="utf-8")


def test_a_sweep_gives_each_designs_own_figures_and_records_failures(swept):
    designs = swept.tables["designs"].set_index("design")
    assert list(designs["status"]) == ["ok", "ok", "ok", "failed", "ok", "ok", "failed"]
    assert "nose and tail take 60 m" in designs["notes"][3]
    assert "2 of 6 designs failed" in swept.warnings[0]
    wedge = swept.plan.train.changed({"nose.shape": "wedge", "nose.length_m": 6})
    assert designs["drag_area_m2"][5] == pytest.approx(estimate_drag(wedge).drag_area_m2, rel=1e-7)
    assert swept.best.number == designs["drag_area_m2"].idxmin()
    assert designs["pareto"][designs["entry_gradient_Pa_per_s"].idxmin()]
    assert (
        json.loads(json.dumps(swept.to_dict()))["best"]["differences"]["drag_area_m2"]["change"] < 0
    )


def test_a_changed_goal_reuses_the_designs_and_exports_the_best(cli, copy):
    study = samples.SWEEP.replace("best = 0", 'best = 1\nfoam_quality = "draft"')
    path = samples.write(copy, study + "[constraints]\nnose_length_m = { max_ratio = 2 }")
    found = cli("study", path, "--out", copy / "out", "--json").json
    assert (found["reused"], found["evaluated"], found["best"]["nose.length_m"]) == (6, 0, 3)
    assert found["designs"][2]["notes"] == "Breaks nose_length_m ≤ 4."
    assert any("study file has changed" in warning for warning in found["warnings"])
    assert (copy / "out" / "report.html").is_file()

    best = Path(found["shapes"][0]["folder"])
    exported_m2 = estimate_drag(best / "train.toml").drag_area_m2
    assert exported_m2 == pytest.approx(found["best"]["drag_area_m2"], rel=1e-7)
    assert read_mesh(best / "shape.stl").surface.vertices_m[:, 0].max() == pytest.approx(40)
    assert (best / "foam" / "system" / "controlDict").is_file()
    (best / "foam" / "log.simpleFoam").write_text("hours of work")
    run_study(path, copy / "out")
    assert (best / "foam" / "log.simpleFoam").exists()


@pytest.mark.parametrize(
    ("name", "old", "new", "words"),
    [
        ("unit.toml", "mass_t = 90", "mass_t = 91", "the train"),
        ("line.csv", "8000", "9000", "the route"),
        ("study.toml", "best = 0", "speed_kmh = 100", "conditions"),
        ("out/designs.jsonl", '"format":1', '"format":2', "format 2"),
        ("out/designs.jsonl", '{"format"', "", "damaged"),
    ],
)
def test_saved_designs_that_no_longer_apply_are_neither_used_nor_lost(copy, name, old, new, words):
    (copy / name).write_text((copy / name).read_text().replace(old, new, 1))
    saved = (copy / "out" / "designs.jsonl").read_bytes()
    with pytest.raises(InputError, match=f"{words}.*overwrite=True"):
        run_study(copy / "study.toml", copy / "out")
    assert (copy / "out" / "designs.jsonl").read_bytes() == saved


def test_designs_saved_by_another_method_are_shown_and_never_added_to(copy):
    journal, start = copy / "out" / "designs.jsonl", '"start":{"drag_area_m2":'
    head, first, *_ = journal.read_text().replace(start, f"{start}1", 1).splitlines()
    journal.write_text(f"{head}\n{first}\n")
    study = run_study(copy / "study.toml", copy / "out")
    assert len(study.tables["designs"]) == 2
    assert any("another release's method" in message for message in study.warnings)
    assert journal.read_text() == f"{head}\n{first}\n"


def test_a_format_1_line_is_read(copy):
    line = {
        "design": 3,
        "values": {"nose.shape": "elliptic", "nose.length_m": 30.0},
        "figures": {"drag_area_m2": 0.5, "entry_gradient_Pa_per_s": 1.0},
        "warnings": [],
        "error": None,
    }
    with (copy / "out" / "designs.jsonl").open("a") as file:
        print(json.dumps(line), file=file)
    assert run_study(copy / "study.toml", copy / "out").best.figures == line["figures"]


def test_a_folder_of_other_files_is_left_alone(tmp_path):
    with pytest.raises(InputError, match="holds no study"):
        run_study(samples.write(tmp_path), tmp_path, overwrite=True)


def test_overwrite_starts_afresh_and_a_study_of_failures_is_an_error(copy):
    path = samples.write(copy, 'train = "davis.toml"\n[vary]\nmass_t = [-1, -2]')
    with pytest.raises(ImpossibleError, match=r"Every design failed.*mass_t"):
        run_study(path, copy / "out", workers=1, overwrite=True)
    assert len(table(copy / "out").splitlines()) == 4


def test_a_killed_study_leaves_no_worker_and_resumes_past_a_killed_worker(swept, tmp_path):
    require(psutil and os.name == "posix", "psutil on POSIX")
    path = samples.write(tmp_path)
    (tmp_path / "script.py").write_text(KILLED_SCRIPT)
    environment = {**os.environ, "PYTHONPATH": str(ROOT)}
    ran = subprocess.run(
        [sys.executable, "script.py"],
        cwd=tmp_path,
        env=environment,
        capture_output=True,
        timeout=300,
    )
    assert ran.returncode == -signal.SIGKILL, ran.stderr
    (worker,) = map(int, ran.stdout.split())
    assert not psutil.pid_exists(worker) or _has_ended(psutil.Process(worker))
    with (tmp_path / "out" / "designs.jsonl").open("a") as file:
        file.write('{"design":3,"values":{"nose.sha')

    before, killed = set(psutil.Process().children()), []

    def kill_the_worker(done, total):
        if done == 3:
            killed.extend(set(psutil.Process().children()) - before)
            killed[0].kill()

    resumed = run_study(path, tmp_path / "out", workers=1, progress=kill_the_worker)
    assert (resumed.reused, len(killed)) == (2, 1)
    assert table(tmp_path / "out") == table(swept.folder)
    assert set(psutil.Process().children()) == before


def _has_ended(process):
    return not psutil.wait_procs([process], timeout=2)[1] or process.status() == "zombie"


@pytest.mark.cluster
def test_dask_gives_the_same_table_with_no_shared_files_though_a_worker_is_killed(swept, tmp_path):
    try:
        from distributed import LocalCluster
    except ImportError:
        require(False, "Dask")
    meshes = tmp_path / "meshes"
    meshes.mkdir()
    mesh_study = 'train = "a.stl"\nspeed_kmh = 100\nbest = 0\n[vary]\nbody.mesh = ["b.stl"]'
    for name in ("a.stl", "b.stl"):
        shutil.copy(ROOT / "geometries" / "ahmed-25.stl", meshes / name)
    settings = {
        "dashboard_address": None,
        "scheduler_kwargs": {"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        "threads_per_worker": 1,
    }
    with LocalCluster(n_workers=2, host="127.0.0.1", **settings) as cluster:
        address = cluster.scheduler_address

        def kill_a_worker(done, total):
            if done == 0:
                (tmp_path / "line.csv").unlink()
            if done == 2:
                os.kill(cluster.workers[0].pid, signal.SIGKILL)

        def take_the_meshes_away(done, total):
            for mesh in meshes.glob("*.stl"):
                mesh.unlink()

        run_study(
            samples.write(tmp_path), tmp_path / "out", scheduler=address, progress=kill_a_worker
        )
        path = samples.write(meshes, mesh_study)
        start, same = run_study(
            path, meshes / "out", scheduler=address, progress=take_the_meshes_away
        ).trials
    assert table(tmp_path / "out") == table(swept.folder)
    assert same.figures == start.figures
