"""Print a result."""

from __future__ import annotations

import codecs
import io
import json
import os
import sys
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import TYPE_CHECKING

from aerotrain.errors import InputError, command_notices, distinct

if TYPE_CHECKING:
    from aerotrain.api.result import Result

_RED, _PLAIN = "\x1b[1;31m", "\x1b[0m"
_LIMIT_BROKEN = 3
_IN_ASCII = {"−": "-", "–": "-", "±": "+/-", "≈": "~", "→": "->", "≤": "<=", "≥": ">=", "·": "*"}
_IN_ASCII |= {"°": " deg", "×": "x", "…": "...", "µ": "u", "½": "1/2", "‰": " per mille"}


def show(result: Result, as_json: bool, fail_on_limit: bool = False) -> None:
    """One JSON object, or else readable text with the warnings on standard error.

    The warnings include those that came after the result was made, as from its picture or page.
    """
    from aerotrain.api.result import alarms_of, text_of

    result = replace(result, notices=tuple(distinct([*result.notices, *command_notices()])))
    if as_json:
        _print(json.dumps(result.to_dict(), indent=2, allow_nan=False))
    else:
        alarms = [f"{_RED}{a}{_PLAIN}" if _shows_colour() else a for a in alarms_of(result)]
        _print("\n\n".join(filter(None, ("\n".join(alarms), text_of(result)))))
        for message in result.warnings:
            print(f"\nWarning: {message}", file=sys.stderr)
    if fail_on_limit and result.breaks_a_limit:
        sys.exit(_LIMIT_BROKEN)


@contextmanager
def spelling_out() -> Iterator[None]:
    """In the block, a sign that a stream's code page lacks is spelt in ASCII, and never lost."""
    codecs.register_error("aerotrain", _spelt_out)
    streams = {s: s.errors for s in (sys.stdout, sys.stderr) if isinstance(s, io.TextIOWrapper)}
    for stream in streams:
        stream.reconfigure(errors="aerotrain")
    try:
        yield
    finally:
        for stream, errors in streams.items():
            with suppress(OSError, ValueError):  # it is full, or closed
                stream.reconfigure(errors=errors)


def _spelt_out(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    sign = error.object[error.start]
    plain = (
        _IN_ASCII.get(sign)
        or unicodedata.normalize("NFKD", sign).encode("ascii", "ignore").decode()
    )
    return plain or sign.encode("ascii", "backslashreplace").decode(), error.start + 1


def _shows_colour() -> bool:
    """Windows' older console would print the codes themselves."""
    is_able = os.environ.get("TERM") != "dumb" and (os.name != "nt" or "WT_SESSION" in os.environ)
    return is_able and sys.stdout.isatty() and not os.environ.get("NO_COLOR")


def _print(text: str) -> None:
    try:
        print(text, flush=True)
    except BrokenPipeError:  # the reader has seen enough, and typer stops quietly
        raise
    except OSError as error:
        with suppress(OSError):
            sys.stdout.close()  # or Python would try the write again as it exits
        raise InputError(
            f"The result cannot be printed: {error.strerror}. Check where the output goes."
        ) from error
