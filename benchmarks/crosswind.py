"""What a sweep of yaw angles costs, beside one estimate of the drag."""

import time

import numpy as np

from aerotrain import cache, estimate_crosswind, estimate_drag
from validation.pages import markdown_table

TRAINS = ("metro", "tgv-pse", "st44-freight", "head-car")
YAWS_DEG = np.linspace(3, 30, 10)
REPEATS = 7


def cpu_s(job, *arguments, **options):
    cache.clear()
    started = time.process_time()
    job(*arguments, **options).to_dict()
    return time.process_time() - started


def row(name):
    """Each call starts with nothing cached."""
    pairs = [
        (cpu_s(estimate_drag, name), cpu_s(estimate_crosswind, name, yaw_deg=YAWS_DEG))
        for _ in range(REPEATS)
    ]
    drag_s, sweep_s = np.min(pairs, axis=0)
    return f"`{name}`", f"{drag_s:.3f}", f"{sweep_s:.3f}", f"{sweep_s / drag_s:.2f}"


def report():
    table = markdown_table(["Train", "`drag` (s)", "`crosswind` (s)", "Ratio"], map(row, TRAINS))
    return f"""## Side wind

CPU time from the train's file to the JSON, within one process, as the best of {REPEATS}. `crosswind` has {len(YAWS_DEG)} angles,
and the wind curve where the train has a mass.

{table}
"""


if __name__ == "__main__":
    print(report())
