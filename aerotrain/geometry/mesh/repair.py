"""Weld triangles, sort them into parts, turn each part outwards and patch its holes."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from aerotrain.arrays import Bools, Floats, Ints, dots, norms
from aerotrain.geometry.mesh.groups import boxes_round, components, first_alike
from aerotrain.geometry.surface import Surface

_SEAM = 2e-4  # of the mesh's middle dimension: open edges this close are joined
_NEEDLE_ASPECT = 1e4
_MOST_PATCHED = 0.35  # of a part's area, if it is to count as a solid


@dataclass(frozen=True, eq=False)
class Parts:
    """A mesh's faces, followed by the patches over its holes, with the part that each is in.

    `solid` says whether each part is watertight, encloses a volume and is mostly the mesh's own.
    `found` counts the faults that were put right, by name.
    """

    patched: Surface
    own_faces: int
    labels: Ints
    solid: Bools
    found: dict[str, int] = field(default_factory=dict)

    @property
    def surface(self) -> Surface:
        """Without the patches."""
        return Surface(self.patched.vertices_m, self.patched.faces[: self.own_faces])

    @cached_property
    def triangles_m(self) -> Floats:
        """With the patches."""
        return self.patched.triangles_m

    @property
    def own_triangles_m(self) -> Floats:
        return self.triangles_m[: self.own_faces]

    @cached_property
    def area_vectors_m2(self) -> Floats:
        return self.patched.area_vectors_m2

    @cached_property
    def areas_m2(self) -> Floats:
        return norms(self.area_vectors_m2)

    @cached_property
    def part_areas_m2(self) -> Floats:
        return np.asarray(np.bincount(self.labels, self.areas_m2), float)

    @cached_property
    def bounds_m(self) -> tuple[Floats, Floats]:
        """Each part's least and greatest corner."""
        boxes = boxes_round(self.triangles_m, self.labels, len(self.solid))
        return boxes[:, :3], -boxes[:, 3:]

    @cached_property
    def rim_edges(self) -> Ints:
        """The two vertices of each patch face's edge on its hole. Its third is the last made."""
        return np.sort(self.patched.faces[self.own_faces :], axis=1)[:, :2]

    def shells(self, wanted: Bools) -> tuple[Surface, ...]:
        """The wanted parts, patched."""
        faces = np.flatnonzero(wanted[self.labels])
        faces = faces[np.argsort(self.labels[faces], kind="stable")]
        groups = np.split(faces, np.flatnonzero(np.diff(self.labels[faces])) + 1)
        vertices = self.patched.vertices_m
        return tuple(
            compact(vertices, self.patched.faces.take(g, axis=0)) for g in groups if len(g)
        )

    def only(self, wanted: Bools) -> "Parts":
        """The wanted parts alone."""
        kept = wanted[self.labels]
        patched = compact(self.patched.vertices_m, self.patched.faces[kept])
        labels = (np.cumsum(wanted) - 1)[self.labels[kept]]
        return Parts(
            patched, int(kept[: self.own_faces].sum()), labels, self.solid[wanted], self.found
        )

    def with_vertices(self, vertices_m: Floats) -> "Parts":
        """The same parts, moved, turned or scaled."""
        return replace(self, patched=Surface(vertices_m, self.patched.faces))


def repair(surface: Surface) -> Parts:
    """Weld a mesh, drop its repeated and empty faces, and close and orient each part."""
    vertices = surface.vertices_m + 0.0  # −0 becomes 0
    firsts = first_alike(vertices.view(np.int64))
    welded = compact(vertices, firsts[surface.faces])
    vertices, faces = welded.vertices_m, welded.faces
    faces, collapsed, repeated = _distinct(faces)
    pairs, loose = pair_edges(faces)
    joined = _join_seams(vertices, np.unique(faces.ravel()[loose]))
    seams = int((joined != np.arange(len(vertices))).sum())
    if seams:
        faces, more_collapsed, more_repeated = _distinct(joined[faces])
        collapsed, repeated = collapsed + more_collapsed, repeated + more_repeated
        pairs, loose = pair_edges(faces)
    labels, flipped = _orient(faces, pairs)
    faces, loose = _turned(faces, flipped), loose.reshape(-1, 3)
    loose[flipped] = loose[flipped][:, [1, 0, 2]]

    kept = ~_without_area(Surface(vertices, faces), labels)
    faces, loose = (each.compress(kept, axis=0) for each in (faces, loose))
    flipped, labels = flipped[kept], _renumbered(labels[kept])[1]
    patched, labels, holes = _patch(compact(vertices, faces), labels, loose)
    volumes, solid = _volumes_and_solids(patched, labels, len(faces))
    inward = (volumes < 0)[labels]
    outward = Surface(patched.vertices_m, _turned(patched.faces, inward))
    found = {
        "zero_area_faces": collapsed + int((~kept).sum()),
        "duplicate_faces": repeated,
        "flipped_faces": int((flipped ^ inward[: len(faces)]).sum()),
        "seam_vertices": seams,
        "holes": holes,
    }
    return Parts(outward, len(faces), labels, solid, found)


def compact(vertices_m: Floats, faces: Ints) -> Surface:
    """A surface with only the vertices that its faces use."""
    used, index = _renumbered(faces)
    return Surface(vertices_m.take(used, axis=0), index)


def merged(surfaces: tuple[Surface, ...] | list[Surface]) -> Surface:
    """Several surfaces as one, not welded."""
    starts = np.cumsum([0, *(len(surface.vertices_m) for surface in surfaces)])
    faces = [surface.faces + start for surface, start in zip(surfaces, starts, strict=False)]
    return Surface(np.concatenate([s.vertices_m for s in surfaces]), np.concatenate(faces))


def aspect_ratios(surface: Surface) -> Floats:
    """Each triangle's longest edge over its height."""
    triangles = surface.triangles_m
    longest = ((triangles - np.roll(triangles, 1, axis=1)) ** 2).sum(axis=2).max(axis=1)
    areas = np.linalg.norm(surface.area_vectors_m2, axis=1)
    return np.asarray(longest / np.maximum(2 * areas, 1e-15 * longest))


def _renumbered(numbers: Ints) -> tuple[Ints, Ints]:
    """The numbers that occur, in order, and the place of each of `numbers` among them."""
    if numbers.size < numbers.max(initial=0) / 16:  # a small part of a large mesh
        used, places = np.unique(numbers, return_inverse=True)
        return used, places.reshape(numbers.shape)
    occurs = np.zeros(numbers.max(initial=0) + 1, bool)
    occurs[numbers] = True
    return np.flatnonzero(occurs), (np.cumsum(occurs) - 1)[numbers]


def _distinct(faces: Ints) -> tuple[Ints, int, int]:
    """The faces without, and the counts of, those that have collapsed and those repeated."""
    ordered = np.sort(faces, axis=1)
    proper = (ordered[:, 0] < ordered[:, 1]) & (ordered[:, 1] < ordered[:, 2])
    first = first_alike(ordered) == np.arange(len(faces))
    return (
        faces.compress(proper & first, axis=0),
        int(np.sum(~proper)),
        int(np.sum(proper & ~first)),
    )


def _without_area(surface: Surface, labels: Ints) -> Bools:
    """The faces of parts that are mere needles: a few faces, with no area but for rounding."""
    few = np.flatnonzero(np.bincount(labels)[labels] <= 4)
    needles = np.zeros(len(labels), bool)
    needles[few] = aspect_ratios(Surface(surface.vertices_m, surface.faces[few])) > _NEEDLE_ASPECT
    return np.asarray(needles & (np.bincount(labels, ~needles) == 0)[labels])


def _turned(faces: Ints, which: Bools) -> Ints:
    return np.where(which[:, None], faces[:, ::-1], faces) if which.any() else faces


def _edge_keys(start: Ints, end: Ints) -> Ints:
    """A number for each edge, whichever way it runs."""
    keys = np.minimum(start, end)
    keys <<= 32
    keys |= np.maximum(start, end)
    return keys


def pair_edges(faces: Ints) -> tuple[Ints, Bools]:
    """The pairs of edges (3 × face + corner) that just two faces share; and which are unpaired."""
    firsts = first_alike(_edge_keys(faces, np.roll(faces, -1, axis=1)).reshape(-1, 1))
    loose = (np.bincount(firsts) != 2)[firsts]
    seconds = np.flatnonzero(~loose & (firsts != np.arange(len(firsts))))
    return np.stack([firsts[seconds], seconds]), loose


def _join_seams(vertices: Floats, rim: Ints) -> Ints:
    """For each vertex the one that replaces it: vertices on open edges join any close by."""
    joined = np.arange(len(vertices))
    if len(rim):
        from scipy.spatial import KDTree

        rim = rim[np.lexsort(vertices[rim].T)]  # so that the order of the faces has no say
        seam = _SEAM * np.median(np.ptp(vertices, axis=0))
        _, near = KDTree(vertices[rim]).query(vertices[rim], k=6, distance_upper_bound=seam)
        close = near < len(rim)
        groups = components(len(rim), np.nonzero(close)[0], near[close])
        leaders = rim[np.unique(groups, return_index=True)[1]][groups]
        chained = np.linalg.norm(vertices[leaders] - vertices[rim], axis=1) > 3 * seam
        joined[rim] = np.where(chained, rim, leaders)
    return joined


def _orient(faces: Ints, pairs: Ints) -> tuple[Ints, Bools]:
    """Each face's part, and whether to flip it to agree with its neighbours.

    Every face enters a graph twice, as it is and flipped, and is linked to the version of each
    neighbour that agrees with it. A part then falls into two components, one for each side.
    """
    count, (first, second) = len(faces), pairs // 3
    clash = faces.ravel()[pairs[0]] == faces.ravel()[pairs[1]]
    sides = components(
        2 * count,
        np.concatenate([first, first + count]),
        np.concatenate([second + count * clash, second + count * ~clash]),
    )
    front, back = sides[:count], sides[count:]
    return np.minimum(front, back), front > back


def _patch(surface: Surface, labels: Ints, loose: Bools) -> tuple[Surface, Ints, int]:
    """Fan each loop of a part's open edges from its centre. Also returns the number of loops."""
    face, corner = np.nonzero(loose)
    start, end, part = (
        surface.faces[face, corner],
        surface.faces[face, (corner + 1) % 3],
        labels[face],
    )
    firsts = first_alike(np.column_stack([_edge_keys(start, end), part]))
    unmatched = np.bincount(firsts, np.sign(end - start))[firsts] != 0
    start, end, part = start[unmatched], end[unmatched], part[unmatched]
    if not len(start):
        return surface, labels, 0
    arriving, leaving = np.lexsort((end, part)), np.lexsort((start, part))
    loops = components(len(start), arriving, leaving)
    vertices = surface.vertices_m
    lengths = np.linalg.norm(vertices[end] - vertices[start], axis=1)
    middles = (vertices[start] + vertices[end]) / 2 * lengths[:, None]
    moments = np.column_stack([np.bincount(loops, column) for column in middles.T])
    centres = moments / np.bincount(loops, lengths)[:, None]
    fans = np.column_stack([end, start, len(vertices) + loops])
    whole = Surface(np.concatenate([vertices, centres]), np.concatenate([surface.faces, fans]))
    return whole, np.concatenate([labels, part]), len(centres)


def _volumes_and_solids(surface: Surface, labels: Ints, own_faces: int) -> tuple[Floats, Bools]:
    """Each part's signed volume, and whether it is `solid`."""
    vectors = surface.area_vectors_m2
    arms = surface.vertices_m.take(surface.faces[:, 0], axis=0) - surface.vertices_m[:1]
    volumes, face_areas = np.bincount(labels, dots(arms, vectors)) / 3, norms(vectors)
    areas = np.bincount(labels, face_areas)
    own = np.bincount(labels[:own_faces], face_areas[:own_faces])
    solid = (np.abs(volumes) > 1e-5 * areas**1.5) & (own > (1 - _MOST_PATCHED) * areas)
    solid[_leaking(surface.faces, labels)] = False
    return volumes, solid


def _leaking(faces: Ints, labels: Ints) -> Ints:
    """The parts with an edge that they do not use just twice, once each way."""
    start, end, part = faces.ravel(), np.roll(faces, -1, axis=1).ravel(), np.repeat(labels, 3)
    firsts = first_alike(np.column_stack([_edge_keys(start, end), part]))
    onward, back = (
        np.bincount(firsts[way], minlength=len(firsts)) for way in (start < end, start > end)
    )
    return np.asarray(part[(onward != back) | (onward > 1)])
