"""Judge a student's function, and say where it goes wrong without showing how to put it right."""

import io
import traceback
import warnings
from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager, redirect_stdout

from mimo_ee.exercises.attempts import Attempts, Result
from mimo_ee.exercises.causes import causes
from mimo_ee.exercises.exercise import BAIT, Exercise, Function, NotNumbersError, Trap
from mimo_ee.exercises.trials import Trial, as_call

Namespace = dict[str, object]
RIGHT = "Right."


def _fault(exercise: Exercise, trial: Trial, found: Result, namespace: Namespace) -> str:
    if isinstance(found, NotNumbersError):
        return str(found)
    if not isinstance(found, Exception):
        return exercise.mismatch(found, trial)
    frames = traceback.walk_tb(found.__traceback__)
    own = traceback.StackSummary.extract(pair for pair in frames if pair[0].f_globals is namespace)
    place = f"\n    in the line: {own[-1].line}" if own and own[-1].line else ""
    return f"raises {type(found).__name__}: {found}{place}"


def _takes_bait(trap: Trap, attempts: Attempts, namespace: Namespace) -> bool:
    if not callable(own := namespace.get(trap.name)):
        return False
    with _replaced({trap.name: trap.baited(own)}, namespace):
        found = attempts.result(0)
    return not isinstance(found, Exception) and BAIT in found


def _alone(exercise: Exercise, namespace: Namespace) -> str:
    """The verdict on one function, whatever it calls."""
    answer = namespace.get(exercise.name)
    if not callable(answer):
        return f"Not done yet: run the cell that defines {exercise.name}."
    attempts = Attempts(exercise, answer)
    for index, trial in enumerate(attempts.trials):
        if isinstance(found := attempts.result(index), NotImplementedError):
            return f"Not done yet: {found}."
        if fault := _fault(exercise, trial, found, namespace):
            headline = " ".join(["Not right.", *causes(attempts, index)])
            call = as_call(exercise.name, trial)
            return f"{headline}\nThe simplest of our inputs that fails:\n    {call}\nIt {fault}."
    if exercise.trap and _takes_bait(exercise.trap, Attempts(exercise, answer), namespace):
        return f"Not right. The numbers agree, but {exercise.trap.fault}."
    if attempts.altered:
        opening = (
            "Not right. The numbers agree, but" if exercise.is_called_often else f"{RIGHT} But"
        )
        names = " and ".join(sorted(attempts.altered))
        return f"{opening} it changes {names} in place, and the caller may need it as it was."
    return RIGHT


@contextmanager
def _replaced(functions: Mapping[str, Function], namespace: Namespace) -> Iterator[None]:
    """For a moment, the notebook has these in place of the student's functions."""
    own = {name: namespace[name] for name in functions if name in namespace}
    namespace.update(functions)
    try:
        yield
    finally:
        for name in functions:
            del namespace[name]
        namespace.update(own)


def _standing_in(exercises: list[Exercise], namespace: Namespace) -> AbstractContextManager[None]:
    return _replaced({exercise.name: exercise.reference for exercise in exercises}, namespace)


def _culprits(exercise: Exercise, namespace: Namespace) -> Iterator[Exercise]:
    """The earlier functions that are wrong or unfinished in themselves, the earliest first."""
    for earlier in exercise.needs:
        yield from (culprits := list(_culprits(earlier, namespace)))
        with _standing_in(culprits, namespace):
            right = _alone(earlier, namespace) == RIGHT
        if not right:
            yield earlier


def _with_earlier(exercise: Exercise, namespace: Namespace) -> str:
    said = _alone(exercise, namespace)
    if said.startswith(RIGHT) or not (culprits := list(_culprits(exercise, namespace))):
        return said
    with _standing_in(culprits, namespace):
        own = _alone(exercise, namespace)
    if not own.startswith(RIGHT):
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
    """What a check prints. It starts with "Right", "Not right", "Not done yet" or "Skipped"."""
    home = getattr(namespace.get(exercise.name), "__module__", None) or ""
    if home.startswith("mimo_ee."):
        return f"Skipped: this {exercise.name} is the package's, and not yours. You can go on."
    # An answer is called hundreds of times, so what it prints would flood the page.
    with redirect_stdout(io.StringIO()), warnings.catch_warnings(action="ignore"):
        return _with_earlier(exercise, namespace)
