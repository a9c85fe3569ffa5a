"""The outer skin of a mesh, as a Body standing on the rail."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

import numpy as np
from scipy.ndimage import binary_closing, binary_fill_holes

from aerotrain.arrays import Bools, Floats, Ints
from aerotrain.errors import InputError, warn
from aerotrain.geometry.body import Body
from aerotrain.geometry.hull import Hull
from aerotrain.geometry.mesh.bays import Underside, within
from aerotrain.geometry.mesh.covers import cover_triangles_m
from aerotrain.geometry.mesh.details import find_gaps, find_holds, find_protrusions
from aerotrain.geometry.mesh.envelope import Envelope, envelope_of
from aerotrain.geometry.mesh.exposure import Exposure, Samples
from aerotrain.geometry.mesh.frame import Frame, into_frame
from aerotrain.geometry.mesh.hints import Hints
from aerotrain.geometry.mesh.level import climbs
from aerotrain.geometry.mesh.raster import nearest_faces
from aerotrain.geometry.mesh.rays import RayTree
from aerotrain.geometry.mesh.reading import MeshReading, readings_of
from aerotrain.geometry.mesh.repair import Parts, repair
from aerotrain.geometry.mesh.strays import body_triangles_m, warn_of_neighbours
from aerotrain.geometry.surface import Surface

_ASKEW = 0.2  # of the width
_MOST_ACROSS = 6.0  # widths, with all that stands out
_THINNEST = 0.004  # a section over its perimeter squared: that of a plate 60 times as wide as thick
_HARDLY_BACKED, _LEAST_BACKED = 0.05, 0.5
_ON_HULL = 0.006  # of the width
_LEAST_CLEARANCE, _ASSUMED_CLEARANCE = 0.01, 0.1  # of the width
_SAMPLE_SPACING, _SAMPLES = 0.012, (30_000, 150_000)
_FULL_SECTION = (0.995, 0.9999)  # of what follows; the second only where it comes soon after
_LEAST_PLATEAU = 0.3  # of the largest section
_LEVEL_RUN = 0.2  # of the width
_SLIGHT_RISE = 0.05  # of the section, in a width


@dataclass(frozen=True, eq=False)
class Skin:
    """A mesh in the package's frame, and the Body made of it."""

    body: Body
    parts: Parts
    frame: Frame
    fittings: tuple[Surface, ...]  # the closed parts that stand mostly outside the hull
    hidden_parts: int
    uses_own_solids: bool
    backed_share: float  # of the hull, which has the mesh right behind it
    envelope: Envelope
    shift_m: Floats = field(default_factory=lambda: np.zeros(3))  # from the envelope to the body
    readings: tuple[MeshReading, ...] = ()  # of the scene, from the one that was taken

    def sides(self, points_m: Floats, margin_m: float) -> Ints:
        """1 for points outside the hull by the margin, −1 for those as far inside, else 0."""
        least, most = self.envelope.offset_range(points_m - self.shift_m, margin_m)
        past_ends = np.abs(points_m[:, 0] - self.body.length_m / 2) - self.body.length_m / 2
        outside = np.maximum(least, past_ends) > margin_m
        return np.asarray(outside.astype(int) - (np.maximum(most, past_ends) < -margin_m))


def skin_of(surface: Surface, hints: Hints, clearance_m: float | None = None) -> Skin:
    """Repair a mesh, find its frame and its hull, and measure what the hull leaves out."""
    with _refusing(hints.name):
        parts = repair(surface)
        _check_extent(parts, hints.name)
        readings = readings_of(parts, hints)
    return replace(skin_as(readings[0], hints, clearance_m), readings=tuple(readings))


@contextmanager
def _refusing(name: str) -> Iterator[None]:
    """A heap of faces that is nothing like a body can leave any step with nothing to work on."""
    try:
        with np.errstate(all="ignore"):
            yield
    except InputError:
        raise
    except (ArithmeticError, LookupError, ValueError) as error:
        raise InputError(
            f"No hull could be wrapped round {name} ({str(error)[:80]}). Export the train's outer "
            "skin alone, as closed bodies."
        ) from error


def skin_as(reading: MeshReading, hints: Hints, clearance_m: float | None) -> Skin:
    """The skin of the train in one reading of a scene."""
    with _refusing(hints.name):
        return _standing(reading, hints, clearance_m)


def _standing(reading: MeshReading, hints: Hints, clearance_m: float | None) -> Skin:
    _check_extent(reading.train, hints.name)
    parts, frame = into_frame(reading, hints)
    warn_of_neighbours(parts, hints.name)
    own_height_m = float(parts.patched.vertices_m[:, 2].min())
    if reading.selection.above is not None:
        above_m = reading.selection.above * frame.metres_per_unit
        as_drawn = -0.01 * above_m <= own_height_m < above_m and not reading.turn.magnitude()
        own_height_m = own_height_m if as_drawn and not reading.selection.on_rails else above_m
    parts = parts.with_vertices(parts.patched.vertices_m - parts.patched.vertices_m.min(axis=0))
    envelope = envelope_of(_covered_body_m(parts), hints.name)
    if (across_m := parts.patched.vertices_m[:, 1:].max()) > _MOST_ACROSS * envelope.width_m:
        raise InputError(
            f"{hints.name} is {across_m:.3g} m across, but under {envelope.width_m:.3g} m wide "
            "along most of its length, so no hull fits it. Export the train alone, with its body."
        )
    skin = _measured(parts, frame, envelope, -own_height_m)
    _warn_of_doubts(skin, hints.name)
    height_m = _lowest_point_m(skin.body, own_height_m, clearance_m, hints)
    return _moved(skin, np.array([-skin.body.hull.stations_m[0], -envelope.middle_m, height_m]))


def _covered_body_m(parts: Parts) -> Floats:
    body_m, covers_m = body_triangles_m(parts), cover_triangles_m(parts)
    return np.concatenate([body_m, covers_m]) if len(covers_m) else body_m


def ends_m(hull: Hull) -> tuple[float, float]:
    """Where the section stops growing, and where it starts its final fall."""
    x, areas = hull.stations_m, hull.section_areas_m2
    reach = max(hull.width_m, hull.length_m / 100)

    def settles(x: Floats, areas: Floats) -> float:
        large = areas > _LEAST_PLATEAU * areas.max()
        # A wall that follows a level stretch is a step behind the nose, and no part of it.
        rises, behind = np.diff(areas), np.interp(x - _LEVEL_RUN * hull.width_m, x, areas, left=0)
        level = large & (behind > _FULL_SECTION[0] * areas)
        areas = areas - climbs(rises * (level[:-1] & (rises > np.diff(x) * hull.width_m)))
        areas = _without_slight_rise(x, areas, hull.width_m)
        ahead = np.searchsorted(x, x + reach, "right")
        coming = np.interp(x + reach, x, areas)
        coming = np.maximum(coming, [areas[i:j].max() for i, j in enumerate(ahead)])
        nearly, fully = (x[(large & (areas >= share * coming)).argmax()] for share in _FULL_SECTION)
        return float(fully if fully - nearly < 0.15 * (nearly - x[0]) + 0.03 * reach else nearly)

    nose_end, tail_start = settles(x, areas), -settles(-x[::-1], areas[::-1])
    return min(nose_end, tail_start), max(nose_end, tail_start)


def _without_slight_rise(x: Floats, areas: Floats, width: float) -> Floats:
    """The areas, level from the knee where an end gives way to a slight rise that goes on.

    A smooth end has no such knee, since its growth dies away.
    """
    near, far, farther = (np.interp(x + run * width, x, areas) for run in (_LEVEL_RUN, 1, 3))
    now, later = (near - areas) / _LEVEL_RUN, far - areas  # growth in a width
    so_far = areas * width / np.maximum(x - x[0], 1e-9 * width)
    knees = (now < 1.2 * later) & (later < np.minimum(_SLIGHT_RISE * areas, 0.1 * so_far))
    knees &= (later > 0) & (areas > 0.85 * np.maximum(farther, _LEAST_PLATEAU * areas.max()))
    if not knees.any():
        return areas
    knee = int(knees.argmax())
    level = areas - later[knee] * (x - x[knee]).clip(0) / width
    top = np.maximum.accumulate(level)[
        np.searchsorted(x, x[knee] + _LEVEL_RUN * width, "right") - 1
    ]
    return np.asarray(np.minimum(areas, top))


def _silhouette_m2(parts: Parts, hull_m: Floats) -> float:
    """The area that the mesh covers from ahead, with any chinks through the hull closed."""
    margin, mesh_m = np.array([1.0, 0, 0]), parts.triangles_m
    low, high = parts.bounds_m[0].min(axis=0) - margin, parts.bounds_m[1].max(axis=0) + margin
    mesh, hull = (nearest_faces(each, low, high, (701, 701)) >= 0 for each in (mesh_m, hull_m))
    chinks = hull & binary_fill_holes(mesh | binary_closing(mesh, iterations=2))
    return float((mesh | chinks).mean() * (high - low)[1:].prod())


def _check_extent(parts: Parts, name: str) -> None:
    if not parts.own_faces:
        raise InputError(f"{name} has only faces of zero area. Export it again as a surface mesh.")
    vertices = parts.surface.vertices_m
    spreads = np.linalg.eigvalsh(np.cov((vertices - vertices[0]).T))
    if spreads[0] <= 1e-8 * spreads[1]:
        raise InputError(f"{name} is flat and encloses nothing. Export the whole body's surface.")


def _warn_of_doubts(skin: Skin, name: str) -> None:
    hull = skin.body.hull
    if not hull.volume_m3 > _THINNEST * np.trapezoid(hull.perimeters_m**2, hull.stations_m):
        raise InputError(f"{name} is as thin as a sheet. Export the whole body's surface.")
    if not skin.backed_share > _HARDLY_BACKED:
        raise InputError(
            f"{name} has no body: a hull wrapped round it hardly touches it. "
            "Export the train alone, with its outer skin."
        )
    if holes := skin.parts.found["holes"]:
        warn(
            f"{name} is not closed, and its {holes:,} hole{'s were' if holes > 1 else ' was'} "
            "bridged. See the result with aerotrain inspect --plot.",
            "mesh-holes",
        )
    if skin.backed_share < _LEAST_BACKED:
        warn(
            f"Only {skin.backed_share:.0%} of the hull made for {name} lies on its surface, so the "
            "drag is a rough guide. See why with aerotrain inspect --plot.",
            "mesh-rough-hull",
        )
    if len(overlong_m := skin.envelope.overlong_details_m()):
        more = f" (and {len(overlong_m) - 1} more)" if len(overlong_m) > 1 else ""
        warn(
            f"{name} has a box or a hollow at {overlong_m[0, 0]:.3g} to {overlong_m[0, 1]:.3g} m "
            f"from its head{more} that is just too long for a detail. It is taken as two steps in "
            "the body, so its drag may read low. Check it with aerotrain foam export.",
            "mesh-long-detail",
        )
    body = skin.body
    y = body.hull.rings_m[(body.hull.section_areas_m2 > 0.5 * body.hull.section_area_m2), :, 1]
    if np.ptp(y.min(axis=1) + y.max(axis=1)) / 2 > _ASKEW * skin.envelope.width_m:
        warn(
            f"{name} does not lie straight along its axis, so the air meets it askew. "
            "Line it up with an axis and export it again.",
            "mesh-crooked",
        )


def _measured(parts: Parts, frame: Frame, envelope: Envelope, rail_m: float) -> Skin:
    hull, width = envelope.hull(), envelope.width_m
    shell, own = hull.surface(), parts.own_triangles_m
    exposure = Exposure(parts, width)
    count = parts.areas_m2.sum() / (_SAMPLE_SPACING * width) ** 2
    samples = exposure.spread(int(np.clip(count, *_SAMPLES)))
    reach = _ON_HULL * width
    origins = samples.points_m + reach * samples.normals
    hull_tree = RayTree(shell.triangles_m)
    on_hull = hull_tree.blocks(origins, -samples.normals, 2 * reach)
    x = samples.points_m[:, 0]
    between = (x > hull.stations_m[0]) & (x < hull.stations_m[-1])
    beyond = ~on_hull & ((envelope.offsets(samples.points_m)[0] > 0) | ~between)

    gaps = find_gaps(envelope, parts)
    recesses = tuple(gap for gap, _ in gaps)
    underside = Underside(envelope, own, exposure.tree, hull_tree, rail_m)
    bays = underside.bays(recesses)
    in_bay = underside.holds(bays, samples.points_m)
    holds = find_holds(envelope, exposure, within(envelope.stations_m, recesses, 0))
    recesses += holds
    in_recess = within(x, recesses, reach) | in_bay
    most = int(10_000 + 150 * hull.length_m / width)
    outside = exposure.wetted(samples[beyond & ~in_bay].at_most(most))
    sunken = exposure.wetted(samples[~on_hull & ~beyond & ~in_recess].at_most(2000), escapes=3)
    added = sum(_added_area_m2(wet, envelope) for wet in (outside, sunken))
    added += sum(2 * (hold.length_m + hold.span_m) * hold.depth_m for hold in holds)  # walls
    protrusions = find_protrusions(outside, envelope, own, shell.triangles_m)

    shown = _shown_parts(exposure)
    part = parts.labels[samples.faces]
    out, covering = (np.bincount(part, flags, len(shown)) for flags in (beyond, on_hull))
    fittings = parts.shells(shown & (out > covering))
    uses_own = bool(covering[parts.solid].sum() > 0.97 * covering.sum()) and shown.any()
    body = Body(
        hull,
        parts.shells(shown) if uses_own else (shell, *fittings),
        _silhouette_m2(parts, shell.triangles_m),
        hull.wetted_area_m2 + added + sum(area for _, area in gaps),
        *ends_m(hull),
        protrusions=protrusions,
        bays=bays,
        overhang_m=max(float(np.ptp(own[..., 0])) - hull.length_m, 0.0),
        recesses=tuple(sorted(recesses, key=lambda recess: recess.x_m)),
    )
    hidden = int((parts.solid & ~shown).sum())
    backed = float(on_hull.sum() * samples.area_m2 / hull.wetted_area_m2)
    return Skin(body, parts, frame, fittings, hidden, bool(uses_own), backed, envelope)


def _added_area_m2(wet: Samples, envelope: Envelope) -> float:
    """The area of samples off the hull, less the hull that they stand in for: their projection."""
    x, ends = wet.points_m[:, 0], envelope.stations_m[[0, -1]]
    facing = (wet.normals[:, 1:] * envelope.offsets(wet.points_m)[1]).sum(axis=1)
    facing = np.select([x < ends[0], x > ends[1]], [-wet.normals[:, 0], wet.normals[:, 0]], facing)
    return float((1 - facing).sum() * wet.area_m2)


def _shown_parts(exposure: Exposure) -> Bools:
    """The solid parts that the air touches anywhere."""
    parts = exposure.parts
    if len(parts.solid) == 1 or not parts.solid.any():
        return parts.solid
    order = np.argsort(parts.labels, kind="stable")
    total, areas = np.cumsum(parts.areas_m2[order]), parts.part_areas_m2
    probes = int(np.clip(4000 // parts.solid.sum(), 6, 200))
    marks = np.cumsum(areas)[:, None] - areas[:, None] * (np.arange(probes) + 0.5) / probes
    faces = order[np.searchsorted(total, marks[parts.solid].ravel())]
    wet = exposure.wetted(exposure.on_faces(faces))
    return np.asarray(np.bincount(parts.labels[wet.faces], minlength=len(areas)) > 0)


def _lowest_point_m(body: Body, own_m: float, given_m: float | None, hints: Hints) -> float:
    """The height of the mesh's lowest point: as given, as drawn, or assumed."""
    width, underside = body.hull.width_m, body.hull.clearance_m
    least, cure = _LEAST_CLEARANCE * width, hints.cure("clearance_m").capitalize()
    if given_m is not None:
        height = given_m
    elif -least <= own_m <= width:
        height = max(own_m, 0.0)
    else:
        height = 0.0 if underside > 2 * least else _ASSUMED_CLEARANCE * width
        warn(
            f"{hints.name} is not drawn standing on z = 0, so its lowest point was put "
            f"{height:.3g} m above the rail. {cure} to change that.",
            "mesh-height",
            "body.clearance_m",
        )
    if height + underside < least * 0.999:
        height = least - underside
        warn(
            f"{hints.name} rests on the ground, and was lifted to {least:.3g} m so that air "
            f"can pass under it. {cure} if it should stand higher.",
            "mesh-lifted",
            "body.clearance_m",
        )
    return height


def _moved(skin: Skin, shift_m: Floats) -> Skin:
    def moved(shells: tuple[Surface, ...]) -> tuple[Surface, ...]:
        return tuple(Surface(shell.vertices_m + shift_m, shell.faces) for shell in shells)

    body, along_m = skin.body, float(shift_m[0])
    body = replace(
        body,
        hull=Hull(body.hull.rings_m + shift_m),
        solids=moved(body.solids),
        nose_end_m=body.nose_end_m + along_m,
        tail_start_m=body.tail_start_m + along_m,
        protrusions=tuple(replace(item, x_m=item.x_m + along_m) for item in body.protrusions),
        recesses=tuple(replace(item, x_m=item.x_m + along_m) for item in body.recesses),
        bays=tuple(replace(item, x_m=item.x_m + along_m) for item in body.bays),
    )
    parts = skin.parts.with_vertices(skin.parts.patched.vertices_m + shift_m)
    return replace(skin, body=body, parts=parts, fittings=moved(skin.fittings), shift_m=shift_m)
