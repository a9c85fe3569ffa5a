"""The commands for resistance and runs."""

from pathlib import Path
from typing import Annotated, Any, Literal

import typer
from typer import Argument

import aerotrain
from aerotrain.api.options import DrivingOptions, MeshOptions, TableOptions
from aerotrain.cli.options import Help, Json, Plot, SpeedKmh, TrainArgument, option_group, runs
from aerotrain.cli.output import show

_Route = Annotated[
    str,
    Argument(metavar="ROUTE", help="A table, a railtoolkit, TTOBench or GPX file, or an example."),
]


@option_group("mesh", MeshOptions)
def formulas(
    mesh: dict[str, Any],
    train: Annotated[
        str | None,
        Argument(metavar="TRAIN", help="A train file or an example's name; none lists all."),
    ] = None,
    speed_kmh: SpeedKmh = None,
    plot: Plot = None,
    as_json: Json = False,
) -> None:
    """Set the published resistance formulas beside the estimate."""
    if train is None:
        if plot or speed_kmh is not None:
            raise typer.BadParameter("--plot and --speed-kmh need a TRAIN.")
        show(aerotrain.list_formulas(), as_json)
        return
    result = aerotrain.compare_formulas(train, speed_kmh=speed_kmh, **mesh)
    if plot:
        result.plot(plot)
    show(result, as_json)


@runs("convert_davis")
def convert(
    a: Annotated[float, Argument(help="The constant term.")],
    b: Annotated[float, Argument(help="The term in speed.")],
    c: Annotated[float, Argument(help="The term in speed squared.")],
    force_unit: Annotated[str, "N, daN, kN, lbf, N/kN or N/t."] = "N",
    speed_unit: Annotated[str, "m/s, km/h or mph."] = "m/s",
    mass_t: Annotated[float | None, "For N/kN, N/t and a check."] = None,
    length_m: Annotated[float | None, "For a check of C."] = None,
) -> None:
    """Show a Davis set in every unit."""


@runs("simulate_run", DrivingOptions, TableOptions, MeshOptions)
def run(
    train: TrainArgument,
    route: _Route,
    point_mass: Annotated[bool, "Take gradients and curves at the head."] = False,
    wind_kmh: Annotated[float, "Wind speed, outside tunnels."] = 0.0,
    wind_angle_deg: Annotated[float, "0 is a head wind and 180 a tail wind."] = 0.0,
    out: Annotated[Path | None, "Save the steps (.csv) or all tables (.xlsx)."] = None,
    plot: Plot = None,
    against: Annotated[Literal["distance", "time"], "The plot's axis."] = "distance",
) -> None:
    """Run a train over a route: time, energy and fuel."""


@runs("compare_runs", DrivingOptions, TableOptions, MeshOptions)
def duty(
    train: TrainArgument,
    route: _Route,
    locomotive: Annotated[
        list[str] | None, "A file or example; 2xst44 is two. Repeat to compare."
    ] = None,
    mass_t: Annotated[
        list[float] | None, "The train with its own locomotive. Repeat to compare."
    ] = None,
    plot: Plot = None,
) -> None:
    """Compare locomotives or loads on one route."""


@runs("export_train", MeshOptions)
def export(
    train: TrainArgument,
    to: Annotated[str, "osrd, sumo, railtoolkit, railml, ttobench, openrails, altrios or csv."],
    out: Annotated[Path, "The file to write."],
    osrd_version: Annotated[str | None, Help("Of RailJSON: 3.4 or 3.2.", "3.4")] = None,
    railml_version: Annotated[
        str | None, Help("2.2, or 2.4 with the Davis factors.", "2.2")
    ] = None,
) -> None:
    """Write the train and its Davis set for a traction tool."""
