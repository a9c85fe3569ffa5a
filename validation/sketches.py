"""Tracing, on rendered sketches of known noses."""

import tempfile
from pathlib import Path

import aerotrain
from aerotrain.errors import quietly
from validation.pages import markdown_table
from validation.sketch_sheets import HELD_OUT_STYLES, STYLES, shape_error_m, sheet

SETS = {
    "The styles that shaped the method, with new seeds": (STYLES, range(1000, 1032)),
    "Four other styles": (HELD_OUT_STYLES, range(2000, 2024)),
}


def errors_of(traced, true):
    """In shape, in metres, and in drag and head pulse, as shares."""
    drags = [aerotrain.estimate_drag(train).drag_area_m2 for train in (traced, true)]
    pulses = [aerotrain.head_pulse(train).to_dict()["peak_to_peak_Pa"] for train in (traced, true)]
    return shape_error_m(traced, true), abs(drags[0] / drags[1] - 1), abs(pulses[0] / pulses[1] - 1)


def traced_errors(seed, styles, folder):
    """None if the sketch is refused."""
    drawn = sheet(seed, folder, styles)
    try:
        traced = aerotrain.trace_sketch(drawn.files, drawn.train).train
    except aerotrain.InputError:
        return None
    return errors_of(traced, drawn.train)


def row(name, styles, seeds, folder):
    found = [quietly(lambda seed=seed: traced_errors(seed, styles, folder)) for seed in seeds]
    read = [each for each in found if each]
    within = sum(shape_m <= 0.03 and max(shares) <= 0.02 for shape_m, *shares in read)
    shape_m, drag, pulse = map(max, zip(*read, strict=True))
    worst = f"{1000 * shape_m:.0f} mm", f"{100 * drag:.1f} %", f"{100 * pulse:.1f} %"
    return [name, len(found), within, len(found) - len(read), len(read) - within, *worst]


def report():
    with tempfile.TemporaryDirectory() as folder:
        rows = [row(name, *each, Path(folder)) for name, each in SETS.items()]
    header = [
        "Sketches",
        "Count",
        "Within",
        "Refused",
        "Misread",
        "Worst shape",
        "Worst drag",
        "Worst pulse",
    ]
    return f"""## Tracing

**Verification.** [Tracing](own-noses.md#trace-a-sketch) is tried on rendered sketches of five noses, each at many lengths. They are PNG, JPEG and SVG files at 35 to 140 pixels a metre, pointing
either way, in one file or two. Each has about half of these: windows, stripes, shading, lettering, dimensions, leaders, a rail, wheels, roof gear, a frame and a front view.
A sketch is within if its shape is right to 3 cm, and its drag and head pulse to 2 %. None was drawn by a person.

{markdown_table(header, rows)}

The styles that shaped the method are {", ".join(STYLES)}. The others are {", ".join(HELD_OUT_STYLES)}.
Both sets were first traced after the method was fixed.
"""


if __name__ == "__main__":
    print(report())
