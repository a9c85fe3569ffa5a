"""PLY, glTF, VTK, Gmsh and STEP, read by libraries and checked for what they let pass."""

import io
import json
import os
import re
import sys
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import numpy as np

from aerotrain.errors import AerotrainError, InputError
from aerotrain.formats.files import read_bytes
from aerotrain.formats.meshes.limits import MOST_BYTES, check_face_count
from aerotrain.formats.meshes.plain import Mesh, as_utf8, triangulated

_NOTHING: Mesh = np.empty((0, 3)), np.empty((0, 3), np.int64)
_MOST_CELLS_PER_FACE = 4  # a volume mesh may have this many times the face limit in cells
_LONGEST_HEADER = 1 << 20
_STEP_DEFLECTION, _STEP_ANGLE = 3e-4, 0.12  # of the model's middle dimension; radians


def read_ply(path: Path) -> Mesh:
    data = as_utf8(path).lstrip()
    header, end, _ = data[:_LONGEST_HEADER].partition(b"end_header")
    if not end or header[:3].lower() != b"ply":
        raise InputError(f"{path} has no whole PLY header. It is cut short, or is not a PLY file.")
    counts = {name: int(n) for name, n in re.findall(rb"element\s+(\w+)\s+(\d{1,18})", header)}
    stated = counts.get(b"face", 0)
    if sum(counts.values()) > len(data):
        raise _false_count(path, stated)
    check_face_count(stated, path)
    if not stated:
        return np.zeros((min(counts.get(b"vertex", 0), 1), 3)), _NOTHING[1]
    rest = data[len(header + end) :]
    if re.search(rb"format\s+ascii", header):
        rows = [row for row in rest.replace(b",", b".").rstrip(b"\x1a").splitlines() if row.strip()]
        if len(rows) != sum(counts.values()):
            raise _false_count(path, stated)
        rest = b"\n".join([b"", *rows, b""])
    lines = [
        line.strip() for line in header.splitlines() if not re.match(rb"\s*(comm|obj_|$)", line)
    ]
    with _reading(path, "PLY"):
        from trimesh.exchange.ply import load_ply

        data = b"\n".join([*lines, end + rest])
        try:
            raw = load_ply(io.BytesIO(data), skip_materials=True, fix_texture=False)
        except ValueError:  # trimesh reads binary faces only if they are all of one size
            return _read_mixed_ply(path, data, stated)
        faces = raw["metadata"]["_ply_raw"]["face"]["data"]
        names = faces if isinstance(faces, dict) else faces.dtype.names
        polygons = faces[next(name for name in names if name.startswith("vertex_ind"))]
        polygons = polygons["f1"] if polygons.dtype.names else polygons
        return _from_polygons(raw["vertices"], polygons, path)


def read_gltf(path: Path) -> Mesh:
    """Every mesh of the scene, where its nodes put it. Buffers must lie beside the file."""
    with _reading(path, "glTF"):
        data = as_utf8(path) if path.suffix.lower() == ".gltf" else read_bytes(path, MOST_BYTES)
        return _scene_mesh(data, path)


def read_step(path: Path) -> Mesh:
    """In metres, tessellated once coarsely for its size and then in proportion to that."""
    try:
        import cascadio
    except ImportError as error:
        raise InputError(
            f"{path} is a STEP file, which needs the step extra. "
            'Run pip install "aerotrain[step]", or export an STL.'
        ) from error
    data = as_utf8(path)
    if b"END-ISO-10303-21" not in data[-4096:].upper():
        raise InputError(f"{path} is cut short, or is not a STEP file. Export or copy it again.")
    with _reading(path, "STEP"), _scratch_copy(data, ".step") as source:

        def tessellated(deflection: float, angle: float, relative: bool) -> Mesh:
            target = source.with_suffix(".glb")
            cascadio.step_to_glb(str(source), str(target), deflection, angle, relative)
            return _scene_mesh(target.read_bytes(), path) if target.exists() else _NOTHING

        vertices, faces = tessellated(0.1, 1.0, True)
        if not len(faces):
            return _NOTHING
        size_mm = 1000 * float(np.median(np.ptp(vertices, axis=0)))
        return tessellated(_STEP_DEFLECTION * size_mm, _STEP_ANGLE, False)


def read_vtk(path: Path) -> Mesh:
    data = as_utf8(path).lstrip()
    pattern = rb'(?:NumberOf(?:Cells|Polys|Points)="|\n(?:CELLS|POLYGONS|POINTS) +)(\d{1,18})'
    check_face_count(
        max(map(int, re.findall(pattern, data)), default=0) // _MOST_CELLS_PER_FACE, path
    )
    with _reading(path, "VTK"), _scratch_copy(data, path.suffix.lower()) as source:
        import pyvista

        with pyvista.VtkErrorCatcher(send_to_logging=False) as catcher:
            grid = pyvista.read(source)
        if catcher.events:
            raise ValueError("its data does not match its counts")
        return _boundary(grid)


def read_gmsh(path: Path) -> Mesh:
    data = as_utf8(path).lstrip()
    if b"$EndElements" not in data:
        raise InputError(f"{path} is cut short, or is not a Gmsh mesh. Export or copy it again.")
    for counts in re.findall(rb"\$(?:Nodes|Elements)\s+(\d{1,18})(?: (\d{1,18}))?", data):
        check_face_count(int(counts[1] or counts[0]) // _MOST_CELLS_PER_FACE, path)
    with _reading(path, "Gmsh"), _scratch_copy(data, ".msh") as source:
        import meshio
        import pyvista

        mesh = meshio.gmsh.read(source)
        highest = max((block.dim for block in mesh.cells), default=0)
        if highest < 2:
            return mesh.points, _NOTHING[1]
        cells = [block for block in mesh.cells if block.dim == highest]
        return _boundary(pyvista.from_meshio(meshio.Mesh(mesh.points, cells)))


def _boundary(grid: Any) -> Mesh:
    import pyvista
    from vtkmodules.vtkFiltersGeometry import vtkDataSetSurfaceFilter

    finder = vtkDataSetSurfaceFilter()
    finder.SetInputData(grid)
    finder.Update()
    surface = pyvista.wrap(finder.GetOutput()).triangulate()
    return np.array(surface.points, float), np.array(surface.faces).reshape(-1, 4)[:, 1:]


def _read_mixed_ply(path: Path, data: bytes, stated: int) -> Mesh:
    import meshio

    try:
        mesh = meshio.ply.read(io.BytesIO(data))
    except Exception as error:
        raise _false_count(path, stated) from error
    polygons = [polygon for block in mesh.cells for polygon in block.data]
    if len(polygons) != stated or len({len(polygon) for polygon in polygons}) == 1:
        raise _false_count(path, stated)
    return _from_polygons(mesh.points, polygons, path)


def _from_polygons(vertices: Any, polygons: Any, path: Path) -> Mesh:
    points = np.asarray(vertices, float)
    if getattr(polygons, "ndim", 1) == 2:
        corners, sizes = polygons.ravel(), np.full(len(polygons), polygons.shape[1])
    else:
        corners, sizes = np.concatenate(list(polygons)), np.array([len(p) for p in polygons])
    return points, triangulated(points, corners.astype(np.int64), sizes, path)


def _scene_mesh(data: bytes, path: Path) -> Mesh:
    from trimesh import load_scene

    binary = data[:4] == b"glTF"
    if binary and int.from_bytes(data[8:12], "little") > len(data):
        raise InputError(f"{path} is cut short. Export or copy it again.")
    tree = json.loads(data[20 : 20 + int.from_bytes(data[12:16], "little")] if binary else data)
    if packed := [name for name in tree.get("extensionsRequired", []) if "compression" in name]:
        raise InputError(f"{path} is compressed by {packed[0]}. Export it without compression.")
    sizes = [
        sum(
            tree["accessors"][p.get("indices", p["attributes"]["POSITION"])]["count"]
            for p in m["primitives"]
        )
        for m in tree.get("meshes", [])
    ]
    placed = sum(sizes[node["mesh"]] for node in tree.get("nodes", []) if "mesh" in node)
    largest = max((accessor["count"] for accessor in tree.get("accessors", [])), default=0)
    check_face_count(max(placed, largest) // 3, path)
    uris = [buffer["uri"] for buffer in tree.get("buffers", []) if "uri" in buffer]
    buffers = {uri: _buffer_beside(path, uri) for uri in uris if not uri.startswith("data:")}
    scene = load_scene(
        io.BytesIO(data), "glb" if binary else "gltf", buffers, skip_materials=True, process=False
    )
    vertices, faces, count = [_NOTHING[0]], [_NOTHING[1]], 0
    for node in scene.graph.nodes_geometry:
        transform, name = scene.graph[node]
        mesh = scene.geometry[name]
        if hasattr(mesh, "faces"):
            vertices.append(mesh.vertices @ transform[:3, :3].T + transform[:3, 3])
            faces.append(mesh.faces + count)
            count += len(mesh.vertices)
    return np.concatenate(vertices), np.concatenate(faces)


def _buffer_beside(path: Path, uri: str) -> bytes:
    target = (path.parent / unquote(uri)).resolve()
    if ":" in uri or not target.is_relative_to(path.parent.resolve()):
        raise InputError(
            f'{path} refers to "{uri[:80]}", outside its own folder, and that is never followed. '
            "Export it as one .glb file."
        )
    return read_bytes(target, MOST_BYTES)


def _false_count(path: Path, stated: int) -> InputError:
    return InputError(
        f"{path} is cut short, or its counts are false: it does not hold the vertices and the "
        f"{stated:,} faces that its header states. Export or copy it again."
    )


@contextmanager
def _scratch_copy(data: bytes, suffix: str) -> Iterator[Path]:
    """The data under a plain name, for libraries that want a file and mind its spelling."""
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, "mesh").with_suffix(suffix)
        copy.write_bytes(data)
        yield copy


@contextmanager
def _reading(path: Path, kind: str) -> Iterator[None]:
    """Turn whatever a library raises into a refusal, and keep its chatter off the terminal."""
    sys.stdout.flush()
    saved = [os.dup(stream) for stream in (1, 2)]
    try:
        with Path(os.devnull).open("w") as nowhere, warnings.catch_warnings():
            warnings.simplefilter("ignore")
            for stream in (1, 2):
                os.dup2(nowhere.fileno(), stream)
            yield
    except AerotrainError:
        raise
    except Exception as error:
        cause = " ".join(str(error).split())[:120] or type(error).__name__
        raise InputError(
            f"{path} cannot be read as {kind} ({cause}). "
            "It is damaged or cut short; export it again."
        ) from error
    finally:
        for stream, original in zip((1, 2), saved, strict=True):
            os.dup2(original, stream)
            os.close(original)
