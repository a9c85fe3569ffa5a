"""The things in a scene, each with its box and a few marks of its shape.

A thing is a part, or open parts that meet at their rims. The mesh of the air round a train is one
part and two things: the walls, and the dent that the train makes in them.
"""

from dataclasses import dataclass, fields

import numpy as np
from scipy.spatial import KDTree

from aerotrain.arrays import Bools, Floats, Ints, dots
from aerotrain.geometry.mesh.groups import boxes_round, components
from aerotrain.geometry.mesh.repair import Parts, pair_edges

_SEAM = 0.02  # of the smaller part: rims this close meet
_CREASE = np.cos(np.radians(35))
_LONGEST_DENT = 0.8  # of its walls
_JOINT, _MISFIT = 0.2, 0.03  # of the section: the gap and the step between sections of a run
_ROUND = 0.4  # a circle has 0.74 and a box has 0


@dataclass(frozen=True, eq=False)
class Things:
    """A row for each thing. The marks have a column for each axis that it might lie along."""

    low: Floats
    high: Floats
    areas: Floats
    faces: Floats  # how many
    sloping: Floats  # area that slopes to the axis, as seen along it: what a nose has
    rounded: Floats  # area round the axis that faces neither of the others
    is_wheel: Bools
    is_dent: Bools

    @property
    def sizes(self) -> Floats:
        return self.high - self.low

    def runs(self, along: int) -> Ints:
        """A label for each, shared by those that follow closely with one section, like sleepers."""
        across = np.delete(np.column_stack([self.low, self.high]), [along, 3 + along], axis=1)
        starts, ends = (
            np.column_stack([across, x[:, along] * _MISFIT / _JOINT]) for x in (self.low, self.high)
        )
        apart, after = KDTree(starts).query(ends, k=3, p=np.inf)
        sections = np.delete(self.sizes, along, axis=1).max(axis=1)
        alone = np.delete(self.is_wheel, along, axis=1).any(axis=1) | self.is_dent
        first, rank = np.nonzero((apart < _MISFIT * sections[:, None]) & ~alone[:, None])
        return components(len(alone), first, after[first, rank])

    def joined(self, labels: Ints) -> "Things":
        """One thing for each label."""
        low, high = np.full((2, labels.max() + 1, 3), np.inf)
        np.minimum.at(low, labels, self.low)
        np.minimum.at(high, labels, -self.high)
        areas, faces, sloping, rounded, wheels, dents = (
            _totals(labels, getattr(self, mark.name)) for mark in fields(self)[2:]
        )
        return Things(low, -high, areas, faces, sloping, rounded, wheels > 0, dents > 0)

    def turned(self, axes: Floats) -> "Things":
        """In a frame whose axes, the rows, lie along the present ones."""
        order, corners = np.abs(axes).argmax(axis=1), (self.low @ axes.T, self.high @ axes.T)
        marks = self.areas, self.faces, self.sloping[:, order], self.rounded[:, order]
        box = np.minimum(*corners), np.maximum(*corners)
        return Things(*box, *marks, self.is_wheel[:, order], self.is_dent)


def things_in(parts: Parts) -> tuple[Ints, Bools]:
    """The thing that each face belongs to, counted from the largest; and which thing is a dent."""
    labels = _joined_at_rims(parts)[parts.labels]
    dent = _dent(parts, labels)
    labels[dent] = labels.max() + 1
    ranks = np.argsort(np.argsort(-np.bincount(labels, parts.areas_m2), kind="stable"))
    return ranks[labels], np.bincount(ranks[labels[dent]], minlength=len(ranks)) > 0


def measured(parts: Parts, labels: Ints, is_dent: Bools) -> Things:
    count = len(is_dent)
    boxes = boxes_round(parts.triangles_m, labels, count)
    low, high = boxes[:, :3], -boxes[:, 3:]
    sloping, rounded, girths = np.zeros((3, count, 3))
    if count > 1:
        areas = parts.areas_m2
        facing = (np.abs(parts.area_vectors_m2.T) / (areas + 1e-300)).astype(np.float32)
        for axis, own in enumerate(facing):
            sloping[:, axis] = np.bincount(labels, areas * own * ((own > 0.08) & (own < 0.97)))
            girth, oblique = (
                areas * (own < 0.5),
                np.minimum(facing[axis - 1], facing[axis - 2]) > 0.2,
            )
            girths[:, axis], rounded[:, axis] = (
                np.bincount(labels, girth * w) for w in (1, oblique)
            )
    one, other = (np.roll(high - low, shift, axis=1) for shift in (1, 2))
    is_wheel = (
        (np.abs(one - other) < 0.06 * one) & (high - low < 3 * one) & (rounded > _ROUND * girths)
    )
    faces = np.bincount(labels[: parts.own_faces], minlength=count).astype(float)
    areas = np.asarray(np.bincount(labels, parts.areas_m2), float)
    return Things(low, high, areas, faces, sloping, rounded, is_wheel, is_dent)


def _totals(labels: Ints, values: Floats | Bools) -> Floats:
    totals = np.zeros((labels.max() + 1, *values.shape[1:]))
    np.add.at(totals, labels, values)
    return totals


def _joined_at_rims(parts: Parts) -> Ints:
    """A label for each part."""
    count, rims = len(parts.solid), parts.patched.vertices_m[parts.rim_edges.ravel()]
    if count == 1 or not len(rims):
        return np.arange(count)
    owners, sizes = np.repeat(parts.labels[parts.own_faces :], 2), np.sqrt(parts.part_areas_m2)
    apart, near = KDTree(rims).query(rims, k=min(16, len(rims)))
    first, second = np.broadcast_arrays(owners[:, None], owners[near])
    close = apart < _SEAM * np.minimum(sizes[first], sizes[second])
    return components(count, first[close], second[close])


def _dent(parts: Parts, labels: Ints) -> Ints:
    """If the largest thing has flat ends, its faces that a crease parts from all at those ends."""
    mine = np.flatnonzero(labels == np.bincount(labels, parts.areas_m2).argmax())
    box = boxes_round(parts.triangles_m, labels, labels.max() + 1)[labels[mine[0]]]
    sizes = -box[3:] - box[:3]
    along = int(sizes.argmax())
    x = (parts.triangles_m[mine, :, along].T - box[along]) / sizes[along]
    at_end = np.abs(x - 0.5) > 0.499
    caps = at_end.all(axis=0) & (np.ptp(x, axis=0) < 0.5)
    if parts.areas_m2[mine[caps]].sum() <= np.delete(sizes, along).prod():
        return mine[:0]
    normals = parts.area_vectors_m2[mine] / (parts.areas_m2[mine, None] + 1e-300)
    first, second = pair_edges(parts.patched.faces[mine])[0] // 3
    smooth = dots(normals[first], normals[second]) > _CREASE
    sheets = components(len(mine), first[smooth], second[smooth])
    inner = (np.bincount(sheets, at_end.any(axis=0)) == 0)[sheets] & (mine < parts.own_faces)
    slight = 0 < parts.areas_m2[mine] @ inner < parts.areas_m2[mine] @ ~inner
    return mine[inner] if slight and np.ptp(x[:, inner]) < _LONGEST_DENT else mine[:0]
