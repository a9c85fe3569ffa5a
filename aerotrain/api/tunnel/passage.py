"""The twin of `aerotrain tunnel`."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Unpack

from aerotrain.air import Air
from aerotrain.api.result import with_warnings
from aerotrain.api.speeds import at_each_speed
from aerotrain.api.train import PrefixedMeshOptions, TrainLike, train_with
from aerotrain.api.tunnel.passage_result import TunnelResult
from aerotrain.arguments import checked, formerly, listed
from aerotrain.errors import AerotrainError, InputError, check_range, suggest, warn
from aerotrain.formats.files import PathLike
from aerotrain.train.drag import speed_mps_of
from aerotrain.train.tunnel import train_in_bore
from aerotrain.tunnel.empirical import empirical_drag
from aerotrain.tunnel.entry import entry_wave
from aerotrain.tunnel.model import RailTunnel, TunnelTrain
from aerotrain.tunnel.passage import checked_fanning, physical_drag
from aerotrain.tunnel.signature import reference_case, signature
from aerotrain.tunnel.wave_grid import MOST_CELL_STEPS
from aerotrain.tunnel.waves import Waves, solve_waves
from aerotrain.units import KMH

METHODS = ("piston", "wave", "empirical")
LONGEST_TUNNEL_M = 200_000

_UNASKED_CELL_STEPS = 1e9


@formerly(stations_m="station_m")
@checked
@at_each_speed(
    {
        "tunnel_factor": "Tunnel factor",
        "entry_wave.height_Pa": "Entry wave (Pa)",
        "greatest_change_Pa": "Greatest change (Pa)",
    }
)
@with_warnings
def tunnel_passage(
    train: TrainLike,
    *,
    area_m2: float,
    length_m: float,
    speed_kmh: float | None = None,
    method: str = "piston",
    perimeter_m: float | None = None,
    tunnel_friction: float | None = None,
    train_friction: float | None = None,
    nose_loss: float | None = None,
    probe_m: float | None = None,
    station_m: float | Sequence[float] = (),
    slab_track: bool = False,
    cell_m: float | None = None,
    out: PathLike | None = None,
    **mesh: Unpack[PrefixedMeshOptions],
) -> TunnelResult:
    """Drag and pressures as a train runs through a plain tunnel at a steady speed.

    Parameters
    ----------
    train
        A `Train`, or whatever `load_train` takes.
    area_m2, length_m
        The tunnel's whole cross-section, and its length.
    speed_kmh
        One speed or several. By default, the train's top speed.
    method
        How the drag is found: "piston", "wave" or "empirical". Pressures always come from the
        waves.
    perimeter_m
        The tunnel's, with its floor. By default, a horseshoe's.
    tunnel_friction, train_friction
        Fanning factors. By default, 0.005 for the wall, and the train's own.
    nose_loss
        The nose's loss coefficient. By default, its own.
    probe_m
        Read the wall's pressure this far from the entry portal.
    station_m, stations_m
        One station or several, this far in, for the empirical rule. The second name is the earlier
        one.
    slab_track
        No ballast damps the waves.
    cell_m
        The cell length for the waves.
    out
        A .csv or .xlsx file for the pressure histories.
    units, mesh_length_m, forward, up, clearance_m, roughness_mm
        As in `load_train`, where `mesh_length_m` is `length_m`.

    Returns
    -------
    TunnelResult
        `tunnel_factor`, `entry_wave`, `greatest_change_Pa`, and the table "pressures". Several
        speeds give a `SpeedSweep` of these.

    References
    ----------
    Biliński and others, "Opory ruchu pociągów metra", eq. 12, for the empirical rule.
    Regulation (EU) 1302/2014, for the limits.
    The manual: docs/tunnels.md.
    """
    train, method = train_with(train, mesh), method.strip().lower()
    if method not in METHODS:
        raise InputError(f'"{method}" is no tunnel method. {suggest(method, METHODS)}')
    speed_mps, air = speed_mps_of(train, speed_kmh), train.air
    air.check_mach(speed_mps, incompressible=False)
    tunnel = _tunnel(length_m, area_m2, perimeter_m, tunnel_friction, slab_track)
    stations_m = listed(station_m)
    _check_places(tunnel, method, probe_m, stations_m)
    if cell_m is not None:
        check_range("cell_m", cell_m, 0.001)
    described, open_m2 = train_in_bore(train, tunnel, speed_mps, train_friction, nose_loss)

    asked = method == "wave" or probe_m is not None
    wall_m = tunnel.length_m / 2 if probe_m is None else probe_m
    waves = _waves(described, tunnel, speed_mps, air, wall_m, cell_m, asked)
    if method == "empirical":
        added = empirical_drag(described, tunnel, stations_m)
    else:
        added = physical_drag(described, tunnel, waves, method)
        added = replace(added, areas_m2=added.areas_m2 + described.drag_area_m2 - open_m2)
    result = TunnelResult(
        train=train,
        speed_kmh=round(speed_mps / KMH, 9),
        method=method,
        tunnel=tunnel,
        described=described,
        open_C_Ns2_per_m2=open_m2 * air.dynamic_pressure_Pa(1.0),
        added=added,
        entry_wave=entry_wave(described, tunnel, speed_mps, air),
        signature=signature(described, reference_case(train.max_speed_mps or speed_mps)),
        waves=waves,
        probe_m=probe_m,
    )
    if out is not None:
        result.save_pressures(out)
    return result


def _tunnel(
    length_m: float, area_m2: float, perimeter_m: float | None, friction: float | None, slab: bool
) -> RailTunnel:
    check_range("--length-m", length_m, 0.1, LONGEST_TUNNEL_M)
    check_range("--area-m2", area_m2, 1e-4, 1e9)
    tunnel = replace(RailTunnel.horseshoe(length_m, area_m2), ballast=not slab)
    if perimeter_m is not None:
        circle_m = 2 * math.sqrt(math.pi * area_m2)
        if not 0.98 * circle_m <= perimeter_m <= 10 * circle_m:
            raise InputError(
                f"No tunnel of {area_m2:g} m² has a perimeter_m of {perimeter_m:g}: a round one "
                f"has {circle_m:.3g} m. Give the whole way round, with the floor."
            )
        tunnel = replace(tunnel, perimeter_m=perimeter_m)
    if friction is not None:
        tunnel = replace(tunnel, friction=checked_fanning("tunnel_friction", friction))
    return tunnel


def _check_places(
    tunnel: RailTunnel, method: str, probe_m: float | None, stations_m: Sequence[float]
) -> None:
    if len(stations_m) and method != "empirical":
        raise InputError("Only the empirical rule knows stations. Add --method empirical.")
    for what, place_m in [("probe", probe_m), *(("station", place) for place in stations_m)]:
        if place_m is not None and not 0 <= place_m <= tunnel.length_m:
            raise InputError(
                f"A {what} at {place_m:g} m is outside the tunnel. "
                f"Give its distance from the entry portal, from 0 to {tunnel.length_m:g} m."
            )


def _waves(
    train: TunnelTrain,
    tunnel: RailTunnel,
    speed_mps: float,
    air: Air,
    wall_m: float,
    cell_m: float | None,
    asked: bool,
) -> Waves | None:
    """Waves that were not asked for are left out if they are slow to find or cannot be found."""
    most = MOST_CELL_STEPS if asked else _UNASKED_CELL_STEPS
    try:
        return solve_waves(
            train, tunnel, speed_mps, air, [wall_m], cell_m=cell_m, most_cell_steps=most
        )
    except AerotrainError as error:
        if asked:
            raise
        warn(f"The pressure histories are left out. {error}")
        return None
