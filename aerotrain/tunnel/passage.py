"""The drag that a tunnel adds, by the piston method or from the waves."""

from aerotrain.errors import check_range, warn
from aerotrain.tunnel.model import AddedDrag, RailTunnel, TunnelTrain, floored
from aerotrain.tunnel.piston import piston_drag
from aerotrain.tunnel.waves import Waves

_MOST_FRICTION, _USUAL_FRICTION = 0.2, 0.018
_MISMATCH = 0.15


def checked_fanning(name: str, friction: float) -> float:
    if check_range(name, friction, 0, _MOST_FRICTION) > _USUAL_FRICTION:
        warn(f"A {name} of {friction:g} is high for a Fanning factor. Divide a Darcy factor by 4.")
    return friction


def physical_drag(
    train: TunnelTrain, tunnel: RailTunnel, waves: Waves | None, method: str
) -> AddedDrag:
    """With a warning where the waves show that the chosen `method` is far off."""
    added = waves.added if waves and method == "wave" else piston_drag(train, tunnel)
    if waves:
        excess = (waves.added.mean_m2 - added.mean_m2) / (train.drag_area_m2 + added.mean_m2)
        if abs(excess) > _MISMATCH:
            warn(f"Compressibility changes the drag by {excess:+.0%} here. Use --method wave.")
    return floored(added, train, tunnel)
