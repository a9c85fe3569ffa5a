"""`aerotrain cutting` in Python."""

from collections.abc import Sequence
from typing import Unpack

from aerotrain.api.options import PrefixedMeshOptions
from aerotrain.api.result import AtSpeed, Table
from aerotrain.api.speeds import at_each_speed
from aerotrain.api.train import TrainLike, train_with
from aerotrain.chart import Chart, Pane, Series
from aerotrain.errors import check_range
from aerotrain.train.cutting import checked_cutting, empirical_area_m2
from aerotrain.train.drag import speed_mps_of
from aerotrain.train.flow import flow_of
from aerotrain.train.tunnel import tunnel_train
from aerotrain.tunnel.cutting import FLOOR_WIDTH_M, SLOPE, Cutting, added_share, quick_added_share
from aerotrain.units import KMH


class CuttingResult(AtSpeed):
    """Table: "methods". The empirical figure is a mean over the cutting, and needs its length."""

    cutting: Cutting
    open_C_Ns2_per_m2: float
    added_C_Ns2_per_m2: float
    empirical_added_C_Ns2_per_m2: float | None
    _json_keys = (
        *("name", "speed_kmh", "open_C_Ns2_per_m2", "added_C_Ns2_per_m2", "cutting_factor"),
        *("empirical_added_C_Ns2_per_m2", "cutting"),
    )

    @property
    def title(self) -> str:
        return f"{self.heading} in a cutting {self.cutting.depth_m:g} m deep"

    @property
    def cutting_factor(self) -> float:
        return 1 + self.added_C_Ns2_per_m2 / self.open_C_Ns2_per_m2 if self.open_C_Ns2_per_m2 else 1

    def _summary(self) -> Sequence[str]:
        cutting = self.cutting
        return [
            self.title,
            f"  Cutting         floor {cutting.floor_width_m:g} m wide, slope {cutting.slope:g}",
            f"  Cutting factor  {self.cutting_factor:.4f}, "
            f"on an open-air C of {self.open_C_Ns2_per_m2:.3g} N·s²/m²",
        ]

    def _tables(self) -> Sequence[Table]:
        added = {"potential flow": self.added_C_Ns2_per_m2}
        if self.empirical_added_C_Ns2_per_m2 is not None:
            added["empirical"] = self.empirical_added_C_Ns2_per_m2
        columns = {
            "method": list(added),
            "added_C_Ns2_per_m2": list(added.values()),
            "added_drag_N": [C * (self.speed_kmh * KMH) ** 2 for C in added.values()],
        }
        formats = {"added_C_Ns2_per_m2": ".3g", "added_drag_N": ",.1f"}
        return [Table("methods", "Added drag", columns, formats)]

    def _picture(self) -> Chart:
        methods = self._tables()[0].columns
        bars = Series("added drag", methods["method"], methods["added_drag_N"], "bars")
        return Chart(self.title, [Pane("", "Added drag (N)", [bars])])


@at_each_speed({"added_C_Ns2_per_m2": "Added C (N·s²/m²)", "cutting_factor": "Cutting factor"})
def cutting_drag(
    train: TrainLike,
    *,
    depth_m: float,
    floor_width_m: float = FLOOR_WIDTH_M,
    slope: float = SLOPE,
    length_m: float | None = None,
    speed_kmh: float | None = None,
    **mesh: Unpack[PrefixedMeshOptions],
) -> CuttingResult:
    """The drag that a cutting adds. It is checked against CFD, and no measurement.

    Parameters
    ----------
    train
        A `Train`, or whatever `load_train` takes.
    depth_m, floor_width_m
        The cutting's depth, and the width of its floor.
    slope
        Run over rise of its sides; 0 is a sheer wall.
    length_m
        Its length. With this, the empirical rule for tunnels and cuttings is given too.
    speed_kmh
        One speed or several. By default, the train's top speed.
    units, mesh_length_m, forward, up, clearance_m, roughness_mm, as_drawn
        As in `load_train`, where `mesh_length_m` is `length_m`.

    Returns
    -------
    CuttingResult
        `cutting_factor` and `added_C_Ns2_per_m2`. Several speeds give a `SpeedSweep` of these.

    References
    ----------
    Biliński and others, "Opory ruchu pociągów metra", eq. 12, for the empirical rule.
    The manual: docs/tunnels.md#cuttings.
    """
    train = train_with(train, mesh)
    speed_mps = speed_mps_of(train, speed_kmh)
    train.air.check_mach(speed_mps)
    cutting = checked_cutting(depth_m, floor_width_m, slope)
    check_range("The cutting's length_m", length_m, 0.1)
    described, C_per_m2 = tunnel_train(train, speed_mps), train.air.dynamic_pressure_Pa(1.0)
    if train.has_shape:
        share = added_share(flow_of(train), cutting)
    else:
        share = quick_added_share(described, cutting)
    empirical_m2 = None if length_m is None else empirical_area_m2(described, cutting, length_m)
    return CuttingResult(
        train=train,
        speed_kmh=round(speed_mps / KMH, 9),
        cutting=cutting,
        open_C_Ns2_per_m2=described.drag_area_m2 * C_per_m2,
        added_C_Ns2_per_m2=share * described.drag_area_m2 * C_per_m2,
        empirical_added_C_Ns2_per_m2=None if empirical_m2 is None else empirical_m2 * C_per_m2,
    )
