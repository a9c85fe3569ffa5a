"""A case's result, written back into its train's file."""

from pathlib import Path

from aerotrain.errors import warn
from aerotrain.foam.note import Note
from aerotrain.formats.files import check_not_input
from aerotrain.train.cfd import train_of
from aerotrain.train.davis import C, stated_terms, without_stated_C
from aerotrain.train.digest import shape_digest
from aerotrain.train.drag import build_up_of
from aerotrain.train.model import Train
from aerotrain.units import KMH

_NOTABLE_SHARE = 0.05


def write_with_cfd(
    note: Note, friction_m2: float, pressure_m2: float, source: str, out: Path
) -> Train:
    """Write the train with a [cfd] section, less any stated C, which would win over it."""
    train = train_of(note)
    check_not_input(out, train.files)
    cfd = {
        "speed_kmh": round(note.speed_mps / KMH, 3),
        "friction_m2": float(f"{friction_m2:.5g}"),
        "pressure_m2": float(f"{pressure_m2:.5g}"),
        "source": source,
        **({"with_equipment": True} if note.equipment else {}),
        "shape_digest": shape_digest(train, equipment=note.equipment),
    }
    changes: dict[str, object] = {"name": train.name, "cfd": cfd}
    if C in stated_terms(train):
        warn(f"{out} leaves out the C that [davis] gave, so that the CFD's takes its place.")
        changes |= without_stated_C(train)
    if note.equipment and (share := _in_service_share(train, note)) > _NOTABLE_SHARE:
        warn(
            f"{out} has the drag of still air. Measured trains this long have about {share:.0%} "
            "more, which the estimate lists as in_service."
        )
    if train.spec.reference:
        warn(f"{out} keeps [reference], so give that train a [cfd] too, to compare CFD with CFD.")
    return train.changed(changes).save(out)


def _in_service_share(train: Train, note: Note) -> float:
    found = build_up_of(train.changed({"cfd": None}), note.speed_mps)
    added_m2 = found.parts_m2.get("in_service", 0.0)
    return added_m2 / (found.drag_area_m2 - added_m2)
