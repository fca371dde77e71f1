"""The default search on a known channel: many walks, from fresh starts and in chains.

A third of the work goes to fresh starts. The rest goes to a *chain*, whose walks each begin at a
kick of the best selection that the chain has seen. When several in a row have failed, a new chain
begins from the best of the recent fresh starts. Work is counted and never timed, so a seed fixes
the answer.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mimo_ee._types import Bits, Floats
from mimo_ee.matrix.gram import Indices, abs2
from mimo_ee.matrix.objective import ChannelObjective, Selection
from mimo_ee.matrix.walk import BETTER, EVALUATIONS, STEPS, WORK, walk
from mimo_ee.search.outcome import Outcome

Progress = Callable[[int, int], object]

_FRESH_SHARE = 1 / 3
_REGULAR_CHANCE = 0.4
_HOPEFUL = 0.85
"""A regular start's antennas move only if it reaches this share of the best EE without."""
_FAILURES = 16
_TABU_CHANCE = 0.3
_TABU_STEPS = 80
_TABU_WORK = 3e6
"""The most work, for each snapshot, that one walk may have done and still take tabu steps."""
_USERS_SHARE = 0.25
"""With several groups, this share of a chain, and of the end of the search, moves only users."""
_FEWEST_RESTARTS = 5
_START_WORK = 60_000
_GROWTHS = (-2, -1, -1, -1, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 2)
"""A kick changes both counts by one of these, and M₁ by one of the next as well."""
_SPARES = (-1, 0, 0, 0, 0, 1)
_USER_SWAPS = (0, 0, 1, 1, 2)
_ANTENNA_SWAPS = (1, 2, 3)


def default_work(objective: ChannelObjective) -> float:
    """It grows with the channel's size. Interference makes MRC and MRT far harder than ZF."""
    system = objective.system
    for_each_entry = 40_000 if system.zf_uplink and system.zf_downlink else 280_000
    return min(for_each_entry * (objective.unit.size + 200), 4e9)


class Start(NamedTuple):
    """A feasible selection, and whether its users should move before its antennas do."""

    active: Bits
    scheduled: Bits
    users_first: bool


def _changed(bits: Bits, count: int, swaps: int, merit: Floats) -> Bits:
    """Resize `bits` to `count` and swap some more. The least merit leaves and the most enters."""
    order = np.argsort(-merit, kind="stable")
    on, off = order[bits[order]], order[~bits[order]]
    kept = max(min(on.size, count) - swaps, count - off.size, 0)
    changed = np.zeros(bits.size, bool)
    changed[on[:kept]] = True
    changed[off[: count - kept]] = True
    return changed


@dataclass(frozen=True, eq=False)
class Starts:
    """Draws starts for one problem."""

    objective: ChannelObjective
    rng: np.random.Generator

    @cached_property
    def _log_strength(self) -> Floats:
        """Groups × users."""
        return np.log(self.objective.strength.mean(axis=1) + 1e-300)

    @cached_property
    def _shares(self) -> Floats:
        """The share of each user's power that each antenna hears: antennas × users."""
        return abs2(self.objective.unit).mean(axis=(0, 1))

    def _one_of(self, choices: tuple[int, ...]) -> int:
        return choices[int(len(choices) * self.rng.random())]

    def _antenna_count(self, wanted: int) -> int:
        return min(max(wanted, 2), self.objective.system.max_antennas)

    def _user_count(self, wanted: int, antennas: int) -> int:
        most = min(antennas - 1, self.objective.system.max_users, self._shares.shape[1])
        return min(max(wanted, 1), most)

    def _user_merit(self, spread: float) -> Floats:
        """Groups × users: the strong come first, and less surely as `spread` grows."""
        return self._log_strength + spread * self.rng.gumbel(size=self._log_strength.shape)

    def _counts(self, best: Selection) -> tuple[int, int]:
        """M₁ and K₁: near those of `best`, or else from every scale alike."""
        rng = self.rng
        if rng.random() < 0.5:
            scale = math.exp(0.35 * rng.normal() - 0.15)  # Smaller selections cost less to try.
            m = round(scale * best.active.sum())
            k = round(scale * math.exp(0.15 * rng.normal()) * best.scheduled.sum(axis=1).mean())
        else:
            m = round(2 * (self.objective.system.max_antennas / 2) ** (rng.random() ** 0.7))
            k = 1 + int(m * rng.random())
        m = self._antenna_count(m)
        return m, self._user_count(k, m)

    def _strong_users(self, count: int) -> Bits:
        order = np.argsort(-self._user_merit(1.2 * self.rng.random()), kind="stable")
        return order.argsort() < count  # Sorting the order gives each user's rank.

    def scattered(self, best: Selection) -> Start:
        """Strong users on random antennas."""
        m, k = self._counts(best)
        active = self.rng.permutation(best.active.size) < m
        return Start(active, self._strong_users(k), self.rng.random() < 0.3)

    def regular(self, best: Selection) -> Start:
        """Evenly spaced antennas. In line of sight, they have nulls that no nearby set has."""
        m, k = self._counts(best)
        active = np.zeros(best.active.size, bool)
        widest = (active.size - 1) // (m - 1)
        spacing = 1 + int(widest * self.rng.random() ** 2)
        first = self.rng.integers(active.size - spacing * (m - 1))
        active[first : first + spacing * m : spacing] = True
        return Start(active, self._strong_users(k), True)

    def kicked_users(self, old: Selection, growth: int, swaps: int, antennas: int) -> Bits:
        """Each group's users, with `growth` more of them and `swaps` exchanged."""
        newcomers = self._user_merit(5 * self.rng.random() + 0.5)
        merits = np.where(old.scheduled, self.rng.random(newcomers.shape), newcomers)
        scheduled = old.scheduled.copy()
        for bits, merit in zip(scheduled, merits, strict=True):
            count = self._user_count(int(np.count_nonzero(bits)) + growth, antennas)
            bits[:] = _changed(bits, count, swaps, merit)
        return scheduled

    def kicked(self, old: Selection) -> Start:
        """Change the users and the antennas together, which no single move can."""
        growth, user_swaps = self._one_of(_GROWTHS), self._one_of(_USER_SWAPS)
        m = self._antenna_count(int(np.count_nonzero(old.active)) + growth + self._one_of(_SPARES))
        scheduled = self.kicked_users(old, growth, user_swaps, m)

        merit = self.rng.random(old.active.size)
        swaps = self._one_of(_ANTENNA_SWAPS)
        if user_swaps and self.rng.random() < 0.25:  # Distributed antennas follow their users.
            arrivals = scheduled.sum(axis=0) - old.scheduled.sum(axis=0)
            merit = (self._shares * arrivals).sum(axis=1) + 1e-6 * merit
            swaps = user_swaps
        return Start(_changed(old.active, m, swaps, merit), scheduled, self.rng.random() < 0.6)


@dataclass
class _Search:
    objective: ChannelObjective
    starts: Starts
    restarts: int | None
    progress: Progress | None
    tally: Indices = field(default_factory=lambda: np.zeros(3, np.int64))
    restarted: int = 0

    def may_restart(self, share: float) -> bool:
        """Count one more restart, unless this share of the effort is spent."""
        if self.restarts is None:
            by_work = int(self.tally[WORK]) / default_work(self.objective)
            spent = min(by_work, self.restarted / _FEWEST_RESTARTS, 1)
        else:
            spent = self.restarted / self.restarts if self.restarts else 1
        if self.progress:
            self.progress(math.floor(100 * spent), 100)
        self.restarted += spent < share
        return spent < share

    def walk(self, start: Start, patience: int = 0, move_antennas: bool = True) -> Selection:
        objective = self.objective
        groups, snapshots, _ = objective.strength.shape
        found = Selection(start.active.copy(), start.scheduled.copy(), np.zeros(groups))
        self.tally[WORK] += _START_WORK
        walk(
            objective.system._record,
            objective.unit,
            objective.strength,
            found,
            start.users_first,
            move_antennas,
            patience,
            int(self.tally[WORK]) + _TABU_WORK * groups * snapshots,
            self.tally,
        )
        return found

    def fresh(self, best: Selection) -> Selection:
        """Climb from a new start."""
        if self.starts.rng.random() > _REGULAR_CHANCE:
            return self.walk(self.starts.scattered(best))
        found = self.walk(self.starts.regular(best), move_antennas=False)
        if found.value < _HOPEFUL * best.value:
            return found
        return self.walk(Start(found.active, found.scheduled, users_first=False))

    def with_new_users(self, old: Selection) -> Selection:
        """Kick the users alone. The groups are then independent, so each keeps its better set."""
        growth = int(self.starts.rng.integers(-2, 3))
        swaps = int(self.starts.rng.integers(1, 5))
        users = self.starts.kicked_users(old, growth, swaps, int(old.active.sum()))
        found = self.walk(Start(old.active, users, users_first=True), move_antennas=False)
        gained = found.ee > old.ee * BETTER
        scheduled = np.where(gained[:, None], found.scheduled, old.scheduled)
        return Selection(old.active, scheduled, np.where(gained, found.ee, old.ee))

    def near(self, old: Selection) -> Selection:
        """The next walk of a chain."""
        if len(old.ee) > 1 and self.starts.rng.random() < _USERS_SHARE:
            return self.with_new_users(old)
        tabu = self.starts.rng.random() < _TABU_CHANCE
        return self.walk(self.starts.kicked(old), _TABU_STEPS if tabu else 0)

    def run(self, best: Selection) -> Selection:
        """Spend the effort. The first chain begins at `best`."""
        chain = best
        next_chain: Selection | None = None
        failures = fresh_work = 0
        while self.may_restart(1 if len(best.ee) == 1 else 1 - _USERS_SHARE):
            if failures >= _FAILURES and next_chain is not None:
                chain, next_chain, failures = next_chain, None, 0
            work = int(self.tally[WORK])
            if fresh_work < _FRESH_SHARE * work:
                found = self.fresh(best)
                fresh_work += int(self.tally[WORK]) - work
                if next_chain is None or found.value > next_chain.value * BETTER:
                    next_chain = found
            else:
                found = self.near(chain)
                failures += 1
                if found.value > chain.value * BETTER:
                    chain, failures = found, 0
            if found.value > best.value * BETTER:
                best = found
        while self.may_restart(1):
            best = self.with_new_users(best)
        return best


def local_search(
    objective: ChannelObjective,
    x: Bits,
    restarts: int | None,
    rng: np.random.Generator,
    progress: Progress | None = None,
) -> Outcome:
    """Climb from `x`, then walk `restarts` more times, or until `default_work` is done.

    The outcome's vector has the users of each group in turn, and then the antennas.
    """
    groups, _, users = objective.strength.shape
    search = _Search(objective, Starts(objective, rng), restarts, progress)
    first = Start(x[users:], np.tile(x[:users], (groups, 1)), users_first=True)
    best = search.run(search.walk(first))
    x = np.concatenate([best.scheduled.ravel(), best.active])
    return Outcome(x, best.value, int(search.tally[STEPS]), int(search.tally[EVALUATIONS]), True)
