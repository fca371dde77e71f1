"""A student's function, run on an exercise's trials."""

from copy import deepcopy

import numpy as np

from mimo_ee._types import Complexes
from mimo_ee.exercises.exercise import Exercise, Function
from mimo_ee.exercises.trials import differences

Result = Complexes | Exception


class Attempts:
    """An answer's result on each trial. A wrong answer may be slow, so none is run before need.

    Attributes:
        altered: The arguments that it has changed in place, in the trials so far.
    """

    def __init__(self, exercise: Exercise, answer: Function) -> None:
        self.exercise, self.answer = exercise, answer
        self.trials = list(exercise.trials(np.random.default_rng(0)))
        self.altered: set[str] = set()
        self._results: dict[int, Result] = {}

    def result(self, index: int) -> Result:
        if index not in self._results:
            given = deepcopy(self.trials[index])
            try:
                self._results[index] = self.exercise.run(self.answer, given)
            except Exception as error:  # Whatever the student's code does, "Run All" goes on.
                self._results[index] = error
            self.altered.update(differences(self.trials[index], given))
        return self._results[index]

    def agree_with(self, slip: Function | None, factor: float = 1) -> bool:
        """Whether each result is `factor` times the slip's, but for trials that raise an error."""
        return not any(
            self.exercise.mismatch(found if factor == 1 else found / factor, trial, slip)
            for index, trial in enumerate(self.trials)
            if not isinstance(found := self.result(index), Exception)
        )
