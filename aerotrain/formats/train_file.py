"""Read, change and write train files."""

from collections.abc import Iterator, Mapping
from functools import cache
from pathlib import Path
from typing import Any, get_args

from aerotrain.errors import InputError
from aerotrain.formats.files import write_text
from aerotrain.formats.schema.section import dotted, validate
from aerotrain.formats.schema.train import FORMAT, TrainFile
from aerotrain.formats.toml_file import format_toml, read_toml

_OTHER_TOOLS_SUFFIXES = (".yaml", ".yml", ".json")
_TRAIN_SUFFIXES = (".toml", ".txt", "")
POINT_AXES = {"roof_m": "xz", "floor_m": "xz", "half_width_m": "xy", "outline_m": "yz"}
_MOST_LEVELS = 16  # a train file has six


def read_train_file(path: Path) -> TrainFile:
    """The train in a train file, in another tool's file, or in a bare mesh."""
    suffix = path.suffix.lower()
    if suffix in _TRAIN_SUFFIXES:
        table = read_toml(path)
    elif suffix in _OTHER_TOOLS_SUFFIXES:
        from aerotrain.formats.exchange.trains import read_train_table

        table = read_train_table(path)
    else:
        table = {"body": {"mesh": path.name, "finish": "smooth"}}
    return validate(TrainFile, table, str(path))


def train_from_table(table: Mapping[str, Any], path: Path) -> TrainFile:
    """The train that has these keys. `path` is what messages call it."""
    return validate(TrainFile, _as_in_toml(table, str(path)), str(path))


def _as_in_toml(value: Any, source: str, steps: tuple[str, ...] = ()) -> Any:
    """A copy in a parsed file's own types, in place of numpy's, paths and other mappings."""
    if len(steps) > _MOST_LEVELS:
        raise InputError(
            f"{source}: {steps[0]:.60} is nested over {_MOST_LEVELS} deep, or holds itself. "
            "Give a train file's keys.",
            key=steps[0],
        )
    if hasattr(type(value), "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        given = ((key, item) for key, item in value.items() if item is not None)
        return {key: _as_in_toml(item, source, (*steps, str(key))) for key, item in given}
    if isinstance(value, list | tuple):
        return [_as_in_toml(item, source, (*steps, "")) for item in value]
    return value.as_posix() if isinstance(value, Path) else value


def train_table(spec: TrainFile) -> dict[str, Any]:
    """The keys that were given, as plain nested data."""
    return {"format": FORMAT, **spec.model_dump(mode="json", exclude_unset=True, exclude_none=True)}


def write_train_file(spec: TrainFile, path: Path) -> None:
    write_text(path, format_toml(train_table(spec)))


def change_keys(spec: TrainFile, keys: Mapping[str, Any], source: str) -> TrainFile:
    """Set dotted keys, such as "vehicles.2.count" or "nose.roof_m.3.z". Lists count from 1."""
    table = train_table(spec)
    for key, value in keys.items():
        *sections, name = steps = _steps(str(key))
        value = _as_in_toml(value, source, steps)
        if not POINT_AXES.keys().isdisjoint(sections):
            point, axis = _point_in(table, ".".join(steps), source)
            point[axis] = value
            continue
        place: Any = table
        for section in sections:
            if isinstance(place, dict):
                place = place.setdefault(_as_in(place, section), {})
            elif isinstance(place, list) and _index(section) in range(len(place)):
                place = place[int(section) - 1]
            else:
                place = None
        if not isinstance(place, dict):
            raise InputError(
                f'{source} has no place for "{key}". Write keys like "nose.length_m" or '
                '"vehicles.1.count", with vehicles counted from 1.',
                key=".".join(steps),
            )
        place.pop(_as_in(place, name), None)
        if value is not None:
            place[name] = value
    return validate(TrainFile, table, source)


def _steps(key: str) -> tuple[str, ...]:
    """A key in any letter case, or as a message spells it, in the parts that the file has.

    >>> _steps("Vehicles[2].Mass_T"), _steps("DAVIS.a_n")
    (('vehicles', '2', 'mass_t'), ('davis', 'A_N'))
    """
    steps = (step.strip() for step in dotted(key).split("."))
    return tuple(_spellings().get(step.lower(), step) for step in steps)


@cache
def _spellings() -> dict[str, str]:
    def names(kind: Any) -> Iterator[str]:
        for name, field in getattr(kind, "model_fields", {}).items():
            yield from (name, *names(field.annotation))
        for inner in get_args(kind):
            yield from names(inner)

    return {name.lower(): name for name in names(TrainFile)}


def _as_in(table: Mapping[Any, Any], name: str) -> Any:
    """The key of this name, as an earlier change may have spelt it."""
    return next((key for key in table if str(key).strip().lower() == name.lower()), name)


def value_at(table: Mapping[str, Any], key: str) -> Any:
    """What a train's table gives for a dotted key, or None."""
    steps = _steps(key)
    place: Any = table
    for curve, step in zip(["", "", *steps], steps, strict=False):
        if isinstance(place, list):
            index = axis_of(curve, step) if curve in POINT_AXES else _index(step)
            place = dict(enumerate(place)).get(-1 if index is None else index)
        else:
            place = place.get(step) if isinstance(place, Mapping) else None
    return place


def axis_of(curve: str, name: str) -> int | None:
    """Which of a point's two numbers a letter or a number names.

    >>> axis_of("roof_m", "z"), axis_of("outline_m", "1"), axis_of("roof_m", "y")
    (1, 0, None)
    """
    first, second = list(POINT_AXES[curve])
    return {first: 0, "1": 0, second: 1, "2": 1}.get(name.lower())


def _index(step: str) -> int | None:
    return int(step) - 1 if step.isdecimal() and len(step) < 9 else None


def _point_in(table: Mapping[str, Any], key: str, source: str) -> tuple[list[Any], int]:
    """The point that a key such as "nose.roof_m.3.z" names, and the place of the number in it."""
    steps = key.split(".")
    after = next(i for i, step in enumerate(steps, start=1) if step in POINT_AXES)
    curve, name, rest = ".".join(steps[:after]), steps[after - 1], steps[after:]
    if len(rest) != 2 or (axis := axis_of(name, rest[1])) is None:
        letters = " or ".join(f'"{curve}.2.{letter}"' for letter in POINT_AXES[name])
        raise InputError(
            f'{source}: "{key}" names no number of a point. Write it like {letters}.', key=curve
        )
    if not (points := value_at(table, curve)):
        raise InputError(
            f'{source} has no {curve}, so "{key}" cannot move. Draw the curve first.', key=curve
        )
    if not isinstance(point := value_at(table, f"{curve}.{rest[0]}"), list) or len(point) != 2:
        raise InputError(
            f'{source}: "{key}" names no point of {curve}. Count them from 1 to {len(points)}.',
            key=curve,
        )
    return point, axis
