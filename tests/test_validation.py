"""The validation runs from a bare clone, and the README quotes it."""

import pytest

from validation import runs, tunnels
from validation.__main__ import PAGE, README, with_headlines, with_section
from validation.cfd.library import cases
from validation.pages import headline


@pytest.mark.parametrize(("module", "folder"), [(runs, "trainruns"), (tunnels, "patchway")])
def test_a_section_without_its_reference_files(module, folder, tmp_path, monkeypatch):
    monkeypatch.setattr(module, "SHARED_DATA", tmp_path)
    section = module.report()
    assert f"(reference-files.md) in `{folder}/`" in section
    assert "| --- |" in section


def test_the_readmes_figures_are_the_validation_pages():
    readme, page = README.read_text("utf-8"), PAGE.read_text("utf-8")
    assert with_headlines(readme, page) == readme
    assert "| New | Validation | 1 % |" in with_headlines(
        readme, page + headline("New", "Validation", "1 %")
    )


def test_one_section_is_replaced_and_a_new_one_is_added():
    page = "# T\n\n## A\n\n1\n\n### a\n\n## B\n\n2\n"
    assert with_section(page, "## A\n\n3") == "# T\n\n## A\n\n3\n\n## B\n\n2\n"
    assert with_section(page, "## B\n\n3") == page.replace("2", "3")
    assert with_section(page, "## C\n\n3") == f"{page}\n## C\n\n3\n"


def test_no_case_has_been_edited_since_its_cfd_was_recorded():
    for case in (case for case in cases() if case.record):
        listed = (case.role, case.train, case.sculpt, case.quality, case.bogies_m)
        keys = ("role", "train", "sculpt", "quality")
        assert (*map(case.record.get, keys), case.record.get("bogies_m", [])) == listed
        assert case.record.get("inflow", {}) == case.inflow
