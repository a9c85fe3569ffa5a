"""One job at each of several speeds."""

import inspect
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import wraps
from typing import Any, Generic, ParamSpec, Protocol, TypeVar, cast, overload

import numpy as np

from aerotrain.api.result import Result, Table, with_warnings
from aerotrain.api.train import TrainLike, train_with
from aerotrain.arguments import checked
from aerotrain.arrays import Floats
from aerotrain.chart import Chart, Pane, Series
from aerotrain.criteria.limits import Limit
from aerotrain.errors import InputError

MOST_SPEEDS = 1000

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result", bound=Result)


class SpeedSweep(Result, Generic[_Result]):
    """A job's result at each of several speeds. Index it or loop over it for each result.

    The table "speeds" has a row for each speed, and a column for each number in the job's JSON, as
    in "drag_N" or "davis.A_N". A column without a dot is also an attribute, as an array.
    """

    name: str
    results: tuple[_Result, ...]
    columns: Mapping[str, Floats]
    headline: Mapping[str, str]  # the label of each column that is printed and plotted

    def __len__(self) -> int:
        return len(self.results)

    def __getitem__(self, index: int) -> _Result:
        return self.results[index]

    def __iter__(self) -> Iterator[_Result]:
        return iter(self.results)

    def __getattr__(self, name: str) -> Floats:
        if name not in vars(self).get("columns", ()):
            raise AttributeError(f'There is no "{name}". Look in tables["speeds"], or in a result.')
        return self.columns[name]

    @property
    def limits(self) -> Sequence[Limit]:
        """Those that depend on the speed are named by it."""
        shared = set.intersection(*(set(result.limits) for result in self))
        found = (
            limit if limit in shared else replace(limit, train=f"At {speed_kmh:g} km/h")
            for speed_kmh, result in zip(self.speed_kmh, self, strict=True)
            for limit in result.limits
        )
        return list(dict.fromkeys(found))

    def _summary(self) -> Sequence[str]:
        return [f"{self.name} at {len(self)} speed{'s' * (len(self) > 1)}"]

    def _json(self) -> Mapping[str, Any]:
        return {"name": self.name, "speeds": [result.to_dict() for result in self]}

    def _tables(self) -> Sequence[Table]:
        main = {key: self.columns[key] for key in ("speed_kmh", *self.headline)}
        formats = {key: ",.0f" for key in main if key.endswith(("_N", "_Pa"))}
        return [
            Table("summary", "By speed", main, formats),
            Table("speeds", "Every figure, by speed", self.columns, printed=False),
        ]

    def _picture(self) -> Chart:
        order = self.speed_kmh.argsort()
        panes = []
        for key, label in self.headline.items():
            x, y = self.speed_kmh[order], self.columns[key][order]
            marked = [Series(key, x, y), Series(key, x, y, "points", colour=0)]
            panes.append(Pane("Speed (km/h)", label, marked, from_zero=not (y < 0).any()))
        return Chart(self.name, panes)


class AtSpeeds(Protocol[_Arguments, _Result]):
    """A job whose `speed_kmh` may be several."""

    @overload
    def __call__(
        self, train: TrainLike, *, speed_kmh: Sequence[float] | Floats, **options: Any
    ) -> SpeedSweep[_Result]: ...

    @overload
    def __call__(self, *args: _Arguments.args, **kwargs: _Arguments.kwargs) -> _Result: ...


def at_each_speed(
    headline: Mapping[str, str],
) -> Callable[[Callable[_Arguments, _Result]], AtSpeeds[_Arguments, _Result]]:
    """A `public_job` that takes a list for `speed_kmh` too. `headline` labels the JSON keys that
    matter most."""

    def decorate(job: Callable[..., _Result]) -> AtSpeeds[_Arguments, _Result]:
        signature, job = inspect.signature(job), with_warnings(job)

        @with_warnings
        def sweep(train: TrainLike, speed_kmh: Sequence[float], **given: Any) -> SpeedSweep[Any]:
            if not 0 < len(speed_kmh) <= MOST_SPEEDS:
                raise InputError(f"speed_kmh has {len(speed_kmh)} speeds. Give 1 to {MOST_SPEEDS}.")
            if given.get("out") is not None:
                raise InputError("out is for one speed. Leave it out, and save from each result.")
            own = {key: given.pop(key) for key in given.keys() & signature.parameters.keys()}
            loaded = train_with(train, given)  # once, so that its flow is solved once
            results = tuple(job(loaded, speed_kmh=each, **own) for each in speed_kmh)
            columns = _columns([dict(_numbers(result.to_dict())) for result in results])
            shown = {key: label for key, label in headline.items() if key in columns}
            return SpeedSweep(name=loaded.name, results=results, columns=columns, headline=shown)

        @wraps(job)
        def at_speeds(*args: Any, **kwargs: Any) -> Result:
            is_several = isinstance(kwargs.get("speed_kmh"), Sequence)
            return sweep(*args, **kwargs) if is_several else job(*args, **kwargs)

        several = float | Sequence[float] | None
        at_speeds.__signature__ = signature.replace(  # type: ignore[attr-defined]
            parameters=[
                each.replace(annotation=several) if name == "speed_kmh" else each
                for name, each in signature.parameters.items()
            ]
        )
        return cast(AtSpeeds[_Arguments, _Result], checked(at_speeds))

    return decorate


def _numbers(found: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, float]]:
    for key, value in found.items():
        if isinstance(value, Mapping):
            yield from _numbers(value, f"{prefix}{key}.")
        elif isinstance(value, int | float):
            yield prefix + key, value


def _columns(rows: Sequence[Mapping[str, float]]) -> dict[str, Floats]:
    keys = dict.fromkeys(key for row in rows for key in row)
    return {key: np.array([row.get(key, np.nan) for row in rows]) for key in keys}
