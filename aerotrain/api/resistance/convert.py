"""A Davis set in other units."""

from collections.abc import Mapping
from itertools import product
from typing import Any

from aerotrain.api.resistance.davis_sets import davis_chart
from aerotrain.api.result import Result, Table, public_job
from aerotrain.chart import Chart
from aerotrain.errors import check_range
from aerotrain.resistance.davis import FORCE_UNITS, SPEED_UNITS_MPS, Davis
from aerotrain.resistance.plausibility import check_plausible
from aerotrain.units import TONNE


class Conversion(Result):
    """`units` holds A, B and C by force unit and speed unit."""

    davis: Davis
    units: Mapping[tuple[str, str], tuple[float, float, float]]

    def _summary(self) -> list[str]:
        keys = (f"{key} = {value:.6g}" for key, value in self.davis.to_dict().items())
        return ["[davis]", *keys]

    def _json(self) -> dict[str, Any]:
        units: dict[str, Any] = {}
        for (force, speed), terms in self.units.items():
            units.setdefault(force, {})[speed] = dict(zip("ABC", terms, strict=True))
        return {"davis": self.davis.to_dict(), "units": units}

    def _tables(self) -> list[Table]:
        rows = [(*names, *terms) for names, terms in self.units.items()]
        columns = dict(zip(("force", "speed", *"ABC"), zip(*rows, strict=True), strict=True))
        return [Table("units", "In every unit", columns, dict.fromkeys("ABC", ".6g"))]

    def _picture(self) -> Chart:
        return davis_chart(self.davis)


@public_job
def convert_davis(
    a: float,
    b: float,
    c: float,
    *,
    force_unit: str = "N",
    speed_unit: str = "m/s",
    mass_t: float | None = None,
    length_m: float | None = None,
) -> Conversion:
    """A Davis set in every unit.

    Parameters
    ----------
    a, b, c
        The terms of R = a + bv + cv².
    force_unit
        That of R: "N", "daN", "kN", "lbf", "N/kN" or "N/t".
    speed_unit
        That of v: "m/s", "km/h" or "mph".
    mass_t
        N/kN and N/t need it. It also serves to check A and B.
    length_m
        Serves to check C.

    Returns
    -------
    Conversion
        `davis`, in SI, and the table "units".

    References
    ----------
    The manual: docs/formulas.md#units.
    """
    for name, term in zip("ABC", (a, b, c), strict=True):
        check_range(name, term, 0, 1e9)
    mass_kg = None if mass_t is None else check_range("--mass-t", mass_t, 1e-3, 1e5) * TONNE
    check_range("--length-m", length_m, 0.05, 1e4)
    davis = Davis.from_units(a, b, c, force_unit, speed_unit, mass_kg)
    check_plausible(davis, mass_kg, length_m)
    forces = [unit for unit in FORCE_UNITS if mass_kg or "/" not in unit]
    pairs = product(forces, SPEED_UNITS_MPS)
    return Conversion(davis=davis, units={pair: davis.in_units(*pair, mass_kg) for pair in pairs})
