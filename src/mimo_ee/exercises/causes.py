"""Why an answer may be wrong, from its results and from the names that its code reads."""

import dis
import inspect
from collections.abc import Iterator
from contextlib import suppress
from numbers import Number

import numpy as np

from mimo_ee.exercises.attempts import Attempts
from mimo_ee.exercises.trials import differences
from mimo_ee.model.system import System


def _slips(attempts: Attempts) -> Iterator[str]:
    """A slip is named only if it accounts for every result."""
    exercise = attempts.exercise
    for cause, slip in exercise.slips.items():
        with suppress(ArithmeticError, ValueError):  # A slip's own arithmetic may break down.
            if attempts.agree_with(slip):
                yield cause
    found, right = attempts.result(0), exercise.run(exercise.reference, attempts.trials[0])
    if not isinstance(found, Exception) and found.size == right.size:
        factor = float((np.vdot(right, found) / np.vdot(right, right)).real)
        if factor and attempts.agree_with(None, factor):
            times = f"a factor, since it always gives {factor:.4g} times the right result"
            yield "a wrong sign" if np.isclose(factor, -1) else times


def _names(answer: object) -> Iterator[str]:
    """The arguments that it never reads, and the notebook's variables that it does."""
    if not inspect.isfunction(answer):
        return
    code = answer.__code__
    inner = filter(inspect.iscode, code.co_consts)
    steps = [step for each in (code, *inner) for step in dis.get_instructions(each)]
    loads = [step for step in steps if "LOAD" in step.opname and "CONST" not in step.opname]
    read = {name for step in loads for name in np.ravel(step.argval)}  # A step may load two.
    if unused := [name for name in code.co_varnames[: code.co_argcount] if name not in read]:
        yield f"It never uses {', '.join(unused)}."
    outer = dict.fromkeys(step.argval for step in loads if step.opname == "LOAD_GLOBAL")
    values = Number | np.ndarray | list | System
    if left := [name for name in outer if isinstance(answer.__globals__.get(name), values)]:
        yield f"It reads {', '.join(left)} from the notebook, and not from its arguments."


def causes(attempts: Attempts, failed: int) -> Iterator[str]:
    """Sentences for the student. `failed` is the first trial that went wrong."""
    found, usual, trial = attempts.result(failed), attempts.trials[0], attempts.trials[failed]
    if not isinstance(found, Exception) and (slip := next(_slips(attempts), None)):
        yield f"The probable cause: {slip}."
        return
    if isinstance(found, NameError):
        yield "If that name comes from another cell, run that cell first."
    yield from _names(attempts.answer)
    if attempts.altered:
        yield f"It changes {' and '.join(sorted(attempts.altered))} in place."
    if len(usual) > 1 and len(changed := differences(usual, trial)) == 1:
        (name,) = changed
        if isinstance(trial.get(name), np.ndarray) and isinstance(usual[name], Number):
            yield f"It fails when {name} is an array, and it must take an array too."
        else:
            yield f"It is right for another input, which differs only in {name}."
