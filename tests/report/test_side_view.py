import tomllib
from dataclasses import replace

import numpy as np
import pytest
from matplotlib.colors import to_rgb

import aerotrain as a
from aerotrain.api.charts.picture import picture_of
from aerotrain.api.charts.side_view import SideView, part_colour
from aerotrain.chart import Chart
from aerotrain.geometry.surface import Surface
from tests.study import samples


def drawn(view):
    *rows, parts = picture_of(Chart("", []), view).axes
    return rows, parts


def corners_m(axes):
    return np.concatenate([path.vertices for path in axes.collections[0].get_paths()])


@pytest.mark.parametrize(("cars", "folded"), [(2, False), (12, True)])
def test_every_vehicle_is_drawn_in_proportion_under_its_drag(cars, folded):
    keys = {"cars": cars, "length_m": 20 * cars, "equipment.bogies": 2 * cars}
    drag = a.estimate_drag(a.load_train(tomllib.loads(samples.UNIT)).changed(keys), panels=1000)
    rows, parts = drawn(SideView.of(drag.train, drag.build_up, drag.estimate))
    assert (len(rows) > 1) == folded
    assert {axes.get_aspect() for axes in rows} == {1}
    assert sum(np.ptp(corners_m(axes)[:, 0]) for axes in rows) == pytest.approx(20 * cars, 0.01)
    for axes in rows:
        (left_m, right_m), x_m = axes.get_xlim(), corners_m(axes)[:, 0]
        assert left_m < x_m.min() < x_m.max() < right_m
    labels_m2 = [float(text.get_text()) for axes in rows for text in axes.texts]
    assert labels_m2 == pytest.approx(list(drag.tables["vehicles"]["drag_area_m2"]), abs=0.05)
    assert sum(bar.get_width() for bar in parts.patches) == pytest.approx(drag.drag_area_m2)
    paints = rows[0].collections[0].get_facecolor()[:, :3]
    hues = paints / paints.max(axis=1, keepdims=True)
    bogie = np.array(to_rgb(part_colour("bogies")))
    assert np.isclose(hues, bogie / bogie.max(), atol=0.01).all(axis=1).any()


def test_a_fine_mesh_is_thinned_and_keeps_its_outline():
    drag = a.estimate_drag("head-car", speed_kmh=100, panels=1000)
    view = SideView.of(drag.train, drag.build_up, drag.estimate)
    triangles_m = np.concatenate([solid.triangles_m for solid in view.equipped.solids])
    area_m2 = np.concatenate([s.area_vectors_m2 for s in view.equipped.solids])[:, 1].clip(0).sum()
    while len(triangles_m) < 400_000:
        middles_m = (triangles_m + np.roll(triangles_m, -1, axis=1)) / 2
        six_m = np.concatenate([triangles_m, middles_m], axis=1)
        triangles_m = six_m[:, [[0, 3, 5], [3, 1, 4], [5, 4, 2], [3, 4, 5]]].reshape(-1, 3, 3)
    fine = Surface(triangles_m.reshape(-1, 3), np.arange(3 * len(triangles_m)).reshape(-1, 3))
    (row,), _ = drawn(replace(view, equipped=replace(view.equipped, solids=(fine,))))
    flat_m = corners_m(row).reshape(-1, 4, 2)
    assert len(flat_m) < 60_000
    shown_m2 = np.linalg.det(flat_m[:, 1:3] - flat_m[:, :1]).sum() / 2
    assert abs(shown_m2) == pytest.approx(area_m2, rel=0.02)
