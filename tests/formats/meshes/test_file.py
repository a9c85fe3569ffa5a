import json
import os
import re
import warnings
from concurrent.futures import ThreadPoolExecutor
from importlib.util import find_spec

import meshio
import numpy as np
import pytest
import pyvista
import trimesh

from aerotrain.errors import InputError
from aerotrain.formats.meshes import limits
from aerotrain.formats.meshes.file import read_mesh
from tests.mesh_shapes import box, saved
from tests.support import require

BOX = trimesh.creation.box(bounds=[[0, -1.5, 0.5], [20.25, 1.5, 3.5]])
AREA = 4 * 3 * 20.25 + 18
TEXT = {
    "stl": BOX.export(file_type="stl_ascii"),
    "obj": BOX.export(file_type="obj"),
    "off": BOX.export(file_type="off"),
    "ply": BOX.export(file_type="ply", encoding="ascii").decode(),
}
BINARY = {kind: BOX.export(file_type=kind) for kind in ("stl", "ply", "glb")}
FILES = [*((kind, text.encode()) for kind, text in TEXT.items()), *BINARY.items()]
NAMES = [*(f"text {kind}" for kind in TEXT), *(f"binary {kind}" for kind in BINARY)]


def read(folder, name, data):
    (folder / name).write_bytes(data)
    return read_mesh(folder / name)


@pytest.mark.parametrize(("kind", "data"), FILES, ids=NAMES)
def test_each_format_gives_the_box(tmp_path, kind, data):
    assert read(tmp_path, f"Łódź поезд.{kind.upper()}", data).surface.area_m2 == pytest.approx(AREA)


@pytest.mark.parametrize("kind", TEXT)
@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: text.encode("utf-16-be"),
        lambda text: text.encode("utf-32"),
        lambda text: text.replace("\n", "\r\n\r\n").encode(),
        lambda text: text.replace("\n", "\r").encode(),
        lambda text: text.replace(" ", "\t").encode(),
        lambda text: re.sub(r"(?<!ascii 1)\.", ",", text).encode(),
    ],
)
def test_text_as_people_save_it(tmp_path, kind, save):
    assert read(tmp_path, f"a.{kind}", save(TEXT[kind])).surface.area_m2 == pytest.approx(AREA)


def test_binary_stl_whose_header_starts_with_solid(tmp_path):
    data = b"solid facet normal".ljust(80) + BINARY["stl"][80:]
    assert read(tmp_path, "a.stl", data).surface.area_m2 == pytest.approx(AREA)
    with pytest.raises(InputError, match="states 12 faces and the file holds 10"):
        read(tmp_path, "a.stl", data[:-100])


def test_obj_with_relative_indices_and_a_concave_polygon(tmp_path):
    corners = [(2, 1), (1, 1), (1, 2), (0, 2), (0, 0), (2, 0)]
    text = "# Łódź\n" + "".join(f"v {x} {y} 0\n" for x, y in corners) + "f -6//1 -5 -4 \\\n-3 -2 -1"
    assert read(tmp_path, "a.obj", text.encode("cp1250")).surface.area_m2 == pytest.approx(3)


@pytest.mark.parametrize("binary", [False, True])
def test_ply_with_polygons_of_several_sizes(tmp_path, binary):
    points = np.array([[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [2, 0, 0]], float)
    cells = [("quad", np.int32([[0, 1, 2, 3]])), ("triangle", np.int32([[1, 4, 2]]))]
    meshio.write(tmp_path / "a.ply", meshio.Mesh(points, cells), binary=binary)
    assert read_mesh(tmp_path / "a.ply").surface.area_m2 == pytest.approx(1.5)


@pytest.mark.parametrize("name", ["a.vtk", "a.vtu", "a.vtp", "a.msh"])
def test_solver_formats_give_a_volume_meshs_boundary(tmp_path, name):
    grid, path = pyvista.ImageData(dimensions=(5, 3, 3)).triangulate(), tmp_path / name
    if name == "a.msh":
        meshio.write(path, meshio.Mesh(grid.points, [("tetra", grid.cells_dict[10])]), "gmsh22")
    else:
        (pyvista.Box((0, 4, 0, 2, 0, 2)) if name == "a.vtp" else grid).save(path)
    assert read_mesh(path).surface.area_m2 == pytest.approx(40)
    with pytest.raises(InputError, match="cut short"):
        read(tmp_path, name, path.read_bytes()[: path.stat().st_size * 2 // 3])


def test_gltf_places_its_nodes_and_states_its_frame(tmp_path):
    scene = trimesh.Scene(BOX)
    scene.add_geometry(BOX, transform=trimesh.transformations.translation_matrix([30, 0, 0]))
    for name, data in trimesh.exchange.gltf.export_gltf(scene).items():
        (tmp_path / name).write_bytes(data)
    mesh = read_mesh(tmp_path / "model.gltf")
    assert (mesh.surface.vertices_m[:, 0].max(), mesh.units, mesh.up) == (50.25, "m", "y")


def test_gltf_buffers_outside_its_folder_are_not_followed(tmp_path):
    files = trimesh.exchange.gltf.export_gltf(trimesh.Scene(BOX))
    tree = json.loads(files["model.gltf"])
    for buffer in tree["buffers"]:
        (tmp_path / buffer["uri"]).write_bytes(files[buffer["uri"]])
        buffer["uri"] = "../" + buffer["uri"]
    (tmp_path / "inner").mkdir()
    with pytest.raises(InputError, match="outside its own folder"):
        read(tmp_path / "inner", "a.gltf", json.dumps(tree).encode())


def step_cylinder(radius_mm, length_mm):
    """A solid cylinder along x, as the fewest STEP entities that describe one."""
    entities = f"""APPLICATION_CONTEXT('');PRODUCT_CONTEXT('',#1,'');PRODUCT('a','a','',(#2));
    PRODUCT_DEFINITION_FORMATION('','',#3);PRODUCT_DEFINITION_CONTEXT('',#1,'design');
    PRODUCT_DEFINITION('','',#4,#5);PRODUCT_DEFINITION_SHAPE('','',#6);
    (LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));
    (NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.));
    (GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT((#8,#9))
    REPRESENTATION_CONTEXT('',''));
    DIRECTION('',(1.,0.,0.));DIRECTION('',(0.,0.,1.));
    CARTESIAN_POINT('',(0.,0.,0.));CARTESIAN_POINT('',({length_mm}.,0.,0.));
    CARTESIAN_POINT('',(0.,0.,{radius_mm}.));CARTESIAN_POINT('',({length_mm}.,0.,{radius_mm}.));
    AXIS2_PLACEMENT_3D('',#13,#11,#12);AXIS2_PLACEMENT_3D('',#14,#11,#12);
    VERTEX_POINT('',#15);VERTEX_POINT('',#16);CIRCLE('',#17,{radius_mm}.);CIRCLE('',#18,{radius_mm}.);
    EDGE_CURVE('',#19,#19,#21,.T.);EDGE_CURVE('',#20,#20,#22,.T.);
    ORIENTED_EDGE('',*,*,#23,.T.);ORIENTED_EDGE('',*,*,#24,.F.);
    ORIENTED_EDGE('',*,*,#23,.F.);ORIENTED_EDGE('',*,*,#24,.T.);
    EDGE_LOOP('',(#25));EDGE_LOOP('',(#26));EDGE_LOOP('',(#27));EDGE_LOOP('',(#28));
    FACE_BOUND('',#29,.T.);FACE_BOUND('',#30,.T.);FACE_BOUND('',#31,.T.);FACE_BOUND('',#32,.T.);
    CYLINDRICAL_SURFACE('',#17,{radius_mm}.);PLANE('',#17);PLANE('',#18);
    ADVANCED_FACE('',(#33,#34),#37,.T.);ADVANCED_FACE('',(#35),#38,.F.);
    ADVANCED_FACE('',(#36),#39,.T.);CLOSED_SHELL('',(#40,#41,#42));MANIFOLD_SOLID_BREP('',#43);
    ADVANCED_BREP_SHAPE_REPRESENTATION('',(#44),#10);SHAPE_DEFINITION_REPRESENTATION(#7,#45)"""
    data = "".join(f"#{i}={text.strip()};\n" for i, text in enumerate(entities.split(";"), 1))
    header = "FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');"
    header += "FILE_SCHEMA(('AUTOMOTIVE_DESIGN'));"
    return f"ISO-10303-21;\nHEADER;{header}ENDSEC;\nDATA;\n{data}ENDSEC;\nEND-ISO-10303-21;\n"


@pytest.mark.parametrize("radius_mm", [30, 1500])
def test_step_is_in_metres_and_tessellated_in_proportion(tmp_path, radius_mm):
    require(find_spec("cascadio"), "cascadio")
    mesh = read(tmp_path, "a.STP", step_cylinder(radius_mm, 10 * radius_mm).encode())
    assert mesh.units == "m"
    assert np.ptp(mesh.surface.vertices_m[:, 0]) == pytest.approx(radius_mm / 100)
    assert mesh.surface.area_m2 == pytest.approx(22 * np.pi * (radius_mm / 1000) ** 2, rel=1e-3)
    assert len(mesh.surface.faces) < 2000


@pytest.mark.parametrize(("kind", "data"), FILES, ids=NAMES)
def test_a_file_cut_short_is_refused(tmp_path, kind, data):
    cut = data.rindex(b"f ") + 4 if kind == "obj" else len(data) - 30
    with pytest.raises(InputError, match="cut short"):
        read(tmp_path, f"a.{kind}", data[:cut])


@pytest.mark.parametrize(
    ("name", "data", "cause"),
    [
        ("a.stl", b"solid a\nendsolid a\n", "no faces"),
        ("a.stl", bytes(84), "no faces"),
        ("a.obj", b"v 0 0 0\nv 1 0 0\n", "no faces, only points"),
        ("a.obj", b"v 0 0 0\nv 1 0 0\nv nan 1 0\nf 1 2 3", "face 1 has a coordinate that is NaN"),
        ("a.obj", b"v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 4", "face 1 names a vertex"),
        ("a.obj", b"v 0 0 0\nv 1 0 O\n", "'o' where a number"),
        ("a.stl", bytes(80) + b"\xff\xff\xff\xff" + BINARY["stl"][84:], "face count is false"),
        ("a.stl", bytes(80) + b"\3\0\0\0" + BINARY["stl"][84:], "false count"),
        ("a.ply", BINARY["ply"].replace(b"face 12", b"face 4000000000"), "counts are false"),
        ("a.ply", BINARY["ply"].replace(b"face 12", b"face 10"), "counts are false"),
        ("a.off", TEXT["off"].replace("8 12", "8 14").encode(), "counts are false"),
        ("a.docx", b"words", r"Give a train file \(.toml\)"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_files_are_refused_with_their_cause(tmp_path, name, data, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, name, data)


def test_nan_in_a_binary_stl_is_refused(tmp_path):
    triangles = box([0, 0, 0], [1, 1, 1])
    triangles[4, 1, 2] = np.nan
    with pytest.raises(InputError, match=r"face 5 .* NaN"):
        read_mesh(saved(triangles, tmp_path / "a.stl"))


@pytest.mark.parametrize(("kind", "data"), FILES, ids=NAMES)
def test_the_face_limit_holds_for_every_format(tmp_path, monkeypatch, kind, data):
    monkeypatch.setattr(limits, "MOST_FACES", 11)
    with pytest.raises(InputError, match="the limit is 11"):
        read(tmp_path, f"a.{kind}", data)


def test_an_oversized_stl_is_refused_from_its_header(tmp_path, monkeypatch):
    count, path = limits.MOST_FACES + 1, tmp_path / "a.stl"
    with path.open("wb") as file:
        file.write(bytes(80) + count.to_bytes(4, "little"))
        file.truncate(84 + 50 * count)
    monkeypatch.delattr(np, "fromfile")
    with pytest.raises(InputError, match="5,000,001 faces"):
        read_mesh(path)


@pytest.mark.parametrize(("kind", "data"), FILES, ids=NAMES)
def test_damaged_files_are_read_or_refused(tmp_path, kind, data):
    random, refused = np.random.default_rng(1), 0
    for _ in range(60):
        damaged = bytearray(data)
        for place in random.integers(len(data), size=3):
            damaged[place : place + random.integers(3)] = random.choice(
                [b"-", b"99", b"\n", b"\xff"]
            )
        try:
            assert np.isfinite(read(tmp_path, f"a.{kind}", damaged).surface.triangles_m).all()
        except InputError:
            refused += 1
    assert refused


@pytest.mark.parametrize("name", ["a.ply", "a.glb", "a.step"])
def test_threads_that_read_leave_the_streams_and_the_filters_alone(tmp_path, capfd, name):
    require(name != "a.step" or find_spec("cascadio"), "cascadio")
    is_step, filters = name == "a.step", list(warnings.filters)
    (tmp_path / name).write_bytes(step_cylinder(30, 90).encode() if is_step else BINARY[name[2:]])
    count = 2 if is_step else 100

    def read_and_write(_):
        read_mesh(tmp_path / name)
        os.write(1, b".")

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(read_and_write, range(count)))
    assert capfd.readouterr() == ("." * count, "")
    assert warnings.filters == filters
