"""`aerotrain drag`."""

from typing import Any

from aerotrain.cli.options import (
    Json,
    Panels,
    Plot,
    SpeedKmh,
    TrainArgument,
    mesh_options,
    option_group,
)
from aerotrain.cli.output import show

_SURROUNDINGS = {
    "wind_kmh": (float, "Wind speed."),
    "wind_angle_deg": (float, "0 is a head wind, 90 a side wind and 180 a tail wind."),
    "mean_wind_kmh": (float, "Average over the winds of a site with this mean."),
    "cutting_depth_m": (float, "Run in a cutting this deep."),
}
_AIR = {
    "temperature_c": (float, "Temperature; 15 unless the train file says otherwise."),
    "pressure_pa": (float, "Pressure."),
    "altitude_m": (float, "Altitude, in place of a pressure."),
    "humidity_percent": (float, "Relative humidity."),
}


@mesh_options
@option_group("air", "Air", _AIR)
@option_group("surroundings", "Surroundings", _SURROUNDINGS)
def drag(
    train: TrainArgument,
    mesh: dict[str, Any],
    air: dict[str, Any],
    surroundings: dict[str, Any],
    speed_kmh: SpeedKmh = None,
    panels: Panels = None,
    plot: Plot = None,
    as_json: Json = False,
) -> None:
    """Estimate a train's drag, where it comes from, and its Davis coefficients."""
    from aerotrain.api.shape.drag import estimate_drag

    result = estimate_drag(train, speed_kmh=speed_kmh, panels=panels, **surroundings, **air, **mesh)
    if plot:
        result.plot(plot)
    show(result, as_json)
