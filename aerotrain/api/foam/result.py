"""The result of `read_foam` and `run_foam`."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from aerotrain.api.result import Result, Table
from aerotrain.api.shape.drag_result import DavisTerms
from aerotrain.arrays import Floats
from aerotrain.chart import Chart, Pane, Series
from aerotrain.crosswind.loads import LOAD_NAMES, Loads
from aerotrain.digits import decimals_of, number, with_band
from aerotrain.foam.history import History
from aerotrain.foam.reading import Reading
from aerotrain.foam.settling import sampling_error
from aerotrain.foam.vehicles import vehicle_loads
from aerotrain.units import KMH

_LABELS = {"drag_area_m2": "Drag area (m²)", "cd": "Cd", "force_N": "Force (N)"}
_START = 0.1
_ABSURD, _STILL = 1e12, 1e-4  # a diverged run's figure; a spread too small a share to show
_KEYS = (
    *("drag_area_m2", "drag_area_std_m2", "cd", "cd_std", "cd_last", "force_N", "force_std_N"),
    *("force_last_N", "pressure_N", "friction_N", "side_force_N", "lift_N", "converged"),
    *("iterations", "averaged_from", "cells", "friction_m2", "pressure_m2", "patches", "y_plus"),
    *("parts_m2", "estimate_parts_m2", "train_file", "pictures", "report", "flow_direction"),
    *("patch_loads", "vehicles", "library", "tail_only", "tail_std_m2"),
    *("drag_area_error_m2", "tail_error_m2", "openfoam_version", "davis"),
)
_DRAG_COLUMNS = {"pressure_m2": "pressure_x", "friction_m2": "viscous_x"}
_LOAD_COLUMNS = {
    "side_m2": "total_y",
    "lift_m2": "total_z",
    "roll_m3": "moment_x",
    "pitch_m3": "moment_y",
    "yaw_m3": "moment_z",
}
_CANCELLED_BY_SYMMETRY = ("total_y", "moment_x", "moment_z")


_Figure = cached_property[float | None]


def _of_drag(statistic: str, scale: str) -> _Figure:
    """A statistic of the settled drag, times one of the reading's factors."""
    return _Figure(
        lambda of: _times(getattr(of.reading.settling, statistic), getattr(of.reading, scale))
    )


def _of_force(column: str, statistic: Callable[[Floats], Any] = np.mean) -> _Figure:
    return _Figure(lambda of: of._force_N(column, statistic=statistic))


class FoamResult(Result):
    """Means over the last third of a run, or the last two of an unsteady one, for both halves of
    the train; None where the files can't tell.

    Tables: "history" and, for a case that aerotrain exported, "patches" and "comparison", with
    "patch_loads" and "vehicles" at yaw.
    """

    path: Path
    reading: Reading
    estimate_parts_m2: Mapping[str, float] | None = None
    train_file: Path | None = None
    davis: DavisTerms | None = None  # of `train_file`
    pictures: tuple[Path, ...] = ()
    library: Path | None = None
    _json_keys = _KEYS

    drag_area_m2 = _of_drag("mean", "to_m2")
    drag_area_std_m2 = _of_drag("std", "to_m2")
    drag_area_error_m2 = _of_drag("error", "to_m2")
    """The standard error of an unsteady run's mean."""
    cd = _of_drag("mean", "to_cd")
    cd_std = _of_drag("std", "to_cd")
    force_N = _of_force("total_x")
    """Along `flow_direction`, which in an exported case is the track."""
    force_std_N = _of_force("total_x", np.std)
    force_last_N = _of_force("total_x", lambda values: values[-1])
    pressure_N = _of_force("pressure_x")
    friction_N = _of_force("viscous_x")
    side_force_N = _of_force("total_y")
    lift_N = _of_force("total_z")

    @property
    def converged(self) -> bool:
        return not self.reading.problem

    @property
    def report(self) -> str | None:
        """The name of the report that was read. None if the fields were."""
        return next(iter(self.reading.report.names), None)

    @property
    def flow_direction(self) -> tuple[float, ...]:
        """The unit vector, in the case's axes, along which drag was taken."""
        return tuple(self.reading.report.direction.drag.tolist())

    @property
    def tail_only(self) -> bool:
        """Whether the case holds only the train's last stretch, which all figures are then of."""
        return bool(self.reading.note and self.reading.note.inlet)

    @property
    def tail_std_m2(self) -> float | None:
        values = self._tail_N
        return None if values is None else self._area_m2(float(values.std()))

    @property
    def tail_error_m2(self) -> float | None:
        if (values := self._tail_N) is None or self.reading.settling.error is None:
            return None
        return self._area_m2(sampling_error(values))

    @property
    def _tail_N(self) -> Floats | None:
        return self.reading.averaged_N("pressure_x", self.reading.patches.get("tail"))

    @property
    def cd_last(self) -> float | None:
        reading = self.reading
        return _times(reading.history.drag[reading.settling.rows][-1], reading.to_cd)

    @property
    def friction_m2(self) -> float | None:
        return self._area_m2(self.friction_N)

    @property
    def pressure_m2(self) -> float | None:
        return self._area_m2(self.pressure_N)

    @property
    def iterations(self) -> float:
        """The last row's iteration or time step. In another's unsteady case, its time."""
        return _whole_if_so(self.reading.averaged_times[-1])

    @property
    def averaged_from(self) -> float:
        return _whole_if_so(self.reading.averaged_times[0])

    @property
    def cells(self) -> int | None:
        return self.reading.cells

    @property
    def openfoam_version(self) -> str | None:
        return self.reading.version

    @property
    def patches(self) -> dict[str, dict[str, float | None]]:
        """Each patch's drag: `pressure_m2`, relative to the undisturbed air, and `friction_m2`."""
        return self._by_patch(_DRAG_COLUMNS)

    @property
    def patch_loads(self) -> dict[str, dict[str, float | None]]:
        """Each patch's other loads, over the dynamic pressure of the train's own speed.

        `side_m2` and `lift_m2` are along y and z. `roll_m3`, `pitch_m3` and `yaw_m3` are
        right-handed about x, y and z through the case's origin.
        """
        return self._by_patch(_LOAD_COLUMNS)

    @property
    def loads(self) -> Loads | None:
        """None where the case does not note its vehicles, or its reports lack the moments."""
        note, columns = self.reading.note, {"drag_m2": "total_x", **_LOAD_COLUMNS}
        rows = {name: [*row.values()] for name, row in self._by_patch(columns).items()}
        if not (note and note.vehicles and rows) or any(None in row for row in rows.values()):
            return None
        by_patch = {name: np.array(row, dtype=float) for name, row in rows.items()}
        return vehicle_loads(note.vehicles, by_patch, math.radians(note.yaw_deg))

    @property
    def vehicles(self) -> dict[str, dict[str, float]]:
        """Each vehicle's loads as `estimate_crosswind` gives them: over the dynamic pressure of the
        air speed, and about the track's centre at rail height under its middle."""
        if not ((loads := self.loads) and (note := self.reading.note)):
            return {}
        return {
            vehicle.name: {name: float(load[0]) for name, load in loads.of_vehicle(index).items()}
            for index, vehicle in enumerate(note.vehicles)
        }

    @property
    def y_plus(self) -> dict[str, dict[str, float]]:
        """`min`, `mean` and `max` on each patch."""
        return {name: values._asdict() for name, values in self.reading.y_plus.items()}

    @property
    def parts_m2(self) -> dict[str, float] | None:
        """All the friction, and the pressure on the nose, the body between, and the tail."""
        if not self.patches or self.friction_m2 is None or self.pressure_m2 is None:
            return None
        nose, tail = (
            self.patches.get(end, {}).get("pressure_m2") or 0.0 for end in ("nose", "tail")
        )
        return {
            "friction": self.friction_m2,
            "nose": nose,
            "body": self.pressure_m2 - nose - tail,
            "tail": tail,
        }

    def _by_patch(self, columns: Mapping[str, str]) -> dict[str, dict[str, float | None]]:
        return {
            name: {key: self._area_m2(self._force_N(of, forces)) for key, of in columns.items()}
            for name, forces in self.reading.patches.items()
        }

    def _force_N(
        self,
        column: str,
        forces: History | None = None,
        statistic: Callable[[Floats], Any] = np.mean,
    ) -> float | None:
        values = self.reading.averaged_N(column, forces or self.reading.forces)
        if values is None:
            return None
        cancels = self.reading.copies > 1 and column in _CANCELLED_BY_SYMMETRY
        return 0.0 if cancels else float(statistic(values))

    def _area_m2(self, force_N: float | None) -> float | None:
        note = self.reading.note
        return _times(force_N, 1 / note.dynamic_pressure_Pa) if note else None

    def _summary(self) -> Sequence[str]:
        note = self.reading.note
        heading = str(self.path)
        if note:
            heading = f"{note.name} at {note.speed_mps / KMH:.4g} km/h, {note.situation}"
        state = "converged" if self.converged else "NOT CONVERGED"
        report, steps = self.reading.report, ""
        if note and note.time_step_s:
            steps = f", in steps of {note.time_step_s:g} s; ± is the mean's standard error"
        lines = {
            **self._drag_lines(),
            "Report": " with ".join(report.names) or "none; integrated from the saved fields",
            "Drag along": f"{report.direction} ({report.direction.basis})",
            "Run": f"{state}; averaged from {self.averaged_from} to {self.iterations}{steps}",
            "OpenFOAM": self.openfoam_version,
            "Mesh": self.cells
            and f"{self.cells:,} cells{', half model' if note and note.half else ''}",
            "Written": ", ".join(str(path) for path in (self.train_file, *self.pictures) if path),
            "Added to": self.library,
            "Davis C": self.davis and f"{self.davis.C_Ns2_per_m2:.3g} N·s²/m², with the equipment",
        }
        return [heading, *(f"  {label:<10} {text}" for label, text in lines.items() if text)]

    def _drag_lines(self) -> dict[str, str]:
        """± is a steady run's swing, and an unsteady run's sampling error."""
        found = self.reading.settling
        share = 1.0 if found.error is None or not found.std else found.error / found.std
        lines = {}
        if self.parts_m2 and (self.tail_only or found.error is not None):
            spread_m2 = self.tail_error_m2 or self.tail_std_m2
            lines["Tail"] = _with_spread(self.parts_m2["tail"], spread_m2, " m² of pressure drag")
        if self.tail_only:
            return lines | {"Holds": "the tail alone, so there is no whole train's drag"}
        return lines | {
            "Drag area": _with_spread(
                self.drag_area_m2, _times(self.drag_area_std_m2, share), " m²"
            ),
            "Cd": _with_spread(self.cd, _times(self.cd_std, share), ""),
            "Force": _with_spread(self.force_N, _times(self.force_std_N, share), " N"),
        }

    def _tables(self) -> Sequence[Table]:
        reading = self.reading
        factors = {"drag_area_m2": reading.to_m2, "cd": reading.to_cd}
        factors["force_N"] = None if reading.history.is_coefficient else reading.copies
        history = {
            name: reading.history.drag * factor for name, factor in factors.items() if factor
        }
        tables = [
            Table(
                "history", "History", {"iteration": reading.history.times, **history}, printed=False
            )
        ]
        if patches := self.patches:
            columns = _columns(patches)
            columns["mean_y_plus"] = [self.y_plus.get(name, {}).get("mean") for name in patches]
            formats = {**dict.fromkeys(_DRAG_COLUMNS, self._format), "mean_y_plus": ".1f"}
            tables.append(Table("patches", "By patch", columns, formats))
        if patches and reading.note and "yaw" in reading.note.situation:
            formats, vehicles = dict.fromkeys(LOAD_NAMES, self._format), self.vehicles
            loads = _columns(self.patch_loads)
            tables.append(Table("patch_loads", "Other loads", loads, formats, not vehicles))
            if vehicles:
                title = "By vehicle, over the dynamic pressure of the air speed"
                tables.append(Table("vehicles", title, _columns(vehicles, "vehicle"), formats))
        if self.parts_m2 and self.estimate_parts_m2:
            tables.append(self._comparison(self.parts_m2, self.estimate_parts_m2))
        return tables

    def _comparison(self, cfd: Mapping[str, float], fast: Mapping[str, float]) -> Table:
        cfd, fast = ({**parts, "total": sum(parts.values())} for parts in (cfd, fast))
        cfd = {"tail": cfd["tail"]} if self.tail_only else cfd
        columns = {
            "part": list(cfd),
            "cfd_m2": list(cfd.values()),
            "estimate_m2": [fast[part] for part in cfd],
            "difference_m2": [fast[part] - cfd[part] for part in cfd],
        }
        equipped = self.reading.note and self.reading.note.equipment
        title = (
            f"Beside the fast estimate of the same shape, with{'' if equipped else 'out'} equipment"
        )
        return Table("comparison", title, columns, dict.fromkeys(columns, self._format))

    @property
    def _format(self) -> str:
        """Enough decimals for a train, or for a model."""
        note = self.reading.note
        return f"z.{max(decimals_of(note.frontal_area_m2 / 20, 3), 3) if note else 3}f"

    def _picture(self) -> Chart:
        history = self.tables["history"]
        shown = history.iloc[int(_START * len(history)) : self.reading.settling.rows.stop]
        measure = history.columns[1]
        pane = Pane(
            "Time step" if self.reading.note and self.reading.note.time_step_s else "Iteration",
            _LABELS[measure],
            [Series("drag", shown["iteration"].to_numpy(), shown[measure].to_numpy())],
            limits=[("mean", getattr(self, measure))],
            zones=[("averaged", self.averaged_from, self.iterations)],
        )
        name = self.reading.note.name if self.reading.note else self.path.name
        return Chart(f"{name}: {'converged' if self.converged else 'not converged'}", [pane])


def _columns(by_name: Mapping[str, Mapping[str, Any]], kind: str = "patch") -> dict[str, Any]:
    rows = list(by_name.values())
    return {kind: list(by_name), **{key: [row[key] for row in rows] for key in rows[0]}}


def _times(value: float | None, factor: float | None) -> float | None:
    return None if value is None or factor is None else float(value * factor)


def _whole_if_so(time: float) -> float:
    return int(time) if float(time).is_integer() else float(time)


def _with_spread(mean: float | None, std: float | None, unit: str) -> str:
    if mean is None or std is None:
        return ""
    if not max(abs(mean), std) < _ABSURD:
        return f"{mean:.2g}{unit}"
    return (with_band(mean, std) if std > _STILL * abs(mean) else number(mean, 4)) + unit
