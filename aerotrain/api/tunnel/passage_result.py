"""The result of `tunnel_passage`."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np

from aerotrain.api.result import AtSpeed, Format, Table
from aerotrain.api.tunnel.findings import BoomFinding, ComfortFinding, MeetFinding
from aerotrain.arguments import checked
from aerotrain.arrays import Floats
from aerotrain.chart import Chart, Pane, Series
from aerotrain.criteria.boom import boom_pane
from aerotrain.criteria.comfort import cabin_pane, passage_limit
from aerotrain.criteria.limits import Limit, labelled, limit_lines, unchecked_lines
from aerotrain.criteria.pressures import WAVE_BAND
from aerotrain.criteria.signature import STEPS, signature_limit, unchecked_formations
from aerotrain.digits import number, with_band
from aerotrain.errors import ImpossibleError, for_caller
from aerotrain.formats.files import PathLike, check_not_input
from aerotrain.train.tunnel import is_full_size
from aerotrain.tunnel.bore import RailTunnel
from aerotrain.tunnel.comfort import Cabin
from aerotrain.tunnel.entry import EntryWave
from aerotrain.tunnel.model import AddedDrag, TunnelTrain
from aerotrain.tunnel.signature import PASSAGE_LIMIT_FROM_MPS, PASSAGE_LIMIT_PA, Signature
from aerotrain.tunnel.waves import Waves
from aerotrain.units import KMH, KWH


@dataclass(frozen=True, eq=False)
class Probe:
    """Static pressure at a place on the wall, from when the nose reaches the entry portal."""

    position_m: float
    time_s: Floats
    pressure_Pa: Floats


class TunnelResult(AtSpeed):
    """Tables: "signature", "along" (added drag), "pressures" (histories) and "wall" (extremes).

    The last two need `waves`, which are left out only with a warning. A sealing adds "comfort"
    and "on_train", and a distance from the exit adds "boom".
    """

    method: str
    tunnel: RailTunnel
    described: TunnelTrain
    open_C_Ns2_per_m2: float
    added: AddedDrag
    entry_wave: EntryWave
    signature: Signature
    waves: Waves | None
    probe_m: float | None
    meet: MeetFinding | None
    comfort: ComfortFinding | None
    boom: BoomFinding | None
    inputs: Sequence[Path]

    @property
    def title(self) -> str:
        tunnel = self.tunnel
        counts = {
            "shaft": sum(s.area_m2 > 0 for s in tunnel.shafts),
            "section": len(tunnel.sections),
        }
        works = ["a hood"] * bool(tunnel.hood)
        works += [f"{count} {what}{'s' * (count > 1)}" for what, count in counts.items() if count]
        where = f"{tunnel.length_m:g} m of {tunnel.area_m2:g} m² tunnel"
        where += f" ({', '.join(works)})" if works else ""
        return f"{self.heading} in {where}"

    @property
    def tunnel_C_Ns2_per_m2(self) -> float:
        """The mean over the passage."""
        return self.open_C_Ns2_per_m2 + self.added.mean_m2 * self.train.air.dynamic_pressure_Pa(1.0)

    @property
    def peak_C_Ns2_per_m2(self) -> float:
        return self.open_C_Ns2_per_m2 + float(self.added.C_Ns2_per_m2(self.train.air).max())

    @property
    def tunnel_factor(self) -> float:
        return self.tunnel_C_Ns2_per_m2 / self.open_C_Ns2_per_m2

    @property
    def added_energy_kWh(self) -> float:
        """At the wheels, for one passage."""
        force_N = self.added.mean_m2 * self.dynamic_pressure_Pa
        return force_N * float(np.ptp(self.added.positions_m)) / KWH

    @property
    def greatest_change_Pa(self) -> float | None:
        """The most that the pressure ranges over at any one place on the train."""
        return self.waves.greatest_change_Pa if self.waves else None

    @property
    def greatest_change_limit_Pa(self) -> float | None:
        """None for a model, and under 200 km/h, where the EU limit does not apply."""
        applies = self.speed_kmh * KMH >= PASSAGE_LIMIT_FROM_MPS and is_full_size(self.train)
        return PASSAGE_LIMIT_PA if applies else None

    @property
    def on_train(self) -> Cabin | None:
        return self.comfort.cabin if self.comfort else None

    @property
    def probe(self) -> Probe | None:
        if self.probe_m is None or self.waves is None:
            return None
        return Probe(self.probe_m, self.waves.times_s, self.waves.wall_Pa[0])

    @property
    def limits(self) -> Sequence[Limit]:
        found, signature = [], self.signature
        if not self._beyond_signature_limits():
            steps = zip(STEPS, signature.sums_Pa, signature.case.limits_Pa, strict=True)
            found += [signature_limit(*step, "Pa") for step in steps]
        if self.greatest_change_Pa is not None and self.greatest_change_limit_Pa:
            found.append(passage_limit(self.greatest_change_Pa))
        return [*found, *(limit for finding in self._findings() for limit in finding.limits())]

    @property
    def not_checked(self) -> Sequence[Limit]:
        """The limits that apply and were not checked, each with its `reason`."""
        reasons = {
            "comfort": None if self.comfort else "Give --sealing-s, with 0 for unsealed cars.",
            "boom": None if self.boom else "Give --boom-distance-m.",
        }
        found = [
            Limit(name, f"The {name}", reason=for_caller(w)) for name, w in reasons.items() if w
        ]
        if not self._beyond_signature_limits():
            found += unchecked_formations(self.train, self.described.length_m)
        return found if is_full_size(self.train) else []

    @checked
    def save_pressures(self, path: PathLike) -> None:
        """Write the "pressures" table as .csv, .tsv or .xlsx."""
        from aerotrain.formats.tables.writer import write_table

        if self.waves is None:
            raise ImpossibleError(f"There are no pressure histories to write to {path}.")
        check_not_input(Path(path), self.inputs)
        write_table(Path(path), self._histories(self.waves))

    def _summary(self) -> Sequence[str]:
        tunnel, train, wave = self.tunnel, self.described, self.entry_wave
        limits = [*self.limits, *self.not_checked]
        lines = [
            f"{self.title}, by the {self.method} method",
            *labelled("Limits", [*limit_lines(limits), *unchecked_lines(limits)], 15),
            f"  Tunnel factor  {self.tunnel_factor:.2f}, "
            f"adding {number(self.added_energy_kWh, 2)} kWh"
            + (", with no other train" if self.meet and self.method != "wave" else ""),
            f"  Davis C        {self.open_C_Ns2_per_m2:.3g} N·s²/m² in open air; in the tunnel "
            f"{self.tunnel_C_Ns2_per_m2:.3g} on average and {self.peak_C_Ns2_per_m2:.3g} at most",
            f"  Entry wave     {with_band(wave.height_Pa, WAVE_BAND * wave.height_Pa)} Pa, "
            f"rising at up to {number(wave.gradient_Pa_per_s)} Pa/s",
        ]
        if (change_Pa := self.greatest_change_Pa) is not None:
            change = with_band(change_Pa, WAVE_BAND * change_Pa)
            lines.append(f"  On the train   a change of up to {change} Pa")
            if limit_Pa := self.greatest_change_limit_Pa:
                verdict = "within" if change_Pa <= limit_Pa else "OVER"
                lines[-1] += f", {verdict} the limit of {limit_Pa:,.0f} Pa"
        if probe := self.probe:
            lines.append(
                f"  On the wall    from {number(probe.pressure_Pa.min(), signed=True)} to "
                f"{number(probe.pressure_Pa.max(), signed=True)} Pa, {probe.position_m:g} m in"
            )
        return [
            *lines,
            *(line for each in (self.meet, *self._findings()) if each for line in each.lines()),
            f"  Train          blockage {train.blockage(tunnel):.2f}, "
            f"friction {train.friction:.4f}, "
            f"nose loss {train.nose_loss(tunnel):.3f}, tail loss {train.tail_loss(tunnel):.3f}",
        ]

    def _findings(self) -> list[ComfortFinding | BoomFinding]:
        return [finding for finding in (self.comfort, self.boom) if finding]

    def _beyond_signature_limits(self) -> str | None:
        """Why the signature's limits do not apply."""
        if not is_full_size(self.train):
            return "is for full-size trains"
        if (self.train.max_speed_mps or self.speed_kmh * KMH) < self.signature.case.speed_mps:
            return "is faster than this train runs"
        return None

    def _json(self) -> Mapping[str, Any]:
        tunnel, train, case = self.tunnel, self.described, self.signature.case
        found = {
            **self._own("name", "speed_kmh", "method", "open_C_Ns2_per_m2", "tunnel_C_Ns2_per_m2"),
            **self._own("peak_C_Ns2_per_m2", "tunnel_factor", "added_energy_kWh"),
            **self._own("greatest_change_Pa", "greatest_change_limit_Pa", "limits", "not_checked"),
            "tunnel": {
                key: value for key, value in asdict(tunnel).items() if key != "states_track"
            },
            "blockage": train.blockage(tunnel),
            "train_friction": train.friction,
            "nose_loss": train.nose_loss(tunnel),
            "tail_loss": train.tail_loss(tunnel),
            "entry_wave": self.entry_wave,
            "signature": {
                "speed_kmh": round(case.speed_mps / KMH),
                "area_m2": case.area_m2,
                "length_m": self.signature.length_m,
                "limits_apply": not self._beyond_signature_limits(),
                "changes": self._signature().records(),
            },
            "along": self._along().columns,
        }
        if self.probe:
            found["probe"] = self.probe
        if self.waves and self.method == "wave":
            found["pressures"] = {**self._histories(self.waves), "pitot_Pa": self.waves.pitot_Pa}
        for finding in (self.meet, *self._findings()):
            found |= finding.json() if finding else {}
        return found

    def _tables(self) -> Sequence[Table]:
        tables = [self._signature(), self._along()]
        if waves := self.waves:
            histories = self._histories(waves)
            extremes = {
                "position_m": waves.cells_m,
                "highest_Pa": waves.highest_Pa,
                "lowest_Pa": waves.lowest_Pa,
            }
            tables.append(Table("pressures", "Pressure histories", histories, printed=False))
            tables.append(Table("wall", "Extremes on the wall", extremes, printed=False))
        return [*tables, *(table for finding in self._findings() for table in finding.tables())]

    def _signature(self) -> Table:
        case, sums_Pa = self.signature.case, self.signature.sums_Pa
        columns: dict[str, Any] = {
            "change": list(STEPS),
            "pressure_Pa": sums_Pa,
            "limit_Pa": case.limits_Pa,
            "share_of_limit_percent": 100 * np.divide(sums_Pa, case.limits_Pa),
        }
        conditions = f"{case.speed_mps / KMH:.0f} km/h in {case.area_m2:g} m²"
        title = f"Signature in the EU reference case, {conditions}"
        if self.signature.length_m > self.described.length_m:
            title += f", with the train lengthened to {self.signature.length_m:g} m"
        if reason := self._beyond_signature_limits():
            title += f", which {reason}: its limits do not apply"
            columns["limit_Pa"] = columns["share_of_limit_percent"] = [None] * len(sums_Pa)
        formats: dict[str, Format] = {**dict.fromkeys(columns, ",.0f"), "pressure_Pa": number}
        return Table("signature", title, columns, formats)

    def _along(self) -> Table:
        added_C = self.added.C_Ns2_per_m2(self.train.air)
        columns = {
            "position_m": self.added.positions_m,
            "added_C_Ns2_per_m2": added_C,
            "added_drag_N": added_C * (self.speed_kmh * KMH) ** 2,
        }
        return Table("along", "Added drag by the head's position", columns, printed=False)

    @staticmethod
    def _histories(waves: Waves) -> dict[str, Floats]:
        """On the train, and on the wall at the probe or else half way along."""
        on_train_Pa = waves.train_Pa[[0, len(waves.train_Pa) // 2, -1]]
        on_train = dict(zip(("nose_Pa", "middle_Pa", "tail_Pa"), on_train_Pa, strict=True))
        return {"time_s": waves.times_s, **on_train, "wall_Pa": waves.wall_Pa[0]}

    def _picture(self) -> Chart:
        """Drag along the tunnel, and the pressures on the train, on the wall and outside."""
        tunnel, added, open_C = self.tunnel, self.added, self.open_C_Ns2_per_m2
        ends_m = added.positions_m[[0, -1]]
        drag = [
            Series("In the tunnel", added.positions_m, open_C + added.C_Ns2_per_m2(self.train.air)),
            Series("Mean", ends_m, [self.tunnel_C_Ns2_per_m2] * 2, "dashed", colour=0),
            Series("Open air", ends_m, [open_C] * 2, "dashed", colour=6),
        ]
        title = f"Drag, by the {self.method} method"
        zones = [("Hood", 0.0, tunnel.hood.length_m)] if tunnel.hood else []
        zones += [("Section", section.start_m, section.end_m) for section in tunnel.sections]
        if shafts_m := [shaft.position_m for shaft in tunnel.shafts if shaft.area_m2]:
            drag.append(Series("Shaft", shafts_m, [open_C] * len(shafts_m), "points", colour=1))
        panes = [
            Pane("Head past the entry portal (m)", "Davis C (N·s²/m²)", drag, title, zones=zones)
        ]
        if waves := self.waves:
            time, pressure = "Time from the nose's entry (s)", "Pressure (Pa)"
            wall_m = tunnel.length_m / 2 if self.probe_m is None else self.probe_m
            on_train = [
                Series("Behind the nose", waves.times_s, waves.train_Pa[0]),
                Series("Before the tail", waves.times_s, waves.train_Pa[-1]),
            ]
            on_wall = [Series("Wall", waves.times_s, waves.wall_Pa[0])]
            panes.append(Pane(time, pressure, on_train, "On the train"))
            panes.append(Pane(time, pressure, on_wall, f"On the wall, {wall_m:g} m in"))
        if self.on_train:
            panes.append(cabin_pane(self.on_train))
        if self.boom:
            panes.append(boom_pane(self.boom, self.boom.limit_Pa))
        return Chart(self.title, panes)
