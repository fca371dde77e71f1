"""Compute chunks of runs on this machine's cores, or on a Dask cluster."""

import logging
import signal
import time
import warnings
from collections.abc import Generator, Iterator
from concurrent.futures import BrokenExecutor, CancelledError
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from multiprocessing import resource_tracker

import joblib
import numpy as np

from mimo_ee._types import Floats
from mimo_ee.study.cache import Cache
from mimo_ee.study.grid import Point
from mimo_ee.study.runs import run_chunk

SAVE_EVERY_S = 1.0
_RESUME = "Finished runs are cached, so the same command goes on from there"


@dataclass(frozen=True, eq=False)
class Task:
    """A chunk to finish: realizations `span` of the grid's point number `index`."""

    index: int
    point: Point
    seed: int
    span: range
    version: str
    done: Floats
    """The first rows, which the cache already had."""


Results = Generator[tuple[Task, Floats], None, None]


def _finish(task: Task, cache: Cache | None = None) -> tuple[Task, Floats]:
    """A slow chunk goes in slices, each saved to `cache`, so that stopping it loses little."""
    rows, size = task.done, 1
    saved_at = time.monotonic()
    while left := task.span[len(rows) :]:
        start = time.monotonic()
        if cache and start - saved_at > SAVE_EVERY_S:
            cache.save(task.point, task.seed, task.span, rows)
            saved_at = start
        rows = np.vstack([rows, run_chunk(task.point, task.seed, left[:size], task.version)])
        runs_per_second = size / max(time.monotonic() - start, 1e-6)
        size = max(1, int(SAVE_EVERY_S * runs_per_second))
    return task, rows


def _compile_for(tasks: list[Task]) -> None:
    """Compile here, once, so that the workers find the result on disk."""
    for task in {task.point.method: task for task in tasks}.values():
        if task.point.method != "exhaustive" and task.point.options.get("backend") != "numpy":
            run_chunk(task.point, task.seed, range(1), task.version)


@contextmanager
def _children_deaf_to_interrupts() -> Iterator[None]:
    """Ctrl-C goes to every process of a command, and each would print a traceback.

    Processes that start in here inherit a mask that blocks it. joblib ends them when we stop.
    """
    if not hasattr(signal, "pthread_sigmask"):  # Windows
        yield
        return
    resource_tracker.ensure_running()  # Starting it clears the mask.
    usual = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, usual)


def locally(tasks: list[Task], jobs: int, cache: Cache) -> Results:
    """Each task with its rows, as they finish."""
    jobs = min(jobs, len(tasks))
    if jobs == 1:
        yield from (_finish(task, cache) for task in tasks)
        return
    _compile_for(tasks)
    parallel = joblib.Parallel(jobs, return_as="generator_unordered", batch_size=1)
    try:
        with warnings.catch_warnings(), ExitStack() as stack:
            warnings.filterwarnings("ignore", r"\d+ tasks", UserWarning)  # joblib's, on Ctrl-C
            with _children_deaf_to_interrupts():
                results = parallel(joblib.delayed(_finish)(task, cache) for task in tasks)
                stack.enter_context(closing(results))
            yield from results
    except BrokenExecutor as error:
        cause = "a worker process was killed, perhaps for lack of memory (try fewer jobs)"
        raise ChildProcessError(f"{cause}. {_RESUME}") from error


def on_dask(tasks: list[Task], address: str) -> Results:
    """The same on a cluster, which gives a dead worker's tasks to the others."""
    try:
        import distributed
    except ImportError:
        raise ValueError("scheduler needs Dask: install mimo-ee with its 'dask' extra") from None
    try:
        client = distributed.Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ValueError(f"scheduler must be a running Dask scheduler's address: {error}") from None
    logger = logging.getLogger("distributed.client")  # It logs tracebacks when the scheduler goes.
    usual, logger.disabled = logger.disabled, True
    try:
        with client:
            futures = client.map(_finish, tasks, pure=False)
            for future in distributed.as_completed(futures, loop=client.loop):
                yield future.result()
                future.release()
    except (distributed.KilledWorker, CancelledError) as error:
        cause = f"the Dask cluster at {address} lost its workers or its scheduler"
        raise ConnectionError(f"{cause}. {_RESUME}") from error
    finally:
        logger.disabled = usual
