"""Results are kept by what they depend on, within bounds, and alike for every thread."""

import os
import sys
import tracemalloc
import warnings
from concurrent.futures import ThreadPoolExecutor

import matplotlib as mpl
import numpy as np
import pytest

import aerotrain as a
from aerotrain import cache
from aerotrain.criteria import comfort
from aerotrain.train import flow
from tests.criteria.samples import UNIT

BORE = {"length_m": 300, "area_m2": 60}
CHANGES = [
    {"name": "Other"},
    {"mass_t": 120},
    {"axles": 12},
    {"max_speed_kmh": 200},
    {"track": "slab"},
    {"air.temperature_C": 35},
    {"body.finish": "riveted"},
    {"davis.C_Ns2_per_m2": 3},
    {"crosswind.cog_height_m": 2.2, "drive.max_power_kW": 900},
    {"equipment.underbody": "open", "equipment.plough": True, "equipment.gaps": "open"},
    {"equipment.pantographs_raised": 1, "equipment.roof_gear_area_m2": 2},
    {"nose.length_m": 5},
]


def verdict_of(train):
    return a.assess(train, tunnel=BORE, route="metro-line").to_dict()


def counted(monkeypatch, module, name):
    calls, work = [], getattr(module, name)
    monkeypatch.setattr(
        module, name, lambda *given, **more: calls.append(1) or work(*given, **more)
    )
    return calls


def test_only_a_new_shape_solves_a_flow_and_a_new_mass_no_waves(monkeypatch):
    flows, waves = counted(monkeypatch, flow, "solve"), counted(monkeypatch, comfort, "solve_waves")
    for change in ({}, *CHANGES[:2]):
        verdict_of(a.load_train(UNIT).changed(change))
    assert (len(flows), len(waves)) == (1, 1)
    for change in CHANGES:
        a.estimate_drag(a.load_train(UNIT).changed(change))
    assert len(flows) == 2


def test_kept_results_fresh_ones_and_those_of_eight_threads_are_the_same():
    def afresh(change):
        cache.clear()
        return verdict_of(a.load_train(UNIT).changed(change))

    fresh, unit = [afresh(change) for change in CHANGES], a.load_train(UNIT)
    assert [verdict_of(unit.changed(change)) for change in CHANGES] == fresh
    cache.clear()
    with ThreadPoolExecutor(8) as threads:
        assert list(threads.map(lambda keys: verdict_of(unit.changed(keys)), CHANGES)) == fresh


def test_a_mesh_that_is_saved_again_is_read_again(tmp_path):
    lengths_m = []
    for length_m in (40, 41):
        a.export_shape({**UNIT, "length_m": length_m}, tmp_path / "unit.stl", overwrite=True)
        lengths_m.append((train := a.load_train(tmp_path / "unit.stl")).length_m)
    assert lengths_m == pytest.approx([40, 41], abs=0.1)
    cache.clear()
    (tmp_path / "unit.stl").unlink()
    assert train.length_m == lengths_m[-1]


def test_memory_is_bounded_by_count_and_by_bytes(monkeypatch):
    monkeypatch.setattr(cache, "MOST_BYTES", 10_000_000)
    array = cache.cached(lambda number, size: np.ones(size))
    tracemalloc.start()
    try:
        for count, size in ((3000, 500), (100, 100_000)):
            first = array(0, size)
            assert all(array(n, size).any() and array(0, size) is first for n in range(count))
            most = min(cache.MOST_RESULTS * 8 * size, cache.MOST_BYTES)
            assert tracemalloc.get_traced_memory()[0] < 1.2 * most
    finally:
        tracemalloc.stop()


def process_state():
    files = [os.fstat(descriptor).st_ino for descriptor in (1, 2)]
    return dict(mpl.rcParams), list(warnings.filters), sys.stdout, sys.stderr, files, np.geterr()


@pytest.mark.parametrize(
    "job",
    [
        lambda path: a.estimate_drag(UNIT).plot(path.with_suffix(".png")),
        lambda path: a.assess(UNIT, only="pulse").plot(path.with_suffix(".svg")),
    ],
)
def test_threads_that_plot_change_nothing_outside_the_call(job, tmp_path):
    job(tmp_path / "first")  # libraries may add filters as they are imported
    before = process_state()
    with ThreadPoolExecutor(4) as threads:
        list(threads.map(job, [tmp_path / f"plot-{number}" for number in range(4)]))
    assert process_state() == before
    assert len(list(tmp_path.glob("plot-*"))) == 4
