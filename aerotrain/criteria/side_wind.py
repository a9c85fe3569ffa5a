"""The steady side wind that unloads the wheels, on straight track."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import ArrayLike

from aerotrain.cache import cached
from aerotrain.chart import Pane, Series
from aerotrain.criteria.drag import estimate_in
from aerotrain.criteria.limits import Limit
from aerotrain.criteria.record import Band, Criterion, Design, Figure, Figures, blind_to
from aerotrain.drag.constants import CONSTANTS
from aerotrain.errors import quietly
from aerotrain.train.crosswind import side_wind_of
from aerotrain.units import KMH

_WIND, _LOW, _MOMENT = "side_wind_mps", "side_wind_low_mps", "lee_moment_m3"
# Regulation (EU) 1302/2014, 4.2.6.2.4: a wind curve above the first, and a limit from the second.
_CURVE_ABOVE_MPS, _REFERENCE_FROM_MPS = 140 * KMH, 250 * KMH
# Model-estimated: the least band of a change in the lee-rail moment, as a share of the moment, and
# the share of the change that may be error. The wind changes by about 0.7 of the moment's change.
_RESOLUTION, _DOUBT, _WIND_PER_MOMENT = 0.02, 0.5, 0.7
_CHART_SHARES = (0.4, 0.6, 0.8, 1.0)  # of the speed

_side_wind = cached(side_wind_of)


def wind_pane(speeds_kmh: ArrayLike, wind_mps: ArrayLike, low_mps: ArrayLike) -> Pane:
    series = [
        Series("Worst vehicle", speeds_kmh, wind_mps, band=(low_mps, wind_mps)),
        Series("On the safe side", speeds_kmh, low_mps, "dashed", colour=0),
    ]
    if np.size(speeds_kmh) == 1:
        series = [Series(each.name, each.x, each.y, "points") for each in series]
    title = "The wind across the track that unloads the wheels"
    return Pane("Train speed (km/h)", "Wind (m/s)", series, title, from_zero=True)


def _measure(design: Design) -> Figures:
    design.need_shape()
    moment_m3, curve = _side_wind(design.train, design.speed_mps)
    if curve and math.isfinite(curve.wind_mps[0]):
        return {_MOMENT: moment_m3, _WIND: curve.wind_mps[0], _LOW: curve.low_mps[0]}
    return {_MOMENT: moment_m3}


def _own(key: str, figures: Figures) -> float:
    """The wind's band has only a safe side."""
    return (
        CONSTANTS.roll_band * abs(figures[key]) if key == _MOMENT else figures[key] - figures[_LOW]
    )


def _of_change(key: str, one: Figures, other: Figures) -> tuple[float, str]:
    """Like shapes err alike, and a change of mass adds no error."""
    least, most = _RESOLUTION, CONSTANTS.moment_difference_band
    first, second = (estimate_in(figures).ends["nose"] for figures in (one, other))
    of_change = _DOUBT * abs(other[_MOMENT] - one[_MOMENT]) / (abs(one[_MOMENT]) or 1)
    share = min(max(least, of_change, most * math.sqrt(first.unshared(second))), most)
    bounds = f"{100 * least:g} % of the lee-rail moment for like shapes, up to {100 * most:g} %"
    band = share * abs(one[key]) * (1 if key == _MOMENT else _WIND_PER_MOMENT)
    return band, f"from {bounds} for unlike ones"


def _limits(design: Design) -> Iterator[Limit]:
    if design.top_speed_mps > _CURVE_ABOVE_MPS and design.is_full_size:
        why = "The Regulation asks for a wind curve by EN 14067-6, and this is a steady estimate."
        if design.top_speed_mps >= _REFERENCE_FROM_MPS:
            why = "Its curve must meet the reference curves of EN 14067-6, which aerotrain lacks."
        yield Limit("side wind", "The wind curve", source="EU", key=_WIND, reason=why)


def _note(designs: Sequence[Design]) -> str:
    if any(_WIND not in design.figures for design in designs):
        return "Judged by the lee-rail moment. For the wind, give each train its mass_t."
    if len(designs) == 1:
        return f"On the safe side, it is {designs[0].figures[_LOW]:.0f} m/s."
    return ""


def _chart(design: Design) -> list[Pane]:
    if _WIND not in design.figures:
        return []
    speeds_kmh = [share * design.conditions.speed_kmh for share in _CHART_SHARES]
    found = quietly(lambda: [_side_wind(design.train, kmh * KMH)[1] for kmh in speeds_kmh])
    curves = [curve for curve in found if curve]
    return [wind_pane(speeds_kmh, [c.wind_mps[0] for c in curves], [c.low_mps[0] for c in curves])]


_BAND = Band(_own, _of_change)
CRITERION = Criterion(
    "side wind",
    [
        Figure(_WIND, "Side wind withstood", "m/s", _BAND, 1, "m/s withstood", "side_wind"),
        Figure(_LOW, "Side wind, on the safe side", "m/s", _BAND, 1),
        Figure(
            _MOMENT, "Lee-rail moment at 30° of yaw", "m³", _BAND, -1, "m³ of moment", "lee_moment"
        ),
    ],
    _measure,
    _limits,
    _chart,
    _note,
    blind_to("bogie_fairings", "underbody", "roof_fairings", "pantograph_well"),
    is_slow=True,
)
