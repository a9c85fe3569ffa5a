"""Trains whose resistance was measured on the track."""

import math
from dataclasses import dataclass

from aerotrain.resistance.davis import Davis
from aerotrain.resistance.formulas.catalogue import DESIGN_PAPER


@dataclass(frozen=True)
class MeasuredTrain:
    """What the source does not give is NaN."""

    name: str
    title: str
    mass_t: float
    length_m: float
    davis: Davis
    source: str
    note: str = ""


def _printed(a_daN: float, b: float, c: float) -> Davis:
    return Davis.from_units(a_daN, b, c, "daN", "km/h")


_TABLE = f"{DESIGN_PAPER}, table 1"

# fmt: off
_TRAINS = (
    MeasuredTrain("tgv-001", "TGV-001", 390, 197.72, _printed(382, 3.9, 0.0623), _TABLE,
                  "As printed; the row may describe a longer set than the prototype."),
    MeasuredTrain("tgv-pse", "TGV Sud-Est", 407, 197.72, _printed(250, 3.256, 0.0572), _TABLE),
    MeasuredTrain("corail", "Two BB 22200 and 6 Corail coaches", 456, 188,
                  _printed(462, 3.9, 0.0906), _TABLE),
    MeasuredTrain("ice-experimental", "ICE Experimental, 10 cars", 400, math.nan,
                  _printed(456, 2.38, 0.055), _TABLE),
    MeasuredTrain("class-85", "Class 85 and 6 coaches", 320, math.nan, _printed(480, 0, 0.077),
                  f"{DESIGN_PAPER}, eq. 15", "A fit of two terms, so C also holds B."),
    MeasuredTrain("shinkansen-100", "Shinkansen 100, 16 cars", 886, math.nan,
                  Davis(11060, 109.4, 15.617), "Rochard and Schmid, 2000; taken second-hand"),
    MeasuredTrain("re-4-4", "Two Re 4/4 IV and 8 coaches", math.nan, 241.5,
                  Davis(math.nan, math.nan, 14.904),
                  "SNCF's Simplon tests of 1987; taken second-hand", "Only C is given."),
)
# fmt: on
MEASURED = {train.name: train for train in _TRAINS}
