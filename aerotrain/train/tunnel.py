"""A train as the tunnel methods see it, from its shape or else from its stated sizes."""

from dataclasses import replace

from aerotrain.cache import cached
from aerotrain.errors import InputError, check_range, warn
from aerotrain.train.bore import checked_fanning
from aerotrain.train.davis import measured_C
from aerotrain.train.model import Train
from aerotrain.tunnel.bore import RailTunnel
from aerotrain.tunnel.model import SHELTERED_SHARE, Taper, TunnelTrain
from aerotrain.tunnel.wave_grid import Traveller
from aerotrain.units import KMH

_USUAL_AREA_M2 = 10.0
_USUAL_PERIMETER_PER_ROOT_AREA = 3.5
_USUAL_NOSE_M = 3.0
_USUAL_NOSE_CD, _USUAL_TAIL_CD = 0.15, 0.12
_MOST_END_SHARE = 0.6  # of a given drag area
_USUAL_UNDERFLOOR_SHARE = 0.5  # of the drag between the ends
_USUAL_SPEED_MPS = 200 * KMH
_MOST_NOSE_CD = 2.0
_MISMATCH = 0.15
_LEAST_FULL_SIZE_M = 1.8  # wide and high; a half-scale model is narrower

_described = cached(TunnelTrain.from_build_up)


def is_full_size(train: Train) -> bool:
    """Whether it is a train that the EU limits are for, and no model of one."""
    if not train.has_shape:
        return True
    return min(train.body.hull.width_m, train.body.hull.top_m) >= _LEAST_FULL_SIZE_M


def tunnel_train(train: Train, speed_mps: float | None = None) -> TunnelTrain:
    """The sizes, friction and end losses that give the train's Davis C in open air.

    The drag build-up shares C out. `speed_mps` stands in for a top speed that is not stated.
    """
    if not train.has_shape:
        return _assumed(train, measured_C(train))
    return _from_shape(train, train.max_speed_mps or speed_mps or _USUAL_SPEED_MPS)


@cached
def _from_shape(train: Train, top_speed_mps: float) -> TunnelTrain:
    from aerotrain.drag.correction import CorrectedBuildUp
    from aerotrain.train.drag import build_up_of, fit_C

    stated_C = measured_C(train)
    build_up = build_up_of(train, top_speed_mps)
    if isinstance(build_up, CorrectedBuildUp):  # its correction has no place along the train
        build_up = build_up.plain
    C = fit_C(train, top_speed_mps)[0] if stated_C is None else stated_C
    return _described(build_up, C / train.air.dynamic_pressure_Pa(1.0))


def _assumed(train: Train, C_Ns2_per_m2: float | None) -> TunnelTrain:
    """A usual section and usual ends, with the rest of the given drag as friction."""
    if C_Ns2_per_m2 is None:
        raise train.missing("[body], or C_Ns2_per_m2 in [davis],", "drag in a tunnel or cutting")
    if train.length_m is None:
        raise train.missing("length_m", "drag in a tunnel or cutting")
    area_m2 = _USUAL_AREA_M2
    perimeter_m = _USUAL_PERIMETER_PER_ROOT_AREA * area_m2**0.5
    warn(
        f"{train.path.name} has no [body], so tunnels and cuttings assume a section of "
        f"{area_m2:g} m² and a {_USUAL_NOSE_M:g} m nose. Add [body] with section_area_m2."
    )
    drag_area_m2 = C_Ns2_per_m2 / train.air.dynamic_pressure_Pa(1.0)
    ends_cd = _USUAL_NOSE_CD + _USUAL_TAIL_CD
    ends_m2 = min(ends_cd * area_m2, _MOST_END_SHARE * drag_area_m2)
    sheltered_m2 = SHELTERED_SHARE * _USUAL_UNDERFLOOR_SHARE * (drag_area_m2 - ends_m2)
    taper = Taper.paraboloid(min(_USUAL_NOSE_M, train.length_m / 4))
    return TunnelTrain(
        train.length_m,
        area_m2,
        perimeter_m,
        friction=(drag_area_m2 - ends_m2 - sheltered_m2) / (perimeter_m * train.length_m),
        nose_drag_m2=ends_m2 * _USUAL_NOSE_CD / ends_cd,
        tail_drag_m2=ends_m2 * _USUAL_TAIL_CD / ends_cd,
        nose=taper,
        tail=taper,
        sheltered_m2=sheltered_m2,
    )


def train_in_bore(
    train: Train,
    tunnel: RailTunnel,
    speed_mps: float,
    friction: float | None,
    nose_loss: float | None,
) -> tuple[TunnelTrain, float]:
    """The train with the coefficients that were given, and its drag area in open air.

    A given friction is all of the drag between the ends, outside too unless C is stated. A given
    nose loss belongs to this bore, and says nothing of open air.
    """
    described = tunnel_train(train, speed_mps)
    described.check_fits(tunnel)
    annulus_m2 = tunnel.area_m2 - float(described.sections_m2[0])
    open_m2 = described.drag_area_m2
    if friction is not None:
        checked_fanning("train_friction", friction)
        described = described.with_measured_friction(friction)
        if measured_C(train) is None:
            open_m2 = described.drag_area_m2
        elif abs(described.drag_area_m2 - open_m2) > _MISMATCH * open_m2:
            warn(
                f"This train_friction gives {described.drag_area_m2:.3g} m² of drag in open air, "
                f"and the C in [davis] {open_m2:.3g} m². The tunnel factor holds that difference."
            )
    if nose_loss is not None:
        nose_drag_m2 = check_range("nose_loss", nose_loss, 0, 10) * annulus_m2
        described = replace(described, nose_drag_m2=nose_drag_m2)
        if nose_drag_m2 > _MOST_NOSE_CD * described.area_m2:
            warn(f"In so wide a bore, a nose_loss of {nose_loss:g} is more than any nose has.")
    if open_m2 <= 0:
        raise InputError(f"{train.path}: a C of 0 in [davis] has no tunnel factor. Correct it.")
    return described, open_m2


def oncoming(
    second: Train, first: Train, own: Traveller, tunnel: RailTunnel, speed_kmh: float | None
) -> Traveller:
    """A second train of the same description shares the coefficients that the first was given."""
    is_same = second.changed({"name": ""}).spec == first.changed({"name": ""}).spec
    is_same = is_same and (second is first or len(second.files) == 1)  # meshes may differ
    top_mps = own.speed_mps if is_same else second.max_speed_mps or own.speed_mps
    speed_mps = min(own.speed_mps, top_mps) if speed_kmh is None else speed_kmh * KMH
    first.air.check_mach(speed_mps, incompressible=False)
    described = own.train if is_same else train_in_bore(second, tunnel, speed_mps, None, None)[0]
    return Traveller(described, speed_mps)
