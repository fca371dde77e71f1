"""What a user's own method is handed, and how its answer is checked and scored."""

from collections.abc import Callable
from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike

from mimo_ee import _checks as check
from mimo_ee._types import Bits, Complexes, Floats
from mimo_ee.model.efficiency import Objective, checked_selection, selection_ee
from mimo_ee.model.system import System
from mimo_ee.search.assumptions import assumptions
from mimo_ee.search.constraints import Constraints
from mimo_ee.search.exact.solver import equal_power_ee
from mimo_ee.search.outcome import Outcome

Function = Callable[["Problem", np.random.Generator], tuple[ArrayLike, ArrayLike]]
"""A user's method. It returns the scheduled users, and the active antennas."""


class MethodError(ValueError):
    """A user's method raised an exception, or gave an answer that cannot be used."""

    def __init__(self, method: str, fault: str, place: str = "") -> None:
        super().__init__(method, fault, place)

    def __str__(self) -> str:
        method, fault, place = self.args
        return f"method {method!r}{place} {fault}"


def _read_only(values: np.ndarray) -> np.ndarray:
    copy = values.copy()
    copy.flags.writeable = False
    return copy


def _listed(name: str, values: ArrayLike, size: int) -> np.ndarray:
    """`check.indices`, which also lets there be none, and is quick for a plain list."""
    if isinstance(values, list | set | frozenset):
        listed = list(values)
        whole = {*map(type, listed)} == {int}
        if whole and len({*listed}) == len(listed) and 0 <= min(listed) <= max(listed) < size:
            return np.array(listed)
        values = listed
    return check.indices(name, values, size) if np.size(values) else np.zeros(0, np.intp)


class Problem:
    """One drop's problem (42), as a method of your own is given it. Its arrays are read-only.

    Each selection that `ee` or `phi` is asked for counts as one evaluation, feasible or not.

    Attributes:
        system: The base station. Its `max_antennas` and `max_users` are the limits of (42).
        gains: Each user's linear gain β. On a known channel, its mean over the antennas.
        channel: The known channel, antennas × users, or None.
        power_weights: The proportions in which the scheduled users share their power, or None.
        evaluations: How many have been asked for so far.
    """

    def __init__(self, system: System, model: Objective | Complexes, backend: str) -> None:
        self.system = self._system = system
        self.channel = self.power_weights = None
        self._model, self._evaluations, self._compiled = model, 0, False
        if not isinstance(model, Objective):
            self.channel, gains = _read_only(model), np.mean(np.abs(model) ** 2, axis=0)
        elif model.weights is not None:
            self.power_weights, gains = _read_only(model.weights), model.gains
        else:
            gains = model.gains
            self._compiled = backend == "numba" and assumptions(system, gains.size).made_of_formulas
        self.gains = _read_only(gains)
        self._level = Constraints(system, gains.size)
        self._limits = system.max_antennas, system.max_users

    @property
    def evaluations(self) -> int:
        return self._evaluations

    def _antennas(self, antennas: ArrayLike) -> np.ndarray | range:
        if not isinstance(self._model, Objective) or isinstance(antennas, set | frozenset):
            return _listed("antennas", antennas, self._system.antennas)
        if isinstance(antennas, int | Integral) or not np.ndim(antennas):
            return range(check.integer("antennas", antennas, 0))
        return _listed("antennas", antennas, self._system.antennas)

    def ee(self, users: ArrayLike, antennas: ArrayLike) -> float:
        """The EE of one selection in bit/J, or 0 if it breaks (42).

        Args:
            users: The indices of the scheduled users, from 0.
            antennas: How many antennas are on, or their indices. A known channel needs indices.
        """
        scheduled, active = _listed("users", users, self._level.users), self._antennas(antennas)
        self._evaluations += 1
        most_antennas, most_users = self._limits
        if not (0 < scheduled.size < len(active) <= most_antennas and scheduled.size <= most_users):
            return 0.0
        if self._compiled and isinstance(self._model, Objective):
            return equal_power_ee(self._system._record, self._model.gains[scheduled], len(active))
        return selection_ee(self._system, self._model, scheduled, active)

    def _rows(self, x: ArrayLike) -> Bits:
        rows, users, antennas = np.asarray(x), self._level.users, self._system.antennas
        if rows.shape[-1:] != (users + antennas,):
            raise ValueError(
                f"x must have rows of {users + antennas} bits, for {users} users and then "
                f"{antennas} antennas; got shape {rows.shape}"
            )
        if rows.dtype != bool and not np.all((rows == 0) | (rows == 1)):
            raise ValueError("x must hold only 0 and 1; round or threshold it first")
        return rows.astype(bool, copy=False)

    def feasible(self, x: ArrayLike) -> Bits:
        """Which rows of `x` meet (42). This counts as no evaluation."""
        return self._level(self._rows(x)) == 0

    def phi(self, x: ArrayLike) -> Floats:
        """The EE of each of the paper's 0/1 rows in bit/J, or 0 for one that breaks (42).

        Args:
            x: One row or a batch of them, each with a bit for every user and then every antenna.
        """
        rows, users = self._rows(x), self._level.users
        allowed = self._level(rows) == 0
        values = np.zeros(allowed.shape)
        self._evaluations += values.size
        if isinstance(self._model, Objective):
            values[allowed] = self._model(rows[allowed])
        else:
            chosen = ((row[:users].nonzero()[0], row[users:].nonzero()[0]) for row in rows[allowed])
            values[allowed] = [selection_ee(self._system, self._model, *pair) for pair in chosen]
        return values[()]

    def _judged(self, answer: object) -> Outcome:
        if not (isinstance(answer, tuple | list) and len(answer) == 2):
            raise ValueError(f"it must return (users, antennas); got {answer!r:.80}")
        system, size = self._system, self._level.users
        chosen = _listed("users", answer[0], size), self._antennas(answer[1])
        check.integer("the number of antennas", len(chosen[1]), 2, system.max_antennas)
        users, antennas = checked_selection(system, size, *chosen)
        x = np.zeros(size + system.antennas, bool)
        x[users] = x[size + antennas] = True
        ee = selection_ee(system, self._model, np.sort(users), np.sort(antennas))
        return Outcome(x, ee, 0, self._evaluations, True)


def ask(function: Function, name: str, problem: Problem, rng: np.random.Generator) -> Outcome:
    """Run a user's method, and score its answer on the model."""
    try:
        answer = function(problem, rng)
    except MemoryError:
        raise
    except Exception as error:
        raise MethodError(name, f"failed with {type(error).__name__}: {error}") from error
    try:
        return problem._judged(answer)
    except ValueError as error:
        raise MethodError(name, f"gave an answer that cannot be used: {error}") from None
