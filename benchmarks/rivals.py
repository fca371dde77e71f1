"""What the package's solvers are timed against."""

import numpy as np
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.core.problem import Problem
from pymoo.operators.crossover.pntx import TwoPointCrossover
from pymoo.operators.mutation.bitflip import BitflipMutation
from pymoo.operators.sampling.rnd import BinaryRandomSampling

from mimo_ee import System
from mimo_ee.matrix.methods import count_only
from mimo_ee.model.bounds import net_rate
from mimo_ee.model.efficiency import Objective, bits_per_joule, violation
from mimo_ee.search.constraints import Constraints


class _Selection(Problem):
    def __init__(self, objective: Objective) -> None:
        self.objective, self.level = objective, Constraints(objective.system, objective.gains.size)
        size = objective.gains.size + objective.system.antennas
        super().__init__(n_var=size, n_ieq_constr=1, xl=0, xu=1, vtype=bool)

    def _evaluate(self, x: np.ndarray, out: dict[str, np.ndarray]) -> None:
        out["G"], out["F"] = self.level(x), np.zeros(len(x))
        out["F"][out["G"] == 0] = -self.objective(x[out["G"] == 0])


def genetic(system: System, gains: np.ndarray, enough: float, seed: int, unique: bool) -> float:
    """pymoo's binary GA, stopped as soon as it reaches `enough` bit/J, or at 500 generations."""
    search = GA(
        pop_size=100,
        sampling=BinaryRandomSampling(),
        crossover=TwoPointCrossover(),
        mutation=BitflipMutation(),
        eliminate_duplicates=unique,
    )
    search.setup(_Selection(Objective(system, gains)), seed=seed, termination=("n_gen", 500))
    while search.has_next():
        search.next()
        if -search.opt[0].F[0] >= enough:
            break
    return -search.opt[0].F[0]


def _neighbours(chosen: np.ndarray, size: int) -> list[np.ndarray]:
    """Index sets one drop, one swap and one add away: an array for each of the three sizes."""
    outside = np.setdiff1d(np.arange(size), chosen)
    drops = np.tile(chosen, (chosen.size, 1))[~np.eye(chosen.size, dtype=bool)].reshape(
        chosen.size, -1
    )
    swaps = np.c_[np.repeat(drops, outside.size, axis=0), np.tile(outside, chosen.size)]
    return [drops, swaps, np.c_[np.tile(chosen, (outside.size, 1)), outside]]


def _zf_ee(system: System, matrices: np.ndarray) -> np.ndarray:
    m, k = matrices.shape[1:]
    if violation(m, k, system.max_antennas, system.max_users):
        return np.zeros(len(matrices))
    inverse = np.linalg.inv(matrices.conj().mT @ matrices)
    bits = np.log2(1 + system.snr / inverse.diagonal(axis1=1, axis2=2).real).sum(axis=1)
    return bits_per_joule(system, m, k, net_rate(system, k, bits, bits))


def swap_search(system: System, channel: np.ndarray) -> float:
    """Best improvement for ZF/ZF from the count-only answer, inverting every candidate's matrix."""
    x, size = count_only(system, channel), channel.shape[1]
    users, antennas = np.flatnonzero(x[:size]), np.flatnonzero(x[size:])
    best, last = _zf_ee(system, channel[np.ix_(antennas, users)][None])[0], 0.0
    while best > last * (1 + 1e-12):
        last = best
        moves = [(antennas[None], sets) for sets in _neighbours(users, size)]
        moves += [(sets, users[None]) for sets in _neighbours(antennas, system.antennas)]
        for rows, columns in moves:
            values = _zf_ee(system, channel[rows[:, :, None], columns[:, None, :]])
            if values.size and values.max() > best:
                at, best = values.argmax(), values.max()
                antennas, users = rows[at % len(rows)], columns[at % len(columns)]
    return best
