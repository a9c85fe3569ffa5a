"""A study's OpenFOAM runs, each recorded with its prediction before it starts."""

from collections.abc import Sequence
from pathlib import Path
from typing import Literal

from pydantic import BaseModel, ConfigDict, ValidationError

from aerotrain.errors import InputError
from aerotrain.formats.cfd_library import SavedCase
from aerotrain.formats.files import read_text, write_text
from aerotrain.study.journal import CFD_NAME
from aerotrain.study.plan import Plan
from aerotrain.study.variables import Value
from aerotrain.table import Table, columns_of

RUNS_NAME, LIBRARY_NAME = "runs.jsonl", "library.jsonl"
_LIMIT_BYTES = 100_000_000

Reason = Literal["start", "most promising", "least certain"]


class CfdRun(BaseModel):
    """The areas are of what the case holds. A run with no `case` and no `error` is yet to end."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    format: Literal[1] = 1
    design: int
    values: dict[str, Value]
    round: int
    reason: Reason
    estimate_m2: float
    predicted_m2: float
    band_m2: float
    swing_m2: float | None = None
    warnings: Sequence[str] = ()
    error: str | None = None
    case: SavedCase | None = None

    @property
    def is_done(self) -> bool:
        return bool(self.case or self.error)

    @property
    def cfd_m2(self) -> float | None:
        return self.case.drag_area_m2 if self.case else None

    @property
    def miss_percent(self) -> float | None:
        """Of the prediction, against the CFD."""
        return 100 * (self.predicted_m2 / self.cfd_m2 - 1) if self.cfd_m2 else None


def runs_folder(study: Path, plan: Plan) -> Path:
    """Each kind of case has its own, so that a draft study can go on at standard quality."""
    return study / CFD_NAME / (plan.spec.foam_quality + "-equipped" * plan.spec.foam_equipment)


def read_runs(folder: Path) -> list[CfdRun]:
    path = folder / RUNS_NAME
    lines = read_text(path, _LIMIT_BYTES).split("\n") if path.exists() else []
    try:
        return [CfdRun.model_validate_json(line) for line in lines if line.strip()]
    except ValidationError:
        raise InputError(
            f"{path} is damaged, or from a later release. Delete it: the cases beside it are "
            "kept, and one that has ended is not run again."
        ) from None


def write_runs(folder: Path, runs: Sequence[CfdRun]) -> None:
    write_text(folder / RUNS_NAME, "".join(f"{run.model_dump_json()}\n" for run in runs))


def runs_table(runs: Sequence[CfdRun]) -> Table:
    names = ("design", "round", "reason", "estimate_m2", "predicted_m2", "band_m2", "cfd_m2")
    columns = columns_of(runs, (*names, "swing_m2", "miss_percent"))
    is_model = all(run.estimate_m2 < 0.3 for run in runs)
    formats = {name: ".6f" if is_model else ".3f" for name in columns if name.endswith("_m2")}
    title = "Estimate and CFD, with what was predicted before each run"
    return Table("cfd", title, columns, {**formats, "miss_percent": "+z.1f"})
