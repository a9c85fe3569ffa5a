"""What a variant needs to know of the measured train that it is made from."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from aerotrain.drag.uncertainty import Estimate
from aerotrain.errors import InputError, quietly
from aerotrain.formats.files import is_one_of
from aerotrain.formats.train_file import read_train_file

_LONGEST_CHAIN = 100


@dataclass(frozen=True)
class Reference:
    """Its Davis terms as measured and as estimated, and the drag that the estimate of C is from."""

    name: str
    measured: Mapping[str, float]
    estimated: Mapping[str, float]
    drag: Estimate | None


def check_no_ring(variant: Path, reference: Path) -> None:
    """Refuse references that lead back to the variant, or to each other: then none is measured."""
    chain, path = [variant], reference
    while not is_one_of(path, chain):
        chain.append(path)
        named = _named_by(path)
        if named is None or len(chain) > _LONGEST_CHAIN:
            return
        path = named
    raise InputError(
        f"{variant}: reference.train leads round in a ring: "
        f"{' names '.join(each.name for each in chain[:2])}"
        f"{''.join(f', which names {each.name}' for each in (*chain[2:], path))}. "
        "Remove [reference] from the measured train's file.",
        key="reference.train",
    )


def _named_by(path: Path) -> Path | None:
    """A file further down the chain plays no part, so it may be missing or faulty."""
    try:
        spec = quietly(lambda: read_train_file(path))
    except InputError:
        return None
    return path.parent / spec.reference.train if spec.reference else None
