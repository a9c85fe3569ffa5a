"""Runs the manual: each page's sh and python blocks, in order, in an empty folder."""

import re
import shlex
from pathlib import Path

import pytest

from validation.places import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(sh|python)\n(.*?)^```", re.DOTALL | re.MULTILINE)
WRITTEN_FILE = re.compile(r"^cat > (\S+) <<'END'\n(.*?)^END$", re.DOTALL | re.MULTILINE)
INSTALLING = ("pip ", "python3 -m venv ", ". .venv", "pytest")  # .ci/run does these


def commands_in(block):
    for line in block.replace("\\\n", " ").splitlines():
        for command in map(str.strip, line.split("&&")):
            if (words := shlex.split(command, comments=True)) and not command.startswith(
                INSTALLING
            ):
                yield words


@pytest.mark.parametrize(
    "page", [page for page in PAGES if BLOCK.search(page.read_text("utf-8"))], ids=lambda p: p.name
)
def test_every_command_and_snippet_runs(page, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for kind, block in BLOCK.findall(page.read_text("utf-8")):
        if kind == "python":
            exec(compile(block, page.name, "exec"), names)
            continue
        for name, text in WRITTEN_FILE.findall(block):
            Path(name).write_text(text, encoding="utf-8")
        for program, *arguments in commands_in(WRITTEN_FILE.sub("", block)):
            assert program == "aerotrain"
            outcome = cli(*arguments)
            assert outcome.code == 0, (arguments, outcome.err)


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", [*PAGES, ROOT / "CONTRIBUTING.md"], ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(
        r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")
    ):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        assert not anchor or anchor in anchors_of(linked), (target, anchor)


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text("utf-8")
    assert [page.name for page in PAGES[1:] if f"docs/{page.name}" not in readme] == []
