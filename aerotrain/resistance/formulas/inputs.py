"""What the published formulas know of a train."""

import math
from dataclasses import dataclass, replace
from typing import Literal

Role = Literal["locomotive", "power-car", "coach", "loaded-wagon", "empty-wagon"]

_FASTEST_METRO_KMH = 110


@dataclass(frozen=True)
class Group:
    """Like vehicles. The mass and the axles are those of them all; NaN is unknown."""

    role: Role
    cars: float
    mass_t: float
    axles: float


@dataclass(frozen=True)
class FormulaInputs:
    """A train in the papers' own units. What is unknown is NaN, and so is any result from it.

    A `uniform` set is one group of coaches whose drive is somewhere among them.
    """

    groups: tuple[Group, ...]
    uniform: bool = True
    length_m: float = math.nan
    section_area_m2: float = math.nan
    perimeter_m: float = math.nan
    max_speed_kmh: float = math.nan
    power_kW: float = 0.0
    bogies: float = math.nan
    pantographs: float = 0.0
    gap_m: float = 0.0
    ends_drag_coefficient: float = math.nan

    @property
    def mass_t(self) -> float:
        return sum(group.mass_t for group in self.groups)

    @property
    def axles(self) -> float:
        return sum(group.axles for group in self.groups)

    @property
    def cars(self) -> float:
        return sum(group.cars for group in self.groups)

    def only(self, *roles: Role) -> "FormulaInputs":
        return replace(self, groups=tuple(group for group in self.groups if group.role in roles))

    @property
    def hauled(self) -> "FormulaInputs":
        """All but the locomotives."""
        return self.only("power-car", "coach", "loaded-wagon", "empty-wagon")

    @property
    def kinds(self) -> tuple[str, ...]:
        """The kinds of train that this may be."""
        has_locomotive = bool(self.only("locomotive").groups)
        if not self.hauled.groups:
            return ("locomotive",)
        if self.only("loaded-wagon", "empty-wagon").groups:
            return ("freight",) if has_locomotive else ("freight", "wagons")
        if has_locomotive:
            return ("passenger",)
        if not self.uniform and not self.only("power-car").groups:
            return ("passenger", "wagons")
        too_fast = self.max_speed_kmh > _FASTEST_METRO_KMH
        return ("multiple unit",) if too_fast else ("multiple unit", "metro")
