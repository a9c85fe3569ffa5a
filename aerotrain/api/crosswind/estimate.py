"""The function of `aerotrain crosswind`."""

from collections.abc import Sequence
from pathlib import Path
from typing import Unpack

import numpy as np

from aerotrain.api.crosswind.result import CrosswindResult
from aerotrain.api.field.logs import layout_in
from aerotrain.api.options import MeshAndTableOptions
from aerotrain.api.result import public_job
from aerotrain.api.train import TrainLike, train_with
from aerotrain.arguments import listed
from aerotrain.arrays import Floats
from aerotrain.drag.wind import YAW_LIMIT_DEG
from aerotrain.errors import InputError, check_range, warn
from aerotrain.formats.files import PathLike, check_not_input
from aerotrain.formats.tables.frames import TableLike, TableSource, table_source
from aerotrain.formats.tables.reader import Layout
from aerotrain.formats.tables.writer import check_table_name
from aerotrain.formats.tables.yaw import Coefficients, read_coefficients, write_yaw_table
from aerotrain.train.crosswind import exposed_of, lee_moments, warn_of_rounded_ends, wind_curve_of
from aerotrain.train.drag import speed_mps_of
from aerotrain.train.model import Train
from aerotrain.train.yaw import yaw_model_of
from aerotrain.units import KMH, MM

_USUAL_YAWS_DEG = (0, 5, 10, 15, 20, 25, 30)
_MOST_ANGLES = 721
_SLOWEST_KMH, _STEP_KMH = 80, 10


@public_job
def estimate_crosswind(
    train: TrainLike,
    *,
    speed_kmh: float | None = None,
    yaw_deg: float | Sequence[float] = (),
    coefficients: TableLike | None = None,
    cant_deficiency_mm: float = 0.0,
    out: PathLike | None = None,
    panels: int | None = None,
    **options: Unpack[MeshAndTableOptions],
) -> CrosswindResult:
    """A train's loads at yaw, and the side wind that unloads its wheels.

    It is a design estimate, and no proof of conformity with EN 14067-6.

    Parameters
    ----------
    train
        A `Train`, or whatever `load_train` takes. The wind curve needs its mass.
    speed_kmh
        By default, the train's top speed.
    yaw_deg
        One angle or several, up to 90° either way. By default, 0° to 30° in steps of 5°.
    coefficients
        A file or DataFrame of cmx_lee against yaw_deg, from a wind tunnel or `sweep_foam`. It
        replaces the estimate in the wind curve of the leading vehicle, or of each that it numbers.
    cant_deficiency_mm
        In a curve, with the wind blowing towards its outside.
    out
        Write the loads by angle and vehicle to this .csv or .xlsx file.
    panels
        How many cover the whole body; 6000 by default.
    column, encoding
        As in `load_route`, for `coefficients`.
    units, length_m, forward, up, clearance_m, roughness_mm, as_drawn
        As in `load_train`.

    Returns
    -------
    CrosswindResult
        `whole_train`, `vehicles`, `wind_curve`, and `wind_mps` and `wind_low_mps` at the speed.

    References
    ----------
    Allen and Perkins, NACA Report 1048. EN 14067-6, recalled.
    The manual: docs/crosswind.md.
    """
    train = train_with(train, options)
    source = None if coefficients is None else table_source(coefficients, "coefficients")
    if out is not None:
        check_table_name(Path(out))
        check_not_input(Path(out), (*train.files, *([source] if isinstance(source, Path) else [])))
    cant_deficiency_m = check_range("cant_deficiency_mm", cant_deficiency_mm, 0, 400) * MM
    speed_mps, yaws_deg = speed_mps_of(train, speed_kmh), _yaws_deg(yaw_deg)
    only_tabled = source is not None and not train.has_shape and out is None
    model = None if only_tabled else yaw_model_of(train, speed_mps, panels)
    vehicles = exposed_of(train)
    tabled = {} if source is None else _tabled(source, layout_in(options), len(vehicles))
    moments = lee_moments(model, vehicles, tabled)
    speeds_kmh = _speeds_kmh(train, speed_mps)
    curve = wind_curve_of(train, vehicles, moments, speeds_kmh * KMH, cant_deficiency_m)
    if curve is None and tabled:
        raise train.missing("mass_t", "a wind curve")
    if curve and tabled and (others := {*curve.worst.tolist()} - {n - 1 for n in tabled}):
        warn(
            f'{source} does not cover vehicle "{vehicles[min(others)].span.name}", which by the '
            "estimate is the worst. Each vehicle's own curve is in the JSON."
        )
    if model:
        warn_of_rounded_ends(model, tabled)
    result = CrosswindResult(
        name=train.name,
        speed_kmh=round(speed_mps / KMH, 9),
        yaw_deg=yaws_deg,
        cant_deficiency_mm=cant_deficiency_mm,
        model=model,
        exposed=vehicles,
        moments=moments,
        tabled=frozenset(number - 1 for number in tabled),
        curve=curve,
    )
    if out is not None and result.loads:
        heading = f"{train.name}: aerotrain's estimate"
        write_yaw_table(Path(out), heading, yaws_deg, result.loads, result.cmx_lee)
    return result


def _yaws_deg(given: float | Sequence[float]) -> Floats:
    yaws_deg = listed(given) or _USUAL_YAWS_DEG
    if len(yaws_deg) > _MOST_ANGLES:
        raise InputError(f"--yaw-deg has {len(yaws_deg)} angles. Give at most {_MOST_ANGLES}.")
    if max(abs(check_range("yaw_deg", yaw, -90, 90)) for yaw in yaws_deg) > YAW_LIMIT_DEG:
        warn(
            f"The estimate was checked up to {YAW_LIMIT_DEG:g}° of yaw. Past that, the drag fades "
            "with the air's speed along the track, and the other loads grow as a power of sin(yaw)."
        )
    return np.array(yaws_deg, dtype=float)


def _tabled(source: TableSource, layout: Layout, vehicles: int) -> dict[int, Coefficients]:
    tabled = read_coefficients(source, layout)
    if max(tabled) > vehicles:
        raise InputError(
            f"{source} has a vehicle {max(tabled)}, and the train has {vehicles}. Number them as "
            "in the train, from 1 at the head."
        )
    return tabled


def _speeds_kmh(train: Train, speed_mps: float) -> Floats:
    """From 80 km/h to top speed, with the speed that was asked for."""
    own_kmh = np.round(np.array([speed_mps, train.max_speed_mps or speed_mps]) / KMH, 9)
    return np.unique(np.r_[np.arange(_SLOWEST_KMH, own_kmh.max(), _STEP_KMH), own_kmh])
