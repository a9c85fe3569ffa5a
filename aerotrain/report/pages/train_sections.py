"""The sections of a train's page. Each raises an error that says why, if it cannot be computed."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from aerotrain.api.charts.side_view import SideView
from aerotrain.api.crosswind.estimate import estimate_crosswind
from aerotrain.api.resistance.formulas import compare_formulas
from aerotrain.api.result import Result, Table, chart_of, tables_of
from aerotrain.api.shape.drag import estimate_drag
from aerotrain.api.shape.drag_result import DragResult
from aerotrain.api.traction.run_result import RunResult
from aerotrain.api.tunnel.passage import tunnel_passage
from aerotrain.api.tunnel.pulse import head_pulse
from aerotrain.chart import Chart, Pane, Series
from aerotrain.criteria.catalogue import CRITERIA
from aerotrain.criteria.difference import stated
from aerotrain.criteria.energy import trip_of
from aerotrain.criteria.limits import Limit
from aerotrain.criteria.pressures import worst_tunnel
from aerotrain.criteria.record import Design
from aerotrain.criteria.resistance import davis_in, resistance_band_N
from aerotrain.digits import number
from aerotrain.errors import InputError, hold_notices
from aerotrain.report.ends import shown_length_m
from aerotrain.report.page import Block, Checks, Illustration, Plots, Remark
from aerotrain.report.pages.common import NO_PROOF, headed
from aerotrain.train.davis import estimated, stated_terms
from aerotrain.tunnel.pulse import LIMIT_DISTANCE_M
from aerotrain.units import KMH, KN, KW

_SAVINGS_HEADINGS = ("Measure", "In the train file", "Drag area saved (m²)", "Share (%)")


class TrainSections:
    """`tables` gathers the numbers behind the sections that have been built."""

    def __init__(self, design: Design, limits: Sequence[Limit]) -> None:
        self.design, self.train = design, design.train
        self.speed_kmh, self.limits = design.conditions.speed_kmh, limits
        self.tables: dict[str, Table] = {}

    @cached_property
    def _drag(self) -> DragResult:
        self.design.need_shape()
        return estimate_drag(self.train, speed_kmh=self.speed_kmh)

    def criterion(self, name: str) -> list[Block]:
        """For one that has no section of its own: its limits and its chart."""
        self._need(name)
        checks, panes = [c for c in self.limits if c.criterion == name], self._panes(name)
        blocks: list[Block] = [Checks(checks)] if checks else []
        return [*blocks, Plots(name, Chart(name.capitalize(), panes), 2)]

    def drag(self) -> list[Block]:
        drag = self._drag
        self._keep("drag", drag)
        said = "The train from the side, with its drag by vehicle and by part"
        blocks: list[Block] = [
            Illustration(
                "drag-by-part", said, SideView.of(self.train, drag.build_up, drag.estimate)
            )
        ]
        if drag.savings:
            savings = self.tables["drag_savings"]
            blocks.append(headed(savings, savings.title, _SAVINGS_HEADINGS))
        return blocks

    def along(self) -> list[Block]:
        drag = self._drag
        cp, thickness = drag.along_panes()
        length_m = drag.build_up.body.length_m
        shown_m = min(2 * shown_length_m(drag.build_up), length_m / 2)
        ends = [
            _stretch(cp, "Pressure at the nose", 0, shown_m),
            _stretch(cp, "Pressure at the tail", length_m - shown_m, length_m),
        ]
        thickness = replace(thickness, title="The boundary layer, up to the tail")
        return [
            Plots("pressure", Chart("Pressure along the train", ends), 2),
            Plots("layer", Chart(self.train.name, [thickness]), 1, 230),
            Remark("Cp is that of potential flow, which overstates the suction at sharp edges."),
        ]

    def resistance(self) -> list[Block]:
        top_kmh = max(self.speed_kmh, self.design.top_speed_mps / KMH)
        speeds_kmh = np.linspace(0, top_kmh, 55)
        speeds_mps, davis = speeds_kmh * KMH, davis_in(self.design.figures)
        total_N = davis.resistance_N(speeds_mps)
        band_N = resistance_band_N(self.design.figures, speeds_mps)
        band_kN = ((total_N - band_N) / KN, (total_N + band_N) / KN) if band_N.any() else None
        published, notes = self._formulas(top_kmh)
        forces = [Series("this train", speeds_kmh, total_N / KN, band=band_kN), *published]
        powers = [
            Series("all resistance", speeds_kmh, total_N * speeds_mps / KW),
            Series("drag alone", speeds_kmh, davis.C_Ns2_per_m2 * speeds_mps**3 / KW),
        ]
        name, said = "Resistance", f"R = {number(davis.A_N)} + {number(davis.B_Ns_per_m)} v + "
        if "resistance" in self.design.missing:
            name, said, powers = "Drag", "With no mass given, this is the drag alone: ", powers[1:]
        title = f"{name} beside the published formulas" if published else name
        panes = [
            Pane("Speed (km/h)", f"{name} (kN)", forces, title),
            Pane("Speed (km/h)", "Power at the wheels (kW)", powers, "Power on level track"),
        ]
        across = 1 if panes[0].is_crowded else 2
        return [
            f"{said}{number(davis.C_Ns2_per_m2)} v² newtons, with v in m/s.",
            Plots("resistance", Chart("Resistance and power", panes), across, 350),
            *map(Remark, notes),
        ]

    def _formulas(self, top_kmh: float) -> tuple[list[Series], list[str]]:
        """The formulas' curves, and their warnings, which are no warnings about the train."""
        if self.train.mass_kg is None:
            return [], ["The published formulas need mass_t."]
        with hold_notices() as own:
            estimated(self.train), stated_terms(self.train)
        with hold_notices():
            formulas = compare_formulas(self.train, speed_kmh=top_kmh)
        notes = [str(each) for each in formulas.notices if each not in (*own, *self.train.notices)]
        self._keep("resistance", formulas)
        curves = chart_of(formulas).panes[0].series
        in_use = list(formulas.own)[-1:]
        return [curve for curve in curves if curve.name not in in_use], notes

    def pulse(self) -> list[Block]:
        self._need("pulse")
        pulse = head_pulse(self.train, speed_kmh=self.speed_kmh)
        self._keep("pulse", pulse)
        name = (
            f"Peak to peak at {pulse.reference_speed_kmh:g} km/h, {LIMIT_DISTANCE_M:g} m from the "
            "track's centre"
        )
        chart, reference_Pa = chart_of(pulse), pulse.reference_peak_to_peak_Pa or 0.0
        panes = [
            replace(pane, title=f"{pane.title} at {self.speed_kmh:g} km/h") for pane in chart.panes
        ]
        panes[0] = replace(panes[0], title=f"Beside the track at {self.speed_kmh:g} km/h")
        return [
            Checks(pulse.limits)
            if pulse.limits
            else f"{name}: {number(reference_Pa)} Pa. The EU limit is for faster trains.",
            Plots("pulse", replace(chart, panes=panes), 2),
        ]

    def tunnel(self) -> list[Block]:
        self.design.need_full_size()
        self._need("entry wave")
        worst = worst_tunnel(self.design, "change_4s_Pa")
        bore, speed_kmh = worst.tunnel, worst.speed_kmh
        passage = tunnel_passage(self.train, tunnel=bore, speed_kmh=speed_kmh)
        self._keep("tunnel", passage)
        judged = {each.criterion for each in self.limits} & {"signature"}
        checks = [each for each in passage.limits if each.criterion in judged]
        checks += [each for each in self.limits if each.criterion in ("comfort", "boom")]
        case = passage.signature.case
        where = f"The signature is at {case.speed_mps / KMH:.0f} km/h in {case.area_m2:g} m²."
        chart, wave = chart_of(passage), passage.entry_wave
        panes = [*chart.panes[:2], *self._panes("comfort"), *self._panes("boom")]
        return [
            f"At {speed_kmh:g} km/h {worst.where}, which is {bore.length_m:,g} m long, the drag is "
            f"{passage.tunnel_factor:.2f} times that of open air. The entry wave is "
            f"{number(wave.height_Pa)} Pa high, and rises at up to "
            f"{number(wave.gradient_Pa_per_s)} Pa/s.",
            *([Checks(checks)] if checks else []),
            Remark(self.design.missing.get("signature", where)),
            Plots("tunnel", replace(chart, panes=panes), 2),
        ]

    def side_wind(self) -> list[Block]:
        self._need("side wind")
        wind = estimate_crosswind(self.train, speed_kmh=self.speed_kmh)
        self._keep("side_wind", wind)
        worst = f'vehicle "{wind.worst_vehicle}"'
        moment = stated("lee_moment_m3", self.design.figures)
        said = f"The worst is {worst}. For the wind that unloads its wheels, give mass_t."
        if wind.wind_mps is not None and (car := wind.exposed[wind.worst].car):
            said = (
                f"At {self.speed_kmh:g} km/h, a steady wind of {wind.wind_mps:.0f} m/s across the "
                f"track unloads the windward wheels of {worst} by "
                f"{100 * car.unloading_limit:g} %. On the safe side, it takes "
                f"{wind.wind_low_mps:.0f} m/s."
            )
        return [
            f"{said} The greatest moment about the lee rail at 30° of yaw is {moment}.",
            Plots("side-wind", chart_of(wind), 2),
            Remark(NO_PROOF),
        ]

    def run(self) -> list[Block]:
        self._need("energy")
        service, figures = self.design.conditions.service, self.design.figures
        assert service is not None
        run = RunResult(name=self.train.name, driver=service.driver, **vars(trip_of(self.design)))
        self._keep("run", run)
        minutes, seconds = divmod(round(run.time_s), 60)
        said = (
            f"The {number(run.distance_m / 1000)} km of {run.route} take {minutes} min {seconds} s "
            f"with the {run.driver} driver, and {stated('net_energy_kWh', figures)} net"
        )
        if "fuel_kg" in figures:
            said += f", in {stated('fuel_kg', figures)} of fuel"
        if "air_work_percent" in figures:
            said += f". The air takes {figures['air_work_percent']:.0f} % of the work at the wheels"
        speed, height, _, used = (chart := chart_of(run)).panes
        used_so_far = [replace(used, title="Used so far"), *self._panes("energy")]
        return [
            f"{said}.",
            Plots("run", replace(chart, panes=[speed, height]), 1, 200),
            Plots("energy", replace(chart, panes=used_so_far), 2, 290),
        ]

    def _panes(self, name: str) -> Sequence[Pane]:
        is_found = any(figure.key in self.design.figures for figure in CRITERIA[name].figures)
        return CRITERIA[name].chart(self.design) if is_found else ()

    def _need(self, name: str) -> None:
        if name in self.design.missing:
            raise InputError(self.design.missing[name])

    def _keep(self, topic: str, result: Result) -> None:
        self.tables |= {f"{topic}_{table.name}": table for table in tables_of(result)}


def _stretch(pane: Pane, title: str, start_m: float, end_m: float) -> Pane:
    """A part of the pane's x, with a scale of its own for y."""
    margin_m = 0.02 * (end_m - start_m)
    series = []
    for each in pane.series:
        first, last = np.searchsorted(each.x, [start_m - margin_m, end_m + margin_m])
        kept = slice(max(first - 1, 0), last + 1)
        series.append(replace(each, x=each.x[kept], y=each.y[kept]))
    return replace(pane, series=series, title=title, x_range=(start_m - margin_m, end_m + margin_m))
