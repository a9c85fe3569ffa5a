"""`aerotrain pulse`."""

from typing import Annotated, Any

from typer import Option

from aerotrain.cli.options import Json, Panels, Plot, TrainArgument, mesh_options
from aerotrain.cli.output import show


@mesh_options
def pulse(
    train: TrainArgument,
    mesh: dict[str, Any],
    speed_kmh: Annotated[
        float | None, Option(help="Train speed.", show_default="top speed, up to 250")
    ] = None,
    distance_m: Annotated[float, Option(help="From the track's centre.")] = 2.5,
    barrier_height_m: Annotated[
        float | None, Option(help="Find the load on a barrier this high, at --distance-m.")
    ] = None,
    track_spacing_m: Annotated[
        float | None, Option(help="Find the load on a passing train at this spacing too.")
    ] = None,
    passing_limit_pa: Annotated[
        float | None, Option(help="Find the least track spacing for this peak-to-peak load.")
    ] = None,
    panels: Panels = None,
    plot: Plot = None,
    as_json: Json = False,
) -> None:
    """The head pressure pulse beside the track, on walls and on passing trains."""
    from aerotrain.api.tunnel.pulse import head_pulse

    result = head_pulse(
        train,
        speed_kmh=speed_kmh,
        distance_m=distance_m,
        track_spacing_m=track_spacing_m,
        passing_limit_pa=passing_limit_pa,
        barrier_height_m=barrier_height_m,
        panels=panels,
        **mesh,
    )
    if plot:
        result.plot(plot)
    show(result, as_json)
