"""A train's last stretch for a tail-only CFD case, and the air that comes to it."""

from aerotrain.drag.inflow import Inflow, inflow_at
from aerotrain.errors import InputError, quietly
from aerotrain.foam.inlet import Inlet
from aerotrain.foam.patches import size_m
from aerotrain.geometry.body import Body
from aerotrain.geometry.equipment import Bogie
from aerotrain.train.equipment import pieces_of
from aerotrain.train.flow import flow_of, model_of
from aerotrain.train.model import Train

# In roots of the frontal area
_AHEAD_OF_TAIL, _LEAST_AHEAD_OF_TAIL, _AHEAD_OF_BAY, _LAST_BAY_WITHIN = 2.0, 1.0, 0.6, 3.0


def tail_only_of(
    train: Train, speed_mps: float, inflow: Inflow | None = None
) -> tuple[Body, Inlet]:
    """The body with its last bogie, and an inlet that stands for all else ahead of the tail.

    The inlet carries `inflow`, or else the train's own.
    """
    from aerotrain.geometry.equipped import equipped

    body, size = train.body, size_m(train.body)
    near_m = body.tail_start_m - _LAST_BAY_WITHIN * size
    bogies = [piece for piece in pieces_of(train) if isinstance(piece, Bogie)][-1:]
    bogies = [bogie for bogie in bogies if bogie.x_m > near_m]
    fronts_m = [bogie.x_m - bogie.length_m / 2 for bogie in bogies]
    fronts_m += [bay.x_m for bay in body.bays if bay.gear_m2 and bay.x_m > near_m]
    bay_m = max(fronts_m, default=body.tail_start_m)
    x_m = min(body.tail_start_m - _AHEAD_OF_TAIL * size, bay_m - _AHEAD_OF_BAY * size)
    x_m = max(x_m, body.nose_end_m)
    if x_m > min(body.tail_start_m - _LEAST_AHEAD_OF_TAIL * size, bay_m):
        raise InputError(
            f"{train.path} is too short between its nose and its tail for an inlet there. "
            "Leave --tail-only out."
        )
    if inflow is None:
        found = quietly(lambda: model_of(train).build_up(flow_of(train), speed_mps))
        inflow = inflow_at(bay_m, body, found.items, found.gear, found.model.constants)
    return equipped(body, bogies), Inlet(x_m, inflow)
