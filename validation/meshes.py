"""What CAD faults do to a mesh's drag, and how exactly a body comes back from an STL."""

import tempfile
import warnings
from functools import cache
from pathlib import Path

import numpy as np

from aerotrain.api.shape.drag import estimate_drag
from aerotrain.api.train import load_train
from aerotrain.errors import AerotrainWarning, InputError
from aerotrain.geometry.mesh.repair import merged
from tests.mesh_scenes import random_scene
from tests.mesh_shapes import CLEARANCE, FAULTS, car, saved
from validation.bodies import ahmed_train, reference_train
from validation.pages import markdown_table

SEEDS = range(3)
SCENES = range(5000, 5200)  # none of them was looked at while the costs were set
LOFTS = {
    "Flat ends, 0.15 m edge radius": lambda: reference_train("flat", 0.15),
    "Elliptic ends, 5 m": lambda: reference_train("elliptic", 5),
    "Wedge ends, 6 m": lambda: reference_train("wedge", 6),
    "Duckbill ends, 12 m": lambda: reference_train("duckbill", 12),
    "Ahmed body, 12.5°": lambda: ahmed_train(12.5),
}


def drag_and_wetted(train):
    return np.array([estimate_drag(train, speed_kmh=250).drag_area_m2, train.body.wetted_area_m2])


def through_stl(triangles, clearance_m):
    with tempfile.TemporaryDirectory() as folder:
        path = saved(triangles, Path(folder, "body.stl"))
        return drag_and_wetted(load_train(path, units="m", clearance_m=clearance_m))


@cache
def clean_car():
    return through_stl(car(), CLEARANCE)


def fault_changes(name, seed):
    """The relative change of the drag and of the wetted area."""
    faulty = FAULTS[name](car(), np.random.default_rng(seed))
    return through_stl(faulty, CLEARANCE) / clean_car() - 1


def round_trip_changes(name):
    train = LOFTS[name]()
    triangles = merged(train.body.solids).triangles_m
    return through_stl(triangles, train.body.hull.clearance_m) / drag_and_wetted(train) - 1


def scene_outcome(seed):
    """A vehicle's kind, the relative change of its drag in its scene, and the notices' codes."""
    scene = random_scene(seed)
    with tempfile.TemporaryDirectory() as folder:
        bare = load_train(
            saved(scene.bare, Path(folder, "a.stl")),
            units="m",
            forward="-x",
            up="z",
            as_drawn="all",
        )
        bare_m2 = estimate_drag(bare, speed_kmh=200).drag_area_m2
        try:
            result = estimate_drag(
                saved(scene.whole, Path(folder, "b.stl")), units=scene.units, speed_kmh=200
            )
        except InputError:
            return scene.kind, np.inf, {"refused"}
    codes = {notice.code for notice in result.notices if notice.code.startswith("mesh-")}
    return scene.kind, result.drag_area_m2 / bare_m2 - 1, codes


def scene_rows():
    outcomes = [scene_outcome(seed) for seed in SCENES]
    for kind in ("train", "wagon", "pod"):
        mine = [(abs(change) < 0.03, codes) for each, change, codes in outcomes if each == kind]
        missed = [codes for near, codes in mine if not near]
        doubted = sum("mesh-ambiguous" in codes for near, codes in mine if near)
        counts = (
            len(mine),
            len(mine) - len(missed),
            sum(map(bool, missed)),
            missed.count(set()),
            doubted,
        )
        yield [f"{kind.capitalize()}s", *map(str, counts)]


def report():
    def row(name, changes):
        return [name, *(f"{100 * change:.2f}" for change in np.abs(changes).max(axis=0))]

    header = ["Drag, %", "Wetted area, %"]
    faults = [row(name, [fault_changes(name, seed) for seed in SEEDS]) for name in FAULTS]
    trips = [row(name, [round_trip_changes(name)]) for name in LOFTS]
    return "\n\n".join(
        [
            "## Meshes",
            f"**Verification**, on the faults that the repairs were written for. Each is applied to one clean 30 m car with {len(SEEDS)} seeds, and the table gives the largest change.",
            markdown_table(["Fault", *header], faults),
            "A lofted body is saved as STL and read back, and compared with the loft itself.",
            markdown_table(["Body", *header], trips),
            "Made-up vehicles stand in random surroundings (track, ballast, ground, platforms, masts, buildings, tubes and air domains), at full size or as models, "
            "with any side up and in any of five units, which is stated. Each is compared with the same vehicle alone. The costs that choose a reading were set on other seeds of the same generator, so real files will do worse.",
            markdown_table(
                [
                    "Vehicles",
                    "Scenes",
                    "Drag within 3 %",
                    "Outside, refused or with a notice",
                    "Outside, in silence",
                    "Within, but called ambiguous",
                ],
                list(scene_rows()),
            ),
        ]
    )


if __name__ == "__main__":
    warnings.simplefilter("ignore", AerotrainWarning)
    print(report())
