"""The chapters' own solutions, and a way to hand one to its check as a notebook would."""

import ast
from itertools import pairwise
from pathlib import Path

import jupytext
import pytest

from mimo_ee.exercises import EXERCISES
from mimo_ee.exercises.verdict import verdict

ROOT = Path(__file__).parents[2]


def _function(source):
    return [node.name for node in ast.parse(source).body if isinstance(node, ast.FunctionDef)][-1]


@pytest.fixture(scope="session")
def cells():
    """Each exercise's solution and check, by the name of its function."""
    return {
        _function(cell.source): (cell.source, after.source)
        for path in ROOT.glob("notebooks/[!.]*.py")
        for cell, after in pairwise(jupytext.read(path).cells)
        if "answer" in cell.metadata.get("tags", [])
    }


@pytest.fixture(scope="session")
def solutions(cells):
    return {name: solution for name, (solution, _) in cells.items()}


@pytest.fixture(params=EXERCISES)
def name(request):
    """Each exercise."""
    return request.param


@pytest.fixture(scope="session")
def says():
    def run(name, *sources):
        namespace = {}
        for source in sources:
            exec(source, namespace)
        return verdict(EXERCISES[name], namespace)

    return run
