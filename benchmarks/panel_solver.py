"""The panel solver beside Capytaine, and at ten times the size."""

import logging
import multiprocessing
import re
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from pathlib import Path

import numba
import numpy as np

from aerotrain.api.train import load_train
from aerotrain.flow.elementary import pressure_coefficient
from aerotrain.flow.solver import solve
from aerotrain.flow.walls import tunnel_walls
from aerotrain.geometry.repanel import panel_body
from tests.flow.shapes import rms, spheroid, spheroid_cp


def timed(job):
    """The job's result, and its (CPU, wall) seconds."""
    cpu, wall = time.process_time(), time.perf_counter()
    result = job()
    return result, np.array([time.process_time() - cpu, time.perf_counter() - wall])


def run_aerotrain(panels, repeats=5, **options):
    """Cp and the median times. Each run gets fresh panels, with nothing derived from them yet."""
    runs = [timed(lambda: solve(replace(panels), **options).cp) for _ in range(repeats)]
    return runs[0][0], np.median([seconds for _, seconds in runs], axis=0)


def run_capytaine(panels):
    """Cp, the times of the solve alone, and the times with the surface velocity."""
    import capytaine as cpt

    logging.getLogger("capytaine").setLevel(logging.ERROR)
    mesh = cpt.Mesh(panels.vertices_m, [list(dict.fromkeys(f)) for f in panels.faces.tolist()])
    problem = cpt.RadiationProblem(
        body=cpt.FloatingBody(mesh, dofs=cpt.rigid_body_dofs(only=["Surge"])),
        radiating_dof="Surge",
        omega=1.0,
        free_surface=np.inf,
        water_depth=np.inf,
    )
    green = cpt.Delhommeau(floating_point_precision="float32")
    solver = cpt.BEMSolver(
        engine=cpt.DefaultMatrixEngine(linear_solver="gmres", green_function=green)
    )
    result, solving = timed(lambda: solver.solve(problem, keep_details=True))
    velocity, rest = timed(lambda: (solver.compute_velocity(mesh, result) / -1j).real - [1, 0, 0])
    return pressure_coefficient(velocity), solving, solving + rest


def _spheroid_alone(rows, columns):
    solve(spheroid(20, 10), ground=False)
    panels = spheroid(rows, columns)
    cp, seconds = run_aerotrain(panels, 3, ground=False)
    peak_kb = re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1]
    return seconds, int(peak_kb) * 1024 / 1e6, rms(cp - spheroid_cp(panels.centres_m))


def in_new_process(rows, columns):
    """Times, the whole process's peak memory in MB (on Linux), and the error."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_spheroid_alone, rows, columns).result()


def _peer_lines():
    run_aerotrain(spheroid(20, 10), ground=False)
    run_capytaine(spheroid(20, 10))
    panels = spheroid(200, 50)
    exact = spheroid_cp(panels.centres_m)
    cp, own = run_aerotrain(panels, ground=False)
    peer_cp, solving, whole = run_capytaine(panels)
    yield "| Code | CPU s | Wall s | CPU ratio | Wall ratio | RMS error in Cp |"
    yield "| --- | --- | --- | --- | --- | --- |"
    for name, seconds, error in (
        ("aerotrain, panels to Cp", own, f"{rms(cp - exact):.1e}"),
        ("Capytaine, panels to Cp", whole, f"{rms(peer_cp - exact):.1e}"),
        ("Capytaine, solve alone, without velocities", solving, ""),
    ):
        (cpu, wall), (cpu_ratio, wall_ratio) = seconds, seconds / own
        yield f"| {name} | {cpu:.2f} | {wall:.2f} | {cpu_ratio:.0f}× | {wall_ratio:.0f}× | {error} |"


def _size_lines():
    usual, large = in_new_process(200, 50), in_new_process(625, 160)
    yield "| Panels | CPU s | Wall s | Wall ratio | Peak memory, MB | RMS error in Cp |"
    yield "| --- | --- | --- | --- | --- | --- |"
    for count, ((cpu, wall), peak_mb, error) in ("10,000", usual), ("100,000", large):
        ratio = wall / usual[0][1]
        yield f"| {count} | {cpu:.2f} | {wall:.2f} | {ratio:.1f}× | {peak_mb:.0f} | {error:.1e} |"


def _train_lines():
    body = load_train("tgv-pse").body
    usual = panel_body(body)
    yield "| Case | Panels solved | CPU s | Wall s |"
    yield "| --- | --- | --- | --- |"
    for name, panels, walls in (
        ("Coarse panels", panel_body(body, 2000), None),
        ("Default panels", usual, None),
        ("In a tunnel of 63 m²", usual, tunnel_walls(usual, 63)),
    ):
        _, (cpu, wall) = run_aerotrain(panels, walls=walls)
        yield f"| {name} | {len(panels) + len(walls or ()):,} | {cpu:.3f} | {wall:.3f} |"


def report() -> str:
    return "\n".join(
        [
            "## Panel solver",
            "",
            "Both codes solve the same whole 6:1 spheroid of 10,000 panels in free air, with no",
            "symmetry, after a small warm-up. Capytaine runs once at its fastest setting (single",
            "precision, GMRES) with its default threads. aerotrain's time is the median of five",
            f"runs with NUMBA_NUM_THREADS = {numba.config.NUMBA_NUM_THREADS}.",
            "",
            *_peer_lines(),
            "",
            "At ten times the size, each in a process of its own:",
            "",
            *_size_lines(),
            "",
            "Half of `tgv-pse` above the ground:",
            "",
            *_train_lines(),
        ]
    )


if __name__ == "__main__":
    print(report())
