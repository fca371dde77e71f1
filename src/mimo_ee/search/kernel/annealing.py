"""Simulated annealing on (41), compiled. `search.annealing` has the same steps, to be read."""

import numpy as np

from mimo_ee._compile import check_interrupt, copy, on_vectors, routine
from mimo_ee._types import Bits, Floats
from mimo_ee.model.efficiency import Objective, violation
from mimo_ee.search.annealing import COLD, HOT, outcome
from mimo_ee.search.kernel.lanes import State, uniform
from mimo_ee.search.kernel.scoring import Batch, new_batch, score
from mimo_ee.search.outcome import Outcome


@routine
def _flip(x: Bits, batch: Batch, i: int) -> None:
    """Flip bit i of x, and of the batch's one candidate."""
    x[i] ^= True
    change = 1 if x[i] else -1
    if i < batch.gains.size:
        batch.members[i >> 6, 0] ^= np.uint64(1) << np.uint64(i & 63)
        batch.users[0] += change
    else:
        batch.antennas[0] += change


@on_vectors
@routine
def _walk(
    systems: np.ndarray, batch: Batch, state: State, x: Bits, best_x: Bits, trace: Floats
) -> None:
    """Start from `best_x`, and leave the answer there. `x` starts as zeros."""
    system = systems[0]
    for i in range(x.size):
        if best_x[i]:
            _flip(x, batch, i)
    score(system, batch, 1)
    best = value = trace[0] = batch.values[0]

    step = 1
    while step < trace.size:
        check_interrupt()
        first = int(uniform(state) * x.size)
        second = int(uniform(state) * x.size)
        move = (first, second if uniform(state) < 0.5 else -1)
        for i in move:
            if i >= 0:
                _flip(x, batch, i)
        accepted = False
        if not violation(batch.antennas[0], batch.users[0], system.max_antennas, system.max_users):
            score(system, batch, 1)
            gain = batch.values[0] - value
            temperature = best * HOT * (COLD / HOT) ** (step / trace.size)
            accepted = gain >= 0 or uniform(state) < np.exp(gain / temperature)
            value = batch.values[0] if accepted else value
            trace[step] = value
            step += 1
        for i in move:
            if i >= 0 and not accepted:
                _flip(x, batch, i)
        if value > best:
            best = value
            copy(x, best_x)


def anneal(objective: Objective, start: Bits, iterations: int, rng: np.random.Generator) -> Outcome:
    """Anneal from a feasible vector."""
    x = start.copy()
    trace = np.empty(iterations)
    state = rng.bit_generator.random_raw(1)
    _walk(objective.system._record, new_batch(objective, 1), state, np.zeros_like(x), x, trace)
    return outcome(x, trace)
