"""Read text as people save it, and write files whole or not at all."""

import codecs
import os
import shutil
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from aerotrain.errors import InputError, warn

PathLike = str | os.PathLike[str]

PICTURE_SUFFIXES = (".png", ".svg", ".pdf")

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ["cp1250", "cp1251", "cp1252"]


def check_readable(path: Path, limit_bytes: int) -> None:
    """Refuse a missing, empty or oversized file before any of it is read."""
    if path.suffix.lower() in PICTURE_SUFFIXES:  # so no plot can replace an input
        raise InputError(f"{path} is named like a picture. Check the path, or rename the file.")
    try:
        if not path.is_file():
            cause = "is a folder, not a file" if path.is_dir() else "does not exist"
            raise InputError(f"{path} {cause}. Check the path.")
        size = path.stat().st_size
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}. Check the path.") from error
    if size == 0:
        raise InputError(f"{path} is empty. Save or export it again.")
    if size > limit_bytes:
        raise InputError(
            f"{path} is {size / 1e6:,.1f} MB, and the limit for such a file is "
            f"{limit_bytes / 1e6:,g} MB. Check that it is the right file, or make it smaller."
        )


def read_bytes(path: Path, limit_bytes: int) -> bytes:
    check_readable(path, limit_bytes)
    try:
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}. Check access.") from error


def read_text(path: Path, limit_bytes: int) -> str:
    """A text file's contents, with plain line ends."""
    return decode(read_bytes(path, limit_bytes), path)


def decode(data: bytes, path: Path) -> str:
    """Decode UTF-8, UTF-16, UTF-32 or a Windows code page; a guessed code page warns."""
    try:
        text = data.decode(_unicode_encoding(data))
    except UnicodeDecodeError:
        text = _decode_damaged_utf8(data, path) or _decode_code_page(data, path)
    if "\0" in text:
        raise InputError(f"{path} is not a text file. Save it as UTF-8 text.")
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def _unicode_encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:4096]
    for encoding, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if high_bytes.count(0) > len(head) / 4:
            return encoding
    return "utf-8"


def _decode_damaged_utf8(data: bytes, path: Path) -> str | None:
    """UTF-8 with stray bytes. Text in a code page seldom forms a UTF-8 letter by chance."""
    text = data.decode("utf-8", errors="replace")
    strays = text.count("\ufffd")
    letters = len(text) - len(text.encode("ascii", errors="ignore")) - strays
    if letters < strays or "\0" in text:
        return None
    line = text.count("\n", 0, text.index("\ufffd")) + 1
    warn(f"{path}, line {line}: a character is not UTF-8 and was read as \ufffd. Type it again.")
    return text


def _decode_code_page(data: bytes, path: Path) -> str:
    from charset_normalizer import from_bytes

    sample = b"\n".join([line for line in data.splitlines() if not line.isascii()][:200])
    guess = from_bytes(sample, cp_isolation=_CODE_PAGES, threshold=1.0).best()
    encoding = guess.encoding if guess else _CODE_PAGES[0]
    warn(f"{path} is not UTF-8 and was read as {encoding}. If names look wrong, save it as UTF-8.")
    return data.decode(encoding, errors="replace")


def is_one_of(path: Path, files: Iterable[PathLike]) -> bool:
    for file in files:
        with suppress(OSError):  # what cannot be found is not the same file
            if path.samefile(file):
                return True
    return False


def check_not_input(output: Path, inputs: Iterable[PathLike]) -> None:
    """Refuse to write over a file that the same job reads."""
    if is_one_of(output, inputs):
        raise InputError(f"{output} is an input of this command. Choose another name.")


def check_picture_name(path: Path) -> None:
    if path.suffix.lower() not in PICTURE_SUFFIXES:
        raise InputError(
            f"{path} is no picture's name. End it with {' or '.join(PICTURE_SUFFIXES)}."
        )


@contextmanager
def atomic_file(path: Path) -> Iterator[Path]:
    """Yield a scratch path with the same suffix, which becomes `path` if the block succeeds."""
    with _scratch_beside(path) as scratch:
        if path.is_dir():
            raise InputError(f"{path} is a folder. Give a file name.")
        yield scratch
        scratch.replace(path.resolve())


def write_text(path: Path, text: str) -> None:
    with atomic_file(path) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="\n")


@contextmanager
def atomic_folder(path: Path, *, overwrite: bool = False) -> Iterator[Path]:
    """Yield a scratch folder, which becomes `path` if the block succeeds."""
    with _scratch_beside(path) as scratch:
        if path.exists() and not path.is_dir():
            raise InputError(f"{path} is a file. Give a folder.")
        if path.is_dir() and any(path.iterdir()) and not overwrite:
            raise InputError(f"{path} is not empty. Choose a new folder, or pass --overwrite.")
        scratch.mkdir()
        yield scratch
        if not path.exists():
            scratch.rename(path)
            return
        # The folder itself stays, since it may be someone's working directory.
        with _scratch_beside(path) as discarded:
            discarded.mkdir()
            for entry in list(path.iterdir()):
                entry.rename(discarded / entry.name)
            for entry in list(scratch.iterdir()):
                entry.rename(path / entry.name)


@contextmanager
def _scratch_beside(path: Path) -> Iterator[Path]:
    scratch = path.resolve().parent / f".partial-{uuid.uuid4().hex[:12]}{path.suffix}"
    try:
        scratch.parent.mkdir(parents=True, exist_ok=True)
        yield scratch
    except OSError as error:
        raise InputError(
            f"{path} cannot be written: {error.strerror or error}. "
            "Check the folder, your access and the free space."
        ) from error
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
        with suppress(OSError):
            scratch.unlink()
