"""The function behind `aerotrain levers`."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, Unpack

from aerotrain.api.conditions import conditions_for
from aerotrain.api.options import LeverOptions, MeshOptions
from aerotrain.api.result import Result, Table, with_warnings
from aerotrain.api.train import TrainLike, train_with
from aerotrain.arguments import checked, options_in
from aerotrain.criteria import levers
from aerotrain.criteria.catalogue import FIGURES, key_named
from aerotrain.criteria.record import Design
from aerotrain.digits import number
from aerotrain.errors import InputError, check_range, suggest, warn

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class LeversResult(Result):
    """The rows of `shape` and `measures`, which are also its tables."""

    design: Design
    figure: str
    levers: Sequence[levers.Lever]
    measures: Sequence[Mapping[str, Any]]

    @property
    def shape(self) -> list[dict[str, Any]]:
        return levers.lever_rows(self.levers, self.figure)

    def _json(self) -> Mapping[str, Any]:
        of = {"figure": self.figure, "value": self.design.figures[self.figure]}
        given = {"name": self.design.train.name, "speed_kmh": self.design.conditions.speed_kmh}
        return {**given, **of, "shape": self.shape, "measures": self.measures}

    def _summary(self) -> Sequence[str]:
        figure, spec = FIGURES[self.figure], self.design.train.spec
        value = figure.text(self.design.figures[self.figure])
        unclear = sum(not lever.is_clear for lever in self.levers)
        lines = [
            f"{self.design.train.name}: what moves its {figure.phrase} of {value}",
            f"  {unclear} of {len(self.levers)} levers are within their bands, so their signs are "
            "unsure.",
            "  Each is a slope, and holds for a push of about push_m.",
        ]
        if spec.nose and not spec.end("tail"):
            lines.append("  The tail takes the nose's keys, so those move both ends.")
        return lines

    def _tables(self) -> Sequence[Table]:
        titles = {
            "shape": f"{FIGURES[self.figure].label}, for each metre that a key grows",
            "measures": "What each measure saves, alone",
        }
        tables = []
        for name, title in titles.items():
            rows = getattr(self, name)
            keys = [
                k for k in dict(*rows[:1]) if k != "keys" and any(r[k] is not None for r in rows)
            ]
            columns = {key: [row[key] for row in rows] for key in keys}
            tables += [Table(name, title, columns, dict.fromkeys(keys, number))] if rows else []
        return tables

    def _picture(self) -> "Figure":
        from aerotrain.api.charts.levers import levers_figure

        return levers_figure(self.design.train, FIGURES[self.figure], self.levers, self.measures)


@checked
@with_warnings
def find_levers(
    train: TrainLike,
    *,
    figure: str = "drag_area_m2",
    price_per_kwh: float | None = None,
    price_per_kg: float | None = None,
    co2_g_per_kwh: float | None = None,
    **options: Unpack[LeverOptions],
) -> LeversResult:
    """What a push on each point and size gives, and what each measure would save.

    Parameters
    ----------
    train
        A `Train`, or whatever `load_train` takes.
    figure
        The key of any criterion's figure, such as "pulse_Pa".
    price_per_kwh, price_per_kg
        Of energy, or of fuel, in any currency. They need a route.
    co2_g_per_kwh
        In place of the train file's.
    speed_kmh, route, column, encoding, driver, time_s, margin_percent, trips_per_year
        As in `assess`.
    tunnel_area_m2, tunnel, sealing_s, boom_distance_m
        As in `assess`.
    units, length_m, forward, up, clearance_m, roughness_mm, as_drawn
        As in `load_train`.

    Returns
    -------
    LeversResult
        `shape` and `measures`, each a list of rows with the largest first.

    References
    ----------
    The manual: docs/own-noses.md#find-which-way-to-push.
    """
    train = train_with(train, options_in(MeshOptions, options))
    if (key := key_named(figure)) is None:
        raise InputError(f'--figure is "{figure:.40}". {suggest(figure, FIGURES)}')
    rates = {"price_per_kwh": price_per_kwh, "price_per_kg": price_per_kg}
    for name, rate in {**rates, "co2_g_per_kwh": co2_g_per_kwh}.items():
        if rate is not None and check_range(name, rate, 0, 1e9) and "route" not in options:
            raise InputError("A price or a rate of CO₂ needs a year's trips. Give --route.")
    if train.spec.cfd:
        warn("[cfd] holds for one shape alone, so the levers are the estimate's.", key="cfd")
    design = Design(train.changed({"cfd": None}), conditions_for([train], **options))
    design.need_shape()
    design = levers.with_figure(design, key)
    rows = levers.measure_rows(
        levers.measures_of(design), price_per_kwh, price_per_kg, co2_g_per_kwh
    )
    if price_per_kg is not None and any(row["saving_money_per_year"] is None for row in rows):
        raise InputError(f"{train.name} burns no fuel on a route. Give --price-per-kwh.")
    return LeversResult(
        design=design, figure=key, levers=levers.levers_of(design, key), measures=rows
    )
