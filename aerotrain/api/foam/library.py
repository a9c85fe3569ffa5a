"""Take a finished run into a user's library of CFD cases."""

from pathlib import Path

from aerotrain.api.foam.result import FoamResult
from aerotrain.errors import ImpossibleError, InputError, warn
from aerotrain.foam.note import Note
from aerotrain.foam.setup import QUALITIES
from aerotrain.formats.cfd_library import append_case
from aerotrain.train.library import saved_case


def usable_drag_m2(result: FoamResult, note: Note) -> float:
    """A bluff wake may swing for ever, so a run that has had all its iterations counts too."""
    quality, area_m2 = QUALITIES.get(note.quality), result.drag_area_m2 or 0.0
    if note.inlet:
        area_m2 = (result.parts_m2 or {}).get("tail", 0.0)
    ran_out = quality and not note.time_step_s and result.iterations >= quality.iterations
    if not result.converged and (result.reading.settling.diverged or not ran_out):
        raise ImpossibleError(f"The run has no result, since {result.reading.problem}. Run it on.")
    if area_m2 <= 0:
        raise ImpossibleError("The run has no result, since its drag is not positive. Check it.")
    return area_m2


def add_to_library(result: FoamResult, note: Note, library: Path) -> None:
    try:
        case = saved_case(note, usable_drag_m2(result, note))
    except (InputError, ImpossibleError) as error:
        raise type(error)(f"{result.path} was not added to {library}. {error}") from None
    append_case(library, case)
    if note.quality == "draft":
        warn("A draft mesh overstates the pressure drag, so finer cases outweigh this one.")
