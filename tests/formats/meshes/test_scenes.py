"""glTF and 3MF, whose meshes are placed by a tree."""

import base64
import json
import zipfile
from importlib.util import find_spec

import numpy as np
import pytest
import trimesh
from scipy.spatial.transform import Rotation

from aerotrain.errors import InputError
from aerotrain.formats.meshes import apart
from aerotrain.formats.meshes.file import read_mesh
from tests.support import require

BOX = trimesh.creation.box(bounds=[[0, 0.5, -1.5], [20, 3.5, 1.5]])
DRACO = "KHR_draco_mesh_compression"
KINDS = {"u1": 5121, "u2": 5123, "u4": 5125, "f4": 5126}


def gltf(arrays, primitive, **tree):
    """A tree with a buffer view and an accessor for each array."""
    views, accessors, data = [], [], b""
    for index, array in enumerate(arrays):
        views.append({"buffer": 0, "byteOffset": len(data), "byteLength": array.nbytes})
        kind = {(): "SCALAR", (3,): "VEC3", (4,): "VEC4", (4, 4): "MAT4"}[array.shape[1:]]
        component = KINDS[array.dtype.str[1:]]
        accessors.append(
            {"bufferView": index, "componentType": component, "count": len(array), "type": kind}
        )
        data += array.tobytes() + bytes(-array.nbytes % 4)
    return {
        "nodes": [{"mesh": 0}],
        "meshes": [{"primitives": [primitive]}],
        "accessors": accessors,
        "bufferViews": views,
        "buffers": [{"uri": "data:;base64," + base64.b64encode(data).decode()}],
        **tree,
    }


def read(folder, tree):
    (folder / "a.gltf").write_text(json.dumps(tree))
    return read_mesh(folder / "a.gltf").surface


def bounds(surface):
    return np.array([surface.vertices_m.min(axis=0), surface.vertices_m.max(axis=0)])


def skinned(weights=(1, 0, 0, 0), unbind=None, nodes=({}, {})):
    """The box on two joints, under a node of its own that must not count."""
    arrays = [
        BOX.vertices.astype("f4"),
        BOX.faces.ravel().astype("u4"),
        np.tile(np.array([0, 1, 0, 0], "u1"), (8, 1)),
        np.broadcast_to(weights, (8, 4)).astype("f4"),
        np.array([np.eye(4) if unbind is None else unbind.T] * 2, "f4"),
    ]
    primitive = {"attributes": {"POSITION": 0, "JOINTS_0": 2, "WEIGHTS_0": 3}, "indices": 1}
    skin = {"joints": [1, 2]} | ({} if unbind is None else {"inverseBindMatrices": 4})
    own = {"mesh": 0, "skin": 0, "scale": [0.5] * 3}
    return gltf(arrays, primitive, nodes=[own, *nodes], skins=[skin])


def compressed(tree):
    """The same tree, with its one primitive packed by Draco."""
    require(find_spec("DracoPy"), "DracoPy")
    import DracoPy

    extras = {
        1: np.tile(np.array([0, 1, 0, 0], "u1"), (8, 1)),
        2: np.tile(np.array([0, 1, 0, 0], "f4"), (8, 1)),
    }
    stream = DracoPy.encode(BOX.vertices, BOX.faces, 16, generic_attributes=extras)
    tree["buffers"].append({"uri": "data:;base64," + base64.b64encode(stream).decode()})
    tree["bufferViews"].append({"buffer": 1, "byteLength": len(stream)})
    for accessor in tree["accessors"][:4]:
        del accessor["bufferView"]
    attributes = {"POSITION": 0, "JOINTS_0": 1, "WEIGHTS_0": 2}
    packed = {"bufferView": len(tree["bufferViews"]) - 1, "attributes": attributes}
    tree["meshes"][0]["primitives"][0]["extensions"] = {DRACO: packed}
    return {**tree, "extensionsRequired": [DRACO]}


@pytest.mark.parametrize(("mode", "order"), [(5, [0, 1, 3, 2]), (6, [0, 1, 2, 3])])
def test_quantised_strips_and_fans_are_placed_at_each_instance(tmp_path, mode, order):
    square = np.array([[0, 0, 0], [255, 0, 0], [255, 255, 0], [0, 255, 0]], "u1")[order]
    instances = {"EXT_mesh_gpu_instancing": {"attributes": {"SCALE": 1}}}
    tree = gltf(
        [square, np.array([[1, 1, 1], [2, 3, 1]], "f4")],
        {"attributes": {"POSITION": 0}, "mode": mode},
        nodes=[{"mesh": 0, "extensions": instances}, {"children": [0], "scale": [2, 1, 1]}],
    )
    tree["accessors"][0]["normalized"] = True
    assert read(tmp_path, tree).area_vectors_m2.sum(axis=0) == pytest.approx([0, 0, 14])
    with pytest.raises(InputError, match="EXT_unheard_of"):
        read(tmp_path, {**tree, "extensionsRequired": ["EXT_unheard_of"]})


def test_a_skinned_mesh_ignores_its_own_node(tmp_path):
    assert bounds(read(tmp_path, skinned())) == pytest.approx(BOX.bounds)


def test_joints_move_a_skin_from_where_it_was_bound(tmp_path):
    bound = trimesh.transformations.translation_matrix([10, 0, 0])
    turn = Rotation.from_euler("y", 90, degrees=True).as_quat().tolist()
    nodes = (
        {"translation": [10, 0, 0], "rotation": turn, "children": [2]},
        {"translation": [0, 4, 0]},
    )
    found = read(tmp_path, skinned((0.75, 0.25, 0, 0), np.linalg.inv(bound), nodes))
    assert bounds(found) == pytest.approx(np.array([[8.5, 1.5, -10], [11.5, 4.5, 10]]))


def test_a_morph_target_counts_at_its_stated_weight(tmp_path):
    arrays = [BOX.triangles.reshape(-1, 3).astype("f4")] * 2
    tree = gltf(arrays, {"attributes": {"POSITION": 0}, "targets": [{"POSITION": 1}]})
    tree["meshes"][0]["weights"] = [0.5]
    assert bounds(read(tmp_path, tree)) == pytest.approx(1.5 * BOX.bounds)


@pytest.mark.parametrize("on_joints", [False, True])
def test_draco_is_read(tmp_path, on_joints):
    tree = compressed(skinned(nodes=({}, {"scale": [2, 2, 2]})))
    if not on_joints:
        del tree["nodes"][0]["skin"]
    found, scale = read(tmp_path, tree), 2 if on_joints else 0.5
    assert bounds(found) == pytest.approx(scale * BOX.bounds, abs=1e-3)
    assert found.area_m2 == pytest.approx(scale**2 * BOX.area, rel=1e-3)


def test_draco_names_its_extra_and_a_damaged_stream_is_refused(tmp_path, monkeypatch):
    tree = compressed(skinned())
    tree["bufferViews"][-1]["byteLength"] //= 2
    with pytest.raises(InputError, match="damaged or cut short"):
        read(tmp_path, tree)
    monkeypatch.setattr(apart, "find_spec", lambda name: None)
    with pytest.raises(InputError, match=r"aerotrain\[draco\]"):
        read(tmp_path, tree)


def package(path, model="", kind="model", entry="3D/a.model", target="/3D/a.model", more=""):
    """Two boxes, in cm. The second is of this kind."""
    points = "".join(f'<vertex x="{x}" y="{y}" z="{z}"/>' for x, y, z in BOX.vertices)
    faces = "".join(f'<triangle v1="{a}" v2="{b}" v3="{c}"/>' for a, b, c in BOX.faces)
    mesh = f"<mesh><vertices>{points}</vertices><triangles>{faces}</triangles></mesh>"
    with zipfile.ZipFile(path, "w") as file:
        file.writestr("_rels/.rels", f'<R><R Type="x/3dmodel" Target="{target}"/></R>')
        file.writestr(
            entry,
            f'<model unit="centimeter" {model}><resources><object id="1">{mesh}</object>'
            f'<object id="2" type="{kind}">{mesh}</object><object id="3"><components>'
            '<component objectid="1"/>'
            '<component objectid="2" transform="1 0 0 0 1 0 0 0 1 30 0 0"/>'
            f'</components></object></resources><build><item objectid="3"/></build>{more}</model>',
        )
    return path


def requiring(extension):
    namespace = f"http://schemas.microsoft.com/3dmanufacturing/{extension}"
    return f'xmlns:e="{namespace}" requiredextensions="e"'


@pytest.mark.parametrize(
    ("options", "boxes", "length_m"),
    [
        ({}, 2, 0.5),
        ({"kind": "surface"}, 2, 0.5),
        ({"kind": "support"}, 1, 0.2),
        ({"kind": "solidsupport"}, 1, 0.2),
        ({"target": "/3d/A.MODEL"}, 2, 0.5),
        ({"target": "3D/my%20train.model", "entry": "3D/My train.model"}, 2, 0.5),
        ({"model": requiring("production/2015/06")}, 2, 0.5),
        ({"model": requiring("material/2015/02")}, 2, 0.5),
    ],
)
def test_3mf_has_its_unit_and_its_components_but_no_supports(tmp_path, options, boxes, length_m):
    found = read_mesh(package(tmp_path / "a.3mf", **options)).surface
    expected = boxes * 1e-4 * BOX.area, length_m
    assert (found.area_m2, found.vertices_m.max()) == pytest.approx(expected)


@pytest.mark.parametrize("extension", ["beamlattice/2017/02", "slice/2015/07"])
def test_3mf_that_requires_another_extension_is_refused_by_name(tmp_path, extension):
    with pytest.raises(InputError, match=extension):
        read_mesh(package(tmp_path / "a.3mf", requiring(extension)))


@pytest.mark.parametrize("name", ["a.gltf", "a.3mf", "a.vtu"])
def test_deep_nesting_is_refused(tmp_path, name):
    path, tags = tmp_path / name, "<a>" * 100_000 + "</a>" * 100_000
    if name == "a.3mf":
        package(path, more=tags)
    else:
        path.write_text("[" * 100_000 + "]" * 100_000 if name == "a.gltf" else tags)
    with pytest.raises(InputError, match="nested over 100 levels"):
        read_mesh(path)


def test_brackets_in_a_name_are_no_nesting_and_nodes_may_go_deep(tmp_path):
    chain = [{"children": [i], "name": '\\"' + "[" * 200} for i in range(2000)]
    tree = gltf([BOX.triangles.reshape(-1, 3).astype("f4")], {"attributes": {"POSITION": 0}})
    tree["nodes"] += chain
    assert read(tmp_path, tree).area_m2 == pytest.approx(BOX.area)
