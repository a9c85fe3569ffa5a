"""Skin friction of a flat plate.

Equation numbers are those of Gąsowski, "Teoretyczne ustalanie aerodynamicznego oporu pociągu".
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from aerotrain.arrays import smoothstep
from aerotrain.drag.constants import CONSTANTS

Regime = Literal["laminar", "turbulent", "mixed", "rough"]

CRITICAL_REYNOLDS = CONSTANTS.critical_reynolds
_BLEND_EXPONENT = 30  # the rough and smooth laws meet in a short bend, 2 % above both


def blasius(reynolds: float) -> float:
    """Mean friction coefficient of a laminar plate: Cf = 1.328 / √Re (eq. 25).

    Parameters
    ----------
    reynolds
        On the length of the plate.

    Returns
    -------
    float
        The mean Cf.

    References
    ----------
    Gąsowski, eq. 25. The manual: docs/drag-method.md#friction.

    Examples
    --------
    >>> round(blasius(1e5), 7)
    0.0041995
    """
    return 1.328 / math.sqrt(reynolds)


def prandtl(reynolds: float) -> float:
    """Mean friction coefficient of a turbulent plate: Cf = 0.074 Re^−0.2, to Re 1e7 (eq. 34).

    Parameters
    ----------
    reynolds
        On the length of the plate.

    Returns
    -------
    float
        The mean Cf.

    References
    ----------
    Gąsowski, eq. 34. The manual: docs/drag-method.md#friction.

    Examples
    --------
    >>> round(prandtl(5e6), 7)
    0.0033841
    """
    return 0.074 * math.pow(reynolds, -0.2)


def prandtl_schlichting(reynolds: float) -> float:
    """Mean friction coefficient of a smooth plate, turbulent from its leading edge.

    Cf = 0.455 / (log10 Re)^2.58, for Re from 1e7 (eq. 35).

    Parameters
    ----------
    reynolds
        On the length of the plate.

    Returns
    -------
    float
        The mean Cf.

    References
    ----------
    Gąsowski, eq. 35. The manual: docs/drag-method.md#friction.

    Examples
    --------
    >>> round(prandtl_schlichting(1e9), 7)
    0.0015706
    """
    return 0.455 / math.pow(math.log10(reynolds), 2.58)


def turbulent(reynolds: float) -> float:
    """Eq. 34 up to Re 5e6 and eq. 35 from 1e7, joined smoothly.

    Parameters
    ----------
    reynolds
        On the length of the plate.

    Returns
    -------
    float
        The mean Cf.

    References
    ----------
    Gąsowski, eqs. 34 and 35. The manual: docs/drag-method.md#friction.
    """
    if reynolds <= 5e6:
        return prandtl(reynolds)
    if reynolds >= 1e7:
        return prandtl_schlichting(reynolds)
    share = float(smoothstep(reynolds, 5e6, 1e7))
    return (1 - share) * prandtl(reynolds) + share * prandtl_schlichting(reynolds)


def coles_fernholz(reynolds: float) -> float:
    """Mean friction coefficient of a smooth turbulent plate, by today's measurements.

    The local law is cf = 2 / S², with S = ln(Re_θ) / κ + 4.127 and κ = 0.384. Along the plate it
    sums to Cf = 2 / (S² − 2S/κ + 2/κ²), with Re_θ = Re·Cf/2. At a train's Reynolds numbers it is
    about 6 % under eq. 35.

    Parameters
    ----------
    reynolds
        On the length of the plate.

    Returns
    -------
    float
        The mean Cf.

    References
    ----------
    Nagib, Chauhan and Monkewitz (2007), second-hand. The manual: docs/drag-method.md#friction.

    Examples
    --------
    >>> round(coles_fernholz(1e9), 6)
    0.001477
    """
    kappa, cf = 0.384, 0.003
    for _ in range(10):
        speed = math.log(max(reynolds * cf / 2, 2)) / kappa + 4.127
        cf = 2 / (speed**2 - 2 * speed / kappa + 2 / kappa**2)
    return cf


def mixed(reynolds: float, critical_reynolds: float = CRITICAL_REYNOLDS) -> float:
    """Mean friction coefficient of a plate that is laminar up to Re_cr (eq. 39).

    Cf = Cf_T(Re) − (Cf_T − Cf_L)(Re_cr) · Re_cr / Re.

    Parameters
    ----------
    reynolds
        On the length of the plate.
    critical_reynolds
        At which the layer turns turbulent.

    Returns
    -------
    float
        The mean Cf.

    References
    ----------
    Gąsowski, eq. 39. The manual: docs/drag-method.md#friction.

    Examples
    --------
    >>> round(mixed(5e6), 7)
    0.0021338
    """
    if reynolds <= critical_reynolds:
        return blasius(reynolds)
    saved = turbulent(critical_reynolds) - blasius(critical_reynolds)
    return turbulent(reynolds) - saved * critical_reynolds / reynolds


def fully_rough(length_m: float, roughness_m: float) -> float:
    """Mean friction coefficient of a sand-rough plate (Prandtl and Schlichting).

    Cf = (1.89 + 1.62 log10(L / ks))^−2.5. It is held constant below L / ks = 10.

    Parameters
    ----------
    length_m
        Of the plate.
    roughness_m
        Its equivalent sand roughness.

    Returns
    -------
    float
        The mean Cf.

    References
    ----------
    Prandtl and Schlichting, second-hand. The manual: docs/drag-method.md#friction.

    Examples
    --------
    >>> round(fully_rough(200, 1e-4), 7)
    0.0019645
    """
    return math.pow(1.89 + 1.62 * math.log10(max(length_m / roughness_m, 10)), -2.5)


@dataclass(frozen=True)
class Plate:
    """A plate in a stream, with `reynolds_per_m` = v / ν.

    A turbulent or mixed plate turns rough by itself once the roughness passes the admissible
    100 ν / v, which is where the two laws cross. "rough" takes the fully rough law alone.
    """

    reynolds_per_m: float
    regime: Regime
    roughness_m: float = 0.0
    critical_reynolds: float = CRITICAL_REYNOLDS
    smooth_law: Callable[[float], float] = turbulent

    @property
    def laminar_run_m(self) -> float:
        runs = {"laminar": math.inf, "mixed": self.critical_reynolds / self.reynolds_per_m}
        return runs.get(self.regime, 0.0)

    def mean_cf(self, length_m: float) -> float:
        laminar_m = min(self.laminar_run_m, length_m)
        if laminar_m == 0:
            return self._turbulent_cf(length_m)
        saved = self._turbulent_cf(laminar_m) - blasius(self.reynolds_per_m * laminar_m)
        return self._turbulent_cf(length_m) - saved * laminar_m / length_m

    def _turbulent_cf(self, length_m: float) -> float:
        rough = fully_rough(length_m, self.roughness_m) if self.roughness_m else 0.0
        if self.regime == "rough":
            return rough
        smooth = self.smooth_law(self.reynolds_per_m * length_m)
        return math.pow(smooth**_BLEND_EXPONENT + rough**_BLEND_EXPONENT, 1 / _BLEND_EXPONENT)
