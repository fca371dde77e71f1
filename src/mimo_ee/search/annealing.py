"""Simulated annealing on (41): the Metropolis rival that Section V-A names. Its tuning is ours.

A move flips one bit or two, and infeasible moves are redrawn, so every iteration is one
evaluation, as in Algorithm 1. The temperature, relative to the best value so far, falls
geometrically over the run.
"""

from typing import Any

import numpy as np

from mimo_ee._compile import compiled
from mimo_ee.model.efficiency import Objective, violation
from mimo_ee.search.lanes import copy, uniform
from mimo_ee.search.outcome import History, Outcome
from mimo_ee.search.scoring import prepare, score

_HOT, _COLD = 5e-2, 1e-5


@compiled
def _run(record: Any, gains: Any, weights: Any, best_x: Any, state: Any, trace: Any) -> float:
    """Start from `best_x`, and leave the answer there."""
    system, users = record[0], gains.size
    words, scratch = np.zeros(((users + 31) // 32, 1), np.uint32), prepare(system, gains, weights)
    k, m, lane, out = (
        np.empty(1, np.int32),
        np.empty(1, np.int32),
        np.zeros(1, np.uint32),
        np.empty(1),
    )
    x, best, value = best_x.copy(), -1.0, -1.0
    for step in range(trace.size):
        while True:
            trial = x.copy()
            for _ in range(0 if step == 0 else 1 + (uniform(state) < 0.5)):
                trial[int(uniform(state) * x.size)] ^= True
            k[0], m[0] = trial[:users].sum(), trial[users:].sum()
            if violation(m[0], k[0], system.max_antennas, system.max_users) == 0:
                break
        words.fill(0)
        for user in range(users):
            words[user >> 5, 0] |= np.uint32(trial[user]) << (user & 31)
        score(system, scratch, words, k, m, lane, out)
        proposed = out[0]
        temperature = best * _HOT * (_COLD / _HOT) ** (step / trace.size)
        if proposed >= value or uniform(state) < np.exp((proposed - value) / temperature):
            x, value = trial, proposed
        if value > best:
            best = value
            copy(x, best_x)
        trace[step] = value
    return best


def anneal(
    objective: Objective, start: np.ndarray, iterations: int, rng: np.random.Generator
) -> Outcome:
    """Anneal from a feasible vector. It has converged if the last tenth found nothing better."""
    gains, weights, trace = objective.gains, objective.weights, np.empty(iterations)
    weights = np.ones(gains.size) if weights is None else weights
    x = start.copy()
    best = _run(objective.system._record, gains, weights, x, rng.bit_generator.random_raw(1), trace)
    converged = bool(trace.argmax() < 0.9 * iterations - 1)
    return Outcome(x, best, iterations, iterations, converged, None, History(trace))
