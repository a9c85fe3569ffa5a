"""A train on a route: its consist, the drag of the route's tunnels, and its run."""

import math
from functools import partial

import numpy as np

from aerotrain.arrays import Floats
from aerotrain.drag.wind import RULE_OF_THUMB, YAW_LIMIT_DEG
from aerotrain.errors import InputError, check_range, warn
from aerotrain.traction.drivetrain import ElectricDrive
from aerotrain.traction.duty import Consist, Duty
from aerotrain.traction.route import Route
from aerotrain.traction.run import Run, drive
from aerotrain.train.davis import davis_of
from aerotrain.train.drive import drivetrain_of, reduced_mass_kg
from aerotrain.train.model import Train
from aerotrain.units import KMH

_USUAL_LENGTH_M = 200


def consist_of(train: Train) -> Consist:
    if train.mass_kg is None:
        raise train.missing("mass_t", "a run")
    drivetrain = drivetrain_of(train)
    if train.length_m is None:
        warn(f"{train.path} gives no length_m, so the train is run as a point.")
    return Consist(
        mass_kg=train.mass_kg,
        reduced_mass_kg=reduced_mass_kg(train),
        length_m=train.length_m or 0.0,
        davis=davis_of(train),
        drivetrain=drivetrain,
        max_speed_mps=train.max_speed_mps or math.inf,
    )


def duty_of(
    consist: Consist,
    train: Train,
    route: Route,
    point_mass: bool = False,
    wind_kmh: float = 0.0,
    wind_angle_deg: float = 0.0,
) -> Duty:
    """`consist` on the route, with the drag that the shape of `train` meets in its tunnels."""
    wind_mps = check_range("wind_kmh", wind_kmh, 0, 200) * KMH
    angle_rad = math.radians(check_range("wind_angle_deg", wind_angle_deg, -360, 360))
    law = RULE_OF_THUMB
    if across_mps := wind_mps * abs(round(math.sin(angle_rad), 12)):
        from aerotrain.train.yaw import yaw_law_of

        law = yaw_law_of(train, consist.davis.C_Ns2_per_m2)
        top_mps = min(consist.max_speed_mps, float(route.limit_mps.max()))
        if across_mps > math.tan(law.yaw_rad[-1]) * (top_mps + wind_mps * math.cos(angle_rad)):
            warn(f"Even at top speed the yaw is past {YAW_LIMIT_DEG:g}°: its drag is a guess.")
    return Duty.prepare(
        consist,
        route,
        point_mass=point_mass,
        added_C=partial(confined_C_Ns2_per_m2, train, route),
        wind_mps=wind_mps,
        wind_angle_rad=angle_rad,
        yaw_law=law,
    )


def confined_C_Ns2_per_m2(train: Train, route: Route, head_m: Floats) -> Floats:
    """What tunnels and cuttings add to the train's Davis C, at rising positions of its head."""
    added = np.zeros_like(head_m)
    if not (route.tunnel_area_m2.any() or route.cutting_depth_m.any()):
        return added
    from aerotrain.train.bore import tunnel_on
    from aerotrain.train.tunnel import tunnel_train
    from aerotrain.tunnel.cutting import Cutting, quick_added_drag
    from aerotrain.tunnel.passage import physical_drag

    if train.length_m is None:
        warn(f"{train.path} gives no length_m, so tunnels and cuttings assume {_USUAL_LENGTH_M} m.")
        train = train.changed({"length_m": _USUAL_LENGTH_M})
    body, air = tunnel_train(train), train.air
    for sections in route.structures():
        start_m, end_m = route.border_m[[sections.start, sections.stop]].tolist()
        near = slice(*np.searchsorted(head_m, [start_m, end_m + body.length_m]))
        try:
            if route.tunnel_area_m2[sections.start]:
                drag = physical_drag(body, tunnel_on(route, sections))
            else:
                cutting = Cutting(float(route.cutting_depth_m[sections.start]))
                drag = quick_added_drag(body, cutting, end_m - start_m)
        except InputError as error:
            raise InputError(f"{route.source}, from {route.place(start_m)}: {error}") from None
        added[near] += drag.C_at(head_m[near] - start_m, air)
    return added


def run_duty(duty: Duty, driver: str, time_s: float | None, margin_percent: float | None) -> Run:
    if margin_percent is not None:
        time_s = duty.fastest.time_s * (1 + margin_percent / 100) + duty.dwell_s
    run = drive(duty, driver, time_s)
    _warn_past_data(run)
    return run


def _warn_past_data(run: Run) -> None:
    drivetrain, top_mps = run.duty.consist.drivetrain, run.trace.speed_mps.max()
    if isinstance(drivetrain, ElectricDrive):
        last_mps = max(drivetrain.traction.table_speed_mps, default=math.inf)
        if top_mps > last_mps + KMH:
            warn(
                f"The effort table ends at {last_mps / KMH:g} km/h and the train reaches "
                f"{top_mps / KMH:.0f} km/h. Constant power is assumed past its end."
            )
    elif run.fuel_kg and run.fuel_kg > (run.tank_kg or math.inf):
        warn(f"The run burns {run.fuel_kg:.0f} kg of fuel, and a full load is {run.tank_kg:g} kg.")
