"""The CPU time of one design, and of a change to a train, beside earlier releases'."""

import json
import subprocess
from contextlib import ExitStack
from itertools import product

import numpy as np

from benchmarks.release import NO_HISTORY, cost, started, trees
from validation.pages import markdown_table
from validation.places import ROOT

ROUNDS = 30
TRAINS = {
    "`tgv-pse`": ("tgv-pse", {}),
    "`tgv-pse` with a tail unlike its nose": ("tgv-pse", {"tail.shape": "elliptic"}),
    "`st44-freight`": ("st44-freight", {}),
}
# Under either code, it answers each line with the CPU time of the job that the line describes.
TIMER = """
import json, sys, time, aerotrain
from aerotrain.study.goal import Design, goal_of
from aerotrain.study.job import Job
from aerotrain.study.plan import read_plan
plan = read_plan("nose-optimisation")
job = Job.of(plan, goal_of(plan, Design(plan.train, plan.conditions))[0])
for name, changes in map(json.loads, sys.stdin):
    train, start_s = name and aerotrain.load_train(name), time.process_time()
    if train:
        aerotrain.estimate_drag(train.changed(changes))
    else:
        assert not job.evaluate(changes).error
    print(time.process_time() - start_s, flush=True)
"""
CHANGES_RELEASE, CHANGE_ROUNDS, MANY_CHANGES = "5f2876f", 10, 10_000
CHANGES = {
    "nose": lambda number: {"nose.length_m": 6 + number / 100},
    "roof gear": lambda number: {"equipment.roof_gear_area_m2": 1 + number / 100},
    "mass": lambda number: {"mass_t": 400 + number},
    "name": lambda number: {"name": f"Variant {number}"},
}
CHANGE_TIMER = """
import json, sys, time, aerotrain
baseline = aerotrain.load_train("tgv-pse")
for is_compared, changes in map(json.loads, sys.stdin):
    start_s, train = time.process_time(), baseline.changed(changes)
    result = aerotrain.compare_trains([baseline, train]) if is_compared else aerotrain.estimate_drag(train)
    result.to_dict()
    print(time.process_time() - start_s, flush=True)
"""
# It prints the peak memory in kB after a tenth of the changes, and after all. One in ten is a nose.
MANY = """
import resource, sys, aerotrain
baseline, count = aerotrain.load_train("tgv-pse"), int(sys.argv[1])
for n in range(1, count + 1):
    aerotrain.estimate_drag(baseline.changed({"nose.length_m": 6 + n // 10 / count, "mass_t": 400 + n / count}))
    if n in (count // 10, count):
        print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
"""


def jobs_of(number):
    """A round's design and trains, which differ from those of every other round."""
    random = np.random.default_rng(number)
    nose = {
        "nose.shape": ("elliptic", "wedge", "duckbill")[number % 3],
        "nose.length_m": random.uniform(1.5, 8),
        "nose.tip_height_ratio": random.uniform(0.15, 0.5),
        "nose.side_fullness": random.uniform(1.6, 3),
        "nose.plan_fullness": random.uniform(1.6, 3),
    }
    width = {"body.width_m": random.uniform(2.8, 2.9)}
    return [(None, nose), *((name, changes | width) for name, changes in TRAINS.values())]


def time_s(timer, job):
    print(json.dumps(job), file=timer.stdin, flush=True)
    return float(timer.stdout.readline())


def mean_times_s(compared, code, rounds):
    """By job and code, after a first round. The codes take turns, job by job."""
    pipes = {"stdin": subprocess.PIPE, "text": True}
    with ExitStack() as running:
        timers = [running.enter_context(started(t, "-c", code, **pipes)) for t in compared.values()]
        times_s = [[[time_s(timer, job) for timer in timers] for job in jobs] for jobs in rounds]
    return np.mean(times_s[1:], axis=0)


def table_of(compared, jobs, times_s):
    has_ratio = len(compared) > 1
    rows = [
        [job, *(f"{s * 1e3:.0f}" for s in times), *[f"{times[-1] / times[0]:.2f}"] * has_ratio]
        for job, times in zip(jobs, times_s, strict=True)
    ]
    header = ["Job", *(f"{name}, CPU ms" for name in compared), *["Ratio"] * has_ratio]
    return markdown_table(header, rows)


def changes_report():
    compared, kinds = trees(CHANGES_RELEASE), list(product((False, True), CHANGES))
    rounds = [
        [(both, CHANGES[what](2 * number + both)) for both, what in kinds]
        for number in range(CHANGE_ROUNDS + 1)
    ]
    times_s = mean_times_s(compared, CHANGE_TIMER, rounds)
    jobs = [f"{'Compare' if both else 'The drag'}, with a new {what}" for both, what in kinds]
    nose_s, _, mass_s, name_s = times_s[: len(CHANGES), -1]
    early_kb, late_kb = map(int, cost(ROOT, "-c", MANY, MANY_CHANGES).output.split())
    return f"""## A changed train

`tgv-pse` is changed, and its `estimate_drag`, or its `compare_trains` with the same baseline, is taken to JSON. Each time is the mean of {CHANGE_ROUNDS}.

{table_of(compared, jobs, times_s)}

In the drag, a new mass costs {mass_s / nose_s:.2f} of a new nose, and a new name {name_s / nose_s:.2f}. Most of a comparison of shapes is the changed train's waves in the tunnel,
which `only` can leave out. The process peaks at {early_kb / 1024:.0f} MB after {MANY_CHANGES // 10:,} changes and at {late_kb / 1024:.0f} MB after {MANY_CHANGES:,}, of which one in ten is a new nose.
"""


def report():
    compared = trees()
    times_s = mean_times_s(compared, TIMER, map(jobs_of, range(ROUNDS + 1)))
    jobs = ["A design of a sweep", *(f"The drag of {name}" for name in TRAINS)]
    return f"""## One design

The mean of {ROUNDS} jobs after a first, on one thread. The two codes take turns, job by job. A design is the `nose-optimisation`
example's with five nose keys drawn at random, and gets all that a study's worker finds: its drag by part, Davis set, head pulse,
entry wave, pressure signature, sizes and a run over `high-speed-line`. A train's drag is one call of `estimate_drag`.
A body whose tail mirrors its nose, as the example's does, is [quicker to solve](panel-method.md#speed).

{table_of(compared, jobs, times_s)}

{"" if len(compared) > 1 else NO_HISTORY}

{changes_report()}"""


if __name__ == "__main__":
    print(report())
