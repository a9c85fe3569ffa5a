"""The one list of criteria, which every command, page and study reads."""

import math
from collections.abc import Collection, Iterable
from dataclasses import replace
from importlib import import_module

from aerotrain.criteria.drag import PART_OF
from aerotrain.criteria.margins import margin_figure
from aerotrain.criteria.record import Criterion, Design, Figure, Figures
from aerotrain.errors import AerotrainError, ImpossibleError, InputError, suggest, without_folders

# A new criterion is a module here with a CRITERION, and its name in this list.
_MODULES = (
    "drag",
    "resistance",
    "energy",
    "pulse",
    "entry",
    "signature",
    "comfort",
    "boom",
    "side_wind",
    "slipstream",
    "shape",
    "margins",
)
_DIGITS = 8  # so that the last bits, which differ between machines, cannot reorder designs

_LISTED: list[Criterion] = [import_module(f"aerotrain.criteria.{m}").CRITERION for m in _MODULES]
CRITERIA = {criterion.name: criterion for criterion in _LISTED}
FIGURES = {figure.key: figure for criterion in _LISTED for figure in criterion.figures}


def figure_of(key: str) -> Figure:
    """Besides FIGURES, the margin of each of a designer's rules is a figure.

    >>> figure_of("roof_gear_m2").label
    'Roof gear drag (m²)'
    """
    return FIGURES.get(key) or margin_figure(key)


def criterion_of(key: str) -> Criterion:
    return next((c for c in _LISTED if FIGURES.get(key) in c.figures), CRITERIA["margins"])


def key_named(name: str) -> str | None:
    """The figure that is meant, by its key or short name in any letter case."""
    known = {word.lower(): key for key, f in FIGURES.items() for word in (key, f.alias or key)}
    return known.get(name.strip().lower())


def criteria_named(names: Iterable[str]) -> tuple[str, ...]:
    """The criteria that --only names, which may be several to a word, with commas.

    >>> criteria_named(["Side-wind,pulse"])
    ('pulse', 'side wind')
    """
    known = [each.name for each in _LISTED if each.judged_by or each.limits != Criterion.limits]
    words = [w for name in names for w in name.lower().replace("_", "-").split(",")]
    words = [word.replace("-", " ").strip() for word in words]
    for word in (word for word in words if word not in known):
        raise InputError(f'--only "{word:.40}" is no criterion. {suggest(word, known)}')
    return tuple(name for name in known if name in words)


def measured(design: Design, only: Collection[str] | None = None) -> Design:
    """The design with the figures of these criteria, or of all, besides any that it has.

    One whose drag cannot be found is an error. Any other criterion may be missing.
    """
    found: dict[str, float] = {}
    missing = {}
    for each in (each for each in _LISTED if only is None or each.name in only):
        if any(figure.key in design.figures for figure in each.figures):
            continue
        try:
            found |= each.measure(design)
        except AerotrainError as error:
            if each.name == "drag":
                raise
            missing[each.name] = without_folders(error.text, [design.train.path])
    if lost := [key for key, value in found.items() if not math.isfinite(value)]:
        raise ImpossibleError(f"{design.train.name} has no finite {lost[0]}. Check its sizes.")
    figures = {**rounded(found), **design.figures}
    return replace(design, figures=figures, missing={**design.missing, **missing})


def with_basics(names: Collection[str]) -> list[str]:
    """These criteria, with the drag and the figures that are quick to find and never judged."""
    return [c.name for c in _LISTED if c.name in ("drag", *names) or not c.judged_by]


def why_missing(design: Design, key: str) -> str:
    if key in ("side_wind_mps", "side_wind_low_mps") and "lee_moment_m3" in design.figures:
        return "The wind needs the train's mass_t. Add it, or use lee_moment_m3."
    return design.missing.get(criterion_of(key).name, f"This train has no {key}.")


def eu_limits(design: Design) -> list[str]:
    """The figures whose EU limits apply to it."""
    return [key for key, each in FIGURES.items() if each.eu_limit and each.eu_limit(design)]


def shown(design: Design) -> Figures:
    """Its figures, less the shares of EU limits that do not apply."""
    void = {key for key, each in FIGURES.items() if each.eu_limit} - {*eu_limits(design)}
    return {key: value for key, value in design.figures.items() if key not in void}


def keys_of(designs: Iterable[Figures], margins: Iterable[str] = ()) -> list[str]:
    """The keys that any design has, in their order, less the empty parts."""
    found = {key for each in designs for key in each if each[key] or key not in PART_OF}
    return [key for key in (*FIGURES, *margins) if key in found]


def headline_keys(figures: Figures) -> list[str]:
    """The figures that answer "what does it save?", of those that a design has."""
    used = ("net_energy_kWh", "yearly_energy_MWh")
    used = ("fuel_kg", "yearly_fuel_t") if "fuel_kg" in figures else used
    keys = ("drag_area_m2", *used, "entry_gradient_Pa_per_s", "pulse_Pa", "C_Ns2_per_m2")
    return [key for key in keys if key in figures]


def rounded(figures: Figures) -> dict[str, float]:
    return {key: float(f"{value:.{_DIGITS}g}") for key, value in figures.items()}
