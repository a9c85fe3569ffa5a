"""What a mesh holds, what was repaired in it, and how well the panels follow it."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, field, fields
from pathlib import Path
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np

from aerotrain.api.result import Result, Table, with_warnings
from aerotrain.api.train import MeshOptions, TrainLike, train_with
from aerotrain.arguments import checked
from aerotrain.arrays import Floats
from aerotrain.errors import InputError
from aerotrain.formats.files import PathLike, check_not_input
from aerotrain.formats.meshes.writers import write_stl
from aerotrain.geometry.body import Bay, Body, Protrusion, Recess
from aerotrain.geometry.mesh.reading import CLOSE, axes_of
from aerotrain.geometry.mesh.repair import aspect_ratios, merged
from aerotrain.geometry.mesh.skin import Skin
from aerotrain.geometry.mesh.standoff import standoffs_m
from aerotrain.geometry.panels import Panels
from aerotrain.geometry.repanel import panel_body
from aerotrain.train.mesh_body import SLIVER_ASPECT, mesh_skin, whole_train

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_REACH, _BRIDGING = 0.25, 0.02  # of the width
_REPAIRS = {
    "zero_area_faces": "faces of zero area dropped",
    "duplicate_faces": "repeated faces dropped",
    "flipped_faces": "faces turned outwards",
    "seam_vertices": "vertices joined across cracks",
    "holes": "holes and open edges closed",
    "stray_parts": "parts of the surroundings left out",
    "hidden_parts": "inner solids dropped",
    "mirrored_halves": "half model mirrored",
}


class MeshInspection(Result):
    """All but `train_length_m` describes the mesh itself, before any extension."""

    name: str
    found: Mapping[str, Any]
    frame: Mapping[str, Any]
    repairs: Mapping[str, int]
    geometry: Mapping[str, float]
    panels: Mapping[str, float]
    protrusions: tuple[Protrusion, ...]
    recesses: tuple[Recess, ...]
    bays: tuple[Bay, ...] = ()
    train_length_m: float
    readings: tuple[Mapping[str, Any], ...] = ()
    skin: Skin = field(repr=False)
    hull_panels: Panels = field(repr=False)
    standoffs_m: Floats = field(repr=False)

    def _picture(self) -> "Figure":
        from aerotrain.api.charts.mesh import mesh_picture

        return mesh_picture(self.name, self.skin, self.hull_panels, self.standoffs_m)

    def _summary(self) -> Sequence[str]:
        found, frame, panels = self.found, self.frame, self.panels
        unit = frame["units"] or f"units of {frame['metres_per_unit']:.4g} m"
        lines = [
            f"{self.name}: {found['faces']:,} faces in {found['parts']:,} "
            f"part{'s' * (found['parts'] != 1)}, {found['slivers']:,} of them slivers",
            f"Read in {unit}, with the nose to {frame['forward']} and {frame['up']} up",
            f"{panels['count']:,} panels stand {1000 * panels['mean_distance_m']:.3g} mm from the "
            f"surface on average, and 95 % within {1000 * panels['p95_distance_m']:.3g} mm; "
            f"{panels['bridging_percent']:.1f} % of their area bridges holes and hollows",
        ]
        if self.train_length_m != self.geometry["length_m"]:
            lines.append(f"Extended to a train {self.train_length_m:.4g} m long")
        return lines if any(self.repairs.values()) else [*lines, "Nothing needed repair"]

    def _json(self) -> Mapping[str, Any]:
        plain = ("name", "found", "frame", "repairs", "geometry", "panels", "train_length_m")
        return {
            **{key: getattr(self, key) for key in plain},
            "readings": list(self.readings),
            "protrusions": [asdict(item) for item in self.protrusions],
            "recesses": [asdict(item) for item in self.recesses],
            "bays": [asdict(item) for item in self.bays],
        }

    def _tables(self) -> Sequence[Table]:
        done = {_REPAIRS[key]: count for key, count in self.repairs.items() if count}
        measures = {"measure": list(self.geometry), "value": list(self.geometry.values())}
        repairs = {"repair": list(done), "count": list(done.values())}
        hull = self.skin.body.hull
        sections = {
            "x_m": hull.stations_m,
            "area_m2": hull.section_areas_m2,
            "perimeter_m": hull.perimeters_m,
        }
        readings = {key: [each[key] for each in self.readings] for key in self.readings[0]}
        title = "Ways to read it, the likeliest first"
        return [
            Table("readings", title, readings, {"odds": ".2g"}, printed=len(self.readings) > 1),
            Table("repairs", "Repairs", repairs, {"count": ","}, printed=bool(done)),
            Table("geometry", "Measures", measures),
            _listed("protrusions", "Standing out of the hull", Protrusion, self.protrusions),
            _listed("recesses", "Bridged by the hull", Recess, self.recesses),
            _listed("bays", "Bogies and their bays", Bay, self.bays),
            Table("sections", "The hull's sections", sections, printed=False),
        ]


@checked
@with_warnings
def inspect_mesh(
    train: TrainLike, *, out: PathLike | None = None, **mesh: Unpack[MeshOptions]
) -> MeshInspection:
    """How a mesh was read and repaired, its measures, and how well the panels follow it.

    Parameters
    ----------
    train
        A mesh, or a train that names one.
    out
        An STL file for the repaired skin of the whole train, in metres, nose to −x and z up.
    units, length_m, forward, up, clearance_m, roughness_mm, as_drawn
        As in `load_train`.

    Returns
    -------
    MeshInspection
        `frame`, `readings`, `repairs`, `geometry` and `panels`.

    References
    ----------
    The manual: docs/meshes.md.
    """
    train = train_with(train, mesh)
    section = train.spec.body
    if section is None or section.mesh is None:
        raise InputError(f"{train.path} has no mesh. Give a mesh, or a train file that names one.")
    if out is not None:
        check_not_input(Path(out), train.files)
        if Path(out).suffix.lower() != ".stl":
            raise InputError(f"{out}: the skin is written as STL. End the name with .stl.")
    read, skin = mesh_skin(section, train.path.parent, train.path)
    whole = whole_train(skin, section, train.path.parent, train.spec.total("length_m"))
    if out is not None:
        write_stl(merged(whole.solids), Path(out))

    body, parts, frame = skin.body, skin.parts, asdict(skin.frame)
    panels = panel_body(body, half=False)
    distances = standoffs_m(panels, parts.own_triangles_m, _REACH * body.hull.width_m)
    found = {
        "faces": len(read.surface.faces),
        "parts": len(parts.solid),
        "slivers": int((aspect_ratios(parts.surface) > SLIVER_ASPECT).sum()),
        "area_m2": float(parts.areas_m2[: parts.own_faces].sum()),
        "symmetric": body.hull.is_symmetric,
        "solids": "own parts" if skin.uses_own_solids else "hull",
    }
    counts = {"hidden_parts": skin.hidden_parts, "mirrored_halves": int(frame.pop("mirrored"))}
    return MeshInspection(
        name=Path(section.mesh).name,
        found=found,
        frame=frame,
        repairs={**dict.fromkeys(_REPAIRS, 0), **parts.found, **counts},
        geometry=_measures(body),
        panels=_fit(panels, distances, body.hull.width_m),
        protrusions=body.protrusions,
        recesses=body.recesses,
        bays=body.bays,
        train_length_m=whole.length_m,
        readings=_readings(skin),
        skin=skin,
        hull_panels=panels,
        standoffs_m=distances,
    )


def _readings(skin: Skin) -> tuple[dict[str, Any], ...]:
    """The one taken, each that is not far behind, and the best for each other choice of parts."""
    taken, rows, seen = skin.readings[0], [], set()
    for each in skin.readings:
        if each.train in seen and each.cost > taken.cost + 2 * CLOSE:
            continue
        seen.add(each.train)
        points = each.train.patched.vertices_m @ axes_of(each.forward, each.up).T
        sizes_m = (
            np.ptp(points, axis=0) * skin.frame.metres_per_unit * [1, 1 + (each.cut is not None), 1]
        )
        rows.append(
            {
                "options": " ".join(each.options_from(taken))
                or ("taken" if each is taken else "none"),
                **dict(zip(("length_m", "width_m", "height_m"), sizes_m.tolist(), strict=True)),
                "mirrored": each.cut is not None,
                "odds": float(np.exp(taken.cost - each.cost)),
            }
        )
    return tuple(rows)


def _measures(body: Body) -> dict[str, float]:
    hull = body.hull
    return {
        "length_m": body.length_m,
        "width_m": hull.width_m,
        "height_m": hull.top_m - hull.clearance_m,
        "hull_clearance_m": hull.clearance_m,
        "nose_length_m": body.nose_end_m,
        "tail_length_m": body.length_m - body.tail_start_m,
        "frontal_area_m2": body.frontal_area_m2,
        "section_area_m2": hull.section_area_m2,
        "wetted_area_m2": body.wetted_area_m2,
        "volume_m3": hull.volume_m3,
    }


def _fit(panels: Panels, distances_m: Floats, width_m: float) -> dict[str, float]:
    """Distances weighted by area, over the panels that have the surface within reach."""
    near, areas = np.isfinite(distances_m), panels.areas_m2
    within = np.quantile(distances_m[near], 0.95, weights=areas[near], method="inverted_cdf")
    bridging = ~(distances_m < _BRIDGING * width_m)
    return {
        "count": len(panels),
        "mean_distance_m": float(np.average(distances_m[near], weights=areas[near])),
        "p95_distance_m": float(within),
        "max_distance_m": float(distances_m[near].max()),
        "bridging_percent": float(100 * areas[bridging].sum() / areas.sum()),
    }


def _listed(
    name: str, title: str, kind: type[Protrusion | Recess | Bay], items: Sequence[Any]
) -> Table:
    columns = {key.name: [getattr(item, key.name) for item in items] for key in fields(kind)}
    return Table(name, title, columns, printed=bool(items))
