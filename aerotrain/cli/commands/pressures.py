"""The commands for tunnels, pressure and wind."""

from functools import partial
from pathlib import Path
from typing import Annotated

from typer import Option

from aerotrain.api.options import MeshOptions, TableOptions
from aerotrain.cli.options import FailOnLimit, Help, Panels, Plot, SpeedKmh, TrainArgument, runs

_known = partial(Help, heading="Known values")
_more = partial(Help, heading="Meetings, comfort and boom")


@runs("tunnel_passage", MeshOptions)
def tunnel(
    train: TrainArgument,
    tunnel: Annotated[
        str | None, "A tunnel file or an example's name, in place of a plain tunnel."
    ] = None,
    area_m2: Annotated[float | None, "A plain tunnel's cross-section, with no train in it."] = None,
    length_m: Annotated[float | None, "A plain tunnel's length."] = None,
    speed_kmh: SpeedKmh = None,
    method: Annotated[str, "For the drag: piston, wave or empirical."] = "piston",
    probe_m: Annotated[float | None, "Read the wall's pressure this far in."] = None,
    station_m: Annotated[
        list[float] | None, "A station this far in, for the empirical rule. Repeat it."
    ] = None,
    slab_track: Annotated[bool, "No ballast damps the waves."] = False,
    perimeter_m: Annotated[float | None, _known("The tunnel's perimeter.", "a horseshoe's")] = None,
    tunnel_friction: Annotated[float | None, _known("Fanning factor of the wall.", "0.005")] = None,
    train_friction: Annotated[
        float | None, _known("Fanning factor of the train.", "its own")
    ] = None,
    nose_loss: Annotated[float | None, _known("Loss coefficient of the nose.", "its own")] = None,
    cell_m: Annotated[float | None, "Cell length for the waves."] = None,
    meet: Annotated[str | None, _more("A second train, from the far portal.")] = None,
    meet_speed_kmh: Annotated[
        float | None, _more("Its speed.", "the first train's, up to its own top speed")
    ] = None,
    meet_delay_s: Annotated[
        float | None, _more("How much later it enters; negative if earlier.", "the worst")
    ] = None,
    sealing_s: Annotated[
        float | None, _more("The cars' time constant, for the pressure inside; 0 is unsealed.")
    ] = None,
    boom_distance_m: Annotated[
        float | None, _more("Find the pulse this far from the exit.")
    ] = None,
    boom_limit_pa: Annotated[
        float | None, _more("Find the speed that meets this pulse.", "50 up to 20 m, 20 beyond")
    ] = None,
    out: Annotated[Path | None, "Save the pressure histories, as .csv or .xlsx."] = None,
    plot: Plot = None,
    fail_on_limit: FailOnLimit = False,
) -> None:
    """Drag, pressure waves, comfort and boom in a tunnel, beside their limits."""


@runs("cutting_drag", MeshOptions)
def cutting(
    train: TrainArgument,
    depth_m: Annotated[float, "The cutting's depth."],
    floor_width_m: Annotated[float, "The width of its floor."] = 10.0,
    slope: Annotated[float, "Run over rise of its sides; 0 is a sheer wall."] = 1.0,
    length_m: Annotated[float | None, "Its length, for the empirical rule."] = None,
    speed_kmh: SpeedKmh = None,
) -> None:
    """The drag that a cutting adds. Not validated."""


@runs("head_pulse", MeshOptions)
def pulse(
    train: TrainArgument,
    speed_kmh: Annotated[float | None, Help("Train speed.", "top speed, up to 250")] = None,
    distance_m: Annotated[float, "From the track's centre."] = 2.5,
    barrier_height_m: Annotated[
        float | None, "Find the load on a barrier this high, at --distance-m."
    ] = None,
    track_spacing_m: Annotated[
        float | None, "Find the load on a passing train at this spacing too."
    ] = None,
    passing_limit_pa: Annotated[
        float | None, "Find the least track spacing for this peak-to-peak load."
    ] = None,
    panels: Panels = None,
    plot: Plot = None,
    fail_on_limit: FailOnLimit = False,
) -> None:
    """The head pressure pulse beside the track, on walls and on passing trains."""


@runs("estimate_crosswind", MeshOptions, TableOptions)
def crosswind(
    train: TrainArgument,
    speed_kmh: SpeedKmh = None,
    yaw_deg: Annotated[list[float] | None, Help("An angle of yaw. Repeat it.", "0 to 30")] = None,
    coefficients: Annotated[
        Path | None,
        Option(metavar="F.csv", help="cmx_lee against yaw_deg, from a wind tunnel or CFD."),
    ] = None,
    cant_deficiency_mm: Annotated[float, "In a curve, with the wind towards its outside."] = 0.0,
    out: Annotated[
        Path | None, Option(metavar="F.csv", help="Write the loads by angle and vehicle.")
    ] = None,
    panels: Panels = None,
    plot: Plot = None,
) -> None:
    """Forces and moments in a side wind, and the wind that unloads the wheels."""
