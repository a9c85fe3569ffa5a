"""A train's loads and drag at yaw, car by car."""

from dataclasses import replace

import numpy as np

from aerotrain.arrays import Floats
from aerotrain.cache import kept
from aerotrain.crosswind.model import YawModel
from aerotrain.crosswind.strips import Strips, strips_of
from aerotrain.crosswind.yawed import YawedTrain
from aerotrain.drag.constants import CONSTANTS
from aerotrain.drag.wind import RULE_OF_THUMB, YawLaw
from aerotrain.errors import InputError, warn
from aerotrain.formats.schema.crosswind import CrosswindSection
from aerotrain.geometry.body import Span
from aerotrain.train.drag import build_up_of
from aerotrain.train.flow import flow_of
from aerotrain.train.kinds import TYPICAL_CAR_M
from aerotrain.train.model import Train
from aerotrain.train.vehicles import Vehicle, overlay, vehicles_of, vehicles_on

_TYPICAL_SPEED_MPS = 45.0  # the law of yaw hardly changes with speed


def yaw_model_of(train: Train, speed_mps: float, panels: int | None = None) -> YawModel:
    still = build_up_of(train, speed_mps, panels)
    exponents = np.array([crosswind_keys(train, car).yaw_exponent for car in cars_of(train)])
    return YawModel(
        YawedTrain(still, _strips_of(train, panels), _borders_m(train), CONSTANTS), exponents
    )


def yaw_law_of(train: Train, C_Ns2_per_m2: float = 0.0) -> YawLaw:
    """How its drag, or this C of its Davis set, changes with yaw."""
    try:
        model = yaw_model_of(train, _TYPICAL_SPEED_MPS)
    except InputError as error:
        warn(
            f"Yaw adds 2 % a degree to the drag, a rule of thumb, for want of a shape. {error}",
            "yaw-rule-of-thumb",
            error.key,
        )
        return RULE_OF_THUMB
    estimated_C = train.air.density_kg_per_m3 / 2 * model.train.still.drag_area_m2
    return model.yaw_law.for_measured(estimated_C, C_Ns2_per_m2)


def cars_of(train: Train) -> list[Vehicle]:
    """Its vehicles. A train that does not count its cars has ones of a typical length."""
    if train.has_shape:
        vehicles = vehicles_on(train.spec, train.body)
    elif train.cars or train.length_m:
        vehicles = vehicles_of(train.spec, train.length_m or TYPICAL_CAR_M * (train.cars or 1))
    else:
        raise train.missing("cars", "a wind curve")
    if not (only := vehicles[0]).is_whole_train:
        return vehicles
    count = max(round(only.span.end_m / only.scale / TYPICAL_CAR_M), 1)
    ends_m = np.linspace(0, only.span.end_m, count + 1).tolist()
    return [
        replace(only, span=Span(f"{place + 1} car", ends_m[place], ends_m[place + 1]))
        for place in range(count)
    ]


def crosswind_keys(train: Train, vehicle: Vehicle) -> CrosswindSection:
    """The train's [crosswind], under the vehicle's own."""
    return overlay(train.spec.crosswind or CrosswindSection(), vehicle.entry.crosswind)


def _strips_of(train: Train, panels: int | None) -> Strips:
    flow, borders_m = flow_of(train, panels), _borders_m(train)
    key = (strips_of, flow, borders_m.tobytes())
    return kept(key, lambda: strips_of(train.body.hull, flow.panels, borders_m))


def _borders_m(train: Train) -> Floats:
    joints_m = (car.span.end_m for car in cars_of(train)[:-1])
    return np.array([0.0, *joints_m, train.body.length_m])
