"""`aerotrain sites` in Python."""

from collections.abc import Mapping, Sequence
from dataclasses import fields
from typing import Any, Unpack

import numpy as np

from aerotrain.api.result import AtSpeed, Table
from aerotrain.api.speeds import at_each_speed
from aerotrain.api.train import MeshOptions, TrainLike, train_with
from aerotrain.chart import Chart, Pane, Series
from aerotrain.train.drag import build_up_of, speed_mps_of
from aerotrain.tunnel.sites import Roof, Site, openings, roof_line
from aerotrain.units import KMH


class SitesResult(AtSpeed):
    """Tables: "inlets" and "outlets" (the best place in each zone, the best first) and "roof"."""

    inlets: Sequence[Site]
    outlets: Sequence[Site]
    roof: Roof

    @property
    def pantograph_stretch_m(self) -> tuple[float, float] | None:
        """From and to, behind the nose's tip: the longest stretch of roof in settled flow."""
        return self.roof.pantograph_stretch_m

    @property
    def cooling_head_Pa(self) -> float | None:
        """What drives air from best inlet to best outlet."""
        if not self.inlets:
            return None
        return (self.inlets[0].cp - self.outlets[0].cp) * self.dynamic_pressure_Pa

    def _summary(self) -> Sequence[str]:
        lines = [self.heading]
        if self.cooling_head_Pa is not None:
            lines.append(
                f"  Cooling      {self.cooling_head_Pa:,.0f} Pa from best inlet to best outlet"
            )
        if not self.pantograph_stretch_m:
            return [*lines, "  Pantographs  no stretch of the roof has settled flow"]
        start_m, end_m = self.pantograph_stretch_m
        thin_m, thick_m = np.interp([start_m, end_m], self.roof.x_m, self.roof.layer_thickness_m)
        return [
            *lines,
            f"  Pantographs  from {start_m:.1f} to {end_m:.1f} m behind the tip, "
            f"in a boundary layer that grows from {thin_m:.2f} to {thick_m:.2f} m",
        ]

    def _json(self) -> Mapping[str, Any]:
        inlets, outlets, roof = self._tables()
        return {
            **self._own("name", "speed_kmh", "cooling_head_Pa", "pantograph_stretch_m"),
            "inlets": inlets.records(),
            "outlets": outlets.records(),
            "roof": roof.columns,
        }

    def _tables(self) -> Sequence[Table]:
        return [
            self._openings("inlets", "Inlets: the highest pressure in each zone", self.inlets),
            self._openings("outlets", "Outlets: the lowest pressure in each zone", self.outlets),
            Table("roof", "Along the roof's centre line", vars(self.roof), printed=False),
        ]

    def _openings(self, name: str, title: str, sites: Sequence[Site]) -> Table:
        columns = {key.name: [getattr(site, key.name) for site in sites] for key in fields(Site)}
        columns["pressure_Pa"] = [site.cp * self.dynamic_pressure_Pa for site in sites]
        return Table(
            name, title, columns, {**dict.fromkeys(columns, "z.2f"), "pressure_Pa": "z,.0f"}
        )

    def _picture(self) -> Chart:
        """Pressure and layer thickness along the roof, with the stretch that suits pantographs."""
        roof, stretch_m = self.roof, self.pantograph_stretch_m
        zones = [("Suits pantographs", *stretch_m)] if stretch_m else []
        curves = {"Cp": roof.cp, "Boundary layer (m)": roof.layer_thickness_m}
        panes = [
            Pane(
                "Behind the nose's tip (m)", label, [Series("Roof", roof.x_m, values)], zones=zones
            )
            for label, values in curves.items()
        ]
        return Chart(f"The roof of {self.heading}", panes)


@at_each_speed({"cooling_head_Pa": "From best inlet to best outlet (Pa)"})
def equipment_sites(
    train: TrainLike,
    *,
    speed_kmh: float | None = None,
    panels: int | None = None,
    **mesh: Unpack[MeshOptions],
) -> SitesResult:
    """The places that suit cooling inlets, outlets and pantographs, with the nose leading.

    Parameters
    ----------
    train
        A `Train`, or whatever `load_train` takes.
    speed_kmh
        One speed or several. By default, the train's top speed.
    panels
        How many cover both sides of the body; 6000 by default.
    units, length_m, forward, up, clearance_m, roughness_mm, as_drawn
        As in `load_train`.

    Returns
    -------
    SitesResult
        `inlets`, `outlets`, `cooling_head_Pa` and `pantograph_stretch_m`. Several speeds give a
        `SpeedSweep` of these.

    References
    ----------
    The manual: docs/pressure-loads.md.
    """
    train = train_with(train, mesh)
    speed_mps = speed_mps_of(train, speed_kmh)
    build_up = build_up_of(train, speed_mps, panels)
    inlets, outlets = openings(build_up)
    return SitesResult(
        train=train,
        speed_kmh=round(speed_mps / KMH, 9),
        inlets=inlets,
        outlets=outlets,
        roof=roof_line(build_up),
    )
