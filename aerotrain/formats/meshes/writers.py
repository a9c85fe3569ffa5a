"""Write a shape for CAD: its surface as STL, OBJ or GLB, or its curves as DXF."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from aerotrain.arrays import Floats
from aerotrain.formats.files import atomic_file
from aerotrain.formats.meshes.plain import STL_RECORD
from aerotrain.geometry.surface import Surface

PER_METRE = {"m": 1.0, "mm": 1000.0}


def write_surface(parts: Mapping[str, Surface], path: Path, units: str = "m") -> None:
    """As the file's suffix says. The parts share one array of vertices."""
    if path.suffix.lower() == ".glb":
        write_glb(parts, path)
    elif path.suffix.lower() == ".obj":
        write_obj(parts, path, units)
    else:
        faces = np.concatenate([part.faces for part in parts.values()])
        write_stl(Surface(next(iter(parts.values())).vertices_m, faces), path, units)


def write_stl(surface: Surface, path: Path, units: str = "m") -> None:
    """A binary one."""
    records = np.zeros(len(surface.faces), STL_RECORD)
    vectors = surface.area_vectors_m2
    records["normal"] = vectors / (np.linalg.norm(vectors, axis=1, keepdims=True) + 1e-300)
    records["corners"] = PER_METRE[units] * surface.triangles_m
    with atomic_file(path) as scratch, scratch.open("wb") as file:
        file.write(_heading(units).encode().ljust(80))
        file.write(len(records).to_bytes(4, "little"))
        file.write(records.tobytes())


def write_obj(parts: Mapping[str, Surface], path: Path, units: str = "m") -> None:
    """A group for each part. The parts share one array of vertices."""
    vertices_m = next(iter(parts.values())).vertices_m
    with atomic_file(path) as scratch, scratch.open("w", encoding="ascii", newline="\n") as file:
        file.write(f"# {_heading(units)}\n")
        np.savetxt(file, PER_METRE[units] * vertices_m, "v %.9g %.9g %.9g")
        for name, surface in parts.items():
            file.write(f"g {name}\n")
            np.savetxt(file, surface.faces + 1, "f %d %d %d")


def write_glb(parts: Mapping[str, Surface], path: Path) -> None:
    """A node for each part. The format is always in metres, with y up."""
    import trimesh

    scene = trimesh.Scene()
    for name, surface in parts.items():
        mesh = trimesh.Trimesh(
            surface.vertices_m[:, [0, 2, 1]] * [1, 1, -1], surface.faces, process=False
        )
        mesh.remove_unreferenced_vertices()
        scene.add_geometry(mesh, node_name=name, geom_name=name)
    with atomic_file(path) as scratch:
        scratch.write_bytes(scene.export(file_type="glb"))


def write_dxf(layers: Mapping[str, Sequence[Floats]], path: Path, units: str = "m") -> None:
    """Each curve is a 3D polyline in its true place. One that ends where it starts is closed."""
    from ezdxf import zoom
    from ezdxf.filemanagement import new
    from ezdxf.units import MM, M

    drawing = new(units={"m": M, "mm": MM}[units])
    for colour, (name, curves) in enumerate(layers.items(), start=1):
        drawing.layers.add(name, color=colour)
        for points_m in curves:
            closed = bool(np.allclose(points_m[0], points_m[-1]))
            points = PER_METRE[units] * (points_m[:-1] if closed else points_m)
            drawing.modelspace().add_polyline3d(
                points.tolist(), close=closed, dxfattribs={"layer": name}
            )
    corners = PER_METRE[units] * np.concatenate([c for curves in layers.values() for c in curves])
    low, high = corners.min(axis=0).tolist(), corners.max(axis=0).tolist()
    drawing.modelspace().reset_extents(low, high)
    drawing.header["$EXTMIN"], drawing.header["$EXTMAX"] = low, high
    zoom.window(drawing.modelspace(), low, high)
    with atomic_file(path) as scratch:
        drawing.saveas(scratch)


def _heading(units: str) -> str:
    return f"aerotrain: {'metres' if units == 'm' else 'millimetres'}, nose to -x, z up"
