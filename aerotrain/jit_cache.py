"""A better disk cache for kernels, built on numba's internals."""

from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys


def enable_cache(compiled: Any) -> None:
    """A RuntimeError means that no folder can be written to."""
    compiled.enable_caching()  # which stays, should numba keep its cache under another name
    compiled._cache = _QuickCache(compiled.py_func)


class _QuickCache(FunctionCache):  # type: ignore[misc]
    """numba's cache, made quicker to load and aware that kernels inline their neighbours."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        """numba would first import its whole compiler and scipy.linalg, which takes a second."""
        rtsys.initialize(context)
        with suppress(OSError):
            try:
                return self._load_overload(signature, context)
            except (AttributeError, ImportError):  # its index names a type that has since moved
                self.flush()

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(OSError):  # a full disk costs only the next run's time
            super().save_overload(signature, compiled)

    def _index_key(self, signature: Any, codegen: Any) -> Any:
        folder = Path(self._py_func.__code__.co_filename).parent
        return super()._index_key(signature, codegen), _last_change(folder)


@cache
def _last_change(folder: Path) -> float:
    return max((path.stat().st_mtime for path in folder.glob("*.py")), default=0.0)
