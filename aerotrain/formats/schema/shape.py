"""The sections that describe a shape: [body], [nose] and [tail]."""

import re
from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, field_validator, model_validator

from aerotrain.errors import InputError
from aerotrain.formats.schema.curves import Curve, Outline
from aerotrain.formats.schema.section import AnyCase, Section

Axis = Annotated[Literal["x", "y", "z", "+x", "+y", "+z", "-x", "-y", "-z"], AnyCase]
Units = Annotated[Literal["m", "cm", "mm", "in", "ft"], AnyCase]
EndShape = Literal["flat", "elliptic", "wedge", "duckbill", "drawn"]

_SIZE_KEYS = ("width_m", "height_m", "corner_radius_m", "section_area_m2", "perimeter_m")
_MESH_KEYS = ("tail_mesh", "units", "forward", "up", "mesh_length_m", "extend", "as_drawn")


class BodySection(Section):
    """The constant section by its sizes or its outline, or a mesh; and the skin."""

    width_m: float | None = Field(default=None, ge=0.01, le=10)
    height_m: float | None = Field(default=None, ge=0.01, le=10)
    corner_radius_m: float | None = Field(default=None, ge=0, le=5)
    section_area_m2: float | None = Field(default=None, ge=1e-4, le=100)
    perimeter_m: float | None = Field(default=None, ge=0.03, le=60)
    clearance_m: float | None = Field(default=None, ge=0, le=100)
    outline_m: Outline | None = None

    mesh: str | None = None
    units: Units | None = None
    forward: Axis | None = None
    up: Axis | None = None
    mesh_length_m: float | None = Field(default=None, ge=0.01, le=5000)
    as_drawn: str | None = None
    extend: bool | None = None
    tail_mesh: str | None = None

    finish: Annotated[Literal["smooth", "painted", "riveted", "corrugated"], AnyCase] | None = None
    roughness_mm: float | None = Field(default=None, ge=0, le=100)
    boundary_layer: Annotated[
        Literal["auto", "laminar", "turbulent", "mixed", "rough"], AnyCase
    ] = "auto"

    @field_validator("as_drawn")
    @classmethod
    def _known_guesses(cls, given: str | None) -> str | None:
        words = (given or "").lower().replace(",", " ").split()
        if not all(re.fullmatch(r"scene|pose|width|all|part[1-9][0-9]{0,8}", w) for w in words):
            raise ValueError(
                'Give "scene", "pose", "width" or a part such as "part2", several with commas, '
                'or "all".'
            )
        return ",".join(words) or None

    @model_validator(mode="after")
    def _mesh_or_sizes(self) -> Self:
        for key in _SIZE_KEYS if self.mesh else _MESH_KEYS:
            if getattr(self, key) is not None:
                cause = "cannot be given beside a mesh" if self.mesh else "needs a mesh"
                raise InputError(f'"{key}" {cause}. Remove it.', key=key)
        return self

    @model_validator(mode="after")
    def _outline_stands_alone(self) -> Self:
        for key in ("mesh", "corner_radius_m") if self.outline_m else ():
            if getattr(self, key) is not None:
                raise InputError(f'"outline_m" and "{key}" are both given. Keep one.', key=key)
        return self

    def as_sizes(self) -> Self:
        """With the outline's width, height and clearance in its place, where none are stated."""
        if not self.outline_m:
            return self
        y_m, z_m = zip(*self.outline_m, strict=True)
        drawn = {"width_m": 2 * max(y_m), "height_m": max(z_m) - min(z_m), "clearance_m": min(z_m)}
        unstated = {key: size for key, size in drawn.items() if getattr(self, key) is None}
        return self.model_copy(update={**unstated, "outline_m": None})


class EndSection(Section):
    """A nose or a tail. Keys left out take the shape's own defaults."""

    CURVES: ClassVar = ("roof_m", "floor_m", "half_width_m")
    RESHAPING: ClassVar = ("stretch", "raise_m", "widen")

    shape: Annotated[EndShape, AnyCase] | None = None
    length_m: float | None = Field(default=None, ge=0, le=100)
    edge_radius_m: float | None = Field(default=None, ge=0, le=5)
    tip_height_ratio: float | None = Field(default=None, ge=0.05, le=0.95)
    side_fullness: float | None = Field(default=None, ge=1.2, le=6)
    plan_fullness: float | None = Field(default=None, ge=1.2, le=6)

    roof_m: Curve | None = None
    floor_m: Curve | None = None
    half_width_m: Curve | None = None

    stretch: float | None = Field(default=None, ge=0.2, le=10)
    raise_m: float | None = Field(default=None, ge=-10, le=10)
    widen: float | None = Field(default=None, ge=0.3, le=3)

    @property
    def drawn_length_m(self) -> float:
        curves = filter(None, (self.roof_m, self.floor_m, self.half_width_m))
        return max((points[-1][0] for points in curves), default=0.0)
