"""A better disk cache for kernels, built on numba's internals.

The first kernel that is missing from it has all of them compiled, so that a user waits once.
"""

import hashlib
import inspect
import os
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys

_COMPILING = "AEROTRAIN_COMPILING"  # set for the processes that compile
_MOST_PROCESSES = 4
_LONGEST_WAIT_S = 600


def enable_cache(compiled: Any, announce: Callable[[], None]) -> None:
    """A RuntimeError means that no folder can be written to."""
    compiled.enable_caching()  # which stays, should numba keep its cache under another name
    compiled._cache = _QuickCache(compiled.py_func)
    compiled._cache.announce = announce


class _QuickCache(FunctionCache):  # type: ignore[misc]
    """numba's cache, made quicker to load and aware that kernels inline their neighbours."""

    announce: Callable[[], None]

    def load_overload(self, signature: Any, context: Any) -> Any:
        """numba would first import its whole compiler and scipy.linalg, which takes a second."""
        rtsys.initialize(context)
        found = self._saved(signature, context)
        is_ours = self._py_func.__module__.startswith("aerotrain.")
        if found is None and is_ours and _COMPILING not in os.environ:
            self.announce()
            _compile_all()
            return self._saved(signature, context)
        return found

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(OSError):  # a full disk costs only the next run's time
            super().save_overload(signature, compiled)

    def _saved(self, signature: Any, context: Any) -> Any:
        with suppress(OSError):
            try:
                return self._load_overload(signature, context)
            except (AttributeError, ImportError):  # its index names a type that has since moved
                self.flush()

    def _index_key(self, signature: Any, codegen: Any) -> Any:
        return super()._index_key(signature, codegen), _digest(self._py_func)


@cache
def _compile_all() -> None:
    """In fresh processes, a share to each core. Should they fail, kernels compile as called."""
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
    shares = min(cores, _MOST_PROCESSES)
    settings = {_COMPILING: "1", "PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))}
    if folder := os.environ.get("NUMBA_CACHE_DIR"):
        settings["NUMBA_CACHE_DIR"] = str(Path(folder).resolve())
    command = [sys.executable, "-P", "-m", "aerotrain.api.warm_up"]
    with suppress(OSError), _one_at_a_time(), ExitStack() as running:
        for share in range(shares):
            process = subprocess.Popen(
                [*command, str(share), str(shares)],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                cwd=Path(__file__).parent,  # where no file of the user's has an example's name
                env=os.environ | settings,
            )
            running.enter_context(process)


@contextmanager
def _one_at_a_time() -> Iterator[None]:
    """Others wait, and then find the kernels there. SQLite's is the one lock in the standard
    library that works on every system and ends with its process."""
    with ExitStack() as held:
        # Without SQLite, a folder or the lock, they only compile side by side.
        with suppress(ImportError, RuntimeError):
            import sqlite3

            path = Path(FunctionCache(enable_cache).cache_path, "compiling.lock")
            with suppress(sqlite3.Error):
                lock = held.enter_context(closing(sqlite3.connect(path, timeout=_LONGEST_WAIT_S)))
                lock.execute("BEGIN EXCLUSIVE")
        yield


@cache
def _digest(kernel: Callable[..., Any]) -> str:
    """Of all that is compiled into it: the files of what it calls, and the constants it reads."""
    digest, functions = hashlib.sha256(), [kernel]
    for function in functions:
        digest.update(_file_digest(function.__code__.co_filename))
        for value in _globals_of(function):
            called = inspect.unwrap(value) if callable(value) else None
            if inspect.isfunction(called):
                is_ours = called.__module__.split(".")[0] in ("aerotrain", kernel.__module__)
                functions += [called] * (is_ours and called not in functions)
            elif isinstance(value, np.ndarray | np.generic):
                digest.update(value.tobytes())
            elif isinstance(value, int | float | tuple):
                digest.update(repr(value).encode())
    return digest.hexdigest()


def _globals_of(function: Callable[..., Any]) -> list[Any]:
    """What its names stand for, in its own module and in those of aerotrain that it names."""
    names, own = function.__code__.co_names, function.__globals__
    modules = filter(inspect.ismodule, map(own.get, names))
    spaces = [own, *(vars(each) for each in modules if each.__name__.startswith("aerotrain."))]
    return [space[name] for space in spaces for name in names if name in space]


@cache
def _file_digest(name: str) -> bytes:
    return hashlib.sha256(Path(name).read_bytes()).digest()
