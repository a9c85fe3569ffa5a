"""Given one thing of the train and which way is up, find what else is the train.

The things are in the package's axes. Lengths here are in the larger of its width and height.
"""

import numpy as np

from aerotrain.arrays import Bools, Floats, Ints
from aerotrain.geometry.mesh.things import Things

_ROUNDS = 8
SLIM, RAIL = 0.25, 0.09
_PAST_ENDS, _PAST_SIDE = 0.5, 0.3  # what reaches out farther is no fitting
_COUPLING, _LONGEST_GAP = 0.6, 3.0  # the second is between whole vehicles
SUNK = 0.04  # as far as a flange goes below the rail's top


class Whereabouts:
    """Where each thing lies from the box round the train.

    `before` and `after` are how far it reaches out of the box's two sides on each axis, and `gaps`
    how far it stands clear. A thing `passes` if it runs the train's length and well beyond.
    """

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
        # A load or a deck may be somewhat longer than the rest, if it is off the ground.
        borne = (np.maximum(self.before, self.after)[:, 1] < _PAST_SIDE) & (self.gaps[:, 2] < 0.01)
        borne &= (self.before[:, 2] < -0.02) & (self.sizes[:, 0] < 1.4 * self.size[0])
        self.passes = self.alongside & (beyond > _PAST_ENDS) & ~(borne & (self.across > SLIM))
        self.in_plan = self.gaps[:, 1] < 0

    def track(self) -> Bools:
        """What runs along under the train, is too long or too wide for it, and bears it all."""
        low, high = self.things.low[:, 2], self.things.high[:, 2]
        rail = (self.across < RAIL) & (self.sizes[:, 0] > 0.99 * self.size[0])
        laid = self.passes | rail | (self.alongside & (self.sizes[:, 1] > 1.15 * self.size[1]))
        under = self.in_plan & (high < self.least[2] + SUNK * self.unit)
        laid = under & (laid | self._in_courses(under & (high - low < RAIL * self.unit)))
        own = (np.maximum(self.before, self.after)[:, :2] < 0.1).all(axis=1)
        hanging = (high > self.least[2] - 0.005 * self.unit) & (high - low > RAIL * self.unit)
        hanging = own & (hanging | self.things.is_wheel[:, 1])
        foot = low[hanging & ~laid].min(initial=self.least[2])
        return np.asarray(laid & (high < foot + SUNK * self.unit))

    def _in_courses(self, wanted: Bools) -> Bools:
        """Those that are level with others under the train and well past it, as rails in pieces."""
        tops, found = self.things.high[wanted, 2], wanted.copy()
        if wanted.any():
            courses = _stretches(tops, tops, 0.005 * self.unit)
            middles = (self.after - self.before)[wanted, 0] * self.unit / self.size[0]
            ahead, behind = (middles > -1) & (middles < 0), (middles >= 0) & (middles < 1)
            marks = ahead, behind, self.gaps[wanted, 0] > _PAST_ENDS
            found[wanted] = np.all([np.bincount(courses, each) > 0 for each in marks], 0)[courses]
        return found

    def fitting(self, seed: int) -> Bools:
        """What could be on the train or in line with it."""
        low, high = self.things.low, self.things.high
        floor = high[self.track(), 2].max(initial=-np.inf)
        wires = self.passes & self.in_plan & (low[:, 2] > self.most[2] - SUNK * self.unit)
        between = (high[:, 2] > floor + 0.01 * self.unit) & (
            low[:, 2] < low[wires, 2].min(initial=np.inf) - 0.002 * self.unit
        )
        sunk = np.minimum(high[seed] - low, high - low[seed]).min(axis=1) > 0.1 * self.unit
        tall = self.sizes[:, 2] > 1.1 * self.size[2]
        aside = np.maximum(self.before, self.after)[:, 1] > _PAST_SIDE
        aside &= ~sunk | tall | (self.across > 3)
        aside |= (self.gaps[:, 1] > 0.01) & tall | (self.gaps[:, 1] > 0.03) & (self.across > SLIM)
        near = (self.gaps[:, 1] < 0.1) & (self.gaps[:, 2] < 0.25)
        return np.asarray(between & near & ~aside & ~self.passes)


def train_round(things: Things, seed: int) -> Bools:
    """The train that grows from one thing, by taking in what fits it until nothing more does."""
    train: Bools = np.arange(len(things.areas)) == seed
    for _ in range(_ROUNDS):
        scene = Whereabouts(things, train)
        grown = _coupled(scene, scene.fitting(seed), seed)
        if (grown == train).all():
            break
        train = grown
    return train


def _coupled(scene: Whereabouts, fitting: Bools, seed: int) -> Bools:
    """Those that follow the seed with no long gap, but for rods that stick far out of an end."""
    things, rows = scene.things, np.union1d(np.flatnonzero(fitting), [seed])
    starts, ends = things.low[rows, 0], things.high[rows, 0]
    groups = _stretches(starts, ends, _COUPLING * scene.unit)
    large = (np.bincount(groups, things.areas[rows]) >= 0.2 * things.areas[seed])[groups]
    rows, groups = rows[large], _stretches(starts[large], ends[large], _LONGEST_GAP * scene.unit)
    fitting = np.isin(np.arange(len(fitting)), rows[groups == groups[rows == seed]])
    bulky = fitting & ((scene.across > SLIM) | things.is_wheel[:, 1])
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
