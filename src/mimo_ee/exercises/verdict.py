"""Judge a student's function, and say where it goes wrong without showing how to put it right."""

import dis
import inspect
import io
import traceback
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout, suppress
from numbers import Number

import numpy as np

from mimo_ee._types import Complexes
from mimo_ee.exercises.exercise import Exercise, Function, NotNumbersError
from mimo_ee.exercises.trials import Trial, as_call, differences
from mimo_ee.model.system import System

Namespace = dict[str, object]
Result = Complexes | Exception
RIGHT = "Right."


class _Attempts:
    """An answer's result on each trial. A wrong answer may be slow, so none is run before need."""

    def __init__(self, exercise: Exercise, answer: Function) -> None:
        self.exercise, self.answer = exercise, answer
        self.trials = list(exercise.trials(np.random.default_rng(0)))
        self._results: dict[int, Result] = {}

    def result(self, index: int) -> Result:
        if index not in self._results:
            try:
                self._results[index] = self.exercise.run(self.answer, self.trials[index])
            except Exception as error:  # Whatever the student's code does, "Run All" goes on.
                self._results[index] = error
        return self._results[index]

    def agree_with(self, slip: Function | None, sign: int = 1) -> bool:
        """Whether every result is the slip's, leaving aside the trials that raise an error."""
        return not any(
            self.exercise.mismatch(sign * found, trial, slip)
            for index, trial in enumerate(self.trials)
            if not isinstance(found := self.result(index), Exception)
        )


def _fault(exercise: Exercise, trial: Trial, found: Result, namespace: Namespace) -> str:
    if isinstance(found, NotNumbersError):
        return str(found)
    if not isinstance(found, Exception):
        return exercise.mismatch(found, trial)
    frames = traceback.walk_tb(found.__traceback__)
    own = traceback.StackSummary.extract(pair for pair in frames if pair[0].f_globals is namespace)
    place = f"\n    in the line: {own[-1].line}" if own and own[-1].line else ""
    return f"raises {type(found).__name__}: {found}{place}"


def _slips(attempts: _Attempts) -> Iterator[str]:
    for cause, slip in attempts.exercise.slips.items():
        with suppress(ArithmeticError, ValueError):  # A slip's own arithmetic may break down.
            if attempts.agree_with(slip):
                yield cause
    if attempts.agree_with(None, sign=-1):
        yield "a wrong sign"


def _leftovers(answer: Function) -> list[str]:
    """The notebook's variables that the answer reads."""
    if not inspect.isfunction(answer):
        return []
    codes = [answer.__code__, *filter(inspect.iscode, answer.__code__.co_consts)]
    steps = [step for code in codes for step in dis.get_instructions(code)]
    names = dict.fromkeys(step.argval for step in steps if step.opname == "LOAD_GLOBAL")
    values = Number | np.ndarray | list | System
    return [name for name in names if isinstance(answer.__globals__.get(name), values)]


def _ignored(attempts: _Attempts) -> list[str]:
    """The arguments that change the right result, and never the answer's."""
    exercise, usual, first = attempts.exercise, attempts.trials[0], attempts.result(0)
    if isinstance(first, Exception):
        return []
    right = exercise.run(exercise.reference, usual)
    matters, heeded = [], set()
    for index, trial in enumerate(attempts.trials):
        if len(changed := differences(usual, trial)) != 1:
            continue
        found = attempts.result(index)
        if isinstance(found, Exception) or not np.array_equal(found, first):
            heeded.update(changed)
        elif not np.array_equal(exercise.run(exercise.reference, trial), right):
            matters += changed
    return [name for name in dict.fromkeys(matters) if name not in heeded]


def _causes(attempts: _Attempts, failed: int) -> Iterator[str]:
    found = attempts.result(failed)
    if not isinstance(found, Exception) and (slip := next(_slips(attempts), None)):
        yield f"The probable cause: {slip}."
        return
    if isinstance(found, NameError):
        yield "If that name comes from another cell, run that cell first."
    if names := _leftovers(attempts.answer):
        yield f"It reads {', '.join(names)} from the notebook, and not from its arguments."
    if names := _ignored(attempts):
        yield f"Its result does not change with {', '.join(names)}."
    elif len(changed := differences(attempts.trials[0], attempts.trials[failed])) == 1:
        yield f"It is right for another input, which differs only in {changed[0]}."


def _alone(exercise: Exercise, namespace: Namespace) -> str:
    """The verdict on one function, whatever it calls."""
    answer = namespace.get(exercise.name)
    if not callable(answer):
        return f"Not done yet: run the cell that defines {exercise.name}."
    attempts = _Attempts(exercise, answer)
    for index, trial in enumerate(attempts.trials):
        if isinstance(found := attempts.result(index), NotImplementedError):
            return f"Not done yet: {found}."
        if fault := _fault(exercise, trial, found, namespace):
            headline = " ".join(["Not right.", *_causes(attempts, index)])
            call = as_call(exercise.name, trial)
            return f"{headline}\nThe simplest of our inputs that fails:\n    {call}\nIt {fault}."
    return RIGHT


@contextmanager
def _standing_in(exercises: list[Exercise], namespace: Namespace) -> Iterator[None]:
    """For a moment, the notebook has the references in place of the student's functions."""
    own = {exercise.name: namespace[exercise.name] for exercise in exercises}
    namespace.update({exercise.name: exercise.reference for exercise in exercises})
    try:
        yield
    finally:
        namespace.update(own)


def _culprits(exercise: Exercise, namespace: Namespace) -> Iterator[Exercise]:
    """The earlier functions that are wrong or unfinished in themselves, the earliest first."""
    for earlier in exercise.needs:
        yield from (culprits := list(_culprits(earlier, namespace)))
        with _standing_in(culprits, namespace):
            right = _alone(earlier, namespace) == RIGHT
        if not right and earlier.name in namespace:
            yield earlier


def _with_earlier(exercise: Exercise, namespace: Namespace) -> str:
    said = _alone(exercise, namespace)
    if said == RIGHT or not (culprits := list(_culprits(exercise, namespace))):
        return said
    with _standing_in(culprits, namespace):
        own = _alone(exercise, namespace)
    if own != RIGHT:
        return own
    names = " and ".join(culprit.name for culprit in culprits)
    first = culprits[0].name
    opening = "Not done yet:" if said.startswith("Not done") else "Not right, but"
    return (
        f"{opening} the fault lies earlier, in {names}. Your {exercise.name} is right in itself.\n"
        f"Go back to the check of {first}. Or go on with the reference:\n"
        f"    from mimo_ee.exercises import reference\n"
        f'    {first} = reference("{first}")'
    )


def verdict(exercise: Exercise, namespace: Namespace) -> str:
    """What a check prints. It starts with "Right", "Not right" or "Not done yet"."""
    home = getattr(namespace.get(exercise.name), "__module__", None) or ""
    if home.startswith("mimo_ee."):
        return f"Not done yet: this {exercise.name} is the package's, and not yours. You can go on."
    # An answer is called hundreds of times, so what it prints would flood the page.
    with redirect_stdout(io.StringIO()), warnings.catch_warnings(action="ignore"):
        return _with_earlier(exercise, namespace)
