"""A designer's rules, and the margin by which a body meets each."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from aerotrain.arrays import Floats
from aerotrain.errors import InputError
from aerotrain.formats.schema.rules import Ends, GaugeSection, SightSection, SpaceSection
from aerotrain.geometry.body import Body
from aerotrain.geometry.margins import Depth, box_margin_m, gauge_margin_m, sight_margin_m

_DECIMALS = 6  # so that a body that lies on its gauge is within it


@dataclass(frozen=True)
class Rules:
    spaces: Mapping[str, SpaceSection] = field(default_factory=dict)
    sight: SightSection | None = None
    gauge: GaugeSection | None = None

    def __post_init__(self) -> None:
        taken = [_key("sight"), _key("gauge"), _key("")]
        for name in self.spaces:
            if _key(name) in taken:
                raise InputError(f'a space cannot be called "{name:.40}" here. Rename it.')
            taken.append(_key(name))

    @property
    def by_key(self) -> dict[str, SpaceSection | SightSection | GaugeSection]:
        """Each rule, by the key of its margin."""
        named = {**self.spaces, "sight": self.sight, "gauge": self.gauge}
        return {_key(name): rule for name, rule in named.items() if rule}

    def to_dict(self) -> dict[str, Any]:
        return {key: rule.model_dump(mode="json") for key, rule in self.by_key.items()}

    def margins_m(self, body: Body) -> dict[str, float]:
        found: dict[str, float] = {}
        depth = None
        for key, rule in self.by_key.items():
            if isinstance(rule, GaugeSection):
                found[key] = gauge_margin_m(body.solids, np.array(rule.outline_m))
                continue
            depth = depth or Depth(body.hull)
            if isinstance(rule, SpaceSection):
                corners_m = np.array([rule.x_m, rule.y_m, rule.z_m]).T
                found[key] = min(box_margin_m(depth, *at) for at in _at(rule.end, corners_m, body))
            else:
                line_m = np.array([rule.eye_m, (-rule.track_m, 0.0, 0.0)])
                lines = _at(rule.end, line_m, body)
                found[key] = min(sight_margin_m(depth, *at, rule.reach_m) for at in lines)
        return {key: round(margin_m, _DECIMALS) + 0.0 for key, margin_m in found.items()}


def _at(ends: Ends, pair_m: Floats, body: Body) -> Iterator[tuple[Floats, Floats]]:
    """Two points that are given from a tip, at each end. At the tail they are turned about."""
    if ends != "tail":
        yield pair_m[0], pair_m[1]
    if ends != "nose":
        turned_m = pair_m * [-1, -1, 1] + [body.length_m, 0, 0]
        yield turned_m[0], turned_m[1]


def _key(name: str) -> str:
    return "_".join(re.findall(r"[^\W_]+", name.lower())) + "_margin_m"
