"""How likely a train is to stand each way up, whole or as a half. Costs are as in `odds`.

A train is the same on its left as on its right, about as wide as it is high, and lower at its
tips. It is mostly drawn about the plane y = 0, standing on z = 0.
"""

from collections.abc import Iterator

import numpy as np

from aerotrain.arrays import Floats
from aerotrain.geometry.mesh.cuts import Cutter, centres_and_halves, directions
from aerotrain.geometry.mesh.details import fade
from aerotrain.geometry.mesh.repair import Parts

ON_PLANE = 2e-3  # of the width

_RAYS, _STATIONS = 64, 40
_ANGLES = (np.arange(_RAYS) + 0.5) * 2 * np.pi / _RAYS
_BEHIND_TIP = 6  # widths
_LOPSIDED = 0.004  # of the size: the mean distance of a section from its mirror image
_USUAL_ASPECTS = (0.62, 1.3)  # width over height

Side = tuple[int, int]  # an axis across the train, 0 for y or 1 for z, and a sign


def stances(parts: Parts, may_mirror: bool) -> Iterator[tuple[Side, float | None, float]]:
    """For a mesh along x: each side that may be up, the plane of its cut or None, and the cost.

    The plane is given as its place on the other axis.
    """
    low, high = parts.bounds_m[0].min(axis=0), parts.bounds_m[1].max(axis=0)
    sizes = np.maximum(high - low, 1e-6 * (high - low).max())
    lopsided, leaning = _marks(parts, low, sizes)
    edges = {
        (axis, sign): (high if sign > 0 else low)[1 + axis] for axis in (0, 1) for sign in (-1, 1)
    }
    cuts = {side: _cut(parts, 1 + side[0], edges[side], sizes) for side in edges}
    for (axis, sign), across in (((axis, sign), 1 - axis) for axis, sign in edges):
        width, height, bottom = sizes[1 + across], sizes[1 + axis], sign * edges[axis, -sign]
        cost = 0.8 * (not -0.02 * width < bottom < max(width, height)) - sign * leaning[axis]
        cost += 0.5 * (cuts[axis, -sign] is not None and abs(bottom) < 0.01 * width)
        cost += (cuts[axis, -sign] == "open") + 2 * (cuts[axis, sign] == "open")

        whole = cost + 1.3 * np.log1p(lopsided[across] / _LOPSIDED) + _off_aspect(width / height)
        whole += 0.7 * (abs(edges[across, 1] + edges[across, -1]) > 0.04 * width)
        whole += 3 * ("open" in (cuts[across, 1], cuts[across, -1]))
        yield (axis, sign), None, float(whole)
        for side in ((across, -1), (across, 1)) if may_mirror else ():
            if cuts[side] == "open" or (cuts[side] and lopsided[across] > _LOPSIDED):
                half = cost + _off_aspect(2 * width / height) + (abs(edges[side]) > 0.02 * width)
                half += 0.5 if cuts[side] == "open" else 1.5 + 3 * fade(width / height, (0.6, 0.9))
                yield (axis, sign), float(edges[side]), float(half)


def _off_aspect(aspect: float) -> float:
    narrow, wide = np.log(_USUAL_ASPECTS[0] / aspect), np.log(aspect / _USUAL_ASPECTS[1])
    return float(max(3 * narrow, min(2 * wide, 1.5), 0))


def _marks(parts: Parts, low: Floats, sizes: Floats) -> tuple[Floats, Floats]:
    """For y and for z: how lopsided the mesh is, and the evidence that its plus side is up."""
    shares = (np.arange(_STATIONS) + 0.4142) / _STATIONS
    depths = shares[::4] * min(sizes[1:].max(), sizes[0] / 4)
    stations = np.concatenate([shares * sizes[0], depths, sizes[0] - depths])
    order = np.argsort(stations)
    cutter = Cutter(parts.triangles_m)
    boxes = cutter.boxes(low[0] + stations[order])
    found = (boxes[:, :2] + boxes[:, 2:]).min(axis=1) > 0
    at_end = (order >= _STATIONS)[found]
    if at_end.all() or not at_end.any():
        return np.zeros(2), np.zeros(2)
    radii = np.nan_to_num(cutter.radii(low[0] + stations[order][found], boxes[found], _ANGLES))
    centres, halves = centres_and_halves(boxes[found])
    offsets = (centres - np.median(centres[~at_end], axis=0)) / sizes[1:]
    reach = np.linalg.norm(halves[:, None] * directions(_ANGLES) / sizes[1:], axis=2)
    images = radii[:, ::-1], np.roll(radii[:, ::-1], _RAYS // 2, axis=1)
    lopsided = [(np.abs(radii - image) * reach).mean() for image in images]
    missed = (radii == 0)[~at_end].mean(axis=0)  # as a ray is that leaves through an open hold
    hollow = missed[[_RAYS // 4, _RAYS // 2]] - missed[[-_RAYS // 4, 0]]
    # Each tip is set against the stretch behind it, since a locomotive is taller than its flats.
    ahead = stations[order][found] < sizes[0] / 2
    droop = np.zeros(2)
    for end, inwards in (ahead, 1), (~ahead, -1):
        tip, behind = offsets[end & at_end], offsets[end & ~at_end][::inwards]
        near = max(int(_BEHIND_TIP * sizes[1:].max() / sizes[0] * _STATIONS), 1)
        if len(tip) and len(behind):
            droop += (np.median(behind[:near], axis=0) - tip.mean(axis=0)) / 2
    droop = (droop / 0.04).clip(-1, 1)
    return lopsided + np.abs(offsets).mean(axis=0), (droop + 2 * hollow).clip(-1, 1)


def _cut(parts: Parts, axis: int, plane: float, sizes: Floats) -> str | None:
    """Whether the mesh is "open" or "capped" in this plane at its edge, from nose to tail."""
    faces, other = parts.patched.faces, 3 - axis
    depths = np.abs(parts.patched.vertices_m[:, axis] - plane) / sizes[axis]
    on_plane = (depths < ON_PLANE)[faces]
    flat = on_plane[:, 0] & on_plane[:, 1] & on_plane[:, 2]
    flat[parts.own_faces :] = False

    def spans(points: Floats) -> bool:
        reach = np.ptp(points.reshape(-1, 3), axis=0) / sizes if len(points) else np.zeros(3)
        return bool(reach[0] > 0.97 and reach[other] > 0.5)

    rim = parts.rim_edges[(depths < ON_PLANE)[parts.rim_edges].all(axis=1)]
    edges = parts.patched.vertices_m[rim]
    bare = parts.areas_m2 @ flat < 0.2 * sizes[0] * sizes[other]
    if bare and spans(edges) and np.ptp(edges[..., 0], axis=1).sum() > 1.2 * sizes[0]:
        return "open"
    if not spans(parts.triangles_m[flat]):
        return None
    # A flat side with its like across the body is a wall. A cut has none.
    far = (depths > 0.75)[faces].all(axis=1)
    facing = np.abs(parts.area_vectors_m2[:, axis]) > 0.9999 * parts.areas_m2
    return None if parts.areas_m2 @ (far & facing) > 0.9 * (parts.areas_m2 @ flat) else "capped"
