"""Exhaustive search: every feasible vector counts as one evaluation, as in Fig. 5."""

from collections.abc import Iterator
from decimal import Decimal
from functools import lru_cache
from itertools import combinations, islice
from math import comb

import numpy as np

from mimo_ee._types import Bits
from mimo_ee.model.system import System
from mimo_ee.search.learning import BatchObjective
from mimo_ee.search.outcome import Outcome

MAX_EVALUATIONS = 20_000_000
_BATCH_BITS = 1 << 18


@lru_cache(maxsize=256)
def feasible_count(system: System, users: int) -> int:
    """Σₘ C(M, m) Σₖ C(K, k) over the counts that (42) allows.

    >>> feasible_count(System(antennas=8), users=6)
    9653
    """
    total = user_sets = 0
    for m in range(2, system.max_antennas + 1):
        user_sets += comb(users, m - 1) if m - 1 <= system.max_users else 0
        total += comb(system.antennas, m) * user_sets
    return total


def subsets(size: int, ones: int, batch: int) -> Iterator[Bits]:
    """All vectors of `size` bits with so many ones, up to `batch` rows at a time."""
    source = combinations(range(size), ones)
    while chosen := list(islice(source, batch)):
        x = np.zeros((len(chosen), size), bool)
        np.put_along_axis(x, np.array(chosen), True, axis=1)
        yield x


def _feasible_vectors(system: System, users: int, antennas_alike: bool) -> Iterator[Bits]:
    batch = _BATCH_BITS // (users + system.antennas)
    for m in range(2, system.max_antennas + 1):
        first = np.arange(system.antennas)[None] < m
        for active in [first] if antennas_alike else subsets(system.antennas, m, batch):
            for k in range(1, min(m - 1, users, system.max_users) + 1):
                for scheduled in subsets(users, k, batch // len(active)):
                    left = np.repeat(scheduled, len(active), axis=0)
                    yield np.hstack([left, np.tile(active, (len(scheduled), 1))])


@lru_cache(maxsize=4)
def _small_search(system: System, users: int, antennas_alike: bool) -> list[Bits]:
    """All the vectors in a few batches, kept because a sweep asks for them again."""
    x = np.vstack(list(_feasible_vectors(system, users, antennas_alike)))
    return np.array_split(x, 1 + len(x) // 2048)


def checked_count(system: System, users: int) -> int:
    """`feasible_count`, unless the search is too large to finish."""
    count = feasible_count(system, users)
    limit = MAX_EVALUATIONS * 32 // max(32, users + system.antennas)  # Long vectors cost more.
    if count > limit:
        raise ValueError(
            f"method 'exhaustive' would need {Decimal(count):.2e} evaluations, and allows "
            f"{limit:,} at this size; lower antennas, users or rf_chains, or choose another method"
        )
    return count


def exhaustive(
    objective: BatchObjective, system: System, users: int, *, antennas_alike: bool = False
) -> Outcome:
    """Maximize `objective` by trying everything.

    `antennas_alike` says that it sees only how many antennas are on, as (41) does. One set of each
    size is then scored, and stands for the rest.
    """
    count = checked_count(system, users)
    best_x, best = np.zeros(0, bool), -np.inf
    small = count * (users + system.antennas) < 4 * _BATCH_BITS
    for x in (_small_search if small else _feasible_vectors)(system, users, antennas_alike):
        values = objective(x)
        if values.max() > best:
            best_x, best = x[values.argmax()], float(values.max())
    return Outcome(best_x, best, 1, count, True, best)
