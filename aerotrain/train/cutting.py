"""The drag that a cutting adds to a train."""

from aerotrain.errors import check_range, warn
from aerotrain.train.drag import build_up_of
from aerotrain.train.flow import flow_of
from aerotrain.train.model import Train
from aerotrain.tunnel.bore import RailTunnel
from aerotrain.tunnel.cutting import FLOOR_WIDTH_M, SLOPE, Cutting, added_share
from aerotrain.tunnel.empirical import empirical_drag
from aerotrain.tunnel.model import MOST_BLOCKAGE, TunnelTrain


def added_drag_area_m2(train: Train, speed_mps: float, depth_m: float) -> float:
    """What a cutting of the usual width and slope adds to the drag build-up."""
    cutting, flow = checked_cutting(depth_m, FLOOR_WIDTH_M, SLOPE), flow_of(train)
    return added_share(flow, cutting) * build_up_of(train, speed_mps).drag_area_m2


def checked_cutting(depth_m: float, floor_width_m: float, slope: float) -> Cutting:
    cutting = Cutting(
        check_range("The cutting's depth_m", depth_m, 0, 1000),
        check_range("floor_width_m", floor_width_m, 0.01, 10_000),
        check_range("slope", slope, 0, 100),
    )
    warn("Drag in a cutting is not validated by any measurement, and is checked only by CFD.")
    return cutting


def empirical_area_m2(train: TunnelTrain, cutting: Cutting, length_m: float) -> float | None:
    if train.area_m2 > MOST_BLOCKAGE * cutting.area_m2:
        warn("The empirical rule is left out: it needs a cutting larger than the train's section.")
        return None
    warn("The empirical rule takes the cutting as a roofed tunnel, so read it as an upper bound.")
    return empirical_drag(train, RailTunnel.horseshoe(length_m, cutting.area_m2)).mean_m2
