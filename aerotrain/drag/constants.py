"""Every physical constant of the drag estimate, with where it comes from.

A fit passes `dataclasses.replace(CONSTANTS, ...)` to the model. Lengths without a unit are in
widths of the body, and a diameter is the root of its section.
"""

from dataclasses import dataclass, field, replace

from aerotrain.drag.library import NOSE, SECTION, TAIL
from aerotrain.drag.likeness import Known

ESTIMATED = "model-estimated"
CHOSEN = "model-estimated, after comparison with the CFD library's fitting set"
_AHMED = "the Ahmed body, whose slant the air follows at 30° and leaves at 35°"
ENDS_FIT = "fitted by validation/ends.py to the CFD library and the Ahmed body"
GEAR_FIT = "fitted by validation/gear.py to the CFD library's cases with equipment"
COUPLED_FIT = "fitted by validation/coupled.py to the CFD library's coupled units"
YAW_FIT = "fitted by validation/crosswind.py to the CFD library's yawed cases"
TRAINS_FIT = "fitted by validation/measured_trains.py to measured trains"
BY_FAIRINGS = "model-estimated, to meet what the ETR 500's bogie fairings saved"
BY_MATCHES = "model-estimated, from the flow ahead of the tail in the CFD library's match cases"
BY_WAGONS = "model-estimated, to meet the COBiRTK and Davis formulas for a wagon"
_GASOWSKI = 'Gąsowski, "Teoretyczne ustalanie aerodynamicznego oporu pociągu"'
_ARMSTRONG_SWIFT = "Armstrong and Swift's formula, second-hand"


def _from(source: str, value: float) -> float:
    return field(default=value, metadata={"source": source})


@dataclass(frozen=True)
class Constants:
    # The boundary layer
    critical_reynolds: float = _from(_GASOWSKI, 2e6)
    earliest_transition_reynolds: float = _from(ESTIMATED, 2e5)
    full_size_length_m: float = _from(ESTIMATED, 10.0)  # a shorter body starts laminar
    shape_factor: float = _from(ESTIMATED, 1.4)  # H, of a turbulent layer
    laminar_thickness: float = _from(f"{_GASOWSKI}, eqs. 23 and 25", 5.83 / 0.664)  # δ/θ
    turbulent_thickness: float = _from("the 1/7 power profile", 72 / 7)
    fullest_h1: float = _from(ESTIMATED, 14.0)  # Head's shape factor
    separating_h1: float = _from(ESTIMATED, 4.0)
    separated_h1: float = _from(ESTIMATED, 3.5)
    felt_over_thetas: float = _from(ESTIMATED, 30.0)  # the run over which it feels the pressure

    # The nose. A suction is −Cp at `limit_reynolds`, and a spread is of its log, either side.
    separated_face: float = _from(ENDS_FIT, 1.15)  # the push on it, over that in potential flow
    separating_suction: float = _from(ENDS_FIT, 2.81)  # the edges' mean, at which half is lost
    separating_spread: float = _from(ENDS_FIT, 0.539)
    suction_yielded: float = _from(ENDS_FIT, 0.0451)  # the share that attached flow gives up
    suction_limit: float = _from(CHOSEN, 2.8)  # on one panel, at which half its layer lifts
    suction_spread: float = _from(ESTIMATED, 1.0)
    bubble_diameters: float = _from(ENDS_FIT, 10.3)  # the separated stretch and its slow recovery
    bubble_onset: float = _from(CHOSEN, 0.1)  # the lost share at which the bubble has formed
    limit_reynolds: float = _from(ESTIMATED, 1e7)  # on the diameter
    limit_exponent: float = _from("Stratford's criterion, recalled", 0.1)

    # The tail. The air leaves a rounded one by degrees, and a sharp-edged slant all at once.
    round_slope_deg: float = _from(CHOSEN, 33.5)
    round_spread_deg: float = _from(CHOSEN, 17.5)
    sharp_slope_deg: float = _from(_AHMED, 32.5)
    sharp_spread_deg: float = _from(_AHMED, 2.5)
    corner_run: float = _from(ESTIMATED, 0.03)  # of the perimeter, within which a corner turns
    kink_run: float = _from(CHOSEN, 0.05)  # in diameters, within which a slant sets in
    least_kink_deg: float = _from(CHOSEN, 6.0)
    full_kink_deg: float = _from(CHOSEN, 20.0)
    base_suction: float = _from(ENDS_FIT, 0.0615)  # −Cp on a full base behind a thin layer
    edge_suction: float = _from(ENDS_FIT, 0.144)  # more, where the air leaves it straight
    wide_vortex: float = _from(ENDS_FIT, 5.76)
    low_vortex: float = _from(ENDS_FIT, 0.642)
    slant_vortex: float = _from(ENDS_FIT, 1.12)
    starved_vortex: float = _from(GEAR_FIT, 4.12)
    thin_layer_cd: float = _from(ESTIMATED, 0.1)  # the drag ahead at which shielding sets in
    turning_depth: float = _from(ESTIMATED, 0.01)  # in diameters: a shallower taper turns less
    turning_sine: float = _from(ESTIMATED, 0.25)  # and so does one of under about 15°

    # The shapes that the ends were fitted to, and the bands of the errors on them
    known_nose: Known = field(default=NOSE, metadata={"source": ENDS_FIT}, repr=False)
    known_tail: Known = field(default=TAIL, metadata={"source": ENDS_FIT}, repr=False)
    known_section: Known = field(default=SECTION, metadata={"source": ENDS_FIT}, repr=False)

    # Under the floor
    gear_cd: float = _from(GEAR_FIT, 0.924)  # on what hangs under the floor, in undisturbed air
    length_exponent: float = _from(ESTIMATED, 0.5)  # how that grows with the bay's length
    hollow_share: float = _from(GEAR_FIT, 0.865)  # a bay's drag, over that of a plain cavity
    hollow_depth: float = _from(CHOSEN, 0.165)  # at which it has most of that
    flank_cd: float = _from(GEAR_FIT, 0.0451)  # on the section that open flanks leave out
    flank_run: float = _from(CHOSEN, 0.35)  # the length of opening at which that is nearly reached
    plough_share: float = _from(GEAR_FIT, 0.413)  # its drag, over the momentum that it takes
    nose_shelter: float = _from(GEAR_FIT, 0.955)
    track_cf: float = _from(GEAR_FIT, 0.0488)  # of sleepers and ballast
    track_depth: float = _from(CHOSEN, 0.02)  # of the sleepers, below the top of the rail
    mixing_grip: float = _from(CHOSEN, 0.01)  # of the air that mixes in from outside
    roof_depth: float = _from(CHOSEN, 0.08)  # of the air that boxes on the roof drag along
    slipstream_run: float = _from(CHOSEN, 1.0)  # over which the train's slipstream starts to tell
    damming: float = _from(
        BY_MATCHES, 4.8
    )  # gear of the channel's section over this halves its speed
    refilling_run: float = _from(BY_MATCHES, 9.0)  # over which still air regains half the speed
    spilt_share: float = _from(BY_MATCHES, 0.55)  # of the gear's wake, that leaves by the flanks
    spill_run: float = _from(BY_MATCHES, 18.0)  # over which the track takes that back
    # What real trains have in service, as multiples of the drag in undisturbed air
    service_flanks: float = _from(TRAINS_FIT, 2.38)  # of an underbody's open flanks
    service_bogie: float = _from(BY_FAIRINGS, 1.08)  # of a bogie's
    service_under: float = _from(BY_WAGONS, 0.21)  # of its hollows, and what hangs under it
    service_run: float = _from(ESTIMATED, 20.0)  # in which air at 3° of yaw crosses the train

    # Gaps, steps and what stands on the skin
    mixing_layer_cf: float = _from(ESTIMATED, 0.025)  # the shear across a cavity's mouth
    mixing_depth: float = _from(ESTIMATED, 0.5)  # of the air that it draws on, over its length
    dipping_length: float = _from(ESTIMATED, 7.0)  # in depths, at which that shear has doubled
    scoop_cd: float = _from(COUPLED_FIT, 0.745)  # of air that a rounded end turns into a gap
    lip_length: float = _from(GEAR_FIT, 0.402)
    wall_cd: float = _from(ESTIMATED, 0.8)  # of a long cavity's far wall
    box_cd: float = _from(GEAR_FIT, 0.802)
    pantograph_cd: float = _from(GEAR_FIT, 0.647)
    faired_cd: float = _from(ESTIMATED, 0.15)
    coupler_cd: float = _from(ESTIMATED, 0.4)
    fitting_cf: float = _from(ESTIMATED, 0.004)
    forward_step_cd: float = _from(CHOSEN, 0.45)
    rearward_step_cd: float = _from(CHOSEN, 0.12)
    gentle_step_deg: float = _from(ESTIMATED, 20.0)  # a face starts to count as a step
    bluff_step_deg: float = _from(ESTIMATED, 50.0)  # and counts in full
    step_reach: float = _from(ESTIMATED, 0.1)
    bubble_slowing: float = _from(ESTIMATED, 0.5)  # of the dynamic pressure, in separated flow
    wagon_depth: float = _from(ESTIMATED, 70.0)  # of a typical wagon, behind the train's head

    # Side wind
    yaw_limit_deg: float = _from("the CFD library's greatest yaw", 30.0)
    yaw_growth_per_deg: float = _from(f"a rule of thumb, {ESTIMATED}", 0.02)  # with no shape
    round_cross_cd: float = _from(YAW_FIT, 0.742)  # of a separated cross-flow, on the side view
    corner_cross_cd: float = _from(YAW_FIT, 1.75)  # more, on square corners
    shedding_cd: float = _from(YAW_FIT, 2.21)  # and more again, times the sine of the yaw
    telling_radius: float = _from(CHOSEN, 0.15)  # in diameters: it leaves 1/e of a corner's part
    open_floor: float = _from(CHOSEN, 0.3)  # in heights: the clearance at which a floor counts
    gear_cross_cd: float = _from(YAW_FIT, 1.79)
    gap_relief: float = _from(YAW_FIT, 0.662)  # how that falls as more air can pass under it
    dammed_relief: float = _from(YAW_FIT, 0.284)  # of that drag, where gear dams the air under it
    tail_recovery: float = _from(YAW_FIT, 0.673)  # of the nose's side force, on a slender tail
    attached_drift: float = _from(YAW_FIT, 1.57)  # in widths; past it, a gap adds little
    gap_turning: float = _from(YAW_FIT, 1.19)  # the side force behind a gap, on its opening
    vortex_lift: float = _from(YAW_FIT, 0.959)
    vortex_run: float = _from(YAW_FIT, 4.3)  # the drift after which the vortices pull down
    camber_lift: float = _from(CHOSEN, 1.81)  # of a round roof over a square floor
    nose_downforce: float = _from(YAW_FIT, 5.88)
    gear_lift: float = _from(YAW_FIT, 0.283)
    sweeping_run: float = _from(CHOSEN, 1.0)  # the drift that carries a boundary layer off
    stalling_suction: float = _from(YAW_FIT, 0.618)  # on a nose that keeps half its thrust
    yawed_base: float = _from(YAW_FIT, 0.228)  # the suction that yaw adds on a separated tail
    base_entering: float = _from(YAW_FIT, 0.429)  # the 2 sin β cos β at which that levels off
    bluff_tail: float = _from(CHOSEN, 0.6)  # the separated share at which it has most of that
    flushing: float = _from(YAW_FIT, 0.934)  # the most of 2 sin β cos β that an opening catches
    gear_catch: float = _from(YAW_FIT, 0.837)  # on the openings of crosswind/gear.py
    underbody_catch: float = _from(YAW_FIT, 2.67)
    gap_catch: float = _from(YAW_FIT, 0.728)
    calm_yaw_deg: float = _from(CHOSEN, 1.5)  # within which the drag sets in gently
    # The safe side of a wind curve, and the band of two unlike trains' moments
    roll_band: float = _from(CHOSEN, 0.25)
    safe_lift: float = _from(CHOSEN, 0.7)  # over the side force
    table_band: float = _from(ESTIMATED, 0.15)
    moment_difference_band: float = _from(CHOSEN, 0.1)

    def in_still_air(self) -> "Constants":
        """As for steady CFD."""
        return replace(self, service_flanks=0.0, service_bogie=0.0, service_under=0.0)

    def known(self, kind: str) -> Known:
        return {"nose": self.known_nose, "tail": self.known_tail, "section": self.known_section}[
            kind
        ]


CONSTANTS = Constants()
