import json
import shutil
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from aerotrain.api.foam.export import export_foam
from aerotrain.api.foam.run import read_foam
from aerotrain.api.shape.drag import estimate_drag
from aerotrain.api.train import load_train
from aerotrain.errors import ImpossibleError, InputError
from aerotrain.foam.history import parse_history
from aerotrain.foam.note import read_note
from aerotrain.formats.meshes.writers import write_stl
from tests.foam.samples import COEFFICIENTS, DYNAMIC_PRESSURE_PA, FORCES, coefficients, fill, write


@pytest.mark.parametrize(
    ("name", "key", "last"),
    [
        ("com2012_coefficient.dat", "cd_last", 0.04429983),
        ("com2412_coefficient.dat", "cd_last", 0.00234771),
        ("com2312_force_0.dat", "force_last_N", 3.313246),
        ("org7_forceCoeffs.dat", "cd_last", 0.3929054),
        ("org11_forces.dat", "force_last_N", -1.52332),
        ("org13_forceCoeffs.dat", "cd_last", -2.372128),
    ],
)
def test_real_files_give_their_last_values(cli, shared_data, name, key, last):
    result = cli("foam", "read", shared_data / "foam" / name, "--json").json
    assert result[key] == pytest.approx(last, rel=1e-6)
    assert result["force_N" if key == "cd_last" else "cd"] is None


def test_real_files_that_are_no_result_say_why(cli, shared_data):
    unsettled = cli("foam", "read", shared_data / "foam/org13_forceCoeffs.dat", "--json").json
    assert unsettled["converged"] is False
    assert "has not converged" in unsettled["warnings"][0]
    empty = cli("foam", "read", shared_data / "foam/org12_forceCoeffs_onerow.dat")
    assert empty.code == 2
    assert "is no result" in empty.err


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Cd Cs Cl CmRoll", "0.3 1 2 3"),
        ("Cd(f) Cd(r) Cd Cl", "0.1 0.2 0.3 4"),
        ("Cm Cd Cl Cl(f) Cl(r)", "9 0.3 1 2 3"),
        ("Cd", "0.3"),
    ],
)
def test_cd_is_found_by_its_name(tmp_path, header, row):
    text = f"# Aref : 4\n# Time {header}\n" + "".join(f"{t} {row}\n" for t in range(30))
    result = read_foam(write(tmp_path / "any.dat", text))
    assert (result.cd, result.drag_area_m2) == pytest.approx((0.3, 1.2))
    assert result.converged


@pytest.mark.parametrize(
    ("header", "row"),
    [
        (FORCES[7:-1], "(5 1 2) (3 1 2) (2 0 0)"),
        (FORCES[7:-1].replace("(", "").replace(")", ""), "5 1 2 3 1 2 2 0 0"),
        (
            "forces(pressure viscous) moments(pressure viscous)",
            "((3 1 2) (2 0 0)) ((9 9 9) (9 9 9))",
        ),
        ("forces(pressure viscous porous) moment(pressure)", "((3 1 2) (2 0 0) (0 0 0)) ((9 9 9))"),
    ],
)
def test_forces_are_found_by_their_names(tmp_path, header, row):
    text = f"# Time {header}\n" + "".join(f"{t} {row}\n" for t in range(30))
    result = read_foam(write(tmp_path / "any.dat", text))
    assert (result.force_N, result.pressure_N, result.friction_N) == (5, 3, 2)
    assert (result.side_force_N, result.lift_N, result.drag_area_m2) == (1, 2, None)


def test_the_mean_and_its_spread_leave_the_start_out(tmp_path):
    times = np.arange(1, 601)
    cd = 0.5 + 3 * np.exp(-times / 20) + 0.01 * np.sin(times * np.pi / 10)
    result = read_foam(write(tmp_path / "c.dat", coefficients(cd, times)))
    assert (result.cd, result.cd_std) == pytest.approx((0.5, 0.01 / 2**0.5), rel=1e-3)
    assert result.converged


@pytest.mark.parametrize(
    ("cd", "why"),
    [
        (np.linspace(0.6, 0.5, 60), "drifts"),
        (0.5 + 0.1 * (-1) ** np.arange(60), "swings"),
        ([0.5] * 55 + [np.nan] * 5, "diverged"),
        ([0.5] * 55 + [1e300] * 5, "diverged"),
        ([0.0] * 57 + [0.5] * 3, "too few"),
    ],
)
def test_an_unsettled_run_warns(cli, tmp_path, cd, why):
    result = cli("foam", "read", write(tmp_path / "c.dat", coefficients(cd)), "--json").json
    assert result["converged"] is False
    assert why in result["warnings"][0]


@pytest.mark.parametrize("header", ["Cd Cl", "Cl Cd"])
def test_a_last_line_cut_anywhere_is_never_misread(header):
    whole = f"# Time {header}\n10 2.500000e-01 2.500000e-01\n11 2.600000e-01 2.600000e-01\n"
    for lost in range(30):
        history = parse_history(whole[: len(whole) - lost], Path("c.dat"))
        assert history.drag[-1] == (0.26 if lost < 2 else 0.25)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_on_windows_reads_the_same(tmp_path, encoding):
    path = tmp_path / "wynik żółty.DAT"
    path.write_text(coefficients(0.3) + "\n\n", encoding=encoding, newline="\r\n")
    assert read_foam(path).cd == pytest.approx(0.3)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1 2 3\n", 'no "# Time" header'),
        ("# Time p U\n1 2 3\n", "no Cd or force column"),
        ("# Moment\n" + FORCES, "holds moments"),
        (COEFFICIENTS, "no rows"),
        (COEFFICIENTS + "1 0,3 0 0\n2 0,3 0 0\n", "line 5"),
        (COEFFICIENTS + "1 0.3\n2 0.3 0 0\n", "line 5 has 2 values"),
        (COEFFICIENTS + "1 0.3 0 0\n# Time Cl Cd\n", "columns change"),
    ],
)
def test_a_file_that_is_no_result_is_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read_foam(write(tmp_path / "c.dat", text))


@given(st.integers(0, 400), st.integers(0, 20), st.text("#()\n\t -.e0159Tnaif:", max_size=8))
def test_damage_is_read_or_refused_without_a_crash(tmp_path_factory, start, lost, noise):
    text = coefficients(0.3, range(8))
    path = tmp_path_factory.getbasetemp() / "damaged.dat"
    with suppress(InputError):
        result = read_foam(write(path, text[:start] + noise + text[start + lost :]))
        assert json.dumps(result.to_dict(), allow_nan=False)
        assert "Cd" in repr(result)


def test_a_restart_replaces_the_rows_that_it_repeats(tmp_path):
    report = tmp_path / "postProcessing/forceCoeffs1"
    write(report / "0/forceCoeffs.dat", coefficients(9, range(70)))
    write(report / "50/forceCoeffs.dat", coefficients(5, range(51, 120)))
    write(report / "100/forceCoeffs.dat", coefficients(0.3, range(101, 200)))
    write(report / "200/forceCoeffs.dat", COEFFICIENTS)
    result = read_foam(tmp_path)
    assert result.cd == pytest.approx(0.3)
    assert list(result.tables["history"]["cd"]) == [9] * 51 + [5] * 50 + [0.3] * 99


def test_a_rerun_wins_over_the_stale_file_and_its_restart(tmp_path):
    report = tmp_path / "postProcessing/forceCoeffs1"
    stale = write(report / "0/coefficient.dat", coefficients(9, range(1, 100)), age_s=900)
    write(report / "100/coefficient.dat", coefficients(9, range(101, 200)), age_s=600)
    write(report / "0/coefficient_0.dat", coefficients(0.3))
    result = read_foam(tmp_path)
    assert (result.cd, result.iterations) == (pytest.approx(0.3), 60)
    assert "rerun" in read_foam(stale).warnings[0]


def test_another_tools_half_model_is_not_doubled_but_warns(tmp_path):
    write(tmp_path / "postProcessing/a/0/coefficient.dat", coefficients(0.3))
    write(tmp_path / "constant/polyMesh/boundary", "mid { type symmetryPlane; }")
    result = read_foam(tmp_path)
    assert result.drag_area_m2 == pytest.approx(0.6)
    assert "symmetry" in result.warnings[0]


def test_a_half_model_gives_the_whole_trains_values(cli, case, short_train):
    result = cli("foam", "read", fill(case), "--no-compare", "--json").json
    assert result["force_N"] == pytest.approx(1.2 * DYNAMIC_PRESSURE_PA, rel=1e-4)
    assert result["cd"] == pytest.approx(1.2 / short_train.body.frontal_area_m2, rel=1e-4)
    assert (result["side_force_N"], result["lift_N"]) == (0, 6)
    assert result["patches"]["tail"] == pytest.approx(
        {"pressure_m2": 0.3, "friction_m2": 0.1}, rel=1e-4
    )
    tail = result["patch_loads"]["tail"]
    assert [tail.pop(key) for key in ("roll_m3", "pitch_m3", "yaw_m3")] == [None] * 3
    assert tail == pytest.approx({"side_m2": 0, "lift_m2": 6 / 980}, rel=1e-4)
    parts = {"friction": 0.8, "nose": 0.1, "body": 0, "tail": 0.3}
    assert result["parts_m2"] == pytest.approx(parts, abs=1e-4)
    one_file = read_foam(case / "postProcessing/forces/0/force.dat")
    assert one_file.drag_area_m2 == result["drag_area_m2"]


def test_an_edited_speed_is_followed(case):
    conditions = fill(case) / "system/conditions"
    conditions.write_text(conditions.read_text().replace("trainSpeed      40;", "trainSpeed 20;"))
    assert read_foam(case, compare=False).drag_area_m2 == pytest.approx(4.8, rel=1e-4)


def test_a_case_that_has_not_run_or_has_a_later_format_is_refused(case):
    with pytest.raises(InputError, match="no results yet"):
        read_foam(case)
    note = case / "aerotrain.json"
    note.write_text(note.read_text().replace('"format": 1', '"format": 2', 1))
    with pytest.raises(InputError, match="later release"):
        read_foam(case)


def test_a_format_1_note_is_still_read(tmp_path):
    shutil.copy(Path(__file__).with_name("note_format_1.json"), tmp_path / "aerotrain.json")
    assert read_note(tmp_path).copies == 2
    assert read_foam(fill(tmp_path)).estimate_parts_m2["friction"] > 0


def test_the_estimate_stands_beside_the_cfd(cli, case, short_train, tmp_path):
    comparison = read_foam(fill(case)).tables["comparison"].set_index("part")
    assert comparison["cfd_m2"]["total"] == pytest.approx(1.2, rel=1e-4)
    friction_m2 = estimate_drag(short_train).parts_m2["friction"]
    assert comparison["estimate_m2"]["friction"] == pytest.approx(friction_m2)
    printed = cli("foam", "read", case, "--plot", tmp_path / "history.png").out
    assert "fast estimate" in printed
    assert (tmp_path / "history.png").read_bytes().startswith(b"\x89PNG")


def test_the_cfd_goes_into_the_davis_set(short_train, tmp_path):
    train = short_train.changed({"davis": {"A_N": 500, "C_Ns2_per_m2": 9}})
    case, out = fill(export_foam(train, tmp_path / "case").folder), tmp_path / "with cfd.toml"
    result = read_foam(case, train_out=out)
    drag = estimate_drag(out)
    assert drag.parts_m2["friction"] == pytest.approx(0.8, rel=1e-3)
    assert drag.parts_m2["nose"] + drag.parts_m2["tail"] == pytest.approx(0.4, rel=1e-3)
    assert drag.davis == result.davis
    assert drag.davis.A_N == 500
    assert drag.davis.C_Ns2_per_m2 == pytest.approx(1.225 / 2 * drag.drag_area_m2, rel=0.03)
    with pytest.raises(InputError, match="overwrite=True"):
        read_foam(case, train_out=out)


@pytest.mark.parametrize(
    ("options", "last", "why"),
    [({"tunnel_area_m2": 60}, 150, "tunnel"), ({"yaw_deg": 5}, 150, "yaw"), ({}, 80, "under 120")],
)
def test_only_a_settled_run_in_open_air_goes_into_a_train(
    short_train, tmp_path, options, last, why
):
    case = fill(export_foam(short_train, tmp_path / "case", **options).folder, last)
    with pytest.raises(ImpossibleError, match=why):
        read_foam(case, train_out=tmp_path / "new.toml")
    assert not (tmp_path / "new.toml").exists()


def test_a_mesh_is_found_from_the_new_train_file_unless_it_has_changed(short_train, tmp_path):
    mesh = tmp_path / "shape.stl"
    write_stl(short_train.body.solids[0], mesh)
    train = load_train(mesh, units="m", forward="-x", up="z", clearance_m=0.5)
    case = fill(export_foam(train, tmp_path / "case", speed_kmh=144).folder)
    read_foam(case, train_out=tmp_path / "deeper/new.toml", compare=False)
    assert load_train(tmp_path / "deeper/new.toml").files[1].samefile(mesh)
    mesh.write_bytes(mesh.read_bytes() + b"\n")
    result = read_foam(case)
    assert result.estimate_parts_m2 is None
    assert "changed since the export" in result.warnings[0]


def push(case, flavour, centre_m=(0, 0, 0)):
    """Let (980, 1960, -490) N act on the body at (5, 1, 2) m, and report it about `centre_m`."""
    force = np.array([1, 2, -0.5]) * 980
    moment = np.cross(np.array([5, 1, 2]) - centre_m, force)
    force, moment, centre = ("({} {} {})".format(*v) for v in (force / 2, moment / 2, centre_m))
    report = fill(case) / "postProcessing/forces_body/0"
    (report / "force.dat").unlink()

    def table(name, header, row, last=150):
        rows = "".join(f"{time} {row}\n" for time in range(5, last + 1, 5))
        write(report / name, f"# CofR : {centre}\n{header}{rows}")

    if flavour == "org":
        header = "# Time forces(pressure viscous) moments(pressure viscous)\n"
        table("forces.dat", header, f"({force} {force}) ({moment} {moment})")
    else:
        header = "# Time" + FORCES.partition(")")[2]
        table("force.dat", header, f"{force} {force}")
        table("moment.dat", "# Moment\n" + header, f"{moment} {moment}", last=145)
    return case


@pytest.mark.parametrize("centre_m", [(0, 0, 0), (6, -1, 0.5)])
@pytest.mark.parametrize("flavour", ["com", "org"])
def test_moments_are_about_the_origin(short_train, tmp_path, flavour, centre_m):
    case = export_foam(short_train, tmp_path / "case", yaw_deg=10).folder
    result = read_foam(push(case, flavour, centre_m))
    forces = {"side_m2": 2, "lift_m2": -0.5}
    moments = {"roll_m3": -4.5, "pitch_m3": 4.5, "yaw_m3": 9}
    assert result.patch_loads["body"] == pytest.approx(forces | moments, rel=1e-4)
    assert sum(result.patches["body"].values()) == pytest.approx(1, rel=1e-4)
    assert "roll_m3" in result.tables["patch_loads"]


def test_a_half_model_has_twice_the_pitch_and_no_roll_or_yaw(case):
    body = read_foam(push(case, "com"), compare=False).patch_loads["body"]
    found = [body[key] for key in ("side_m2", "lift_m2", "roll_m3", "pitch_m3", "yaw_m3")]
    assert found == pytest.approx([0, -1, 0, 9, 0], rel=1e-4)


def test_damaged_moments_leave_the_drag_readable(case):
    write(fill(case) / "postProcessing/forces_body/0/moment.dat", "1 2 3\n")
    result = read_foam(case, compare=False)
    assert result.drag_area_m2 == pytest.approx(1.2, rel=1e-4)
    assert "moments were left out" in result.warnings[0]


def test_one_report_of_an_exported_case_can_be_chosen(case, tmp_path):
    assert read_foam(fill(case), report="forces_tail").drag_area_m2 == pytest.approx(0.4, rel=1e-4)
    with pytest.raises(InputError, match="whole case"):
        read_foam(case, report="forces_tail", train_out=tmp_path / "new.toml")


@pytest.mark.parametrize(
    ("mean_N", "swing_N", "shown"),
    [(812.3, 313, "810 ± 310 N"), (82.097369, 0.5, "82.10 ± 0.50 N")],
)
def test_the_digits_suit_the_spread(tmp_path, mean_N, swing_N, shown):
    forces_N = mean_N + swing_N * (-1) ** np.arange(60)
    rows = (f"{t + 1} ({x} 0 0) ({x} 0 0) (0 0 0)\n" for t, x in enumerate(forces_N))
    assert shown in str(read_foam(write(tmp_path / "force.dat", FORCES + "".join(rows))))
