"""The formats that libraries help to read, checked for what those let pass."""

import gzip
import io
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from aerotrain.errors import AerotrainError, ImpossibleError, InputError
from aerotrain.formats.files import read_bytes
from aerotrain.formats.meshes.apart import check_extra, decoded, scratch_copy
from aerotrain.formats.meshes.gltf import scene_mesh
from aerotrain.formats.meshes.limits import MOST_BYTES, check_face_count, check_xml_depth, unpacked
from aerotrain.formats.meshes.plain import Mesh, as_utf8, triangulated
from aerotrain.formats.meshes.three_mf import build_mesh

_NOTHING: Mesh = np.empty((0, 3)), np.empty((0, 3), np.int64)
_MOST_CELLS_PER_FACE = 4  # a volume mesh may have this many times the face limit in cells
_LONGEST_HEADER = 1 << 20
_STEP_DEFLECTION, _STEP_ANGLE = 3e-4, 0.12  # of the model's middle dimension; radians


def read_ply(path: Path) -> Mesh:
    data = as_utf8(path).lstrip()
    header, end, _ = data[:_LONGEST_HEADER].partition(b"end_header")
    if not end or header[:3].lower() != b"ply":
        raise InputError(f"{path} has no full PLY header. It is cut short, or is not a PLY file.")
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
        return scene_mesh(data, path)


def read_3mf(path: Path) -> Mesh:
    with _reading(path, "3MF"):
        return build_mesh(path)


def read_gzipped(path: Path, reader: Callable[[Path], Mesh]) -> Mesh:
    """What `reader` makes of the file inside."""
    with _reading(path, "gzip"), gzip.open(path) as file:
        data = unpacked(file, path)
    with scratch_copy(data, Path(path.stem).suffix) as copy:
        try:
            return reader(copy)
        except InputError as error:
            raise InputError(error.args[0].replace(str(copy), str(path))) from error


def read_step(path: Path) -> Mesh:
    """In metres, tessellated once coarsely for its size and then in proportion to that."""
    check_extra("cascadio", "step", path, "a STEP file")
    data = as_utf8(path)
    if b"END-ISO-10303-21" not in data[-4096:].upper():
        raise InputError(f"{path} is cut short, or is not a STEP file. Export or copy it again.")
    with _reading(path, "STEP"), scratch_copy(data, ".step") as source:

        def tessellated(deflection: float, angle: float, relative: bool) -> Mesh:
            glb = decoded("step", source, deflection, angle, int(relative)).get("glb")
            return _NOTHING if glb is None else scene_mesh(glb.tobytes(), path)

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
    if data.startswith(b"<"):
        check_xml_depth(data.partition(b"<AppendedData")[0], path)
    return _decoded_mesh("VTK", data, path)


def read_gmsh(path: Path) -> Mesh:
    data = as_utf8(path).lstrip()
    if b"$EndElements" not in data:
        raise InputError(f"{path} is cut short, or is not a Gmsh mesh. Export or copy it again.")
    for counts in re.findall(rb"\$(?:Nodes|Elements)\s+(\d{1,18})(?: (\d{1,18}))?", data):
        check_face_count(int(counts[1] or counts[0]) // _MOST_CELLS_PER_FACE, path)
    return _decoded_mesh("Gmsh", data, path)


def _decoded_mesh(kind: str, data: bytes, path: Path) -> Mesh:
    with _reading(path, kind), scratch_copy(data, path.suffix.lower()) as source:
        arrays = decoded(kind.lower(), source)
    return arrays["points"], arrays["faces"]


def _read_mixed_ply(path: Path, data: bytes, stated: int) -> Mesh:
    import meshio

    try:
        mesh = meshio.ply.read(io.BytesIO(data))
    except (ImportError, AttributeError, MemoryError):
        raise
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


def _is_data(error: Exception) -> bool:
    """Whether an attribute was missed on a value from the file, and not on a library's object."""
    owner = getattr(error, "obj", error)
    return isinstance(owner, str | bytes | int | float | list | dict) or "NoneType" in str(error)


def _false_count(path: Path, stated: int) -> InputError:
    return InputError(
        f"{path} is cut short, or its counts are false: it does not hold the vertices and the "
        f"{stated:,} faces that its header states. Export or copy it again."
    )


@contextmanager
def _reading(path: Path, kind: str) -> Iterator[None]:
    """Turn whatever a library raises into a refusal."""
    try:
        with np.errstate(all="ignore"):
            yield
    except AerotrainError:
        raise
    except Exception as error:
        cause = " ".join(str(error).split())[:120] or type(error).__name__
        if isinstance(error, ImportError | AttributeError | MemoryError) and not _is_data(error):
            raise ImpossibleError(
                f"The {kind} reader failed ({cause}), through no fault of {path}. Free some "
                "memory or install aerotrain again, or give the mesh as an STL."
            ) from error
        raise InputError(
            f"{path} cannot be read as {kind} ({cause}). It may be damaged or cut short; export "
            "it again. If other programs open it, the reader is at fault: give it as an STL."
        ) from error
