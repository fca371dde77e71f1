"""Where a walk begins: at a fresh selection, or a few changes away from a good one."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mimo_ee._types import Bits, Floats
from mimo_ee.matrix.gram import abs2
from mimo_ee.matrix.objective import ChannelObjective, Selection

_GROWTHS = (-2, -1, -1, -1, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 2)
"""A kick changes both counts by one of these, and M₁ by one of the next as well."""
_SPARES = (-1, 0, 0, 0, 0, 1)
_USER_SWAPS = (0, 0, 1, 1, 2)
_ANTENNA_SWAPS = (1, 2, 3)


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
