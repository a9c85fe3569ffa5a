"""Reading ten times the GPX points and stops."""

import tempfile
import time
from pathlib import Path

import numpy as np

from aerotrain.api.traction.route import load_route
from aerotrain.errors import InputError, hold_notices
from validation.gps_tracks import gpx_text, wander
from validation.pages import markdown_table


def track(count, step_m, segments=1):
    """A winding, noisy line with a stop every 200 points, and a spike every 1,000."""
    rng = np.random.default_rng(count)
    along_m = np.arange(count) * step_m
    line = np.column_stack([along_m, 900 * np.sin(along_m / 2000), 30 * np.sin(along_m / 3000)])
    stops = [(x, y, f"S{x:.0f}") for x, y, _ in line[200::200]]
    points = line + np.transpose([wander(rng, count, size_m, 20) for size_m in (3, 3, 5)])
    points[500::1000, 1] += 700
    parts = np.array_split(points, segments)
    return gpx_text([parts[k] for k in rng.permutation(segments)], stops)


def nested(count):
    points = '<trkpt lat="1" lon="1">' * count + "</trkpt>" * count
    return f"<gpx><trk><trkseg>{points}</trkseg></trk></gpx>"


def timed(path, text):
    """The least CPU time of reading it, or of refusing it."""
    path.write_text(text)
    times_s = []
    for _ in range(2):
        start_s = time.process_time()
        with hold_notices():
            try:
                load_route(path)
            except InputError as error:
                assert "nested" in str(error), error
        times_s.append(time.process_time() - start_s)
    return min(times_s)


def report():
    cases = {
        "GPX, 2,000 points and 9 stops: a longer line": lambda k: track(2000 * k, 20.0),
        "GPX, 20,000 points and 99 stops: a longer line": lambda k: track(20_000 * k, 10.0),
        "The same, in 20 shuffled segments": lambda k: track(20_000 * k, 10.0, 20 * k),
        "The same 250 km in denser points": lambda k: track(20_000 * k, 12.5 / k),
    }
    with tempfile.TemporaryDirectory() as folder:
        rows, path = [], Path(folder, "track.gpx")
        for name, text_of in cases.items():
            once_s, tenfold_s = (timed(path, text_of(times)) for times in (1, 10))
            rows.append([name, f"{once_s:.2f}", f"{tenfold_s:.2f}", f"{tenfold_s / once_s:.1f}"])
        refusal_s = timed(path, nested(30_000))
    return f"""## Routes

The CPU time of `load_route`, which for GPX includes the fit. A file of 30,000 nested points is refused in {refusal_s * 1e3:.0f} ms.

{markdown_table(["Route", "CPU s", "With 10× of each", "Ratio"], rows)}
"""


if __name__ == "__main__":
    print(report())
