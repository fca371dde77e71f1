"""A researcher's own functions, and the same method in a sweep and in a plain loop."""

import ast
from pathlib import Path

import numpy as np

from mimo_ee import Cell, System, energy_efficiency, sweep
from mimo_ee.model.channel import stream
from mimo_ee.model.efficiency import Objective
from mimo_ee.search.problem import Problem

POINT = {"rf_chains": 15, "csi": "imperfect"}
PAGE = Path(__file__).parents[1] / "notebooks" / "your_study.py"


def from_the_page(name):
    """One function of the book's page, without running its sweeps."""
    nodes = ast.parse(PAGE.read_text(encoding="utf-8")).body
    (node,) = (node for node in nodes if getattr(node, "name", None) == name)
    exec(ast.unparse(node), namespace := {"np": np})
    return namespace[name]


greedy, panels = from_the_page("greedy"), from_the_page("panels")


def strongest_first(problem, rng):
    order, antennas = np.argsort(-problem.gains), problem.system.max_antennas
    best = max(range(1, antennas), key=lambda count: problem.ee(order[:count], antennas))
    return order[:best], antennas


def in_a_sweep(method, drops):
    return sweep(method=method, realizations=drops, jobs=1, progress=False, **POINT).ee_mean[0]


def in_a_loop(method, drops):
    system, cell, values = System(**POINT), Cell(), []
    for drop in range(drops):
        gains = cell.draw_gains(stream(0, drop, 0))
        problem = Problem(system, Objective(system, gains), "numba")
        values.append(energy_efficiency(system, gains, *method(problem, stream(0, drop, 1))))
    return np.mean(values)
