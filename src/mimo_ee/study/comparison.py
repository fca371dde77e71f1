"""Ways to choose antennas and users, all scored on the same drawn channels."""

import time
from collections.abc import Callable, Sequence
from dataclasses import replace

import pandas as pd

from mimo_ee import _checks as check
from mimo_ee._types import Bits, Complexes
from mimo_ee.matrix import methods
from mimo_ee.model.channel import Cell, rayleigh_channel
from mimo_ee.model.efficiency import energy_efficiency
from mimo_ee.model.system import System
from mimo_ee.study.runs import stream


def _search(method: str, **options: object) -> Callable[[System, Complexes, int], Bits]:
    return lambda system, channel, seed: methods.search(system, channel, method, seed, options).x


SELECTORS: dict[str, Callable[[System, Complexes, int], Bits]] = {
    "random": methods.random_selection,
    "count only": lambda system, channel, _: methods.count_only(system, channel),
    "strongest norm": lambda system, channel, _: methods.strongest_norm(system, channel),
    "Algorithm 2": _search("algorithm2"),
    "local search": _search("local"),
    "exhaustive": _search("exhaustive"),
}


def drawn_channel(
    system: System, cell: Cell, seed: int, draw: int, correlation: float = 0
) -> Complexes:
    """Fading on the same drop of users as a sweep's realization `draw`."""
    rng = stream(seed, draw, 0)
    return rayleigh_channel(cell.draw_gains(rng), system.antennas, rng, correlation=correlation)


def compare(
    system: System,
    cell: Cell,
    names: Sequence[str],
    draws: int,
    seed: int,
    correlation: float = 0,
    **learning: object,
) -> pd.DataFrame:
    """A row for each draw and selector, with its EE in bit/J and its CPU seconds.

    `learning` holds settings of Algorithm 2.
    """
    selectors = SELECTORS | {"Algorithm 2": _search("algorithm2", **learning)}
    draws = check.integer("draws", draws, 1)
    tiny = replace(system, antennas=3)
    for name in names:  # Compile before timing.
        selectors[name](tiny, drawn_channel(tiny, Cell(users=2), 0, 0), 0)
    rows = []
    for draw in range(draws):
        channel = drawn_channel(system, cell, seed, draw, correlation)
        for name in names:
            start = time.process_time()
            x = selectors[name](system, channel, draw)
            seconds = time.process_time() - start
            users, antennas = x[: cell.users].nonzero()[0], x[cell.users :].nonzero()[0]
            ee = energy_efficiency(system, channel=channel, users=users, antennas=antennas)
            rows.append({"draw": draw, "selector": name, "ee": ee, "seconds": seconds})
    return pd.DataFrame(rows)
