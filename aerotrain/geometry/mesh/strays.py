"""Parts that must not shape the hull: small fittings, and bodies side by side."""

import numpy as np

from aerotrain.arrays import Floats
from aerotrain.errors import warn
from aerotrain.geometry.mesh.repair import Parts

_SLIM = 0.2  # of the width
_APART = 0.02  # of the width
_NEIGHBOUR = 0.15  # of the area


def warn_of_neighbours(parts: Parts, name: str) -> None:
    """Warn if a lengthwise upright plane passes clear between two large shares of the mesh."""
    low, high = (bound[:, 1] for bound in parts.bounds_m)
    order = np.argsort(low)
    gaps_m = low[order][1:] - np.maximum.accumulate(high[order])[:-1]
    shares = np.cumsum(parts.part_areas_m2[order])[:-1] / parts.part_areas_m2.sum()
    apart = gaps_m > _APART * (high.max() - low.min())
    if (apart & (np.minimum(shares, 1 - shares) > _NEIGHBOUR)).any():
        warn(
            f"{name} holds separate bodies side by side. One hull was wrapped around them, so "
            "its areas and drag are not theirs. Export one train alone.",
            "mesh-side-by-side",
        )


def body_triangles_m(parts: Parts) -> Floats:
    """The mesh without the slim solids beside its centre plane, such as wheels and handrails."""
    if len(parts.solid) == 1:
        return parts.own_triangles_m
    low, high = parts.bounds_m
    left, right = low[:, 1].min(), high[:, 1].max()
    length, width, height = ((high - low) / (right - left)).T
    aside = (low[:, 1] > (left + right) / 2) | (high[:, 1] < (left + right) / 2)
    slim = (width < _SLIM) & ((height < _SLIM) | (length < 1))
    fitting = parts.solid & aside & slim
    areas = parts.part_areas_m2
    if areas[fitting].sum() > 0.5 * areas.sum():  # then the body itself is built of such pieces
        return parts.own_triangles_m
    return parts.own_triangles_m.compress(~fitting[parts.labels[: parts.own_faces]], axis=0)
