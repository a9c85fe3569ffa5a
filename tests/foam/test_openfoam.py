"""Exported cases, unedited, in real OpenFOAM."""

import math
import re
import subprocess
from contextlib import suppress

import matplotlib.image
import numpy as np
import pytest

from aerotrain import estimate_crosswind, estimate_drag, sweep_foam
from aerotrain.api.foam.export import export_foam
from aerotrain.api.foam.run import read_foam, run_foam
from aerotrain.errors import ImpossibleError
from aerotrain.foam.fields import read_fields
from aerotrain.foam.folder import saved_times
from aerotrain.foam.installation import find_openfoam
from tests.support import require
from validation.bodies import ahmed_train, reference_train

pytestmark = pytest.mark.openfoam

AWKWARD_NAME = 'Zoë\'s "case" $HOME; #1'


@pytest.fixture(scope="module", autouse=True)
def openfoam():
    environment = None
    with suppress(ImpossibleError):
        environment = find_openfoam("com")
    require(environment, "OpenFOAM")
    return environment


def take_steps(train, folder, iterations=20, **options):
    exported = export_foam(train, folder / "case", quality="draft", **options)
    result = run_foam(exported.folder, iterations=iterations, compare=False)
    assert result.iterations == iterations
    assert result.cells == pytest.approx(exported.expected_cells, rel=0.35)
    assert result.friction_m2 > 0
    assert not re.search(r"diverged|layers|y\+", " ".join(result.warnings))
    return result


def test_a_draft_on_two_ranks_settles_at_the_expected_drag(tmp_path):
    train = reference_train("elliptic", 5)
    exported = export_foam(train, tmp_path / AWKWARD_NAME, quality="draft")
    result = run_foam(exported.folder, ranks=2, compare=False)
    assert result.converged
    assert result.warnings == ()
    assert result.iterations < 600

    # Friction is close to a flat plate's. An independent, finer mesh gave a total of 1.37 m².
    plate_cf = 0.455 / math.log10(80 * 50 / 1.46e-5) ** 2.58
    assert result.friction_m2 == pytest.approx(plate_cf * train.body.wetted_area_m2, rel=0.12)
    assert result.drag_area_m2 == pytest.approx(1.37, rel=0.2)
    assert sum(sum(patch.values()) for patch in result.patches.values()) == pytest.approx(
        result.drag_area_m2
    )
    assert result.y_plus["body"]["mean"] == pytest.approx(exported.y_plus, rel=0.2)

    fields = read_foam(exported.folder, from_fields=True, compare=False, pictures=tmp_path)
    assert fields.friction_m2 == pytest.approx(result.friction_m2, rel=0.01)
    assert fields.pressure_m2 == pytest.approx(result.pressure_m2, rel=0.02)
    for picture in fields.pictures:
        coloured = np.ptp(matplotlib.image.imread(picture)[:500, :, :3], axis=2) > 0.2
        assert coloured.mean() > 0.01
    assert len(fields.pictures) == 2


def test_allrun_solves_on_two_ranks_and_the_runner_goes_on_from_it(short_train, tmp_path, openfoam):
    case = export_foam(short_train, tmp_path / AWKWARD_NAME, quality="draft").folder
    control = case / "system/controlDict"
    control.write_text(control.read_text().replace("endTime         600;", "endTime         50;"))
    environment = {**openfoam, "OMPI_MCA_mpi_yield_when_idle": "1"}
    subprocess.run([case / "Allrun", "2"], check=True, env=environment)
    assert read_foam(case, compare=False).iterations == 50
    history = run_foam(case, iterations=60, compare=False).tables["history"]
    assert saved_times(case) == [50, 60]
    assert history["cd"].iloc[-2] == pytest.approx(history["cd"].iloc[-3], rel=0.05)


def test_a_sweep_exports_runs_and_reads_its_angles(short_train, tmp_path):
    pair = short_train.changed({"cars": 2})
    result = sweep_foam(pair, tmp_path, yaw_deg=20, quality="draft", iterations=30)
    first, whole = result.vehicles[0], result.whole_train
    assert whole["side_m2"][0] == 0
    assert 0.5 < first["roll_m3"][1] / first["side_m2"][1] < 3.7  # between floor and roof
    assert whole["yaw_m3"][1] > 0  # Munk's moment turns the nose to leeward
    total_N = read_foam(result.cases[1]).side_force_N
    assert whole["side_m2"][1] == pytest.approx(
        total_N / 980 * math.cos(math.pi / 9) ** 2, rel=1e-3
    )
    assert estimate_crosswind(pair, coefficients=result.table).wind_mps > 0


def test_a_side_wind_pushes_the_train_to_leeward(short_train, tmp_path):
    result = take_steps(short_train, tmp_path, yaw_deg=-15)
    assert result.side_force_N < -result.force_N < 0

    # OpenFOAM's own loads at the last iteration, and those integrated here from its fields.
    fields = read_foam(tmp_path / "case", from_fields=True, compare=False)
    for name, integrated in fields.reading.patches.items():
        for load in ("total", "moment"):
            reported = result.reading.patches[name].vector(load)[-1]
            error = np.linalg.norm(integrated.vector(load)[-1] - reported)
            assert error < 0.01 * np.linalg.norm(reported)
    body = result.patch_loads["body"]
    assert 0.5 < -body["roll_m3"] / body["side_m2"] < 3.2  # it pushes between floor and roof


def test_a_tunnel_speeds_the_air_up_as_continuity_asks(short_train, tmp_path):
    take_steps(short_train, tmp_path, tunnel_area_m2=30)
    cells, _ = read_fields(tmp_path / "case", 20)
    section = cells.slice("x", origin=(6, 0, 0)).integrate_data()
    free_m2 = 30 - short_train.body.frontal_area_m2
    assert 2 * section["Area"][0] == pytest.approx(free_m2, rel=0.02)
    assert section["U"][0, 0] / section["Area"][0] == pytest.approx(40 * 30 / free_m2, rel=0.02)


def test_a_cutting_takes_steps(short_train, tmp_path):
    take_steps(short_train, tmp_path, 10, cutting_depth_m=4)
    assert "walls" in (tmp_path / "case/constant/polyMesh/boundary").read_text()


def test_the_transition_model_gets_its_thin_layers(tmp_path):
    result = take_steps(ahmed_train(25), tmp_path, speed_kmh=72, turbulence="transition")
    assert result.y_plus["body"]["mean"] < 2
    assert (tmp_path / "case/20/gammaInt").is_file()


def test_an_open_wagon_is_a_bluff_body(tmp_path):
    assert 0.6 < take_steps("open-wagon", tmp_path).cd_last < 2


def test_a_tail_only_case_takes_in_the_air_that_was_written(short_train, tmp_path):
    train = short_train.changed({"length_m": 60, "cars": 3, "equipment.roof_gear_area_m2": 2})
    result = take_steps(train, tmp_path, 10, tail_only=True)
    inlet = read_fields(tmp_path / "case", 10)[1]["inlet"]
    speed = inlet.cell_data["U"][:, 0] / 40
    areas_m2 = inlet.compute_cell_sizes().cell_data["Area"]
    _, y_m, z_m = inlet.cell_centers().points.T
    near = np.hypot(y_m, z_m) < 8
    ahead_m2 = estimate_drag(train).drag_area_m2 - estimate_drag(train).parts_m2["tail"]
    assert 0.5 * ahead_m2 < 4 * (areas_m2 * speed * (1.01 - speed))[near].sum() < ahead_m2
    assert speed[~near] == pytest.approx(1, abs=0.015)
    assert result.openfoam_version.startswith("v")


def test_an_unsteady_run_steps_in_time_and_goes_on(short_train, tmp_path):
    take_steps(short_train, tmp_path, 10, tail_only=True, turbulence="ddes")
    result = run_foam(tmp_path / "case", iterations=20, compare=False)
    step_s = result.reading.note.time_step_s
    assert saved_times(tmp_path / "case") == pytest.approx([10 * step_s, 20 * step_s])
    assert list(result.tables["history"]["iteration"]) == [5, 10, 15, 20]
    assert 0 < result.parts_m2["tail"] < short_train.body.frontal_area_m2
    assert not result.converged
