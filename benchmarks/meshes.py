"""Time and memory of `aerotrain drag` on a mesh of 200 thousand triangles and one of 2 million."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from tests.mesh_shapes import bogie, car, saved
from validation.pages import markdown_table
from validation.places import ROOT

SIZES = {"200k": (316, 105), "2M": (1000, 333)}  # points around, and rings on each third


def write_mesh(size, path):
    around, along = SIZES[size]
    body = car(around=around, along=along, middle=along)
    saved(np.concatenate([body, bogie(6), bogie(24)]), path)


def measured(path):
    """The drag area, CPU seconds and peak gigabytes of the whole command, start-up included."""
    command = [sys.executable, "-m", "aerotrain", "drag", path, "--units", "m", "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as child:
        drag_m2 = json.load(child.stdout)["drag_area_m2"]
        usage = os.wait4(child.pid, 0)[2]
    return drag_m2, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e9


def report():
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, f"{size}.stl") for size in SIZES]
        for size, path in zip(SIZES, paths, strict=True):
            # In a child, because this process's own peak would pass to those that it starts.
            script = f"import sys, pathlib, benchmarks.meshes as m; m.write_mesh('{size}', pathlib.Path(sys.argv[1]))"
            subprocess.run([sys.executable, "-c", script, path], check=True, cwd=ROOT)
        faces = [(path.stat().st_size - 84) // 50 for path in paths]
        measured(paths[0])  # compiles
        small, large = (measured(path) for path in paths)
    rows = [
        [f"{count:,}", f"{seconds:.1f}", f"{gigabytes:.2f}", f"{drag_m2:.4f}"]
        for count, (drag_m2, seconds, gigabytes) in zip(faces, (small, large), strict=True)
    ]
    return "\n\n".join(
        [
            "## Large meshes",
            "The whole `aerotrain drag` command on a binary STL of a 30 m car with eight wheels.",
            markdown_table(["Triangles", "CPU, s", "Peak memory, GB", "Drag area, m²"], rows),
            f"Ten times the triangles take {large[1] / small[1]:.1f}× the time (target: 12× at most) "
            f"and {large[2]:.2f} GB (target: under 3 GB).",
        ]
    )


if __name__ == "__main__":
    print(report())
