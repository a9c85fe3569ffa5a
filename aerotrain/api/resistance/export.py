"""Hand a train's Davis set to another program."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, Unpack

from aerotrain.api.resistance.davis_sets import DAVIS_FORMATS, davis_chart, davis_columns
from aerotrain.api.result import Result, Table, public_job
from aerotrain.api.train import MeshOptions, TrainLike, train_with
from aerotrain.chart import Chart
from aerotrain.errors import InputError, chosen, warn
from aerotrain.formats.exchange import altrios, openrails, osrd, railml, railtoolkit, sumo, ttobench
from aerotrain.formats.files import PathLike, check_not_input, write_text
from aerotrain.formats.tables.writer import write_table
from aerotrain.resistance.davis import Davis
from aerotrain.train.davis import davis_of
from aerotrain.train.drive import locomotive_path
from aerotrain.train.model import Train
from aerotrain.train.stock import cars_of, dropped_by, stock_of
from aerotrain.units import TONNE

_WHOLE_TRAIN_WRITERS: dict[str, tuple[Callable[..., str], tuple[str, ...]]] = {
    "osrd": (osrd.format_train, (".json",)),
    "sumo": (sumo.format_train, (".xml",)),
    "railtoolkit": (railtoolkit.format_train, (".yaml", ".yml")),
    "railml": (railml.format_train, (".xml", ".railml")),
    "ttobench": (ttobench.format_train, (".json",)),
    "altrios": (altrios.format_train, (".yaml", ".yml")),
}
TARGETS = (*_WHOLE_TRAIN_WRITERS, "openrails", "csv")


class Export(Result):
    name: str
    to: str
    out: Path
    davis: Davis
    dropped: tuple[str, ...] = ()  # what the format has no place for
    _json_keys = ("name", "to", "out", "davis", "dropped")

    def _summary(self) -> list[str]:
        dropped = [f"  Not in the file: {'; '.join(self.dropped)}"] if self.dropped else []
        return [f"{self.name}: written for {self.to} to {self.out}", *dropped]

    def _tables(self) -> list[Table]:
        return [Table("davis", "Whole train", davis_columns([self.davis]), DAVIS_FORMATS)]

    def _picture(self) -> Chart:
        return davis_chart(self.davis)


@public_job
def export_train(
    train: TrainLike,
    *,
    to: str,
    out: PathLike,
    osrd_version: str | None = None,
    railml_version: str | None = None,
    **mesh: Unpack[MeshOptions],
) -> Export:
    """Write a train and its Davis set for a traction tool.

    Parameters
    ----------
    train
        A `Train`, or whatever `load_train` takes.
    to
        "osrd", "sumo", "railtoolkit", "railml", "ttobench", "openrails", "altrios" or "csv".
    out
        The file to write.
    osrd_version
        RailJSON "3.4", the default, or "3.2".
    railml_version
        "2.2", the default, or "2.4", which also holds A, B and C as numbers.
    units, length_m, forward, up, clearance_m, roughness_mm, as_drawn
        As in `load_train`.

    Returns
    -------
    Export
        `out`, the `davis` that it holds, and what was `dropped`.

    References
    ----------
    The manual: docs/exports.md.
    """
    to, out = to.strip().lower(), Path(out)
    if to == "opentrack":
        raise InputError(
            'OpenTrack imports railML. Set --to "railml", and --railml-version "2.4" to have '
            "A, B and C as numbers beside the table of resistance."
        )
    chosen("--to", to, TARGETS)
    options = {
        "osrd": [_version(to, "osrd", osrd_version, osrd.VERSIONS)],
        "railml": [_version(to, "railml", railml_version, railml.VERSIONS)],
        "ttobench": [out.stem],
    }.get(to, [])
    train = train_with(train, mesh)
    check_not_input(out, filter(None, (*train.files, locomotive_path(train))))
    if out.suffix.lower() == ".toml":
        raise InputError(f"{out} is named like a train file. Choose another ending.")
    davis = davis_of(train)
    if to == "csv":
        write_table(out, _row(train, davis))
    elif to == "openrails":
        write_text(out, openrails.format_cars(cars_of(train, davis)))
    else:
        format_train, suffixes = _WHOLE_TRAIN_WRITERS[to]
        if out.suffix.lower() not in suffixes:
            warn(f"A file for {to} should end in {suffixes[0]}, and {out} does not.")
        write_text(out, format_train(stock_of(train, davis, to), *options))
    dropped = tuple(dropped_by(train, to))
    return Export(name=train.name, to=to, out=out, davis=davis, dropped=dropped)


def _version(to: str, target: str, given: str | None, known: Sequence[str]) -> str:
    if given is not None and (to != target or given not in known):
        cure = f"Give {' or '.join(known)}, and only for {target}."
        raise InputError(f'{target}_version is "{given:.40}". {cure}')
    return given or known[0]


def _row(train: Train, davis: Davis) -> dict[str, Sequence[Any]]:
    row = {
        "name": train.name,
        "mass_t": train.mass_kg and train.mass_kg / TONNE,
        "length_m": train.length_m,
        "max_speed_kmh": train.spec.max_speed_kmh,
        "rotating_mass_factor": train.spec.rotating_mass_factor,
        **davis.to_dict(),
    }
    return {key: [value] for key, value in row.items()}
