"""Regenerates docs/performance.md."""

import os
import platform
from pathlib import Path

from validation.pages import write_page


def processor():
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = (line.split(":")[1].strip() for line in lines if line.startswith("model name"))
    return next(names, platform.machine())


INTRODUCTION = f"""# Performance

`python -m benchmarks` regenerates this page. Each ratio is to a peer or baseline in the same run, on
{os.cpu_count()} cores of an {processor()} with Python {platform.python_version()}. Kernels are compiled beforehand
unless a row says otherwise.
"""
SECTIONS = ["command", "panel_solver", "meshes", "waves", "runs", "studies"]

if __name__ == "__main__":
    write_page("performance.md", INTRODUCTION, "benchmarks", SECTIONS)
