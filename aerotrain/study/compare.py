"""`aerotrain compare` in Python."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Unpack

import numpy as np

from aerotrain.api.limits import Limit, labelled
from aerotrain.api.result import Result, Table, with_warnings
from aerotrain.api.traction.route import RouteLike
from aerotrain.api.train import MeshOptions, TrainLike, load_train, train_with
from aerotrain.arguments import checked
from aerotrain.chart import Chart, Pane, Series
from aerotrain.digits import decimals_of, fixed, number
from aerotrain.errors import InputError, Notice, hold_notices, listed, notify, spelt, warn
from aerotrain.formats.files import is_one_of
from aerotrain.formats.tables.reader import ColumnMap
from aerotrain.study.assess import Assessment, Design, assess
from aerotrain.study.conditions import Conditions, conditions_for
from aerotrain.study.difference import UNSURE_MEANING, difference, value_of
from aerotrain.study.figures import (
    FIGURES,
    Figures,
    davis_in,
    describe,
    is_part,
    keys_of,
    parts_m2,
)
from aerotrain.study.verdict import LABEL_WIDTH, Entrant, Ruling, ruling_on
from aerotrain.train.bore import TunnelLike
from aerotrain.train.davis import reference_of
from aerotrain.train.model import Train
from aerotrain.train.tunnel import is_full_size
from aerotrain.units import KMH, KN, KW

MOST_TRAINS = 12
_LIKE_LENGTH = 0.1


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Comparison(Result):
    """Each train against the first.

    Tables: "criteria" (the verdict), "limits", "figures" (a row a train), "differences" and
    "side_by_side". `own_notices` gives each train's, by its name.
    """

    conditions: Conditions
    designs: Mapping[str, Design]
    assessed: Mapping[str, Assessment]
    own_notices: Mapping[str, Sequence[Notice]]

    @property
    def figures(self) -> Mapping[str, Figures]:
        return {name: found.figures for name, found in self.assessed.items()}

    @cached_property
    def ruling(self) -> Ruling:
        return ruling_on([Entrant(n, self.designs[n], found) for n, found in self.assessed.items()])

    @property
    def limits(self) -> Sequence[Limit]:
        return self.ruling.limits

    @property
    def speed_kmh(self) -> float:
        return self.conditions.speed_kmh

    @property
    def least_drag(self) -> str:
        """The name of the train with the least drag area."""
        return min(self.figures, key=self._area_m2)

    @property
    def rival(self) -> str:
        """What the least drag is measured against: the first train, or else the runner-up."""
        first, *others = self.figures
        return min(others, key=self._area_m2) if first == self.least_drag else first

    def verdict(self) -> str:
        """Which train has the least drag. `ruling` has every criterion."""
        best, rival = self.least_drag, self.rival
        found = difference("drag_area_m2", self.figures[rival], self.figures[best])
        assert found is not None
        if not found.significant:
            return f"The drag of {best} cannot be told from that of {rival}."
        return f"{best} has {number(-(found.percent or 0), 2)} % less drag than {rival}."

    @property
    def judged(self) -> Mapping[str, Figures]:
        """The figures, less the shares of EU limits that do not apply."""
        return {name: self.designs[name].judged(each) for name, each in self.figures.items()}

    def notes(self) -> list[str]:
        """What the figures rest on, besides the estimate."""
        return reference_notes({name: design.train for name, design in self.designs.items()})

    def _area_m2(self, name: str) -> float:
        return self.figures[name]["drag_area_m2"]

    def _picture(self) -> Chart:
        """Drag alone, unless every train has a mass."""
        is_whole = all("A_N" in each for each in self.figures.values())
        speeds_kmh = np.linspace(0, self.speed_kmh, 55)
        speeds_mps, forces, powers = speeds_kmh * KMH, [], []
        for name, each in self.figures.items():
            davis = davis_in(each)
            force_N = (
                davis.resistance_N(speeds_mps) if is_whole else davis.C_Ns2_per_m2 * speeds_mps**2
            )
            forces.append(Series(name, speeds_kmh, force_N / KN))
            powers.append(Series(name, speeds_kmh, force_N * speeds_mps / KW))
        what = "Resistance" if is_whole else "Drag"
        panes = [
            Pane("Speed (km/h)", f"{what} (kN)", forces),
            Pane("Speed (km/h)", f"Power against {what.lower()} (kW)", powers),
        ]
        return Chart("Resistance and power", panes)

    def _summary(self) -> Sequence[str]:
        notes = [*self.conditions.sentences(), *self.notes(), UNSURE_MEANING]
        heading = [self.verdict(), ""] if len(self.designs) > 2 else []
        return [*heading, *self.ruling.lines(), *labelled("Basis", notes, LABEL_WIDTH)]

    def _json(self) -> Mapping[str, Any]:
        trains = [
            {
                "name": name,
                **{key: figures.get(key) for key in FIGURES},
                "parts_m2": parts_m2(figures),
                "reference": (r := reference_of(self.designs[name].train)) and r.name,
                "differences": self._differences(name),
                "warnings": spelt(self.own_notices[name]),
            }
            for name, figures in self.figures.items()
        ]
        return {
            "verdict": self.verdict(),
            **self.ruling.to_dict(),
            **self.conditions.to_dict(),
            "least_drag": self.least_drag,
            "trains": trains,
        }

    def _differences(self, name: str) -> dict[str, dict[str, Any]]:
        first, own = next(iter(self.figures.values())), self.figures[name]
        found = {key: difference(key, first, own) for key in _compared_keys(self.figures)}
        return {key: each.to_dict() for key, each in found.items() if each and own is not first}

    def _tables(self) -> Sequence[Table]:
        by_train: dict[str, Any] = {"train": list(self.figures)}
        for key in keys_of(self.figures.values()):
            by_train[key] = [value_of(key, figures) for figures in self.figures.values()]
        rows = [
            {"train": name, "figure": key, **found}
            for name in self.figures
            for key, found in self._differences(name).items()
        ]
        differences = {column: [row[column] for row in rows] for column in rows[0]}
        return [
            Table("figures", "Figures", by_train, printed=False),
            Table("differences", "Differences from the first train", differences, printed=False),
            side_by_side(self.judged),
            *self.ruling.tables(),
        ]


def reference_notes(trains: Mapping[str, Train]) -> list[str]:
    return [
        f"The Davis set of {name} is that of {reference.name} as measured, plus the estimated "
        "change. Its drag area is the shape's own estimate."
        for name, train in trains.items()
        if (reference := reference_of(train))
    ]


def side_by_side(figures: Mapping[str, Figures], keys: Sequence[str] | None = None) -> Table:
    """A row of text for each figure: every design's value, and its change from the first's."""
    keys = (
        [key for key in _compared_keys(figures) if _tells(key, figures)] if keys is None else keys
    )
    first, places = next(iter(figures.values())), {key: _decimals(key, figures) for key in keys}
    columns = {"": [describe(key).label for key in keys]}
    for place, (name, own) in enumerate(figures.items()):
        values = ((value_of(key, own), places[key]) for key in keys)
        columns[name] = _aligned(["–" if v is None else fixed(v, n) for v, n in values])
        if place:
            changes = ((difference(key, first, own), places[key]) for key in keys)
            heading = "change" + " " * place  # columns need names that differ
            columns[heading] = _aligned([each.text(n) if each else "–" for each, n in changes])
    return Table("side_by_side", "Side by side", columns)


def _tells(key: str, figures: Mapping[str, Figures]) -> bool:
    """Sizes and rolling terms are only worth a row where they differ."""
    is_incidental = describe(key).topic in ("shape", "resistance")
    return not is_incidental or len({each.get(key) for each in figures.values()}) > 1


def _decimals(key: str, figures: Mapping[str, Figures]) -> int:
    """Those that the narrowest band of the row's differences can bear, up to four digits."""
    if key == "confidence":
        return 2
    first, *others = figures.values()
    scale = "drag_area_m2" if is_part(key) else key
    largest = max(abs(each.get(scale, 0.0)) for each in figures.values())
    most = max(decimals_of(largest, 4), 3) if is_part(key) else decimals_of(largest, 4)
    usual = most if describe(key).topic == "shape" or key == "time_s" else most - 1
    changes = filter(None, (difference(key, first, each) for each in others))
    return max((each.decimals(usual, most) for each in changes), default=usual)


def _aligned(cells: Sequence[str]) -> list[str]:
    return [cell.rjust(max(map(len, cells))) for cell in cells]


def _compared_keys(figures: Mapping[str, Figures]) -> list[str]:
    return [key for key in keys_of(figures.values()) if "_band_" not in key]


@checked
@with_warnings
def compare_trains(
    trains: Sequence[TrainLike],
    *,
    speed_kmh: float | None = None,
    route: RouteLike | None = None,
    column: ColumnMap = (),
    encoding: str | None = None,
    driver: str | None = None,
    time_s: float | None = None,
    margin_percent: float | None = None,
    trips_per_year: float | None = None,
    tunnel_area_m2: float | None = None,
    tunnel: TunnelLike | None = None,
    sealing_s: float | None = None,
    boom_distance_m: float | None = None,
    **mesh: Unpack[MeshOptions],
) -> Comparison:
    """Trains or meshes side by side, each against the first, at one common speed.

    Parameters
    ----------
    trains
        Two or more: each a `Train`, or whatever `load_train` takes.
    speed_kmh
        By default, the lowest of their top speeds.
    route
        With a route, the energy or fuel is given by trip and by year.
    column, encoding
        For the route's table, as in `load_route`.
    driver, time_s, margin_percent
        As in `simulate_run`.
    trips_per_year
        One way; 2000 by default.
    tunnel_area_m2
        For the entry wave, comfort and boom. By default, the route's longest tunnel, or 2 km of
        the EU reference.
    tunnel
        In its place, a tunnel as `tunnel_passage` takes it.
    sealing_s, boom_distance_m
        As in `tunnel_passage`. By default, no sealing and 20 m.
    units, length_m, forward, up, clearance_m, roughness_mm, as_drawn
        As in `load_train`, for every train that has a mesh.

    Returns
    -------
    Comparison
        `limits`, `least_drag`, and the tables "criteria", "figures" and "differences".
        `write_report` makes it into a page.

    References
    ----------
    The manual: docs/studies.md#compare.
    """
    if len(trains) < 2:
        raise InputError("A comparison needs a list of two or more trains. Name another.")
    if len(trains) > MOST_TRAINS:
        raise InputError(f"Up to {MOST_TRAINS} trains can be compared. For more, write a study.")
    loaded, own = _loaded(trains, mesh)
    with hold_notices() as shared:
        conditions = conditions_for(
            loaded,
            speed_kmh=speed_kmh,
            route=route,
            column=column,
            encoding=encoding,
            driver=driver,
            time_s=time_s,
            margin_percent=margin_percent,
            trips_per_year=trips_per_year,
            tunnel_area_m2=tunnel_area_m2,
            tunnel=tunnel,
            sealing_s=sealing_s,
            boom_distance_m=boom_distance_m,
        )
    designs = {name: Design(train, conditions) for name, train in _named(loaded).items()}
    references = [train.reference_path for train in loaded if train.reference_path]
    assessed, messages = {}, dict(zip(designs, own, strict=True))
    try:
        for name, design in designs.items():
            with hold_notices() as found:
                assessed[name] = _assessed(design, references)
            messages[name] = list(dict.fromkeys([*messages[name], *found]))
        _warn_if_unlike(designs, {name: each.figures for name, each in assessed.items()})
    finally:
        notify(replace(each, train=name) for name in messages for each in messages[name])
        notify(shared)
    return Comparison(
        conditions=conditions,
        designs=designs,
        assessed=assessed,
        own_notices=messages,
    )


def _loaded(
    sources: Sequence[TrainLike], mesh: Mapping[str, Any]
) -> tuple[list[Train], list[list[Notice]]]:
    """The trains, and each one's warnings. The mesh options are for those with a mesh, if any."""
    trains, messages = [], []
    for source in sources:
        with hold_notices() as found:
            trains.append(load_train(source))
        messages.append(found)
    meshes = [train for train in trains if train.meshes] or trains
    with hold_notices():  # the same again
        return [train_with(train, mesh) if train in meshes else train for train in trains], messages


def _named(trains: Sequence[Train]) -> dict[str, Train]:
    """Trains that share a name go by their files' names, and failing that by their places."""
    names = [train.name.strip() or train.path.stem for train in trains]
    for others in (
        [train.path.stem for train in trains],
        [f"{name} ({place})" for place, name in enumerate(names, start=1)],
    ):
        uses = Counter(names)
        names = [
            other if uses[name] > 1 else name for name, other in zip(names, others, strict=True)
        ]
    return dict(zip(names, trains, strict=True))


def _assessed(design: Design, references: Sequence[Path]) -> Assessment:
    found = assess(design)
    if design.conditions.service and "trip" in found.missing:
        warn(f"The route is not run. {found.missing['trip']}")
    if not design.train.has_shape:
        warn("No shape is given, so the drag area is from the Davis C, with no parts or pulse.")
        return found
    if "C_band_Ns2_per_m2" not in found.figures and not is_one_of(design.train.path, references):
        warn("The Davis C is stated, so the resistance and the energy do not follow the shape.")
    if "entry" in found.missing:
        warn(f"There is no entry wave. {found.missing['entry']}")
    elif "comfort" in found.missing and is_full_size(design.train):
        warn(f"There are no figures for comfort. {found.missing['comfort']}")
    if "wind" in found.missing:
        warn(f"There are no figures for side wind. {found.missing['wind']}")
    return found


def _warn_if_unlike(designs: Mapping[str, Design], figures: Mapping[str, Figures]) -> None:
    lengths_m = [each["length_m"] for each in figures.values() if "length_m" in each]
    if lengths_m and max(lengths_m) > (1 + _LIKE_LENGTH) * min(lengths_m):
        warn(
            f"The trains are from {min(lengths_m):.4g} to {max(lengths_m):.4g} m long, so their "
            "drag differs by more than their noses."
        )
    bare = [name for name, each in figures.items() if parts_m2(each) and not each["bogies_m2"]]
    if bare and any(each.get("bogies_m2") for each in figures.values()):
        warn(
            f"{listed(bare)}: a bare shell with no running gear is set against an equipped "
            "train, so the difference is mostly equipment. Give each the same [equipment] and "
            "finish; a mesh needs a train file that names it."
        )
    if len({design.train.air for design in designs.values()}) > 1:
        warn("The trains' [air] sections differ, which moves their C, pressures and energy.")
