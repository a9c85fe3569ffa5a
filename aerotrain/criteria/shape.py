"""Sizes that are measured on the shape."""

import numpy as np

from aerotrain.criteria.record import EXACT, Criterion, Design, Figure, Figures
from aerotrain.geometry.fairness import unfairness_deg
from aerotrain.train.drawn_ends import drawn_ends_of

DENTS = "dents_deg"


def _measure(design: Design) -> Figures:
    design.need_shape()
    body, hull = design.train.body, design.train.body.hull
    cab_m = hull.stations_m[0] + design.conditions.cab_length_m
    x_m = np.minimum(hull.stations_m, cab_m)
    last_m2 = np.interp(cab_m, hull.stations_m, hull.section_areas_m2)
    cab_areas_m2 = np.where(x_m < cab_m, hull.section_areas_m2, last_m2)
    return {
        "length_m": body.overall_length_m,
        "nose_length_m": body.nose_end_m,
        "tail_length_m": body.length_m - body.tail_start_m,
        "cab_volume_m3": float(np.trapezoid(cab_areas_m2, x_m)),
        "volume_m3": hull.volume_m3,
        "envelope_width_m": 2 * max(np.abs(s.vertices_m[:, 1]).max() for s in body.solids),
        "envelope_height_m": max(solid.vertices_m[:, 2].max() for solid in body.solids),
        "frontal_area_m2": body.frontal_area_m2,
        DENTS: max(map(unfairness_deg, drawn_ends_of(design.train).values()), default=0.0),
    }


_FIGURES = [
    Figure("length_m", "Length", "m", EXACT),
    Figure("nose_length_m", "Nose length", "m", EXACT),
    Figure("tail_length_m", "Tail length", "m", EXACT),
    Figure("cab_volume_m3", "Cab volume", "m³", EXACT),
    Figure("volume_m3", "Hull volume", "m³", EXACT),
    Figure("envelope_width_m", "Envelope width", "m", EXACT),
    Figure("envelope_height_m", "Envelope height", "m", EXACT),
    Figure("frontal_area_m2", "Frontal area", "m²", EXACT),
    Figure(DENTS, "Turn of the dents", "°", EXACT, -1, places=1),
]
CRITERION = Criterion("shape", _FIGURES, _measure)
