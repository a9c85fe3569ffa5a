"""How well a set of estimates meets its references, one by one and in pairs."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from aerotrain.drag.buildup import DragBuildUp
from aerotrain.drag.uncertainty import Estimate
from validation.samples import Sample

_APART = 0.1  # pairs that differ by more than this should come in order


@dataclass(frozen=True)
class Score:
    errors: np.ndarray
    totals_held: float  # the share that lies within its band
    pairs_apart: int
    in_order: float  # the share of those pairs
    wrong_and_significant: int  # of all pairs
    differences_held: float

    @property
    def mean_error(self) -> float:
        return float(np.abs(self.errors).mean())

    @property
    def worst_error(self) -> float:
        return float(np.abs(self.errors).max())


def score(found: Sequence[tuple[Sample, DragBuildUp]], *, corrected: bool = True) -> Score:
    """Against the references, or else against the CFD's totals as they came."""
    true = np.array([s.total_m2 if corrected else s.case.record["drag_area_m2"] for s, _ in found])
    own = np.array([build_up.drag_area_m2 for _, build_up in found])
    estimates = [Estimate(build_up.parts_m2, build_up.end_bands) for _, build_up in found]
    one, other = np.array(list(combinations(range(len(found)), 2))).T
    bands = np.array([a.difference_band_m2(b) for a, b in combinations(estimates, 2)])
    change, true_change = own[one] - own[other], true[one] - true[other]
    apart = np.abs(true_change) > _APART * np.minimum(true[one], true[other])
    wrong = change * true_change < 0
    return Score(
        errors=own / true - 1,
        totals_held=float(np.mean(np.abs(own - true) <= [each.band_m2 for each in estimates])),
        pairs_apart=int(apart.sum()),
        in_order=float(1 - wrong[apart].mean()),
        wrong_and_significant=int((wrong & (np.abs(change) > bands)).sum()),
        differences_held=float(np.mean(np.abs(change - true_change) <= bands)),
    )
