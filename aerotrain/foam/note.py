"""aerotrain.json: what a case's results need to be understood."""

import math
import re
from pathlib import Path
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from aerotrain.errors import InputError
from aerotrain.foam.inlet import Inlet
from aerotrain.foam.stages import Flavour

NOTE_NAME = "aerotrain.json"
_LIMIT_BYTES = 10_000_000
_WIND_ACROSS = re.compile(r"(?<![$\w])airVelocity\s+\(\s*\S+\s+([-+]?\d+\.?\d*(e[-+]?\d+)?)\s")


class _Record(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)


class Source(_Record):
    """The train as it was exported, and the SHA-256 digests of its meshes."""

    path: str
    table: dict[str, Any]
    digests: list[str]


class NotedVehicle(_Record):
    """A vehicle's stretch of the train, and its share of each patch."""

    name: str
    start_m: float
    end_m: float
    shares: dict[str, float]


class Note(_Record):
    format: Literal[1] = 1
    name: str
    flavour: Flavour
    quality: str
    turbulence: str
    situation: str
    open_air: bool  # with no yaw
    half: bool
    equipment: bool = False
    speed_mps: float = Field(gt=0)
    density_kg_per_m3: float = Field(gt=0)
    viscosity_m2_per_s: float = Field(gt=0)
    frontal_area_m2: float = Field(gt=0)
    patches: list[str] = Field(min_length=1)
    source: Source | None = None
    yaw_deg: float = Field(0.0, gt=-90, lt=90)
    vehicles: list[NotedVehicle] = []  # an older case has none
    inlet: Inlet | None = None  # of a tail-only case
    time_step_s: float | None = Field(None, gt=0)  # of an unsteady one
    start_up_steps: int = 0  # in which that forgets its uniform start

    @property
    def copies(self) -> int:
        """Of the meshed part in the whole train."""
        return 2 if self.half else 1

    @property
    def dynamic_pressure_Pa(self) -> float:
        return 0.5 * self.density_kg_per_m3 * self.speed_mps**2


def write_note(case: Path, note: Note) -> None:
    (case / NOTE_NAME).write_text(note.model_dump_json(indent=2) + "\n", encoding="utf-8")


def read_note(case: Path) -> Note | None:
    """The case's note, with any edits to system/conditions. Other people's cases have none."""
    path = case / NOTE_NAME
    if not path.is_file():
        return None
    try:
        with path.open("rb") as file:
            note = Note.model_validate_json(file.read(_LIMIT_BYTES).decode("utf-8-sig", "replace"))
    except ValidationError as error:
        first = error.errors()[0]
        place = ".".join(map(str, first["loc"])) or "its text"
        raise InputError(
            f"{path} is damaged or from a later release ({place}: {first['msg']}). "
            "Upgrade aerotrain, or export the case again."
        ) from None
    return note.model_copy(update=_conditions(case / "system" / "conditions", note))


def _conditions(path: Path, note: Note) -> dict[str, float]:
    keys = {
        "trainSpeed": "speed_mps",
        "airDensity": "density_kg_per_m3",
        "airViscosity": "viscosity_m2_per_s",
    }
    if not path.is_file():
        return {}
    text = re.sub(r"(?s)/\*.*?\*/|//[^\n]*", "", path.read_text("utf-8", "replace"))
    found = {}
    for key, value in re.findall(rf"(?<![$\w])({'|'.join(keys)})\s+([^;]*);", text):
        try:
            found[keys[key]] = float(value)
        except ValueError:
            found[keys[key]] = 0.0
        if not 0 < found[keys[key]] < 1e6:
            raise InputError(f"{path}: {key} is {value:.30}. Give a plain positive number.")
    if across := _WIND_ACROSS.search(text):
        yaw_rad = math.atan2(float(across[1]), found.get("speed_mps", note.speed_mps))
        found["yaw_deg"] = round(math.degrees(yaw_rad), 3)
    return found
