"""aerotrain inspect"""

from pathlib import Path
from typing import Annotated

import typer

from aerotrain.api.options import MeshOptions
from aerotrain.cli.options import runs


@runs("inspect_mesh", MeshOptions)
def inspect(
    train: Annotated[
        str, typer.Argument(metavar="MESH", help="A mesh, or a train file that names one.")
    ],
    out: Annotated[
        Path | None, typer.Option(help="Write the repaired skin to this STL file.")
    ] = None,
    plot: Annotated[
        Path | None, typer.Option(help="Draw the mesh and its panels to this PNG file.")
    ] = None,
) -> None:
    """Show how a mesh was read and repaired, its measures, and how well the panels follow it."""
