"""The pressure signature in the EU reference tunnel."""

import math
from collections.abc import Iterator, Sequence

from aerotrain.cache import cached
from aerotrain.chart import Pane, Series
from aerotrain.criteria.limits import Limit
from aerotrain.criteria.pressures import FROM_DRAG, WAVE_BAND, pressure_band
from aerotrain.criteria.record import Criterion, Design, Figure, Figures
from aerotrain.errors import InputError
from aerotrain.train.tunnel import tunnel_train
from aerotrain.tunnel.signature import CONVENTIONAL, Signature, reference_case, signature
from aerotrain.units import KMH

STEPS = ("nose", "nose + friction", "nose + friction + tail")
_KEY = "signature_limit_percent"

_signature = cached(signature)


def signature_limit(what: str, value: float, limit: float, unit: str) -> Limit:
    name = f"The tunnel signature ({what})"
    return Limit("signature", name, value, limit, unit, "EU", WAVE_BAND * value, key=_KEY)


def _shares_percent(design: Design) -> list[float]:
    described = tunnel_train(design.train, design.speed_mps)
    found: Signature = _signature(described, reference_case(design.top_speed_mps))
    return [100 * Pa / limit for Pa, limit in zip(found.sums_Pa, found.case.limits_Pa, strict=True)]


def _applies(design: Design) -> bool:
    return design.top_speed_mps >= CONVENTIONAL.speed_mps and design.is_full_size


def _measure(design: Design) -> Figures:
    design.need_full_size()
    if not _applies(design):
        raise InputError(
            f"The signature's reference cases start at {CONVENTIONAL.speed_mps / KMH:.0f} km/h, "
            "above this train's top speed."
        )
    return {_KEY: max(_shares_percent(design))}


def _limits(design: Design) -> Iterator[Limit]:
    if _applies(design):
        share = design.figures.get(_KEY, math.nan)
        yield signature_limit("the worst of its three steps", share, 100.0, "%")


def _note(designs: Sequence[Design]) -> str:
    if len({reference_case(design.top_speed_mps) for design in designs}) > 1:
        return "Their top speeds put them in different reference cases."
    return ""


def _chart(design: Design) -> list[Pane]:
    bars = Series("estimate", STEPS, _shares_percent(design), "bars")
    return [Pane("", "Share of its limit (%)", [bars], "The signature", [("EU limit", 100.0)])]


_NAME, _BAND = "Tunnel signature against its limits", pressure_band(WAVE_BAND, FROM_DRAG)
_FIGURE = Figure(_KEY, _NAME, "%", _BAND, -1, "% of its limit", eu_limit=_applies)
CRITERION = Criterion("signature", [_FIGURE], _measure, _limits, _chart, _note, is_slow=True)
