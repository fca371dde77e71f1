"""Run a named method on a known channel, and the simple selections to compare it with.

A channel is antennas × users, or antennas × users × snapshots.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from mimo_ee import _checks as check
from mimo_ee._compile import naming_the_formula
from mimo_ee._types import Bits, Complexes, Floats
from mimo_ee.matrix.gram import abs2
from mimo_ee.matrix.local import Progress, local_search
from mimo_ee.matrix.moves import ee_table, side_of
from mimo_ee.matrix.objective import ChannelObjective
from mimo_ee.model.channel import Seed, complex_normal, generator
from mimo_ee.model.efficiency import Objective, bits_per_joule, selection_rates
from mimo_ee.model.system import System
from mimo_ee.search.exact.solver import best_effort
from mimo_ee.search.exhaustive import MAX_EVALUATIONS, checked_count, exhaustive, subsets
from mimo_ee.search.learning import BatchObjective
from mimo_ee.search.methods import learn_in_numpy, parse_options
from mimo_ee.search.outcome import Outcome

HELD_METHODS = ("local", "exhaustive")
_REMEMBERED = 100_000


def _link_gains(channel: Complexes) -> Floats:
    """Each link's mean gain over the snapshots: antennas × users."""
    return abs2(np.atleast_3d(channel)).mean(axis=2)


def count_only(system: System, channel: Complexes) -> Bits:
    """The paper's answer: the optimum of (41) for the users' mean gains."""
    gains = _link_gains(channel).mean(axis=0)
    return best_effort(Objective(system._with(csi="perfect"), gains))


def strongest_norm(system: System, channel: Complexes) -> Bits:
    """The users and counts of `count_only`, on the antennas that hear those users best."""
    x, size = count_only(system, channel), channel.shape[1]
    heard = _link_gains(channel)[:, x[:size]].sum(axis=1)
    share = np.round(heard / (heard.max() or 1), 12)  # In line of sight, all but rounding ties.
    x[size + np.argsort(-share, kind="stable")] = x[size:].copy()
    return x


def random_selection(system: System, channel: Complexes, seed: Seed) -> Bits:
    """The counts of `count_only`, with users and antennas picked at random."""
    x, size, rng = count_only(system, channel), channel.shape[1], generator(seed)
    return np.concatenate([rng.permutation(x[:size]), rng.permutation(x[size:])])


def _exhaustive_held(objective: ChannelObjective) -> Outcome:
    """For every set of antennas, give each group the best of all sets of users."""
    system = objective.system
    groups, snapshots, size = objective.strength.shape
    evaluations = checked_count(system, size) * groups * snapshots
    if evaluations > MAX_EVALUATIONS:
        raise ValueError(
            f"method 'exhaustive' would need {evaluations:,} evaluations over all the snapshots, "
            f"and allows {MAX_EVALUATIONS:,}; use fewer snapshots, or method 'local'"
        )
    user_sets = np.zeros((0, size), bool)
    best_x, best = np.zeros(0, bool), -np.inf
    for m in range(2, system.max_antennas + 1):
        if m - 1 <= min(size, system.max_users):
            user_sets = np.vstack([user_sets, *subsets(size, m - 1, MAX_EVALUATIONS)])
        for active in subsets(system.antennas, m, 1):
            ee = objective.by_group(np.hstack([user_sets, np.tile(active, (len(user_sets), 1))]))
            value = float(ee.max(axis=0).mean())
            if value > best:
                best_x, best = np.append(user_sets[ee.argmax(axis=0)], active), value
    return Outcome(best_x, best, 1, evaluations, True, best)


def _remembering(objective: ChannelObjective) -> BatchObjective:
    """Score a vector once. Algorithm 2's samples repeat more and more as it settles."""
    known: dict[bytes, float] = {}

    def score(x: Bits) -> Floats:
        if len(known) > _REMEMBERED:
            known.clear()
        keys = [row.tobytes() for row in np.packbits(x, axis=1)]
        new = {key: row for row, key in enumerate(keys) if key not in known}
        known.update(zip(new, objective(x[list(new.values())]).tolist(), strict=True))
        return np.array([known[key] for key in keys])

    return score


@lru_cache(maxsize=256)
@naming_the_formula()
def _scores_as_the_model_does(system: System, users: int) -> bool:
    """The tables have the paper's SINRs built in, and would miss an edit to the beams."""
    m, k = min(system.max_antennas, 4), min(system.max_users, users, 2)
    sides = side_of(np.ones(m, bool), False), side_of(np.ones(k, bool), False)
    for received in (1e-2, 1e4):
        channel = complex_normal((m, k), generator(0)) * np.sqrt(received / system.snr)
        rate = selection_rates(system, channel, range(k), range(m)).sum()
        small = ChannelObjective.of(system, channel)
        table = ee_table(system, small.unit[0], small.strength[0], *sides)
        if not np.isclose(table[0, 0], bits_per_joule(system, m, k, rate), rtol=1e-5, atol=0):
            return False
    return True


class Request(NamedTuple):
    """What a search on a channel is asked for."""

    channel: Complexes
    objective: ChannelObjective
    seed: Seed
    options: dict[str, object]
    history: bool
    hold: str | None
    progress: Progress | None


def _local(system: System, request: Request) -> Outcome:
    options = request.options
    for name in options:
        check.known(name, ["restarts"], "option of method 'local':")
    restarts = check.integer("restarts", options["restarts"], 0) if options else None
    start, rng = strongest_norm(system, request.channel), generator(request.seed)
    return local_search(request.objective, start, restarts, rng, request.progress)


def _algorithm2(system: System, request: Request) -> Outcome:
    settings, _ = parse_options("algorithm2", request.options)
    check.choice("backend (with channel)", request.options.get("backend", "numpy"), ("numpy",))
    problem = _remembering(request.objective), system, request.channel.shape[1]
    return learn_in_numpy(*problem, settings, request.seed, "algorithm2", request.history)


def _exhaustive(system: System, request: Request) -> Outcome:
    parse_options("exhaustive", request.options)
    if request.hold:
        return _exhaustive_held(request.objective)
    return exhaustive(request.objective, system, request.channel.shape[1])


METHODS = {"local": _local, "algorithm2": _algorithm2, "exhaustive": _exhaustive}


def search(
    system: System,
    channel: Complexes,
    method: str,
    seed: Seed,
    options: dict[str, object],
    history: bool = False,
    hold: str | None = None,
    progress: Progress | None = None,
) -> Outcome:
    """Maximize EE on `channel` under (42) with one of `METHODS`.

    With hold="antennas", the outcome's vector has each snapshot's users in turn.
    """
    objective = ChannelObjective.of(system, channel, hold)
    if not _scores_as_the_model_does(objective.system, channel.shape[1]):
        raise ValueError(
            "the searches on a channel cannot run the edited model: they have their own ZF, MRC "
            "and MRT, and their rates differ from those of model/processing.py and net_rate"
        )
    request = Request(channel, objective, seed, options, history, hold, progress)
    return METHODS[method](system, request)
