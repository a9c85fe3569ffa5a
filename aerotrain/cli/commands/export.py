"""aerotrain export"""

from pathlib import Path
from typing import Annotated, Any

import typer

from aerotrain.cli.options import Json, TrainArgument, mesh_options
from aerotrain.cli.output import show


@mesh_options
def export(
    mesh: dict[str, Any],
    train: TrainArgument,
    to: Annotated[
        str,
        typer.Option(help="osrd, sumo, railtoolkit, railml, ttobench, openrails, altrios or csv."),
    ],
    out: Annotated[Path, typer.Option(help="The file to write.")],
    osrd_version: Annotated[
        str | None, typer.Option(help="Of RailJSON: 3.4 or 3.2.", show_default="3.4")
    ] = None,
    railml_version: Annotated[
        str | None, typer.Option(help="2.2, or 2.4 with the Davis factors.", show_default="2.2")
    ] = None,
    as_json: Json = False,
) -> None:
    """Write the train and its Davis set for a traction tool."""
    from aerotrain.api.resistance.export import export_train

    result = export_train(
        train, to=to, out=out, osrd_version=osrd_version, railml_version=railml_version, **mesh
    )
    show(result, as_json)
