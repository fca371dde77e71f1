"""Repeat a saved sweep from its provenance file alone."""

import hashlib
import json
import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path

import pandas as pd

from mimo_ee import _checks as check
from mimo_ee.study import output
from mimo_ee.study.grid import ALWAYS_SHOWN, AXES, build, make_grid
from mimo_ee.study.runs import code_version
from mimo_ee.study.sweeps import checked_pair, sweep


@dataclass(frozen=True)
class Saved:
    """A sweep as its provenance file describes it."""

    path: Path
    package_version: str
    code_version: str
    csv_sha256: str
    seed: int
    realizations: int
    axes: dict[str, list[object]]
    """The table's columns, slowest first."""
    constants: dict[str, object]
    """Every other parameter, with the default that it had then."""
    baseline: dict[str, object] | None
    per_realization: bool

    def matches(self, table: pd.DataFrame) -> bool:
        """Whether `table` is the saved CSV, byte for byte."""
        return hashlib.sha256(output.csv_text(table).encode()).hexdigest() == self.csv_sha256


def _record(path: Path) -> dict[str, object]:
    try:
        record = json.loads(path.read_bytes())
    except OSError as error:
        raise ValueError(error.strerror) from None
    except (ValueError, RecursionError) as error:
        raise ValueError(f"it is not JSON, or is damaged ({error})") from None
    if not isinstance(record, dict) or not {"format_version", "parameters"} <= record.keys():
        raise ValueError("it is not a sweep's provenance file")
    if record["format_version"] != output.FORMAT_VERSION:
        raise ValueError(
            f"its format is {record['format_version']!r}, and this version reads "
            f"{output.FORMAT_VERSION}; a higher number needs a later mimo-ee"
        )
    if "code_version" not in record:
        raise ValueError("a notebook wrote it; give its parameters to that notebook with papermill")
    return record


def _parse(path: Path, record: Mapping[str, object]) -> Saved:
    parameters, baseline = record["parameters"], record.get("baseline")
    order = record.get("axes", list(AXES))  # 0.1.0 has no such key, and its command has this order.
    if not (isinstance(parameters, dict) and isinstance(order, list)):
        raise ValueError("parameters must map names to values, and axes must list names")
    if not (baseline is None or isinstance(baseline, dict)):
        raise ValueError("baseline must map axes to values")
    make_grid(parameters)
    columns = [name for name, value in parameters.items() if isinstance(value, list)]
    columns.sort(key=[*order, *AXES].index)
    return Saved(
        path=path,
        package_version=str(record.get("package_version")),
        code_version=str(record["code_version"]),
        csv_sha256=str(record.get("csv_sha256")),
        seed=check.integer("seed", record.get("seed"), 0),
        realizations=check.integer("realizations", record.get("realizations"), 1),
        axes={name: parameters[name] for name in columns},
        constants={name: value for name, value in parameters.items() if name not in columns},
        baseline=baseline,
        per_realization=bool(record.get("per_realization")),
    )


def read(path: Path) -> Saved:
    """Read a sweep's provenance file, given its own path or its CSV's."""
    path = path.expanduser()
    if path.suffix == ".csv":
        path = output.provenance_path(path)
    try:
        return _parse(path, _record(path))
    except ValueError as error:
        raise ValueError(f"cannot repeat {path}: {error}") from None


def _warn_of_versions(saved: Saved) -> None:
    if saved.package_version != version("mimo-ee"):
        change = f"mimo-ee {saved.package_version}, and this is {version('mimo-ee')}"
    elif saved.code_version != code_version():
        change = f"code version {saved.code_version}, and this is {code_version()}"
    else:
        return
    warnings.warn(f"{saved.path} was saved by {change}, so the numbers may differ", stacklevel=1)


def repeat(
    saved: Saved, out: str | None = None, jobs: int | None = None, scheduler: str | None = None
) -> pd.DataFrame:
    """Run a saved sweep again, and return the same rows and columns. The rest is as in `sweep`."""
    path = None if out is None else checked_pair(out)
    if path and saved.path.resolve() in (path, output.provenance_path(path)):
        raise ValueError(f"out must not replace the sweep that is being repeated; got {out!r}")
    _warn_of_versions(saved)
    settings = {
        "realizations": saved.realizations,
        "seed": saved.seed,
        "baseline": saved.baseline,
        "per_realization": saved.per_realization,
        "jobs": jobs,
        "scheduler": scheduler,
        **saved.axes,
        **saved.constants,
    }
    table = build(sweep, settings, settings)
    table = table.drop(columns=[name for name in saved.constants if name not in ALWAYS_SHOWN])
    if path:
        output.write_table(table, path, _provenance(saved))
    return table


def _provenance(saved: Saved) -> dict[str, object]:
    return {
        "code_version": code_version(),
        "seed": saved.seed,
        "realizations": saved.realizations,
        "parameters": saved.constants | saved.axes,
        "axes": list(saved.axes),
        "baseline": saved.baseline,
        "per_realization": saved.per_realization,
    }
