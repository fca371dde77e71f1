"""The exercises of Section V: the update, and Algorithm 2.

Algorithm 2 is random, and right answers draw their samples in different ways. But on a few bits
and for a few rounds, every result that it can give is known, with its probability. So an answer is
run many times, and must give only those results, each about as often as it should.
"""

import itertools
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike, NDArray
from scipy.special import bdtr, bdtrc

from mimo_ee._types import Bits, Complexes, Floats
from mimo_ee.exercises.exercise import Exercise, Function, as_numbers, shown
from mimo_ee.exercises.trials import DRAWN, Trial, count, number, varied
from mimo_ee.search import learning
from mimo_ee.search.learning import BatchObjective, probabilities
from mimo_ee.search.settings import Learning
from mimo_ee.search.subset import Level

RUNS = 500
REPEATS = 8
"""The last runs repeat the seeds of the first."""
FALSE_ALARM = 1e-9
"""The chance that a right answer gives one result too often or too seldom to pass."""
Law = tuple[Floats, Floats]
"""Every result, one to a row, and the probability of each."""


def update(
    theta: Floats, x: Bits, cost: float, alpha: float, beta: float = 1.0, T: float = 0.0
) -> Floats:
    rule = Learning(learning_rate=alpha, sharpness=beta, temperature=T)
    return learning.updated_theta(np.asarray(theta), np.asarray(x), cost, rule)


def _steps(rng: Generator) -> Iterator[Trial]:
    x = np.array([1, 1, 0])
    needed: Trial = {"theta": np.array([0.5, -1.0, 0.2]), "x": x == 1, "cost": -2.0, "alpha": 0.1}
    yield from varied(
        needed | {"beta": 1.5, "T": 0.4},
        theta=[np.zeros(3)],
        x=[x, 1 - x],
        cost=[0.0, 3.0],
        alpha=[0.25],
        beta=[1.0, 0.5],
        T=[0.0, 2.0],
    )
    yield needed
    for _ in range(DRAWN):
        size = count(rng, 1, 6)
        yield {
            "theta": rng.normal(size=size).round(2),
            "x": rng.random(size) < 0.5,
            "cost": number(rng, -3, 3),
            "alpha": number(rng, 0.01, 1),
            "beta": number(rng, 0.2, 2),
            "T": number(rng, 0, 2),
        }


def _slipped_update(
    theta: Floats, x: Bits, cost: float, alpha: float, beta: float = 1, T: float = 0, *, slip: str
) -> Floats:
    p = probabilities(theta, 1 if slip == "tanh" else beta)
    logs = np.log(np.where(x, p, 1 - p))
    log_p = {"each": logs, "all on": np.log(p).sum(), "log2": logs.sum() / np.log(2)}
    weight = cost + T * ((slip != "1") + log_p.get(slip, logs.sum()))
    factor = {"uphill": -2 * beta, "2": beta, "β": 2}.get(slip, 2 * beta)
    return (slip != "step") * theta - factor * alpha * (x - p) * weight


UPDATE = Exercise(
    reference=update,
    trials=_steps,
    takes_columns=False,
    slips={
        cause: partial(_slipped_update, slip=slip)
        for cause, slip in {
            "a step uphill, though the cost should fall": "uphill",
            "the step is returned, not θ after it": "step",
            "the factor 2 of (51) is missing": "2",
            "the factor β of (51) is missing": "β",
            "β is missing inside the tanh": "tanh",
            "ln p(x) is not summed over the bits": "each",
            "ln p(x) treats every bit as if it were 1": "all on",
            "a logarithm to base 2, where (51) has ln": "log2",
            "the 1 beside ln p(x) is missing": "1",
        }.items()
    },
)


def algorithm2(
    objective: BatchObjective,
    level: Level,
    size: int,
    rng: Generator,
    n1: int = 128,
    alpha: float = 0.15,
    rounds: int = 80,
) -> Floats:
    rule = Learning(population=n1, learning_rate=alpha, patience=rounds, max_iterations=rounds + 1)
    history = learning.algorithm2(objective, size, level, rule, rng, history=True).history
    assert history is not None and history.probabilities is not None
    return history.probabilities[-1]


def _wins(chances: Floats, n1: int) -> Floats:
    """How often each vector is the fittest of `n1` draws, given its chance, worst first.

    What the chances lack of 1 is the chance of a draw that is thrown away.
    """
    missed = max(1 - chances.sum(), 0)
    return np.diff((missed + np.cumsum(chances)) ** n1, prepend=missed**n1)


def _law(
    objective: BatchObjective,
    level: Level,
    size: int,
    rng: object,
    n1: int,
    alpha: float,
    rounds: int,
    slip: str = "",
) -> Law:
    """Follow every sequence of winners."""
    every = np.array(list(itertools.product([False, True], repeat=size)))
    vectors = every[np.argsort(objective(every) * (-1 if slip == "worst" else 1))]
    feasible = level(vectors) == 0
    kept = {"infeasible": True, "inverted": ~feasible, "refilled": False}.get(slip, feasible)
    paths = [(np.zeros(size), 0.0, 1.0)]
    n1, rounds = 128 if slip == "fixed" else n1, rounds - (slip == "short")
    for _ in range(rounds):
        longer = []
        for theta, best, chance in paths:
            drawn = np.exp(learning.log_probability(theta * (slip != "coins"), vectors))
            wins, refill = _wins(drawn * kept, n1), drawn * feasible
            # If no draw is kept, feasible ones take their place.
            wins += (1 - wins.sum()) * _wins(refill / refill.sum(), n1)
            for x, value, win in zip(vectors, objective(vectors), wins, strict=True):
                if chance * win > FALSE_ALARM / RUNS:
                    record = max(best, value)
                    costs = {"sign": value / record, "raw": -value, "own": -1.0}
                    after = update(theta, x, costs.get(slip, -value / record), alpha)
                    longer.append((after, record, chance * win))
        paths = longer
    thetas, _, chances = map(np.array, zip(*paths, strict=True))
    return thetas if slip == "theta" else probabilities(thetas), chances


class _Random(Exercise):
    """Its slips are laws, and what `run` returns has a row for each run."""

    def run(self, answer: Function, trial: Trial) -> Complexes:
        runs = RUNS if len(self._right(trial)[1]) > 1 else 2
        seeds = [*range(runs), *range(runs)[:REPEATS]]
        trials = (trial | {"rng": np.random.default_rng(seed)} for seed in seeds)
        return np.array([as_numbers(answer(*given.values())).ravel() for given in trials])

    def _right(self, trial: Trial, slip: Callable[..., object] | None = None) -> Law:
        return (slip or _law)(*trial.values())  # type: ignore[arg-type, return-value]

    def mismatch(self, found: Complexes, trial: Trial, slip: Function | None = None) -> str:
        results, chances = self._right(trial, slip)
        if found.shape[1] != results.shape[1]:
            return f"gives {found.shape[1]} numbers, where {results.shape[1]} are expected"
        repeats = min(REPEATS, len(found) // 2)
        found, again = found[:-repeats], found[-repeats:]

        def same(rows: ArrayLike) -> NDArray[np.bool_]:
            return np.isclose(np.asarray(rows)[:, None], results, self.rtol, self.atol).all(axis=2)

        matches = same(found)
        for row in found[~matches.any(axis=1)]:
            nearest = shown(results[abs(results - row).sum(axis=1).argmin()])
            if len(results) == 1:
                return f"gives {shown(row)}, where {nearest} is expected"
            return f"gives {shown(row)} for some seed, where the nearest right result is {nearest}"
        if not np.array_equal(again, found[:repeats]):
            return "gives other results from the same seed, so not every draw comes from rng"
        shares = np.minimum(same(results) @ chances, 1)  # Two paths may end in one place.
        for result, seen, share in zip(results, matches.sum(axis=0), shares, strict=True):
            tails = bdtr(seen, len(found), share), bdtrc(seen - 1, len(found), share)
            if min(tails) < FALSE_ALARM / 2:
                return (
                    f"gives {shown(result)} for {seen} of {len(found)} seeds, "
                    f"where about {share * len(found):.0f} are expected"
                )
        return ""


@dataclass(frozen=True)
class _Level:
    """It takes one vector or a batch, and is shown as the code that it runs. So is `_Objective`."""

    offset: int
    weights: tuple[int, ...]

    def __call__(self, x: ArrayLike) -> NDArray[np.int64]:
        return np.maximum(self.offset + np.asarray(x, int) @ self.weights, 0)

    def __repr__(self) -> str:
        return f"lambda x: np.maximum({self.offset} + x @ {list(self.weights)}, 0)"


@dataclass(frozen=True)
class _Objective:
    offset: float
    weights: tuple[float, ...]

    def __call__(self, x: ArrayLike) -> Floats:
        return self.offset + np.asarray(x, float) @ self.weights

    def __repr__(self) -> str:
        return f"lambda x: {self.offset} + x @ {list(self.weights)}"


class _Rng:
    def __repr__(self) -> str:
        return "np.random.default_rng(0)"


def _search(objective: _Objective, level: _Level | None = None, **rest: float) -> Trial:
    size = len(objective.weights)
    level = level or _Level(0, (0,) * size)
    return {"objective": objective, "level": level, "size": size, "rng": _Rng(), **rest}


def _searches(rng: Generator) -> Iterator[Trial]:
    usual = _search(_Objective(3, (2, 1)), _Level(-1, (1, 1)), n1=200, alpha=0.15, rounds=1)
    yield from varied(
        usual,
        rounds=[2, 5],
        alpha=[0.4, 4.0],
        objective=[_Objective(0.007, (-0.001, 0.003)), _Objective(2e7, (1.5e6, 3e6))],
        level=[_Level(0, (0, 0))],
    )
    yield _search(_Objective(1.5, (2,)), n1=200, alpha=3.0, rounds=4)  # It is sure after one.
    # A small population often misses the best vector.
    for n1 in (1, 2):
        yield _search(_Objective(1, (3,)), n1=n1, alpha=1.0, rounds=2)
    yield _search(_Objective(2, (-1, 4)), n1=3, alpha=0.3, rounds=2)
    yield _search(_Objective(5, (-3,)), n1=1, alpha=0.2, rounds=3)
    # Half the draws are infeasible, or most, or nearly all.
    yield _search(_Objective(1, (4, 1, 2)), _Level(0, (1, 0, 0)), n1=4, alpha=0.1, rounds=1)
    yield _search(_Objective(1, (1, 2, 4)), _Level(2, (-1, -1, 0)), n1=1, alpha=0.6, rounds=2)
    yield _search(_Objective(1, (1, 2, 4, 8)), _Level(0, (1, 1, 1, 0)), n1=4, alpha=0.1, rounds=1)
    yield _search(_Objective(1, (1,) * 8), _Level(0, (1,) * 8), n1=4, alpha=0.1, rounds=1)
    for _ in range(DRAWN // 3):
        weights = tuple((rng.permutation([1, 2, 4]) * rng.choice([-1, 1], 3)).tolist())
        rest = {"n1": count(rng, 400, 500), "alpha": number(rng, 0.02, 0.2)}
        level = _Level(-count(rng, 1, 2), (1, 1, 1))
        yield _search(
            _Objective(count(rng, 8, 99), weights), level, **rest, rounds=count(rng, 1, 4)
        )


ALGORITHM2 = _Random(
    reference=algorithm2,
    trials=_searches,
    needs=(UPDATE,),
    slips={
        cause: partial(_law, slip=slip)
        for cause, slip in {
            "it learns from the worst sample": "worst",
            "the cost needs a minus sign, to raise the EE": "sign",
            "the EE is not divided by the best so far": "raw",
            "the EE is divided by this round's best, and not by the best so far": "own",
            "infeasible samples are kept": "infeasible",
            "only the infeasible samples are kept: a feasible one has the level 0": "inverted",
            "infeasible samples are replaced, even when some are feasible": "refilled",
            "the samples come from fair coins, and not from the probabilities": "coins",
            "a fixed population in place of n1": "fixed",
            "one round too few, or the probabilities from before the last": "short",
            "θ is returned, and not the probabilities": "theta",
        }.items()
    },
)
