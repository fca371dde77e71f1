"""Simulated annealing in NumPy: the Metropolis rival that Section V-A names. Its tuning is ours.

A move flips one bit or two, and infeasible moves are redrawn, so every iteration is one
evaluation, as in Algorithm 1. The temperature, relative to the best value so far, falls
geometrically over the run.
"""

import numpy as np

from mimo_ee._types import Bits, Floats
from mimo_ee.search.learning import BatchObjective
from mimo_ee.search.outcome import History, Outcome
from mimo_ee.search.subset import Level

HOT, COLD = 5e-2, 1e-5


def outcome(best_x: Bits, trace: Floats) -> Outcome:
    """A run has converged if its last tenth found nothing better."""
    converged = bool(trace.argmax() < 0.9 * trace.size - 1)
    work = trace.size, trace.size
    return Outcome(best_x, float(trace.max()), *work, converged, history=History(trace))


def anneal(
    objective: BatchObjective, level: Level, start: Bits, iterations: int, rng: np.random.Generator
) -> Outcome:
    """Anneal from a feasible vector."""
    x = best_x = start
    trace = [best := float(objective(x[None])[0])]
    while len(trace) < iterations:
        trial = x.copy()
        for bit in rng.integers(x.size, size=rng.integers(1, 3)):
            trial[bit] ^= True
        if level(trial[None])[0]:
            continue
        value = float(objective(trial[None])[0])
        temperature = best * HOT * (COLD / HOT) ** (len(trace) / iterations)
        if trace[-1] - value <= temperature * rng.exponential():  # Metropolis's rule
            x = trial
        trace.append(value if x is trial else trace[-1])
        if value > best:
            best_x, best = trial, value
    return outcome(best_x, np.array(trace))
