"""`aerotrain foam export`, `run`, `read` and `sweep`."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from aerotrain.api.options import MeshOptions
from aerotrain.cli.options import Help, Overwrite, Plot, SpeedKmh, TrainArgument, around, runs

_LOG_EVERY_S = 15

Folder = Annotated[Path, Argument(metavar="DIR", help="The case's folder.")]
Compare = Annotated[bool, "Show the fast estimate beside the CFD."]
EquipmentOption = Annotated[bool, "Add the train's equipment, with a patch for each piece."]
QualityOption = Annotated[str, "draft, standard or fine."]
FlavourOption = Annotated[str, "com, or org for openfoam.org 11 and later."]
RanksOption = Annotated[int, Option("--ranks", "-n", help="MPI ranks for the solver.")]
IterationsOption = Annotated[int | None, "Change the limit on iterations."]
OpenfoamOption = Annotated[Path | None, "The folder of an installation."]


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


@runs("export_foam", MeshOptions)
def export(
    train: TrainArgument,
    folder: Folder,
    equipment: EquipmentOption = False,
    tail_only: Annotated[bool, "Mesh only the tail and the last bogie."] = False,
    speed_kmh: SpeedKmh = None,
    quality: QualityOption = "standard",
    flavour: FlavourOption = "com",
    turbulence: Annotated[
        str, "sst; transition for scale models; or ddes, which is unsteady."
    ] = "sst",
    y_plus: Annotated[float | None, "Size the layers for this y+."] = None,
    whole: Annotated[bool, "Mesh both halves of a symmetric train."] = False,
    yaw_deg: Annotated[float, around("The air's angle in a side wind.")] = 0.0,
    tunnel_area_m2: Annotated[float | None, around("Run in a tunnel of this section.")] = None,
    cutting_depth_m: Annotated[float | None, around("Run in a cutting this deep.")] = None,
    cutting_width_m: Annotated[float | None, around("Of the cutting's floor.", "10")] = None,
    overwrite: Overwrite = False,
) -> None:
    """Write a case that runs unedited. This needs no OpenFOAM."""


@runs("run_foam", progress=_progress)
def run(
    folder: Folder,
    ranks: RanksOption = 1,
    iterations: IterationsOption = None,
    openfoam: OpenfoamOption = None,
    compare: Compare = True,
) -> None:
    """Mesh and solve until the drag settles. Run it again to go on after an interruption."""


@runs("read_foam")
def read(
    path: Annotated[Path, Argument(metavar="DIR|FILE", help="A case, or one result file.")],
    report: Annotated[
        str | None,
        Option(metavar="NAME", help="A report in postProcessing.", show_default="the most drag"),
    ] = None,
    flow_direction: Annotated[
        str | None, Help("The way the air flows, as +z or 4,1,0.", "from the case")
    ] = None,
    compare: Compare = True,
    from_fields: Annotated[bool, "Integrate the saved fields, not the force reports."] = False,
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


@runs("sweep_foam", MeshOptions, progress=_progress)
def sweep(
    train: TrainArgument,
    folder: Annotated[Path, Argument(metavar="DIR", help="It gets a case for each angle.")],
    yaw_deg: Annotated[
        list[float] | None, Help("An angle above 0. Repeat it.", "10, 20, 30")
    ] = None,
    equipment: EquipmentOption = False,
    speed_kmh: SpeedKmh = None,
    quality: QualityOption = "standard",
    flavour: FlavourOption = "com",
    ranks: RanksOption = 1,
    iterations: IterationsOption = None,
    openfoam: OpenfoamOption = None,
    run: Annotated[bool, "Or only export, and read runs made elsewhere."] = True,
    out: Annotated[
        Path | None, Option(metavar="F.csv", help="The table.", show_default="DIR/yaw.csv")
    ] = None,
    plot: Plot = None,
) -> None:
    """Export, run and read cases at yaw, into a table for crosswind and coastdown."""
