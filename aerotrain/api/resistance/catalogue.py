"""The list of published formulas and measured trains."""

from collections.abc import Mapping
from typing import Any

from aerotrain.api.resistance.davis_sets import DAVIS_FORMATS, davis_columns, davis_curves
from aerotrain.api.result import Result, Table
from aerotrain.chart import Chart
from aerotrain.resistance.formulas.catalogue import FORMULAS, Formula
from aerotrain.resistance.formulas.measured import MEASURED, MeasuredTrain
from aerotrain.table import columns_of


def about(formula: Formula) -> dict[str, Any]:
    keys = ("equation", "kinds", "top_speed_kmh", "source", "note")
    return {key: getattr(formula, key) for key in keys}


class Catalogue(Result):
    formulas: Mapping[str, Formula]
    measured: Mapping[str, MeasuredTrain]

    def _summary(self) -> list[str]:
        lines = ["Published formulas (V in km/h, v in m/s, Q in t, n cars, S in m², L and p in m)"]
        for name, formula in self.formulas.items():
            scope = f"{', '.join(formula.kinds)}; up to {formula.top_speed_kmh:g} km/h"
            details = filter(None, (formula.equation, formula.source, formula.note))
            lines += ["", f"  {name} ({scope})", *(f"    {detail}" for detail in details)]
        return lines

    def _json(self) -> dict[str, Any]:
        return {
            "formulas": {name: about(formula) for name, formula in self.formulas.items()},
            "measured": self.measured,
        }

    def _tables(self) -> list[Table]:
        trains = list(self.measured.values())
        keys = ("name", "title", "mass_t", "length_m")
        columns = columns_of(trains, keys) | davis_columns([train.davis for train in trains])
        return [Table("measured", "Measured trains", columns, DAVIS_FORMATS)]

    def _picture(self) -> Chart:
        return davis_curves("Measured trains", {t.title: t.davis for t in self.measured.values()})


def list_formulas() -> Catalogue:
    """Every published formula with its source, and the trains that were measured.

    Returns
    -------
    Catalogue
        `formulas` and `measured`, each by name.

    References
    ----------
    The manual: docs/formulas.md.
    """
    return Catalogue(formulas=FORMULAS, measured=MEASURED)
