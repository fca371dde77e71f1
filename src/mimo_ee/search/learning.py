"""Algorithms 1 and 2 in NumPy, to be read beside the pseudocode: (43)–(51).

Both maximize any objective that maps a batch of 0/1 vectors, shape (n, N), to n numbers.
Minimizing the free energy (45) brings the law (48) close, in the sense of (44), to the Gibbs
law (43). Descending its gradient, (46) and (47), gives the update (51).
"""

from collections.abc import Callable

import numpy as np
import scipy

from mimo_ee import _checks as check
from mimo_ee._types import Bits, Floats
from mimo_ee.model.channel import Seed, generator
from mimo_ee.search.constraints import Constraints
from mimo_ee.search.outcome import History, Outcome
from mimo_ee.search.settings import Learning
from mimo_ee.search.subset import MIN_CHAINS, Level, subset_simulation

BatchObjective = Callable[[Bits], Floats]
NO_SAMPLE = "no feasible vector was found; check the constraints, and move initial_theta towards 0"


def probabilities(theta: Floats, sharpness: float = 1.0) -> Floats:
    """(49): p_i = (1 + tanh βθ_i) / 2."""
    return (1 + np.tanh(sharpness * theta)) / 2


def log_probability(theta: Floats, x: Bits, sharpness: float = 1.0) -> Floats:
    """The logarithm of (48), for one vector x or a batch of them."""
    signed = np.where(x, theta, -theta)
    return scipy.special.log_expit(2 * sharpness * signed).sum(axis=-1)


def score(theta: Floats, x: Bits, sharpness: float = 1.0) -> Floats:
    """(50): the gradient of `log_probability` with respect to θ."""
    return 2 * sharpness * (x - probabilities(theta, sharpness))


def updated_theta(theta: Floats, x: Bits, cost: float, settings: Learning) -> Floats:
    """(51), for a sample x whose value under the minimized objective is `cost`."""
    log_p = log_probability(theta, x, settings.sharpness)
    weight = cost + settings.temperature * (1 + log_p)
    return theta - settings.learning_rate * weight * score(theta, x, settings.sharpness)


def _feasible_draws(
    p: Floats, count: int, level: Level | None, sampler: str, rng: np.random.Generator
) -> Bits:
    """Draw `count` vectors and keep the feasible ones. If there are none, make some."""
    x = rng.random((count, p.size)) < p  # Step 2
    if level is None:
        return x
    feasible = level(x) == 0
    if feasible.any():
        return x[feasible]
    if sampler == "subset":  # Step 3
        return subset_simulation(p, level, count, rng).samples
    if not isinstance(level, Constraints):
        raise ValueError("sampler must be 'subset' for constraints other than (42)")
    return level.sample(p, count, rng)


def _scored(objective: BatchObjective, samples: Bits) -> Floats:
    values = np.asarray(objective(samples), dtype=float)
    if values.shape != (len(samples),) or not np.isfinite(values).all():
        raise ValueError("objective must return one finite number for each row of its input")
    return values


def _learn(
    objective: BatchObjective,
    size: int,
    draw: Callable[[Floats], Bits],
    settings: Learning,
    history: bool,
) -> Outcome:
    """The loop that both algorithms share. The step numbers are Algorithm 2's."""
    theta = np.full(check.integer("size", size, 1), settings.initial_theta)  # Step 1
    trace: list[float] = []  # The value of each iteration's fittest sample
    laws: list[Floats] = []
    best = -np.inf
    floor = 0.0
    evaluations = 0
    quiet = 0  # Iterations in a row without a change

    while quiet <= settings.patience and len(trace) < settings.max_iterations:
        p = probabilities(theta, settings.sharpness)
        samples = draw(p)  # Steps 2 and 3
        if not len(samples):
            break

        values = _scored(objective, samples)  # Step 4
        evaluations += len(samples)
        x = samples[values.argmax()]
        value = float(values.max())
        if value > best or settings.returns == "last":
            answer = x, value
        best = max(best, value)

        reward = value
        if settings.update == "relative":  # φ / best, shifted if φ has been negative
            floor = min(floor, value)
            reward = (value - floor) / (best - floor) if best > floor else 1.0
        theta = updated_theta(theta, x, -reward, settings)  # Step 5

        steady = trace and abs(value - trace[-1]) <= settings.tolerance * abs(trace[-1])
        quiet = quiet + 1 if steady else 0  # Step 6
        trace.append(value)
        if history:
            laws.append(p)

    if not trace:
        raise ValueError(NO_SAMPLE)
    converged = quiet > settings.patience
    record = History(np.array(trace), np.array(laws) if history else None)
    return Outcome(*answer, len(trace), evaluations, converged, history=record)


def algorithm1(
    objective: BatchObjective,
    size: int,
    level: Level | None = None,
    settings: Learning | None = None,
    seed: Seed = None,
    history: bool = False,
) -> Outcome:
    """Algorithm 1: learn from one feasible sample an iteration.

    The paper leaves open how that sample is found. Here it is the first feasible one
    of a batch. The arguments are those of `algorithm2`.
    """
    rng = generator(seed)
    chosen = settings or Learning()

    def draw(p: Floats) -> Bits:
        return _feasible_draws(p, MIN_CHAINS, level, chosen.sampler, rng)[:1]

    return _learn(objective, size, draw, chosen, history)


def algorithm2(
    objective: BatchObjective,
    size: int,
    level: Level | None = None,
    settings: Learning | None = None,
    seed: Seed = None,
    history: bool = False,
) -> Outcome:
    """Algorithm 2: learn from the fittest of N₁ samples, with subset simulation.

    Args:
        objective: The function to maximize. It sees only feasible vectors.
        size: N, the number of bits.
        level: Gives each vector of a batch a whole number, zero if it is feasible.
        settings: The learning parameters.
        seed: A seed or generator.
        history: Also keep every iteration's probabilities.

    >>> algorithm2(lambda x: x @ np.array([2.0, -1.0, 3.0]), size=3, seed=0).x
    array([ True, False,  True])
    """
    rng = generator(seed)
    chosen = settings or Learning()

    def draw(p: Floats) -> Bits:
        return _feasible_draws(p, chosen.population, level, chosen.sampler, rng)

    return _learn(objective, size, draw, chosen, history)
