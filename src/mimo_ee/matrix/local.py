"""The default search on a known channel: many walks, from fresh starts and in chains.

A third of the work goes to fresh starts. The rest goes to a *chain*, whose walks each begin at a
kick of the best selection that the chain has seen. When several in a row have failed, a new chain
begins from the best of the recent fresh starts. Work is counted and never timed, so a seed fixes
the answer.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from mimo_ee._types import Bits
from mimo_ee.matrix.gram import Indices
from mimo_ee.matrix.objective import ChannelObjective, Selection
from mimo_ee.matrix.starts import Start, Starts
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


def default_work(objective: ChannelObjective) -> float:
    """It grows with the channel's size. Interference makes MRC and MRT far harder than ZF."""
    system = objective.system
    for_each_entry = 40_000 if system.zf_uplink and system.zf_downlink else 280_000
    return min(for_each_entry * (objective.unit.size + 200), 4e9)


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
