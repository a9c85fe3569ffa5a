"""The function of `aerotrain foam sweep`."""

import shlex
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, Unpack

import numpy as np

from aerotrain.api.crosswind.panes import forces_pane, moments_pane
from aerotrain.api.foam.export import MOST_YAW_DEG, export_foam
from aerotrain.api.foam.result import FoamResult
from aerotrain.api.foam.run import read_foam, run_foam
from aerotrain.api.result import Result, Table, public_job
from aerotrain.api.train import MeshOptions, TrainLike, train_with
from aerotrain.arguments import listed
from aerotrain.arrays import Floats
from aerotrain.chart import Chart
from aerotrain.crosswind.loads import LOAD_NAMES, Loads
from aerotrain.errors import ImpossibleError, InputError, check_range, warn
from aerotrain.foam.note import read_note
from aerotrain.formats.files import PathLike, check_not_input
from aerotrain.formats.tables.writer import check_table_name
from aerotrain.formats.tables.yaw import write_yaw_table
from aerotrain.train.cfd import has_shape_of
from aerotrain.train.crosswind import exposed_of
from aerotrain.train.drag import speed_mps_of
from aerotrain.train.model import Train
from aerotrain.units import KMH

_USUAL_YAWS_DEG = (10, 20, 30)
_MOST_ANGLES = 61


class FoamSweepResult(Result):
    """Loads over the dynamic pressure of the air speed. Tables: "whole_train" and "loads"."""

    name: str
    table: Path | None  # it is written once no case is waiting to be run
    waiting: Sequence[Path]
    cases: Sequence[Path]
    converged: Sequence[bool]
    yaw_deg: Floats
    loads: Loads
    cmx_lee: Floats
    vehicle_names: list[str]
    borders_m: Floats
    _json_keys = ("name", "table", "cases", "waiting", "converged", "whole_train", "vehicles")

    @property
    def whole_train(self) -> dict[str, Floats]:
        return {"yaw_deg": self.yaw_deg, **self.loads.of_train(self.borders_m).of_vehicle(0)}

    @property
    def vehicles(self) -> list[dict[str, Any]]:
        return [
            {"name": name, **self.loads.of_vehicle(index), "cmx_lee": self.cmx_lee[:, index]}
            for index, name in enumerate(self.vehicle_names)
        ]

    def _summary(self) -> Sequence[str]:
        if self.waiting:
            return [
                f"{self.name} at yaw: {len(self.waiting)} of {len(self.cases)} cases are to be run",
                *(f"  {case}" for case in self.waiting),
                "Run each with its Allrun, then give this command again for the table.",
            ]
        table = shlex.quote(str(self.table))
        return [
            f"{self.name} at yaw, by CFD",
            f"  Cases  {len(self.cases)}, of which {sum(self.converged)} converged",
            f"  Table  {self.table}",
            f"  Next   aerotrain crosswind TRAIN --coefficients {table}",
            f"         aerotrain coastdown LOG --yaw-table {table}",
        ]

    def _tables(self) -> Sequence[Table]:
        title = "The train, over the dynamic pressure of the air speed"
        rows = self.loads.rows(self.yaw_deg) | {"cmx_lee": self.cmx_lee.ravel()}
        return [
            Table("whole_train", title, self.whole_train, printed=not self.waiting),
            Table("loads", "Loads by vehicle", rows, printed=False),
        ]

    def _picture(self) -> Chart:
        if not len(self.yaw_deg):
            raise ImpossibleError("No case of the sweep has been run, so there is nothing to plot.")
        worst = int(self.cmx_lee[-1].argmax())
        panes = [moments_pane(self.yaw_deg, self.cmx_lee, self.vehicle_names, worst)]
        return Chart(f"{self.name} at yaw, by CFD", [*panes, forces_pane(self.whole_train)])


@public_job
def sweep_foam(
    train: TrainLike,
    folder: PathLike,
    *,
    yaw_deg: float | Sequence[float] = (),
    equipment: bool = False,
    speed_kmh: float | None = None,
    quality: str = "standard",
    flavour: str = "com",
    ranks: int = 1,
    iterations: int | None = None,
    openfoam: PathLike | None = None,
    run: bool = True,
    out: PathLike | None = None,
    progress: Callable[[str], None] | None = None,
    **mesh: Unpack[MeshOptions],
) -> FoamSweepResult:
    """Export, run and read a case at each angle of yaw, and write the vehicles' loads as a table.

    `estimate_crosswind` and `fit_coastdown` take that table. Call it again to go on after an
    interruption, or to add angles.

    Parameters
    ----------
    train
        A `Train`, or whatever `load_train` takes.
    folder
        It gets a case for each angle.
    yaw_deg
        Up to 60°; by default 10°, 20° and 30°. A case at 0° is always added.
    equipment, speed_kmh, quality, flavour
        As in `export_foam`.
    ranks, iterations, openfoam, progress
        As in `run_foam`.
    run
        False exports the cases that are missing and reads the rest, for runs made elsewhere.
    out
        The table, as .csv or .xlsx. By default, yaw.csv in the folder.
    units, length_m, forward, up, clearance_m, roughness_mm, as_drawn
        As in `load_train`.

    Returns
    -------
    FoamSweepResult
        `table`, `whole_train`, `vehicles`, `converged` and `waiting`.

    References
    ----------
    The manual: docs/crosswind.md#check-it-with-cfd.
    """
    train, folder, yaws_deg = train_with(train, mesh), Path(folder), _yaws_deg(yaw_deg)
    table = folder / "yaw.csv" if out is None else Path(out)
    cases = [folder / f"yaw-{yaw:g}" for yaw in yaws_deg]
    check_table_name(table)
    check_not_input(table, train.files)
    if out is None and table.exists() and not cases[0].is_dir():
        raise InputError(f"{table} is not from a sweep, and would be lost. Choose another folder.")
    body, vehicles = train.body, exposed_of(train, weighed=False)
    speed_kmh = speed_mps_of(train, speed_kmh) / KMH
    if not equipment and (train.spec.equipment or train.spec.vehicles):
        warn("The cases are of the bare shell, with far less drag and lift. Pass --equipment.")
    divided = train.with_body(replace(body, spans=tuple(each.span for each in vehicles)))

    def tell(case: Path, line: str) -> None:
        if progress:
            progress(f"{case.name}: {line}")

    export = partial(export_foam, divided, speed_kmh=speed_kmh, quality=quality, flavour=flavour)
    asked = {"equipment": equipment, "quality": quality.lower(), "flavour": flavour.lower()}
    for case, yaw in zip(cases, yaws_deg, strict=True):
        if not _is_exported(case, train, len(vehicles), {**asked, "yaw_deg": yaw}, speed_kmh):
            size = export(case, yaw_deg=yaw, equipment=equipment)
            tell(case, f"about {size.expected_cells:,} cells and {size.expected_memory_GB:.1f} GB")
    waiting = [case for case in cases if not (run or (case / "postProcessing").is_dir())]
    read = {case: yaw for case, yaw in zip(cases, yaws_deg, strict=True) if case not in waiting}

    solve = partial(run_foam, ranks=ranks, iterations=iterations, openfoam=openfoam, compare=False)
    results = [
        solve(case, progress=partial(tell, case)) if run else read_foam(case, compare=False)
        for case in read
    ]
    loads = _stacked(results, len(vehicles))
    lee_m3 = loads.lee_rail_m3(np.array([each.half_gauge_m for each in vehicles]))
    cmx_lee = lee_m3 / [each.reference_m3 for each in vehicles]
    shown = "with its equipment" if equipment else "the bare shell"
    heading = f"{train.name}: OpenFOAM, {quality} quality, {shown}"
    if not waiting:
        write_yaw_table(table, heading, np.array(yaws_deg), loads, cmx_lee)
    return FoamSweepResult(
        name=train.name,
        table=None if waiting else table,
        waiting=waiting,
        cases=cases,
        converged=[result.converged for result in results],
        yaw_deg=np.array([*read.values()]),
        loads=loads,
        cmx_lee=cmx_lee,
        vehicle_names=[each.span.name for each in vehicles],
        borders_m=np.array([0.0, *(each.span.end_m for each in vehicles)]),
    )


def _yaws_deg(given: float | Sequence[float]) -> list[float]:
    yaws_deg = listed(given) or _USUAL_YAWS_DEG
    angles = {round(float(check_range("yaw_deg", yaw, 0, MOST_YAW_DEG)), 3) for yaw in yaws_deg}
    if not 1 < len(angles := {0.0, *angles}) <= _MOST_ANGLES:
        raise InputError(f"Give --yaw-deg from 1 to {_MOST_ANGLES - 1} angles above 0.")
    return sorted(angles)


def _is_exported(
    case: Path, train: Train, vehicles: int, asked: Mapping[str, Any], speed_kmh: float
) -> bool:
    """Whether the case is there already. One of something else is refused, and left alone."""
    if not case.is_dir() or (note := read_note(case)) is None:
        return False
    others = [key for key, value in asked.items() if getattr(note, key) != value]
    others += ["speed"] * (abs(note.speed_mps / KMH - speed_kmh) > 1e-3)
    others += ["train"] * (len(note.vehicles) != vehicles or not has_shape_of(train, note))
    if others:
        raise InputError(f"{case} was exported with another {others[0]}. Choose another folder.")
    return True


def _stacked(results: Sequence[FoamResult], vehicles: int) -> Loads:
    each = [Loads(*np.empty((len(LOAD_NAMES), 0, vehicles)))]
    for result in results:
        if (loads := result.loads) is None:
            raise ImpossibleError(
                f"{result.path} has no moments in its postProcessing. Remove it, and run again."
            )
        each.append(loads)
    return Loads(*(np.concatenate([getattr(one, name) for one in each]) for name in LOAD_NAMES))
