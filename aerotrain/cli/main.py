"""The `aerotrain` command."""

import sys
import traceback
from collections.abc import Sequence
from typing import Annotated

import typer

import aerotrain
from aerotrain.cli.commands import (
    drag,
    example,
    field,
    foam,
    inspect,
    levers,
    pressures,
    resistance,
    shape,
    study,
    trace,
    verdicts,
)
from aerotrain.cli.help import HeadedCommand, HeadedGroup
from aerotrain.cli.options import Command
from aerotrain.cli.output import spelling_out
from aerotrain.errors import AerotrainError, InputError, as_command, command_notices, spelt

_COMMANDS: dict[str, tuple[Command, ...]] = {
    "Start and decide": (example.example, verdicts.report, verdicts.compare, study.study),
    "Shape and drag": (
        drag.drag,
        drag.flow,
        inspect.inspect,
        trace.trace,
        levers.levers,
        shape.shape,
        drag.sites,
    ),
    "Tunnels, pressure and wind": (
        pressures.tunnel,
        pressures.cutting,
        pressures.pulse,
        pressures.crosswind,
    ),
    "Resistance and runs": (
        resistance.formulas,
        resistance.convert,
        resistance.export,
        resistance.run,
        resistance.duty,
    ),
    "Field tests": (
        *(field.coastdown, field.hybrid, field.constant_speed),
        *(field.energy_balance, field.recorder, field.fuel),
    ),
}


def build_app() -> typer.Typer:
    app = typer.Typer(
        help="A train's drag from its shape, and what it costs in time, energy and fuel.",
        epilog="For a command's options, run: aerotrain COMMAND --help",
        cls=HeadedGroup,
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"max_content_width": 110},
    )
    app.callback()(_common_options)
    for heading, commands in _COMMANDS.items():
        for command in commands:
            app.command(cls=HeadedCommand, rich_help_panel=heading)(command)
    cfd = typer.Typer(
        help="Export an OpenFOAM case, run it, and read its drag.",
        cls=HeadedGroup,
        no_args_is_help=True,
    )
    for command in (foam.export, foam.run, foam.read, foam.sweep):
        cfd.command(cls=HeadedCommand)(command)
    app.add_typer(cfd, name="foam", rich_help_panel="Check with CFD")
    return app


def main(arguments: Sequence[str] | None = None) -> None:
    """Run a command. Bad input exits with 2, an impossible request with 1, and a limit that is
    broken under --fail-on-limit with 3."""
    words = list(sys.argv[1:] if arguments is None else arguments)
    with as_command(), spelling_out():
        try:
            build_app()(args=words, prog_name="aerotrain")
        except AerotrainError as error:
            for message in spelt(command_notices()):
                print(f"Warning: {message}", file=sys.stderr)
            print(f"Error: {error}", file=sys.stderr)
            sys.exit(2 if isinstance(error, InputError) else 1)
        except MemoryError:
            sys.exit("Error: The memory ran out. Close other programs, or make the job smaller.")
        except ImportError as error:
            sys.exit(
                f"Error: A library cannot be loaded ({error}). Your files are not at fault. "
                "Install aerotrain again, in a new environment."
            )
        except Exception as error:
            error.add_note(
                f"\nError: This is a fault in {_failed_in(error)}, and your files may be sound. "
                "Upgrade aerotrain and its libraries, or report it with the lines above."
            )
            raise


def _failed_in(error: Exception) -> str:
    """aerotrain, with the library that it had called last."""
    frames = traceback.walk_tb(error.__traceback__)
    library = None
    for package in (frame.f_globals.get("__name__", "").partition(".")[0] for frame, _ in frames):
        if package == "aerotrain":
            library = None
        elif package not in sys.stdlib_module_names:
            library = library or package
    return f"aerotrain or in the library {library}" if library else "aerotrain"


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"aerotrain {aerotrain.__version__}")
        raise typer.Exit


def _common_options(
    version: Annotated[
        bool,
        typer.Option(
            "--version", help="Print the version.", callback=_print_version, is_eager=True
        ),
    ] = False,
) -> None:
    """Options that stand before the command."""
