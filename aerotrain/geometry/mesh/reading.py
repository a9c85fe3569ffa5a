"""Propose the ways to read a scene, and put them in order of how like a train each is.

A reading says which things are the train, which way is up, and whether it is half a model. Each
of the largest things is tried as the train's, each way up. `odds` and `stance` give the costs.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache, partial

import numpy as np
from scipy.spatial.transform import Rotation

from aerotrain.arrays import Bools, Floats, Ints
from aerotrain.errors import InputError
from aerotrain.geometry.mesh.hints import Hints
from aerotrain.geometry.mesh.odds import Selection, judged
from aerotrain.geometry.mesh.pose import straightening, turned
from aerotrain.geometry.mesh.raster import nearest_faces
from aerotrain.geometry.mesh.repair import Parts, repair
from aerotrain.geometry.mesh.scene import train_round
from aerotrain.geometry.mesh.stance import stances
from aerotrain.geometry.mesh.things import Things, measured, things_in
from aerotrain.geometry.surface import Surface

CLOSE = 1.0  # readings whose costs differ by less are rivals

_SEEDS, _MOST_TRAINS, _HOPELESS = 4, 4, 6.0
_AT_AN_ANGLE = np.radians(2)
_UNEXPLAINED = 3.0  # the cost of taking everything, where it does not hang together
_OTHER_UP, _X_UP, _UPSIDE_DOWN = 1.2, 2.0, 2.0


@dataclass(frozen=True, eq=False)
class MeshReading:
    """`train` is straightened by `turn`, and is still in the file's axes and unit."""

    cost: float
    train: Parts
    turn: Rotation
    forward: str
    up: str
    cut: float | None  # a half model's plane, as its y once the train is in the package's axes
    part: int | None  # the thing that it grew from, counted from 1. None if it is everything
    selection: Selection
    scene: Parts  # all of the file, straightened
    kept: Bools  # of the scene's faces

    def options_from(self, other: "MeshReading") -> list[str]:
        """The options that give this reading in place of the other."""
        options = [f"up={self.up}"] if self.up != other.up else []
        if self.forward != other.forward:
            options.append(f"forward={self.forward}")
        words = ["width"] if other.cut is not None and self.cut is None else []
        if not np.array_equal(self.kept, other.kept):
            words.append("scene" if self.kept.all() else f"part{self.part}")
        return [*options, f"as_drawn={','.join(words)}"] if words else options


@dataclass(frozen=True, eq=False)
class _Proposal:
    selection: Selection  # of the things before any are joined, and with the cost of its way up
    part: int | None
    forward: str
    up: str
    turn: Rotation


def axes_of(forward: str, up: str) -> Floats:
    """The package's axes, as rows in the file's."""
    nose, z = (np.eye(3)["xyz".index(a[-1])] * (-1 if a[0] == "-" else 1) for a in (forward, up))
    return np.array([-nose, np.cross(nose, z), z])


def readings_of(parts: Parts, hints: Hints) -> list[MeshReading]:
    """The likeliest first."""
    if hints.forward and hints.up and hints.forward[-1] == hints.up[-1]:
        raise InputError(
            f"{hints.name}: forward and up are both along {hints.up[-1]}. Give two different axes.",
            key="body.up",
        )
    turn = straightening(parts)
    scene = turned(parts, turn)
    labels, is_dent = things_in(scene)
    proposals = list(_proposals(scene, turn, labels, is_dent, hints))
    if len(is_dent) > 1:  # the train may lie at an angle to the largest thing, as in a side wind
        inner = straightening(parts, among=labels > 0)
        if (inner * turn.inv()).magnitude() > _AT_AN_ANGLE:
            others = _proposals(turned(parts, inner), inner, labels, is_dent, hints)
            proposals += [each for each in others if not each.selection.train[0]]
    proposals.sort(key=lambda each: each.selection.cost)
    trains: dict[tuple[bytes, str], dict[str, _Proposal]] = {}
    for each in proposals:
        if each.selection.cost <= proposals[0].selection.cost + _HOPELESS:
            key = each.selection.train.tobytes(), each.forward
            trains.setdefault(key, {}).setdefault(each.up, each)
    found = [
        reading
        for by_up in list(trains.values())[:_MOST_TRAINS]
        for reading in _each_way_up(by_up, parts, scene, labels, hints)
    ]
    return sorted(found, key=lambda reading: reading.cost)


def _each_way_up(
    by_up: dict[str, _Proposal], parts: Parts, scene: Parts, labels: Ints, hints: Hints
) -> Iterator[MeshReading]:
    """The readings of one train, from its best proposal for each way up."""
    first = next(iter(by_up.values()))
    kept = first.selection.train[labels]
    train, turn = _only(parts, kept), Rotation.identity()
    if hints.may_change("pose"):
        turn = first.turn if kept.all() else straightening(train, first.turn)
    train = turned(train, turn)
    for up, cut, cost in _stances(train, first.forward, hints):
        if each := by_up.get(up):
            pose, cost = (train, turn, each.forward, up, cut), cost + each.selection.cost
            yield MeshReading(cost, *pose, each.part, each.selection, scene, kept)


def _proposals(
    scene: Parts, turn: Rotation, labels: Ints, is_dent: Bools, hints: Hints
) -> Iterator[_Proposal]:
    things = measured(scene, labels, is_dent)
    runs_along = cache(things.runs)

    @cache
    def triangles_of(along: int, run: int) -> Floats:
        mine = (runs_along(along) == run)[labels[: scene.own_faces]]
        return scene.own_triangles_m.compress(mine, axis=0)

    def meets(axes: Floats, along: int, run: int, point: Floats, axis: int, sign: int) -> bool:
        view = np.roll(axes, -axis, axis=0) * [[sign], [1], [1]]
        triangles = (triangles_of(along, run) - point @ axes) @ view.T
        reach = np.abs(triangles).max(initial=1e-300)
        ray = reach * np.array([[0, -1e-3, -1e-3], [2, 1e-3, 1e-3]])
        return bool(nearest_faces(triangles, ray[0], ray[1], (1, 1))[0, 0] >= 0)

    for seed in _seeds(things, hints):
        rows = slice(None) if seed is None else [seed]
        forward = _forward(things.high[rows].max(axis=0) - things.low[rows].min(axis=0), hints)
        along = "xyz".index(forward[1])
        runs = runs_along(along)
        joined = things.joined(runs)
        for up, cost in _ups(forward, hints).items():
            axes = axes_of(forward, up)
            view = joined.turned(axes)
            train = (
                np.ones(len(view.areas), bool) if seed is None else train_round(view, runs[seed])
            )
            selection = judged(view, train, hints.unit_m, partial(meets, axes, along))
            cost += selection.cost + _UNEXPLAINED * (seed is None)
            selection = replace(selection, train=train[runs], cost=cost)
            yield _Proposal(selection, None if seed is None else seed + 1, forward, up, turn)


def _seeds(things: Things, hints: Hints) -> list[int | None]:
    """The things to grow a train from: the largest, the finest, and those of a train's build."""
    count = len(things.areas)
    if hints.part is not None:
        if hints.part > count:
            raise InputError(
                f"{hints.name} has no part {hints.part}, as it holds {count:,}. "
                "See its readings with aerotrain inspect.",
                key="body.as_drawn",
            )
        return [hints.part - 1]
    if count == 1 or not hints.may_change("scene"):
        return [None]
    least, middle, most = np.sort(things.sizes, axis=1).T
    shapes = np.round(np.log(things.sizes + 1e-3 * middle[:, None] + 1e-300), 2)
    unlike = np.unique(shapes, axis=0, return_index=True)[1]  # one of each size is enough
    unlike = unlike[things.areas[unlike] > 1e-9 * things.areas[0]]
    built = (middle < 3 * least) & (most > 2 * middle)
    decked = (most > 2 * middle) & (most < 12 * middle)
    merits = [things.areas, things.faces, decked * things.areas]
    merits += [built * middle * least, built * things.sloping.min(axis=1)]
    best = (unlike[np.argsort(-merit[unlike], kind="stable")[:_SEEDS]] for merit in merits)
    return [*sorted({int(seed) for seeds in best for seed in seeds}), None]


def _forward(sizes: Floats, hints: Hints) -> str:
    """Along the longest axis, or along x if that is nearly as long. `frame` picks the end."""
    if hints.forward:
        return hints.forward.rjust(2, "+")
    free = [axis for axis in "xyz" if axis != (hints.up or " ")[-1]]
    longest = max(free, key=lambda axis: sizes["xyz".index(axis)] * (1.5 if axis == "x" else 1))
    return "+z" if longest == "z" else f"-{longest}"


def _ups(forward: str, hints: Hints) -> dict[str, float]:
    """Each way that may be up, and its cost by how seldom people draw it so."""
    if hints.up:
        return {hints.up.rjust(2, "+"): 0.0}
    usual, other = (a for a in dict.fromkeys([hints.file_up or "z", *"zyx"]) if a != forward[1])
    costs = {usual: 0.0, other: _X_UP if other == "x" else _OTHER_UP}
    return {s + a: cost + _UPSIDE_DOWN * (s == "-") for s in "+-" for a, cost in costs.items()}


def _stances(train: Parts, forward: str, hints: Hints) -> Iterator[tuple[str, float | None, float]]:
    axes = axes_of(forward, "y" if forward[1] == "z" else "z")
    if forward != "-x":
        train = train.with_vertices(train.patched.vertices_m @ axes.T)
    for (axis, sign), cut, cost in stances(train, hints.may_change("width")):
        top = sign * axes[1 + axis]
        up = ("+" if top.sum() > 0 else "-") + "xyz"[np.abs(top).argmax()]
        yield up, cut and cut * float(axes_of(forward, up)[1] @ axes[2 - axis]), cost


def _only(parts: Parts, kept: Bools) -> Parts:
    """The parts that have these faces. One that loses some of its faces is closed again."""
    if kept.all():
        return parts
    wanted = np.bincount(parts.labels, kept) > 0
    if (wanted[parts.labels] == kept).all():
        train = parts.only(wanted)
    else:
        train = repair(
            Surface(parts.patched.vertices_m, parts.surface.faces[kept[: parts.own_faces]])
        )
    holes = len(np.unique(train.patched.faces[train.own_faces :].max(axis=1)))
    strays = len(np.unique(parts.labels[~kept]))
    return replace(train, found={**parts.found, "holes": holes, "stray_parts": strays})
