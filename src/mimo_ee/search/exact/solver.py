"""An exact solver for (42) with equal powers, which returns a proven upper bound. Ours.

With a ZF uplink and perfect CSI the strongest users are best, and a scan over the counts is
exact. Otherwise such scans seed a best-first branch and bound, with a root for each K₁.
The proof is up to rounding error, and `search.assumptions` tests what it assumes of the model.
Where the EE may have several peaks in M₁, each M₁ is searched on its own.
"""

import heapq
from typing import NamedTuple

import numpy as np

from mimo_ee._compile import allocating, check_interrupt, compiled, routine
from mimo_ee._types import Bits, Floats
from mimo_ee.model.efficiency import Objective, rate_for
from mimo_ee.model.system import System
from mimo_ee.search.assumptions import NOT_MADE_OF_FORMULAS, Assumptions, assumptions
from mimo_ee.search.exact.branching import Node, children, decided, last_open, narrowed
from mimo_ee.search.exact.pricing import priced_bound
from mimo_ee.search.exact.relaxation import (
    Family,
    Users,
    climb,
    ee_bound,
    fill_table,
    only,
    simple_bound,
)
from mimo_ee.search.outcome import Outcome

CLOSED = 1e-12
"""A relative gap this small is rounding error."""
WORK = 12_000_000
"""The limit on nodes × users, counting at least 100. Up to 12 users are solved to the end."""
_STARTS = 24
"""Under MRC, the scan is repeated from about this many places in the sorted users."""


class Selection(NamedTuple):
    ee: float
    users: Users
    antennas: int


@routine
def _write(users: Users, antennas: int, order: Users, x: Bits) -> None:
    """Turn users numbered by rank, and a count of antennas, into the vector x of (41)."""
    for bit in range(x.size):
        x[bit] = order.size <= bit < order.size + antennas
    for rank in users:
        x[order[rank]] = True


@compiled
def equal_power_ee(systems: np.ndarray, gains: Floats, antennas: int) -> float:
    """The EE when all these users are scheduled. For one selection it is far quicker than NumPy."""
    system, table = systems[0], np.empty((3, gains.size))
    fill_table(system, gains, gains.size, table)
    return ee_bound(system, table, only(np.arange(gains.size)), antennas, 0.0)


@compiled
def _best_run(
    systems: np.ndarray, gains: Floats, order: Users, x: Bits, width: int
) -> tuple[float, int]:
    """Write the best run of neighbours in `order` to `x`. Returns its EE, and the evaluations.

    Under ZF it starts at the strongest. Under MRC the strongest may drown the others out.
    One climb covers `width` counts of antennas.
    """
    system, gains = systems[0], gains[order]
    table, ranks = np.empty((3, gains.size)), np.arange(gains.size)
    best, start, stop, antennas, evaluations = -1.0, 0, 0, 0, 0
    stride = gains.size if system.zf_uplink else 1 + gains.size // _STARTS
    for first in range(0, gains.size, stride):
        fill_table(system, gains[first:], 1, table)
        m = growth = 0
        for k in range(1, min(gains.size - first, system.max_users) + 1):
            check_interrupt()
            if not system.perfect_csi:  # The pilots, and so the variances, depend on K₁.
                fill_table(system, gains[first : first + k], k, table)
            run = only(ranks[:k])
            for fewest in range(k + 1, system.max_antennas + 1, width):
                most = min(fewest + width - 1, system.max_antennas)
                ee, peak, used = climb(system, table, run, 0.0, fewest, most, m + growth)
                growth = min(peak - m, 2)
                m = peak
                evaluations += used
                if ee > best:
                    best, start, stop, antennas = ee, first, first + k, m
    _write(ranks[start:stop], antennas, order, x)
    return best, evaluations


@allocating
def _roots(
    system: System, gains: Floats, table: Floats, cutoff: float, width: int
) -> tuple[list[Node], list[tuple[float, int]], int]:
    """A node for each K₁ and each `width` counts of antennas, if it stays open.

    Also returns a heap of (−bound, the node's place), and the evaluations.
    """
    ranks = np.arange(gains.size)
    nodes, heap = [Node(only(ranks), 0, 0, 0)][:0], [(0.0, 0)][:0]  # Empty, but typed
    m = evaluations = 0
    for k in range(1, min(gains.size, system.max_users) + 1):
        check_interrupt()
        fill_table(system, gains, k, table)
        family = Family(ranks, k, 0, 0.0, np.inf)
        for first in range(k + 1, system.max_antennas + 1, width):
            most = min(first + width - 1, system.max_antennas)
            bound, m, used = climb(system, table, family, 0.0, first, most, m)
            evaluations += used
            if bound > cutoff:
                fewest = last_open(system, table, family, 0.0, cutoff, m, first)
                heapq.heappush(heap, (-bound, len(nodes)))
                nodes.append(Node(family, fewest, most, m))
    return nodes, heap, evaluations


@allocating
def _visit(
    system: System, gains: Floats, table: Floats, node: Node, best: Selection
) -> tuple[Selection, float, list[Node], int]:
    """Returns the best selection so far, the node's bound, its children and the evaluations."""
    _, fewest, most, peak = node
    k, nothing = node.family.k, [node][:0]
    fill_table(system, gains, k, table)
    family = narrowed(table, node.family)
    if family.users.size == 0:
        return best, 0.0, nothing, 0
    if family.users.size == k:
        ee, m, used = climb(system, table, only(family.users), 0.0, fewest, most, peak)
        return Selection(ee, family.users, m) if ee > best.ee else best, ee, nothing, used

    # What the simple bound overstates on the fewest antennas, it overstates on more.
    cutoff = best.ee * (1 + CLOSED)
    priced = priced_bound(system, table, family, fewest, rate_for(system, fewest, k, cutoff))
    simple = simple_bound(system, table, family, fewest)
    slack = simple - min(max(priced.rate, 0.0), simple)
    bound, peak, evaluations = climb(system, table, family, slack, fewest, most, peak)
    if bound <= cutoff:
        return best, bound, nothing, evaluations

    chosen = only(priced.chosen)
    ee, m, used = climb(system, table, chosen, 0.0, fewest, most, peak)
    evaluations += used
    if ee > best.ee:
        best = Selection(ee, priced.chosen, m)
        cutoff = ee * (1 + CLOSED)
    if bound <= cutoff:
        return best, bound, nothing, evaluations

    from_antennas = 0.0  # How much faster the simple bound rises with M₁ than a real set does
    if peak > fewest:
        rise = simple_bound(system, table, chosen, peak)
        rise -= simple_bound(system, table, chosen, fewest)
        from_antennas = simple_bound(system, table, family, peak) - simple - rise
    fewest = last_open(system, table, family, slack, cutoff, peak, fewest)
    most = last_open(system, table, family, slack, cutoff, peak, most)
    excess = rate_for(system, most, k, bound) - rate_for(system, most, k, cutoff)
    rest = Node(decided(family, priced, simple - slack - excess), fewest, most, peak)
    return best, bound, children(system, gains, rest, excess, from_antennas), evaluations


@compiled
def _branch_and_bound(
    systems: np.ndarray, gains: Floats, order: Users, x: Bits, width: int, ee: float, budget: int
) -> tuple[float, float, int, int]:
    """Improve on `x`, whose EE is `ee`. Returns the EE, the bound, the nodes and evaluations."""
    system, gains, table = systems[0], gains[order], np.empty((3, gains.size))
    best = Selection(ee, order[:0], 0)
    nodes, heap, evaluations = _roots(system, gains, table, ee * (1 + CLOSED), width)
    upper, visits = ee, 0
    while len(heap) > 0:
        check_interrupt()
        negated, place = heapq.heappop(heap)
        if -negated <= best.ee * (1 + CLOSED) or visits >= budget:
            upper = -negated
            break
        best, bound, parts, used = _visit(system, gains, table, nodes[place], best)
        nodes[place] = nodes[0]  # Frees its list of users
        visits += 1
        evaluations += used
        for part in parts:
            heapq.heappush(heap, (max(-bound, negated), len(nodes)))
            nodes.append(part)
    if best.ee > ee:
        _write(best.users, best.antennas, order, x)
    return best.ee, max(upper, best.ee), visits, evaluations


def _obstacle(model: Assumptions) -> str | None:
    """What an edit to the model has taken from the proof."""
    if not model.made_of_formulas:
        return NOT_MADE_OF_FORMULAS
    if not model.affine_in_rate:
        return (
            "the power in model/power.py must be positive, and a rising straight line in the rate"
        )
    if not model.ordered:
        return (
            "in model/bounds.py, a user's SINRs and load must rise with its gain, its rate must "
            "be convex and falling in the load, and perfect CSI must not depend on the users"
        )
    return None


def _sorted(
    objective: Objective, model: Assumptions
) -> tuple[np.ndarray, Floats, Users, Bits, int]:
    """The arguments that both compiled searches begin with."""
    system, gains = objective.system, objective.gains
    order = (-gains).argsort(kind="stable")
    x = np.empty(gains.size + system.antennas, bool)
    return system._record, gains, order, x, system.max_antennas if model.one_peak else 1


def exact(objective: Objective) -> Outcome:
    """Solve (42). It has converged if the gap is closed; `iterations` counts the nodes."""
    if objective.weights is not None:
        raise ValueError("method 'exact' needs equal powers; use 'algorithm2' with power_weights")
    users = objective.gains.size
    model = assumptions(objective.system, users)
    if obstacle := _obstacle(model):
        raise ValueError(
            f"method 'exact' has no proof for this model: {obstacle}. "
            "Use method 'algorithm2', or 'exhaustive' in a small cell"
        )
    problem = _sorted(objective, model)
    x = problem[3]
    ee, evaluations = _best_run(*problem)
    if model.unloaded:
        return Outcome(x, ee, 0, evaluations, True, ee)
    budget = WORK // max(users, 100) if users > 12 else 1 << 60
    ee, upper, nodes, more = _branch_and_bound(*problem, ee, budget)
    return Outcome(x, ee, nodes, evaluations + more, upper <= ee * (1 + CLOSED), upper)


def best_effort(objective: Objective) -> Bits:
    """The selection of `exact`, or if an edited model allows no proof, the best run of users."""
    model = assumptions(objective.system, objective.gains.size)
    if not _obstacle(model):
        return exact(objective).x
    problem = _sorted(objective, model)
    _best_run(*problem)
    return problem[3]
