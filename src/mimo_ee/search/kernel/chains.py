"""`subset.subset_simulation` for (42), compiled. Each lane of a population is a chain."""

from typing import NamedTuple

import numpy as np
from numpy import int16, uint16
from numpy.typing import NDArray

from mimo_ee._compile import check_interrupt, copy, formula, routine
from mimo_ee._types import Floats
from mimo_ee.model.efficiency import violation
from mimo_ee.model.system import System
from mimo_ee.search.kernel import simd
from mimo_ee.search.kernel.lanes import TILE, WORD, Population, bernoulli, random_bits, shake
from mimo_ee.search.kernel.simd import Lanes
from mimo_ee.search.subset import KEEP, MAX_TRIES, MIN_CHAINS, SWEEPS


class Chains(NamedTuple):
    """Scratch space for subset simulation."""

    size: int
    order: NDArray[np.int64]  # The slots, in pairs
    seeds: NDArray[np.uint32]
    spare: NDArray[np.int64]


def new_chains(population: Population) -> Chains:
    order = population.slots.copy()
    if order.size % 2:  # An odd bit is paired with an unused slot, which stays zero.
        row = np.flatnonzero(population.widths < WORD)[-1]
        order = np.append(order, WORD * row + population.widths[row])
    lanes = population.users.size
    size = max(population.size, MIN_CHAINS)
    return Chains(size, order, np.empty(lanes, np.uint32), np.empty(lanes, np.int64))


@routine
def measure(system: System, population: Population) -> None:
    """Bring `population.violations` up to date."""
    for start in range(0, population.users.size, TILE):
        users = simd.load(population.users, start, TILE)
        antennas = simd.load(population.antennas, start, TILE)
        level = violation(antennas, users, system.max_antennas, system.max_users)
        simd.store(population.violations, start, level)


@formula
def _proposal(population: Population, slot: int, start: int) -> Lanes:
    """What redrawing a bit would add to it: −1, 0 or 1."""
    word = simd.load(population.words[slot >> 4], start, TILE)
    old = (word >> (slot & 15)) & 1
    return simd.reinterpret(bernoulli(population, slot) - old, int16)


@formula
def _add(population: Population, slot: int, start: int, step: Lanes) -> None:
    row = population.words[slot >> 4]
    word = simd.load(row, start, TILE)
    simd.store(row, start, word + (simd.reinterpret(step, uint16) << (slot & 15)))


@routine
def _sweep(system: System, population: Population, chains: Chains, p: Floats, limit: int) -> None:
    """`subset._sweep`."""
    order = chains.order
    for i in range(1, order.size):
        j = ((random_bits(population.state) >> 31) * (i + 1)) >> 32
        order[i], order[j] = order[j], order[i]
    user_slots = WORD * population.user_words
    for start in range(0, population.users.size, TILE):
        check_interrupt()
        shake(population, p)
        users = simd.load(population.users, start, TILE)
        antennas = simd.load(population.antennas, start, TILE)
        for i in range(0, order.size, 2):
            first = _proposal(population, order[i], start)
            second = _proposal(population, order[i + 1], start)
            more_users = first * int(order[i] < user_slots) + second * int(
                order[i + 1] < user_slots
            )
            more_antennas = first + second - more_users
            level = violation(
                antennas + more_antennas, users + more_users, system.max_antennas, system.max_users
            )
            accept = simd.widen(level <= limit, int16)
            users += more_users * accept
            antennas += more_antennas * accept
            _add(population, order[i], start, first * accept)
            _add(population, order[i + 1], start, second * accept)
        simd.store(population.users, start, users)
        simd.store(population.antennas, start, antennas)
    measure(system, population)


@formula
def _at_most(violations: NDArray[np.int16], level: int) -> int:
    count = 0
    for lane in range(violations.size):
        count += violations[lane] <= level
    return count


@routine
def _resample(population: Population, chains: Chains, level: int) -> None:
    """Copy the chains that are within `level` until every lane has one."""
    seeds = chains.seeds
    kept = 0
    for lane in range(chains.size):
        seeds[kept] = lane
        kept += population.violations[lane] <= level
    for lane in range(kept, seeds.size):
        seeds[lane] = seeds[lane - kept]
    for row in range(len(population.words)):
        _gather(population.words[row], chains)
    _gather(population.users, chains)
    _gather(population.antennas, chains)


@formula
def _gather(row: NDArray[np.integer], chains: Chains) -> None:
    copy(row, chains.spare)
    for lane in range(row.size):
        row[lane] = chains.spare[chains.seeds[lane]]


@routine
def make_feasible(system: System, population: Population, chains: Chains, p: Floats) -> float:
    """Turn a draw from (48) into a draw given (42).

    Returns the logarithm of (52), or −∞ if the event is out of reach.
    """
    violations = population.violations[: chains.size]
    limit = np.iinfo(int16).max
    log_probability = 0.0
    while limit > 0:
        tries = 1
        while not _at_most(violations, limit - 1):
            if tries == MAX_TRIES:
                return -np.inf
            _sweep(system, population, chains, p, limit)
            tries += 1
        low = 0
        limit -= 1
        while low < limit:  # Bisect for the quantile, below the last limit.
            middle = (low + limit) // 2
            if _at_most(violations, middle) > int(KEEP * chains.size):
                limit = middle
            else:
                low = middle + 1
        log_probability += np.log(_at_most(violations, limit) / (chains.size * tries))
        _resample(population, chains, limit)
        for _ in range(SWEEPS):
            _sweep(system, population, chains, p, limit)
    return log_probability
