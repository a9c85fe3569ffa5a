"""`aerotrain foam export`, `run`, `read` and `sweep`."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from aerotrain.api.options import MeshOptions
from aerotrain.cli.options import Json, Overwrite, Plot, SpeedKmh, TrainArgument, mesh_options, runs
from aerotrain.cli.output import show

_AROUND = "Surroundings"
_LOG_EVERY_S = 15

Folder = Annotated[Path, Argument(metavar="DIR", help="The case's folder.")]
Compare = Annotated[bool, Option(help="Show the fast estimate beside the CFD.")]
EquipmentOption = Annotated[
    bool, Option("--equipment", help="Add the train's equipment, with a patch for each piece.")
]
QualityOption = Annotated[str, Option(help="draft, standard or fine.")]
FlavourOption = Annotated[str, Option(help="com, or org for openfoam.org 11 and later.")]
RanksOption = Annotated[int, Option("--ranks", "-n", help="MPI ranks for the solver.")]
IterationsOption = Annotated[int | None, Option(help="Change the limit on iterations.")]
OpenfoamOption = Annotated[Path | None, Option(help="The folder of an installation.")]


@runs("export_foam", MeshOptions)
def export(
    train: TrainArgument,
    folder: Folder,
    equipment: EquipmentOption = False,
    tail_only: Annotated[
        bool, Option("--tail-only", help="Mesh only the tail and the last bogie.")
    ] = False,
    speed_kmh: SpeedKmh = None,
    quality: QualityOption = "standard",
    flavour: FlavourOption = "com",
    turbulence: Annotated[
        str, Option(help="sst; transition for scale models; or ddes, which is unsteady.")
    ] = "sst",
    y_plus: Annotated[float | None, Option(help="Size the layers for this y+.")] = None,
    whole: Annotated[
        bool, Option("--whole", help="Mesh both halves of a symmetric train.")
    ] = False,
    yaw_deg: Annotated[
        float, Option(help="The air's angle in a side wind.", rich_help_panel=_AROUND)
    ] = 0.0,
    tunnel_area_m2: Annotated[
        float | None, Option(help="Run in a tunnel of this section.", rich_help_panel=_AROUND)
    ] = None,
    cutting_depth_m: Annotated[
        float | None, Option(help="Run in a cutting this deep.", rich_help_panel=_AROUND)
    ] = None,
    cutting_width_m: Annotated[
        float | None,
        Option(help="Of the cutting's floor.", show_default="10", rich_help_panel=_AROUND),
    ] = None,
    overwrite: Overwrite = False,
) -> None:
    """Write a case that runs unedited. This needs no OpenFOAM."""


def run(
    folder: Folder,
    ranks: RanksOption = 1,
    iterations: IterationsOption = None,
    openfoam: OpenfoamOption = None,
    compare: Compare = True,
    as_json: Json = False,
) -> None:
    """Mesh and solve until the drag settles. Run it again to go on after an interruption."""
    from aerotrain.api.foam.run import run_foam

    with _progress() as progress:
        result = run_foam(
            folder,
            ranks=ranks,
            iterations=iterations,
            openfoam=openfoam,
            compare=compare,
            progress=progress,
        )
    show(result, as_json)


@runs("read_foam")
def read(
    path: Annotated[Path, Argument(metavar="DIR|FILE", help="A case, or one result file.")],
    report: Annotated[
        str | None,
        Option(metavar="NAME", help="A report in postProcessing.", show_default="the most drag"),
    ] = None,
    flow_direction: Annotated[
        str | None,
        Option(help="The way the air flows, as +z or 4,1,0.", show_default="from the case"),
    ] = None,
    compare: Compare = True,
    from_fields: Annotated[
        bool, Option("--from-fields", help="Integrate the saved fields, not the force reports.")
    ] = False,
    pictures: Annotated[
        Path | None, Option(metavar="DIR", help="Draw Cp and streamlines into this folder.")
    ] = None,
    train_out: Annotated[
        Path | None, Option(metavar="F.toml", help="Write the train with the CFD's drag in it.")
    ] = None,
    library: Annotated[
        Path | None, Option(metavar="F.jsonl", help="Add the case to your library of cases.")
    ] = None,
    plot: Plot = None,
    overwrite: Overwrite = False,
) -> None:
    """Report a run's drag, by patch and beside the fast estimate."""


@mesh_options
def sweep(
    train: TrainArgument,
    folder: Annotated[Path, Argument(metavar="DIR", help="It gets a case for each angle.")],
    mesh: dict[str, Any],
    yaw_deg: Annotated[
        list[float] | None,
        Option(help="An angle above 0. Repeat it.", show_default="10, 20, 30"),
    ] = None,
    equipment: EquipmentOption = False,
    speed_kmh: SpeedKmh = None,
    quality: QualityOption = "standard",
    flavour: FlavourOption = "com",
    ranks: RanksOption = 1,
    iterations: IterationsOption = None,
    openfoam: OpenfoamOption = None,
    run: Annotated[bool, Option(help="Or only export, and read runs made elsewhere.")] = True,
    out: Annotated[
        Path | None, Option(metavar="F.csv", help="The table.", show_default="DIR/yaw.csv")
    ] = None,
    plot: Plot = None,
    as_json: Json = False,
) -> None:
    """Export, run and read cases at yaw, into a table for crosswind and coastdown."""
    from aerotrain.api.foam.sweep import sweep_foam

    with _progress() as progress:
        result = sweep_foam(
            train,
            folder,
            yaw_deg=yaw_deg or (),
            equipment=equipment,
            speed_kmh=speed_kmh,
            quality=quality,
            flavour=flavour,
            ranks=ranks,
            iterations=iterations,
            openfoam=openfoam,
            run=run,
            out=out,
            progress=progress,
            **mesh,
        )
    if plot:
        result.plot(plot)
    show(result, as_json)


@contextmanager
def _progress() -> Iterator[Callable[[str], None]]:
    """One changing line on a terminal; in a log, each stage and now and then the iteration."""
    if sys.stderr.isatty():
        from rich.console import Console
        from rich.text import Text

        with Console(stderr=True).status("starting") as status:
            yield lambda line: status.update(Text(line))
        return
    due_s = 0.0

    def log(line: str) -> None:
        nonlocal due_s
        if "iteration" not in line or time.monotonic() >= due_s:
            print(line, file=sys.stderr, flush=True)
            due_s = time.monotonic() + _LOG_EVERY_S

    yield log
