"""The train's surface as named patches: nose, body or each vehicle, tail, and equipment."""

import math
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from aerotrain.arrays import Floats, Ints
from aerotrain.geometry.body import Body
from aerotrain.geometry.hull import MIRROR
from aerotrain.geometry.surface import Surface

_SHORTEST_END = 0.02  # over the train's size; a flat face still gets a patch
_TOLERANCE = 1e-5  # over the train's size
_ASYMMETRY = 0.01  # over the train's size
_SYMMETRY_SAMPLES = 2000


@dataclass(frozen=True, eq=False)
class Patch:
    """Together, a whole train's patches are its watertight solids."""

    name: str  # a plain word, whatever the vehicle is called
    surface: Surface

    @property
    def is_end(self) -> bool:
        return self.name in ("nose", "tail")


def size_m(body: Body) -> float:
    """The length that scales the mesh."""
    return math.sqrt(body.frontal_area_m2)


def name_patches(
    body: Body, *, sunk: bool = True, from_m: float | None = None
) -> tuple[Patch, ...]:
    """Cut the solids at the borders and sort their faces, from the nose or `from_m` to the tail."""
    names, borders_m = _stretches(body)
    tolerance_m = _TOLERANCE * size_m(body)
    whole = _join(_sink(solid, size_m(body)) if sunk else solid for solid in body.solids)
    zones = np.full(len(whole.faces), -1)
    for number, zone in enumerate(body.zones):
        zones[zone.faces] = len(names) + number
    cuts_m = borders_m if from_m is None else np.r_[from_m, borders_m[borders_m > from_m]]
    # The middle border first, then the middle of each half: no face crosses two in one round.
    for level in reversed(range(len(cuts_m).bit_length())):
        whole, sources = _cut(whole, cuts_m[2**level - 1 :: 2 ** (level + 1)], tolerance_m)
        zones = zones[sources]
    # A face that lies in a border goes to the side that its solid is on.
    inside_m = whole.triangles_m[..., 0].mean(axis=1)
    inside_m -= np.sign(whole.area_vectors_m2[:, 0]) * tolerance_m / 4
    owners = np.where(zones < 0, np.searchsorted(borders_m, inside_m), zones)
    names += [zone.name for zone in body.zones]
    if from_m is not None:
        owners[inside_m < from_m] = -1
    order = np.argsort(owners, kind="stable")
    indices, starts = np.unique(owners[order], return_index=True)
    return tuple(
        Patch(names[index], Surface(whole.vertices_m, faces))
        for index, faces in zip(indices, np.split(whole.faces[order], starts[1:]), strict=True)
        if index >= 0
    )


def is_symmetric(body: Body) -> bool:
    """Whether the mirror images of points spread over the solids lie on the solids too."""
    if not body.hull.is_symmetric:
        return False
    from scipy.spatial import KDTree

    whole = _join(body.solids)
    corners_m = whole.vertices_m[np.unique(whole.faces)]
    limit_m = _ASYMMETRY * size_m(body)
    distances_m, _ = KDTree(corners_m).query(corners_m * MIRROR, distance_upper_bound=limit_m)
    unmatched_m = corners_m[np.isinf(distances_m)] * MIRROR
    if len(unmatched_m) == 0:
        return True
    import pyvista as pv

    sample_m = unmatched_m[:: -(-len(unmatched_m) // _SYMMETRY_SAMPLES)]
    mesh = pv.PolyData.from_regular_faces(whole.vertices_m, whole.faces)
    _, nearest_m = mesh.find_closest_cell(sample_m, return_closest_point=True)
    return bool(np.linalg.norm(nearest_m - sample_m, axis=-1).max() <= limit_m)


def _stretches(body: Body) -> tuple[list[str], Floats]:
    """The patches' names, and the x at which each gives way to the next."""
    shortest_m = min(_SHORTEST_END * size_m(body), body.length_m / 4)
    nose_end_m = max(body.nose_end_m, shortest_m)
    tail_start_m = max(min(body.tail_start_m, body.length_m - shortest_m), nose_end_m)
    if len(body.spans) < 2:
        return ["nose", "body", "tail"], np.array([nose_end_m, tail_start_m])
    digits = len(str(len(body.spans)))
    names = [
        f"body_{number:0{digits}}_{_plain_word(span.name.removeprefix(f'{number} '))}".rstrip("_")
        for number, span in enumerate(body.spans, start=1)
    ]
    pairs = zip(body.spans, body.spans[1:], strict=False)
    joints_m = [(ahead.end_m + behind.start_m) / 2 for ahead, behind in pairs]
    joints = np.clip(joints_m, nose_end_m, tail_start_m)
    return ["nose", *names, "tail"], np.array([nose_end_m, *joints, tail_start_m])


def _plain_word(text: str) -> str:
    """
    >>> _plain_word('Wagon "Kraków"; $x')
    'wagon_krakow_x'
    """
    letters = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()
    return "_".join(re.findall("[a-z0-9]+", letters.lower()))[:24]


def _sink(solid: Surface, size_m: float) -> Surface:
    """Push what stands on the ground a little into it, so that no sliver of air is left."""
    vertices_m = solid.vertices_m.copy()
    vertices_m[vertices_m[:, 2] < 1e-3 * size_m, 2] -= 5e-3 * size_m
    return Surface(vertices_m, solid.faces)


def _join(surfaces: Iterable[Surface]) -> Surface:
    vertices, faces, count = [], [], 0
    for surface in surfaces:
        vertices.append(surface.vertices_m)
        faces.append(surface.faces + count)
        count += len(surface.vertices_m)
    return Surface(np.concatenate(vertices), np.concatenate(faces))


def _cut(solid: Surface, borders_m: Floats, tolerance_m: float) -> tuple[Surface, Ints]:
    """Split the faces that cross one of some planes of constant x, and say which face each piece
    is from. Neighbours share the new vertices."""
    x_m = solid.vertices_m[:, 0]
    corners_m = x_m[solid.faces.T]
    ahead_m = np.r_[borders_m, np.inf]
    ahead_m = ahead_m[np.searchsorted(borders_m, corners_m.min(axis=0) + tolerance_m, "right")]
    crosses = corners_m.max(axis=0) - ahead_m > tolerance_m
    kept, split = np.flatnonzero(~crosses), np.flatnonzero(crosses)
    faces = solid.faces[split]
    if len(faces) == 0:
        return solid, kept
    # Turn each face so that its first edge crosses, from a corner that is alone on its side.
    offsets_m = x_m[faces] - ahead_m[split, None]
    corner_sides = np.sign(offsets_m) * (np.abs(offsets_m) > tolerance_m)
    crossing_edge = corner_sides * np.roll(corner_sides, -1, axis=1) < 0
    alone = corner_sides != corner_sides.sum(axis=1, keepdims=True)
    first = (crossing_edge & alone).argmax(axis=1)
    a, b, c = np.take_along_axis(faces, (first[:, None] + np.arange(3)) % 3, axis=1).T
    twice = corner_sides.all(axis=1)
    edges = np.sort(np.concatenate([np.c_[a, b], np.c_[a, c][twice]]), axis=1)
    edges, firsts, which = np.unique(edges, axis=0, return_index=True, return_inverse=True)
    start, end = edges.T
    share = (ahead_m[np.r_[split, split[twice]]][firsts] - x_m[start]) / (x_m[end] - x_m[start])
    start_m, end_m = solid.vertices_m[start], solid.vertices_m[end]
    added = which.ravel() + len(solid.vertices_m)
    on_ab, on_ac = added[: len(a)], c.copy()
    on_ac[twice] = added[len(a) :]
    pieces = [np.c_[a, on_ab, on_ac], np.c_[on_ab, b, c], np.c_[on_ab, c, on_ac][twice]]
    cut = Surface(
        np.concatenate([solid.vertices_m, start_m + share[:, None] * (end_m - start_m)]),
        np.concatenate([solid.faces[kept], *pieces]),
    )
    return cut, np.r_[kept, split, split, split[twice]]
