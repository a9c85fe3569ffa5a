import numpy as np
import pytest
from matplotlib.image import imread

from aerotrain.api.shape.inspect import inspect_mesh
from aerotrain.formats.meshes.file import read_mesh
from tests.mesh_shapes import FAULTS, bogie, car, saved


@pytest.fixture
def untidy(tmp_path):
    random, triangles = np.random.default_rng(0), np.concatenate([car(), bogie(6)])
    for fault in ("zero-area faces", "mixed normals", "interior and decks"):
        triangles = FAULTS[fault](triangles, random)
    return saved(1000 * triangles[1:], tmp_path / "untidy.stl")


def test_it_tells_what_it_found_and_draws_it(cli, untidy, tmp_path):
    found = cli("inspect", untidy, "--plot", tmp_path / "a.png", "--json").json
    assert found["frame"] == {"units": "mm", "metres_per_unit": 0.001, "forward": "-x", "up": "+z"}
    assert found["repairs"]["zero_area_faces"] >= 300
    assert found["repairs"]["hidden_parts"] == 42
    assert found["panels"]["mean_distance_m"] < 0.01
    red, _, blue, _ = imread(tmp_path / "a.png")[:450, :700].T
    assert (red > blue + 0.3).sum() > 50  # the wheels are marked


def test_repairing_twice_changes_nothing(untidy, tmp_path):
    once, twice = tmp_path / "once.stl", tmp_path / "twice.stl"
    first, second = inspect_mesh(untidy, out=once), inspect_mesh(once, out=twice)
    assert "Nothing needed repair" in repr(second)
    assert second.geometry == pytest.approx(first.geometry, rel=0.005)
    assert read_mesh(twice).surface.triangles_m == pytest.approx(
        read_mesh(once).surface.triangles_m, abs=1e-5
    )


def test_it_refuses_to_overwrite_its_input_or_to_inspect_a_loft(cli, untidy):
    assert "is an input" in cli("inspect", untidy, "--out", untidy).err
    assert "has no mesh" in cli("inspect", "tgv-pse").err


@pytest.mark.parametrize(
    ("name", "options", "low", "high"),
    [
        ("ahmed25_mm_5parts.stl", "--units mm --clearance-m 0 --speed-kmh 216", 0.214, 0.356),
        ("train_nose_open.stl", "--length-m 12", 0.15, 0.5),
        ("steam_loco_mit.obj", "--forward=+x", 0.5, 1.3),
        ("subway_car_yup.obj", "--length-m 20", 0.4, 1.1),
    ],
)
def test_real_meshes_give_a_plausible_drag_coefficient(cli, shared_data, name, options, low, high):
    drag = cli("drag", shared_data / "meshes" / name, *options.split(), "--json").json
    assert low < drag["drag_area_m2"] / drag["geometry"]["frontal_area_m2"] < high


def test_odd_files_are_read_or_refused_with_their_cause(cli, shared_data):
    causes = {"points_ascii.ply": "has no faces"}
    for path in (shared_data / "meshes" / "formats").glob("*.*"):
        outcome = cli("inspect", path, "--length-m", "1")
        assert outcome.code == (2 if path.name in causes else 0), outcome.err
        assert causes.get(path.name, "") in outcome.err
