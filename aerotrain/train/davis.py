"""A train's Davis set: the terms given, then a named formula, then the estimate."""

from dataclasses import asdict

from aerotrain.errors import warn
from aerotrain.resistance.davis import Davis
from aerotrain.resistance.design import rolling_A_N, rolling_B_Ns_per_m
from aerotrain.train.model import Train
from aerotrain.units import TONNE

_ASSUMED_AXLE_LOAD_KG = 14 * TONNE


def davis_of(train: Train) -> Davis:
    """The whole set. The shape is analysed only if C is not stated."""
    terms = {**rolling_terms(train), **stated_terms(train)}
    if not {"A_N", "B_Ns_per_m"} <= terms.keys():
        raise train.missing("mass_t", "the estimate of A and B")
    if "C_Ns2_per_m2" not in terms:
        if not train.has_shape:
            raise train.missing("[body] or davis.C_Ns2_per_m2", "the air resistance")
        from aerotrain.train.drag import estimated_C

        terms["C_Ns2_per_m2"] = estimated_C(train)
    return Davis(**terms)


def stated_terms(train: Train) -> dict[str, float]:
    """The terms that [davis] gives, itself or through its formula."""
    section = train.spec.davis
    if section is None:
        return {}
    terms = section.model_dump(exclude_none=True, exclude={"formula"})
    if terms:
        from aerotrain.resistance.plausibility import check_plausible

        given = Davis(**{"A_N": 0.0, "B_Ns_per_m": 0.0, "C_Ns2_per_m2": 0.0, **terms})
        check_plausible(given, train.mass_kg, train.spec.total("length_m"))
    if section.formula:
        from aerotrain.train.formula_davis import formula_davis

        terms = {**asdict(formula_davis(train, section.formula)), **terms}
    return terms


def rolling_terms(train: Train) -> dict[str, float]:
    """A and B by the design rules, or nothing without a mass."""
    if train.mass_kg is None:
        return {}
    entries = train.spec.vehicles
    loads = [
        (e.count * e.mass_t * TONNE, e.count * e.axles) for e in entries if e.mass_t and e.axles
    ]
    if entries and len(loads) == len(entries):
        A_N = sum(rolling_A_N(*load) for load in loads)
    else:
        A_N = rolling_A_N(train.mass_kg, _axles(train, train.mass_kg))
    return {"A_N": A_N, "B_Ns_per_m": rolling_B_Ns_per_m(train.mass_kg)}


def _axles(train: Train, mass_kg: float) -> float:
    spec = train.spec
    axles = train.axles or 2 * ((spec.equipment and spec.equipment.bogies) or 0)
    if not axles:
        axles = 4 * (train.cars or 0) or max(round(mass_kg / _ASSUMED_AXLE_LOAD_KG), 2)
        if not (spec.davis and (spec.davis.A_N is not None or spec.davis.formula)):
            warn(f"{train.path}: axles is missing, so A is estimated for {axles}. Add it.")
    return axles
