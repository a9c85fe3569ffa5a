"""What a case's logs and its y+ say of the mesh."""

import math
import re
from collections.abc import Mapping
from pathlib import Path
from statistics import median

from aerotrain.errors import warn
from aerotrain.foam import folder
from aerotrain.foam.fields import YPlus
from aerotrain.foam.layers import LOG_LAYER_Y_PLUS
from aerotrain.foam.note import Note

_RESOLVED_Y_PLUS = 5.0
_LOG_LAYER_DEPTH = 0.3  # of the boundary layer: the outer end of the logarithmic law
_HIGHEST_Y_PLUS = 3000.0  # where the Reynolds number is not known; model-estimated, at full size
_SURROUNDINGS = re.compile(r"ground|floor|track|ballast|tunnel|^(lower|upper|side)wall|^walls$")
# Good meshes keep over half of their layers even on bogies, and lose more only on small fittings.
_FEW_LAYERS, _MANY_FACES = 0.45, 0.1
_LOG_BYTES = 2_000_000


def read_y_plus(reports: Path) -> dict[str, YPlus]:
    """The last values written for each patch."""
    number = r"[ \t]+(\d+\.?\d*(?:e[-+]?\d+)?)"
    found: dict[str, YPlus] = {}
    for path in sorted(reports.glob("yPlus*/*/yPlus*.dat"), key=lambda path: path.stat().st_mtime):
        rows = re.findall(
            rf"(?m)^[\d.e+-]+\s+(\S+){number * 3}[ \t\r]*\n", folder.tail(path, 100_000)
        )
        found |= {
            name: YPlus(float(low), float(mean), float(high)) for name, low, high, mean in rows
        }
    return found


def has_symmetry_plane(case: Path) -> bool:
    return bool(re.search(r"type\s+symmetry", folder.tail(case / "constant/polyMesh/boundary")))


def check_mesh(case: Path, y_plus: Mapping[str, YPlus], note: Note | None) -> None:
    """Warn of checkMesh's faults, of lost layers, and of a y+ that does not suit the wall model."""
    faults = re.findall(r"\*\*\* *([^\n:=,.]*\w)", folder.tail(case / "log.checkMesh"))
    if faults := [fault for fault in faults if "aspect ratio" not in fault]:  # thin layers have it
        warn(f"{case / 'log.checkMesh'} lists faults in the mesh: {'; '.join(faults)}.")
    if logs := sorted(case.glob("log.snappyHexMesh*"), key=lambda log: log.stat().st_mtime):
        _check_layers(logs[-1], note)
    means = {name: values.mean for name, values in y_plus.items() if values.mean > 0}
    if note and note.inlet:  # whose bogie has no layers, by design
        means = {name: mean for name, mean in means.items() if not name.startswith("bogie")}
    if means := {name: mean for name, mean in means.items() if not _is_surroundings(name)}:
        _check_y_plus(means, _highest_y_plus(case, note), note)


def _is_surroundings(patch: str) -> bool:
    """
    >>> [_is_surroundings(name) for name in ("trackBed", "underfloor", "body_2_track_machine")]
    [True, False, False]
    """
    name = patch.lower().replace("underfloor", "")
    return not name.startswith("body") and bool(_SURROUNDINGS.search(name))


def _check_layers(log: Path, note: Note | None) -> None:
    kept = _layers_kept(folder.tail(log, _LOG_BYTES))
    kept = {name: values for name, values in kept.items() if not _is_surroundings(name)}
    thin = {name: values for name, values in kept.items() if values[1] < _FEW_LAYERS}
    thin_faces, all_faces = (sum(faces for faces, _ in each.values()) for each in (thin, kept))
    if thin_faces > _MANY_FACES * all_faces:
        share = sum(faces * share for faces, share in thin.values()) / thin_faces
        cure = "Export again at a finer quality" if note else "Look at minVol and minThickness"
        warn(
            f"{log}: the mesh lost its layers on {_some(list(thin))}, with {share:.0%} of them "
            f"left. Friction and separation are uncertain. {cure}."
        )


def _layers_kept(log: str) -> dict[str, tuple[int, float]]:
    """Each patch's faces, and the share that it got of the layers asked for.

    snappyHexMesh prints a table of what is asked, and later one of what was made. It leaves the
    second out if it made none. Newer versions of openfoam.com repeat the target in the second.
    """
    asked, made = (_last_table(log, title) for title in ("avg thickness", "overall thickness"))
    if not made:
        added = re.findall(r"(?m)^(?:Extruding|Added) (\d+) out of (\d+) ", log)
        share = int(added[-1][0]) / max(int(added[-1][1]), 1) if added else 1.0
        faces = {name: int(row[0]) for name, row in asked.items() if row[1]} or {"its walls": 1}
        return {name: (count, share) for name, count in faces.items()}
    kept = {}
    for name, (count, *target, layers, _, thickness_percent) in made.items():
        wanted = target[0] if target else asked[name][1] if name in asked else None
        if wanted != 0:
            kept[name] = (int(count), layers / wanted if wanted else thickness_percent / 100)
    return kept


def _last_table(log: str, title: str) -> dict[str, list[float]]:
    tables = re.findall(rf"(?m)^patch +faces +layers +{title}.*\n.*\n-.*\n((?:\S.*\n?)*)", log)
    row = r"(?m)^(\S+)((?: +\d+\.?\d*(?:e[-+]?\d+)?){4,5})\s*?$"
    rows = re.findall(row, tables[-1]) if tables else []
    return {name: [float(cell) for cell in cells.split()] for name, cells in rows}


def _highest_y_plus(case: Path, note: Note | None) -> float:
    """Where the logarithmic layer ends half way along, by the one-seventh law for a plate."""
    length_m = note and folder.number(case / "system" / "controlDict", "lRef")
    if not note or not length_m:
        return _HIGHEST_Y_PLUS
    reynolds = note.speed_mps * length_m / 2 / note.viscosity_m2_per_s
    thickness, friction = 0.37 * math.pow(reynolds, -0.2), 0.0592 * math.pow(reynolds, -0.2)
    return _LOG_LAYER_DEPTH * thickness * reynolds * math.sqrt(friction / 2)


def _check_y_plus(means: Mapping[str, float], highest: float, note: Note | None) -> None:
    typical = median(means.values())
    if note and note.turbulence == "transition":
        if typical > _RESOLVED_Y_PLUS:
            warn(
                f"y+ is about {typical:.0f}, and the transition model needs 1. "
                "Check the mesh's layers."
            )
    elif _RESOLVED_Y_PLUS < typical < 0.8 * LOG_LAYER_Y_PLUS:
        warn(
            f"y+ is about {typical:.0f}, below the wall functions' range, so friction is uncertain."
        )
    elif coarse := [name for name, mean in means.items() if mean > highest]:
        warn(
            f"y+ averages up to {max(means.values()):,.0f} on {_some(coarse)}, above the wall "
            f"functions' range, which ends near {float(f'{highest:.2g}'):,.0f}. Friction is "
            f"uncertain. {'Export again with a lower --y-plus' if note else 'Add thinner layers'}."
        )


def _some(names: list[str]) -> str:
    return ", ".join(names[:4]) + (f" and {len(names) - 4} more" if len(names) > 4 else "")
