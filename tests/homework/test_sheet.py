"""The homework's notebook, what it tells the student, and its key."""

import json
import os
import re
import sys

import nbformat
import pytest

from booktools import ROOT, homework, key, marking, students
from mimo_ee import Cell, System, solve
from mimo_ee.exercises.homework import HEADING, NUMBERS, TEXTS, Code, Sheet

from .work import ALL_PLACES, by_the_equations, printed

RELEASED_KEY = """\
Seed 1001
  1. 41.84 dB; 8.954 and 0.04599 bit/s/Hz
  2. 509 Mbit/s, 36.76 W, 13.84 Mbit/J; 20 antennas
  3. 38.34% at 0 dB, 10.32% at 40 dB
  4. 15.91 Mbit/J in 60 evaluations; 20.61 Mbit/J in 260 evaluations; 24.45 Mbit/J in 2,623 \
evaluations
  5. 24.55 Mbit/J, 15 × 10 with 15 chains; 29.98 Mbit/J, 39 × 22 with no limit; short by 35.19%, \
16.02%, 0.39%
  6. 0.768 [0.6691, 0.867] Mbit/J, 15.6%
"""


def test_the_key_prints_what_it_was_released_with(monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", ["key.py", "1001"])
    marking.main()
    assert capsys.readouterr().out.startswith(RELEASED_KEY)


@pytest.mark.parametrize("seed", [7, 20261234])
def test_the_key_agrees_with_the_equations(seed):
    ours = {place: key.numbers(seed)[place] for place in ALL_PLACES}
    assert ours == pytest.approx(by_the_equations(seed), rel=1e-9, abs=1e-9)


def test_the_key_is_the_same_in_a_shell_that_asks_for_numpy(monkeypatch):
    monkeypatch.setenv("MIMO_EE_BACKEND", "numpy")
    assert key.numbers.__wrapped__(1001)["evaluations_128"] == 2623
    assert os.environ["MIMO_EE_BACKEND"] == "numpy"


def test_the_page_has_every_place_and_its_notebook_stands_alone():
    notebook = students.copies()["homework.ipynb"]
    nbformat.validate(notebook)
    code = [Code(cell.source) for cell in notebook.cells if cell.cell_type == "code"]
    assert not any(cell.unparsed for cell in code)
    places = {entry.question: set(entry.typed) for cell in code for entry in cell.entries()}
    assert places == {HEADING: {"name", "seed"}} | {n: {*NUMBERS[n], *TEXTS[n]} for n in NUMBERS}
    text = "\n".join(cell.source for cell in notebook.cells)
    assert "earlier" not in text
    cited = re.findall(r"#eq-(\d+)", (ROOT / "book/homework.md").read_text("utf-8"))
    assert set(cited) == set(re.findall(r"\\tag\{(\d+)\}", text))


@pytest.mark.slow
def test_the_notebook_says_what_is_missing(ran):
    blank, done, slips = ran["blank"], ran["done"], ran["slips"]
    last = printed(blank.cells[-1])
    assert "seed is still 0" in last and "name is still empty" in last
    assert all(place in last for place in [*ALL_PLACES, "criterion", "explanation"])
    assert printed(done.cells[-1]).startswith("Every place is filled")
    assert "Careful" not in json.dumps([blank, done])
    assert re.findall(r"`(\w+)` has changed", printed(slips.cells[1])) == ["seed", "gains"]
    assert re.findall(r"`(\w+)` has changed", printed(slips.cells[2])) == ["seed", "gains"]
    assert printed(slips.cells[2]).splitlines()[2:] == [
        "Question 1. There is no place called weakest.",
        "Question 1. Still empty: weakest_bit_s_hz, explanation.",
        "Question 1. Not a number: gain_gap_db, strongest_bit_s_hz.",
    ]


@pytest.mark.parametrize("seed", [-1, 1.5, "abc", None, True])
def test_a_seed_is_a_whole_number(seed):
    with pytest.raises(ValueError, match="seed must be a whole number"):
        Sheet(seed=seed)


@pytest.mark.parametrize(
    ("question", "needed"),
    [(1, {10}), (2, {10, 17, 18, 19, 32, 33, 34, 35, 36, 37}), (3, {23, 25, 27, 31})],
)
def test_a_question_cites_each_equation_that_its_answer_is_worked_out_from(question, needed):
    (text,) = (c.source for c in homework.notebook().cells if c.source[:6] == f"### {question}.")
    assert set(map(int, re.findall(r"#eq-(\d+)", text))) == needed


def test_question_4s_call_gives_the_key_whatever_has_become_of_system():
    (text,) = (c.source for c in homework.notebook().cells if c.source.startswith("### 4."))
    names = {"solve": solve, "System": System, "system": System(), "seed": 1001, "n": 8}
    run = eval(re.search(r"`(solve.*?)`", text)[1], names | {"gains": Cell().draw_gains(1001)})
    assert run.ee / 1e6 == key.numbers(1001)["ee_8_mbit_j"]
