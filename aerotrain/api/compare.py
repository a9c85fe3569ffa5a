"""`aerotrain compare` in Python."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, Unpack

import numpy as np

from aerotrain.api.assess import Judged, assessed, figures_json
from aerotrain.api.conditions import conditions_for
from aerotrain.api.options import VerdictOptions
from aerotrain.api.result import Table, public_job
from aerotrain.api.train import TrainLike, load_train, train_with
from aerotrain.chart import Chart, Pane, Series
from aerotrain.criteria.catalogue import criterion_of, figure_of, keys_of, shown
from aerotrain.criteria.difference import compared_keys, difference, value_of
from aerotrain.criteria.drag import C_BAND, PART_OF
from aerotrain.criteria.record import EXACT, Design, Figures
from aerotrain.criteria.resistance import davis_in
from aerotrain.criteria.unlike import unlike_surfaces, warn_if_unlike
from aerotrain.digits import decimals_of, fixed, number
from aerotrain.errors import InputError, Notice, hold_notices, notify, spelt, warn
from aerotrain.formats.files import is_one_of
from aerotrain.train.davis import reference_of
from aerotrain.train.model import Train
from aerotrain.units import KMH, KN, KW

MOST_TRAINS = 12


class Comparison(Judged):
    """Each train against the first.

    Tables: "criteria" (the verdict), "limits", "not_checked", "figures" (a row a train),
    "differences" and "side_by_side". `own_notices` gives each train's, by its name.
    """

    designs: Mapping[str, Design]
    own_notices: Mapping[str, Sequence[Notice]]

    @property
    def figures(self) -> Mapping[str, Figures]:
        return {name: design.figures for name, design in self.designs.items()}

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
        """Which train has the least drag. `criteria` has every criterion."""
        best, rival = self.least_drag, self.rival
        found = difference("drag_area_m2", self.figures[rival], self.figures[best])
        assert found is not None
        said = f"The drag of {best} cannot be told from that of {rival}."
        if found.significant:
            said = f"{best} has {number(-(found.percent or 0), 2)} % less drag than {rival}."
        unlike = unlike_surfaces({name: self.designs[name] for name in (best, rival)})
        return f"{unlike} {said}".lstrip()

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
        return [*([self.verdict(), ""] if len(self.designs) > 2 else []), *self._verdict_lines()]

    def _json(self) -> Mapping[str, Any]:
        trains = [
            {
                "name": name,
                **figures_json(figures),
                "reference": (r := reference_of(self.designs[name].train)) and r.name,
                "differences": self._differences(name),
                "warnings": spelt(self.own_notices[name]),
            }
            for name, figures in self.figures.items()
        ]
        found = {"verdict": self.verdict(), **super()._json()}
        return {**found, "least_drag": self.least_drag, "trains": trains}

    def _differences(self, name: str) -> dict[str, dict[str, Any]]:
        first, own = next(iter(self.figures.values())), self.figures[name]
        keys = () if own is first else compared_keys(self.figures.values())
        found = {key: difference(key, first, own) for key in keys}
        return {key: each.to_dict() for key, each in found.items() if each}

    def _tables(self) -> Sequence[Table]:
        by_train: dict[str, Any] = {"train": list(self.figures)}
        for key in keys_of(self.figures.values()):
            by_train[key] = [value_of(key, figures) for figures in self.figures.values()]
        rows = [
            {"train": name, "figure": key, **found}
            for name in self.figures
            for key, found in self._differences(name).items()
        ]
        return [
            Table("figures", "Figures", by_train, printed=False),
            Table.of_rows("differences", "Differences from the first train", rows),
            side_by_side({name: shown(design) for name, design in self.designs.items()}),
            *super()._tables(),
        ]


def side_by_side(
    figures: Mapping[str, Figures], keys: Sequence[str] = (), margins: Sequence[str] = ()
) -> Table:
    """A row of text for each figure: every design's value, and its change from the first's."""
    keys = keys or [k for k in compared_keys(figures.values(), margins) if _tells(k, figures)]
    first, places = next(iter(figures.values())), {key: _decimals(key, figures) for key in keys}
    columns = {"": [figure_of(key).label for key in keys]}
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
    is_incidental = criterion_of(key).name in ("shape", "resistance")
    return not is_incidental or len({each.get(key) for each in figures.values()}) > 1


def _decimals(key: str, figures: Mapping[str, Figures]) -> int:
    """Those that the narrowest band of the row's differences can bear, up to four digits."""
    if key == "confidence":
        return 2
    first, *others = figures.values()
    scale = "drag_area_m2" if key in PART_OF else key
    largest = max(abs(each.get(scale, 0.0)) for each in figures.values())
    most = max(decimals_of(largest, 4), 3) if key in PART_OF else decimals_of(largest, 4)
    most = min(most, figure_of(key).places)
    usual = most if figure_of(key).band is EXACT else most - 1
    changes = filter(None, (difference(key, first, each) for each in others))
    return max((each.decimals(usual, most) for each in changes), default=usual)


def _aligned(cells: Sequence[str]) -> list[str]:
    return [cell.rjust(max(map(len, cells))) for cell in cells]


@public_job
def compare_trains(trains: Sequence[TrainLike], **options: Unpack[VerdictOptions]) -> Comparison:
    """Trains or meshes side by side, each against the first, at one common speed.

    Parameters
    ----------
    trains
        Two or more: each a `Train`, or whatever `load_train` takes.
    speed_kmh
        By default, the lowest of their top speeds.
    only, route, column, encoding, driver, time_s, margin_percent, trips_per_year
        As in `assess`.
    tunnel_area_m2, tunnel, sealing_s, boom_distance_m
        Likewise.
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
    loaded, own = _loaded(trains, options)
    with hold_notices() as shared:
        conditions = conditions_for(loaded, **options)
    named = _named(loaded)
    references = [train.reference_path for train in loaded if train.reference_path]
    designs, messages = {}, dict(zip(named, own, strict=True))
    try:
        for name, train in named.items():
            with hold_notices() as found:
                designs[name] = assessed(Design(train, conditions))
                _warn_of_gaps(designs[name], references)
            messages[name] = list(dict.fromkeys([*messages[name], *found]))
        warn_if_unlike(designs)
    finally:
        notify(replace(each, train=name) for name in messages for each in messages[name])
        notify(shared)
    return Comparison(designs=designs, own_notices=messages)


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


def _warn_of_gaps(design: Design, references: Sequence[Path]) -> None:
    if not design.train.has_shape:
        warn("No shape is given, so the drag area is from the Davis C, with no parts or pulse.")
        return
    if C_BAND not in design.figures and not is_one_of(design.train.path, references):
        warn("The Davis C is stated, so the resistance and the energy do not follow the shape.")
    for name in ("entry wave", "comfort", "side wind") if design.is_full_size else ("side wind",):
        if name in design.missing:
            warn(f"There are no figures for {name}. {design.missing[name]}")
