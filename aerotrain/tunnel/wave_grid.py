"""The cells and time step of the wave method, and the train laid out on them."""

import math

import numpy as np

from aerotrain.air import HEAT_CAPACITY_RATIO, Air
from aerotrain.arrays import Floats
from aerotrain.errors import ImpossibleError, InputError, warn
from aerotrain.tunnel.entry import RISE_REACH, blurred, portal_rise_m
from aerotrain.tunnel.model import RailTunnel, TunnelTrain
from aerotrain.tunnel.wave_kernel import Column, Passage

MOST_CELL_STEPS = 1e10
MOST_CELLS = 1_000_000
TRAIN_SENSORS = 9
# Ballast 0.4 m deep, with 40 % of voids at constant temperature, holds about this share of a
# bore's air. The time that the voids take to fill is fitted in validation/tunnels.py.
PORE_SHARE, SEEPAGE_S = 0.05, 0.2
_USUAL_CELL_STEPS = 1.5e8
_LEAST_CELLS = 8
_STEP_COST_CELLS = 500  # a step costs no less than one of this many cells
_CELLS_PER_RISE = 1.5
_CELLS_PER_TRAIN = 16
_ROWS_PER_RISE = 24
_COURANT = 0.65  # of the fastest wave; the bulk viscosity brings the limit down to 1/√2
_MOST_DENSITY_CHANGE = 0.45
_SENSOR_RISES = 4  # how far a train's end sensors stand from its tapers


class Grid:
    """The tunnel in cells, and the train as tables by distance behind the tip of its nose."""

    def __init__(
        self,
        train: TunnelTrain,
        tunnel: RailTunnel,
        speed_mps: float,
        air: Air,
        duration_s: float,
        cell_m: float | None,
        most_cell_steps: float,
    ) -> None:
        self.train, self.tunnel, self.speed_mps, self.air = train, tunnel, speed_mps, air
        blockage = train.blockage(tunnel)
        fastest_air_mps = min(speed_mps * max(1, blockage / (1 - blockage)), air.sound_speed_mps)
        grid_speed_mps = (air.sound_speed_mps + fastest_air_mps) / _COURANT
        cells = _cell_count(train, tunnel, duration_s * grid_speed_mps, cell_m)
        self.cell_m = tunnel.length_m / cells
        self.rise_m = max(portal_rise_m(train, tunnel), self.cell_m)
        self.step_s = self.cell_m / grid_speed_mps
        self.start_s = -RISE_REACH * self.rise_m / speed_mps
        self.steps = math.ceil((duration_s - self.start_s) / self.step_s)
        _check_size(cells, self.steps, most_cell_steps)
        self.cells_m = (np.arange(cells) + 0.5) * self.cell_m
        self._tabulate(blockage)

    def _tabulate(self, blockage: float) -> None:
        train, tunnel, row_m = self.train, self.tunnel, self.rise_m / _ROWS_PER_RISE
        reach_m = RISE_REACH * self.rise_m
        self.rows_m = np.arange(-reach_m, train.length_m + reach_m + 2 * self.cell_m, row_m)
        nose = np.interp(self.rows_m, *blurred(train.nose, self.rise_m))
        tail = 1 - np.interp(train.length_m - self.rows_m, *blurred(train.tail, self.rise_m))
        nose_per_m, tail_per_m = np.gradient(nose, row_m), np.gradient(tail, row_m)
        free = 1 - blockage * (nose - tail)
        side_m = train.side_drag_m2 * (nose - tail) / np.trapezoid(nose - tail, dx=row_m)
        loss_per_m = train.nose_loss(tunnel) * nose_per_m + train.tail_loss(tunnel) * tail_per_m
        loss_per_m += side_m / (tunnel.area_m2 - train.area_m2)
        grip_per_m = loss_per_m * (free / (1 - blockage)) ** 2  # so that the blur changes no loss

        self.growth_m = train.area_m2 * (nose_per_m - tail_per_m)
        self.drag_m = grip_per_m * free * tunnel.area_m2
        self.open_m = side_m + train.nose_drag_m2 * nose_per_m + train.tail_drag_m2 * tail_per_m
        self.passage = Passage(
            free,
            grip_per_m * self.cell_m,
            self.cell_m / row_m,
            tunnel.friction * tunnel.perimeter_m / tunnel.area_m2 * self.cell_m,
            PORE_SHARE * tunnel.ballast,
            -math.expm1(-self.step_s / SEEPAGE_S),
            self.speed_mps / self.air.sound_speed_mps,
            self.air.sound_speed_mps * self.step_s / self.cell_m,
        )

    def front(self, time_s: float) -> float:
        """How many cells the start of the train's tables has gone into the tunnel."""
        return self.speed_mps * (time_s - self.start_s) / self.cell_m

    def train_sensors_m(self) -> Floats:
        train, clear_m = self.train, _SENSOR_RISES * self.rise_m
        first_m = min(train.nose.length_m + clear_m, train.length_m / 2)
        last_m = max(train.length_m - train.tail.length_m - clear_m, train.length_m / 2)
        return np.linspace(first_m, last_m, TRAIN_SENSORS)

    def pressures_Pa(self, column: Column) -> Floats:
        if not np.abs(column.next_density - 1).max() < _MOST_DENSITY_CHANGE:
            raise ImpossibleError(
                "The air chokes beside the train, which the wave method cannot follow. "
                "Give a lower speed or a wider tunnel."
            )
        heat = 1 + (HEAT_CAPACITY_RATIO - 1) * column.enthalpy
        return np.asarray(self.air.pressure_Pa * (heat**3 * np.sqrt(heat) - 1))

    def added_drag_m2(self, column: Column, pressures_Pa: Floats, head_m: float) -> float:
        """Pressure and shear on the part of the train that is inside, less its open-air drag."""
        first, last = np.searchsorted(self.cells_m, head_m - self.rows_m[[-1, 0]])
        behind_m = head_m - self.cells_m[first:last]
        growth_m, drag_m, open_m = (
            np.interp(behind_m, self.rows_m, table)
            for table in (self.growth_m, self.drag_m, self.open_m)
        )
        speeds = column.speed[first : last + 1]
        past = 1 - (speeds[1:] + speeds[:-1]) / (2 * self.passage.mach)
        push_m = pressures_Pa[first:last] / self.air.dynamic_pressure_Pa(self.speed_mps) * growth_m
        shear_m = column.density[first:last] * past * np.abs(past) * drag_m
        return float((push_m + shear_m - open_m).sum() * self.cell_m)


def _cell_count(
    train: TunnelTrain, tunnel: RailTunnel, reach_m: float, cell_m: float | None
) -> int:
    """Cells that resolve the portal, or coarser ones for a long passage that resolve the train.

    `reach_m` is the number of steps times a cell's length.
    """
    fine_m = portal_rise_m(train, tunnel) / _CELLS_PER_RISE
    coarse_m = max(train.length_m / _CELLS_PER_TRAIN, fine_m)
    affordable_m = math.sqrt(tunnel.length_m * reach_m / _USUAL_CELL_STEPS)
    cell_m = cell_m or min(max(fine_m, affordable_m), coarse_m)
    cells = max(math.ceil(tunnel.length_m / cell_m), _LEAST_CELLS)
    if tunnel.length_m / cells > 1.01 * coarse_m:
        warn(f"Cells of {cell_m:g} m blur the train and weaken its waves. Give {coarse_m:.2g} m.")
    return cells


def _check_size(cells: int, steps: int, most_cell_steps: float) -> None:
    if cells > MOST_CELLS or max(cells, _STEP_COST_CELLS) * steps > most_cell_steps:
        raise InputError(
            f"The waves would take {cells:,} cells and {steps:,} steps, and the limits are "
            f"{MOST_CELLS:,} cells and {most_cell_steps:.0e} cells × steps. "
            "Give a higher speed, a shorter tunnel or a larger --cell-m."
        )
