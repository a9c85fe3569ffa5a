"""Run the library's cases that have no record yet, and record each as it ends.

    python -m validation.cfd [NAME or ROLE ...] [--work DIR]

Stop it at any time and start it again: it goes on from the last saved iteration. Each queue takes
one core, and several may run side by side.
"""

import argparse
import fcntl
import json
import os
import shutil
from dataclasses import asdict
from pathlib import Path
from typing import Any

from aerotrain import Train, export_foam, run_foam
from aerotrain.api.foam.export import fill_case
from aerotrain.api.foam.result import FoamResult
from aerotrain.drag.inflow import Inflow
from aerotrain.errors import AerotrainError
from aerotrain.foam.setup import QUALITIES, Setup
from aerotrain.formats.files import atomic_file, atomic_folder
from aerotrain.train.tail_only import tail_only_of
from validation.cfd.library import Case, Record, cases
from validation.cfd.trains import train_of
from validation.cfd.wake import wake_of

_MANY = ("tail", "tail-test")  # whose fields would fill a disk


def run(case: Case, work: Path) -> Record:
    """Export and run the case as a user would. A resumed run's CPU time is not known."""
    folder = work / case.name
    resumed, start_s = folder.exists(), _children_cpu_s()
    train = train_of(case, work)
    if not resumed:
        _export(case, train, folder)
    result = run_foam(folder, compare=False)
    at_yaw = ("patch_loads", "vehicles") if case.export.get("yaw_deg") else ()
    found = {
        "cells": result.cells,
        "y_plus": {patch: values["mean"] for patch, values in result.y_plus.items()},
        "iterations": result.iterations,
        "converged": result.converged,
        "cpu_s": None if resumed else round(_children_cpu_s() - start_s),
        "drag_area_m2": result.drag_area_m2,
        "swing_m2": result.drag_area_std_m2,
        "lift_m2": result.lift_N / result.force_N * result.drag_area_m2,
        "patches": result.patches,
        **{key: getattr(result, key) for key in at_yaw},
        "tail": _tail_loads(result),
        **wake_of(folder, result.reading.note, train.body, result.averaged_from),
        "warnings": [message.replace(f"{work}{os.sep}", "") for message in result.warnings],
    }
    if inlet := result.reading.note.inlet:
        found["inlet"] = asdict(inlet)
    return {**asdict(case), **_rounded(found)}


def _export(case: Case, train: Train, folder: Path) -> None:
    """An inflow of its own is all that sets a case apart from what `foam export` writes."""
    if not case.inflow:
        export_foam(train, folder, quality=case.quality, **case.export)
        return
    body, inlet = tail_only_of(train, train.max_speed_mps, Inflow(**case.inflow))
    flow = (train.name, train.max_speed_mps, train.air, train.roughness_m)
    setup = Setup(*flow, QUALITIES[case.quality], inlet=inlet, **case.export)
    with atomic_folder(folder) as scratch:
        fill_case(scratch, train, body, setup, equipment="equipment" in case.train)


def _tail_loads(result: FoamResult) -> dict[str, float | None]:
    return {
        "lift_m2": result.patch_loads["tail"]["lift_m2"],
        "swing_m2": result.tail_std_m2,
        "error_m2": result.tail_error_m2,
    }


def save(case: Case, record: Record) -> None:
    lines = (f" {json.dumps(key)}: {json.dumps(value)}" for key, value in record.items())
    with atomic_file(case.record_path) as scratch:
        scratch.write_text("{\n" + ",\n".join(lines) + "\n}\n")


def work_through(wanted: list[str], work: Path) -> None:
    """Take the cases in the order asked for. The list is read anew each time, so it may grow."""
    work.mkdir(parents=True, exist_ok=True)
    tried: set[str] = set()

    def is_waiting(case: Case) -> bool:
        return case.name not in tried and not case.record_path.exists()

    while case := next(filter(is_waiting, _chosen(wanted)), None):
        tried.add(case.name)
        with (work / f"{case.name}.lock").open("w") as lock:
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
                if case.record is None:
                    save(case, record := run(case, work))
                    print(f"{case.name}: {record['drag_area_m2']} m²", flush=True)
                    if case.role in _MANY:
                        shutil.rmtree(work / case.name)
            except BlockingIOError:
                continue  # another queue has it
            except AerotrainError as error:
                print(f"{case.name} failed: {error}", flush=True)


def _chosen(wanted: list[str]) -> list[Case]:
    listed = cases()
    return [case for word in wanted for case in listed if word in (case.name, case.role)] or (
        [] if wanted else listed
    )


def _rounded(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _rounded(inner) for key, inner in value.items()}
    return float(f"{value:.4g}") if isinstance(value, float) else value


def _children_cpu_s() -> float:
    times = os.times()
    return times.children_user + times.children_system


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("wanted", nargs="*", help="names of cases, or roles; by default, all")
    parser.add_argument("--work", type=Path, default=Path("build/cfd"), help="where the cases run")
    arguments = parser.parse_args()
    if unknown := [word for word in arguments.wanted if not _chosen([word])]:
        parser.error(f"there is no case or role called {unknown[0]}")
    work_through(arguments.wanted, arguments.work)
