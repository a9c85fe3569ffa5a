"""The one cache of results: bounded, shared among threads, and keyed on what they depend on."""

import inspect
import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable, Sequence
from functools import wraps
from typing import Any, ParamSpec, TypeVar, cast

from aerotrain.errors import Notice, collect_notices, notify

MOST_RESULTS, MOST_BYTES = 400, 100_000_000
_MOST_COUNTED = MOST_BYTES // 8  # of one result, so that a huge mesh cannot push out all else
_MOST_LOOKED_AT = 32  # items of a sequence. A longer one holds details, and no arrays

_Arguments = ParamSpec("_Arguments")
_Value = TypeVar("_Value")

_lock = threading.Lock()
_kept: OrderedDict[Hashable, tuple[Any, Sequence[Notice], int]] = OrderedDict()
_bytes = 0


def cached(work: Callable[_Arguments, _Value]) -> Callable[_Arguments, _Value]:
    """Keep what `work` gives for its arguments, and repeat its notices at each use.

    An argument counts by its `cache_key` if it has one, and else as a dictionary's key would.
    """
    parameters = inspect.signature(work)

    @wraps(work, updated=())
    def keeping(*args: _Arguments.args, **kwargs: _Arguments.kwargs) -> _Value:
        call = parameters.bind(*args, **kwargs)
        call.apply_defaults()
        key = (work, *(getattr(each, "cache_key", each) for each in call.arguments.values()))
        return kept(key, lambda: work(*args, **kwargs))

    return keeping


def kept(key: tuple[Hashable, ...], work: Callable[[], _Value]) -> _Value:
    """The result under this key. Threads that race both work, and both get the first one's."""
    global _bytes
    with _lock:
        if entry := _kept.get(key):
            _kept.move_to_end(key)
    if entry:
        notify(entry[1])
        return cast(_Value, entry[0])
    with collect_notices() as notices:
        value = work()
    size = min(_array_bytes(value, {id(each) for each in key}), _MOST_COUNTED)
    with _lock:
        if key not in _kept:
            _kept[key] = value, notices, size
            _bytes += size
        value = _kept[key][0]
        while len(_kept) > MOST_RESULTS or _bytes > MOST_BYTES:
            _bytes -= _kept.popitem(last=False)[1][2]
    return value


def clear() -> None:
    global _bytes
    with _lock:
        _kept.clear()
        _bytes = 0


def _array_bytes(value: object, seen: set[int]) -> int:
    if id(value) in seen or isinstance(value, float | int | str):
        return 0
    seen.add(id(value))
    if isinstance(value, tuple | list):
        parts = value[:_MOST_LOOKED_AT]
    elif hasattr(value, "__dataclass_fields__"):
        parts = list(vars(value).values())
    else:
        return getattr(value, "nbytes", 0)
    return sum(_array_bytes(part, seen) for part in parts)
