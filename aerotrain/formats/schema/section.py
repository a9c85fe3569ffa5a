"""The base of every validated section, and its error messages."""

import math
from collections.abc import Mapping
from typing import Any, ClassVar, TypeVar, get_args, get_origin

from pydantic import BaseModel, BeforeValidator, ConfigDict, ValidationError, model_validator

from aerotrain.errors import InputError, suggest
from aerotrain.ranges import likely_units

_MOST_PROBLEMS = 5
_LARGEST = 1e15

# Marks a choice among lower-case words, so that "Wedge" reads as "wedge".
AnyCase = BeforeValidator(lambda word: word.strip().lower() if isinstance(word, str) else word)


class _UnknownKeyError(InputError):
    def __init__(self, key: str, section: type[BaseModel]) -> None:
        super().__init__(f'unknown key "{key}". {suggest(key, section.model_fields)}', key=key)


class Section(BaseModel):
    """A frozen table of a TOML file. Keys match in any letter case; unknown keys are errors.

    A validator raises an InputError to name the key at fault, from its own section on.
    """

    IS_TRAIN_FILE: ClassVar = False

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _match_keys(cls, table: Any) -> Any:
        if not isinstance(table, Mapping):
            return table
        known = {name.lower(): name for name in cls.model_fields}
        matched: dict[str, Any] = {}
        for key, value in table.items():
            name = known.get(str(key).strip().lower())
            if name is None:
                raise _UnknownKeyError(str(key), cls)
            if name in matched:
                raise InputError(f'"{name}" is given twice. Keep one.', key=name)
            if isinstance(value, bool) and "bool" not in str(cls.model_fields[name].annotation):
                raise InputError(f'"{name}" cannot be true or false. Give it a value.', key=name)
            matched[name] = value
        return matched


_Model = TypeVar("_Model", bound=BaseModel)


def validate(model: type[_Model], table: Any, source: str) -> _Model:
    """Build `model` from a parsed file, or raise an error that names `source` and the keys."""
    try:
        return model.model_validate(table)
    except ValidationError as error:
        problems = error.errors()[:_MOST_PROBLEMS]
        text = "\n".join(f"{source}: {_describe(problem, model)}" for problem in problems)
        key = _key_of(problems[0]) if getattr(model, "IS_TRAIN_FILE", False) else None
        raise InputError(text, key=key) from None


def dotted(key: str) -> str:
    """
    >>> dotted("vehicles[2].mass_t")
    'vehicles.2.mass_t'
    """
    return key.replace("[", ".").replace("]", "")


def _place_of(problem: Mapping[str, Any]) -> str:
    steps = (f"[{step + 1}]" if isinstance(step, int) else f".{step}" for step in problem["loc"])
    return "".join(steps).lstrip(".")


def _key_of(problem: Mapping[str, Any]) -> str:
    within = getattr(problem.get("ctx", {}).get("error"), "key", None)
    return ".".join(filter(None, (_place_of(problem), within)))


def _describe(problem: Mapping[str, Any], model: type[BaseModel]) -> str:
    place = _place_of(problem)
    message: str = problem["msg"]
    if problem["type"] == "missing":
        return f"{place} is missing. Add it."
    if problem["type"] == "value_error":
        cause = problem["ctx"]["error"]
        if isinstance(cause, _UnknownKeyError) and (homes := _homes(cause.key or "", model)):
            message = f'"{cause.key}" is out of place. Move it {" or ".join(homes)}.'
        return f"{f'in {place}, ' if place else ''}{message.removeprefix('Value error, ')}"
    if problem["type"] == "model_type":
        message = "It should be a table of keys"
    text = f"{place} is {problem['input']!r:.60}. {message.replace('Input should', 'It should')}."
    return f"{text} {_likely_cause(problem)}".rstrip()


def _likely_cause(problem: Mapping[str, Any]) -> str:
    """Of a number that is past one of its bounds."""
    value, bounds = problem["input"], problem.get("ctx", {})
    if type(value) not in (int, float) or abs(value) > _LARGEST or not bounds.keys() & {"ge", "le"}:
        return ""
    key = next(step for step in reversed(problem["loc"]) if isinstance(step, str))
    return likely_units(key, value, bounds.get("ge", 0), bounds.get("le", math.inf))


def _homes(key: str, model: type[BaseModel]) -> list[str]:
    """Where in the file `key` is known. TOML puts a key under the last heading above it."""
    homes = ["above the first [section]"] if key in model.model_fields else []
    for name, field in model.model_fields.items():
        kinds = (field.annotation, *get_args(field.annotation))
        if any(key in getattr(kind, "model_fields", ()) for kind in kinds):
            listed = get_origin(field.annotation) in (tuple, list)
            homes.append(f"under [[{name}]]" if listed else f"under [{name}]")
    return homes
