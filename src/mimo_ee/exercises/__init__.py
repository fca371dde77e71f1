"""What a coding exercise needs: its gaps, its check, and a reference for a student who is stuck.

`homework` is the homework's answer sheet. The other files here give the answers away.
"""

from typing import NoReturn

from mimo_ee import _checks
from mimo_ee.exercises import beyond, energy, learning, links
from mimo_ee.exercises.exercise import Exercise, Function
from mimo_ee.exercises.verdict import Namespace, verdict

__all__ = ["check", "reference", "todo"]

EXERCISES = {
    exercise.name: exercise
    for module in (links, energy, learning, beyond)
    for exercise in vars(module).values()
    if isinstance(exercise, Exercise)
}


def _named(name: str) -> Exercise:
    if not isinstance(name, str):
        raise ValueError('name the exercise\'s function in quotes, as in "zf_rate"')
    _checks.known(name, EXERCISES, "exercise")
    return EXERCISES[name]


def todo() -> NoReturn:
    """Stands where the student's code goes."""
    raise NotImplementedError("replace each todo() with your own code, and run both cells again")


def check(name: str, namespace: Namespace) -> None:
    """Try the function `name` of a notebook's `globals()` on many inputs, and say how it did.

    >>> check("zf_rate", globals())
    Not done yet: run the cell that defines zf_rate.
    """
    print(verdict(_named(name), namespace))


def reference(name: str) -> Function:
    """A right answer to an exercise, to stand in for one's own in the exercises after it.

    >>> float(reference("zf_rate")(0, 8, 5, 1.0))
    2.0
    """
    return _named(name).reference
