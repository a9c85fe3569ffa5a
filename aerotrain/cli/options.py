"""Arguments and options that several commands share."""

import inspect
from collections.abc import Callable, Container, Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext
from functools import partial, update_wrapper
from inspect import Parameter
from pathlib import Path
from typing import Annotated, Any, NamedTuple, get_args

import typer

import aerotrain
from aerotrain.cli.output import show

Command = Callable[..., None]

Teller = Callable[[], AbstractContextManager[object]]  # which yields a function's `progress`


class Help(NamedTuple):
    """Makes a command's parameter an option, as a text alone does. One that is off is a switch."""

    text: str
    default: str | None = None  # in words
    heading: str | None = None


around = partial(Help, heading="Surroundings")


def _checked_picture(path: Path | None) -> Path | None:
    """Refuse a bad name before the work starts, and before any other output is written."""
    if path is not None:
        from aerotrain.formats.files import check_picture_name

        check_picture_name(Path(path))
    return path


Json = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]
FailOnLimit = Annotated[bool, "Exit with 3 if a limit is broken."]
Overwrite = Annotated[bool, typer.Option("--overwrite", help="Replace what is already there.")]
Panels = Annotated[int | None, Help("Panels over both sides of the body.", "6000")]
Plot = Annotated[
    Path | None,
    typer.Option("--plot", help="Also save a picture, as a .png file.", callback=_checked_picture),
]
SpeedKmh = Annotated[float | None, Help("Train speed.", "top speed")]
TrainArgument = Annotated[
    str, typer.Argument(metavar="TRAIN", help="A train file, a mesh or an example's name.")
]


def option_group(name: str, *groups: type) -> Callable[[Command], Command]:
    """Give a command the flags of these groups of api/options.py. Its parameter `name` takes those
    that were given, as one dictionary."""

    def decorate(command: Command) -> Command:
        own = dict(inspect.signature(command).parameters)
        del own[name]
        flags = list(_flags(groups, own))

        def grouped(**arguments: Any) -> None:
            values = {flag.name: arguments.pop(flag.name) for flag in flags}
            command(**arguments, **{name: {k: v for k, v in values.items() if v is not None}})

        return _signed(grouped, command, [*own.values(), *flags])

    return decorate


def runs(
    function: str, *groups: type, progress: Teller | None = None
) -> Callable[[Command], Command]:
    """Make a command of a signature and a docstring. It calls this public function with the same
    arguments and the flags of these groups, saves any --plot, and shows the result."""

    def decorate(command: Command) -> Command:
        own = inspect.signature(command).parameters
        json = Parameter("as_json", Parameter.KEYWORD_ONLY, default=False, annotation=Json)

        def running(as_json: bool, fail_on_limit: bool = False, **arguments: Any) -> None:
            plot = arguments.pop("plot", None)
            axis = {"against": arguments.pop("against")} if "against" in arguments else {}
            first = arguments.pop(next(iter(own)))
            with progress() if progress else nullcontext() as arguments["progress"]:
                given = {key: value for key, value in arguments.items() if value is not None}
                result = getattr(aerotrain, function)(first, **given)
            if plot:
                result.plot(plot, **axis)
            show(result, as_json, fail_on_limit)

        return _signed(running, command, [*own.values(), json, *_flags(groups, own)])

    return decorate


def _flags(groups: Sequence[type], taken: Container[str]) -> Iterator[Parameter]:
    """Where the command has an option of the same name, the mesh's is prefixed."""
    for group in groups:
        for key, annotation in group.__annotations__.items():
            kind, flag = get_args(annotation)
            name, default = f"mesh_{key}" if key in taken else key, False if kind is bool else None
            described: Any = (flag.kind or kind) | None, Help(flag.help, heading=group.__doc__)
            yield Parameter(
                name, Parameter.KEYWORD_ONLY, default=default, annotation=Annotated[described]
            )


def _as_option(each: Parameter) -> Parameter:
    kind, given = get_args(each.annotation)
    if not isinstance(given, str | Help):
        return each
    text, shown, heading = Help(given) if isinstance(given, str) else given
    switch = [f"--{each.name.replace('_', '-')}"] if each.default is False else []
    option = typer.Option(*switch, help=text, show_default=shown or True, rich_help_panel=heading)
    return each.replace(annotation=Annotated[kind, option])


def _signed(wrapper: Command, command: Command, parameters: Sequence[Parameter]) -> Command:
    parameters = [_as_option(each) for each in parameters]
    update_wrapper(wrapper, command)
    wrapper.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    wrapper.__annotations__ = {each.name: each.annotation for each in parameters}
    return wrapper
