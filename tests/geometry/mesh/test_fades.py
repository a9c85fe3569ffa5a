"""The drag does not jump where a growing detail starts to be recognised."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import aerotrain
from aerotrain.formats.meshes.file import read_mesh
from aerotrain.geometry.body import Bay
from tests.geometry.mesh.test_bays import solid, triangles
from tests.geometry.mesh.test_scene import drag
from tests.mesh_shapes import box, car, sample, saved

CAR = car(24, around=24, along=6, middle=2)


def cut(low, high):
    return triangles(solid(CAR) - solid(box(low, high)))


def grown(by_m):
    centred = solid(CAR).translate((0, 0, -2.3))
    return centred.scale((1, 1 + by_m / 1.5, 1 + by_m / 1.7)).translate((0, 0, 2.3))


def slab(length_m):
    return solid(box([12, -2, 0], [12 + length_m, 2, 5]))


def collar(reach_m):
    return triangles(solid(CAR) + (grown(reach_m) ^ slab(1)))


def gap(length_m, depth_m):
    return triangles(solid(CAR) - (slab(length_m) - grown(-depth_m)))


# A mesh of each size, and the size at which what it holds is read differently.
THRESHOLDS = {
    "protrusion's reach": (collar, 0.04),
    "gap's depth": (lambda size: gap(0.6, size), 0.015),
    "gap's length": (lambda size: gap(size, 0.5), 0.015),
    "hold's length": (lambda size: cut([8, -1, 3], [8 + size, 1, 5]), 0.45),
    "hold's span": (lambda size: cut([8, -size / 2, 3], [16, size / 2, 5]), 0.45),
    "bay's depth": (lambda size: cut([8, -2, 0], [11.8, 2, 0.6 + size]), 0.06),
    "bay's length": (lambda size: cut([8, -2, 0], [8 + size, 2, 1.2]), 0.45),
    "yaw": (lambda size: CAR @ Rotation.from_euler("z", size, degrees=True).as_matrix(), 0.02),
}


@pytest.mark.parametrize(("seed", "name"), list(enumerate(THRESHOLDS)))
def test_the_drag_is_alike_on_both_sides_of_a_threshold(tmp_path, seed, name):
    mesh, size = THRESHOLDS[name]
    step = np.random.default_rng(seed).uniform(0.06, 0.1)
    below, above = (drag(saved(mesh(size * s), tmp_path / "a.stl")) for s in (1 - step, 1 + step))
    assert above == pytest.approx(below, rel=0.02)


def test_a_roof_box_too_long_to_be_a_protrusion_costs_as_much_in_the_hull(tmp_path):
    meshes = (triangles(solid(CAR) + solid(box([6, -1, 3.5], [x, 1, 4.4]))) for x in (11.3, 11.5))
    short, long = (drag(saved(mesh, tmp_path / "a.stl")) for mesh in meshes)
    assert long == pytest.approx(short, rel=0.1)


@pytest.fixture(scope="module")
def plain():
    return aerotrain.estimate_drag(sample("bays_none.stl"), units="m", speed_kmh=160).build_up


@pytest.mark.parametrize("spacing_m", [5, 9, 10, 14])
def test_the_reference_bays_add_only_their_own_drag_at_any_spacing(tmp_path, plain, spacing_m):
    """The third bay is moved. The truth is the plain train, told the sizes of the bays."""
    mesh = read_mesh(sample("bays_9m_apart.stl")).surface.triangles_m.copy()
    third_m = 18.6 + spacing_m
    drawn, moved = [0, 22.5, 27.5, 31.5, 43, 100], [0, 22.5, third_m - 0.1, third_m + 3.9, 43, 100]
    mesh[..., 0] = np.interp(mesh[..., 0], drawn, moved)

    depth_m = 1.05 - plain.body.hull.clearance_m
    fronts_m = 2.6, 18.6, third_m, 43.6, 52.6, 68.6, 77.6, 93.6
    bays = tuple(Bay(x_m, 3.8, depth_m, depth_m, 0, 0) for x_m in fronts_m)
    told = replace(plain.model, body=replace(plain.body, bays=bays)).build_up(plain.flow, 160 / 3.6)
    assert told.drag_area_m2 > 1.1 * plain.drag_area_m2
    assert drag(saved(mesh, tmp_path / "a.stl")) == pytest.approx(told.drag_area_m2, rel=0.02)


def boxed(low, high):
    return triangles(solid(CAR) + solid(box(low, high)))


# A mesh of each length, and the greatest length at which what it holds is a detail.
LONGEST = {
    "roof box": (lambda size: boxed([6, -1, 3.5], [6 + size, 1, 4.4]), 5.4),
    "box below": (lambda size: boxed([5, -1, 0.2], [5 + size, 1, 1]), 12.6),
    "gap": (lambda size: triangles(solid(CAR) - (slab(size) - grown(-0.5))), 5.4),
    "hollow": (lambda size: cut([5, -2, 0], [5 + size, 2, 1.2]), 12.6),
}


@pytest.mark.parametrize("name", LONGEST)
def test_a_detail_just_too_long_to_be_one_warns(tmp_path, name):
    mesh, longest_m = LONGEST[name]
    for share, warns in ((0.93, False), (1.07, True)):
        path = saved(mesh(share * longest_m), tmp_path / f"{share}.stl")
        result = aerotrain.estimate_drag(path, units="m", speed_kmh=160)
        assert any("too long for a detail" in words for words in result.warnings) == warns
