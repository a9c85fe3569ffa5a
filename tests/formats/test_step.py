"""STEP files, as OpenCASCADE reads them."""

from importlib.util import find_spec

import numpy as np
import pytest
import pyvista as pv

import aerotrain as a
from tests.cli.test_shape import BULLET, VOLUME_M3
from tests.support import require

TRAINS = ["high-speed-unit", "regional-unit", "metro", "tgv-pse", "open-wagon"]


@pytest.fixture(autouse=True)
def opencascade():
    require(find_spec("OCP"), "OpenCASCADE's Python binding")


def solid_of(train, folder):
    from OCP.STEPControl import STEPControl_Reader

    a.export_shape(train, folder / "a.step")
    reader = STEPControl_Reader()
    reader.ReadFile(str(folder / "a.step"))
    assert reader.TransferRoots() == 1
    return reader.OneShape()


def is_valid(shape):
    from OCP.BRepCheck import BRepCheck_Analyzer

    return BRepCheck_Analyzer(shape).IsValid()


def volume_m3(shape):
    from OCP.BRepGProp import BRepGProp
    from OCP.GProp import GProp_GProps

    BRepGProp.VolumeProperties_s(shape, sums := GProp_GProps(), 1e-5)
    return sums.Mass() / 1e9


def faces_of(shape):
    from OCP.TopAbs import TopAbs_FACE
    from OCP.TopExp import TopExp_Explorer
    from OCP.TopoDS import TopoDS

    explorer = TopExp_Explorer(shape, TopAbs_FACE)
    while explorer.More():
        yield TopoDS.Face(explorer.Current())
        explorer.Next()


def distances_m(shape, hull):
    """From the hull, outwards, on a grid over each curved face."""
    from OCP.BRep import BRep_Tool

    surfaces = [BRep_Tool.Surface_s(face) for face in faces_of(shape)]
    curved = [each for each in surfaces if each.Bounds() == (0, 1, 0, 1)]
    grid = [(u, v) for u in np.linspace(0, 1, 21) ** 1.5 for v in np.linspace(0, 1, 37)]
    points = pv.PolyData(
        np.array([each.Value(*at).Coord() for each in curved for at in grid]) / 1000
    )
    mesh = pv.PolyData.from_regular_faces(hull.surface().vertices_m, hull.surface().faces)
    return np.asarray(points.compute_implicit_distance(mesh)["implicit_distance"])


@pytest.mark.parametrize("name", TRAINS)
def test_it_is_one_valid_solid_of_a_few_faces_on_the_hull(name, tmp_path):
    solid, hull = solid_of(name, tmp_path), a.load_train(name).body.hull
    assert solid.ShapeType().name == "TopAbs_SOLID"
    assert is_valid(solid)
    assert len(list(faces_of(solid))) <= 10
    assert volume_m3(solid) == pytest.approx(hull.volume_m3, rel=0.001)
    assert np.abs(distances_m(solid, hull)).max() < 0.005


def test_it_has_the_volume_of_an_exact_shape_whatever_its_name(tmp_path):
    solid = solid_of({**BULLET, "name": "Żubr's \\ 🚄');\n#1="}, tmp_path)
    assert volume_m3(solid) == pytest.approx(VOLUME_M3, rel=0.005)


@pytest.mark.parametrize("name", TRAINS[:2])
def test_it_can_be_cut_and_offset(name, tmp_path):
    from OCP.BRepAlgoAPI import BRepAlgoAPI_Cut
    from OCP.BRepOffsetAPI import BRepOffsetAPI_MakeOffsetShape
    from OCP.BRepPrimAPI import BRepPrimAPI_MakeBox
    from OCP.gp import gp_Pnt

    solid, hull = solid_of(name, tmp_path), a.load_train(name).body.hull
    box = BRepPrimAPI_MakeBox(gp_Pnt(-100, -3000, -100), gp_Pnt(2000, 3000, 5000)).Shape()
    cut = BRepAlgoAPI_Cut(solid, box).Shape()
    x_m = np.linspace(0, 2, 400)
    tip_m3 = np.trapezoid(np.interp(x_m, hull.stations_m, hull.section_areas_m2), x_m)
    assert is_valid(cut)
    assert volume_m3(solid) - volume_m3(cut) == pytest.approx(tip_m3, rel=0.02)

    offset = BRepOffsetAPI_MakeOffsetShape()
    offset.PerformByJoin(solid, 20, 0.01)
    assert is_valid(offset.Shape())
    assert distances_m(offset.Shape(), hull) == pytest.approx(0.02, abs=0.003)


@pytest.mark.parametrize("name", TRAINS[:2])
def test_read_back_as_a_mesh_it_has_the_same_drag(name, tmp_path):
    require(find_spec("cascadio"), "the step extra")
    train = a.load_train(name).changed({"equipment": None, "body.finish": "smooth"})
    train = train.changed({"axles": None, "cars": None, "mass_t": None, "length_m": 30})
    a.export_shape(train, tmp_path / "a.step")
    own = a.estimate_drag(train).drag_area_m2
    read = a.estimate_drag(tmp_path / "a.step", speed_kmh=train.spec.max_speed_kmh).drag_area_m2
    assert read == pytest.approx(own, rel=0.02)
