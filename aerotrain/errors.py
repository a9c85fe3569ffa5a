"""Errors and notices. Every message names the file, the place and the cure where it can.

Messages are written with the command's flags, and a caller in Python reads them with keywords.
"""

import math
import re
import threading
import warnings
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace
from difflib import get_close_matches
from pathlib import PurePath
from typing import TypeVar

_Kept = TypeVar("_Kept")
_Word = TypeVar("_Word", bound=str)
_Number = TypeVar("_Number", bound=float | None)

_FLAG = re.compile(r"(?<!\S)(?<!`wsl )--([a-z][a-z0-9-]*)(?![\w/-]|\.\w)(?:=([+-]?\w+))?")
_SWITCHES = ("overwrite", "whole", "fit_wind", "keep_mesh", "from_fields")
# Flags that are followed by a value, or that Python spells in another way.
_PHRASES = {
    r"aerotrain inspect --plot\b": "`inspect_mesh(...).plot()`",
    r"--(method|flavour|out) (wave|empirical|com|org|flow\.vtu)\b": r'`\1="\2"`',
}
_MOST_NAMED = 12
_filtering = threading.RLock()


class AerotrainError(Exception):
    """Base of every error that aerotrain raises on purpose."""

    @property
    def text(self) -> str:
        """The message as it was written, with flags."""
        return super().__str__()

    def __str__(self) -> str:
        return for_caller(self.text)


class InputError(AerotrainError, ValueError):
    """Bad input. The command exits with 2.

    `key` is the train file's key at fault, dotted as `Train.changed` takes it, or else None.
    """

    def __init__(self, *args: object, key: str | None = None) -> None:
        super().__init__(*args)
        self.key = _dotted(key)


class ImpossibleError(AerotrainError):
    """A well-formed request that cannot be met, such as a stalled train. Exits with 1."""


class AerotrainWarning(UserWarning):
    """A method was used outside its range, or something was assumed."""


@dataclass(frozen=True)
class Notice:
    """A warning as data. `str(notice)` spells it for whoever is calling.

    `code` names its kind, and stays the same when the `text` is reworded. `key` is the train file's
    key that it is about, if any. `train` names the train, where a result holds several.
    """

    text: str
    code: str = "general"
    key: str | None = None
    train: str | None = None

    def __str__(self) -> str:
        return spelt([self])[0]

    def to_dict(self) -> dict[str, str | None]:
        return {**vars(self), "text": for_caller(self.text)}


# Each listener keeps a notice, and says whether it was new.
_listeners: ContextVar[tuple[Callable[[Notice], bool], ...]] = ContextVar("listeners", default=())
_command: ContextVar[list[Notice] | None] = ContextVar("command", default=None)
_holding: ContextVar[bool] = ContextVar("holding", default=False)


def warn(text: str, code: str = "general", key: str | None = None) -> None:
    """Give a notice, as in `warn("No mass is given.", "mass-assumed", "mass_t")`."""
    notify([Notice(text, code, _dotted(key))])


def notify(notices: Iterable[Notice], train: str | None = None) -> None:
    """Give notices to every open collection, and in Python issue the new ones as warnings."""
    named = (replace(notice, train=train) if train else notice for notice in notices)
    new = [each for each in named if False not in [hear(each) for hear in _listeners.get()]]
    for message in () if _holding.get() or is_command() else spelt(new):
        warnings.warn(message, AerotrainWarning, stacklevel=3)


@contextmanager
def _collecting(form: Callable[[Notice], _Kept], *, alone: bool) -> Iterator[list[_Kept]]:
    found: list[_Kept] = []
    heard: set[_Kept] = set()

    def hear(notice: Notice) -> bool:
        if is_new := (kept := form(notice)) not in heard:
            heard.add(kept)
            found.append(kept)
        return is_new

    listeners = _listeners.set((hear,) if alone else (*_listeners.get(), hear))
    holding = _holding.set(alone or _holding.get())
    try:
        yield found
    finally:
        _listeners.reset(listeners)
        _holding.reset(holding)


def collect_notices() -> AbstractContextManager[list[Notice]]:
    """Gather the notices that are given inside the block, each once. Blocks may nest."""
    return _collecting(lambda notice: notice, alone=False)


def collect_warnings() -> AbstractContextManager[list[str]]:
    """The same, for their texts alone."""
    return _collecting(lambda notice: notice.text, alone=False)


@contextmanager
def hold_notices() -> Iterator[list[Notice]]:
    """Gather the notices, and leave it to the caller to give or drop them. An error gives them."""
    try:
        with _collecting(lambda notice: notice, alone=True) as held:
            yield held
    except BaseException:
        notify(held)
        raise


def quietly(work: Callable[[], _Kept]) -> _Kept:
    """Work on a train that the user did not ask about, whose notices would only mislead."""
    with _collecting(lambda notice: None, alone=True):
        return work()


@contextmanager
def hushing(library: str) -> Iterator[None]:
    """Drop the Python warnings of a library that has no switch for them. The filters are the whole
    process's, so threads take turns, and each leaves them as they were."""
    with _filtering, warnings.catch_warnings():
        warnings.filterwarnings("ignore", module=library)
        yield


def distinct(notices: Iterable[Notice]) -> list[Notice]:
    """Each once, and not again without the train that another names."""
    found = dict.fromkeys(notices)
    named = {notice.text for notice in found if notice.train}
    return [notice for notice in found if notice.train or notice.text not in named]


def spelt(notices: Iterable[Notice]) -> list[str]:
    """Each text once, for whoever is calling, after the names of all that it is about.

    >>> spelt([Notice("Give --mass-t.", train=name) for name in ("A", None, "B")])
    ['A and B: Give `mass_t`.']
    """
    trains: dict[str, list[str]] = {}
    for notice in distinct(notices):
        trains.setdefault(notice.text, []).extend(filter(None, [notice.train]))
    for names in (names for names in trains.values() if len(names) > _MOST_NAMED):
        names[1:] = [f"{len(names) - 1:,} more"]
    return [
        f"{listed(names)}: {for_caller(text)}" if names else for_caller(text)
        for text, names in trains.items()
    ]


def _dotted(key: str | None) -> str | None:
    """
    >>> _dotted("vehicles[2].nose"), _dotted("[drive]")
    ('vehicles.2.nose', 'drive')
    """
    return key.replace("[", ".").replace("]", "").strip(".") if key else None


def without_folders(message: str, files: Iterable[PurePath]) -> str:
    """The message with these files by their bare names, for a reader on another machine."""
    for file in (file for file in files if file.name):
        message = message.replace(str(file), file.name)
    return message


def listed(words: Sequence[str]) -> str:
    """
    >>> listed(["a"]), listed(["a", "b", "c"])
    ('a', 'a, b and c')
    """
    return " and ".join(filter(None, (", ".join(words[:-1]), *words[-1:])))


@contextmanager
def as_command() -> Iterator[None]:
    """Inside the block, messages keep their flags, and the command shows the notices itself."""
    with collect_notices() as found:
        token = _command.set(found)
        try:
            yield
        finally:
            _command.reset(token)


def is_command() -> bool:
    return _command.get() is not None


def command_notices() -> list[Notice]:
    """All that the running command has given so far."""
    return list(_command.get() or ())


def for_caller(message: str) -> str:
    """The message as it stands for the command, and with keywords for its flags in Python.

    >>> for_caller("Give --mass-t, or pass --overwrite, --forward=+x or --method wave.")
    'Give `mass_t`, or pass `overwrite=True`, `forward="+x"` or `method="wave"`.'
    """
    if is_command():
        return message
    for phrase, in_python in _PHRASES.items():
        message = re.sub(phrase, in_python, message)
    return _FLAG.sub(_as_keyword, message)


def _as_keyword(flag: re.Match[str]) -> str:
    keyword = flag[1].replace("-", "_")
    if flag[2]:
        return f'`{keyword}="{flag[2]}"`'
    return f"`{keyword}=True`" if keyword in _SWITCHES else f"`{keyword}`"


def suggest(word: str, known: Iterable[str]) -> str:
    """The cure for an unknown name: the nearest known one, or else all of them.

    >>> suggest("lenght_m", ["length_m", "width_m"])
    'Did you mean "length_m"?'
    """
    by_lower = {name.lower(): name for name in known}
    if nearest := get_close_matches(word.lower(), by_lower, n=1):
        return f'Did you mean "{by_lower[nearest[0]]}"?'
    return f"Choose from: {', '.join(by_lower.values())}."


def chosen(name: str, word: str, known: Collection[_Word]) -> _Word:
    """The known word that is meant, in any letter case."""
    for each in known:
        if each == word.strip().lower():
            return each
    raise InputError(f'{name} "{word:.40}" is unknown. {suggest(word, known)}')


def check_range(name: str, value: _Number, low: float, high: float = math.inf) -> _Number:
    """Return `value`, or refuse it unless it is None, or finite and from `low` to `high`."""
    if value is not None and not (math.isfinite(value) and low <= value <= high):
        allowed = f"of at least {low:g}" if high == math.inf else f"from {low:g} to {high:g}"
        raise InputError(f"{name} is {value:g}. Give a number {allowed}.")
    return value
