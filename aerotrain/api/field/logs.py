"""The logs that a field test names."""

from collections.abc import Sequence
from dataclasses import replace

from aerotrain.errors import InputError
from aerotrain.formats.examples import locate
from aerotrain.formats.files import PathLike
from aerotrain.formats.tables.logs import read_logs
from aerotrain.resistance.field.log import Log

Logs = PathLike | Sequence[PathLike]


def load_logs(logs: Logs, *, needs_time: bool = True) -> list[Log]:
    sources = logs if isinstance(logs, Sequence) and not isinstance(logs, str) else [logs]
    paths = [locate(source, "log") for source in sources]
    if not paths:
        raise InputError("No log is given. Name one or more.")
    if len({path.resolve() for path in paths}) < len(paths):
        raise InputError("A log is named twice, which would overstate the certainty. Name it once.")
    found = [log for path in paths for log in read_logs(path, needs_time=needs_time)]
    if len({log.name for log in found}) == len(found):
        return found
    return [replace(log, name=f"{log.name} ({n})") for n, log in enumerate(found, start=1)]
