"""What a train's run took: its time, its energy and its fuel."""

import math
from dataclasses import dataclass, field, fields

import numpy as np

from aerotrain.resistance.davis import Davis
from aerotrain.traction.run import STATES, Run
from aerotrain.train.davis import terms_and_bands
from aerotrain.train.model import Train
from aerotrain.units import KMH, KWH


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Trip:
    """`davis_band` holds the half-widths of the Davis terms that are estimated."""

    run: Run
    davis_band: Davis = field(default_factory=lambda: Davis(0.0, 0.0, 0.0))

    @property
    def route(self) -> str:
        return self.run.duty.route.title

    @property
    def davis(self) -> Davis:
        return self.run.duty.consist.davis

    @property
    def time_s(self) -> float:
        """With the dwells at the stops between the two ends."""
        return self.run.trace.time_s

    @property
    def distance_m(self) -> float:
        return float(self.run.trace.position_m[-1] - self.run.trace.position_m[0])

    @property
    def max_speed_kmh(self) -> float:
        return float(self.run.trace.speed_mps.max() / KMH)

    @property
    def wheel_energy_kWh(self) -> float:
        """The work of traction at the wheels."""
        return float(self.run.wheel_J.sum() / KWH)

    @property
    def regenerated_energy_kWh(self) -> float:
        """What braking gave back to the supply."""
        flow = self.run.flow
        return self.run.total(flow.regenerated_W - flow.losses_W.get("regeneration", 0.0)) / KWH

    @property
    def net_energy_kWh(self) -> float:
        """Drawn from the supply less given back; for a diesel, the heat of its fuel."""
        return float(self.run.net_J.sum() / KWH)

    @property
    def net_energy_band_kWh(self) -> float:
        """The half-width that the error of the resistance gives. The drivetrain's is left out."""
        band, uses_kWh = self.davis_band, self.energy_balance_kWh
        air_kWh = uses_kWh["aerodynamic"] + uses_kWh["tunnel"]
        at_wheels_kWh = math.hypot(
            band.A_N * self.distance_m / KWH,
            band.B_Ns_per_m * self.distance_m**2 / self.time_s / KWH,
            band.C_Ns2_per_m2 and air_kWh * band.C_Ns2_per_m2 / self.davis.C_Ns2_per_m2,
        )
        drawn_kWh = self.net_energy_kWh + self.regenerated_energy_kWh
        return self.wheel_energy_kWh and at_wheels_kWh * drawn_kWh / self.wheel_energy_kWh

    @property
    def fuel_kg(self) -> float | None:
        return self.run.fuel_kg

    @property
    def co2_kg(self) -> float | None:
        rate = self.run.flow.co2_kg_per_s
        return None if rate is None else self.run.total(rate)

    @property
    def energy_balance_kWh(self) -> dict[str, float]:
        """The uses that add up to the net energy. "tunnel" is what tunnels and cuttings add."""
        return {use: float(values.sum() / KWH) for use, values in self.run.uses_J.items()}

    @property
    def balance_error_percent(self) -> float:
        """The uses less the net energy, over the sum of the uses' sizes."""
        uses_kWh = self.energy_balance_kWh.values()
        return 100 * (sum(uses_kWh) - self.net_energy_kWh) / (sum(map(abs, uses_kWh)) or 1)

    @property
    def drivetrain_losses_kWh(self) -> dict[str, float]:
        return {part: self.run.total(loss) / KWH for part, loss in self.run.flow.losses_W.items()}

    @property
    def time_shares(self) -> dict[str, float]:
        by_state_s = np.bincount(self.run.states, self.run.trace.duration_s, len(STATES))
        return dict(zip(STATES, (by_state_s / self.time_s).tolist(), strict=True))


def davis_band_of(train: Train) -> Davis:
    bands = terms_and_bands(train)[1]
    return Davis(*(bands.get(term.name, 0.0) for term in fields(Davis)))
