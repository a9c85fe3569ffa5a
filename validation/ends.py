"""The estimate against CFD and the Ahmed body, and the fit of the pressure drag's five constants.

Run it to reproduce the constants in aerotrain/drag/pressure.py and boundary_layer.py.
"""

from contextlib import ExitStack
from functools import cache
from unittest.mock import patch

import numpy as np
from scipy.optimize import least_squares

from aerotrain.drag import boundary_layer, pressure
from aerotrain.train.drag import flow_of, model_of
from validation.bodies import (
    AHMED_AREA_M2,
    AHMED_MEASURED_CD,
    REFERENCE_CFD_M2,
    ahmed_train,
    reference_train,
)
from validation.pages import markdown_table
from validation.reference_cfd_run import recorded_runs

CONSTANTS = [
    (pressure, "SEPARATED_FACE"),
    (boundary_layer, "SUCTION_LIMIT"),
    (pressure, "BASE_SUCTION"),
    (pressure, "BOAT_TAIL_RECOVERY"),
    (pressure, "VORTEX_STRENGTH"),
]
FITTED = [
    ("ahmed", 0),
    ("ahmed", 25),
    ("ahmed", 30),
    ("flat", 0),
    ("flat", 0.15),
    ("flat", 0.45),
    ("elliptic", 5),
    ("wedge", 5),
]


@cache
def standard_runs():
    runs = [run for run in recorded_runs() if run["quality"] == "standard" and run["converged"]]
    return {(run["shape"], run["size"]): run for run in runs}


@cache
def references_m2():
    """By body, its drag area and where that comes from."""
    return {
        **{body: (run["drag_area_m2"], "exported case") for body, run in standard_runs().items()},
        **{body: (area_m2, "separate CFD") for body, area_m2 in REFERENCE_CFD_M2.items()},
        **{("ahmed", a): (cd * AHMED_AREA_M2, "measured") for a, cd in AHMED_MEASURED_CD.items()},
    }


@cache
def train_of(shape, size):
    return ahmed_train(size) if shape == "ahmed" else reference_train(shape, size)


def build_up(body, panels=None):
    train = train_of(*body)
    return model_of(train).build_up(flow_of(train, panels), train.max_speed_mps)


def error(body):
    return build_up(body).drag_area_m2 / references_m2()[body][0] - 1


def shipped():
    return [getattr(*constant) for constant in CONSTANTS]


def fit():
    def errors(values):
        with ExitStack() as changes:
            for constant, value in zip(CONSTANTS, values, strict=True):
                changes.enter_context(patch.object(*constant, value))
            return [value for body in FITTED for value in _misfits(body)]

    return least_squares(
        errors, [1.5, 3, 0.2, 0.5, 2], x_scale=[1, 2, 0.1, 0.3, 1], diff_step=1e-2, ftol=1e-4
    ).x


def _misfits(body):
    """The Ahmed body's total, or the nose's and the tail's pressure drag, as shares of the total."""
    if body[0] == "ahmed":
        return [error(body)]
    run, parts_m2 = standard_runs()[body], build_up(body).parts_m2
    return [
        (parts_m2[end] - run["patches"][end]["pressure_m2"]) / run["drag_area_m2"]
        for end in ("nose", "tail")
    ]


def _row(body):
    shape, size = body
    reference_m2, source = references_m2()[body]
    unit_m2 = AHMED_AREA_M2 if shape == "ahmed" else 1
    found, doubled = build_up(body), build_up(body, 12_000)
    parts = [f"{found.parts_m2[part] / unit_m2:.3f}" for part in ("friction", "nose", "tail")]
    if run := standard_runs().get(body):
        in_cfd_m2 = [
            run["friction_m2"],
            *(run["patches"][end]["pressure_m2"] for end in ("nose", "tail")),
        ]
        parts = [
            f"{own} ({cfd_m2 / unit_m2:.3f})" for own, cfd_m2 in zip(parts, in_cfd_m2, strict=True)
        ]
    return [
        f"Ahmed {size:g}°, as Cd" if shape == "ahmed" else f"{shape} {size:g} m",
        *parts,
        *(f"{area_m2 / unit_m2:.3f}" for area_m2 in (found.drag_area_m2, reference_m2)),
        source,
        f"{error(body):+.1%}",
        "calibration" if body in FITTED else "validation",
        f"{doubled.drag_area_m2 / found.drag_area_m2 - 1:+.1%}",
    ]


def report():
    header = [
        "Body",
        "Friction",
        "Nose",
        "Tail",
        "Total",
        "Reference",
        "From",
        "Error",
        "Role",
        "Panels doubled",
    ]
    constants = ", ".join(
        f"`{name}` {value:.3g}" for (_, name), value in zip(CONSTANTS, fit(), strict=True)
    )
    others = np.abs([error(body) for body in references_m2() if body not in FITTED])
    return f"""## Noses and tails

Drag areas in m² of a smooth body, 50 × 3 × 3.6 m with both ends alike, at 288 km/h; a flat end's size is its edge
radius. In brackets are the parts of the [exported case](#exported-openfoam-cases). The CFD is steady k-ω SST, whose pressure drag is not mesh-converged. The Ahmed body's measurements are quoted
second-hand. The **calibration** rows set five constants: {constants}. The **validation** rows are left out of that
fit, and are {others.mean():.1%} out on average and {others.max():.1%} at worst. The model's form, its critical slope and its blending scales were
chosen with all but the 8 m wedge in view.

{markdown_table(header, map(_row, sorted(references_m2())))}
"""


if __name__ == "__main__":
    print(report())
