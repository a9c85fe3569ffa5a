"""The drag in a cutting and in an endless tunnel, against exported OpenFOAM cases."""

import tempfile
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np

from aerotrain.train.flow import flow_of
from aerotrain.train.tunnel import tunnel_train
from aerotrain.tunnel.bore import RailTunnel
from aerotrain.tunnel.cutting import Cutting, added_share
from aerotrain.tunnel.piston import piston_drag
from validation.cfd.library import cases
from validation.cfd.trains import train_of
from validation.pages import markdown_table

_ENDLESS_M = 1e8


def _without_nose_m2(record):
    """At standard quality, a rounded nose's pressure drag is mostly the mesh's error."""
    return record["drag_area_m2"] - record["patches"]["nose"]["pressure_m2"]


@cache
def _open_air():
    (case,) = (case for case in cases("fit") if case.name == "long-wedge")
    with tempfile.TemporaryDirectory() as folder:
        return train_of(case, Path(folder)), case.record


def _recorded(key):
    walls = [case for case in cases("walls") if key in case.export and case.record]
    return sorted(walls, key=lambda case: case.export[key])


def cuttings():
    """By depth: the added share of the estimate, of the CFD, and of the CFD without its nose."""
    train, outside = _open_air()
    return {
        (depth_m := case.export["cutting_depth_m"]): (
            added_share(flow_of(train), Cutting(depth_m, case.export["cutting_width_m"])),
            case.record["drag_area_m2"] / outside["drag_area_m2"] - 1,
            _without_nose_m2(case.record) / _without_nose_m2(outside) - 1,
        )
        for case in _recorded("cutting_depth_m")
    }


def tunnels():
    """By area: drag over open air's, estimated, by CFD, and estimated with a blunt tail's loss."""
    train, outside = _open_air()
    described = tunnel_train(train)

    def factor(body, area_m2):
        added = piston_drag(body, RailTunnel.horseshoe(_ENDLESS_M, area_m2))
        return (
            1
            + added.areas_m2[np.searchsorted(added.positions_m, body.length_m)] / body.drag_area_m2
        )

    return {
        (area_m2 := case.export["tunnel_area_m2"]): (
            factor(described, area_m2),
            case.record["drag_area_m2"] / outside["drag_area_m2"],
            factor(replace(described, wake_share=1.0), area_m2),
        )
        for case in _recorded("tunnel_area_m2")
    }


def report():
    banks = [(f"{m:g} m", *(f"{share:+.1%}" for share in found)) for m, found in cuttings().items()]
    bores = [(f"{m2:g} m²", *(f"{each:.2f}" for each in found)) for m2, found in tunnels().items()]
    return f"""### Cuttings and tunnels against CFD

**Calibration.** A smooth 40 m body with 6 m wedge ends, in exported
OpenFOAM cases at standard quality, beside the same body in open air. No constant is fitted to these cases,
but they showed the need for the wake's blockage in a cutting, and for the smaller loss of a tail that the air
follows. The cuttings have a 6 m floor and a slope of 1. The nose's pressure drag is mostly the mesh's error,
and moves by 0.4 % of the total between the two. In the tunnels the air ahead is at rest, as in an endless one.

{markdown_table(["Cutting's depth", "Added drag", "CFD", "CFD without the nose's pressure"], banks)}

{markdown_table(["Tunnel", "Drag over open air's", "CFD", "With a blunt tail's loss"], bores)}"""


if __name__ == "__main__":
    print(report())
