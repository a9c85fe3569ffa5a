"""`aerotrain shape`."""

from pathlib import Path
from typing import Annotated

from typer import Option

from aerotrain.api.options import MeshOptions
from aerotrain.cli.options import Overwrite, Plot, TrainArgument, runs


@runs("export_shape", MeshOptions)
def shape(
    train: TrainArgument,
    out: Annotated[
        Path | None, Option(help="A .stl, .obj or .glb surface, .dxf curves or a .step solid.")
    ] = None,
    equipment: Annotated[
        bool, Option("--equipment", help="Add the train's equipment to the surface.")
    ] = False,
    out_units: Annotated[str, Option(help="m or mm.")] = "m",
    overwrite: Overwrite = False,
    plot: Plot = None,
) -> None:
    """Write a train's surface, its curves or a smooth solid, for CAD."""
