"""Run a named method on a known channel, and the simple selections to compare it with."""

from dataclasses import replace
from typing import Any

import numpy as np

from mimo_ee import _checks as check
from mimo_ee._checks import Bits, Complexes
from mimo_ee.matrix.gram import ChannelObjective
from mimo_ee.matrix.local import default_restarts, local_search
from mimo_ee.model.channel import Seed, generator
from mimo_ee.model.efficiency import Objective
from mimo_ee.model.system import System
from mimo_ee.search.exact import exact
from mimo_ee.search.exhaustive import exhaustive
from mimo_ee.search.methods import learn_in_numpy, parse_options
from mimo_ee.search.outcome import Outcome

METHODS = ("local", "algorithm2", "exhaustive")


def count_only(system: System, channel: Complexes) -> Bits:
    """The paper's answer: the optimum of (41) for the columns' mean gains."""
    gains = np.mean(np.abs(channel) ** 2, axis=0)
    return exact(Objective(replace(system, csi="perfect"), gains)).x


def strongest_norm(system: System, channel: Complexes) -> Bits:
    """The users and counts of `count_only`, on the antennas that hear those users best."""
    x, size = count_only(system, channel), channel.shape[1]
    order = np.argsort(-np.linalg.norm(channel[:, x[:size]], axis=1), kind="stable")
    x[size + order] = x[size:].copy()
    return x


def random_selection(system: System, channel: Complexes, seed: Seed) -> Bits:
    """The counts of `count_only`, with users and antennas picked at random."""
    x, size, rng = count_only(system, channel), channel.shape[1], generator(seed)
    return np.concatenate([rng.permutation(x[:size]), rng.permutation(x[size:])])


def search(
    system: System,
    channel: Complexes,
    method: str,
    seed: Seed,
    options: dict[str, Any],
    history: bool = False,
) -> Outcome:
    """Maximise EE on `channel` under (42) with one of `METHODS`."""
    objective, users = ChannelObjective.of(system, channel), channel.shape[1]
    if method == "local":
        for name in options:
            check.known(name, ["restarts"], "option of method 'local':")
        restarts = check.integer(
            "restarts", options.get("restarts", default_restarts(*channel.shape)), 0
        )
        return local_search(objective, strongest_norm(system, channel), restarts, generator(seed))
    settings, _ = parse_options(method, options)
    if method == "exhaustive":
        return exhaustive(objective, system, users)
    check.choice("backend (with channel)", options.get("backend", "numpy"), ("numpy",))
    return learn_in_numpy(objective, system, users, settings, seed, single=False, history=history)
