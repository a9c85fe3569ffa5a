"""How likely it is that some things of a scene are a train, and the rest its surroundings.

A cost is minus the logarithm of the odds, so each 1 is about three to one against. All of the
weights are model-estimated. Lengths are as in `scene`.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from aerotrain.arrays import Bools, Floats
from aerotrain.geometry.mesh.details import fade
from aerotrain.geometry.mesh.scene import RAIL, SLIM, SUNK, Whereabouts
from aerotrain.geometry.mesh.things import Things

_MOST_SHELLS = 6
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


def judged(things: Things, train: Bools, unit_m: float | None, meets: Meets) -> Selection:
    """How unlike a train these things are, and how unlike its surroundings the others."""
    scene, rest = Whereabouts(things, train), ~train
    main = int(np.argmax(things.areas * train))
    cost = _unlikeness(scene, train, main, unit_m)
    if train.all():
        return Selection(train, cost)

    shell = np.zeros(len(train), bool)
    for each in np.flatnonzero(rest & _rings(scene))[:_MOST_SHELLS]:
        shell[each] = _encloses(scene, int(each), meets)
    if (train[things.is_dent] != train[0]).any() and not shell[0]:  # a dent goes with its body
        return Selection(train, np.inf)
    cost += 1.5 + 0.5 * things.is_dent[main] + 4 * fade(_empty_share(things, train), (0.15, 0.4))
    cost += max((_as_enclosure(scene, int(each)) for each in np.flatnonzero(shell)), default=0)

    track = scene.track() & rest
    rails = track & (scene.across < RAIL)
    on_rails = bool(rails.sum() > 1)
    floors = np.append(things.high[rails if on_rails else track, 2], things.low[shell, 2])
    above = max(float(scene.least[2] - floors.max(initial=-np.inf)), 0.0)
    cost += _as_neighbours(scene, main, rest & ~shell, track & (above < scene.unit), above)
    cost -= on_rails and above < scene.unit
    kinds = _kinds(scene, rest, shell)
    return Selection(train, cost, kinds, above if above < scene.unit else None, on_rails)


def _as_neighbours(scene: Whereabouts, main: int, rest: Bools, track: Bools, above: float) -> float:
    """Track or a guideway counts for a train. Leaving out its wagon or its body counts against."""
    things, cost = scene.things, 0.0
    gaps = np.maximum(things.low - things.high[main], things.low[main] - things.high)
    touching = (gaps < 0.01 * scene.unit).all(axis=1)
    bulky = rest & (scene.across > SLIM)
    wagon = (scene.sizes[:, 0] < 11 * scene.sizes[:, 1]) & (scene.across < 4)
    borne = (
        (scene.gaps < 0.01).all(axis=1) & (scene.before[:, 2] < -0.05) & (scene.after[:, 2] > 0.3)
    )
    if (bulky & borne & scene.alongside).any():
        cost += 4
    if (bulky & touching & wagon).any():
        cost += 3.5 - 2 * _shaped(things, main)
    if (track & ~touching).any():
        spread = things.high[track].max(axis=0) - things.low[track].min(axis=0)
        excess = fade((spread / scene.size)[:2].max(), (1.05, 1.4))
        is_slim = (scene.across[track] < RAIL).sum() > 1
        return cost - 3 * max(excess, is_slim, above > 0.02 * scene.unit)
    return cost - 2 * bool((bulky & touching & ~wagon & scene.passes).any())


def _kinds(scene: Whereabouts, rest: Bools, shell: Bools) -> tuple[str, ...]:
    ground = rest & (scene.things.high[:, 2] <= scene.least[2] + SUNK * scene.unit)
    alike = (np.abs(scene.sizes[:, 1:] / scene.size[1:] - 1) < 0.3).all(axis=1)
    twin = rest & alike & (scene.gaps[:, 1] > 0) & (scene.sizes[:, 0] > 2 * scene.unit)
    kinds = {
        "an air domain or a tunnel": shell,
        "track or ground": ground,
        "another body side by side with it": twin,
        "things beside, above or far along the line": rest & ~shell & ~ground & ~twin,
    }
    return tuple(kind for kind, found in kinds.items() if found.any())


def _empty_share(things: Things, train: Bools) -> float:
    """Of the length, where there is nothing: a row of trees has more than a train."""
    starts, ends = np.sort(things.low[train, 0]), np.sort(things.high[train, 0])
    return float((starts[1:] - ends[:-1]).clip(0).sum() / (ends[-1] - starts[0] + 1e-300))


def _unlikeness(scene: Whereabouts, train: Bools, main: int, unit_m: float | None) -> float:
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
    cost += (1 - shaped) * prism - shaped * fade(size[0] / size[1:].max(), (1.2, 2))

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


def _rings(scene: Whereabouts) -> Bools:
    """The things whose boxes go round the train's section, with room."""
    holds = (np.minimum(scene.before, scene.after)[:, 1:] > -SUNK).all(axis=1)
    roomy = (scene.sizes[:, 1:] > _ROOM * scene.size[1:]).all(axis=1)
    return np.asarray(holds & roomy & (scene.gaps[:, 0] < 0))


def _encloses(scene: Whereabouts, thing: int, meets: Meets) -> bool:
    """It needs a roof and two walls, but for one in which a half model is cut."""
    centre = (scene.least + scene.most) / 2
    centre[0] = (
        max(scene.least[0], scene.things.low[thing, 0])
        + min(scene.most[0], scene.things.high[thing, 0])
    ) / 2
    walls = zip((-1, 1), (scene.before[thing, 1], scene.after[thing, 1]), strict=True)
    sides = [(2, 1), *((1, sign) for sign, room in walls if room > 0.01)]
    return all(meets(thing, centre, axis, sign) for axis, sign in sides)


def _as_enclosure(scene: Whereabouts, thing: int) -> float:
    """A tunnel or a domain is plain, and much larger than its train. A body's shell is not."""
    size = scene.sizes[thing]
    cost = 5 * _shaped(scene.things, thing) * fade(size[0] / size[1:].max(), (2, 3))
    cost += 3 * (1 - fade(size[0] / scene.size[0], (1.05, 1.4))) * scene.alongside[thing]
    cost += 1.5 * (0.02 < scene.things.low[thing, 2] / size[1] < 1)  # it stands clear of z = 0
    return float(cost - 3.2 * fade((size[1:] / scene.size[1:]).min(), (3, 6)))
