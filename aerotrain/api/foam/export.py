"""The function behind `aerotrain foam export`."""

import math
import shlex
from collections.abc import Mapping, Sequence
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any, Unpack

from aerotrain.api.result import Result, public_job
from aerotrain.api.train import MeshOptions, TrainLike, train_with
from aerotrain.errors import InputError, check_range, chosen, warn
from aerotrain.foam.case import write_case
from aerotrain.foam.note import NOTE_NAME, Note, write_note
from aerotrain.foam.plan import MeshPlan, plan_mesh
from aerotrain.foam.process import locked
from aerotrain.foam.setup import QUALITIES, TURBULENCE_MODELS, Setup
from aerotrain.foam.stages import STAGES
from aerotrain.foam.surroundings import Surroundings, Tunnel
from aerotrain.foam.vehicles import noted_vehicles
from aerotrain.formats.files import PathLike, atomic_folder
from aerotrain.geometry.body import Body
from aerotrain.train.cfd import source_of
from aerotrain.train.drag import speed_mps_of
from aerotrain.train.equipment import equipped_body_of, pieces_of
from aerotrain.train.kinds import model_scale
from aerotrain.train.model import Train
from aerotrain.train.tail_only import tail_only_of
from aerotrain.tunnel.cutting import FLOOR_WIDTH_M, Cutting
from aerotrain.units import KMH

MOST_YAW_DEG = 60
_MANY_CELLS, _MOST_CELLS = 5_000_000, 200_000_000
_FULL_SIZE_REYNOLDS = 3e7
_TRACK_ROUGHNESS_M = 0.04  # as sand; model-estimated from the size of ballast


class FoamExportResult(Result):
    """Where the case is, and what to expect of its mesh."""

    folder: Path
    name: str
    speed_kmh: float
    situation: str
    flavour: str
    quality: str
    half_model: bool
    patches: tuple[str, ...]
    expected_cells: int
    expected_memory_GB: float
    y_plus: float
    layers: int
    inflow: Mapping[str, float] | None = None  # of a tail-only case
    time_steps: int | None = None  # of an unsteady one

    def _json(self) -> Mapping[str, Any]:
        return vars(self)

    def _summary(self) -> Sequence[str]:
        patches = (
            self.patches if len(self.patches) < 7 else (*self.patches[:3], "…", *self.patches[-2:])
        )
        more = []
        if air := self.inflow:
            more.append(
                f"  Inlet    a layer of {air['layer_m']:.2g} m; wakes of {air['roof_wake_m2']:.2g} "
                f"m² over the roof and {air['gear_wake_m2']:.2g} m² beside the floor; "
                f"{air['underfloor_speed']:.2f} of the speed under it"
            )
        if self.time_steps:
            more.append(f"  Time     {self.time_steps:,} steps, each about two iterations' work")
        return [
            f"{self.name} at {self.speed_kmh:g} km/h, {self.situation}",
            f"  Case     {self.folder}, for openfoam.{self.flavour}",
            f"  Mesh     {self.quality}, {'half' if self.half_model else 'full'} model, "
            f"{self.layers} layers for y+ near {float(f'{self.y_plus:.2g}'):g}",
            f"  Expect   about {self.expected_cells:,} cells and {self.expected_memory_GB:.1f} GB",
            f"  Patches  {', '.join(patches)}",
            *more,
            f"  Next     aerotrain foam run {shlex.quote(str(self.folder))}",
        ]


@public_job
def export_foam(
    train: TrainLike,
    folder: PathLike,
    *,
    equipment: bool = False,
    tail_only: bool = False,
    speed_kmh: float | None = None,
    quality: str = "standard",
    flavour: str = "com",
    turbulence: str = "sst",
    y_plus: float | None = None,
    yaw_deg: float = 0.0,
    tunnel_area_m2: float | None = None,
    cutting_depth_m: float | None = None,
    cutting_width_m: float | None = None,
    whole: bool = False,
    overwrite: bool = False,
    **mesh: Unpack[MeshOptions],
) -> FoamExportResult:
    """Write an OpenFOAM case that runs unedited. This needs no OpenFOAM.

    Parameters
    ----------
    train
        A `Train`, or whatever `load_train` takes.
    folder
        Where to write it.
    equipment
        Build the train's [equipment] on to its shape, with a patch a part, over rough track.
    tail_only
        Mesh only the tail and the last bogie. The inlet carries the air that the rest has slowed.
    speed_kmh
        By default, the train's top speed.
    quality
        "draft", "standard" or "fine".
    flavour
        "com", or "org" for openfoam.org 11 and later.
    turbulence
        "sst"; "transition" for scale models; or "ddes" for an unsteady run of both halves.
    y_plus
        Size the layers for this y+.
    yaw_deg
        The air's angle in a side wind.
    tunnel_area_m2
        Run in a tunnel of this section.
    cutting_depth_m, cutting_width_m
        Or in a cutting this deep, with a floor this wide (10 m by default).
    whole
        Mesh both halves. Otherwise a symmetric train is meshed as a half, unless it is yawed.
    overwrite
        Replace a case that is already there.
    units, length_m, forward, up, clearance_m, roughness_mm, as_drawn
        As in `load_train`.

    Returns
    -------
    FoamExportResult
        `folder`, `patches`, `expected_cells` and `expected_memory_GB`.

    References
    ----------
    The manual: docs/openfoam.md#export.
    """
    train, folder = train_with(train, mesh), Path(folder)
    speed_mps, inlet = speed_mps_of(train, speed_kmh), None
    if tail_only:
        equipment = bool(pieces_of(train) or (equipment and equipped_body_of(train)))
        body, inlet = tail_only_of(train, speed_mps)
    else:
        body = equipped_body_of(train) if equipment else train.body
    setup = Setup(
        train.name,
        speed_mps,
        train.air,
        train.roughness_m,
        quality=QUALITIES[chosen("--quality", quality, QUALITIES)],
        flavour=chosen("--flavour", flavour, STAGES),
        turbulence=chosen("--turbulence", turbulence, TURBULENCE_MODELS),
        yaw_rad=math.radians(check_range("yaw_deg", yaw_deg, -MOST_YAW_DEG, MOST_YAW_DEG)),
        surroundings=_surroundings(tunnel_area_m2, cutting_depth_m, cutting_width_m),
        y_plus=check_range("y_plus", y_plus, 0.1, 1e5),
        whole=whole,
        inlet=inlet,
    )
    _check_flow(train, setup)
    if overwrite:
        _check_replaceable(folder, train)
    with atomic_folder(folder, overwrite=overwrite) as scratch:
        plan = fill_case(scratch, train, body, setup, equipment=equipment)
    return FoamExportResult(
        folder=folder,
        name=train.name,
        speed_kmh=round(setup.speed_mps / KMH, 9),
        situation=setup.situation,
        flavour=setup.flavour,
        quality=setup.quality.name,
        half_model=plan.half,
        patches=tuple(patch.name for patch in plan.patches),
        expected_cells=plan.cells,
        expected_memory_GB=plan.memory_bytes / 1e9,
        y_plus=plan.layers.y_plus,
        layers=plan.layers.count,
        inflow=asdict(inlet.inflow) if inlet else None,
        time_steps=plan.iterations if setup.unsteady else None,
    )


def fill_case(folder: Path, train: Train, body: Body, setup: Setup, *, equipment: bool) -> MeshPlan:
    """Write the case into an empty folder. Equipment runs over rough track."""
    if equipment:
        roughness_m = _TRACK_ROUGHNESS_M * model_scale(body.hull.width_m)
        setup = replace(setup, track_roughness_m=roughness_m)
    plan = plan_mesh(body, setup)
    _check_size(plan)
    write_case(folder, body, setup, plan)
    write_note(folder, _note(train, body, setup, plan, equipment))
    return plan


def _surroundings(
    area_m2: float | None, depth_m: float | None, width_m: float | None
) -> Surroundings:
    if width_m is not None and not depth_m:
        raise InputError("--cutting-width-m needs a cutting. Give --cutting-depth-m too.")
    if area_m2 is not None:
        if depth_m:
            raise InputError("Give either --tunnel-area-m2 or --cutting-depth-m.")
        return Tunnel(check_range("tunnel_area_m2", area_m2, 1e-3, 1000))
    if not depth_m:
        return None
    depth_m = check_range("cutting_depth_m", depth_m, 1e-3, 100)
    return Cutting(depth_m, check_range("cutting_width_m", width_m, 1e-2, 200) or FLOOR_WIDTH_M)


def _check_flow(train: Train, setup: Setup) -> None:
    train.air.check_mach(setup.air_speed_mps)
    if setup.inlet and (setup.yaw_rad or setup.surroundings or setup.turbulence == "transition"):
        raise InputError(
            "The inlet of a tail-only case is for a turbulent layer in still, open air. With yaw, "
            "walls or transition, leave --tail-only out."
        )
    if setup.unsteady and setup.flavour != "com":
        raise InputError("openfoam.org has no SST DDES model. Export with --flavour com.")
    if isinstance(setup.surroundings, Tunnel):
        if setup.yaw_rad:
            raise InputError("There is no side wind in a tunnel. Leave --yaw-deg out.")
        warn(
            "The air ahead of the train is at rest, as in an endless tunnel, so the drag is an "
            "upper bound. `aerotrain tunnel` allows for the air that a train pushes along."
        )
    reynolds = setup.air_speed_mps * train.body.length_m / train.air.kinematic_viscosity_m2_per_s
    if setup.turbulence == "transition":
        if reynolds > _FULL_SIZE_REYNOLDS:
            warn("A train this large is turbulent from its nose. Transition is for scale models.")
        if setup.roughness_m:
            warn("The transition model takes the skin as smooth, so its roughness is left out.")


def _check_replaceable(folder: Path, train: Train) -> None:
    """--overwrite empties the folder, so it is only for a case at rest that holds no input."""
    if not folder.is_dir() or not any(folder.iterdir()):
        return
    for file in train.files:
        if file.resolve().is_relative_to(folder.resolve()):
            raise InputError(f"{folder} holds {file}, which would be lost. Choose another folder.")
    if not (folder / NOTE_NAME).is_file():
        raise InputError(
            f"{folder} is not a case that aerotrain exported, so it is not overwritten. "
            "Empty it yourself, or choose another folder."
        )
    with locked(folder):
        pass


def _check_size(plan: MeshPlan) -> None:
    size = f"The mesh would have about {plan.cells:,} cells"
    if plan.cells > _MOST_CELLS:
        raise InputError(f"{size}, and the limit is {_MOST_CELLS:,}. Take fewer cars, or draft.")
    if plan.cells > _MANY_CELLS:
        warn(f"{size} and need {plan.memory_bytes / 1e9:.0f} GB. A few cars serve to compare ends.")


def _note(train: Train, body: Body, setup: Setup, plan: MeshPlan, equipment: bool) -> Note:
    return Note(
        name=train.name,
        flavour=setup.flavour,
        quality=setup.quality.name,
        turbulence=setup.turbulence,
        situation=setup.situation,
        open_air=not setup.yaw_rad and setup.surroundings is None,
        half=plan.half,
        equipment=equipment,
        speed_mps=setup.speed_mps,
        density_kg_per_m3=train.air.density_kg_per_m3,
        viscosity_m2_per_s=train.air.kinematic_viscosity_m2_per_s,
        frontal_area_m2=train.body.frontal_area_m2,
        patches=[patch.name for patch in plan.patches],
        source=source_of(train),
        yaw_deg=round(math.degrees(setup.yaw_rad), 9),
        vehicles=[] if setup.inlet else noted_vehicles(body, plan.patches),
        inlet=setup.inlet,
        time_step_s=plan.time_step_s,
        start_up_steps=plan.start_up_steps,
    )
