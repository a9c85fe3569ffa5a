"""`aerotrain shape`."""

from pathlib import Path
from typing import Annotated, Any

from typer import Option

from aerotrain.cli.options import Json, Overwrite, Plot, TrainArgument, mesh_options
from aerotrain.cli.output import show


@mesh_options
def shape(
    train: TrainArgument,
    mesh: dict[str, Any],
    out: Annotated[
        Path | None, Option(help="A .stl, .obj or .glb surface, .dxf curves or a .step solid.")
    ] = None,
    equipment: Annotated[
        bool, Option("--equipment", help="Add the train's equipment to the surface.")
    ] = False,
    out_units: Annotated[str, Option(help="m or mm.")] = "m",
    overwrite: Overwrite = False,
    plot: Plot = None,
    as_json: Json = False,
) -> None:
    """Write a train's surface, its curves or a smooth solid, for CAD."""
    from aerotrain.api.shape.export import export_shape

    result = export_shape(
        train, out, equipment=equipment, out_units=out_units, overwrite=overwrite, **mesh
    )
    if plot:
        result.plot(plot)
    show(result, as_json)
