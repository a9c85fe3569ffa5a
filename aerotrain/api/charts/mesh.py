"""A mesh beside its panels, drawn with a depth buffer so that no display or GL is needed."""

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize, to_rgb
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from aerotrain.api.charts.picture import Picture
from aerotrain.arrays import Floats, Ints
from aerotrain.geometry.mesh.raster import nearest_faces
from aerotrain.geometry.mesh.reading import axes_of
from aerotrain.geometry.mesh.skin import Skin
from aerotrain.geometry.panels import Panels

_PIXELS = 1500
_VIEWS = {"From ahead and above": (1, 1.15, -0.55), "From behind and below": (-1, 1.3, 0.5)}
_KINDS = {"on the hull": "#C9CED6", "stands out": "#E8731A", "bridged over": "#2F7FC1"}
_SCENE = {"kept as the train": "#2E9E6B", "left out": "#B9A79A"}
_VEIL = 0.3  # how much of the train is hidden by what is left out in front of it
_OFF_HULL, _SCALE = 0.008, 0.02  # of the width
_COLOURS = colormaps["YlGnBu"].with_extremes(bad="#B00020")


def mesh_picture(name: str, skin: Skin, panels: Panels, standoffs_m: Floats) -> Figure:
    """The mesh, coloured by what the hull leaves out; the panels, by their distance from it."""
    has_scene = not skin.readings[0].kept.all()
    figure = Picture(figsize=(13, 10 + 3.5 * has_scene), layout="constrained")
    figure.suptitle(name, fontweight="bold", parse_math=False)
    heights = (3.2, 3, 3, 2)[not has_scene :]
    grid, points_m = (
        figure.add_gridspec(len(heights), 2, height_ratios=heights),
        skin.parts.patched.vertices_m,
    )
    top_mm = 1000 * _SCALE * skin.body.hull.width_m
    scale = ScalarMappable(Normalize(0, top_mm), _COLOURS)
    for row, (title, heading) in enumerate(_VIEWS.items(), has_scene):
        view = _View(points_m, np.array(heading, float))
        view.show(figure.add_subplot(grid[row, 0]), _mesh_image(skin, view), f"{title}: mesh")
        axes = figure.add_subplot(grid[row, 1])
        view.show(axes, _panel_image(panels, standoffs_m, view, scale), f"{title}: panels")
    label = "Distance from the mesh, mm (red: nothing behind the panel)"
    figure.colorbar(scale, ax=axes, location="bottom", label=label, extend="max", shrink=0.7)
    _add_key(figure.axes[2], _KINDS)
    _draw_side(skin, figure.add_subplot(grid[-1, :]))
    if has_scene:
        _draw_scene(skin, figure.add_subplot(grid[0, 0]), figure.add_subplot(grid[0, 1]))
    return figure


def _add_key(axes: Axes, colours: dict[str, str]) -> None:
    keys = [Patch(color=colour, label=kind) for kind, colour in colours.items()]
    axes.legend(handles=keys, loc="upper center", bbox_to_anchor=(0.5, 0), ncols=3, frameon=False)


def _draw_scene(skin: Skin, whole: Axes, near: Axes) -> None:
    """The file's faces, with the train showing through whatever was left out."""
    reading = skin.readings[0]
    triangles = reading.scene.own_triangles_m @ axes_of(skin.frame.forward, skin.frame.up).T
    kept = reading.kept[: len(triangles)]
    heading, points = np.array([1, 1.15, -0.55]), triangles[kept].reshape(-1, 3)
    room = 0.6 * np.ptp(points, axis=0)[1:].max()
    round_train = np.concatenate(
        [points - room * np.array([1, -1, 1]), points + room * np.array([1, -1, 1])]
    )
    for axes, shown, title in (
        (whole, triangles.reshape(-1, 3), "The whole file"),
        (near, round_train, "Round the train"),
    ):
        view = _View(shown, heading)
        depths = triangles @ view.axes[0]
        view.low[0], view.high[0] = depths.min() - room, depths.max() + room
        image = np.ones((*view.shape, 3))
        rest, _, light = view.look(triangles[~kept])
        image[rest >= 0] = to_rgb(_SCENE["left out"]) * light
        train, _, light = view.look(triangles[kept])
        in_front = view.look(triangles)[0][train >= 0]
        veil = _VEIL * ~kept[in_front, None]
        image[train >= 0] = veil * image[train >= 0] + (1 - veil) * light * to_rgb(
            _SCENE["kept as the train"]
        )
        view.show(axes, image, title)
    _add_key(whole, _SCENE)


class _View:
    """A parallel projection along `heading` that holds all these points."""

    def __init__(self, points: Floats, heading: Floats) -> None:
        ahead = heading / np.linalg.norm(heading)
        right = np.cross(ahead, [0, 0, 1])
        right /= np.linalg.norm(right)
        self.axes = np.array([ahead, right, np.cross(right, ahead)])
        points = points @ self.axes.T
        margin = 0.01 * np.ptp(points, axis=0).max()
        self.low, self.high = points.min(axis=0) - margin, points.max(axis=0) + margin
        sizes = (self.high - self.low)[1:]
        self.shape = tuple((sizes * _PIXELS / sizes.max()).astype(int))

    def look(self, triangles_m: Floats) -> tuple[Ints, Floats, Floats]:
        """Each pixel's triangle; and for the covered pixels, the point seen and its brightness."""
        turned = triangles_m @ self.axes.T
        seen = nearest_faces(turned, self.low, self.high, self.shape)
        first, second, third = turned[seen[seen >= 0]].transpose(1, 0, 2)
        normals = np.cross(second - first, third - first)
        normals /= np.linalg.norm(normals, axis=1, keepdims=True) * np.sign(normals[:, :1])
        across = (
            self.low[1:] + (np.argwhere(seen >= 0) + 0.5) / self.shape * (self.high - self.low)[1:]
        )
        depths = (
            first[:, 0] - ((across - first[:, 1:]) * normals[:, 1:]).sum(axis=1) / normals[:, 0]
        )
        light = 0.55 + 0.45 * np.clip(normals @ [0.8, 0.36, -0.48], 0, 1)
        return seen, np.column_stack([depths, across]) @ self.axes, light[:, None]

    def show(self, axes: Axes, image: Floats, title: str) -> None:
        extent = self.low[1], self.high[1], self.low[2], self.high[2]
        axes.imshow(image.swapaxes(0, 1), origin="lower", extent=extent)
        axes.set_title(title, loc="left", fontsize=10)
        axes.set_axis_off()


def _mesh_image(skin: Skin, view: _View) -> Floats:
    seen, points_m, light = view.look(skin.parts.own_triangles_m)
    sides = skin.sides(points_m, _OFF_HULL * skin.body.hull.width_m)
    image = np.ones((*seen.shape, 3))
    image[seen >= 0] = np.array([to_rgb(colour) for colour in _KINDS.values()])[sides] * light
    return image


def _panel_image(panels: Panels, standoffs_m: Floats, view: _View, scale: ScalarMappable) -> Floats:
    halves = panels.corners_m[:, [[0, 1, 2], [0, 2, 3]]]
    seen, _, light = view.look(halves.reshape(-1, 3, 3))
    panel = seen // 2
    image = np.ones((*seen.shape, 3))
    image[seen >= 0] = scale.to_rgba(1000 * standoffs_m)[panel[seen >= 0], :3] * light
    image[(panel != np.roll(panel, 1, 0)) | (panel != np.roll(panel, 1, 1))] *= 0.5
    return image


def _draw_side(skin: Skin, axes: Axes) -> None:
    view, hull = _View(skin.parts.patched.vertices_m, np.array([0.0, 1, 0])), skin.body.hull
    view.show(axes, _mesh_image(skin, view), "From the side, with the hull's outline and the rail")
    heights = hull.rings_m[..., 2]
    for outline in (heights.min(axis=1), heights.max(axis=1)):
        axes.plot(hull.stations_m, outline, color="black", linewidth=0.8)
    axes.axhline(0, color="#6B4F2A", linewidth=1.5)
    axes.set_axis_on()
    axes.set(
        xlabel="x, m", ylabel="z, m", ylim=(min(view.low[2], -0.02 * hull.top_m), view.high[2])
    )
    axes.spines[["top", "right"]].set_visible(False)
