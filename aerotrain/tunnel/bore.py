"""A tunnel as the one-dimensional methods see it. Friction factors are Fanning's."""

import math
from bisect import bisect
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

LINING_FRICTION = 0.005  # a 5 m bore with 5 mm roughness, as at Patchway
PORTAL_LOSS = 0.5  # of the dynamic pressure of air that enters past a square edge
END_CORRECTION = 0.6  # radii of outside air that move with the column in a tube, at each end
_PERIMETER_PER_ROOT_AREA = 3.87  # Patchway has 3.83 and Simplon 3.92
_FLARE_STEPS = 8
_HOOD_WALL_M = 0.5
_WINDOW_LOSS = 1 / 0.61**2 - 1 - PORTAL_LOSS  # a sharp hole's jet has 0.61 of its area
_SHUT_SHARE = 1e-6  # of the bore's area


def half_circle_radius_m(area_m2: float) -> float:
    """With its image in the ground, a bore is a round tube of this radius."""
    return math.sqrt(2 * area_m2 / math.pi)


def horseshoe_perimeter_m(area_m2: float) -> float:
    return _PERIMETER_PER_ROOT_AREA * math.sqrt(area_m2)


@dataclass(frozen=True)
class Tube:
    """A plain bore, open at both ends, with still air in it before the train comes."""

    length_m: float
    area_m2: float
    perimeter_m: float
    friction: float = LINING_FRICTION
    ballast: bool = True  # it damps waves, as slab track does not

    @classmethod
    def horseshoe(cls, length_m: float, area_m2: float) -> Self:
        """A tunnel with the usual perimeter and lining.

        >>> round(Tube.horseshoe(1000, 25).perimeter_m, 2)
        19.35
        """
        return cls(length_m, area_m2, horseshoe_perimeter_m(area_m2))

    @property
    def radius_m(self) -> float:
        return half_circle_radius_m(self.area_m2)


@dataclass(frozen=True)
class Reach:
    """A stretch of one section. One that is `faired` joins the next without a loss."""

    start_m: float
    end_m: float
    area_m2: float
    perimeter_m: float
    friction: float
    name: str = ""  # as a message calls it
    faired: bool = False

    def losses_into(self, following: "Reach") -> tuple[float, float]:
        """The loss where they meet, for air that goes on and for air that comes back.

        Both refer to the speed in the narrower. A widening has the Borda–Carnot loss.
        """
        narrow_m2, wide_m2 = sorted((self.area_m2, following.area_m2))
        step = 0.0 if self.faired else 1 - narrow_m2 / wide_m2
        widening, narrowing = step**2, PORTAL_LOSS * step
        return (widening, narrowing) if self.area_m2 == narrow_m2 else (narrowing, widening)


@dataclass(frozen=True)
class Shaft:
    """A duct from the bore to the open air. `loss` is that of its grilles, dampers and bends."""

    position_m: float
    area_m2: float
    length_m: float
    perimeter_m: float
    friction: float = LINING_FRICTION
    loss: float = 0.0

    @property
    def column_m(self) -> float:
        """The length of the air that moves."""
        return self.length_m + 2 * END_CORRECTION * math.sqrt(self.area_m2 / math.pi)

    @property
    def wall_loss(self) -> float:
        return self.friction * self.perimeter_m * self.length_m / self.area_m2


@dataclass(frozen=True)
class Hood:
    """The tunnel's first `length_m`. Its section goes evenly from the mouth's to `area_m2`."""

    length_m: float
    area_m2: float
    mouth_area_m2: float
    vent_area_m2: float = 0.0  # of all its windows, which are alike and evenly spaced
    windows: int = 10

    def reaches(self, friction: float) -> list[Reach]:
        steps = 1 if self.mouth_area_m2 == self.area_m2 else _FLARE_STEPS
        step_m, step_m2 = self.length_m / steps, (self.area_m2 - self.mouth_area_m2) / steps
        areas_m2 = [self.mouth_area_m2 + (step + 0.5) * step_m2 for step in range(steps)]
        return [
            Reach(
                *(step * step_m, (step + 1) * step_m, area_m2, horseshoe_perimeter_m(area_m2)),
                *(friction, "the hood", step < steps - 1),
            )
            for step, area_m2 in enumerate(areas_m2)
        ]

    def vents(self) -> list[Shaft]:
        pitch_m, area_m2 = self.length_m / self.windows, self.vent_area_m2 / self.windows
        return [
            Shaft((window + 0.5) * pitch_m, area_m2, _HOOD_WALL_M, 0.0, loss=_WINDOW_LOSS)
            for window in range(self.windows)
        ]


@dataclass(frozen=True)
class RailTunnel(Tube):
    """A tube as it is built. Positions are from the entry portal, and `sections` do not overlap."""

    shafts: tuple[Shaft, ...] = ()
    sections: tuple[Reach, ...] = ()
    hood: Hood | None = None
    solid_angle_sr: float = math.tau  # that the exit portal radiates into
    name: str = ""
    states_track: bool = field(default=False, compare=False, kw_only=True)

    def on_track(self, track: str) -> "RailTunnel":
        """With a train's track, unless it states its own."""
        return self if self.states_track else replace(self, ballast=track == "ballast")

    @cached_property
    def reaches(self) -> tuple[Reach, ...]:
        """The whole length, in order: the hood, the sections and the bore between them."""
        bore = Reach(0.0, self.length_m, self.area_m2, self.perimeter_m, self.friction)
        found = self.hood.reaches(self.friction) if self.hood else []
        last = replace(bore, start_m=self.length_m)
        for reach in (*sorted(self.sections, key=lambda section: section.start_m), last):
            reached_m = found[-1].end_m if found else 0.0
            if reach.start_m - reached_m > 1e-9 * self.length_m:
                found.append(replace(bore, start_m=reached_m, end_m=reach.start_m))
            found.append(reach)
        return tuple(found[:-1])

    @cached_property
    def vents(self) -> tuple[Shaft, ...]:
        """The open shafts and the hood's windows, in order."""
        every = (*self.shafts, *(self.hood.vents() if self.hood else ()))
        opened = (vent for vent in every if vent.area_m2 > _SHUT_SHARE * self.area_m2)
        return tuple(sorted(opened, key=lambda vent: vent.position_m))

    @property
    def narrowest(self) -> Reach:
        return min(self.reaches, key=lambda reach: reach.area_m2)

    def reach_at(self, position_m: float) -> Reach:
        return self.reaches[bisect(self.reaches, position_m, 1, key=lambda each: each.start_m) - 1]

    def reversed(self) -> "RailTunnel":
        """The same tunnel from its other portal. A hood becomes sections and shafts."""
        length_m, reaches = self.length_m, self.reaches[::-1]
        joins = [*(reach.faired for reach in reaches[1:]), False]
        sections = tuple(
            replace(
                reach, start_m=length_m - reach.end_m, end_m=length_m - reach.start_m, faired=faired
            )
            for reach, faired in zip(reaches, joins, strict=True)
        )
        shafts = tuple(replace(vent, position_m=length_m - vent.position_m) for vent in self.vents)
        return replace(self, shafts=shafts, sections=sections, hood=None)
