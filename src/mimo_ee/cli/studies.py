"""`mimo-ee sweep` and `mimo-ee plan`, which average over random cells."""

import argparse
import json
import warnings
from dataclasses import asdict

import pandas as pd

from mimo_ee import Cell, System, plan, sweep
from mimo_ee import _checks as check
from mimo_ee._text import literal, literals
from mimo_ee.cli import options
from mimo_ee.study.grid import AXES, CELL_AXES, build
from mimo_ee.study.output import FORMAT_VERSION, csv_text
from mimo_ee.study.planning import Plan
from mimo_ee.study.repeat import repeat

_WHAT = ("realizations", "seed", "baseline", "per_realization", *AXES)
"""The flags that say what to compute, as a provenance file does."""


def _baseline(words: list[str]) -> dict[str, object]:
    if not all("=" in word for word in words):
        raise ValueError(
            f"--baseline must be AXIS=VALUE, such as csi=perfect; got {' '.join(words)}"
        )
    pairs = (word.split("=", 1) for word in words)
    return {name.lower().replace("-", "_"): literal(value) for name, value in pairs}


def _report(table: pd.DataFrame, out: str | None, remark: str = "") -> str:
    for point in set(zip(table["method"], table["uplink"], table["downlink"], strict=True)):
        for doubt in options.doubts(*point):
            warnings.warn(doubt, stacklevel=1)
    if out is None:
        return csv_text(table).rstrip()
    return f"Wrote {len(table):,} rows to {out}, with a provenance file beside it.{remark}"


def _repeat(arguments: argparse.Namespace) -> str:
    if stray := list(options.given(arguments, _WHAT)):
        raise ValueError(f"{options.flag(stray[0])} does not go with --repeat: the file sets it")
    table, same = repeat(arguments.repeat, arguments.out, arguments.jobs, arguments.scheduler)
    if same:
        return _report(table, arguments.out, "\nIt is the saved table, byte for byte.")
    return _report(table, arguments.out, "\nIts checksum differs from the saved table's.")


def run_sweep(arguments: argparse.Namespace) -> str:
    if arguments.repeat is not None:
        return _repeat(arguments)
    settings = options.given(arguments, (*_WHAT, "jobs", "scheduler", "out"))
    for name in options.given(arguments, AXES):
        settings[name] = literals(settings[name])
    if "baseline" in arguments:
        settings["baseline"] = _baseline(arguments.baseline)
    return _report(build(sweep, settings, settings), arguments.out)


def run_plan(arguments: argparse.Namespace) -> str:
    system = options.system_from(arguments)
    cell = build(Cell, vars(arguments), CELL_AXES)
    target = arguments.target_mbit_per_j
    if target is not None:
        target = 1e6 * check.number("--target-mbit-per-j", target, 0, above=True)
    drops = options.given(arguments, ("realizations", "seed"))
    how = options.given(arguments, ("fraction", "method", "jobs"))
    found = plan(system, cell, target_ee=target, **how, **drops)
    method = (arguments.method or "algorithm2").strip().lower()
    doubts = options.doubts(method, system.uplink, system.downlink)
    if not arguments.json:
        lines = [f"Warning: {doubt}." for doubt in doubts]
        return "\n".join([_answer(found, system, int(arguments.realizations)), *lines])
    inputs = {"system": asdict(system), "cell": asdict(cell), **drops, "warnings": doubts}
    return json.dumps({"format_version": FORMAT_VERSION, **inputs, **asdict(found)}, indent=2)


def _answer(found: Plan, system: System, drops: int) -> str:
    goal = f"{found.target_ee / 1e6:.4g} Mbit/J"
    ee = (
        f"{found.ee / 1e6:.4g} Mbit/J (95% interval {found.ee_low / 1e6:.4g} to "
        f"{found.ee_high / 1e6:.4g}, {drops:,} drops)"
    )
    if found.rf_chains is None:
        doubt = "\nThe target is inside that interval; more realizations would settle it."
        verdict = (
            f"{goal} cannot be reached: with all {system.antennas} RF chains the mean is {ee}."
        )
        return verdict + (doubt if found.rf_chains_low else "")
    most = found.rf_chains_high or "out of reach"
    span = (
        f"from {found.rf_chains_low} to {most}" if most != found.rf_chains_low else f"still {most}"
    )
    return (
        f"{found.rf_chains} RF chains reach {goal}: their mean is {ee}.\n"
        f"Allowing for sampling error, the answer is {span}.\n"
        f"With no RF limit the mean is {found.unconstrained_ee / 1e6:.4g} Mbit/J."
    )
