"""The boom outside a tunnel's exit."""

from collections.abc import Iterator
from functools import partial

from aerotrain.cache import cached
from aerotrain.chart import Pane, Series
from aerotrain.criteria.limits import Limit
from aerotrain.criteria.pressures import (
    BOOM_BAND,
    Entering,
    entering,
    pressure_band,
    tunnel_limits,
    worst_of_each,
    worst_tunnel,
    worst_tunnel_note,
)
from aerotrain.criteria.record import Criterion, Design, Figure, Figures
from aerotrain.tunnel.boom import Boom, boom_of, usual_limit_Pa, warn_of_range

_HEARD_SHARE = 0.02


def boom_limit(distance_m: float, limit_Pa: float, peak_Pa: float) -> Limit:
    source = "a usual guideline" if limit_Pa == usual_limit_Pa(distance_m) else "as given"
    sizes = peak_Pa, limit_Pa, "Pa", source, BOOM_BAND * peak_Pa
    return Limit("boom", f"The boom at {distance_m:g} m", *sizes, key="boom_Pa")


def boom_pane(boom: Boom, limit_Pa: float, where: str = "") -> Pane:
    heard_s = boom.time_s[abs(boom.pressure_Pa) > _HEARD_SHARE * boom.peak_Pa]
    return Pane(
        "Time from the peak (s)",
        "Pressure (Pa)",
        [Series("Pulse", boom.time_s, boom.pressure_Pa)],
        f"Boom, {boom.distance_m:g} m from the exit{where}",
        limits=[("Limit", limit_Pa)],
        x_range=(heard_s[0] - 0.05, heard_s[-1] + 0.05),
    )


@cached
def _in_tunnel(distance_m: float, entering: Entering) -> Figures:
    boom = boom_of(*entering, distance_m)
    warn_of_range(boom, entering[1])
    return {"exit_gradient_Pa_per_s": boom.exit_gradient_Pa_per_s, "boom_Pa": boom.peak_Pa}


def _measure(design: Design) -> Figures:
    design.need_full_size()
    return worst_of_each(design, "The boom", partial(_in_tunnel, design.conditions.boom_distance_m))


def _limits(design: Design) -> Iterator[Limit]:
    far_m = design.conditions.boom_distance_m
    return tunnel_limits(design, "boom_Pa", partial(boom_limit, far_m, usual_limit_Pa(far_m)))


def _chart(design: Design) -> list[Pane]:
    passage, distance_m = worst_tunnel(design, "boom_Pa"), design.conditions.boom_distance_m
    boom = boom_of(*entering(design, passage), distance_m)
    return [boom_pane(boom, usual_limit_Pa(distance_m), f" ({passage})")]


_BAND = pressure_band(BOOM_BAND)
_FIGURES = [
    Figure("exit_gradient_Pa_per_s", "Exit gradient", "Pa/s", _BAND, -1),
    Figure("boom_Pa", "Boom", "Pa", _BAND, -1, "Pa", "boom"),
]
_note = partial(worst_tunnel_note, "boom_Pa")
CRITERION = Criterion("boom", _FIGURES, _measure, _limits, _chart, _note, is_slow=True)
