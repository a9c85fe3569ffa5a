"""What `tunnel_passage` finds on request: the meeting, the comfort and the boom."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from aerotrain.air import Air
from aerotrain.api.result import Table
from aerotrain.criteria.boom import boom_limit
from aerotrain.criteria.comfort import comfort_limit
from aerotrain.criteria.limits import Limit
from aerotrain.criteria.pressures import BOOM_BAND, WAVE_BAND
from aerotrain.digits import number, with_band
from aerotrain.train.model import Train
from aerotrain.tunnel.boom import Boom, boom_of, speed_at_limit_mps, usual_limit_Pa, warn_of_range
from aerotrain.tunnel.bore import RailTunnel
from aerotrain.tunnel.comfort import (
    TIGHTEST_S,
    Cabin,
    ComfortCheck,
    cabin_of,
    check_comfort,
    limits_for,
)
from aerotrain.tunnel.meeting import Meeting
from aerotrain.tunnel.wave_grid import Traveller
from aerotrain.tunnel.waves import Waves
from aerotrain.units import KMH


@dataclass(frozen=True, eq=False)
class MeetFinding:
    """The other train reaches the exit portal `delay_s` after the nose reaches the entry."""

    train: Train
    speed_kmh: float
    delay_s: float
    position_m: float | None  # where the noses pass, if that is in the tunnel
    greatest_change_Pa: float  # on the other train, until the histories end
    worst_for: str | None  # the figure that the delay was searched for

    @classmethod
    def of(
        cls,
        train: Train,
        meeting: Meeting,
        own: Traveller,
        tunnel: RailTunnel,
        sealing_s: float | None,
    ) -> Self:
        other_mps, delay_s = meeting.other.speed_mps, meeting.delay_s
        passing_s = (tunnel.length_m + other_mps * delay_s) / (own.speed_mps + other_mps)
        place_m = own.speed_mps * passing_s
        figure = "greatest_change_Pa" if sealing_s is None else "change_4s_Pa"
        return cls(
            *(train, round(other_mps / KMH, 9), delay_s),
            place_m if 0 <= place_m <= tunnel.length_m else None,
            float(np.ptp(meeting.waves.other_train_Pa, axis=1).max()),
            figure if meeting.searched else None,
        )

    def lines(self) -> Sequence[str]:
        order = "later" if self.delay_s >= 0 else "earlier"
        said = f"{self.train.name} at {self.speed_kmh:g} km/h, entering "
        said += f"{abs(self.delay_s):.2f} s {order}{', the worst delay' if self.worst_for else ''}"
        if self.position_m is not None:
            said += f"; they meet {self.position_m:,.0f} m in"
        return [f"  Other train    {said}"]

    def json(self) -> Mapping[str, Any]:
        found = {key: value for key, value in vars(self).items() if key != "train"}
        return {"meet": {"name": self.train.name, **found}}


@dataclass(frozen=True, eq=False)
class ComfortFinding:
    """The changes are inside the car where that within 4 s is worst. Verdicts are on all cars."""

    cabin: Cabin
    change_1s_Pa: float
    change_4s_Pa: float
    change_10s_Pa: float
    verdicts: Sequence[ComfortCheck]

    @classmethod
    def of(cls, waves: Waves, sealing_s: float, meeting: bool) -> "ComfortFinding":
        cabin, criteria = cabin_of(waves, sealing_s), limits_for(sealing_s, meeting)
        verdicts = [check_comfort(waves, sealing_s, criterion) for criterion in criteria]
        return cls(cabin, cabin.change_Pa(1), cabin.change_Pa(4), cabin.change_Pa(10), verdicts)

    def limits(self) -> Sequence[Limit]:
        """Those of UIC 779-11 for this sealing. The other criteria are only for comparison."""
        own = self.verdicts[0]
        return [comfort_limit(own.criterion, *each) for each in own.changes_Pa.items()]

    def lines(self) -> Sequence[str]:
        cabin, change_Pa = self.cabin, with_band(self.change_4s_Pa, WAVE_BAND * self.change_4s_Pa)
        car = f"a sealing of {cabin.sealing_s:g} s" if cabin.sealing_s else "no sealing"
        lines = [
            f"  Inside         {change_Pa} Pa in 4 s with {car}, "
            f"{cabin.position_m:.0f} m behind the nose"
        ]
        for place, verdict in enumerate(self.verdicts):
            need = f"not even a sealing of {TIGHTEST_S:g} s meets it"
            if (least_s := verdict.least_sealing_s) is not None:
                need = (
                    f"it takes a sealing of {least_s:.3g} s" if least_s else "it takes no sealing"
                )
            word = "within" if verdict.is_met else "OVER"
            word = f"for comparison, {word.lower()}" if place else word
            lines.append(f"{'':17}{word} {verdict.criterion.name}; {need}")
        return lines

    def json(self) -> Mapping[str, Any]:
        limits, history = self.tables()
        criteria = [
            {"name": v.criterion.name, "met": v.is_met, "least_sealing_s": v.least_sealing_s}
            for v in self.verdicts
        ]
        comfort = {
            "sealing_s": self.cabin.sealing_s,
            **{key: value for key, value in vars(self).items() if key.startswith("change")},
            "criteria": criteria,
            "limits": limits.records(),
        }
        on_train = {"position_m": self.cabin.position_m, **history.columns}
        return {"on_train": on_train, "comfort": comfort}

    def tables(self) -> Sequence[Table]:
        rows = [
            (v.criterion.name, within_s, v.changes_Pa[within_s], limit_Pa)
            for v in self.verdicts
            for within_s, limit_Pa in v.criterion.limits_Pa.items()
        ]
        names = ("criterion", "within_s", "change_Pa", "limit_Pa")
        limits = dict(zip(names, zip(*rows, strict=True), strict=True))
        history = {key: getattr(self.cabin, key) for key in ("time_s", "outside_Pa", "inside_Pa")}
        title = "Changes inside the worst car for each, beside the comfort limits"
        return [
            Table("comfort", title, limits, {"change_Pa": number, "limit_Pa": ",.0f"}),
            Table("on_train", "Pressure outside and inside a car", history, printed=False),
        ]


@dataclass(frozen=True, eq=False)
class BoomFinding(Boom):
    """`speed_at_limit_kmh` is None where no speed up to Mach 0.5 just meets the limit."""

    limit_Pa: float
    speed_at_limit_kmh: float | None

    @classmethod
    def of(
        cls, own: Traveller, tunnel: RailTunnel, air: Air, distance_m: float, limit_Pa: float | None
    ) -> "BoomFinding":
        pulse = boom_of(own.train, tunnel, own.speed_mps, air, distance_m)
        warn_of_range(pulse, tunnel)
        limit_Pa = limit_Pa or usual_limit_Pa(distance_m)
        speed_mps = speed_at_limit_mps(own.train, tunnel, air, distance_m, limit_Pa)
        return cls(
            **vars(pulse), limit_Pa=limit_Pa, speed_at_limit_kmh=speed_mps and speed_mps / KMH
        )

    @property
    def within_limit(self) -> bool:
        return self.peak_Pa <= self.limit_Pa

    def limits(self) -> Sequence[Limit]:
        return [boom_limit(self.distance_m, self.limit_Pa, self.peak_Pa)]

    def lines(self) -> Sequence[str]:
        gradient = number(self.exit_gradient_Pa_per_s, 2)
        front = "as a shock" if self.is_shock else f"at {gradient} Pa/s"
        met = " at any speed"
        if self.speed_at_limit_kmh:
            met = f", which is met up to {int(self.speed_at_limit_kmh)} km/h"
        return [
            f"  Boom           {with_band(self.peak_Pa, BOOM_BAND * self.peak_Pa)} Pa, "
            f"{self.distance_m:g} m from the exit, where the wave arrives {front}",
            f"{'':17}{'within' if self.within_limit else 'OVER'} {self.limit_Pa:g} Pa{met}",
        ]

    def json(self) -> Mapping[str, Any]:
        keys = ("distance_m", "exit_gradient_Pa_per_s", "peak_Pa", "solid_angle_sr", "limit_Pa")
        found = {key: getattr(self, key) for key in (*keys, "within_limit", "speed_at_limit_kmh")}
        return {"boom": {**found, "shock": self.is_shock}}

    def tables(self) -> Sequence[Table]:
        history = {"time_s": self.time_s, "pressure_Pa": self.pressure_Pa}
        return [Table("boom", "The pulse outside the exit", history, printed=False)]
