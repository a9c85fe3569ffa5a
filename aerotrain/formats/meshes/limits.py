"""How large a mesh may be. Readers check before they spend the memory."""

from pathlib import Path

from aerotrain.errors import InputError

MOST_FACES = 5_000_000
MOST_BYTES = 800_000_000


def check_face_count(count: int, path: Path) -> None:
    if count > MOST_FACES:
        raise InputError(
            f"{path} has {count:,} faces or more, and the limit is {MOST_FACES:,}. "
            "Export it with a coarser tessellation, or without its interior."
        )
