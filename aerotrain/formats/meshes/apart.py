"""Run `decoder.py` in a process of its own, so that nothing in this one changes."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from aerotrain.errors import InputError

_DECODER = Path(__file__).with_name("decoder.py")
_PATIENCE_S, _MORE_S_PER_MB = 120, 60


def decoded(job: str, source: Path, *numbers: float) -> dict[str, Any]:
    """The arrays that one of the decoder's jobs makes of a scratch file."""
    try:
        ended = subprocess.run(
            [sys.executable, "-P", _DECODER, job, source, *map(str, numbers)],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            env={**os.environ, "PYTHONPATH": os.pathsep.join(map(str, sys.path))},
            timeout=_PATIENCE_S + _MORE_S_PER_MB * source.stat().st_size / 1e6,
            check=False,
        )
    except subprocess.TimeoutExpired as error:
        raise ValueError(f"its reader had not finished after {error.timeout:.0f} s") from error
    if ended.returncode:
        raise ValueError("its reader crashed")
    with np.load(f"{source}.npz") as saved:
        arrays = dict(saved)
    if "error" in arrays:
        raise (ImportError if arrays["missing"] else ValueError)(str(arrays["error"]))
    return arrays


def check_extra(module: str, extra: str, path: Path, what: str) -> None:
    if find_spec(module) is None:
        raise InputError(
            f"{path} is {what}, which needs the {extra} extra. "
            f'Run pip install "aerotrain[{extra}]", or export an STL.'
        )


@contextmanager
def scratch_copy(data: bytes, suffix: str) -> Iterator[Path]:
    """The data under a plain name, for libraries that want a file and mind its spelling."""
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, "mesh").with_suffix(suffix)
        copy.write_bytes(data)
        yield copy
