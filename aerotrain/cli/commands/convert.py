"""aerotrain convert"""

from typing import Annotated

import typer

from aerotrain.cli.options import Json
from aerotrain.cli.output import show


def convert(
    a: Annotated[float, typer.Argument(help="The constant term.")],
    b: Annotated[float, typer.Argument(help="The term in speed.")],
    c: Annotated[float, typer.Argument(help="The term in speed squared.")],
    force_unit: Annotated[str, typer.Option(help="N, daN, kN, lbf, N/kN or N/t.")] = "N",
    speed_unit: Annotated[str, typer.Option(help="m/s, km/h or mph.")] = "m/s",
    mass_t: Annotated[float | None, typer.Option(help="For N/kN, N/t and a check.")] = None,
    length_m: Annotated[float | None, typer.Option(help="For a check of C.")] = None,
    as_json: Json = False,
) -> None:
    """Show a Davis set in every unit."""
    from aerotrain.api.resistance.convert import convert_davis

    result = convert_davis(
        a, b, c, force_unit=force_unit, speed_unit=speed_unit, mass_t=mass_t, length_m=length_m
    )
    show(result, as_json)
