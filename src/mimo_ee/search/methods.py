"""Run a named method on the paper's objective (41)."""

import os
from collections.abc import Mapping
from dataclasses import fields

import numpy as np

from mimo_ee import _checks as check
from mimo_ee._compile import naming_the_formula, needing_numba
from mimo_ee._compile.faults import USE_NUMPY
from mimo_ee._types import Bits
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
from mimo_ee.search.settings import MEGA, Learning

Options = Mapping[str, object]
LEARNING_OPTIONS = tuple(field.name for field in fields(Learning))
OPTIONS = {
    "algorithm2": (*LEARNING_OPTIONS, "backend"),
    "algorithm1": (*(name for name in LEARNING_OPTIONS if name != "population"), "backend"),
    "annealing": ("max_iterations", "backend"),
    "exhaustive": (),
    "exact": (),
}
"""Each method, with the options that it takes."""
METHODS = tuple(OPTIONS)
BACKENDS = ("numba", "numpy")
_DEFAULTS = Learning()


def from_environment(method: str) -> dict[str, object]:
    """The option that MIMO_EE_BACKEND=numpy sets, over any that was given.

    Only the process that is asked for a run reads it. Its workers are told.
    """
    chosen = check.choice("MIMO_EE_BACKEND", os.environ.get("MIMO_EE_BACKEND") or "numba", BACKENDS)
    return {"backend": chosen} if chosen == "numpy" and "backend" in OPTIONS[method] else {}


def parse_options(method: str, options: Options) -> tuple[Learning, str]:
    """Check a method's options. Returns its settings and backend."""
    if not options:
        return _DEFAULTS, "numba"
    for name in options:
        check.known(name, OPTIONS[method], f"option of method {method!r}:")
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


def _start(level: Constraints, rng: np.random.Generator) -> Bits:
    """Annealing starts where Algorithm 1 does: at a feasible draw with θ = 0."""
    return level.sample(np.full(level.users + level.system.antennas, 0.5), 1, rng)[0]


def run(
    objective: Objective,
    method: str,
    seed: Seed,
    settings: Learning,
    backend: str,
    *,
    history: bool,
) -> Outcome:
    """Maximize (41) under (42) with one of `METHODS`, and what `parse_options` returned for it."""
    system = objective.system
    users = objective.gains.size
    if method == "exact":
        return exact(objective)
    made_of_formulas = assumptions(system, users).made_of_formulas
    if method == "exhaustive":
        with naming_the_formula():
            return exhaustive(objective, system, users, antennas_alike=made_of_formulas)
    rng = generator(seed)
    if backend == "numpy":
        with naming_the_formula():
            if method != "annealing":
                return learn_in_numpy(objective, system, users, settings, rng, method, history)
            level = Constraints(system, users)
            return anneal(objective, level, _start(level, rng), settings.max_iterations, rng)
    if not made_of_formulas:
        raise ValueError(f"{NOT_MADE_OF_FORMULAS}. {USE_NUMPY}")
    with needing_numba():
        from mimo_ee.search.kernel import annealing, loop
    if method == "annealing":
        start = _start(Constraints(system, users), rng)
        return annealing.anneal(objective, start, settings.max_iterations, rng)
    return loop.learn(objective, settings, rng, method, history)
