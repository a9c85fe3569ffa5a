import json
from dataclasses import dataclass

import pytest
from hypothesis import settings

from aerotrain import cache
from aerotrain.cli.main import main
from tests.results import one_of_each
from tests.support import require
from validation.places import SHARED_DATA

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=25)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _patched_code_shares_no_results(request):
    patches = "monkeypatch" in request.fixturenames
    if patches:
        cache.clear()
    yield
    if patches:
        cache.clear()


@pytest.fixture(scope="session")
def shared_data():
    require(SHARED_DATA.is_dir(), "the reference data in ../shared/data")
    return SHARED_DATA


@dataclass
class Outcome:
    code: int
    out: str
    err: str

    @property
    def json(self):
        assert self.code == 0, self.err
        return json.loads(self.out)


@pytest.fixture
def cli(capsys):
    """Run the command in this process: cli("drag", "tgv-pse", "--json").json."""

    def run(*arguments):
        capsys.readouterr()
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        return Outcome(stop.value.code or 0, *capsys.readouterr())

    return run


@pytest.fixture(scope="session")
def results(tmp_path_factory):
    """One result of each command's function, by its name."""
    return one_of_each(tmp_path_factory.mktemp("results"))
