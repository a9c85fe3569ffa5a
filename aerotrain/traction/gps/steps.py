"""The steps from point to point of a track. Points are rows of coordinates in metres."""

import numpy as np
from scipy.ndimage import median_filter

from aerotrain.arrays import Bools, Floats, dots, norms

_AROUND = 21  # steps


def steps_m(points_m: Floats) -> Floats:
    return norms(np.diff(points_m, axis=0))


def along_m(points_m: Floats) -> Floats:
    return np.append(0.0, np.cumsum(steps_m(points_m)))


def angle_deg(one: Floats, other: Floats) -> Floats:
    """Between directions; 0 where either has no length.

    >>> angle_deg(np.array([[2.0, 0], [0, 0]]), np.array([0, 5.0])).tolist()
    [90.0, 0.0]
    """
    sizes = norms(one) * norms(other)
    cosine = np.where(sizes > 0, dots(one, other) / np.maximum(sizes, 1e-300), 1.0)
    return np.asarray(np.degrees(np.arccos(np.clip(cosine, -1, 1))))


def turns_deg(points_m: Floats) -> Floats:
    """At each point; 0 at the ends."""
    steps = np.diff(points_m, axis=0)
    return np.pad(angle_deg(steps[:-1], steps[1:]), 1)[: len(points_m)]


def usual(values: Floats) -> Floats:
    """The running median."""
    padded = np.pad(values, _AROUND // 2, mode="reflect")
    return np.asarray(median_filter(padded, _AROUND)[_AROUND // 2 : -(_AROUND // 2)])


def are_leaps(lengths_m: Floats) -> Bools:
    """The steps that are longer than those around them by more than their scatter explains."""
    usual_m = usual(lengths_m)
    scatter_m = usual(np.abs(lengths_m - usual_m))
    return np.asarray(lengths_m > usual_m + np.maximum(10 + 0.1 * usual_m, 6 * scatter_m))


def heading(points_m: Floats, over_m: float = 40.0) -> Floats:
    """The way that the points lead out from the first of them."""
    offsets_m = points_m[:100] - points_m[0]
    is_far = norms(offsets_m) >= over_m
    return np.asarray(offsets_m[is_far.argmax() if is_far.any() else -1])
