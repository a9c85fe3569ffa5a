"""The bodies that the estimate is fitted to and tested on, each with its flow solved once."""

import tempfile
from dataclasses import dataclass, replace
from functools import cache, cached_property
from pathlib import Path

from aerotrain import Train
from aerotrain.drag.buildup import DragBuildUp
from aerotrain.drag.constants import CONSTANTS, Constants
from aerotrain.train.flow import flow_of, model_of
from validation.bodies import AHMED_AREA_M2, AHMED_MEASURED_CD, ahmed_train
from validation.cfd.library import Case, Role, cases
from validation.cfd.reference import corrected_parts_m2
from validation.cfd.trains import train_of


@dataclass(eq=False)
class Sample:
    """A train and its reference drag: by part from a CFD case, or else one measured total."""

    name: str
    train: Train
    parts_m2: dict[str, float]
    case: Case | None = None

    @property
    def total_m2(self) -> float:
        return sum(self.parts_m2.values())

    @property
    def error(self) -> float:
        return self.shipped.drag_area_m2 / self.total_m2 - 1

    @cached_property
    def shipped(self) -> DragBuildUp:
        return self.build_up(CONSTANTS)

    def build_up(self, constants: Constants) -> DragBuildUp:
        model = replace(model_of(self.train), constants=constants)
        return model.build_up(flow_of(self.train), self.train.max_speed_mps)


@cache
def library(role: Role) -> tuple[Sample, ...]:
    """The recorded cases of one role. Those that never settled count by their mean."""
    return tuple(sample_of(case.name) for case in cases(role) if case.record)


@cache
def sample_of(name: str) -> Sample:
    case = next(case for case in cases() if case.name == name)
    with tempfile.TemporaryDirectory() as folder:
        train = train_of(replace(case, bogies_m=[]), Path(folder))
        return Sample(name, train, corrected_parts_m2(case.record, train.body), case)


@cache
def ahmed() -> tuple[Sample, ...]:
    return tuple(
        Sample(f"Ahmed {slant_deg:g}°", ahmed_train(slant_deg), {"all": cd * AHMED_AREA_M2})
        for slant_deg, cd in AHMED_MEASURED_CD.items()
    )
