"""Subset simulation, (52), after Au and Beck, for independent bits and an integer level."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from mimo_ee._types import Bits, Floats

Level = Callable[[Bits], NDArray[np.int64]]
"""Maps a batch of vectors to non-negative integers. The rare event is level zero."""

KEEP = 0.1
"""The share of the chains that each level aims to keep."""
SWEEPS = 2
"""Passes over all the bits between one level and the next."""
MAX_TRIES = 2000
"""Passes at one level after which the event is given up."""
MIN_CHAINS = 32


class Subsets(NamedTuple):
    """The samples in the event, and each level with its estimate of P(F_j | F_j−1)."""

    samples: Bits
    levels: list[int]
    conditionals: list[float]

    @property
    def probability(self) -> float:
        """(52), or zero if the event was not reached."""
        return float(np.prod(self.conditionals)) if len(self.samples) else 0.0


def _sweep(x: Bits, p: Floats, level: Level, limit: float, rng: Generator) -> None:
    """Redraw the bits two at a time, undoing any move that leaves the event.

    The proposal is the prior, so this is a Metropolis step. Pairs let a chain on the
    event's edge trade one bit for another.
    """
    order = rng.permutation(p.size)
    fresh = rng.random(x.shape) < p
    for start in range(0, p.size, 2):
        pair = order[start : start + 2]
        old = x[:, pair]
        x[:, pair] = fresh[:, pair]
        inside = level(x) <= limit
        x[:, pair] = np.where(inside[:, None], fresh[:, pair], old)


def subset_simulation(p: Floats, level: Level, samples: int, rng: Generator) -> Subsets:
    """Draw from (48) given `level(x) == 0`, and estimate that event's chance.

    Levels tie, so a quantile seldom keeps exactly `KEEP` of the chains. Each factor
    of (52) is therefore the share that was really kept. Each level lies strictly
    below the last, and the chains run on until one of them gets there.
    """
    chains = max(samples, MIN_CHAINS)
    x = rng.random((chains, p.size)) < p
    limit = np.inf
    levels: list[int] = []
    conditionals: list[float] = []
    while limit > 0:
        tries = 1
        while (values := level(x)).min() >= limit:
            if tries == MAX_TRIES:
                return Subsets(x[:0], levels, conditionals)
            _sweep(x, p, level, limit, rng)
            tries += 1
        quantile = np.sort(values)[int(KEEP * chains)]
        limit = int(min(quantile, limit - 1))
        seeds = np.flatnonzero(values <= limit)
        levels.append(limit)
        conditionals.append(seeds.size / (chains * tries))
        x = x[np.resize(seeds, chains)]  # Copy the survivors until every chain has one.
        for _ in range(SWEEPS):
            _sweep(x, p, level, limit, rng)
    return Subsets(x[:samples], levels, conditionals)
