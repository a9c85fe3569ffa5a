"""Work out a design's figures. Comparisons, studies and reports all take them from here."""

import math
from collections.abc import Callable, Collection, Mapping
from dataclasses import asdict, astuple, dataclass
from functools import cached_property

import numpy as np

from aerotrain.air import Air
from aerotrain.api.shape.drag import estimate_drag
from aerotrain.api.shape.drag_result import DavisTerms, DragResult
from aerotrain.api.traction.run import simulate_run
from aerotrain.api.traction.run_result import RunResult
from aerotrain.api.tunnel.pulse import warn_of_pulse_range
from aerotrain.arrays import Floats
from aerotrain.drag.correction import Fingerprint
from aerotrain.errors import AerotrainError, ImpossibleError, InputError, hold_notices
from aerotrain.resistance.davis import Davis
from aerotrain.study.conditions import Conditions
from aerotrain.study.figures import (
    MEASURED_C,
    WORST_CHANGE,
    Figures,
    Topic,
    describe,
    figures_of,
    fingerprint_figures,
    rounded,
)
from aerotrain.train.crosswind import side_wind_of
from aerotrain.train.davis import Terms, reference_of, terms_and_bands
from aerotrain.train.model import Train
from aerotrain.train.tunnel import is_full_size, tunnel_train
from aerotrain.tunnel.boom import boom_of, entering_wave, warn_of_range
from aerotrain.tunnel.bore import RailTunnel
from aerotrain.tunnel.comfort import UIC_779_SEALED, cabin_of, verdict_on
from aerotrain.tunnel.model import TunnelTrain
from aerotrain.tunnel.pulse import LIMIT_FROM_MPS, LIMIT_PA, LIMIT_SPEED_MPS, open_pulse
from aerotrain.tunnel.signature import CONVENTIONAL, ReferenceCase, reference_case, signature
from aerotrain.tunnel.waves import UNASKED_CELL_STEPS, solve_waves
from aerotrain.units import KMH, KN, KW, TONNE


@dataclass(frozen=True, eq=False)
class Design:
    """A train under the conditions. Each analysis is done once, when it is first needed."""

    train: Train
    conditions: Conditions

    @property
    def speed_mps(self) -> float:
        return self.conditions.speed_kmh * KMH

    @property
    def top_speed_mps(self) -> float:
        return self.train.max_speed_mps or self.speed_mps

    @property
    def eu_case(self) -> ReferenceCase:
        return reference_case(self.top_speed_mps)

    @property
    def eu_limits(self) -> tuple[str, ...]:
        """The figures whose EU limits apply to it."""
        applying = {
            "pulse_limit_percent": self.top_speed_mps > LIMIT_FROM_MPS,
            "signature_limit_percent": self.top_speed_mps >= CONVENTIONAL.speed_mps,
        }
        with hold_notices():  # the shape's, which came with its drag
            return tuple(key for key in applying if applying[key] and is_full_size(self.train))

    def judged(self, figures: Figures) -> Figures:
        """Its figures, less the shares of EU limits that do not apply to it."""
        return {k: v for k, v in figures.items() if "_limit_" not in k or k in self.eu_limits}

    @cached_property
    def drag(self) -> DragResult:
        self.need_shape()
        return estimate_drag(self.train, speed_kmh=self.conditions.speed_kmh)

    @cached_property
    def davis(self) -> DavisTerms:
        return DavisTerms(**self._terms_and_bands[0])

    @cached_property
    def in_tunnel(self) -> TunnelTrain:
        self.need_shape()
        return tunnel_train(self.train, self.speed_mps)

    @cached_property
    def run(self) -> RunResult:
        if (service := self.conditions.service) is None:
            raise InputError(
                "No route was given. Give --route, such as the example high-speed-line."
            )
        return simulate_run(
            self.train,
            service.route,
            driver=service.driver,
            time_s=service.time_s,
            margin_percent=service.margin_percent,
        )

    @cached_property
    def davis_band(self) -> Davis:
        """Half-widths. A term that is stated, or unknown, has none."""
        return Davis(*(band or 0.0 for band in astuple(DavisTerms(**self._terms_and_bands[1]))))

    @cached_property
    def _terms_and_bands(self) -> tuple[Terms, Terms]:
        """A shape's come with its drag, which fits C at this speed if there is no top speed."""
        if self.train.has_shape:
            return asdict(self.drag.davis), asdict(self.drag.davis_band)
        return terms_and_bands(self.train)

    def resistance_band_N(self, speeds_mps: Floats) -> Floats:
        """The terms err independently."""
        A, B, C = astuple(self.davis_band)
        return np.asarray(np.sqrt(A**2 + (B * speeds_mps) ** 2 + (C * speeds_mps**2) ** 2))

    def need_shape(self) -> None:
        if not self.train.has_shape:
            raise InputError(f"{self.train.path.name} gives no shape. Add [body] and [nose].")

    def need_full_size(self) -> None:
        self.need_shape()
        if not is_full_size(self.train):
            top_m = self.train.body.hull.top_m
            raise InputError(
                f"The limits are for full-size trains, and this body stands {top_m:.2g} m high. "
                "Scale a model with --length-m."
            )


@dataclass(frozen=True)
class Assessment:
    """The figures that could be found, and for each other topic the reason why not."""

    figures: Figures
    missing: Mapping[Topic, str]

    def why_not(self, key: str) -> str:
        if describe(key).topic == "wind" and "lee_moment_m3" in self.figures:
            return "The wind needs the train's mass_t. Add it, or use lee_moment_m3."
        return self.missing.get(describe(key).topic, f"This train has no {key}.")


def assess(design: Design, leave_out: Collection[Topic] = ()) -> Assessment:
    """A design whose drag cannot be found is an error. Any other topic may be missing."""
    figures: dict[str, float] = {}
    missing: dict[Topic, str] = {}
    for topic, measure in _MEASURES.items():
        try:
            figures |= {} if topic in leave_out else measure(design)
        except AerotrainError as error:
            if topic == "drag":
                raise
            missing[topic] = str(error).replace(str(design.train.path), design.train.path.name)
    if lost := [key for key, value in figures.items() if not math.isfinite(value)]:
        raise ImpossibleError(f"{design.train.name} has no finite {lost[0]}. Check its sizes.")
    return Assessment(rounded(figures), missing)


def figures_from_C(design: Design) -> Figures:
    """Those that follow the Davis set, as far as they can be found."""
    return assess(design, _MEASURES.keys() - {"resistance", "trip"}).figures


def completed(design: Design, figures: Figures, topics: Collection[Topic]) -> Assessment:
    """The figures, with those of these topics that they lack, or else the reasons why not."""
    found = assess(design, _MEASURES.keys() - set(topics) | {describe(k).topic for k in figures})
    return Assessment({**found.figures, **figures}, found.missing)


def _drag(design: Design) -> Figures:
    air, C = design.train.air, design.davis.C_Ns2_per_m2
    if C is None:
        raise design.train.missing("[body] or davis.C_Ns2_per_m2", "the air resistance")
    found = {"drag_area_m2": C / air.dynamic_pressure_Pa(1.0), "C_Ns2_per_m2": C}
    if design.train.has_shape:
        drag = design.drag
        found |= {"drag_area_m2": drag.drag_area_m2, "drag_area_band_m2": drag.drag_area_band_m2}
        found |= {"confidence": drag.confidence, **figures_of(drag.estimate)}
        if (C_band := drag.davis_band.C_Ns2_per_m2) is not None:
            found["C_band_Ns2_per_m2"] = C_band
            if (reference := reference_of(design.train)) and reference.drag:
                found[MEASURED_C] = reference.measured["C_Ns2_per_m2"]
        if not (drag.build_up.model.cfd or design.train.spec.cfd_library):
            found |= fingerprint_figures(Fingerprint.of(drag.build_up))
    found["drag_kN"] = found["drag_area_m2"] * air.dynamic_pressure_Pa(design.speed_mps) / KN
    return found


def _resistance(design: Design) -> Figures:
    A, B, C = asdict(design.davis).values()
    if A is None or B is None:
        raise design.train.missing("mass_t", "the rolling resistance")
    speed_mps = design.speed_mps
    force_N = A + B * speed_mps + C * speed_mps**2
    band_N = float(design.resistance_band_N(np.array(speed_mps)))
    return {
        "A_N": A,
        "B_Ns_per_m": B,
        "resistance_kN": force_N / KN,
        "power_kW": force_N * speed_mps / KW,
        **({"resistance_band_kN": band_N / KN} if band_N else {}),
    }


def _pulse(design: Design) -> Figures:
    design.need_full_size()
    warn_of_pulse_range(design.drag.build_up)
    range_of_cp = open_pulse(design.train.body, design.drag.build_up.flow).peak_to_peak
    limit_head_Pa = Air().dynamic_pressure_Pa(min(design.top_speed_mps, LIMIT_SPEED_MPS))
    return {
        "pulse_Pa": range_of_cp * design.train.air.dynamic_pressure_Pa(design.speed_mps),
        "pulse_limit_percent": 100 * range_of_cp * limit_head_Pa / LIMIT_PA,
    }


def _in_tunnel(design: Design) -> tuple[TunnelTrain, RailTunnel, float, Air]:
    tunnel, speed_kmh = design.conditions.passage.tunnel, design.conditions.tunnel_speed_kmh
    return design.in_tunnel, tunnel, speed_kmh * KMH, design.train.air


def _entry(design: Design) -> Figures:
    wave = entering_wave(*_in_tunnel(design))
    return {"entry_wave_Pa": wave.height_Pa, "entry_gradient_Pa_per_s": wave.gradient_Pa_per_s}


def _signature(design: Design) -> Figures:
    design.need_full_size()
    if design.top_speed_mps < CONVENTIONAL.speed_mps:
        raise InputError(
            f"The signature's reference cases start at {CONVENTIONAL.speed_mps / KMH:.0f} km/h, "
            "above this train's top speed."
        )
    found = signature(design.in_tunnel, design.eu_case)
    return {"signature_limit_percent": 100 * max(np.divide(found.sums_Pa, found.case.limits_Pa))}


def _comfort(design: Design) -> Figures:
    if (sealing_s := design.conditions.passage.sealing_s) is None:
        return {}
    design.need_full_size()
    waves = solve_waves(*_in_tunnel(design), most_cell_steps=UNASKED_CELL_STEPS)
    cabin, sealed = cabin_of(waves, sealing_s), verdict_on(waves, sealing_s, UIC_779_SEALED)
    least_s = sealed.least_sealing_s
    return {
        "greatest_change_Pa": waves.greatest_change_Pa,
        **{f"change_{within_s}s_Pa": cabin.change_Pa(within_s) for within_s in (1, 4, 10)},
        **{f"{WORST_CHANGE}{s:g}": Pa for s, Pa in sealed.changes_Pa.items() if sealing_s},
        **({} if least_s is None else {"least_sealing_s": least_s}),
    }


def _boom(design: Design) -> Figures:
    if (distance_m := design.conditions.passage.boom_distance_m) is None:
        return {}
    design.need_full_size()
    boom = boom_of(*_in_tunnel(design), distance_m)
    warn_of_range(boom, design.conditions.passage.tunnel)
    return {"exit_gradient_Pa_per_s": boom.exit_gradient_Pa_per_s, "boom_Pa": boom.peak_Pa}


def _wind(design: Design) -> Figures:
    if not design.conditions.side_wind:
        return {}
    design.need_shape()
    moment_m3, curve = side_wind_of(design.train, design.speed_mps)
    found = {"lee_moment_m3": moment_m3}
    if curve and np.isfinite(curve.wind_mps[0]):
        found |= {"side_wind_mps": curve.wind_mps[0], "side_wind_low_mps": curve.low_mps[0]}
    return found


def _trip(design: Design) -> Figures:
    run, service = design.run, design.conditions.service
    assert service is not None
    uses_kWh, trips = run.energy_balance_kWh, service.trips_per_year
    found = {
        "time_s": run.time_s,
        "net_energy_kWh": run.net_energy_kWh,
        "yearly_energy_MWh": run.net_energy_kWh * trips / 1000,
    }
    if run.wheel_energy_kWh:
        air_kWh = uses_kWh["aerodynamic"] + uses_kWh["tunnel"]
        found["air_work_percent"] = 100 * air_kWh / run.wheel_energy_kWh
        found["net_energy_band_kWh"] = run.net_energy_band_kWh
    if run.fuel_kg is not None:
        found |= {"fuel_kg": run.fuel_kg, "yearly_fuel_t": run.fuel_kg * trips / TONNE}
    if run.co2_kg is not None:
        found["yearly_co2_t"] = run.co2_kg * trips / TONNE
    return found


def _shape(design: Design) -> Figures:
    design.need_shape()
    body, hull = design.train.body, design.train.body.hull
    cab_m = hull.stations_m[0] + design.conditions.cab_length_m
    x_m = np.minimum(hull.stations_m, cab_m)
    last_m2 = np.interp(cab_m, hull.stations_m, hull.section_areas_m2)
    cab_areas_m2 = np.where(x_m < cab_m, hull.section_areas_m2, last_m2)
    return {
        "length_m": body.overall_length_m,
        "nose_length_m": body.nose_end_m,
        "tail_length_m": body.length_m - body.tail_start_m,
        "cab_volume_m3": float(np.trapezoid(cab_areas_m2, x_m)),
        "volume_m3": hull.volume_m3,
        "envelope_width_m": 2 * max(np.abs(s.vertices_m[:, 1]).max() for s in body.solids),
        "envelope_height_m": max(solid.vertices_m[:, 2].max() for solid in body.solids),
        "frontal_area_m2": body.frontal_area_m2,
    }


def _rules(design: Design) -> Figures:
    if (rules := design.conditions.rules) is None:
        return {}
    design.need_shape()
    return rules.margins_m(design.train.body)


_MEASURES: dict[Topic, Callable[[Design], Figures]] = {
    "drag": _drag,
    "resistance": _resistance,
    "pulse": _pulse,
    "entry": _entry,
    "signature": _signature,
    "comfort": _comfort,
    "boom": _boom,
    "wind": _wind,
    "trip": _trip,
    "shape": _shape,
    "rules": _rules,
}
