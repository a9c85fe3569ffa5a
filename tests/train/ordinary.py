"""Seeded random trains of the kinds that run, with model-estimated spreads of their figures."""

import random

# Width, height, length of a car, tonnes a metre, cars, axles a car, km/h, and the rails' spacing.
UNITS = {
    kind: [tuple(map(float, spread.split("-"))) for spread in row.split()]
    for kind, row in {
        "tram": "           2.2-2.65 2.9-3.4 5.5-15 1.1-2.0 2-7  1.2-2 50-80   1.06-1.5",
        "metro": "          2.3-3.2  2.6-3.5 11-23  1.3-2.7 2-10 4-4   70-110  1.5-1.74",
        "regional": "      2.75-3.66 3.3-4.5 16-27  1.5-2.7 1-12 2.4-4 100-200 1.13-1.74",
        "high-speed": "     2.8-3.4  3.1-4.1 18-27  1.7-2.3 7-17 2.3-4 230-380 1.5-1.6",
        "metre gauge": "    2.4-2.95 2.9-3.6 12-20  0.9-2.3 1-8  4-4   45-120  1.06-1.13",
        "two-foot gauge": " 1.7-2.15 2.1-2.8 7-12   0.5-1.1 1-10 4-4   20-45   0.65-0.81",
        "miniature": "      0.9-1.15 1.3-1.7 5-8    0.2-0.4 2-14 4-4   15-40   0.4-0.42",
    }.items()
}
# Kind, length, tonnes an axle, axles, width and height.
WAGONS = (
    ("open", (9.5, 12), (25, 42), 4, 3.2, 2.6),  # ore
    ("open", (12, 16), (5, 23), 4, 3.0, 2.3),
    ("open", (7.3, 8), (5, 24), 4, 3.1, 2.2),
    ("covered", (9, 17), (6, 22), 2, 2.9, 3.2),
    ("covered", (27, 29), (11, 22), 4, 3.25, 5.2),  # cars on three decks
    ("tank", (12, 19), (5.5, 32), 4, 2.9, 2.9),
    ("container", (13, 26), (4, 22), 4, 2.44, 2.9),
    ("container", (26, 34), (4.2, 22), 6, 2.55, 2.9),
    ("container", (80, 93), (7, 30), 12, 2.6, 5.8),  # five wells, stacked twice
    ("open", (18, 20), (2.6, 7), 8, 2.9, 0.4),  # for lorries, on small wheels
)


def unit(seed, kind):
    """In the short form or car by car, with a drive and its keys for side wind."""
    chance = random.Random(f"{kind} {seed}")
    width, height, length, density, cars, axles, kmh, rails = (
        chance.uniform(*spread) for spread in UNITS[kind]
    )
    cars, small = round(cars), min(width / 2.9, 1)
    bogies = max(round(cars * axles / 2), 2)
    mass_t = density * length * cars
    force_kN = mass_t * chance.uniform(0.45, 1.3)
    power_kW = force_kN * kmh / 3.6 * chance.uniform(0.2, 0.7)
    train = {
        "max_speed_kmh": kmh,
        "rotating_mass_factor": chance.uniform(1.03, 1.15),
        "body": {
            "width_m": width,
            "height_m": height,
            "clearance_m": chance.uniform(0.1, 0.9) * small,
        },
        "nose": {
            "shape": "elliptic",
            "length_m": min(chance.uniform(0.2, kmh / 80), 0.4 * length / width) * width,
        },
        "equipment": {
            "bogies": bogies,
            "gap_m": chance.uniform(0.3, 1.2) * small,
            "pantographs_raised": chance.randint(0, (cars + 1) // 2),
            "roof_gear_area_m2": cars * chance.uniform(0, 1.2) * small**2,
            "cooling_air_m3_per_s": cars * chance.uniform(0, 8) * small,
        },
        "air": {
            "temperature_C": chance.uniform(-40, 48),
            "humidity_percent": chance.uniform(5, 100),
        },
        "crosswind": {
            "cog_height_m": chance.uniform(0.35, 0.55) * height,
            "contact_spacing_m": rails,
        },
        "drive": {
            "max_force_kN": force_kN,
            "max_power_kW": power_kW,
            "regen_power_kW": power_kW * chance.choice([0, 0.5, 1.3]),
            "auxiliary_kW": mass_t * chance.uniform(0.1, 2),
            "efficiency": chance.uniform(0.28, 0.92),
            "braking_mps2": chance.uniform(0.3, 1.5),
        },
    }
    if axles < 4 or chance.random() < 0.5:
        return train | {
            "mass_t": mass_t,
            "length_m": cars * length,
            "cars": cars,
            "axles": 2 * bogies,
        }
    car = {"length_m": length, "mass_t": mass_t / cars, "axles": 4}
    rest = [car | {"count": cars - 1}] if cars > 1 else []
    return train | {"vehicles": [car | {"kind": "power-car"}, *rest]}


def freight(seed):
    chance = random.Random(seed)
    locomotives, axles = chance.randint(1, 4), chance.choice([4, 6])
    each_t = axles * chance.uniform(17, 33)
    head = {"kind": "locomotive", "count": locomotives, "mass_t": each_t, "axles": axles}
    vehicles = [
        head | {"length_m": chance.uniform(14, 23), "body": {"width_m": 3.1, "height_m": 3.8}}
    ]
    for kind, length, load, axles, width, height in chance.sample(WAGONS, chance.randint(1, 3)):
        wagon = {"kind": kind, "count": chance.randint(1, 12 * locomotives), "axles": axles}
        wagon |= {"length_m": chance.uniform(*length), "mass_t": axles * chance.uniform(*load)}
        vehicles.append(wagon | {"body": {"width_m": width, "height_m": height}})
    drive = {
        "max_force_kN": locomotives * each_t * chance.uniform(2.5, 4),
        "max_power_kW": locomotives * each_t * chance.uniform(12, 70),
        "braking_mps2": chance.uniform(0.1, 0.6),
    }
    return {"max_speed_kmh": chance.uniform(60, 120), "vehicles": vehicles, "drive": drive}


def model(seed):
    """From 1:50 to 1:3, of anything from foam to solid metal, or with no mass."""
    chance = random.Random(seed)
    scale, cars = 1 / chance.uniform(3, 50), chance.randint(1, 8)
    width, height, length = (scale * size for size in (2.9, 3.5, cars * chance.uniform(12, 27)))
    train = {
        "length_m": length,
        "cars": cars,
        "axles": 4 * cars,
        "max_speed_kmh": chance.uniform(30, 400),
        "body": {"width_m": width, "height_m": height, "clearance_m": 0.3 * scale},
        "nose": {"shape": "wedge", "length_m": 4 * scale},
        "equipment": {"bogies": 2 * cars, "gap_m": 0.6 * scale, "pantographs_raised": cars},
    }
    mass_t = width * height * length * chance.uniform(0.1, 2.7)
    return train | ({"mass_t": mass_t} if chance.random() < 0.7 else {})


def trains(count):
    """So many of each kind."""
    for seed in range(count):
        yield from (unit(seed, kind) for kind in UNITS)
        yield from (freight(seed), model(seed))
