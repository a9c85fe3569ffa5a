"""The edges of a picture, each with the side that its ink is on.

A line has two edges and a filled shape has one, so the outer edge serves for both. Places are
complex numbers, x + iy in pixels with y up, turned so that the drawing's long lines are level.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage
from scipy.spatial import KDTree

from aerotrain.arrays import Bools, Floats

Places = NDArray[np.complex128]

STEP = 4  # pixels between the edges that are chained
MOST_EDGES = 250_000

_WORKING_PIXELS = 1.2e6
_BLUR = 1.1
_FAINTEST = 0.07  # of the boldest edges
_MOST_SKEW_DEG = 8.0


@dataclass(frozen=True, eq=False)
class Edges:
    """`outwards` are unit vectors from ink to paper. Those that are `sparse` lie a `STEP` apart.

    `picture` is the part of the sketch that holds ink, at `zoom` times its size.
    """

    places: Places
    outwards: Places
    sparse: Bools
    picture: NDArray[np.uint8]
    ink: Floats
    zoom: float
    turn: complex  # from a place to the picture

    def ink_at(self, places: Places) -> Floats:
        at = places * self.turn
        return np.asarray(ndimage.map_coordinates(self.ink, [-at.imag, at.real], order=1))


def pairs(places: Places) -> Floats:
    return np.stack([places.real, places.imag], axis=-1)


def edges_of(pixels: NDArray[np.uint8]) -> Edges | None:
    """None if there are over `MOST_EDGES`, as in a photograph or in noise."""
    picture, zoom = _working_picture(pixels)
    ink = _ink(picture)
    blur = _BLUR * max(1, zoom / 1.6)
    down, right = (ndimage.gaussian_filter(ink, blur, order=order) for order in ((1, 0), (0, 1)))
    strength = np.hypot(down, right)
    noise = np.quantile(strength[::3, ::3], 0.3)
    least = max(_FAINTEST * np.quantile(strength[::2, ::2], 0.998), 6 * noise, 0.4)
    # A line counts where it fades, too, if it is bold somewhere.
    patches, _ = ndimage.label(strength > 0.6 * least)
    is_bold = np.bincount(patches[strength > least], minlength=patches.max() + 1) > 0
    rows, columns = np.nonzero(is_bold[patches[1:-1, 1:-1]])
    rows, columns = rows + 1, columns + 1

    # The crest of the slope, along the row or the column that crosses it.
    steep = np.abs(right[rows, columns]) > np.abs(down[rows, columns])
    before, here, after = (strength[rows + n * ~steep, columns + n * steep] for n in (-1, 0, 1))
    crest = (here > before) & (here >= after)
    if crest.sum() > MOST_EDGES:
        return None
    rows, columns, steep, before, here, after = (
        each[crest] for each in (rows, columns, steep, before, here, after)
    )
    shift = (before - after) / (2 * (before - 2 * here + after))
    places = (columns + shift * steep - 1j * (rows + shift * ~steep)).astype(complex)
    outwards = _smoothed(places, (-right[rows, columns] + 1j * down[rows, columns]) / here)
    turn = _skew(places[np.abs(outwards.real) < 0.25])
    sparse = np.where(steep, rows, columns) % STEP == 0
    places, outwards = places / turn, outwards / turn
    kept = here > _ruling(places, outwards, here)
    return Edges(places[kept], outwards[kept], sparse[kept], picture, ink, zoom, turn)


def _ruling(places: Places, outwards: Places, strengths: Floats) -> float:
    """The strength under which an edge belongs to squared paper, or 0 if the paper is plain."""
    ruled = []
    for turn in (1, 1j):
        level = np.flatnonzero((outwards * turn).imag > 0.98)
        if not len(level):
            return 0.0
        turned = places[level] * turn
        rows = (turned.imag - turned.imag.min()).astype(int) // 2
        is_long = np.bincount(rows) > 0.5 * np.ptp(turned.real)
        if np.count_nonzero(np.diff(is_long.astype(int)) > 0) < 12:
            return 0.0
        ruled.append(strengths[level[is_long[rows]]])
    strongest = 1.4 * float(np.quantile(np.concatenate(ruled), 0.8))
    return strongest if strongest < 0.7 * np.quantile(strengths, 0.99) else 0.0


def _working_picture(pixels: NDArray[np.uint8]) -> tuple[NDArray[np.uint8], float]:
    """Without its empty margins, and at the size that the tracing's distances are made for."""
    from PIL import Image

    picture = Image.fromarray(pixels)
    coarse = max(1, round((picture.width * picture.height / 3e5) ** 0.5))
    ink = _ink(np.asarray(picture.reduce(coarse)))
    rows, columns = np.nonzero(ink >= 0.1 * ink.max())
    box = np.array([columns.min(), rows.min(), columns.max() + 1, rows.max() + 1]) * coarse
    margin = 8 + (box[2:] - box[:2]).min() // 20
    box = np.clip(box + margin * np.array([-1, -1, 1, 1]), 0, picture.size * 2)
    picture = picture.crop(tuple(box.tolist()))
    zoom = min((_WORKING_PIXELS / (picture.width * picture.height)) ** 0.5, 3.0)
    size = (max(round(zoom * picture.width), 3), max(round(zoom * picture.height), 3))
    return np.asarray(picture.resize(size, Image.Resampling.BILINEAR)), zoom


def _ink(picture: NDArray[np.uint8]) -> Floats:
    """How far each pixel's colour is from the paper's, which may be dark, or unevenly lit."""
    height, width, _ = picture.shape
    every = max(1, round((height * width / 2e4) ** 0.5))
    y, x = (np.linspace(-1, 1, size, dtype=np.float32) for size in (height, width))
    powers = [(0, 0), (1, 0), (0, 1), (2, 0), (1, 1), (0, 2)]
    terms = np.array([np.outer(y[::every] ** i, x[::every] ** j).ravel() for i, j in powers]).T
    colours = picture[::every, ::every].reshape(-1, 3).astype(float)
    rim = np.maximum.outer(np.abs(y[::every]), np.abs(x[::every])).ravel() > 0.9
    misses = np.linalg.norm(colours - np.median(colours[rim], axis=0), axis=1)
    for _ in range(4):
        paper = misses <= 2.5 * np.median(misses[rim]) + 2
        weights = np.linalg.lstsq(terms[paper], colours[paper], rcond=1e-3)[0].astype(np.float32)
        misses = np.linalg.norm(colours - terms @ weights, axis=1)
    down, across = (np.array([v ** p[n] for p in powers]) for n, v in enumerate((y, x)))
    squares = sum((picture[..., c] - (down.T * weights[:, c]) @ across) ** 2 for c in range(3))
    return np.asarray(np.sqrt(squares / 3))


def _smoothed(places: Places, outwards: Places) -> Places:
    """Each direction is averaged with those beside it, since pixels make a slope a staircase."""
    one, other = KDTree(pairs(places)).query_pairs(4.5, output_type="ndarray").T
    alike = (outwards[one] * outwards[other].conj()).real > 0.85
    sums = outwards.astype(complex)
    np.add.at(sums, one[alike], outwards[other[alike]])
    np.add.at(sums, other[alike], outwards[one[alike]])
    return np.asarray(sums / np.abs(sums))


def _skew(places: Places) -> complex:
    """The turn under which these nearly level edges fall into the fewest rows."""

    def sharpness(angle_deg: float) -> float:
        heights = (places * np.exp(-1j * np.radians(angle_deg))).imag
        counts = np.bincount((4 * (heights - heights.min())).astype(int)).astype(float)
        return float((ndimage.gaussian_filter1d(counts, 3, mode="constant") ** 2).sum())

    if not len(places):
        return 1
    best_deg = 0.0
    for reach_deg, steps in ((_MOST_SKEW_DEG, 161), (0.1, 21)):
        best_deg = max(best_deg + np.linspace(-reach_deg, reach_deg, steps), key=sharpness)
    # Straight lines make a narrow peak, and curves a broad one that says nothing of the skew.
    beside = max(sharpness(best_deg - 1), sharpness(best_deg + 1))
    return complex(np.exp(1j * np.radians(best_deg))) if sharpness(best_deg) > 1.2 * beside else 1
