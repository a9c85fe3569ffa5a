"""`aerotrain report` and `compare`, and the options that they share with `study`."""

import sys
from functools import partial
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from aerotrain.api.options import MeshOptions, TableOptions, TripOptions, TunnelOptions
from aerotrain.cli.options import (
    FailOnLimit,
    Help,
    Json,
    SpeedKmh,
    TrainArgument,
    option_group,
    runs,
)
from aerotrain.cli.output import show

_files = partial(Help, heading="Files")
FigureFolder = Annotated[Path | None, _files("Also save the pictures in this folder.")]
Tables = Annotated[
    Path | None, _files("Also save the tables: F.xlsx, F.csv or a folder of CSV files.")
]
Page = Annotated[Path | None, _files("The page to write, as F.html.")]
Only = Annotated[
    list[str] | None,
    Option(metavar="CRITERION", help="Judge by this alone, as in pulse or side-wind. Repeat it."),
]
_CONDITIONS = (TripOptions, TableOptions, TunnelOptions, MeshOptions)


@runs("write_report", *_CONDITIONS)
def report(
    train: TrainArgument,
    out: Page = Path("report.html"),
    speed_kmh: SpeedKmh = None,
    only: Only = None,
    figures: FigureFolder = None,
    tables: Tables = None,
    fail_on_limit: FailOnLimit = False,
) -> None:
    """Write a train's design report, as one HTML page that works offline."""


@option_group("options", *_CONDITIONS)
def compare(
    trains: Annotated[
        list[str], Argument(metavar="TRAIN...", help="Train files, meshes or examples' names.")
    ],
    options: dict[str, Any],
    speed_kmh: Annotated[float | None, Help("The common speed.", "lowest top speed")] = None,
    only: Only = None,
    out: Page = None,
    figures: FigureFolder = None,
    tables: Tables = None,
    fail_on_limit: FailOnLimit = False,
    as_json: Json = False,
) -> None:
    """Say where each train is better or worse than the first, and which limits it breaks.

    The mesh options apply to every train that has a mesh.
    """
    from aerotrain.api.compare import compare_trains
    from aerotrain.report.write import check_outputs, write_report

    check_outputs(out, figures, tables)
    result = compare_trains(trains, speed_kmh=speed_kmh, only=only, **options)
    if out or figures or tables:
        for path in write_report(result, out, figures=figures, tables=tables).files:
            print(f"Wrote {path}", file=sys.stderr)
    show(result, as_json, fail_on_limit)
