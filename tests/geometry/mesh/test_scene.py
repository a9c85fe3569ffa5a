"""Meshes as strangers send them, each against its clean original."""

import gzip

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import aerotrain
from aerotrain.errors import ImpossibleError, InputError, collect_warnings
from aerotrain.formats.meshes import libraries
from aerotrain.formats.meshes.file import read_mesh
from tests.mesh_shapes import CLEARANCE, bogie, box, car, sample, saved

CAR = car(around=16, along=6, middle=2)
BOX = box([0, -1.3, 0.4], [20, 1.3, 4.5])
SURROUNDINGS = [
    [box([-30, -2.5, -0.9], [90, 2.5, -0.3])],
    [box([-30, y, -0.15], [90, y + 0.07, 0]) for y in (-0.79, 0.72)]
    + [box([x, -1.3, -0.3], [x + 0.3, 1.3, -0.15]) for x in range(-30, 90, 4)],
    [box([2, 1.65, 0], [28, 5, 0.9])],
    [box([9, -3.3, 0], [9.3, -3, 7]), box([-30, 0, 5.5], [90, 0.02, 5.52])],
    [box([-60, -9, -1], [150, 9, 12])],
]


def drag(path, **options):
    if ".gltf" not in path.name:
        options.setdefault("units", "m")
    return aerotrain.estimate_drag(path, speed_kmh=160, **options).drag_area_m2


def body(path, **options):
    return aerotrain.load_train(path, **{"units": "m", **options}).body


@pytest.mark.parametrize(
    ("name", "twin"),
    [
        ("on_ballast.stl", "alone.stl"),
        ("in_box.stl", "alone.stl"),
        ("yaw_1deg.stl", "alone.stl"),
        ("double_deck.stl", "double_deck_centred.stl"),
        ("open_both_ends.stl", "closed.stl"),
        ("fan_ends.gltf", "closed.stl"),
        ("four_instanced.gltf", "four_plain.gltf"),
    ],
)
def test_a_reference_fault_has_its_twins_drag(name, twin):
    assert drag(sample(name)) == pytest.approx(drag(sample(twin)), rel=0.01)


def test_the_other_reference_faults_have_their_true_sizes():
    lengths = {"quantised_model.gltf": 2, "zipped.stl.gz": 50, "spare_bytes.stl": 50}
    for name, length in lengths.items():
        found = np.ptp(read_mesh(sample(name)).surface.vertices_m[:, 0])
        assert found == pytest.approx(length, rel=0.002)
    assert body(sample("feet.stl"), units="ft").length_m == pytest.approx(25, rel=0.002)
    bays, none = body(sample("bays_9m_apart.stl")), body(sample("bays_none.stl"))
    assert [bay.length_m for bay in bays.bays] == pytest.approx([3.8] * 8, abs=0.06)
    assert bays.hull.volume_m3 == pytest.approx(none.hull.volume_m3, rel=0.002)
    assert not bays.protrusions


@pytest.mark.parametrize("seed", range(6))
def test_a_random_train_in_a_random_scene_and_pose_keeps_its_drag(seed, tmp_path):
    random = np.random.default_rng(seed)
    shell = car(random.uniform(24, 55), *random.uniform(2, 7, 2), around=24, along=8, middle=2)
    train = np.concatenate([shell * [1, random.uniform(0.85, 1.05), 1], bogie(8), bogie(16)])
    scene = [piece for group in SURROUNDINGS if random.random() < 0.6 for piece in group]
    turn = Rotation.from_euler("xyz", random.uniform(-1, 1, 3) * [5, 2, 35], degrees=True)
    posed = np.concatenate([train, *scene]) @ turn.as_matrix().T + random.uniform(-50, 50, 3)
    clean = drag(saved(train, tmp_path / "a.stl"))
    assert drag(saved(posed, tmp_path / "b.stl"), clearance_m=0) == pytest.approx(clean, rel=0.03)


@pytest.mark.parametrize(("order", "lift", "pitch"), [([0, 1, 2], 0.8, 0), ([0, 2, 1], -20, 1)])
def test_rails_give_the_train_its_height(tmp_path, order, lift, pitch):
    scene = np.concatenate([CAR, *SURROUNDINGS[0], *SURROUNDINGS[1], *SURROUNDINGS[3]])
    scene = scene @ Rotation.from_euler("y", pitch, degrees=True).as_matrix() + [0, 0, lift]
    found = body(saved(1000 * scene[..., order], tmp_path / "a.stl"), units="mm")
    assert found.hull.clearance_m == pytest.approx(CLEARANCE, abs=0.005)


@pytest.mark.parametrize(
    ("word", "mesh", "mended", "as_drawn"),
    [
        ("scene", np.concatenate([CAR, *SURROUNDINGS[-1]]), 3, 18),
        ("pose", CAR @ Rotation.from_euler("z", 3, degrees=True).as_matrix(), 3, 4.2),
        ("width", CAR[CAR[..., 1].mean(axis=1) > 0], 3, 1.5),
    ],
    ids=["scene", "pose", "width"],
)
def test_each_guess_names_the_option_that_stops_it(tmp_path, word, mesh, mended, as_drawn):
    path = saved(mesh, tmp_path / "a.stl")
    with collect_warnings() as said:
        assert body(path).hull.width_m == pytest.approx(mended, rel=0.01)
    assert f"--as-drawn={word}" in " ".join(said)
    assert body(path, up="z", as_drawn=word).hull.width_m == pytest.approx(as_drawn, rel=0.05)


def test_a_tall_box_is_no_half_and_open_ends_are_closed(tmp_path):
    tube = BOX[np.ptp(BOX[..., 0], axis=1) > 0]
    found = body(saved(np.concatenate([tube, box([3, 0.4, 4.5], [5, 1, 4.7])]), tmp_path / "a.stl"))
    assert found.frontal_area_m2 == pytest.approx(2.6 * 4.1 + 0.12, rel=0.01)


def test_gzip_a_trailing_note_and_feet_are_read(tmp_path):
    data = saved(BOX / 0.3048, tmp_path / "a.stl").read_bytes() + b"made by a plotter\n" * 9
    (tmp_path / "b.STL.gz").write_bytes(gzip.compress(data))
    assert body(tmp_path / "b.STL.gz", units="ft").length_m == pytest.approx(20, rel=1e-4)
    (tmp_path / "c.stl.gz").write_bytes(gzip.compress(data[:300]))
    with pytest.raises(InputError, match=r"c\.stl\.gz is cut short"):
        read_mesh(tmp_path / "c.stl.gz")


def test_a_librarys_failure_is_not_blamed_on_the_file(tmp_path, monkeypatch):
    monkeypatch.setattr(libraries, "build_mesh", lambda path: np.no_such_function)
    with pytest.raises(ImpossibleError, match="no fault of"):
        read_mesh(saved(BOX, tmp_path / "a.3mf"))
