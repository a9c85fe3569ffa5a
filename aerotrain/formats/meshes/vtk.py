"""Write values on panels as a VTK file, for ParaView or pyvista."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np

from aerotrain.arrays import Floats
from aerotrain.errors import InputError
from aerotrain.formats.files import atomic_file
from aerotrain.geometry.hull import MIRROR
from aerotrain.geometry.panels import Panels


def check_vtk_name(path: Path) -> None:
    if path.suffix.lower() not in (".vtu", ".vtk"):
        raise InputError(f"{path} is no VTK file's name. End it with .vtu or .vtk.")


def write_vtk(path: Path, panels: Panels, values: Mapping[str, Floats]) -> None:
    """Write the whole body, with each of `values` (numbers or vectors) as cell data."""
    import meshio

    check_vtk_name(path)
    if panels.half:
        values = {
            k: np.concatenate([v, v * MIRROR if v.ndim > 1 else v]) for k, v in values.items()
        }
        panels = panels.whole()
    distinct = panels.faces != np.roll(panels.faces, -1, axis=1)
    is_quad = distinct.all(axis=1)
    triangles = panels.faces[~is_quad][distinct[~is_quad]].reshape(-1, 3)
    blocks = [("quad", panels.faces[is_quad], is_quad), ("triangle", triangles, ~is_quad)]
    blocks = [block for block in blocks if len(block[1])]
    mesh = meshio.Mesh(
        panels.vertices_m,
        [(kind, cells) for kind, cells, _ in blocks],
        cell_data={name: [data[chosen] for *_, chosen in blocks] for name, data in values.items()},
    )
    with atomic_file(path) as scratch:
        meshio.write(scratch, mesh, file_format=path.suffix.lower()[1:])
