"""A route's tunnels, from its rows or from the files that it names."""

import numpy as np
import pytest

import aerotrain
from aerotrain.errors import InputError
from aerotrain.train.duty import confined_C_Ns2_per_m2

HEAD = "position_m,speed_limit_kmh,gradient_permille,tunnel_area_m2,tunnel_file\n"
ROWS = "0,100,0,,\n4000,100,0,,bore.toml\n4300,100,1,,bore.toml\n4900,100,0,,\n9000,,,,\n"
BORE = """
length_m = 900
area_m2 = 30
[[shafts]]
position_m = 200
area_m2 = 12
length_m = 20
[[sections]]
start_m = 500
length_m = 150
area_m2 = 70
"""
TRAIN = {
    **{"length_m": 150, "mass_t": 250, "max_speed_kmh": 100},
    "davis": {"A_N": 2500, "B_Ns_per_m": 50, "C_Ns2_per_m2": 7},
    "drive": {"max_power_kW": 4000, "max_force_kN": 250},
}


def route_in(folder, rows=ROWS, bore=BORE):
    (folder / "bore.toml").write_text(bore)
    (folder / "line.csv").write_text(HEAD + rows)
    return folder / "line.csv"


def run_kWh(route, **options):
    return aerotrain.simulate_run(TRAIN, route, **options).energy_balance_kWh["tunnel"]


def test_a_named_tunnel_costs_a_run_what_it_costs_a_passage_each_way(tmp_path):
    route = route_in(tmp_path, bore=BORE + "[hood]\nlength_m = 40\nmouth_area_m2 = 50\n")
    passage = aerotrain.tunnel_passage(TRAIN, tunnel=tmp_path / "bore.toml")
    heads_m = np.arange(0.05, 9000, 0.1)
    added_C = confined_C_Ns2_per_m2(passage.train, aerotrain.load_route(route), heads_m)
    along_kWh = added_C.sum() * 0.1 * (100 / 3.6) ** 2 / 3.6e6
    assert along_kWh == pytest.approx(passage.added_energy_kWh, rel=1e-3)
    assert run_kWh(route) == pytest.approx(along_kWh, rel=0.02)  # its steps straddle the jumps
    back_kWh = run_kWh(route_in(tmp_path), reverse=True)
    mirrored = BORE.replace("= 200", "= 700").replace("= 500", "= 250")
    assert run_kWh(route_in(tmp_path, bore=mirrored)) == pytest.approx(back_kWh, rel=0.003)
    assert abs(run_kWh(route_in(tmp_path)) / back_kWh - 1) > 0.01


def test_areas_that_change_between_rows_are_a_files_sections(tmp_path):
    train, heads_m = aerotrain.load_train(TRAIN), np.arange(0.5, 9000)
    rows = "0,100,0,,\n4000,100,0,30,\n4500,100,0,70,\n4650,100,0,30,\n4900,100,0,,\n9000,,,,\n"
    bore = "length_m = 900\narea_m2 = 30\n" + BORE[BORE.index("[[sections]]") :]
    by_rows, by_file = (
        confined_C_Ns2_per_m2(train, aerotrain.load_route(route_in(tmp_path, each, bore)), heads_m)
        for each in (rows, ROWS)
    )
    assert by_rows == pytest.approx(by_file, rel=1e-4)


def test_a_finely_surveyed_tunnel_is_averaged(tmp_path):
    inside = "".join(f"{4000 + m},100,0,{30 + 0.01 * (-1) ** m},\n" for m in range(900))
    found_kWh = run_kWh(route_in(tmp_path, f"0,100,0,,\n{inside}4900,100,0,,\n9000,,,,\n"))
    plain = aerotrain.tunnel_passage(TRAIN, area_m2=30, length_m=900)
    assert found_kWh == pytest.approx(plain.added_energy_kWh, rel=0.01)


def test_compare_takes_the_routes_tunnel_file_and_nothing_overwrites_it(tmp_path):
    route = route_in(tmp_path)
    conditions = aerotrain.compare_trains([TRAIN, TRAIN], route=route).conditions
    assert len(conditions.passages[0].tunnel.shafts) == 1
    with pytest.raises(InputError, match=r"bore\.toml"):
        aerotrain.simulate_run(TRAIN, route, out=tmp_path / "bore.toml")
    assert (tmp_path / "bore.toml").read_text() == BORE


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("4900", "5200", "cover 1200 m, and its length_m is 900"),
        ("4900,100,0,", "4900,100,0,50", "touches another tunnel"),
        ("bore.toml", "other.toml", "other.toml does not exist"),
    ],
)
def test_a_tunnel_that_does_not_fit_its_rows_is_refused(tmp_path, old, new, message):
    with pytest.raises(InputError, match=f"row 3, column tunnel_file: .*{message}"):
        aerotrain.load_route(route_in(tmp_path, ROWS.replace(old, new)))
