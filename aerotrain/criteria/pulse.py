"""The head pressure pulse beside the track."""

import math
from collections.abc import Iterator, Sequence

from aerotrain.air import Air
from aerotrain.cache import cached
from aerotrain.chart import Pane, Series
from aerotrain.criteria.limits import Limit
from aerotrain.criteria.pressures import PULSE_BAND, pressure_band
from aerotrain.criteria.record import Criterion, Design, Figure, Figures, blind_to
from aerotrain.digits import number
from aerotrain.drag.buildup import DragBuildUp
from aerotrain.errors import warn
from aerotrain.tunnel.pulse import (
    HEIGHTS_M,
    LIMIT_FROM_MPS,
    LIMIT_PA,
    LIMIT_SPEED_MPS,
    Pulse,
    open_pulse,
)
from aerotrain.units import KMH

_SEPARATED_NOSE_CD = 0.3

_open_pulse = cached(open_pulse)


def pulse_limit(value_Pa: float, speed_kmh: float) -> Limit:
    where = f"at {speed_kmh:g} km/h"
    sizes = value_Pa, LIMIT_PA, "Pa", "EU", PULSE_BAND * value_Pa
    return Limit("pulse", f"The head pulse {where}", *sizes, key="pulse_Pa", where=where)


def warn_of_pulse_range(build_up: DragBuildUp) -> None:
    hull = build_up.body.hull
    if hull.top_m < HEIGHTS_M[0]:
        warn("The pulse is read 1.5 to 3 m up, above this body. Scale a model with --length-m.")
    if build_up.parts_m2["nose"] > _SEPARATED_NOSE_CD * hull.section_area_m2:
        warn("The flow leaves the edges of this nose, which widens it: the pulse may read low.")


def pulse_pane(pulse: Pulse, speed_mps: float, air: Air) -> Pane:
    """At the lowest and the highest place."""
    head_Pa, time_s = air.dynamic_pressure_Pa(speed_mps), pulse.passed_m / speed_mps
    lines = [Series(f"{pulse.heights_m[n]:g} m up", time_s, pulse.cp[n] * head_Pa) for n in (0, -1)]
    title = (
        f"{pulse.distance_m:g} m from the track's centre: {pulse.peak_to_peak * head_Pa:,.0f} Pa"
    )
    time = "Time from the passing of the nose's tip (s)"
    return Pane(time, "Pressure (Pa)", lines, f"{title} peak to peak")


def _pulse(design: Design) -> Pulse:
    return _open_pulse(design.train.body, design.build_up.flow)


def _limit_speed_mps(design: Design) -> float:
    return min(design.top_speed_mps, LIMIT_SPEED_MPS)


def _applies(design: Design) -> bool:
    return design.top_speed_mps > LIMIT_FROM_MPS and design.is_full_size


def _measure(design: Design) -> Figures:
    design.need_full_size()
    warn_of_pulse_range(design.build_up)
    range_of_cp = _pulse(design).peak_to_peak
    limit_head_Pa = Air().dynamic_pressure_Pa(_limit_speed_mps(design))
    return {
        "pulse_Pa": range_of_cp * design.train.air.dynamic_pressure_Pa(design.speed_mps),
        "pulse_limit_percent": 100 * range_of_cp * limit_head_Pa / LIMIT_PA,
    }


def _limits(design: Design) -> Iterator[Limit]:
    if _applies(design):
        value_Pa = LIMIT_PA * design.figures.get("pulse_limit_percent", math.nan) / 100
        yield pulse_limit(value_Pa, round(_limit_speed_mps(design) / KMH, 9))


def _note(designs: Sequence[Design]) -> str:
    """One train's row is at its limit's speed."""
    design, *others = designs
    if others or not _applies(design) or math.isclose(design.speed_mps, _limit_speed_mps(design)):
        return ""
    return f"At {design.conditions.speed_kmh:g} km/h it is {number(design.figures['pulse_Pa'])} Pa."


_BAND = pressure_band(PULSE_BAND)
CRITERION = Criterion(
    "pulse",
    [
        Figure("pulse_Pa", "Head pulse", "Pa", _BAND, -1, "Pa", "pulse"),
        Figure(
            "pulse_limit_percent", "Head pulse against its limit", "%", _BAND, -1, eu_limit=_applies
        ),
    ],
    _measure,
    _limits,
    lambda design: [pulse_pane(_pulse(design), design.speed_mps, design.train.air)],
    _note,
    blind_to("plough", "coupler"),
)
