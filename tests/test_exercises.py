"""Each exercise's check passes on its solution, and not on its stub or on a typical mistake."""

import ast
import re
import tomllib
from itertools import pairwise
from pathlib import Path

import jupytext
import pytest

from booktools import stubs

ROOT = Path(__file__).parents[1]
BOOK = {path.stem: jupytext.read(path).cells for path in sorted(ROOT.glob("notebooks/*.py"))}


def tagged(cell, tag):
    return tag in cell.metadata.get("tags", [])


def function(source):
    return [node.name for node in ast.parse(source).body if isinstance(node, ast.FunctionDef)][-1]


CODING = [
    pytest.param(name, cell.source, after.source, id=f"{name}-{function(cell.source)}")
    for name, cells in BOOK.items()
    for cell, after in pairwise(cells)
    if tagged(cell, "answer")
]


@pytest.fixture
def says(capsys, monkeypatch):
    monkeypatch.chdir(ROOT)

    def run(answer, check):
        namespace = {}
        exec(answer, namespace)
        defined = set(namespace)
        exec(stubs.private(check), namespace)
        assert [name for name in set(namespace) - defined if not name.startswith("_")] == []
        return re.findall(r"(?m)^(?:Right|Not right|Not done yet).*", capsys.readouterr().out)

    return run


@pytest.mark.parametrize(("name", "answer", "check"), CODING)
def test_the_solution_is_right(says, name, answer, check):
    assert set(says(answer, check)) == {"Right."}


@pytest.mark.parametrize(("name", "answer", "check"), CODING)
def test_the_stub_is_not_done_yet(says, name, answer, check):
    said = says(stubs.stub(answer), check)
    assert {line.partition(":")[0] for line in said} == {"Not done yet"}


@pytest.mark.parametrize(("name", "answer", "check"), CODING)
def test_a_typical_mistake_is_named(says, name, answer, check):
    listed = tomllib.loads((ROOT / "tests" / "exercises" / f"{name}.toml").read_text("utf-8"))
    for mistake in listed[function(answer)]:
        assert mistake["old"] in answer
        said = says(answer.replace(mistake["old"], mistake["new"]), check)
        wrong = [line for line in said if line.startswith("Not right")]
        assert mistake["says"] in " ".join(wrong), mistake


@pytest.mark.parametrize("name", [name for name in BOOK if "{exercise}" in str(BOOK[name])])
def test_every_exercise_has_a_check_or_a_hint(name):
    cells = BOOK[name]
    starts = [index for index, cell in enumerate(cells) if "{exercise}" in cell.source]
    for start, end in pairwise([*starts, len(cells)]):
        own = cells[start:end]
        answers = [after for cell, after in pairwise(own) if tagged(cell, "answer")]
        assert all(tagged(after, "check") for after in answers), own[0].source
        hints = [c for c in own if "{dropdown} Hint" in c.source and not tagged(c, "solution")]
        assert answers or hints, own[0].source


def test_a_stub_opens_only_the_marked_statements():
    solution = """\
def f(a):
    b = a + 1
    # you: twice b
    c, d = (
        2 * b, 0
    )
    c += d  # you: add d
    return c"""
    assert stubs.stub(solution).splitlines()[3:] == [
        "def f(a):",
        "    b = a + 1",
        "    c, d = todo()  # twice b",
        "    c += todo()  # add d",
        "    return c",
    ]
    with pytest.raises(ValueError, match="must mark an assignment"):
        stubs.stub("def f(a):\n    if a:  # you: the test\n        return 1")
