"""`aerotrain levers`."""

from typing import Annotated

from typer import Option

from aerotrain.api.options import MeshOptions, TableOptions, TripOptions, TunnelOptions
from aerotrain.cli.options import Plot, SpeedKmh, TrainArgument, runs

_RATES = "Rates, with a route"


@runs("find_levers", TripOptions, TableOptions, TunnelOptions, MeshOptions)
def levers(
    train: TrainArgument,
    figure: Annotated[
        str, Option(metavar="KEY", help="Any criterion's figure, such as pulse_Pa.")
    ] = "drag_area_m2",
    speed_kmh: SpeedKmh = None,
    price_per_kwh: Annotated[
        float | None, Option(help="The price of energy, in any currency.", rich_help_panel=_RATES)
    ] = None,
    price_per_kg: Annotated[
        float | None, Option(help="The price of fuel.", rich_help_panel=_RATES)
    ] = None,
    co2_g_per_kwh: Annotated[
        float | None, Option(help="In place of the train file's.", rich_help_panel=_RATES)
    ] = None,
    plot: Plot = None,
) -> None:
    """Say what a push on each point and size gives, and rank the measures that save drag."""
