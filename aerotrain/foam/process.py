"""Run OpenFOAM's programs on a case, and leave none of them behind."""

import os
import re
import signal
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from aerotrain.errors import ImpossibleError
from aerotrain.foam.folder import tail
from aerotrain.foam.installation import Environment
from aerotrain.foam.stages import Command

_WATCH_S = 0.5
_LINES_SHOWN = 20

# Runs a command beside a watcher, which ends their process group once standard input closes.
# That happens however this process ends, even if it is killed outright.
_GUARD = """
exec 3<&0 </dev/null
(trap '' TERM; read -r _ <&3; kill -TERM 0; sleep 3; kill -KILL 0) &
exec "$@" 3<&-
"""

# Open MPI needs these as root, as in a container, and for more ranks than cores.
_MPI_SETTINGS = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",
    "OMPI_MCA_hwloc_base_binding_policy": "none",  # two runs at once would share the first cores
    "OMPI_MCA_mpi_yield_when_idle": "1",
}


class StageError(ImpossibleError):
    """A program failed. `log` is the end of what it wrote."""

    def __init__(self, stage: str, log: Path, code: int) -> None:
        self.log = tail(log)
        lines = "\n".join(f"  {line}" for line in self.log.strip().splitlines()[-_LINES_SHOWN:])
        hint = " It was killed, perhaps for want of memory." if code == -signal.SIGKILL else ""
        super().__init__(f"{stage} failed with status {code}.{hint} The end of {log}:\n{lines}")
        self.code = code


@dataclass(frozen=True)
class Launcher:
    case: Path
    reach: Path  # the case, by a path that OpenFOAM accepts
    environment: Environment

    def log(self, command: Command) -> Path:
        return self.case / f"log.{command[0]}"

    def run(
        self, command: Command, ranks: int = 1, watch: Callable[[], None] | None = None
    ) -> None:
        """Run to the end, calling `watch` now and then. If that raises, the program is ended."""
        words = [*command, "-case", str(self.reach)]
        if ranks > 1:
            words = ["mpirun", "-np", str(ranks), *_preload(self.environment), *words, "-parallel"]
        with self.log(command).open("wb") as log:
            process = subprocess.Popen(
                ["/bin/sh", "-c", _GUARD, "sh", *words],
                cwd="/",
                env={**_MPI_SETTINGS, **self.environment, "PWD": "/"},
                stdin=subprocess.PIPE,
                stdout=log,
                stderr=subprocess.STDOUT,
                process_group=0,
            )
        try:
            while not _has_ended(process, _WATCH_S):
                if watch:
                    watch()
        finally:
            _end(process)
        if process.returncode:
            raise StageError(command[0], self.log(command), process.returncode)


def _preload(environment: Environment) -> list[str]:
    """conda-forge's v2412 keeps its MPI library where its programs do not look. Allrun follows."""
    libraries = Path(environment.get("FOAM_LIBBIN", os.devnull))
    if (libraries / environment.get("FOAM_MPI", "")).is_dir():
        return []
    found = sorted(libraries.glob("mpich*/libPstream.so"))
    return ["env", f"LD_PRELOAD={found[0]}"] if found else []


@contextmanager
def locked(case: Path) -> Iterator[None]:
    """Hold the case against a second run."""
    with (case / ".lock").open("w") as lock:
        if sys.platform != "win32":
            import fcntl

            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise ImpossibleError(f"{case} is being run. Wait, or end that run.") from None
            except OSError:
                pass  # some clusters' file systems have no locks
        yield


@contextmanager
def launcher(case: Path, environment: Environment) -> Iterator[Launcher]:
    """OpenFOAM refuses spaces and quotes in a path, and expands `$`, so it may need a link."""
    if _is_plain(case.resolve()):
        yield Launcher(case, case.resolve(), environment)
        return
    parent = None if _is_plain(Path(tempfile.gettempdir())) else "/tmp"
    with tempfile.TemporaryDirectory(prefix="aerotrain-", dir=parent) as scratch:
        link = Path(scratch) / "case"
        link.symlink_to(case.resolve())
        yield Launcher(case, link, environment)


def _is_plain(path: Path) -> bool:
    return bool(re.fullmatch(r"[A-Za-z0-9_./+-]*", path.as_posix()))


def _has_ended(process: "subprocess.Popen[bytes]", within_s: float) -> bool:
    with suppress(subprocess.TimeoutExpired):
        process.wait(within_s)
    return process.returncode is not None


def _end(process: "subprocess.Popen[bytes]") -> None:
    """Ask first, so that mpirun can end its ranks; then end the whole group."""
    process.terminate()
    _has_ended(process, 5)
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(process.pid, signal.SIGKILL)
    process.communicate()
