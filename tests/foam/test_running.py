"""The runner and Allrun, against a stand-in for OpenFOAM."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from aerotrain.api.foam.export import export_foam
from aerotrain.api.foam.run import read_foam, run_foam
from aerotrain.errors import ImpossibleError, InputError
from aerotrain.foam.folder import saved_times
from aerotrain.foam.installation import find_openfoam
from tests.foam.samples import fill

WHOLE_TRAIN_N = pytest.approx(2000, rel=0.003)


def calls(stand_in):
    return (stand_in / "calls").read_text().split()


def allrun(case, stand_in, *arguments):
    environment = {**os.environ, "PATH": f"{stand_in}/bin:/usr/bin:/bin"}
    command = [case / "Allrun", *arguments]
    return subprocess.run(command, env=environment, capture_output=True, text=True)


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def is_alive(pid):
    state = subprocess.run(["ps", "-o", "stat=", "-p", pid], capture_output=True, text=True).stdout
    return state.strip()[:1] not in ("", "Z")


def test_stops_once_the_drag_has_settled_and_then_has_nothing_to_do(case, stand_in):
    lines = []
    result = run_foam(case, openfoam=stand_in, iterations=2000, progress=lines.append)
    assert result.converged
    assert result.force_N == WHOLE_TRAIN_N
    assert 200 <= result.iterations < 1000
    assert any("iteration" in line and "drag area" in line for line in lines)
    before = calls(stand_in)
    assert run_foam(case, openfoam=stand_in).force_N == result.force_N
    assert calls(stand_in) == before


def test_a_run_cut_short_warns_and_can_be_run_on(case, stand_in):
    short = run_foam(case, openfoam=stand_in, iterations=50)
    assert not short.converged
    assert "`iterations`" in short.warnings[0]
    assert run_foam(case, openfoam=stand_in, iterations=150).converged
    assert calls(stand_in).count("blockMesh") == 1


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_no_process_outlives_an_interruption_and_the_run_resumes(case, stand_in, cli, ending):
    command = [sys.executable, "-m", "aerotrain", "foam", "run", case, "--openfoam", stand_in]
    with subprocess.Popen(
        command,
        env={**os.environ, "FAULT": "hang"},
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as runner:
        wait_until(lambda: (case / "pids").exists() and (case / "pids").read_text())
        second = cli("foam", "run", case, "--openfoam", stand_in)
        runner.send_signal(ending)
        assert b"Traceback" not in runner.communicate()[1]
    assert second.code == 1
    assert "is being run" in second.err
    wait_until(lambda: not any(map(is_alive, (case / "pids").read_text().split())))

    (case / "70").mkdir()
    (case / "70" / "U").write_text("half a fie")
    result = run_foam(case, openfoam=stand_in, iterations=150)
    assert result.force_N == WHOLE_TRAIN_N
    assert list(result.tables["history"]["iteration"][:16]) == list(range(5, 81, 5))
    assert (case / "postProcessing/forces/50").is_dir()
    assert calls(stand_in).count("snappyHexMesh") == 1


def test_a_failed_stage_is_named_with_the_end_of_its_log(case, stand_in, cli):
    (stand_in / "bin/snappyHexMesh").write_text(
        "#!/bin/sh\nseq 100\necho no point inside\nexit 1\n"
    )
    outcome = cli("foam", "run", case, "--openfoam", stand_in)
    script = allrun(case, stand_in)
    assert outcome.code == script.returncode == 1
    for message in (outcome.err, script.stderr):
        assert "snappyHexMesh failed" in message
        assert "log.snappyHexMesh" in message
        assert "no point inside" in message
        assert "50" not in message.split()
    assert "simpleFoam" not in calls(stand_in)


@pytest.mark.parametrize("fault", ["wild", "overflow"])
def test_divergence_is_retried_at_a_cautious_pace(case, stand_in, monkeypatch, fault):
    monkeypatch.setenv("FAULT", fault)
    cautious = (case / "system/relaxation.cautious").read_text()
    result = run_foam(case, openfoam=stand_in, iterations=150)
    assert result.force_N == WHOLE_TRAIN_N
    assert "diverged" in result.warnings[0]
    assert (case / "system/relaxation").read_text() == cautious


def test_divergence_that_caution_does_not_cure_is_an_error(case, stand_in, monkeypatch):
    monkeypatch.setenv("FAULT", "hopeless")
    with pytest.raises(ImpossibleError, match="diverged"):
        run_foam(case, openfoam=stand_in, iterations=50)
    assert calls(stand_in).count("simpleFoam") == 2


def test_broken_function_objects_are_switched_off(case, stand_in, monkeypatch):
    monkeypatch.setenv("FAULT", "sha1")
    result = run_foam(case, openfoam=stand_in, iterations=150)
    assert "function objects are broken" in result.warnings[0]


@pytest.mark.parametrize("fault", ["sha1", "overflow"])
def test_allrun_recovers_too_and_allclean_undoes_it(case, stand_in, monkeypatch, fault):
    monkeypatch.setenv("FAULT", fault)
    (case / "2nd try.txt").touch()
    exported = sorted(case.iterdir())
    assert allrun(case, stand_in).returncode == 0
    assert saved_times(case)[-1] == 600
    subprocess.run([case / "Allclean"], check=True)
    assert sorted(case.iterdir()) == exported


def test_allrun_refuses_a_rank_count_that_is_no_number(case, stand_in):
    assert allrun(case, stand_in, "two").returncode == 2


def test_an_edit_to_the_mesh_dictionary_is_noticed(case, stand_in):
    run_foam(case, openfoam=stand_in, iterations=50)
    (case / "constant/polyMesh/owner").touch()
    os.utime(case / "system/snappyHexMeshDict", (time.time() + 60,) * 2)
    assert "Allclean" in run_foam(case, openfoam=stand_in).warnings[0]


def test_the_wrong_flavour_names_the_right_one(short_train, stand_in, tmp_path):
    case = export_foam(short_train, tmp_path / "org", quality="draft", flavour="org").folder
    with pytest.raises(ImpossibleError, match='flavour="com"'):
        run_foam(case, openfoam=stand_in)


def test_a_missing_installation_or_case_is_explained(case, stand_in, tmp_path):
    with pytest.raises(InputError, match="no etc/bashrc"):
        run_foam(case, openfoam=tmp_path)
    (stand_in / "etc/bashrc").write_text("export PATH=/nowhere\n")
    with pytest.raises(ImpossibleError, match="OpenFOAM was not found"):
        run_foam(case, openfoam=stand_in)
    with pytest.raises(InputError, match="foam export"):
        run_foam(Path(stand_in))


@pytest.mark.parametrize("flavour", ["com", "org"])
@pytest.mark.parametrize("sign", ["bin/surfaceFeatures", "10", "5.x"])
def test_an_earlier_openfoam_org_is_taken_for_neither_flavour(stand_in, flavour, sign):
    if "/" in sign:
        (stand_in / sign).touch()
    else:
        with (stand_in / "etc/bashrc").open("a") as script:
            script.write(f"export WM_PROJECT_VERSION={sign}\n")
    with pytest.raises(ImpossibleError, match=r"openfoam\.org's 10 or earlier"):
        find_openfoam(flavour, stand_in)


@pytest.mark.parametrize("version", ["v1912", "2312", "plus"])
def test_openfoam_com_is_known_by_any_of_its_versions(stand_in, version):
    with (stand_in / "etc/bashrc").open("a") as script:
        script.write(f"export WM_PROJECT_VERSION={version}\n")
    assert find_openfoam("com", stand_in)["WM_PROJECT_VERSION"] == version


def test_windows_is_pointed_to_wsl(case, monkeypatch):
    monkeypatch.setattr("platform.system", lambda: "Windows")
    with pytest.raises(ImpossibleError, match="`wsl --install -d Debian`"):
        run_foam(case)


def test_a_conda_environment_is_activated_whether_named_or_on_the_path(stand_in, monkeypatch):
    (stand_in / "conda-meta").mkdir()
    (stand_in / "etc/bashrc").write_text("export WM_PROJECT_DIR=/its/build\n")
    (steps := stand_in / "etc/conda/activate.d").mkdir(parents=True)
    (steps / "openfoam.sh").write_text('export WM_PROJECT_DIR="$CONDA_PREFIX"\n')
    named = find_openfoam("com", stand_in)
    monkeypatch.setenv("PATH", f"{stand_in}/bin:/usr/bin:/bin")
    for environment in (named, find_openfoam("com")):
        assert environment["WM_PROJECT_DIR"] == str(stand_in)
        assert environment["PATH"].startswith(f"{stand_in}/bin:")


def test_a_named_installation_never_borrows_anothers_solver(stand_in, tmp_path, monkeypatch):
    (tmp_path / "hollow/etc").mkdir(parents=True)
    (tmp_path / "hollow/etc/bashrc").write_text("export WM_PROJECT_VERSION=v2412\n")
    monkeypatch.setenv("PATH", f"{stand_in}/bin:/usr/bin:/bin")
    with pytest.raises(ImpossibleError, match="OpenFOAM was not found in"):
        find_openfoam("com", tmp_path / "hollow")


@pytest.mark.parametrize(
    ("build", "version"),
    [
        ("OPENFOAM=1912 patch=200626", "v1912"),
        ("_b8cf4d35 OPENFOAM=2412", "v2412"),
        ("11-a1", "11"),
    ],
)
def test_the_result_names_the_version_that_ran(case, build, version):
    (case / "log.simpleFoam").write_text(f"/* */\nBuild  : {build}\n")
    result = read_foam(fill(case), compare=False)
    assert result.to_dict()["openfoam_version"] == version
    assert version in str(result)
