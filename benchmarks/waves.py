"""How the wave method's time grows with cells × steps, beside the piston model's."""

import time

from aerotrain.air import Air
from aerotrain.tunnel.model import RailTunnel, Taper, TunnelTrain
from aerotrain.tunnel.piston import piston_drag
from aerotrain.tunnel.waves import solve_waves
from aerotrain.units import KMH
from validation.pages import markdown_table

TRAIN = TunnelTrain(200, 10, 11, 0.005, 0.5, 1.0, Taper.paraboloid(5), Taper.paraboloid(5))
CASES = ((1000, 2.0), (3000, 2.0), (10_000, 2.0), (10_000, None), (50_000, None))


def timed(job, *arguments, **options):
    started = time.process_time()
    result = job(*arguments, **options)
    return result, time.process_time() - started


def report():
    solve_waves(TRAIN, RailTunnel.horseshoe(100, 50), 200 * KMH, Air())  # loads the kernels
    rows, first_s = [], None
    for length_m, cell_m in CASES:
        tunnel = RailTunnel.horseshoe(length_m, 50)
        waves, waves_s = timed(solve_waves, TRAIN, tunnel, 200 * KMH, Air(), cell_m=cell_m)
        work = len(waves.cells_m) * waves.steps
        first_s = first_s or waves_s / work
        rows.append(
            (
                f"{length_m / 1000:g} km",
                f"{length_m / len(waves.cells_m):.1f} m{'' if cell_m else ' (default)'}",
                f"{work:.1e}",
                f"{waves_s:.2f} s",
                f"{waves_s / work / first_s:.2f}",
                f"{timed(piston_drag, TRAIN, tunnel)[1] * 1000:.0f} ms",
            )
        )
    header = [
        "Tunnel",
        "Cell",
        "Cells × steps",
        "Waves",
        "Time a cell-step, over row 1's",
        "Piston",
    ]
    return f"""## Tunnel waves

CPU time for a 200 m train at 200 km/h in a 50 m² bore, on one core.

{markdown_table(header, rows)}
"""


if __name__ == "__main__":
    print(report())
