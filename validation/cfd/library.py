"""The library's cases and their records."""

import json
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from typing import Any, Literal

LISTS = [Path(__file__).with_name(name) for name in ("cases.jsonl", "tails.jsonl")]
RECORDS = Path(__file__).with_name("records")

Role = Literal[
    "fit",
    "test",
    "drawn",
    "mesh",
    "gear",
    "equipped",
    "equipped-test",
    "match",
    "match-tail",
    "tail",
    "tail-test",
    "ddes",
    "whole-test",
    "coupled",
    "walls",
    "yaw",
    "yaw-test",
    "check",
    "lever",
    "measured",
]
Record = dict[str, Any]


@dataclass(frozen=True)
class Case:
    """One OpenFOAM run. No fit or choice of model may look at a case whose role is "drawn" or
    ends in "test".

    `train` holds a train file's keys, and `sculpt` takes its loft outside the built-in shapes.
    An end that has a mesh's keys, such as `stretch`, is lofted without them and then reshaped.
    """

    name: str
    role: Role
    train: dict[str, Any]
    sculpt: dict[str, float] = field(default_factory=dict)
    quality: str = "standard"
    export: dict[str, Any] = field(default_factory=dict)  # further keywords of `export_foam`
    bogies_m: list[float] = field(default_factory=list)  # where the meshed ones are centred
    fairing: str = "none"
    ahmed_slant_deg: float | None = None  # the Ahmed body, in place of a train
    inflow: dict[str, float] = field(default_factory=dict)  # makes it tail-only, in this air

    @property
    def record_path(self) -> Path:
        return RECORDS / ("tails" if self.inflow else "") / f"{self.name}.json"

    @property
    def record(self) -> Record | None:
        return json.loads(self.record_path.read_text()) if self.record_path.exists() else None


def cases(*roles: Role) -> list[Case]:
    """The listed cases that have one of these roles, or else all of them."""
    listed = (case for path in LISTS for case in _parsed(path.read_text()))
    return [case for case in listed if not roles or case.role in roles]


@lru_cache(len(LISTS))
def _parsed(text: str) -> list[Case]:
    return [Case(**json.loads(line)) for line in text.splitlines()]
