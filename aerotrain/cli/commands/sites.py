"""`aerotrain sites`."""

from typing import Any

from aerotrain.cli.options import Json, Panels, Plot, SpeedKmh, TrainArgument, mesh_options
from aerotrain.cli.output import show


@mesh_options
def sites(
    train: TrainArgument,
    mesh: dict[str, Any],
    speed_kmh: SpeedKmh = None,
    panels: Panels = None,
    plot: Plot = None,
    as_json: Json = False,
) -> None:
    """The places that suit cooling inlets, outlets and pantographs."""
    from aerotrain.api.tunnel.sites import equipment_sites

    result = equipment_sites(train, speed_kmh=speed_kmh, panels=panels, **mesh)
    if plot:
        result.plot(plot)
    show(result, as_json)
