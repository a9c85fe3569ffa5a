"""The function behind `aerotrain recorder`."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, Unpack

import numpy as np

from aerotrain.api.field.logs import layout_in
from aerotrain.api.options import TableOptions
from aerotrain.api.result import Result, Table, public_job
from aerotrain.chart import Chart, Pane, Series
from aerotrain.errors import InputError, check_range, warn
from aerotrain.formats.files import PathLike, check_not_input
from aerotrain.formats.tables.frames import TableLike, locate_table
from aerotrain.formats.tables.logs import read_logs
from aerotrain.formats.tables.writer import write_table
from aerotrain.resistance.field.motion import motion_of

_TOP_SPEEDS_KMH = (2.0, 610.0)


class RecorderResult(Result):
    """Table: "motion", with a row for each of the log's."""

    name: str
    wheel_scale: float
    time_s: float
    distance_m: float
    max_speed_kmh: float
    motion: Mapping[str, Any]
    _json_keys = ("name", "wheel_scale", "time_s", "distance_m", "max_speed_kmh")

    def _summary(self) -> list[str]:
        return [
            f"{self.name}: {self.distance_m:,.0f} m in {self.time_s:,.0f} s",
            f"  Top speed    {self.max_speed_kmh:.1f} km/h",
            f"  Wheel scale  {self.wheel_scale:.5f}",
        ]

    def _tables(self) -> list[Table]:
        return [Table("motion", "Motion", self.motion, printed=False)]

    def _picture(self) -> Chart:
        motion = self.motion
        runs = np.array(motion.get("run", [self.name] * len(motion["time_s"])))

        def lines(key: str) -> list[Series]:
            rows = {name: runs == name for name in dict.fromkeys(runs.tolist())}
            return [
                Series(name, motion["time_s"][own], motion[key][own]) for name, own in rows.items()
            ]

        labels = {"speed_kmh": "Speed (km/h)", "acceleration_mps2": "Acceleration (m/s²)"}
        panes = [Pane("Time (s)", label, lines(key)) for key, label in labels.items()]
        return Chart(f"Motion from {self.name}", panes)


@public_job
def read_recorder(
    log: TableLike,
    *,
    window_s: float = 60.0,
    wheel_mm: tuple[float, float] | None = None,
    section_m: tuple[float, float] | None = None,
    out: PathLike | None = None,
    **layout: Unpack[TableOptions],
) -> RecorderResult:
    """Speed and acceleration from a recorder's distance, corrected for wheel wear.

    Parameters
    ----------
    log
        A file, a DataFrame or an example, with time_s and distance_m.
    window_s
        The span of each fitted cubic.
    wheel_mm
        The wheel's true diameter, and the one set in the recorder.
    section_m
        Or the true and the recorded length of a known section.
    out
        A .csv or .xlsx file for the motion.
    column, encoding
        As in `load_route`.

    Returns
    -------
    RecorderResult
        `wheel_scale`, and the table "motion" with a row for each of the log's.

    References
    ----------
    The manual: docs/field-tests.md#recorder-logs.
    """
    check_range("--window-s", window_s, 1, 600)
    scale = _wheel_scale(wheel_mm, section_m)
    path = locate_table(log, "log")
    runs = read_logs(path, layout_in(layout), prefer="distance_m")
    parts = [motion_of(run, scale, window_s) for run in runs]
    motion: dict[str, Any] = {key: np.concatenate([p[key] for p in parts]) for key in parts[0]}
    top_kmh = float(motion["speed_kmh"].max())
    if not _TOP_SPEEDS_KMH[0] <= top_kmh <= _TOP_SPEEDS_KMH[1]:
        warn(f"{path}: a top speed of {top_kmh:,.1f} km/h is implausible. Check the log's units.")
    if len(runs) > 1:
        motion["run"] = [run.name for run in runs for _ in range(len(run))]
    if out is not None:
        check_not_input(Path(out), [str(path)])
        write_table(Path(out), motion)
    return RecorderResult(
        name=path.stem,
        wheel_scale=scale,
        time_s=float(sum(np.ptp(part["time_s"]) for part in parts)),
        distance_m=float(sum(part["distance_m"][-1] for part in parts)),
        max_speed_kmh=top_kmh,
        motion=motion,
    )


def _wheel_scale(
    wheel_mm: tuple[float, float] | None, section_m: tuple[float, float] | None
) -> float:
    if wheel_mm and section_m:
        raise InputError("--wheel-mm and --section-m each give the wheel's wear. Keep one.")
    flag = "--wheel-mm" if wheel_mm else "--section-m"
    true, recorded = (
        check_range(flag, size, 1e-3, 1e8) for size in wheel_mm or section_m or (1, 1)
    )
    return check_range(f"The ratio of the two values of {flag}", true / recorded, 0.8, 1.2)
