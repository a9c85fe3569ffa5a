"""The function behind `aerotrain trace`."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from aerotrain.api.result import Result, with_warnings
from aerotrain.api.train import TrainLike, load_train
from aerotrain.arguments import checked, listed
from aerotrain.errors import InputError
from aerotrain.formats.files import PathLike, check_not_input
from aerotrain.geometry.curves import Points
from aerotrain.train.model import Train
from aerotrain.train.sketch_views import named_views
from aerotrain.train.tracing import TracedView, section_at, traced_views, with_traced

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class TraceResult(Result):
    """The `train` with its traced end. `misfit_m` is the furthest that a curve is from its line."""

    train: Train
    end: str
    path: Path | None
    views: Mapping[str, TracedView]

    @property
    def misfit_m(self) -> float:
        return max(view.misfit_m for view in self.views.values())

    @property
    def curves_m(self) -> dict[str, Points]:
        return {key: line for view in self.views.values() for key, line in view.curves_m.items()}

    @property
    def length_m(self) -> float:
        return max(points[-1][0] for points in self.curves_m.values())

    def plot(self, path: PathLike | None = None) -> "Figure":
        """The curves over the sketch, and their curvature. `path` may not be a sketch."""
        if path is not None:
            check_not_input(Path(path), (view.sketched.path for view in self.views.values()))
        return super().plot(path)

    def _json(self) -> Mapping[str, Any]:
        keys = {key: getattr(self, key) for key in ("end", "path", "length_m", "misfit_m")}
        views = {name: view.sketched.path for name, view in self.views.items()}
        return {"name": self.train.name, **keys, "views": views, **self.curves_m}

    def _summary(self) -> Sequence[str]:
        lines = [f"{self.train.name}: a {self.end} {self.length_m:.2g} m long, traced"]
        for name, view in self.views.items():
            counts = " and ".join(f"{len(p)} points of {key}" for key, p in view.curves_m.items())
            within = f"within {1000 * view.misfit_m:.0f} mm"
            lines.append(f"  {name.title():5}  {counts}, {within} of {view.sketched.path.name}")
        return [*lines, f"  Wrote {self.path}"] if self.path else lines

    def _picture(self) -> "Figure":
        from aerotrain.api.charts.sketch import trace_figure

        return trace_figure(f"{self.train.name}: the traced {self.end}", self.views)


@checked
@with_warnings
def trace_sketch(
    sketches: PathLike | Sequence[PathLike],
    train: TrainLike,
    out: PathLike | None = None,
    *,
    end: Literal["nose", "tail"] = "nose",
    views: str | None = None,
    facing: Literal["left", "right"] | None = None,
    scale: Literal["side", "each"] | None = None,
    overwrite: bool = False,
) -> TraceResult:
    """Turn a sketch's side view and plan, and any front view, into a drawn end.

    Parameters
    ----------
    sketches
        One or several PNG, JPEG, SVG or DXF files.
    train
        A `Train`, or whatever `load_train` takes. Its section gives the scale.
    out
        Also write the train, with its new end, to this .toml file.
    end
        Which end the sketch is of.
    views
        What each view is, file by file and from the top, as in "plan,skip,side,front".
    facing
        Which way the end points, where a view shows two.
    scale
        Whether the plan takes the scale of the "side" view, or "each" has its own.
    overwrite
        Replace `out` if it is there.

    Returns
    -------
    TraceResult
        `train`, `curves_m` and `misfit_m`.

    References
    ----------
    The manual: docs/own-noses.md#trace-a-sketch.
    """
    train, path = load_train(train), None if out is None else Path(out)
    if path and path.exists() and not overwrite:
        raise InputError(f"{path} exists. Choose a new name, or pass --overwrite.")
    section_m = section_at(train, end)
    width_m, height_m = section_m.max(axis=0) - section_m.min(axis=0)
    found = named_views(list(map(Path, listed(sketches))), views, facing, height_m / width_m)
    traced = traced_views(found, section_m, scale)
    train = with_traced(train, end, traced, section_m)
    _ = train.body  # which refuses an end that does not fit
    train = train.save(path, overwrite=overwrite) if path else train
    return TraceResult(train=train, end=end, path=path, views=traced)
