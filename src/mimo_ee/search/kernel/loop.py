"""Algorithms 1 and 2 for (41), compiled. `search.learning` has the same steps, to be read."""

from dataclasses import fields

import numpy as np
from numpy.typing import NDArray

from mimo_ee._compile import check_interrupt, formula, on_vectors, routine
from mimo_ee._types import Bits, Floats
from mimo_ee.model.efficiency import Objective
from mimo_ee.search.kernel import simd
from mimo_ee.search.kernel.chains import Chains, make_feasible, measure, new_chains
from mimo_ee.search.kernel.fittest import Memo, fittest, list_feasible, new_memo
from mimo_ee.search.kernel.lanes import WORD, Population, draw, new_population, randomize
from mimo_ee.search.kernel.scoring import Batch, new_batch
from mimo_ee.search.kernel.simd import Lanes
from mimo_ee.search.learning import NO_SAMPLE
from mimo_ee.search.outcome import History, Outcome
from mimo_ee.search.settings import MEGA, Learning
from mimo_ee.search.subset import MIN_CHAINS

_BITS = 1 << np.arange(WORD)
_NUMBERS = [field.name for field in fields(Learning) if field.type is not str]
_RULE = np.dtype([(name, "f8") for name in (*_NUMBERS, "single", "returns_last", "unit")])
"""`Learning` as compiled code reads it. `unit` divides φ in (51); zero means the best φ yet."""


@formula
def logistic(x: Lanes) -> Lanes:
    """1 / (1 + e⁻ˣ) to within 10⁻¹², from e⁻ˣ = (e^(−x/256))²⁵⁶. It is flat beyond ±40."""
    t = np.minimum(np.maximum(x, -40.0), 40.0) * (-1 / 256)
    power = 1 + t * (1 + t * (1 / 2 + t * (1 / 6 + t * (1 / 24 + t * (1 / 120)))))
    for _ in range(8):
        power = power * power
    return 1 / (1 + power)


@formula
def _bit(x: NDArray[np.uint16], slot: int) -> bool:
    return (x[slot >> 4] >> (slot & 15)) & 1 != 0


@formula
def _log_probability(theta: Floats, x: NDArray[np.uint16], sharpness: float) -> float:
    """The logarithm of (48)."""
    total = 0.0
    for slot in range(theta.size):
        sign = 1 if _bit(x, slot) else -1
        total -= np.logaddexp(0.0, -2 * sharpness * sign * theta[slot])
    return total


@routine
def _update(
    thetas: Floats, p: Floats, x: NDArray[np.uint16], step: float, sharpness: float
) -> None:
    """Add `step` × (x − p) to θ, then apply (49). θ and p have an entry per slot."""
    ones = simd.full(WORD, 1.0)
    for row in range(x.size):
        start = WORD * row
        bits = simd.where(simd.load(_BITS, 0, WORD) & x[row] != 0, ones, 0.0)
        theta = simd.load(thetas, start, WORD)
        theta += step * (bits - simd.load(p, start, WORD))
        simd.store(thetas, start, theta)
        simd.store(p, start, logistic(2 * sharpness * theta))


@on_vectors
@routine
def _iterate(
    systems: np.ndarray,
    rules: np.ndarray,
    law: Floats,
    scratch: tuple[Population, Chains, Batch, Memo],
    output: tuple[Bits, Floats, Floats],
) -> tuple[float, int, int, bool]:
    """Returns the answer's φ, the iterations, the evaluations, and whether the run converged."""
    system, rule, theta, p = systems[0], rules[0], law[0], law[1]
    population, chains, batch, memo = scratch
    answer_x, trace, laws = output
    randomize(population.noise, population.state)
    best = answer = -1.0
    iterations = evaluations = quiet = 0
    _update(theta, p, population.words[:, 0], 0.0, rule.sharpness)  # Only applies (49).

    while quiet <= rule.patience and iterations < trace.size:
        check_interrupt()
        draw(population, p)  # Step 2
        measure(system, population)
        found = list_feasible(population, memo)
        if not found:  # Step 3
            if make_feasible(system, population, chains, p) == -np.inf:
                break
            found = list_feasible(population, memo)
        found = 1 if rule.single else found
        evaluations += found

        winner, value = fittest(system, population, batch, memo, found)  # Step 4
        x = population.words[:, winner]
        if value > best or rule.returns_last:
            answer = value
            for i, slot in enumerate(population.slots):
                answer_x[i] = _bit(x, slot)
        best = max(best, value)
        if laws.size:
            for i, slot in enumerate(population.slots):
                laws[iterations, i] = p[slot]

        unit = rule.unit or best  # Step 5: (51)
        cost = -value / unit if unit else -1.0
        if rule.temperature:
            cost += rule.temperature * (1 + _log_probability(theta, x, rule.sharpness))
        _update(theta, p, x, -2 * rule.learning_rate * rule.sharpness * cost, rule.sharpness)

        last = trace[iterations - 1] if iterations else np.nan  # Step 6
        quiet = quiet + 1 if abs(value - last) <= rule.tolerance * last else 0
        trace[iterations] = value
        iterations += 1
    return answer, iterations, evaluations, quiet > rule.patience


def learn(
    objective: Objective, settings: Learning, rng: np.random.Generator, method: str, history: bool
) -> Outcome:
    """Run "algorithm1" or "algorithm2"."""
    single = method == "algorithm1"
    unit = MEGA if settings.update == "literal" else 0.0
    numbers = [getattr(settings, name) for name in _NUMBERS]
    rule = np.array([(*numbers, single, settings.returns == "last", unit)], _RULE)
    system, size = objective.system, MIN_CHAINS if single else settings.population
    state = rng.bit_generator.random_raw(1)
    population = new_population(objective.gains.size, system.antennas, size, state)
    scratch = population, new_chains(population), new_batch(objective, size), new_memo(population)
    law = np.zeros((2, WORD * population.widths.size))  # θ and p
    law[0] = -np.inf  # An unused slot is never drawn.
    law[0, population.slots] = settings.initial_theta  # Step 1

    x, trace = np.empty(population.slots.size, bool), np.empty(settings.max_iterations)
    laws = np.empty((trace.size if history else 0, x.size))
    found = _iterate(system._record, rule, law, scratch, (x, trace, laws))
    value, iterations, evaluations, converged = found
    if not iterations:
        raise ValueError(NO_SAMPLE)
    record = History(trace[:iterations].copy(), laws[:iterations].copy() if history else None)
    return Outcome(x, value, iterations, evaluations, converged, history=record)
