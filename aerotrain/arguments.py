"""Check a public function's arguments against its annotations, and make them plain Python."""

import inspect
import numbers
import os
from collections.abc import Callable, Mapping, MappingView, Sequence
from contextlib import suppress
from functools import cache, wraps
from inspect import Parameter
from types import NoneType, UnionType
from typing import (
    Annotated,
    Any,
    Literal,
    NamedTuple,
    TypeVar,
    Union,
    cast,
    get_args,
    get_origin,
    get_type_hints,
)

from aerotrain.errors import InputError, is_command, suggest

_Function = TypeVar("_Function", bound=Callable[..., Any])

_WANTED: dict[Any, str] = {
    float: "a number",
    int: "a whole number",
    bool: "True or False",
    str: "a string",
    os.PathLike: "a path",
    Mapping: "a dict",
    Callable: "a function",
}


class Flag(NamedTuple):
    """Annotates an option of a group: its help, its type as a flag if that is not the keyword's,
    and the keyword's default."""

    help: str
    kind: Any = None
    default: Any = None


def options_in(group: type, options: Mapping[str, Any]) -> dict[str, Any]:
    """Those of the options that belong to a group."""
    return {key: value for key, value in options.items() if key in group.__annotations__}


def checked(function: _Function) -> _Function:
    """Refuse an argument of the wrong type, with an InputError that names it.

    numpy's numbers become Python's, and arrays become lists. `**options: Unpack[SomeTypedDict]`
    stands for that dictionary's keys: the signature lists them, and None leaves one out.
    """
    declared = inspect.signature(function)
    named = [each for each in declared.parameters.values() if each.kind != Parameter.VAR_KEYWORD]
    options = _options_of(function) if len(named) < len(declared.parameters) else {}
    keywords = [_keyword(name, kind) for name, kind in options.items()]
    signature = declared.replace(parameters=[*named, *keywords])

    @cache
    def kind_of(name: str) -> Any:
        """One at a time, since a return type may be imported for the type checker alone."""
        kind = signature.parameters[name].annotation
        return eval(kind, inspect.unwrap(function).__globals__) if isinstance(kind, str) else kind

    @wraps(function)
    def checking(*args: Any, **kwargs: Any) -> Any:
        for name in kwargs.keys() - signature.parameters.keys():
            cure = suggest(name, signature.parameters)
            raise TypeError(f'{function.__name__}() has no keyword "{name}". {cure}')
        call = signature.bind(*args, **kwargs)
        call.arguments = {
            name: _argument(name, value, kind_of(name))
            for name, value in call.arguments.items()
            if value is not None or name not in options
        }
        try:
            return function(*call.args, **call.kwargs)
        except InputError as error:
            name, verb, rest = error.text.partition(" is ")
            if is_command() and name in kwargs:  # as check_range names a keyword
                raise InputError(f"--{name.replace('_', '-')}{verb}{rest}", key=error.key) from None
            raise

    return _signed(checking, signature, function)


def formerly(**new_names: str) -> Callable[[_Function], _Function]:
    """Keep keywords of earlier releases working, as in `@formerly(masses_t="mass_t")`."""

    def decorate(function: _Function) -> _Function:
        signature = inspect.signature(function)
        earlier = {old: signature.parameters[n].replace(name=old) for old, n in new_names.items()}

        @wraps(function)
        def renaming(*args: Any, **kwargs: Any) -> Any:
            for old in new_names.keys() & kwargs.keys():
                if new_names[old] in kwargs:
                    raise InputError(f"{old} is the earlier name of {new_names[old]}. Give one.")
                kwargs[new_names[old]] = _argument(old, kwargs.pop(old), earlier[old].annotation)
            return function(*args, **kwargs)

        parameters = [*signature.parameters.values(), *earlier.values()]
        return _signed(renaming, signature.replace(parameters=parameters), function)

    return decorate


def listed(given: Any) -> list[Any]:
    """The values of an argument that may be one or several.

    >>> listed("st44"), listed((1, 2))
    (['st44'], [1, 2])
    """
    return list(given) if isinstance(given, Sequence) and not isinstance(given, str) else [given]


def _signed(wrapper: Any, signature: inspect.Signature, like: _Function) -> _Function:
    """The wrapper, with this signature for help() and the type of `like` for the type checker."""
    wrapper.__signature__ = signature
    return cast(_Function, wrapper)


def _keyword(name: str, kind: Any) -> Parameter:
    kind, flag = get_args(kind) if get_origin(kind) is Annotated else (kind, Flag(""))
    return Parameter(name, Parameter.KEYWORD_ONLY, default=flag.default, annotation=kind | None)


def _options_of(function: Callable[..., Any]) -> Mapping[str, Any]:
    *_, rest = inspect.signature(inspect.unwrap(function), eval_str=True).parameters.values()
    return get_type_hints(get_args(rest.annotation)[0], include_extras=True)


def _argument(name: str, value: Any, kind: Any) -> Any:
    try:
        return value if kind is Parameter.empty else _as_kind(value, kind)
    except TypeError:
        shown = repr(value)
        if len(shown) > 60 or "\n" in shown:
            shown = f"of type {type(value).__name__}"
        raise InputError(f"{name} is {shown}. Give {_wanted(kind)}.") from None


def _as_kind(value: Any, kind: Any) -> Any:
    """`value` as the annotation asks for it, or else a TypeError."""
    origin, inner = get_origin(kind) or kind, get_args(kind)
    if origin in (Union, UnionType):
        for choice in inner:
            with suppress(TypeError):
                return _as_kind(value, choice)
        raise TypeError
    if hasattr(type(value), "tolist"):
        value = value.tolist()
    if origin in (Sequence, tuple):
        if isinstance(value, Sequence | MappingView) and not isinstance(value, str | bytes):
            items = list(cast(Sequence[Any], value))
            if origin is Sequence:
                return [_as_kind(item, inner[0]) for item in items]
            if len(items) == len(inner):
                return tuple(map(_as_kind, items, inner))
    elif origin is Literal:
        if isinstance(value, str) and value in inner:
            return value
    elif origin is bool:
        if isinstance(value, int) and value in (0, 1):
            return bool(value)
    elif origin in (float, int):
        if isinstance(value, numbers.Real) and not isinstance(value, bool):
            if origin is float:
                return value if isinstance(value, int) else float(value)
            if float(value).is_integer():
                return int(float(value))
    elif isinstance(value, origin):
        return value
    raise TypeError


def _wanted(kind: Any) -> str:
    """An annotation in words.

    >>> _wanted(float | Sequence[float] | None)
    'a number or a list of them'
    """
    origin, inner = get_origin(kind) or kind, get_args(kind)
    if origin in (Union, UnionType):
        is_path = any(get_origin(choice) is os.PathLike for choice in inner)
        passed_over = (NoneType, str) if is_path else (NoneType,)
        *others, last = (
            "a list of them" if get_origin(choice) is Sequence else _wanted(choice)
            for choice in inner
            if choice not in passed_over
        )
        return f"{', '.join(others)} or {last}" if others else last
    if origin is Sequence:
        return f"a list in which each is {_wanted(inner[0])}"
    if origin is tuple:
        return f"{len(inner)} values, of which each is {_wanted(inner[0])}"
    if origin is Literal:
        return " or ".join(f'"{word}"' for word in inner)
    return _WANTED.get(origin) or f"a {origin.__name__}"
