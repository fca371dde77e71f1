"""Step 4 of Algorithm 2, compiled: the fittest of a population's feasible samples.

φ depends only on the scheduled users and the antenna count, and many late samples repeat, so
values are remembered under a 64-bit hash of those two.
"""

from typing import NamedTuple

import numpy as np
from numpy import uint64
from numpy.typing import NDArray

from mimo_ee._compile import formula, routine
from mimo_ee.model.system import System
from mimo_ee.search.kernel import simd
from mimo_ee.search.kernel.lanes import GOLDEN, WORD, Population, mix
from mimo_ee.search.kernel.scoring import Batch, score

_ENTRIES = 1 << 12
_STEP = 16
_HIGHEST = 2**63 - 1


class Memo(NamedTuple):
    """The values seen so far, and scratch space with an entry per lane."""

    keys: NDArray[np.uint64]
    ranks: NDArray[np.int64]  # φ's bits, which order as φ does; negative until it is scored
    members: NDArray[np.uint64]  # As in `Batch`
    hashes: NDArray[np.uint64]
    feasible: NDArray[np.uint32]
    new: NDArray[np.uint32]  # The lanes that have to be scored


def new_memo(population: Population) -> Memo:
    lanes = population.users.size
    return Memo(
        keys=np.zeros(_ENTRIES, uint64),
        ranks=np.zeros(_ENTRIES, np.int64),
        members=np.zeros((-(-population.user_words // 4), lanes), uint64),
        hashes=np.zeros(lanes, uint64),
        feasible=np.empty(lanes, np.uint32),
        new=np.empty(lanes, np.uint32),
    )


@formula
def _hash(population: Population, memo: Memo, lanes: int) -> None:
    for start in range(0, lanes, _STEP):
        antennas = simd.load(population.antennas, start, _STEP)
        hashes = simd.widen(antennas, uint64) * GOLDEN
        for word in range(len(memo.members)):
            members = simd.full(_STEP, uint64(0))
            for row in range(4 * word, min(4 * word + 4, population.user_words)):
                bits = simd.load(population.words[row], start, _STEP)
                members |= simd.widen(bits, uint64) << WORD * (row & 3)
            simd.store(memo.members[word], start, members)
            hashes = mix(hashes + members)
        simd.store(memo.hashes, start, hashes)


@formula
def list_feasible(population: Population, memo: Memo) -> int:
    """List the feasible lanes in `memo.feasible`, and count them."""
    found = 0
    for lane in range(population.size):
        memo.feasible[uint64(found)] = lane
        found += population.violations[lane] == 0
    return found


@routine
def fittest(
    system: System, population: Population, batch: Batch, memo: Memo, found: int
) -> tuple[int, float]:
    """The best of the first `found` feasible lanes, and its φ."""
    feasible = memo.feasible[:found]
    _hash(population, memo, feasible[-1] + 1)
    winner = feasible[0]
    best = -1
    count = 0
    for lane in feasible:  # Without branches, which would be mispredicted
        key = memo.hashes[lane]
        entry = key & uint64(_ENTRIES - 1)
        unseen = memo.keys[entry] != key
        rank = min(memo.ranks[entry], -1 if unseen else _HIGHEST)
        memo.keys[entry] = key
        memo.ranks[entry] = rank
        memo.new[uint64(count)] = lane
        count += unseen
        winner = lane if rank > best else winner
        best = max(best, rank)

    new = memo.new[:count]
    for j in range(count):
        batch.users[j] = population.users[new[j]]
        batch.antennas[j] = population.antennas[new[j]]
    for word in range(len(memo.members)):
        for j in range(count):
            batch.members[word, j] = memo.members[word, new[j]]
    score(system, batch, count)
    for j in range(count):
        rank = int(np.float64(batch.values[j]).view(np.int64))
        memo.ranks[memo.hashes[new[j]] & uint64(_ENTRIES - 1)] = rank
        winner = new[j] if rank > best else winner
        best = max(best, rank)
    return winner, np.int64(best).view(np.float64)
