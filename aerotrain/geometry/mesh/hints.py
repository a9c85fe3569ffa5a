"""What the user and the file say about a mesh, and how to ask the user for more."""

import re
from dataclasses import dataclass

from aerotrain.units import LENGTH_UNITS_M


@dataclass(frozen=True)
class Hints:
    """`name` is for messages, which name keys and not flags if a train file names the mesh."""

    name: str
    units: str | None = None
    forward: str | None = None
    up: str | None = None
    length_m: float | None = None
    file_units: str | None = None
    file_up: str | None = None
    as_drawn: str | None = None
    in_train_file: bool = False

    def may_change(self, what: str) -> bool:
        """Whether the "scene", the "pose" or the "width" is left to be guessed."""
        return not {what, "all"} & set((self.as_drawn or "").split(","))

    @property
    def part(self) -> int | None:
        """The number of the part that is known to be the train's."""
        found = re.search(r"part(\d+)", self.as_drawn or "")
        return int(found[1]) if found else None

    @property
    def unit_m(self) -> float | None:
        return LENGTH_UNITS_M.get(self.units or self.file_units or "")

    def cure(self, *options: str, join: str = "and") -> str:
        """How to give these options, each a key of [body] with or without its value.

        >>> Hints("a.stl").cure("up=+y", "mesh_length_m")
        'pass --up=+y and --length-m'
        >>> Hints("a.stl", in_train_file=True).cure("up=+y", "mesh_length_m")
        'set body.up = "+y" and body.mesh_length_m'
        """
        if self.in_train_file:
            keys = ("body." + re.sub("=(.+)", r' = "\1"', option) for option in options)
            return "set " + f" {join} ".join(keys)
        flags = ("--" + option.removeprefix("mesh_").replace("_", "-") for option in options)
        return "pass " + f" {join} ".join(flags).replace("--units=", "--units ")
