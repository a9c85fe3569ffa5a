"""The functions behind `aerotrain example`."""

import shutil
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from aerotrain.api.result import Result, Table
from aerotrain.arguments import checked
from aerotrain.errors import InputError, suggest
from aerotrain.formats.examples import KINDS, describe, examples
from aerotrain.formats.files import PathLike, atomic_file


class ExampleList(Result):
    """Table: "examples"."""

    def _summary(self) -> Sequence[str]:
        return ["Use a name in place of a file, or copy one out to edit: aerotrain example NAME"]

    def _json(self) -> Mapping[str, Any]:
        return {"examples": self._tables()[0].records()}

    def _tables(self) -> Sequence[Table]:
        rows = [
            (name, kind, describe(path)) for kind in KINDS for name, path in examples(kind).items()
        ]
        columns = dict(zip(("name", "kind", "description"), zip(*rows, strict=True), strict=True))
        return [Table("examples", "Examples", columns)]


class ExampleCopy(Result):
    path: Path
    _json_keys = ("path",)

    def _summary(self) -> Sequence[str]:
        return [f"Wrote {self.path}"]


def list_examples() -> ExampleList:
    """The trains, routes, tunnels, logs, studies and meshes that ship with aerotrain.

    Returns
    -------
    ExampleList
        The table "examples" has each one's name, kind and description.

    References
    ----------
    The manual: docs/conventions.md#commands.
    """
    return ExampleList()


@checked
def copy_example(name: str, folder: PathLike = ".", *, overwrite: bool = False) -> ExampleCopy:
    """Copy an example out, to edit.

    Parameters
    ----------
    name
        One that `list_examples` gives.
    folder
        Where to put it.
    overwrite
        Replace a file that is already there.

    Returns
    -------
    ExampleCopy
        `path` is the copy's.

    References
    ----------
    The manual: docs/conventions.md#commands.
    """
    shipped = examples(*KINDS)
    source = shipped.get(name.lower())
    if source is None:
        raise InputError(f'There is no example "{name}". {suggest(name, shipped)}')
    path = Path(folder) / source.name
    if path.exists() and not overwrite:
        raise InputError(f"{path} already exists. Choose another folder, or pass --overwrite.")
    with atomic_file(path) as scratch:
        shutil.copyfile(source, scratch)
    return ExampleCopy(path=path)
