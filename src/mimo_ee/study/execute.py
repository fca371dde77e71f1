"""Fill in a grid's runs: from the cache where it has them, and otherwise from the workers."""

import warnings
from contextlib import closing
from dataclasses import replace

import joblib
import numpy as np

from mimo_ee import _checks as check
from mimo_ee._audience import progress_bar
from mimo_ee._types import Floats
from mimo_ee.model.originals import require_originals
from mimo_ee.study.cache import Cache
from mimo_ee.study.grid import Point
from mimo_ee.study.runs import EDITED, FIELDS, code_version
from mimo_ee.study.workers import Task, locally, on_dask

CHUNK = 100
MAX_RUNS = 50_000_000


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
    require_originals()
    version = code_version()
    cache = Cache(version)
    if version.startswith(EDITED):
        jobs = 1  # New workers would import the new code.
        warnings.warn(
            "mimo_ee's code has been edited since it was imported, so these runs may not use the "
            "edit, and are not cached. Restart Python, or the notebook's kernel",
            stacklevel=1,
        )
    values = np.empty((len(points), realizations, len(FIELDS)))
    first: dict[str, int] = {}
    twins = [first.setdefault(repr(point), index) for index, point in enumerate(points)]

    tasks = []
    for start in range(0, realizations, CHUNK):
        span = range(start, min(start + CHUNK, realizations))
        for index in first.values():
            point = points[index]
            if point.drops:  # A chunk goes by its own gains, and carries no others to a worker.
                point = replace(point, drops=point.drops.part(span))
            rows = cache.load(point, seed, span)
            if len(rows) == len(span):
                values[index, span] = rows
            else:
                tasks.append(Task(index, point, seed, span, version, rows))

    if tasks:
        total = len(first) * realizations
        left = sum(len(task.span) - len(task.done) for task in tasks)
        bar = progress_bar(total, "run", total - left, progress)
        results = locally(tasks, jobs, cache) if scheduler is None else on_dask(tasks, scheduler)
        with bar, closing(results):
            for task, rows in results:
                cache.save(task.point, seed, task.span, rows)
                values[task.index, task.span] = rows
                bar.update(len(task.span) - len(task.done))
    if cache.failure:
        warnings.warn(
            f"cannot cache in {cache.folder.parent} ({cache.failure}), so these runs will be "
            "computed again next time. MIMO_EE_CACHE names another folder",
            stacklevel=1,
        )
    for index, twin in enumerate(twins):
        values[index] = values[twin]
    return values
