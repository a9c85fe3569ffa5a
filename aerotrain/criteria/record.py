"""What a criterion is: its figures with their bands, how to measure them, its limits and chart."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from aerotrain.chart import Pane
from aerotrain.criteria.conditions import Conditions
from aerotrain.criteria.limits import Limit
from aerotrain.digits import number, with_band
from aerotrain.drag.buildup import DragBuildUp
from aerotrain.errors import InputError, quietly
from aerotrain.train.drag import build_up_of
from aerotrain.train.model import Train
from aerotrain.train.tunnel import is_full_size
from aerotrain.units import KMH

# By key. One that no criterion declares is a working: it is saved with a study, and never shown.
Figures = Mapping[str, float]


@dataclass(frozen=True, eq=False)
class Design:
    """A train under the conditions. Once it is `measured`, it has the figures that could be
    found, and by each other criterion's name the reason why it is `missing`."""

    train: Train
    conditions: Conditions
    figures: Figures = field(default_factory=dict)
    missing: Mapping[str, str] = field(default_factory=dict)

    @property
    def speed_mps(self) -> float:
        return self.conditions.speed_kmh * KMH

    @property
    def top_speed_mps(self) -> float:
        return self.train.max_speed_mps or self.speed_mps

    @property
    def is_full_size(self) -> bool:
        with suppress(InputError):  # a design that another release saved may no longer be built
            return quietly(lambda: is_full_size(self.train))  # its notices came with its drag
        return True

    @property
    def build_up(self) -> DragBuildUp:
        self.need_shape()
        return build_up_of(self.train, self.speed_mps)

    def need_shape(self) -> None:
        if not self.train.has_shape:
            raise InputError(f"{self.train.path.name} gives no shape. Add [body] and [nose].")

    def need_full_size(self) -> None:
        self.need_shape()
        if not self.is_full_size:
            raise InputError(
                "The limits are for full-size trains, and this body stands "
                f"{self.train.body.hull.top_m:.2g} m high. Scale a model with --length-m."
            )


@dataclass(frozen=True)
class Band:
    """Half-widths for a figure's key: of one design's value, and of the change from one design to
    another. The second comes with its source, in words."""

    own: Callable[[str, Figures], float]
    of_change: Callable[[str, Figures, Figures], tuple[float, str]]


NO_SOURCE = "none, since the figures are exact or were stated"
EXACT = Band(lambda key, figures: 0.0, lambda key, before, after: (0.0, NO_SOURCE))
OF_ANOTHER = Band(lambda key, figures: 0.0, EXACT.of_change)  # it is itself a band, so not compared


@dataclass(frozen=True)
class Figure:
    """A number that a criterion gives."""

    key: str
    name: str
    unit: str
    band: Band
    better: int = 0  # −1 where less is better, 1 where more is, and 0 where that depends
    words: str = ""  # which follow it in a verdict. A criterion is judged by its first with some
    alias: str = ""  # its short name in a study file
    places: int = 99  # the most decimals that mean anything
    # For a share of an EU limit, in %: whether that limit applies to a design.
    eu_limit: Callable[[Design], bool] | None = None

    @property
    def label(self) -> str:
        return f"{self.name} ({self.unit})" if self.unit else self.name

    @property
    def phrase(self) -> str:
        """The name inside a sentence."""
        is_proper = self.name.startswith(("Davis", "CO₂"))
        return self.name if is_proper else self.name[0].lower() + self.name[1:]

    def text(self, value: float, band: float | None = None) -> str:
        said = with_band(value, band) if band else number(value, most=self.places)
        return f"{said} {self.unit}".rstrip()


@dataclass(frozen=True, eq=False)
class Criterion:
    """Figures that are measured together. With none to judge by, it has no row in a verdict.

    `measure` raises an AerotrainError that says why, where it cannot. `limits` gives each that
    applies, and one whose figure is missing has NaN for its value. `note` and `cannot_see` take
    the baseline, if there is one, and then the design.
    """

    name: str
    figures: Sequence[Figure]
    measure: Callable[[Design], Figures]
    limits: Callable[[Design], Iterable[Limit]] = lambda design: ()
    chart: Callable[[Design], Sequence[Pane]] = lambda design: ()
    note: Callable[[Sequence[Design]], str] = lambda designs: ""
    cannot_see: Callable[[Design, Design], str] = lambda before, after: ""
    is_slow: bool = False  # so a study measures it for every design only if it is named

    @property
    def judged_by(self) -> list[Figure]:
        return [figure for figure in self.figures if figure.words]


def blind_to(*keys: str) -> Callable[[Design, Design], str]:
    """The `cannot_see` of a method that these keys of [equipment] do not reach."""

    def settings(design: Design, key: str) -> set[object]:
        spec = design.train.spec
        sections = (spec.equipment, *(vehicle.equipment for vehicle in spec.vehicles))
        return {(n, v) for n, each in enumerate(sections) if (v := getattr(each, key, None))}

    def cannot_see(before: Design, after: Design) -> str:
        changed = [f"equipment.{k}" for k in keys if settings(before, k) != settings(after, k)]
        return f"The model does not see the change in {', '.join(changed)}." if changed else ""

    return cannot_see
