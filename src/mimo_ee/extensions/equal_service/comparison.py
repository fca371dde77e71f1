"""The chapter's schedules side by side, over many drops.

They come in families, so that the quick ones can have more drops than the slow. A schedule is
named by its design and its policy. The designs "paper", "free" and "any" are the power rules.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from mimo_ee._solve import solve
from mimo_ee._types import Floats
from mimo_ee.extensions.columns import columns, paired_gain
from mimo_ee.extensions.equal_service.column_generation import Optimum, best_frame, optimum
from mimo_ee.extensions.equal_service.frames import (
    POLICIES,
    Schedule,
    bits,
    check_service,
    ee,
    take_turns,
)
from mimo_ee.extensions.equal_service.pricing import Rule, any_powers, equal_power, inverse_power
from mimo_ee.extensions.equal_service.simple import baseline, greedy, one_kind, round_robin
from mimo_ee.extensions.equal_service.station import Station
from mimo_ee.extensions.equal_service.weighted import proportional_bound, weighted
from mimo_ee.model.channel import Cell
from mimo_ee.study.statistics import mean

RULES: dict[str, Rule] = {"paper": equal_power, "free": inverse_power, "any": any_powers}
NU = {"nu=0.25": 0.25, "nu=0.5": 0.5, "proportional": 1.0, "nu=2": 2.0}
"""The weighted scheduler's policies."""


class Entry(NamedTuple):
    """A schedule, and a bound in bit/J if it has one."""

    schedule: Schedule
    bound: float = np.nan


Entries = dict[tuple[str, str], Entry]
Family = Callable[[Station, Cell, Floats], Entries]


def _by_rule(found: dict[str, Optimum], policy: str) -> Entries:
    """The design "any" includes the other two rules, so it takes the best of the three."""
    entries = {(name, policy): Entry(one.schedule, one.bound) for name, one in found.items()}
    best = max((one.schedule for one in found.values()), key=ee)
    return entries | {("any", policy): Entry(best, found["any"].bound)}


def extremes(station: Station, cell: Cell, gains: Floats) -> Entries:
    """The baseline, and the best frame under each rule with no demand. Quick."""
    found = {name: best_frame(station, gains, rule) for name, rule in RULES.items()}
    k, m, levels = round_robin(station, gains)
    powered = replace(station.system, snr_db=10 * np.log10(levels[0] / (m - k)))
    if solve(powered, gains, method="exact").ee > found["paper"].bound:
        raise RuntimeError("the exact solver beats the bound")
    theirs = take_turns(station.system, gains, baseline(station, cell, gains))
    return {("bjornson", "bits"): Entry(theirs), **_by_rule(found, "none")}


def fair_optima(station: Station, cell: Cell, gains: Floats) -> Entries:
    """The best schedule under each rule, at equal airtime and at equal bits. Slow."""
    starts = {"free": [baseline(station, cell, gains)]}
    entries: Entries = {}
    for policy in POLICIES:
        found = {
            name: optimum(station, gains, rule, policy, starts.get(name, ()))
            for name, rule in RULES.items()
        }
        entries |= _by_rule(found, policy)
    return entries


def single_kinds(station: Station, cell: Cell, gains: Floats) -> Entries:
    """The best single kind of frame at equal power, for each demand. Quick."""
    turns = take_turns(station.system, gains, round_robin(station, gains))
    return {
        ("round_robin", "turns"): Entry(turns),
        ("one_kind", "bits"): Entry(one_kind(station, gains)),
    }


def heuristics(station: Station, cell: Cell, gains: Floats, *, frames: int) -> Entries:
    """Tilted powers, the greedy schedules, and the weighted scheduler with `frames` frames."""
    k, m, levels = baseline(station, cell, gains)
    snrs = [levels.mean() / (m - k) * 2**step for step in np.arange(-5, 2, 0.5)]
    tried = [greedy(station, gains, snr) for snr in snrs]
    tilted = one_kind(station, gains, np.arange(0, 0.6, 0.1))
    check_service(tilted, "bits")
    entries: Entries = {("tilted", "bits"): Entry(tilted)}
    for policy in POLICIES:
        best = max((schedules[policy] for schedules in tried), key=ee)
        check_service(best, policy)
        entries["greedy", policy] = Entry(best)
    for taste, nu in NU.items():
        entries["paper", taste] = Entry(weighted(station, gains, nu, frames))
        entries["free", taste] = Entry(weighted(station, gains, nu, frames, inverse=True))
    fair = entries["paper", "proportional"].schedule
    entries["paper", "proportional"] = Entry(fair, proportional_bound(station, gains, fair))
    return entries


def _measures(entry: Entry) -> dict[str, float]:
    found = ee(entry.schedule)
    rates = bits(entry.schedule) / sum(one.seconds for one in entry.schedule)
    return {
        "ee": found,
        "jain": float(rates.sum() ** 2 / (len(rates) * rates @ rates)),
        "rate_p5": float(np.percentile(rates, 5)),
        "served": float(np.mean(rates > 0)),
        "below_bound": 100 * (1 - found / entry.bound),
    }


def judge(family: Family, station: Station, cell: Cell, drops: Floats) -> pd.DataFrame:
    """A row for each of a family's schedules on each drop. `drops` holds gains, drops × users."""
    rows = []
    for drop, gains in enumerate(drops):
        for (design, policy), entry in family(station, cell, gains).items():
            measures = _measures(entry)
            if measures["ee"] > entry.bound * (1 + 1e-9):
                raise RuntimeError(f"{design}, {policy}: the bound is beaten")
            rows.append({"drop": drop, "design": design, "policy": policy, **measures})
    return pd.DataFrame(rows)


def summary(*judged: pd.DataFrame) -> pd.DataFrame:
    """A row for each schedule, from tables of `judge` on the first drops of one sequence.

    `gain` is over the baseline, and `gain_over_free` over the design "free" with the same policy,
    so those must be among the schedules. Each uses the drops that both sides have.
    """
    records = pd.concat(judged).set_index("drop")
    runs, rows = dict(list(records.groupby(["design", "policy"], sort=False))), []
    for (design, policy), part in runs.items():
        row = {"design": design, "policy": policy, "drops": len(part)}
        row |= columns(mean(part.ee.to_numpy()))
        for name, rival in ("gain", ("bjornson", "bits")), ("gain_over_free", ("free", policy)):
            ours, theirs = part.ee.align(runs[rival].ee, join="inner")
            row |= columns(paired_gain(ours.to_numpy(), theirs.to_numpy()), name)
        row |= part[["jain", "rate_p5", "served", "below_bound"]].mean().to_dict()
        rows.append(row | {"below_bound_max": part.below_bound.max()})
    return pd.DataFrame(rows)
