import math
from dataclasses import replace

import numpy as np
import pytest

from aerotrain.air import Air
from aerotrain.errors import InputError, collect_warnings
from aerotrain.tunnel.bore import RailTunnel
from aerotrain.tunnel.comfort import UIC_660, cabin_of, changes_Pa, check_comfort
from aerotrain.tunnel.lag import lagged_Pa
from aerotrain.tunnel.meeting import meeting_delays_s, solve_meeting
from aerotrain.tunnel.wave_grid import Traveller
from aerotrain.tunnel.waves import solve_waves
from tests.tunnel.trains import HAULED

AIR, TUNNEL = Air(), RailTunnel.horseshoe(600, 70)
OWN, OTHER = Traveller(HAULED, 70), Traveller(replace(HAULED, length_m=120), 55)


def test_each_train_feels_the_same_whichever_is_called_the_first():
    first = solve_meeting(OWN, OTHER, TUNNEL, AIR, delay_s=-2.0).waves
    second = solve_meeting(OTHER, OWN, TUNNEL, AIR, delay_s=2.0).waves
    assert np.ptp(second.other_train_Pa, axis=1) == pytest.approx(
        np.ptp(first.train_Pa, axis=1), rel=0.01
    )


def test_slender_trains_waves_add_up():
    own, other = (
        replace(t, train=replace(t.train, area_m2=0.2, friction=0, nose_drag_m2=0, tail_drag_m2=0))
        for t in (OWN, OTHER)
    )
    bore = replace(TUNNEL, friction=0)
    both = solve_meeting(own, other, bore, AIR, [200], delay_s=3.0, cell_m=2).waves
    one, two = (
        solve_waves(t.train, bore, t.speed_mps, AIR, [x], cell_m=2)
        for t, x in ((own, 200), (other, 400))
    )
    added_Pa = np.interp(both.times_s, one.times_s, one.wall_Pa[0])
    added_Pa += np.interp(both.times_s - 3, two.times_s, two.wall_Pa[0], left=0)
    assert both.wall_Pa[0] == pytest.approx(added_Pa, abs=0.03 * np.ptp(added_Pa))


def test_a_train_that_comes_too_late_changes_nothing_and_says_so():
    with collect_warnings() as found:
        late = solve_meeting(OWN, OTHER, TUNNEL, AIR, delay_s=500.0).waves
    alone = solve_waves(HAULED, TUNNEL, 70, AIR)
    assert late.greatest_change_Pa == pytest.approx(alone.greatest_change_Pa, rel=0.005)
    assert "never in the tunnel together" in found[0]


@pytest.mark.parametrize("sealing_s", [None, 3.0])
def test_the_search_finds_as_much_as_a_scan_and_costs_under_30_passages(sealing_s):
    def severity(delay_s):
        met = solve_meeting(OWN, OTHER, TUNNEL, AIR, delay_s=delay_s, sealing_s=sealing_s, cell_m=3)
        inside = sealing_s and cabin_of(met.waves, sealing_s).change_Pa(4)
        return inside or met.waves.greatest_change_Pa, met.cell_steps

    worst_Pa, cell_steps = severity(None)
    delays_s = np.linspace(*meeting_delays_s(OWN, OTHER, TUNNEL), 42)[1:-1]
    assert worst_Pa > 0.99 * max(severity(delay_s)[0] for delay_s in delays_s)
    assert cell_steps < 30 * solve_waves(HAULED, TUNNEL, 70, AIR, cell_m=3).cell_steps


def test_trains_that_cannot_pass_are_refused():
    with pytest.raises(InputError, match="cannot pass"):
        solve_meeting(OWN, OTHER, RailTunnel.horseshoe(600, 21), AIR)


@pytest.mark.parametrize("sealing_s", [1e-3, 0.5, 6, 1e6])
def test_a_car_follows_a_ramp_as_its_equation_says(sealing_s):
    times_s = np.arange(200) * 0.05
    exact_Pa = 100 * (times_s + sealing_s * np.expm1(-times_s / sealing_s))
    assert lagged_Pa(100 * times_s, 0.05, sealing_s) == pytest.approx(exact_Pa, rel=1e-5, abs=1e-8)


def test_a_change_is_the_range_within_the_interval_and_not_across_its_ends():
    wave_Pa = 500 * np.sin(math.tau * np.arange(2000) * 0.007 / 4)
    found_Pa = [changes_Pa(wave_Pa, 0.007, within_s) for within_s in (1, 4, 100)]
    assert found_Pa == pytest.approx([1000 * math.sin(math.pi / 4), 1000, 1000], rel=1e-3)


def test_the_least_sealing_just_meets_its_criterion():
    waves = solve_waves(HAULED, TUNNEL, 70, AIR, cell_m=3)
    least_s = check_comfort(waves, 0, UIC_660).least_sealing_s
    assert check_comfort(waves, least_s, UIC_660).is_met
    assert not check_comfort(waves, 0.99 * least_s, UIC_660).is_met
