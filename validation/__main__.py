"""Regenerates docs/validation.md, and the README's table of headline figures.

    python -m validation [MODULE...]

With modules' names, such as `tunnels`, only their sections are made again.
"""

import re
import sys

from validation.pages import HEADLINE, markdown_table, section, write_page
from validation.places import ROOT

PAGE, README = ROOT / "docs" / "validation.md", ROOT / "README.md"
INTRODUCTION = """# Validation

Every comparison with measurement, CFD, theory and other programs. `python -m validation` regenerates this page;
the OpenFOAM figures are read from recorded runs. An error is aerotrain's figure over the reference, less one, and a mean error is a mean of
sizes. Each comparison has one of three labels:

| Label | The reference | What agreement shows |
| --- | --- | --- |
| **Validation** | Measurements or CFD that set no constant and did not shape the model | How well a new case is predicted |
| **Calibration** | Data that set a constant or shaped the model | How well they are fitted. Expect larger errors on a new case |
| **Verification** | An exact solution, a formula, synthetic data or another program | That the equations are solved rightly, and nothing about real trains |

**No measurement of a real train's drag is validation**: every published set that was found helped to shape the model. The drag is validated against
CFD only. The [bibliography](bibliography.md) says how far each source was checked.
"""
SECTIONS = [
    *("bare_bodies", "own_shapes", "gear", "coupled", "optimised_nose", "cfd_loop", "cfd_error"),
    *("tail_only", "measured_trains", "findings", "freight", "crosswind"),
    *("sketches", "levers"),
    *("friction", "panel_flow", "meshes", "tunnels", "formulas", "field_tests", "exports", "runs"),
]


def with_section(page, text):
    """The page with this section in place of the one that has its heading, or else at its end."""
    heading = re.escape(text.partition("\n")[0])
    old = re.search(rf"^{heading}\n.*?(?=\n\n## |\n\Z)", page, re.DOTALL | re.MULTILINE)
    return page[: old.start()] + text + page[old.end() :] if old else f"{page}\n{text}\n"


def with_headlines(readme, page):
    """The README with the page's headlines in its table, the validations first."""
    kinds = ["Validation", "Calibration", "Verification"]
    rows = sorted(HEADLINE.findall(page), key=lambda row: kinds.index(row[1]))
    table = markdown_table(["Check", "Kind", "Result"], rows)
    return re.sub(r"^\| Check \|.*(\n\|.*)*", lambda _: table, readme, flags=re.MULTILINE)


if __name__ == "__main__":
    if not sys.argv[1:]:
        write_page(PAGE.name, INTRODUCTION, "validation", SECTIONS, at_once=2)
    for name in sys.argv[1:]:
        made = section(f"validation.{name}")
        PAGE.write_text(with_section(PAGE.read_text("utf-8"), made), encoding="utf-8")
    texts = README.read_text("utf-8"), PAGE.read_text("utf-8")
    README.write_text(with_headlines(*texts), encoding="utf-8")
