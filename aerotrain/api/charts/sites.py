"""The flow along the roof."""

from aerotrain.api.charts.chart import Chart, Pane, Series
from aerotrain.api.tunnel.sites import SitesResult


def sites_chart(result: SitesResult) -> Chart:
    """Pressure and layer thickness along the roof, with the stretch that suits pantographs."""
    roof, stretch_m = result.roof, result.pantograph_stretch_m
    zones = [("Suits pantographs", *stretch_m)] if stretch_m else []
    curves = {"Cp": roof.cp, "Boundary layer (m)": roof.layer_thickness_m}
    panes = [
        Pane("Behind the nose's tip (m)", label, [Series("Roof", roof.x_m, values)], zones=zones)
        for label, values in curves.items()
    ]
    return Chart(f"The roof of {result.train.name} at {result.speed_kmh:g} km/h", panes)
