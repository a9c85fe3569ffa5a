"""`aerotrain cutting`."""

from typing import Annotated, Any

from typer import Option

from aerotrain.cli.options import Json, SpeedKmh, TrainArgument, mesh_options
from aerotrain.cli.output import show


@mesh_options
def cutting(
    train: TrainArgument,
    mesh: dict[str, Any],
    depth_m: Annotated[float, Option(help="The cutting's depth.")],
    floor_width_m: Annotated[float, Option(help="The width of its floor.")] = 10.0,
    slope: Annotated[float, Option(help="Run over rise of its sides; 0 is a sheer wall.")] = 1.0,
    length_m: Annotated[float | None, Option(help="Its length, for the empirical rule.")] = None,
    speed_kmh: SpeedKmh = None,
    as_json: Json = False,
) -> None:
    """The drag that a cutting adds. Not validated."""
    from aerotrain.api.tunnel.cutting import cutting_drag

    result = cutting_drag(
        train,
        depth_m=depth_m,
        floor_width_m=floor_width_m,
        slope=slope,
        length_m=length_m,
        speed_kmh=speed_kmh,
        **mesh,
    )
    show(result, as_json)
