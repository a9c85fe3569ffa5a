"""Read a sketch of any kind as a picture."""

import io
import json
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageOps, JpegImagePlugin, PngImagePlugin

from aerotrain.errors import InputError
from aerotrain.formats.files import decode

LIMIT_BYTES = 50_000_000
MOST_PIXELS = 80_000_000  # an A3 sheet at 600 dots an inch has 70 million
MOST_SECONDS = 30

_KEPT_PIXELS = 12_000_000
_PICTURES = {
    b"\x89PNG": PngImagePlugin.PngImageFile,
    b"\xff\xd8\xff": JpegImagePlugin.JpegImageFile,
}
_SUFFIXES = (".png", ".jpg", ".jpeg", ".svg", ".dxf")
_DRAW = (
    "import json, sys; sys.path[:] = json.loads(sys.argv[1]); "
    "from aerotrain.formats.sketches.drawings import main; main(sys.argv[2])"
)


def read_sketch(path: Path) -> NDArray[np.uint8]:
    """Rows of red, green and blue, from the top."""
    data, suffix = _read(path), path.suffix.lower()
    if suffix == ".svg":
        # Nothing but lettering, which is left out, depends on the encoding.
        text = decode(data, path, None if b"\0" in data[:4] else "latin-1")
        data = _drawn(path, "svg", re.sub(r"^\s*<\?xml[^>]*>", "", text).encode())
    elif suffix == ".dxf":
        data = _drawn(path, "dxf", data)
    kind = next((kind for mark, kind in _PICTURES.items() if data.startswith(mark)), None)
    if kind is None:
        raise InputError(f"{path} holds no PNG or JPEG picture. Export it again as one of those.")
    try:
        picture = kind(io.BytesIO(data))
        if (pixels := picture.width * picture.height) > MOST_PIXELS:
            raise InputError(
                f"{path} has {pixels / 1e6:,.0f} million pixels, and the limit is "
                f"{MOST_PIXELS / 1e6:g} million. Export it smaller."
            )
        flat = _on_paper(ImageOps.exif_transpose(picture))
        return np.asarray(flat.reduce(int(np.ceil((pixels / _KEPT_PIXELS) ** 0.5))))
    except (InputError, MemoryError):
        raise
    except Exception as error:  # a damaged picture raises errors of many kinds
        raise InputError(f"{path} is damaged ({error!s:.80}). Export it again.") from None


def _read(path: Path) -> bytes:
    if path.suffix.lower() not in _SUFFIXES:
        raise InputError(f"{path} is no sketch's name. Give a PNG, JPEG, SVG or DXF file.")
    try:
        if not path.is_file():
            raise InputError(f"{path} does not exist, or is no file. Check the path.")
        if not 0 < (size := path.stat().st_size) <= LIMIT_BYTES:
            raise InputError(
                f"{path} has {size:,} bytes, and may have 1 to {LIMIT_BYTES:,}. Export it again."
            )
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}. Check access.") from None


def _drawn(path: Path, kind: str, data: bytes) -> bytes:
    """A drawing as a PNG. A few lines of one can ask for endless work, so another process draws
    it, and is stopped if it takes too long."""
    command = [sys.executable, "-P", "-c", _DRAW, json.dumps(list(map(str, sys.path))), kind]
    cure = "Export the outlines again, or as a PNG."
    try:
        done = subprocess.run(command, input=data, capture_output=True, timeout=MOST_SECONDS)
    except subprocess.TimeoutExpired:
        raise InputError(f"{path} takes over {MOST_SECONDS} s to draw. {cure}") from None
    if done.returncode:
        cause = done.stderr.decode(errors="replace").strip().rpartition("\n")[2].strip(" .")
        if cause.startswith(("ImportError", "ModuleNotFoundError")):
            raise ImportError(cause)
        raise InputError(f"{path} cannot be drawn as {kind.upper()}: {cause:.200}. {cure}")
    return done.stdout


def _on_paper(picture: Image.Image) -> Image.Image:
    """What is transparent becomes white, or black if all that is drawn is pale."""
    if picture.mode.startswith("I"):  # 16 bits of grey
        picture = Image.fromarray((np.asarray(picture) >> 8).astype(np.uint8))
    if not picture.has_transparency_data:
        return picture.convert("RGB")
    picture = picture.convert("RGBA")
    alpha = picture.getchannel("A")
    counts = picture.convert("L").histogram(alpha)
    paper = Image.new("RGB", picture.size, "white" if sum(counts[:200]) else "black")
    paper.paste(picture, mask=alpha)
    return paper
