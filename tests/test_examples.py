"""Runs each script in examples/, in an empty folder."""

import runpy

import pytest

from validation.places import ROOT

SCRIPTS = sorted((ROOT / "examples").glob("*.py"))


@pytest.mark.parametrize("script", SCRIPTS, ids=lambda script: script.stem)
def test_it_prints_and_plots_and_is_in_the_manual(script, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    runpy.run_path(str(script), run_name="__main__")
    assert capsys.readouterr().out
    assert list(tmp_path.glob("*.png"))
    assert f"examples/{script.name}" in (ROOT / "docs" / "python-api.md").read_text("utf-8")
