import numpy as np
import pytest
import trimesh

from aerotrain.api.train import load_train
from aerotrain.errors import InputError, collect_warnings
from aerotrain.flow.solver import solve
from aerotrain.formats.meshes.file import read_mesh
from aerotrain.geometry.mesh.hints import Hints
from aerotrain.geometry.mesh.skin import skin_of
from aerotrain.geometry.repanel import panel_body
from tests.mesh_shapes import FAULTS, area, bogie, box, car, spheroid, surface
from validation.meshes import fault_changes, round_trip_changes


def body_of(*pieces, clearance_m=None):
    return skin_of(surface(np.concatenate(pieces)), Hints("a.stl", "m"), clearance_m).body


def is_outward_solid(shell):
    return trimesh.Trimesh(shell.vertices_m, shell.faces, process=False).is_volume


@pytest.mark.parametrize(("seed", "fault"), list(enumerate(FAULTS)))
def test_a_fault_changes_drag_and_wetted_area_by_under_3_percent(fault, seed):
    assert np.abs(fault_changes(fault, seed)).max() < 0.03


@pytest.mark.parametrize("name", ["Flat ends, 0.15 m edge radius", "Duckbill ends, 12 m"])
def test_a_loft_comes_back_from_an_stl(name):
    assert np.abs(round_trip_changes(name)).max() < 0.005


def test_a_sphere_agrees_with_theory():
    body = body_of(spheroid(2, 2), clearance_m=1)
    panels = panel_body(body, 2000)
    exact = 1 - 2.25 * (1 - (panels.centres_m[:, 0] - 1) ** 2)
    assert (body.wetted_area_m2, body.frontal_area_m2) == pytest.approx((4 * np.pi, np.pi), 1e-3)
    assert np.sqrt(np.mean((solve(panels, ground=False).cp - exact) ** 2)) < 0.006
    assert body.hull.is_symmetric


def test_a_box_keeps_its_edges_exactly():
    body = body_of(box([5, 1, 0.5], [25, 4, 4]))
    assert body.hull.wetted_area_m2 == pytest.approx(2 * (20 * 6.5 + 10.5))
    assert (body.hull.clearance_m, body.nose_end_m, body.tail_start_m) == pytest.approx(
        (0.5, 0, 20)
    )


def test_overlapping_boxes_count_only_their_outside():
    body = body_of(box([0, -1.5, 1], [12, 1.5, 4]), box([8, -1, 2], [20, 1, 5]))
    assert body.wetted_area_m2 == pytest.approx(254, rel=0.02)
    assert body.frontal_area_m2 == pytest.approx(11, rel=0.005)
    assert panel_body(body).areas_m2.min() > 0


def test_wheels_and_a_pantograph_are_measured_apart_from_the_hull():
    mast, head = box([10, -0.05, 3.9], [10.1, 0.05, 5.5]), box([9.9, -0.8, 5.5], [10.2, 0.8, 5.56])
    body = body_of(car(), bogie(6), bogie(24), mast, head)
    assert body.hull.wetted_area_m2 == pytest.approx(area(car()), rel=1e-3)
    (pantograph,), (wheels, _) = body.protrusions, body.bays
    assert pantograph.place == "roof"
    assert (wheels.x_m + wheels.length_m / 2, wheels.depth_m) == pytest.approx((6, 0), abs=0.03)
    assert wheels.gear_m2 == wheels.gear_below_m2 == pytest.approx(2 * 0.14 * 0.6, rel=0.1)
    assert pantograph.frontal_area_m2 == pytest.approx(0.1 * 1.5 + 1.6 * 0.06, rel=0.1)
    assert len(body.solids) == 11
    assert all(map(is_outward_solid, body.solids))


def test_buffers_and_plates_leave_a_flat_front_as_it_is():
    buffers = [box([-0.6, y, 1], [0.1, y + 0.4, 1.4]) for y in (-1.1, -0.2, 0.7)]
    body = body_of(car(nose=0), box([-0.05, -1, 2], [0.1, 1, 3]), *buffers)
    assert body.hull.wetted_area_m2 == pytest.approx(area(car(nose=0)), rel=1e-3)
    assert (body.overhang_m, body.nose_end_m) == pytest.approx((0.6, 0), abs=1e-3)


def test_a_gap_between_cars_is_a_recess_and_a_crack_is_not():
    front, back = car(20, tail=0), np.add(car(20, nose=0), [20.6, 0, 0])
    gangway = box([19.9, -1, 1], [20.7, 1, 3.5])
    body = body_of(front, back, gangway)
    (gap,), section = body.recesses, body.hull.section_area_m2
    assert (gap.kind, gap.x_m, gap.length_m) == (
        "gap",
        pytest.approx(20, 1e-3),
        pytest.approx(0.6, 1e-2),
    )
    assert gap.depth_m * gap.span_m == pytest.approx(section - 5, rel=0.02)
    assert body.wetted_area_m2 == pytest.approx(area(front) + area(back) - 10 + 5.4, rel=0.003)
    assert not body_of(car()[np.abs(car()[..., 0].mean(axis=1) - 15.5) > 0.5]).recesses


def test_an_open_hold_is_a_recess_and_a_missing_roof_is_not():
    walls = [box([0, y, 1], [12, y + 0.1, 3]) for y in (-1.5, 1.4)]
    ends = [box([x, -1.45, 1.05], [x + 0.1, 1.45, 3]) for x in (0, 11.9)]
    (hold,) = body_of(box([0, -1.49, 0.9], [12, 1.49, 1.2]), *walls, *ends).recesses
    assert (hold.length_m, hold.depth_m, hold.span_m) == pytest.approx((11.8, 1.8, 2.8), rel=0.03)
    closed = box([0, -1.5, 1], [12, 1.5, 3])
    roofless = body_of(closed[closed[..., 2].min(axis=1) < 3])
    assert not roofless.recesses
    assert roofless.wetted_area_m2 == pytest.approx(area(closed), rel=0.01)


def test_a_holds_walls_are_wetted():
    tub = load_train("open-wagon").body.solids[0]
    assert load_train("open-wagon-body").body.wetted_area_m2 == pytest.approx(tub.area_m2, rel=0.01)


def test_ground_and_specks_are_left_out_with_a_warning():
    with pytest.warns(UserWarning, match="2 of its parts were left out"):
        body = body_of(car(), box([-20, -9, -0.1], [60, 9, 0]), box([500, 0, 1], [500.1, 0.1, 1.1]))
    assert body.wetted_area_m2 == pytest.approx(area(car()), rel=1e-3)


@pytest.mark.parametrize("fault", ["holes onto an interior", "cracks", "mixed normals"])
def test_the_solids_are_one_watertight_outward_shell(fault):
    (shell,) = body_of(FAULTS[fault](car(), np.random.default_rng(0))).solids
    assert is_outward_solid(shell)
    assert shell.area_m2 == pytest.approx(area(car()), rel=0.01)


def test_missing_slivers_leave_the_ahmed_bodys_front_as_it_is(shared_data):
    whole = read_mesh(shared_data / "meshes" / "ahmed25_mm_5parts.stl").surface.triangles_m / 1000
    body = body_of(whole[np.random.default_rng(0).random(len(whole)) > 0.05])
    hull = body.hull
    inset = 0.1 - np.sqrt(0.1**2 - (0.1 - 0.02) ** 2)  # 0.02 m along its radius of 0.1 m
    section = np.interp(0.02, hull.stations_m, hull.section_areas_m2)
    assert section == pytest.approx((0.389 - 2 * inset) * (0.288 - 2 * inset), rel=0.005)
    assert body.length_m == pytest.approx(1.044, rel=1e-4)


def test_a_mesh_that_is_mostly_nothing_is_refused():
    with pytest.raises(InputError, match="empty along most of its length"):
        body_of(box([0, 0, 1], [1, 1, 2]), box([99, 0, 1], [100, 1, 2]))


@pytest.mark.parametrize(("gap_m", "warns"), [(1.0, True), (0.0, False)])
def test_bodies_side_by_side_warn(gap_m, warns):
    with collect_warnings() as found:
        body_of(box([0, 0, 0.5], [20, 3, 4]), box([0, 3 + gap_m, 0.5], [20, 6 + gap_m, 4]))
    assert any("side by side" in message for message in found) == warns
