"""Best-improvement local search on a known channel, restarted from random kicks."""

from typing import Any

import numpy as np

from mimo_ee._checks import Bits
from mimo_ee._compile import compiled
from mimo_ee.matrix.gram import ChannelObjective, evaluate
from mimo_ee.matrix.moves import antenna_moves, user_moves
from mimo_ee.model.system import System
from mimo_ee.search.constraints import Constraints
from mimo_ee.search.lanes import copy
from mimo_ee.search.outcome import Outcome

_KICK_TRIES = 16
_FEWEST_RESTARTS = 5


def default_restarts(antennas: int, users: int) -> int:
    """Small problems are more rugged, and their restarts are cheap."""
    return min(max(15_000 // (antennas * users), _FEWEST_RESTARTS), 250)


@compiled
def _climb(record: Any, unit: Any, strength: Any, x: Any) -> tuple[float, int, int]:
    """Move x until no move helps. The updates only propose: a fresh evaluation decides."""
    system, size, steps, evaluations = record[0], strength.size, 0, 1
    value, gram, inverse = evaluate(system, unit, strength, x)
    moved = value >= 0
    while moved:
        users, idle_users = np.flatnonzero(x[:size]), np.flatnonzero(~x[:size])
        antennas, idle = np.flatnonzero(x[size:]), np.flatnonzero(~x[size:])
        tables = (
            user_moves(system, unit, strength, antennas, users, idle_users, gram, inverse),
            antenna_moves(system, unit, strength, users, antennas, idle, gram, inverse),
        )
        sides = (users, idle_users), (antennas + size, idle + size)
        steps, moved = steps + 1, False
        for table in tables:
            for proposed in table.flat:
                evaluations += proposed != 0
        while not moved:
            best, side, a, b = value * (1 + 1e-12), -1, 0, 0
            for t in range(2):
                table = tables[t]
                for i in range(table.shape[0]):
                    for j in range(table.shape[1]):
                        if table[i, j] > best:
                            best, side, a, b = table[i, j], t, i, j
            if side < 0:
                break
            tables[side][a, b] = 0
            trial, (on, off) = x.copy(), sides[side]
            if a < on.size:
                trial[on[a]] = False
            if b < off.size:
                trial[off[b]] = True
            fresh = evaluate(system, unit, strength, trial)
            if fresh[0] > value:
                (value, gram, inverse), moved = fresh, True
                copy(trial, x)
    return value, steps, evaluations


def _kick(objective: ChannelObjective, x: Bits, rng: np.random.Generator) -> Bits:
    """A feasible vector a few random drops and adds away from x, or x if none turns up."""
    size = objective.strength.size
    trials = np.tile(x, (_KICK_TRIES, 1))
    reach = rng.uniform(0.5, 2)
    for part, flips in ((slice(None, size), reach), (slice(size, None), 2 * reach)):
        on = x[part].sum()
        chance = np.minimum(flips / np.where(x[part], on, x[part].size - on), 0.5)
        trials[:, part] ^= rng.random(trials[:, part].shape) < chance
    usable = (Constraints(objective.system, size)(trials) == 0) & (trials != x).any(axis=1)
    return trials[usable.argmax()] if usable.any() else x.copy()


def _scatter(system: System, users: int, rng: np.random.Generator) -> Bits:
    """A feasible vector with random counts, for the peaks that no kick can reach."""
    k = rng.integers(1, min(users, system.max_users), endpoint=True)
    m = rng.integers(k + 1, system.max_antennas, endpoint=True)
    return np.concatenate([rng.permutation(users) < k, rng.permutation(system.antennas) < m])


def _servable(objective: ChannelObjective, x: Bits) -> Bits:
    """Halve the users of x until they can be served, or fall back on the strongest single link."""
    x, size = x.copy(), objective.strength.size
    while objective(x[None])[0] < 0:
        users = np.flatnonzero(x[:size])
        if users.size == 1:
            user = objective.strength.argmax()
            x[:] = False
            x[[user, *(size + np.argsort(-np.abs(objective.unit[:, user]))[:2])]] = True
            break
        x[users[np.argsort(objective.strength[users])[: users.size // 2]]] = False
    return x


def local_search(
    objective: ChannelObjective, start: Bits, restarts: int, rng: np.random.Generator
) -> Outcome:
    """Climb from `start`, then `restarts` times from a kick of the best vector or from anywhere."""
    problem = objective.system._record, objective.unit, objective.strength
    x = _servable(objective, start)
    value, steps, evaluations = _climb(*problem, x)
    for restart in range(restarts):
        if restart >= _FEWEST_RESTARTS and restart % 2:
            trial = _scatter(objective.system, objective.strength.size, rng)
        else:
            trial = _kick(objective, x, rng)
        found, more_steps, more = _climb(*problem, trial)
        steps, evaluations = steps + more_steps, evaluations + more
        if found > value:
            x, value = trial, found
    return Outcome(x, value, steps, evaluations, True)
