import numpy as np
import pytest

from aerotrain.drag.boundary_layer import boundary_layer
from aerotrain.drag.friction import Plate
from aerotrain.geometry.loft import End
from validation.friction import form_factor_error, free_body


def unwrapped_m(layer, x_m):
    """The flat layer that holds as much air as the ring round the rod."""
    ring_m2 = np.pi * ((0.5 + layer.thickness_at_m(x_m)) ** 2 - 0.5**2)
    return ring_m2 / np.pi


@pytest.fixture(scope="module")
def rod():
    return free_body(End("elliptic", 1.5), 200)


@pytest.mark.parametrize(
    "plate",
    [
        Plate(5e6, "turbulent"),
        Plate(5e6, "rough", 1e-3),
        Plate(1e4, "laminar"),
        Plate(5e4, "mixed"),
    ],
)
def test_a_long_rod_has_the_friction_of_a_plate(rod, plate):
    layer = boundary_layer(*rod, plate)
    expected_m2 = plate.mean_cf(200) * rod[0].wetted_area_m2
    assert layer.friction_m2.sum() == pytest.approx(expected_m2, rel=0.025)


def test_a_laminar_layer_agrees_with_blasius(rod):
    layer = boundary_layer(*rod, Plate(1e4, "laminar"))
    x_m = np.array([30.0, 100, 170])
    local_cf = np.interp(x_m, layer.stations_m, layer.around(layer.cf))
    assert local_cf == pytest.approx(0.664 / np.sqrt(1e4 * x_m), rel=0.03)
    assert unwrapped_m(layer, x_m) == pytest.approx(5.83 * np.sqrt(x_m / 1e4), rel=0.03)


def test_a_turbulent_layer_grows_by_the_one_seventh_power_law(rod):
    layer = boundary_layer(*rod, Plate(2.5e4, "turbulent"))
    x_m = np.array([30.0, 100, 170])
    assert unwrapped_m(layer, x_m) == pytest.approx(0.37 * x_m * (2.5e4 * x_m) ** -0.2, rel=0.05)


@pytest.mark.parametrize("slenderness", [4, 6, 10])
def test_a_spheroids_viscous_drag_agrees_with_hoerners_form_factor(slenderness):
    assert abs(form_factor_error(slenderness)) < 0.08


def test_a_turbulent_layer_leaves_a_sphere_near_120_degrees():
    body, flow = free_body(End("elliptic", 0.5), 1)
    layer = boundary_layer(body, flow, Plate(3e6, "turbulent"))
    angles_deg = np.degrees(np.arccos(1 - 2 * layer.stations_m))
    separated = layer.around(layer.separated)
    assert separated[angles_deg < 105].max() < 1e-9
    assert angles_deg[np.argmax(separated > 0.5)] == pytest.approx(120, abs=5)
    assert np.diff(separated).min() > -1e-9
    assert separated[-1] == pytest.approx(1)
