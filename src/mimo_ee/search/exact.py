"""An exact solver for (42) with equal powers, which returns a proven upper bound. Ours.

With a ZF uplink and perfect CSI the strongest users are best, and a scan over the counts is
exact. Otherwise that scan seeds a best-first branch and bound. A node fixes both counts and
decides on the strongest users; the rest are free. The proof is up to rounding error.
"""

import heapq
from typing import Any

import numpy as np
from numba.extending import register_jitable

from mimo_ee._compile import compiled
from mimo_ee.model.efficiency import Objective, bits_per_joule, rate_for
from mimo_ee.search.outcome import Outcome
from mimo_ee.search.relaxation import fill_table, priced_bound, set_rate

CLOSED = 1e-12
"""A relative gap this small is rounding error."""
WORK = 2_000_000
"""The limit on nodes × users. Twelve users or fewer are always solved to the end."""


@register_jitable
def _strongest_first(system: Any, gains: Any, table: Any) -> tuple[float, int, int, int]:
    """The best EE, K₁ and M₁ over sets of the strongest users, and the evaluations used.

    For fixed users the rate is concave in M₁ and the power is affine, so EE has one peak.
    """
    ranks = np.arange(gains.size)
    best, best_k, best_m, m, evaluations = -1.0, 0, 0, 2, 0
    for k in range(1, min(gains.size, system.max_users) + 1):
        fill_table(system, gains[:k], k, table)
        m = max(m, k + 1)
        value = bits_per_joule(system, m, k, set_rate(system, table, ranks[:k], m, 0, False))
        evaluations, start = evaluations + 1, m
        for step in (1, -1):
            while k < m + step <= system.max_antennas:
                rate = set_rate(system, table, ranks[:k], m + step, 0, False)
                trial = bits_per_joule(system, m + step, k, rate)
                evaluations += 1
                if trial <= value:
                    break
                value, m = trial, m + step
            if m != start:
                break
        if value > best:
            best, best_k, best_m = value, k, m
    return best, best_k, best_m, evaluations


@register_jitable
def _first_open(system: Any, table: Any, users: Any, best: float) -> tuple[int, int]:
    """Bisect for the first M₁ at which the simple bound tops `best` or has stopped rising."""
    k, low, high, evaluations = users.size, users.size + 1, system.max_antennas, 0
    while low < high:
        m = (low + high) // 2
        here = bits_per_joule(system, m, k, set_rate(system, table, users, m, 0, True))
        after = bits_per_joule(system, m + 1, k, set_rate(system, table, users, m + 1, 0, True))
        low, high = (low, m) if here > best or after <= here else (m + 1, high)
        evaluations += 2
    return low, evaluations


@register_jitable
def _branch_and_bound(
    system: Any, gains: Any, table: Any, best: float, best_users: Any, best_m: int
) -> tuple[float, Any, int, float, int, int]:
    size, ranks = gains.size, np.arange(gains.size)
    budget = WORK // size if size > 12 else 1 << 60
    nodes = evaluations = 0
    # A node is (−bound, M₁, its first free user, its strongest set's place in `sets`).
    heap, sets, upper = [(-best, 0, 0, 0)], [best_users], best

    for k in range(1, min(size, system.max_users) + 1):
        fill_table(system, gains, k, table)
        sets.append(ranks[:k])
        first, used = _first_open(system, table, ranks[:k], best)
        evaluations += used
        slack, last = 0.0, -1.0  # The simple bound's excess only grows with M₁, so it carries over.
        for m in range(first, system.max_antennas + 1):
            simple = set_rate(system, table, ranks[:k], m, 0, True)
            enough = rate_for(system, m, k, best * (1 + CLOSED))
            evaluations += 1
            if simple - slack <= enough and bits_per_joule(system, m, k, simple - slack) <= last:
                break  # The bound is past its one peak.
            if simple - slack > enough and nodes < budget // 2:
                slack = max(slack, simple - priced_bound(system, table, ranks[:k], m, 0, enough))
                nodes += 1
            last = bits_per_joule(system, m, k, simple - slack)
            if simple - slack > enough:
                heap.append((-last, m, 0, k))
    heapq.heapify(heap)

    while len(heap):
        negative, m, first_free, place = heapq.heappop(heap)
        if -negative <= best * (1 + CLOSED) or nodes >= budget:
            upper = -negative
            break
        users = sets[place]
        k = users.size
        if users[-1] < first_free or users[-1] == size - 1:
            continue  # Only one set is left, and it has been scored.
        fill_table(system, gains, k, table)
        without = users.copy()
        for j in range(k):
            without[j] += users[j] >= first_free
        value = bits_per_joule(system, m, k, set_rate(system, table, without, m, 0, False))
        evaluations += 1
        if value > best:
            best, best_users, best_m = value, without, m
        sets.append(without)
        enough = rate_for(system, m, k, best * (1 + CLOSED))
        for child in (place, len(sets) - 1):  # With the first free user, and without.
            rate = set_rate(system, table, sets[child], m, first_free + 1, True)
            if rate > enough and sets[child][-1] > first_free:
                rate = min(
                    rate, priced_bound(system, table, sets[child], m, first_free + 1, enough)
                )
            nodes += 1
            if rate > enough:
                bound = min(bits_per_joule(system, m, k, rate), -negative)
                heapq.heappush(heap, (-bound, m, first_free + 1, child))
    return best, best_users, best_m, max(upper, best), nodes, evaluations


@compiled
def _run(record: Any, gains: Any, order: Any, x: Any) -> tuple[float, float, int, int]:
    system, table, gains = record[0], np.empty((3, gains.size)), gains[order]
    best, k, m, evaluations = _strongest_first(system, gains, table)
    users, upper, nodes = np.arange(k), best, 0
    if not (system.zf_uplink and system.perfect_csi):
        best, users, m, upper, nodes, more = _branch_and_bound(system, gains, table, best, users, m)
        evaluations += more
    for rank in users:
        x[order[rank]] = True
    x[gains.size : gains.size + m] = True
    return best, upper, nodes, evaluations


def exact(objective: Objective) -> Outcome:
    """Solve (42). It has converged if the gap is closed; `iterations` counts the nodes."""
    if objective.weights is not None:
        raise ValueError("method 'exact' needs equal powers; use 'algorithm2' with power_weights")
    order = (-objective.gains).argsort(kind="stable")
    x = np.zeros(order.size + objective.system.antennas, bool)
    best, upper, nodes, evaluations = _run(objective.system._record, objective.gains, order, x)
    return Outcome(x, best, nodes, evaluations, upper <= best * (1 + CLOSED), upper)
