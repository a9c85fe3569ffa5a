"""The commands for the flow and the drag in open air."""

from pathlib import Path
from typing import Annotated

from aerotrain.api.options import AirOptions, MeshOptions
from aerotrain.cli.options import Panels, Plot, SpeedKmh, TrainArgument, around, runs


@runs("estimate_drag", AirOptions, MeshOptions)
def drag(
    train: TrainArgument,
    speed_kmh: SpeedKmh = None,
    panels: Panels = None,
    plot: Plot = None,
    wind_kmh: Annotated[float | None, around("Wind speed.")] = None,
    wind_angle_deg: Annotated[
        float | None, around("0 is a head wind, 90 a side wind and 180 a tail wind.")
    ] = None,
    mean_wind_kmh: Annotated[
        float | None, around("Average over the winds of a site with this mean.")
    ] = None,
    cutting_depth_m: Annotated[float | None, around("Run in a cutting this deep.")] = None,
) -> None:
    """Estimate a train's drag, where it comes from, and its Davis coefficients."""


@runs("solve_flow", MeshOptions)
def flow(
    train: TrainArgument,
    out: Annotated[Path | None, "A .vtu file for ParaView."] = None,
    free_air: Annotated[bool, "Leave out the ground."] = False,
    panels: Panels = None,
    keep_mesh: Annotated[bool, "Solve on the mesh's own faces."] = False,
    yaw_deg: Annotated[float, "Angle of the air to the train."] = 0.0,
    speed_kmh: SpeedKmh = None,
) -> None:
    """Solve the flow over the surface: pressure, friction and separation."""


@runs("equipment_sites", MeshOptions)
def sites(
    train: TrainArgument,
    speed_kmh: SpeedKmh = None,
    panels: Panels = None,
    plot: Plot = None,
) -> None:
    """The places that suit cooling inlets, outlets and pantographs."""
