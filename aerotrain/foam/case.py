"""Write a case's files."""

import json
import math
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import jinja2
import numpy as np

from aerotrain.foam.inlet import Inlet, drawn_by_tail, inlet_air, inlet_points_m
from aerotrain.foam.layers import LOG_LAYER_Y_PLUS
from aerotrain.foam.patches import Patch
from aerotrain.foam.plan import BODY_LEVEL, END_LEVEL, MeshPlan
from aerotrain.foam.setup import Setup
from aerotrain.foam.stages import SAVE_INTERVAL, stages_of
from aerotrain.foam.surroundings import Tunnel
from aerotrain.geometry.body import Body
from aerotrain.units import HOUR

_FACET = (
    "facet normal %.4g %.4g %.4g\nouter loop\n"
    + "vertex %.10g %.10g %.10g\n" * 3
    + "endloop\nendfacet\n"
)
_FACETS_AT_ONCE = 20_000
_MESHING_S, _ITERATION_S = 3e-4, 6e-6  # for each cell, on one core

# The files that the flavours name differently, by template.
_OWN_NAMES = {
    "com": {
        "constant/viscosity": "constant/transportProperties",
        "constant/turbulence": "constant/turbulenceProperties",
        "system/features": "system/surfaceFeatureExtractDict",
        "system/speedCap": "system/fvOptions",
    },
    "org": {
        "constant/viscosity": "constant/physicalProperties",
        "constant/turbulence": "constant/momentumTransport",
        "system/features": "system/surfaceFeaturesDict",
        "system/speedCap": "system/fvConstraints",
    },
}
_SURFACE_FOLDERS = {"com": "constant/triSurface", "org": "constant/geometry"}
_TRANSITION_FIELDS = ("gammaInt", "ReThetat")


def write_case(folder: Path, body: Body, setup: Setup, plan: MeshPlan) -> None:
    """Fill an empty folder with the surfaces, the dictionaries and the scripts."""
    surfaces = folder / _SURFACE_FOLDERS[setup.flavour]
    surfaces.mkdir(parents=True)
    _write_stl(surfaces / "train.stl", plan.patches)
    if plan.walls:
        _write_stl(surfaces / "walls.stl", [Patch("walls", plan.walls)])
    templates = _templates(_context(body, setup, plan))

    def render(template: str, name: str, **extra: Any) -> None:
        path = folder / name
        path.parent.mkdir(exist_ok=True)
        text = templates.get_template(f"{template}.j2").render(file_name=path.name, **extra)
        path.write_text(text, encoding="utf-8", newline="\n")
        if text.startswith("#!"):
            path.chmod(0o755)

    unwanted = {"macros", *(() if setup.turbulence == "transition" else _TRANSITION_FIELDS)}
    for template in (name.removesuffix(".j2") for name in templates.list_templates()):
        if Path(template).name not in unwanted:
            render(template, _OWN_NAMES[setup.flavour].get(template, template), cautious=False)
    render("system/relaxation", "system/relaxation.cautious", cautious=True)
    if setup.inlet:
        _write_inlet(folder / "constant/boundaryData/inlet", body, setup, setup.inlet, plan)
    (folder / "case.foam").touch()


def _write_inlet(folder: Path, body: Body, setup: Setup, inlet: Inlet, plan: MeshPlan) -> None:
    """Values at points, of which each face of the inlet takes the nearest."""
    _, across, up = plan.axes
    points_m = inlet_points_m(body, inlet, math.hypot(across.end_m, up.end_m))
    points_m = points_m[points_m[:, 1] >= 0] if plan.half else points_m
    speed, energy, viscosity_m = inlet_air(body, inlet, points_m)
    speed *= 1 + drawn_by_tail(body, points_m, 2 * across.end_m * up.end_m)
    outer, speed_mps = setup.inflow_turbulence, setup.speed_mps
    k = outer["k"] + energy * speed_mps**2
    omega = k / (outer["k"] / outer["omega"] + viscosity_m * speed_mps)
    velocity_mps = np.outer(speed, setup.air_velocity_mps)
    (folder / "0").mkdir(parents=True)
    for name, values in {
        "points": points_m,
        "0/U": velocity_mps,
        "0/k": k,
        "0/omega": omega,
    }.items():
        rows = "\n".join(map(_vector if values.ndim > 1 else _number, values.tolist()))
        (folder / name).write_text(f"{len(values)}\n(\n{rows}\n)\n", "ascii", newline="\n")


def _templates(context: dict[str, Any]) -> jinja2.Environment:
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader("aerotrain.foam"),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        keep_trailing_newline=True,
    )
    templates.filters.update(number=_number, vector=_vector, quoted=_quoted)
    templates.globals.update(context)
    templates.globals.update(vars(templates.get_template("macros.j2").module))
    return templates


def _context(body: Body, setup: Setup, plan: MeshPlan) -> dict[str, Any]:
    transition = setup.turbulence == "transition"
    tunnel = setup.surroundings if isinstance(setup.surroundings, Tunnel) else None
    blockage = body.frontal_area_m2 / tunnel.area_m2 if tunnel else 0
    domain_m = math.hypot(*(np.ptp(axis.nodes_m) for axis in plan.axes))
    return {
        "body": body,
        "setup": setup,
        "plan": plan,
        "axes": dict(zip("xyz", plan.axes, strict=True)),
        "domain_sides": _domain_sides(setup, plan.half),
        # A tail-only case has its bogie only to stir the air, so that gets no fine cells or layers.
        "obstacles": [
            each for each in plan.patches if setup.inlet and each.name.startswith("bogie")
        ],
        "body_level": BODY_LEVEL,
        "end_level": END_LEVEL,
        "wall_level": 1 if tunnel else 0,
        "merge_tolerance": min(1e-6, 0.01 * plan.layers.first_m / domain_m),
        "com": setup.flavour == "com",
        "stages": stages_of(setup.flavour, unsteady=setup.unsteady),
        "surface_folder": _SURFACE_FOLDERS[setup.flavour],
        "slurm": _slurm_request(plan),
        "transition": transition,
        "turbulence_fields": ["k", "omega", *(_TRANSITION_FIELDS if transition else ())],
        "rough": setup.roughness_m > 0 and not transition,
        "resolved_wall": plan.layers.y_plus < 0.99 * LOG_LAYER_Y_PLUS,
        "speed_cap_mps": 3 * setup.air_speed_mps / (1 - blockage),
        "save_interval": SAVE_INTERVAL,
        "report_interval": 5 if len(plan.patches) <= 15 else 10,
    }


def _domain_sides(setup: Setup, half: bool) -> dict[str, tuple[str, list[tuple[int, ...]]]]:
    """Each boundary's type and its faces of the block. At yaw, air crosses the flanks."""
    sides: dict[str, tuple[str, list[tuple[int, ...]]]] = {
        "inlet": ("patch", [(0, 4, 7, 3)]),
        "outlet": ("patch", [(1, 2, 6, 5)]),
        "ground": ("wall", [(0, 3, 2, 1)]),
        "sky": ("patch", [(4, 5, 6, 7)]),
    }
    low, high = "sky", "sky"
    if half:
        low, sides["centre"] = "centre", ("symmetryPlane", [])
    elif setup.yaw_rad:
        low, high = ("inlet", "outlet") if setup.yaw_rad > 0 else ("outlet", "inlet")
    sides[low][1].append((0, 1, 5, 4))
    sides[high][1].append((3, 7, 6, 2))
    return sides


def _slurm_request(plan: MeshPlan) -> dict[str, int]:
    """About 50,000 cells a rank, and twice the memory and time expected."""
    ranks = int(np.clip(plan.cells // 50_000, 2, 32))
    seconds = plan.cells * (_MESHING_S + plan.iterations * _ITERATION_S / ranks)
    return {
        "ranks": ranks,
        "memory_GB": math.ceil(2 * plan.memory_bytes / 1e9 + ranks / 4),
        "hours": math.ceil(2 * seconds / HOUR),
    }


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def _number(value: float, digits: int = 7) -> str:
    """
    >>> _number(1234.5, 2), _number(1.5e-5)
    ('1200', '1.5e-05')
    """
    return f"{float(f'{value:.{digits}g}'):.12g}"


def _vector(values: Iterable[float], digits: int = 7) -> str:
    return f"({' '.join(_number(value, digits) for value in values)})"


def _write_stl(path: Path, patches: Iterable[Patch]) -> None:
    """Text STL, the kind that can name its regions."""
    with path.open("w", encoding="ascii", newline="\n") as file:
        for patch in patches:
            areas = patch.surface.area_vectors_m2
            normals = areas / np.maximum(np.linalg.norm(areas, axis=1, keepdims=True), 1e-300)
            rows = np.c_[normals, patch.surface.triangles_m.reshape(-1, 9)]
            file.write(f"solid {patch.name}\n")
            for block in np.split(rows, range(_FACETS_AT_ONCE, len(rows), _FACETS_AT_ONCE)):
                file.write(_FACET * len(block) % tuple(block.ravel().tolist()))
            file.write(f"endsolid {patch.name}\n")
