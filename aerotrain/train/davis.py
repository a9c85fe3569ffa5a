"""A train's Davis set: the terms given, a named formula, a reference train, and the estimate."""

from dataclasses import asdict, dataclass, replace
from typing import Any

from aerotrain.cache import cached
from aerotrain.drag.uncertainty import Estimate
from aerotrain.errors import InputError, notify, warn
from aerotrain.formats.files import is_one_of
from aerotrain.formats.train_file import read_train_file
from aerotrain.resistance.davis import Davis
from aerotrain.resistance.design import A_BAND, B_BAND, RULES, Rolling
from aerotrain.train.against_estimate import check_measured_C
from aerotrain.train.model import Train
from aerotrain.train.reference import Reference, check_no_ring
from aerotrain.train.vehicles import shared_out, vehicles_of
from aerotrain.units import TONNE

Terms = dict[str, float]

C = "C_Ns2_per_m2"
_ASSUMED_AXLE_LOAD_KG = 14 * TONNE
_LARGEST_CHANGE = 0.5  # of the reference's estimate


@dataclass(frozen=True)
class Estimated:
    """The terms that can be estimated, and the drag that C comes from."""

    terms: Terms
    drag: Estimate | None = None


def davis_of(train: Train) -> Davis:
    """All three terms. The shape is analysed only if C is not stated."""
    terms = terms_and_bands(train)[0]
    if not {"A_N", "B_Ns_per_m"} <= terms.keys():
        raise train.missing("mass_t", "the estimate of A and B")
    if C not in terms:
        raise train.missing("[body] or davis.C_Ns2_per_m2", "the air resistance")
    return Davis(**terms)


def terms_and_bands(train: Train, own: Estimated | None = None) -> tuple[Terms, Terms]:
    """The terms that are known, and the half-widths of those that rest on an estimate.

    With a reference, only the change is estimated, so only the change has a band.
    """
    stated, reference = stated_terms(train), reference_of(train)
    own = own or estimated(train, with_C=C not in stated)
    if C in stated.keys() & own.terms.keys():
        check_measured_C(stated[C], own.terms[C], train)
    terms, before = dict(own.terms), reference.estimated if reference else {}
    anchored = [key for key in reference.measured if key not in stated] if reference else []
    for key in anchored:
        assert reference is not None
        if key not in terms:
            raise train.missing("[body]" if key == C else "mass_t", "the change from [reference]")
        terms[key] = _carried_over(key, reference.measured[key], terms[key], before[key], train)
    changes = {k: abs(v - (before[k] if k in anchored else 0)) for k, v in own.terms.items()}
    bands = {
        k: share * changes[k]
        for k, share in (("A_N", A_BAND), ("B_Ns_per_m", B_BAND))
        if k in changes
    }
    if own.drag:
        other = reference.drag if reference and C in anchored else None
        band_m2 = own.drag.difference_band_m2(other) if other else own.drag.band_m2
        bands[C] = band_m2 * own.terms[C] / sum(own.drag.parts_m2.values())
    return {**terms, **stated}, {key: band for key, band in bands.items() if key not in stated}


def measured_C(train: Train) -> float | None:
    """The C that [davis] or [reference] puts in the estimate's place, if they do."""
    reference = reference_of(train)
    if C in stated_terms(train) or not (reference and C in reference.measured):
        return stated_terms(train).get(C)
    return terms_and_bands(train)[0][C]


def estimated(train: Train, speed_mps: float | None = None, *, with_C: bool = True) -> Estimated:
    """C is fitted up to the top speed, or else up to `speed_mps`, at which the drag is."""
    if not (with_C and train.has_shape):
        return Estimated(rolling_terms(train))
    from aerotrain.train.drag import build_up_of, fit_C, speed_mps_of

    speed_mps = speed_mps or speed_mps_of(train, None)
    drag = build_up_of(train, speed_mps)
    terms = {**rolling_terms(train), C: fit_C(train, train.max_speed_mps or speed_mps)[0]}
    return Estimated(terms, Estimate(drag.parts_m2, drag.end_bands))


def stated_terms(train: Train) -> Terms:
    """The terms that [davis] gives, itself or through its formula.

    A variant is often a copy of its reference's file. Terms that it merely repeats are not its own.
    """
    terms = _in_davis(train)
    measured = reference.measured if terms and (reference := reference_of(train)) else {}
    own = {key: value for key, value in terms.items() if value != measured.get(key)}
    if hidden := [key for key in own if key in measured]:
        warn(f"{train.path}: [davis] gives {' and '.join(hidden)}, which wins over [reference].")
    return own


def without_stated_C(train: Train) -> dict[str, Any]:
    """The changes that keep a stated A and B, and leave C to the shape."""
    kept = {f"davis.{key}": value for key, value in stated_terms(train).items()}
    return {**kept, "davis.formula": None, f"davis.{C}": None}


def rolling_terms(train: Train, rules: Rolling | None = None) -> Terms:
    """A and B from the mass, the axles, the track and the cooling air; nothing without a mass."""
    spec, mass_kg = train.spec, train.mass_kg
    if mass_kg is None:
        return {}
    rules = rules or RULES[spec.davis.rolling if spec.davis else "fitted"]
    loads = [
        (e.count * e.mass_t * TONNE, e.count * e.axles)
        for e in spec.vehicles
        if e.mass_t and e.axles
    ]
    if not loads or len(loads) < len(spec.vehicles):
        loads = [(mass_kg, _axles(train, mass_kg))]
    cooling = sum(shared_out("cooling_air_m3_per_s", spec, vehicles_of(spec, 1.0), train.path))
    B = rules.B_Ns_per_m(mass_kg, spec.track) + train.air.density_kg_per_m3 * cooling
    return {"A_N": sum(rules.A_N(*load) for load in loads), "B_Ns_per_m": B}


@cached
def reference_of(train: Train) -> Reference | None:
    """The measured train that [reference] names. Its own [reference], if any, plays no part."""
    if train.given_reference or (path := train.reference_path) is None:
        return train.given_reference
    from aerotrain.train.library import library_path

    place = f"{train.path}: reference.train"
    if not path.is_file():
        raise InputError(f"{place} is {path}, which is no file. Name it from this file's folder.")
    if is_one_of(path, [train.path]):
        raise InputError(f"{place} is the file itself. Name the measured train's file.")
    check_no_ring(train.path, path)
    library = library_path(train)  # the variant's serves both, so that like is set against like
    baseline = Train(read_train_file(path), path)
    baseline = baseline.changed({"cfd_library": library and library.absolute()})
    notify(baseline.notices)
    measured = _in_davis(baseline)
    if not measured:
        raise InputError(f"{place}: {path} has no [davis]. Add its measured A, B and C there.")
    found = estimated(baseline, with_C=C in measured)
    for key in measured.keys() - found.terms.keys():
        raise baseline.missing("[body]" if key == C else "mass_t", f"its variant {train.path.name}")
    return Reference(baseline.name, measured, found.terms, found.drag)


def with_reference_worked_out(train: Train) -> Train:
    """A copy whose own copies need neither the reference's files nor its flow again."""
    return replace(train, given_reference=reference_of(train))


def _carried_over(key: str, measured: float, now: float, before: float, train: Train) -> float:
    value = measured + now - before
    if abs(now - before) > _LARGEST_CHANGE * before or value < 0:
        warn(
            f"{train.path}: the estimate of {key} is {now / before - 1:+.0%} from its reference's, "
            "so the measurement says little about this train. Check [reference]."
        )
    return max(value, 0.0)


def _in_davis(train: Train) -> Terms:
    section = train.spec.davis
    if section is None:
        return {}
    terms = section.model_dump(exclude_none=True, exclude={"formula", "rolling"})
    if section.formula:
        from aerotrain.train.formula_davis import formula_davis

        terms = {**asdict(formula_davis(train, section.formula)), **terms}
    return terms


def _axles(train: Train, mass_kg: float) -> int:
    spec, gear = train.spec, train.spec.equipment
    axles = train.axles or (2 * (gear.bogies or 0) + (gear.single_axles or 0) if gear else 0)
    if not axles:
        axles = 4 * (train.cars or 0) or max(round(mass_kg / _ASSUMED_AXLE_LOAD_KG), 2)
        if not (spec.davis and (spec.davis.A_N is not None or spec.davis.formula)):
            warn(f"{train.path}: axles is missing, so A is estimated for {axles}. Add it.")
    return axles
