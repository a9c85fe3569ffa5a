"""The [drive] section."""

from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from aerotrain.errors import InputError
from aerotrain.formats.schema.section import AnyCase, Section

MOST_EFFORT_POINTS = 5000

_RATING_KEYS = ("max_force_kN", "max_power_kW", "effort_speed_kmh", "effort_kN")
_SUPPLY_KEYS = ("efficiency", "regen_force_kN", "regen_power_kW", "regen_efficiency")


class DriveSection(Section):
    """A `locomotive` from a file, an electric drive by its ratings, or an effort table."""

    kind: Annotated[Literal["electric", "table", "diesel-electric"], AnyCase] | None = None
    locomotive: str | None = Field(None, min_length=1, max_length=1000)
    count: int = Field(1, ge=1, le=20)

    max_force_kN: float | None = Field(None, gt=0, le=1e6)
    max_power_kW: float | None = Field(None, gt=0, le=1e9)
    effort_speed_kmh: tuple[Annotated[float, Field(ge=0, le=1000)], ...] | None = Field(
        None, min_length=2, max_length=MOST_EFFORT_POINTS
    )
    effort_kN: tuple[Annotated[float, Field(ge=0, le=1e6)], ...] | None = None

    efficiency: float | None = Field(None, ge=0.05, le=1)
    regen_force_kN: float | None = Field(None, ge=0, le=1e6)
    regen_power_kW: float | None = Field(None, ge=0, le=1e9)
    regen_efficiency: float | None = Field(None, ge=0, le=1)
    auxiliary_kW: float | None = Field(None, ge=0, le=10_000)
    co2_g_per_kWh: float | None = Field(None, ge=0, le=3000)

    braking_mps2: float | None = Field(None, ge=0.01, le=5)
    friction_brake_kN: float | None = Field(None, ge=0, le=1e6)
    max_acceleration_mps2: float | None = Field(None, ge=0.01, le=10)

    @model_validator(mode="after")
    def _one_description(self) -> Self:
        own = [key for key in (*_RATING_KEYS, *_SUPPLY_KEYS) if getattr(self, key) is not None]
        if self.locomotive and own:
            raise InputError(
                f"locomotive and {own[0]} are both given, but a locomotive's file holds its "
                "whole drive. Keep one.",
                key=own[0],
            )
        if self.kind == "diesel-electric" and not self.locomotive:
            raise InputError(
                'a diesel-electric has a file of its own. Add locomotive = "st44".', key="kind"
            )
        if self.count > 1 and not self.locomotive:
            raise InputError(
                "count is for locomotives in multiple. Give whole-train figures.", key="count"
            )
        return self

    @model_validator(mode="after")
    def _sound_table(self) -> Self:
        speeds, forces = self.effort_speed_kmh or (), self.effort_kN or ()
        if len(speeds) != len(forces) or (self.kind == "table" and not speeds):
            raise InputError(
                f"effort_speed_kmh has {len(speeds)} values and effort_kN has {len(forces)}. "
                "Give one effort for each speed, at two speeds or more.",
                key="effort_kN",
            )
        for slower, faster in pairwise(speeds):
            if faster <= slower:
                raise InputError(
                    f"effort_speed_kmh goes from {slower:g} to {faster:g}. List rising speeds.",
                    key="effort_speed_kmh",
                )
        return self
