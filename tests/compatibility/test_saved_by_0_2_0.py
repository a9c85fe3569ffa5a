"""A study that release 0.2.0 saved, with a route of two tunnels, a rule and every criterion."""

import json
import shutil
from pathlib import Path

import aerotrain

SAMPLE = Path(__file__).parent / "format-1" / "release-0.2.0"


def test_it_opens_with_every_saved_figure_and_claims_no_more(tmp_path):
    stored = (SAMPLE / "study" / "designs.jsonl").read_text(encoding="utf-8")
    head, *designs = map(json.loads, stored.splitlines())
    folder = shutil.copytree(SAMPLE / "study", tmp_path / "study")
    study = aerotrain.run_study(SAMPLE / "study.toml", folder, workers=1)
    saved, table = [head["start"], *(d["figures"] for d in designs)], study.tables["designs"]
    for key in (key for key in head["start"] if "." not in key and head["start"][key]):
        assert list(table[key]) == [figures[key] for figures in saved], key
    assert any("45 m² tunnel" in limit.reason for limit in study.not_checked)
    assert aerotrain.write_report(study, tmp_path / "report.html").files
    assert (folder / "designs.jsonl").read_text(encoding="utf-8") == stored
