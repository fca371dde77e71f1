"""Run notebooks through papermill, each on a fresh kernel, from the repository's root."""

import os
import shutil
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from copy import deepcopy
from pathlib import Path
from typing import TypeVar

import nbformat
import papermill
from jupyter_core.utils import ensure_event_loop
from nbclient.exceptions import DeadKernelError
from nbformat import NotebookNode
from traitlets.config import Config

from booktools import ROOT, kernel
from booktools.stamps import remake, stamp

Item = TypeVar("Item")
PRESETS: dict[str, dict[str, int]] = {"quick": {}, "paper": {"realizations": 5000, "draws": 40}}
STOPPED = "Stopped. What had finished is kept."
SETTINGS = ("MIMO_EE_BACKEND", "MPLBACKEND")
"""The environment variables that change what a notebook shows."""
_THIS_CODE = stamp(Path(__file__), Path(kernel.__file__))


def execute(path: Path, target: Path, values: Mapping[str, object]) -> NotebookNode:
    """Run the notebook at `path`, with those of `values` that it takes, and save it as `target`.

    An error or a warning in the notebook ends the program.
    """
    start = time.monotonic()
    taken = papermill.inspect_notebook(path)
    target.parent.mkdir(parents=True, exist_ok=True)
    no_bars = os.environ | {"TQDM_DISABLE": "1"}  # They would be shown only after the end.
    with tempfile.TemporaryFile("w+", encoding="utf-8", errors="replace") as log:
        try:
            papermill.execute_notebook(
                path,
                target,
                {name: value for name, value in values.items() if name in taken},
                progress_bar=False,
                request_save_on_cell_execute=False,
                config=Config({"KernelManager": {"transport_encryption": "auto"}}),
                coalesce_streams=True,
                kernel_manager_class=kernel.manager(cwd=ROOT, env=no_bars, stderr=log),
            )
        except papermill.PapermillExecutionError as error:
            where = f"Its cells and outputs are in {target}"
            raise SystemExit(f"{error}\n{path.name} failed. {where}") from None
        except DeadKernelError:
            raise SystemExit(f"{path.name} failed: its kernel died") from None
        finally:
            if kernel.stopping.is_set():
                raise KeyboardInterrupt
            log.seek(0)
            sys.stderr.write(log.read())
    print(f"{path.stem}: {time.monotonic() - start:.0f} s\n", end="", flush=True)
    notebook = nbformat.read(target, as_version=4)
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            if output.get("name") == "stderr":
                raise SystemExit(f"{path.name} gave a warning:\n{output.text}")
    return notebook


def _code(notebook: NotebookNode) -> list[NotebookNode]:
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    return [cell for cell in cells if "injected-parameters" not in cell.metadata.get("tags", [])]


def _path_in(folder: Path) -> Path:
    return folder / f"{folder.name}.ipynb"


def run(notebook: NotebookNode, folder: Path, values: Mapping[str, object]) -> None:
    """Empty `folder`, and run a copy of the notebook that is kept there and named after it."""
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    copy = deepcopy(notebook)
    copy.metadata.pop("jupytext", None)
    nbformat.write(copy, _path_in(folder))
    execute(_path_in(folder), _path_in(folder), values)


def run_if_changed(
    notebook: NotebookNode, folder: Path, values: Mapping[str, object], reads: Sequence[Path] = ()
) -> bool:
    """`run`, unless `folder` holds a run of the same code, values and package. Say if it ran.

    Args:
        reads: The other files and folders that its outputs depend on.
    """
    code = [(cell.source, cell.metadata.get("tags", [])) for cell in _code(notebook)]
    settings = [os.environ.get(name) for name in SETTINGS]
    inputs = [code, notebook.metadata.get("kernelspec"), values, settings, _THIS_CODE]
    inputs += [ROOT / "src", *reads]
    record = folder.with_name(f"{folder.name}.stamp")
    return remake(record, inputs, [folder], lambda: run(notebook, folder, values))


def take_outputs(notebook: NotebookNode, folder: Path) -> None:
    """Give a notebook the outputs of the run in `folder`, whose prose may have been different."""
    executed = nbformat.read(_path_in(folder), as_version=4)
    for cell, done in zip(_code(notebook), _code(executed), strict=True):
        cell.outputs, cell.execution_count = done.outputs, done.execution_count


def for_each(items: Iterable[Item], action: Callable[[Item], object], at_once: int = 2) -> None:
    """After a failure, the notebooks that have begun may finish. Ctrl-C ends them at once."""

    def act(item: Item) -> None:
        with closing(ensure_event_loop()):  # Jupyter would leave this thread's loop open.
            action(item)

    pool = ThreadPoolExecutor(at_once)
    try:
        list(pool.map(act, items))
    except SystemExit:
        pool.shutdown()
        raise
    finally:
        kernel.stopping.set()
        pool.shutdown(cancel_futures=True)
        kernel.stopping.clear()
