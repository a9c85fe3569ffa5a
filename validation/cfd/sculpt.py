"""Bodies outside the built-in shapes: slants, boat tails, raked fronts and tumblehome."""

import math
from dataclasses import dataclass

import numpy as np
from manifold3d import Manifold, Mesh64

from aerotrain.arrays import Floats, smoothstep
from aerotrain.geometry.body import Body
from aerotrain.geometry.hull import Hull
from aerotrain.geometry.loft import join_rings
from aerotrain.geometry.section import CrossSection
from aerotrain.geometry.surface import Surface


@dataclass(frozen=True)
class Sculpt:
    """Changes to a loft.

    With `taper_m`, the tail becomes a straight taper that ends in a sharp-edged base. The roof,
    sides and floor close in at their own angles, which they reach over `blend_m`. They keep the
    section's rounded corners, unless they are `planed` off it, which leaves sharp creases.
    """

    taper_m: float = 0.0
    blend_m: float = 0.0
    roof_deg: float = 0.0
    side_deg: float = 0.0
    floor_deg: float = 0.0
    planed: bool = False
    rake_deg: float = 0.0  # the front leans back by this, above its lowest third
    tumblehome: float = 0.0  # the share of the width that is lost at the roof


def sculpted(body: Body, section: CrossSection, sculpt: Sculpt) -> Surface:
    if sculpt.planed:
        return _planed(body, section, sculpt)
    rings_m = body.hull.rings_m
    if sculpt.taper_m:
        nose_m = rings_m[body.hull.stations_m <= body.nose_end_m + 1e-9]
        rings_m = join_rings(nose_m, *_taper(section, sculpt, body.length_m))
    surface = Hull(rings_m).surface()
    x_m, y_m, z_m = surface.vertices_m.T
    up = (z_m - section.clearance_m) / section.height_m
    lean_m = math.tan(math.radians(sculpt.rake_deg)) * section.height_m * _ramp(up - 0.25, 0.15)
    fading = 1 - smoothstep(x_m, body.nose_end_m, body.length_m / 2)
    narrowing = 1 - sculpt.tumblehome * (np.maximum(up - 0.3, 0) / 0.7) ** 2
    return Surface(np.c_[x_m + lean_m * fading, y_m * narrowing, z_m], surface.faces)


def _planed(body: Body, section: CrossSection, sculpt: Sculpt) -> Surface:
    whole, x_m = body.hull.surface(), body.length_m - sculpt.taper_m
    solid = Manifold(Mesh64(np.array(whole.vertices_m), whole.faces.astype(np.uint64)))
    for angle_deg, (y, z), out_m in (
        (sculpt.roof_deg, (0, 1), section.top_m),
        (sculpt.floor_deg, (0, -1), -section.clearance_m),
        (sculpt.side_deg, (1, 0), section.width_m / 2),
        (sculpt.side_deg, (-1, 0), section.width_m / 2),
    ):
        if angle_deg:
            sine, cosine = math.sin(math.radians(angle_deg)), math.cos(math.radians(angle_deg))
            inwards = (-sine, -cosine * y, -cosine * z)
            solid = solid.trim_by_plane(inwards, -sine * x_m - cosine * out_m)
    mesh = solid.to_mesh64()
    return Surface(np.array(mesh.vert_properties), np.array(mesh.tri_verts, dtype=np.int64))


def _taper(section: CrossSection, sculpt: Sculpt, end_m: float) -> list[Floats]:
    angles_deg = (sculpt.roof_deg, sculpt.side_deg, sculpt.floor_deg)
    rings = []
    for run_m in np.linspace(0, sculpt.taper_m, 33):
        roof_m, side_m, floor_m = np.tan(np.radians(angles_deg)) * _ramp(run_m, sculpt.blend_m)
        width_m, height_m = section.width_m - 2 * side_m, section.height_m - roof_m - floor_m
        cut = CrossSection(
            width_m, height_m, section.corner_radius_m, section.clearance_m + floor_m
        )
        rings.append(cut.ring(end_m - sculpt.taper_m + run_m))
    centre_m = rings[-1].mean(axis=1, keepdims=True) * [1, 0, 1]
    return [*rings, centre_m + np.linspace(1, 0, 9)[:, None, None] * (rings[-1] - centre_m)]


def _ramp(run: Floats, blend: float) -> Floats:
    """Zero, then a parabola over `blend`, then a line of slope one."""
    run = np.maximum(run, 0)
    return np.where(run < blend, run**2 / (2 * max(blend, 1e-9)), run - blend / 2)
