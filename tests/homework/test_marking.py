"""How hand-ins are read, and what is flagged."""

import json
import re
import sys
import tracemalloc
from copy import deepcopy

import pytest
from nbformat.v4 import new_code_cell, new_notebook

from booktools import ROOT, homework, marking
from mimo_ee.exercises.homework import NUMBERS

from .work import cell_with, edited, filled, hand_in, printed, right, rows


@pytest.mark.slow
def test_the_finished_homework_earns_full_marks_however_it_was_saved(ran, marked):
    done = deepcopy(ran["done"])
    row = marked(done)
    assert (row["name"], row["seed"], row["numbers total"]) == ("Student", "1001", "12")
    assert row["q6 explanation"] == "CRITERION: Because. EXPLANATION: Because."

    done.cells.reverse()
    done.cells += [deepcopy(cell_with(done, "power_w")), *homework.notebook().cells]
    for cell in done.cells:
        del cell["id"], cell["metadata"]
        cell.execution_count = None
        cell.source = cell.source.replace("\n", "\r\n").splitlines(keepends=True)
        for output in cell.get("outputs", []):
            output.text = output.get("text", "").splitlines(keepends=True)
    again = marked(done)
    assert (again["numbers total"], again["flags"]) == ("12", "")


IF_IT_PARSES = ([3], "stale") if sys.version_info >= (3, 12) else ([], "")
"""An edit in Python 3.12's syntax. An older marker cannot read it, and trusts the saved output."""


@pytest.mark.parametrize(
    ("old", "new", "doubted", "words"),
    [
        ("power_w=watts", "power_w=2 * watts", [2], "stale, as its cell was edited"),
        ("percent=10.3", "percent=lost[40]", [3], "stale, as its cell was edited"),
        ("(antennas - users)", "antennas", [1, 2], "stale, as the code behind it"),
        ("max_iterations=60", "max_iterations=6", [4, 5], "stale, as the code behind it"),
        ("    lost[db] =", "lost[db] =", [3], "stale, as the code behind it"),
        ("seed=1001", "seed=1002", [1, 2, 3, 4, 5, 6], "stale, as it ran with the seed 1001"),
        ("power_w=", "power=", [2], "no place is called power"),
        ("sheet.answer(\n    4,", "print(", [4], "its cell is missing"),
        ("sheet.check()", "sheet.answer(2, power_w=40)", [2], "different values for power_w"),
        ("'Student'", "'Another'", [], ""),
        ("=lost[0]", '=float(f"{dict(a=lost[0])["a"]}")', *IF_IT_PARSES),
        ("    lost[db] =", '    print(f"{dict(a=1)["a"]}")\n    lost[db] =', *IF_IT_PARSES),
        ("Because.", "On second thoughts.", [], ""),
        ("percent=10.3", "percent=10.32", [], ""),
        ("rate, watts = ", "# A remark\n\nprint(1)\nrate,watts=", [], ""),
        ("rate, watts = ", 'print(f"{dict(a=1)["a"]}")\nrate, watts = ', [], ""),
    ],
)
@pytest.mark.slow
def test_an_edit_after_running_is_flagged_if_it_matters(ran, marked, old, new, doubted, words):
    row = marked(edited(ran["done"], old, new))
    assert [row[f"q{n} numbers"] for n in NUMBERS] == ["" if n in doubted else "2" for n in NUMBERS]
    assert row["numbers total"] == ("" if doubted else "12")
    assert words in row["flags"] if doubted else not row["flags"]


@pytest.mark.slow
def test_an_unsaved_answer_is_no_zero_and_no_code_is_run(ran, marked, tmp_path):
    trace = tmp_path / "ran"
    notebook = edited(ran["done"], "=spread", f"=open({str(trace)!r}, 'w')")
    cell_with(notebook, "gain_gap_db").outputs = []
    cell_with(notebook, "power_w").outputs = [{"output_type": "error", "ename": "NameError"}]
    row = marked(notebook)
    assert [row[f"q{n} numbers"] for n in (1, 2, 3)] == ["", "", "2"]
    assert "1: unsaved" in row["flags"] and "2: unsaved, as its cell ended in NameE" in row["flags"]
    assert row["q1 explanation"] == "Because." and not trace.exists()


@pytest.mark.slow
@pytest.mark.parametrize(
    "style",
    [
        *("indented answer", "indented seed", "indented working"),
        *("timed in an answer", "timed value", "timed statement"),
        *("lifted", "released"),
    ],
)
def test_code_that_ran_keeps_its_marks(ran, marked, style):
    row = marked(ran[style])
    assert (row["numbers total"], row["flags"]) == ("12", "")


@pytest.mark.slow
def test_a_cell_that_is_read_from_its_output_is_still_checked(ran, marked):
    row = marked(edited(ran["indented answer"], "seed=1001", "seed=1002"))
    assert row["q2 numbers"] == "" and "2: stale, as it ran with the seed 1001" in row["flags"]

    notebook = deepcopy(ran["indented answer"])
    (output,) = cell_with(notebook, "power_w").outputs
    output.text = re.sub(r"power_w = .*", "power_w = 40", output.text)
    row = marked(notebook)
    assert row["q2 numbers"] == "1.5" and "2 was read from its output" in row["flags"]


@pytest.mark.slow
def test_a_cell_that_never_ran_hides_no_stale_answer(ran, marked):
    notebook = edited(ran["done"], "(antennas - users)", "antennas")
    notebook.cells.append(new_code_cell("1 +"))
    notebook.cells[-1].outputs = [{"output_type": "error", "ename": "SyntaxError"}]
    assert "1: stale" in marked(notebook)["flags"]


@pytest.mark.slow
def test_marks_that_a_changed_variable_may_have_cost_are_left_to_the_teacher(ran, marked):
    notebook = ran["lifted and used"]
    assert "`system` has changed" in printed(notebook.cells[-1])
    row = marked(notebook)
    assert [row[f"q{n} numbers"] for n in NUMBERS] == ["2", "2", "2", "", "2", "2"]
    assert "4: `system` had been changed" in row["flags"]


@pytest.mark.parametrize("text", ["10.3 %", "10,3"])
def test_a_cell_with_neither_valid_code_nor_output_is_no_zero(marked, text):
    row = marked(right(loss_at_40_db_percent=text))
    assert (row["q3 numbers"], row["numbers total"]) == ("", "")
    assert row["flags"].startswith("Question 3: unsaved") and "cannot be parsed" in row["flags"]


def test_an_empty_place_earns_nothing_and_says_so(marked):
    row = marked(right(gain_gap_db="...", text=""))
    assert (row["q1 numbers"], row["q1 explanation"], row["flags"]) == ("1.3", "(empty)", "")
    assert row["q1 wrong"] == "gain_gap_db is empty"


@pytest.mark.parametrize("text", ["41,8", "41.8 dB"])
def test_an_answer_that_is_not_a_number_is_left_to_the_teacher(marked, text):
    row = marked(right(gain_gap_db=repr(text)))
    assert (row["q1 numbers"], row["numbers total"]) == ("", "")
    assert f"gain_gap_db is not a number: {text}" in row["flags"]
    assert "would earn 1.3" in row["q1 wrong"] and f"{text} (key: 41.84)" in row["q1 wrong"]


def test_hand_ins_are_read_one_at_a_time(tmp_path):
    notebook, size = right(), 1_000_000
    notebook.cells[0].source = "x" * size
    hand_in(tmp_path, {f"{n}.ipynb": notebook for n in range(12)})
    tracemalloc.start()
    marking.mark(tmp_path)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 6 * size


@pytest.mark.slow
def test_every_notebook_in_a_platforms_export_gets_a_row(ran, tmp_path):
    older = ["# 1. Near and far", "seed = 1002\ngains = Cell(users=50).draw_gains(seed)"]
    flagged = {
        "a_123_file/homework.ipynb": (right(1002), "shared with older.ipynb"),
        "older.ipynb": (new_notebook(cells=list(map(new_code_cell, older))), "by eye"),
        "blank.ipynb": (ran["blank"], "The name is missing. The seed is still 0."),
        "no seed.ipynb": (edited(right(), "seed=1001", "seed='mine'"), "The seed is missing"),
        "wrong seed.ipynb": (filled(5, gain_gap_db=1), "No number is right"),
        "chapter.ipynb": ((ROOT / "notebooks/index.ipynb").read_bytes(), "not the homework"),
        "empty.ipynb": (b"", "Unreadable: the file is empty"),
        "cut.IPYNB": (json.dumps(right()).encode()[:900], "Unreadable"),
        "picture.ipynb": (b"\x89PNG\xff", "Unreadable"),
        "list.ipynb": ({"cells": [1]}, "Unreadable"),
    }
    passed_over = [".ipynb_checkpoints/b-checkpoint.ipynb", "__MACOSX/._b.ipynb", "c.pdf"]
    files = {name: content for name, (content, _) in flagged.items()}
    report = hand_in(tmp_path, files | dict.fromkeys(["b.ipynb", *passed_over], right()))
    found = {row["file"]: row for row in rows(tmp_path / "marks.csv")}
    assert found.keys() == {*flagged, "b.ipynb"} and found["b.ipynb"]["flags"] == ""
    assert [name for name in flagged if flagged[name][1] not in found[name]["flags"]] == []
    totals = {name: row["numbers total"] for name, row in found.items() if row["numbers total"]}
    assert totals == {"a_123_file/homework.ipynb": "12", "b.ipynb": "12", "wrong seed.ipynb": "0"}
    assert "These are not notebooks, and have no row: c.pdf" in report


@pytest.mark.parametrize(
    ("words", "error"),
    [
        ([], "either some seeds or --mark"),
        (["-1"], "must not be negative"),
        (["--mark", "absent"], "absent is not a folder"),
        (["--mark", "."], "there is no .ipynb file"),
    ],
)
def test_the_command_names_a_fault(monkeypatch, capsys, tmp_path, words, error):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "argv", ["key.py", *words])
    with pytest.raises(SystemExit):
        marking.main()
    assert error in capsys.readouterr().err and not list(tmp_path.iterdir())
