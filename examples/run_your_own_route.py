"""Run a metro over a route from a DataFrame, and see what a few more seconds save."""

import pandas as pd

import aerotrain

route = pd.DataFrame(
    {
        "position_m": [0, 400, 1500, 2100, 3200],
        "speed_limit_kmh": [60, 80, 80, 70, 70],
        "gradient_permille": [0, -20, 0, 25, 0],
        "stop": ["Harbour", None, "Market", None, "Hill"],
    }
)
train = aerotrain.load_train("metro")
flat_out = aerotrain.simulate_run(train, route, dwell_s=30)
print(flat_out)

for margin_percent in (3, 6, 10):
    run = aerotrain.simulate_run(train, route, dwell_s=30, margin_percent=margin_percent)
    saved = 1 - run.net_energy_kWh / flat_out.net_energy_kWh
    print(f"{run.time_s - flat_out.time_s:.0f} s more save {saved:.0%} of the energy")
run.plot("run.png")
