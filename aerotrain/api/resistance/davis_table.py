"""Davis sets as the columns of a table."""

from __future__ import annotations

from collections.abc import Sequence

from aerotrain.resistance.davis import Davis

DAVIS_FORMATS = {"A_N": ".0f", "B_Ns_per_m": ".1f", "C_Ns2_per_m2": ".3f"}


def davis_columns(sets: Sequence[Davis]) -> dict[str, list[float]]:
    return {key: [getattr(davis, key) for davis in sets] for key in DAVIS_FORMATS}
