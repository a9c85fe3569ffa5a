"""Arguments and options that several commands share."""

import inspect
from collections.abc import Callable, Mapping
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

import typer

Command = Callable[..., None]


def _checked_picture(path: Path | None) -> Path | None:
    """Refuse a bad name before the work starts, and before any other output is written."""
    if path is not None:
        from aerotrain.formats.files import check_picture_name

        check_picture_name(Path(path))
    return path


Json = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]
Overwrite = Annotated[bool, typer.Option("--overwrite", help="Replace what is already there.")]
Panels = Annotated[
    int | None,
    typer.Option("--panels", help="Panels over both sides of the body.", show_default="6000"),
]
Plot = Annotated[
    Path | None,
    typer.Option("--plot", help="Also save a picture, as a .png file.", callback=_checked_picture),
]
SpeedKmh = Annotated[
    float | None, typer.Option("--speed-kmh", help="Train speed.", show_default="top speed")
]
TrainArgument = Annotated[
    str, typer.Argument(metavar="TRAIN", help="A train file, a mesh or an example's name.")
]

_MESH_OPTIONS: dict[str, tuple[Any, str]] = {
    "units": (str, "The mesh's unit: m, cm, mm, in or ft."),
    "length_m": (float, "Scale the mesh to this length."),
    "forward": (str, "Where the nose points, as in --forward=-x."),
    "up": (str, "The axis that points up, as in --up z."),
    "clearance_m": (float, "Height of the lowest point above the rail."),
    "roughness_mm": (float, "Equivalent sand roughness of the skin."),
    "as_drawn": (str, "Leave these unguessed: scene, pose, width, or all. part2 picks the train."),
}


def option_group(
    name: str, title: str, options: Mapping[str, tuple[Any, str]]
) -> Callable[[Command], Command]:
    """A decorator that gives a command these options, and passes those given as one dictionary.

    `options` maps each key to its type and help, and `name` is the parameter that takes the
    dictionary. Where the command has an option of the same name, the group's is prefixed.
    """

    def decorate(command: Command) -> Command:
        signature = inspect.signature(command)
        flags = {key: f"{name}_{key}" if key in signature.parameters else key for key in options}
        parameters = [each for each in signature.parameters.values() if each.name != name] + [
            inspect.Parameter(
                flags[key],
                inspect.Parameter.KEYWORD_ONLY,
                default=typer.Option(None, help=text, rich_help_panel=title),
                annotation=kind | None,
            )
            for key, (kind, text) in options.items()
        ]

        @wraps(command)
        def grouped(**arguments: Any) -> None:
            values = {flag: arguments.pop(flag) for flag in flags.values()}
            command(**arguments, **{name: {k: v for k, v in values.items() if v is not None}})

        grouped.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]
        grouped.__annotations__ = {each.name: each.annotation for each in parameters}
        return grouped

    return decorate


mesh_options = option_group("mesh", "Mesh options", _MESH_OPTIONS)
