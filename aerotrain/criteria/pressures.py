"""What the criteria of pressure share: their bands, and the worst of several tunnels."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from aerotrain.air import Air
from aerotrain.criteria.conditions import Passage
from aerotrain.criteria.drag import AREA_BAND
from aerotrain.criteria.limits import Limit
from aerotrain.criteria.record import Band, Design, Figures
from aerotrain.errors import AerotrainError, listed, warn
from aerotrain.train.tunnel import tunnel_train
from aerotrain.tunnel.bore import RailTunnel
from aerotrain.tunnel.model import TunnelTrain
from aerotrain.units import KMH

# Half-widths of the methods' own errors, as shares. The waves' is their error on measurements that
# no fit has seen. No measurement checks the others, which are model-estimated.
PULSE_BAND, WAVE_BAND, BOOM_BAND = 0.10, 0.15, 0.30
FROM_DRAG = 0.3  # about how much of the waves in a tunnel comes from friction and the ends' losses
_RESOLUTION = 0.02  # of the value, for the panelling and the wave grid, whose errors do not cancel

Entering = tuple[TunnelTrain, RailTunnel, float, Air]  # with the speed in m/s


def pressure_band(share: float, from_drag: float = 0.0) -> Band:
    sources = [
        f"{100 * _RESOLUTION:g} % of the figure for numerical error",
        f"the method's {100 * share:g} % of the change",
        *([f"{from_drag:g} of the drag's band"] if from_drag else []),
    ]

    def of_change(key: str, one: Figures, other: Figures) -> tuple[float, str]:
        of_drag_m2 = from_drag and from_drag * AREA_BAND.of_change("drag_area_m2", one, other)[0]
        of_value = math.hypot(_RESOLUTION, of_drag_m2 / one["drag_area_m2"])
        return math.hypot(share * (other[key] - one[key]), of_value * one[key]), listed(sources)

    return Band(lambda key, figures: share * abs(figures[key]), of_change)


def entering(design: Design, passage: Passage) -> Entering:
    train, tunnel = design.train, passage.tunnel.on_track(design.train.spec.track)
    return tunnel_train(train, design.speed_mps), tunnel, passage.speed_kmh * KMH, train.air


def worst_of_each(design: Design, what: str, measure: Callable[[Entering], Figures]) -> Figures:
    """The greatest of each figure over the tunnels. With several, each one's own are workings."""
    passages, found, errors = design.conditions.passages, {}, {}
    for place, passage in enumerate(passages):
        try:
            found[place] = measure(entering(design, passage))
        except AerotrainError as error:
            errors[passage] = error
    if not found:
        raise errors[passages[0]]
    for passage, failure in errors.items():
        warn(f"{what} is not found {passage.where}. {failure.text}", "tunnel-left-out")
    keys = [key for key in next(iter(found.values())) if all(key in f for f in found.values())]
    workings = {f"tunnel.{n}.{key}": value for n in found for key, value in found[n].items()}
    worst = {key: max(each[key] for each in found.values()) for key in keys}
    return worst | workings if len(passages) > 1 else worst


def by_tunnel(design: Design, key: str) -> dict[Passage, float]:
    """NaN where it was not found. A figure with no workings is that of the first tunnel."""
    figures, passages = design.figures, design.conditions.passages
    found = {each: figures.get(f"tunnel.{n}.{key}", math.nan) for n, each in enumerate(passages)}
    if all(map(math.isnan, found.values())):
        found[passages[0]] = figures.get(key, math.nan)
    return found


def worst_tunnel(design: Design, key: str) -> Passage:
    found = by_tunnel(design, key)
    return max(found, key=lambda each: -math.inf if math.isnan(found[each]) else found[each])


def worst_tunnel_note(key: str, designs: Sequence[Design]) -> str:
    """For a comparison. One train's row names it beside the limit."""
    if len(designs) == 1 or len(designs[0].conditions.passages) == 1:
        return ""
    places = dict.fromkeys(worst_tunnel(design, key).where for design in designs)
    return f"It is worst {', and then '.join(places)}."


def tunnel_limits(
    design: Design, key: str, limit_on: Callable[[float], Limit], from_mps: float = 0.0
) -> Iterator[Limit]:
    """A limit in the worst tunnel that is run at `from_mps` or more, and in each not tried."""
    found = {p: v for p, v in by_tunnel(design, key).items() if p.speed_kmh * KMH >= from_mps}
    tried = {passage: value for passage, value in found.items() if not math.isnan(value)}
    if not (found and design.is_full_size):
        return
    if not tried:
        yield limit_on(math.nan)
        return
    worst = max(tried, key=tried.__getitem__)
    limit = limit_on(tried[worst])
    where = worst.where if len(design.conditions.passages) > 1 else ""
    yield replace(limit, name=f"{limit.name} ({worst})", where=where)
    for passage in (each for each in found if each not in tried):
        yield replace(limit_on(math.nan), reason=f"It was not found {passage.where}.")
    if design.conditions.replaces_tunnels:
        why = "The tunnel that was given stands in place of the route's own."
        yield replace(limit_on(math.nan), reason=why)
