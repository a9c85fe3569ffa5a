"""`aerotrain study`."""

import logging
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from importlib import import_module
from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Option

from aerotrain.api.options import TableOptions
from aerotrain.cli.commands.verdicts import FigureFolder, Tables
from aerotrain.cli.options import FailOnLimit, Help, Json, option_group
from aerotrain.cli.output import show


@option_group("layout", TableOptions)
def study(
    layout: dict[str, Any],
    study: Annotated[
        str, typer.Argument(metavar="STUDY", help="A study file or an example's name.")
    ],
    out: Annotated[Path, "The folder for the results. A study in it is resumed."],
    workers: Annotated[int | None, Help("Local processes.", "one a core")] = None,
    scheduler: Annotated[
        str | None, Option(help="Use the Dask scheduler at this address.", metavar="ADDRESS")
    ] = None,
    overwrite: Annotated[bool, "Discard the study in the folder, and start afresh."] = False,
    openfoam: Annotated[
        Path | None, "The folder of an installation, for a study with cfd_runs."
    ] = None,
    ranks: Annotated[int, "MPI ranks for each CFD run."] = 1,
    figures: FigureFolder = None,
    tables: Tables = None,
    fail_on_limit: FailOnLimit = False,
    as_json: Json = False,
) -> None:
    """Sweep or optimise any train-file keys, and export the best shapes."""
    from aerotrain.report.write import check_outputs, write_report
    from aerotrain.study.run import run_study

    check_outputs(None, figures, tables)
    if scheduler:
        _quieten_dask()
    try:
        with _progress() as progress, _telling_of_runs():
            result = run_study(
                study,
                out,
                workers=workers,
                scheduler=scheduler,
                overwrite=overwrite,
                openfoam=openfoam,
                ranks=ranks,
                progress=progress,
                **layout,
            )
    except KeyboardInterrupt:
        print("Stopped. To go on, run the study again without --overwrite.", file=sys.stderr)
        raise
    for path in write_report(result, out / "report.html", figures=figures, tables=tables).files:
        print(f"Wrote {path}", file=sys.stderr)
    show(result, as_json, fail_on_limit)


def _quieten_dask() -> None:
    """It logs tracebacks for what the errors say plainly."""
    with suppress(ImportError):
        import_module("distributed")  # which sets its loggers up
    for name in [*logging.root.manager.loggerDict]:
        if name.startswith(("distributed", "tornado", "asyncio")):
            logging.getLogger(name).setLevel(logging.CRITICAL)


class _Teller(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        print(record.getMessage(), file=sys.stderr, flush=True)  # which a bar may have taken over


@contextmanager
def _telling_of_runs() -> Iterator[None]:
    log, teller = logging.getLogger("aerotrain.study"), _Teller()
    log.setLevel(logging.INFO)
    log.addHandler(teller)
    try:
        yield
    finally:
        log.removeHandler(teller)


@contextmanager
def _progress() -> Iterator[Callable[[int, int], None]]:
    """A bar on a terminal, and a line for each tenth in a log."""
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    console, tenths = Console(stderr=True), set()
    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    bar = Progress(*columns, console=console, transient=True, redirect_stdout=False)
    task = bar.add_task("Designs", total=None)

    def update(done: int, total: int) -> None:
        bar.update(task, completed=done, total=total)
        if not console.is_terminal and 10 * done // total not in tenths:
            tenths.add(10 * done // total)
            print(f"{done} of {total} designs", file=sys.stderr, flush=True)

    with bar if console.is_terminal else nullcontext():
        yield update
