"""A train's drivetrain, and the mass that it has to accelerate."""

from pathlib import Path

from aerotrain.errors import InputError, notify, warn
from aerotrain.formats.examples import locate
from aerotrain.traction.diesel import WAGON_AXLE_KG
from aerotrain.traction.drivetrain import Drivetrain
from aerotrain.train.locomotives import (
    Locomotives,
    electric_drive,
    overridden,
    read_locomotives,
)
from aerotrain.train.model import Train
from aerotrain.units import TONNE

_ROTATING_MASS_FACTOR = 1.06


def drivetrain_of(train: Train) -> Drivetrain:
    """The drivetrain that the train's [drive] describes or names."""
    if train.spec.drive is None:
        raise train.missing("[drive]", "a run")
    notify(train.notices)
    if locomotives := locomotives_of(train):
        return overridden(locomotives.drivetrain, train.spec.drive)
    return electric_drive(train.spec.drive, str(train.path))


def locomotive_path(train: Train) -> Path | None:
    """The file that [drive] names: one beside the train's, or else an example."""
    name = train.spec.drive.locomotive if train.spec.drive else None
    if name is None:
        return None
    try:
        return locate(train.path.parent / name if Path(name).suffix else name, "locomotive")
    except InputError as error:
        raise InputError(
            f"{train.path}: in drive.locomotive, {error}", key="drive.locomotive"
        ) from None


def locomotives_of(train: Train) -> Locomotives | None:
    path = locomotive_path(train)
    return read_locomotives(path, train.spec.drive.count) if path and train.spec.drive else None


def reduced_mass_kg(train: Train) -> float:
    """Mass with rotating parts: by the train's factor, or else from its locomotives and axles."""
    if train.mass_kg is None:
        raise train.missing("mass_t", "a run")
    locomotives = locomotives_of(train)
    if locomotives and train.mass_kg < 0.99 * locomotives.mass_kg:
        raise InputError(
            f"{train.path}: mass_t is {train.mass_kg / TONNE:g}, less than the "
            f"{locomotives.mass_kg / TONNE:g} t of {locomotives.name}. Include the locomotives.",
            key="mass_t",
        )
    if train.spec.rotating_mass_factor is not None:
        return train.mass_kg * train.spec.rotating_mass_factor
    if locomotives and train.axles:
        wagons_kg = max(train.axles - locomotives.axles, 0) * WAGON_AXLE_KG
        return train.mass_kg + locomotives.rotating_mass_kg + wagons_kg
    warn(
        f"{train.path} gives no rotating_mass_factor, so {_ROTATING_MASS_FACTOR} is assumed.",
        "rotating-mass-assumed",
        "rotating_mass_factor",
    )
    return train.mass_kg * _ROTATING_MASS_FACTOR
