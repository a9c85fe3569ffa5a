"""The one cache of results: bounded, shared among threads, and keyed on what they depend on."""

import inspect
import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable, Sequence
from functools import wraps
from typing import Any, ParamSpec, TypeVar, cast

from aerotrain.errors import Notice, collect_notices, notify

MOST_RESULTS, MOST_BYTES = 1000, 100_000_000
_MOST_COUNTED = MOST_BYTES // 8  # of one result, so that a huge mesh cannot push out all else
_SAMPLE = 3  # the items of a sequence that stand for all of it

_Arguments = ParamSpec("_Arguments")
_Value = TypeVar("_Value")

_lock = threading.Lock()
_kept: OrderedDict[Hashable, tuple[Any, Sequence[Notice], int]] = OrderedDict()
_bytes: dict[int, int] = {}  # of the results that hold arrays of their own, by their ids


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
    with _lock:
        if entry := _kept.get(key):
            _kept.move_to_end(key)
    if entry:
        notify(entry[1])
        return cast(_Value, entry[0])
    with collect_notices() as notices:
        value = work()
    with _lock:
        if entry := _kept.get(key):
            return cast(_Value, entry[0])
        if size := min(_array_bytes([value], {*_bytes, *map(id, key)}), _MOST_COUNTED):
            _bytes[id(value)] = size
        _kept[key] = value, notices, size
        while len(_kept) > MOST_RESULTS or sum(_bytes.values()) > MOST_BYTES:
            oldest, _, size = _kept.popitem(last=False)[1]
            if size:
                del _bytes[id(oldest)]
    return value


def clear() -> None:
    with _lock:
        _kept.clear()
        _bytes.clear()


def _array_bytes(value: object, seen: set[int]) -> int:
    """About how much its arrays take, less what is `seen` already."""
    if isinstance(value, tuple | list):
        parts, times = value[:_SAMPLE], max(len(value) // _SAMPLE, 1)
    elif hasattr(value, "__dataclass_fields__"):
        parts, times = list(vars(value).values()), 1
    else:
        return getattr(value, "nbytes", 0)
    new = {id(part): part for part in parts if type(part) is not float and id(part) not in seen}
    seen.update(new)
    return times * sum(_array_bytes(part, seen) for part in new.values())
