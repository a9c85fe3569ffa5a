"""Find OpenFOAM, and the environment that its programs need."""

import os
import platform
import re
import shutil
import subprocess
from collections.abc import Iterator
from pathlib import Path

from aerotrain.errors import ImpossibleError, InputError
from aerotrain.foam.stages import STAGES, Flavour

Environment = dict[str, str]

_DEBIAN = Path("/usr/share/openfoam")
_USUAL_PLACES = (
    ("/usr/lib/openfoam", "openfoam*"),
    ("/opt", "openfoam*"),
    ("/opt", "OpenFOAM*"),
    ("~/OpenFOAM", "OpenFOAM-*"),
)
_SOURCING_LIMIT_S = 60
_ACTIVATE = (  # a conda environment, whose etc/bashrc is for a build from source
    'export CONDA_PREFIX="$0" PATH="$0/bin:$PATH"; '
    'for step in "$0"/etc/conda/activate.d/*.sh; do source "$step"; done'
)
_WSL = (
    "OpenFOAM's cases are run on Linux or macOS, and on Windows that means WSL. Run `wsl --install "
    "-d Debian` in PowerShell. In Debian, install OpenFOAM (sudo apt-get install openfoam) and run "
    "`sh Allrun` in the case's folder; drive C: is /mnt/c there. Then read the case here, with "
    "`aerotrain foam read`."
)


def find_openfoam(flavour: Flavour, folder: Path | None = None) -> Environment:
    """The installation in `folder`; or the one on the path; or the newest in a usual place."""
    if platform.system() == "Windows":
        raise ImpossibleError(_WSL)
    other, outdated = None, False
    for environment in [_sourced(folder)] if folder else _candidates():
        if (found := flavour_of(environment)) == flavour:
            return environment
        other, outdated = other or found, outdated or _is_earlier_org(environment)
    if other:
        raise ImpossibleError(
            f"The case is for openfoam.{flavour}, and only openfoam.{other}'s OpenFOAM was found. "
            f"Export it again with --flavour {other}, or name an installation with --openfoam."
        )
    if outdated:
        raise ImpossibleError(
            "The OpenFOAM that was found is openfoam.org's 10 or earlier, or its fork, and runs "
            "neither flavour. Install openfoam.org's 11 or later for --flavour org, or "
            "openfoam.com's for --flavour com, and name its folder with --openfoam."
        )
    raise ImpossibleError(
        f"OpenFOAM was not found{f' in {folder}' if folder else ''}. Install it from "
        "conda-forge or with apt-get (the package is openfoam), source its etc/bashrc, or name its "
        "folder with --openfoam."
    )


def flavour_of(environment: Environment) -> Flavour | None:
    """openfoam.org is tried first, since it keeps a simpleFoam script that only gives advice."""
    if _program(environment, STAGES["org"].solver[0]):
        return "org"
    is_com = _program(environment, STAGES["com"].solver[0]) and not _is_earlier_org(environment)
    return "com" if is_com else None


def _is_earlier_org(environment: Environment) -> bool:
    """Up to version 10, openfoam.org had a simpleFoam too. From 6 on it alone has surfaceFeatures,
    and it counts its versions from 1, where openfoam.com's are dates such as v2312."""
    solver = _program(environment, STAGES["com"].solver[0])
    if solver is None or _program(environment, STAGES["org"].solver[0]):
        return False
    numbered = re.fullmatch(r"\d\d?(\.[\dx.]+)?", environment.get("WM_PROJECT_VERSION", ""))
    return bool(numbered) or Path(solver).with_name("surfaceFeatures").is_file()


def _program(environment: Environment, name: str) -> str | None:
    return shutil.which(name, path=environment.get("PATH", ""))


def _candidates() -> Iterator[Environment]:
    solver = shutil.which(STAGES["com"].solver[0])
    if solver and _is_conda(prefix := Path(solver).parents[1]):
        yield _sourced(prefix)  # it may be on the path and yet not be active
    yield {"WM_PROJECT_DIR": str(_DEBIAN), **os.environ} if _DEBIAN.is_dir() else dict(os.environ)
    for parent, pattern in _USUAL_PLACES:
        for script in sorted(Path(parent).expanduser().glob(f"{pattern}/etc/bashrc"), reverse=True):
            yield _sourced(script.parents[1])


def _is_conda(folder: Path) -> bool:
    return (folder / "conda-meta").is_dir()


def _sourced(folder: Path) -> Environment:
    """With no other installation's solver on its path, which would get this one's settings."""
    script = (folder if folder.is_file() else folder / "etc" / "bashrc").absolute()
    home = script.resolve().parent.parent
    if not script.is_file():
        raise InputError(f"{folder} has no etc/bashrc. Give an OpenFOAM installation's folder.")
    if script.is_relative_to(_DEBIAN):  # whose script is broken, and not needed
        path = os.pathsep.join(["/usr/bin", os.environ.get("PATH", "")])
        return {**os.environ, "WM_PROJECT_DIR": str(_DEBIAN), "PATH": path}
    # The script would take any arguments for settings, so its path goes in as $0.
    steps, place = (_ACTIVATE, home) if _is_conda(home) else ('source "$0"', script)
    command = ["bash", "-c", f"{{ {steps}; }} >/dev/null 2>&1; /usr/bin/env -0", str(place)]
    try:
        listing = subprocess.check_output(
            command, stdin=subprocess.DEVNULL, timeout=_SOURCING_LIMIT_S
        )
    except (OSError, subprocess.SubprocessError) as error:
        raise ImpossibleError(f"{script} cannot be sourced: {error}. Try it in bash.") from error
    pairs = (os.fsdecode(entry).partition("=") for entry in listing.split(b"\0"))
    environment = {name: value for name, _, value in pairs if name}
    solvers = filter(None, (_program(environment, each.solver[0]) for each in STAGES.values()))
    if not any(Path(solver).parent.resolve().is_relative_to(home) for solver in solvers):
        environment["PATH"] = ""
    return environment
