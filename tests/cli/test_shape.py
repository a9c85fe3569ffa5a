import ezdxf
import numpy as np
import pytest
import trimesh

import aerotrain as a

# A prism between two half ellipsoids, whose volume is known.
BULLET = {
    "length_m": 20,
    "body": {"width_m": 3, "height_m": 3, "corner_radius_m": 1.5, "clearance_m": 0.5},
    "nose": {"shape": "elliptic", "length_m": 4},
}
VOLUME_M3 = np.pi * 1.5**2 * (12 + 8 * 2 / 3)


@pytest.mark.parametrize(
    ("name", "units", "per_m"),
    [("a.stl", "m", 1), ("a.STL", "MM", 1000), ("a.obj", "mm", 1000), ("a.glb", "mm", 1)],
)
def test_a_surface_opens_in_another_reader_closed_and_to_scale(tmp_path, name, units, per_m):
    result = a.export_shape(BULLET, tmp_path / name, out_units=units)
    mesh = trimesh.load(tmp_path / name, force="mesh")
    mesh.merge_vertices(merge_norm=True)
    assert mesh.is_volume
    assert mesh.volume / per_m**3 == pytest.approx(VOLUME_M3, rel=0.01)
    assert mesh.bounds[1, 1 if name == "a.glb" else 2] == pytest.approx(3.5 * per_m)
    assert bool(result.warnings) == (name == "a.glb")


def test_the_curves_lie_on_the_shape(tmp_path):
    a.export_shape(BULLET, tmp_path / "a.dxf", out_units="mm")
    drawing = ezdxf.readfile(tmp_path / "a.dxf")
    assert drawing.units == ezdxf.units.MM
    assert not drawing.audit().has_errors
    assert drawing.header["$EXTMIN"] == pytest.approx((0, -1500, 500), abs=1)
    assert drawing.header["$EXTMAX"] == pytest.approx((20_000, 1500, 3500), abs=1)
    assert drawing.viewports.get("*Active")[0].dxf.center.x == pytest.approx(10_000)
    curves = drawing.modelspace().query("POLYLINE")
    assert {curve.dxf.layer for curve in curves} == {"profile", "plan", "sections"}
    x, y, z = np.array([point for curve in curves for point in curve.points()]).T / 1000
    along = np.maximum(np.abs(x - 10) - 6, 0) / 4
    assert np.sqrt(along**2 + (y**2 + (z - 2) ** 2) / 1.5**2) == pytest.approx(1, abs=0.005)


def test_equipment_is_named_by_part(cli, tmp_path):
    found = cli("shape", "metro", "--equipment", "--out", tmp_path / "a.obj", "--json").json
    groups = [line[2:] for line in (tmp_path / "a.obj").read_text().splitlines() if line[0] == "g"]
    assert groups == found["parts"]
    assert {"nose", "bogie_12", "gap_5", "underbody_6"} < set(groups)


def test_nothing_is_lost_and_bad_requests_are_named(cli, tmp_path):
    mine = tmp_path / "mine.stl"
    a.export_shape(BULLET, mine)
    before = mine.read_bytes()
    for words, said in (
        (("metro", "--out", mine), "--overwrite"),
        ((mine, "--out", mine, "--overwrite"), "input"),
        (("metro", "--out", tmp_path / "a.iges"), ".dxf"),
        ((mine, "--out", tmp_path / "a.step"), "has a mesh"),
        (("metro", "--out", tmp_path / "a.stl", "--out-units", "ft"), "mm"),
        ((mine, "--out", tmp_path / "a.stl", "--equipment"), "no [equipment]"),
    ):
        outcome = cli("shape", *words)
        assert (outcome.code, said in outcome.err) == (2, True), outcome.err
    assert mine.read_bytes() == before
    assert [path.name for path in tmp_path.iterdir()] == ["mine.stl"]


def test_a_plot_needs_no_other_output_and_shows_a_drawn_ends_curvature(cli, tmp_path):
    assert cli("shape", "regional-unit", "--plot", tmp_path / "a.png").code == 0
    assert [path.name for path in tmp_path.iterdir()] == ["a.png"]
    labels = [axes.get_ylabel() for axes in a.export_shape("regional-unit").plot().axes]
    assert sum("Curvature" in label for label in labels) == 1


def test_each_car_of_a_long_train_loses_the_same_volume_to_its_equipment(tmp_path):
    volumes_m3 = []
    for cars in (2, 3, 14):
        keys = {"cars": cars, "length_m": 25 * cars, "axles": 4 * cars, "mass_t": 55 * cars}
        train = a.load_train("high-speed-unit").changed({**keys, "equipment.bogies": 2 * cars})
        a.export_shape(train, tmp_path / f"{cars}.obj", equipment=True)
        volumes_m3.append(trimesh.load(tmp_path / f"{cars}.obj", force="mesh").volume)
    two, three, fourteen = volumes_m3
    assert fourteen == pytest.approx(two + 12 * (three - two), rel=1e-4)
