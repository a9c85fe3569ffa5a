"""What the pictures of shapes and runs show."""

import pytest

import aerotrain as a
from aerotrain.api.traction.run_chart import run_chart


@pytest.mark.parametrize(("length_m", "views"), [(20, 3), (200, 4)])
def test_a_shapes_picture_shows_both_ends(tmp_path, length_m, views):
    train = {"length_m": length_m, "body": {"width_m": 3, "height_m": 3}}
    panes = a.export_shape(train, tmp_path / "a.stl").plot().axes
    spans_m = [pane.get_xlim() for pane in panes if pane.get_xlabel() == "x (m)"]
    assert len(panes) == views
    for end_m in (0, length_m):
        assert any(low < end_m < high for low, high in spans_m)


@pytest.mark.parametrize("against", ["distance", "time"])
def test_a_runs_stops_are_marked_where_it_stands(against):
    run = a.simulate_run("metro", "metro-line").run
    pane = run_chart("Metro", "min-time", run, against).panes[0]
    _, speed, stops = pane.series
    assert len(stops.x) == 12 and stops.labels[-1] == "Airfield"
    for at in stops.x:
        assert speed.y[abs(speed.x - at).argmin()] == pytest.approx(0, abs=1e-6)
