"""The first class pack's chapters read each other's files. They still can, but never by a guess."""

import nbformat
import pytest

from mimo_ee.report.exercises import earlier, todo, verdict


def save(folder, name, code):
    cell = nbformat.v4.new_code_cell(code, metadata={"tags": ["answer"]})
    nbformat.write(nbformat.v4.new_notebook(cells=[cell]), folder / name)


def test_it_finds_one_saved_function_and_refuses_two(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert "no chapter here" in verdict(earlier("f"), 1)
    save(tmp_path, "chapter.ipynb", "def f(): return 1")
    assert verdict(earlier("f"), 1) == "Right."
    save(tmp_path, "chapter-Copy1.ipynb", "def f(): return 2")
    with pytest.raises(NotImplementedError, match=r"chapter-Copy1\.ipynb and chapter\.ipynb each"):
        earlier("f")()


@pytest.mark.parametrize(
    ("attempt", "words"),
    [
        (lambda: None, "returns nothing"),
        (lambda: [1.0], "the shape (1,)"),
        (lambda: [-1.0, -2.0], "a wrong sign"),
        (lambda: [1.0, 2.5], "gives 2.5 where 2 is expected"),
        (lambda: [1.0, float("nan")], "gives nan"),
        (lambda: 1 / 0, "ZeroDivisionError"),
        (todo, "Not done yet"),
    ],
)
def test_its_checks_say_what_is_wrong(attempt, words):
    assert words in verdict(attempt, [1.0, 2.0])
