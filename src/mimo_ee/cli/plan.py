"""`mimo-ee plan`"""

import argparse
import json
from dataclasses import asdict

from mimo_ee import Cell, System, plan
from mimo_ee import _checks as check
from mimo_ee.cli import options
from mimo_ee.study.grid import CELL_AXES, build
from mimo_ee.study.output import FORMAT_VERSION
from mimo_ee.study.planning import Plan


def run_plan(arguments: argparse.Namespace) -> str:
    system = options.system_from(arguments)
    cell = build(Cell, vars(arguments), CELL_AXES)
    target = arguments.target_mbit_per_j
    if target is not None:
        target = 1e6 * check.number("--target-mbit-per-j", target, 0, above=True)
    drops = options.given(arguments, ("realizations", "seed"))
    how = options.given(arguments, ("fraction", "method", "jobs", "backend"))
    found = plan(system, cell, target_ee=target, **how, **drops)
    method = (arguments.method or "exact").strip().lower()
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
