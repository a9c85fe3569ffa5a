"""The pressure over a body."""

import numpy as np

from aerotrain.api.charts.chart import Chart, Pane, Series
from aerotrain.api.shape.flow import FlowResult

_SHOWN_WIDTHS = 5  # of the body, from each end


def flow_chart(result: FlowResult) -> Chart:
    """Cp on every panel near the two ends, by the way that it faces."""
    flow = result.flow
    x_m, normals = flow.panels.centres_m[:, 0], flow.panels.normals
    is_side = np.abs(normals[:, 1]) >= np.abs(normals[:, 2])
    is_up = normals[:, 2] > 0
    groups = {"sides": is_side, "floor": ~is_side & ~is_up, "roof": ~is_side & is_up}
    series = [Series(name, x_m[rows], flow.cp[rows], "points") for name, rows in groups.items()]
    length_m = float(x_m.max())
    shown_m = min(_SHOWN_WIDTHS * 2 * np.abs(flow.panels.centres_m[:, 1]).max(), length_m / 2)
    ends = {
        "Nose": (-0.02 * shown_m, shown_m),
        "Tail": (length_m - shown_m, length_m + 0.02 * shown_m),
    }
    panes = [
        Pane("Distance from the nose (m)", "Cp", series, end, x_range=span_m)
        for end, span_m in ends.items()
    ]
    return Chart(f"Potential flow round {result.name}", panes)
