"""Drag, by part, and the Davis C that follows."""

import math
from collections.abc import Callable
from contextlib import suppress
from itertools import count, takewhile

from aerotrain.chart import Pane, Series
from aerotrain.criteria.record import EXACT, OF_ANOTHER, Band, Criterion, Design, Figure, Figures
from aerotrain.drag.correction import Fingerprint
from aerotrain.drag.parts import PARTS
from aerotrain.drag.uncertainty import EndBand, Estimate
from aerotrain.train.davis import C, Terms, estimated, reference_of, terms_and_bands
from aerotrain.units import KN

PART_OF = {f"{part}_m2": part for part in PARTS}
C_BAND = "C_band_Ns2_per_m2"
OF_PARTS = "the bands of the parts that differ, since the errors that the two share cancel"
_OF_BOTH = "each train's own band, since a stated drag shares no error with another"
_MEASURED_C, _FINGERPRINT = "reference.C", "fingerprint."  # workings
_RESOLUTION = 0.001  # of the drag. An allowance for the panelling, whose errors do not cancel


def davis_terms(design: Design) -> tuple[Terms, Terms]:
    """With their bands. C is fitted at the design's speed if there is no top speed."""
    return terms_and_bands(design.train, estimated(design.train, design.speed_mps))


def _measure(design: Design) -> Figures:
    train, air, (terms, bands) = design.train, design.train.air, davis_terms(design)
    if C not in terms:
        raise train.missing("[body] or davis.C_Ns2_per_m2", "the air resistance")
    found = {"drag_area_m2": terms[C] / air.dynamic_pressure_Pa(1.0), C: terms[C]}
    if train.has_shape:
        drag = design.build_up
        found |= {"drag_area_m2": drag.drag_area_m2, "confidence": drag.confidence}
        found |= figures_of(Estimate(drag.parts_m2, drag.end_bands))
        if C in bands:
            found[C_BAND] = bands[C]
            if (reference := reference_of(train)) and reference.drag:
                found[_MEASURED_C] = reference.measured[C]
        if not (drag.model.cfd or train.spec.cfd_library):
            found |= {_FINGERPRINT + k: v for k, v in Fingerprint.of(drag).numbers().items()}
    found["drag_kN"] = found["drag_area_m2"] * air.dynamic_pressure_Pa(design.speed_mps) / KN
    return found


def figures_of(estimate: Estimate) -> dict[str, float]:
    """Its band and its parts, with the ends' bands as workings."""
    found = {f"{part}_m2": area_m2 for part, area_m2 in estimate.parts_m2.items()}
    for end, band in estimate.ends.items():
        found |= {f"{end}.{i}": value for i, value in enumerate((band.half_width_m2, *band.place))}
    return {"drag_area_band_m2": estimate.band_m2, **found}


def estimate_in(figures: Figures) -> Estimate:
    bands = {}
    for end in ("nose", "tail"):
        keys = takewhile(figures.__contains__, (f"{end}.{place}" for place in count()))
        if saved := [figures[key] for key in keys]:
            bands[end] = EndBand(saved[0], tuple(saved[1:]))
    return Estimate(parts_m2(figures), bands)


def fingerprint_in(figures: Figures) -> Fingerprint | None:
    with suppress(KeyError):
        own = (key for key in figures if key.startswith(_FINGERPRINT))
        return Fingerprint.from_numbers({k.removeprefix(_FINGERPRINT): figures[k] for k in own})
    return None


def parts_m2(figures: Figures) -> dict[str, float]:
    return {PART_OF[key]: value for key, value in figures.items() if key in PART_OF}


def band_like(
    band_key: str,
    value_key: str,
    of_change: Callable[[str, Figures, Figures], tuple[float, str]],
    *,
    from_C: bool = True,
) -> Band:
    """The same share of a figure as one band is of its value. `of_change` holds where two designs
    share errors: both have shapes, and for a figure `from_C` both have C on the same footing."""

    def own(key: str, figures: Figures) -> float:
        return abs(figures[key] * figures.get(band_key, 0.0) / (figures[value_key] or math.inf))

    def between(key: str, one: Figures, other: Figures) -> tuple[float, str]:
        is_alike = C_BAND in one.keys() & other.keys()
        is_alike = is_alike and one.get(_MEASURED_C) == other.get(_MEASURED_C)
        if is_alike or (not from_C and parts_m2(one) and parts_m2(other)):
            return of_change(key, one, other)
        # A variant's own band is that of its change, so this holds against its reference too.
        return math.hypot(own(key, one), own(key, other)), _OF_BOTH

    return Band(own, between)


def of_drag_change(key: str, one: Figures, other: Figures) -> tuple[float, str]:
    band_m2 = estimate_in(one).difference_band_m2(estimate_in(other))
    return max(band_m2 / one["drag_area_m2"], _RESOLUTION) * one[key], OF_PARTS


def _of_part_change(key: str, one: Figures, other: Figures) -> tuple[float, str]:
    before, after = (estimate_in(figures).only(PART_OF[key]) for figures in (one, other))
    return max(before.difference_band_m2(after), _RESOLUTION * abs(one.get(key, 0.0))), OF_PARTS


def _chart(design: Design) -> list[Pane]:
    parts = {part.replace("_", " "): m2 for part, m2 in parts_m2(design.figures).items() if m2}
    parts = parts or {"as stated": design.figures["drag_area_m2"]}
    bars = Series("drag", [*parts], [*parts.values()], "bars")
    return [Pane("", "Drag area (m²)", [bars], "Where the drag comes from")]


AREA_BAND = band_like("drag_area_band_m2", "drag_area_m2", of_drag_change, from_C=False)
_PART_BAND = Band(lambda key, each: estimate_in(each).only(PART_OF[key]).band_m2, _of_part_change)
_PARTS = (
    Figure(key, f"{part.replace('_', ' ').capitalize()} drag", "m²", _PART_BAND, -1)
    for key, part in PART_OF.items()
)
CRITERION = Criterion(
    "drag",
    [
        Figure("drag_area_m2", "Drag area", "m²", AREA_BAND, -1, "m²", "drag"),
        *_PARTS,
        Figure("drag_area_band_m2", "Drag area, band", "m²", OF_ANOTHER),
        Figure("confidence", "Confidence", "", EXACT, 1),
        Figure("drag_kN", "Drag", "kN", AREA_BAND, -1),
        Figure(C, "Davis C", "N·s²/m²", band_like(C_BAND, C, of_drag_change), -1),
        Figure(C_BAND, "Davis C, band", "N·s²/m²", OF_ANOTHER),
    ],
    _measure,
    chart=_chart,
)
