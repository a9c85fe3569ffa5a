"""Groups of options. Each is declared here once, and keywords, flags and study keys follow from it.

A group's docstring is its heading in the help. The command starts without numpy, so the heavier
types are given by their full names, which are read when a function takes the group.
"""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Annotated, TypedDict

import aerotrain
from aerotrain.arguments import Flag

if TYPE_CHECKING:
    import aerotrain.api.traction.route
    import aerotrain.formats.tables.frames
    import aerotrain.train.bore
    import aerotrain.train.model

_Number = float | None
_Word = str | None


class _Placing(TypedDict, total=False):
    units: Annotated[_Word, Flag("The mesh's unit: m, cm, mm, in or ft.")]
    forward: Annotated[_Word, Flag("Where the nose points, as in --forward=-x.")]
    up: Annotated[_Word, Flag("The axis that points up, as in --up z.")]
    clearance_m: Annotated[_Number, Flag("Height of the lowest point above the rail.")]
    roughness_mm: Annotated[_Number, Flag("Equivalent sand roughness of the skin.")]
    as_drawn: Annotated[
        _Word, Flag("Leave these unguessed: scene, pose, width, or all. part2 picks the train.")
    ]


class MeshOptions(_Placing, total=False):
    """Mesh options"""

    length_m: Annotated[_Number, Flag("Scale the mesh to this length.")]


class PrefixedMeshOptions(_Placing, total=False):
    """The same, for a job that has a `length_m` of its own."""

    mesh_length_m: _Number


class AirOptions(TypedDict, total=False):
    """Air"""

    temperature_c: Annotated[_Number, Flag("Temperature; 15 unless the train file says otherwise.")]
    pressure_pa: Annotated[_Number, Flag("Pressure.")]
    altitude_m: Annotated[_Number, Flag("Altitude, in place of a pressure.")]
    humidity_percent: Annotated[_Number, Flag("Relative humidity.")]


class TableOptions(TypedDict, total=False):
    """Reading the table"""

    column: Annotated[
        str | Sequence[str] | Mapping[str, str],
        Flag('The heading that gives a column, as in "position_km=Km". Repeat it.', list[str], ()),
    ]
    encoding: Annotated[_Word, Flag("The text's encoding, as in cp1251, if it is guessed wrongly.")]


class TripOptions(TypedDict, total=False):
    """On a route"""

    route: Annotated[
        "aerotrain.api.traction.route.RouteLike | None",
        Flag("A route file or an example's name.", str),
    ]
    driver: Annotated[_Word, Flag("As for `run`; min-time by default.")]
    time_s: Annotated[_Number, Flag("Drive to this trip time.")]
    margin_percent: Annotated[_Number, Flag("Drive to the flat-out time plus this.")]
    trips_per_year: Annotated[_Number, Flag("One way; 2000 by default.")]


class TunnelOptions(TypedDict, total=False):
    """In a tunnel"""

    tunnel_area_m2: Annotated[
        _Number, Flag("Its area; by default each of the route's, or the EU reference.")
    ]
    tunnel: Annotated[
        "aerotrain.train.bore.TunnelLike | None",
        Flag("In its place, a tunnel file or an example's name.", str),
    ]
    sealing_s: Annotated[
        _Number, Flag("The cars' time constant, for comfort; unsealed by default.")
    ]
    boom_distance_m: Annotated[_Number, Flag("From the exit portal; 20 by default.")]


class DrivingOptions(TypedDict, total=False):
    """Driving"""

    driver: Annotated[
        _Word,
        Flag(
            "min-time, auto or atc; or, to meet a time, speed-limit, coast or optimal. "
            "By default, optimal with a time, and else min-time."
        ),
    ]
    time_s: Annotated[_Number, Flag("The time to meet, dwells included.")]
    margin_percent: Annotated[_Number, Flag("Or the time to add to the flat-out time in motion.")]
    reverse: Annotated[bool, Flag("Run from the route's other end.", default=False)]
    dwell_s: Annotated[_Number, Flag("At stops that give no dwell; 0 by default.")]


class FitOptions(TypedDict, total=False):
    """The fit"""

    rotating_mass_factor: Annotated[_Number, Flag("Reduced mass over mass; 1.06 by default.")]
    fix_a: Annotated[_Number, Flag("Hold A at this value, in N.")]
    fix_b: Annotated[_Number, Flag("Hold B at this value, in N·s/m.")]


class CoastingOptions(FitOptions, total=False):
    """The fit to the coasting"""

    fit_wind: Annotated[bool, Flag("Find a steady wind from runs both ways.", default=False)]
    whole: Annotated[bool, Flag("Trust that the train coasts throughout.", default=False)]


class SiteOptions(TypedDict, total=False):
    """Track and weather"""

    route: Annotated[
        "aerotrain.formats.tables.frames.TableLike",
        Flag("Take gradients and curves from this route.", str),
    ]
    start_m: Annotated[
        float | Sequence[float],
        Flag("Where the head starts on the route; once, or for each run.", list[float]),
    ]
    direction: Annotated[
        str | Sequence[str],
        Flag("forward or backward along the line; once, or for each run.", list[str]),
    ]
    length_m: Annotated[float, Flag("The train's length, over which the route is averaged.")]
    curves: Annotated[str, Flag("Curve resistance: rockl (the default) or sncf.")]
    wheel_scale: Annotated[float, Flag("True wheel diameter over the one set in the recorder.")]
    wind_kmh: Annotated[float, Flag("A steady wind, for logs that give none.")]
    wind_angle_deg: Annotated[float, Flag("Its angle: 0 is a headwind on a forward run.")]
    yaw_table: Annotated[
        "aerotrain.formats.tables.frames.TableLike",
        Flag("A table of drag_area_m2 against yaw_deg, as from CFD.", str),
    ]
    train: Annotated[
        "aerotrain.train.model.TrainLike",
        Flag("Or estimate that from this train's shape and equipment.", str),
    ]
    temperature_c: Annotated[float, Flag("Air temperature, for logs that give none.")]
    pressure_pa: Annotated[float, Flag("Air pressure at the track, likewise.")]
    humidity_percent: Annotated[float, Flag("Relative humidity, likewise.")]


class MeshAndAirOptions(MeshOptions, AirOptions, total=False):
    """Those of `estimate_drag`."""


class MeshAndTableOptions(MeshOptions, TableOptions, total=False):
    """For a job that reads a train and a table."""


class RunOptions(DrivingOptions, MeshAndTableOptions, total=False):
    """Those of `simulate_run` and `compare_runs`."""


class FieldOptions(FitOptions, SiteOptions, TableOptions, total=False):
    """For the logs of a field test."""


class CoastdownOptions(CoastingOptions, FieldOptions, total=False):
    """For those of one that coasts."""


class ConditionOptions(TripOptions, TableOptions, TunnelOptions, total=False):
    """Those that a design is judged under, which are keys of a study file too."""

    speed_kmh: _Number


class LeverOptions(ConditionOptions, MeshOptions, total=False):
    """Those of `find_levers`."""


class VerdictOptions(ConditionOptions, MeshOptions, total=False):
    """Those of `assess`, `compare_trains` and `write_report`."""

    only: str | Sequence[str] | None
