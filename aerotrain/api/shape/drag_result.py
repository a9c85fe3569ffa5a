"""The result of `estimate_drag`."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from aerotrain.api.result import AtSpeed, Format, Table
from aerotrain.chart import Chart, Pane, Series
from aerotrain.digits import alike, decimals_of, fixed, number, with_band
from aerotrain.drag.buildup import DragBuildUp
from aerotrain.drag.uncertainty import Estimate
from aerotrain.drag.wagon import WagonShares, wagon_shares
from aerotrain.train.measures import Saving, savings_of
from aerotrain.train.vehicles import vehicles_of
from aerotrain.units import KMH, KN, KW

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_TERMS = (("A_N", "A", "N"), ("B_Ns_per_m", "B", "N·s/m"), ("C_Ns2_per_m2", "C", "N·s²/m²"))
_LONGEST_PRINTED_FORMATION = 40

_NOTABLE_MISFIT = 0.01


@dataclass(frozen=True)
class DavisTerms:
    """A Davis set, or its band, in which a term may be unknown."""

    A_N: float | None = None
    B_Ns_per_m: float | None = None
    C_Ns2_per_m2: float | None = None


@dataclass(frozen=True)
class Measures:
    length_m: float
    frontal_area_m2: float
    wetted_area_m2: float
    perimeter_m: float


class DragResult(AtSpeed):
    """Tables: "parts", "savings", "resistance", "vehicles" and "along" (row by row of panels).

    `davis` holds the wind and the cutting where they were given. A band is a half-width; a term
    that the train file states has none.
    """

    parts_m2: Mapping[str, float]
    davis: DavisTerms
    davis_band: DavisTerms
    reference: str | None = None  # the name of the measured train that `davis` starts from
    still_air_C_Ns2_per_m2: float
    C_fit_residual: float
    build_up: DragBuildUp

    @property
    def drag_area_m2(self) -> float:
        return sum(self.parts_m2.values())

    @property
    def estimate(self) -> Estimate:
        return Estimate(self.parts_m2, self.build_up.end_bands)

    @property
    def drag_area_band_m2(self) -> float:
        return self.estimate.band_m2

    @property
    def confidence(self) -> float:
        """From 0 to 1: how near the shape is to those that the method was checked on."""
        return self.build_up.confidence

    @property
    def cd(self) -> float:
        """The drag coefficient on the frontal area."""
        return self.drag_area_m2 / self.geometry.frontal_area_m2

    @property
    def drag_N(self) -> float:
        return self.drag_area_m2 * self.dynamic_pressure_Pa

    @property
    def geometry(self) -> Measures:
        body = self.build_up.body
        return Measures(
            body.overall_length_m, body.frontal_area_m2, body.wetted_area_m2, body.perimeter_m
        )

    @property
    def wagon_shares(self) -> WagonShares | None:
        """Only for a train of one vehicle, in still open air."""
        body = self.build_up.body
        first, *others = vehicles_of(self.train.spec, body.length_m, body.hull.width_m)
        return None if others else wagon_shares(self.build_up, first.gap_m)

    @cached_property
    def savings(self) -> list[Saving]:
        """What each measure not yet taken would save alone, in still open air."""
        return savings_of(self.train, self.build_up)

    def _summary(self) -> Sequence[str]:
        sizes = self.geometry
        share = abs(self.drag_area_band_m2 / (self.drag_area_m2 or 1.0))
        scale, force = (KN, "kN") if abs(self.drag_N) >= KN else (1.0, "N")
        lines = [
            self.heading,
            f"  Drag area  {with_band(self.drag_area_m2, self.drag_area_band_m2)} m²"
            f"  (Cd {with_band(self.cd, share * abs(self.cd))}, "
            f"{with_band(self.drag_N / scale, share * abs(self.drag_N) / scale)} {force})",
            f"  Confidence {self.confidence:.2f} of 1, by its likeness to the shapes checked",
            f"  Shape      {sizes.length_m:.4g} m long, {sizes.frontal_area_m2:.3g} m² frontal, "
            f"{number(sizes.wetted_area_m2)} m² wetted",
        ]
        for key, letter, unit in _TERMS:
            term, band = getattr(self.davis, key), getattr(self.davis_band, key)
            if term is None:
                lines.append(f"  Davis {letter}    needs mass_t")
            elif band is None:
                lines.append(f"  Davis {letter}    {term:,.6g} {unit}, from [davis]")
            else:
                lines.append(f"  Davis {letter}    {with_band(term, band)} {unit}")
        if self.parts_m2.keys() & {"wind", "cutting"}:
            lines[-1] += f"; {self.still_air_C_Ns2_per_m2:.3g} in still, open air"
        elif self.davis_band.C_Ns2_per_m2 is None:
            lines[-1] += "; the resistance uses it, and the drag area is the shape's estimate"
        elif self.C_fit_residual > _NOTABLE_MISFIT:
            lines[-1] += f"; a v² law misses the drag by up to {self.C_fit_residual:.0%}"
        if self.reference:
            lines.append(f"  Reference  {self.reference} as measured, plus the estimated change")
        if self.train.spec.vehicles and (shares := self.wagon_shares):
            lines.append(
                f"  Shares     head {shares.head_m2:.3g}, tail {shares.tail_m2:.3g}, "
                f"in-train {shares.in_train_m2:.3g} m²"
            )
        return lines

    def _json(self) -> Mapping[str, Any]:
        return {
            **self._own("name", "speed_kmh", "drag_area_m2", "drag_area_band_m2", "confidence"),
            **self._own("cd", "drag_N", "parts_m2", "reference", "still_air_C_Ns2_per_m2"),
            **self._own("C_fit_residual", "geometry", "davis", "davis_band", "wagon_shares"),
            "air_density_kg_per_m3": self.train.air.density_kg_per_m3,
            "savings": self._savings().records(),
            "resistance": self._resistance().records(),
            "vehicles": self._vehicles().records(),
        }

    def _tables(self) -> Sequence[Table]:
        return [self._parts(), self._savings(), self._vehicles(), self._resistance(), self._along()]

    @property
    def _part_format(self) -> Format:
        """One place more than their sum, since the parts' own bands are narrower."""
        places = decimals_of(self.drag_area_band_m2 or self.drag_area_m2, 2) + 1
        return lambda area_m2: fixed(area_m2, places)

    def _parts(self) -> Table:
        parts = {part: area for part, area in self.parts_m2.items() if area}
        areas_m2 = np.array(list(parts.values()))
        columns = {
            "part": list(parts),
            "drag_area_m2": areas_m2,
            "band_m2": [self.estimate.only(part).band_m2 for part in parts],
            "share_percent": 100 * areas_m2 / (self.drag_area_m2 or np.nan),
        }
        formats = dict.fromkeys(columns, self._part_format) | {"share_percent": ".0f"}
        return Table("parts", "Where the drag comes from", columns, formats)

    def _savings(self) -> Table:
        areas_m2 = np.array([saving.drag_area_m2 for saving in self.savings])
        columns = {
            "measure": [saving.measure for saving in self.savings],
            "setting": [f"{each.key} = {json.dumps(each.value)}" for each in self.savings],
            "saving_m2": areas_m2,
            "saving_percent": 100 * areas_m2 / self.build_up.drag_area_m2,
        }
        formats = {"saving_m2": self._part_format, "saving_percent": ".1f"}
        title = "What each measure alone would save"
        return Table("savings", title, columns, formats, bool(self.savings))

    def _vehicles(self) -> Table:
        spans, parts = self.build_up.body.spans, self.build_up.by_vehicle_m2()
        columns = {
            "vehicle": [span.name for span in spans] or [self.train.name],
            "drag_area_m2": sum(parts.values()),
        }
        printed = bool(self.train.spec.vehicles) and 1 < len(spans) <= _LONGEST_PRINTED_FORMATION
        columns |= {f"{part}_m2": areas for part, areas in parts.items() if areas.any()}
        formats = dict.fromkeys(columns, self._part_format)
        return Table("vehicles", "Drag by vehicle, in still open air", columns, formats, printed)

    def _resistance(self) -> Table:
        top_kmh = max(self.train.spec.max_speed_kmh or 0, self.speed_kmh)
        step_kmh = next(step for step in (1, 5, 10, 20, 50, 100) if top_kmh / step <= 8)
        speeds_kmh = np.append(np.arange(step_kmh, top_kmh - 1e-6, step_kmh), top_kmh)
        speeds_mps = speeds_kmh * KMH
        A, B, C = (np.nan if term is None else term for term in asdict(self.davis).values())
        drag_N = C * speeds_mps**2
        resistance_N = A + B * speeds_mps + drag_N
        columns = {
            "speed_kmh": speeds_kmh,
            "drag_kN": drag_N / KN,
            "resistance_kN": resistance_N / KN,
            "power_kW": resistance_N * speeds_mps / KW,
            "aerodynamic_percent": 100 * drag_N / np.where(resistance_N == 0, np.nan, resistance_N),
        }
        formats: dict[str, Format] = {key: alike(values) for key, values in columns.items()}
        formats |= {"speed_kmh": "g", "aerodynamic_percent": ".0f"}
        return Table(
            "resistance", "Resistance on level track", columns, formats, not np.isnan(A + B)
        )

    def _along(self) -> Table:
        layer, hull = self.build_up.layer, self.build_up.body.hull
        x_m = layer.stations_m
        columns = {
            "x_m": x_m,
            "section_area_m2": np.interp(x_m, hull.stations_m, hull.section_areas_m2),
            "perimeter_m": np.interp(x_m, hull.stations_m, hull.perimeters_m),
            "cp": layer.around(self.build_up.flow.cp),
            "cf": layer.around(layer.cf),
            "layer_thickness_m": layer.around(layer.thickness_m),
            "separated": layer.around(layer.separated),
        }
        return Table("along", "Means around the section, along the train", columns, printed=False)

    def _picture(self) -> "Figure":
        from aerotrain.api.charts.picture import picture_of
        from aerotrain.api.charts.side_view import SideView

        side_view = SideView.of(self.train, self.build_up, self.estimate)
        return picture_of(Chart(self.heading, self.along_panes()), side_view)

    def along_panes(self) -> list[Pane]:
        """Pressure on the roof, side and floor, and the layer's thickness there."""
        flow, layer = self.build_up.flow, self.build_up.layer
        rows, columns = flow.panels.grid_shape or (-1, 1)
        side = columns if flow.panels.half else columns // 2
        lines = {"roof": side - 1, "side": side // 2, "floor": 0}
        x_m = flow.panels.centres_m[:, 0].reshape(rows, columns)
        # Potential flow says nothing of the pressure under a separated layer.
        cp = np.where(layer.separated < 0.5, flow.cp, np.nan)
        # On the tail the layer becomes the wake, and has no thickness to speak of.
        on_tail = self.build_up.body.on_tail(flow.panels.centres_m[:, 0])
        thickness_m = np.where(on_tail, np.nan, layer.thickness_m)
        length_m = self.build_up.body.length_m
        return [
            Pane(
                "Distance from the nose (m)",
                label,
                [
                    Series(name, x_m[:, i], values.reshape(rows, columns)[:, i])
                    for name, i in lines.items()
                ],
                x_range=(-0.01 * length_m, 1.01 * length_m),
            )
            for label, values in (
                ("Cp, where attached", cp),
                ("Layer thickness (m)", thickness_m),
            )
        ]
