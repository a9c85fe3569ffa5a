"""The OpenFOAM programs that a case needs, in order. Allrun and the runner both follow them.

The solver starts from a uniform stream. potentialFoam is left out on purpose: in Debian's v1912 it
gives cells at the wall hundreds of times the stream's speed, and the solver then settles later.
A start from the panel solution saves nothing either: see docs/panel-method.md.
"""

from dataclasses import dataclass, replace
from typing import Literal

Flavour = Literal["com", "org"]
Command = tuple[str, ...]

SAVE_INTERVAL = 50  # iterations


@dataclass(frozen=True)
class Stages:
    mesh: tuple[Command, ...]
    solver: Command
    split: Command = ("decomposePar", "-force", "-latestTime")
    join: Command = ("reconstructPar",)


def _meshing(feature_finder: str) -> tuple[Command, ...]:
    return (
        ("blockMesh",),
        (feature_finder,),
        ("snappyHexMesh", "-overwrite"),
        ("renumberMesh", "-overwrite"),
        ("checkMesh",),
    )


STAGES: dict[Flavour, Stages] = {
    "com": Stages(_meshing("surfaceFeatureExtract"), ("simpleFoam",)),
    "org": Stages(
        _meshing("surfaceFeatures"),
        ("foamRun", "-solver", "incompressibleFluid"),
    ),
}


def stages_of(flavour: Flavour, *, unsteady: bool) -> Stages:
    """Only openfoam.com has the unsteady model."""
    return replace(STAGES[flavour], solver=("pimpleFoam",)) if unsteady else STAGES[flavour]
