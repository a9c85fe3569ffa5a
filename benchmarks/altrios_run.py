"""Time ALTRIOS on a line. Run by its own interpreter: the line comes in as JSON, times go out."""

import json
import sys
import tempfile
import time
from pathlib import Path

LEAD_M = 1000.0  # of track for the train to stand on
LOCATIONS = """Location ID,Link Index,Offset (m),Is Front End,Grid Emissions Region,\
Electricity Price Region,Liquid Fuel Price Region
A,1,0,FALSE,MROWc,MN,MN
B,1,0,FALSE,MROWc,MN,MN
"""


def network(line):
    border_m = [0.0, *(LEAD_M + position_m for position_m in line["border_m"])]
    heights = zip(border_m, [0.0, *line["height_m"]], strict=True)
    limits = zip(border_m, border_m[1:], [line["limit_mps"][0], *line["limit_mps"]], strict=False)
    keys = ("idx_curr", "idx_flip", "idx_next", "idx_next_alt", "idx_prev", "idx_prev_alt")
    empty = dict.fromkeys(keys, 0) | {"length_meters": 0.0, "speed_set": None}
    empty |= {key: [] for key in ("elevs", "headings", "cat_power_limits", "link_idxs_lockout")}
    names = ("offset_start_meters", "offset_end_meters", "speed_meters_per_second")
    link = empty | {
        "idx_curr": 1,
        "length_meters": border_m[-1],
        "elevs": [{"offset_meters": at, "elev_meters": height} for at, height in heights],
        "headings": [{"offset_meters": at, "heading_radians": 0.0} for at in (0.0, border_m[-1])],
        "speed_set": {
            "speed_limits": [dict(zip(names, limit, strict=True)) for limit in limits],
            "speed_params": [],
            "is_head_end": False,
        },
    }
    tolerances = {"max_grade": 0.06, "max_curv_radians_per_meter": 0.01}
    tolerances |= {"max_heading_step_radians": 0.24, "max_elev_step_meters": 0.0}
    return [tolerances, [empty, link]]


def main():
    import altrios as alt

    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        (folder / "line.json").write_text(json.dumps(network(json.load(sys.stdin))))
        (folder / "ends.csv").write_text(LOCATIONS)
        track = alt.Network.from_file(folder / "line.json")
        ends = alt.import_locations(folder / "ends.csv")
    wagon = alt.RailVehicle.from_file(alt.resources_root() / "rolling_stock/Manifest_Loaded.yaml")
    wagons = alt.TrainConfig(rail_vehicles=[wagon], n_cars_by_type={"Manifest_Loaded": 8})
    locomotive = alt.Consist([alt.Locomotive.default()])
    builder = alt.TrainSimBuilder(
        train_id="0", origin_id="A", destination_id="B", train_config=wagons, loco_con=locomotive
    )
    path, times_s = [alt.LinkIdxTime(alt.LinkIdx(1), 0.0)] * 2, []  # a last entry ends the path
    for _ in range(5):
        simulation = builder.make_speed_limit_train_sim(location_map=ends, save_interval=1)
        simulation.set_save_interval(1)
        start_s = time.process_time()
        simulation.walk_timed_path(network=track, timed_path=path)
        times_s.append(time.process_time() - start_s)
    state = simulation.to_pydict()["state"]
    found = {"simulated_s": state["time_seconds"], "distance_m": state["total_dist_meters"]}
    print(json.dumps({"cpu_s": min(times_s), **found}))


if __name__ == "__main__":
    main()
