"""Charts of a CFD run."""

from aerotrain.api.charts.chart import Chart, Pane, Series
from aerotrain.api.foam.result import FoamResult

_LABELS = {"drag_area_m2": "Drag area (m²)", "cd": "Cd", "force_N": "Force (N)"}
_START = 0.1  # of the run; its first swings would dwarf the rest


def foam_chart(result: FoamResult) -> Chart:
    history = result.tables["history"]
    shown = history.iloc[int(_START * len(history)) : result.reading.settling.rows.stop]
    measure = history.columns[1]
    pane = Pane(
        "Iteration",
        _LABELS[measure],
        [Series("drag", shown["iteration"].to_numpy(), shown[measure].to_numpy())],
        limits=[("mean", getattr(result, measure))],
        zones=[("averaged", result.averaged_from, result.iterations)],
    )
    name = result.reading.note.name if result.reading.note else result.path.name
    return Chart(f"{name}: {'converged' if result.converged else 'not converged'}", [pane])
