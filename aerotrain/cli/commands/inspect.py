"""aerotrain inspect"""

from pathlib import Path
from typing import Annotated, Any

import typer

from aerotrain.cli.options import Json, mesh_options
from aerotrain.cli.output import show


@mesh_options
def inspect(
    mesh: dict[str, Any],
    train: Annotated[
        str, typer.Argument(metavar="MESH", help="A mesh, or a train file that names one.")
    ],
    out: Annotated[
        Path | None, typer.Option(help="Write the repaired skin to this STL file.")
    ] = None,
    plot: Annotated[
        Path | None, typer.Option(help="Draw the mesh and its panels to this PNG file.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Show how a mesh was read and repaired, its measures, and how well the panels follow it."""
    from aerotrain.api.shape.inspect import inspect_mesh

    result = inspect_mesh(train, out=out, **mesh)
    if plot:
        result.plot(plot)
    show(result, as_json)
