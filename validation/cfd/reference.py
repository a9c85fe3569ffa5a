"""A record's drag areas, corrected for what is known of the standard mesh's error.

- Friction is raised by the ratio of a plate's measured friction to the standard mesh's.
- A rounded nose's pressure drag is mostly the mesh's own dissipation, which the fine mesh shows.
  That share is taken off, up to a limit, since a sharp front's drag is real.
- The tail is left alone: the fine mesh hardly moves it.

The two ends also pull on each other in potential flow. That cancels in the total, and is taken
out of the parts.
"""

import json
import math
from functools import cache

import numpy as np

from aerotrain.drag.friction import coles_fernholz
from aerotrain.geometry.body import Body
from validation.cfd.library import Record
from validation.cfd.plate import RECORD as PLATE

NOSE_ERROR_SHARE, MOST_NOSE_ERROR_CD = 0.6, 0.015  # model-estimated from the mesh study


@cache
def friction_factor(quality: str = "standard") -> float:
    plate = json.loads(PLATE.read_text())
    return coles_fernholz(plate["reynolds"]) / plate["mean_cf"][quality]


def raw_parts_m2(record: Record, body: Body) -> dict[str, float]:
    """Friction, and the pressure on the nose, on the tail and on all between."""
    patches, pull_m2 = record["patches"], _pull_m2(body)
    friction_m2 = sum(patch["friction_m2"] for patch in patches.values())
    nose_m2, tail_m2 = (patches[end]["pressure_m2"] for end in ("nose", "tail"))
    return {
        "friction": friction_m2,
        "nose": nose_m2 + pull_m2,
        "tail": tail_m2 - pull_m2,
        "between": record["drag_area_m2"] - friction_m2 - nose_m2 - tail_m2,
    }


def corrected_parts_m2(record: Record, body: Body) -> dict[str, float]:
    parts_m2 = raw_parts_m2(record, body)
    most_m2 = MOST_NOSE_ERROR_CD * body.hull.section_area_m2
    parts_m2["nose"] -= most_m2 * math.tanh(NOSE_ERROR_SHARE * parts_m2["nose"] / most_m2)
    parts_m2["friction"] *= friction_factor()
    return parts_m2


def _pull_m2(body: Body) -> float:
    """Between a source at the nose and a sink half a diameter behind the tail, over the ground."""
    hull = body.hull
    section_m2 = hull.section_area_m2
    apart_m = hull.volume_m3 / section_m2 + math.sqrt(section_m2) / 2
    return float(section_m2**2 / (np.pi * apart_m**2))
