import ast
import re
import subprocess
import sys
from collections import Counter
from graphlib import TopologicalSorter

import pytest

import aerotrain
from validation.places import ROOT

GROUND = [
    *("arrays", "units", "digits", "chart", "table", "errors", "ranges", "arguments"),
    *("cache", "jit_cache", "jit", "air"),
]
PHYSICS = ["geometry", "flow", "drag", "crosswind", "tunnel", "resistance", "traction"]
LAYERS = [
    *GROUND,
    *PHYSICS,
    "foam",
    "formats",
    "train",
    "criteria",
    "api",
    "study",
    "report",
    "cli",
    "__main__",
]
SOURCES = [path for path in (ROOT / "aerotrain").rglob("*.py") if path.name != "__init__.py"]


def layer_of(path):
    return path.relative_to(ROOT / "aerotrain").parts[0].removesuffix(".py")


def nodes_of(path):
    return ast.walk(ast.parse(path.read_text(encoding="utf-8")))


def imported_by(path):
    for node in nodes_of(path):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{path} has a relative import"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def test_imports_go_one_way():
    upward = [
        (path.name, name)
        for path in SOURCES
        for name in imported_by(path)
        if name.startswith("aerotrain.")
        and LAYERS.index(name.split(".")[1]) > LAYERS.index(layer_of(path))
    ]
    assert upward == []


def test_no_modules_import_each_other_in_a_cycle():
    """Imports inside functions count, and so do those for the type checker."""
    modules = {".".join(path.relative_to(ROOT).with_suffix("").parts): path for path in SOURCES}
    graph = {
        module: {part for name in imported_by(path) for part in (name, name.rpartition(".")[0])}
        for module, path in modules.items()
    }
    assert modules.keys() & graph["aerotrain.api.shape.drag"]
    TopologicalSorter(graph).prepare()  # which names a cycle, if there is one


def test_physics_does_no_input_or_output():
    outside = {"pathlib", "subprocess", "shutil", "json", "csv", "pandas", "pydantic", "typer"}
    found = [
        (path.name, name)
        for path in SOURCES
        for name in imported_by(path)
        if layer_of(path) in PHYSICS and name.split(".")[0] in outside
    ]
    assert found == []


def test_formats_builds_no_model():
    """It fills the physics' own dataclasses, and takes no drag, flow or shape from anywhere."""
    modelling = ("drag.", "flow.", "tunnel.", "geometry.body", "geometry.loft", "geometry.mesh")
    found = [
        (path.name, name)
        for path in SOURCES
        for name in imported_by(path)
        if layer_of(path) == "formats" and name.removeprefix("aerotrain.").startswith(modelling)
    ]
    assert found == []


def test_no_class_name_is_used_twice():
    nodes = (node for path in SOURCES for node in nodes_of(path))
    counts = Counter(node.name for node in nodes if isinstance(node, ast.ClassDef))
    assert [name for name, count in counts.items() if count > 1] == []


def private_names_reached_by(path):
    """Those that are imported, or used on another object though the module defines no such name."""
    nodes = list(nodes_of(path))
    own = {node.name for node in nodes if isinstance(node, ast.FunctionDef)}
    own |= {node.id for node in nodes if isinstance(node, ast.Name)}
    used = {
        node.attr
        for node in nodes
        if isinstance(node, ast.Attribute) and ast.unparse(node.value) not in ("self", "super()")
    }
    imported = {name.split(".")[-1] for name in imported_by(path)}
    return {name for name in (used - own) | imported if re.match("_[a-zA-Z]", name)}


def test_no_module_reaches_into_another():
    documented = {"_replace", "_asdict", "_exit"}  # of named tuples, and of os
    scripts = [*(ROOT / "validation").rglob("*.py"), *(ROOT / "benchmarks").rglob("*.py")]
    found = [
        (path.name, name)
        for path in (*SOURCES, *scripts)
        for name in private_names_reached_by(path) - documented
        if path.name != "jit_cache.py"  # it adapts numba's cache, and jit.py can do without it
    ]
    assert found == []


def test_the_command_starts_without_the_heavy_packages():
    code = "import sys, aerotrain.cli.main as m; m.build_app(); print(*sys.modules)"
    started = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    )
    assert not {"numpy", "numba", "scipy", "pandas", "pydantic"} & set(started.stdout.split())


@pytest.mark.parametrize("name", aerotrain.__all__)
def test_each_public_name_is_documented(name):
    assert getattr(aerotrain, name).__doc__
    assert f"`{name}" in (ROOT / "docs" / "python-api.md").read_text(encoding="utf-8")
