"""The run simulator beside ALTRIOS, and on ten times the route."""

import json
import os
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path

import numpy as np

from aerotrain.api.traction.route import load_route
from aerotrain.api.traction.run import simulate_run
from aerotrain.traction.route import Stop
from tests.traction.duties import make_freight
from validation.pages import markdown_table


def altrios_run(route):
    line = {
        "border_m": route.border_m.tolist(),
        "height_m": np.append(0, np.cumsum(route.gradient * np.diff(route.border_m))).tolist(),
        "limit_mps": route.limit_mps.tolist(),
    }
    python = os.environ.get("ALTRIOS_PYTHON", sys.executable)
    command = [python, "-I", Path(__file__).with_name("altrios_run.py")]
    done = subprocess.run(command, input=json.dumps(line), capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout.splitlines()[-1])


def repeated(route, times):
    """The route again and again, end to end."""
    shifts_m = route.length_m * np.arange(times)
    stops = [replace(s, position_m=s.position_m + at) for at in shifts_m for s in route.stops[1:]]
    sections = {
        name: np.tile(values, times)
        for name, values in vars(route).items()
        if isinstance(values, np.ndarray) and name != "border_m"
    }
    border_m = np.append(0, route.border_m[1:] + shifts_m[:, None])
    return replace(route, border_m=border_m, stops=(Stop(0.0), *stops), **sections)


def timed(route, driver, repeats, **options):
    """The least CPU time of a run with its step table, and the time simulated."""
    train, times_s = make_freight(), []
    for _ in range(repeats):
        start_s = time.process_time()
        result = simulate_run(train, route, driver=driver, **options)
        steps = result.steps
        times_s.append(time.process_time() - start_s)
    return min(times_s), steps.time_s.iloc[-1], len(steps)


def report():
    route = load_route("freight-line")
    peer, longer = altrios_run(route), repeated(route, 10)
    peer_rate = peer["simulated_s"] / peer["cpu_s"]
    rows = [
        [
            "ALTRIOS",
            f"{peer['simulated_s']:,.0f}",
            f"{peer['cpu_s'] * 1e3:.0f}",
            f"{peer_rate:,.0f}",
            "1",
            "1",
            "–",
        ]
    ]
    for driver, repeats, options in (
        ("min-time", 30, {}),
        ("auto", 4, {}),
        ("optimal", 2, {"margin_percent": 10}),
    ):
        cpu_s, simulated_s, count = timed(route, driver, repeats, **options)
        longer_s = timed(longer, driver, min(repeats // 2, 5), **options)[0]
        rate = simulated_s / cpu_s
        ratios = (rate / peer_rate, cpu_s / peer["cpu_s"], longer_s / cpu_s)
        rows += [
            [
                f"`{driver}`",
                f"{count:,}",
                f"{cpu_s * 1e3:.0f}",
                f"{rate:,.0f}",
                *(f"{r:.3g}" for r in ratios),
            ]
        ]
    header = ["Run", "Rows", "CPU ms", "Simulated s per s", "That rate over ALTRIOS's"]
    header += ["Time over ALTRIOS's", "Time on 10× the route"]
    return f"""## Runs

A freight train with one diesel locomotive on the 185 km `freight-line`. Each time is the best of several, once
compiled. aerotrain's covers laying out the route, the run, and the step table in pandas.
ALTRIOS's covers only `walk_timed_path` with its history saved every second, for its default locomotive and eight
loaded wagons over the same heights and limits ({peer["distance_m"] / 1000:.0f} km, without the stops).

{markdown_table(header, rows)}
"""


if __name__ == "__main__":
    print(report())
