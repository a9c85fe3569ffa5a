"""What a case is asked to be: the flow, the surroundings and the effort."""

import math
from dataclasses import dataclass, field
from typing import Literal

from aerotrain.air import Air
from aerotrain.foam.inlet import Inlet
from aerotrain.foam.stages import Flavour
from aerotrain.foam.surroundings import Surroundings, Tunnel

Turbulence = Literal["sst", "transition", "ddes"]
TURBULENCE_MODELS: tuple[Turbulence, ...] = ("sst", "transition", "ddes")

_INTENSITY = 0.005  # of the oncoming air's turbulence
_VISCOSITY_RATIO = 10.0  # its eddy viscosity over the air's own


@dataclass(frozen=True)
class Quality:
    """How fine a mesh is. The train's size is the root of its frontal area."""

    name: str
    cells_across: float  # background cells over the train's size
    layers: int  # on the ends, where no y+ is asked for
    iterations: int  # at most, for a short train


QUALITIES = {
    quality.name: quality
    for quality in (
        Quality("draft", cells_across=3.2, layers=2, iterations=600),
        Quality("standard", cells_across=6.2, layers=3, iterations=600),
        Quality("fine", cells_across=12.0, layers=4, iterations=1200),
    )
}


@dataclass(frozen=True)
class Setup:
    """The train stands still, and the air and the ground move past it towards +x."""

    name: str
    speed_mps: float
    air: Air = field(default_factory=Air)
    roughness_m: float = 0.0
    quality: Quality = QUALITIES["standard"]
    flavour: Flavour = "com"
    turbulence: Turbulence = "sst"
    yaw_rad: float = 0.0  # positive where the air moves towards +y
    surroundings: Surroundings = None
    y_plus: float | None = None
    track_roughness_m: float = 0.0
    whole: bool = False  # even if a half model would do
    inlet: Inlet | None = None  # of a case that holds the tail alone

    @property
    def unsteady(self) -> bool:
        return self.turbulence == "ddes"

    @property
    def situation(self) -> str:
        place = "in open air"
        if isinstance(self.surroundings, Tunnel):
            place = f"in a tunnel of {self.surroundings.area_m2:g} m²"
        elif self.surroundings:
            place = f"in a cutting {self.surroundings.depth_m:g} m deep"
        return f"{place} at {math.degrees(self.yaw_rad):g}° of yaw" if self.yaw_rad else place

    @property
    def air_velocity_mps(self) -> tuple[float, float, float]:
        """The train's speed along the track, plus the wind across it that makes the yaw."""
        return self.speed_mps, self.speed_mps * math.tan(self.yaw_rad), 0.0

    @property
    def air_speed_mps(self) -> float:
        return math.hypot(*self.air_velocity_mps)

    @property
    def inflow_turbulence(self) -> dict[str, float]:
        """k, ω and, by Langtry and Menter's correlation, the Reynolds number of transition."""
        k = 1.5 * (_INTENSITY * self.air_speed_mps) ** 2
        percent = 100 * _INTENSITY
        return {
            "k": k,
            "omega": k / (_VISCOSITY_RATIO * self.air.kinematic_viscosity_m2_per_s),
            "ReThetat": 1173.51 - 589.428 * percent + 0.2196 / percent**2,
        }
