"""A train's drag model and its potential flow, before any correction."""

from aerotrain.cache import cached
from aerotrain.drag.buildup import DragModel, Finish, ShapeDrag
from aerotrain.errors import InputError, warn
from aerotrain.flow.field import Flow
from aerotrain.flow.solver import solve
from aerotrain.geometry.body import Body
from aerotrain.geometry.panels import Panels
from aerotrain.geometry.repanel import panel_body
from aerotrain.train.digest import shape_digest
from aerotrain.train.equipment import details_of
from aerotrain.train.model import Train
from aerotrain.units import KMH

_shared_model = cached(DragModel)  # so that trains which differ in nothing else share their drag


@cached
def model_of(train: Train) -> DragModel:
    spec, body = train.spec, train.body
    regime = spec.body.boundary_layer if spec.body else "auto"
    if regime == "rough" and not train.roughness_m:
        raise InputError(f'{train.path}: a "rough" boundary_layer needs roughness_mm. Add it.')
    finish = Finish(train.roughness_m, regime)
    return _shared_model(body, details_of(train), finish, train.air, _cfd_of(train))


def flow_of(train: Train, panels: int | None = None) -> Flow:
    """The flow round the train in open, still air, over the ground."""
    return _solved(train.body, panels)


@cached
def _solved(body: Body, panels: int | None) -> Flow:
    return solve(panel_body(body, panels))


def _cfd_of(train: Train) -> ShapeDrag | None:
    if (given := train.spec.cfd) is None:
        return None
    if given.shape_digest is None:
        warn(
            f"{train.path}: [cfd] is in use, in place of the estimate. It does not record its "
            "shape, so remove it if the shape has changed since."
        )
    elif given.shape_digest != shape_digest(train, equipment=given.with_equipment):
        what = "shape or the equipment" if given.with_equipment else "shape"
        warn(
            f"{train.path}: the {what} has changed since [cfd] was computed, so [cfd] is left out "
            "and the drag is the estimate's. Run the CFD again, or remove [cfd]."
        )
        return None
    areas_m2 = given.friction_m2, given.pressure_m2
    return ShapeDrag(given.speed_kmh * KMH, *areas_m2, given.with_equipment)


def own_triangles(train: Train) -> Panels:
    if not (train.spec.body and train.spec.body.mesh):
        raise InputError(f"{train.path} has no mesh to keep. Leave out --keep-mesh.")
    if any(end.model_fields_set & set(end.RESHAPING) for end in train.spec.ends):
        raise InputError(
            f"{train.path} reshapes its mesh, and --keep-mesh takes it as it is. Leave that out, "
            "or write the new shape with aerotrain shape and solve that."
        )
    from aerotrain.train.mesh_body import placed_surface

    surface = placed_surface(train.spec.body, train.path.parent, train.path)
    return Panels(surface.vertices_m, surface.faces[:, [0, 1, 2, 2]])
