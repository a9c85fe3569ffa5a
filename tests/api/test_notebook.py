"""Pictures, HTML, several speeds and the version."""

import copy
import html
import sys
from dataclasses import replace

import numpy as np
import pytest
from matplotlib.figure import Figure

import aerotrain as a
from aerotrain import ImpossibleError, InputError
from aerotrain.train import flow

NOTHING_TO_PLOT = ("list_examples", "copy_example", "export_foam")
AWKWARD_NAME = '<b>A & "B"</b> $\\frac$'


def test_the_version_is_the_commands(cli):
    assert cli("--version").out.split() == ["aerotrain", a.__version__]


def test_every_result_with_figures_plots_them(results):
    for name, result in results.items():
        if name in NOTHING_TO_PLOT:
            with pytest.raises(ImpossibleError, match="no figures"):
                result.plot()
            continue
        figure = result.plot()
        assert isinstance(figure, Figure), name
        assert figure.axes and all(axes.has_data() for axes in figure.axes), name
    pyplot = sys.modules.get("matplotlib.pyplot")
    assert pyplot is None or not pyplot.get_fignums()


def test_a_plot_is_saved_only_as_a_picture(results, tmp_path):
    run = results["simulate_run"]
    assert run.plot(tmp_path / "run.svg", against="time").axes[0].get_xlabel() == "Time (min)"
    assert "<svg" in (tmp_path / "run.svg").read_text("utf-8")
    with pytest.raises(InputError, match="no picture's name"):
        run.plot(tmp_path / "run.toml")
    with pytest.raises(InputError, match='Give "distance" or "time"'):
        run.plot(against="speed")


def test_html_holds_what_the_text_holds(results):
    for name, result in results.items():
        shown = html.unescape(result._repr_html_())
        words = [word for word in repr(result).split() if word.strip("-")]
        assert [word for word in words if word not in shown] == [], name


def test_a_users_text_is_neither_markup_nor_tex():
    wagon = a.load_train("open-wagon").changed({"name": AWKWARD_NAME})
    result = replace(a.compare_trains([wagon, "open-wagon"]), notices=(a.Notice(AWKWARD_NAME),))
    shown = result._repr_html_()
    assert "<b>" not in shown
    assert shown.count(html.escape(AWKWARD_NAME)) >= 3  # the heading, a column and the warning
    assert a.write_report(result).plot()._repr_png_().startswith(b"\x89PNG")
    assert result.plot()._repr_png_().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("function", "options"),
    [
        (a.estimate_drag, {"wind_kmh": 10, "temperature_c": 0}),
        (a.tunnel_passage, {"area_m2": 30, "length_m": 300}),
        (a.cutting_drag, {"depth_m": 6}),
        (a.head_pulse, {"panels": 1000}),
        (a.equipment_sites, {}),
        (a.compare_formulas, {}),
    ],
)
def test_several_speeds_give_what_each_gives_alone(function, options):
    train = a.load_train("metro")
    sweep = function(train, speed_kmh=np.array([90, 60]), **options)
    alone = [function(train, speed_kmh=speed, **options).to_dict() for speed in (90, 60)]
    assert [result.to_dict() for result in sweep] == sweep.to_dict()["speeds"] == alone
    assert sweep.speed_kmh.tolist() == sweep.tables["speeds"]["speed_kmh"].tolist() == [90, 60]
    assert len(sweep.plot().axes) == len(sweep.tables["summary"].columns) - 1 > 0


def test_a_sweep_solves_one_flow_and_gives_arrays(monkeypatch):
    solved, solve = [], flow.solve
    monkeypatch.setattr(flow, "solve", lambda panels: solved.append(1) or solve(panels))
    sweep = a.estimate_drag("metro", speed_kmh=range(40, 101, 20), roughness_mm=1)
    assert (len(solved), len(sweep)) == (1, 4)
    assert copy.copy(sweep).drag_N.tolist() == [result.drag_N for result in sweep]
    assert sweep.tables["speeds"]["davis.A_N"][0] == sweep[0].davis.A_N
    assert not hasattr(sweep, "drag_lbf")


def test_a_sweep_gathers_warnings_and_refuses_what_it_cannot_do(tmp_path):
    assert any("Mach" in text for text in a.estimate_drag("metro", speed_kmh=[90, 400]).warnings)
    with pytest.raises(InputError, match="speed_kmh has 0 speeds"):
        a.estimate_drag("metro", speed_kmh=[])
    with pytest.raises(InputError, match="out is for one speed"):
        a.tunnel_passage("metro", area_m2=30, length_m=300, speed_kmh=[60], out=tmp_path / "p.csv")


def test_a_davis_set_takes_a_list_of_speeds():
    assert a.Davis(1, 2, 3).resistance_N([0, 10]).tolist() == [1, 321]
