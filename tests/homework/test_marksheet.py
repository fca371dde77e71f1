"""marks.csv, as a spreadsheet opens it and as a teacher edits it."""

import codecs
import csv
import io
import json
import os
import shutil
import stat
from pathlib import Path

import pytest

from booktools import marking

from .work import (
    OLD_HAND_IN,
    OLD_MARKS,
    hand_in,
    right,
    rows,
)


@pytest.mark.parametrize("start", "=+-@")
def test_text_stays_text_in_a_spreadsheet(tmp_path, start):
    text = f'{start}1, "é" \\beta'
    hand_in(tmp_path, {f"{start}ü.ipynb": right(name=f"\t{start}Ğ", text=f"  {text}")})
    content = (tmp_path / "marks.csv").read_bytes()
    assert content.startswith(codecs.BOM_UTF8) and b"\r\r" not in content
    (row,) = rows(tmp_path / "marks.csv")
    expected = [f"'{start}ü.ipynb", f"'{start}Ğ", f"'{text}"]
    assert [row["file"], row["name"], row["q1 explanation"]] == expected


@pytest.mark.parametrize(
    ("encoding", "delimiter", "dropped", "late_name", "goes_to"),
    [
        ("utf-8-sig", ",", None, "Ğ", "marks.csv"),
        ("utf-8", ";", None, "Ğ", "marks.csv"),
        ("cp1252", ";", None, "Late", "marks.csv"),
        ("cp1252", ",", None, "Ğ", "marks-2.csv"),
        ("utf-16", "\t", None, "Late", "marks-2.csv"),
        ("utf-8-sig", ",", "flags", "Late", "marks-2.csv"),
    ],
)
def test_a_late_hand_in_leaves_the_teachers_marks(
    tmp_path, encoding, delimiter, dropped, late_name, goes_to
):
    hand_in(tmp_path, {"é.ipynb": right()})
    (row,) = rows(marks := tmp_path / "marks.csv")
    row = {"remarks": "Très bien"} | row | {"q1 numbers": "1", "q1 reasoning": "2"}
    row.pop(dropped, None)
    csv.writer(text := io.StringIO(), delimiter=delimiter).writerows([row, row.values()])
    marks.write_bytes(before := text.getvalue().rstrip().encode(encoding))

    assert "No hand-in is new or has changed." in marking.mark(tmp_path)
    assert marks.read_bytes() == before
    for _ in range(2):
        hand_in(tmp_path, {"late.ipynb": right(1002, name=late_name, gain_gap_db=0)})
    if goes_to == "marks.csv":
        assert marks.read_bytes().startswith(before)
        kept, late = rows(marks, encoding, delimiter)
        assert kept == row and late["q1 numbers"] == ("1,3" if delimiter == ";" else "1.3")
    else:
        assert marks.read_bytes() == before
        (late,) = rows(tmp_path / goes_to)
    assert late["name"] == late_name


def test_a_second_try_replaces_a_row_only_until_the_teacher_edits(marked, tmp_path):
    assert marked(right(power_w=1))["numbers total"] == "11.5"
    assert marked(right())["numbers total"] == "12"
    marks = tmp_path / "marks.csv"
    marks.write_bytes(marks.read_bytes().replace(b",12,", b",11,"))
    hand_in(tmp_path, {"homework.ipynb": right(power_w=2)})
    assert [row["numbers total"] for row in rows(marks)] == ["11", "11.5"]


def save_again(path):
    """As JupyterLab does on opening it."""
    notebook = json.loads(path.read_bytes())
    notebook["metadata"]["language_info"] = {"name": "python", "version": "3.13.1"}
    path.write_bytes(json.dumps(notebook, indent=2).encode())


def test_opening_a_hand_in_gives_no_second_row(marked, tmp_path):
    marked(right())
    marks = tmp_path / "marks.csv"
    marks.write_bytes(before := marks.read_bytes().replace(b",12,", b",11,"))
    save_again(tmp_path / "homework.ipynb")
    marking.mark(tmp_path)
    assert marks.read_bytes() == before
    hand_in(tmp_path, {"homework.ipynb": right(text="A better reason.")})
    assert len(rows(marks)) == 2


def test_a_released_hand_in_gets_the_row_that_it_had(tmp_path):
    shutil.copy(OLD_HAND_IN, tmp_path / "homework.ipynb")
    marking.mark(tmp_path)
    ((now,), (then,)) = rows(tmp_path / "marks.csv"), rows(OLD_MARKS)
    assert [name for name in then if now[name] != then[name]] == ["q1 reasoning", "stamp"]


@pytest.mark.parametrize("opened", [False, True])
@pytest.mark.parametrize(
    ("encoding", "old", "new"),
    [
        ("utf-8-sig", "", ""),
        ("utf-8-sig", ",1.5,", ",,"),  # As it was written
        ("cp1252", ",", ";"),
        ("utf-16", ",", "\t"),
    ],
)
def test_released_marks_keep_their_rows(tmp_path, opened, encoding, old, new):
    shutil.copy(OLD_HAND_IN, tmp_path / "homework.ipynb")
    text = OLD_MARKS.read_bytes().decode("utf-8-sig").replace(old, new)
    (marks := tmp_path / "marks.csv").write_bytes(before := text.encode(encoding))
    if opened:
        save_again(tmp_path / "homework.ipynb")
    report = marking.mark(tmp_path)
    assert list(tmp_path.glob("*.csv")) == [marks] and marks.read_bytes() == before
    assert any(line.startswith("homework.ipynb") for line in report) == opened


@pytest.mark.parametrize(("name", "seed"), [("late.ipynb", 2024), ("homework.ipynb", 1001)])
def test_released_marks_gain_a_row_for_another_name_or_seed(tmp_path, name, seed):
    marks = Path(shutil.copy(OLD_MARKS, tmp_path))
    for _ in range(2):
        hand_in(tmp_path, {name: right(seed)})
    kept, late = rows(marks)
    assert [kept] == rows(OLD_MARKS) and late["numbers total"] == "12"


@pytest.mark.skipif(os.name == "nt", reason="Windows has no such modes")
@pytest.mark.parametrize("edit", [(b"", b""), (b",12,", b",11,"), (b"flags", b"remarks")])
def test_the_marks_keep_their_permissions(marked, tmp_path, edit):
    marked(right())
    marks = tmp_path / "marks.csv"
    marks.write_bytes(marks.read_bytes().replace(*edit))
    marks.chmod(0o640)
    hand_in(tmp_path, {"late.ipynb": right(1002)})
    assert sum(len(rows(path)) for path in tmp_path.glob("*.csv")) == 2
    assert {stat.S_IMODE(path.stat().st_mode) for path in tmp_path.glob("*.csv")} == {0o640}
