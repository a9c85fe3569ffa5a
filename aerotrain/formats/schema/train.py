"""The train file as a whole."""

from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, field_validator, model_validator

from aerotrain.errors import InputError
from aerotrain.formats.schema.crosswind import CrosswindSection
from aerotrain.formats.schema.drive import DriveSection
from aerotrain.formats.schema.equipment import EquipmentSection
from aerotrain.formats.schema.section import AnyCase, Section
from aerotrain.formats.schema.shape import BodySection, EndSection

FORMAT = 1
MOST_VEHICLES = 500
LONGEST_TRAIN_M = 8000

VehicleKind = Literal["coach", "power-car", "locomotive", "covered", "tank", "container", "open"]


class AirSection(Section):
    temperature_C: float = Field(15, ge=-60, le=60)
    pressure_Pa: float | None = Field(None, ge=40_000, le=120_000)
    altitude_m: float | None = Field(None, ge=-1000, le=6000)
    humidity_percent: float = Field(0, ge=0, le=100)

    @model_validator(mode="after")
    def _pressure_or_altitude(self) -> Self:
        if self.pressure_Pa is not None and self.altitude_m is not None:
            raise InputError(
                "pressure_Pa and altitude_m are both given. Keep one.", key="altitude_m"
            )
        return self


class DavisSection(Section):
    """Each term given wins over the published `formula`, which wins over the estimate."""

    A_N: float | None = Field(None, ge=0, le=1e7)
    B_Ns_per_m: float | None = Field(None, ge=0, le=1e6)
    C_Ns2_per_m2: float | None = Field(None, ge=0, le=1e5)
    formula: Annotated[str, AnyCase] | None = None
    rolling: Annotated[Literal["fitted", "design-rules"], AnyCase] = "fitted"


class ReferenceSection(Section):
    """The measured train that this one is a variant of."""

    train: str = Field(min_length=1)


class CfdSection(Section):
    """Drag areas of the exported shape from CFD. They replace the estimate for that shape."""

    speed_kmh: float = Field(gt=0, le=700)
    friction_m2: float = Field(ge=0, le=1000)
    pressure_m2: float = Field(ge=0, le=1000)
    source: str = ""
    with_equipment: bool = False
    shape_digest: str | None = None


class VehicleSection(Section):
    """`count` like vehicles. Sizes, masses and equipment are those of one of them."""

    name: str | None = None
    kind: Annotated[VehicleKind, AnyCase] = "coach"
    count: int = Field(1, ge=1, le=MOST_VEHICLES)
    length_m: float = Field(ge=0.05, le=LONGEST_TRAIN_M)
    mass_t: float | None = Field(None, gt=0, le=5000)
    axles: int | None = Field(None, ge=1, le=200)
    loaded: bool = True
    body: BodySection | None = None
    nose: EndSection | None = None
    tail: EndSection | None = None
    equipment: EquipmentSection | None = None
    crosswind: CrosswindSection | None = None


class TrainFile(Section):
    IS_TRAIN_FILE: ClassVar = True

    format: int = FORMAT
    name: str | None = Field(None, max_length=500)
    mass_t: float | None = Field(None, gt=0, le=100_000)
    axles: int | None = Field(None, ge=1, le=4000)
    length_m: float | None = Field(None, ge=0.05, le=LONGEST_TRAIN_M)
    cars: int | None = Field(None, ge=1, le=MOST_VEHICLES)
    max_speed_kmh: float | None = Field(None, ge=1, le=700)
    rotating_mass_factor: float | None = Field(None, ge=1, le=1.5)
    track: Annotated[Literal["ballast", "slab"], AnyCase] = "ballast"
    cfd_library: str | None = Field(None, min_length=1)

    body: BodySection | None = None
    nose: EndSection | None = None
    tail: EndSection | None = None
    equipment: EquipmentSection | None = None
    vehicles: tuple[VehicleSection, ...] = ()
    air: AirSection | None = None
    davis: DavisSection | None = None
    reference: ReferenceSection | None = None
    cfd: CfdSection | None = None
    drive: DriveSection | None = None
    crosswind: CrosswindSection | None = None

    @model_validator(mode="before")
    @classmethod
    def _known_format(cls, table: Any) -> Any:
        version = table.get("format", FORMAT) if isinstance(table, dict) else FORMAT
        if str(version) != str(FORMAT):
            raise InputError(
                f"format is {version!r:.20}, and this release reads format {FORMAT}. "
                "Upgrade aerotrain, or correct the number.",
                key="format",
            )
        return table

    @field_validator("vehicles")
    @classmethod
    def _within_limits(cls, vehicles: tuple[VehicleSection, ...]) -> tuple[VehicleSection, ...]:
        count = sum(vehicle.count for vehicle in vehicles)
        length_m = sum(vehicle.count * vehicle.length_m for vehicle in vehicles)
        if count > MOST_VEHICLES or length_m > LONGEST_TRAIN_M:
            raise ValueError(
                f"{count} vehicles make {length_m:,.0f} m, and the limits are {MOST_VEHICLES} "
                f"and {LONGEST_TRAIN_M:,} m. Check the counts, and give each entry the length_m "
                "of one vehicle, in metres."
            )
        return vehicles

    @model_validator(mode="after")
    def _totals_agree(self) -> Self:
        for key in ("mass_t", "axles", "length_m", "cars"):
            stated, summed = getattr(self, key), self._sum_over_vehicles(key)
            if stated and summed and abs(stated - summed) > 0.005 * summed:
                cure = f"Correct them, or remove the train's own {key}."
                listed = sum(getattr(vehicle, key, 1) for vehicle in self.vehicles)
                if key != "cars" and abs(stated - listed) <= 0.005 * stated:
                    cure = f"Give each entry the {key} of one vehicle, not of all its count."
                raise InputError(
                    f"{key} is {stated:g}, but the vehicles add up to {summed:g}. {cure}", key=key
                )
        return self

    def total(self, key: Literal["mass_t", "axles", "length_m", "cars"]) -> float | None:
        """The whole train's figure, summed over its vehicles or else as stated."""
        return self._sum_over_vehicles(key) or getattr(self, key)

    def end(self, key: Literal["nose", "tail"]) -> EndSection | None:
        """The keys given for one end of the train: its vehicle's own, or else the train's."""
        if key == "nose":
            return (self.vehicles[0].nose if self.vehicles else None) or self.nose
        return (self.vehicles[-1].tail if self.vehicles else None) or self.tail

    @property
    def ends(self) -> list[EndSection]:
        return [end for end in (self.end("nose"), self.end("tail")) if end]

    def _sum_over_vehicles(self, key: str) -> float | None:
        each = [1 if key == "cars" else getattr(vehicle, key) for vehicle in self.vehicles]
        if None in each:
            return None
        return sum(one * vehicle.count for one, vehicle in zip(each, self.vehicles, strict=True))
