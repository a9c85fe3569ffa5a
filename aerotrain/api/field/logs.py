"""The logs that a field test names."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from aerotrain.arguments import listed
from aerotrain.errors import InputError
from aerotrain.formats.tables.frames import TableLike, locate_table
from aerotrain.formats.tables.logs import read_logs
from aerotrain.formats.tables.reader import Layout
from aerotrain.resistance.field.log import Log

Logs = TableLike | Sequence[TableLike]


def layout_in(options: Mapping[str, Any]) -> Layout:
    return Layout.of(options.get("column", ()), options.get("encoding"))


def load_logs(logs: Logs, options: Mapping[str, Any], *, needs_time: bool = True) -> list[Log]:
    sources, layout = listed(logs), layout_in(options)
    stems = [f"log {n}" for n in range(1, len(sources) + 1)] if len(sources) > 1 else ["log"]
    paths = [locate_table(each, "log", stem) for each, stem in zip(sources, stems, strict=False)]
    if not paths:
        raise InputError("No log is given. Name one or more.")
    if len({p.resolve() if isinstance(p, Path) else id(p.frame) for p in paths}) < len(paths):
        raise InputError("A log is named twice, which would overstate the certainty. Name it once.")
    found = [log for path in paths for log in read_logs(path, layout, needs_time=needs_time)]
    if len({log.name for log in found}) == len(found):
        return found
    return [replace(log, name=f"{log.name} ({n})") for n, log in enumerate(found, start=1)]
