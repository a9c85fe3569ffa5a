"""aerotrain formulas"""

from typing import Annotated, Any

import typer

from aerotrain.cli.options import Json, Plot, SpeedKmh, mesh_options
from aerotrain.cli.output import show


@mesh_options
def formulas(
    mesh: dict[str, Any],
    train: Annotated[
        str | None,
        typer.Argument(metavar="TRAIN", help="A train file or an example's name; none lists all."),
    ] = None,
    speed_kmh: SpeedKmh = None,
    plot: Plot = None,
    as_json: Json = False,
) -> None:
    """Set the published resistance formulas beside the estimate."""
    from aerotrain.api.resistance.catalogue import list_formulas
    from aerotrain.api.resistance.formulas import compare_formulas

    if train is None:
        if plot or speed_kmh is not None:
            raise typer.BadParameter("--plot and --speed-kmh need a TRAIN.")
        show(list_formulas(), as_json)
        return
    result = compare_formulas(train, speed_kmh=speed_kmh, **mesh)
    if plot:
        result.plot(plot)
    show(result, as_json)
