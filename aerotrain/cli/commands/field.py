"""The commands for field tests."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from aerotrain.api.options import CoastingOptions, FitOptions, SiteOptions, TableOptions
from aerotrain.cli.options import Help, Plot, runs

Logs = Annotated[
    list[str],
    Argument(metavar="LOG...", help="CSV, TSV, xlsx or GPX logs, or examples' names."),
]
MassT = Annotated[float, "Mass as tested, without rotating parts."]


@runs("fit_coastdown", CoastingOptions, SiteOptions, TableOptions)
def coastdown(logs: Logs, mass_t: MassT, plot: Plot = None) -> None:
    """Fit A, B and C to coast-down runs, or to the coasting in service logs."""


@runs("fit_hybrid", CoastingOptions, SiteOptions, TableOptions)
def hybrid(
    logs: Logs,
    wagon: Annotated[str | None, "A train file or example of one wagon."] = None,
    mass_t: Annotated[float | None, "Overrides the wagon's own."] = None,
    head_m2: Annotated[float | None, "The head's drag area, as from CFD."] = None,
    tail_m2: Annotated[float | None, "The tail's drag area, likewise."] = None,
    ends_std_percent: Annotated[
        float | None, Help("Their uncertainty.", "15, or 5 if both are given")
    ] = None,
    plot: Plot = None,
) -> None:
    """Find a wagon's resistance inside a train from its coasting alone."""


@runs("fit_constant_speed", FitOptions, SiteOptions, TableOptions)
def constant_speed(
    logs: Logs,
    mass_t: MassT,
    efficiency: Annotated[float | None, "From the measured power to the wheels, up to 1."] = None,
    auxiliary_kw: Annotated[float, "Measured power that drives nothing."] = 0.0,
    plot: Plot = None,
) -> None:
    """Fit A, B and C to the drawbar force, or the power, at constant speeds."""


@runs("balance_energy", TableOptions)
def energy_balance(
    table: Annotated[str, Argument(help="Rows of term, energy_kWh and std_kWh or std_percent.")],
    distance_km: Annotated[float, "The distance run."],
    mass_t: Annotated[float | None, "For a result in N/kN too."] = None,
) -> None:
    """Find the mean resistance, and its error, from the energy of a journey."""


@runs("read_recorder", TableOptions)
def recorder(
    log: Annotated[str, Argument(help="A log with time_s and distance_m.")],
    out: Annotated[Path | None, "Write the motion to this table."] = None,
    window_s: Annotated[float, "The span of each fitted cubic."] = 60.0,
    wheel_mm: Annotated[
        tuple[float, float] | None,
        Option(metavar="TRUE SET", help="The wheel's true diameter, and the recorder's."),
    ] = None,
    section_m: Annotated[
        tuple[float, float] | None,
        Option(metavar="TRUE RECORDED", help="A section's known length, and as recorded."),
    ] = None,
) -> None:
    """Derive speed and acceleration from a recorder's distance."""


@runs("fit_fuel_curve", TableOptions)
def fuel(
    log: Annotated[
        str, Argument(metavar="LOG", help="A table of time_s, generator_power_kW and tank_l.")
    ],
    density_kg_per_l: Annotated[float, "Of the fuel."] = 0.83,
    plot: Plot = None,
) -> None:
    """Fit a diesel's idle flow and fuel curve to a log of tank level and power."""
