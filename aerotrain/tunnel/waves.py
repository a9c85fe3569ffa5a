"""Pressure waves and drag over a passage, from one-dimensional compressible flow."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from aerotrain.air import Air
from aerotrain.arrays import Floats
from aerotrain.tunnel.model import AddedDrag, RailTunnel, TunnelTrain
from aerotrain.tunnel.wave_grid import MOST_CELL_STEPS, TRAIN_SENSORS, Grid
from aerotrain.tunnel.wave_kernel import advance, still_column

_FEWEST_SAMPLES, _MOST_SAMPLES = 200, 3000


@dataclass(frozen=True, eq=False)
class Waves:
    """Histories from the nose's entry, as static pressures above the air outside."""

    times_s: Floats
    wall_Pa: Floats  # (probes, times)
    train_Pa: Floats  # (TRAIN_SENSORS, times), from just behind the nose to just before the tail
    added: AddedDrag
    cells_m: Floats
    highest_Pa: Floats  # on the wall, by cell
    lowest_Pa: Floats
    steps: int

    @property
    def greatest_change_Pa(self) -> float:
        """The most that the pressure ranges over at any one place on the train."""
        return float(np.ptp(self.train_Pa, axis=1).max())


def solve_waves(
    train: TunnelTrain,
    tunnel: RailTunnel,
    speed_mps: float,
    air: Air,
    probes_m: Sequence[float] = (),
    *,
    cell_m: float | None = None,
    duration_s: float | None = None,
    most_cell_steps: float = MOST_CELL_STEPS,
) -> Waves:
    """Follow a passage at steady speed, by default until sound has been there and back after it.

    The train's ends are blurred as the portal blurs them, or more where the cells are coarse.
    """
    passage_m = tunnel.length_m + train.length_m
    duration_s = duration_s or passage_m / speed_mps + 2 * tunnel.length_m / air.sound_speed_mps
    grid = Grid(train, tunnel, speed_mps, air, duration_s, cell_m, most_cell_steps)
    column = still_column(len(grid.cells_m))
    samples = np.clip(2 * duration_s * speed_mps / grid.rise_m, _FEWEST_SAMPLES, _MOST_SAMPLES)
    stride = math.ceil(grid.steps / samples)
    times_s = grid.start_s + grid.step_s * stride * np.arange(math.ceil(grid.steps / stride) + 1)
    sensors_m = grid.train_sensors_m()
    readings_Pa = np.zeros((len(times_s), len(probes_m) + TRAIN_SENSORS))
    added_m2 = np.zeros(len(times_s))
    highest_Pa, lowest_Pa = np.zeros((2, len(grid.cells_m)))
    for sample in range(1, len(times_s)):
        advance(column, grid.passage, grid.front(times_s[sample - 1]), stride)
        head_m, pressures_Pa = speed_mps * times_s[sample], grid.pressures_Pa(column)
        places_m = np.concatenate([probes_m, head_m - sensors_m])
        inside = (places_m >= 0) & (places_m <= tunnel.length_m)
        readings_Pa[sample] = inside * np.interp(places_m, grid.cells_m, pressures_Pa)
        added_m2[sample] = grid.added_drag_m2(column, pressures_Pa, head_m)
        np.maximum(highest_Pa, pressures_Pa, out=highest_Pa)
        np.minimum(lowest_Pa, pressures_Pa, out=lowest_Pa)

    kept_s = np.linspace(0, duration_s, len(times_s))
    kept_Pa = np.array([np.interp(kept_s, times_s, history) for history in readings_Pa.T])
    heads_m = np.linspace(0, passage_m, len(times_s))
    added = AddedDrag(heads_m, np.interp(heads_m, speed_mps * times_s, added_m2))
    wall_Pa, train_Pa = np.split(kept_Pa, [len(probes_m)])
    return Waves(kept_s, wall_Pa, train_Pa, added, grid.cells_m, highest_Pa, lowest_Pa, grid.steps)
