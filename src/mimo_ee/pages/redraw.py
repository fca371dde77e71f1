"""Repeat a figure from its provenance file, by running its notebook with those parameters."""

from pathlib import Path

import papermill

from mimo_ee.study.output import provenance_path
from mimo_ee.study.repeat import read_provenance

_CAUSES = {"experiment": "the experiment", "model": "the model", "code_version": "the code version"}


def _record(path: Path) -> dict:
    record = read_provenance(path)
    if "code_version" in record and "notebook" not in record:
        raise ValueError("a sweep wrote it; use mimo-ee sweep --repeat")
    names = record.get("parameters")
    if not (isinstance(names, dict) and all(map(str.isidentifier, names))):
        raise ValueError("its parameters must map names to values")
    return record


def _notebook(record: dict, given: str | None) -> Path:
    name = f"{Path(str(record.get('notebook'))).name}.ipynb"
    places = [Path(given).expanduser()] if given else [Path("notebooks", name), Path(name)]
    if found := next(filter(Path.is_file, places), None):
        return found
    if not given and record.get("notebook") in (None, "released"):
        raise ValueError("an earlier release's notebook wrote it; name that with --notebook")
    raise ValueError(f"there is no {' or '.join(map(str, places))}; name it with --notebook")


def redraw(saved: Path, out: Path, notebook: str | None = None) -> str:
    """Run the notebook behind a provenance file or its CSV. Says whether the table is the same."""
    saved = provenance_path(saved) if saved.suffix == ".csv" else saved
    try:
        record = _record(saved)
        page = _notebook(record, notebook)
    except ValueError as error:
        raise ValueError(f"cannot redraw {saved}: {error}") from None
    if out.resolve() in (saved.resolve().parent, page.resolve().parent):
        raise ValueError(f"--out must not be the folder of that file or its notebook; got {out}")

    out.mkdir(parents=True, exist_ok=True)
    table = out / saved.name
    before = table.stat().st_mtime_ns if table.exists() else None
    parameters = record["parameters"] | {"output_dir": str(out)}
    try:
        papermill.execute_notebook(page, out / page.name, parameters, progress_bar=False)
    except papermill.PapermillExecutionError as error:
        raise ValueError(f"{page} stopped: {error.evalue}") from None

    done = f"Ran {page}. Its figures and tables are in {out}."
    if not table.exists() or table.stat().st_mtime_ns == before:
        return f"{done}\nIt saved no {table.name} to compare."
    new = _record(table)
    if new["csv_sha256"] == record.get("csv_sha256"):
        return f"{done}\nThe table is the saved one, byte for byte."
    causes = [words for key, words in _CAUSES.items() if new.get(key) != record.get(key)]
    return f"{done}\nThe table differs from the saved one. Changed: {', '.join(causes) or 'none'}."
