"""A body with its equipment cut into it and built on to it, as one solid for CFD and for CAD."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
from manifold3d import Error, Manifold, Mesh64, OpType

from aerotrain.errors import warn
from aerotrain.geometry import equipment as plain
from aerotrain.geometry.body import Body, Zone
from aerotrain.geometry.equipment import Piece, Seat
from aerotrain.geometry.surface import Surface

_SKIRT_THICKNESS_M, _SHALLOWEST_M, _SHORTEST_M = 0.18, 0.03, 0.15
_WHEEL_RADIUS_M, _WHEEL_WIDTH_M, _HALF_GAUGE_M, _AXLE_RADIUS_M = 0.46, 0.14, 0.75, 0.1
_ROOT_M = 0.5  # how far a piece reaches into a rounded skin, so that it meets it all along
_RAMP_M = 4.0
_LONGEST_EDGE = 40  # widths
_ROLLER_SIDES = 24
_NOTHING = Manifold()


def equipped(body: Body, pieces: Sequence[Piece]) -> Body:
    """The body with these pieces in its solids, and a zone of faces for each part."""
    if not pieces:
        return body
    # Triangles as long as a long train would each be tried against every piece.
    shell = _shell(body).refine_to_length(_LONGEST_EDGE * body.hull.width_m)
    bare = _Stretches(shell)
    shell += _union(_ramp(bare, piece) for piece in pieces if isinstance(piece, plain.StepFairing))
    stretches = _Stretches(shell)
    names: dict[int, str] = {}
    cuts, additions = [], []
    for piece, name in zip(pieces, _names(pieces), strict=True):
        cut, added = (solid.as_original() for solid in _cut_and_addition(piece, stretches))
        names |= {solid.original_id(): name for solid in (cut, added) if not solid.is_empty()}
        cuts.append(cut)
        additions.append(added)
    mesh = (shell - _union(cuts) + _union(additions)).to_mesh64()
    faces = defaultdict(list)
    borders = np.array(mesh.run_index, dtype=np.int64) // 3
    for source, first, end in zip(mesh.run_original_id, borders, borders[1:], strict=False):
        if source in names and end > first:
            faces[names[source]].append(np.arange(first, end))
    zones = (
        Zone(name, np.concatenate(faces[name]), fine=name.startswith("pantograph"))
        for name in dict.fromkeys(names.values())
        if name in faces
    )
    whole = Surface(np.array(mesh.vert_properties), np.array(mesh.tri_verts, dtype=np.int64))
    return replace(body, solids=(whole,), zones=tuple(zones))


class _Stretches:
    """A shell that is halved as often as it takes, so that a slice costs no more on a long one."""

    def __init__(self, shell: Manifold) -> None:
        self.shell = shell
        self.start_m, _, _, self.end_m, _, _ = shell.bounding_box()
        self.halves: list[_Stretches] = []

    def slice(self, seat: Seat, x_m: float, length_m: float) -> Manifold:
        middle_m, overlap_m = (self.start_m + self.end_m) / 2, 5 * seat.width_m
        if self.end_m - self.start_m < 6 * overlap_m:
            return self.shell ^ _slab(seat, x_m, length_m)
        self.halves = self.halves or [
            _Stretches(self.shell.trim_by_plane((way, 0, 0), way * middle_m - overlap_m))
            for way in (-1, 1)
        ]
        half = self.halves[int(x_m > middle_m)]
        if half.start_m < x_m - length_m / 2 and x_m + length_m / 2 < half.end_m:
            return half.slice(seat, x_m, length_m)
        return self.shell ^ _slab(seat, x_m, length_m)


def _names(pieces: Sequence[Piece]) -> Iterable[str]:
    """Bogies, gaps and pantographs are counted from the head. The rest go by their car."""
    counts: Counter[str] = Counter()
    for piece in pieces:
        word = type(piece).__name__.lower()
        counts[word] += 1
        match piece:
            case plain.Hollow() | plain.Case():
                yield f"underbody_{piece.seat.car}"
            case plain.RoofBox():
                yield f"roof_gear_{piece.seat.car}"
            case plain.Plough() | plain.Coupler():
                yield word
            case _:
                yield f"{word}_{counts[word]}"


def _cut_and_addition(piece: Piece, shell: _Stretches) -> tuple[Manifold, Manifold]:
    seat, x_m, scale = piece.seat, piece.x_m, piece.seat.scale

    def placed(solid: Manifold, z_m: float = 0.0) -> Manifold:
        return solid.scale((scale,) * 3).translate((x_m, 0, z_m))

    match piece:
        case plain.Bogie(cuts_bay=cuts_bay):
            cut = _bay(shell, seat, x_m, piece.length_m, piece.top_m, piece.open_m)
            return cut if cuts_bay else _NOTHING, placed(_bogie(piece.axles, piece.top_m / scale))
        case plain.Hollow(length_m=length_m, depth_m=depth_m) if _shows(seat, length_m, depth_m):
            open_m = 0.0 if piece.skirted else depth_m
            return _bay(shell, seat, x_m, length_m, seat.floor_m + depth_m, open_m), _NOTHING
        case plain.Case(length_m=length_m, drop_m=drop_m) if _shows(seat, length_m, drop_m):
            top_m = min(seat.floor_m + scale * _ROOT_M, (seat.floor_m + seat.roof_m) / 2)
            box = _box(length_m, scale * plain.CASE_WIDTH_M, seat.floor_m - drop_m, top_m)
            return _NOTHING, box.translate((x_m, 0, 0))
        case plain.Plough():
            return _NOTHING, placed(_plough(piece.hem_m / scale, piece.top_m / scale))
        case plain.Coupler():
            reach_m, width_m, height_m = plain.COUPLER_M
            head = _box(2 * reach_m, width_m, -height_m / 2, height_m / 2)
            return _NOTHING, placed(head, piece.z_m)
        case plain.Gap(length_m=length_m, depth_m=depth_m) if _shows(seat, length_m, depth_m):
            return _groove(shell, piece), _NOTHING
        case plain.RoofBox(length_m=length_m, height_m=height_m) if _shows(
            seat, length_m, height_m
        ):
            box = _roof_box(length_m / scale, height_m / scale, faired=piece.faired)
            return _NOTHING, placed(box, seat.roof_m)
        case plain.Pantograph():
            length_m, width_m, depth_m = plain.WELL_M
            well = _box(length_m, width_m, -depth_m, 1) if piece.in_well else _NOTHING
            return placed(well, seat.roof_m), placed(_pantograph(piece), seat.roof_m)
    return _NOTHING, _NOTHING


def _shows(seat: Seat, length_m: float, depth_m: float) -> bool:
    """Whether a piece is large enough to be built. A mesher would make a mess of a smaller one."""
    return length_m >= seat.scale * _SHORTEST_M and depth_m >= seat.scale * _SHALLOWEST_M


def _bay(
    shell: _Stretches, seat: Seat, x_m: float, length_m: float, top_m: float, open_m: float
) -> Manifold:
    """What to cut from the floor up to `top_m`, leaving a skirt above the flanks' opening."""

    def up_to(height_m: float) -> Manifold:
        return _box(length_m, 2 * seat.width_m, -1, height_m).translate((x_m, 0, 0))

    if seat.floor_m + open_m >= top_m * (1 - 1e-9):
        return up_to(top_m)
    narrowed = 1 - 2 * seat.scale * _SKIRT_THICKNESS_M / seat.width_m
    inner = shell.slice(seat, x_m, 1.1 * length_m).scale((1, narrowed, 1))
    within = up_to(top_m) ^ inner.translate((0, 0, -top_m))
    return within + up_to(seat.floor_m + open_m) if open_m else within


def _ramp(shell: _Stretches, fairing: plain.StepFairing) -> Manifold:
    """From the larger car's end, over the smaller one."""
    step, length_m = fairing.step, fairing.seat.scale * _RAMP_M
    onwards = 1 if step.rearward_area_m2 > step.forward_area_m2 else -1
    ramp = shell.slice(fairing.seat, fairing.x_m + onwards * 0.49 * length_m, length_m).hull()
    return ramp.scale((1, 0.999, 1))  # just within the flanks, so that no slivers are left there


def _groove(shell: _Stretches, gap: plain.Gap) -> Manifold:
    seat = gap.seat
    height_m, middle_m = seat.roof_m - seat.floor_m, (seat.roof_m + seat.floor_m) / 2
    across, up = (max(1 - 2 * gap.depth_m / size_m, 0.2) for size_m in (seat.width_m, height_m))
    core = shell.slice(seat, gap.x_m, 1.1 * gap.length_m).translate((0, 0, -middle_m))
    core = core.scale((1, across, up)).translate((0, 0, middle_m))
    return _slab(seat, gap.x_m, gap.length_m) - core


def _bogie(axles: int, top_m: float) -> Manifold:
    """Wheelsets with their motors, in an H-frame that hangs from the bay's roof."""
    wheelbase_m = plain.WHEELBASES_M[axles]
    parts = [_box(0.6, 2.0, 0.3, 0.68), _box(0.5, 1.7, 0.6, top_m + 0.05)]
    frame = _box(wheelbase_m + 0.5, 0.2, 0.34, 0.72)
    parts += [frame.translate((0, side * 1.02, 0)) for side in (-1, 1)]
    wheel = _roller(_WHEEL_RADIUS_M, _WHEEL_WIDTH_M)
    wheelset = _roller(_AXLE_RADIUS_M, 2.0) + _union(
        wheel.translate((0, side * _HALF_GAUGE_M, 0)) for side in (-1, 1)
    )
    for x_m in np.linspace(-wheelbase_m / 2, wheelbase_m / 2, axles):
        parts.append(wheelset.translate((x_m, 0, _WHEEL_RADIUS_M)))
        parts.append(_box(0.7, 0.8, 0.2, 0.7).translate((x_m - 0.4 * np.sign(x_m), 0, 0)))
    return _union(parts)


def _plough(hem_m: float, top_m: float) -> Manifold:
    half_m, side_m = plain.PLOUGH_LENGTH_M / 2, plain.PLOUGH_WIDTH_M / 2
    plan = ((-half_m, 0.0), (half_m, -side_m), (half_m, side_m))
    return Manifold.hull_points([(x, y, z) for x, y in plan for z in (hem_m, top_m)])


def _roof_box(length_m: float, height_m: float, *, faired: bool) -> Manifold:
    ramp_m = height_m / plain.BOX_RAMP_SLOPE * faired
    foot = _box(length_m + 2 * ramp_m, plain.BOX_WIDTH_M, -_ROOT_M, -1e-3)
    return (foot + _box(length_m, plain.BOX_WIDTH_M, -_ROOT_M, height_m)).hull()


def _pantograph(piece: plain.Pantograph) -> Manifold:
    (post_m, post_height_m), (frame_m, frame_height_m) = plain.INSULATOR_M, plain.FRAME_M
    under_m = piece.foot_m + post_height_m
    base_m, neck_m = under_m + frame_height_m, piece.head_m - plain.HEAD_M[1]
    post = _box(post_m, post_m, piece.foot_m - _ROOT_M / 2, under_m + 0.01)
    side_m = (frame_m - post_m) / 2
    parts = [post.translate(at) for at in ((-0.6, -side_m, 0), (-0.6, side_m, 0), (0.1, 0, 0))]
    parts.append(
        _box(0.9, frame_m, under_m, base_m - 0.02 * piece.in_well).translate((-0.25, 0, 0))
    )
    parts.append(_box(0.35, plain.HEAD_M[0], neck_m, piece.head_m).translate((-0.25, 0, 0)))
    joint = Manifold.cube((plain.ARM_WIDTH_M,) * 3, center=True)
    knee = joint.translate((1.1, 0, (base_m + neck_m) / 2))
    parts += [(knee + joint.translate((-0.25, 0, z_m))).hull() for z_m in (base_m, neck_m)]
    return _union(parts)


def _slab(seat: Seat, x_m: float, length_m: float) -> Manifold:
    return _box(length_m, 3 * seat.width_m, -1, 3 * seat.roof_m).translate((x_m, 0, 0))


def _box(length_m: float, width_m: float, bottom_m: float, top_m: float) -> Manifold:
    box = Manifold.cube((length_m, width_m, top_m - bottom_m))
    return box.translate((-length_m / 2, -width_m / 2, bottom_m))


def _roller(radius_m: float, width_m: float) -> Manifold:
    """A cylinder across the track."""
    roller = Manifold.cylinder(width_m, radius_m, radius_m, _ROLLER_SIDES, center=True)
    return roller.rotate((90, 0, 0))


def _union(solids: Iterable[Manifold]) -> Manifold:
    return Manifold.batch_boolean(list(solids), OpType.Add)


def _shell(body: Body) -> Manifold:
    solids = [_manifold(solid) for solid in body.solids]
    if any(solid.status() != Error.NoError for solid in solids):
        warn("The mesh is too tangled to be cut into, so the equipment is built on its hull.")
        return _manifold(body.hull.surface())
    return _union(solids)


def _manifold(solid: Surface) -> Manifold:
    return Manifold(Mesh64(np.array(solid.vertices_m), solid.faces.astype(np.uint64)))
