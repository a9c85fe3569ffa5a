"""JSON and YAML 1.2 documents, read within limits, and the values inside them."""

import io
import json
import math
import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from aerotrain.errors import ImpossibleError, InputError, hushing
from aerotrain.formats.files import read_text

JSON_LIMIT_BYTES = 20_000_000
YAML_LIMIT_BYTES = 3_000_000
MOST_LEVELS = 40
MOST_VALUES = 2_000_000
_LIKENESS = 0.86
_MOST_KEYS = 100  # that are searched for typos
_SOUND_YAML = '%YAML 1.2\n---\ncars:\n  - {name: "A", mass: 4.5, axles: [4], driven: true}\n'
_COSTLY_YAML = re.compile(rf"<<|!!merge|(?:[\[{{]\s*){{{MOST_LEVELS}}}")


def read_document(path: Path) -> dict[str, Any]:
    """The mapping at the top of a .json file, or else of a YAML file."""
    is_json = path.suffix.lower() == ".json"
    text = read_text(path, JSON_LIMIT_BYTES if is_json else YAML_LIMIT_BYTES)
    text = text.replace("\N{NO-BREAK SPACE}", " ")  # as pasted from a page
    try:
        document = _parse_json(text, path) if is_json else _parse_yaml(text, path)
    except RecursionError:
        raise _too_deep(path) from None
    if not isinstance(document, dict):
        raise InputError(f"{path} does not hold keys and values. Check that it is the right file.")
    _check_size(document, path)
    return document


def format_json(document: Any) -> str:
    return json.dumps(document, indent=2, allow_nan=False) + "\n"


def format_yaml(document: Any) -> str:
    """YAML 1.2 with the keys in their given order, and each list of plain values on one line."""
    from ruamel.yaml import YAML

    yaml, text = YAML(pure=True), io.StringIO()
    yaml.version, yaml.width = (1, 2), 1000
    yaml.dump(_with_short_lists(document), text)
    return text.getvalue()


def _with_short_lists(value: Any) -> Any:
    from ruamel.yaml.comments import CommentedSeq
    from ruamel.yaml.scalarstring import DoubleQuotedScalarString

    if isinstance(value, dict):
        return {key: _with_short_lists(item) for key, item in value.items()}
    if not isinstance(value, list):
        return DoubleQuotedScalarString(value) if isinstance(value, str) else value
    items = CommentedSeq(map(_with_short_lists, value))
    if not any(isinstance(item, dict | list) for item in value):
        items.fa.set_flow_style()
    return items


def _parse_json(text: str, path: Path) -> Any:
    def without_repeats(pairs: Iterable[tuple[str, Any]]) -> dict[str, Any]:
        table: dict[str, Any] = {}
        for key, value in pairs:
            if key in table:
                raise ValueError(f'"{key:.60}" is given twice')
            table[key] = value
        return table

    try:
        return json.loads(text, object_pairs_hook=without_repeats)
    except ValueError as error:
        raise InputError(
            f"{path} is not valid JSON: {error}. Correct it there; JSON takes no comments, "
            "trailing commas or decimal commas."
        ) from None


def _parse_yaml(text: str, path: Path) -> Any:
    from ruamel.yaml import YAML
    from ruamel.yaml.error import YAMLError

    try:
        if _COSTLY_YAML.search(text):
            _check_events(text, path)
        with hushing("ruamel"):  # of reused anchors, which YAML allows
            return YAML(typ="safe", pure=True).load(text)
    except InputError:
        raise
    except (YAMLError, ValueError, TypeError, KeyError, AssertionError, AttributeError) as error:
        _check_yaml_library(path)
        mark = getattr(error, "problem_mark", None)
        place = f", line {mark.line + 1}" if mark else ""
        problem = " ".join(str(getattr(error, "problem", None) or error).split())
        raise InputError(
            f"{path}{place} is not valid YAML: {problem:.150}. Check the indents and brackets."
        ) from None


def _check_yaml_library(path: Path) -> None:
    """The library raises all kinds of error for bad files, so try it on a sound one."""
    from ruamel.yaml import YAML

    try:
        YAML(typ="safe", pure=True).load(_SOUND_YAML)
    except Exception as error:
        raise ImpossibleError(
            f"The library ruamel.yaml failed ({type(error).__name__}: {error!s:.100}), through no "
            f"fault of {path}. Upgrade ruamel.yaml."
        ) from error


def _check_events(text: str, path: Path) -> None:
    """Deep brackets and merged aliases take time before there is a document to measure."""
    from ruamel.yaml import YAML, events

    sizes: dict[str | None, int] = {}
    opened: list[tuple[str | None, int]] = []
    count = 0
    for event in YAML(typ="safe", pure=True).parse(text):
        count += sizes.get(event.anchor, 1) if isinstance(event, events.AliasEvent) else 1
        if isinstance(event, events.CollectionStartEvent):
            opened.append((event.anchor, count))
        elif isinstance(event, events.CollectionEndEvent):
            anchor, start = opened.pop()
            sizes[anchor] = count - start
        if len(opened) > MOST_LEVELS:
            raise _too_deep(path)
        if count > MOST_VALUES:
            raise _too_large(path)


def _check_size(document: Any, path: Path) -> None:
    """Count level by level, so that an alias counts each time that it is used."""
    level, count = [document], 0
    for _ in range(MOST_LEVELS):
        count += sum(map(len, level))
        if count > MOST_VALUES:
            raise _too_large(path)
        inner = (v for part in level for v in (part.values() if isinstance(part, dict) else part))
        level = [value for value in inner if isinstance(value, dict | list | tuple)]
        if not level:
            return
    raise _too_deep(path)


def _too_deep(path: Path) -> InputError:
    return InputError(f"{path} is nested over {MOST_LEVELS} levels deep. Check its brackets.")


def _too_large(path: Path) -> InputError:
    return InputError(
        f"{path} expands to over {MOST_VALUES:,} values. Remove aliases, or split it."
    )


@dataclass(frozen=True)
class Node:
    """A value in a document, which knows its place for error messages.

    >>> Node({"cars": [{"mass": 40}]}, "a.json")["cars"].items()[0]["mass"].number()
    40.0
    """

    value: Any
    source: str
    place: str = ""

    def __contains__(self, key: str) -> bool:
        return isinstance(self.value, dict) and self.value.get(key) is not None

    def __getitem__(self, key: str) -> "Node":
        if not isinstance(self.value, dict):
            raise self.error("should hold keys and values. Correct it.")
        inner = Node(self.value.get(key), self.source, f"{self.place}.{key}".lstrip("."))
        if inner.value is None:
            raise inner.error("is missing. Add it.")
        return inner

    def items(self) -> list["Node"]:
        """The entries of a list that is not empty."""
        if not isinstance(self.value, list) or not self.value:
            raise self.error("should be a list with entries. Correct it.")
        entries = enumerate(self.value, start=1)
        return [Node(value, self.source, f"{self.place}[{n}]") for n, value in entries]

    def number(self, low: float = -1e15, high: float = 1e15) -> float:
        try:
            value = math.nan if isinstance(self.value, bool) else float(self.value)
        except (TypeError, ValueError, OverflowError):
            value = math.nan
        if not low <= value <= high:
            allowed = "" if (low, high) == (-1e15, 1e15) else f" from {low:g} to {high:g}"
            raise self.error(f"is {self.value!r:.40}. Give a number{allowed}.")
        return value

    def optional(self, key: str, default: float, low: float = 0, high: float = 1e15) -> float:
        """The number under `key`, or `default` if there is none."""
        return self[key].number(low, high) if key in self else default

    def refuse_typos(self, known: Collection[str]) -> None:
        """Refuse a key that is nearly a known but absent one, whose default would apply unseen."""
        absent = [key for key in known if key not in self]
        for key in map(str, list(self.value)[:_MOST_KEYS] if isinstance(self.value, dict) else ()):
            meant = get_close_matches(key[:80].strip().lower(), absent, n=1, cutoff=_LIKENESS)
            if meant and key not in known:
                raise self.error(f'has the unknown key "{key:.60}". Did you mean "{meant[0]}"?')

    def text(self) -> str:
        if isinstance(self.value, dict | list):
            raise self.error("should be text. Correct it.")
        return str(self.value).strip()

    def error(self, problem: str) -> InputError:
        return InputError(f"{self.source}: {self.place or 'the document'} {problem}")
