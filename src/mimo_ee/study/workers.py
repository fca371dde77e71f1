"""Compute chunks of runs on this machine's cores, or on a Dask cluster."""

import logging
import pickle
import signal
import time
import warnings
from collections.abc import Generator, Iterator
from concurrent.futures import BrokenExecutor, CancelledError
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass, replace
from multiprocessing import resource_tracker

import joblib
import numpy as np

from mimo_ee._types import Floats
from mimo_ee.search.problem import Problem
from mimo_ee.study.cache import Cache
from mimo_ee.study.grid import Point
from mimo_ee.study.parcel import packed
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


def _finish(task: Task, cache: Cache | None = None) -> Floats:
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
    return rows


Sent = tuple[int, Task, bytes | None]
"""A task's place in its list, the task less the user's functions, and a parcel of those."""


def _for_workers(tasks: list[Task]) -> Iterator[Sent]:
    """A built-in method needs only the extra power's table, and gets no parcel."""
    parcels: dict[str, bytes] = {}  # All the points of a grid share one `extra_power_w`.
    for place, task in enumerate(tasks):
        point = task.point
        if point.function and point.method not in parcels:
            functions = point.function, point.system.extra_power_w
            parcels[point.method] = packed(functions, point.method)
        point = replace(point, system=point.system._with(extra_power_w=None), function=None)
        yield place, replace(task, point=point), parcels.get(point.method)


def _finish_away(sent: Sent, cache: Cache | None = None) -> tuple[int, Floats]:
    """`_finish` in a worker. Only the task's place and its rows go back."""
    place, task, parcel = sent
    if parcel:
        function, extra_power_w = pickle.loads(parcel)
        system = task.point.system._with(extra_power_w=extra_power_w)
        task = replace(task, point=replace(task.point, system=system, function=function))
    return place, _finish(task, cache)


def _compile_for(tasks: list[Task]) -> None:
    """Compile here, once, so that the workers find the result on disk."""
    for task in {task.point.method: task for task in tasks}.values():
        point = task.point
        if point.function:  # The user's method is called once for each drop, and no more.
            point = replace(point, function=_scores_one_selection)
        if point.method != "exhaustive" and point.options.get("backend") != "numpy":
            run_chunk(point, task.seed, task.span[:1], task.version)


def _scores_one_selection(problem: Problem, _: np.random.Generator) -> tuple[list[int], int]:
    problem.ee([0], 2)
    return [0], 2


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
        yield from ((task, _finish(task, cache)) for task in tasks)
        return
    sent = list(_for_workers(tasks))
    _compile_for(tasks)
    parallel = joblib.Parallel(jobs, return_as="generator_unordered", batch_size=1)
    try:
        with warnings.catch_warnings(), ExitStack() as stack:
            warnings.filterwarnings("ignore", r"\d+ tasks", UserWarning)  # joblib's, on Ctrl-C
            with _children_deaf_to_interrupts():
                results = parallel(joblib.delayed(_finish_away)(one, cache) for one in sent)
                stack.enter_context(closing(results))
            yield from ((tasks[place], rows) for place, rows in results)
    except BrokenExecutor as error:
        cause = "a worker process was killed, perhaps for lack of memory (try fewer jobs)"
        raise ChildProcessError(f"{cause}. {_RESUME}") from error


def on_dask(tasks: list[Task], address: str) -> Results:
    """The same on a cluster, which gives a dead worker's tasks to the others."""
    try:
        import distributed
    except ImportError:
        raise ValueError("scheduler needs Dask: install mimo-ee with its 'dask' extra") from None
    sent = list(_for_workers(tasks))
    try:
        client = distributed.Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ValueError(f"scheduler must be a running Dask scheduler's address: {error}") from None
    logger = logging.getLogger("distributed.client")  # It logs tracebacks when the scheduler goes.
    usual, logger.disabled = logger.disabled, True
    try:
        with client:
            futures = client.map(_finish_away, sent, pure=False)
            for future in distributed.as_completed(futures, loop=client.loop):
                place, rows = future.result()
                yield tasks[place], rows
                future.release()
    except (distributed.KilledWorker, CancelledError) as error:
        cause = f"the Dask cluster at {address} lost its workers or its scheduler"
        raise ConnectionError(f"{cause}. {_RESUME}") from error
    finally:
        logger.disabled = usual
