import numpy as np
import pytest

from aerotrain.api.traction.fuel import fit_fuel_curve
from aerotrain.errors import InputError
from aerotrain.traction.fuel_fit import fit_fuel

POWERS_W = np.array([200e3, 700e3, 1200e3])


def flow_kg_per_h(power_W):
    return np.where(power_W > 0, 21.65 + 0.23e-3 * power_W + 2.3e-11 * power_W**2, 12.7)


def made_log(seed, noise_kg):
    rng = np.random.default_rng(seed)
    power_W = np.repeat(rng.choice([0, 0, 100e3, 400e3, 800e3, 1271e3], 60), 30)
    time_s = np.cumsum(rng.uniform(5, 30, len(power_W)))
    burnt_kg = np.append(0, np.cumsum(flow_kg_per_h(power_W)[:-1] * np.diff(time_s) / 3600))
    slosh = np.convolve(rng.normal(size=len(time_s)), np.ones(9) / 3, "same")
    return time_s, 3000 - burnt_kg + noise_kg * slosh, power_W


def test_a_clean_log_gives_back_its_curve_through_refuelling_a_gap_and_spikes():
    time_s, level_kg, power_W = made_log(0, 0)
    level_kg += np.clip(np.arange(len(time_s)) - 600, 0, 12) * 40
    time_s[1200:] += 8 * 3600
    level_kg[[100, 900]] = 0
    assert fit_fuel(time_s, level_kg, power_W).terms == pytest.approx(
        [12.7, 21.65, 0.23, 2.3e-5], rel=1e-3
    )


def test_stated_deviations_cover_the_errors_of_a_sloshing_tank():
    scores = []
    for seed in range(40):
        flow, deviation = fit_fuel(*made_log(seed, 3)).flow_kg_per_h(POWERS_W)
        scores += list((flow - flow_kg_per_h(POWERS_W)) / deviation)
    assert 0.7 < np.std(scores) < 1.4


def test_an_idling_log_gives_only_the_idle_flow():
    time_s = np.arange(100) * 60.0
    terms = fit_fuel(time_s, 900 - 12.7 * time_s / 3600, np.zeros(100)).terms
    assert terms[0] == pytest.approx(12.7)
    assert np.isnan(terms[1:]).all()


def test_one_power_cannot_fix_a_curve():
    time_s = np.arange(100) * 60.0
    with pytest.raises(InputError, match="three notches"):
        fit_fuel(time_s, 900 - time_s / 36, np.full(100, 5e5))


def test_the_example_gives_the_curve_that_made_it(cli, tmp_path):
    found = cli("fuel", "st44-fuel", "--json", "--plot", tmp_path / "fuel.png").json
    assert found["idle_kg_per_h"] == pytest.approx(12.7, abs=0.3)
    assert found["flows"][-1]["flow_kg_per_h"] == pytest.approx(351.1, rel=0.01)
    assert found["warnings"] == []
    assert "curve_kg_per_h = [" in repr(fit_fuel_curve("st44-fuel"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("time_s,generator_power_kW\n0,0\n", "tank_l or tank_kg"),
        ("time_s,generator_power_kW,tank_l\n0,0,9\n0,0,8\n", "row 3.*does not rise"),
        ("time_s,generator_power_kW,tank_l\n0,0,9\n1,0,\n", "row 3.*empty"),
        ("time_s,generator_power_kW,tank_l\n0,0,9\n1,0,8\n", "at least 20"),
    ],
)
def test_a_bad_log_names_the_cause(tmp_path, text, message):
    (tmp_path / "log.csv").write_text(text)
    with pytest.raises(InputError, match=f"log.csv.*{message}"):
        fit_fuel_curve(tmp_path / "log.csv")
