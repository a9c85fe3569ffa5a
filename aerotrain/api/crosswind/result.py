"""The result of `estimate_crosswind`."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, replace
from functools import cached_property
from typing import Any

import numpy as np

from aerotrain.api.crosswind.panes import LEE_RAIL, YAW, against_yaw, forces_pane, moments_pane
from aerotrain.api.result import Result, Table
from aerotrain.arrays import Floats
from aerotrain.chart import Chart, Pane, Series
from aerotrain.criteria.side_wind import wind_pane
from aerotrain.crosswind.loads import Loads
from aerotrain.crosswind.model import YawModel
from aerotrain.crosswind.unloading import LeeMoment, WindCurve
from aerotrain.drag.wind import YAW_LIMIT_DEG
from aerotrain.train.crosswind import Exposed
from aerotrain.units import KMH, TONNE

_MOST_PRINTED_VEHICLES = 12


class CrosswindResult(Result):
    """Loads are over the dynamic pressure of the air speed, in lists that follow `yaw_deg`.

    Tables: "whole_train", "vehicles", "loads", "drag_parts" and, with a mass, "wind_curve".
    """

    name: str
    speed_kmh: float
    yaw_deg: Floats
    cant_deficiency_mm: float
    model: YawModel | None  # a train with no shape has only the user's coefficients
    exposed: Sequence[Exposed]
    moments: Mapping[int, LeeMoment]
    tabled: frozenset[int]
    curve: WindCurve | None

    checked_yaw_deg = YAW_LIMIT_DEG
    _json_keys = (
        *("name", "speed_kmh", "cant_deficiency_mm", "checked_yaw_deg", "whole_train"),
        *("drag_parts_m2", "vehicles", "wind_curve", "wind_mps", "wind_low_mps", "worst_vehicle"),
    )

    @cached_property
    def loads(self) -> Loads | None:
        return self.model.loads(np.radians(self.yaw_deg)) if self.model else None

    @property
    def whole_train(self) -> dict[str, Floats] | None:
        if not (self.model and self.loads):
            return None
        whole = self.loads.of_train(self.model.train.borders_m)
        return {"yaw_deg": self.yaw_deg, **whole.of_vehicle(0)}

    @property
    def drag_parts_m2(self) -> dict[str, Floats] | None:
        if self.model is None:
            return None
        parts_m2 = self.model.drag_by_part_m2(np.radians(self.yaw_deg))
        return {part: areas_m2.sum(axis=1) for part, areas_m2 in parts_m2.items()}

    @cached_property
    def cmx_lee(self) -> Floats:
        """By angle and vehicle: a table's where there is one, and NaN where there is nothing."""
        found = np.full((len(self.yaw_deg), len(self.exposed)), np.nan)
        if self.loads:
            found = self.loads.lee_rail_m3(np.array([each.half_gauge_m for each in self.exposed]))
        for index in self.tabled:
            found[:, index] = self.moments[index](np.radians(self.yaw_deg))
        return np.asarray(found / [each.reference_m3 for each in self.exposed])

    @property
    def vehicles(self) -> list[dict[str, Any]]:
        return [self._vehicle(index) for index in self.moments]

    @property
    def wind_curve(self) -> dict[str, Any] | None:
        """The least wind across the track that unloads any vehicle's wheels to the limit."""
        if (curve := self.curve) is None:
            return None
        return {
            "speed_kmh": np.round(curve.speed_mps / KMH, 9),
            "wind_mps": curve.wind_mps,
            "low_mps": curve.low_mps,
            "yaw_deg": np.degrees(curve.yaw_rad),
            "vehicle": [self.exposed[index].span.name for index in curve.worst.tolist()],
        }

    @property
    def wind_mps(self) -> float | None:
        return float(self.curve.wind_mps[self._at_speed]) if self.curve else None

    @property
    def wind_low_mps(self) -> float | None:
        return float(self.curve.low_mps[self._at_speed]) if self.curve else None

    @property
    def worst(self) -> int:
        """The place of the vehicle that unloads first, or else of that with the most moment."""
        if self.curve:
            return int(self.curve.worst[self._at_speed])
        return max(self.moments, key=lambda index: self.moments[index].moment_m3[-1])

    @property
    def worst_vehicle(self) -> str:
        return self.exposed[self.worst].span.name

    @property
    def _at_speed(self) -> int:
        speeds_mps = self.curve.speed_mps if self.curve else np.zeros(1)
        return int(np.abs(speeds_mps / KMH - self.speed_kmh).argmin())

    def _vehicle(self, index: int) -> dict[str, Any]:
        vehicle, yawed = self.exposed[index], {}
        if self.loads:
            yawed = self.loads.of_vehicle(index)
            yawed |= _standard_coefficients(yawed, vehicle)
        return {
            "name": vehicle.span.name,
            "length_m": vehicle.span.end_m - vehicle.span.start_m,
            "yaw_deg": self.yaw_deg,
            **yawed,
            "cmx_lee": self.cmx_lee[:, index],
            "cmx_lee_from": "table" if index in self.tabled else "estimate",
            "car": vehicle.car and asdict(vehicle.car),
            "wind_mps": self.curve and self.curve.by_vehicle_mps.get(index),
        }

    def _summary(self) -> Sequence[str]:
        lines = [f"{self.name} in a side wind, at {self.speed_kmh:g} km/h"]
        if not (self.curve and (car := self.exposed[self.worst].car)):
            return [*lines, "  Give mass_t in the train file for the wind that unloads the wheels."]
        track = "straight track"
        if self.cant_deficiency_mm:
            track = f"{self.cant_deficiency_mm:g} mm of cant deficiency"
        source = "the estimate"
        if self.tabled:
            source = f"your table for {len(self.tabled)} of {len(self.exposed)} vehicles"
        kind = self.worst_vehicle.partition(" ")[2]
        return [
            *lines,
            f"  Wind   {self.wind_mps:.0f} m/s across the track unloads the windward wheels by "
            f"{100 * car.unloading_limit:g} %; {self.wind_low_mps:.0f} m/s on the safe side",
            f"  Worst  vehicle {self.worst + 1} ({kind}): {car.mass_kg / TONNE:.3g} t, centre of "
            f"gravity {car.cog_height_m:.2g} m up, on wheels {2 * car.half_gauge_m:.3g} m apart",
            f"  Basis  {source}, a steady wind and {track}; no proof of conformity",
        ]

    def _tables(self) -> Sequence[Table]:
        tables = []
        if self.loads and (whole := self.whole_train):
            digits = "z.1f" if self.exposed[0].scale > 0.5 else "z.3g"
            formats = dict.fromkeys(whole, digits) | {"yaw_deg": "g"}
            formats |= dict.fromkeys(("pitch_m3", "yaw_m3"), digits.replace("1f", "0f"))
            title = "The estimate for the train, over the dynamic pressure of the air speed"
            parts = {"yaw_deg": self.yaw_deg, **(self.drag_parts_m2 or {})}
            rows = self.loads.rows(self.yaw_deg) | {"cmx_lee": self.cmx_lee.ravel()}
            tables += [
                Table("whole_train", title, whole, formats),
                Table("drag_parts", "Drag area by part (m²)", parts, printed=False),
                Table("loads", "Loads by vehicle", rows, printed=False),
            ]
        tables.append(self._vehicle_table())
        if curve := self.wind_curve:
            formats = dict.fromkeys(curve, ".1f") | {"speed_kmh": "g", "yaw_deg": ".0f"}
            tables.append(Table("wind_curve", "Wind curve", curve, formats))
        return tables

    def _vehicle_table(self) -> Table:
        row, vehicles = int(np.abs(self.yaw_deg).argmax()), self.vehicles
        columns: dict[str, Any] = {"vehicle": [each["name"] for each in vehicles]}
        for key in ("side_m2", "lift_m2", "roll_m3") * bool(self.loads) + ("cmx_lee",):
            columns[key] = [each[key][row] for each in vehicles]
        formats = dict.fromkeys(columns, "z.1f" if self.exposed[0].scale > 0.5 else "z.3g")
        if self.tabled:
            columns["cmx_lee_from"] = [each["cmx_lee_from"] for each in vehicles]
        title = f"By vehicle, at {self.yaw_deg[row]:g}° of yaw"
        if self.curve:
            columns["mass_t"] = [v["car"] and v["car"]["mass_kg"] / TONNE for v in vehicles]
            columns["wind_mps"] = [v["car"] and v["wind_mps"][self._at_speed] for v in vehicles]
            formats |= {"mass_t": ".3g", "wind_mps": ".1f"}
            title += f", with the wind that unloads it at {self.speed_kmh:g} km/h"
        return Table("vehicles", title, columns, formats, len(vehicles) <= _MOST_PRINTED_VEHICLES)

    def _picture(self) -> Chart:
        panes = []
        if curve := self.wind_curve:
            panes.append(wind_pane(curve["speed_kmh"], curve["wind_mps"], curve["low_mps"]))
        panes.append(self._moments_as_used())
        if whole := self.whole_train:
            panes.append(forces_pane(whole))
        return Chart(f"{self.name} in a side wind", panes)

    def _moments_as_used(self) -> Pane:
        """A table is drawn over its own angles, with the estimate of the same vehicle beside it."""
        names = [each.span.name for each in self.exposed]
        if not self.tabled:
            return moments_pane(self.yaw_deg, self.cmx_lee, names, self.worst)
        series = []
        for colour, place in enumerate(sorted({min(self.tabled), self.worst})):
            moment, vehicle = self.moments[place], self.exposed[place]
            if place in self.tabled:
                tabled = np.degrees(moment.yaw_rad), moment.moment_m3 / vehicle.reference_m3
                series.append(Series(f"{names[place]}, your table", *tabled, colour=colour))
            if self.loads:
                cmx_lee = (
                    self.loads.lee_rail_m3(vehicle.half_gauge_m)[:, place] / vehicle.reference_m3
                )
                line = against_yaw(f"{names[place]}, estimate", self.yaw_deg, cmx_lee)
                series.append(replace(line, style="dashed", colour=colour))
        return Pane(YAW, "cmx_lee", series, LEE_RAIL)


def _standard_coefficients(loads: Mapping[str, Floats], vehicle: Exposed) -> dict[str, Floats]:
    """In the axes of EN 14067: x forwards, y to leeward and z downwards."""
    area_m2, volume_m3 = vehicle.reference_m2, vehicle.reference_m3
    return {
        "cx": -loads["drag_m2"] / area_m2,
        "cy": loads["side_m2"] / area_m2,
        "cz": -loads["lift_m2"] / area_m2,
        "cmx": loads["roll_m3"] / volume_m3,
        "cmy": loads["pitch_m3"] / volume_m3,
        "cmz": loads["yaw_m3"] / volume_m3,
    }
