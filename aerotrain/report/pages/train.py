"""The page on one train."""

from collections.abc import Iterator
from dataclasses import replace

from aerotrain.api.result import Table
from aerotrain.digits import number, with_band
from aerotrain.errors import warn
from aerotrain.report.page import Card, Chapter, Page
from aerotrain.report.pages.common import (
    VIEW_TITLE,
    inputs_section,
    stated,
    train_listing,
    view_blocks,
    words,
)
from aerotrain.report.pages.train_sections import TrainSections
from aerotrain.study.assess import Assessment, Design
from aerotrain.study.difference import own_band
from aerotrain.study.figures import Figures, describe, keys_of, parts_m2
from aerotrain.study.verdict import Entrant, ruling_on
from aerotrain.units import ZERO_CELSIUS_K

_SIZES = ("length_m", "envelope_width_m", "envelope_height_m", "nose_length_m", "cab_volume_m3")


def train_page(design: Design, found: Assessment) -> Page:
    train, figures = design.train, found.figures
    ruling = ruling_on([Entrant(train.name, design, found)])
    parts = TrainSections(design, found, ruling.limits)
    if design.conditions.service and "trip" in found.missing:
        warn(f"The route is not run. {found.missing['trip']}")
    sections = [
        Chapter.attempt("Where the drag comes from", parts.drag),
        Chapter.attempt(VIEW_TITLE, lambda: view_blocks({train.name: design})),
        Chapter.attempt("Along the train", parts.along),
        Chapter.attempt("Resistance and power", parts.resistance),
        Chapter.attempt("Head pulse", parts.pulse),
        Chapter.attempt("In a tunnel", parts.tunnel),
        Chapter.attempt("Side wind", parts.side_wind),
        Chapter.attempt("The run", parts.run),
        inputs_section(
            design.conditions, [train_listing("The train", train)], _notes(design, figures)
        ),
    ]
    return Page(
        kind="Aerodynamic design report",
        title=train.name,
        verdict=_verdict(design, figures),
        ruling=ruling,
        lead=_lead(figures),
        cards=list(_cards(design, figures)),
        sections=sections,
        tables={
            "figures": _figure_table(figures),
            **parts.tables,
            **{t.name: t for t in ruling.tables()},
        },
    )


def _verdict(design: Design, figures: Figures) -> str:
    said = f"At {design.conditions.speed_kmh:g} km/h the drag is {stated('drag_kN', figures)}"
    if parts_m2(figures) and "C_band_Ns2_per_m2" not in figures:
        given_kN = figures["C_Ns2_per_m2"] * design.speed_mps**2 / 1000
        return f"{said} by the shape, and {number(given_kN)} kN by the stated Davis C."
    if figures.get("resistance_kN"):
        said += f", {figures['drag_kN'] / figures['resistance_kN']:.0%} of the running resistance"
    return f"{said}.".replace("%", " %")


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
        figure = describe(key)
        return Card(figure.name, with_band(figures[key], own_band(key, figures)), figure.unit, note)

    if frontal_m2 := figures.get("frontal_area_m2"):
        cd = with_band(
            *(figures[key] / frontal_m2 for key in ("drag_area_m2", "drag_area_band_m2"))
        )
        yield Card("Drag coefficient", cd, "", f"on a frontal area of {number(frontal_m2)} m²")
    rolling = "A and B need a mass"
    if "A_N" in figures:
        band = design.davis_band
        terms = {"A_N": band.A_N, "B_Ns_per_m": band.B_Ns_per_m}
        said = (f"{key[0]} {describe(key).text(figures[key], terms[key])}" for key in terms)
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
        sizes = (f"{describe(key).phrase} {stated(key, figures)}" for key in _SIZES)
        notes.append(f"The shape has {', '.join(sizes)}.")
    if spec.body and spec.body.mesh and not spec.equipment:
        notes.append("The mesh is taken as it is, with no bogies, gaps or pantographs added.")
    if spec.cfd and parts_m2(figures) and (cfd := design.drag.build_up.model.cfd):
        whose = "equipped train's" if cfd.with_equipment else "bare shape's"
        notes.append(f"The {whose} friction and pressure drag are the CFD's, from [cfd].")
    if "correction_m2" in figures:
        notes.append(f"The drag is corrected by the CFD cases in {spec.cfd_library}.")
    if parts_m2(figures) and design.drag.reference:
        notes.append(
            f"The Davis set is that of {design.drag.reference}, plus the estimated change."
        )
    return notes


def _figure_table(figures: Figures) -> Table:
    keys = [key for key in keys_of([figures]) if "_band_" not in key]
    columns = {
        "figure": keys,
        "value": [figures[key] for key in keys],
        "band": [own_band(key, figures) for key in keys],
    }
    return Table("figures", "Figures", columns)
