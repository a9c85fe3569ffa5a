"""The result of `tunnel_passage`."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np

from aerotrain.api.result import Result, Table
from aerotrain.arguments import checked
from aerotrain.arrays import Floats
from aerotrain.errors import ImpossibleError
from aerotrain.formats.files import PathLike, check_not_input
from aerotrain.train.model import Train
from aerotrain.tunnel.entry import EntryWave
from aerotrain.tunnel.model import AddedDrag, RailTunnel, TunnelTrain
from aerotrain.tunnel.signature import PASSAGE_LIMIT_PA, Signature
from aerotrain.tunnel.waves import Waves
from aerotrain.units import KMH, KWH


@dataclass(frozen=True, eq=False)
class Probe:
    """Static pressure at a place on the wall, from when the nose reaches the entry portal."""

    position_m: float
    time_s: Floats
    pressure_Pa: Floats


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class TunnelResult(Result):
    """Tables: "signature", "along" (added drag), "pressures" (histories) and "wall" (extremes).

    The last two need `waves`, which are left out only with a warning.
    """

    train: Train
    speed_kmh: float
    method: str
    tunnel: RailTunnel
    described: TunnelTrain
    open_C_Ns2_per_m2: float
    added: AddedDrag
    entry_wave: EntryWave
    signature: Signature
    waves: Waves | None
    probe_m: float | None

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
        force_N = self.added.mean_m2 * self.train.air.dynamic_pressure_Pa(self.speed_kmh * KMH)
        return force_N * float(np.ptp(self.added.positions_m)) / KWH

    @property
    def greatest_change_Pa(self) -> float | None:
        """The most that the pressure ranges over at any one place on the train."""
        return self.waves.greatest_change_Pa if self.waves else None

    @property
    def probe(self) -> Probe | None:
        if self.probe_m is None or self.waves is None:
            return None
        return Probe(self.probe_m, self.waves.times_s, self.waves.wall_Pa[0])

    @checked
    def save_pressures(self, path: PathLike) -> None:
        """Write the "pressures" table as .csv, .tsv or .xlsx."""
        from aerotrain.formats.tables.writer import write_table

        if self.waves is None:
            raise ImpossibleError(f"There are no pressure histories to write to {path}.")
        check_not_input(Path(path), self.train.files)
        write_table(Path(path), self._histories(self.waves))

    def _summary(self) -> Sequence[str]:
        tunnel, train, wave = self.tunnel, self.described, self.entry_wave
        lines = [
            f"{self.train.name} at {self.speed_kmh:g} km/h in {tunnel.length_m:g} m of "
            f"{tunnel.area_m2:g} m² tunnel, by the {self.method} method",
            f"  Tunnel factor  {self.tunnel_factor:.2f}, adding {self.added_energy_kWh:.3g} kWh",
            f"  Davis C        {self.open_C_Ns2_per_m2:.3g} N·s²/m² in open air; in the tunnel "
            f"{self.tunnel_C_Ns2_per_m2:.3g} on average and {self.peak_C_Ns2_per_m2:.3g} at most",
            f"  Train          blockage {train.blockage(tunnel):.2f}, "
            f"friction {train.friction:.4f}, "
            f"nose loss {train.nose_loss(tunnel):.3f}, tail loss {train.tail_loss(tunnel):.3f}",
            f"  Entry wave     {wave.height_Pa:,.0f} Pa, rising at up to "
            f"{wave.gradient_Pa_per_s:,.0f} Pa/s",
        ]
        if (change_Pa := self.greatest_change_Pa) is not None:
            verdict = "within" if change_Pa <= PASSAGE_LIMIT_PA else "OVER"
            lines.append(
                f"  On the train   a change of up to {change_Pa:,.0f} Pa, "
                f"{verdict} the limit of {PASSAGE_LIMIT_PA:,.0f} Pa"
            )
        if probe := self.probe:
            lines.append(
                f"  On the wall    from {probe.pressure_Pa.min():+,.0f} to "
                f"{probe.pressure_Pa.max():+,.0f} Pa, {probe.position_m:g} m in"
            )
        return lines

    def _json(self) -> Mapping[str, Any]:
        tunnel, train, case = self.tunnel, self.described, self.signature.case
        found = {
            "name": self.train.name,
            "speed_kmh": self.speed_kmh,
            "method": self.method,
            "open_C_Ns2_per_m2": self.open_C_Ns2_per_m2,
            "tunnel_C_Ns2_per_m2": self.tunnel_C_Ns2_per_m2,
            "peak_C_Ns2_per_m2": self.peak_C_Ns2_per_m2,
            "tunnel_factor": self.tunnel_factor,
            "added_energy_kWh": self.added_energy_kWh,
            "tunnel": asdict(tunnel),
            "blockage": train.blockage(tunnel),
            "train_friction": train.friction,
            "nose_loss": train.nose_loss(tunnel),
            "tail_loss": train.tail_loss(tunnel),
            "entry_wave": asdict(self.entry_wave),
            "signature": {
                "speed_kmh": round(case.speed_mps / KMH),
                "area_m2": case.area_m2,
                "changes": self._signature().records(),
            },
            "greatest_change_Pa": self.greatest_change_Pa,
            "greatest_change_limit_Pa": PASSAGE_LIMIT_PA,
            "along": self._along().columns,
        }
        if self.probe:
            found["probe"] = asdict(self.probe)
        if self.waves and self.method == "wave":
            found["pressures"] = self._histories(self.waves)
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
        return tables

    def _signature(self) -> Table:
        case, sums_Pa = self.signature.case, self.signature.sums_Pa
        columns = {
            "change": ["nose", "nose + friction", "nose + friction + tail"],
            "pressure_Pa": sums_Pa,
            "limit_Pa": case.limits_Pa,
            "share_of_limit_percent": 100 * np.divide(sums_Pa, case.limits_Pa),
        }
        conditions = f"{case.speed_mps / KMH:.0f} km/h in {case.area_m2:g} m²"
        title = f"Signature in the EU reference case, {conditions}"
        if (self.train.max_speed_mps or case.speed_mps) < case.speed_mps:
            title += ", which is faster than this train runs"
        return Table("signature", title, columns, dict.fromkeys(columns, ",.0f"))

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
