"""The pressure inside a car, and its changes beside the limits for passengers' ears."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

import numpy as np

from aerotrain.arrays import Floats
from aerotrain.tunnel.lag import lagged_Pa
from aerotrain.tunnel.waves import Waves

EAR_WINDOW_S = 4.0  # the interval that picks the worst place, and the worst meeting
TIGHTEST_S = 1000.0  # the tightest sealing that is sought
MOST_SEALING_S = 1e9
_AFTER_S = 10.0  # of open air, in which the car goes on filling or emptying


@dataclass(frozen=True)
class ComfortLimits:
    """The greatest change that is allowed within each interval. These figures are recalled."""

    name: str
    limits_Pa: Mapping[float, float]


UIC_779_SEALED = ComfortLimits("UIC 779-11, sealed", {1: 1000, 4: 1600, 10: 2000})
UIC_779_SINGLE = ComfortLimits("UIC 779-11, unsealed, one train", {4: 3000})
UIC_779_DOUBLE = ComfortLimits("UIC 779-11, unsealed, two trains", {4: 4500})
UIC_660 = ComfortLimits("UIC 660", {1: 500, 3: 800, 10: 1000, 60: 2000})


@dataclass(frozen=True)
class ComfortCheck:
    """The worst changes at any place on the train, by the criterion's intervals."""

    criterion: ComfortLimits
    changes_Pa: Mapping[float, float]
    least_sealing_s: float | None  # that meets it; None if even `TIGHTEST_S` does not

    @property
    def is_met(self) -> bool:
        return all(self.changes_Pa[s] <= limit for s, limit in self.criterion.limits_Pa.items())


@dataclass(frozen=True, eq=False)
class Cabin:
    """Pressures at the place on the train where the change within 4 s is greatest."""

    sealing_s: float
    position_m: float  # behind the tip of the nose
    time_s: Floats
    outside_Pa: Floats
    inside_Pa: Floats

    def change_Pa(self, within_s: float) -> float:
        return float(changes_Pa(self.inside_Pa, self.time_s[1] - self.time_s[0], within_s))


def changes_Pa(pressures_Pa: Floats, step_s: float, within_s: float) -> Floats:
    """The widest range within any such interval, along the last axis."""
    from scipy.ndimage import maximum_filter1d, minimum_filter1d

    whole, part = divmod(within_s / step_s, 1)
    size = min(int(whole) + 1, 2 * pressures_Pa.shape[-1])
    high_Pa = maximum_filter1d(pressures_Pa, size, mode="nearest")
    low_Pa = minimum_filter1d(pressures_Pa, size, mode="nearest")
    # Two neighbouring intervals make one that is a step longer.
    higher_Pa = np.maximum(high_Pa[..., 1:], high_Pa[..., :-1])
    longer_Pa = (higher_Pa - np.minimum(low_Pa[..., 1:], low_Pa[..., :-1])).max(-1, initial=0.0)
    return np.asarray((1 - part) * (high_Pa - low_Pa).max(-1) + part * longer_Pa)


def cabin_of(waves: Waves, sealing_s: float) -> Cabin:
    outside_Pa, step_s = _outside(waves)
    cars_Pa = lagged_Pa(outside_Pa, step_s, sealing_s)
    worst = int(changes_Pa(cars_Pa, step_s, EAR_WINDOW_S).argmax())
    time_s = waves.times_s[0] + step_s * np.arange(outside_Pa.shape[1])
    return Cabin(
        sealing_s, float(waves.sensors_m[worst]), time_s, outside_Pa[worst], cars_Pa[worst]
    )


def check_comfort(waves: Waves, sealing_s: float, criterion: ComfortLimits) -> ComfortCheck:
    from scipy.optimize import brentq

    outside_Pa, step_s = _outside(waves)

    @cache
    def worst_Pa(tried_s: float) -> dict[float, float]:
        cars_Pa = lagged_Pa(outside_Pa, step_s, tried_s)
        return {s: float(changes_Pa(cars_Pa, step_s, s).max()) for s in criterion.limits_Pa}

    def excess(tried_s: float) -> float:
        found_Pa = worst_Pa(tried_s)
        return math.log(
            max(found_Pa[s] / limit for s, limit in criterion.limits_Pa.items()) or 1e-9
        )

    least_s = None
    if excess(0.0) <= 0:
        least_s = 0.0
    elif excess(TIGHTEST_S) < 0:
        least_s = brentq(excess, 0.0, TIGHTEST_S, xtol=1e-6, rtol=1e-6) * (1 + 1e-5) + 1e-6
    return ComfortCheck(criterion, worst_Pa(sealing_s), least_s)


def limits_for(sealing_s: float, meeting: bool) -> tuple[ComfortLimits, ...]:
    unsealed = UIC_779_DOUBLE if meeting else UIC_779_SINGLE
    return (UIC_779_SEALED, UIC_660) if sealing_s else (unsealed, UIC_779_SEALED, UIC_660)


def _outside(waves: Waves) -> tuple[Floats, float]:
    step_s = float(waves.times_s[1] - waves.times_s[0])
    after = min(math.ceil(_AFTER_S / step_s), 4 * len(waves.times_s))
    return np.pad(waves.train_Pa, ((0, 0), (0, after))), step_s
