import numpy as np
import pytest

from aerotrain.errors import InputError
from aerotrain.flow.solver import solve
from tests.flow import shapes
from validation import panel_flow


@pytest.fixture(scope="module")
def half_flow():
    return solve(shapes.spheroid(40, 24, centre_m=(0, 0, 1.2), half=True))


@pytest.mark.parametrize(("distance_m", "error"), [(1, 2e-4), (0.1, 1e-3), (0.01, 1e-2)])
def test_air_around_a_sphere_agrees_with_theory(distance_m, error):
    assert panel_flow.field_error(distance_m) < error


def test_points_on_either_side_of_the_surface_get_its_values(half_flow):
    for mirror in [1, 1, 1], [1, -1, 1]:
        velocity = half_flow.velocity_at(half_flow.panels.centres_m * mirror)
        assert velocity == pytest.approx(half_flow.velocity * mirror)


def test_points_outside_the_air_get_nan(half_flow):
    cp = half_flow.cp_at([(0, 0, 1.2), (0, -0.5, 1), (0, 3, -1), (0, 3, 0)])
    assert np.isnan(cp).tolist() == [True, True, True, False]


def test_no_air_crosses_the_ground_and_shapes_are_kept(half_flow):
    ground = np.stack(np.meshgrid(np.linspace(-9, 9, 50), np.linspace(-3, 3, 30), [0]), axis=-1)
    velocity = half_flow.velocity_at(ground)
    assert velocity.shape == ground.shape
    assert np.abs(velocity[..., 2]).max() < 1e-4 < np.abs(velocity[..., 1]).max()
    assert half_flow.cp_at(np.empty((0, 3))).shape == (0,)


@pytest.mark.parametrize("points", [[1, 2], [0, np.nan, 1]])
def test_malformed_points_are_refused(half_flow, points):
    with pytest.raises(InputError, match="three finite"):
        half_flow.cp_at(points)
