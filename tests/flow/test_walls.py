import numpy as np
import pytest

from aerotrain.errors import InputError
from aerotrain.flow import walls
from aerotrain.flow.solver import solve
from tests.flow import shapes
from validation import panel_flow

WHOLE, HALF = (shapes.spheroid(40, 24, centre_m=(0, 0, 1.2), half=h) for h in (False, True))


@pytest.mark.parametrize(
    ("length_m", "area_m2", "ground"),
    [(200, 60, False), (200, 60, True), (200, 20, True), (800, 60, True)],
)
def test_mid_train_pressure_agrees_with_continuity(length_m, area_m2, ground):
    cp, exact = panel_flow.tunnel_cp(length_m, area_m2, ground=ground)
    assert cp == pytest.approx(exact, rel=0.01)


def test_the_lining_and_the_air_beside_the_train_agree_with_continuity():
    body = shapes.spheroid(80, 48, 40, centre_m=(0, 0, 1.2), half=True)
    flow = solve(body, walls=walls.tunnel_walls(body, 15))
    exact = 1 - (1 - np.pi / 15) ** -2
    x_m = flow.walls.panels.centres_m[:, 0]
    assert flow.walls.cp[np.abs(x_m) < 2] == pytest.approx(exact, rel=0.01)
    assert flow.walls.cp[np.abs(x_m) > 50] == pytest.approx(0, abs=2e-3)
    beside, in_rock = flow.cp_at([(0, 1.5, 1.2), (0, 9, 1.2)])
    assert beside == pytest.approx(exact, rel=0.01)
    assert np.isnan(in_rock)


def test_a_tall_barrier_agrees_with_a_mirrored_body():
    error, effect = panel_flow.barrier_errors()
    assert error < 0.01 * effect


def test_a_deep_cutting_agrees_with_a_row_of_images():
    ball = shapes.spheroid(24, 24, 1, centre_m=(0, 0, 5), half=True)
    cutting = walls.cutting_walls(ball, 60, 10, 0)
    gain = np.abs(solve(ball, walls=cutting).velocity).max() / np.abs(solve(ball).velocity).max()
    across = 10.0 * np.arange(1, 100)  # each image adds a³/2r³ to the stream
    assert gain - 1 == pytest.approx((across**-3 + np.hypot(across, 10) ** -3).sum(), rel=0.05)


def test_shallow_or_wide_cuttings_tend_to_open_air():
    def effect(depth_m, width_m):
        cutting = walls.cutting_walls(HALF, depth_m, width_m, 1)
        return np.abs(solve(HALF, walls=cutting).cp - solve(HALF).cp).max()

    assert max(effect(0.05, 4), effect(4, 100)) < 0.03 * effect(4, 4)


@pytest.mark.parametrize(
    ("build", "sizes", "ground"),
    [
        (walls.tunnel_walls, [20], True),
        (walls.tube_walls, [20], False),
        (walls.cutting_walls, [3, 4, 1], True),
        (walls.barrier_walls, [2, 2], True),
    ],
)
def test_half_walls_agree_with_whole_ones(build, sizes, ground):
    half, whole = (solve(b, ground=ground, walls=build(b, *sizes)).cp for b in (HALF, WHOLE))
    assert half.reshape(40, 12) == pytest.approx(whole.reshape(40, 24)[:, :12], abs=1e-3)


@pytest.mark.parametrize(
    ("build", "sizes", "message"),
    [
        (walls.tunnel_walls, [3], "cannot hold"),
        (walls.tunnel_walls, [np.nan], "area"),
        (walls.tube_walls, [3], "cannot hold"),
        (walls.cutting_walls, [3, 1.5, 1], "no room"),
        (walls.cutting_walls, [-3, 6, 1], "depth"),
        (walls.barrier_walls, [0.9, 2], "no room"),
        (walls.barrier_walls, [3, 2, False], "symmetry"),
        (walls.section_walls, [[(3, 1), (3, 1)]], "degenerate"),
        (walls.section_walls, [[(0.1, 3), (0.1, 0)]], "through the body"),
    ],
)
def test_impossible_walls_are_refused(build, sizes, message):
    with pytest.raises(InputError, match=message):
        build(HALF, *sizes)
