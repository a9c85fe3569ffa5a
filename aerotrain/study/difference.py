"""The difference between two designs' figures, and whether the method can tell it from none."""

import math
from dataclasses import dataclass

from aerotrain.api.limits import BOOM_BAND, PULSE_BAND, WAVE_BAND
from aerotrain.digits import decimals_of, fixed, percent, with_band
from aerotrain.drag.constants import CONSTANTS
from aerotrain.errors import listed
from aerotrain.resistance.design import A_BAND
from aerotrain.study.figures import (
    MEASURED_C,
    Figures,
    describe,
    estimate_in,
    is_part,
    parts_m2,
)

UNSURE = "≈"
UNSURE_MEANING = f"{UNSURE} marks a difference that is smaller than the method's uncertainty."

# Of the value. An allowance for the panelling and the wave grid, whose errors do not cancel.
_PRESSURE_RESOLUTION = 0.02
_DRAG_RESOLUTION = 0.001  # likewise, for the panelling
_FROM_DRAG = 0.3  # about how much of the waves in a tunnel comes from friction and the ends' losses
_PRESSURE_BANDS = {
    "pulse": PULSE_BAND,
    **dict.fromkeys(("entry", "signature", "comfort"), WAVE_BAND),
    "boom": BOOM_BAND,
}
# Model-estimated: the least band of a change in the lee-rail moment, as a share of the moment, and
# the share of the change that may be error. The wind changes by about 0.7 of the moment's change.
_MOMENT_RESOLUTION, _MOMENT_DOUBT, _WIND_PER_MOMENT = 0.02, 0.5, 0.7
_OF_PARTS = "the bands of the parts that differ, since the errors that the two share cancel"
_OF_RESISTANCE = "the band of the change in resistance, times its share of the work"
_OF_BOTH = "each train's own band, since a stated drag shares no error with another"
_OF_NOTHING = "none, since the figures are exact or were stated"
_ENERGIES = ("net_energy_kWh", "yearly_energy_MWh", "fuel_kg", "yearly_fuel_t", "yearly_co2_t")


@dataclass(frozen=True)
class Difference:
    """`band` is a half-width, or None for a figure that is exact or was given."""

    change: float
    percent: float | None
    band: float | None
    band_source: str = _OF_NOTHING

    @property
    def significant(self) -> bool:
        return abs(self.change) > (self.band or 0.0)

    def amount(self) -> str:
        """The change with its band."""
        if not self.change:
            return "0"
        return with_band(self.change, self.band, signed=True)

    def decimals(self, usual: int, most: int) -> int:
        """The places that its band can bear, or else the `usual` ones if they show the change."""
        if self.band:
            return min(decimals_of(self.band, 2), most)
        return min(max(usual, decimals_of(self.change, 1)), most) if self.change else usual

    def span(self, before: float) -> str:
        """From the value `before` to the one after. Each ends with the band, or shows a digit."""
        after = before + self.change
        most = decimals_of(max(abs(before), abs(after)), 4)
        places = self.decimals(most - 1, most)
        return " → ".join(
            fixed(v, max(places, decimals_of(v, 1))) if v else "0" for v in (before, after)
        )

    def text(self, decimals: int) -> str:
        if not self.change:
            return "0"
        share = "" if self.percent is None else f" ({percent(self.percent, signed=True)})"
        mark = "" if self.significant else f"{UNSURE} "
        return f"{mark}{fixed(self.change, decimals, signed=True)}{share}"

    def to_dict(self) -> dict[str, float | str | None]:
        return {**vars(self), "significant": self.significant}


def value_of(key: str, figures: Figures) -> float | None:
    """A part that a shape's drag does not list is zero."""
    return figures.get(key, 0.0 if is_part(key) and parts_m2(figures) else None)


def difference(key: str, reference: Figures, other: Figures) -> Difference | None:
    before, after = value_of(key, reference), value_of(key, other)
    if before is None or after is None:
        return None
    share = 100 * (after - before) / abs(before) if before else None
    band, source = _band(key, reference, other)
    return Difference(after - before, share, band or None, source if band else _OF_NOTHING)


def own_band(key: str, figures: Figures) -> float | None:
    """The half-width of the band around one design's own figure, where it has one."""
    if key not in figures:
        return None
    share = {
        "drag_area_m2": _share(figures, "drag_area_band_m2", "drag_area_m2"),
        "drag_kN": _share(figures, "drag_area_band_m2", "drag_area_m2"),
        "C_Ns2_per_m2": _share(figures, "C_band_Ns2_per_m2", "C_Ns2_per_m2"),
        "resistance_kN": _share(figures, "resistance_band_kN", "resistance_kN"),
        "power_kW": _share(figures, "resistance_band_kN", "resistance_kN"),
    }.get(key, _PRESSURE_BANDS.get(describe(key).topic, 0.0))
    if key == "side_wind_mps":
        return figures[key] - figures["side_wind_low_mps"] or None
    if key == "lee_moment_m3":
        share = CONSTANTS.roll_band
    if key in _ENERGIES:
        share = abs(_share(figures, "net_energy_band_kWh", "net_energy_kWh"))
    return abs(figures[key]) * share or None


def _band(key: str, one: Figures, other: Figures) -> tuple[float, str]:
    """The half-width, and where it comes from."""
    if describe(key).topic in _PRESSURE_BANDS:
        return _pressure_band(key, one, other)
    if describe(key).topic == "wind":
        return _wind_band(key, one, other)
    if not (parts_m2(one) and parts_m2(other)):
        return _unrelated_band(key, one, other)
    before, after = estimate_in(one), estimate_in(other)
    if is_part(key):
        part = key.removesuffix("_m2")
        band_m2 = before.only(part).difference_band_m2(after.only(part))
        return max(band_m2, _DRAG_RESOLUTION * abs(one.get(key, 0.0))), _OF_PARTS
    share = max(before.difference_band_m2(after) / one["drag_area_m2"], _DRAG_RESOLUTION)
    if key in ("drag_area_m2", "drag_kN"):
        return share * one[key], _OF_PARTS
    both_estimated = all("C_band_Ns2_per_m2" in figures for figures in (one, other))
    if not both_estimated or one.get(MEASURED_C) != other.get(MEASURED_C):
        return _unrelated_band(key, one, other)
    if key == "C_Ns2_per_m2":
        return share * one[key], _OF_PARTS
    if key not in ("resistance_kN", "power_kW", *_ENERGIES):
        return 0.0, _OF_NOTHING
    rolling_kN = [figures["resistance_kN"] - figures["drag_kN"] for figures in (one, other)]
    band_kN = math.hypot(share * one["drag_kN"], A_BAND * (rolling_kN[1] - rolling_kN[0]))
    if key in _ENERGIES:
        air_share = one.get("air_work_percent", 0.0) / 100
        return abs(band_kN / one["drag_kN"] * air_share * one[key]), _OF_RESISTANCE
    return band_kN * one[key] / one["resistance_kN"], _OF_PARTS


def _pressure_band(key: str, one: Figures, other: Figures) -> tuple[float, str]:
    topic = describe(key).topic
    own, from_drag = _PRESSURE_BANDS[topic], 0.0
    sources = [
        f"{100 * _PRESSURE_RESOLUTION:g} % of the figure for numerical error",
        f"the method's {100 * own:g} % of the change",
    ]
    if topic in ("signature", "comfort"):
        from_drag = _FROM_DRAG * _band("drag_area_m2", one, other)[0] / one["drag_area_m2"]
        sources.append(f"{_FROM_DRAG:g} of the drag's band")
    shares = (_PRESSURE_RESOLUTION, from_drag)
    band = math.hypot(own * (other[key] - one[key]), *(share * one[key] for share in shares))
    return band, listed(sources)


def _wind_band(key: str, one: Figures, other: Figures) -> tuple[float, str]:
    """Like shapes err alike, and a change of mass adds no error."""
    before_m3, after_m3 = one["lee_moment_m3"], other["lee_moment_m3"]
    least, most = _MOMENT_RESOLUTION, CONSTANTS.moment_difference_band
    first, second = (estimate_in(figures).ends["nose"] for figures in (one, other))
    of_change = _MOMENT_DOUBT * abs(after_m3 - before_m3) / (abs(before_m3) or 1)
    share = min(max(least, of_change, most * math.sqrt(first.unshared(second))), most)
    bounds = f"{100 * least:g} % of the lee-rail moment for like shapes, up to {100 * most:g} %"
    source = f"from {bounds} for unlike ones"
    return share * abs(one[key]) * (1 if key == "lee_moment_m3" else _WIND_PER_MOMENT), source


def _unrelated_band(key: str, one: Figures, other: Figures) -> tuple[float, str]:
    """Where a drag was given and not estimated, no error is common to the two.

    A variant's own band is that of its change, so this holds against its reference too.
    """
    return math.hypot(*(own_band(key, figures) or 0.0 for figures in (one, other))), _OF_BOTH


def _share(figures: Figures, band: str, key: str) -> float:
    return figures[band] / figures[key] if figures.get(band) and figures[key] else 0.0
