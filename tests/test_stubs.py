"""Every exercise has a check or a hint, and a stub opens only what the student writes."""

from itertools import pairwise
from pathlib import Path

import jupytext
import pytest

from booktools import stubs

ROOT = Path(__file__).parents[1]
BOOK = {path.stem: jupytext.read(path).cells for path in sorted(ROOT.glob("notebooks/[!.]*.py"))}


def tagged(cell, tag):
    return tag in cell.metadata.get("tags", [])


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
