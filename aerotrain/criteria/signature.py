"""The pressure signature in the EU reference tunnel."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from aerotrain.cache import cached
from aerotrain.chart import Pane, Series
from aerotrain.criteria.limits import Limit
from aerotrain.criteria.pressures import FROM_DRAG, WAVE_BAND, pressure_band
from aerotrain.criteria.record import Criterion, Design, Figure, Figures
from aerotrain.errors import InputError
from aerotrain.train.model import Train
from aerotrain.train.tunnel import is_full_size, tunnel_train
from aerotrain.tunnel.model import TunnelTrain
from aerotrain.tunnel.signature import (
    CONVENTIONAL,
    ReferenceCase,
    Signature,
    reference_case,
    signature,
)
from aerotrain.units import KMH

STEPS = ("nose", "nose + friction", "nose + friction + tail")
_KEY = "signature_limit_percent"
# Regulation (EU) 1302/2014, 4.2.6.2.3: the least lengths for a unit with a cab, and for coaches.
_UNIT_M, _COACHES_M = 150.0, 400.0
_LONGEST_COUPLED_M = 410.0  # about the longest train that platforms take


def signature_of(train: Train, described: TunnelTrain, speed_mps: float) -> Signature:
    """Where its limits apply, the train is lengthened to what the Regulation asks."""
    top_mps = train.max_speed_mps or speed_mps
    applies = top_mps >= CONVENTIONAL.speed_mps and is_full_size(train)
    return _signature(described, reference_case(top_mps), _least_m(train) if applies else 0.0)


@cached
def _signature(train: TunnelTrain, case: ReferenceCase, least_m: float) -> Signature:
    if (times := least_m / train.length_m) > 1:
        train = replace(train, length_m=least_m, sheltered_m2=times * train.sheltered_m2)
    return signature(train, case)


def _least_m(train: Train) -> float:
    is_hauled = {"locomotive", "coach"} <= {vehicle.kind for vehicle in train.spec.vehicles}
    return _COACHES_M if is_hauled else _UNIT_M


def unchecked_formations(train: Train, length_m: float) -> Iterator[Limit]:
    """The limits hold at a unit's greatest length, which its file does not state."""
    if _least_m(train) == _UNIT_M and 2 * length_m <= _LONGEST_COUPLED_M:
        why = "It is found for one set. If sets run coupled, describe the longest train as well."
        yield Limit("signature", "The tunnel signature of coupled sets", source="EU", reason=why)


def signature_limit(what: str, value: float, limit: float, unit: str) -> Limit:
    name = f"The tunnel signature ({what})"
    return Limit("signature", name, value, limit, unit, "EU", WAVE_BAND * value, key=_KEY)


def _shares_percent(design: Design) -> list[float]:
    described = tunnel_train(design.train, design.speed_mps)
    found = signature_of(design.train, described, design.speed_mps)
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
        if _KEY in design.figures:
            yield from unchecked_formations(design.train, design.figures["length_m"])


def _note(designs: Sequence[Design]) -> str:
    if len({reference_case(design.top_speed_mps) for design in designs}) > 1:
        return "Their top speeds put them in different reference cases."
    short = [d.train for d in designs if d.figures["length_m"] < _least_m(d.train)]
    if lengths := " or ".join(sorted({f"{_least_m(train):g}" for train in short})):
        return f"A shorter train is lengthened to {lengths} m, as the Regulation asks."
    return ""


def _chart(design: Design) -> list[Pane]:
    bars = Series("estimate", STEPS, _shares_percent(design), "bars")
    return [Pane("", "Share of its limit (%)", [bars], "The signature", [("EU limit", 100.0)])]


_NAME, _BAND = "Tunnel signature against its limits", pressure_band(WAVE_BAND, FROM_DRAG)
_FIGURE = Figure(_KEY, _NAME, "%", _BAND, -1, "% of its limit", eu_limit=_applies)
CRITERION = Criterion("signature", [_FIGURE], _measure, _limits, _chart, _note, is_slow=True)
