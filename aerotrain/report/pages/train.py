"""The page on one train."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from aerotrain.api.assess import Assessment
from aerotrain.api.result import tables_of
from aerotrain.criteria.catalogue import CRITERIA, figure_of
from aerotrain.criteria.difference import own_band, stated
from aerotrain.criteria.drag import parts_m2
from aerotrain.criteria.record import Design, Figures
from aerotrain.digits import number, with_band
from aerotrain.report.page import Card, Page
from aerotrain.report.pages.common import (
    VIEW_TITLE,
    chapters,
    inputs_section,
    train_listing,
    view_blocks,
    words,
)
from aerotrain.report.pages.train_sections import TrainSections
from aerotrain.units import ZERO_CELSIUS_K

_SIZES = ("length_m", "envelope_width_m", "envelope_height_m", "nose_length_m", "cab_volume_m3")


def train_page(found: Assessment) -> Page:
    design, train, figures = found.design, found.design.train, found.design.figures
    parts = TrainSections(design, found.limits)
    rows = [
        ("Where the drag comes from", ["drag"], parts.drag),
        (VIEW_TITLE, ["drag"], lambda: view_blocks(found.designs)),
        ("Along the train", ["drag"], parts.along),
        ("Resistance and power", ["drag", "energy"], parts.resistance),
        ("Head pulse", ["pulse"], parts.pulse),
        ("In a tunnel", ["signature", "comfort", "boom"], parts.tunnel),
        ("Side wind", ["side wind"], parts.side_wind),
        ("The run", ["energy"], parts.run),
    ]
    for name in (name for name, each in CRITERIA.items() if each.judged_by):
        if not any(name in names for _, names, _ in rows):
            rows.append((name.capitalize(), [name], partial(parts.criterion, name)))
    sections = chapters(design.conditions, *rows)
    notes, listing = [*found.notes(), *_notes(design, figures)], train_listing("The train", train)
    return Page(
        kind="Aerodynamic design report",
        title=train.name,
        verdict=found.verdict(),
        judged=found.judged,
        lead=_lead(figures),
        cards=list(_cards(design, figures)),
        sections=[*sections, inputs_section(notes, [listing])],
        tables={**{table.name: table for table in tables_of(found)}, **parts.tables},
    )


def _lead(figures: Figures) -> str:
    if not (parts := parts_m2(figures)):
        return "No shape is given, so the drag is from the stated Davis C."
    shares = {part: 100 * area_m2 / figures["drag_area_m2"] for part, area_m2 in parts.items()}
    shares["nose and tail"] = shares.pop("nose") + shares.pop("tail")
    first, second = sorted(shares, key=lambda part: -shares[part])[:2]
    said = f"Its largest parts are {words(first)} ({shares[first]:.0f} %) and {words(second)}"
    said += f" ({shares[second]:.0f} %)"
    if "nose and tail" not in (first, second):
        said += f"; the nose and tail make {number(shares['nose and tail'], 2)} %"
    return f"{said}."


def _cards(design: Design, figures: Figures) -> Iterator[Card]:
    def card(key: str, note: str) -> Card:
        figure = figure_of(key)
        return Card(figure.name, with_band(figures[key], own_band(key, figures)), figure.unit, note)

    if frontal_m2 := figures.get("frontal_area_m2"):
        cd = with_band(
            *(figures[key] / frontal_m2 for key in ("drag_area_m2", "drag_area_band_m2"))
        )
        yield Card("Drag coefficient", cd, "", f"on a frontal area of {number(frontal_m2)} m²")
    rolling = "A and B need a mass"
    if "A_N" in figures:
        said = (f"{key[0]} {stated(key, figures)}" for key in ("A_N", "B_Ns_per_m"))
        rolling = ", ".join(each.replace(" ", "\N{NO-BREAK SPACE}") for each in said)
    term = card("C_Ns2_per_m2", rolling)
    yield term if "C_band_Ns2_per_m2" in figures else replace(term, name="Davis C, as stated")
    if "power_kW" in figures:
        yield card("power_kW", f"to hold {design.conditions.speed_kmh:g} km/h on the level")
    service = design.conditions.service
    yearly = next((key for key in ("yearly_fuel_t", "yearly_energy_MWh") if key in figures), None)
    if service and yearly:
        yield card(yearly, f"in {service.trips_per_year:,g} trips")


def _notes(design: Design, figures: Figures) -> list[str]:
    air, spec = design.train.air, design.train.spec
    notes = [
        f"The air is at {air.temperature_K - ZERO_CELSIUS_K:.3g} °C and {air.pressure_Pa:,.0f} Pa, "
        f"with a density of {air.density_kg_per_m3:.3f} kg/m³."
    ]
    if parts_m2(figures):
        sizes = (f"{figure_of(key).phrase} {stated(key, figures)}" for key in _SIZES)
        notes.append(f"The shape has {', '.join(sizes)}.")
    if spec.body and spec.body.mesh and not spec.equipment:
        notes.append("The mesh is taken as it is, with no bogies, gaps or pantographs added.")
    if spec.cfd and parts_m2(figures) and (cfd := design.build_up.model.cfd):
        whose = "equipped train's" if cfd.with_equipment else "bare shape's"
        notes.append(f"The {whose} friction and pressure drag are the CFD's, from [cfd].")
    if "correction_m2" in figures:
        notes.append(f"The drag is corrected by the CFD cases in {spec.cfd_library}.")
    return notes
