"""One OpenFOAM run, as a worker does it."""

import tempfile
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path

from aerotrain.api.foam.library import usable_drag_m2
from aerotrain.api.foam.run import run_foam
from aerotrain.errors import AerotrainError, ImpossibleError, hold_notices
from aerotrain.foam.installation import find_openfoam
from aerotrain.foam.note import NOTE_NAME, read_note
from aerotrain.foam.process import locked
from aerotrain.study.job import Outcome

_EXPORTED = (NOTE_NAME, "0.orig/**/*", "system/**/*", "constant/**/*")
_WAIT_S = 1.0


@dataclass(frozen=True)
class FoamTask:
    """A worker that can reach the case runs it there, so that a killed run goes on where it
    stopped. Any other runs a copy of its `files`, and keeps nothing.

    Like a job, it holds no Path.
    """

    case: str
    files: Mapping[str, bytes]
    openfoam: str | None
    ranks: int

    @classmethod
    def of(cls, case: Path, openfoam: Path | None, ranks: int) -> "FoamTask":
        found = (path.relative_to(case) for pattern in _EXPORTED for path in case.glob(pattern))
        names = [name for name in found if (case / name).is_file() and "polyMesh" not in name.parts]
        files = {name.as_posix(): (case / name).read_bytes() for name in names}
        return cls(
            str(case.absolute()), files, str(openfoam.absolute()) if openfoam else None, ranks
        )

    def __call__(self) -> Outcome:
        """A fault of the worker's, and not of the case's, is `lost`, and spends no run."""
        try:
            with self._place() as case, hold_notices():  # the outcome carries them
                return self._run(case)
        except (AerotrainError, OSError) as error:
            return Outcome(error=str(error), lost=True)

    def _run(self, case: Path) -> Outcome:
        note = read_note(case)
        assert note is not None
        find_openfoam(note.flavour, Path(self.openfoam) if self.openfoam else None)
        _wait_for(case)
        try:
            result = run_foam(case, ranks=self.ranks, openfoam=self.openfoam, compare=False)
            figures = {
                "drag_area_m2": usable_drag_m2(result, note),
                "swing_m2": result.drag_area_std_m2 or 0.0,
            }
        except ImpossibleError as error:
            return Outcome(error=str(error))
        notices = [replace(n, text=n.text.replace(str(case), "the case")) for n in result.notices]
        return Outcome(figures, notices)

    @contextmanager
    def _place(self) -> Iterator[Path]:
        is_here = False
        with suppress(OSError):
            is_here = Path(self.case, NOTE_NAME).read_bytes() == self.files[NOTE_NAME]
        if is_here:
            yield Path(self.case)
            return
        with tempfile.TemporaryDirectory(prefix="aerotrain-") as scratch:
            for name, data in self.files.items():
                Path(scratch, name).parent.mkdir(parents=True, exist_ok=True)
                Path(scratch, name).write_bytes(data)
            yield Path(scratch)


def _wait_for(case: Path) -> None:
    """A cluster's worker goes on with its run after the study that asked for it is killed."""
    while True:
        with suppress(ImpossibleError), locked(case):
            return
        time.sleep(_WAIT_S)
