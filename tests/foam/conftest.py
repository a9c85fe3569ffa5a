import shlex
import sys
from pathlib import Path

import pytest

from aerotrain.api.foam.export import export_foam
from validation.bodies import train_from

_MESHERS = ("surfaceFeatureExtract", "snappyHexMesh", "renumberMesh", "checkMesh")


@pytest.fixture(scope="session")
def short_train():
    """A small, smooth train that meshes in seconds."""
    return train_from(
        name="Short",
        length_m=12,
        mass_t=40,
        axles=4,
        max_speed_kmh=144,
        body={"width_m": 3, "height_m": 3.2, "clearance_m": 0.5, "finish": "smooth"},
        nose={"shape": "elliptic", "length_m": 2},
    )


@pytest.fixture
def case(short_train, tmp_path):
    return export_foam(short_train, tmp_path / "case", quality="draft").folder


@pytest.fixture
def stand_in(tmp_path):
    """An installation whose programs are stand_in.py, or do nothing. `calls` lists them."""
    folder = tmp_path / "stand in"
    (folder / "etc").mkdir(parents=True)
    (folder / "bin").mkdir()
    quoted = shlex.quote(str(folder))
    (folder / "etc" / "bashrc").write_text(f"export PATH={quoted}/bin:/usr/bin:/bin\n")
    solver = shlex.join([sys.executable, "-S", str(Path(__file__).with_name("stand_in.py"))])
    bodies = dict.fromkeys(_MESHERS, "") | {
        "blockMesh": 'mkdir "$2/constant/polyMesh"',
        "simpleFoam": f'exec {solver} "$@"',
    }
    for name, body in bodies.items():
        program = folder / "bin" / name
        program.write_text(f"#!/bin/sh\necho {name} >>{quoted}/calls\n{body}\n")
        program.chmod(0o755)
    return folder
