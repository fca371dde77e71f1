"""A book of three pages, built again after each kind of edit: by papermill and Sphinx, for real.

Only the slides and the class pack are stood in for, since they need the whole book.
"""

import contextlib
import shutil
import subprocess
import sys
import tomllib
import zipfile
from pathlib import Path

import jupytext
import nbformat
import pytest
from bs4 import BeautifulSoup

from booktools import ROOT, build, checkout, class_pack, contents, pairs, runner, stamps

READ = ["src/model.py", "book/published/table.csv", "book/live/cell.js", "notebooks/data/scene.txt"]
LOG = 'print("{}", file=open("ran.txt", "a"), flush=True)'
SAVE = """
from pathlib import Path
from IPython.display import Markdown

Path(output_dir, "claims.csv").write_text("{}")
Markdown(f'<a href="{{output_dir}}/claims.csv">CSV</a>')
"""
FILES = {
    **{name: f"first = {name!r}\n" for name in READ},
    "_config.yml": """
title: A small book
only_build_toc_files: true
execute: {execute_notebooks: "off"}
bibtex_bibfiles: [book/references.bib]
sphinx:
  config:
    html_static_path: [book/_static]
    html_theme_options: {navbar_persistent: []}
    nb_render_markdown_format: myst
""",
    "_toc.yml": """
format: jb-book
root: notebooks/index
parts:
  - caption: First part
    chapters: [{file: book/get_started}, {file: notebooks/verdicts}]
""",
    "book/get_started.md": """(start)=
# First title

<!-- online -->

```{literalinclude} ../src/model.py
```

```{bibliography}
:all:
```
""",
    "book/bibliography.md": "# Not in the contents",
    "book/references.bib": "@misc{one, title={First work}}",
    "book/_static/book.css": "/* first */",
    "book/slides/deck.md": "First slide",
    "book/booktools/pages.py": "first = 1",
    "notebooks/index.py": f"""{pairs.HEADER}
# %% [markdown]
# # Front
#
# First prose. See {{ref}}`start`.

# %% tags=["parameters"]
output_dir: str = "results"

# %%
{LOG.format("index")}
{SAVE.format("the front page")}""",
    "notebooks/verdicts.py": f"""{pairs.HEADER}
# %% [markdown]
# # Verdicts

# %% tags=["parameters"]
realizations: int = None
output_dir: str = "results"

# %%
{LOG.format("verdicts")}
print("count", realizations, "sum", 1 + 1, *(open(name).read() for name in {READ}))
{SAVE.format("the verdicts")}""",
}
BOTH = ["index", "verdicts"]
EDITS = [
    ("notebooks/index.py", "First prose", "Second prose", "notebooks/index.html"),
    ("_config.yml", "A small book", "A short book", "notebooks/verdicts.html"),
    ("_toc.yml", "First part", "Second part", "notebooks/verdicts.html"),
    ("book/get_started.md", "First title", "Second title", "book/get_started.html"),
    ("book/references.bib", "First work", "Second work", "book/get_started.html"),
    ("book/_static/book.css", "first", "second", "_static/book.css"),
    ("book/slides/deck.md", "First", "Second", "slides/deck.md"),
]
"""Those that run no notebook: a file, its old and new words, and where the site has them."""
ADDRESS = "https://github.com/OWNER/NAME"


def litter(root):
    """Beside each file, what Emacs, Vim, Excel and a merge leave. Emacs's lock leads nowhere."""
    for path in [path for path in root.rglob("*.*") if "_build" not in path.parts]:
        path.with_name(f".#{path.name}").symlink_to("someone@somewhere.1234")
        for form in ("{}~", "#{}#", ".{}.swp", "._{}", "~${}", "{}.orig"):
            path.with_name(form.format(path.name)).write_bytes(b"\xfflitter")


class Book:
    def __init__(self, root):
        self.root, self.site = root, root / "_build" / "html"

    def write(self, name, text):
        (path := self.root / name).parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")
        if path.match("notebooks/*.py"):
            jupytext.write(jupytext.read(path), path.with_suffix(".ipynb"))

    def edit(self, name, old, new):
        text = (self.root / name).read_text(encoding="utf-8")
        assert old in text
        self.write(name, text.replace(old, new))

    def build(self, preset="quick"):
        """The notebooks that ran."""
        self.write("ran.txt", "")
        build.build(preset)
        return sorted((self.root / "ran.txt").read_text(encoding="utf-8").split())

    def plan(self, monkeypatch):
        """The notebooks that a build would run, and whether it would make the site."""
        ran, published = [], []
        monkeypatch.setattr(runner, "run", lambda _, folder, values: ran.append(folder.name))
        monkeypatch.setattr(build, "publish", lambda *_: published.append(True))
        build.build("quick")
        return sorted(ran), bool(published)

    def file(self, name):
        return (self.site / name).read_text(encoding="utf-8")

    def page(self, name):
        return BeautifulSoup(self.file(f"{name}.html"), "html.parser")

    def move_in(self, monkeypatch):
        def for_the_class(executed, staged, site, address):
            checkout.copy(self.root / "book" / "slides", site / "slides")
            shutil.copytree(executed, self.root / "_build" / "launch", dirs_exist_ok=True)

        for module in (build, contents, pairs, runner):
            monkeypatch.setattr(module, "ROOT", self.root)
        monkeypatch.setattr(build, "for_the_class", for_the_class)
        for name in ("MIMO_EE_REPOSITORY", "GITHUB_REPOSITORY", *runner.SETTINGS):
            monkeypatch.delenv(name, raising=False)
        return self


@pytest.fixture(scope="module")
def first_build(tmp_path_factory):
    with pytest.MonkeyPatch.context() as monkeypatch:
        book = Book(tmp_path_factory.mktemp("book")).move_in(monkeypatch)
        for name, text in FILES.items():
            book.write(name, text)
        assert book.build() == BOTH
    return book.root


@contextlib.contextmanager
def copied(root, folder):
    """A copy of the built book, in which every file has a new date."""
    with pytest.MonkeyPatch.context() as monkeypatch:
        copy = shutil.copytree(root, folder / "book", copy_function=shutil.copy)
        yield Book(copy).move_in(monkeypatch)


@pytest.fixture
def book(first_build, tmp_path):
    with copied(first_build, tmp_path) as book:
        yield book


@pytest.fixture(scope="module")
def new_inputs(first_build, tmp_path_factory):
    """Built once after an edit to every file that notebooks read, with an editor still open."""
    with copied(first_build, tmp_path_factory.mktemp("inputs")) as book:
        for name in READ:
            book.edit(name, "first", "second")
        litter(book.root)
        assert book.build() == BOTH
    return book


@pytest.fixture(scope="module")
def new_prose(first_build, tmp_path_factory):
    """Built once after all the `EDITS`, and with an address."""
    with copied(first_build, tmp_path_factory.mktemp("prose")) as book:
        for name, old, new, _ in EDITS:
            book.edit(name, old, new)
        with pytest.MonkeyPatch.context() as monkeypatch:
            monkeypatch.setenv("MIMO_EE_REPOSITORY", ADDRESS)
            assert book.build() == []
    return book


def test_an_unchanged_book_is_left_alone(book, monkeypatch, capsys):
    book.write("src/__pycache__/model.pyc", "")
    book.write("notebooks/results/fig06.csv", "from JupyterLab")
    litter(book.root)
    monkeypatch.delattr(build, "publish")
    assert book.build() == []
    assert "Nothing has changed" in capsys.readouterr().out


@pytest.mark.parametrize("name", READ)
def test_a_file_that_notebooks_read(book, new_inputs, monkeypatch, name):
    book.edit(name, "first", "second")
    assert book.plan(monkeypatch) == (BOTH, True)
    shown = f"second = {name!r}"
    assert shown in new_inputs.page("notebooks/verdicts").text
    assert (shown in new_inputs.page("book/get_started").text) == (name == "src/model.py")


def test_the_pack_is_given_the_new_outputs_with_links_to_a_students_results(new_inputs):
    notebook = nbformat.read(new_inputs.root / "_build/launch/verdicts.ipynb", 4)
    printed, link = notebook.cells[-1].outputs
    assert "second = 'src/model.py'" in printed.text
    assert link.data["text/markdown"] == '<a href="results/claims.csv">CSV</a>'
    assert notebook.cells[1].metadata.tags == ["parameters"]  # Not folded, as the site's is


def test_the_pack_holds_the_outputs_that_it_is_given(tmp_path):
    executed = tmp_path / "executed"
    checkout.copy(ROOT / "notebooks", executed, "data", "results", "*.py")
    notebook = nbformat.read(path := executed / "fig06_snr.ipynb", 4)
    fresh = nbformat.v4.new_output("stream", text="just made")
    notebook.cells.append(nbformat.v4.new_code_cell(outputs=[fresh]))
    nbformat.write(notebook, path)
    (tmp_path / "site/slides").mkdir(parents=True)
    class_pack.write(executed, tmp_path / "site", tmp_path / "launch", None)
    with zipfile.ZipFile(tmp_path / "site/students/class-pack.zip") as pack:
        assert b"just made" in pack.read(f"{class_pack.NAME}/notebooks/{path.name}")
    assert b"just made" in (tmp_path / "site/students" / path.name).read_bytes()


def test_an_editors_files_reach_neither_the_site_nor_a_preview(new_inputs, monkeypatch):
    new_inputs.move_in(monkeypatch)
    monkeypatch.setattr(build, "render", lambda *_: None)
    build.preview([Path("index"), Path("get_started")])
    made = [path for path in (new_inputs.root / "_build").rglob("*") if not path.is_dir()]
    assert [path for path in made if path.read_bytes() == b"\xfflitter"] == []


def test_an_editors_files_do_not_reach_the_packs_wheel(tmp_path, monkeypatch):
    root = tmp_path / "checkout"
    for name in (
        "src",
        "book/live",
        "book/published",
        "notebooks/data",
        "pyproject.toml",
        "README.md",
    ):
        checkout.copy(ROOT / name, root / name)
    litter(root)
    monkeypatch.setattr(class_pack, "ROOT", root)
    with zipfile.ZipFile(class_pack.build_wheel(tmp_path)) as wheel:
        assert "mimo_ee/report/scripts/cell.js" in wheel.namelist()
        assert [name for name in wheel.namelist() if wheel.read(name) == b"\xfflitter"] == []


@pytest.mark.parametrize("script", ["build", "study", "pdf"])
def test_a_second_build_waits_and_then_runs_the_code_of_that_moment(tmp_path, monkeypatch, script):
    checkout.copy(ROOT / "book/booktools", tmp_path / "book/booktools")
    command = [sys.executable, shutil.copy(ROOT / f"book/{script}.py", tmp_path / "book")]
    monkeypatch.setattr(checkout, "ROOT", tmp_path)
    with checkout.locked():
        second = subprocess.Popen(
            command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
        )
        said = second.stderr.readline()
        step = tmp_path / f"book/booktools/{script}.py"
        step.write_text("def main(): print('edited meanwhile')", encoding="utf-8")
    assert (said.strip(), *second.communicate()) == (checkout.WAITING, "edited meanwhile\n", "")


@pytest.mark.slow
def test_a_notebooks_code_and_a_file_that_it_no_longer_saves(book):
    book.edit("notebooks/verdicts.py", "1 + 1", "1 + 2")
    book.edit("notebooks/verdicts.py", "claims.csv", "checks.csv")
    assert book.build() == ["verdicts"]
    assert "sum 3" in book.page("notebooks/verdicts").text
    saved = {path.name: path.read_bytes() for path in (book.site / "results").iterdir()}
    assert saved == {"checks.csv": b"the verdicts", "claims.csv": b"the front page"}


@pytest.mark.parametrize(("name", "old", "new", "shown_in"), EDITS)
def test_an_edit_that_runs_no_notebook(book, new_prose, monkeypatch, name, old, new, shown_in):
    assert old in book.file(shown_in)
    book.edit(name, old, new)
    assert book.plan(monkeypatch) == ([], True)
    assert new in new_prose.file(shown_in) and old not in new_prose.file(shown_in)


def test_a_title_changes_in_other_pages_links_and_sidebars(new_prose):
    assert "See Second title" in new_prose.page("notebooks/index").text
    assert "Second title" in new_prose.page("notebooks/verdicts").select_one(".bd-links").text


@pytest.mark.slow
def test_the_preset_and_back(book):
    book.build("paper")
    assert "count 5000" in book.page("notebooks/verdicts").text
    assert book.build() == []
    assert "count None" in book.page("notebooks/verdicts").text


def test_the_address(book, new_prose, monkeypatch):
    monkeypatch.setenv("MIMO_EE_REPOSITORY", ADDRESS)
    assert book.plan(monkeypatch) == ([], True)
    assert "github/OWNER/NAME" in new_prose.file("book/get_started.html")


def test_the_tools_the_libraries_and_the_back_end(book, monkeypatch, tmp_path):
    book.edit("book/booktools/pages.py", "first", "second")
    assert book.plan(monkeypatch) == ([], True)
    (tmp_path / "packages" / "numpy-9.0.dist-info").mkdir(parents=True)
    monkeypatch.setattr(stamps, "INSTALLED", [*stamps.INSTALLED, tmp_path / "packages"])
    assert book.plan(monkeypatch) == (BOTH, True)
    assert book.plan(monkeypatch) == ([], False)
    monkeypatch.setenv("MIMO_EE_BACKEND", "numpy")
    assert book.plan(monkeypatch)[0] == BOTH


@pytest.mark.slow
def test_a_page_that_is_removed_leaves_nothing_behind(book):
    for suffix in (".py", ".ipynb"):
        (book.root / f"notebooks/verdicts{suffix}").unlink()
    book.edit("_toc.yml", ", {file: notebooks/verdicts}", "")
    assert book.build() == []
    assert list(book.site.rglob("verdicts*")) == []
    assert book.file("results/claims.csv") == "the front page"


def test_each_page_links_its_own_file_and_the_verdicts_keep_the_name(book):
    for name, content in {"index": "the front page", "verdicts": "the verdicts"}.items():
        link = book.page(f"notebooks/{name}").find("a", string="CSV")["href"]
        assert book.file(f"notebooks/{link}") == content
    assert book.file("results/claims.csv") == "the verdicts"


@pytest.mark.slow
def test_what_was_deleted_is_made_again(book):
    (book.root / "_build/runs/quick/verdicts/claims.csv").unlink()
    shutil.rmtree(book.site)
    assert book.build() == ["verdicts"]
    assert book.file("results/claims.csv") == "the verdicts"


@pytest.mark.slow
def test_a_warning_of_sphinx_fails_every_build_and_keeps_the_old_site(book):
    book.edit("notebooks/index.py", "`start`", "`nowhere`")
    for _ in range(2):
        with pytest.raises(SystemExit, match="Sphinx could not"):
            book.build()
    assert "See First title" in book.page("notebooks/index").text


@pytest.mark.slow
def test_a_warning_of_a_notebook_fails_every_build(book):
    book.edit("notebooks/verdicts.py", "1 + 1", "__import__('warnings').warn('careful')")
    for _ in range(2):
        with pytest.raises(SystemExit, match=r"verdicts\.ipynb gave a warning"):
            book.build()


def test_a_notebook_with_no_script_is_named_and_stops_a_book_that_lists_it(book, capsys):
    shutil.copy(book.root / "notebooks/index.ipynb", book.root / "notebooks/draft.ipynb")
    assert book.build() == []
    assert "draft.ipynb has no script" in capsys.readouterr().out
    book.edit("_toc.yml", "notebooks/verdicts", "notebooks/draft")
    with pytest.raises(SystemExit, match=r'jupytext --to py:percent "notebooks/draft\.ipynb"'):
        book.build()


@pytest.mark.parametrize("mishap", ["stopped", "edited"])
def test_a_step_that_was_stopped_or_saw_an_edit_is_done_again(tmp_path, mishap):
    """Even if the edit is then undone."""
    source, output = tmp_path / "source", tmp_path / "output"

    def remake(make):
        return stamps.remake(tmp_path / "stamp", [source], [output], make)

    def go_wrong():
        source.write_bytes(b"second")
        shutil.copy(source, output)
        if mishap == "stopped":
            raise KeyboardInterrupt

    source.write_bytes(b"first")
    with contextlib.suppress(KeyboardInterrupt):
        remake(go_wrong)
    source.write_bytes(b"first")
    assert remake(lambda: shutil.copy(source, output))
    assert output.read_bytes() == b"first"
    assert not remake(go_wrong)


def test_every_file_that_the_package_ships_is_known_to_be_read():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    shipped = project["tool"]["hatch"]["build"]["targets"]["wheel"]["only-include"]
    for name in set(shipped) - {"src"}:
        assert any(map(Path(name).is_relative_to, build.READ_BY_NOTEBOOKS)), name
