import csv
from datetime import date

import numpy as np
import pytest
from openpyxl import load_workbook
from PIL import Image

from aerotrain import __version__
from aerotrain.api.compare import compare_trains
from aerotrain.api.result import Table
from aerotrain.api.shape.drag import estimate_drag
from aerotrain.api.train import load_train
from aerotrain.chart import Pane, Series
from aerotrain.geometry.surface import Surface
from aerotrain.report.ends import ends_of
from aerotrain.report.plotly_data import pane_drawing
from aerotrain.report.write import write_report
from aerotrain.study.run import run_study
from tests.report.browser import chromium, open_page
from tests.study import samples
from tests.study.in_process import work_in_process

MARKUP = "</script><a href='x'>$a$</a><img src=x onerror=alert(1)>"
FORMULA = "=1+1"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pages")
    samples.write(folder, f'name = "{MARKUP}"\n' + samples.SWEEP)
    return folder


@pytest.fixture(scope="module")
def unit(folder):
    return load_train(folder / "unit.toml").changed({"name": MARKUP})


@pytest.fixture(scope="module")
def comparison(folder, unit):
    longer = unit.changed({"name": FORMULA, "nose.length_m": 7})
    return compare_trains([unit, longer], route=folder / "line.csv")


@pytest.fixture
def without_webgl():
    with chromium("--disable-gpu", "--disable-3d-apis") as browser:
        yield browser


@pytest.mark.browser
@pytest.mark.parametrize(("kind", "plots"), [("train", 18), ("comparison", 13), ("study", 8)])
def test_a_page_draws_offline_and_names_stay_text(
    without_webgl, request, folder, unit, kind, plots
):
    path = folder / f"{kind}.html"
    if kind == "train":
        write_report(unit, path, route=folder / "line.csv")
    elif kind == "comparison":
        write_report(request.getfixturevalue("comparison"), path)
    else:
        write_report(run_study(folder / "study.toml", folder / "out", workers=1), path)
    page, trouble = open_page(without_webgl, path)
    marks = page.eval_on_selector_all(
        ".plot", "plots => plots.map(p => p.querySelectorAll('.js-line, .point').length)"
    )
    assert len(marks) == plots
    assert min(marks) > 0
    assert page.locator(".view img").evaluate("picture => picture.naturalWidth") > 1000
    assert MARKUP in page.inner_text("h1")
    assert page.locator("main a:not([href='#warnings']), main img[src='x']").count() == 0
    if kind == "comparison":
        assert MARKUP in page.locator(".legendtext").all_text_contents()
    assert f"aerotrain {__version__} · {date.today()}" in page.inner_text("header")
    page.hover(".plot")
    assert page.locator(".modebar-btn").count() == 0
    page.click(".view button")
    assert page.inner_text(".view button") == "Turning needs WebGL"
    assert trouble == []


def test_names_stay_text_in_spreadsheets(comparison, tmp_path):
    write_report(comparison, tables=tmp_path / "t.xlsx")
    cell = load_workbook(tmp_path / "t.xlsx")["figures"]["A3"]
    assert (cell.value, cell.data_type) == (FORMULA, "s")
    write_report(comparison, tables=tmp_path / "tables")
    for name in ("figures", "differences"):
        with (tmp_path / "tables" / f"{name}.csv").open(encoding="utf-8") as file:
            assert list(csv.DictReader(file))[-1]["train"] == f"'{FORMULA}"


def test_pictures_are_saved_without_a_display(comparison, tmp_path):
    files = write_report(comparison, figures=tmp_path).files
    assert {"ends.png", "drag-by-part.png", "run.png"} <= {file.name for file in files}
    for file in files:
        assert len(Image.open(file).getcolors(10**6)) > 20


@pytest.mark.parametrize(
    ("train", "route", "missing"),
    [
        ("metro", "metro-line", {}),
        ("st44-freight", "freight-line", {}),
        ("head-car", None, {"The run": "No route"}),
        (
            "davis.toml",
            None,
            dict.fromkeys(("Pressure and separation", "Where the drag comes from"), "[body]")
            | dict.fromkeys(("Along the train", "Head pulse", "In a tunnel", "Side wind"), "[body]")
            | {"The run": "No route"},
        ),
    ],
)
def test_a_section_that_cannot_be_computed_says_why(folder, monkeypatch, train, route, missing):
    monkeypatch.chdir(folder)
    found = write_report(train, route=route).to_dict()
    assert found["not_computed"].keys() == missing.keys()
    assert all(words in found["not_computed"][title] for title, words in missing.items())
    assert found["drag_area_m2"] > 1
    assert (found["fuel_kg"] is not None) == (train == "st44-freight")


def test_the_command_writes_a_page_that_leads_with_the_answer(cli, folder, tmp_path):
    found = cli("report", folder / "davis.toml", "--out", tmp_path / "r.html", "--json").json
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert found["verdict"] == "At 140 km/h the drag is 3.71 kN, 64 % of the running resistance."
    assert page.index(found["verdict"]) < page.index("<section>")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--out", "davis.toml"], "End it in .html"),
        (["--figures", "plot.png"], "give a folder"),
        (["--tables", "tables.ods"], "cannot take tables"),
        (["--route", "line.csv", "--tables", "line.csv"], "is an input"),
        (["--route", "nowhere.csv"], "does not exist"),
    ],
)
def test_bad_outputs_are_refused_and_nothing_is_written(cli, tmp_path, monkeypatch, options, words):
    samples.write(tmp_path)
    monkeypatch.chdir(tmp_path)
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    outcome = cli("report", "davis.toml", *options)
    assert (outcome.code, words in outcome.err) == (2, True)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_the_view_holds_the_true_ends(unit):
    build_up = estimate_drag(unit).build_up
    ends = ends_of(build_up, 5.0)
    for end, towards in ((ends.nose, -1), (ends.tail, 1)):
        assert np.ptp(end.vertices_m, axis=0) == pytest.approx([5, 3, 3.4], rel=0.01)
        facing_m2 = Surface(end.vertices_m, end.faces).area_vectors_m2.sum(axis=0)[0]
        assert facing_m2 == pytest.approx(towards * build_up.body.frontal_area_m2, rel=0.02)
    assert ends.nose.cp[ends.nose.vertices_m[:, 0].argmin()] > 0.9
    assert ends.tail.separated.max() > 0.9 > ends.nose.separated.max()


def test_a_long_line_is_thinned_without_losing_its_peak():
    y = np.zeros(200_000)
    y[123_457] = 7.0
    (line,) = pane_drawing(Pane("x", "y", [Series("y", np.arange(len(y)), y)]), 200)["data"]
    assert len(line["y"]) < 4000
    assert line["x"][line["y"].index(7.0)] == 123_457


@pytest.mark.browser
def test_the_view_turns_with_webgl_and_the_picture_is_what_prints(unit, tmp_path):
    write_report(unit, tmp_path / "r.html")
    with chromium("--use-angle=swiftshader", "--enable-unsafe-swiftshader") as browser:
        page, trouble = open_page(browser, tmp_path / "r.html")
        page.click(".view button")
        page.wait_for_selector(".scene canvas")
        assert page.locator(".scene .gl-container canvas").count() == 2
        page.emulate_media(media="print")
        assert page.locator(".view img").is_visible()
        assert not page.locator(".turning").is_visible()
    assert trouble == []


@pytest.mark.parametrize(
    ("train", "key", "value", "follows"),
    [
        ('"unit.toml"', "nose.length_m", 6, True),
        ('"unit.toml"\nset.tail = { shape = "flat" }', "nose.length_m", 6, False),
        ('"ahmed-25"\nspeed_kmh = 100', "nose.stretch", 1.5, False),
    ],
)
def test_a_study_says_truly_whether_the_tail_follows(
    tmp_path, monkeypatch, train, key, value, follows
):
    work_in_process(monkeypatch)
    lines = f'train = {train}\nbest = 0\nmaximise = "nose_length_m"\nvary.{key} = [{value}]'
    page = write_report(run_study(samples.write(tmp_path, lines), tmp_path / "out")).page
    assert (
        any("change the tail too" in item for item in page.sections[-1].blocks[0].items) == follows
    )
    assert key not in page.lead and key.split(".")[1].removesuffix("_m") in page.lead


def test_a_page_heads_its_tables_with_words(unit):
    report = write_report(unit.changed({"equipment.gaps": "gangway"}))
    tables = [block for block in report.page.blocks() if isinstance(block, Table)]
    assert tables and not [name for table in tables for name in table.columns if "_" in name]
