"""The workbook is the chapters' own thread, and the pack leads a student through it."""

import os
import re
import runpy
import shutil
from pathlib import Path

import nbformat
import pytest

from booktools import students
from booktools.myst import prose
from mimo_ee.exercises import EXERCISES

ROOT = Path(__file__).parents[1]


@pytest.fixture(scope="module")
def pack():
    return students.copies()


def asked(notebook):
    sources = [c.source for c in notebook.cells if "check" in c.metadata.get("tags", [])]
    return [re.search(r'check\("(\w+)"', source)[1] for source in sources]


def test_it_has_the_main_threads_exercises_in_order_and_links_their_chapters(pack):
    workbook = pack["workbook.ipynb"]
    nbformat.validate(workbook)
    main = [name for name in pack if name.startswith(("sec", "structure"))]
    thread = asked(workbook)
    assert thread == [function for name in main for function in asked(pack[name])]
    assert all(f"]({name})" in prose(workbook) for name in main)
    for index, function in enumerate(thread):
        assert all(earlier.name in thread[:index] for earlier in EXERCISES[function].needs)


def test_it_calls_the_students_own_functions_and_ends_in_blank_cells(pack):
    cells = pack["workbook.ipynb"].cells
    code = [cell.source for cell in cells if cell.cell_type == "code"]
    assert not re.search(r"reference|earlier|# you:", "\n".join(code))
    assert code[-3:] == ["", "", ""]


def test_it_shows_each_equation_that_it_names_and_no_markup(pack):
    text = prose(pack["workbook.ipynb"])
    assert {f"\\tag{{{n}}}" in text for n in re.findall(r"\((\d\d?)\)", text)} == {True}
    assert re.findall(r"(?m)\{\{ .*|```\{.*|\{ref\}.*|^\(\S+\)=$", text) == []


def test_a_question_in_words_has_its_answer_in_a_fold_below_its_check(pack):
    cells = pack["workbook.ipynb"].cells
    asking = [i for i, cell in enumerate(cells) if re.search(r'id="ex-[^?]*\?', cell.source)]
    folds = [i for i, cell in enumerate(cells) if cell.source.startswith("<details>")]
    assert asking and folds == [index + 3 for index in asking]


def test_the_lines_for_a_stuck_student_can_be_pasted(pack):
    (lines,) = re.findall(r"(?ms)^```python\n(.*?)^```$", prose(pack["workbook.ipynb"]))
    exec(lines, namespace := {})
    assert namespace["zf_rate"] is EXERCISES["zf_rate"].reference


def test_the_contents_come_first_and_list_every_notebook_once(pack):
    listed = re.findall(r"\]\((\S+)\)", prose(pack[min(pack)]))
    assert sorted([min(pack), *listed]) == sorted(pack)
    assert listed[0] == "workbook.ipynb"
    assert listed.index("sec5b_algorithm2.ipynb") < listed.index("fig01_frame.ipynb")


def test_a_read_only_pack_is_copied_home_once(tmp_path, monkeypatch):
    pack, home = tmp_path / "share/class", tmp_path / "home"
    (pack / "notebooks").mkdir(parents=True)
    (pack / "notebooks/workbook.ipynb").write_bytes(b"new")
    own_folder = runpy.run_path(shutil.copy(ROOT / "book/pack/start.py", pack))["own_folder"]
    monkeypatch.setattr(Path, "home", lambda: home)
    assert own_folder() == pack.resolve()

    def refuse(path):  # Permissions do not stop root, who may be running this.
        raise PermissionError(13, os.strerror(13), path)

    monkeypatch.setattr(Path, "touch", refuse)
    assert own_folder() == home / "class"
    (work := home / "class/notebooks/workbook.ipynb").write_bytes(
        work.read_bytes() + b" and solved"
    )
    own_folder()
    assert work.read_bytes() == b"new and solved"
