"""The pulse, walls, cuttings and equipment sites: all that comes from the panel flow."""

from functools import cache

import pytest

from aerotrain.train.flow import flow_of, model_of
from aerotrain.train.tunnel import tunnel_train
from aerotrain.tunnel import pulse
from aerotrain.tunnel.cutting import Cutting, added_share, quick_added_share
from aerotrain.tunnel.sites import openings, roof_line
from validation import tunnels
from validation.bodies import reference_train


@cache
def solved(nose_m=5):
    train = reference_train("elliptic", nose_m)
    return train, train.body, flow_of(train, 2000)


def test_mid_train_cp_in_a_closed_tube_meets_continuity():
    found, exact = tunnels.closed_tube_cp()
    assert found == pytest.approx(exact, rel=0.01)


@pytest.mark.parametrize("distance_m", [2.5, 5])
def test_the_pulse_agrees_with_a_source_and_its_image(distance_m):
    found_Pa, exact_Pa = tunnels.pulse_beside_stream_surface_Pa(distance_m)
    assert found_Pa == pytest.approx(exact_Pa, rel=0.02)


def test_the_pulse_falls_as_the_nose_lengthens():
    short, middle, long = (pulse.open_pulse(*solved(x)[1:]).peak_to_peak for x in (2, 5, 10))
    assert short > 1.1 * middle > 1.2 * long


def test_a_far_tall_barrier_of_panels_bears_what_the_image_rule_gives():
    """The rule leaves out the train's own echo of the image, which fades with distance."""
    found, exact = tunnels.image_rule_and_barrier_cp(distance_m=8, height_m=100)
    assert found == pytest.approx(exact, rel=0.02)


def test_a_low_barrier_bears_less_than_a_tall_wall():
    on_wall, on_barrier = tunnels.image_rule_and_barrier_cp(distance_m=4, height_m=1.5)
    assert 0.3 * on_wall < on_barrier < 0.8 * on_wall


def test_the_wall_load_is_near_the_standard_for_a_streamlined_train():
    _, body, flow = solved()
    load_Pa = pulse.wall_pulse(body, flow, 4.0).push * 0.6125 * 50**2
    assert 0.5 < load_Pa / pulse.standard_wall_load_Pa(4.0, 50) < 1


def test_the_least_spacing_just_meets_its_limit():
    _, body, flow = solved()
    spacing_m = pulse.least_spacing_m(body, flow, 0.3)
    assert pulse.passing_pulse(body, flow, spacing_m).peak_to_peak == pytest.approx(0.3, rel=1e-3)
    assert pulse.least_spacing_m(body, flow, 50) == pytest.approx(3.0, abs=0.1)


def test_a_cutting_lies_between_open_air_and_a_tunnel():
    _, body, flow = solved()
    shallow, middle, deep = (added_share(flow, Cutting(depth_m)) for depth_m in (0.05, 3, 10))
    assert 0 < 20 * shallow < middle < deep
    assert added_share(flow, Cutting(10, floor_width_m=200)) < 0.02 * deep
    sheer = Cutting(10, slope=0)
    roofed = 1 / (1 - body.hull.section_area_m2 / sheer.area_m2) ** 2 - 1
    assert deep < added_share(flow, sheer) < roofed


def test_the_quick_cutting_estimate_follows_the_panels():
    train, _, flow = solved()
    for cutting in (Cutting(1), Cutting(6), Cutting(6, 14, 1.5)):
        quick = quick_added_share(tunnel_train(train), cutting)
        assert quick == pytest.approx(added_share(flow, cutting), rel=0.25)


def test_air_enters_at_the_stagnation_point_and_leaves_at_the_shoulder():
    train, body, flow = solved()
    (inlet, *_), (outlet, *_) = openings(model_of(train).build_up(flow, 80))
    assert inlet.x_m < 0.1 and inlet.cp > 0.95
    assert 1 < outlet.x_m < 1.2 * body.nose_end_m and outlet.cp < -0.2


def test_the_roof_settles_behind_the_nose_under_a_plates_layer():
    train, body, flow = solved()
    roof = roof_line(model_of(train).build_up(flow, 80))
    start_m, end_m = roof.pantograph_stretch_m
    assert body.nose_end_m < start_m < 15 and 35 < end_m < body.tail_start_m
    middle = abs(roof.x_m - 25).argmin()
    plate_m = 0.16 * roof.x_m[middle] * (80 * roof.x_m[middle] / 1.46e-5) ** (-1 / 7)
    assert roof.layer_thickness_m[middle] == pytest.approx(plate_m, rel=0.2)
