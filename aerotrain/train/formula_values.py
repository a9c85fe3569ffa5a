"""A train's resistance by a published formula, and its own sets to put beside that."""

from dataclasses import dataclass

import numpy as np

from aerotrain.errors import InputError, warn
from aerotrain.resistance.davis import Davis
from aerotrain.resistance.formulas.catalogue import Applied, Formula
from aerotrain.resistance.formulas.inputs import FormulaInputs
from aerotrain.train.davis import davis_of
from aerotrain.train.model import Train
from aerotrain.units import KMH


@dataclass(frozen=True)
class FormulaValue:
    """One formula at the speed asked. It `applies` unless `remarks` say why not.

    It `suits` the train if it was made for that kind, whatever the speed.
    """

    resistance_N: float
    applied: Applied
    suits: bool
    remarks: tuple[str, ...]

    @property
    def davis(self) -> Davis:
        return self.applied.davis

    @property
    def applies(self) -> bool:
        return not self.remarks


def formula_value(formula: Formula, consist: FormulaInputs, speed_kmh: float) -> FormulaValue:
    applied, remarks = formula.apply(consist), formula.misfits(consist)
    suits = not remarks
    if speed_kmh > formula.top_speed_kmh:
        remarks.append(f"only up to {formula.top_speed_kmh:g} km/h")
    force_N = float(applied.resistance_N(np.array([speed_kmh * KMH]))[0])
    return FormulaValue(force_N, applied, suits, tuple(remarks))


def own_sets(train: Train) -> tuple[Davis | None, Davis | None]:
    """The estimate and the file's own set. The formulas are worth having without either."""

    def attempt(variant: Train, what: str) -> Davis | None:
        try:
            return davis_of(variant)
        except InputError as error:
            warn(f"{what} is left out. {error}")
            return None

    shape_alone = train.changed({"davis": None})
    return (
        attempt(shape_alone, "The geometric estimate") if train.has_shape else None,
        attempt(train, "The file's own Davis set") if train.spec.davis else None,
    )
