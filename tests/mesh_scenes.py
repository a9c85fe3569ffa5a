"""Random trains, low wagons and pods, in random surroundings, axes and units."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.spatial.transform import Rotation

from aerotrain.units import LENGTH_UNITS_M
from tests.mesh_shapes import CLEARANCE, HEIGHT, WIDTH, box, car, ruled, spheroid, wheel


def prism(x, outline):
    """A closed tube from x[0] to x[1], round an outline of (y, z)."""
    rings = np.array([0, 1, 1, 0])[:, None, None] * (outline - np.mean(outline, axis=0))
    rings = rings + np.mean(outline, axis=0)
    places = np.broadcast_to(np.repeat(x, 2)[:, None], rings.shape[:2])
    return ruled(np.dstack([places, rings]))


def circle(radius, z, count=24):
    angles = np.linspace(0, 2 * np.pi, count, endpoint=False)
    return radius * np.column_stack([np.sin(angles), -np.cos(angles)]) + [0, z]


def shell(length, width, height, floor, nose, tail):
    plain = car(length, nose, tail, around=16, along=5, middle=1) - [0, 0, CLEARANCE]
    return plain * [1, width / WIDTH, height / HEIGHT] + [0, 0, floor]


def tub(length, width, floor, top, wall=0.1):
    """An open wagon's body, as one solid."""
    outer = np.array([[0, -1], [1, -1], [1, 1], [0, 1]]) * [length, width / 2]
    middle = outer.mean(axis=0)
    inner, centre = outer - wall * np.sign(outer - middle), 0 * outer + middle
    plans = centre, outer, outer, inner, inner, centre
    heights = floor, floor, top, top, floor + 2 * wall, floor + 2 * wall
    return ruled(
        np.array([np.insert(p, 2, z, axis=1) for p, z in zip(plans, heights, strict=True)])
    )


def _gear(kind, start, length, floor):
    """Wheels, blocks or nothing, under both ends of a vehicle."""
    places = start + length * np.array([0.22, 0.78])
    if kind == "wheels":
        wheels = [wheel(x + d, y) for x in places for d in (-0.9, 0.9) for y in (-0.75, 0.75)]
        return wheels + [box([x - 0.9, -0.7, 0.4], [x + 0.9, 0.7, floor + 0.1]) for x in places]
    return [box([x - 1.3, -1, 0], [x + 1.3, 1, floor + 0.1]) for x in places if kind == "blocks"]


def _train(random):
    u, cars = random.uniform, random.integers(1, 4)
    length, width, height, floor, nose = u(17, 27), u(2.6, 3.3), u(2.9, 3.8), u(0.3, 0.9), u(1, 5)
    gear, pieces = random.choice(["wheels", "wheels", "blocks", "none"]), []
    for i in range(cars):
        start, ends = i * (length + 0.6), (nose * (i == 0), nose * (i == cars - 1))
        pieces += [np.add(shell(length, width, height, floor, *ends), [start, 0, 0])]
        pieces += _gear(gear, start, length, floor)
    middle, top = (cars * (length + 0.6) - 0.6) / 2, floor + height
    if random.random() < 0.4:
        pieces += [box([middle - 3, -0.04, top - 0.1], [middle - 2.9, 0.04, 5.45])]
        pieces += [box([middle - 3.1, -0.8, 5.45], [middle - 2.8, 0.8, 5.5])]
    if random.random() < 0.4:
        pieces += [box([x, -1, floor + 0.5], [x + 0.6, 1, floor + 1.5]) for x in range(6, 11)]
    return pieces


def _wagon(random):
    u, kind = random.uniform, random.choice(["flat", "tub", "plates"])
    length, half, floor = u(10, 20), u(1.3, 1.55), u(0.5, 1)
    top = floor + u(0.7, 2)
    pieces = [tub(length, 2 * half, floor, top)]
    if kind != "tub":
        pieces = [box([0, -half, floor], [length, half, floor + 0.2])]
    if kind == "plates":
        pieces += [
            box([0.01, y, floor + 0.1], [length - 0.01, y + 0.08, top])
            for y in (-half + 0.01, half - 0.09)
        ]
        pieces += [
            box([x, -half + 0.05, floor + 0.1], [x + 0.1, half - 0.05, top])
            for x in (0.02, length - 0.12)
        ]
    if kind == "flat" or random.random() < 0.6:
        end, side, height = length * u(0.05, 0.35), u(0.5, 1.2), u(0.5, 2.6)
        if random.random() < 0.7:
            pieces += [box([end, -side, floor + 0.19], [length - end, side, floor + 0.2 + height])]
        else:
            pieces += [prism([end, length - end], circle(side, floor + 0.19 + side))]
    return pieces + _gear(random.choice(["wheels", "wheels", "blocks", "none"]), 0, length, floor)


def _pod(random):
    u = random.uniform
    length, width, floor = u(7, 20), u(1.2, 2.6), u(0.1, 0.4)
    if random.random() < 0.3:
        pieces = [np.add(spheroid(length, width, 2), [length / 2, 0, floor + width / 2])]
    else:
        nose = u(0.1, 0.3) * length
        pieces = [shell(length, width, width * u(0.7, 1.2), floor, nose, nose)]
    if random.random() < 0.4:  # a balance or a battery
        pieces += [box([0.4 * length, -0.2, floor + 0.3], [0.6 * length, 0.2, floor + 0.6])]
    return pieces


def _surroundings(random, length, half, top):
    """Those of a vehicle of this length, half width and height, which runs on z = 0."""
    u, pieces, ground = random.uniform, [], 0.0
    start, end = -length * u(0.02, 1.5), length * u(1.1, 3)
    if random.random() < 0.6:
        joints = np.linspace(start, end, random.choice([2, 5, 12]))
        pieces += [
            box([a, y, -0.17], [b - 0.01, y + 0.07, 0])
            for a, b in pairwise(joints)
            for y in (-0.785, 0.715)
        ]
        ground = -0.17
        if random.random() < 0.6:
            sleeper, ground = box([0, -1.3, -0.35], [0.26, 1.3, -0.17]), -0.35
            pieces += [
                np.add(sleeper, [x, 0, 0]) for x in np.arange(start, min(end, start + 120), 0.65)
            ]
    if random.random() < 0.4:
        side, depth = u(1.7, 3), u(0.3, 3)
        outline = [[-side - depth, -depth], [side + depth, -depth], [side, 0], [-side, 0]]
        pieces += [prism([start, end], np.add(outline, [0, ground]))]
        ground -= depth
    if random.random() < 0.3:
        reach = u(4, 40)
        plane = box([start - 1, -reach, ground - 0.1], [end + 1, reach * u(0.7, 1), ground])
        pieces += [plane if random.random() < 0.5 else plane[plane[..., 2].min(axis=1) == ground]]
    if random.random() < 0.3:
        pieces += [
            box(
                [u(start, 0.3 * length), half + u(0.06, 0.3), ground],
                [u(0.7 * length, end), half + u(2, 6), u(0.5, 1.1)],
            )
        ]
    if random.random() < 0.3:
        height = max(top, 5.5)
        pieces += [box([start, -0.01, height], [end, 0.01, height + 0.02])]
        for x in np.arange(start + 1, end, u(15, 50)):
            pieces += [box([x, -3.4, ground], [x + 0.3, -3.1, 7.5])]
            pieces += [box([x + 0.1, -3.2, height + 0.1], [x + 0.2, 0.2, height + 0.2])]
    if random.random() < 0.2:
        x = u(start, end)
        pieces += [box([x, -u(10, 16), ground], [x + u(8, 30), -6, u(3, 10)])]
        pieces += [np.add(spheroid(4, 4, 1), [u(start, end), u(9, 12), 4]) for _ in range(3)]
    if not pieces and random.random() < 0.5:
        radius = np.hypot(half, top / 2) * u(1.2, 2)
        return [prism([start - length / 2, end], circle(radius, radius - 0.2 * radius))]
    if not pieces or random.random() < 0.15:
        side, height = u(17, 45), u(11, 30)
        pieces += [box([start - 20, -side, ground], [end + 40, side, height])]
    return pieces


@dataclass
class Scene:
    """`bare` is in metres and the package's axes. `whole` starts with the same faces."""

    kind: str
    bare: np.ndarray
    whole: np.ndarray
    units: str
    up: str


def random_scene(seed):
    random = np.random.default_rng(seed)
    make = (_train, _wagon, _pod)[seed % 3]
    bare = np.concatenate(make(random))
    around = _surroundings(random, *bare.max(axis=(0, 1)))
    scale = random.choice([1, 1, 1, 0.1, 0.04])
    up = random.choice(["+z", "+y", "-z", "-y", "+x", "-x"], p=[0.4, 0.4, *[0.05] * 4])
    z = np.eye(3)["xyz".index(up[1])] * float(up[0] + "1")
    x = np.roll(z, random.choice([1, 2])) * random.choice([-1, 1])
    turn = Rotation.from_euler("z", random.choice([0, 0, random.uniform(-30, 30)]), degrees=True)
    shift = random.choice([0, 0, 1]) * np.append(random.uniform(-50, 50, 2), 0)
    whole = (np.concatenate([bare, *around]) @ turn.as_matrix().T + shift) @ [x, np.cross(z, x), z]
    units = str(random.choice(list(LENGTH_UNITS_M)))
    whole *= scale / LENGTH_UNITS_M[units]
    return Scene(make.__name__[1:], scale * bare, whole, units, str(up))


def junk(seed):
    """A few sheets, bars, tubs and scraps of bodies, of any proportions and in any place."""
    random, pieces = np.random.default_rng(seed), []
    unit = box([0, 0, 0], [1, 1, 1])
    shapes = [unit, tub(1, 1, 0, 1, 0.05), spheroid(1, 1, 1), prism([0, 1], circle(0.5, 0.5, 5))]
    for _ in range(random.integers(1, 6)):
        shape = [*shapes, random.random((random.integers(1, 20), 3, 3))][random.integers(5)]
        shape = shape[random.random(len(shape)) < random.choice([1, 1, 0.8, 0.3])]
        if random.random() < 0.3:
            shape = shape @ Rotation.from_rotvec(random.normal(size=3)).as_matrix()
        sizes = random.choice([0, 0.01, 0.3, 1, 3, 3, 10, 20], 3) * [2, 1, 1]
        pieces.append(shape * sizes + random.choice([0, 0, 1, 3]) * random.integers(-3, 4, 3))
    return np.concatenate(pieces)
