"""Run reference bodies through OpenFOAM, as a user would, and record the results.

    python -m validation.reference_cfd_run "elliptic 5" "ahmed 12.5" [--quality fine] [--keep DIR]

A body takes some minutes at standard quality, so this is not part of the tests.
"""

import argparse
import json
import resource
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

from aerotrain.formats.meshes.file import write_stl
from aerotrain.formats.train_file import write_train_file
from validation.bodies import AHMED_SPEED_KMH, ahmed_body, reference_train

RECORD = Path(__file__).with_name("reference_cfd_runs.json")
_AHMED_OPTIONS = f"--units m --forward=-x --up z --clearance-m 0.05 --speed-kmh {AHMED_SPEED_KMH}"


def recorded_runs():
    return json.loads(RECORD.read_text())["runs"] if RECORD.exists() else []


def run(shape, size, quality, folder):
    """`size` is a flat end's edge radius, another end's length, or the Ahmed body's slant."""
    name = f"{shape}-{size:g}"
    if shape == "ahmed":
        write_stl(ahmed_body(size).solids[0], folder / f"{name}.stl")
        train = f"{name}.stl {_AHMED_OPTIONS}"
    else:
        write_train_file(reference_train(shape, size).spec, folder / f"{name}.toml")
        train = f"{name}.toml"
    case = f"{name}-{quality}"
    commands = [
        f"aerotrain foam export {train} {case} --quality {quality} --overwrite",
        f"aerotrain foam run {case} --no-compare --json",
    ]
    start_s = _children_cpu_s()
    for command in commands:
        printed = subprocess.check_output([sys.executable, "-m", *shlex.split(command)], cwd=folder)
    result = json.loads(printed)
    areas = ("drag_area_m2", "drag_area_std_m2", "friction_m2", "pressure_m2")
    return {
        "shape": shape,
        "size": size,
        "quality": quality,
        **{key: result[key] for key in ("cells", "iterations", "converged")},
        "cpu_s": round(_children_cpu_s() - start_s),
        **{key: _rounded(result[key]) for key in areas},
        "patches": {
            patch: {part: _rounded(area) for part, area in parts.items()}
            for patch, parts in result["patches"].items()
        },
        "warnings": result["warnings"],
        "command": " && ".join(commands),
    }


def record(new):
    runs = {(old["shape"], old["size"], old["quality"]): old for old in [*recorded_runs(), new]}
    content = {"format": 1, "runs": [runs[key] for key in sorted(runs)]}
    RECORD.write_text(json.dumps(content, indent=1) + "\n")


def _rounded(value):
    return float(f"{value:.4g}")


def _children_cpu_s():
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("bodies", nargs="+", help='such as "flat 0.15" or "ahmed 25"')
    parser.add_argument("--quality", default="standard")
    parser.add_argument("--keep", type=Path, help="a folder to keep the cases in")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        for shape, size in map(str.split, arguments.bodies):
            found = run(shape, float(size), arguments.quality, arguments.keep or Path(scratch))
            record(found)
            print(json.dumps(found))
