"""The CPU time of one design, beside an earlier release's."""

import json
import subprocess
from contextlib import ExitStack

import numpy as np

from benchmarks.release import NO_HISTORY, started, trees
from validation.pages import markdown_table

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


def report():
    compared, pipes = trees(), {"stdin": subprocess.PIPE, "text": True}
    with ExitStack() as running:
        timers = [
            running.enter_context(started(t, "-c", TIMER, **pipes)) for t in compared.values()
        ]
        rounds = [
            [[time_s(timer, job) for timer in timers] for job in jobs_of(number)]
            for number in range(ROUNDS + 1)
        ]
    jobs = ["A design of a sweep", *(f"The drag of {name}" for name in TRAINS)]
    has_ratio = len(compared) > 1
    rows = [
        [job, *(f"{s * 1e3:.0f}" for s in times), *[f"{times[-1] / times[0]:.2f}"] * has_ratio]
        for job, times in zip(jobs, np.mean(rounds[1:], axis=0), strict=True)
    ]
    header = ["Job", *(f"{name}, CPU ms" for name in compared), *["Ratio"] * has_ratio]
    return f"""## One design

The mean of {ROUNDS} jobs after a first, on one thread. The two codes take turns, job by job. A design is the `nose-optimisation`
example's with five nose keys drawn at random, and gets all that a study's worker finds: its drag by part, Davis set, head pulse,
entry wave, pressure signature, sizes and a run over `high-speed-line`. A train's drag is one call of `estimate_drag`.
A body whose tail mirrors its nose, as the example's does, is [quicker to solve](panel-method.md#speed).

{markdown_table(header, rows)}

{"" if has_ratio else NO_HISTORY}
"""


if __name__ == "__main__":
    print(report())
