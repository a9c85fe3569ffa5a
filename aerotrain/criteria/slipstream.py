"""The air that a train drags along beside the track. There is no estimate of it yet."""

from collections.abc import Iterator

from aerotrain.criteria.limits import Limit
from aerotrain.criteria.record import Criterion, Design
from aerotrain.units import KMH

_LIMIT_ABOVE_MPS = 160 * KMH  # Regulation (EU) 1302/2014, 4.2.6.2.1


def _limits(design: Design) -> Iterator[Limit]:
    if design.top_speed_mps > _LIMIT_ABOVE_MPS and design.is_full_size:
        name = "The slipstream beside the track and on platforms"
        yield Limit("slipstream", name, source="EU", reason="aerotrain has no estimate of it.")


CRITERION = Criterion("slipstream", [], lambda design: {}, _limits)
