"""The state of a case's folder: its saved iterations, its settings and its logs."""

import os
import re
import shutil
from collections.abc import Iterable
from pathlib import Path

_END_OF_FILE = "// ****"
_BUILD = re.compile(r"(?m)^Build *: *(?:.*OPENFOAM=(\d+)|(v?\d[\w.]{0,9}))")
_TIME = re.compile(r"[0-9]+(\.[0-9]+)?(e-[0-9]+)?")


def saved_times(folder: Path) -> list[float]:
    """Those after 0, in order. A steady run's are iterations."""
    found = (path for path in folder.glob("[0-9]*") if _TIME.fullmatch(path.name) and path.is_dir())
    return sorted(time for path in found if (time := float(path.name)))


def save_of(folder: Path, time: float) -> Path:
    return folder / f"{time:.8g}"


def rank_folders(case: Path) -> list[Path]:
    return sorted(case.glob("processor[0-9]*"))


def drop_half_written(case: Path, folders: list[Path]) -> None:
    """Remove the last iterations unless every one of `folders` holds all of their fields."""
    fields = [path.name for path in (case / "0.orig").iterdir() if path.is_file()]
    fields = [name for name in fields if name.isidentifier()]  # not an editor's backups
    for time in sorted({time for folder in folders for time in saved_times(folder)})[::-1]:
        saves = [save_of(folder, time) for folder in folders]
        if all(_is_whole(save / name) for save in saves for name in fields):
            return
        remove(saves)


def remove(folders: Iterable[Path]) -> None:
    for folder in folders:
        shutil.rmtree(folder, ignore_errors=True)


def tail(path: Path, size_bytes: int = 16_000) -> str:
    """The end of a file that may be large, binary or missing."""
    if not path.is_file():
        return ""
    with path.open("rb") as file:
        file.seek(max(file.seek(0, os.SEEK_END) - size_bytes, 0))
        return file.read().decode("utf-8", "replace")


def uncommented(dictionary: Path, size_bytes: int = 64_000) -> str:
    """The start and the end of a dictionary, between which a field keeps its long list."""
    if not dictionary.is_file():
        return ""
    with dictionary.open("rb") as file:
        text = file.read(size_bytes).decode("utf-8", "replace")
    if (rest := dictionary.stat().st_size - size_bytes) > 0:
        text += tail(dictionary, min(rest, size_bytes))
    return re.sub(r"(?s)/\*.*?(?:\*/|\Z)|//[^\n]*", "", text)


def number(dictionary: Path, key: str) -> float | None:
    """The first entry of this name that is a plain positive number."""
    found = re.search(rf"\b{key}\s+(\d+\.?\d*(?:e[-+]?\d\d?)?)\s*;", uncommented(dictionary))
    return float(found[1]) if found else None


def set_entry(dictionary: Path, key: str, value: float) -> None:
    """Change an entry that starts a line, and keep the user's comments and edits."""
    old = dictionary.read_bytes()
    new = re.sub(rb"(?m)^(%b\s+)[^;]*" % key.encode(), rb"\g<1>%.8g" % value, old)
    if new != old:
        scratch = dictionary.with_name(".new")
        scratch.write_bytes(new)
        scratch.replace(dictionary)


def solver_version(case: Path) -> str | None:
    """Of the OpenFOAM that wrote a solver's log, such as v2412, or 11 for openfoam.org's."""
    logs = (*case.glob("log.*Foam"), *case.glob("log.foamRun"))
    for log in sorted(logs, key=lambda log: log.stat().st_mtime)[-1:]:
        with log.open("rb") as file:
            if found := _BUILD.search(file.read(4096).decode("utf-8", "replace")):
                return f"v{found[1]}" if found[1] else found[2]
    return None


def cell_count(case: Path) -> int | None:
    owner = case / "constant" / "polyMesh" / "owner"
    if not owner.is_file():
        return None
    with owner.open("rb") as file:
        found = re.search(rb"nCells:\s*(\d+)", file.read(4096))
    return int(found[1]) if found else None


def _is_whole(field: Path) -> bool:
    if field.with_suffix(".gz").is_file():
        return True
    return _END_OF_FILE in tail(field, 120)
