"""What the results of all fitted field tests share."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from aerotrain.api.result import Result, Table
from aerotrain.arrays import Floats
from aerotrain.chart import Series
from aerotrain.errors import check_range, warn
from aerotrain.resistance.davis import Davis
from aerotrain.resistance.field.regression import DavisFit, Limits
from aerotrain.units import KMH, KN, TONNE

FIT_CURE = "Check --mass-t, which is in tonnes, the units of the log and the gradient's sign."

_ROTATING_MASS_FACTOR = 1.06


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class FittedResult(Result):
    """A Davis set for level, straight track in still reference air, with its uncertainty."""

    fit: DavisFit
    mass_t: float
    rotating_mass_factor: float
    speed_range_kmh: tuple[float, float]

    @property
    def davis(self) -> Davis:
        return self.fit.davis

    @property
    def davis_std(self) -> Davis:
        return self.fit.std

    @property
    def davis_interval_95(self) -> dict[str, tuple[float, float]]:
        return self.fit.intervals()

    @property
    def covariance(self) -> Floats:
        return self.fit.covariance

    def _json(self) -> dict[str, Any]:
        return {
            "davis": self.davis.to_dict(),
            "davis_std": self.davis_std.to_dict(),
            **self._own("davis_interval_95", "covariance", "mass_t", "rotating_mass_factor"),
            **self._own("speed_range_kmh"),
            "correlation": self.fit.correlation,
        }

    def _tables(self) -> list[Table]:
        lows, highs = zip(*self.davis_interval_95.values(), strict=True)
        terms = {
            "term": list(self.davis.to_dict()),
            "value": self.fit.terms,
            "std": list(self.davis_std.to_dict().values()),
            "low_95": lows,
            "high_95": highs,
            **{f"corr_{letter}": self.fit.correlation[n] for n, letter in enumerate("ABC")},
        }
        formats = {name: ".3f" if "corr" in name else ".5g" for name in terms} | {"std": ".4g"}
        speeds_mps = np.linspace(*self.speed_range_kmh, 5) * KMH
        curve = {
            "speed_kmh": speeds_mps / KMH,
            "resistance_N": self.davis.resistance_N(speeds_mps),
            "std_N": self.fit.resistance_std_N(speeds_mps),
        }
        return [
            Table("davis", "On level, straight track in still reference air", terms, formats),
            Table("resistance", "Over the tested speeds", curve, dict.fromkeys(curve, ",.0f")),
        ]

    def _curve(self) -> Series:
        speeds_mps = np.linspace(0, self.speed_range_kmh[1] * KMH, 81)
        force_kN = self.davis.resistance_N(speeds_mps) / KN
        half_kN = self.fit.coverage_factor * self.fit.resistance_std_N(speeds_mps) / KN
        return Series(
            "fit", speeds_mps / KMH, force_kN, band=(force_kN - half_kN, force_kN + half_kN)
        )


def speed_range_kmh(speeds_mps: Floats) -> tuple[float, float]:
    return float(speeds_mps.min() / KMH), float(speeds_mps.max() / KMH)


def checked_mass_kg(mass_t: float) -> float:
    return check_range("--mass-t", mass_t, 1e-3, 1e5) * TONNE


def checked_mass_factor(factor: float | None, *, matters: bool = True) -> float:
    if factor is not None:
        return check_range("--rotating-mass-factor", factor, 1, 1.5)
    if matters:
        warn(
            f"No --rotating-mass-factor is given, so {_ROTATING_MASS_FACTOR} is assumed. "
            "A, B and C are in proportion to it."
        )
    return _ROTATING_MASS_FACTOR


def checked_limits(fix_a: float | None, fix_b: float | None, least_C: float = 0.0) -> Limits:
    for flag, term in (("--fix-a", fix_a), ("--fix-b", fix_b)):
        check_range(flag, term or 0.0, 0, 1e7)
    return Limits(fix_a, fix_b, least_C)
