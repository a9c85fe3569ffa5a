"""The shape that a [body] section's mesh describes."""

import re
from functools import partial
from pathlib import Path

from aerotrain.drag.buildup import DragModel
from aerotrain.errors import AerotrainError, InputError, quietly, warn
from aerotrain.flow.solver import solve
from aerotrain.formats.meshes.file import MeshFile, read_mesh
from aerotrain.formats.schema.shape import BodySection
from aerotrain.geometry.body import Body
from aerotrain.geometry.mesh.extend import extended, has_tail
from aerotrain.geometry.mesh.hints import Hints
from aerotrain.geometry.mesh.reading import CLOSE, MeshReading
from aerotrain.geometry.mesh.repair import aspect_ratios, compact, merged
from aerotrain.geometry.mesh.skin import Skin, skin_as, skin_of
from aerotrain.geometry.repanel import panel_body
from aerotrain.geometry.surface import Surface

SLIVER_ASPECT = 100.0
_SAME_LENGTH = 0.02
_SAME_DRAG, _MOST_RIVALS = 0.03, 2
_TRIAL_PANELS, _TRIAL_SPEED_MPS = 1500, 50.0


def mesh_skin(
    section: BodySection, folder: Path, source: Path | None = None
) -> tuple[MeshFile, Skin]:
    """The mesh as it was read, and its skin. `source` is the train's own file, if it has one."""
    path = folder / str(section.mesh)
    mesh = read_mesh(path)
    given = section.units, section.forward, section.up, section.mesh_length_m
    in_train_file = source is not None and source.name != path.name
    hints = Hints(path.name, *given, mesh.units, mesh.up, section.as_drawn, in_train_file)
    skin = skin_of(mesh.surface, hints, section.clearance_m)
    _warn_of_rivals(skin, hints, section.clearance_m)
    return mesh, skin


def _warn_of_rivals(skin: Skin, hints: Hints, clearance_m: float | None) -> None:
    """Name the likeliest other reading that is close and has another drag."""

    def change(rival: MeshReading) -> tuple[Body, float]:
        body = skin_as(rival, hints, clearance_m).body
        return body, _bare_drag_m2(body) / _bare_drag_m2(skin.body)

    taken, *others = skin.readings
    for rival in (each for each in others[:_MOST_RIVALS] if each.cost < taken.cost + CLOSE):
        try:
            body, ratio = quietly(partial(change, rival))
        except AerotrainError:  # then it is no train
            continue
        if abs(ratio - 1) > _SAME_DRAG:
            options = rival.options_from(taken)
            half = " once it is mirrored" if rival.cut is not None else ""
            warn(
                f"{hints.name} could nearly as well be a train {body.length_m:.3g} m long and "
                f"{body.hull.width_m:.3g} m wide{half}, with {rival.up} up and {ratio:.3g} times "
                "the drag. See aerotrain inspect --plot, and if that is meant, "
                f"{hints.cure(*options) if options else 'export it whole'}.",
                "mesh-ambiguous",
                f"body.{options[0].partition('=')[0]}" if options else None,
            )
            return


def _bare_drag_m2(body: Body) -> float:
    flow = solve(panel_body(body, _TRIAL_PANELS))
    return DragModel(body).build_up(flow, _TRIAL_SPEED_MPS).drag_area_m2


def whole_train(skin: Skin, section: BodySection, folder: Path, length_m: float | None) -> Body:
    """A skin's body, with the length and the tail that the train file asks for."""
    own_m, name = skin.body.overall_length_m, str(folder / str(section.mesh))
    if length_m is None:
        if section.extend or section.tail_mesh:
            raise InputError(f"{name} cannot be extended without the train's length_m. Add it.")
        return skin.body
    if abs(own_m - length_m) <= _SAME_LENGTH * length_m and not section.tail_mesh:
        return skin.body
    mismatch = f"{name} is {own_m:.4g} m long, and the train's length_m is {length_m:g}"
    if own_m > (1 + _SAME_LENGTH) * length_m:
        raise InputError(
            f"{mismatch}. Correct length_m or the units, or scale it by mesh_length_m."
        )
    if section.extend is False:
        raise InputError(f"{mismatch}. Correct length_m or the units, or set extend = true.")
    tail = _tail_skin(skin, section, folder / section.tail_mesh) if section.tail_mesh else None
    body = extended(skin, length_m, tail, name)
    if not section.extend and tail is None:
        how = "stretched in the middle" if has_tail(skin.body) else "given a mirrored tail"
        warn(
            f"{mismatch}, so it was extended at constant section and {how}. "
            "Set extend = true in [body] to confirm that."
        )
    return body


def placed_surface(section: BodySection, folder: Path, source: Path | None = None) -> Surface:
    """The mesh's own triangles in the package's frame, closed and facing outwards."""
    skin, name = mesh_skin(section, folder, source)[1], folder / str(section.mesh)
    if not skin.uses_own_solids:
        raise InputError(
            f"{name} is too open or too tangled to be closed, so its own triangles cannot be "
            "panels. Leave out --keep-mesh to have it re-panelled."
        )
    if len(skin.body.solids) > 1:
        warn(
            f"{name} has {len(skin.body.solids)} parts, and the flow is wrong where they touch or "
            "overlap. Leave out --keep-mesh to have its outer skin re-panelled."
        )
    surface = merged(skin.body.solids)
    aspects = aspect_ratios(surface)
    if slivers := int((aspects > SLIVER_ASPECT).sum()):
        warn(
            f"{name} has {slivers:,} triangles over {SLIVER_ASPECT:g} times as long as wide, which "
            "give false pressure peaks. Leave out --keep-mesh to have it re-panelled."
        )
    return compact(surface.vertices_m, surface.faces[aspects < 1e12])


def _tail_skin(head: Skin, section: BodySection, path: Path) -> Skin:
    """The tail mesh, read with the head's unit and axes."""
    mesh, frame = read_mesh(path), head.frame
    scaled = Surface(mesh.surface.vertices_m * frame.metres_per_unit, mesh.surface.faces)
    as_drawn = re.sub(r"part\d+", "", section.as_drawn or "")  # which is the head's
    hints = Hints(path.name, "m", frame.forward, frame.up, as_drawn=as_drawn, in_train_file=True)
    tail = skin_of(scaled, hints, section.clearance_m)
    ratio = tail.body.hull.section_area_m2 / head.body.hull.section_area_m2
    if not 0.5 < ratio < 2:
        raise InputError(
            f"{path} has {ratio:.3g} times the section of {section.mesh}. "
            "Export both with the same unit and axes."
        )
    if abs(ratio - 1) > 0.05:
        warn(
            f"{path.name} has {ratio:.3g} times the head's section; the train tapers between them."
        )
    return tail
