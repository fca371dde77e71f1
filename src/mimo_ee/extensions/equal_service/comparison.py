"""The chapter's schedules side by side, over many drops.

They come in families, so that the quick ones can have more drops than the slow. A schedule is
named by its design and its policy. The designs "paper", "free" and "any" are the power rules.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd

from mimo_ee._audience import counted
from mimo_ee._types import Floats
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

RULES: dict[str, Rule] = {"paper": equal_power, "free": inverse_power, "any": any_powers}
NU = {"nu=0.25": 0.25, "nu=0.5": 0.5, "proportional": 1.0, "nu=2": 2.0}
"""The weighted scheduler's policies."""


class Entry(NamedTuple):
    """A schedule, and a bound in bit/J if it has one."""

    schedule: Schedule
    bound: float = np.nan


Entries = dict[tuple[str, str], Entry]
Family = Callable[[Station, Floats], Entries]


def _by_rule(found: dict[str, Optimum], policy: str) -> Entries:
    """The design "any" includes the other two rules, so it takes the best of the three."""
    entries = {(name, policy): Entry(one.schedule, one.bound) for name, one in found.items()}
    best = max((one.schedule for one in found.values()), key=ee)
    return entries | {("any", policy): Entry(best, found["any"].bound)}


def quick(station: Station, gains: Floats) -> Entries:
    """The baseline, the best frame under each rule, and the best single kind for each demand."""
    found = {name: best_frame(station, gains, rule) for name, rule in RULES.items()}
    theirs, turns = baseline(station, gains), round_robin(station, gains)
    return {
        ("bjornson", "bits"): Entry(take_turns(station.system, gains, theirs)),
        **_by_rule(found, "none"),
        ("round_robin", "turns"): Entry(take_turns(station.system, gains, turns)),
        ("one_kind", "bits"): Entry(one_kind(station, gains)),
    }


def fair_optima(station: Station, gains: Floats) -> Entries:
    """The best schedule under each rule, at equal airtime and at equal bits. Slow."""
    starts = {"free": [baseline(station, gains)]}
    entries: Entries = {}
    for policy in POLICIES:
        found = {
            name: optimum(station, gains, rule, policy, starts.get(name, ()))
            for name, rule in RULES.items()
        }
        entries |= _by_rule(found, policy)
    return entries


def heuristics(station: Station, gains: Floats, *, frames: int) -> Entries:
    """Tilted powers, the greedy schedules, and the weighted scheduler with `frames` frames."""
    k, m, levels = baseline(station, gains)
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


def judge(family: Family, station: Station, drops: Floats) -> pd.DataFrame:
    """A row for each of a family's schedules on each drop. `drops` holds gains, drops × users."""
    rows, served = [], []
    for drop, gains in enumerate(counted(list(drops), "drop")):
        for (design, policy), (schedule, bound) in family(station, gains).items():
            found = ee(schedule)
            if found > bound * (1 + 1e-9):
                raise RuntimeError(f"{design}, {policy}: the bound is beaten")
            rows.append((drop, design, policy, found, 100 * (1 - found / bound)))
            served.append(bits(schedule) / sum(one.seconds for one in schedule))
    rates = np.array(served)  # row × user
    return pd.DataFrame(rows, columns=["drop", "design", "policy", "ee", "below_bound"]).assign(
        jain=rates.mean(1) ** 2 / np.mean(rates**2, axis=1),
        rate_p5=np.percentile(rates, 5, axis=1),
        served=np.mean(rates > 0, axis=1),
    )
