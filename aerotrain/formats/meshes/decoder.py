"""A program that runs the readers written in C++, for `libraries.py`.

They print on their own, keep global state and can crash on a damaged file, so they get a process
to themselves. It imports nothing of aerotrain's, and leaves arrays or an error in SOURCE.npz.

python decoder.py JOB SOURCE [NUMBER...]
"""

import sys
from pathlib import Path
from typing import Any

import numpy as np

Arrays = dict[str, Any]


def step(source: Path, deflection: float, angle: float, relative: float) -> Arrays:
    sys.modules["trimesh"] = None  # type: ignore[assignment]  # optional to it, and slow to load
    import cascadio

    target = source.with_suffix(".glb")
    target.unlink(missing_ok=True)
    cascadio.step_to_glb(str(source), str(target), deflection, angle, bool(relative))
    return {"glb": np.fromfile(target, np.uint8)} if target.exists() else {}


def vtk(source: Path) -> Arrays:
    import pyvista

    with pyvista.VtkErrorCatcher(send_to_logging=False) as catcher:
        grid = pyvista.read(source)
    if catcher.events:
        raise ValueError("its data does not match its counts")
    return _boundary(grid)


def gmsh(source: Path) -> Arrays:
    import meshio
    import pyvista

    mesh = meshio.gmsh.read(source)
    highest = max((block.dim for block in mesh.cells), default=0)
    if highest < 2:
        return {"points": mesh.points, "faces": np.empty((0, 3), np.int64)}
    cells = [block for block in mesh.cells if block.dim == highest]
    return _boundary(pyvista.from_meshio(meshio.Mesh(mesh.points, cells)))


def draco(source: Path) -> Arrays:
    """For each named stream, "NAME/faces" and "NAME/ID" for each of its attributes."""
    import DracoPy

    found = {}
    for name, stream in np.load(source).items():
        mesh = DracoPy.decode(stream.tobytes())
        found[f"{name}/faces"] = np.reshape(getattr(mesh, "faces", []), (-1, 3))
        found[f"{name}/points"] = np.reshape(mesh.points, (-1, 3))
        for attribute in getattr(mesh, "attributes", ()):
            found[f"{name}/{attribute['unique_id']}"] = attribute["data"]
    return found


def _boundary(grid: Any) -> Arrays:
    import pyvista
    from vtkmodules.vtkFiltersGeometry import vtkDataSetSurfaceFilter

    finder = vtkDataSetSurfaceFilter()
    finder.SetInputData(grid)
    finder.Update()
    surface = pyvista.wrap(finder.GetOutput()).triangulate()
    faces = np.array(surface.faces).reshape(-1, 4)[:, 1:]
    return {"points": np.array(surface.points, float), "faces": faces}


if __name__ == "__main__":
    job, source, *numbers = sys.argv[1:]
    try:
        arrays = globals()[job](Path(source), *map(float, numbers))
    except Exception as error:
        arrays = {"error": str(error) or type(error).__name__}
        arrays["missing"] = isinstance(error, ImportError)
    np.savez(f"{source}.npz", **arrays)
