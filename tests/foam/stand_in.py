"""Acts as simpleFoam, with a drag that settles at 1,000 N. $FAULT makes it misbehave."""

import math
import os
import re
import subprocess
import sys
import time
from pathlib import Path


def save(case, iteration):
    (case / f"{iteration}/uniform").mkdir(parents=True, exist_ok=True)
    for field in (case / "0.orig").iterdir():
        (case / str(iteration) / field.name).write_text("values\n// ********* //\n")


def solve(case, fault):
    start = max(int(path.name) for path in case.glob("[0-9]*") if path.name.isdecimal())
    end = int(re.search(r"endTime +(\d+)", (case / "system/controlDict").read_text())[1])
    cautious = not (case / "system/relaxation.cautious").exists()
    wild = fault == "hopeless" or (fault == "wild" and not cautious)
    if fault == "overflow" and not cautious:
        sys.exit("#1  Foam::sigFpe::sigHandler(int)")
    report = case / f"postProcessing/forces/{start}/force.dat"
    report.parent.mkdir(parents=True, exist_ok=True)
    with report.open("w", buffering=1) as file:
        file.write("# Time total_x pressure_x viscous_x\n")
        for iteration in range(start + 1, end + 1):
            print(f"Time = {iteration}", flush=True)
            force = 1e12 if wild else 1000 + 2000 * math.exp(-iteration / 12)
            if iteration % 5 == 0:
                file.write(f"{iteration} {force:e} {0.4 * force:e} {0.6 * force:e}\n")
            stop = (case / "stop").exists()
            if stop or iteration % 50 == 0:
                save(case, iteration)
            if stop:
                return
            if fault == "hang" and iteration == 70:
                child = subprocess.Popen(["sleep", "100"])
                (case / "pids").write_text(f"{os.getpid()} {child.pid}")
                time.sleep(100)
            time.sleep(0.001 if iteration < 205 or fault else 0.02)


if __name__ == "__main__":
    fault = os.environ.get("FAULT")
    if fault == "sha1" and "-noFunctionObjects" not in sys.argv:
        sys.exit('error in IOstream "sha1" for operation')
    solve(Path(sys.argv[sys.argv.index("-case") + 1]), fault)
