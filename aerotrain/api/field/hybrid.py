"""`aerotrain hybrid` in Python: a wagon's resistance in a train, from its coasting alone."""

from dataclasses import replace
from typing import Any, Unpack

import numpy as np

from aerotrain.air import Air
from aerotrain.api.field.coastdown import CoastdownResult, coast
from aerotrain.api.field.fit import checked_model
from aerotrain.api.field.logs import Logs
from aerotrain.api.options import CoastdownOptions
from aerotrain.api.result import public_job
from aerotrain.api.train import TrainLike, load_train
from aerotrain.errors import InputError, check_range, warn
from aerotrain.resistance.davis import Davis
from aerotrain.train.model import Train
from aerotrain.units import TONNE

# Model-estimated standard deviations of the head's and the tail's drag together.
_ESTIMATE_STD_PERCENT = 15.0
_GIVEN_STD_PERCENT = 5.0
_HEAVIEST_WAGON_T = 200.0


class HybridResult(CoastdownResult):
    """`davis` is the wagon's inside a train, and `davis_alone` is what was measured."""

    head_m2: float
    tail_m2: float
    ends_std_percent: float

    @property
    def davis_alone(self) -> Davis:
        return self.coastdown.fit.davis

    def _summary(self) -> list[str]:
        return [
            f"One wagon of {self.mass_t:g} t inside a train, by the hybrid method",
            *super()._summary()[1:],
            f"  Alone      C = {self.davis_alone.C_Ns2_per_m2:.3f} N·s²/m², less a head of "
            f"{self.head_m2:.3g} and a tail of {self.tail_m2:.3g} m² ± {self.ends_std_percent:g} %",
        ]

    def _json(self) -> dict[str, Any]:
        return super()._json() | self._own("davis_alone", "head_m2", "tail_m2", "ends_std_percent")


@public_job
def fit_hybrid(
    logs: Logs,
    *,
    wagon: TrainLike | None = None,
    mass_t: float | None = None,
    head_m2: float | None = None,
    tail_m2: float | None = None,
    ends_std_percent: float | None = None,
    **options: Unpack[CoastdownOptions],
) -> HybridResult:
    """Fit one wagon's coasting runs, less the forces of its head, its tail and the wind.

    Parameters
    ----------
    logs
        One log or several: each a table's file, a DataFrame or an example's name.
    wagon
        A train of one vehicle. It supplies the mass, the length and, by the fast estimate, the drag
        areas of the head and the tail.
    mass_t, rotating_mass_factor
        These win over the wagon's own.
    head_m2, tail_m2
        Drag areas, as from CFD. They win over the estimate.
    ends_std_percent
        Their uncertainty: by default 15, or 5 if both are given.
    fix_a, fix_b, fit_wind, whole
        As in `fit_coastdown`.
    route, start_m, direction, length_m, curves, wheel_scale
        As in `fit_coastdown`.
    wind_kmh, wind_angle_deg, yaw_table, train, temperature_c, pressure_pa, humidity_percent
        As in `fit_coastdown`.
    column, encoding
        As in `load_route`, for the logs.

    Returns
    -------
    HybridResult
        `davis` is the wagon's inside a train, and `davis_alone` is what was measured.

    References
    ----------
    The manual: docs/field-tests.md#one-wagon-the-hybrid-method.
    """
    described = None if wagon is None else load_train(wagon)
    if mass_t is None and described and described.mass_kg:
        mass_t = described.mass_kg / TONNE
    if mass_t is None:
        raise InputError("The wagon's mass is unknown. Give --mass-t, or a --wagon with mass_t.")
    if described:
        options.setdefault("rotating_mass_factor", described.spec.rotating_mass_factor)
    model = checked_model(mass_t, options)
    if mass_t > _HEAVIEST_WAGON_T:
        warn(f"A mass of {mass_t:,g} t is implausible for one wagon. Give --mass-t in tonnes.")
    if ends_std_percent is None:
        is_given = head_m2 is not None and tail_m2 is not None
        ends_std_percent = _GIVEN_STD_PERCENT if is_given else _ESTIMATE_STD_PERCENT
    check_range("--ends-std-percent", ends_std_percent, 0, 100)
    head_m2, tail_m2 = _ends_m2(described, head_m2, tail_m2)
    ends_C = Air().dynamic_pressure_Pa(1.0) * (head_m2 + tail_m2)
    options.setdefault("length_m", (described and described.length_m) or 0.0)

    limits = replace(model.limits, least_C_Ns2_per_m2=ends_C)
    alone = coast(logs, replace(model, limits=limits), options)
    in_train = alone.davis + Davis(0.0, 0.0, -ends_C)
    if in_train.C_Ns2_per_m2 <= 0:
        warn("The head and the tail alone exceed the measured air resistance. Check their areas.")
    ends_variance = np.diag([0, 0, (ends_C * ends_std_percent / 100) ** 2])
    fit = replace(alone.fit, davis=in_train, covariance=alone.covariance + ends_variance)
    fields = vars(replace(alone, fit=fit))
    return HybridResult(
        **fields, head_m2=head_m2, tail_m2=tail_m2, ends_std_percent=ends_std_percent
    )


def _ends_m2(
    wagon: Train | None, head_m2: float | None, tail_m2: float | None
) -> tuple[float, float]:
    if head_m2 is None or tail_m2 is None:
        if wagon is None:
            raise InputError(
                "The end forces are unknown. Give --wagon, or --head-m2 and --tail-m2."
            )
        from aerotrain.api.shape.drag import estimate_drag

        shares = estimate_drag(wagon).wagon_shares
        if shares is None:
            raise InputError(f"{wagon.path} has {wagon.cars} vehicles. Describe the one wagon.")
        head_m2 = max(shares.head_m2, 0.0) if head_m2 is None else head_m2
        tail_m2 = max(shares.tail_m2, 0.0) if tail_m2 is None else tail_m2
    return check_range("--head-m2", head_m2, 0, 100), check_range("--tail-m2", tail_m2, 0, 100)
