"""Evaluate designs on a Dask cluster, whose workers need aerotrain and nothing on their disks."""

import pickle
from collections.abc import Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager
from typing import Any

from aerotrain.errors import ImpossibleError, InputError, warn
from aerotrain.study.job import LOST, Evaluator, Job, Outcome, Task

_CONNECT_S = 10
_RESUME = "The finished designs are saved, and the same command goes on from there."
_PART_BYTES = 1_000_000  # Dask warns of a task that is ten times as large


@contextmanager
def cluster_evaluator(job: Job, scheduler: str) -> Iterator[Evaluator]:
    with _connect(scheduler) as client:
        from distributed import as_completed

        if not client.nthreads():
            warn(f"The scheduler at {scheduler} had no workers, so the study waited for some.")

        def share_job() -> Any:
            """As a task, unlike scattered data, the job outlives the workers that hold it."""
            return client.submit(_unpacked, _packed(client, job), pure=False)

        shared = share_job()

        def submit(task: Task) -> Any:
            nonlocal shared
            if shared.status == "error":  # it was blamed for a worker's death
                shared = share_job()
            return client.submit(_evaluate, _packed(client, task), shared, pure=False)

        def evaluate(tasks: Sequence[Task]) -> Iterator[tuple[int, Outcome]]:
            """The scheduler blames every task that a dead worker was given. So each of those is
            tried again by itself, and is lost only if it kills workers alone."""
            with _explained(client, scheduler):
                places, blamed = {submit(task): place for place, task in enumerate(tasks)}, []
                for future in as_completed(places, loop=client.loop):
                    if (outcome := _outcome(future)) is LOST:
                        blamed.append(places[future])
                    else:
                        yield places[future], outcome
                for place in sorted(blamed):
                    yield place, _outcome(submit(tasks[place]))

        yield evaluate


def _packed(client: Any, value: object) -> list[Any]:
    """Its bytes; or if they are many, as with a mesh, the futures of their parts."""
    data = pickle.dumps(value)
    parts = [data[start : start + _PART_BYTES] for start in range(0, len(data), _PART_BYTES)]
    return parts if len(parts) == 1 else [client.submit(bytes, p, pure=False) for p in parts]


def _unpacked(parts: Sequence[bytes]) -> Any:
    return pickle.loads(b"".join(parts))


def _connect(scheduler: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "--scheduler needs Dask. Install aerotrain's cluster extra, as in "
            'pip install ".[cluster]".'
        ) from None
    if not scheduler.strip():
        raise InputError("The scheduler's address is empty. Write it as tcp://HOST:PORT.")
    try:
        return Client(scheduler, timeout=_CONNECT_S, set_as_default=False)
    except (ValueError, TypeError) as error:
        raise InputError(f'"{scheduler}" is no address: {error}. Write tcp://HOST:PORT.') from None
    except OSError:
        raise ImpossibleError(
            f"No Dask scheduler answers at {scheduler}. Start one, or check the address."
        ) from None


def _evaluate(task: Sequence[bytes], job: Job) -> Outcome:
    import numba

    numba.config.NUMBA_NUM_THREADS = 1  # Dask runs a task for each core already
    return job.evaluate(_unpacked(task))


def _outcome(future: Any) -> Outcome:
    from distributed import KilledWorker

    try:
        outcome: Outcome = future.result()
    except KilledWorker:
        return LOST
    return outcome


@contextmanager
def _explained(client: Any, scheduler: str) -> Iterator[None]:
    """A design's own errors are in its outcome, so any that is raised is the cluster's."""
    try:
        yield
    except Exception as error:
        if client.status != "running" or isinstance(error, CancelledError):
            raise ImpossibleError(f"The scheduler at {scheduler} was lost. {_RESUME}") from None
        raise ImpossibleError(
            f"The cluster cannot run the study: {error}. Install the same release of aerotrain on "
            f"the scheduler and on every worker. {_RESUME}"
        ) from None
