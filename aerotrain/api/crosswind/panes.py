"""The loads against yaw, from the estimate or from CFD."""

from collections.abc import Mapping

import numpy as np

from aerotrain.arrays import Floats
from aerotrain.chart import Pane, Series

YAW, LEE_RAIL = "Yaw (°)", "The moment about the lee rail"
_MOST_VEHICLES = 4


def moments_pane(yaw_deg: Floats, cmx_lee: Floats, names: list[str], worst: int) -> Pane:
    """Of the first, the worst and the last vehicles, and those with the most moment."""
    greatest = np.nan_to_num(cmx_lee, nan=-np.inf).max(axis=0)
    places = dict.fromkeys([0, worst, len(names) - 1, *np.argsort(-greatest).tolist()])
    shown = sorted([place for place in places if np.isfinite(greatest[place])][:_MOST_VEHICLES])
    series = [against_yaw(names[place], yaw_deg, cmx_lee[:, place]) for place in shown]
    return Pane(YAW, "cmx_lee", series, LEE_RAIL)


def forces_pane(whole: Mapping[str, Floats]) -> Pane:
    labels = {"side_m2": "Side force", "lift_m2": "Lift", "drag_m2": "Drag"}
    series = [against_yaw(label, whole["yaw_deg"], whole[key]) for key, label in labels.items()]
    return Pane(YAW, "Area, on the air speed (m²)", series, "The forces on the train")


def against_yaw(name: str, yaw_deg: Floats, values: Floats) -> Series:
    order = np.argsort(yaw_deg)
    return Series(name, yaw_deg[order], values[order], "line" if len(order) > 2 else "points")
