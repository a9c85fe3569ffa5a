"""Plain bogies in their bays, as solids for CFD.

Sizes are those of a standard-gauge passenger bogie, in metres, and are model-estimated.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Literal

import numpy as np

from aerotrain.geometry.body import Body, Zone
from aerotrain.geometry.surface import Surface

if TYPE_CHECKING:
    from manifold3d import Manifold

Fairing = Literal["none", "partial", "full"]

_BAY_LENGTH_M, _BAY_ROOF_M, _LEAST_BAY_DEPTH_M = 3.9, 1.05, 0.1
_SKIRT_THICKNESS_M = 0.18
_SKIRT_HEM_M = {"none": np.inf, "partial": 0.65, "full": 0.0}  # above the rail
_WHEELBASE_M, _WHEEL_RADIUS_M, _WHEEL_WIDTH_M, _HALF_GAUGE_M = 2.5, 0.46, 0.14, 0.75
_AXLE_RADIUS_M = 0.1
_ROLLER_SIDES = 24
_MARGIN_M = 1e-3


def with_bogies(
    body: Body, places_m: Sequence[float], fairing: Fairing = "none", scale: float = 1.0
) -> Body:
    """The body with a bay and a bogie centred on each place, and a zone round each pair."""
    from manifold3d import Manifold, OpType

    roof_m = max(_BAY_ROOF_M, body.hull.clearance_m / scale + _LEAST_BAY_DEPTH_M)
    width_m = body.hull.width_m / scale

    def at_each_place(part: "Manifold") -> "Manifold":
        copies = [part.scale((scale,) * 3).translate((x_m, 0, 0)) for x_m in places_m]
        return Manifold.batch_boolean(copies, OpType.Add)

    shells = Manifold.batch_boolean([_manifold(solid) for solid in body.solids], OpType.Add)

    def bays(top_m: float) -> "Manifold":
        return at_each_place(_box(_BAY_LENGTH_M, 2 * width_m, -1, top_m))

    cut = shells - bays(min(_SKIRT_HEM_M[fairing], roof_m))
    if fairing != "none":
        inner = shells.scale((1, 1 - 2 * _SKIRT_THICKNESS_M / width_m, 1))
        cut -= bays(roof_m) ^ inner.translate((0, 0, -scale * roof_m))
    whole = cut + at_each_place(_bogie(roof_m))
    reach_m = scale * (_BAY_LENGTH_M / 2 + _MARGIN_M)
    zones = [
        Zone(f"bogie_{number}", x_m - reach_m, x_m + reach_m, scale * (roof_m + _MARGIN_M))
        for number, x_m in enumerate(places_m, start=1)
    ]
    return replace(body, solids=(_surface(whole),), zones=tuple(zones))


def _bogie(roof_m: float) -> "Manifold":
    """Two wheelsets with their motors, in an H-frame that hangs from the bay's roof."""
    whole = _box(0.6, 2.0, 0.3, 0.68) + _box(0.5, 1.7, 0.6, roof_m + 0.05)
    for side in (-1, 1):
        whole += _box(3.0, 0.2, 0.34, 0.72).translate((0, side * 1.02, 0))
        whole += _box(0.7, 0.8, 0.2, 0.7).translate((side * 0.85, 0, 0))
        axle_m = np.array([side * _WHEELBASE_M / 2, 0, _WHEEL_RADIUS_M])
        whole += _roller(_AXLE_RADIUS_M, 2.0).translate(tuple(axle_m))
        for y_m in (-_HALF_GAUGE_M, _HALF_GAUGE_M):
            wheel = _roller(_WHEEL_RADIUS_M, _WHEEL_WIDTH_M)
            whole += wheel.translate(tuple(axle_m + np.array([0, y_m, 0])))
    return whole


def _box(length_m: float, width_m: float, bottom_m: float, top_m: float) -> "Manifold":
    from manifold3d import Manifold

    box = Manifold.cube((length_m, width_m, top_m - bottom_m))
    return box.translate((-length_m / 2, -width_m / 2, bottom_m))


def _roller(radius_m: float, width_m: float) -> "Manifold":
    """A cylinder across the track."""
    from manifold3d import Manifold

    return Manifold.cylinder(width_m, radius_m, radius_m, _ROLLER_SIDES, center=True).rotate(
        (90, 0, 0)
    )


def _manifold(solid: Surface) -> "Manifold":
    from manifold3d import Manifold, Mesh64

    return Manifold(Mesh64(np.array(solid.vertices_m), solid.faces.astype(np.uint64)))


def _surface(solid: "Manifold") -> Surface:
    mesh = solid.to_mesh64()
    return Surface(np.array(mesh.vert_properties), np.array(mesh.tri_verts, dtype=np.int64))
