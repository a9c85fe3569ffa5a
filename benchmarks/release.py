"""An earlier release, taken from git, and what a process costs under it or under this checkout."""

import io
import os
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path
from typing import NamedTuple

from validation.places import ROOT

RELEASE = "8ec0646"
NO_HISTORY = f"Release {RELEASE} was not measured: that needs git, and a clone with its history."
ONE_THREAD = {f"{library}_NUM_THREADS": "1" for library in ("NUMBA", "OMP", "OPENBLAS")}


class Cost(NamedTuple):
    output: str
    cpu_s: float
    peak_gb: float


def trees(release=RELEASE):
    """The folders to compare, by name. The release's stays in build/, with its kernels."""
    folder = ROOT / "build" / f"release-{release}"
    if not folder.is_dir():
        try:
            archive = subprocess.check_output(["git", "archive", release], cwd=ROOT)
        except (OSError, subprocess.CalledProcessError):
            return {"Now": ROOT}
        folder.parent.mkdir(exist_ok=True)
        unpacked = Path(tempfile.mkdtemp(dir=folder.parent))
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(unpacked, filter="data")
        unpacked.rename(folder)
    return {f"Release {release}": folder, "Now": ROOT}


def started(tree, *arguments, **options):
    """Python with these arguments, on one thread."""
    command = [sys.executable, "-W", "ignore", *map(str, arguments)]
    settings = os.environ | ONE_THREAD | {"PYTHONPATH": str(tree)}
    return subprocess.Popen(command, cwd=tree, env=settings, stdout=subprocess.PIPE, **options)


def cost(tree, *arguments):
    with tempfile.TemporaryFile() as errors:
        with started(tree, *arguments, stderr=errors) as child:
            output = child.stdout.read().decode()
            _, status, usage = os.wait4(child.pid, 0)
        errors.seek(0)
        assert status == 0, errors.read().decode()
    return Cost(output, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e9)
