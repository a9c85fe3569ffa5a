"""Which way to push: what each point and size does to a figure, and what each measure saves."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from aerotrain.criteria.catalogue import CRITERIA, FIGURES, criterion_of, measured, why_missing
from aerotrain.criteria.record import Design, Figures
from aerotrain.errors import ImpossibleError, InputError, listed, quietly, warn
from aerotrain.train.handles import Handle, handles_of, longer_ends
from aerotrain.train.measures import savings_of

_STEP = 0.1  # of a handle's push: 1 cm for a point of a full-size train
_MOST_TRIED = 30  # shapes, unless there are more handles than that


@dataclass(frozen=True)
class Lever:
    """The figure's change for each metre that the key grows, and the half-width of its band.

    The band is that of the change from the handle's whole push, over that push.
    """

    handle: Handle
    per_m: float
    band: float

    @property
    def is_clear(self) -> bool:
        return abs(self.per_m) > self.band


@dataclass(frozen=True)
class Measure:
    """What some train-file keys save of each figure, and the band of the drag area's saving."""

    name: str
    keys: Mapping[str, Any]
    savings: Figures
    band_m2: float


def with_figure(design: Design, key: str) -> Design:
    """Measured by the criteria that this figure and its band rest on."""
    name = criterion_of(key).name
    design = measured(design, {"drag", name, *(["resistance"] if name == "energy" else [])})
    if key not in design.figures:
        raise InputError(f"{key} cannot be found. {why_missing(design, key)}")
    return design


def levers_of(design: Design, key: str) -> list[Lever]:
    """The largest first, each by its whole push. They are slopes, so they hold for small pushes.

    Each handle steps up. Then as many as time allows step down too, for a central difference: the
    sizes, and then the weakest points, whose slopes a bend in the figure distorts most.
    """
    before, handles = design.figures, list(handles_of(design.train))

    def stepped(handle: Handle, steps: int) -> Figures | None:
        return _figures(design, {handle.key: handle.value_m + steps * _STEP * handle.push_m}, key)

    ups = {handle: stepped(handle, 1) for handle in handles}
    handles.sort(key=lambda each: bool(each.curve) * abs((ups[each] or before)[key] - before[key]))
    found, stuck = [], []
    for number, handle in enumerate(handles):
        up = ups[handle]
        down = stepped(handle, -1) if not up or len(handles) + number < _MOST_TRIED else None
        if not (up or down):
            stuck.append(handle.key)
            continue
        high, low = up or before, down or before
        pushes = (bool(up) + bool(down)) * _STEP
        pushed = {k: v + (high.get(k, v) - low.get(k, v)) / pushes for k, v in before.items()}
        band = FIGURES[key].band.of_change(key, before, pushed)[0]
        found.append(
            Lever(handle, (pushed[key] - before[key]) / handle.push_m, band / handle.push_m)
        )
    if stuck:
        warn(f"There is no room to move {listed(stuck)}, so no lever is given there.")
    return sorted(found, key=lambda lever: -abs(lever.per_m) * lever.handle.push_m)


def lever_rows(levers: Sequence[Lever], key: str) -> list[dict[str, Any]]:
    """`advice` says which way improves the figure, where that is clear."""

    def advice(lever: Lever) -> str:
        if not lever.is_clear:
            return "within its band" if lever.per_m else "no effect"
        return {1: "increase", -1: "decrease", 0: "clear"}[
            FIGURES[key].better * (1 if lever.per_m > 0 else -1)
        ]

    return [
        {
            "key": lever.handle.key,
            "value_m": lever.handle.value_m,
            "push_m": lever.handle.push_m,
            "per_m": lever.per_m,
            "band": lever.band,
            "advice": advice(lever),
        }
        for lever in levers
    ]


def measures_of(design: Design) -> list[Measure]:
    """The best first. With a route, each is run over it."""
    key = "net_energy_kWh" if design.conditions.service else "drag_area_m2"
    design, found = with_figure(design, key), []
    before = design.figures
    for name, keys in _changes(design):
        if after := _figures(design, keys, key):
            savings = {k: before[k] - after[k] for k in before.keys() & after.keys()}
            band_m2 = FIGURES["drag_area_m2"].band.of_change("drag_area_m2", before, after)[0]
            found.append(Measure(name, keys, savings, band_m2))
            variant = Design(design.train.changed(keys), design.conditions, after)
            if design.conditions.service and (
                why := CRITERIA["energy"].cannot_see(design, variant)
            ):
                warn(f"No energy is saved between the train and its variants. {why}")
    return sorted(found, key=lambda measure: -measure.savings["drag_area_m2"])


def measure_rows(
    measures: Sequence[Measure],
    price_per_kWh: float | None,
    price_per_kg: float | None,
    co2_g_per_kWh: float | None,
) -> list[dict[str, Any]]:
    """With the money and the CO₂ of a year. A rate of CO₂ wins over the train file's."""

    def times(amount: float | None, rate: float | None, scale: float) -> float | None:
        return None if amount is None or rate is None else amount * rate * scale

    rows = []
    for each in measures:
        MWh, fuel_t = map(each.savings.get, ("yearly_energy_MWh", "yearly_fuel_t"))
        bought = (fuel_t, price_per_kg) if price_per_kg is not None else (MWh, price_per_kWh)
        co2_t = times(MWh, co2_g_per_kWh, 1e-3)
        rows.append(
            {
                "measure": each.name,
                "saving_m2": each.savings["drag_area_m2"],
                "band_m2": each.band_m2,
                "saving_MWh_per_year": MWh,
                "saving_fuel_t_per_year": fuel_t,
                "saving_money_per_year": times(*bought, 1e3),
                "saving_co2_t_per_year": each.savings.get("yearly_co2_t")
                if co2_t is None
                else co2_t,
                "keys": dict(each.keys),
            }
        )
    return rows


def _changes(design: Design) -> Iterator[tuple[str, Mapping[str, Any]]]:
    places = [f"vehicles.{n + 1}." for n in range(len(design.train.spec.vehicles))] or [""]
    for saving in savings_of(design.train, design.build_up):
        yield saving.measure, {f"{place}{saving.key}": saving.value for place in places}
    yield from longer_ends(design.train)


def _figures(design: Design, keys: Mapping[str, Any], key: str) -> Figures | None:
    """Those of the train with these keys, or None if it cannot be built or has no such figure."""

    def work() -> Figures:
        return with_figure(Design(design.train.changed(keys), design.conditions), key).figures

    try:
        return quietly(work)
    except (InputError, ImpossibleError):
        return None
