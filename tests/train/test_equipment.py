from collections import Counter

import numpy as np
import pytest
import trimesh

import aerotrain as a
from aerotrain.formats.schema.equipment import EquipmentSection
from aerotrain.geometry import equipment as plain
from aerotrain.geometry.equipped import equipped
from aerotrain.geometry.mesh.raster import nearest_faces
from aerotrain.train.equipment import equipped_body_of, pieces_of

UNIT = {
    "length_m": 100,
    "cars": 4,
    "mass_t": 200,
    "max_speed_kmh": 200,
    "body": {"width_m": 2.9, "height_m": 3.5, "clearance_m": 0.25},
    "nose": {"shape": "wedge", "length_m": 6},
    "equipment": {"underbody": "open", "pantographs_raised": 1, "roof_gear_area_m2": 2},
}
WAGON = {"kind": "open", "length_m": 12, "body": {"width_m": 3, "height_m": 2.3}}


def unit(**keys):
    return a.load_train(UNIT).changed({key.replace("__", "."): v for key, v in keys.items()})


def bogies(train):
    return [piece for piece in pieces_of(train) if isinstance(piece, plain.Bogie)]


@pytest.mark.parametrize(
    ("keys", "axles", "on_joints"),
    [
        ({}, {2: 8}, 0),
        ({"axles": 10}, {2: 5}, 3),
        ({"equipment__bogies": 7}, {2: 7}, 1),
        ({"equipment__bogies": 2, "equipment__single_axles": 3}, {2: 2, 1: 3}, 3),
        ({"equipment__bogies": 5, "axles": 7}, {2: 2, 1: 3}, 3),
        ({"axles": 24}, {3: 8}, 0),
        ({"cars": None}, {2: 8}, 0),
        ({"equipment__bogies": 0}, {}, 0),
    ],
)
def test_running_gear_is_laid_out_from_its_numbers(keys, axles, on_joints):
    found = bogies(unit(**keys))
    assert Counter(bogie.axles for bogie in found) == axles
    assert sum(bogie.x_m in (25, 50, 75) for bogie in found) == on_joints
    assert [b.x_m for b in found] == pytest.approx([100 - b.x_m for b in reversed(found)])


@pytest.mark.parametrize(("axles", "each"), [(2, 1), (4, 2), (6, 3)])
def test_a_wagon_stands_on_two_places(axles, each):
    found = bogies(a.load_train({"vehicles": [{**WAGON, "axles": axles}]}))
    assert [bogie.axles for bogie in found] == [each, each]


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"equipment__bogies": 160, "axles": 32}, "0.2 axles a bogie"),
        ({"equipment__bogies": 2, "axles": 32}, "16 axles a bogie"),
        ({"equipment__bogies": 40}, "2.5 m of train a bogie"),
        ({"equipment__pantographs_raised": 20}, "20 pantographs"),
        ({"equipment__roof_gear_area_m2": 80}, "roof_gear_area_m2"),
        ({"equipment__gap_m": 8}, "gap_m"),
        ({"axles": 4}, "t an axle"),
    ],
)
def test_numbers_that_cannot_be_are_doubted(keys, words):
    assert any(words in message for message in a.estimate_drag(unit(**keys)).warnings)
    assert not a.estimate_drag(unit(axles=16)).warnings


def test_misplaced_pantographs_are_refused():
    for places_m in ([10, 20], [150]):
        with pytest.raises(a.InputError, match="pantographs_at_m needs 1 place"):
            pieces_of(unit(equipment__pantographs_at_m=places_m))


CHANGES = {
    **{"bogies": 5, "single_axles": 5, "bogie_fairings": "full", "underbody": "enclosed"},
    **{"plough": True, "coupler": "open", "gaps": "flush", "gap_m": 0.4, "pantograph_well": True},
    **{"pantographs_raised": 2, "pantographs_lowered": 1, "pantographs_at_m": [10]},
    **{"roof_gear_area_m2": 1, "roof_fairings": True, "cooling_air_m3_per_s": 20},
}


def test_every_key_reaches_the_resistance():
    assert {*CHANGES, "hold_covers"} == EquipmentSection.model_fields.keys()
    base = a.davis_of(unit(axles=16))
    for key, value in CHANGES.items():
        assert a.davis_of(unit(axles=16, **{f"equipment__{key}": value})) != base, key


@pytest.mark.parametrize("fairings", ["none", "partial", "full"])
@pytest.mark.parametrize("faired", [True, False])
def test_the_pieces_make_one_watertight_solid_on_the_rail(fairings, faired):
    keys = {"bogie_fairings": fairings, "plough": True, "coupler": "open", "underbody": "skirted"}
    keys |= {"pantograph_well": faired, "roof_fairings": faired}
    high, low = ({"length_m": 20, "body": {"height_m": height_m}} for height_m in (3.7, 3.2))
    train = unit(length_m=40, cars=2, vehicles=[high, low], mass_t=None)
    body = equipped_body_of(train.changed({f"equipment.{key}": v for key, v in keys.items()}))
    (solid,) = body.solids
    mesh = trimesh.Trimesh(solid.vertices_m, solid.faces, process=False)
    assert mesh.is_volume
    assert mesh.body_count == 1
    assert mesh.bounds[0, 2] == pytest.approx(0, abs=1e-6)
    names = {zone.name.rstrip("_1234") for zone in body.zones}
    assert names == {"bogie", "underbody", "gap", "pantograph", "roof_gear", "plough", "coupler"}


def silhouette_m2(triangles_m, low_m, high_m):
    corners_m = np.array([-1e3, -2, low_m]), np.array([1e3, 2, high_m])
    return (nearest_faces(triangles_m, *corners_m, (800, 800)) >= 0).mean() * 4 * (high_m - low_m)


@pytest.mark.parametrize("floor_m", [0.25, 0.6, 1.0])
def test_a_piece_is_priced_by_the_sizes_that_it_is_built_to(floor_m):
    body = unit(body__clearance_m=floor_m).body
    seat = plain.Seat(floor_m, body.hull.top_m, 2.9)
    bogie, pantograph = plain.Bogie(seat, 20), plain.Pantograph(seat, 40, True, False)
    triangles_m = equipped(body, [bogie, pantograph]).solids[0].triangles_m
    below_m2 = silhouette_m2(triangles_m, 0, floor_m - 1e-3)
    assert below_m2 == pytest.approx(bogie.details[0].gear_below_m2, rel=0.03)
    above_m2 = silhouette_m2(triangles_m, seat.roof_m + 1e-3, seat.roof_m + 2)
    assert above_m2 == pytest.approx(pantograph.details[0].frontal_area_m2, rel=0.03)
