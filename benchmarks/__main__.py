"""Regenerates docs/performance.md, or only the sections that are named.

python -m benchmarks [SECTION ...]
"""

import os
import platform
import re
import sys
from pathlib import Path

from validation.pages import section
from validation.places import ROOT

# The modules of this package, in the page's order. Each prints its section.
SECTIONS = [
    "command",
    "designs",
    "shapes",
    "meshes",
    "panel_solver",
    "crosswind",
    "waves",
    "runs",
    "routes",
    "studies",
]
PAGE = ROOT / "docs" / "performance.md"


def processor():
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = (line.split(":")[1].strip() for line in lines if line.startswith("model name"))
    return next(names, platform.machine())


INTRODUCTION = f"""# Performance

`python -m benchmarks` regenerates this page, and `python -m benchmarks meshes` one section. Each ratio is to a peer or
baseline in the same run, on {os.cpu_count()} cores of an {processor()} with Python {platform.python_version()}.
Kernels are compiled beforehand unless a row says otherwise.
"""


def regenerate(name):
    """A comment ahead of each section names its module."""
    text = section(f"benchmarks.{name}")
    _, *marked = re.split(r"(?m)^<!-- (\w+) -->$", PAGE.read_text(encoding="utf-8"))
    texts = dict(zip(marked[::2], marked[1::2], strict=True)) | {name: text}
    sections = [f"<!-- {each} -->\n{texts[each].strip()}\n" for each in SECTIONS if each in texts]
    PAGE.write_text("\n".join([INTRODUCTION, *sections]), encoding="utf-8")


if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(SECTIONS):
        sys.exit(f"There is no section {min(unknown)}. Choose from {', '.join(SECTIONS)}.")
    for name in sys.argv[1:] or SECTIONS:
        regenerate(name)
