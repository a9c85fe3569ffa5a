"""A study's folder, and the file in which each design is saved as it arrives.

The file has one JSON object a line. The first gives the format and what the figures depend on.
"""

import json
import math
import os
import shutil
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ValidationError

from aerotrain.criteria.record import Figures
from aerotrain.errors import InputError, Notice, warn
from aerotrain.foam.process import locked
from aerotrain.formats.files import read_bytes, write_text
from aerotrain.study.job import Outcome, release
from aerotrain.study.variables import Value, Values

FORMAT = 1
JOURNAL_NAME = "designs.jsonl"
SHAPES_NAME, CFD_NAME = "shapes", "cfd"
_LIMIT_BYTES = 500_000_000
_AFRESH = "Choose a new folder, or pass --overwrite to start afresh."


@dataclass(frozen=True)
class Trial:
    """A design that was tried. Number 0 is the starting design."""

    number: int
    values: Values
    outcome: Outcome

    @property
    def figures(self) -> Figures:
        return self.outcome.figures


class _Head(BaseModel):
    format: int
    release: str
    depends_on: dict[str, str]
    study: str
    start: dict[str, float]


class _Line(BaseModel):
    design: int
    values: dict[str, Value]
    figures: dict[str, float]
    warnings: list[str]
    error: str | None
    kinds: list[tuple[str, str | None]] = []  # each warning's code and key, which came later


@dataclass(frozen=True)
class Journal:
    """`earlier_start` is set where another release made the designs, so that none may be added."""

    path: Path
    saved: Sequence[Trial]
    earlier_start: Figures | None = None

    def add(self, trial: Trial) -> None:
        outcome = trial.outcome
        line = _Line(
            design=trial.number,
            values=dict(trial.values),
            figures=dict(outcome.figures),
            warnings=[notice.text for notice in outcome.notices],
            kinds=[(notice.code, notice.key) for notice in outcome.notices],
            error=outcome.error,
        )
        with _writing(self.path), self.path.open("ab") as file:
            file.write(line.model_dump_json().encode() + b"\n")
            file.flush()
            os.fsync(file.fileno())


def check_folder(folder: Path, inputs: Sequence[Path], overwrite: bool) -> None:
    """A study may use a new folder, an empty one, or a study's. Even then no input may be lost."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file. Give a folder.")
    if any(folder.glob("[!.]*")) and not (folder / JOURNAL_NAME).is_file():
        raise InputError(f"{folder} is not empty, and holds no study. Choose a new folder.")
    for path in inputs if overwrite else ():
        if any(path.resolve().is_relative_to(each.resolve()) for each in _discarded(folder)):
            raise InputError(f"{folder} holds {path}, which would be lost. Choose another folder.")


@contextmanager
def open_journal(
    folder: Path, depends_on: Mapping[str, str], study: str, start: Figures, overwrite: bool
) -> Iterator[Journal]:
    """Hold the folder, with the designs saved in it. `study` is a digest of the study file."""
    path = folder / JOURNAL_NAME
    head = _Head(
        format=FORMAT,
        release=release(),
        depends_on=dict(depends_on),
        study=study,
        start=dict(start),
    )
    with _writing(folder):
        folder.mkdir(parents=True, exist_ok=True)
        (folder / ".lock").touch()
    with locked(folder):
        _clear_scratch(folder)
        lines: dict[bytes, Trial] = {}
        if overwrite:
            for each in _discarded(folder):
                shutil.rmtree(each, ignore_errors=True)
        elif path.exists():
            first, *rest = read_bytes(path, _LIMIT_BYTES).splitlines()
            then = _checked_head(first, head, path)
            lines = {line: trial for line in rest if (trial := _trial(line))}
            if lines and not _same_method(then, head):
                warn(
                    f"{folder} was computed by another release's method ({then.release:.40}). Its "
                    f"{len(lines):,} designs are shown as saved, and none is added. {_AFRESH}"
                )
                yield Journal(path, list(lines.values()), then.start)
                return
        # Written anew, so that a line that a kill cut short cannot spoil the next.
        write_text(path, "\n".join([head.model_dump_json(), *map(bytes.decode, lines), ""]))
        yield Journal(path, list(lines.values()))


def _clear_scratch(folder: Path) -> None:
    """What a killed study was in the middle of writing."""
    for within in ("", f"{SHAPES_NAME}/*/", f"{CFD_NAME}/*/"):
        for scratch in folder.glob(f"{within}.partial-{'[0-9a-f]' * 12}*"):
            shutil.rmtree(scratch, ignore_errors=True)
            with suppress(OSError):
                scratch.unlink()


def _discarded(folder: Path) -> tuple[Path, ...]:
    return folder / SHAPES_NAME, folder / CFD_NAME


def _checked_head(line: bytes, now: _Head, path: Path) -> _Head:
    try:
        table: Any = json.loads(line)
        if table["format"] != FORMAT:
            raise InputError(
                f"{path} has format {table['format']!r:.20}, and this release reads {FORMAT}. "
                f"Upgrade aerotrain. Or: {_AFRESH}"
            )
        then = _Head.model_validate(table)
    except InputError:
        raise
    except (ValueError, TypeError, KeyError, RecursionError):
        raise InputError(f"{path} is damaged in its first line. {_AFRESH}") from None
    names = {**now.depends_on, **then.depends_on}
    changed = [name for name in names if then.depends_on.get(name) != now.depends_on.get(name)]
    if changed:
        raise InputError(
            f"{path.parent} holds designs that no longer apply, after a change to "
            f"{' and '.join(changed)}. {_AFRESH}"
        )
    if then.study != now.study:
        warn("The study file has changed. The saved designs still hold, and are used if asked for.")
    return then


def _same_method(then: _Head, now: _Head) -> bool:
    return then.release == now.release and all(
        math.isclose(value, then.start.get(key, math.nan), rel_tol=1e-4, abs_tol=1e-6)
        for key, value in now.start.items()
    )


def _trial(line: bytes) -> Trial | None:
    try:
        saved = _Line.model_validate_json(line)
    except ValidationError:
        return None
    kinds = saved.kinds or [("general", None)] * len(saved.warnings)
    notices = [Notice(text, *kind) for text, kind in zip(saved.warnings, kinds, strict=False)]
    return Trial(saved.design, saved.values, Outcome(saved.figures, notices, saved.error))


@contextmanager
def _writing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(
            f"{path} cannot be written: {error.strerror}. Check your access and the free space, "
            "then run the study again to go on."
        ) from error
