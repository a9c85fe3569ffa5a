"""Fit the ends to the CFD library's fitting set and the Ahmed body. It never reads the test set.

    python -m validation.ends

prints the constants for aerotrain/drag/constants.py, and writes aerotrain/drag/library.py.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache

import numpy as np
from scipy.optimize import bisect, least_squares

from aerotrain.drag.buildup import DragBuildUp
from aerotrain.drag.constants import CONSTANTS, Constants
from aerotrain.drag.likeness import Known
from aerotrain.drag.tail import tail_drag_m2
from validation.places import ROOT
from validation.samples import Sample, ahmed, library
from validation.score import score

NOSE_CONSTANTS = (
    *("separated_face", "separating_suction", "separating_spread", "suction_yielded"),
    "bubble_diameters",
)
TAIL_CONSTANTS = ("base_suction", "edge_suction", "wide_vortex", "low_vortex", "slant_vortex")
_KINDS = {"nose": 1.2, "tail": 1.2, "section": 1.8}  # a trait's scale, in standard deviations
_COVERAGE = 0.9
_LEAST_BAND = 0.002


def fitted(
    names: Sequence[str], misfits: Callable[[Constants], Sequence[float]], start: Constants
) -> Constants:
    """`start`, with the named constants that give the least misfit. Outliers count for less."""

    def at(values: np.ndarray) -> Constants:
        return replace(start, **dict(zip(names, values.tolist(), strict=True)))

    first = np.array([getattr(start, name) for name in names])
    found = least_squares(
        lambda values: misfits(at(values)),
        first,
        bounds=(0, np.inf),
        x_scale=np.maximum(first, 0.01),
        loss="soft_l1",
        f_scale=0.05,
        diff_step=1e-3,
        ftol=1e-4,
    )
    return at(found.x)


def fit_nose(constants: Constants = CONSTANTS) -> Constants:
    """To the nose's pressure drag, and to the friction, which its separation lowers."""

    def misfits(trial: Constants) -> list[float]:
        found = [(sample, sample.build_up(trial).parts_m2) for sample in library("fit")]
        return [
            (parts_m2[part] - sample.parts_m2[part]) / sample.total_m2
            for sample, parts_m2 in found
            for part in ("nose", "friction")
        ]

    return fitted(NOSE_CONSTANTS, misfits, constants)


def fit_tail(samples: Sequence[Sample], constants: Constants = CONSTANTS) -> Constants:
    """The tail's constants, and the traits of the shapes that are then known."""

    def misfits(trial: Constants) -> list[float]:
        return [
            (_physics_m2(sample, trial) - _wanted_m2(sample))
            / (sample.total_m2 - sample.parts_m2.get("nose", 0.0))
            * (1 if sample.case else 3)  # a measurement counts for more
            for sample in samples
        ]

    known = {}
    for kind, spreads in _KINDS.items():
        traits = np.array([sample.shipped.traits[kind] for sample in samples])
        scales, rows = (spreads * traits.std(axis=0)).tolist(), map(tuple, traits.tolist())
        known[f"known_{kind}"] = replace(
            constants.known(kind), scales=tuple(scales), traits=tuple(rows)
        )
    return replace(fitted(TAIL_CONSTANTS, misfits, constants), **known)


@cache
def left_out_in_turn() -> list[tuple[Sample, DragBuildUp]]:
    """Each fitting case, estimated with the tail's constants fitted without it."""
    found = []
    for sample in library("fit"):
        constants = fit_tail([other for other in library("fit") + ahmed() if other is not sample])
        known = sample.shipped
        model = replace(known.model, constants=constants)
        found.append((sample, model.on_layer(known.flow, known.plate, known.layer)))
    return found


def fit_bands(constants: Constants) -> Constants:
    """The ends' bands, from the errors when each case is left out.

    Each end's band holds nine in ten of its errors; a nose's error includes the friction's, which
    follows from its shape. Both are then scaled to hold nine in ten of the differences.
    """
    bands = {}
    for end, parts in (("nose", ("nose", "friction")), ("tail", ("tail",))):
        errors = [
            abs(sum(found.parts_m2[part] - sample.parts_m2[part] for part in parts))
            / (found.parts_m2[end] + 5 * _LEAST_BAND * found.wake.section_m2)
            for sample, found in left_out_in_turn()
        ]
        bands[end] = float(np.quantile(errors, _COVERAGE))

    def scaled(base: Constants, scale: float) -> Constants:
        known = {
            f"known_{end}": replace(base.known(end), band=scale * band, least_band=_LEAST_BAND)
            for end, band in bands.items()
        }
        return replace(base, **known)

    def coverage(scale: float) -> float:
        rebanded = [
            (
                sample,
                replace(
                    found,
                    model=replace(found.model, constants=scaled(found.model.constants, scale)),
                ),
            )
            for sample, found in left_out_in_turn()
        ]
        return score(rebanded).differences_held

    return scaled(constants, bisect(lambda scale: coverage(scale) - _COVERAGE, 0.1, 5, xtol=0.005))


def _physics_m2(sample: Sample, constants: Constants) -> float:
    return tail_drag_m2(sample.shipped.wake, sample.shipped.parts_m2["friction"], constants)


@cache
def _wanted_m2(sample: Sample) -> float:
    """The tail's reference drag, less the form drag of its attached layer."""
    shipped = sample.shipped
    modelled_m2 = _physics_m2(sample, CONSTANTS)
    if sample.case is None:
        return modelled_m2 + sample.total_m2 - shipped.drag_area_m2
    return modelled_m2 + sample.parts_m2["tail"] - shipped.parts_m2["tail"]


def _source(kind: str, known: Known) -> str:
    def row(values: Sequence[float]) -> str:
        return f"({', '.join(repr(float(f'{value:.3g}')) for value in values)})"

    traits = "".join(f"        {row(shape)},\n" for shape in known.traits)
    return (
        f"\n{kind.upper()} = Known(\n    scales={row(known.scales)},\n    band={known.band:.3g},\n"
        f"    least_band={known.least_band:.3g},\n    traits=(\n{traits}    ),\n)\n"
    )


def write_library(constants: Constants) -> None:
    (ROOT / "aerotrain" / "drag" / "library.py").write_text(
        '"""The CFD library\'s shapes. `python -m validation.ends` writes this file."""\n\n'
        "from aerotrain.drag.likeness import Known\n"
        + "".join(_source(kind, constants.known(kind)) for kind in _KINDS)
    )


if __name__ == "__main__":
    best = fit_bands(fit_tail(library("fit") + ahmed(), fit_nose()))
    write_library(best)
    for constant in (*NOSE_CONSTANTS, *TAIL_CONSTANTS):
        print(f"{constant} = {getattr(best, constant):.3g}")
    print("If the nose's constants have moved, enter them and run this again.")
