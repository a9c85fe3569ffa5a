"""What every command returns: one definition gives its JSON, its text and its pandas tables."""

from __future__ import annotations

import base64
import io
import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, is_dataclass, replace
from functools import wraps
from html import escape
from typing import TYPE_CHECKING, Any, ClassVar, ParamSpec, TypeVar, dataclass_transform

from aerotrain.arguments import checked
from aerotrain.chart import Chart
from aerotrain.criteria.limits import BROKEN, Limit
from aerotrain.errors import (
    AerotrainError,
    ImpossibleError,
    Notice,
    collect_notices,
    distinct,
    spelt,
)
from aerotrain.formats.files import PathLike
from aerotrain.table import Format as Format
from aerotrain.table import Table as Table
from aerotrain.train.model import Train
from aerotrain.units import KMH

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure


@dataclass_transform(frozen_default=True, eq_default=False, kw_only_default=True)
@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Result(ABC):
    """What every job returns: its text, its JSON, its tables, its picture and its warnings.

    Each subclass is made a dataclass with these same options.
    """

    notices: tuple[Notice, ...] = ()
    _json_keys: ClassVar[Sequence[str]] = ()  # the attributes that are keys of the JSON

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        dataclass(frozen=True, repr=False, eq=False, kw_only=True)(cls)

    @property
    def warnings(self) -> tuple[str, ...]:
        """The notices as text."""
        return tuple(spelt(self.notices))

    @abstractmethod
    def _summary(self) -> Sequence[str]:
        """The answer in a few lines, of which the first is a heading."""

    def _json(self) -> Mapping[str, Any]:
        """The JSON keys, apart from the notices. Arrays and numpy numbers may be left in."""
        return self._own(*self._json_keys)

    def _own(self, *keys: str) -> dict[str, Any]:
        """These attributes, for the JSON."""
        return {key: getattr(self, key) for key in keys}

    def _tables(self) -> Sequence[Table]:
        return ()

    @property
    def limits(self) -> Sequence[Limit]:
        """Each figure that has a limit, with whether it is `met`."""
        return ()

    @property
    def breaks_a_limit(self) -> bool:
        """What --fail-on-limit exits with 3 for."""
        return not all(limit.met for limit in self.limits)

    def _picture(self) -> Chart | Figure:
        raise ImpossibleError("This result holds no figures to plot. Print it instead.")

    @checked
    def plot(self, path: PathLike | None = None) -> Figure:
        """The result's picture, which the command saves with --plot.

        Parameters
        ----------
        path
            Also save it there, as .png, .svg or .pdf.

        Returns
        -------
        matplotlib.figure.Figure
            A new figure. pyplot does not hold it, so it needs no closing.
        """
        from aerotrain.api.charts.picture import plotted

        return plotted(self._picture(), path)

    def to_dict(self) -> dict[str, Any]:
        """The object that the command prints with --json."""
        return dict(_plain({**self._json(), "warnings": self.warnings, "notices": self.notices}))

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        """The result's tables, by name."""
        import pandas as pd

        return {table.name: pd.DataFrame(dict(table.columns)) for table in self._tables()}

    def __repr__(self) -> str:
        blocks = ["\n".join(alarms_of(self)), text_of(self)]
        blocks += [f"Warning: {message}" for message in self.warnings]
        return "\n\n".join(filter(None, blocks))

    def _repr_mimebundle_(self, **_: Any) -> dict[str, str]:
        """A notebook shows the picture, if there is one, under the text."""
        html = self._repr_html_()
        with suppress(AerotrainError):
            self.plot().savefig(picture := io.BytesIO(), format="png")
            encoded = base64.b64encode(picture.getvalue()).decode()
            html += f'<img alt="Its picture" src="data:image/png;base64,{encoded}">'
        return {"text/html": html}

    def _repr_html_(self) -> str:
        """For notebooks. The classes keep MathJax from reading a $ in a name as TeX."""
        (heading, *lines), tables = map(escape, self._summary()), self._tables()
        red = '<p style="color:#b00020"><strong>{}</strong></p>'
        blocks = [red.format(escape(alarm)) for alarm in alarms_of(self)]
        blocks.append(f"<p><strong>{heading}</strong></p>")
        blocks += ["<pre>" + "\n".join(lines) + "</pre>"] * bool(lines)
        blocks += [table.html() for table in tables if table.printed]
        if others := [table.name for table in tables if not table.printed]:
            blocks.append(f"<p>More in <code>.tables</code>: {escape(', '.join(others))}</p>")
        blocks += [f"<p><strong>Warning:</strong> {escape(text)}</p>" for text in self.warnings]
        return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(blocks)}</div>'


class AtSpeed(Result):
    """The result for one train at one speed."""

    train: Train
    speed_kmh: float

    @property
    def name(self) -> str:
        return self.train.name

    @property
    def heading(self) -> str:
        return f"{self.name} at {self.speed_kmh:g} km/h"

    @property
    def dynamic_pressure_Pa(self) -> float:
        return self.train.air.dynamic_pressure_Pa(self.speed_kmh * KMH)


def alarms_of(result: Result) -> list[str]:
    """A line for each broken limit. They stand above all else."""
    return [f"{BROKEN}: {limit}" for limit in result.limits if not limit.met]


def text_of(result: Result) -> str:
    """The summary and the printed tables."""
    tables = (table.text() for table in result._tables() if table.printed)
    return "\n\n".join(["\n".join(result._summary()), *tables])


def tables_of(result: Result) -> Sequence[Table]:
    """A result's tables with their titles and formats, and without the cost of pandas."""
    return result._tables()


def chart_of(result: Result) -> Chart:
    """That of a result whose picture is a chart."""
    chart = result._picture()
    assert isinstance(chart, Chart)
    return chart


_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result", bound=Result)


def with_warnings(job: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """Put the notices that `job` gives into its result."""

    @wraps(job)
    def collecting(*args: _Arguments.args, **kwargs: _Arguments.kwargs) -> _Result:
        with collect_notices() as found:
            result = job(*args, **kwargs)
        return replace(result, notices=tuple(distinct([*found, *result.notices])))

    return collecting


def public_job(job: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """Check the arguments of a command's function, and put its notices into its result."""
    return checked(with_warnings(job))


def _plain(value: Any) -> Any:
    """`value` in JSON's own types, with null for a number that is not finite."""
    if isinstance(value, Limit | Notice):
        value = value.to_dict()
    elif is_dataclass(value) and not isinstance(value, type):
        value = asdict(value)
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return value if isinstance(value, str | int | float | None) else str(value)
