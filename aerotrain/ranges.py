"""What trains are like, and the slips by which a number leaves its range.

The ranges are model-estimated. They hold trams, metros, narrow gauge and heavy haul, with a margin.
"""

import math
from dataclasses import dataclass, replace

from aerotrain.units import GRAVITY_MPS2, KMH, LBF, MPH, ZERO_CELSIUS_K

_SMALL = 0.4  # the scale down to which a vehicle may be as long and heavy as a full-size one


@dataclass(frozen=True)
class Usual:
    """A figure at full size, which shrinks with this `power` of the scale.

    A few real trains leave a range that is not `strict`, so it counts only if a slip explains that.
    """

    low: float
    typical: float
    high: float
    unit: str
    power: int = 0
    strict: bool = True

    def holds(self, value: float) -> bool:
        """Zero and NaN stand for nothing at all, and pass."""
        return not (value and (value < self.low or value > self.high))

    def at_scale(self, scale: float | None) -> "Usual":
        """For a narrow-gauge train or a model. None is a train that may be of any size."""
        if scale is None:
            return replace(self, low=0.0) if self.power else self
        less = scale**self.power
        roomy = max(less, min(scale / _SMALL, 1.0) ** self.power)
        return replace(
            self, low=less * self.low, typical=less * self.typical, high=roomy * self.high
        )

    def strangeness(self, value: float) -> float:
        """0 at the typical value, and 1 at either end."""
        if not value / self.typical > 0:
            return 0.0
        end = self.high if value > self.typical or self.low <= 0 else self.low
        return (math.log(value / self.typical) / math.log(end / self.typical)) ** 2

    def beside(self, value: float) -> str:
        """
        >>> RANGES["axle_load"].beside(49.5)
        '49.5 t an axle, where 2 to 45 is usual'
        """
        span = f"{short(self.low, 2)} to" if self.low else "up to"
        return (
            f"{short(value)} {self.unit}".rstrip() + f", where {span} {short(self.high)} is usual"
        )


RANGES = {
    # Vehicles
    "axle_load": Usual(2, 14, 45, "t an axle", 3),
    "mass_per_length": Usual(0.5, 2.2, 20, "t a metre", 2),
    "length_per_axle": Usual(0.8, 5.5, 16, "m an axle", 1),
    "vehicle_length": Usual(1.5, 21, 60, "m a vehicle", 1),
    "rigid_length": Usual(1.5, 21, 33, "m on four axles or fewer", 1),
    "mean_length": Usual(4.5, 21, 100, "m a vehicle", 1, strict=False),
    "mean_length_per_axle": Usual(2.2, 5.5, 16, "m an axle", 1, strict=False),
    "vehicle_axles": Usual(0.5, 4, 40, "axles a vehicle"),
    "mean_mass_per_length": Usual(0.72, 2.2, 20, "t a metre", 2, strict=False),
    "coach_axle_load": Usual(0, 12, 25, "t an axle on a coach", 3, strict=False),
    "coach_mass_per_length": Usual(0, 1.9, 4.5, "t a metre of coach", 2, strict=False),
    "coach_length_per_axle": Usual(3, 6, 16, "m of coach an axle", 1, strict=False),
    "top_speed": Usual(2, 140, 700, "km/h"),
    # Shape
    "width": Usual(1.75, 2.9, 3.78, "m of width", 1),
    "height": Usual(0.15, 3.5, 6.2, "m of height", 1),
    "section_area": Usual(0, 9.5, 20, "m²", 2),
    "perimeter": Usual(4, 11.5, 20, "m", 1),
    "area_over_box": Usual(0.55, 0.93, 1.25, "of width × height"),
    "perimeter_over_box": Usual(0.58, 0.9, 1.4, "of the way round a box of its size"),
    "clearance": Usual(0, 0.4, 1.7, "m above the rail", 1),
    "roughness": Usual(0.001, 0.2, 80, "mm", 1),
    "coach_roughness": Usual(0, 0.1, 20, "mm on a coach", strict=False),
    "end_slenderness": Usual(0.02, 1.5, 8, "widths"),
    "end_bulge": Usual(0, 1, 1.25, "times the body's"),
    # Equipment
    "axles_per_bogie": Usual(1, 2, 4, "axles a bogie"),
    "gear_per_axle": Usual(0.25, 0.7, 1, "bogies and single axles an axle"),
    "bogie_pitch": Usual(3, 12, 26, "m of train a bogie", 1),
    "pantographs": Usual(0, 1.5, 17, "pantographs in 100 m", -1),
    "roof_gear": Usual(0, 0.03, 0.3, "m² a metre of roof", 1),
    "coach_roof_gear": Usual(0, 0.03, 0.15, "m² a metre of coach", 1, strict=False),
    "cooling_air": Usual(0, 0.2, 5, "m³/s a metre of train", 1),
    "gap": Usual(0.02, 0.8, 3, "m between cars that share a skin", 1),
    # Air
    "temperature": Usual(-55, 15, 52, "°C"),
    "pressure": Usual(50_000, 100_000, 110_000, "Pa"),
    "humidity": Usual(1.01, 60, 100, "%"),
    # Drives
    "force_to_weight": Usual(0.002, 0.08, 0.65, "times the weight"),
    "unit_force_to_weight": Usual(0, 0.08, 0.22, "times the weight", strict=False),
    "brake_to_weight": Usual(0.002, 0.12, 3, "times the weight"),  # some tools give an ample one
    "power_to_mass": Usual(0.15, 10, 110, "kW a tonne", 1),
    "base_speed": Usual(2, 50, 450, "km/h as the speed of full power", 1),
    "base_over_top_speed": Usual(0, 0.35, 1.25, "times the top speed for full power", strict=False),
    "effort_reach": Usual(0.35, 1, 8, "of the top speed", strict=False),
    "efficiency": Usual(0.2, 0.85, 1, ""),
    "auxiliary_power": Usual(0.002, 0.6, 6, "kW a tonne"),
    "co2": Usual(2, 300, 1500, "g/kWh"),
    "acceleration": Usual(0.04, 0.7, 3, "m/s²"),
    # Diesel-electric locomotives
    "locomotive_power": Usual(2, 14, 50, "kW a tonne"),
    "locomotive_force": Usual(0.08, 0.22, 0.5, "times the weight"),
    "idle_speed": Usual(150, 450, 1200, "rpm"),
    "engine_speed": Usual(450, 1100, 3000, "rpm"),
    "engine_efficiency": Usual(0.18, 0.35, 0.5, "as the efficiency from tank to generator"),
    "idle_fuel": Usual(1, 8, 40, "g an hour for each kW"),
    "tank": Usual(0.3, 2.5, 12, "kg for each kW"),
    "heating_value": Usual(15, 42.7, 125, "MJ/kg"),
    "motors_per_axle": Usual(0.2, 1, 2, "motors an axle"),
    "motor_voltage": Usual(150, 600, 3000, "V across a motor"),
    "peak_current": Usual(0.8, 1.5, 3, "times the continuous current"),
    "field_current": Usual(0.15, 0.7, 2, "times the continuous current"),
    "rotor_inertia": Usual(1, 25, 120, "kg·m²"),
    "wheelset_inertia": Usual(30, 200, 700, "kg·m²"),
    "wheel_diameter": Usual(650, 1050, 1600, "mm"),
    "gear_ratio": Usual(1.2, 4.3, 8.5, "to 1"),
    "machine_efficiency": Usual(0.7, 0.96, 1, ""),
    "engine_load": Usual(0.0005, 0.03, 0.25, "of the generator's power"),
    # Side wind
    "cog_height": Usual(0.5, 1.7, 3.2, "m above the rail", 1),
    "roll_centre": Usual(0.05, 0.7, 4, "m above the rail", 1),
    "lateral_play": Usual(0.002, 0.04, 0.16, "m", 1),
    "flexibility": Usual(0.01, 0.2, 0.6, ""),
    "contact_spacing": Usual(0.55, 1.5, 2.1, "m", 1),
    "contact_over_width": Usual(0.28, 0.52, 0.9, "of the width"),
    "unloading_limit": Usual(0.5, 0.9, 1, ""),
    "method_factor": Usual(1, 1.2, 1.8, ""),
    "reference_area": Usual(3, 10, 160, "m²", 2),
    "reference_length": Usual(1, 3, 33, "m", 1),
    # Resistance. The drag area is that of the ends, and so much more for each metre.
    "davis_A": Usual(0.35, 1.22, 6, "N/kN on steel wheels"),
    "urban_davis_A": Usual(6, 9, 16, "N/kN on grooved rails or rubber tyres"),
    "davis_B": Usual(0.01, 0.3, 2.5, "N·s/m a tonne"),
    "ends_drag_area": Usual(0.5, 3, 14, "m²"),
    "drag_area_per_length": Usual(0.012, 0.06, 0.4, "m² a metre"),
    "mean_specific_resistance": Usual(0.5, 4, 40, "N/kN"),
    "mean_resistance": Usual(0.05, 15, 1000, "kN"),
    # A user's figure over the estimate. The cases of the CFD library are 0.8 to 1.9 times theirs.
    "cfd_drag": Usual(0.6, 1.1, 2.2, "times the estimate"),
    "draft_cfd_drag": Usual(0.6, 1.5, 3.5, "times the estimate"),
    "usable_cfd_drag": Usual(0.25, 1.1, 4.5, "times the estimate"),
    "cfd_friction": Usual(0.6, 1, 1.7, "times the estimate"),
    "measured_drag": Usual(0.35, 1.1, 4.5, "times the estimate"),
    "lee_moment": Usual(0.52, 1, 2.2, "times the estimate"),
    "trailing_lee_moment": Usual(0.25, 1, 4, "times the estimate"),
    "shapeless_lee_moment": Usual(0.45, 1, 3, "times that of a typical car"),
}

# The keys that have a range of their own, wherever they stand.
OF_A_KEY = {
    "width_m": "width",
    "height_m": "height",
    "section_area_m2": "section_area",
    "perimeter_m": "perimeter",
    "clearance_m": "clearance",
    "roughness_mm": "roughness",
    "gap_m": "gap",
    "max_speed_kmh": "top_speed",
    "effort_speed_kmh": "top_speed",
    "temperature_C": "temperature",
    "pressure_Pa": "pressure",
    "humidity_percent": "humidity",
    "efficiency": "efficiency",
    "regen_efficiency": "efficiency",
    "braking_mps2": "acceleration",
    "max_acceleration_mps2": "acceleration",
    "co2_g_per_kWh": "co2",
    "idle_rpm": "idle_speed",
    "notch_rpm": "engine_speed",
    "generator_efficiency": "machine_efficiency",
    "gear_efficiency": "machine_efficiency",
    "heating_value_MJ_per_kg": "heating_value",
    "rotor_inertia_kg_m2": "rotor_inertia",
    "wheelset_inertia_kg_m2": "wheelset_inertia",
    "diameter_mm": "wheel_diameter",
    "step_1_mps2": "acceleration",
    "step_2_mps2": "acceleration",
    "cog_height_m": "cog_height",
    "roll_centre_m": "roll_centre",
    "lateral_play_m": "lateral_play",
    "flexibility": "flexibility",
    "contact_spacing_m": "contact_spacing",
    "unloading_limit": "unloading_limit",
    "method_factor": "method_factor",
    "reference_area_m2": "reference_area",
    "reference_length_m": "reference_length",
}


@dataclass(frozen=True)
class Slip:
    """A way to give a number wrongly. `cause` follows "if it is", and `code` is its notice's."""

    cause: str
    factor: float
    offset: float = 0.0
    code: str = "wrong-unit"

    def undone(self, value: float) -> float:
        return value * self.factor + self.offset

    def cure(self, value: float) -> str:
        meant = short(self.undone(value), 4)
        return f"half: {meant}" if (self.code, self.factor) == ("half-for-whole", 0.5) else meant


def half_for_whole(cause: str, factor: float) -> Slip:
    return Slip(cause, factor, code="half-for-whole")


def total_for_each(cause: str, factor: float) -> Slip:
    return Slip(cause, factor, code="total-for-each")


def _in(factors: dict[str, float]) -> tuple[Slip, ...]:
    return tuple(Slip(f"in {unit}", factor) for unit, factor in factors.items())


# By the end of a key's name, with the likeliest first.
_UNIT_SLIPS: dict[str | tuple[str, ...], tuple[Slip, ...]] = {
    "_m": _in({"mm": 1e-3, "cm": 0.01, "feet": 0.3048, "inches": 0.0254, "km": 1e3}),
    "_mm": _in({"metres": 1e3, "µm": 1e-3, "cm": 10, "inches": 25.4}),
    ("area_m2", "friction_m2", "pressure_m2"): _in({"mm²": 1e-6, "cm²": 1e-4, "ft²": 0.0929}),
    "_t": _in({"kg": 1e-3, "kN": 1 / GRAVITY_MPS2, "lb": 4.536e-4, "thousands of tonnes": 1e3}),
    "_kmh": _in({"m/s": 1 / KMH, "mph": MPH / KMH}),
    "_mps2": _in({"km/h a second": KMH, "cm/s²": 0.01, "% of g": GRAVITY_MPS2 / 100}),
    "_kN": _in({"N": 1e-3, "daN": 0.01, "tonnes": GRAVITY_MPS2, "lbf": LBF / 1e3, "MN": 1e3}),
    "_kW": _in({"W": 1e-3, "MW": 1e3}),
    "_A": _in({"kA": 1e3}),
    "_rpm": _in({"turns a second": 60}),
    "_Pa": _in({"hPa": 100, "kPa": 1e3, "bar": 1e5}),
    "_m3_per_s": _in({"m³/h": 1 / 3600, "m³/min": 1 / 60, "litres a second": 1e-3}),
    "_g_per_kWh": _in({"kg/kWh": 1e3}),
    "_kg_per_h": _in({"kg/s": 3600, "g/h": 1e-3, "g/s": 3.6}),
    "_MJ_per_kg": _in({"kJ/kg": 1e-3, "J/kg": 1e-6, "kWh/kg": 3.6}),
    "_kg_per_kg": _in({"g/kg": 1e-3}),
    "_kg": _in({"tonnes": 1e3}),
    "_kg_m2": _in({"t·m²": 1e3}),
    "_percent": (Slip("a share of 1", 100),),
    "temperature_C": (Slip("in °F", 5 / 9, -160 / 9), Slip("in kelvin", 1, -ZERO_CELSIUS_K)),
    ("efficiency", "ratio", "share", "limit", "flexibility", "stretch", "widen"): _in(
        {"per cent": 0.01}
    ),
    "_factor": (
        Slip("the share that is added", 1, 1),
        Slip("the percentage that is added", 0.01, 1),
        Slip("in per cent", 0.01),
    ),
}


def unit_slips(key: str) -> tuple[Slip, ...]:
    """
    >>> [slip.cause for slip in unit_slips("drive.max_power_kW")]
    ['in W', 'in MW']
    """
    return next((slips for ending, slips in _UNIT_SLIPS.items() if key.endswith(ending)), ())


def likely_units(key: str, value: float, low: float, high: float) -> str:
    """Advice on a number that is refused for lying outside `low` to `high`, or "".

    >>> likely_units("width_m", 280, 0.01, 10)
    'If it is in cm, give 2.8.'
    """
    slips = [slip for slip in unit_slips(key) if value and low <= slip.undone(value) <= high]
    if usual := RANGES.get(OF_A_KEY.get(key, "")):
        slips = [slip for slip in slips if usual.holds(slip.undone(value))]
        slips.sort(key=lambda slip: usual.strangeness(slip.undone(value)))
    return advice(value, slips[:1]) if slips else ""


def advice(value: float, slips: list[Slip]) -> str:
    """
    >>> advice(2800, [Slip("in mm", 0.001), Slip("in cm", 0.01)])
    'If it is in mm, give 2.8; if in cm, 28.'
    """
    (cause, meant), *others = ((slip.cause, slip.cure(value)) for slip in slips)
    return (
        "; ".join([f"If it is {cause}, give {meant}", *(f"if {c}, {m}" for c, m in others)]) + "."
    )


def short(value: float, digits: int = 3) -> str:
    """
    >>> short(49.54), short(12345.6), short(0.00002)
    ('49.5', '12346', '2e-05')
    """
    return f"{value:.0f}" if 10**digits - 0.5 <= abs(value) < 1e12 else f"{value:.{digits}g}"
