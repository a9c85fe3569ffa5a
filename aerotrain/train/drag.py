"""A train's drag build-up, and the Davis C that follows."""

import numpy as np

from aerotrain.cache import cached
from aerotrain.drag.buildup import DragBuildUp, DragModel
from aerotrain.drag.correction import CorrectedBuildUp
from aerotrain.errors import check_range, warn
from aerotrain.train.against_estimate import check_cfd
from aerotrain.train.flow import flow_of, model_of
from aerotrain.train.library import cases_of
from aerotrain.train.model import Train
from aerotrain.units import KMH

_ASSUMED_SPEED_KMH = 200.0
_LEAST_REYNOLDS = 2.5e5  # on the width; below it a rounded front's drag starts to depend on it
_SHORTEST_LENGTH_RATIO = 2.0
_FIT_SPEEDS = np.array([0.5, 0.75, 1.0])  # of the top speed

_uncorrected = cached(DragModel.build_up)


def build_up_of(train: Train, speed_mps: float, panels: int | None = None) -> DragBuildUp:
    """The drag in open, still air, with a warning where the method is outside its range."""
    train.air.check_mach(speed_mps)
    build_up = _build_up(train, round(speed_mps, 9), panels)
    _warn_outside_range(build_up)
    return build_up


def speed_mps_of(train: Train, speed_kmh: float | None) -> float:
    """The speed asked for, or else the train's top speed."""
    if speed_kmh is None:
        speed_kmh = train.spec.max_speed_kmh
    if speed_kmh is None:
        warn(f"No speed is given, so {_ASSUMED_SPEED_KMH:g} km/h is assumed. Pass --speed-kmh.")
        speed_kmh = _ASSUMED_SPEED_KMH
    return check_range("speed_kmh", speed_kmh, 1) * KMH


def fit_C(train: Train, top_speed_mps: float, panels: int | None = None) -> tuple[float, float]:
    """The C that best gives the drag up to top speed, and its worst error as a share of the
    drag at top speed. The error is there because friction falls a little with speed."""
    speeds_mps = _FIT_SPEEDS * top_speed_mps
    areas_m2 = [_build_up(train, round(v, 9), panels).drag_area_m2 for v in speeds_mps.tolist()]
    forces_N = train.air.density_kg_per_m3 / 2 * speeds_mps**2 * areas_m2
    C = float(forces_N @ speeds_mps**2 / np.sum(speeds_mps**4))
    return C, float(np.abs(C * speeds_mps**2 - forces_N).max() / forces_N[-1])


@cached
def _build_up(train: Train, speed_mps: float, panels: int | None) -> DragBuildUp:
    """The CFD of this very shape, in [cfd], wins over a library of like ones."""
    model = model_of(train)
    cases = [] if model.cfd else cases_of(train)
    plain = _uncorrected(model, flow_of(train, panels), speed_mps)
    check_cfd(plain, train)
    return CorrectedBuildUp.of(plain, cases) if cases else plain


def _warn_outside_range(build_up: DragBuildUp) -> None:
    body, plate = build_up.body, build_up.plate
    reynolds = plate.reynolds_per_m * body.hull.width_m
    if reynolds < _LEAST_REYNOLDS:
        warn(
            f"The Reynolds number on the width is {reynolds:.2g}, below {_LEAST_REYNOLDS:.2g}. "
            "Laminar separation is not modelled, so the pressure drag may be far higher."
        )
    if plate.regime == "laminar" and plate.reynolds_per_m * body.length_m > plate.critical_reynolds:
        warn("A real layer would turn turbulent on this body, and have several times the friction.")
    if build_up.is_doubtful:
        warn(
            f"The confidence is {build_up.confidence:.2f}: this shape is unlike those that the "
            "method was checked on, and its drag may lie outside the band. Check it with CFD.",
            "low-confidence",
        )
    if body.length_m < _SHORTEST_LENGTH_RATIO * body.hull.section_area_m2**0.5:
        warn("The body is under two diameters long. The method is for longer ones: check the axes.")
