"""A file's bytes with those of the files that it names, to send to another machine."""

import json
from pathlib import Path
from urllib.parse import unquote

from aerotrain.formats.files import read_bytes

_FILE_LIMIT_BYTES = 1_000_000_000


def with_buffers(path: Path) -> dict[str, bytes]:
    files, folder = {path.name: _read(path)}, path.parent.resolve()
    for buffer in _buffers(path, files[path.name]):
        if buffer.resolve().is_relative_to(folder):
            files[buffer.relative_to(path.parent).as_posix()] = _read(buffer)
    return files


def _read(path: Path) -> bytes:
    return read_bytes(path, _FILE_LIMIT_BYTES)


def _buffers(path: Path, data: bytes) -> list[Path]:
    """The files beside a glTF file that hold its triangles. Its reader reports any fault."""
    if path.suffix.lower() != ".gltf":
        return []
    try:
        uris = [buffer["uri"] for buffer in json.loads(data)["buffers"]]
        names = [Path(unquote(uri)) for uri in uris if not uri.startswith("data:")]
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        return []
    return [path.parent / name for name in names if not name.anchor and ".." not in name.parts]
