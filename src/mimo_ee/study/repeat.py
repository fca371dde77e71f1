"""Repeat a saved sweep from its provenance file alone."""

import hashlib
import json
import warnings
from importlib.metadata import version
from pathlib import Path

import pandas as pd

from mimo_ee import _checks as check
from mimo_ee.study import output
from mimo_ee.study.grid import ALWAYS_SHOWN, AXES, KEYWORDS, Label, build, make_grid
from mimo_ee.study.runs import code_version
from mimo_ee.study.sweeps import sweep


def read_provenance(path: Path) -> dict[str, object]:
    """A sweep's or a figure's provenance file."""
    try:
        record = json.loads(path.read_bytes())
    except OSError as error:
        raise ValueError(error.strerror) from None
    except (ValueError, RecursionError) as error:
        raise ValueError(f"it is not JSON, or is damaged ({error})") from None
    if not isinstance(record, dict) or not {"format_version", "parameters"} <= record.keys():
        raise ValueError("it is not a sweep's provenance file, or a figure's")
    if record["format_version"] != output.FORMAT_VERSION:
        raise ValueError(
            f"its format is {record['format_version']!r}, and this version reads "
            f"{output.FORMAT_VERSION}; a higher number needs a later mimo-ee"
        )
    return record


def _record(path: Path) -> dict[str, object]:
    record = read_provenance(path)
    if "notebook" in record or "code_version" not in record:
        raise ValueError("a notebook wrote it; use mimo-ee redraw, which runs that notebook")
    return record


def _refuse_hooks(parameters: dict[str, object], methods: object) -> None:
    """A file only names the user's functions. Nothing that it names is ever imported."""
    lacking = [f"the method {name}" for name in methods] if isinstance(methods, dict) else []
    for name in ("gains", "extra_power_w"):
        if (hook := parameters.get(name)) is not None:
            function = hook.get("function") if isinstance(hook, dict) else None
            what = f"the function {function}" if function else "the array"
            lacking.append(f"{what} for {name}")
    if lacking:
        raise ValueError(
            f"it lacks {' and '.join(lacking)}, which the file names but does not hold. "
            "Run the Python code that made the sweep"
        )


def _settings(record: dict[str, object]) -> tuple[dict[str, object], Label, Label]:
    """`sweep`'s own arguments, the table's axes (slowest first), and every other parameter."""
    parameters, baseline = record["parameters"], record.get("baseline")
    order = record.get("axes", list(AXES))  # 0.1.0 has no such key, and its command has this order.
    if not (isinstance(parameters, dict) and isinstance(order, list)):
        raise ValueError("parameters must map names to values, and axes must list names")
    if not (baseline is None or isinstance(baseline, dict)):
        raise ValueError("baseline must map axes to values")
    _refuse_hooks(parameters, record.get("methods"))
    make_grid(parameters)
    columns = [name for name, value in parameters.items() if isinstance(value, list)]
    axes = {name: parameters.pop(name) for name in sorted(columns, key=[*order, *KEYWORDS].index)}
    settings: dict[str, object] = {
        "seed": check.integer("seed", record.get("seed"), 0),
        "realizations": check.integer("realizations", record.get("realizations"), 1),
        "baseline": baseline,
        "per_realization": bool(record.get("per_realization")),
    }
    return settings, axes, parameters


def _warn_of_versions(path: Path, record: dict[str, object]) -> None:
    if (release := record.get("package_version")) != version("mimo-ee"):
        change = f"mimo-ee {release}, and this is {version('mimo-ee')}"
    elif record["code_version"] != code_version():
        change = f"code version {record['code_version']}, and this is {code_version()}"
    else:
        return
    warnings.warn(f"{path} was saved by {change}, so the numbers may differ", stacklevel=1)


def repeat(
    saved: Path, out: str | None = None, jobs: int | None = None, scheduler: str | None = None
) -> tuple[pd.DataFrame, bool]:
    """Run a sweep again, given its provenance file or its CSV. The rest is as in `sweep`.

    Returns the same rows and columns, and whether they are the saved CSV byte for byte.
    """
    saved = output.provenance_path(saved) if saved.suffix == ".csv" else saved
    saved = saved.expanduser()
    try:
        record = _record(saved)
        settings, axes, constants = _settings(record)
    except ValueError as error:
        raise ValueError(f"cannot repeat {saved}: {error}") from None
    path = None if out is None else output.checked_pair("out", out)
    if path and saved.resolve() in (path, output.provenance_path(path)):
        raise ValueError(f"out must not replace the sweep that is being repeated; got {out!r}")
    _warn_of_versions(saved, record)

    arguments = settings | axes | constants | {"jobs": jobs, "scheduler": scheduler}
    table = build(sweep, arguments, arguments)
    table = table.drop(columns=[name for name in constants if name not in ALWAYS_SHOWN])
    if path:
        grid = {"parameters": constants | axes, "axes": list(axes)}
        output.write_table(table, path, {"code_version": code_version()} | settings | grid)
    checksum = hashlib.sha256(output.csv_text(table).encode()).hexdigest()
    return table, checksum == record.get("csv_sha256")
