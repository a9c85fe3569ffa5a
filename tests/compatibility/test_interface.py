"""What a release offered is still offered. Additions are free, unless they must be given."""

import json
from pathlib import Path

import pytest

from tests import interface

RELEASES = sorted(Path(__file__).parent.glob("interface-*.json"))
each_release = pytest.mark.parametrize("path", RELEASES, ids=lambda path: path.stem)


def breaks(released, now):
    found = []
    for topic in released.keys() & now.keys():
        offered = {*now[topic], *(word.split("=")[0] for word in now[topic])}  # or now optional
        found += [f"{topic}: {word} is gone" for word in released[topic] if word not in offered]
        if topic.startswith(("arguments", "flags")):
            required = {word for word in now[topic] if "=" not in word}
            found += [f"{topic}: {word} is required" for word in required - set(released[topic])]
    return found


def test_breaks_are_told_from_additions():
    released = {"flags of a": ["--b", "--c=1", "--d=None"]}
    assert breaks(released, {"flags of a": ["--b=2", "--c=1", "--d=None", "--e=None"]}) == []
    assert len(breaks(released, {"flags of a": ["--b", "--c=2", "--e"]})) == 3
    assert RELEASES


@each_release
def test_names_arguments_flags_keys_and_tables_are_kept(path, results):
    released, now = json.loads(path.read_text()), interface.calls() | interface.outputs(results)
    assert released.keys() - now.keys() == set()
    assert breaks(released, now) == []


def test_the_first_manuals_imports_work():
    from aerotrain.api.train import load_train
    from aerotrain.flow.solver import solve
    from aerotrain.flow.walls import tunnel_walls
    from aerotrain.geometry.repanel import panel_body

    assert callable(tunnel_walls)
    assert solve(panel_body(load_train("tgv-pse").body, 1000)).cp.max() > 0.9
