import multiprocessing
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from dataclasses import replace

import numba
import numpy as np
import pytest

from aerotrain.errors import AerotrainWarning, ImpossibleError, InputError, collect_warnings
from aerotrain.flow import influence, solver, walls
from aerotrain.flow.solver import solve
from aerotrain.geometry.panels import Panels
from tests.flow import shapes
from validation import panel_flow

RAISED = (0, 0, 1.2)


def test_spheroid_of_10k_panels_agrees_with_theory():
    assert panel_flow.spheroid_error(shapes.spheroid(200, 50)) < 5e-4
    assert panel_flow.spheroid_error(panel_flow.repanelled_spheroid()) < 5e-4


def test_error_falls_at_second_order():
    coarse, fine = (panel_flow.spheroid_error(shapes.spheroid(4 * n, n)) for n in (16, 32))
    assert coarse / fine > 3.5


def test_sphere_agrees_with_theory():
    assert panel_flow.spheroid_error(shapes.spheroid(100, 100, 1), 1) < 5e-4


def test_loose_triangles_agree_with_theory():
    assert panel_flow.spheroid_error(shapes.icosphere(4), 1) < 2e-3
    assert panel_flow.spheroid_error(shapes.triangulated(shapes.spheroid(100, 50))) < 2e-3


def test_rankine_bodies_agree_with_theory():
    assert panel_flow.ovoid_error() < 1.5e-3
    assert panel_flow.half_body_error() < 1.5e-3


@pytest.mark.parametrize("yaw_deg", [10, -30])
def test_yawed_spheroid_agrees_with_theory(yaw_deg):
    assert panel_flow.spheroid_error(shapes.spheroid(160, 64), yaw_deg=yaw_deg) < 3e-3


def test_ground_images_agree_with_a_mirrored_body():
    error, effect = panel_flow.image_errors()
    assert error < 5e-4
    assert effect > 0.1


def test_half_panels_agree_with_the_whole_body():
    half, whole = (solve(shapes.spheroid(40, 24, centre_m=RAISED, half=h)) for h in (True, False))
    assert half.cp.reshape(40, 12) == pytest.approx(whole.cp.reshape(40, 24)[:, :12], abs=5e-4)


def test_inviscid_drag_tends_to_zero():
    coarse, middle, fine = (abs(panel_flow.inviscid_cd(rows)) for rows in (32, 64, 128))
    assert fine < middle / 2.5 < coarse / 2.5**2
    assert fine < 2e-4


def test_long_panels_close_to_the_ground_agree_with_short_ones():
    """800 m long and 1 % of its width above the ground, with aspect ratios up to 200."""

    def tail_cp(middle_rows):
        angles = np.linspace(0, np.pi / 2, 21)
        nose = np.concatenate([4 - 4 * np.cos(angles), 4 + np.geomspace(0.3, 60, 25)])
        x = np.concatenate([nose, np.linspace(64, 736, middle_rows + 1)[1:-1], 800 - nose[::-1]])
        radii = np.sqrt(1 - (np.maximum(np.abs(x - 400) - 396, 0) / 4) ** 2)
        cp = solve(shapes.revolve(x, radii, 32, centre_m=(0, 0, 1.02), half=True)).cp
        return cp.reshape(-1, 16)[:40], cp.reshape(-1, 16)[:-41:-1]

    (nose, tail), (_, finer_tail) = tail_cp(17), tail_cp(340)
    assert tail == pytest.approx(nose, abs=1e-3)
    assert tail == pytest.approx(finer_tail, abs=1e-3)


def test_results_do_not_depend_on_the_unit_of_length():
    body = shapes.spheroid(30, 16)
    tiny, huge = (replace(body, vertices_m=body.vertices_m * scale) for scale in (1e-3, 1e3))
    assert solve(tiny, ground=False).cp == pytest.approx(solve(huge, ground=False).cp, abs=5e-4)


def test_a_box_standing_on_the_ground_is_half_of_a_taller_one():
    standing = solve(shapes.box((4, 1, 1), (0, 0, 0.5)))
    taller = solve(shapes.box((4, 1, 2)), ground=False)
    points = [(-3, 0, 0.3), (0, 1.5, 0.5), (1, 0, 2)]
    assert standing.cp_at(points) == pytest.approx(taller.cp_at(points), abs=3e-3)
    assert standing.cp.min() > -2


def small_cp(_=None):
    return solve(shapes.spheroid(60, 40, centre_m=RAISED)).cp


def test_results_are_identical_on_any_number_of_threads(monkeypatch):
    results = []
    for threads in 1, 3:
        monkeypatch.setattr(numba.config, "NUMBA_NUM_THREADS", threads)
        results.append(small_cp())
    with ThreadPoolExecutor(3) as callers:
        results += callers.map(small_cp, range(3))
    assert all(np.array_equal(results[0], each) for each in results[1:])


@pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="no fork")
def test_a_forked_process_can_solve_after_its_parent(monkeypatch):
    monkeypatch.setattr(numba.config, "NUMBA_NUM_THREADS", 2)
    parent = solve(shapes.spheroid(60, 40, centre_m=RAISED))
    with ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as pool:
        child = pool.submit(solve, parent.panels).result(timeout=120)
    assert np.array_equal(child.cp, parent.cp)


def test_bad_problems_are_refused():
    body, half = (shapes.spheroid(12, 8, centre_m=RAISED, half=h) for h in (False, True))
    tunnel = walls.tunnel_walls(body, 30)
    for message, panels, options in [
        ("not symmetric", half, {"yaw_rad": 0.1}),
        ("yaw angle", body, {"yaw_rad": np.nan}),
        ("along the walls", body, {"yaw_rad": 0.1, "walls": tunnel}),
        ("halved", half, {"walls": tunnel}),
        ("below the ground", shapes.spheroid(12, 8), {}),
        ("inside out", replace(body, faces=body.faces[:, ::-1]), {}),
        ("no area", replace(body, faces=body.faces[:, [0, 0, 1, 1]]), {}),
        ("finite", replace(body, vertices_m=body.vertices_m * np.nan), {}),
        ("250,001 panels", Panels(body.vertices_m, np.zeros((250_001, 4), int)), {}),
        ("0 panels", Panels(body.vertices_m, body.faces[:0]), {}),
    ]:
        with pytest.raises(InputError, match=message):
            solve(panels, **options)


def test_too_large_a_near_field_is_refused(monkeypatch):
    monkeypatch.setattr(influence, "_MOST_BYTES", 1e5)
    with pytest.raises(InputError, match="too many, or too long and thin"):
        small_cp()


def test_a_failure_to_converge_is_an_error(monkeypatch):
    monkeypatch.setattr(solver, "_MOST_ITERATIONS", 2)
    with pytest.raises(ImpossibleError, match="did not converge"):
        small_cp()


def test_only_doubtful_surfaces_bring_warnings():
    ball = shapes.icosphere(2)
    with collect_warnings() as found:
        solve(ball, ground=False)
    assert not found
    with pytest.warns(AerotrainWarning, match="open"):
        solve(replace(ball, faces=ball.faces[20:]), ground=False)
    with pytest.warns(AerotrainWarning, match="times as long"):
        solve(shapes.box((100, 1, 1)), ground=False)
