"""What a train's levers cost beside one estimate, and how an equipped solid grows with the cars."""

import tempfile
import time
from pathlib import Path

from aerotrain import cache, estimate_drag, export_shape, find_levers, load_train
from validation.pages import markdown_table
from validation.sketch_sheets import EMU

TRAINS = {"`high-speed-unit`": "high-speed-unit", "`regional-unit`": "regional-unit"}
TRAINS["A nose of 22 points"] = EMU
CARS, REPEATS = (10, 100), 3


def cpu_s(job, *arguments, repeats=REPEATS, **options):
    times_s = []
    for _ in range(repeats):
        cache.clear()
        started = time.process_time()
        job(*arguments, **options).to_dict()
        times_s.append(time.process_time() - started)
    return min(times_s)


def levers_row(name, train):
    drag_s, levers_s = cpu_s(estimate_drag, train), cpu_s(find_levers, train)
    count = len(find_levers(train).shape)
    return name, count, f"{drag_s:.3f}", f"{levers_s:.2f}", f"{levers_s / drag_s:.0f}"


def equipped_s(cars):
    keys = {"cars": cars, "length_m": 25 * cars, "axles": 4 * cars, "mass_t": 55 * cars}
    train = load_train("high-speed-unit").changed({**keys, "equipment.bogies": 2 * cars})
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder, "train.stl")
        return cpu_s(export_shape, train, out, repeats=2, equipment=True, overwrite=True)


def report():
    header = ["Train", "Levers", "`drag` (s)", "`levers` (s)", "Ratio"]
    table = markdown_table(header, [levers_row(*each) for each in TRAINS.items()])
    few_s, many_s = map(equipped_s, CARS)
    return f"""## Levers and solids

CPU time from the train's file to the JSON, within one process and with nothing cached, as the best of {REPEATS}. `levers` includes its measures.

{table}

`shape --equipment` takes {few_s:.2f} s for {CARS[0]} cars of `high-speed-unit` and {many_s:.1f} s for {CARS[1]}: {many_s / few_s:.1f} times as long.
"""


if __name__ == "__main__":
    print(report())
