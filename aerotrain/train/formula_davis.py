"""The Davis set that a train file names by `davis.formula`."""

from __future__ import annotations

import math

from aerotrain.errors import InputError, suggest, warn
from aerotrain.resistance.davis import Davis
from aerotrain.resistance.formulas.catalogue import FORMULAS, Formula
from aerotrain.resistance.formulas.inputs import FormulaInputs
from aerotrain.resistance.formulas.measured import MEASURED, MeasuredTrain
from aerotrain.train.formula_inputs import formula_inputs
from aerotrain.train.model import Train
from aerotrain.units import TONNE

_NOTABLE_RESIDUAL = 0.02
_LIKE_SIZE = 0.1
_KEYS = {"section_area_m2": "body.section_area_m2", "perimeter_m": "body.perimeter_m"}


def formula_davis(train: Train, name: str) -> Davis:
    """A published formula's Davis set for this train, or a measured train's own."""
    if name in MEASURED:
        return _measured_davis(train, MEASURED[name])
    if name not in FORMULAS:
        cure = suggest(name, [*FORMULAS, *MEASURED])
        raise InputError(f'{train.path}: davis.formula "{name}" is unknown. {cure}')
    formula, consist = FORMULAS[name], formula_inputs(train)
    if keys := missing_keys(formula, consist):
        raise train.missing(keys[0], f'the formula "{name}"')
    for misfit in formula.misfits(consist):
        warn(f'"{name}" may not suit {train.name}. It was {misfit}. {formula.note}'.strip())
    if consist.max_speed_kmh > formula.top_speed_kmh:
        warn(
            f'The formula "{name}" holds up to {formula.top_speed_kmh:g} km/h, and {train.name} '
            f"reaches {consist.max_speed_kmh:g} km/h."
        )
    applied = formula.apply(consist)
    if applied.fit_residual > _NOTABLE_RESIDUAL:
        warn(
            f'The formula "{name}" is not quadratic. Its fitted Davis set is up to '
            f"{applied.fit_residual:.1%} off."
        )
    return applied.davis


def _measured_davis(train: Train, measured: MeasuredTrain) -> Davis:
    if math.isnan(measured.davis.A_N):
        raise InputError(
            f'{train.path}: only C is known for "{measured.name}". In place of davis.formula, '
            f"write C_Ns2_per_m2 = {measured.davis.C_Ns2_per_m2:g}."
        )
    sizes = (
        (measured.mass_t, train.mass_kg and train.mass_kg / TONNE, "t"),
        (measured.length_m, train.spec.total("length_m"), "m"),
    )
    for theirs, ours, unit in sizes:
        if ours and abs(ours / theirs - 1) > _LIKE_SIZE:
            warn(
                f'"{measured.name}" was measured on a train of {theirs:g} {unit}, and is not '
                f"scaled to the {ours:g} {unit} of {train.name}."
            )
    return measured.davis


def missing_keys(formula: Formula, consist: FormulaInputs) -> list[str]:
    keys = ("axles" if key == "bogies" else _KEYS.get(key, key) for key in formula.missing(consist))
    return list(dict.fromkeys(keys))
