"""The function behind `aerotrain drag`."""

import math
from typing import Unpack

from aerotrain.api.options import MeshAndAirOptions
from aerotrain.api.shape.drag_result import DavisTerms, DragResult
from aerotrain.api.speeds import at_each_speed
from aerotrain.api.train import TrainLike, train_with
from aerotrain.drag.uncertainty import Estimate
from aerotrain.drag.wind import RULE_OF_THUMB
from aerotrain.errors import warn
from aerotrain.train.davis import C, Estimated, reference_of, rolling_terms, terms_and_bands
from aerotrain.train.drag import build_up_of, fit_C, speed_mps_of
from aerotrain.train.wind import drag_in_wind
from aerotrain.units import KMH


@at_each_speed({"drag_N": "Drag (N)", "drag_area_m2": "Drag area (m²)"})
def estimate_drag(
    train: TrainLike,
    *,
    speed_kmh: float | None = None,
    wind_kmh: float | None = None,
    wind_angle_deg: float | None = None,
    mean_wind_kmh: float | None = None,
    cutting_depth_m: float | None = None,
    panels: int | None = None,
    **options: Unpack[MeshAndAirOptions],
) -> DragResult:
    """A train's drag, where it comes from, and its Davis set.

    Wind and a cutting are further parts of the drag area, which is always referred to the train's
    speed.

    Parameters
    ----------
    train
        A `Train`, or whatever `load_train` takes.
    speed_kmh
        One speed or several. By default, the train's top speed.
    wind_kmh, wind_angle_deg
        A steady wind. 0° is a head wind, 90° a side wind and 180° a tail wind.
    mean_wind_kmh
        Instead, average over the winds of a site with this mean.
    cutting_depth_m
        Run in a cutting this deep.
    panels
        How many cover the whole body; 6000 by default.
    units, length_m, forward, up, clearance_m, roughness_mm, as_drawn
        As in `load_train`.
    temperature_c, pressure_pa, altitude_m, humidity_percent
        The air, in place of the train file's. Give a pressure or an altitude.

    Returns
    -------
    DragResult
        `drag_area_m2`, `drag_N`, `cd`, `parts_m2` and `davis`, with their bands, and `savings`.
        Several speeds give a `SpeedSweep` of these.

    References
    ----------
    Gąsowski, "Teoretyczne ustalanie aerodynamicznego oporu pociągu".
    The manual: docs/drag-method.md.
    """
    train = train_with(train, options)
    speed_mps = speed_mps_of(train, speed_kmh)
    in_wind = drag_in_wind(train, speed_mps, wind_kmh, wind_angle_deg, mean_wind_kmh)
    build_up = build_up_of(train, speed_mps, panels)

    parts_m2 = dict(build_up.parts_m2)
    if cutting_depth_m:
        from aerotrain.train.cutting import added_drag_area_m2

        parts_m2["cutting"] = added_drag_area_m2(train, speed_mps, cutting_depth_m)
    in_still_air_m2, law = sum(parts_m2.values()), RULE_OF_THUMB
    if in_wind:
        from aerotrain.train.yaw import yaw_model_of

        law = yaw_model_of(train, speed_mps, panels).yaw_law
        parts_m2["wind"] = (in_wind(law) - 1) * in_still_air_m2

    top_speed_mps = train.max_speed_mps or speed_mps
    estimated_C, residual = fit_C(train, top_speed_mps, panels)
    in_still_air = Estimate(build_up.parts_m2, build_up.end_bands)
    own = Estimated({**rolling_terms(train), C: estimated_C}, in_still_air)
    terms, bands = terms_and_bands(train, own)
    still_C = terms[C]
    terms[C] *= in_still_air_m2 / build_up.drag_area_m2
    if in_wind:
        terms[C] *= in_wind(law.for_measured(estimated_C, still_C))
        if min(terms[C], sum(parts_m2.values())) <= 0:
            warn("This wind drives the train on, so its drag is negative, and no Davis set holds.")
    if C in bands:
        added = Estimate({part: parts_m2.get(part, 0.0) for part in ("cutting", "wind")})
        bands[C] = math.hypot(bands[C], added.band_m2 * estimated_C / build_up.drag_area_m2)
    reference = reference_of(train)
    return DragResult(
        train=train,
        speed_kmh=round(speed_mps / KMH, 9),
        parts_m2=parts_m2,
        davis=DavisTerms(**terms),
        davis_band=DavisTerms(**bands),
        reference=reference.name if reference else None,
        still_air_C_Ns2_per_m2=still_C,
        C_fit_residual=residual,
        build_up=build_up,
    )
