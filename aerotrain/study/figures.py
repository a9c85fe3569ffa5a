"""What a design is judged by: the figures' keys, names and units, and how they are written."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Literal

from aerotrain.digits import with_band
from aerotrain.drag.correction import Fingerprint
from aerotrain.drag.parts import ALWAYS_LISTED
from aerotrain.drag.uncertainty import EndBand, Estimate
from aerotrain.resistance.davis import Davis

Topic = Literal[
    "drag",
    "resistance",
    "pulse",
    "entry",
    "signature",
    "comfort",
    "boom",
    "wind",
    "trip",
    "shape",
    "rules",
]
Figures = Mapping[str, float]

MARGIN = "_margin_m"  # ends the key of a designer's rule
MEASURED_C = "reference.C"  # hidden, as all dotted keys are
WORST_CHANGE = "worst_change."  # then the interval: in whichever sealed car is worst for it
_FINGERPRINT = "fingerprint."
_DIGITS = 8  # so that the last bits, which differ between machines, cannot reorder designs


@dataclass(frozen=True)
class Figure:
    """Figures of one topic are worked out together."""

    topic: Topic
    name: str
    unit: str

    @property
    def label(self) -> str:
        return f"{self.name} ({self.unit})" if self.unit else self.name

    @property
    def phrase(self) -> str:
        """The name inside a sentence."""
        is_proper = self.name.startswith(("Davis", "CO₂"))
        return self.name if is_proper else self.name[0].lower() + self.name[1:]

    def text(self, value: float, band: float | None = None) -> str:
        return f"{with_band(value, band)} {self.unit}".rstrip()


FIGURES = {
    "drag_area_m2": Figure("drag", "Drag area", "m²"),
    "drag_area_band_m2": Figure("drag", "Drag area, band", "m²"),
    "confidence": Figure("drag", "Confidence", ""),
    "drag_kN": Figure("drag", "Drag", "kN"),
    "C_Ns2_per_m2": Figure("drag", "Davis C", "N·s²/m²"),
    "C_band_Ns2_per_m2": Figure("drag", "Davis C, band", "N·s²/m²"),
    "A_N": Figure("resistance", "Davis A", "N"),
    "B_Ns_per_m": Figure("resistance", "Davis B", "N·s/m"),
    "resistance_kN": Figure("resistance", "Running resistance", "kN"),
    "resistance_band_kN": Figure("resistance", "Running resistance, band", "kN"),
    "power_kW": Figure("resistance", "Power at the wheels", "kW"),
    "pulse_Pa": Figure("pulse", "Head pulse", "Pa"),
    "pulse_limit_percent": Figure("pulse", "Head pulse against its limit", "%"),
    "entry_wave_Pa": Figure("entry", "Entry wave", "Pa"),
    "entry_gradient_Pa_per_s": Figure("entry", "Entry gradient", "Pa/s"),
    "signature_limit_percent": Figure("signature", "Tunnel signature against its limits", "%"),
    "greatest_change_Pa": Figure("comfort", "Greatest change on the train", "Pa"),
    "change_1s_Pa": Figure("comfort", "Change in 1 s, inside", "Pa"),
    "change_4s_Pa": Figure("comfort", "Change in 4 s, inside", "Pa"),
    "change_10s_Pa": Figure("comfort", "Change in 10 s, inside", "Pa"),
    "least_sealing_s": Figure("comfort", "Sealing needed", "s"),
    "exit_gradient_Pa_per_s": Figure("boom", "Exit gradient", "Pa/s"),
    "boom_Pa": Figure("boom", "Boom", "Pa"),
    "side_wind_mps": Figure("wind", "Side wind withstood", "m/s"),
    "side_wind_low_mps": Figure("wind", "Side wind, on the safe side", "m/s"),
    "lee_moment_m3": Figure("wind", "Lee-rail moment at 30° of yaw", "m³"),
    "time_s": Figure("trip", "Trip time", "s"),
    "net_energy_kWh": Figure("trip", "Energy a trip", "kWh"),
    "net_energy_band_kWh": Figure("trip", "Energy a trip, band", "kWh"),
    "yearly_energy_MWh": Figure("trip", "Energy a year", "MWh"),
    "fuel_kg": Figure("trip", "Fuel a trip", "kg"),
    "yearly_fuel_t": Figure("trip", "Fuel a year", "t"),
    "yearly_co2_t": Figure("trip", "CO₂ a year", "t"),
    "air_work_percent": Figure("trip", "Air's share of the work", "%"),
    "length_m": Figure("shape", "Length", "m"),
    "nose_length_m": Figure("shape", "Nose length", "m"),
    "tail_length_m": Figure("shape", "Tail length", "m"),
    "cab_volume_m3": Figure("shape", "Cab volume", "m³"),
    "volume_m3": Figure("shape", "Hull volume", "m³"),
    "envelope_width_m": Figure("shape", "Envelope width", "m"),
    "envelope_height_m": Figure("shape", "Envelope height", "m"),
    "frontal_area_m2": Figure("shape", "Frontal area", "m²"),
}
_SHORT_NAMES = {
    "drag": "drag_area_m2",
    "energy": "net_energy_kWh",
    "fuel": "fuel_kg",
    "pulse": "pulse_Pa",
    "entry_gradient": "entry_gradient_Pa_per_s",
    "comfort": "change_4s_Pa",
    "boom": "boom_Pa",
    "side_wind": "side_wind_mps",
    "lee_moment": "lee_moment_m3",
}
KNOWN_KEYS = (*FIGURES, *(f"{part}_m2" for part in ALWAYS_LISTED))


def key_named(name: str) -> str | None:
    """The figure that a study file means, by its key or short name in any letter case."""
    return ({key.lower(): key for key in KNOWN_KEYS} | _SHORT_NAMES).get(name.strip().lower())


def describe(key: str) -> Figure:
    """Besides FIGURES, each part of the drag is a figure, and so is each rule's margin.

    >>> describe("roof_gear_m2").label
    'Roof gear drag (m²)'
    """
    if key.endswith(MARGIN):
        return Figure("rules", key.removesuffix("_m").replace("_", " ").capitalize(), "m")
    part = key.removesuffix("_m2").replace("_", " ").capitalize()
    return FIGURES.get(key) or Figure("drag", f"{part} drag", "m²")


def figures_of(estimate: Estimate) -> dict[str, float]:
    """The parts, and the ends' bands under dotted keys, which are saved but never shown."""
    found = {f"{part}_m2": area_m2 for part, area_m2 in estimate.parts_m2.items()}
    for end, band in estimate.ends.items():
        found |= {f"{end}.{i}": value for i, value in enumerate((band.half_width_m2, *band.place))}
    return found


def estimate_in(figures: Figures) -> Estimate:
    ends = defaultdict(list)
    for key in (key for key in figures if key.startswith(("nose.", "tail."))):
        ends[key.partition(".")[0]].append(figures[key])
    bands = {end: EndBand(first, tuple(rest)) for end, (first, *rest) in ends.items()}
    return Estimate(parts_m2(figures), bands)


def fingerprint_figures(fingerprint: Fingerprint) -> dict[str, float]:
    return {_FINGERPRINT + key: value for key, value in fingerprint.numbers().items()}


def fingerprint_in(figures: Figures) -> Fingerprint | None:
    try:
        return Fingerprint.from_numbers(
            {
                k.removeprefix(_FINGERPRINT): figures[k]
                for k in figures
                if k.startswith(_FINGERPRINT)
            }
        )
    except KeyError:
        return None


def rounded(figures: Figures) -> dict[str, float]:
    return {key: float(f"{value:.{_DIGITS}g}") for key, value in figures.items()}


def parts_m2(figures: Figures) -> dict[str, float]:
    return {key.removesuffix("_m2"): figures[key] for key in figures if is_part(key)}


def is_part(key: str) -> bool:
    return not (key in FIGURES or key.endswith(MARGIN) or _is_hidden(key))


def _is_hidden(key: str) -> bool:
    return "." in key


def keys_of(designs: Iterable[Figures]) -> list[str]:
    """The keys that any design has, with the drag's parts after its total, less the empty parts."""
    found = {key: None for each in designs for key in each if each[key] or not is_part(key)}
    (first, *rest), margins = FIGURES, [key for key in found if key.endswith(MARGIN)]
    return [key for key in (first, *filter(is_part, found), *rest, *margins) if key in found]


def davis_in(figures: Figures) -> Davis:
    """A and B are 0 where there is no mass."""
    return Davis(figures.get("A_N", 0.0), figures.get("B_Ns_per_m", 0.0), figures["C_Ns2_per_m2"])


def headline_keys(figures: Figures) -> list[str]:
    """The figures that answer "what does it save?", of those that a design has."""
    used = (
        ("fuel_kg", "yearly_fuel_t")
        if "fuel_kg" in figures
        else ("net_energy_kWh", "yearly_energy_MWh")
    )
    keys = ("drag_area_m2", *used, "entry_gradient_Pa_per_s", "pulse_Pa", "C_Ns2_per_m2")
    return [key for key in keys if key in figures]
