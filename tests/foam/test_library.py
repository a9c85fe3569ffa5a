"""A user's own cases: into a library with `foam read`, and from there into a train's drag."""

import json
import shutil

import pytest

from aerotrain import estimate_drag, export_foam, load_train, read_foam
from aerotrain.errors import ImpossibleError, InputError, collect_warnings
from aerotrain.foam.note import read_note
from aerotrain.train.library import read_library
from aerotrain.train.tunnel import tunnel_train


def finished(case, area_m2, iterations=200):
    """Give an exported case the report of a run that was steady at this drag."""
    note, report = read_note(case), case / "postProcessing/forces/0/force.dat"
    force_N = area_m2 * note.dynamic_pressure_Pa / note.copies
    rows = (f"{i} {force_N} {force_N / 2} {force_N / 2}\n" for i in range(5, iterations + 1, 5))
    report.parent.mkdir(parents=True, exist_ok=True)
    report.write_text("".join(["# Time total_x pressure_x viscous_x\n", *rows]))
    return case


@pytest.fixture(scope="module")
def made(short_train, tmp_path_factory):
    folder = tmp_path_factory.mktemp("own")
    case = finished(export_foam(short_train, folder / "case").folder, 1.5)
    read_foam(case, compare=False, library=folder / "ours.jsonl")
    return folder


@pytest.fixture
def library(made, tmp_path):
    shutil.copytree(made, tmp_path, dirs_exist_ok=True)
    return tmp_path / "ours.jsonl"


def test_a_case_gives_its_own_train_its_drag_and_a_later_run_replaces_it(cli, library, short_train):
    train = short_train.changed({"cfd_library": library})
    found, plain = estimate_drag(train), estimate_drag(short_train)
    assert found.drag_area_m2 == pytest.approx(1.5, rel=1e-4)
    assert found.davis.C_Ns2_per_m2 == pytest.approx(1.5 * 1.225 / 2, rel=0.02)
    assert found.drag_area_band_m2 < 0.5 * plain.drag_area_band_m2
    case = finished(library.with_name("case"), 1.3)
    assert cli("foam", "read", case, "--no-compare", "--library", library).code == 0
    assert [saved.drag_area_m2 for saved in read_library(library)] == pytest.approx([1.3])


def test_another_releases_case_is_estimated_again(library):
    (now,), line = read_library(library), json.loads(library.read_text())
    stale = {**line, "release": "0.0.9", "fingerprint": {**line["fingerprint"], "shell_m2": 9.0}}
    for other in (stale, {**line, "fingerprint": {}}):
        library.write_text(json.dumps(other))
        assert read_library(library)[0].fingerprint == pytest.approx(now.fingerprint)
    stale["note"]["source"]["table"]["body"] = {"mesh": "gone.stl"}
    library.write_text(json.dumps(stale))
    with collect_warnings() as found:
        assert read_library(library) == []
    assert "gone.stl has moved or changed" in found[0]


def test_a_torn_line_is_passed_over_and_spoils_no_other(library):
    library.write_bytes(b"\xef\xbb\xbf" + library.read_bytes() + b'\r\n{"format": 1, "drag')
    result = read_foam(finished(library.with_name("case"), 1.4), compare=False, library=library)
    assert any("line 3, is damaged" in message for message in result.warnings)
    assert read_library(library)[0].drag_area_m2 == pytest.approx(1.4)


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("ours.csv", "a,b\n", "End it with .jsonl"),
        ("other.jsonl", '{"a": 1}\n', "no library"),
        ("other.jsonl", "[" * 5000, "no library"),
        ("other.jsonl", '{"format": 2}\n', "line 1 has format 2"),
        ("other.jsonl", "{}\n" * 1001, "over 1,000 cases"),
    ],
    ids=range(5),
)
def test_another_file_is_never_added_to(library, name, text, words):
    other = library.with_name(name)
    other.write_text(text)
    with pytest.raises(InputError, match=words):
        read_foam(library.with_name("case"), compare=False, library=other)
    assert other.read_text() == text


def test_an_unfinished_or_yawed_case_is_not_added(library):
    before, case = library.read_bytes(), library.with_name("case")
    with pytest.raises(ImpossibleError, match=r"not added.*under 120 iterations"):
        read_foam(finished(case, 1.2, iterations=60), compare=False, library=library)
    note = case / "aerotrain.json"
    note.write_text(note.read_text().replace('"open_air": true', '"open_air": false'))
    with pytest.raises(InputError, match=r"not added.*still, open air"):
        read_foam(finished(case, 1.2), compare=False, library=library)
    assert library.read_bytes() == before


def test_a_missing_library_is_an_error(short_train):
    with pytest.raises(InputError, match=r"cfd_library is .*none.jsonl, which is no file"):
        estimate_drag(short_train.changed({"cfd_library": "none.jsonl"}))


def test_a_library_goes_with_a_saved_train_and_corrects_its_reference_too(library, short_train):
    short_train.changed({"davis.C_Ns2_per_m2": 1.2}).save(library.with_name("measured.toml"))
    keys = {"cfd_library": library, "reference.train": library.with_name("measured.toml")}
    saved = short_train.changed(keys).save(library.parent / "elsewhere" / "same.toml")
    assert saved.spec.cfd_library == "../ours.jsonl"
    assert estimate_drag(load_train(saved.path)).davis.C_Ns2_per_m2 == pytest.approx(1.2)


def test_a_large_correction_leaves_friction_in_a_tunnel(library, short_train):
    read_foam(finished(library.with_name("case"), 0.4), compare=False, library=library)
    train = short_train.changed({"cfd_library": library})
    found = tunnel_train(train)
    assert found.side_drag_m2 > 0
    assert found.drag_area_m2 == pytest.approx(0.4, rel=0.05)


@pytest.mark.parametrize(
    ("times", "is_used", "cause"),
    [(10, False, "not in N"), (0.1, False, "a coefficient"), (0.5, True, "half the train")],
)
def test_a_case_that_is_far_from_the_estimate_is_named(library, short_train, times, is_used, cause):
    plain = estimate_drag(short_train)
    area_m2 = times * plain.drag_area_m2
    added = read_foam(finished(library.with_name("case"), area_m2), compare=False, library=library)
    found = estimate_drag(short_train.changed({"cfd_library": library}))
    for result in (added, found):
        (notice,) = (each for each in result.notices if each.code == "implausible-cfd")
        assert cause in notice.text
    assert found.drag_area_m2 == pytest.approx(area_m2 if is_used else plain.drag_area_m2, rel=1e-3)
    assert found.confidence == plain.confidence < 1
