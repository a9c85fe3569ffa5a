"""What a run took."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from aerotrain.api.result import Result, Table
from aerotrain.api.traction.run_chart import run_chart
from aerotrain.api.traction.run_tables import leg_table, section_table, step_table
from aerotrain.arguments import checked
from aerotrain.chart import Chart
from aerotrain.digits import alike, number, with_band
from aerotrain.formats.files import PathLike
from aerotrain.formats.tables.writer import write_table, write_workbook
from aerotrain.train.trip import Trip

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

_KEYS = (
    "name",
    "route",
    "driver",
    "time_s",
    "distance_m",
    "max_speed_kmh",
    "wheel_energy_kWh",
    "regenerated_energy_kWh",
    "net_energy_kWh",
    "net_energy_band_kWh",
    "fuel_kg",
    "co2_kg",
    "energy_balance_kWh",
    "balance_error_percent",
    "drivetrain_losses_kWh",
    "time_shares",
)


class RunResult(Trip, Result):
    """Its tables are "energy", "states", "legs", "sections" and "steps"."""

    name: str
    driver: str

    @property
    def steps(self) -> pd.DataFrame:
        """The table "steps" alone."""
        import pandas as pd

        return pd.DataFrame(dict(step_table(self.run).columns), copy=False)

    def write(self, path: Path) -> None:
        """Save the steps as CSV, or every table as xlsx."""
        if path.suffix.lower() == ".xlsx":
            tables = [step_table(self.run), section_table(self.run), *self._sums()]
            write_workbook(path, {table.name: table.columns for table in tables})
        else:
            write_table(path, step_table(self.run).columns)

    @checked
    def plot(
        self, path: PathLike | None = None, *, against: Literal["distance", "time"] = "distance"
    ) -> Figure:
        """Speed, height, force and the energy or fuel used.

        Parameters
        ----------
        path
            Also save it there, as .png, .svg or .pdf.
        against
            What runs along the x axis.

        Returns
        -------
        matplotlib.figure.Figure
        """
        from aerotrain.api.charts.picture import plotted

        return plotted(run_chart(self.name, self.driver, self.run, against), path)

    def _summary(self) -> Sequence[str]:
        minutes, seconds = divmod(round(self.time_s), 60)
        clock = f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
        share = abs(self.net_energy_band_kWh / (self.net_energy_kWh or math.inf))

        def banded(value: float) -> str:
            return with_band(value, share * abs(value)) if share else number(value, 4)

        lines = [
            f"{self.name} on {self.route}, driver {self.driver}",
            f"  Time          {self.time_s:,.0f} s ({clock})",
            f"  Net energy    {banded(self.net_energy_kWh)} kWh",
        ]
        if self.regenerated_energy_kWh:
            lines[-1] += f", after {number(self.regenerated_energy_kWh)} kWh regenerated"
        if self.fuel_kg is not None:
            lines[-1] += " in the fuel"
            lines.append(f"  Fuel          {banded(self.fuel_kg)} kg")
        if self.co2_kg is not None:
            lines.append(f"  CO₂           {banded(self.co2_kg)} kg")
        return [
            *lines,
            f"  Wheel energy  {number(self.wheel_energy_kWh)} kWh",
            f"  Distance      {self.distance_m / 1000:.3f} km",
            f"  Top speed     {self.max_speed_kmh:.1f} km/h",
        ]

    def _json(self) -> Mapping[str, Any]:
        found = self._own(*_KEYS)
        return {**found, "davis": self.davis.to_dict(), "legs": leg_table(self.run).records()}

    def _tables(self) -> Sequence[Table]:
        return [*self._sums(), section_table(self.run), step_table(self.run)]

    def _sums(self) -> list[Table]:
        uses, shares = self.energy_balance_kWh, self.time_shares
        energy = {"use": list(uses), "energy_kWh": list(uses.values())}
        states = {
            "state": list(shares),
            "time_s": [share * self.time_s for share in shares.values()],
            "share": list(shares.values()),
        }
        kWh = alike(uses.values(), 4)
        return [
            Table("energy", "Where the net energy goes", energy, {"energy_kWh": kWh}),
            Table("states", "Time by operating state", states, {"time_s": ",.0f", "share": ".0%"}),
            leg_table(self.run),
        ]

    def _picture(self) -> Chart:
        return run_chart(self.name, self.driver, self.run)
