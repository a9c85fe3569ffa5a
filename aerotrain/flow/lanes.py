"""The numbers that a kernel works on at once: sixteen in a vector, or one in plain kernels."""

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from aerotrain.jit import PLAIN

if PLAIN and not TYPE_CHECKING:
    from aerotrain.flow import plain_lanes as _lanes
else:
    from aerotrain.flow import vector_lanes as _lanes

Singles = NDArray[np.float32]
Lanes = Any  # for annotations: the type exists only inside kernels

WIDTH = _lanes.WIDTH
load, store, single, double = _lanes.load, _lanes.store, _lanes.single, _lanes.double
sqrt, by_sign, total = _lanes.sqrt, _lanes.by_sign, _lanes.total
match_exponent = _lanes.match_exponent
