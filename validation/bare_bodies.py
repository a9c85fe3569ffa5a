"""The estimate against the CFD library's smooth bodies and the Ahmed body."""

from dataclasses import replace

import numpy as np

from aerotrain.drag.constants import CONSTANTS
from validation.bodies import AHMED_AREA_M2
from validation.ends import NOSE_CONSTANTS, TAIL_CONSTANTS, left_out_in_turn
from validation.pages import markdown_table
from validation.samples import ahmed, library
from validation.score import Score, score


def on_test_set(*, corrected: bool = True) -> Score:
    return score([(sample, sample.shipped) for sample in library("test")], corrected=corrected)


def cross_validated() -> Score:
    """Each case's own estimate, with the shipped bands."""
    found = [
        (s, replace(b, model=replace(b.model, constants=CONSTANTS))) for s, b in left_out_in_turn()
    ]
    return score(found)


def _scores() -> str:
    scores = [on_test_set(), on_test_set(corrected=False), cross_validated()]
    measures = {
        "Bodies": lambda s: len(s.errors),
        "Mean error": lambda s: f"{s.mean_error:.1%}",
        "Median error": lambda s: f"{np.median(np.abs(s.errors)):.1%}",
        "Worst error": lambda s: f"{s.worst_error:.0%}",
        "Pairs over 10 % apart that are in order": lambda s: (
            f"{s.in_order:.0%} of {s.pairs_apart:,}"
        ),
        "Pairs that are wrong and called significant": lambda s: s.wrong_and_significant,
        "Totals within their band": lambda s: f"{s.totals_held:.0%}",
        "Differences within their band": lambda s: f"{s.differences_held:.0%}",
    }
    header = ["", "Test set", "Test set, CFD uncorrected", "Fitting set, each left out"]
    return markdown_table(header, [[name, *map(of, scores)] for name, of in measures.items()])


def _row(sample) -> list[str]:
    own_m2 = sample.shipped.parts_m2
    return [
        sample.name,
        *(
            f"{own_m2[part]:.2f} ({sample.parts_m2[part]:.2f})"
            for part in ("friction", "nose", "tail")
        ),
        f"{sample.error:+z.0%}",
        f"{sample.shipped.confidence:.2f}",
    ]


def report() -> str:
    sweep = [
        ["Measured Cd", *(f"{s.total_m2 / AHMED_AREA_M2:.3f}" for s in ahmed())],
        ["Estimate", *(f"{s.shipped.drag_area_m2 / AHMED_AREA_M2:.3f}" for s in ahmed())],
    ]
    header = ["Test case", "Friction", "Nose", "Tail", "Error of the total", "Confidence"]
    return f"""## Noses and tails

Total drag of smooth bodies against the [CFD library](cfd-library.md), [corrected for its mesh](#the-cfds-own-error). The test set is
**validation**: it was listed before the last fit, and no fit or choice saw it. Its four sculpted bodies share their angles with
fitted ones. The fitting set is **calibration**. It set
{len(NOSE_CONSTANTS)} constants of the nose, {len(TAIL_CONSTANTS)} of the tail, the bands and the model's form; only the tail's constants are fitted again as each body is left out.

{_scores()}

Most of the error is in bluff, rounded tails. Steady CFD settles there into one of several wakes, and one in which the air sweeps
down over the base has up to three times the tail drag of its neighbours. The estimate does not foresee which, and reads low on such bodies. It also
reads low on short duckbill noses with sharp corners.

The test set in m², with the CFD's parts in brackets:

{markdown_table(header, map(_row, library("test")))}

The Ahmed body is **calibration**. Its measurements are Ahmed, Ramm and Faltin's (1984), quoted second-hand.

{markdown_table(["", *(sample.name for sample in ahmed())], sweep)}
"""


if __name__ == "__main__":
    print(report())
