"""The estimate against measured trains, and the fit of the underbody's drag.

Run it to reproduce it for aerotrain/drag/constants.py.
"""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from aerotrain.api.resistance.formulas import compare_formulas
from aerotrain.api.shape.drag import estimate_drag
from aerotrain.drag.constants import CONSTANTS
from validation.bodies import train_from
from validation.ends import fitted
from validation.measurements import CALIBRATION, Measurement
from validation.pages import markdown_table

FORMULAS = ("armstrong-swift", "japanese-emu", "cobirtk-emu", "british-hauled", "sauthoff")
TRAIN_CONSTANTS = ("underbody_cf",)
BLUNT = {"shape": "flat", "edge_radius_m": 0.3}
WEDGE = {"shape": "wedge", "length_m": 5.0}

# What the table of measurements leaves out, model-estimated from each train's type: top speed,
# nose, underbody, gaps, and pantographs raised and lowered. None of it is fitted.
DESCRIPTIONS = {
    "TGV Sud-Est": (270, WEDGE, "skirted", "gangway", 1, 1),
    "TGV-001": (300, WEDGE, "skirted", "gangway", 0, 0),
    "ICE Experimental": (300, WEDGE, "enclosed", "flush", 1, 1),
    "Corail": (200, BLUNT, "open", "gangway", 2, 2),
    "Class 85": (160, BLUNT, "open", "gangway", 1, 0),
    "Two Re 4/4 IV": (160, BLUNT, "open", "gangway", 2, 2),
    "Shinkansen 100": (230, WEDGE, "skirted", "flush", 6, 0),
}


@dataclass
class Case:
    measurement: Measurement
    result: object

    @property
    def measured_C(self):
        return self.measurement.C_Ns2_per_m2

    def error(self, constants):
        known = self.result.build_up
        model = replace(known.model, constants=constants)
        ratio = (
            model.on_layer(known.flow, known.plate, known.layer).drag_area_m2 / known.drag_area_m2
        )
        return ratio * self.result.davis.C_Ns2_per_m2 / self.measured_C - 1


def train_of(measured):
    description = next(d for name, d in DESCRIPTIONS.items() if measured.name.startswith(name))
    speed_kmh, nose, underbody, gaps, raised, lowered = description
    return train_from(
        name=measured.name,
        mass_t=measured.mass_t,
        length_m=measured.length_m,
        cars=measured.cars,
        max_speed_kmh=speed_kmh,
        body={key: getattr(measured, key) for key in ("section_area_m2", "perimeter_m")},
        nose=nose,
        equipment={
            "bogies": measured.bogies,
            "underbody": underbody,
            "gaps": gaps,
            "pantographs_raised": raised,
            "pantographs_lowered": lowered,
        },
    )


@cache
def cases():
    return [Case(measured, estimate_drag(train_of(measured))) for measured in CALIBRATION]


def fit(some):
    return fitted(TRAIN_CONSTANTS, lambda trial: [case.error(trial) for case in some], CONSTANTS)


@cache
def leave_one_out_errors():
    return np.array(
        [case.error(fit([other for other in cases() if other is not case])) for case in cases()]
    )


def error(case, key):
    measured = getattr(case.measurement, key)
    return getattr(case.result.davis, key) / measured - 1 if measured else None


def formula_errors(case):
    """Each formula's error in C, which does not depend on the mass."""
    train = case.result.train.changed(
        {"mass_t": case.measurement.mass_t or 500, "axles": 2 * case.measurement.bogies}
    )
    formulas = compare_formulas(train).formulas
    return [formulas[name].davis.C_Ns2_per_m2 / case.measured_C - 1 for name in FORMULAS]


def _formula_table(left_out):
    errors = np.column_stack([left_out, [formula_errors(case) for case in cases()]])
    rows = [
        [case.measurement.name, *(f"{e:+.0%}" for e in row)]
        for case, row in zip(cases(), errors, strict=True)
    ]
    rows.append(["**Mean size**", *(f"{e:.0%}" for e in np.abs(errors).mean(axis=0))])
    return markdown_table(
        ["Train", "Estimate, left out", *(f"`{name}`" for name in FORMULAS)], rows
    )


def report():
    left_out = leave_one_out_errors()
    rows = [
        [
            case.measurement.name,
            f"{case.measured_C:.2f}",
            f"{case.result.davis.C_Ns2_per_m2:.2f} ± {case.result.davis_band.C_Ns2_per_m2:.1f}",
            *(
                "–" if value is None else f"{value:+.1%}"
                for value in (
                    error(case, "C_Ns2_per_m2"),
                    out,
                    error(case, "A_N"),
                    error(case, "B_Ns_per_m"),
                )
            ),
        ]
        for case, out in zip(cases(), left_out, strict=True)
    ]
    header = [
        "Train",
        "Measured C",
        "Estimate",
        "Error, in the fit",
        "Error, left out",
        "Error in A",
        "Error in B",
    ]
    best = fit(cases())
    return f"""## Measured trains

C is in N·s²/m². "In the fit" is **calibration**: these trains set the drag of an open underbody
({best.underbody_cf:.3g} of the floor's area). "Left out" is **cross-validation**: that constant is fitted again without the train. It is
{np.abs(left_out).mean():.1%} on average and {np.abs(left_out).max():.1%} at worst. Noses, equipment classes and some sizes are
model-estimated, and the model's form and its classes' shares were chosen with these seven trains in view, so expect more error on
others. A and B come from the design rules, with nothing fitted.

{markdown_table(header, rows)}

The error in C of published formulas on the same trains, whatever kind each was made for:

{_formula_table(left_out)}

The measurements are from "Opory ruchu pociągu w procesie projektowania pojazdu" (table 1 and eq. 15), the
SNCF report on the 1987 Simplon tests, and Rochard and Schmid (2000, second-hand).
"""


if __name__ == "__main__":
    print(report())
