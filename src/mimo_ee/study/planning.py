"""How many RF chains are enough? The design question that the paper raises with Fig. 10."""

import warnings
from bisect import bisect_left
from dataclasses import asdict, dataclass, replace
from functools import cache

import numpy as np

from mimo_ee import _checks as check
from mimo_ee._compile.table import look_up
from mimo_ee._types import Floats
from mimo_ee.model.channel import Cell
from mimo_ee.model.efficiency import energy_efficiency
from mimo_ee.model.system import System
from mimo_ee.search.methods import BACKENDS, METHODS, OPTIONS
from mimo_ee.study.drops import Gains, given_drops, plain_cell
from mimo_ee.study.execute import execute
from mimo_ee.study.grid import make_grid
from mimo_ee.study.runs import FIELDS
from mimo_ee.study.statistics import Estimate, mean, ratio


@dataclass(frozen=True)
class Plan:
    """The fewest RF chains that reach a target. A count is None if no count reaches it.

    Attributes:
        rf_chains: The fewest whose mean reaches the target.
        rf_chains_low: The fewest whose 95% interval reaches it: fewer fall short.
        rf_chains_high: The fewest whose whole interval reaches it: these are enough.
        target_ee: The target in bit/J.
        ee: The mean EE with `rf_chains`, or with no limit if none is enough.
        ee_low: The lower end of its 95% interval.
        ee_high: The upper end.
        unconstrained_ee: The mean EE with a chain for every antenna.
    """

    rf_chains: int | None
    rf_chains_low: int | None
    rf_chains_high: int | None
    target_ee: float
    ee: float
    ee_low: float
    ee_high: float
    unconstrained_ee: float


def _limit_is_free(system: System, users: int, limits: range) -> bool:
    """Whether a selection has the same EE under every limit that allows it.

    The smallest one stands for all in the model's own formulas. An extra power is compared whole.
    """
    gains = Cell(users=users).draw_gains(0)
    loosest, values = replace(system, rf_chains=limits[-1]), set()
    for limit in limits:
        limited = replace(system, rf_chains=limit)
        values.add(energy_efficiency(limited, gains, [gains.argmax()], 2))
        m, k = np.ogrid[: limit + 1, :limit]
        ours, theirs = (look_up(one.extra_table, m, k) for one in (limited, loosest))
        if not np.array_equal(ours, theirs):
            return False
    return len(values) == 1


def plan(
    system: System,
    cell: Cell | None = None,
    *,
    target_ee: float | None = None,
    fraction: float | None = None,
    method: str | None = None,
    realizations: int | None = None,
    seed: int = 0,
    jobs: int | None = None,
    backend: str | None = None,
    gains: Gains | None = None,
) -> Plan:
    """Find the fewest RF chains whose mean EE over random cells reaches a target.

    A higher limit never lowers the optimum, so the counts are bisected, all on the same drops.
    If the power of a selection depends on the limit, each count is tried.

    Args:
        system: The base station. Its `rf_chains` is not used.
        cell: The users. None is the paper's cell.
        target_ee: The target in bit/J.
        fraction: Or else the target as a share of the EE with no limit, above 0 and up to 1.
        method: A built-in solver's name. None is "exact", which warns if it leaves a proof open.
        realizations: User drops, at least 2. None is 1,000, or the rows of an array of `gains`.
        seed: As in `sweep`.
        jobs: As in `sweep`.
        backend: "numba" or "numpy", for the methods that have both.
        gains: Your own users in place of `cell`, as in `sweep`.
    """
    if (target_ee is None) == (fraction is None):
        raise ValueError("give either target_ee or fraction")
    if fraction is None:
        goal = check.number("target_ee", target_ee, 0, above=True)
    else:
        goal = check.number("fraction", fraction, 0, 1, above=True)
    if cell is not None and gains is not None:
        raise ValueError("give either cell or gains, not both")
    method = check.choice("method", method or "exact", list(METHODS))
    cell, seed = plain_cell(Cell() if cell is None else cell), check.integer("seed", seed, 0)
    if realizations is not None:
        check.integer("realizations", realizations, 2)
    drops, realizations = given_drops(gains, realizations, seed, usual=1000)
    counts = check.integer("realizations", realizations, 2), seed
    users = drops.gains.shape[1] if drops else cell.users
    axes = asdict(system) | ({} if drops else asdict(cell)) | {"method": method}
    axes["extra_power_w"] = system.extra_power_w  # asdict would have copied an object's state.
    if backend is not None:
        backend = check.choice("backend", backend, BACKENDS)
        axes |= {"backend": backend} if "backend" in OPTIONS[method] else {}
    limits, unproven = range(2, system.antennas + 1), list[int]()

    @cache
    def ee(rf_chains: int) -> Floats:
        (runs,) = execute(make_grid(axes | {"rf_chains": rf_chains}, drops)[0], *counts, jobs)
        if method == "exact" and not runs[:, FIELDS.index("converged")].all():
            unproven.append(rf_chains)
        return runs[:, FIELDS.index("ee")]

    def reached(rf_chains: int) -> Estimate:
        return mean(ee(rf_chains)) if fraction is None else ratio(ee(rf_chains), unconstrained)

    def fewest(end: str) -> int | None:
        def enough(limit: int) -> bool:
            return getattr(reached(limit), end) >= goal

        if not rising:
            return next(filter(enough, limits), None)
        at = bisect_left(limits, True, key=enough)
        return limits[at] if at < len(limits) else None

    unconstrained = ee(system.antennas)
    rising = _limit_is_free(system, users, limits)
    answer, ceiling = fewest("value"), float(unconstrained.mean())
    target = goal if fraction is None else goal * ceiling
    achieved = mean(ee(answer or system.antennas))
    found = Plan(answer, fewest("high"), fewest("low"), target, *achieved, ceiling)
    if unproven:
        warnings.warn(
            f"the proof stays open in some drops with {min(unproven)} chains, so this plan rests "
            "on the best selections found",
            stacklevel=2,
        )
    return found
