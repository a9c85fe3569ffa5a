"""Changes of pressure on a train in a tunnel, and inside its cars."""

from collections.abc import Iterator, Sequence
from functools import partial

from aerotrain.cache import cached
from aerotrain.chart import PALE, Pane, Series
from aerotrain.criteria.limits import Limit
from aerotrain.criteria.pressures import (
    FROM_DRAG,
    WAVE_BAND,
    Entering,
    entering,
    pressure_band,
    tunnel_limits,
    worst_of_each,
    worst_tunnel,
    worst_tunnel_note,
)
from aerotrain.criteria.record import Criterion, Design, Figure, Figures
from aerotrain.tunnel.comfort import (
    UIC_779_SEALED,
    Cabin,
    ComfortLimits,
    cabin_of,
    check_comfort,
    limits_for,
)
from aerotrain.tunnel.signature import PASSAGE_LIMIT_FROM_MPS, PASSAGE_LIMIT_PA
from aerotrain.tunnel.waves import UNASKED_CELL_STEPS, Waves, solve_waves

_GREATEST = "greatest_change_Pa"
_WORST_CAR = "worst_change."  # then the interval: a working, for whichever sealed car is worst


def passage_limit(change_Pa: float) -> Limit:
    name, band_Pa = "The greatest change of pressure on the train", WAVE_BAND * change_Pa
    return Limit("comfort", name, change_Pa, PASSAGE_LIMIT_PA, "Pa", "EU", band_Pa, key=_GREATEST)


def comfort_limit(limits: ComfortLimits, within_s: float, change_Pa: float) -> Limit:
    name, key = f"The change of pressure inside in {within_s:g} s", f"change_{within_s:g}s_Pa"
    sizes = change_Pa, limits.limits_Pa[within_s], "Pa", limits.name, WAVE_BAND * change_Pa
    return Limit("comfort", name, *sizes, key=key)


def cabin_pane(cabin: Cabin, where: str = "") -> Pane:
    car = [
        Series("Outside", cabin.time_s, cabin.outside_Pa, colour=PALE),
        Series("Inside", cabin.time_s, cabin.inside_Pa, colour=0),
    ]
    sealed = f"sealed to {cabin.sealing_s:g} s" if cabin.sealing_s else "unsealed"
    title = f"In the car {cabin.position_m:.0f} m behind the nose, {sealed}"
    return Pane("Time from the nose's entry (s)", "Pressure (Pa)", car, title + where)


@cached
def _waves(entering: Entering) -> Waves:
    return solve_waves(*entering, most_cell_steps=UNASKED_CELL_STEPS)


@cached
def _in_tunnel(sealing_s: float, entering: Entering) -> Figures:
    waves = _waves(entering)
    cabin, sealed = cabin_of(waves, sealing_s), check_comfort(waves, sealing_s, UIC_779_SEALED)
    return {
        _GREATEST: waves.greatest_change_Pa,
        **{f"change_{within_s}s_Pa": cabin.change_Pa(within_s) for within_s in (1, 4, 10)},
        **{f"{_WORST_CAR}{s:g}": Pa for s, Pa in sealed.changes_Pa.items() if sealing_s},
        **({} if sealed.least_sealing_s is None else {"least_sealing_s": sealed.least_sealing_s}),
    }


def _measure(design: Design) -> Figures:
    design.need_full_size()
    return worst_of_each(design, "Comfort", partial(_in_tunnel, design.conditions.sealing_s))


def _limits(design: Design) -> Iterator[Limit]:
    sealing_s = design.conditions.sealing_s
    yield from tunnel_limits(design, _GREATEST, passage_limit, PASSAGE_LIMIT_FROM_MPS)
    for within_s in (limits := limits_for(sealing_s, meeting=False)[0]).limits_Pa:
        key = f"{_WORST_CAR}{within_s:g}" if sealing_s else f"change_{within_s:g}s_Pa"
        yield from tunnel_limits(design, key, partial(comfort_limit, limits, within_s))


def _note(designs: Sequence[Design]) -> str:
    cars = "" if designs[0].conditions.sealing_s else "The cars are taken as unsealed."
    return f"{worst_tunnel_note('change_4s_Pa', designs)} {cars}".strip()


def _chart(design: Design) -> list[Pane]:
    passage = worst_tunnel(design, "change_4s_Pa")
    cabin = cabin_of(_waves(entering(design, passage)), design.conditions.sealing_s)
    return [cabin_pane(cabin, f" ({passage})")]


_BAND = pressure_band(WAVE_BAND, FROM_DRAG)
CRITERION = Criterion(
    "comfort",
    [
        Figure("change_4s_Pa", "Change in 4 s, inside", "Pa", _BAND, -1, "Pa in 4 s", "comfort"),
        Figure("change_1s_Pa", "Change in 1 s, inside", "Pa", _BAND, -1, "Pa in 1 s"),
        Figure("change_10s_Pa", "Change in 10 s, inside", "Pa", _BAND, -1, "Pa in 10 s"),
        Figure(_GREATEST, "Greatest change on the train", "Pa", _BAND, -1, "Pa outside"),
        Figure("least_sealing_s", "Sealing needed", "s", _BAND, -1),
    ],
    _measure,
    _limits,
    _chart,
    _note,
    is_slow=True,
)
