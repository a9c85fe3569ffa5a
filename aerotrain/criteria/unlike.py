"""What sets trains apart besides the shapes that are being compared."""

import math
from collections.abc import Mapping

from aerotrain.criteria.drag import parts_m2
from aerotrain.criteria.record import Design
from aerotrain.errors import listed, warn
from aerotrain.train.kinds import ROUGHNESS_MM
from aerotrain.units import MM

_LIKE_LENGTH = 0.1
_LIKE_ROUGHNESS = 0.1  # which moves friction by 2 %


def unlike_surfaces(designs: Mapping[str, Design]) -> str:
    """What must be said before any winner is named."""
    said = []
    if bare := _bare_shells(designs):
        said.append(f"{listed(bare)} has no running gear, and is set against an equipped train.")
    if finishes := _unlike_finishes(designs):
        said.append(f"The finishes are unlike: {finishes}.")
    return " ".join(said)


def warn_if_unlike(designs: Mapping[str, Design]) -> None:
    lengths_m = [d.figures["length_m"] for d in designs.values() if "length_m" in d.figures]
    if lengths_m and max(lengths_m) > (1 + _LIKE_LENGTH) * min(lengths_m):
        span = f"from {min(lengths_m):.4g} to {max(lengths_m):.4g} m long"
        said = f"The trains are {span}, so their drag differs by more than their noses."
        warn(said, "unlike-lengths", "length_m")
    if bare := _bare_shells(designs):
        said = (
            f"{listed(bare)}: a bare shell with no running gear is set against an equipped "
            "train, so the difference is mostly equipment. Give each the same [equipment] and "
            "finish; a mesh needs a train file that names it."
        )
        warn(said, "unlike-equipment", "equipment")
    if _unlike_finishes(designs):
        said = (
            "Part of the difference is the finish. For like with like, give each the same "
            "body.finish, or give --roughness-mm. A bare mesh is taken as smooth."
        )
        warn(said, "unlike-finishes", "body.finish")
    if len({design.train.air for design in designs.values()}) > 1:
        said = "The trains' [air] sections differ, which moves their C, pressures and energy."
        warn(said, "unlike-air", "air")


def _bare_shells(designs: Mapping[str, Design]) -> list[str]:
    gear_m2 = {n: d.figures["bogies_m2"] for n, d in designs.items() if parts_m2(d.figures)}
    return [name for name in gear_m2 if not gear_m2[name] and any(gear_m2.values())]


def _unlike_finishes(designs: Mapping[str, Design]) -> str:
    found_mm = {n: d.train.roughness_m / MM for n, d in designs.items() if d.train.has_shape}
    if not found_mm or max(found_mm.values()) <= (1 + _LIKE_ROUGHNESS) * min(found_mm.values()):
        return ""
    return listed([f"{name} is {_finish(mm)}" for name, mm in found_mm.items()])


def _finish(roughness_mm: float) -> str:
    named = (word for word, mm in ROUGHNESS_MM.items() if math.isclose(mm, roughness_mm))
    return next(named, f"{roughness_mm:.2g} mm rough")
