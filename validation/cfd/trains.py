"""A case as the train that a user would hand over: a train file, with a mesh if it needs one."""

from pathlib import Path

import tomlkit

from aerotrain import Train, load_train
from aerotrain.formats.meshes.writers import write_stl
from aerotrain.formats.schema.shape import EndSection
from aerotrain.geometry.equipment import Bogie, Seat
from aerotrain.geometry.equipped import equipped
from aerotrain.geometry.hull import Hull
from aerotrain.geometry.section import CrossSection
from validation.bodies import ahmed_train
from validation.cfd.library import Case
from validation.cfd.sculpt import Sculpt, sculpted

_SIZES = ("width_m", "height_m", "corner_radius_m", "clearance_m")


def train_of(case: Case, folder: Path) -> Train:
    """Write the case's files into `folder`, and load them."""
    if case.ahmed_slant_deg is not None:
        return ahmed_train(case.ahmed_slant_deg)
    path = folder / f"{case.name}.toml"
    lofted, reshaping = _lofted_and_reshaping(case.train)
    path.write_text(tomlkit.dumps(lofted))
    if case.sculpt or reshaping:
        section = CrossSection(*(case.train["body"][key] for key in _SIZES))
        mesh = path.with_suffix(".stl")
        mesh.unlink(missing_ok=True)
        write_stl(sculpted(load_train(path).body, section, Sculpt(**case.sculpt)), mesh)
        body = {"mesh": mesh.name, "units": "m", "forward": "-x", "up": "z", "finish": "smooth"}
        body["clearance_m"] = section.clearance_m
        keys = {"max_speed_kmh": case.train["max_speed_kmh"], "body": body, **reshaping}
        keys |= {key: case.train[key] for key in ("cars", "equipment") if key in case.train}
        path.write_text(tomlkit.dumps(keys))
    train = load_train(path)
    if case.bogies_m:
        return train.with_body(equipped(train.body, bogies_of(case, train.body.hull)))
    return train


def _lofted_and_reshaping(train: dict) -> tuple[dict, dict]:
    lofted, reshaping = dict(train), {}
    for end in train.keys() & {"nose", "tail"}:
        lofted[end] = {k: v for k, v in train[end].items() if k not in EndSection.RESHAPING}
        if changes := {k: v for k, v in train[end].items() if k not in lofted[end]}:
            reshaping[end] = changes
    return lofted, reshaping


def bogies_of(case: Case, hull: Hull) -> list[Bogie]:
    seat = Seat(hull.clearance_m, hull.top_m, hull.width_m)
    return [Bogie(seat, x_m, fairings=case.fairing) for x_m in case.bogies_m]
