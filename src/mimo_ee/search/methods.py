"""The methods for the paper's objective (41), and their options."""

import os
from collections.abc import Callable, Mapping
from dataclasses import fields
from functools import partial
from typing import NamedTuple

import numpy as np

from mimo_ee import _checks as check
from mimo_ee._compile import naming_the_formula, needing_numba
from mimo_ee._compile.faults import USE_NUMPY
from mimo_ee.model.channel import Seed, generator
from mimo_ee.model.efficiency import Objective
from mimo_ee.model.system import System
from mimo_ee.search import learning
from mimo_ee.search.annealing import anneal
from mimo_ee.search.assumptions import NOT_MADE_OF_FORMULAS, assumptions
from mimo_ee.search.constraints import Constraints
from mimo_ee.search.exact import exact
from mimo_ee.search.exhaustive import exhaustive
from mimo_ee.search.outcome import History, Outcome
from mimo_ee.search.problem import Function, Problem, ask
from mimo_ee.search.settings import MEGA, Learning

Options = Mapping[str, object]
LEARNING_OPTIONS = tuple(field.name for field in fields(Learning))
BACKENDS = ("numba", "numpy")
_DEFAULTS = Learning()


class How(NamedTuple):
    """What `parse_options` returned, and whether to keep each iteration's probabilities."""

    settings: Learning
    backend: str
    history: bool = False


Search = Callable[[Objective, Seed, How], Outcome]


class Method(NamedTuple):
    """A search that maximizes (41) under (42), and the options that it takes."""

    search: Search
    options: tuple[str, ...]


def from_environment(method: str) -> dict[str, object]:
    """The option that MIMO_EE_BACKEND=numpy sets, over any that was given.

    Only the process that is asked for a run reads it. Its workers are told.
    """
    chosen = check.choice("MIMO_EE_BACKEND", os.environ.get("MIMO_EE_BACKEND") or "numba", BACKENDS)
    return {"backend": chosen} if chosen == "numpy" and "backend" in options_of(method) else {}


def parse_options(method: str, options: Options) -> tuple[Learning, str]:
    """Check a method's options. Returns its settings and backend."""
    if not options:
        return _DEFAULTS, "numba"
    for name in options:
        check.known(name, options_of(method), f"option of method {method!r}:")
    given = {name: value for name, value in options.items() if name != "backend"}
    settings = Learning(**given)  # type: ignore[arg-type]  # It checks its own arguments.
    default = "numba" if settings.sampler == "subset" else "numpy"
    backend = check.choice("backend", options.get("backend", default), BACKENDS)
    if backend == "numba" and settings.sampler != "subset":
        raise ValueError("backend must be 'numpy' with sampler 'exact'")
    return settings, backend


def learn_in_numpy(
    objective: learning.BatchObjective,
    system: System,
    users: int,
    settings: Learning,
    seed: Seed,
    method: str,
    history: bool,
) -> Outcome:
    """Algorithm 1 or 2 under (42). The learner sees Mbit/J; the outcome is bit/J."""
    algorithm = learning.algorithm1 if method == "algorithm1" else learning.algorithm2
    size, level = users + system.antennas, Constraints(system, users)
    found = algorithm(lambda x: objective(x) / MEGA, size, level, settings, seed, history)
    assert found.history is not None
    record = History(found.history.ee * MEGA, found.history.probabilities)
    return found._replace(value=found.value * MEGA, history=record)


def _compiled(objective: Objective, backend: str) -> bool:
    """Whether to run the compiled version. If so, it must compute the model as that now stands."""
    if backend == "numpy":
        return False
    if not assumptions(objective.system, objective.gains.size).made_of_formulas:
        raise ValueError(f"{NOT_MADE_OF_FORMULAS}. {USE_NUMPY}")
    return True


def _learning(method: str, objective: Objective, seed: Seed, how: How) -> Outcome:
    system, users, rng = objective.system, objective.gains.size, generator(seed)
    if not _compiled(objective, how.backend):
        with naming_the_formula():
            return learn_in_numpy(objective, system, users, how.settings, rng, method, how.history)
    with needing_numba():
        from mimo_ee.search.kernel import loop
    return loop.learn(objective, how.settings, rng, method, how.history)


def _annealing(objective: Objective, seed: Seed, how: How) -> Outcome:
    """It starts where Algorithm 1 does: at a feasible draw with θ = 0."""
    level, rng = Constraints(objective.system, objective.gains.size), generator(seed)
    start = level.sample(np.full(level.users + level.system.antennas, 0.5), 1, rng)[0]
    if not _compiled(objective, how.backend):
        with naming_the_formula():
            return anneal(objective, level, start, how.settings.max_iterations, rng)
    with needing_numba():
        from mimo_ee.search.kernel import annealing
    return annealing.anneal(objective, start, how.settings.max_iterations, rng)


def _exhaustive(objective: Objective, seed: Seed, how: How) -> Outcome:
    system, users = objective.system, objective.gains.size
    alike = assumptions(system, users).made_of_formulas
    with naming_the_formula():
        return exhaustive(objective, system, users, antennas_alike=alike)


def _exact(objective: Objective, seed: Seed, how: How) -> Outcome:
    return exact(objective)


_SINGLE_OPTIONS = tuple(name for name in LEARNING_OPTIONS if name != "population")
METHODS = {
    "algorithm2": Method(partial(_learning, "algorithm2"), (*LEARNING_OPTIONS, "backend")),
    "algorithm1": Method(partial(_learning, "algorithm1"), (*_SINGLE_OPTIONS, "backend")),
    "annealing": Method(_annealing, ("max_iterations", "backend")),
    "exhaustive": Method(_exhaustive, ()),
    "exact": Method(_exact, ()),
}
"""The built-in methods."""
OPTIONS = {name: method.options for name, method in METHODS.items()}


def options_of(method: str) -> tuple[str, ...]:
    """A user's method takes only `backend`, which says how its problem scores a selection."""
    return METHODS[method].options if method in METHODS else ("backend",)


def search_for(method: str, function: Function | None = None) -> Search:
    """A built-in method, or the user's `function` of that name, as one kind of call."""
    if function is None:
        return METHODS[method].search

    def search(objective: Objective, seed: Seed, how: How) -> Outcome:
        problem = Problem(objective.system, objective, how.backend)
        return ask(function, method, problem, generator(seed))

    return search
