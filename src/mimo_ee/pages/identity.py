"""Short names for an experiment and for the model, which change when their results could.

A comment, a tidied module or another version of Python or of a library changes neither.
"""

import ast
import dis
import hashlib
import linecache
from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from types import CodeType, FunctionType

import numpy as np

from mimo_ee._solve import solve
from mimo_ee._storage import source_digest
from mimo_ee.model.allocation import ALLOCATIONS, allocation_weights
from mimo_ee.model.channel import Cell
from mimo_ee.model.efficiency import Objective, violation
from mimo_ee.model.system import CHOICES, System
from mimo_ee.pages.first_cell import CELL_MARK
from mimo_ee.pages.parameters import defaults
from mimo_ee.study import bjornson
from mimo_ee.study.grid import build


def _digest(value: object) -> str:
    return hashlib.sha256(ascii(value).encode()).hexdigest()[:16]


def _outline(node: object) -> object:
    """A syntax tree, less its docstrings and the empty fields that differ between Pythons."""
    if isinstance(node, list):
        return [_outline(item) for item in node if not _is_docstring(item)]
    if isinstance(node, ast.AST):
        parts = sorted(ast.iter_fields(node))
        return type(node).__name__, [(k, _outline(v)) for k, v in parts if v not in (None, [])]
    return node


def _is_docstring(node: object) -> bool:
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)


def of_code(source: str) -> str:
    """The name of some code.

    >>> of_code("x = f( 1 )  # one") == of_code("x = f(1)") != of_code("x = f(2)")
    True
    """
    return _digest(_outline(ast.parse(source)))


def cell_of(function: object) -> str:
    """The cell that defined a function, in a kernel or a script. Empty if it was not kept."""
    if not isinstance(function, FunctionType):
        return ""
    code = function.__code__
    lines, at = linecache.getlines(code.co_filename), code.co_firstlineno
    return CELL_MARK.split("".join(lines[:at]))[-1] + CELL_MARK.split("".join(lines[at:]))[0]


def _globals_read(code: CodeType) -> Iterator[str]:
    yield from (step.argval for step in dis.get_instructions(code) if step.opname == "LOAD_GLOBAL")
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from _globals_read(inner)


def of_experiment(experiment: object) -> str | None:
    """The name of an experiment's cell, and of what it uses from other cells. None in any doubt."""
    if not isinstance(experiment, FunctionType):
        return None
    namespace, waiting = experiment.__globals__, [experiment]
    parts: dict[str, object] = {}
    while waiting:
        function = waiting.pop()
        if function.__closure__ or not (cell := cell_of(function)):
            return None
        parts[f"{function.__name__} in {of_code(cell)}"] = function.__defaults__
        for name in {*_globals_read(function.__code__)} & namespace.keys() - parts.keys():
            value = namespace[name]
            if isinstance(value, FunctionType) and value.__globals__ is namespace:
                waiting.append(value)
            elif getattr(value, "__module__", None) == "__main__":  # Such as a class of its own
                return None
            # What it imports goes by its last name, and any other value by how it prints.
            parts[name] = getattr(value, "__name__", "").split(".")[-1] or ascii(value)
            if "..." in str(parts[name]):  # A long array prints only in part.
                return None
    return _digest([experiment.__name__, sorted(parts.items())])


def _probes() -> Iterator[float]:
    """A drop; (41) and (42) in every case, from small selections to large; a search; a baseline."""
    rng = np.random.default_rng(0)
    gains = Cell(users=150).draw_gains(rng)
    yield from gains[:3]
    antennas = np.array([2, 5, 15, 16, 33, 60, 128, 220])
    users = np.array([1, 2, 14, 3, 20, 50, 70, 150])
    x = np.hstack([np.arange(150) < users[:, None], np.arange(220) < antennas[:, None]])
    yield from violation(antennas, users[::-1], 15, 14)

    axes = {**CHOICES, "antennas": [220], "snr_db": [0, 130]}  # At 130 dB amplifiers draw watts.
    for case in product(*axes.values()):
        system = build(System, dict(zip(axes, case, strict=True)), axes)
        yield Objective(system, gains)(x).sum()
    for allocation in ALLOCATIONS:
        weights = allocation_weights(allocation, gains, 220, rng)
        yield Objective(System(antennas=220, csi="imperfect"), gains, weights)(x).sum()

    run = solve(System(antennas=16), gains[:8], backend="numpy", history=True, max_iterations=4)
    if run.history and run.history.probabilities is not None:
        yield from run.history.probabilities[-1, :8]
    for csi in CHOICES["csi"]:
        theirs = replace(bjornson.SYSTEM, csi=csi, snr_db=bjornson.snr_db(1.0))
        yield bjornson.baseline_ee(theirs, antennas, users, 0.7).sum()


def of_model() -> str | None:
    """The name of the defaults, and of what the model gives on some probes, to eight figures."""
    if source_digest("study/runs") is None:  # It was edited after this kernel had imported it.
        return None
    try:
        return _digest([sorted(defaults().items()), [f"{value:.7e}" for value in _probes()]])
    except (ArithmeticError, ValueError):  # An edited model need not hold at every probe.
        return None
