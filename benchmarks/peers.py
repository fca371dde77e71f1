"""pygmo and GOMEA, two optimizers written in C++, on `baseline`'s cell with a compiled objective.

Each is stopped as soon as it reaches `enough` bit/J, or after `MOST` evaluations.
"""

from collections.abc import Callable
from importlib.util import find_spec

import numba
import numpy as np

MOST = 200_000


@numba.njit(cache=True)
def fitness(x: np.ndarray, gains: np.ndarray, rf: int) -> float:
    """The EE in bit/J, or minus the distance from (42)."""
    k, m = x[: gains.size].sum(), x[gains.size :].sum()
    broken = max(m - rf, 0) + max(k - min(m - 1, rf - 1), 0) + max(1 - k, 0)
    if broken > 0:
        return -broken
    load, up, down = 1.0, 1.0, 1.0
    for user in range(gains.size):
        if x[user]:
            load += 100 * gains[user] / (1 + k * 100 * gains[user])
    for user in range(gains.size):
        if x[user]:
            error = 100 * gains[user] / (1 + k * 100 * gains[user])
            signal = (m - k) * (100 * gains[user] - error)
            up *= 1 + signal / load
            down *= 1 + signal / (1 + k * error)
    rate = 20e6 * ((0.4 - k / 1800) * np.log2(up) + (0.6 - k / 1800) * np.log2(down))
    flops = 2 * m * k * (1800 - 2 * k) + k**3 / 3 + m * (5 * k * k + k)
    power = 20 + 0.1 * k + m + 20e6 / 1800 * (flops / 12.8e9 + 4 * k * k / 5e9) + 1.15e-9 * rate
    return rate / (power + k * 100 * 10**-12.6 * (1 / 0.3 + 1 / 0.39))


class _Reached(Exception):
    """Stops pygmo in the middle of a generation."""


def with_pygmo(gains: np.ndarray, rf: int, enough: float, seed: int) -> float:
    """Its simple genetic algorithm, with 64 individuals."""
    import pygmo

    size = gains.size + 60

    class Problem:
        def fitness(self, x: np.ndarray) -> tuple[float]:
            if (value := fitness(x, gains, rf)) >= enough:
                raise _Reached(value)
            return (-value,)

        def get_bounds(self) -> tuple[list[int], list[int]]:
            return [0] * size, [1] * size

        def get_nix(self) -> int:
            return size

    search = pygmo.sga(MOST // 64, cr=0.5, m=0.015, crossover="binomial", seed=seed)
    try:
        population = pygmo.algorithm(search).evolve(pygmo.population(Problem(), 64, seed=seed))
    except _Reached as reached:
        return reached.args[0]
    return -population.champion_f[0]


def with_gomea(gains: np.ndarray, rf: int, enough: float, seed: int) -> float:
    """With the univariate linkage model."""
    import gomea

    best = 0.0

    class Problem(gomea.fitness.BBOFitnessFunctionDiscrete):
        def objective_function(self, _: int, x: np.ndarray) -> float:
            nonlocal best
            value = fitness(x, gains, rf)
            if value > best:
                best = value
            return value

    problem = Problem(gains.size + 60, value_to_reach=enough)
    linkage = gomea.linkage.Univariate()  # `run` fails unless Python holds a reference to it.
    gomea.DiscreteGOMEA(
        fitness=problem, linkage_model=linkage, max_number_of_evaluations=MOST, random_seed=seed + 1
    ).run()
    return best


PEERS: dict[str, Callable[[np.ndarray, int, float, int], float]] = {
    name: peer
    for name, peer in {"GOMEA": with_gomea, "pygmo": with_pygmo}.items()
    if find_spec(name.lower())
}
"""Those that are installed. Neither has a wheel for every system."""
