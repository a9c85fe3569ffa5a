"""`aerotrain flow`."""

from pathlib import Path
from typing import Annotated, Any

from typer import Option

from aerotrain.cli.options import Json, Panels, SpeedKmh, TrainArgument, mesh_options
from aerotrain.cli.output import show


@mesh_options
def flow(
    train: TrainArgument,
    mesh: dict[str, Any],
    out: Annotated[Path | None, Option(help="A .vtu file for ParaView.")] = None,
    free_air: Annotated[bool, Option("--free-air", help="Leave out the ground.")] = False,
    panels: Panels = None,
    keep_mesh: Annotated[
        bool, Option("--keep-mesh", help="Solve on the mesh's own faces.")
    ] = False,
    yaw_deg: Annotated[float, Option(help="Angle of the air to the train.")] = 0.0,
    speed_kmh: SpeedKmh = None,
    as_json: Json = False,
) -> None:
    """Solve the flow over the surface: pressure, friction and separation."""
    from aerotrain.api.shape.flow import solve_flow

    result = solve_flow(
        train,
        out=out,
        free_air=free_air,
        panels=panels,
        keep_mesh=keep_mesh,
        yaw_deg=yaw_deg,
        speed_kmh=speed_kmh,
        **mesh,
    )
    show(result, as_json)
