"""No build step runs on the stale half of a pair, and none overwrites the edited half."""

import os

import jupytext
import nbformat
import pytest

from booktools import build, pairs, study


@pytest.fixture
def edit(tmp_path, monkeypatch):
    """Make a pair that agrees, and return a function that edits one half, or only touches it."""
    for module in (pairs, study):
        monkeypatch.setattr(module, "ROOT", tmp_path)
    (tmp_path / "notebooks").mkdir()

    def write(suffix, code, when=2):
        path = tmp_path / "notebooks" / f"page{suffix}"
        notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(code)])
        jupytext.write(notebook, path, fmt="py:percent" if suffix == ".py" else "ipynb")
        os.utime(path, (when, when))
        return path

    for suffix in (".py", ".ipynb"):
        write(suffix, "x = 1", when=1)
    return write


@pytest.mark.parametrize("suffix", [".py", ".ipynb"])
def test_a_pair_that_agrees_is_current_whichever_half_is_newer(edit, suffix):
    assert pairs.committed() == [edit(suffix, "x = 1").with_suffix(".ipynb")]


@pytest.mark.parametrize("step", [lambda: build.build("quick"), lambda: build.preview([])])
@pytest.mark.parametrize(
    ("suffix", "remedy"),
    [(".py", "make notebooks ONLY=notebooks/page.py"), (".ipynb", "jupytext --to py:percent")],
)
def test_the_book_is_not_built_from_a_stale_half(edit, step, suffix, remedy):
    edit(suffix, "x = 2")
    with pytest.raises(SystemExit, match=f"page{suffix} was edited.*{remedy}"):
        step()


def test_a_new_script_needs_its_notebook(edit):
    edit(".ipynb", "x = 1").unlink()
    with pytest.raises(SystemExit, match="make notebooks ONLY"):
        pairs.committed()


@pytest.mark.parametrize("step", [pairs.refresh, lambda path: study.run(path.stem)])
def test_an_edit_to_the_notebook_alone_is_neither_lost_nor_passed_over(edit, step):
    path = edit(".ipynb", "x = 2")
    with pytest.raises(SystemExit, match=r"page\.py is out of date"):
        step(path.with_suffix(".py"))
    assert "x = 2" in path.read_text(encoding="utf-8")
