"""How large a mesh may be. Readers check before they spend the memory."""

import re
from io import BufferedIOBase
from pathlib import Path
from typing import IO

import numpy as np

from aerotrain.arrays import Ints
from aerotrain.errors import InputError

MOST_FACES = 5_000_000
MOST_BYTES = 800_000_000
MOST_LEVELS = 100

_NOT_JSON_MARKS = bytes(set(range(256)) - set(b'"[]{}'))


def unpacked(file: IO[bytes] | BufferedIOBase, path: Path) -> bytes:
    """All that a compressed stream holds, if that is within the limit."""
    data = file.read(MOST_BYTES + 1)
    if len(data) > MOST_BYTES:
        raise InputError(
            f"{path} unpacks to over {MOST_BYTES / 1e6:,g} MB, which is the limit. "
            "Export it with a coarser tessellation, or without its interior."
        )
    return data


def check_xml_depth(data: bytes, path: Path) -> None:
    """Counted from the tags' marks alone, so that no parser is left to recurse."""
    text = np.frombuffer(data.replace(b"\0", b""), np.uint8)
    opens, ends = np.flatnonzero(text[:-1] == ord("<")), np.flatnonzero(text[1:] == ord(">"))
    follows, empty = text[opens + 1], ends[text[ends] == ord("/")]
    steps = np.where(follows == ord("/"), -1, ~np.isin(follows, list(b"?!")))
    _check_depth(np.cumsum(steps) - np.searchsorted(empty, opens), path)


def check_json_depth(data: bytes, path: Path) -> None:
    marks = re.sub(rb"\\.", b"", data, flags=re.DOTALL).translate(None, _NOT_JSON_MARKS)
    text = np.frombuffer(b"".join(marks.split(b'"')[::2]), np.uint8)
    _check_depth(np.cumsum(np.where(np.isin(text, list(b"[{")), 1, -1)), path)


def _check_depth(depths: Ints, path: Path) -> None:
    if depths.max(initial=0) > MOST_LEVELS:
        raise InputError(f"{path} is nested over {MOST_LEVELS} levels deep. Export it again.")


def check_face_count(count: int, path: Path) -> None:
    if count > MOST_FACES:
        raise InputError(
            f"{path} has {count:,} faces or more, and the limit is {MOST_FACES:,}. "
            "Export it with a coarser tessellation, or without its interior."
        )
