"""The function behind `aerotrain flow`."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import Unpack

import numpy as np

from aerotrain.api.result import Result, Table, public_job
from aerotrain.api.train import MeshOptions, TrainLike, train_with
from aerotrain.arrays import Floats
from aerotrain.chart import Chart, Pane, Series
from aerotrain.drag.boundary_layer import Layer
from aerotrain.errors import InputError, check_range, for_caller, warn
from aerotrain.flow.field import Flow
from aerotrain.flow.solver import solve
from aerotrain.formats.files import PathLike, check_not_input
from aerotrain.formats.meshes.vtk import check_vtk_name, write_vtk
from aerotrain.geometry.repanel import panel_body
from aerotrain.train.drag import speed_mps_of
from aerotrain.train.flow import model_of, own_triangles

_SHOWN_WIDTHS = 5
_ATTACHED_YAW_DEG = 10.0
_UNREAL_CP = -4.0
_TO_SEE = "  Pass --out flow.vtu to see it in ParaView."


class FlowResult(Result):
    """Table: "surface", with a row for each panel solved (those at y ≥ 0 if it is symmetric)."""

    name: str
    flow: Flow
    layer: Layer | None
    out: Path | None
    _json_keys = ("name", "panels", "cp_min", "cp_max", "solve_s", "out")

    @property
    def panels(self) -> int:
        """Over the whole body."""
        return len(self.flow.panels) * self.flow.panels.copies

    @property
    def cp_min(self) -> float:
        return float(self.flow.cp.min())

    @property
    def cp_max(self) -> float:
        return float(self.flow.cp.max())

    @property
    def solve_s(self) -> float:
        return self.flow.solve_s

    def _values(self) -> dict[str, Floats]:
        values = {"Cp": self.flow.cp}
        if layer := self.layer:
            values |= {
                "Cf": layer.cf,
                "separation": layer.separated,
                "layer_thickness_m": layer.thickness_m,
            }
        return values

    def _summary(self) -> Sequence[str]:
        place = "over the ground" if self.flow.ground else "in free air"
        symmetry = ", solved on one side" if self.flow.panels.half else ""
        return [
            f"Potential flow round {self.name}, {place}",
            f"  Panels  {self.panels:,}{symmetry}, in {self.solve_s:.2f} s",
            f"  Cp      {self.cp_min:.3f} to {self.cp_max:.3f}",
            f"  Wrote   {self.out}" if self.out else for_caller(_TO_SEE),
        ]

    def _tables(self) -> Sequence[Table]:
        panels = self.flow.panels
        places = dict(zip(("x_m", "y_m", "z_m"), panels.centres_m.T, strict=True))
        columns = {**places, "area_m2": panels.areas_m2, **self._values()}
        return [Table("surface", "The surface", columns, printed=False)]

    def _picture(self) -> Chart:
        """Cp on every panel near the two ends, by the way that it faces."""
        flow = self.flow
        x_m, normals = flow.panels.centres_m[:, 0], flow.panels.normals
        is_side = np.abs(normals[:, 1]) >= np.abs(normals[:, 2])
        is_up = normals[:, 2] > 0
        groups = {"sides": is_side, "floor": ~is_side & ~is_up, "roof": ~is_side & is_up}
        series = [Series(name, x_m[rows], flow.cp[rows], "points") for name, rows in groups.items()]
        length_m = float(x_m.max())
        shown_m = min(_SHOWN_WIDTHS * 2 * np.abs(flow.panels.centres_m[:, 1]).max(), length_m / 2)
        ends = {
            "Nose": (-0.02 * shown_m, shown_m),
            "Tail": (length_m - shown_m, length_m + 0.02 * shown_m),
        }
        panes = [
            Pane("Distance from the nose (m)", "Cp", series, end, x_range=span_m)
            for end, span_m in ends.items()
        ]
        return Chart(f"Potential flow round {self.name}", panes)


@public_job
def solve_flow(
    train: TrainLike,
    *,
    out: PathLike | None = None,
    free_air: bool = False,
    panels: int | None = None,
    keep_mesh: bool = False,
    yaw_deg: float = 0.0,
    speed_kmh: float | None = None,
    **mesh: Unpack[MeshOptions],
) -> FlowResult:
    """The potential flow over a train's surface, and its boundary layer.

    Parameters
    ----------
    train
        A `Train`, or whatever `load_train` takes.
    out
        A .vtu or .vtk file for the cell data Cp, velocity (as a share of the air speed), Cf,
        separation and layer_thickness_m.
    free_air
        Leave out the ground.
    panels
        How many cover the whole body; 6000 by default.
    keep_mesh
        Solve on the mesh's own triangles. That gives Cp and the velocity only.
    yaw_deg
        The air's angle to the train.
    speed_kmh
        For the boundary layer. By default, the train's top speed.
    units, length_m, forward, up, clearance_m, roughness_mm, as_drawn
        As in `load_train`.

    Returns
    -------
    FlowResult
        `cp_min`, `cp_max`, and the table "surface" with a row for each panel.

    References
    ----------
    The manual: docs/panel-method.md.
    """
    train = train_with(train, mesh)
    path = None if out is None else Path(out)
    if path:
        check_vtk_name(path)
        check_not_input(path, train.files)
    if keep_mesh and panels is not None:
        raise InputError("Give either --panels or --keep-mesh.")
    if abs(check_range("yaw_deg", yaw_deg, -90, 90)) > _ATTACHED_YAW_DEG:
        warn(f"Past {_ATTACHED_YAW_DEG:g}° of yaw the lee side separates, which is not modelled.")
    grid = (
        own_triangles(train)
        if keep_mesh
        else panel_body(train.body, panels, False if yaw_deg else None)
    )
    flow = solve(grid, ground=not free_air, yaw_rad=math.radians(yaw_deg))
    if flow.cp.min() < _UNREAL_CP:
        warn(f"Cp falls below {_UNREAL_CP:g} on a sharp edge. Real flow separates there instead.")
    layer = None
    if not keep_mesh:
        speed_mps = speed_mps_of(train, speed_kmh)
        train.air.check_mach(speed_mps)
        layer = model_of(train).build_up(flow, speed_mps).layer
    result = FlowResult(name=train.name, flow=flow, layer=layer, out=path)
    if path:
        write_vtk(path, grid, {**result._values(), "velocity": flow.velocity})
    return result
