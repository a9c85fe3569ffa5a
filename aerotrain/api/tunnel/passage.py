"""`aerotrain tunnel` in Python."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Unpack

from aerotrain.air import Air
from aerotrain.api.options import PrefixedMeshOptions
from aerotrain.api.speeds import at_each_speed
from aerotrain.api.train import TrainLike, load_train, train_with
from aerotrain.api.tunnel.findings import BoomFinding, ComfortFinding, MeetFinding
from aerotrain.api.tunnel.passage_result import TunnelResult
from aerotrain.arguments import formerly, listed
from aerotrain.criteria.signature import signature_of
from aerotrain.errors import AerotrainError, InputError, check_range, chosen, warn
from aerotrain.formats.files import PathLike
from aerotrain.formats.schema.tunnel import LONGEST_TUNNEL_M
from aerotrain.train.bore import TunnelLike, load_tunnel, plain_tunnel, tunnel_files
from aerotrain.train.drag import speed_mps_of
from aerotrain.train.tunnel import oncoming, train_in_bore
from aerotrain.tunnel.boom import entering_wave
from aerotrain.tunnel.bore import RailTunnel
from aerotrain.tunnel.comfort import MOST_SEALING_S
from aerotrain.tunnel.empirical import empirical_drag
from aerotrain.tunnel.meeting import solve_meeting
from aerotrain.tunnel.passage import physical_drag
from aerotrain.tunnel.wave_grid import MOST_CELL_STEPS, Traveller
from aerotrain.tunnel.waves import UNASKED_CELL_STEPS, Waves, solve_waves
from aerotrain.units import KMH

METHODS = ("piston", "wave", "empirical")


@formerly(stations_m="station_m")
@at_each_speed(
    {
        "tunnel_factor": "Tunnel factor",
        "entry_wave.height_Pa": "Entry wave (Pa)",
        "greatest_change_Pa": "Greatest change (Pa)",
        "comfort.change_4s_Pa": "Change in 4 s, inside (Pa)",
        "boom.peak_Pa": "Boom (Pa)",
    }
)
def tunnel_passage(
    train: TrainLike,
    *,
    tunnel: TunnelLike | None = None,
    area_m2: float | None = None,
    length_m: float | None = None,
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
    meet: TrainLike | None = None,
    meet_speed_kmh: float | None = None,
    meet_delay_s: float | None = None,
    sealing_s: float | None = None,
    boom_distance_m: float | None = None,
    boom_limit_pa: float | None = None,
    out: PathLike | None = None,
    **mesh: Unpack[PrefixedMeshOptions],
) -> TunnelResult:
    """Drag and pressures as a train runs through a tunnel at a steady speed.

    Parameters
    ----------
    train
        A `Train`, or whatever `load_train` takes.
    tunnel
        A tunnel file, an example's name, or a dict of such a file's keys. It may have shafts,
        changes of section and a hood, and stands in place of the plain tunnel's keywords.
    area_m2, length_m
        A plain tunnel's cross-section with no train in it, and its length.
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
        No ballast damps the waves. By default, a tunnel has the train's track unless it states one.
    cell_m
        The cell length for the waves.
    meet
        A second train, which comes in by the far portal.
    meet_speed_kmh
        Its speed. By default the first train's, or its own top speed if that is lower.
    meet_delay_s
        How long after the first train it enters; negative if before. By default, the worst delay.
    sealing_s
        The time constant of the cars' sealing, for the pressure inside. 0 is no sealing.
    boom_distance_m
        Find the pulse this far from the exit portal.
    boom_limit_pa
        Find the speed at which the pulse meets this. By default 50 Pa up to 20 m, and 20 Pa beyond.
    out
        A .csv or .xlsx file for the pressure histories.
    units, mesh_length_m, forward, up, clearance_m, roughness_mm, as_drawn
        As in `load_train`, where `mesh_length_m` is `length_m`.

    Returns
    -------
    TunnelResult
        `tunnel_factor`, `entry_wave`, `greatest_change_Pa`, and the table "pressures". On request,
        `meet`, `comfort`, `on_train` and `boom`. Several speeds give a `SpeedSweep` of these.

    References
    ----------
    Biliński and others, "Opory ruchu pociągów metra", eq. 12, for the empirical rule.
    Regulation (EU) 1302/2014, for the signature's limits, and 1299/2014, for that of 10 kPa.
    The manual: docs/tunnels.md.
    """
    meets_itself = meet is train or (isinstance(meet, str | Path) and meet == train)
    train, method = train_with(train, mesh), chosen("--method", method, METHODS)
    speed_mps, air = speed_mps_of(train, speed_kmh), train.air
    air.check_mach(speed_mps, incompressible=False)
    stations_m = listed(station_m)
    sizes = {"--area-m2": area_m2, "--length-m": length_m, "--perimeter-m": perimeter_m}
    plain = {**sizes, "--tunnel-friction": tunnel_friction, "--slab-track": slab_track or None}
    for flag, value in {**plain, "--station-m": stations_m or None}.items():
        if tunnel is not None and value is not None:
            raise InputError(f"The tunnel file stands in place of {flag} here. Give one of them.")
    if tunnel is None:
        bore = plain_tunnel(length_m, area_m2, perimeter_m, tunnel_friction)
    else:
        bore = load_tunnel(tunnel)
    bore = bore.on_track("slab" if slab_track else train.spec.track)
    _check_places(bore, method, probe_m, stations_m)
    _check_needs("--meet", meet, meet_speed_kmh=meet_speed_kmh, meet_delay_s=meet_delay_s)
    _check_needs("--boom-distance-m", boom_distance_m, boom_limit_pa=boom_limit_pa)
    check_range("cell_m", cell_m, 0.001, LONGEST_TUNNEL_M)
    check_range("meet_speed_kmh", meet_speed_kmh, 1, 10_000)
    check_range("meet_delay_s", meet_delay_s, -100_000, 100_000)
    check_range("sealing_s", sealing_s, 0, MOST_SEALING_S)
    check_range("boom_distance_m", boom_distance_m, 0.01, 100_000)
    check_range("boom_limit_pa", boom_limit_pa, 0.001, 100_000)
    described, open_m2 = train_in_bore(train, bore, speed_mps, train_friction, nose_loss)
    own = Traveller(described, speed_mps)

    wall_m = bore.length_m / 2 if probe_m is None else probe_m
    met = None
    if meet is None:
        asked = method == "wave" or probe_m is not None or sealing_s is not None
        waves = _waves(own, bore, air, wall_m, cell_m, asked)
    else:
        second = train if meets_itself else load_train(meet)
        other = oncoming(second, train, own, bore, meet_speed_kmh)
        meeting = solve_meeting(
            own,
            other,
            bore,
            air,
            [wall_m],
            delay_s=meet_delay_s,
            sealing_s=sealing_s,
            cell_m=cell_m,
        )
        waves, met = meeting.waves, MeetFinding.of(second, meeting, own, bore, sealing_s)
    if method == "empirical":
        added = empirical_drag(described, bore, stations_m)
    else:
        by_waves = waves.added if waves and (method == "wave" or not met) else None
        added = physical_drag(described, bore, by_waves, method)
        added = replace(added, areas_m2=added.areas_m2 + described.drag_area_m2 - open_m2)
    comfort = boom = None
    if waves and sealing_s is not None:
        comfort = ComfortFinding.of(waves, sealing_s, met is not None)
    if boom_distance_m is not None:
        boom = BoomFinding.of(own, bore, air, boom_distance_m, boom_limit_pa)
    result = TunnelResult(
        train=train,
        speed_kmh=round(speed_mps / KMH, 9),
        method=method,
        tunnel=bore,
        described=described,
        open_C_Ns2_per_m2=open_m2 * air.dynamic_pressure_Pa(1.0),
        added=added,
        entry_wave=entering_wave(described, bore, speed_mps, air),
        signature=signature_of(train, described, speed_mps),
        waves=waves,
        probe_m=probe_m,
        meet=met,
        comfort=comfort,
        boom=boom,
        inputs=(*train.files, *tunnel_files(tunnel), *(met.train.files if met else ())),
    )
    if out is not None:
        result.save_pressures(out)
    return result


def _check_places(
    tunnel: RailTunnel, method: str, probe_m: float | None, stations_m: Sequence[float]
) -> None:
    if len(stations_m) and method != "empirical":
        raise InputError(
            "Only the empirical rule knows a station by its place alone. Add --method empirical, "
            "or give its size under [[sections]] in a tunnel file."
        )
    for what, place_m in [("probe", probe_m), *(("station", place) for place in stations_m)]:
        if place_m is not None and not 0 <= place_m <= tunnel.length_m:
            raise InputError(
                f"A {what} at {place_m:g} m is outside the tunnel. "
                f"Give its distance from the entry portal, from 0 to {tunnel.length_m:g} m."
            )


def _check_needs(flag: str, given: object, **dependent: float | None) -> None:
    for name, value in dependent.items():
        if given is None and value is not None:
            raise InputError(f"--{name.replace('_', '-')} needs {flag} too. Add it.")


def _waves(
    own: Traveller, tunnel: RailTunnel, air: Air, wall_m: float, cell_m: float | None, asked: bool
) -> Waves | None:
    """Waves that were not asked for are left out if they are slow to find or cannot be found."""
    most = MOST_CELL_STEPS if asked else UNASKED_CELL_STEPS
    try:
        return solve_waves(
            own.train, tunnel, own.speed_mps, air, [wall_m], cell_m=cell_m, most_cell_steps=most
        )
    except AerotrainError as error:
        if asked:
            raise
        warn(f"The pressure histories are left out. {error}")
        return None
