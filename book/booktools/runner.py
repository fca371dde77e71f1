"""Run notebooks through papermill, each in a process of its own, from the repository's root."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import nbformat
import papermill

from booktools import ROOT, kernel

PRESETS: dict[str, dict[str, int]] = {"quick": {}, "paper": {"realizations": 5000, "draws": 40}}
READERS = ("index", "readings", "structure", "verdicts")
"""These mostly read sweeps that the other notebooks have cached, so they run last."""
STOPPED = "Stopped. The sweeps keep what they had finished."


def execute(path: Path, target: Path, values: Mapping[str, object]) -> nbformat.NotebookNode:
    """Run the notebook at `path`, with those of `values` that it takes, and save it as `target`.

    The values must suit JSON. An error or a warning in the notebook ends the program.
    """
    start = time.monotonic()
    taken = papermill.inspect_notebook(path)
    parameters = {name: value for name, value in values.items() if name in taken}
    target.parent.mkdir(parents=True, exist_ok=True)
    command = [sys.executable, "-P", kernel.__file__]
    command += [str(path.resolve()), str(target.resolve()), json.dumps(parameters)]
    no_bars = os.environ | {"TQDM_DISABLE": "1"}  # They would be shown only after the end.
    done = subprocess.run(
        command, cwd=ROOT, env=no_bars, stderr=subprocess.PIPE, text=True, errors="replace"
    )
    if done.returncode:  # After Ctrl-C this is never shown, nor the tracebacks in it.
        raise SystemExit(f"{done.stderr}{path.name} failed. Its cells and outputs are in {target}")
    sys.stderr.write(done.stderr)
    print(f"{path.stem}: {time.monotonic() - start:.0f} s", flush=True)
    notebook = nbformat.read(target, as_version=4)
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            if output.get("name") == "stderr":
                raise SystemExit(f"{path.name} gave a warning:\n{output.text}")
    return notebook


def for_each(paths: Sequence[Path], action: Callable[[Path], object], at_once: int = 2) -> None:
    """With two at once, one notebook starts up while another computes."""
    for last in (False, True):
        with ThreadPoolExecutor(at_once) as pool:
            list(pool.map(action, [path for path in paths if (path.stem in READERS) == last]))
