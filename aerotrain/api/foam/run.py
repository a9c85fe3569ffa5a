"""The functions behind `aerotrain foam run` and `aerotrain foam read`."""

import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path

from aerotrain.api.foam.library import add_to_library
from aerotrain.api.foam.result import FoamResult
from aerotrain.api.result import public_job
from aerotrain.errors import AerotrainError, ImpossibleError, InputError, check_range, warn
from aerotrain.foam.direction import given_direction
from aerotrain.foam.installation import find_openfoam
from aerotrain.foam.note import NOTE_NAME, Note, read_note
from aerotrain.foam.pictures import NAMES, draw_pictures
from aerotrain.foam.reading import read_results
from aerotrain.foam.runner import run_case
from aerotrain.formats.files import PathLike, atomic_file, read_text
from aerotrain.train.cfd import estimate_parts_m2
from aerotrain.train.cfd_section import write_with_cfd
from aerotrain.units import KMH

_LIMIT_BYTES = 100_000_000  # of a result file


@public_job
def run_foam(
    folder: PathLike,
    *,
    ranks: int = 1,
    iterations: int | None = None,
    openfoam: PathLike | None = None,
    compare: bool = True,
    progress: Callable[[str], None] | None = None,
) -> FoamResult:
    """Mesh and solve an exported case until its drag settles, or go on with an interrupted run.

    Parameters
    ----------
    folder
        A case that `export_foam` wrote.
    ranks
        MPI ranks for the solver.
    iterations
        Change the case's limit.
    openfoam
        The folder of an installation that is not found unaided.
    compare
        Set the fast estimate beside the CFD.
    progress
        Is called with a line of text as the run goes on.

    Returns
    -------
    FoamResult
        As from `read_foam`.

    References
    ----------
    The manual: docs/openfoam.md#run.
    """
    case = Path(folder)
    note = _own_note(case, "foam run")
    check_range("ranks", ranks, 1, 4096)
    check_range("iterations", iterations, 1, 1e6)
    environment = find_openfoam(note.flavour, None if openfoam is None else Path(openfoam))
    report = progress or (lambda _: None)
    with _file_errors(case):
        run_case(case, note, environment, ranks=ranks, iterations=iterations, progress=report)
    report("reading the results")
    return read_foam(case, compare=compare)


@public_job
def read_foam(
    path: PathLike,
    *,
    report: str | None = None,
    flow_direction: str | Sequence[float] | None = None,
    compare: bool = True,
    from_fields: bool = False,
    pictures: PathLike | None = None,
    train_out: PathLike | None = None,
    library: PathLike | None = None,
    overwrite: bool = False,
) -> FoamResult:
    """The drag in a case's folder, or in a result file from any version of OpenFOAM.

    Parameters
    ----------
    path
        A case, or one result file.
    report
        The name of a report in postProcessing. By default, the one with the most drag.
    flow_direction
        The way the air flows, as an axis such as "+z" or a vector. By default, what the case says.
    compare
        Set the fast estimate beside the CFD. This and the rest need a case from `export_foam`.
    from_fields
        Integrate the saved fields, not the force reports.
    pictures
        A folder for pictures of Cp and streamlines.
    train_out
        A new train file, whose drag and Davis set use the CFD's figures.
    library
        A .jsonl file to add the case to. A train or a study that names it is corrected by it.
    overwrite
        Replace `train_out` if it is there.

    Returns
    -------
    FoamResult
        `drag_area_m2`, `cd`, `converged`, `report`, `patches`, and the table "history".

    References
    ----------
    The manual: docs/openfoam.md#read.
    """
    path = Path(path)
    outputs = {"--train-out": train_out, "--library": library, "--pictures": pictures}
    for job, given in outputs.items():
        if given is not None:
            _own_note(path, job)
    direction = None if flow_direction is None else given_direction(flow_direction)
    if (report is not None or direction) and (from_fields or pictures or train_out or library):
        raise InputError(
            "--report and --flow-direction read one report, and --from-fields, --pictures, "
            "--train-out and --library need the whole case. Read it twice."
        )
    with _file_errors(path):
        read = partial(read_text, limit_bytes=_LIMIT_BYTES)
        reading = read_results(
            path, read, from_fields=from_fields, report=report, direction=direction
        )
    result = FoamResult(path=path, reading=reading)
    if library is not None and reading.note:
        add_to_library(result, reading.note, Path(library))
        result = replace(result, library=Path(library))
    if (note := reading.note) is None or not reading.patches:
        return result
    if train_out is not None:
        result = _with_train_file(result, note, Path(train_out), overwrite)
    if compare and note.open_air:
        try:
            result = replace(result, estimate_parts_m2=estimate_parts_m2(note))
        except AerotrainError as error:
            warn(f"The fast estimate is not shown. {error}")
    if pictures is not None:
        result = replace(result, pictures=_save_pictures(path, Path(pictures)))
    return result


@contextmanager
def _file_errors(case: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(
            f"{error.filename or case}: {error.strerror or error}. Check that the case is intact, "
            "your access and the free space."
        ) from error


def _own_note(case: Path, job: str) -> Note:
    if case.is_dir() and (note := read_note(case)):
        return note
    cause = f"has no {NOTE_NAME}" if case.is_dir() else "is not a folder"
    raise InputError(f"{case} {cause}, and {job} needs a case that `aerotrain foam export` wrote.")


def _with_train_file(result: FoamResult, note: Note, out: Path, overwrite: bool) -> FoamResult:
    from aerotrain.api.shape.drag import estimate_drag

    if out.suffix.lower() != ".toml":
        raise InputError(f"{out} is no train file's name. End it with .toml.")
    if out.exists() and not overwrite:
        raise InputError(f"{out} exists. Choose a new name, or pass --overwrite.")
    if note.inlet:
        raise ImpossibleError(
            "The case holds the tail alone, and a Davis set needs the whole train's drag. Add it "
            "to a library with --library, and name that in the train's cfd_library."
        )
    if not note.open_air:
        raise ImpossibleError(
            f"The case is {note.situation}, and a Davis set is for still, open air. "
            "Export and run such a case for the train file."
        )
    friction_m2, pressure_m2 = result.friction_m2 or 0.0, result.pressure_m2 or 0.0
    if problem := result.reading.problem or (
        min(friction_m2, pressure_m2) <= 0 and "a part is negative"
    ):
        raise ImpossibleError(
            f"{out} was not written, since {problem}. Run the case until it settles."
        )
    if note.quality == "draft":
        warn("A draft mesh overstates the pressure drag. Use standard quality for a Davis set.")
    source = f"OpenFOAM, {note.quality} quality, {result.iterations} iterations"
    train = write_with_cfd(note, friction_m2, pressure_m2, source, out)
    speed_kmh = train.spec.max_speed_kmh or note.speed_mps / KMH
    return replace(result, train_file=out, davis=estimate_drag(train, speed_kmh=speed_kmh).davis)


def _save_pictures(case: Path, folder: Path) -> tuple[Path, ...]:
    with tempfile.TemporaryDirectory() as drawn:
        draw_pictures(case, Path(drawn))
        for name in NAMES:
            with atomic_file(folder / name) as scratch:
                scratch.write_bytes((Path(drawn) / name).read_bytes())
    return tuple(folder / name for name in NAMES)
