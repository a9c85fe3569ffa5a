"""The kernels' cache, and the plain kernels that stand in where numba's internals have changed."""

import json
import os
import subprocess
import sys

import pytest

from aerotrain import estimate_drag, jit

# numba first loads what it needs itself, and then loses a name that the vector kernels need.
WITH_ANOTHER_NUMBA = """
import json, sys, numba.extending
numba.njit(lambda: 0)()
del numba.extending.type_callable
import aerotrain
result = aerotrain.estimate_drag("tgv-pse", panels=2000)
print(json.dumps([result.drag_area_m2, result.build_up.flow.cp.tolist(), list(sys.modules)]))
"""
KERNELS = """
from typing import NamedTuple
from aerotrain.jit import kernel
class {name}(NamedTuple):
    value: int
@kernel()
def first(record):
    return record.value
"""


SCALED = """
from aerotrain.jit import kernel
from neighbour import FACTOR
@kernel()
def scaled(value):
    return FACTOR * value
"""
WARM_UP_THEN_JOBS = """
import gc, warnings, aerotrain, numba.extending
from aerotrain.api import warm_up
def forms():
    kernels = filter(numba.extending.is_jitted, gc.get_objects())
    return {(each.py_func.__name__, str(form)) for each in kernels for form in each.signatures}
warm_up.main()
warm = forms()
warnings.simplefilter("ignore")
aerotrain.simulate_run("st44-freight", "freight-line", driver="atc")
aerotrain.simulate_run("metro", "metro-line", driver="coast", margin_percent=5)
aerotrain.simulate_run("st44-freight", "freight-line", driver="optimal", margin_percent=5)
aerotrain.tunnel_passage("tgv-pse", tunnel="high-speed-tunnel", speed_kmh=200, cell_m=8)
aerotrain.estimate_drag("open-wagon-body", speed_kmh=80, panels=1000)
aerotrain.estimate_crosswind("tgv-pse")
print(len(warm), sorted(forms() - warm))
"""
WARM_UP_THEN_LIST_THE_REST = """
import gc, importlib, os, pkgutil, aerotrain, numba.extending
os.environ["AEROTRAIN_COMPILING"] = "1"
for module in pkgutil.walk_packages(aerotrain.__path__, "aerotrain."):
    if not module.name.endswith(("__main__", "plain_lanes")):
        importlib.import_module(module.name)
aerotrain.api.warm_up.main()
kernels = filter(numba.extending.is_jitted, gc.get_objects())
rest = [each for each in kernels if not each.signatures and not each.targetoptions.get("inline")]
print([each.__name__ for each in rest if each.py_func.__module__.startswith("aerotrain.")])
"""


def output_of(code, **environment):
    command = [sys.executable, "-c", code]
    return subprocess.check_output(command, env=os.environ | environment, text=True)


def test_this_numba_has_the_internals():
    """If not, everything works but slowly: port jit_cache.py and flow/vector_lanes.py."""
    assert not jit.PLAIN


def test_plain_kernels_can_be_asked_for():
    code = "from aerotrain.flow.lanes import WIDTH; print(WIDTH)"
    assert output_of(code, AEROTRAIN_PLAIN_KERNELS="1").strip() == "1"


def test_plain_kernels_take_over_and_give_the_same_flow():
    quick = estimate_drag("tgv-pse", panels=2000)  # first, so that its kernels are in the cache
    drag_area_m2, cp, modules = json.loads(output_of(WITH_ANOTHER_NUMBA))
    assert not {"aerotrain.flow.vector_lanes", "aerotrain.jit_cache"} & set(modules)
    assert cp == pytest.approx(quick.build_up.flow.cp, abs=1e-3)
    assert drag_area_m2 == pytest.approx(quick.drag_area_m2, rel=1e-4)


def test_a_kernel_is_compiled_again_only_if_what_it_reads_has_changed(tmp_path):
    (tmp_path / "kernels.py").write_text(SCALED)
    code = "from kernels import scaled; print(scaled(7), len(scaled.stats.cache_hits))"
    paths = os.pathsep.join([str(tmp_path), *sys.path])
    found = []
    for neighbour in ("FACTOR = 2", "FACTOR = 2; OTHER = 1", "FACTOR = 30"):
        (tmp_path / "neighbour.py").write_text(neighbour)
        found.append(output_of(code, PYTHONPATH=paths).strip())
    assert found == ["14 0", "14 1", "210 0"]


def test_the_warm_up_calls_every_kernel_in_the_one_form_that_jobs_need():
    count, added = output_of(WARM_UP_THEN_JOBS).strip().split(" ", 1)
    assert int(count) > 20
    assert added == "[]"


def test_no_kernel_is_left_for_a_later_command_to_compile(tmp_path):
    assert output_of(WARM_UP_THEN_LIST_THE_REST, NUMBA_CACHE_DIR=str(tmp_path)).strip() == "[]"


def test_a_cache_that_names_a_renamed_type_is_built_anew(tmp_path):
    """An upgrade leaves the earlier release's cache in place."""
    for name in ("Earlier", "Later"):
        (tmp_path / "kernels.py").write_text(KERNELS.format(name=name))
        code = f"import kernels; print(kernels.first(kernels.{name}(7)))"
        paths = os.pathsep.join([str(tmp_path), *sys.path])
        assert output_of(code, PYTHONPATH=paths).strip() == "7"


def test_the_lock_is_held_where_sqlite_takes_its_timeout_by_keyword_alone(monkeypatch):
    """As it does from Python 3.15."""
    import sqlite3

    from aerotrain import jit_cache

    connect, opened = sqlite3.connect, []

    def by_keyword(database, *, timeout):
        opened.append(connect(":memory:", timeout=timeout))
        return opened[-1]

    monkeypatch.setattr(sqlite3, "connect", by_keyword)
    with jit_cache._one_at_a_time():
        assert opened[0].in_transaction
