"""The reference bodies: a smooth 50 m train with various ends, and the Ahmed body."""

import math
from pathlib import Path

import numpy as np

from aerotrain.formats.schema.train import TrainFile
from aerotrain.geometry.body import Body
from aerotrain.geometry.hull import Hull
from aerotrain.geometry.loft import CrossSection, join_rings
from aerotrain.train.model import Train

REFERENCE_SPEED_KMH = 288
# Total drag areas from independent OpenFOAM v1912 runs (k-ω SST, about 180k cells).
REFERENCE_CFD_M2 = {("flat", 0.15): 7.38, ("elliptic", 5): 1.37, ("elliptic", 10): 1.16}
AHMED_SPEED_KMH = 216
AHMED_AREA_M2 = 0.389 * 0.288
# Ahmed, Ramm and Faltin (1984), SAE 840300, quoted second-hand: Cd by the slant in degrees.
AHMED_MEASURED_CD = {0: 0.250, 12.5: 0.230, 25: 0.285, 30: 0.378, 35: 0.260}


def train_from(**table):
    return Train(TrainFile.model_validate(table), Path("train.toml"))


def reference_train(shape, size_m, **nose):
    """50 × 3 × 3.6 m with both ends alike. `size_m` is a flat end's edge radius, else its length."""
    return train_from(
        name=f"{shape} {size_m:g} m",
        length_m=50,
        max_speed_kmh=REFERENCE_SPEED_KMH,
        body={"width_m": 3, "height_m": 3.6, "clearance_m": 0.4, "finish": "smooth"},
        nose={"shape": shape, "edge_radius_m" if shape == "flat" else "length_m": size_m, **nose},
    )


def ahmed_body(slant_deg):
    """The Ahmed body without its stilts, 0.05 m above the ground."""
    length, width, height, radius, slant, clearance = 1.044, 0.389, 0.288, 0.1, 0.222, 0.05

    def ring(x, inset=0.0, drop=0.0):
        sizes = (width - 2 * inset, height - 2 * inset - drop, 0.0, clearance + inset)
        return CrossSection(*sizes).ring(x)

    def face(edge):
        centre = edge.mean(axis=1, keepdims=True) * [1, 0, 1]
        return centre + np.linspace(0, 1, 9)[:, None, None] * (edge - centre)

    angles = np.linspace(0, math.pi / 2, 33)
    front = [ring(radius * (1 - math.cos(a)), radius * (1 - math.sin(a))) for a in angles]
    run, drop = (slant * f(math.radians(slant_deg)) for f in (math.cos, math.sin))
    rear = [ring(length - run * (1 - s), drop=drop * s) for s in np.linspace(0, 1, 9)]
    hull = Hull(join_rings(face(front[0]), *front, *rear, face(rear[-1])[::-1]))
    solids = (hull.surface(),)
    return Body(hull, solids, hull.section_area_m2, hull.wetted_area_m2, radius, length - run)


def ahmed_train(slant_deg):
    """The Ahmed body as a train, with its exact hull in place of one read from a mesh."""
    train = train_from(
        name=f"Ahmed {slant_deg:g}°", max_speed_kmh=AHMED_SPEED_KMH, body={"finish": "smooth"}
    )
    return train.with_body(ahmed_body(slant_deg))
