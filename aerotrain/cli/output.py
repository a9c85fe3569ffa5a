"""Print a result."""

from __future__ import annotations

import json
import os
import sys
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING

from aerotrain.errors import InputError, command_notices, distinct

if TYPE_CHECKING:
    from aerotrain.api.result import Result

_RED, _PLAIN = "\x1b[1;31m", "\x1b[0m"


def show(result: Result, as_json: bool) -> None:
    """One JSON object, or else readable text with the warnings on standard error.

    The warnings include those that came after the result was made, as from its picture or page.
    """
    from aerotrain.api.result import alarms_of, text_of

    result = replace(result, notices=tuple(distinct([*result.notices, *command_notices()])))
    if as_json:
        _print(json.dumps(result.to_dict(), indent=2, allow_nan=False))
        return
    alarms = [f"{_RED}{line}{_PLAIN}" if _shows_colour() else line for line in alarms_of(result)]
    _print("\n\n".join(filter(None, ("\n".join(alarms), text_of(result)))))
    for message in result.warnings:
        print(f"\nWarning: {message}", file=sys.stderr)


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
