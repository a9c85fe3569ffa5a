"""Meshes with known measures, and the faults that CAD exports have. Each is an (n, 3, 3) array."""

from pathlib import Path

import numpy as np
import trimesh

from aerotrain.formats.meshes.writers import write_stl
from aerotrain.geometry.surface import Surface

LENGTH, WIDTH, HEIGHT, CLEARANCE = 30.0, 3.0, 3.4, 0.6


def surface(triangles):
    return Surface(triangles.reshape(-1, 3), np.arange(3 * len(triangles)).reshape(-1, 3))


def saved(triangles, path):
    write_stl(surface(triangles), path)
    return path


def sample(name):
    """One of the made-up files that were once misread. They are kept gzipped."""
    return Path(__file__).with_name("mesh_files") / f"{name.removesuffix('.gz')}.gz"


def box(low, high):
    return np.array(trimesh.creation.box(bounds=[low, high]).triangles)


def wheel(x, y, radius=0.46, thickness=0.14):
    disc = np.array(trimesh.creation.cylinder(radius, thickness, sections=32).triangles)
    return disc[:, ::-1][..., [0, 2, 1]] + [x, y, radius]


def bogie(x):
    return np.concatenate([wheel(x + dx, y) for dx in (-1.25, 1.25) for y in (-0.75, 0.75)])


def spheroid(length, diameter, subdivisions=5):
    return trimesh.creation.icosphere(subdivisions).triangles * [length, diameter, diameter] / 2


def ruled(rings):
    """Triangles between closed rings, without those that have collapsed."""
    following = np.roll(rings, -1, axis=1)
    corners = np.stack([rings[:-1], following[:-1], following[1:], rings[1:]], axis=2)
    triangles = corners[:, :, [[0, 1, 2], [0, 2, 3]]].reshape(-1, 3, 3)
    return triangles[(triangles != np.roll(triangles, 1, axis=1)).any(axis=2).all(axis=1)]


def car(length=LENGTH, nose=4.0, tail=4.0, around=64, along=24, middle=20):
    """A rounded section with elliptic ends whose tips droop. An end of 0 m is cut off flat."""
    angles = np.linspace(0, 2 * np.pi, around, endpoint=False)
    unit = np.round(np.column_stack([np.sin(angles), -np.cos(angles)]), 12)
    section = unit / (np.abs(unit) ** 6).sum(axis=1, keepdims=True) ** (1 / 6) * [WIDTH, HEIGHT] / 2
    turn = np.linspace(0, np.pi / 2, along + 1)
    front, back = (turn if end else turn[[0, -1]] for end in (nose, tail))
    x = np.concatenate(
        [
            nose * (1 - np.cos(front)),
            np.linspace(nose, length - tail, middle + 1)[1:-1],
            length - tail * (1 - np.cos(back[::-1])),
        ]
    )
    sizes = np.concatenate([np.sin(front), np.ones(middle - 1), np.sin(back[::-1])])[:, None, None]
    outlines = sizes * np.add(section, [0, 0.6]) + [0, CLEARANCE + HEIGHT / 2 - 0.6]
    return ruled(np.dstack([np.broadcast_to(x[:, None], outlines.shape[:2]), outlines]))


def area(triangles):
    return surface(triangles).area_m2


def _with(*pieces):
    return np.concatenate(pieces)


def _in_pieces(clean, random):
    """Separate stretches that do not share their vertices."""
    piece = np.searchsorted(np.sort(random.uniform(0, LENGTH, 8)), clean[..., 0].mean(axis=1))
    return clean + random.uniform(-1e-3, 1e-3, (9, 3))[piece, None]


def _overlapping(clean, random):
    """A front and a back that are each closed, and run into each other."""
    cut, overlap = random.uniform(10, 18), random.uniform(0.2, 4)
    return _with(car(cut + overlap, tail=0), np.add(car(LENGTH - cut, nose=0), [cut, 0, 0]))


def _doubled(clean, random):
    centre = clean.mean(axis=(0, 1))
    return _with(clean, clean[:, ::-1], centre + (clean - centre) * random.uniform(0.97, 0.9999))


def _interior(clean, random):
    decks = [box([4, -1.3, z], [26, 1.3, z + 0.05]) for z in (1.2, 2.6)]
    seats = [box([x, y, 1.25], [x + 0.5, y + 0.9, 2.2]) for x in range(5, 25) for y in (-1.2, 0.3)]
    sheet = box([5, -1.2, 1.0], [random.uniform(6, 25), 1.2, 3.5])[:4]
    return _with(clean, *decks, *seats, sheet)


def _mixed_normals(clean, random):
    return np.where(random.random((len(clean), 1, 1)) < 0.5, clean, clean[:, ::-1])


def _holes(clean, random):
    """Holes up to 1.6 m across in the side, and 1 m in each end; and one face in fifty missing."""
    centres = clean.mean(axis=1)
    zones = np.digitize(centres[:, 0], [4, LENGTH - 4])
    places = [random.choice(centres[zones == zone]) for zone in (0, 1, 1, 1, 1, 2)]
    radii = random.uniform(0.4, 1, 6) * [0.5, 0.8, 0.8, 0.8, 0.8, 0.5]
    whole = (np.linalg.norm(centres[:, None] - places, axis=2) > radii).all(axis=1)
    return clean[whole & (random.random(len(clean)) > 0.02)]


def _cracks(clean, random):
    """Every face shrunk away from its neighbours, and a gap 2 cm wide right around the body."""
    centres = clean.mean(axis=1, keepdims=True)
    shrunk = centres + (clean - centres) * random.uniform(0.99, 0.9999)
    return shrunk + (centres[..., :1] > random.choice([8.4, 15, 20.5])) * [0.02, 0, 0]


def _zero_area(clean, random):
    first, second, _ = random.choice(clean, 300).transpose(1, 0, 2)
    lines = np.stack([first, second, (first + second) / 2], axis=1)
    return _with(clean, lines, np.stack([first, first, second], axis=1))


def _slivers(clean, random):
    """A third of the faces split very near one edge."""
    split = random.random(len(clean)) < 0.3
    a, b, c = clean[split].transpose(1, 0, 2)
    near = (a + b) / 2 * (1 - 1e-5) + c * 1e-5
    pieces = [np.stack([p, q, near], axis=1) for p, q in ((a, b), (b, c), (c, a))]
    return _with(clean[~split], *pieces)


def _half(clean, random):
    return clean[random.choice([-1, 1]) * clean[..., 1].mean(axis=1) > 0]


FAULTS = {
    "many parts": _in_pieces,
    "overlapping shells": _overlapping,
    "doubled shells": _doubled,
    "interior and decks": _interior,
    "flipped normals": lambda clean, random: clean[:, ::-1],
    "mixed normals": _mixed_normals,
    "holes": _holes,
    "holes onto an interior": lambda clean, random: _interior(_holes(clean, random), random),
    "cracks": _cracks,
    "zero-area faces": _zero_area,
    "slivers": _slivers,
    "far-off origin": lambda clean, random: clean + random.uniform(-3000, 3000, 3),
    "half model": _half,
}
