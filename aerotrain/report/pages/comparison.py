"""The page that sets trains side by side."""

from collections.abc import Mapping, Sequence

from aerotrain.api.compare import Comparison, side_by_side
from aerotrain.api.result import chart_of, tables_of
from aerotrain.chart import Chart, Pane, Series
from aerotrain.criteria.catalogue import FIGURES, headline_keys, shown
from aerotrain.criteria.energy import trip_of
from aerotrain.criteria.record import Design, Figures
from aerotrain.errors import InputError
from aerotrain.report.page import Block, Chapter, Page, Plots, Remark
from aerotrain.report.pages.common import (
    NO_PROOF,
    VIEW_TITLE,
    change_cards,
    chapters,
    difference_blocks,
    inputs_section,
    setting,
    train_listing,
    unsure_table,
    view_blocks,
)
from aerotrain.units import KMH

_LONGEST_TITLE = 70
_PRESSURES = ("pulse", "signature", "comfort", "boom")
_LIMITS = [key for key, figure in FIGURES.items() if figure.eu_limit]


def comparison_page(comparison: Comparison) -> Page:
    designs, judged = comparison.designs, comparison.judged
    (first, *others), figures = designs, {name: shown(each) for name, each in designs.items()}
    conditions = designs[first].conditions
    is_pair, keys = len(others) == 1, headline_keys(figures[first])
    title = " and ".join(designs) if is_pair else ", ".join(designs)
    listings = [train_listing(name, design.train) for name, design in designs.items()]
    resistance = Plots("resistance", chart_of(comparison), 2)
    return Page(
        kind="Aerodynamic comparison",
        title=title if len(title) <= _LONGEST_TITLE else f"{len(designs)} trains side by side",
        verdict=judged.sentence(others[0]) if is_pair else comparison.verdict(),
        judged=judged,
        lead=f"They are compared {setting(conditions)}.",
        cards=change_cards(judged, figures[first], figures[others[0]], keys) * is_pair,
        sections=[
            Chapter.attempt(VIEW_TITLE, lambda: view_blocks(designs)),
            Chapter("Side by side", unsure_table(side_by_side(figures))),
            *chapters(
                conditions,
                ("Drag by part", ["drag"], lambda: difference_blocks(designs)),
                ("Resistance and power", ["drag", "energy"], lambda: [resistance]),
                ("Head pulse and tunnel", _PRESSURES, lambda: _pressures(figures)),
                ("Side wind", ["side wind"], lambda: _side_wind(figures)),
                ("The run", ["energy"], lambda: _runs(designs, figures)),
            ),
            inputs_section(comparison.notes(), listings),
        ],
        tables={t.name: t for t in tables_of(comparison) if t.name != "side_by_side"},
    )


def _pressures(figures: Mapping[str, Figures]) -> list[Block]:
    keys = (*_LIMITS, "entry_wave_Pa", "entry_gradient_Pa_per_s", "change_4s_Pa", "boom_Pa")
    return [Plots("pressures", Chart("Head pulse and tunnel", _bars(keys, figures)), 2)]


def _side_wind(figures: Mapping[str, Figures]) -> list[Block]:
    panes = _bars(("side_wind_mps", "lee_moment_m3"), figures)
    said = "Each is of the train's worst vehicle. More wind is better, and so is less moment."
    return [Plots("side-wind", Chart("Side wind", panes), 2), Remark(f"{said} {NO_PROOF}")]


def _bars(keys: Sequence[str], figures: Mapping[str, Figures]) -> list[Pane]:
    panes = []
    for key in keys:
        values, figure = {n: each[key] for n, each in figures.items() if key in each}, FIGURES[key]
        bars = Series("estimate", list(values), list(values.values()), "bars")
        limits = [("EU limit", 100.0)] if key in _LIMITS else []
        panes += [Pane("", figure.unit, [bars], figure.name, limits)] if values else []
    if not panes:
        raise InputError("They need a train's shape.")
    return panes


def _runs(designs: Mapping[str, Design], figures: Mapping[str, Figures]) -> list[Block]:
    ran = [name for name in designs if "time_s" in figures[name]] or list(designs)[:1]
    runs = {name: trip_of(designs[name]) for name in ran}
    speeds = [
        Series(name, (trace.position_m - trace.position_m[0]) / 1000, trace.speed_mps / KMH)
        for name, trace in ((name, result.run.trace) for name, result in runs.items())
    ]
    balances = [result.energy_balance_kWh for result in runs.values()]
    uses = dict.fromkeys(use for balance in balances for use in balance if balance[use])
    stacked = [Series(u, list(runs), [each.get(u, 0.0) for each in balances], "bars") for u in uses]
    panes = [
        Pane("Distance (km)", "Speed (km/h)", speeds),
        Pane("", "Energy (kWh)", stacked, "Where the net energy of a trip goes"),
    ]
    return [Plots("run", Chart("The run", panes), 1, 240)]
