"""A passage through a tunnel or a cutting."""

from aerotrain.api.charts.chart import Chart, Pane, Series
from aerotrain.api.result import tables_of
from aerotrain.api.tunnel.cutting import CuttingResult
from aerotrain.api.tunnel.passage_result import TunnelResult


def tunnel_chart(result: TunnelResult) -> Chart:
    """Drag along the tunnel, and the pressures on the train and on the wall."""
    tunnel, added, open_C = result.tunnel, result.added, result.open_C_Ns2_per_m2
    ends_m = added.positions_m[[0, -1]]
    drag = [
        Series("In the tunnel", added.positions_m, open_C + added.C_Ns2_per_m2(result.train.air)),
        Series("Mean", ends_m, [result.tunnel_C_Ns2_per_m2] * 2, "dashed", colour=0),
        Series("Open air", ends_m, [open_C] * 2, "dashed", colour=6),
    ]
    title = f"Drag, by the {result.method} method"
    panes = [Pane("Head past the entry portal (m)", "Davis C (N·s²/m²)", drag, title)]
    if waves := result.waves:
        time, pressure = "Time from the nose's entry (s)", "Pressure (Pa)"
        wall_m = tunnel.length_m / 2 if result.probe_m is None else result.probe_m
        on_train = [
            Series("Behind the nose", waves.times_s, waves.train_Pa[0]),
            Series("Before the tail", waves.times_s, waves.train_Pa[-1]),
        ]
        on_wall = [Series("Wall", waves.times_s, waves.wall_Pa[0])]
        panes.append(Pane(time, pressure, on_train, "On the train"))
        panes.append(Pane(time, pressure, on_wall, f"On the wall, {wall_m:g} m in"))
    where = f"{tunnel.length_m:g} m of {tunnel.area_m2:g} m² tunnel"
    return Chart(f"{result.train.name} at {result.speed_kmh:g} km/h in {where}", panes)


def cutting_chart(result: CuttingResult) -> Chart:
    methods = tables_of(result)[0].columns
    bars = Series("added drag", methods["method"], methods["added_drag_N"], "bars")
    where = f"a cutting {result.cutting.depth_m:g} m deep"
    title = f"{result.train.name} at {result.speed_kmh:g} km/h in {where}"
    return Chart(title, [Pane("", "Added drag (N)", [bars])])
