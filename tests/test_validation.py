"""The validation runs from a bare clone, and says what it then leaves out."""

import pytest

from validation import runs, tunnels


@pytest.mark.parametrize(("module", "folder"), [(runs, "trainruns"), (tunnels, "patchway")])
def test_a_section_without_its_reference_files(module, folder, tmp_path, monkeypatch):
    monkeypatch.setattr(module, "SHARED_DATA", tmp_path)
    section = module.report()
    assert f"(reference-files.md) in `{folder}/`" in section
    assert "| --- |" in section
