"""Every command reads the one list of criteria."""

import json
import shutil
import subprocess
import sys

import pytest

import aerotrain as a
from aerotrain.api.options import ConditionOptions
from aerotrain.criteria.catalogue import CRITERIA, FIGURES
from aerotrain.criteria.difference import compared_keys, difference
from aerotrain.criteria.record import Figure
from aerotrain.formats.schema.study import StudyFile
from tests.criteria.samples import UNIT
from tests.study import samples
from validation.places import ROOT

TRIAL = """
from aerotrain.chart import Pane, Series
from aerotrain.criteria.limits import Limit
from aerotrain.criteria.record import EXACT, Criterion, Figure


def limits(design):
    yield Limit("girth", "The girth", design.figures["girth_m"], 11, "m", "a trial")


CRITERION = Criterion(
    "girth",
    [Figure("girth_m", "Girth", "m", EXACT, -1, "m round", "girth")],
    lambda design: {"girth_m": design.train.body.perimeter_m},
    limits,
    lambda design: [Pane("", "Round the waist", [Series("", ["it"], [1.0], "bars")])],
)
"""
# Under the changed copy of criteria/, with the rest of the package and its kernels as they are.
USE_IT = """
import json, sys, aerotrain as a, aerotrain.criteria
from contextlib import nullcontext
aerotrain.criteria.__path__[:] = ["criteria"]
import aerotrain.study.run as run
run.local_evaluator = lambda job, _: nullcontext(lambda tasks: enumerate(map(job.evaluate, tasks)))
report = a.write_report("unit.toml", "r.html", only="girth")
study = a.run_study("study.toml", "out")
print(json.dumps([repr(report), report.to_dict(), study.to_dict()]))
"""


def test_a_new_criterion_is_one_module_and_one_line(tmp_path):
    copy = shutil.copytree(ROOT / "aerotrain" / "criteria", tmp_path / "criteria")
    (copy / "girth.py").write_text(TRIAL)
    listed = (copy / "catalogue.py").read_text("utf-8")
    (copy / "catalogue.py").write_text(listed.replace('"shape",', '"shape", "girth",'), "utf-8")
    samples.write(
        tmp_path, 'train = "unit.toml"\nbest = 0\nminimise = "girth"\nvary.body.height_m = [2.6]'
    )
    words = [
        sys.executable,
        "-W",
        "ignore",
        "-c",
        f"import sys; sys.path.append({str(ROOT)!r}){USE_IT}",
    ]
    text, report, study = json.loads(subprocess.check_output(words, cwd=tmp_path))
    assert text.startswith("LIMIT BROKEN: The girth is") and "  Girth      limit broken" in text
    assert report["girth_m"] == report["criteria"][0]["value"] > 11
    page = (tmp_path / "r.html").read_text("utf-8")
    assert "<h2>Girth</h2>" in page and "Round the waist" in page
    assert study["objectives"] == ["girth_m"] and study["best"]["design"] == 1
    assert (study["criteria"][-1]["criterion"], study["criteria"][-1]["outcome"]) == (
        "girth",
        "better",
    )


def test_each_figure_has_a_band_a_way_and_one_criterion():
    with pytest.raises(TypeError, match="band"):
        Figure("girth_m", "Girth", "m")
    assert len(FIGURES) == sum(len(each.figures) for each in CRITERIA.values())
    assert all(figure.better for each in CRITERIA.values() for figure in each.judged_by)


def test_each_criterion_measures_what_it_declares_and_draws_it():
    unit = a.load_train(UNIT)
    one, other = (a.assess(t, route="metro-line") for t in (unit, unit.changed({"mass_t": 120})))
    assert not one.design.missing
    assert [key for key in one.design.figures if key not in FIGURES and "." not in key] == []
    for key in compared_keys([one.figures]):
        assert difference(key, one.design.figures, other.design.figures).band_source
    assert len(one.plot().axes) == len(one.criteria) == 7


def test_assess_compare_and_report_agree():
    options = {"tunnel_area_m2": 50, "sealing_s": 1}
    alone = a.assess(UNIT, **options)
    report, both = a.write_report(UNIT, **options), a.compare_trains([UNIT, UNIT], **options)
    assert report.criteria == alone.criteria == a.write_report(alone).criteria
    assert [each.value for each in both.limits] == 2 * [each.value for each in alone.limits]
    assert set(alone.tables) == {"figures", "criteria", "limits", "not_checked"}


def test_each_condition_is_a_key_of_a_study_file():
    assert ConditionOptions.__annotations__.keys() <= StudyFile.model_fields.keys()
