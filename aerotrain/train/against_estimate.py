"""Set a train file's own drag, from CFD or a measurement, against the estimate that it replaces."""

from dataclasses import replace

from aerotrain.drag.buildup import DragBuildUp
from aerotrain.errors import warn
from aerotrain.ranges import RANGES
from aerotrain.train.model import Train

_DAVIS = "implausible-davis"
_CFD_CAUSES = (
    (0.0, 0.25, "If it is a coefficient, multiply it by its reference area."),
    (0.25, 0.6, "If it is of half the train, beside a plane of symmetry, double it."),
    (1.6, 2.6, "If it is of the whole train, check that it was not doubled as a half's is."),
)


def cfd_cause(over_estimate: float) -> str:
    causes = (cause for low, high, cause in _CFD_CAUSES if low <= over_estimate < high)
    return next(causes, "Check that the run settled, and that it is in m² and not in N.")


def check_cfd(build_up: DragBuildUp, train: Train) -> None:
    """[cfd] against the estimate of the same parts."""
    model, given = build_up.model, build_up.model.cfd
    if given is None:
        return
    equipment = model.equipment if given.with_equipment else ()
    still = replace(model, cfd=None, equipment=equipment, constants=model.constants.in_still_air())
    own = still.build_up(build_up.flow, given.speed_mps)
    total_m2 = given.friction_m2 + given.pressure_m2
    for key, words, share, row in (
        ("friction_m2", "friction", given.friction_m2 / own.parts_m2["friction"], "cfd_friction"),
        ("pressure_m2", "drag", total_m2 / own.drag_area_m2, "draft_cfd_drag"),
    ):
        if not RANGES[row].holds(share):
            text = f"{train.path}: the {words} in [cfd] is {RANGES[row].beside(share)}."
            warn(f"{text} {cfd_cause(share)}", "implausible-cfd", f"cfd.{key}")
            return


def check_measured_C(stated: float, estimate: float, train: Train) -> None:
    """A set that no train of this size has was named when it was read."""
    usual, is_named = RANGES["measured_drag"], any(n.code == _DAVIS for n in train.notices)
    if not (is_named or usual.holds(share := stated / estimate)):
        warn(
            f"{train.path}: davis.C_Ns2_per_m2 is {usual.beside(share)}. Check that it is of the "
            "whole train, in N and m/s.",
            _DAVIS,
            "davis.C_Ns2_per_m2",
        )
