"""The function behind `aerotrain energy-balance`."""

from typing import Any, Unpack

from aerotrain.api.field.fit import checked_mass_kg
from aerotrain.api.field.logs import layout_in
from aerotrain.api.options import TableOptions
from aerotrain.api.result import Result, Table, public_job
from aerotrain.chart import Chart, Pane, Series
from aerotrain.errors import ImpossibleError, check_range, warn
from aerotrain.formats.tables.frames import TableLike, locate_table
from aerotrain.formats.tables.logs import read_energy_terms
from aerotrain.resistance.field.energy_balance import TERM_SIGNS, Balance
from aerotrain.resistance.plausibility import check_mean_resistance
from aerotrain.units import GRAVITY_MPS2, KN, KWH

_QUALITATIVE = 0.1  # standard deviation over the result


class EnergyBalanceResult(Result):
    """The mean running resistance over the distance. Table: "terms"."""

    balance: Balance
    resistance_energy_kWh: float
    resistance_N: float
    resistance_std_N: float
    worst_case_error_N: float
    resistance_N_per_kN: float | None

    def _summary(self) -> list[str]:
        specific = f", or {self.resistance_N_per_kN:.2f} N/kN" if self.resistance_N_per_kN else ""
        return [
            f"Energy balance: {self.resistance_energy_kWh:,.1f} kWh went into running resistance",
            f"  Resistance  {self.resistance_N:,.0f} ± {self.resistance_std_N:,.0f} N{specific}",
            f"  Worst case  ± {self.worst_case_error_N:,.0f} N, if every error leans one way",
        ]

    def _json(self) -> dict[str, Any]:
        figures = {key: value for key, value in vars(self).items() if key != "balance"}
        return figures | {"terms": self._tables()[0].records()}

    def _tables(self) -> list[Table]:
        terms, variance = self.balance.terms, self.balance.std_J**2 or 1.0
        columns = {
            "term": [term.name for term in terms],
            "energy_kWh": [TERM_SIGNS[term.name] * term.energy_J / KWH for term in terms],
            "std_kWh": [term.std_J / KWH for term in terms],
            "variance_percent": [100 * term.std_J**2 / variance for term in terms],
        }
        return [
            Table("terms", "Terms, signed as they add up", columns, dict.fromkeys(columns, ",.1f"))
        ]

    def _picture(self) -> Chart:
        terms = self._tables()[0].columns
        energies_kWh = [*terms["energy_kWh"], self.resistance_energy_kWh]
        bars = Series("energy", [*terms["term"], "left for resistance"], energies_kWh, "bars")
        return Chart("Energy balance", [Pane("", "Energy (kWh)", [bars])])


@public_job
def balance_energy(
    table: TableLike,
    *,
    distance_km: float,
    mass_t: float | None = None,
    **layout: Unpack[TableOptions],
) -> EnergyBalanceResult:
    """The energy drawn less every other use of it, over the distance, with its error.

    Parameters
    ----------
    table
        A file, a DataFrame or an example, with rows of term, energy_kWh, and std_kWh or
        std_percent.
    distance_km
        The distance run.
    mass_t
        For a result in N/kN too.
    column, encoding
        As in `load_route`.

    Returns
    -------
    EnergyBalanceResult
        `resistance_N`, `resistance_std_N` and `worst_case_error_N`.

    References
    ----------
    The manual: docs/field-tests.md#energy-balance.
    """
    distance_m = 1e3 * check_range("--distance-km", distance_km, 1e-3, 1e7)
    mass_kg = None if mass_t is None else checked_mass_kg(mass_t)
    path = locate_table(table, "log", "table")
    balance = Balance(read_energy_terms(path, layout_in(layout)))
    if balance.resistance_J <= 0:
        raise ImpossibleError(
            f"{path}: the other terms exceed the energy drawn by {-balance.resistance_J / KWH:.4g} "
            "kWh. Check their units, and that no loss is counted twice."
        )
    if (share := balance.std_J / balance.resistance_J) > _QUALITATIVE:
        warn(f"The errors add up to {share:.0%} of the result, so take it only as a guide.")
    resistance_N = balance.resistance_J / distance_m
    cure = "Check --distance-km, --mass-t and that the energies are in kWh."
    check_mean_resistance(resistance_N, mass_kg, cure)
    return EnergyBalanceResult(
        balance=balance,
        resistance_energy_kWh=balance.resistance_J / KWH,
        resistance_N=resistance_N,
        resistance_std_N=balance.std_J / distance_m,
        worst_case_error_N=balance.worst_case_J / distance_m,
        resistance_N_per_kN=mass_kg and resistance_N / (mass_kg * GRAVITY_MPS2 / KN),
    )
