"""A user's own CFD cases, by which the drag of like trains is corrected."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from pathlib import Path

import aerotrain
from aerotrain.drag.correction import MESH_ERRORS, CfdCase, Fingerprint
from aerotrain.errors import AerotrainError, InputError, quietly, warn
from aerotrain.foam.note import Note
from aerotrain.formats.cfd_library import MOST_CASES, SavedCase, read_cases
from aerotrain.ranges import RANGES
from aerotrain.train.against_estimate import cfd_cause
from aerotrain.train.cfd import estimate_parts_m2, train_of
from aerotrain.train.model import Train, once_per_train


def library_path(train: Train) -> Path | None:
    return train.path.parent / train.spec.cfd_library if train.spec.cfd_library else None


@once_per_train
def cases_of(train: Train) -> Sequence[CfdCase]:
    if (path := library_path(train)) is None:
        return []
    if not path.is_file():
        raise InputError(
            f"{train.path}: cfd_library is {path}, which is no file. Name it from this file's "
            "folder, or add a case to it with `aerotrain foam read`.",
            key="cfd_library",
        )
    cases = [case_of(saved) for saved in read_library(path)]
    if not cases:
        warn(
            f"{path} holds no case, so the drag is the estimate's alone.",
            "library-empty",
            "cfd_library",
        )
    warn_of_drafts(cases, path)
    return cases


def read_library(path: Path) -> list[SavedCase]:
    """The cases with this release's fingerprints. Of several runs of one shape, the last counts."""
    found: dict[str, SavedCase] = {}
    for saved in read_cases(path):
        try:
            saved = saved if _is_current(saved) else _refreshed(saved.model_dump_json())
        except AerotrainError as error:
            warn(
                f"{path}: the case of {saved.note.name} is left out. {error}",
                "case-left-out",
                "cfd_library",
            )
        else:
            rounded = [f"{value:z.5g}" for value in saved.fingerprint.values()]
            found[" ".join([saved.note.quality, *rounded])] = saved
    return [saved for saved in found.values() if _is_usable(saved, f"{path}: ")]


def case_of(saved: SavedCase) -> CfdCase:
    fingerprint = Fingerprint.from_numbers(saved.fingerprint)
    return CfdCase(fingerprint, saved.drag_area_m2, saved.note.quality)


def saved_case(note: Note, drag_area_m2: float, whole: Fingerprint | None = None) -> SavedCase:
    """A run, as a library holds it. `whole` is its train's fingerprint, where that is known."""
    if not note.open_air or note.quality not in MESH_ERRORS:
        raise InputError(
            f"It is a {note.quality:.20} case {note.situation}, and a library holds draft, "
            "standard and fine ones in still, open air."
        )
    held = (whole or fingerprint_of(train_of(note), note.speed_mps)).as_run(note.equipment)
    if note.inlet:
        held = held.of_tail_alone(estimate_parts_m2(note)["tail"])
    saved = SavedCase(
        drag_area_m2=drag_area_m2,
        release=aerotrain.__version__,
        note=note,
        fingerprint=held.numbers(),
    )
    _is_usable(saved, "")
    return saved


def fingerprint_of(train: Train, speed_mps: float) -> Fingerprint:
    """Of the estimate alone, whatever [cfd] or library the train has."""
    from aerotrain.train.flow import flow_of, model_of

    train = train.changed({"cfd": None} if train.spec.cfd else {})
    return Fingerprint.of(model_of(train).build_up(flow_of(train), speed_mps))


def warn_of_drafts(cases: Iterable[CfdCase], place: Path) -> None:
    if {case.quality for case in cases} == {"draft"}:
        warn(
            f"{place}: the drag is corrected by draft cases alone, and a draft mesh overstates "
            "the pressure drag. Use standard quality for figures to rely on.",
            "drafts-only",
            "cfd_library",
        )


def _is_usable(saved: SavedCase, place: str) -> bool:
    """Warn of a case that is far from its estimate. One that is very far would spoil all others."""
    case = case_of(saved)
    if case.usual.holds(share := case.over_estimate):
        return True
    usable = RANGES["usable_cfd_drag"].holds(share)
    outcome = "It is used, but adds no confidence." if usable else "A library leaves it out."
    warn(
        f"{place}the case of {saved.note.name} has {saved.drag_area_m2:.3g} m² of drag, which is "
        f"{case.usual.beside(share)}. {outcome} {cfd_cause(share)}",
        "implausible-cfd",
        "cfd_library",
    )
    return usable


def _is_current(saved: SavedCase) -> bool:
    try:
        whole = case_of(saved).fingerprint
    except KeyError:
        return False
    is_sound = whole.drag_area_m2 > 0 and saved.note.quality in MESH_ERRORS and saved.note.open_air
    return is_sound and saved.release == aerotrain.__version__


@lru_cache(MOST_CASES)
def _refreshed(line: str) -> SavedCase:
    """Another release's estimate had other errors, so the case's train is estimated again."""
    saved = SavedCase.model_validate_json(line)
    return quietly(lambda: saved_case(saved.note, saved.drag_area_m2))
