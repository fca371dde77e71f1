"""`solve` and its result."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from mimo_ee import _checks as check
from mimo_ee._types import Complexes
from mimo_ee.matrix import methods as on_channel
from mimo_ee.matrix.local import Progress
from mimo_ee.matrix.objective import HOLDS
from mimo_ee.model.channel import Seed, checked_seed, generator
from mimo_ee.model.efficiency import (
    Objective,
    bits_per_joule,
    checked_inputs,
    selection_ee,
    selection_rates,
)
from mimo_ee.model.power import power_breakdown
from mimo_ee.model.system import System
from mimo_ee.search import methods as on_gains
from mimo_ee.search.naming import one_named
from mimo_ee.search.outcome import History, Outcome
from mimo_ee.search.problem import Function, Problem, ask


@dataclass(frozen=True)
class Result:
    """A feasible selection, and the work that found it.

    Attributes:
        ee: Its energy efficiency in bit/J.
        users: The scheduled users, as indices from 0.
        antennas: The active antennas. From gains alone, only their number matters.
        method: The method's name.
        iterations: Learning or annealing steps, local moves tried, or branch-and-bound nodes.
            A method of your own has 0, and counts as converged.
        evaluations: Candidates scored, repeats included.
        converged: Whether the method met its stopping rule, rather than a limit on its work.
        upper_bound: A proven limit on the optimum in bit/J, from "exact" and "exhaustive".
            None means that the selection is the best one found, and a better one may exist.
        history: If asked for, `.ee` and `.probabilities`, a row per iteration.
        hold: What was held over the snapshots: None, "all" or "antennas".
        snapshots: With `hold`, a `Result` for each snapshot. `users` then lists everyone who is
            scheduled in any of them, and `rates` and `power` are means over all of them.
    """

    ee: float
    users: list[int]
    antennas: list[int]
    method: str
    iterations: int
    evaluations: int
    converged: bool
    upper_bound: float | None
    history: History | None = field(repr=False, compare=False)
    _problem: tuple[System, Objective | Complexes] = field(repr=False, compare=False)
    hold: str | None = field(default=None, repr=False)
    snapshots: list["Result"] = field(default_factory=list, repr=False)

    @property
    def rates(self) -> list[float]:
        """The bit/s of each of `users`, on both links together and net of pilots."""
        if self.snapshots:
            total = np.zeros(max(self.users) + 1)
            for snapshot in self.snapshots:
                total[snapshot.users] += snapshot.rates
            return (total[self.users] / len(self.snapshots)).tolist()
        return selection_rates(*self._problem, self.users, self.antennas).tolist()

    @property
    def power(self) -> dict[str, float]:
        """The power (32) by component, in watts, and under "extra" any `extra_power_w`."""
        if self.snapshots:
            each = [snapshot.power for snapshot in self.snapshots]
            return {name: float(np.mean([watts[name] for watts in each])) for name in each[0]}
        counts = len(self.antennas), len(self.users)
        return power_breakdown(self._problem[0], *counts, sum(self.rates))


def solve(
    system: System,
    gains: ArrayLike | None = None,
    method: str | Function | Mapping[str, Function] | None = None,
    seed: Seed = 0,
    *,
    channel: ArrayLike | None = None,
    power_weights: ArrayLike | None = None,
    history: bool = False,
    hold: str | None = None,
    progress: Progress | None = None,
    **options: object,
) -> Result:
    """Choose the antennas and users that maximize energy efficiency under (42).

    Args:
        system: The base station.
        gains: The linear gain β of every user: the paper's problem, (41).
        method: With gains, "algorithm2" (the default), "algorithm1", "annealing", "exhaustive"
            or "exact". With a channel, "local" (the default), "algorithm2" or "exhaustive". Or
            a function `(problem, rng)` of your own, which is given a `Problem` and returns
            `(users, antennas)`. `{"name": function}` names it. It cannot take `hold`.
        seed: An integer or a NumPy generator. None gives fresh entropy.
        channel: In place of gains, a complex matrix G, antennas × users. It is taken as known,
            whatever `system.csi` says, and scored by the instantaneous SINRs.
        power_weights: With gains: the scheduled users share their power in these proportions.
        history: Keep each iteration's EE and probabilities, for the methods that have them.
        hold: Make one selection for a channel of antennas × users × snapshots, with "local" or
            "exhaustive". "all" holds the antennas and the users, and `ee` is the EE at the mean
            rate. "antennas" chooses users anew in each snapshot, and `ee` is the mean of the
            snapshots' EE. A snapshot of zeros counts in either mean, with a rate of zero.
        progress: For "local", called as `progress(done, total)` while the search runs.
        **options: For Algorithms 1 and 2, the learning parameters and `backend` ("numba" or
            "numpy"). For "annealing", `max_iterations` and `backend`. For "local", `restarts`: how
            many walks follow the first climb. By default the size of the problem sets the effort.

    Raises:
        ValueError: For bad input, naming the parameter.

    >>> result = solve(System(antennas=16), [0.02, 1e-6, 0.01], method="exact")
    >>> result.users, len(result.antennas), result.upper_bound == result.ee
    ([0, 2], 13, True)
    """
    seed = checked_seed(seed)
    if progress is not None and not callable(progress):
        raise ValueError(f"progress must be a function of (done, total); got {progress!r}")
    if hold is not None:
        hold = check.choice("hold", hold, HOLDS)
        values = _checked_snapshots(system, gains, channel, power_weights)
        system = system.serving(values.shape[1])
        method = check.choice("method (with hold)", method or "local", on_channel.HELD_METHODS)
        found = on_channel.search(system, values, method, seed, options, False, hold, progress)
        return _held(system, values, method, found, hold)

    if getattr(channel, "ndim", 2) == 3:
        raise ValueError(
            f"channel must be a matrix of antennas × users; got shape {np.asarray(channel).shape}. "
            "For antennas × users × snapshots, give hold='all' or hold='antennas'"
        )
    problem = checked_inputs(system, gains, channel, power_weights)
    if isinstance(problem, Objective):
        system = problem.system
        method, function = one_named(method or "algorithm2", on_gains.METHODS)
        options |= on_gains.from_environment(method)
        how = on_gains.How(*on_gains.parse_options(method, options), history)
        found = on_gains.search_for(method, function)(problem, seed, how)
    else:
        system = system.serving(problem.shape[1])
        method, function = one_named(method or "local", on_channel.METHODS, "method (with channel)")
        if function is None:
            found = on_channel.search(
                system, problem, method, seed, options, history, None, progress
            )
        else:
            for name in options:
                check.known(name, [], f"option of method {method!r}:")
            found = ask(function, method, Problem(system, problem, "numpy"), generator(seed))
    return _result(system, problem, method, found, history)


def _checked_snapshots(
    system: System, gains: ArrayLike | None, channel: ArrayLike | None, weights: ArrayLike | None
) -> Complexes:
    """Validate a problem with `hold`. A matrix is one snapshot."""
    if channel is None:
        raise ValueError("hold needs channel (antennas × users × snapshots), in place of gains")
    values = np.asarray(channel)
    if values.ndim not in (2, 3) or values.size == 0:
        raise ValueError(f"channel must be antennas × users × snapshots; got shape {values.shape}")
    values = np.atleast_3d(values)
    for index in range(values.shape[2]):
        try:
            checked_inputs(system, gains, values[:, :, index], weights)
        except ValueError as error:
            about_values = str(error).startswith("channel")
            raise ValueError(f"{error}, in snapshot {index}" if about_values else error) from None
    return values.astype(np.complex128)


def _result(
    system: System,
    problem: Objective | Complexes,
    method: str,
    found: Outcome,
    history: bool = False,
) -> Result:
    users = found.x[: -system.antennas].nonzero()[0].tolist()
    antennas = found.x[-system.antennas :].nonzero()[0].tolist()
    ee, bound = found.value, found.upper_bound
    if not isinstance(problem, Objective):  # Report the model's own figure, not the search's.
        ee = selection_ee(system, problem, users, antennas)
        bound = None if bound is None else ee
    return Result(
        ee=ee,
        users=users,
        antennas=antennas,
        method=method,
        iterations=found.iterations,
        evaluations=found.evaluations,
        converged=found.converged,
        upper_bound=bound,
        history=found.history if history else None,
        _problem=(system, problem),
    )


def _held(system: System, channel: Complexes, method: str, found: Outcome, hold: str) -> Result:
    """Score a held selection on each snapshot, and then on all of them."""
    _, size, count = channel.shape
    active = found.x[-system.antennas :]
    scheduled = np.broadcast_to(found.x[: -system.antennas].reshape(-1, size), (count, size))
    snapshots = []
    for index in range(count):
        own = found._replace(x=np.append(scheduled[index], active), upper_bound=None)
        snapshots.append(_result(system, channel[:, :, index], method, own))

    users = np.flatnonzero(scheduled.any(axis=0)).tolist()
    held = replace(snapshots[0], users=users, hold=hold, snapshots=snapshots)
    if hold == "all":
        ee = float(bits_per_joule(system, len(held.antennas), len(users), sum(held.rates)))
    else:
        ee = float(np.mean([snapshot.ee for snapshot in snapshots]))
    return replace(held, ee=ee, upper_bound=None if found.upper_bound is None else ee)
