"""What the three kinds of page share."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from aerotrain.api.charts.side_view import part_colour
from aerotrain.api.result import Table
from aerotrain.chart import Chart, Pane, Series
from aerotrain.criteria.catalogue import figure_of
from aerotrain.criteria.conditions import Conditions
from aerotrain.criteria.difference import UNSURE_MEANING, difference
from aerotrain.criteria.drag import parts_m2
from aerotrain.criteria.record import Design, Figures
from aerotrain.criteria.verdict import TOO_CLOSE, Verdict
from aerotrain.digits import number, percent
from aerotrain.errors import InputError
from aerotrain.formats.toml_file import format_toml
from aerotrain.formats.train_file import train_table
from aerotrain.report.ends import ends_of, shown_length_m
from aerotrain.report.page import Block, Card, Chapter, InputFile, Plots, Points, Remark, View
from aerotrain.train.model import Train

VIEW_TITLE = "Pressure and separation"
NO_PROOF = "This is a design estimate, and no proof of conformity."
_MOST_VIEWED = 4
_METHOD = (
    "Drag is built up from a panel solution over the ground, an integral boundary layer, and "
    "correlations for bogies, gaps and roof gear. There is no wind unless the route gives one.",
    "A band (±) is the half-width of the method's likely error. Bands on energy and fuel count "
    "the error of the resistance, not the drivetrain's. "
    "Errors that two designs share cancel in their difference.",
    "A limit that is met by less than the method's error is too close to call.",
)


def view_blocks(designs: Mapping[str, Design]) -> list[Block]:
    shaped = {name: each for name, each in designs.items() if each.train.has_shape}
    if not shaped:
        raise InputError("No shape is given. Add [body] and [nose], or a mesh.")
    build_ups = {name: shaped[name].build_up for name in list(shaped)[:_MOST_VIEWED]}
    shown_m = max(map(shown_length_m, build_ups.values()))
    shown_m = min(shown_m, max(each.body.length_m / 2 for each in build_ups.values()))
    note = (
        f"The first and last {number(shown_m)} m in true proportion, with the air from the left. "
        "This is the smooth hull that the flow is solved on, without bogies, gaps or holds."
    )
    if len(shaped) > _MOST_VIEWED:
        note += f" Only the first {_MOST_VIEWED} shapes are shown."
    return [View({name: ends_of(each, shown_m) for name, each in build_ups.items()}), Remark(note)]


def difference_blocks(designs: Mapping[str, Design]) -> list[Block]:
    """Where the drag differs from the first design's, and how the noses grow."""
    shaped = {name: parts_m2(d.figures) for name, d in designs.items() if parts_m2(d.figures)}
    if not shaped:
        raise InputError("No shape is given, so the drag cannot be split into parts.")
    parts = dict.fromkeys(part for each in shaped.values() for part in each if each[part])
    areas_m2 = {part: [each.get(part, 0.0) for each in shaped.values()] for part in parts}
    stacked = [
        Series(words(part), list(shaped), areas_m2[part], "bars", colour=part_colour(part))
        for part in parts
    ]
    hulls = {name: designs[name].train.body for name in shaped}
    reach_m = max(body.nose_end_m + body.hull.width_m for body in hulls.values())
    growth = []
    for name, body in hulls.items():
        kept = slice(int(np.searchsorted(body.hull.stations_m, reach_m)) + 1)
        growth.append(Series(name, body.hull.stations_m[kept], body.hull.section_areas_m2[kept]))
    x_range = (-0.01 * reach_m, reach_m)
    details = [
        Pane(
            "Distance from the tip (m)",
            "Section (m²)",
            growth,
            "The nose's growth",
            x_range=x_range,
        )
    ]
    if len(shaped) == 2:
        (first, before), (second, after) = shaped.items()
        changes = [after.get(part, 0.0) - before.get(part, 0.0) for part in parts]
        bars = Series("change", [words(part) for part in parts], changes, "bars")
        details.insert(
            0, Pane("", "Drag area (m²)", [bars], f"The change from {first} to {second}")
        )
    return [
        Plots("drag-by-part", Chart("Drag by part", [Pane("", "Drag area (m²)", stacked)])),
        Plots("differences", Chart("Where the designs differ", details), 2, 290),
    ]


def change_cards(
    verdict: Verdict, reference: Figures, other: Figures, keys: Sequence[str]
) -> list[Card]:
    """For the figures that the verdict does not already show."""
    judged = {each.figure.key for each in verdict.ratings if each.figure}
    cards = []
    for key in (key for key in keys if key not in judged):
        if found := difference(key, reference, other):
            figure, note = figure_of(key), found.span(reference[key])
            if found.percent:
                note += f", {percent(found.percent, signed=True)}"
            if found.change and not found.significant:
                note += f": {TOO_CLOSE}"
            cards.append(Card(f"{figure.name}, change", found.amount(), figure.unit, note))
    return cards[:4]


def inputs_section(notes: Sequence[str], listings: Sequence[InputFile]) -> Chapter:
    return Chapter("Inputs and assumptions", [Points([*notes, *_METHOD]), *listings])


def chapters(
    conditions: Conditions, *rows: tuple[str, Sequence[str], Callable[[], Sequence[Block]]]
) -> list[Chapter]:
    """Each row is a title, the criteria that it shows, and how to build it. --only thins them."""
    kept = (row for row in rows if not (conditions.only and {*conditions.only}.isdisjoint(row[1])))
    return [Chapter.attempt(title, build) for title, _, build in kept]


def setting(conditions: Conditions) -> str:
    """The conditions in a few words."""
    said, service = f"at {conditions.speed_kmh:g} km/h", conditions.service
    if service is None:
        return said
    return f"{said} and in {service.trips_per_year:,g} trips a year on {service.route.title}"


def train_listing(title: str, train: Train) -> InputFile:
    return InputFile(f"{title}, from {train.path.name}", format_toml(train_table(train.spec)))


def headed(table: Table, title: str, headings: Sequence[str]) -> Table:
    """With words in place of its columns' names."""
    return Table(
        table.name, title, dict(zip(headings, zip(*table.cells(), strict=True), strict=True))
    )


def unsure_table(table: Table) -> list[Block]:
    return [replace(table, title=""), Remark(UNSURE_MEANING)]


def words(key: str) -> str:
    return key.replace("_", " ")
