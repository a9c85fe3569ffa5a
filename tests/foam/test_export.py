import math
import re
import subprocess
from dataclasses import replace

import numpy as np
import pytest
import trimesh
from hypothesis import given
from hypothesis import strategies as st

from aerotrain.api.foam.export import export_foam
from aerotrain.api.train import load_train
from aerotrain.foam.patches import is_symmetric, name_patches
from aerotrain.foam.plan import plan_mesh
from aerotrain.foam.setup import QUALITIES, Setup
from aerotrain.foam.surroundings import Tunnel, outlines_m
from aerotrain.formats.train_file import write_train_file
from aerotrain.geometry.surface import Surface
from validation.bodies import ahmed_body, reference_train


def box(low, high):
    mesh = trimesh.creation.box(bounds=[low, high])
    return Surface(np.array(mesh.vertices), np.array(mesh.faces))


def joined(patches):
    faces = np.concatenate([patch.surface.faces for patch in patches])
    return trimesh.Trimesh(patches[0].surface.vertices_m, faces, process=False)


def entry(path, key):
    return re.search(rf"(?m)^\s*{key}\s+([^;]*);", path.read_text())[1]


def texts(case):
    files = (path for path in case.rglob("*") if path.is_file() and path.suffix != ".stl")
    return {path.relative_to(case).as_posix(): path.read_text() for path in files}


def test_the_surface_is_watertight_with_a_patch_for_each_vehicle(cli, tmp_path):
    result = cli("foam", "export", "tgv-pse", tmp_path / "case", "--json").json
    assert result["patches"] == ["nose", *(f"body_{n:02}_car" for n in range(1, 11)), "tail"]
    assert result["half_model"]
    stl = tmp_path / "case/constant/triSurface/train.stl"
    assert re.findall(r"(?m)^solid (.*)", stl.read_text()) == result["patches"]
    mesh = trimesh.load_mesh(stl)
    mesh.merge_vertices()
    assert mesh.is_watertight
    assert mesh.volume == pytest.approx(load_train("tgv-pse").body.hull.volume_m3, rel=1e-3)


@given(st.sampled_from([0.0, 0.3, 1.0, 2.5, 4.0]), st.floats(5, 11.9), st.integers(0, 1))
def test_long_faces_are_cut_exactly_at_the_borders(short_train, nose_end_m, tail_start_m, finer):
    mesh = trimesh.creation.box(bounds=[(0, -1, 1), (12, 1, 4)])
    for _ in range(finer):
        mesh = mesh.subdivide().subdivide()
        mesh.vertices[mesh.vertices[:, 0] == 3, 0] += 1.0 * (
            mesh.vertices[mesh.vertices[:, 0] == 3, 2] > 2
        )
    solid = Surface(np.array(mesh.vertices), np.array(mesh.faces))
    body = replace(
        short_train.body, solids=(solid,), nose_end_m=nose_end_m, tail_start_m=tail_start_m
    )
    nose, _, tail = patches = name_patches(body)
    assert joined(patches).is_volume
    assert joined(patches).volume == pytest.approx(72)
    assert tail.surface.area_m2 == pytest.approx(6 + 10 * (12 - tail_start_m), abs=1e-3)
    assert nose.surface.area_m2 == pytest.approx(6 + 10 * nose_end_m, abs=1e-3 if nose_end_m else 1)


def test_a_fitting_on_one_side_needs_the_whole_model(short_train):
    body = short_train.body
    left, right = box((4, 1, 3.5), (5, 1.4, 4.2)), box((4, -1.4, 3.5), (5, -1, 4.2))
    finer = trimesh.Trimesh(right.vertices_m, right.faces).subdivide()
    unlike = Surface(np.array(finer.vertices), np.array(finer.faces))
    assert not is_symmetric(replace(body, solids=(*body.solids, left)))
    assert is_symmetric(replace(body, solids=(*body.solids, left, unlike)))


def test_stilts_reach_into_the_ground():
    body = ahmed_body(25)
    body = replace(body, solids=(*body.solids, box((0.2, -0.02, 0), (0.23, 0.02, 0.06))))
    assert -0.005 < joined(name_patches(body)).bounds[0, 2] < 0


def test_a_model_and_its_full_size_twin_get_the_same_mesh():
    model = ahmed_body(25)
    hull = replace(model.hull, rings_m=10 * model.hull.rings_m)
    sizes = {"nose_end_m": 10 * model.nose_end_m, "tail_start_m": 10 * model.tail_start_m}
    large = replace(
        model, hull=hull, solids=(hull.surface(),), frontal_area_m2=hull.section_area_m2, **sizes
    )
    small_plan, large_plan = (plan_mesh(body, Setup("", 60)) for body in (model, large))
    assert large_plan.cell_m == pytest.approx(10 * small_plan.cell_m)
    assert large_plan.cells == pytest.approx(small_plan.cells, rel=0.05)


def test_qualities_differ_and_a_long_train_costs_little_more():
    short, long = (
        reference_train("wedge", 5),
        reference_train("wedge", 5).changed({"length_m": 200}),
    )
    draft, standard, fine = (
        plan_mesh(short.body, Setup("", 80, quality=q)) for q in QUALITIES.values()
    )
    assert 4 * draft.cells < standard.cells < fine.cells / 3
    assert plan_mesh(long.body, Setup("", 80)).cells < 2.5 * standard.cells


def test_the_written_grading_gives_the_planned_cells():
    for axis in plan_mesh(load_train("open-wagon").body, Setup("", 25)).axes:
        sizes_m = []
        for stretch in axis.stretches():
            shares = np.geomspace(1, stretch.ratio, stretch.cells)
            sizes_m += list(stretch.length_m * shares / shares.sum())
        assert sizes_m == pytest.approx(np.diff(axis.nodes_m), rel=0.1)


def test_the_first_layer_suits_the_y_plus_asked_for(short_train, tmp_path):
    export_foam(short_train, tmp_path / "case", y_plus=100)
    first_m = float(entry(tmp_path / "case/system/snappyHexMeshDict", "firstLayerThickness"))
    friction = 0.027 * (40 * 6 / 1.46e-5) ** (-1 / 7)  # the one-seventh power law, half way along
    assert first_m / 2 * 40 * math.sqrt(friction / 2) / 1.46e-5 == pytest.approx(100, rel=0.05)


def test_air_and_roughness_come_from_the_train_file(short_train, tmp_path):
    train = short_train.changed(
        {"air.temperature_C": -20, "body.finish": None, "body.roughness_mm": 2}
    )
    case = export_foam(train, tmp_path / "case", speed_kmh=90).folder
    conditions = case / "system/conditions"
    assert float(entry(conditions, "airDensity")) == pytest.approx(1.394, abs=1e-3)
    assert float(entry(conditions, "airViscosity")) == pytest.approx(1.16e-5, rel=0.01)
    assert (entry(conditions, "trainSpeed"), entry(conditions, "skinRoughness")) == ("25", "0.002")
    assert "nutkRoughWallFunction" in (case / "0.orig/nut").read_text()


@pytest.mark.parametrize("area_m2", [20, 60, 120])
def test_the_tunnel_has_its_area(short_train, area_m2):
    (outline,) = outlines_m(Tunnel(area_m2), short_train.body.solids[0].vertices_m, 0)
    y, z = outline[:, 0], np.maximum(outline[:, 1], 0)
    assert abs(np.trapezoid(z, y)) == pytest.approx(area_m2, rel=2e-3)


def test_the_org_flavour_speaks_its_own_dialect(short_train, tmp_path):
    files = texts(export_foam(short_train, tmp_path / "case", flavour="org").folder)
    assert (tmp_path / "case/constant/geometry/train.stl").is_file()
    assert "viscosityModel  constant" in files["constant/physicalProperties"]
    assert re.search(r"\bmodel +kOmegaSST;", files["constant/momentumTransport"])
    assert "insidePoint" in files["system/snappyHexMeshDict"]
    assert "foamRun -solver incompressibleFluid" in files["Allrun"]
    assert "system/surfaceFeaturesDict" in files
    assert not re.search("simpleFoam|RASModel|locationInMesh|triSurface/", "".join(files.values()))


def test_the_scripts_are_valid_shell(case):
    for script in ("Allrun", "Allclean", "slurm.sh"):
        subprocess.run(["sh", "-n", case / script], check=True)
        assert (case / script).stat().st_mode & 0o100


def test_names_reach_no_dictionary_or_script(short_train, tmp_path):
    name = 'MARK "one"; $HOME #two\n{{ three }}'
    vehicle = {"name": name, "length_m": 6, "count": 2}
    train = short_train.changed({"name": name, "vehicles": [vehicle]})
    result = export_foam(train, tmp_path / "MARK's $case; #1")
    assert "body_1_mark_one_home_two_three" in result.patches
    holders = {file for file, text in texts(result.folder).items() if "MARK" in text}
    assert holders == {"README.txt", "aerotrain.json"}


def test_only_a_case_is_overwritten_and_only_when_asked(cli, case, short_train, tmp_path):
    train = tmp_path / "mine/short.toml"
    write_train_file(short_train.spec, train)
    (case / "log.old").touch()
    assert "not empty" in cli("foam", "export", train, case).err
    assert (case / "log.old").exists()
    assert "would be lost" in cli("foam", "export", train, train.parent, "--overwrite").err
    assert "not a case" in cli("foam", "export", "metro", train.parent, "--overwrite").err
    assert train.exists()
    assert cli("foam", "export", train, case, "--overwrite").code == 0
    assert not (case / "log.old").exists()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--quality darft", 'Did you mean "draft"'),
        ("--flavour net", "com, org"),
        ("--speed-kmh 900", "Mach"),
        ("--speed-kmh nan", "--speed-kmh"),
        ("--yaw-deg 90", "--yaw-deg"),
        ("--y-plus 0", "--y-plus"),
        ("--tunnel-area-m2 9", "does not fit"),
        ("--tunnel-area-m2 60 --yaw-deg 5", "no side wind"),
        ("--tunnel-area-m2 60 --cutting-depth-m 5", "either"),
        ("--cutting-depth-m 5 --cutting-width-m 1", "touches the train"),
        ("--cutting-depth-m -1", "--cutting-depth-m"),
    ],
)
def test_bad_options_are_refused_and_leave_nothing(cli, tmp_path, options, message):
    outcome = cli("foam", "export", "metro", tmp_path / "case", *options.split())
    assert outcome.code == 2
    assert message in outcome.err
    assert not any(tmp_path.iterdir())
