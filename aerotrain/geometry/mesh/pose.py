"""Straighten a mesh that lies askew.

Most of a train's skin is parallel to its length, so the length is the direction at right angles
to the most area. Its section is symmetric, which gives the roll. A shape with neither is left.
"""

import numpy as np
from scipy.spatial.transform import Rotation

from aerotrain.arrays import Bools, Floats
from aerotrain.geometry.mesh.repair import Parts

_PARALLEL = 1e-3  # radians
_LEAST_PARALLEL = 0.3  # of the area
_LEAST_TURN = np.radians(0.02)
_LOPSIDED = 0.005
_MOST_FACES = 50_000
_ORDERS = np.array([2, 4, 6, 8])


def turned(parts: Parts, turn: Rotation) -> Parts:
    if not turn.magnitude():
        return parts
    vertices = parts.patched.vertices_m
    centre = (vertices.min(axis=0) + vertices.max(axis=0)) / 2
    return parts.with_vertices(turn.apply(vertices - centre) + centre)


def straightening(
    parts: Parts, start: Rotation | None = None, among: Bools | None = None
) -> Rotation:
    """The turn that puts the faces, or those `among`, onto the nearest axes after `start`."""
    start, own = Rotation.identity() if start is None else start, slice(parts.own_faces)
    total = np.cumsum(parts.areas_m2[own] * (1 if among is None else among[own]))
    marks = (np.arange(_MOST_FACES) + 0.5) / _MOST_FACES * total[-1]
    faces, counts = np.unique(np.searchsorted(total, marks), return_counts=True)
    normals = start.apply(parts.area_vectors_m2[faces] / (parts.areas_m2[faces, None] + 1e-300))
    turn = _turn(normals, counts / len(marks)) * start
    return turn if turn.magnitude() > _LEAST_TURN else Rotation.identity()


def _turn(normals: Floats, shares: Floats) -> Rotation:
    weights = shares
    for _ in range(25):  # reweighted, until the ends and the details have no say
        along = np.linalg.eigh(normals.T * weights @ normals)[1][:, 0]
        weights = shares / (np.abs(normals @ along) + _PARALLEL / 10) ** 2
    nearest = int(np.abs(along).argmax())
    axis, along = np.eye(3)[nearest], along * np.sign(along[nearest])
    parallel = np.abs(normals @ along) < _PARALLEL
    as_drawn = shares @ (np.abs(normals @ axis) < _PARALLEL)
    if shares @ parallel < max(_LEAST_PARALLEL, as_drawn - 0.01):
        return Rotation.identity()
    turn = Rotation.align_vectors([axis], [along])[0]
    across = turn.apply(normals[parallel])[:, [(nearest + 1) % 3, (nearest + 2) % 3]]
    return Rotation.from_rotvec(-_roll(across, shares[parallel]) * axis) * turn


def _roll(normals: Floats, shares: Floats) -> float:
    """The angle, within 22.5°, by which a symmetric section with these normals is turned.

    The even circular moments of the normals are real just when the section is upright.
    """
    moments = np.exp(1j * np.outer(_ORDERS, np.arctan2(normals[:, 1], normals[:, 0]))) @ shares
    roll = float(np.angle(moments[1] ** 2)) / 8
    before, after = (np.abs((moments * np.exp(-1j * _ORDERS * a)).imag).max() for a in (0, roll))
    return roll if abs(moments[1]) > 0.1 and after < _LOPSIDED < before - after else 0.0
