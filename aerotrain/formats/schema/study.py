"""The study file."""

from collections.abc import Iterator, Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from aerotrain.formats.schema.rules import MOST_SPACES, GaugeSection, SightSection, SpaceSection
from aerotrain.formats.schema.section import AnyCase, Section

FORMAT = 1
MOST_DESIGNS = 20_000
MOST_VARIED = 20
MOST_CFD_RUNS = 500
_SPELLINGS = {
    "minimize": "minimise",
    "maximize": "maximise",
    "optimize": "optimise",
    "lhs": "latin-hypercube",
    "latin_hypercube": "latin-hypercube",
    "latin hypercube": "latin-hypercube",
}


def _respelt(word: Any) -> Any:
    return _SPELLINGS.get(word.strip().lower(), word) if isinstance(word, str) else word


Method = Annotated[
    Literal["grid", "latin-hypercube", "optimise"], AnyCase, BeforeValidator(_respelt)
]
Names = Annotated[
    tuple[str, ...], BeforeValidator(lambda names: [names] if isinstance(names, str) else names)
]


class RangeSection(Section):
    """The numbers from `min` to `max`. A grid takes `steps` of them, evenly spaced."""

    min: float = Field(ge=-1e9, le=1e9)
    max: float = Field(ge=-1e9, le=1e9)
    steps: int | None = Field(None, ge=2, le=MOST_DESIGNS)

    @model_validator(mode="after")
    def _rising(self) -> Self:
        if self.min >= self.max:
            raise ValueError("min is not below max. Swap them, or put a single value under [set].")
        return self


class BoundSection(Section):
    """Bounds on a figure. The ratios are to the starting design's."""

    min: float | None = None
    max: float | None = None
    min_ratio: float | None = Field(None, gt=0, le=1000)
    max_ratio: float | None = Field(None, gt=0, le=1000)

    @model_validator(mode="after")
    def _some_room(self) -> Self:
        if not self.model_fields_set:
            raise ValueError("no bound is given. Write { min = ... } or { max = ... }.")
        for low, high in ((self.min, self.max), (self.min_ratio, self.max_ratio)):
            if low is not None and high is not None and low > high:
                raise ValueError("the lower bound is above the upper one. Swap them.")
        return self


class StudyFile(Section):
    format: int = FORMAT
    name: str | None = Field(None, max_length=500)
    train: Any
    method: Method = "grid"
    designs: int | None = Field(None, ge=1, le=MOST_DESIGNS)
    seed: int = Field(0, ge=0)
    minimise: Names = ()
    maximise: Names = ()

    speed_kmh: float | None = None
    route: str | None = None
    # How the route's table is read. What was read is digested, so these need not be.
    column: str | tuple[str, ...] | dict[str, str] | None = Field(None, exclude=True)
    encoding: str | None = Field(None, exclude=True)
    driver: str | None = None
    time_s: float | None = None
    margin_percent: float | None = None
    trips_per_year: float | None = None
    tunnel_area_m2: float | None = None
    tunnel: str | None = None
    sealing_s: float | None = None
    boom_distance_m: float | None = None
    cab_length_m: float | None = None

    fair: bool = True
    best: int = Field(3, ge=0, le=100)
    foam_quality: Annotated[Literal["draft", "standard", "fine", "none"], AnyCase] = "standard"
    foam_flavour: Annotated[Literal["com", "org"], AnyCase] = "com"
    foam_equipment: bool = False
    cfd_runs: int = Field(0, ge=0, le=MOST_CFD_RUNS)
    cfd_batch: int | None = Field(None, ge=1, le=MOST_CFD_RUNS)
    cfd_library: str | None = Field(None, min_length=1)

    set: dict[str, Any] = Field(default_factory=dict)
    vary: dict[str, Any]
    constraints: dict[str, Any] = Field(default_factory=dict)
    spaces: dict[str, SpaceSection] = Field(default_factory=dict, max_length=MOST_SPACES)
    sight: SightSection | None = None
    gauge: GaugeSection | None = None

    @model_validator(mode="after")
    def _runs_can_be_spent(self) -> Self:
        if self.cfd_runs == 1:
            raise ValueError("cfd_runs is 1, and the start takes one. Give 2 or more.")
        if self.cfd_runs and self.foam_quality == "none":
            raise ValueError('cfd_runs needs cases, and foam_quality is "none". Give a quality.')
        if self.cfd_batch and not self.cfd_runs:
            raise ValueError("cfd_batch is given without cfd_runs. Add that, or remove it.")
        return self

    @model_validator(mode="before")
    @classmethod
    def _known_format(cls, table: Any) -> Any:
        version = table.get("format", FORMAT)
        if str(version) != str(FORMAT):
            raise ValueError(
                f"format is {version!r:.20}, and this release reads format {FORMAT}. "
                "Upgrade aerotrain, or correct the number."
            )
        names = {key.lower() for key in table}
        if names & {"body", "davis", "vehicles"} and "train" not in names:
            raise ValueError('this is a train file. Name it in a study file, as train = "...".')
        return {_respelt(key): value for key, value in table.items()}


def dotted(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """A table's values by dotted key, whether or not the keys were quoted. A range stays one value.

    >>> dict(dotted({"nose": {"length_m": {"min": 4, "max": 8}}, "body.width_m": [3]}))
    {'nose.length_m': {'min': 4, 'max': 8}, 'body.width_m': [3]}
    """
    for key, value in table.items():
        inner = {name.lower() for name in value} if isinstance(value, Mapping) else set()
        if inner and inner.isdisjoint({*RangeSection.model_fields, "from", "to"}):
            yield from dotted(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", value
