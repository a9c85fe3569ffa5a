"""Seeded sketches of known noses, in many styles and with the clutter of real ones."""

import io
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Circle, FancyBboxPatch, Polygon, Rectangle
from PIL import Image
from scipy import ndimage

import aerotrain
from aerotrain.geometry.curves import distances_to_line

EMU = {
    "name": "Eight-car unit",
    "length_m": 200,
    "cars": 8,
    "max_speed_kmh": 250,
    "body": {"outline_m": [[0, 0.22], [1.25, 0.22], [1.42, 0.7], [1.46, 1.4], [1.42, 2.7], [1.2, 3.5], [0.7, 3.83], [0, 3.89]]},
    "nose": {
        "shape": "drawn",
        "roof_m": [[0, 1.05], [0.084, 1.313], [0.347, 1.576], [0.841, 1.859], [1.7, 2.2], [2.495, 2.579], [3.357, 3.069], [4.382, 3.535], [5.342, 3.791], [6.5, 3.89]],
        "floor_m": [[0, 1.05], [0.063, 0.725], [0.272, 0.459], [0.657, 0.28], [1.2, 0.22]],
        "half_width_m": [[0, 0], [0.1, 0.347], [0.399, 0.653], [1.057, 0.973], [2.267, 1.257], [3.939, 1.422], [5.5, 1.46]],
    },
    "equipment": {"bogies": 16, "underbody": "enclosed", "bogie_fairings": "partial", "gaps": "gangway", "pantographs_raised": 1},
}  # fmt: skip
# Paper, line and the body's fill.
STYLES = {
    "line": ("white", "black", None),
    "silhouette": ("white", None, "#223"),
    "painted": ("white", "#333", "#c9d6e4"),
    "blueprint": ("#16407c", "white", None),
    "scan": ("#f3eee0", "#222", None),
    "pencil": ("#fafafa", "#555", None),
    "squared paper": ("white", "#124", None),
    "rendered": ("#dde3ea", None, "#b22"),
}
HELD_OUT_STYLES = {
    "fax": ("white", "black", None),
    "marker": ("#fffdf5", "#0a5a8a", "#f4d9a0"),
    "dashed": ("white", "black", None),
    "hatched": ("#c9a877", "#2a1a0a", None),
}
_CLUTTER = (
    *("windows", "stripe", "shading", "lettering", "dimensions", "leader", "rail", "wheels"),
    *("centre line", "frame", "roof gear", "projection", "front", "closed"),
)


@dataclass
class Sheet:
    train: aerotrain.Train
    files: list[Path]
    style: str
    clutter: set[str]


def train_of(rng):
    """One of the drawn noses at another length, or a built-in shape."""
    kind = rng.choice(["emu", "emu", "high-speed-unit", "regional-unit", "wedge", "duckbill"])
    train = aerotrain.load_train(str(kind) if "unit" in kind else EMU)
    if kind in ("wedge", "duckbill"):
        train = train.changed({"nose": {"shape": str(kind)}})
    return train.changed({"nose.length_m": train.body.nose_end_m * rng.uniform(0.8, 1.3)})


def nose_lines_m(train, length_m):
    """The side view's and the plan's outlines, each from the rear, round the tip and back."""
    body = train.body
    rings_m = body.hull.rings_m[body.hull.stations_m <= body.nose_end_m + 1e-9]
    rings_m = np.concatenate([rings_m, rings_m[-1:]])
    x_m = np.r_[rings_m[:-1, 0, 0], length_m]
    floor, roof = (np.c_[x_m, z_m] for z_m in (rings_m[..., 2].min(1), rings_m[..., 2].max(1)))
    side = np.c_[x_m, rings_m[..., 1].max(axis=1)]
    return np.r_[floor[::-1], roof], np.r_[side[::-1] * [1, -1], side]


def shape_error_m(traced, true):
    """The furthest that either outline of one nose is from the other's."""
    length_m = 1 + max(train.body.nose_end_m for train in (traced, true))
    both = zip(nose_lines_m(traced, length_m), nose_lines_m(true, length_m), strict=True)
    return max(distances_to_line(*pair).max() for a, b in both for pair in ((a, b), (b, a)))


def sheet(seed, folder, styles=STYLES):
    rng = np.random.default_rng(seed)
    train, style = train_of(rng), list(styles)[seed % len(styles)]
    clutter = {name for name in _CLUTTER if rng.random() < 0.5}
    length_m = train.body.nose_end_m + rng.uniform(1.5, 9)
    layout = rng.choice(["stacked", "stacked", "plan first", "in a row", "two files"])
    is_vector = style in ("line", "silhouette", "painted", "dashed") and rng.random() < 0.3
    suffix = ".svg" if is_vector else rng.choice([".png", ".jpg"])
    gap_m, flip = rng.uniform(1.2, 3), rng.choice([1, -1])
    plan_at = {"plan first": (0, 6.6 + gap_m), "in a row": (length_m + gap_m + 2, 2)}
    places = {"side": (0, 0), "plan": plan_at.get(layout, (0, -1.5 - gap_m))}
    if "front" in clutter:
        places["front"] = (-3.5 - gap_m if layout == "in a row" else length_m + 3 + gap_m, 0)
    pages = [places]
    if layout == "two files":
        pages = [{"plan": places.pop("plan")}, places][:: rng.choice([1, -1])]
    files = [folder / f"sheet-{seed}-{number}{suffix}" for number in range(len(pages))]
    for page, path in zip(pages, files, strict=True):
        pen = _Pen(rng, style, styles[style], clutter, rng.choice([35, 50, 70, 100, 140]))
        for view, at in page.items():
            pen.at = np.array(at)
            getattr(pen, view)(train, length_m)
        if "projection" in clutter and layout in ("stacked", "plan first"):
            pen.at = np.zeros(2)
            pen.thin([[0, 1], [0, places["plan"][1]]])
        pen.save(path, flip)
    return Sheet(train, files, style, clutter)


class _Pen:
    def __init__(self, rng, style, colours, clutter, pixels_per_m):
        self.rng, self.style, self.clutter, self.pixels_per_m = rng, style, clutter, pixels_per_m
        self.paper, self.ink, self.fill = colours
        self.figure = Figure(dpi=72, facecolor=self.paper)  # so that a point is a pixel
        self.axes = self.figure.add_axes((0, 0, 1, 1))
        self.axes.set_axis_off()
        self.width = max(1, pixels_per_m * rng.uniform(0.012, 0.05))
        self.width *= 2 if style == "marker" else 1
        self.pen = self.ink or "#222"

    def thin(self, points, **options):
        options = {"color": self.pen, "linewidth": max(0.8, self.width / 2), **options}
        self.axes.plot(*(np.array(points) + self.at).T, snap=False, **options)

    def text(self, x_m, z_m, words, size_m=0.3):
        size = size_m * self.pixels_per_m
        self.axes.text(*(self.at + np.array([x_m, z_m])), words, color=self.pen, size=size)

    def patch(self, kind, corner, *sizes, **options):
        options = {"ec": self.pen, "fc": "none", "lw": self.width * 0.7, "zorder": 1.5, **options}
        self.axes.add_patch(kind(np.array(corner) + self.at, *sizes, snap=False, **options))

    def outline(self, line_m):
        shape = Polygon(line_m + self.at, fc=self.fill or "none", lw=0, zorder=1, snap=False)
        self.axes.add_patch(shape)
        if self.style == "hatched":
            shape.set(hatch="/", edgecolor=self.pen)
        if self.style == "rendered" or "shading" in self.clutter:
            (left, low), (right, high) = (f(line_m + self.at, axis=0) for f in (np.min, np.max))
            shade = np.zeros((50, 1, 4))
            shade[..., 3] = np.linspace(0, 0.35, 50)[:, None]
            picture = self.axes.imshow(shade, extent=(left, right, low, high), zorder=1.2)
            picture.set_clip_path(shape)
        if "closed" in self.clutter:
            line_m = np.r_[line_m, line_m[:1]]
        if self.style == "pencil":  # short strokes that overlap and stray
            along = np.r_[0, np.cumsum(np.linalg.norm(np.diff(line_m, axis=0), axis=1))]
            for start in np.arange(-1, along[-1], 0.9):
                at = np.linspace(start, start + 1.6, 40)
                stroke = np.transpose([np.interp(at, along, each) for each in line_m.T])
                stray = np.linspace(*self.rng.normal(0, 0.008, (2, 2)), 40)
                self.thin(
                    stroke + stray, alpha=self.rng.uniform(0.5, 0.9), linewidth=self.width * 0.8
                )
        elif self.ink:
            self.thin(
                line_m, linewidth=self.width, ls=(0, (6, 2)) if self.style == "dashed" else "-"
            )

    def dimension(self, start, end, offset, words):
        start, end, offset = map(np.array, (start, end, offset))
        reach = offset / np.linalg.norm(offset)
        far = [point + offset + reach * (max(start @ reach, end @ reach) - point @ reach) for point in (start, end)]  # fmt: skip
        for point, out in zip((start, end), far, strict=True):
            self.thin([point, out + 0.15 * reach])
        self.thin(far)
        for tip, other in (far, far[::-1]):
            back = 0.25 * (other - tip) / np.linalg.norm(other - tip)
            self.patch(Polygon, [tip, tip + back + 0.06 * reach, tip + back - 0.06 * reach], fc=self.pen, lw=0)  # fmt: skip
        self.text(*(np.mean(far, axis=0) + 0.08), words, 0.25)

    def side(self, train, length_m):
        line_m, nose_m = nose_lines_m(train, length_m)[0], train.body.nose_end_m
        roof, floor_m, has = line_m[len(line_m) // 2 :], line_m[0, 1], self.clutter.__contains__
        top_m, rng = roof[-1, 1], self.rng
        self.outline(line_m)
        glass = "#7fc4d8" if self.fill or rng.random() < 0.5 else "none"
        if has("windows"):
            screen = roof[(roof[:, 1] > 2.3) & (roof[:, 1] < 3.4)] + rng.choice([0, 0.1]) * np.array([1, -1])  # fmt: skip
            self.patch(Polygon, np.r_[screen, [screen[-1] + [0.5, -0.9]]], fc=glass)
            for x_m in np.arange(nose_m + 1.5, length_m - 1.6, 1.9):
                self.patch(FancyBboxPatch, (x_m, 2.1), 1.1, 0.6, "round,pad=0.15", fc=glass)
            self.patch(Rectangle, (nose_m + 0.2, 0.8), 0.8, 2.2)
        if has("stripe"):
            self.thin(roof[roof[:, 1] > 1.4] * [1, 0.75] + [0.3, 0], color="#e07020", linewidth=2 * self.width)  # fmt: skip
            self.thin([[0.6, 0.75], [length_m, 0.75]])
        if has("lettering"):
            self.text(0.4 * nose_m, 1.1, "EXPRESS 3000", 0.45)
            self.text(rng.uniform(-0.5, 2), top_m + rng.uniform(-0.2, 0.6), "Side view, C", 0.4)
        if has("dimensions"):
            self.dimension(roof[0], (nose_m, top_m), (0, 0.9), f"{1000 * nose_m:.0f}")
            self.dimension((2, floor_m), (nose_m, top_m), (-rng.uniform(2.5, 3.3), 0), "H")
        if has("leader"):
            start = roof[np.argmax(roof[:, 1] > rng.uniform(2, 3.6))]
            knee = start + 1.3 * np.array([np.cos(angle := rng.uniform(1.1, 2.5)), np.sin(angle)])
            self.thin([start, knee, np.add(knee, [1.4, 0])])
            self.text(*(knee + 0.06), "R 4500", 0.25)
        if has("rail"):
            self.thin([[-1, 0], [length_m + 0.5, 0]], linewidth=self.width * rng.uniform(0.6, 1.5))
        if has("wheels"):
            first_m, over = rng.uniform(2.4, 4.5), rng.choice([0.5, 1.6, 3])
            for x_m in (x_m for x_m in (first_m, first_m + 2.5) if x_m < length_m - 0.6):
                fill = self.fill or rng.choice(["none", "grey"])
                self.patch(Circle, (x_m, 0.46), 0.46, fc=fill, zorder=over)
        if has("roof gear") and length_m > nose_m + 4.5:
            foot = np.array([nose_m + 2.2, top_m])
            self.thin(
                np.add(foot, [[0, 0], [1.3, 0.6], [0.1, 1.2], [0.5, 1.2]]), linewidth=self.width
            )
            self.patch(Rectangle, np.add(foot, [1, 0]), 1.2, 0.25, fc=self.fill or "none")

    def plan(self, train, length_m):
        line_m, nose_m = nose_lines_m(train, length_m)[1], train.body.nose_end_m
        self.outline(line_m)
        if "windows" in self.clutter:
            screen = line_m[line_m[:, 0] < 0.4 * nose_m] * 0.7 + [0.3 * nose_m, 0]
            self.patch(Polygon, screen, fc="#7fc4d8")
        if "centre line" in self.clutter:
            self.thin([[-0.7, 0], [length_m + 0.5, 0]], linestyle="-.")
        if "lettering" in self.clutter:
            self.text(0.3, -2.1, "Plan, scale 1:50", 0.35)
        if "dimensions" in self.clutter:
            self.dimension(line_m[0], line_m[-1], (0.6, 0), "W")

    def front(self, train, _):
        ring_m = train.body.hull.ring_at_m(train.body.nose_end_m)[:, 1:]
        self.outline(np.r_[ring_m, ring_m[:1]])
        if "windows" in self.clutter:
            self.patch(FancyBboxPatch, (-0.7, 2.4), 1.4, 0.7, "round,pad=0.2", fc="#7fc4d8")
        if "wheels" in self.clutter:
            for y_m in (-0.82, 0.68):
                self.patch(Rectangle, (y_m, 0), 0.14, ring_m[0, 1], fc=self.pen)

    def save(self, path, flip):
        rng, box = self.rng, self.axes.dataLim.padded(self.rng.uniform(1, 2.5))
        self.at = np.zeros(2)
        if "frame" in self.clutter:
            self.patch(Rectangle, box.min + 0.3, *(box.size - 0.6))
            self.patch(Rectangle, (box.x1 - 4.3, box.y0 + 0.3), 4, 0.5)
            self.text(box.x1 - 3, box.y0 + 0.42, "Sheet 1")
        if self.style == "squared paper":
            rule = {"color": "#a8c8e8", "linewidth": 1, "zorder": 0}
            self.axes.vlines(np.arange(box.x0, box.x1, 0.4), box.y0, box.y1, **rule)
            self.axes.hlines(np.arange(box.y0, box.y1, 0.4), box.x0, box.x1, **rule)
        size = np.round(box.size * self.pixels_per_m)
        x_m, y_m = np.transpose([box.min, box.min + size / self.pixels_per_m])
        self.axes.set(xlim=x_m[::flip], ylim=y_m, aspect="auto")
        self.figure.set_size_inches((size + 1e-6) / 72)
        if path.suffix == ".svg":
            return self.figure.savefig(path, dpi=72)
        self.figure.savefig(drawn := io.BytesIO(), format="raw", dpi=72)
        picture = Image.frombytes("RGBA", tuple(size.astype(int)), drawn.getvalue()).convert("RGB")
        if self.style in ("scan", "fax", "hatched"):
            picture = picture.rotate(rng.uniform(-3, 3), Image.Resampling.BICUBIC, True, fillcolor=self.paper)  # fmt: skip
        pixels = np.asarray(picture, np.float32)
        if self.style in ("scan", "pencil", "hatched"):
            light = 1 - 0.25 * np.linspace(0, 1, pixels.shape[1], dtype=np.float32)[:, None] ** 2
            grain = 6 * rng.standard_normal((*pixels.shape[:2], 1), np.float32)
            pixels = ndimage.gaussian_filter(pixels, (0.7, 0.7, 0)) * light + grain
        if self.style == "fax":
            specks = rng.random(pixels.shape[:2]) < 0.002
            pixels = 255.0 * ((pixels.mean(axis=2) > 170) ^ specks)
        picture = Image.fromarray(pixels.clip(0, 255).astype(np.uint8))
        return picture.save(path, quality=int(rng.integers(55, 95)), compress_level=1)
