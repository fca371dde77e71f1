"""Fill in a grid's runs: from the cache, on this machine's cores, or on a Dask cluster."""

import sys
import warnings
from collections.abc import Generator
from contextlib import closing
from typing import Any

import joblib
import numpy as np
from tqdm import tqdm

from mimo_ee import _checks as check
from mimo_ee._checks import Floats
from mimo_ee.study.cache import Cache
from mimo_ee.study.grid import Point
from mimo_ee.study.runs import FIELDS, code_version, run_chunk

CHUNK = 100
MAX_RUNS = 50_000_000
_Task = tuple[int, Point, int, range, str]


def _work(
    index: int, point: Point, seed: int, span: range, version: str
) -> tuple[int, range, Floats]:
    return index, span, run_chunk(point, seed, span, version)


def _locally(tasks: list[_Task], jobs: int) -> Any:
    jobs = min(jobs, len(tasks))
    if jobs > 1:  # Compile here, once, so that the workers find the result on disk.
        for _, point, seed, _, version in {task[1].method: task for task in tasks}.values():
            if point.method != "exhaustive" and point.options.get("backend") != "numpy":
                run_chunk(point, seed, range(1), version)
    parallel = joblib.Parallel(jobs, return_as="generator_unordered", batch_size=1)
    return parallel(joblib.delayed(_work)(*task) for task in tasks)


def _on_dask(tasks: list[_Task], address: str) -> Generator[tuple[int, range, Floats], None, None]:
    try:
        import distributed
    except ImportError:
        raise ValueError("scheduler needs Dask: install mimo-ee with its 'dask' extra") from None
    try:
        client = distributed.Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ValueError(f"scheduler must be a running Dask scheduler's address: {error}") from None
    with client:
        futures = client.map(_work, *zip(*tasks, strict=True), pure=False)
        for future in distributed.as_completed(futures, loop=client.loop):
            yield future.result()
            future.release()


def _someone_is_watching() -> bool:
    """True in a terminal or a live notebook. Batch runners such as papermill refuse input."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    if kernel := getattr(shell, "kernel", None):
        return bool(kernel.get_parent().get("content", {}).get("allow_stdin"))
    return sys.stderr.isatty()


def execute(
    points: list[Point],
    realizations: int,
    seed: int,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: bool | None = None,
) -> Floats:
    """Every run's `FIELDS`, shape (points, realizations, fields)."""
    jobs = joblib.cpu_count() if jobs in (None, -1) else check.integer("jobs", jobs, 1)
    check.integer("points × realizations", len(points) * realizations, 1, MAX_RUNS)
    cache, version = Cache(), code_version()
    values = np.empty((len(points), realizations, len(FIELDS)))
    first: dict[str, int] = {}
    twins = [first.setdefault(repr(point), index) for index, point in enumerate(points)]

    tasks = []
    for start in range(0, realizations, CHUNK):
        span = range(start, min(start + CHUNK, realizations))
        for index in first.values():
            if (rows := cache.load(points[index], seed, span)) is None:
                tasks.append((index, points[index], seed, span, version))
            else:
                values[index, span] = rows

    if tasks:
        total, left = len(first) * realizations, sum(len(task[3]) for task in tasks)
        quiet = not (_someone_is_watching() if progress is None else progress)
        bar = tqdm(total=total, initial=total - left, unit="run", smoothing=0, disable=quiet)
        results = _locally(tasks, jobs) if scheduler is None else _on_dask(tasks, scheduler)
        with bar, warnings.catch_warnings(), closing(results):
            warnings.filterwarnings("ignore", r"\d+ tasks", UserWarning)  # joblib's, on Ctrl-C
            for index, span, rows in results:
                cache.save(points[index], seed, span, rows)
                values[index, span] = rows
                bar.update(len(span))
    for index, twin in enumerate(twins):
        values[index] = values[twin]
    return values
