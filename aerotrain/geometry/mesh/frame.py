"""Bring a mesh into the package's frame: its axes, its missing half and its unit."""

from dataclasses import dataclass, replace

import numpy as np

from aerotrain.arrays import Floats
from aerotrain.errors import InputError, warn
from aerotrain.geometry.mesh.cuts import Cutter, centres_and_halves
from aerotrain.geometry.mesh.hints import Hints
from aerotrain.geometry.mesh.reading import MeshReading, axes_of
from aerotrain.geometry.mesh.repair import Parts, merged, repair
from aerotrain.geometry.mesh.stance import ON_PLANE
from aerotrain.geometry.surface import Surface
from aerotrain.units import LENGTH_UNITS_M

_LONGEST_M = 5000.0
_ACROSS_M = (0.002, 30.0)
_LARGEST_TRAIN_M = 8.0  # across, with a raised pantograph
_TRAIN_WIDTH_M, _TRAIN_HEIGHT_M = (1.9, 3.8), (2.0, 7.0)
_LONGEST_MODEL_M = 10.0
_GUESSED_UNITS = ("m", "cm", "mm", "in")  # feet are rare, and only suggested


@dataclass(frozen=True)
class Frame:
    """How a mesh was read. `units` is None if it was scaled to a length."""

    units: str | None
    metres_per_unit: float
    forward: str
    up: str
    mirrored: bool


def into_frame(reading: MeshReading, hints: Hints) -> tuple[Parts, Frame]:
    """The train whole, in metres, with its nose to −x and z up. It is turned about its origin."""
    _tell_of(reading, hints)
    forward, up, plane = reading.forward, reading.up, reading.cut
    parts = _turned(reading.train, forward, up)
    if plane is not None:
        parts = _mirrored(parts, plane)
    if hints.forward is None:
        front, back = end_fullness(parts.surface)
        looks_reversed = front > 1.12 * back
        opposite = ("+" if forward[0] == "-" else "-") + forward[1]
        if looks_reversed and forward == "-x":
            warn(
                f"{hints.name} is blunter at −x, where the nose was taken to be, than at +x. "
                f"If it faces the other way, {hints.cure('forward=+x')}.",
                "mesh-reversed",
                "body.forward",
            )
        elif looks_reversed:
            parts, forward = _turned(parts, "+x", "+z"), opposite
    if (hints.forward is None and forward != "-x") or (hints.up is None and up != "+z"):
        warn(
            f"{hints.name} was taken to have its nose to {forward} and {up} up. "
            f"If that is wrong, {hints.cure('forward', 'up')}.",
            "mesh-axes",
            "body.up",
        )
    vertices = parts.patched.vertices_m
    units, scale = _unit(np.ptp(vertices, axis=0), hints)
    scaled = parts if scale == 1 else parts.with_vertices(vertices * scale)
    return scaled, Frame(units, scale, forward, up, plane is not None)


def end_fullness(surface: Surface) -> tuple[float, float]:
    """The mean size of the sections near the front, and near the back."""
    low, high = surface.vertices_m.min(axis=0), surface.vertices_m.max(axis=0)
    depths = np.linspace(0.02, 1, 12) * min(0.5 * (high - low)[1:].max(), (high - low)[0] / 4)
    stations = np.concatenate([low[0] + depths, high[0] - depths[::-1]])
    boxes = np.nan_to_num(Cutter(surface.triangles_m).boxes(stations))
    front, back = centres_and_halves(boxes)[1].prod(axis=1).reshape(2, -1).mean(axis=1)
    return float(front), float(back)


def _tell_of(reading: MeshReading, hints: Hints) -> None:
    if kinds := reading.selection.left_out:
        warn(
            f"{hints.name}: {reading.train.found['stray_parts']:,} of its parts were left out, as "
            f"{'; '.join(kinds)}. See what remains with aerotrain inspect --plot, or "
            f"{hints.cure('as_drawn=scene')} to keep them.",
            "mesh-scene",
            "body.as_drawn",
        )
    if angle := np.degrees(reading.turn.magnitude()):
        warn(
            f"{hints.name} lies {angle:.2g}° askew, and was straightened about its centre. Check "
            f"its height above the rail, or {hints.cure('as_drawn=pose')} to leave it.",
            "mesh-askew",
            "body.as_drawn",
        )
    if reading.cut is not None:
        warn(
            f"{hints.name} is half a model, and was mirrored in the plane where it is cut. "
            f"If it is complete, {hints.cure('as_drawn=width')}.",
            "mesh-half",
            "body.as_drawn",
        )


def _turned(parts: Parts, forward: str, up: str) -> Parts:
    if (forward, up) == ("-x", "+z"):
        return parts
    return parts.with_vertices(parts.patched.vertices_m @ axes_of(forward, up).T)


def _mirrored(parts: Parts, plane: float) -> Parts:
    vertices, faces = parts.patched.vertices_m.copy(), parts.surface.faces
    on_plane = np.abs(vertices[:, 1] - plane) < ON_PLANE * np.ptp(vertices[:, 1]) / 10
    vertices[on_plane, 1] = plane
    faces = faces[~on_plane[faces].all(axis=1)]
    image = Surface(vertices * [1, -1, 1] + [0, 2 * plane, 0], faces[:, ::-1])
    whole = repair(merged([Surface(vertices, faces), image]))
    found = {**parts.found, "holes": whole.found["holes"]}
    return replace(whole, found=found)


def _unit(sizes: Floats, hints: Hints) -> tuple[str | None, float]:
    """The unit's name and its length in metres."""
    if hints.length_m is not None:
        units, scale = None, hints.length_m / float(sizes[0])
    else:
        units = hints.units or _infer_unit(sizes, hints)
        scale = LENGTH_UNITS_M[units]
    across = sizes[1:].max() * scale
    stated = f"{hints.name} comes out as {_metres(sizes * scale)}"
    cure = f"To mend that, {hints.cure('units', 'mesh_length_m', 'forward', join='or')}."
    if sizes[0] * scale > _LONGEST_M or not _ACROSS_M[0] <= across <= _ACROSS_M[1]:
        raise InputError(f"{stated}, which is no train or model of one. {cure}", key="body.units")
    if across > _LARGEST_TRAIN_M:
        warn(
            f"{stated}, which is larger across than any train. {cure}",
            "mesh-too-large",
            "body.units",
        )
    return units, scale


def _infer_unit(sizes: Floats, hints: Hints) -> str:
    """The file's own unit; or the only one that gives a full-size train or a model in mm."""
    across = sizes[1:].max()
    if hints.file_units and across * LENGTH_UNITS_M[hints.file_units] <= _ACROSS_M[1]:
        return hints.file_units
    if across <= 1.5 * _LARGEST_TRAIN_M:
        fitting = ["m"]
    else:
        fitting = [name for name in _GUESSED_UNITS if _is_full_size(sizes * LENGTH_UNITS_M[name])]
        if not fitting or sizes[0] * LENGTH_UNITS_M["mm"] <= _LONGEST_MODEL_M:
            fitting = list(dict.fromkeys([*fitting, "mm"]))
    if len(fitting) > 1:
        readings = " or ".join(
            f"{_metres(sizes * LENGTH_UNITS_M[name])} (in {name})" for name in fitting
        )
        raise InputError(
            f"{hints.name} does not state its unit, and could be {readings}. "
            f"{hints.cure('units').capitalize()} as m, cm, mm, in or ft, or "
            f"{hints.cure('mesh_length_m')} to scale it.",
            key="body.units",
        )
    scaled, in_feet = (sizes * LENGTH_UNITS_M[name] for name in (fitting[0], "ft"))
    cure = f"If that is wrong, {hints.cure('units', 'mesh_length_m', join='or')}."
    if _is_full_size(in_feet):
        cure = (
            f"In feet it is a full-size train, {_metres(in_feet)}. If so, {hints.cure('units=ft')}."
        )
    warn(
        f"{hints.name} was read in {fitting[0]}, which makes it {_metres(scaled)}"
        f"{'' if scaled[1] >= _TRAIN_WIDTH_M[0] else ', smaller than a real train'}. {cure}",
        "mesh-units",
        "body.units",
    )
    return fitting[0]


def _is_full_size(sizes_m: Floats) -> bool:
    _, width, height = sizes_m
    fits_width = _TRAIN_WIDTH_M[0] <= width <= _TRAIN_WIDTH_M[1]
    return bool(fits_width and _TRAIN_HEIGHT_M[0] <= height <= _TRAIN_HEIGHT_M[1])


def _metres(sizes_m: Floats) -> str:
    length, width, height = (f"{size:,.0f}" if size >= 1e3 else f"{size:.4g}" for size in sizes_m)
    return f"{length} m long, {width} m wide and {height} m high"
