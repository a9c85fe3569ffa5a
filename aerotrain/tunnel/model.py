"""A train and a tunnel as the one-dimensional methods see them. Friction factors are Fanning's."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from aerotrain.air import Air
from aerotrain.arrays import Floats
from aerotrain.errors import InputError, warn

if TYPE_CHECKING:
    from aerotrain.drag.buildup import DragBuildUp

LINING_FRICTION = 0.005  # a 5 m bore with 5 mm roughness, as at Patchway
PORTAL_LOSS = 0.5  # of the dynamic pressure of air that enters past a square edge
MOST_BLOCKAGE = 0.9
# The air under the floor is sheared between the train and the track, which takes up about half
# of the momentum that bogies and underbody give it. Chosen with the Simplon tests in view.
SHELTERED_SHARE = 0.5
_PERIMETER_PER_ROOT_AREA = 3.87  # Patchway has 3.83 and Simplon 3.92


@dataclass(frozen=True)
class RailTunnel:
    """A plain tube, open at both ends, with still air in it before the train comes."""

    length_m: float
    area_m2: float
    perimeter_m: float
    friction: float = LINING_FRICTION
    ballast: bool = True  # it damps waves, as slab track does not

    @classmethod
    def horseshoe(cls, length_m: float, area_m2: float) -> "RailTunnel":
        """A tunnel with the usual perimeter and lining.

        >>> round(RailTunnel.horseshoe(1000, 25).perimeter_m, 2)
        19.35
        """
        return cls(length_m, area_m2, _PERIMETER_PER_ROOT_AREA * math.sqrt(area_m2))

    @property
    def radius_m(self) -> float:
        """Of the half circle with the same area."""
        return math.sqrt(2 * self.area_m2 / math.pi)


@dataclass(frozen=True)
class Taper:
    """The share of the full section that an end has reached, by distance from its tip."""

    distances_m: tuple[float, ...] = (0.0,)
    shares: tuple[float, ...] = (1.0,)

    @classmethod
    def from_sections(cls, distances_m: Floats, areas_m2: Floats, full_m2: float) -> "Taper":
        """The growth of `areas_m2` up to where it first reaches `full_m2`."""
        shares = np.minimum(np.maximum.accumulate(areas_m2) / min(full_m2, areas_m2.max()), 1)
        count = int(np.argmax(shares > 1 - 1e-9)) + 1
        return cls(tuple(distances_m[:count].tolist()), tuple(shares[:count].tolist()))

    @classmethod
    def paraboloid(cls, length_m: float) -> "Taper":
        """Even growth of the section over `length_m`."""
        return cls((0.0, length_m), (0.0, 1.0))

    @property
    def length_m(self) -> float:
        return self.distances_m[-1]


@dataclass(frozen=True)
class TunnelTrain:
    """A train of one section between two tapers.

    `friction` holds the drag between the ends, equipment included, apart from the `sheltered`
    drag that passes to the track and is the same in a tunnel as outside. The ends' drag areas
    are those of open air, and give their loss coefficients in any bore.
    """

    length_m: float
    area_m2: float
    perimeter_m: float
    friction: float
    nose_drag_m2: float
    tail_drag_m2: float
    nose: Taper = Taper()
    tail: Taper = Taper()
    sheltered_m2: float = 0.0

    @classmethod
    def from_build_up(
        cls, build_up: "DragBuildUp", drag_area_m2: float | None = None
    ) -> "TunnelTrain":
        """The body with its mean section between the ends, and its parts scaled to a drag area."""
        body = build_up.body
        scale = 1.0 if drag_area_m2 is None else drag_area_m2 / build_up.drag_area_m2
        parts_m2 = {part: scale * area_m2 for part, area_m2 in build_up.parts_m2.items()}
        nose_drag_m2, tail_drag_m2 = parts_m2.pop("nose"), parts_m2.pop("tail")
        sheltered_m2 = SHELTERED_SHARE * (parts_m2["bogies"] + parts_m2["underbody"])
        side_drag_m2 = sum(parts_m2.values()) - sheltered_m2
        stations_m, areas_m2 = body.hull.stations_m, body.hull.section_areas_m2
        between_m = np.linspace(body.nose_end_m, body.tail_start_m, 1001)[1:-1]
        area_m2 = float(np.interp(between_m, stations_m, areas_m2).mean())
        return cls(
            body.length_m,
            area_m2,
            body.perimeter_m,
            side_drag_m2 / (body.perimeter_m * body.length_m),
            nose_drag_m2,
            tail_drag_m2,
            Taper.from_sections(stations_m - stations_m[0], areas_m2, area_m2),
            Taper.from_sections(stations_m[-1] - stations_m[::-1], areas_m2[::-1], area_m2),
            sheltered_m2,
        )

    @property
    def side_drag_m2(self) -> float:
        return self.friction * self.perimeter_m * self.length_m

    @property
    def drag_area_m2(self) -> float:
        """In open air."""
        return self.nose_drag_m2 + self.side_drag_m2 + self.sheltered_m2 + self.tail_drag_m2

    def blockage(self, tunnel: RailTunnel) -> float:
        """The share β of the bore that the train fills. A bore that is too small is refused."""
        if self.area_m2 > MOST_BLOCKAGE * tunnel.area_m2:
            verdict = "is smaller than" if tunnel.area_m2 < self.area_m2 else "barely clears"
            raise InputError(
                f"A tunnel of {tunnel.area_m2:g} m² {verdict} the train, whose section is "
                f"{self.area_m2:.3g} m². Give the whole bore's area, of at least "
                f"{self.area_m2 / MOST_BLOCKAGE:.3g} m²."
            )
        return self.area_m2 / tunnel.area_m2

    def nose_loss(self, tunnel: RailTunnel) -> float:
        """Total pressure lost at the nose, over the dynamic pressure of the air past the train.

        The nose's drag spread over the annulus, as friction is.
        """
        return self.nose_drag_m2 / (tunnel.area_m2 * (1 - self.blockage(tunnel)))

    def tail_loss(self, tunnel: RailTunnel) -> float:
        """The Borda–Carnot loss β², plus the open-air base suction, which fades as β grows."""
        blockage = self.blockage(tunnel)
        return blockage**2 + self.tail_drag_m2 / tunnel.area_m2 * (1 - blockage)


@dataclass(frozen=True, eq=False)
class AddedDrag:
    """Drag area above open air's, against the head's distance past the entry portal.

    It is linear between positions, which never fall, and zero outside them.
    """

    positions_m: Floats
    areas_m2: Floats

    @classmethod
    def by_share_inside(cls, train: TunnelTrain, length_m: float, whole_m2: float) -> "AddedDrag":
        """`whole_m2` times the share of the train that is within a stretch of `length_m`."""
        events_m = np.sort([0, length_m, train.length_m, length_m + train.length_m])
        return cls(events_m, np.array([0, 1, 1, 0]) * min(length_m / train.length_m, 1) * whole_m2)

    @property
    def mean_m2(self) -> float:
        return float(np.trapezoid(self.areas_m2, self.positions_m) / np.ptp(self.positions_m))

    def C_Ns2_per_m2(self, air: Air) -> Floats:
        return 0.5 * air.density_kg_per_m3 * self.areas_m2


def least_drag(train: TunnelTrain, tunnel: RailTunnel) -> AddedDrag:
    """The push of the pressure gradient on the train, were its friction that of open air.

    A one-dimensional flow spreads the slipstream over the bore and so lowers the friction, which
    in open air already allows for a slipstream. That can leave a long, rough train in a short or
    wide tunnel with less drag than outside, so this is the floor of a passage's mean.
    """
    whole_m2 = train.drag_area_m2 * train.blockage(tunnel)
    return AddedDrag.by_share_inside(train, tunnel.length_m, whole_m2)


def floored(added: AddedDrag, train: TunnelTrain, tunnel: RailTunnel) -> AddedDrag:
    """`added`, or else `least_drag` where that is more, with a warning."""
    least = least_drag(train, tunnel)
    if least.mean_m2 > added.mean_m2 + 0.01 * train.drag_area_m2:
        warn(
            "A tunnel is too short or too wide for one-dimensional flow past this train, so its "
            "added drag is a rough floor: the push of the pressure gradient alone."
        )
    return max(added, least, key=lambda drag: drag.mean_m2)
