"""The head pressure pulse and its loads."""

from aerotrain.api.charts.chart import Chart, Pane, Series
from aerotrain.api.tunnel.pulse import PulseResult
from aerotrain.tunnel.pulse import standard_wall_load_Pa
from aerotrain.units import KMH


def pulse_chart(result: PulseResult) -> Chart:
    """The pulse at the lowest and the highest place, and the load on a wall against distance."""
    pulse, head_Pa, speed_mps = result.pulse, result.dynamic_pressure_Pa, result.speed_kmh * KMH
    histories = [
        Series(
            f"{pulse.heights_m[row]:g} m up", pulse.passed_m / speed_mps, pulse.cp[row] * head_Pa
        )
        for row in (0, -1)
    ]
    walls, distances_m = result.on_walls, [wall.distance_m for wall in result.on_walls]
    standard_Pa = [standard_wall_load_Pa(distance_m, speed_mps) for distance_m in distances_m]
    loads = [
        Series("Push", distances_m, [wall.push * head_Pa for wall in walls]),
        Series("Suction", distances_m, [wall.suction * head_Pa for wall in walls]),
        Series("EN 1991-2", distances_m, standard_Pa, "dashed", colour=6),
    ]
    beside = (
        f"{pulse.distance_m:g} m from the track's centre: {result.peak_to_peak_Pa:,.0f} Pa "
        "peak to peak"
    )
    panes = [
        Pane("Time from the passing of the nose's tip (s)", "Pressure (Pa)", histories, beside),
        Pane("Distance from the track's centre (m)", "Load (Pa)", loads, "On a tall wall"),
    ]
    return Chart(f"Head pulse of {result.train.name} at {result.speed_kmh:g} km/h", panes)
