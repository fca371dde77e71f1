"""What the designs lose by their shortcuts, measured against slower methods."""

from collections.abc import Mapping

import numpy as np
from scipy.optimize import minimize

from mimo_ee._solve import solve
from mimo_ee._types import Floats
from mimo_ee.extensions.knobs.designs import Design, with_pilots
from mimo_ee.extensions.knobs.scoring import sum_rate, watts
from mimo_ee.model.system import System


def polish(system: System, gains: Floats, antennas: int, budget: float, start: Floats) -> float:
    """The best EE that SciPy's general optimizer finds for these users, from the powers `start`."""

    def loss(root: Floats) -> float:
        s = root**2 * start.sum()  # Squares keep the powers positive.
        s = s * min(1, budget / s.sum())
        rate = sum_rate(system, gains, antennas, s)
        return float(-np.log(rate / watts(system, antennas, len(s), s.sum(), rate)))

    return np.exp(-minimize(loss, np.sqrt(start / start.sum())).fun)


def heuristic_gaps(system: System, gains: Floats, found: Mapping[str, Design]) -> dict[str, float]:
    """What slower methods add to `found`, in percent. `gains` may be just its first drops.

    "sorting" is the most that the exact solver adds to the selection. "filling" and
    "filling_mean" are the most and the mean that `polish` adds to the powers.
    """
    sorting, filling = [], []
    for drop, these in enumerate(gains):
        sorting.append(solve(system, these, "exact").ee / found["select"].ee[drop] - 1)
        for design in found["select+power"], found["all"]:
            k, m, budget = design.users[drop], design.antennas[drop], design.total[drop]
            chosen, longer = -np.sort(-these)[:k], with_pilots(system, design.length, k)
            polished = polish(longer, chosen, m, budget, np.full(k, budget / k))
            filling.append(polished / design.ee[drop] - 1)
    if not min(sorting) > -1e-9:
        raise RuntimeError("the sort and scan beats the exact solver")
    short = 100 * np.maximum(filling, 0)
    return {"sorting": 100 * max(*sorting, 0), "filling": short.max(), "filling_mean": short.mean()}
