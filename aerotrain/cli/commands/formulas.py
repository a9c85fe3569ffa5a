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
    from aerotrain.api.train import load_train

    if train is None:
        if plot or speed_kmh is not None:
            raise typer.BadParameter("--plot and --speed-kmh need a TRAIN.")
        show(list_formulas(), as_json)
        return
    result = compare_formulas(load_train(train, **mesh), speed_kmh=speed_kmh)
    if plot:
        from aerotrain.report.plots.formulas import formulas_chart
        from aerotrain.report.png import save_png

        save_png(formulas_chart(result), plot)
    show(result, as_json)
