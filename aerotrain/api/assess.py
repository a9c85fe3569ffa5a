"""The verdict on one train, with no page."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, Unpack

from aerotrain.api.conditions import conditions_for
from aerotrain.api.options import VerdictOptions
from aerotrain.api.result import Result, Table, public_job
from aerotrain.api.train import TrainLike, train_with
from aerotrain.chart import Chart
from aerotrain.criteria.catalogue import CRITERIA, FIGURES, keys_of, measured, with_basics
from aerotrain.criteria.conditions import Conditions
from aerotrain.criteria.difference import UNSURE_MEANING, compared_keys, own_band, stated
from aerotrain.criteria.drag import C_BAND, PART_OF, parts_m2
from aerotrain.criteria.limits import Limit, labelled
from aerotrain.criteria.pressures import worst_tunnel
from aerotrain.criteria.record import Design, Figures
from aerotrain.criteria.verdict import LABEL_WIDTH, Verdict, verdict_on
from aerotrain.digits import number
from aerotrain.errors import warn
from aerotrain.train.davis import reference_of
from aerotrain.units import KN


class Judged(Result):
    """A result that leads with a verdict on its `designs`, of which the first is the baseline."""

    if TYPE_CHECKING:

        @property
        def designs(self) -> Mapping[str, Design]: ...

    @cached_property
    def judged(self) -> Verdict:
        return verdict_on(self.designs)

    @property
    def criteria(self) -> list[dict[str, Any]]:
        """A row for each criterion of each train that is judged, as in the JSON."""
        return self.judged.rows()["criteria"]

    @property
    def limits(self) -> Sequence[Limit]:
        return self.judged.limits

    @property
    def not_checked(self) -> Sequence[Limit]:
        """The limits that apply and were not checked, each with its `reason`."""
        return self.judged.not_checked

    @property
    def all_met(self) -> bool:
        """Whether every limit that applies was checked, and is met."""
        return bool(self.judged.to_dict()["all_met"])

    @property
    def conditions(self) -> Conditions:
        return self._first.conditions

    @property
    def _first(self) -> Design:
        return next(iter(self.designs.values()))

    def notes(self) -> list[str]:
        """What the figures rest on, besides the estimate."""
        tracks = {design.train.spec.track for design in self.designs.values()}
        return self.conditions.sentences(tracks) + [
            f"The Davis set of {name} is that of {reference.name} as measured, plus the estimated "
            "change. Its drag area is the shape's own estimate."
            for name, design in self.designs.items()
            if (reference := reference_of(design.train))
        ]

    def _verdict_lines(self, *more: str) -> list[str]:
        notes = [*more, *self.notes(), *([UNSURE_MEANING] if self.judged.baseline else [])]
        return [*self.judged.lines(), *labelled("Basis", notes, LABEL_WIDTH)]

    def _json(self) -> Mapping[str, Any]:
        worst = worst_tunnel(self._first, "change_4s_Pa")
        return {**self.judged.to_dict(), **self.conditions.to_dict(worst)}

    def _tables(self) -> Sequence[Table]:
        found = self.judged.rows().items()
        return [Table.of_rows(name, name.capitalize(), rows) for name, rows in found if rows]


class Assessment(Judged):
    """One train against its limits. Tables: "figures", "criteria", "limits" and "not_checked"."""

    designs: Mapping[str, Design]

    @property
    def design(self) -> Design:
        return self._first

    @property
    def figures(self) -> Figures:
        """Each that was found, by its key."""
        return {key: self.design.figures[key] for key in keys_of([self.design.figures])}

    def verdict(self) -> str:
        """The drag, in a sentence."""
        figures, speed_kmh = self.design.figures, self.design.conditions.speed_kmh
        said = f"At {speed_kmh:g} km/h the drag is {stated('drag_kN', figures)}"
        if parts_m2(figures) and C_BAND not in figures:
            given_kN = figures["C_Ns2_per_m2"] * self.design.speed_mps**2 / KN
            return f"{said} by the shape, and {number(given_kN)} kN by the stated Davis C."
        if total_kN := figures.get("resistance_kN"):
            said += f", {100 * figures['drag_kN'] / total_kN:.0f} % of the running resistance"
        return f"{said}."

    def _summary(self) -> Sequence[str]:
        return [f"{self.design.train.name}: {self.verdict()}", *self._verdict_lines()]

    def _json(self) -> Mapping[str, Any]:
        named = {"name": self.design.train.name, "verdict": self.verdict()}
        return {**named, **super()._json(), **figures_json(self.design.figures)}

    def _tables(self) -> Sequence[Table]:
        figures = self.design.figures
        rows = [
            {"figure": key, "value": figures[key], "band": own_band(key, figures)}
            for key in compared_keys([figures])
        ]
        return [Table.of_rows("figures", "Figures", rows), *super()._tables()]

    def _picture(self) -> Chart:
        names = [each.criterion for each in self.judged.ratings if each.figure] or ["drag"]
        panes = [pane for name in names for pane in CRITERIA[name].chart(self.design)]
        return Chart(self.design.train.name, panes)


def figures_json(figures: Figures) -> dict[str, Any]:
    found = {key: figures.get(key) for key in FIGURES if key not in PART_OF}
    return {**found, "parts_m2": parts_m2(figures)}


def assessed(design: Design) -> Design:
    """Measured by the criteria that its conditions ask for."""
    design = measured(design, with_basics(design.conditions.only or CRITERIA))
    if design.conditions.service and "energy" in design.missing:
        warn(f"The route is not run. {design.missing['energy']}", "route-not-run")
    return design


@public_job
def assess(train: TrainLike, **options: Unpack[VerdictOptions]) -> Assessment:
    """The verdict on a train: each criterion, and each limit as met, broken or not checked.

    Parameters
    ----------
    train
        A `Train`, or whatever `load_train` takes.
    only
        One criterion or several, such as "pulse" or "side wind". The others are not worked out.
    speed_kmh
        By default, the top speed.
    route
        With a route, the energy or fuel is given by trip and by year.
    column, encoding
        For the route's table, as in `load_route`.
    driver, time_s, margin_percent
        As in `simulate_run`.
    trips_per_year
        One way; 2000 by default.
    tunnel_area_m2
        For the entry wave, comfort and boom. By default, each of the route's tunnels in both
        directions, or else 2 km of the EU reference.
    tunnel
        In its place, a tunnel as `tunnel_passage` takes it.
    sealing_s, boom_distance_m
        As in `tunnel_passage`. By default, no sealing and 20 m.
    units, length_m, forward, up, clearance_m, roughness_mm, as_drawn
        As in `load_train`.

    Returns
    -------
    Assessment
        `figures`, `criteria`, `limits`, `not_checked` and `all_met`. `write_report` makes it into
        a page.

    References
    ----------
    Regulations (EU) 1302/2014 and 1299/2014, for the limits.
    The manual: docs/reports.md#the-verdict.
    """
    train = train_with(train, options)
    design = assessed(Design(train, conditions_for([train], **options)))
    return Assessment(designs={train.name: design})
