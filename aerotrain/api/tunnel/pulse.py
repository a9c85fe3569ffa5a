"""`aerotrain pulse` in Python."""

from collections.abc import Mapping, Sequence
from typing import Any, Unpack

import numpy as np

from aerotrain.air import Air
from aerotrain.api.result import AtSpeed, Format, Table
from aerotrain.api.speeds import at_each_speed
from aerotrain.api.train import MeshOptions, TrainLike, train_with
from aerotrain.arguments import formerly
from aerotrain.chart import Chart, Pane, Series
from aerotrain.criteria.limits import Limit
from aerotrain.criteria.pressures import PULSE_BAND
from aerotrain.criteria.pulse import pulse_limit, pulse_pane, warn_of_pulse_range
from aerotrain.digits import number, with_band
from aerotrain.errors import InputError, check_range
from aerotrain.geometry.repanel import panel_body
from aerotrain.train.drag import build_up_of, speed_mps_of
from aerotrain.train.flow import flow_of
from aerotrain.train.tunnel import is_full_size
from aerotrain.tunnel import pulse as field
from aerotrain.tunnel.pulse import LIMIT_DISTANCE_M, Pulse
from aerotrain.units import KMH

_WALL_DISTANCES_M = (2.5, 3.0, 3.5, 4.0, 5.0, 6.0, 8.0, 10.0)
_TRACK_SPACINGS_M = (3.5, 4.0, 4.5, 5.0, 6.0)
_FARTHEST_M = 100


class PulseResult(AtSpeed):
    """Tables: "heights", "wall", "passing" and "history". Each `Pulse` holds Cp.

    The limit applies to `reference_peak_to_peak_Pa`, which is the pulse 2.5 m from the track's
    centre at `reference_speed_kmh`, in reference air. It does not apply to a train whose top
    speed is 160 km/h or less, or to a model, and `within_limit` is then None.
    """

    pulse: Pulse
    reference_speed_kmh: float
    reference_peak_to_peak_Pa: float | None
    on_walls: Sequence[Pulse]
    on_passing_trains: Mapping[float, Pulse]  # by track spacing
    on_barrier: Pulse | None
    least_track_spacing_m: float | None
    limit_Pa: float = field.LIMIT_PA

    @property
    def peak_to_peak_Pa(self) -> float:
        """At the worst height from 1.5 to 3 m above the rail."""
        return self.pulse.peak_to_peak * self.dynamic_pressure_Pa

    @property
    def within_limit(self) -> bool | None:
        reference_Pa = self.reference_peak_to_peak_Pa
        return reference_Pa <= self.limit_Pa if reference_Pa and self.limit_applies else None

    @property
    def limit_applies(self) -> bool:
        return self.reference_speed_kmh * KMH > field.LIMIT_FROM_MPS and is_full_size(self.train)

    @property
    def limits(self) -> Sequence[Limit]:
        if self.reference_peak_to_peak_Pa is None or not self.limit_applies:
            return []
        return [pulse_limit(self.reference_peak_to_peak_Pa, self.reference_speed_kmh)]

    def _summary(self) -> Sequence[str]:
        pulse_Pa = with_band(self.peak_to_peak_Pa, PULSE_BAND * self.peak_to_peak_Pa)
        lines = [
            self.heading,
            f"  Head pulse     {pulse_Pa} Pa peak to peak, "
            f"{self.pulse.distance_m:g} m from the track's centre",
        ]
        if not self.limit_applies:
            lines.append(
                "  EU limit       does not apply: it is for full-size trains that run faster "
                f"than {field.LIMIT_FROM_MPS / KMH:.0f} km/h"
            )
        for limit in self.limits:
            lines.append(
                f"  EU limit       {'within' if limit.met else 'OVER'} {limit.limit_text}: "
                f"{limit.value_text} at {self.reference_speed_kmh:g} km/h and "
                f"{LIMIT_DISTANCE_M:g} m{', which is too close to call' * limit.close}"
            )
        if self.on_barrier:
            load = self._load(self.on_barrier)
            lines.append(
                f"  Barrier        a net push of {number(load['push_Pa'])} Pa, then a suction of "
                f"{number(load['suction_Pa'])} Pa, {load['distance_m']:g} m from the track's "
                "centre"
            )
        if self.least_track_spacing_m is not None:
            lines.append(f"  Track spacing  at least {self.least_track_spacing_m:.2f} m")
        return lines

    def _json(self) -> Mapping[str, Any]:
        heights, wall, passing, _ = self._tables()
        return {
            **self._own("name", "speed_kmh", "peak_to_peak_Pa", "limit_Pa", "reference_speed_kmh"),
            **self._own("reference_peak_to_peak_Pa", "limit_applies", "within_limit", "limits"),
            **self._own("least_track_spacing_m"),
            "distance_m": self.pulse.distance_m,
            "barrier": self._load(self.on_barrier) if self.on_barrier else None,
            **{table.name: table.records() for table in (heights, wall, passing)},
        }

    def _tables(self) -> Sequence[Table]:
        pulse, head_Pa, speed_mps = self.pulse, self.dynamic_pressure_Pa, self.speed_kmh * KMH
        heights = {
            "height_m": pulse.heights_m,
            "peak_to_peak_Pa": pulse.peak_to_peak_by_height * head_Pa,
        }
        loads = [self._load(wall) for wall in self.on_walls]
        wall = {key: [load[key] for load in loads] for key in self._load(pulse)}
        wall["en_1991_Pa"] = [field.standard_wall_load_Pa(y, speed_mps) for y in wall["distance_m"]]
        passing = {
            "track_spacing_m": list(self.on_passing_trains),
            "peak_to_peak_Pa": [p.peak_to_peak * head_Pa for p in self.on_passing_trains.values()],
        }
        history = {
            "time_s": np.tile(pulse.passed_m / speed_mps, len(pulse.heights_m)),
            "height_m": np.repeat(pulse.heights_m, len(pulse.passed_m)),
            "pressure_Pa": pulse.cp.ravel() * head_Pa,
        }
        formats: dict[str, Format] = {
            key: number if "_Pa" in key else ".2f" for key in (*heights, *wall, *passing)
        }
        return [
            Table("heights", "Pulse by height above the rail", heights, formats),
            Table("wall", "Load on a tall wall", wall, formats),
            Table("passing", "Load on a passing train", passing, formats),
            Table("history", "Pressure, from when the nose's tip passes", history, printed=False),
        ]

    def _load(self, pulse: Pulse) -> dict[str, float]:
        return {
            "distance_m": pulse.distance_m,
            "push_Pa": pulse.push * self.dynamic_pressure_Pa,
            "suction_Pa": pulse.suction * self.dynamic_pressure_Pa,
        }

    def _picture(self) -> Chart:
        """The pulse at the lowest and the highest place, and a wall's load against distance."""
        wall = self._tables()[1].columns
        loads = [
            Series("Push", wall["distance_m"], wall["push_Pa"]),
            Series("Suction", wall["distance_m"], wall["suction_Pa"]),
            Series("EN 1991-2", wall["distance_m"], wall["en_1991_Pa"], "dashed", colour=6),
        ]
        panes = [
            pulse_pane(self.pulse, self.speed_kmh * KMH, self.train.air),
            Pane("Distance from the track's centre (m)", "Load (Pa)", loads, "On a tall wall"),
        ]
        return Chart(f"Head pulse of {self.heading}", panes)


@formerly(passing_limit_Pa="passing_limit_pa")
@at_each_speed({"peak_to_peak_Pa": "Head pulse, peak to peak (Pa)"})
def head_pulse(
    train: TrainLike,
    *,
    speed_kmh: float | None = None,
    distance_m: float = LIMIT_DISTANCE_M,
    track_spacing_m: float | None = None,
    passing_limit_pa: float | None = None,
    barrier_height_m: float | None = None,
    panels: int | None = None,
    **mesh: Unpack[MeshOptions],
) -> PulseResult:
    """The pressure pulse of a train's head beside the track, on a wall and on a passing train.

    Parameters
    ----------
    train
        A `Train`, or whatever `load_train` takes.
    speed_kmh
        One speed or several. By default, the top speed, or 250 km/h if that is lower.
    distance_m
        From the track's centre.
    track_spacing_m
        Find the load on a passing train at this spacing too.
    passing_limit_pa, passing_limit_Pa
        Find the least track spacing for this load, peak to peak. The second name is the earlier
        one.
    barrier_height_m
        Stand a barrier this high at `distance_m`.
    panels
        How many cover both sides of the body; 6000 by default.
    units, length_m, forward, up, clearance_m, roughness_mm, as_drawn
        As in `load_train`.

    Returns
    -------
    PulseResult
        `peak_to_peak_Pa`, `within_limit`, and the tables "wall" and "passing". Several speeds give
        a `SpeedSweep` of these.

    References
    ----------
    Regulation (EU) 1302/2014, for the limit, and EN 1991-2, for the load on a wall.
    The manual: docs/pressure-loads.md.
    """
    train = train_with(train, mesh)
    speed_mps = speed_mps_of(train, speed_kmh)
    reference_mps = min(train.max_speed_mps or speed_mps, field.LIMIT_SPEED_MPS)
    speed_mps = reference_mps if speed_kmh is None else speed_mps
    train.air.check_mach(speed_mps)
    check_range("distance_m", distance_m, 0, _FARTHEST_M)
    body, flow = train.body, flow_of(train, panels)
    warn_of_pulse_range(build_up_of(train, speed_mps, panels))

    nearest_m = field.nearest_distance_m(body)
    reference_Pa = least_spacing_m = on_barrier = None
    pulse = field.open_pulse(body, flow, distance_m)
    if nearest_m <= LIMIT_DISTANCE_M:
        reference = pulse if distance_m == LIMIT_DISTANCE_M else field.open_pulse(body, flow)
        reference_Pa = reference.peak_to_peak * Air().dynamic_pressure_Pa(reference_mps)
    if passing_limit_pa is not None:
        limit_Pa = check_range("passing_limit_pa", passing_limit_pa, 0.001)
        least_spacing_m = field.least_spacing_m(
            body, flow, limit_Pa / train.air.dynamic_pressure_Pa(speed_mps)
        )
    if barrier_height_m is not None:
        both_sides = panel_body(body, panels, half=False)
        on_barrier = field.barrier_pulse(body, both_sides, distance_m, barrier_height_m)
    wall_distances_m = sorted(y for y in {*_WALL_DISTANCES_M, distance_m} if y >= nearest_m)
    spacings_m = _spacings_m(nearest_m + field.half_width_m(body), track_spacing_m)
    return PulseResult(
        train=train,
        speed_kmh=round(speed_mps / KMH, 9),
        pulse=pulse,
        reference_speed_kmh=round(reference_mps / KMH, 9),
        reference_peak_to_peak_Pa=reference_Pa,
        on_walls=[field.wall_pulse(body, flow, y) for y in wall_distances_m],
        on_passing_trains={gap: field.passing_pulse(body, flow, gap) for gap in spacings_m},
        on_barrier=on_barrier,
        least_track_spacing_m=least_spacing_m,
    )


def _spacings_m(closest_m: float, given_m: float | None) -> list[float]:
    """The usual track spacings that the train fits, and the one given."""
    usual_m = {spacing_m for spacing_m in _TRACK_SPACINGS_M if spacing_m > closest_m}
    if given_m is None:
        return sorted(usual_m)
    if check_range("track_spacing_m", given_m, 0, _FARTHEST_M) <= closest_m:
        raise InputError(
            f"Two such trains would all but touch on tracks {given_m:g} m apart. "
            f"Give more than {closest_m:.2f} m."
        )
    return sorted({*usual_m, given_m})
