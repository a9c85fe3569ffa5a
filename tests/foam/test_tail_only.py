"""A case of the tail alone, and the air at its inlet."""

import numpy as np
import pytest

from aerotrain import estimate_drag, export_foam, read_foam
from aerotrain.drag.inflow import Inflow
from aerotrain.errors import ImpossibleError, InputError
from aerotrain.foam.inlet import Inlet, drawn_by_tail, inlet_air
from aerotrain.foam.note import read_note
from aerotrain.train.tail_only import tail_only_of
from tests.foam.samples import DYNAMIC_PRESSURE_PA, FORCES, fill, write
from validation.bodies import train_from
from validation.cfd.library import cases
from validation.tail_only import is_close, pairs

GEAR = {"bogies": 6, "underbody": "enclosed"}


def unit(equipment=None, length_m=60, **body):
    return train_from(
        length_m=length_m,
        max_speed_kmh=180,
        body={"width_m": 3, "height_m": 3.4, "clearance_m": 0.3, "finish": "smooth", **body},
        nose={"shape": "wedge", "length_m": 4},
        **({"cars": 3, "equipment": equipment} if equipment else {}),
    )


def inflow_of(train):
    return tail_only_of(train, 50)[1].inflow


def momentum_lost_m2(body, inflow):
    """The drag area that the inlet's air holds: 2 ∫ u (1 − u) over the plane."""
    step_m, hull = 0.02, body.hull
    y_m, z_m = (grid.ravel() for grid in np.mgrid[step_m / 2 : 5 : step_m, step_m / 2 : 9 : step_m])
    widths_m = np.interp(z_m, *hull.ring_at_m(30)[: hull.rings_m.shape[1] // 2 + 1, :0:-1].T, 0, 0)
    points_m = np.c_[0 * y_m, y_m, z_m][y_m > widths_m]
    blocks = np.array_split(points_m, 20)
    speed = np.concatenate([inlet_air(body, Inlet(30, inflow), each)[0] for each in blocks])
    return 4 * step_m**2 * float(speed @ (1 - speed))


@pytest.mark.parametrize("wakes_m2", [(0.6, 0.0), (0.0, 0.5)])
def test_a_wake_holds_its_drag(wakes_m2):
    held_m2 = momentum_lost_m2(unit().body, Inflow(1e-6, *wakes_m2, 1.0))
    assert held_m2 == pytest.approx(sum(wakes_m2), rel=0.15)


def test_a_bare_trains_layer_holds_a_plates_friction():
    train = unit(clearance_m=1.2)
    run_m, inflow = train.body.tail_start_m, inflow_of(train)
    plate_m2 = 0.455 / np.log10(50 * run_m / 1.46e-5) ** 2.58 * run_m * train.body.perimeter_m
    assert momentum_lost_m2(train.body, inflow) == pytest.approx(plate_m2, rel=0.12)
    assert (inflow.roof_wake_m2, inflow.gear_wake_m2, inflow.underfloor_speed) == (0, 0, 1)


def test_each_kind_of_gear_slows_its_own_air():
    plain = inflow_of(unit(GEAR))
    roofed = inflow_of(unit({**GEAR, "roof_gear_area_m2": 2}))
    cluttered = inflow_of(unit({**GEAR, "underbody": "open"}, clearance_m=0.8))
    assert plain.roof_wake_m2 == 0 < roofed.roof_wake_m2
    assert roofed.underfloor_speed == pytest.approx(plain.underfloor_speed)
    assert 0 < cluttered.underfloor_speed < 0.6 * plain.underfloor_speed < 0.6
    assert cluttered.gear_wake_m2 > 2 * plain.gear_wake_m2


def test_the_inlet_passes_the_air_that_fills_in_behind_the_tail():
    body, reach_m, step_m = unit().body, 400, 1.0
    y_m, z_m = np.mgrid[step_m / 2 - reach_m : reach_m : step_m, step_m / 2 : reach_m : step_m]
    points_m = np.c_[np.full(y_m.size, 50.0), y_m.ravel(), z_m.ravel()]
    added_m2 = drawn_by_tail(body, points_m, 2 * reach_m**2).sum() * step_m**2
    assert added_m2 == pytest.approx(body.hull.section_area_m2, rel=0.02)


def test_the_case_holds_the_last_bogie_and_does_not_grow_with_the_train(cli, tmp_path):
    path = unit(GEAR).save(tmp_path / "unit.toml").path
    assert "Inlet" in cli("foam", "export", path, tmp_path / "short", "--tail-only").out
    short = export_foam(path, tmp_path / "short", tail_only=True, overwrite=True)
    longer = unit(GEAR, 400).changed({"cars": 20, "equipment.bogies": 40})
    long = export_foam(longer, tmp_path / "long", tail_only=True)
    assert short.patches == ("body_3_car", "tail", "bogie_1")
    assert long.expected_cells == pytest.approx(short.expected_cells, rel=0.05)
    assert long.inflow["layer_m"] > 2 * short.inflow["layer_m"]
    assert 48 < read_note(short.folder).inlet.x_m < 52
    assert export_foam(unit(), tmp_path / "bare", tail_only=True).patches == ("body", "tail")


@pytest.mark.parametrize(
    "options", [{"yaw_deg": 5}, {"tunnel_area_m2": 60}, {"turbulence": "transition"}]
)
def test_a_flow_that_the_inlet_cannot_stand_for_is_refused(tmp_path, options):
    with pytest.raises(InputError, match="leave `tail_only"):
        export_foam(unit(), tmp_path / "case", tail_only=True, **options)


def test_a_train_with_no_room_for_an_inlet_is_refused(tmp_path):
    with pytest.raises(InputError, match="too short"):
        export_foam(unit(length_m=10), tmp_path / "case", tail_only=True)


def test_the_result_is_the_tails_and_makes_no_davis_set(tmp_path):
    case = export_foam(unit(), tmp_path / "case", tail_only=True, speed_kmh=144).folder
    result = read_foam(fill(case))
    assert result.to_dict()["tail_only"]
    assert result.parts_m2["tail"] == pytest.approx(2 * 147 / 980, rel=1e-3)
    assert "Drag area" not in str(result)
    assert list(result.tables["comparison"]["part"]) == ["tail"]
    with pytest.raises(ImpossibleError, match="the tail alone"):
        read_foam(case, train_out=tmp_path / "out.toml")


def test_a_library_corrects_the_tail_and_leaves_the_rest_of_the_band(tmp_path):
    train, library = unit(GEAR).changed({"max_speed_kmh": 144}), tmp_path / "ours.jsonl"
    plain = estimate_drag(train)
    case = fill(export_foam(train, tmp_path / "case", tail_only=True).folder)
    tail_N = 1.1 * plain.parts_m2["tail"] * DYNAMIC_PRESSURE_PA / 2
    rows = (f"{t} ({tail_N} 0 0) ({tail_N} 0 0) (0 0 0)\n" for t in range(5, 151, 5))
    write(case / "postProcessing/forces_tail/0/force.dat", FORCES + "".join(rows))
    assert read_foam(case, library=library).warnings == ()
    found = estimate_drag(train.changed({"cfd_library": library}))
    assert 0.5 < found.parts_m2["correction"] / (0.1 * plain.parts_m2["tail"]) <= 1
    assert 0.5 * plain.drag_area_band_m2 < found.drag_area_band_m2 < plain.drag_area_band_m2
    assert found.confidence == plain.confidence


@pytest.mark.parametrize("name", [case.name.removeprefix("match-") for case in cases("match")])
def test_todays_inlet_is_the_one_that_matched_a_whole_train(name):
    whole, alone = pairs()[name]
    train = train_from(**whole["train"])
    inflow = tail_only_of(train, train.max_speed_mps)[1].inflow
    assert vars(inflow) == pytest.approx(alone["inlet"]["inflow"], rel=0.05), "Run it again."
    assert is_close(whole, alone)
