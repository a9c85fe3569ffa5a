"""Answers for runs that share no code with the simulator: quadrature and dynamic programming."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.integrate import quad
from scipy.optimize import minimize_scalar

G = 9.80665


def exact_time_s(acceleration, limit_mps, braking_mps2, length_m, kinks_mps=None):
    """Rest to rest on a uniform line that is long enough to reach the limit."""
    time_s = quad(lambda v: 1 / acceleration(v), 0, limit_mps, points=kinks_mps)[0]
    distance_m = quad(lambda v: v / acceleration(v), 0, limit_mps, points=kinks_mps)[0]
    steady_m = length_m - distance_m - limit_mps**2 / (2 * braking_mps2)
    assert steady_m > 0
    return time_s + steady_m / limit_mps + limit_mps / braking_mps2


@dataclass
class Programme:
    """Least energy by dynamic programming over position and speed, for an electric point mass.

    It searches all speeds, so a local optimum cannot trap it. For any price p of time,
    min(E + pT) − p·T₀ bounds the energy at T₀ from below, up to the error of the grid.
    """

    train: object
    route: object
    cell_m: float = 20.0
    speeds: int = 300

    def least_energy_kWh(self, running_s):
        cells = list(self._cells())

        def bound_J(log_price):
            price, value = np.exp(log_price), np.zeros(self.speeds)
            for end_grid, end, energy_J, time_s in cells:
                value = (energy_J + price * time_s + np.interp(end, end_grid, value)).min(axis=0)
            return value[0] - price * running_s

        best = minimize_scalar(lambda x: -bound_J(x), bounds=(9, 19), options={"xatol": 0.01})
        return -best.fun / 3.6e6

    def _nodes_m(self):
        route, length_m = self.route, self.train.spec.length_m
        stops_m = [stop.position_m for stop in route.stops]
        near_stops_m = np.add.outer(stops_m, np.outer([-1, 1], np.arange(20) ** 2 / 4)).ravel()
        marks_m = np.concatenate([route.border_m, route.border_m + length_m, near_stops_m])
        marks_m = np.unique(marks_m.clip(0, route.border_m[-1]).round(3))
        parts = [
            np.linspace(a, b, int((b - a) / self.cell_m) + 2)[1:] for a, b in pairwise(marks_m)
        ]
        return np.concatenate([[0], *parts]), stops_m

    def _cells(self):
        """From the last cell back: where power, holding, coasting and each brake lead, and the cost."""
        spec, route, drive, davis = (
            self.train.spec,
            self.route,
            self.train.spec.drive,
            self.train.spec.davis,
        )
        mass_kg, shares = (
            spec.mass_t * 1e3 * spec.rotating_mass_factor,
            np.linspace(0, 1, self.speeds),
        )
        nodes_m, stops_m = self._nodes_m()

        def limit(at_m):
            under = (route.border_m[:-1] < at_m) & (route.border_m[1:] > at_m - spec.length_m)
            return route.limit_mps[under].min() ** 2

        def regen_N(v):
            return np.minimum(drive.regen_force_kN, drive.regen_power_kW / v) * 1e3

        end_top = 0.0
        for start_m, end_m in reversed(list(pairwise(nodes_m))):
            ds, middle_m = end_m - start_m, (start_m + end_m) / 2
            gravity_N = spec.mass_t * 1e3 * G * route.gradient[route.border_m[:-1] < middle_m][-1]
            top = min(
                end_top + 2 * drive.braking_mps2 * ds,
                limit(middle_m),
                limit(start_m - 1e-3) if start_m else 0,
            )
            top = 0.0 if start_m in stops_m else top
            start = top * shares**2
            end = np.tile(start, (5, 1))
            for _ in range(6):
                v = np.maximum((np.sqrt(start) + np.sqrt(end)) / 2, 1e-3)
                drag_N = davis.A_N + davis.B_Ns_per_m * v + davis.C_Ns2_per_m2 * v**2 + gravity_N
                pull_N = np.minimum(drive.max_force_kN, drive.max_power_kW / v) * 1e3
                brake_N = np.maximum(mass_kg * drive.braking_mps2 - drag_N, 0)
                choices_N = [pull_N[0], drag_N[1], 0 * start, -regen_N(v[3]), -brake_N[4]]
                force_N = np.clip(choices_N, -brake_N, pull_N)
                free = start + 2 * ds * (force_N - drag_N) / mass_kg
                end = free.clip(0, end_top)
            force_N += mass_kg * (end - free) / (2 * ds)
            returned_N = drive.regen_efficiency * np.minimum(-force_N, regen_N(v))
            energy_J = ds * np.where(force_N > 0, force_N / drive.efficiency, -returned_N)
            energy_J[force_N > pull_N + 1] += 1e9
            yield end_top * shares**2 + 1e-12 * shares, end, energy_J, ds / v
            end_top = top
