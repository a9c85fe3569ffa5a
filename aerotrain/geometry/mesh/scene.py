"""Given one thing of the train and which way is up: what else is the train, and how likely that is.

The things are in the package's axes. Lengths here are in the larger of the train's width and
height. A cost is a model-estimated minus logarithm of odds: each 1 is about three to one against.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from aerotrain.arrays import Bools, Floats, Ints
from aerotrain.geometry.mesh.details import fade
from aerotrain.geometry.mesh.things import Things

_ROUNDS = 8
_SLIM, _RAIL = 0.25, 0.09
_PAST_ENDS, _PAST_SIDE = 0.5, 0.3  # what reaches out farther is no fitting
_COUPLING, _LONGEST_GAP = 0.6, 3.0  # the second is between whole vehicles
_SUNK = 0.04  # as far as a flange goes below the rail's top
_ROOM = 1.1  # an enclosure is this many times as wide and as high as its train, or more
_FULL_WIDTH_M, _TALLEST_M = (1.0, 4.0), 7.0
_USUAL_UNITS_M = (1.0, 0.0254, 0.01, 0.001)

# Whether a thing has faces right above or below (axis 2), or beside (axis 1), a point.
Meets = Callable[[int, Floats, int, int], bool]


@dataclass(frozen=True, eq=False)
class Selection:
    """Which things are the train. `above` is its height over what it runs on, if that is there."""

    train: Bools
    cost: float
    left_out: tuple[str, ...] = ()  # in words, by kind
    above: float | None = None
    on_rails: bool = False


class _Round:
    """Where each thing lies from the box round the train."""

    def __init__(self, things: Things, train: Bools) -> None:
        self.things, self.sizes = things, things.sizes
        self.least, self.most = things.low[train].min(axis=0), things.high[train].max(axis=0)
        self.size = np.maximum(self.most - self.least, 1e-6 * (self.most - self.least).max())
        self.unit = float(self.size[1:].max())
        self.before = (self.least - things.low) / self.unit
        self.after = (things.high - self.most) / self.unit
        self.gaps = np.maximum(things.low - self.most, self.least - things.high) / self.unit
        self.across = self.sizes[:, 1:].max(axis=1) / self.unit
        beyond = self.before[:, 0].clip(0) + self.after[:, 0].clip(0)
        self.alongside = self.sizes[:, 0] - beyond * self.unit > 0.8 * self.size[0]
        self.passes = self.alongside & (beyond > _PAST_ENDS)
        self.in_plan = self.gaps[:, 1] < 0

    def track(self) -> Bools:
        """What runs along under the train, is too long or too wide for it, and bears it all."""
        low, high = self.things.low[:, 2], self.things.high[:, 2]
        rail = (self.across < _RAIL) & (self.sizes[:, 0] > 0.99 * self.size[0])
        laid = self.passes | rail | (self.alongside & (self.sizes[:, 1] > 1.15 * self.size[1]))
        laid &= self.in_plan & (high < self.least[2] + _SUNK * self.unit)
        own = (np.maximum(self.before, self.after)[:, :2] < 0.1).all(axis=1)
        hanging = (high > self.least[2] - 0.005 * self.unit) & (high - low > _RAIL * self.unit)
        hanging = own & (hanging | self.things.is_wheel[:, 1])
        foot = low[hanging & ~laid].min(initial=self.least[2])
        return np.asarray(laid & (high < foot + _SUNK * self.unit))

    def fitting(self, seed: int) -> Bools:
        """What could be on the train or in line with it."""
        low, high = self.things.low, self.things.high
        floor = high[self.track(), 2].max(initial=-np.inf)
        wires = self.passes & self.in_plan & (low[:, 2] > self.most[2] - _SUNK * self.unit)
        between = (high[:, 2] > floor + 0.01 * self.unit) & (
            low[:, 2] < low[wires, 2].min(initial=np.inf) - 0.002 * self.unit
        )
        sunk = np.minimum(high[seed] - low, high - low[seed]).min(axis=1) > 0.1 * self.unit
        tall = self.sizes[:, 2] > 1.1 * self.size[2]
        aside = np.maximum(self.before, self.after)[:, 1] > _PAST_SIDE
        aside &= ~sunk | tall | (self.across > 3)
        aside |= tall & (self.gaps[:, 1] > 0.01)
        near = (self.gaps[:, 1] < 0.1) & (self.gaps[:, 2] < 0.25)
        return np.asarray(between & near & ~aside & ~self.passes)


def train_round(things: Things, seed: int) -> Bools:
    """The train that grows from one thing, by taking in what fits it until nothing more does."""
    train: Bools = np.arange(len(things.areas)) == seed
    for _ in range(_ROUNDS):
        scene = _Round(things, train)
        grown = _coupled(scene, scene.fitting(seed), seed)
        if (grown == train).all():
            break
        train = grown
    return train


def _coupled(scene: _Round, fitting: Bools, seed: int) -> Bools:
    """Those that follow the seed with no long gap, but for rods that stick far out of an end."""
    things, rows = scene.things, np.union1d(np.flatnonzero(fitting), [seed])
    starts, ends = things.low[rows, 0], things.high[rows, 0]
    groups = _stretches(starts, ends, _COUPLING * scene.unit)
    large = (np.bincount(groups, things.areas[rows]) >= 0.2 * things.areas[seed])[groups]
    rows, groups = rows[large], _stretches(starts[large], ends[large], _LONGEST_GAP * scene.unit)
    fitting = np.isin(np.arange(len(fitting)), rows[groups == groups[rows == seed]])
    bulky = fitting & ((scene.across > _SLIM) | things.is_wheel[:, 1])
    bulky[seed] = True
    past = np.maximum(
        things.low[bulky, 0].min() - things.low[:, 0],
        things.high[:, 0] - things.high[bulky, 0].max(),
    )
    return np.asarray(fitting & (past < 0.7 * scene.unit))


def _stretches(starts: Floats, ends: Floats, gap: float) -> Ints:
    """A label for each interval, shared by those with no longer gap between them."""
    order = np.argsort(starts)
    breaks = starts[order][1:] > np.maximum.accumulate(ends[order])[:-1] + gap
    return np.cumsum(np.append(False, breaks))[np.argsort(order)]


def judged(things: Things, train: Bools, unit_m: float | None, meets: Meets) -> Selection:
    """How unlike a train these things are, and how unlike its surroundings the others."""
    scene, rest = _Round(things, train), ~train
    main = int(np.argmax(things.areas * train))
    cost = _unlikeness(scene, train, main, unit_m)
    if train.all():
        return Selection(train, cost)

    shells = [
        each for each in _largest(things, rest & _rings(scene)) if _encloses(scene, each, meets)
    ]
    shell = np.isin(np.arange(len(train)), shells)
    if things.is_dent[train].any() and not train[0] and not shell[0]:
        return Selection(train, np.inf)
    cost += 1.5 + 0.5 * things.is_dent[main]
    cost += max((_as_enclosure(scene, each) for each in shells), default=0)

    # Something of a wagon's proportions that touches the body is more likely to carry it.
    touching = (
        np.maximum(things.low - things.high[main], things.low[main] - things.high)
        < 0.01 * scene.unit
    ).all(axis=1)
    wagon = (
        (scene.sizes[:, 0] < 11 * scene.sizes[:, 1]) & (scene.across > _SLIM) & (scene.across < 4)
    )
    if (rest & ~shell & touching & wagon).any():
        cost += 3.5 - 2 * _shaped(things, main)

    track = scene.track() & rest
    rails = track & (scene.across < _RAIL)
    on_rails = bool(rails.sum() > 1)
    level = things.high[rails if on_rails else track, 2].max(
        initial=things.low[shell, 2].max(initial=-np.inf)
    )
    above = max(float(scene.least[2] - level), 0.0)
    if (track & ~touching).any() and above < scene.unit:
        excess = (scene.sizes[track, :2] / scene.size[:2]).max() - 1
        cost -= 3 * max(fade(excess, (0.05, 0.4)), on_rails, above > 0.02 * scene.unit) + on_rails
    elif (rest & scene.passes & touching & ~wagon & ~shell & (scene.across > _SLIM)).any():
        cost -= 2  # a guideway

    ground = rest & (things.high[:, 2] <= scene.least[2] + _SUNK * scene.unit)
    twin = (
        rest
        & (scene.gaps[:, 1] > 0)
        & (np.abs(np.log(scene.sizes[:, 1:] / scene.size[1:] + 1e-9)) < 0.3).all(axis=1)
    )
    kinds = {
        "an air domain or a tunnel": shell,
        "track or ground": ground,
        "another body side by side with it": twin,
        "things beside, above or far along the line": rest & ~shell & ~ground & ~twin,
    }
    left_out = tuple(kind for kind, found in kinds.items() if found.any())
    return Selection(train, cost, left_out, above if above < scene.unit else None, on_rails)


def _unlikeness(scene: _Round, train: Bools, main: int, unit_m: float | None) -> float:
    things, (length, width, height) = scene.things, scene.size
    cost: float = 4 * max(np.log(2 * scene.unit / length), 0)
    cost += 2 * max(np.log(0.35 * height / width), np.log(width / height / 3), 0)
    cost += min(
        _off_size(width * each, height * each) for each in np.atleast_1d(unit_m or _USUAL_UNITS_M)
    )

    # A train has shaped ends or is short. A long or round prism is a tunnel, a bed or a platform.
    shaped, size = _shaped(things, main), scene.sizes[main]
    prism = 2 * fade(size[0] / size[1:].max(), (9, 18))
    prism += fade(things.rounded[main, 0] / things.areas[main], (0.4, 0.6))
    cost += (1 - shaped) * prism - shaped

    # People spend their faces on their subject, and fewer on what it hides.
    hidden = ((things.low >= things.low[main]) & (things.high <= things.high[main])).all(axis=1)
    hidden[main] = False
    kept, shown = (max(things.faces[each].sum(), 1) for each in (train, train & ~hidden))
    cost += min(0.8 * np.log(things.faces.sum() / kept), 3) + min(0.8 * np.log(kept / shown), 1)

    wheels = (
        train
        & things.is_wheel[:, 1]
        & (scene.before[:, 2] > -0.02)
        & (scene.sizes[:, 2] < 0.8 * scene.unit)
    )
    stands = wheels.any() and np.ptp(things.low[wheels, 0]) > 0.2 * length
    return float(cost - 3 * stands)


def _off_size(width_m: float, height_m: float) -> float:
    """A model is a little less likely than the real thing, and a giant much less."""
    too_large = max(width_m / _FULL_WIDTH_M[1], height_m / _TALLEST_M)
    return float(width_m < _FULL_WIDTH_M[0]) + 2.5 * fade(too_large, (1, 1.3))


def _shaped(things: Things, thing: int) -> float:
    """From 0 for a prism to 1 for a thing with a nose."""
    section = things.sizes[thing, 1:].prod() + 1e-300
    return fade(things.sloping[thing, 0] / section, (0.05, 0.35))


def _largest(things: Things, wanted: Bools) -> list[int]:
    rows = np.flatnonzero(wanted)
    return list(map(int, rows[np.argsort(-things.areas[rows])[:6]]))


def _rings(scene: _Round) -> Bools:
    """The things whose boxes go round the train's section, with room."""
    holds = (np.minimum(scene.before, scene.after)[:, 1:] > -_SUNK).all(axis=1)
    roomy = (scene.sizes[:, 1:] > _ROOM * scene.size[1:]).all(axis=1)
    return np.asarray(holds & roomy & (scene.gaps[:, 0] < 0))


def _encloses(scene: _Round, thing: int, meets: Meets) -> bool:
    """It needs a roof and two walls, but for one in which a half model is cut."""
    centre = (scene.least + scene.most) / 2
    centre[0] = (
        max(scene.least[0], scene.things.low[thing, 0])
        + min(scene.most[0], scene.things.high[thing, 0])
    ) / 2
    walls = zip((-1, 1), (scene.before[thing, 1], scene.after[thing, 1]), strict=True)
    sides = [(2, 1), *((1, sign) for sign, room in walls if room > 0.01)]
    return all(meets(thing, centre, axis, sign) for axis, sign in sides)


def _as_enclosure(scene: _Round, thing: int) -> float:
    """A tunnel or a domain is plain, and much larger than its train. A body's shell is not."""
    size = scene.sizes[thing]
    cost = 5 * _shaped(scene.things, thing) * fade(size[0] / size[1:].max(), (2, 3))
    cost += 3 * (1 - fade(size[0] / scene.size[0], (1.05, 1.4))) * scene.alongside[thing]
    cost += 1.5 * (0.02 < scene.things.low[thing, 2] / size[1] < 1)  # it stands clear of z = 0
    return float(cost - 3.2 * fade((size[1:] / scene.size[1:]).min(), (3, 6)))
