"""Describe a train in Python, compare three noses on it, and save the best."""

import aerotrain

unit = aerotrain.load_train(
    {
        "name": "Flat",
        "mass_t": 180,
        "axles": 16,
        "length_m": 100,
        "cars": 4,
        "max_speed_kmh": 200,
        "body": {"width_m": 2.9, "height_m": 3.5},
        "nose": {"shape": "flat", "edge_radius_m": 0.3},
        "equipment": {"underbody": "skirted", "pantographs_raised": 1},
    }
)
trains = {unit.name: unit}
for shape in ("elliptic", "wedge"):
    name = shape.capitalize()
    trains[name] = unit.changed({"name": name, "nose": {"shape": shape, "length_m": 5}})

comparison = aerotrain.compare_trains(list(trains.values()))
print(comparison)
comparison.plot("noses.png")
trains[comparison.least_drag].save("best.toml")
