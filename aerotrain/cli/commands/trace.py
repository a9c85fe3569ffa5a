"""`aerotrain trace`."""

from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, Option

from aerotrain.cli.options import Json, Overwrite, Plot
from aerotrain.cli.output import show


def trace(
    sketches: Annotated[
        list[Path], Argument(metavar="SKETCH...", help="PNG, JPEG, SVG or DXF files.")
    ],
    train: Annotated[str, Option(help="The train, whose section gives the scale.")],
    out: Annotated[Path | None, Option(help="The .toml train file to write.")] = None,
    end: Annotated[Literal["nose", "tail"], Option(help="The end that is sketched.")] = "nose",
    views: Annotated[
        str | None, Option(help="What each view is, from the top, as in plan,skip,side,front.")
    ] = None,
    facing: Annotated[
        Literal["left", "right"] | None, Option(help="Where the end points, if a view has two.")
    ] = None,
    scale: Annotated[
        Literal["side", "each"] | None,
        Option(help="Whether the plan has the side view's scale, or each has its own."),
    ] = None,
    overwrite: Overwrite = False,
    plot: Plot = None,
    as_json: Json = False,
) -> None:
    """Turn a sketch's side view and plan into a drawn nose or tail."""
    from aerotrain.api.shape.trace import trace_sketch
    from aerotrain.formats.files import check_not_input

    if plot:
        check_not_input(plot, sketches)
    result = trace_sketch(
        sketches, train, out, end=end, views=views, facing=facing, scale=scale, overwrite=overwrite
    )
    if plot:
        result.plot(plot)
    show(result, as_json)
