"""The shipped optimisation's gain, beside OpenFOAM's for the same two shapes.

python -m validation.optimised_nose             prints the comparison
python -m validation.optimised_nose --run DIR   runs the study and its exported cases anew, in DIR
"""

import argparse
import json
from pathlib import Path

from aerotrain.api.foam.run import run_foam
from aerotrain.study.assess import Design
from aerotrain.study.goal import goal_of
from aerotrain.study.plan import read_plan
from aerotrain.study.run import run_study
from aerotrain.train.cfd import estimate_parts_m2
from validation.pages import markdown_table

STUDY = "nose-optimisation"
RECORD = Path(__file__).with_name("optimised_nose.json")


def run(folder):
    """The study exports its start and its best, and OpenFOAM runs them as they are."""
    study = run_study(STUDY, folder)
    pair = {"start": study.start, "best": study.best}
    record(
        {name: (t.values, run_foam(study.shapes[t.number] / "foam")) for name, t in pair.items()}
    )


def record(runs):
    """`runs` gives the design's values and OpenFOAM's result, for "start" and "best"."""
    content = {"format": 1}
    for name, (values, found) in runs.items():
        areas_m2 = {"total": found.drag_area_m2, "std": found.drag_area_std_m2, **found.parts_m2}
        content[name] = {
            "values": values,
            "quality": found.reading.note.quality,
            "cells": found.cells,
            "converged": found.converged,
            "areas_m2": {part: round(area_m2, 4) for part, area_m2 in areas_m2.items()},
        }
    RECORD.write_text(json.dumps(content, indent=1) + "\n")


def comparison():
    """For the start and the best: OpenFOAM's record, and today's estimate of the same shape."""
    recorded, plan = json.loads(RECORD.read_text()), read_plan(STUDY)
    found = {}
    for name in ("start", "best"):
        design = Design(plan.train.changed(recorded[name]["values"]), plan.conditions)
        goal, assessed = goal_of(plan, design)
        bare_m2 = estimate_parts_m2(design.train, design.speed_mps)
        found[name] = recorded[name] | {
            "figures": assessed.figures,
            "broken": goal.broken(assessed.figures),
            "estimate_m2": {"total": sum(bare_m2.values()), **bare_m2},
        }
    return found["start"], found["best"]


def report():
    start, best = comparison()

    def row(name, source, key, spec=".3f"):
        before, after = start[source][key], best[source][key]
        return [name, format(before, spec), format(after, spec), format(after - before, f"+{spec}")]

    rows = [
        row(f"{name}, {method} (m²)", source, part)
        for part, name in (
            ("total", "Bare shape"),
            ("nose", "Nose"),
            ("tail", "Tail"),
            ("friction", "Friction"),
        )
        for method, source in (("estimate", "estimate_m2"), ("OpenFOAM", "areas_m2"))
    ]
    rows += [
        row("Whole train, estimate (m²)", "figures", "drag_area_m2"),
        row("Cab volume (m³)", "figures", "cab_volume_m3", ".1f"),
        row("Head pulse (% of its limit)", "figures", "pulse_limit_percent", ".0f"),
    ]
    gain, cfd_gain = (
        1 - best[key]["total"] / start[key]["total"] for key in ("estimate_m2", "areas_m2")
    )
    nose = ", ".join(f"`{key}` {value}" for key, value in best["values"].items())
    settled = "Both settled" if start["converged"] and best["converged"] else "Not both settled"
    return f"""## The shipped optimisation

Validation: neither shape was used in a fit. `aerotrain study {STUDY}` reshapes both ends of a blunt
50 m unit. In the recorded run it chose {nose}.
That design {"breaks a constraint" if best["broken"] else "meets every constraint"}. OpenFOAM v1912 ran the two bare shapes at {best["quality"]} quality
({start["cells"]:,} and {best["cells"]:,} cells). {settled}, with a scatter of up to {max(each["areas_m2"]["std"] for each in (start, best)):.3f} m².

{markdown_table(["", "Start", "Optimised", "Change"], rows)}

The bare shape's drag falls by {gain:.0%} in the estimate and by {cfd_gain:.0%} in OpenFOAM. One pair of runs on
one mesh checks the direction of the gain, and only roughly its size. The two split it differently
between the nose and the tail.
"""


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--run", type=Path, metavar="DIR")
    arguments = parser.parse_args()
    if arguments.run:
        run(arguments.run)
    print(report())
