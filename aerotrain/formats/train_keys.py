"""A dotted key of a train file: how the file spells it, and what it may hold."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, get_args

from pydantic import BaseModel

from aerotrain.errors import InputError, suggest
from aerotrain.formats.schema.train import TrainFile
from aerotrain.formats.train_file import POINT_AXES, axis_of


def train_key(key: str, place: str) -> tuple[str, set[Any]]:
    """A dotted key as the train file spells it, and the types that its value may have."""
    names: list[str] = []
    kinds: set[Any] = {TrainFile}
    steps = [step.strip() for step in key.split(".")]
    for done, step in enumerate(steps):
        if names and names[-1] in POINT_AXES:
            return ".".join([*names, *_point(names[-1], steps[done:], f'{place}, "{key}"')]), {
                float
            }
        if names == ["vehicles"]:
            if not step.isdecimal():
                raise InputError(f'{place}, "{key}" names no vehicle. Write "vehicles.1.{step}".')
            names.append(step)
            continue
        fields = _fields(kinds)
        name = next((name for name in fields if name.lower() == step.lower()), None)
        if name is None:
            cure = suggest(step, fields) if fields else f'End it at "{names[-1]}".'
            raise InputError(f'{place}, "{key}" is no key of a train file. {cure}')
        names.append(name)
        kinds = set(_leaves(fields[name].annotation))
    if fields := _fields(kinds):
        raise InputError(f'{place}, "{key}" is a section. Name a key in it: {", ".join(fields)}.')
    return ".".join(names), kinds


def _point(curve: str, steps: Sequence[str], place: str) -> tuple[str, str]:
    """A point's number, and the letter of its axis."""
    axis = axis_of(curve, steps[-1])
    if len(steps) != 2 or not steps[0].isdecimal() or axis is None:
        raise InputError(f"{place} names no number of a point. {how_to_name(curve)}")
    return steps[0].lstrip("0") or "0", POINT_AXES[curve][axis]


def how_to_name(curve: str) -> str:
    names = " or ".join(f'"{curve}.2.{letter}"' for letter in POINT_AXES[curve])
    return f"End it like {names}, with points counted from 1."


def _fields(kinds: set[Any]) -> Mapping[str, Any]:
    sections = [kind for kind in kinds if isinstance(kind, type) and issubclass(kind, BaseModel)]
    return sections[0].model_fields if sections else {}


def _leaves(annotation: Any) -> Iterator[Any]:
    if isinstance(annotation, type):
        yield annotation
    for argument in get_args(annotation):
        yield from _leaves(argument)
