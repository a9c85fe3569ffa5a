"""The recorded OpenFOAM runs, beside references."""

from validation.bodies import AHMED_AREA_M2, AHMED_MEASURED_CD, REFERENCE_CFD_M2
from validation.pages import markdown_table
from validation.reference_cfd_run import recorded_runs


def reference_m2(run):
    if run["shape"] == "ahmed":
        return AHMED_MEASURED_CD[run["size"]] * AHMED_AREA_M2
    return REFERENCE_CFD_M2.get((run["shape"], run["size"]))


def error(run):
    return run["drag_area_m2"] / reference_m2(run) - 1


def _name(run):
    if run["shape"] == "ahmed":
        return f"Ahmed {run['size']:g}°, as Cd"
    return f"{run['shape']}, {run['size']:g} m{' radius' if run['shape'] == 'flat' else ''}"


def _shown(run, area_m2):
    return f"{area_m2 / (AHMED_AREA_M2 if run['shape'] == 'ahmed' else 1):z.3f}"


def _run_row(run):
    reference = reference_m2(run)
    return [
        _name(run),
        run["quality"],
        f"{run['cells']:,}",
        f"{run['iterations']}{'' if run['converged'] else ', not converged'}",
        run["cpu_s"],
        f"{_shown(run, run['drag_area_m2'])} ± {_shown(run, run['drag_area_std_m2'])}",
        *([_shown(run, reference), f"{error(run):+.1%}"] if reference else ["–", "–"]),
    ]


def report():
    runs = recorded_runs()
    header = [
        "Body",
        "Quality",
        "Cells",
        "Iterations",
        "CPU (s)",
        "Drag area (m²)",
        "Reference",
        "Error",
    ]
    return f"""## Exported OpenFOAM cases

Cases exported and run unedited in Debian's OpenFOAM v1912, on one core. They are recorded, with their commands, in
`validation/reference_cfd_runs.json`; `python -m validation.reference_cfd_run "elliptic 5"` repeats one. The trains are smooth,
50 × 3 × 3.6 m, with both ends alike, at 288 km/h.

This is **validation**, though the mesh size and the stopping rule were chosen with these bodies in view. The ± is the
swing over the averaged iterations; the mesh's error is larger, and is mostly in the pressure drag. The trains' references are separate set-ups in the same
solver, whose pressure parts are not mesh-converged. The Ahmed body's is its measurement, quoted second-hand and made over
a fixed floor; the case has a moving ground and no stilts.

{markdown_table(header, map(_run_row, runs))}
"""


if __name__ == "__main__":
    print(report())
