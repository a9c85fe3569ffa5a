"""Scenes that can be read in more than one way, each against the train alone."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import aerotrain
from aerotrain.errors import InputError, collect_notices
from aerotrain.formats.meshes.file import read_mesh
from aerotrain.geometry.mesh.hints import Hints
from aerotrain.geometry.mesh.reading import CLOSE, readings_of
from aerotrain.geometry.mesh.repair import repair
from aerotrain.units import LENGTH_UNITS_M
from tests.geometry.mesh.test_bays import solid, triangles
from tests.mesh_scenes import circle, junk, prism, random_scene, shell, tub
from tests.mesh_shapes import FAULTS, area, bogie, box, car, sample, saved, spheroid, surface
from validation.meshes import scene_outcome


def joined(*pieces):
    return np.concatenate(pieces)


def moved(mesh, x=0.0, y=0.0, z=0.0):
    return np.add(mesh, [x, y, z])


def bent(mesh, radius):
    return mesh + (mesh[..., :1] - 15) ** 2 / (2 * radius) * [0, 1, 0]


def best(mesh, units="m"):
    return readings_of(repair(surface(mesh)), Hints("a.stl", units))[0]


def estimate(train, **options):
    return aerotrain.estimate_drag(train, speed_kmh=200, **options)


def codes(result):
    return {notice.code for notice in result.notices}


def track(start=-20, end=70, section=9.0, pitch=0.6):
    rails = [
        box([x, y, -0.16], [x + section - 0.01, y + 0.07, 0])
        for x in np.arange(start, end, section)
        for y in (-0.79, 0.72)
    ]
    sleeper = box([0, -1.25, -0.33], [0.25, 1.25, -0.16])
    return joined(*rails, *(moved(sleeper, x) for x in np.arange(start, end, pitch)))


CAR = car(around=16, along=6, middle=2)
COACH = joined(CAR, bogie(6), bogie(24))
POD = shell(9, 1.4, 1.3, 0.25, 2.5, 2.5)
TUBE = prism([-15, 30], circle(1.5, 1.2))
DECK = box([0, -1.45, 0.95], [16, 1.45, 1.2])
FLAT = joined(DECK, bogie(3), bogie(13))
TUB = tub(13, 2.9, 0.9, 1.9)
VAN = box([0, -1.4, 0.9], [15, 1.4, 3.8])
SLAB = box([-20, -1.4, -0.3], [60, 1.4, 0])
DOMAIN = box([-40, -12, 0], [90, 12, 15])

# The train, and then what is round it.
SCENES = {
    "a model with a balance and a motor": [
        joined(CAR, box([12, -0.4, 1.5], [16, 0.4, 2.3]), moved(spheroid(5, 1, 2), 22, 0, 2)) / 25
    ],
    "a plain model with a balance": [joined(VAN, box([6, -0.3, 2], [9, 0.3, 2.6])) / 10],
    "a low wagon with a crate": [joined(TUB, box([4, -0.6, 1.1], [8, 0.6, 1.7]))],
    "a low wagon with a tall crate": [joined(TUB, box([4, -1, 1.1], [10, 1, 3.5]))],
    "a low wagon with a pipe": [joined(TUB, prism([2, 11], circle(0.35, 1.45)))],
    "a van with a load": [joined(VAN, box([3, -0.7, 1], [9, 0.7, 2.5]))],
    "a flat wagon with a pod on it": [joined(FLAT, moved(POD, 3, 0, 0.95))],
    "a deck with a container": [joined(DECK, box([5, -1.22, 1.2], [11, 1.22, 3.8]))],
    "a tank on saddles": [
        joined(
            FLAT,
            prism([1.5, 14.5], circle(1.2, 2.6)),
            *(box([x, -0.8, 1.2], [x + 0.4, 0.8, 1.8]) for x in (3, 12)),
        )
    ],
    "a hood unit": [
        joined(FLAT, box([1, -0.8, 1.2], [11, 0.8, 3.4]), box([11, -1.4, 1.2], [14, 1.4, 4.1]))
    ],
    "a locomotive and empty flats": [
        joined(COACH, *(moved(FLAT, 31 + 17 * i) for i in range(4))),
        track(-10, 120),
    ],
    "container wagons": [
        joined(
            *(moved(joined(FLAT, box([2, -1.22, 1.2], [14, 1.22, 3.8])), 17 * i) for i in range(4))
        ),
        track(-5, 75),
    ],
    "track in short sections": [COACH, track(section=3.0)],
    "track that starts under the train": [COACH, track(4, 85)],
    "track no longer than the train": [COACH, track(0, 30, 30.01)],
    "track under a body with no wheels": [CAR, track(-1, 32, 11)],
    "track under a flat wagon": [FLAT, track(), box([-20, 1.6, 0], [70, 4.5, 1.1])],
    "slab track in panels": [
        COACH,
        *(box([x, -1.4, -0.3], [x + 4.9, 1.4, 0]) for x in range(-20, 60, 5)),
    ],
    "rails that overlap": [
        COACH,
        *(
            box([x, y, -0.17], [x + 7, y + 0.07, 0])
            for x in range(-12, 60, 6)
            for y in (-0.79, 0.72)
        ),
    ],
    "sleepers alone, far apart": [
        COACH,
        *(box([x, -1.3, -0.2], [x + 0.3, 1.3, 0]) for x in range(-12, 60)),
    ],
    "curved track": [COACH, bent(track(section=3.0), 300)],
    "people on a platform": [
        COACH,
        box([-5, 1.6, 0], [45, 6, 1]),
        *(box([x, 1.9, 1], [x + 0.4, 2.3, 2.7]) for x in (4, 12)),
    ],
    "a load longer than its wagon": [joined(FLAT, box([-1.5, -0.6, 1.2], [17.5, 0.6, 2]))],
    "a pod with wings": [joined(POD, box([3, -1.6, 0.7], [4.5, 1.6, 0.8]))],
    "a plain wagon by a row of trees": [
        TUB,
        *(moved(spheroid(4, 4, 2), x, 9, 4) for x in (0, 9, 18)),
    ],
    "a sky": [COACH, spheroid(400, 400, 2)],
    "a second track": [COACH, track(), moved(track(), y=4.5)],
    "a cracked body on track": [FAULTS["cracks"](CAR, np.random.default_rng(0)), track()],
    "a buffer stop": [COACH, track(), box([-8, -1.2, 0], [-6.5, 1.2, 1.4])],
    "a viaduct": [
        COACH,
        box([-30, -3, -2], [80, 3, 0]),
        *(box([x, -1.5, -20], [x + 3, 1.5, -2]) for x in (-20, 10, 40)),
    ],
    "a station": [
        COACH,
        SLAB,
        box([-5, 1.6, 0], [45, 6, 1]),
        box([0, 1, 5], [40, 6, 5.2]),
        *(box([x, 3.5, 1], [x + 0.3, 3.8, 5]) for x in range(2, 40, 6)),
        box([5, 6, 0], [35, 14, 9]),
    ],
    "a bridge over the line": [COACH, SLAB, box([10, -12, 4.6], [16, 12, 5.6])],
    "a guideway that it straddles": [CAR, box([-30, -0.5, -1], [70, 0.5, 0.9])],
    "a sting": [CAR / 10, prism([2.95, 4], circle(0.02, 0.17)), DOMAIN / 10],
    "a ground board": [CAR / 20, box([-0.3, -0.4, -0.02], [2, 0.4, 0])],
    "a tube of a train's width": [POD, TUBE],
    "a tube with open ends": [POD, TUBE[np.ptp(TUBE[..., 0], axis=1) > 0]],
    "a tube with a wall and a rail": [
        POD,
        triangles(solid(prism([-15, 30], circle(1.6, 1.2))) - solid(moved(TUBE * [2, 1, 1]))),
        box([-15, -0.1, -0.3], [30, 0.1, 0.1]),
    ],
    "a tube in rings": [POD, *(prism([x, x + 2.99], circle(1.5, 1.2)) for x in range(-15, 30, 3))],
    "a short tube": [POD, prism([-3, 15], circle(1.3, 1.0))],
    "a plain van in a domain": [VAN, DOMAIN],
    "a plain model in a domain": [VAN / 20, DOMAIN / 20],
    "a train half in a tunnel": [COACH, prism([12, 150], circle(4.5, 2.5))],
    "a train yawed in its domain": [
        CAR @ Rotation.from_euler("z", 30, degrees=True).as_matrix(),
        DOMAIN,
    ],
}


@pytest.mark.parametrize("order", [[0, 1, 2], [1, 2, 0]], ids=["z up", "y up"])
@pytest.mark.parametrize("name", SCENES)
def test_the_train_is_told_from_what_is_round_it(name, order):
    found = best(joined(*SCENES[name])[..., order])
    assert found.train.surface.area_m2 == pytest.approx(area(SCENES[name][0]), rel=1e-3)
    assert (found.up, found.cut) == ("+" + "xyz"[order.index(2)], None)


@pytest.mark.parametrize(
    ("name", "drag_m2", "length_m", "nose_m"),
    [
        ("model_with_balance.stl", 0.108 * 0.0929, 2, 0.35),
        ("track_in_sections.stl", 1.21, 20, 3.5),
        ("pod_tube_half_fluid.stl", 0.22, 14, 2.5),
        ("short_nose_roof_rise.stl", 1.36, 17, 1.5),
        ("flat_floor.stl", 0.73, 18, 3),
        ("skinned.gltf", 0.91, 20, 3.5),
    ],
)
def test_a_sample_scene_has_its_true_drag_and_ends(name, drag_m2, length_m, nose_m):
    result = estimate(sample(name), units="m")
    body = result.build_up.body
    assert result.drag_area_m2 == pytest.approx(drag_m2, rel=0.03)
    assert (body.length_m, body.nose_end_m) == pytest.approx((length_m, nose_m), rel=0.012)
    assert "mesh-ambiguous" not in codes(result)


@pytest.mark.parametrize("half", [False, True])
def test_a_train_is_found_in_the_mesh_of_the_air_round_it(tmp_path, half):
    """Its stilts are welded to the floor."""
    stilts = [solid(box([x, -0.3, -1], [x + 0.4, 0.3, 1])) for x in (8, 22)]
    train = solid(CAR) + stilts[0] + stilts[1]
    air = solid(box([-40, 0 if half else -12, 0], [90, 12, 15])) - train
    found = estimate(saved(triangles(air), tmp_path / "a.stl"), units="m")
    alone = estimate(saved(triangles(train ^ solid(DOMAIN)), tmp_path / "b.stl"), units="m")
    assert found.drag_area_m2 == pytest.approx(alone.drag_area_m2, rel=0.02)


@pytest.mark.parametrize("order", [[0, 1, 2], [0, 2, 1], [1, 2, 0]])
@pytest.mark.parametrize(
    "mesh",
    [
        TUB,
        tub(12, 3, 0, 1.2),
        triangles(solid(CAR) ^ solid(box([-1, -2, 2], [31, 2, 5]))) - [0, 0, 1.7],
    ],
    ids=["open wagon", "open wagon on the ground", "flat floor"],
)
def test_a_low_body_with_a_flat_floor_is_no_half(mesh, order):
    found = best(mesh[..., order])
    assert (found.up, found.cut) == ("+" + "xyz"[order.index(2)], None)


@pytest.mark.parametrize(("start_m", "rise_m"), [(1.5, 0.25), (3, 0.1)])
def test_a_slight_rise_of_the_roof_is_no_part_of_the_nose(tmp_path, start_m, rise_m):
    mesh = car(24, 1.5, 1.5, around=32, along=8, middle=14)
    rises = np.interp(mesh[..., 0], [start_m, 9, 15, 24 - start_m], [0, rise_m, rise_m, 0])
    mesh[..., 2] += rises * (mesh[..., 2] - 0.6) / 3.4
    body = aerotrain.load_train(saved(mesh, tmp_path / "a.stl"), units="m").body
    assert (body.nose_end_m, 24 - body.tail_start_m) == pytest.approx((1.5, 1.5), abs=0.1)


def test_a_stretch_leaves_the_rise_of_the_roof_alone():
    body = {"mesh": str(sample("short_nose_roof_rise.stl")), "units": "m"}
    stretched = aerotrain.load_train({"body": body, "nose": {"stretch": 2}}).body
    assert (stretched.nose_end_m, stretched.length_m) == pytest.approx((3, 18.5), abs=0.05)


def test_open_frames_have_a_drag(tmp_path):
    windows = [solid(box([x, -2, 1.3], [x + 2.6, 2, 2.6])) for x in (0.4, 3.4, 6.4, 9.4)]
    cage = solid(tub(12.4, 3, 0.9, 3)) - windows[0] - windows[1] - windows[2] - windows[3]
    for path in (sample("open_frame_wagon.stl"), saved(triangles(cage), tmp_path / "a.stl")):
        result = estimate(path, units="m")
        hull = result.build_up.body.hull
        assert 0.5 < result.drag_area_m2 / (hull.width_m * (hull.top_m - hull.clearance_m)) < 2


def test_a_close_reading_names_its_flag_and_the_flag_gives_it(cli, tmp_path):
    path = saved(joined(CAR, moved(car(18, 2, 2, 16, 6, 2), y=5)), tmp_path / "a.stl")
    first = cli("drag", path, "--units", "m", "--json").json
    (doubt,) = (words for words in first["warnings"] if "nearly as well" in words)
    flag = doubt.split()[-1].rstrip(".")
    second = cli("drag", path, "--units", "m", flag, "--json").json
    assert {round(each["geometry"]["length_m"]) for each in (first, second)} == {18, 30}
    stated = float(doubt.partition(" times")[0].split()[-1])
    assert second["drag_area_m2"] / first["drag_area_m2"] == pytest.approx(stated, rel=0.1)
    assert "has no part 3" in cli("drag", path, "--as-drawn=part3").err


def test_a_locomotive_with_low_flats_is_not_thought_upside_down():
    mesh = joined(VAN, *(moved(DECK, 16 + 17 * i) for i in range(10)))
    first, second, *_ = readings_of(repair(surface(mesh)), Hints("a.stl", "m"))
    assert first.up == "+z"
    assert second.cost > first.cost + CLOSE


def test_close_readings_with_one_drag_pass_in_silence(tmp_path):
    path = saved(joined(CAR, moved(CAR * [1.001, 1, 1], y=5)), tmp_path / "a.stl")
    assert "mesh-ambiguous" not in codes(estimate(path, units="m"))


@pytest.mark.parametrize("from_file", [False, True])
def test_a_train_file_is_told_of_keys_and_a_bare_mesh_of_flags(cli, tmp_path, from_file):
    half = CAR[CAR[..., 1].mean(axis=1) > 0]
    scene = joined(moved(half, z=-9), box([500, 0, 1], [500.1, 0.1, 1.1]))[..., [0, 2, 1]]
    saved(1000 * scene, tmp_path / "a.stl")
    (tmp_path / "a.toml").write_text('[body]\nmesh = "a.stl"\n')
    said = cli("drag", tmp_path / ("a.toml" if from_file else "a.stl"), "--speed-kmh", 99).err
    said = " ".join(said.split())
    keys = (
        'body.as_drawn = "scene"',
        'body.as_drawn = "width"',
        "body.up",
        "body.units",
        "body.clearance_m",
    )
    flags = "--as-drawn=scene", "--as-drawn=width", "--up", "--units", "--clearance-m"
    assert [key in said for key in keys] == [from_file] * 5
    assert [flag in said for flag in flags] == [not from_file] * 5


def test_a_refusal_under_a_train_file_names_the_key(tmp_path):
    with pytest.raises(InputError, match=r"Set body\.units") as refusal:
        aerotrain.load_train({"body": {"mesh": str(saved(100 * CAR, tmp_path / "a.stl"))}}).body  # noqa: B018
    assert refusal.value.key == "body.units"


def test_random_vehicles_in_random_scenes_keep_their_drag():
    """The same faces at the same height, the same way up, have the same drag. So it is solved only
    for the others, and for a few of these. The validation page solves all of its 200."""
    misses = []
    for seed in range(200):
        scene = random_scene(seed)
        found, unit_m = best(scene.whole, scene.units), LENGTH_UNITS_M[scene.units]
        same = abs(found.train.surface.area_m2 * unit_m**2 / area(scene.bare) - 1) < 1e-3
        if not (same and (found.up, found.cut) == (scene.up, None)) or seed % 25 == 0:
            _, change, said = scene_outcome(seed)
            misses += [said] * (abs(change) > 0.03)
    assert len(misses) <= 10
    assert all(misses)


@pytest.mark.parametrize("name", ["ahmed-25", "head-car", "open-wagon-body"])
def test_a_shipped_mesh_is_told_only_its_unit(name):
    with collect_notices() as said:
        assert aerotrain.load_train(name).body
    assert {notice.code for notice in said} <= {"mesh-units"}


@pytest.mark.parametrize(
    ("name", "up"),
    [
        ("ahmed25_mm_5parts.stl", 2),
        ("train_nose_open.stl", 1),
        ("steam_loco_mit.obj", 1),
        ("subway_car_yup.obj", 1),
    ],
)
def test_a_real_mesh_is_kept_whole_alone_and_on_track_in_a_tunnel(shared_data, name, up):
    mesh = read_mesh(shared_data / "meshes" / name).surface.triangles_m
    first, second, *_ = readings_of(repair(surface(mesh)), Hints(name))
    assert (first.kept.all(), first.up, first.cut) == (True, "+" + "xyz"[up], None)
    assert second.cost > first.cost + CLOSE
    along = np.ptp(mesh, axis=(0, 1)).argmax()
    mesh = mesh[..., [along, 3 - along - up, up]]
    low, size = mesh.min(axis=(0, 1)), np.ptp(mesh, axis=(0, 1))
    mesh = (mesh - low - [0, size[1] / 2, 0]) * 2.9 / size[1]
    found = best(joined(mesh, track(), prism([-20, 70], circle(4.5, 2.5))))
    assert found.train.own_faces == pytest.approx(first.train.own_faces, abs=5)


@pytest.mark.parametrize("seed", [*range(1, 14), 44, 45, 75])
def test_any_heap_of_faces_has_a_drag_or_is_refused(cli, tmp_path, seed):
    outcome = cli("drag", saved(junk(seed), tmp_path / "a.stl"), "--units=m", "--json")
    if outcome.code:
        assert (outcome.code, "a.stl" in outcome.err) == (2, True)
    else:
        assert 0 < outcome.json["drag_area_m2"] < np.inf
