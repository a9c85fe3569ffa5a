"""What the results of all fitted field tests share."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from aerotrain.api.result import Result, Table
from aerotrain.arrays import Floats
from aerotrain.chart import Series
from aerotrain.errors import check_range, warn
from aerotrain.resistance.davis import Davis
from aerotrain.resistance.field.coastdown import CoastingModel
from aerotrain.resistance.field.log import FieldSite
from aerotrain.resistance.field.regression import DavisFit, Limits, warn_if_one_way, warn_if_weak
from aerotrain.resistance.field.run import FieldRun, joined
from aerotrain.resistance.plausibility import check_plausible
from aerotrain.units import KMH, KN, TONNE

_CURE = "Check --mass-t, which is in tonnes, the units of the log and the gradient's sign."

_ROTATING_MASS_FACTOR = 1.06


class FittedResult(Result):
    """A Davis set for level, straight track in still reference air, with its uncertainty."""

    fit: DavisFit
    mass_t: float
    rotating_mass_factor: float
    speeds_mps: Floats  # those that were fitted

    @property
    def speed_range_kmh(self) -> tuple[float, float]:
        return float(self.speeds_mps.min() / KMH), float(self.speeds_mps.max() / KMH)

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
            **self._own("davis", "davis_std", "davis_interval_95", "covariance", "mass_t"),
            **self._own("rotating_mass_factor", "speed_range_kmh"),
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


def warn_of_fit(
    result: FittedResult, runs: Sequence[FieldRun], limits: Limits, site: FieldSite
) -> None:
    """Where the test cannot fix the terms, or they are unlike any train's."""
    mass_kg = result.mass_t * TONNE
    warn_if_weak(result.fit, result.speeds_mps, limits)
    warn_if_one_way(result.fit, joined(runs).slope, mass_kg, limits)
    check_plausible(result.fit.firm_terms, mass_kg, site.length_m or None, _CURE)


def checked_mass_kg(mass_t: float) -> float:
    return check_range("--mass-t", mass_t, 1e-3, 1e5) * TONNE


def checked_model(mass_t: float, given: Mapping[str, Any], *, coasts: bool = True) -> CoastingModel:
    """From any of the CoastingOptions. The rotating masses matter only to a train that `coasts`."""
    mass_kg, factor = checked_mass_kg(mass_t), given.get("rotating_mass_factor")
    if check_range("--rotating-mass-factor", factor, 1, 1.5) is None and coasts:
        warn(
            f"No --rotating-mass-factor is given, so {_ROTATING_MASS_FACTOR} is assumed. "
            "A, B and C are in proportion to it."
        )
    limits = Limits(
        check_range("--fix-a", given.get("fix_a"), 0, 1e7),
        check_range("--fix-b", given.get("fix_b"), 0, 1e7),
    )
    return CoastingModel(
        mass_kg, factor or _ROTATING_MASS_FACTOR, limits, bool(given.get("fit_wind"))
    )
