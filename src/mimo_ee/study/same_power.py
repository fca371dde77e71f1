"""The paper's side of Figs 12 and 13, under each reading of "the same power"."""

from collections.abc import Sequence
from dataclasses import asdict, replace

import numpy as np

from mimo_ee import _checks as check
from mimo_ee.model.channel import Cell
from mimo_ee.model.system import CHOICES, System
from mimo_ee.study import bjornson
from mimo_ee.study.drops import plain_cell
from mimo_ee.study.grid import make_grid
from mimo_ee.study.strongest import SCAN, scan
from mimo_ee.study.sweeps import collect
from mimo_ee.study.tables import Runs


def sweep_rho(
    realizations: int,
    seed: int = 0,
    *,
    rho: Sequence[float],
    csi: str | Sequence[str] = CHOICES["csi"],
    allocation: str | Sequence[str] = "equal",
    method: str = "algorithm2",
    same_power: str = "per_user",
    system: System = bjornson.SYSTEM,
    cell: Cell = bjornson.CELL,
    baseline_amplifier: str | None = None,
    **options: object,
) -> Runs:
    """Sweep over ρ, with the power that the baseline has there.

    Args:
        method: "algorithm2", "exact" or "strongest_first". The last stands in where the others do
            not apply: under a fixed total power, and for "exact" with unequal powers. Each point's
            label names the method that was used.
        same_power: One of `bjornson.SAME_POWER`.
        system: The hardware. Its `snr_db` and `csi` are not used.
        baseline_amplifier: The baseline's accounting, if it is not the system's.
        **options: Algorithm 2's.
    """
    method = check.choice("method", method, ("algorithm2", "exact", SCAN))
    same_power = check.choice("same_power", same_power, bjornson.SAME_POWER)
    cell = plain_cell(cell, "sweep takes its users as gains=cell.draw_gains")
    realizations = check.integer("realizations", realizations, 1)
    seed = check.integer("seed", seed, 0)
    rho_at: dict[object, float] = {bjornson.snr_db(value, cell): value for value in sorted(rho)}
    axes = asdict(system) | asdict(cell)
    axes |= {"csi": csi, "snr_db": list(rho_at), "allocation": allocation}
    points, labels = make_grid(axes | options)

    unequal = any(point.allocation != "equal" for point in points)
    if same_power == "per_user" and method != SCAN and not (method == "exact" and unequal):
        runs = collect(realizations, seed, **axes, **options, method=method)
    else:
        if points[0].options:
            raise ValueError(
                f"{next(iter(points[0].options))} must keep its default: Algorithm 2 is not run "
                f"with same_power {same_power!r} and method {method!r}"
            )
        theirs = replace(system, amplifier=baseline_amplifier or system.amplifier)
        # The total power, in units of ρσ²S_β. None is one unit per served user.
        shares = cell.users if same_power == "cell_total" else None
        values = []
        for point in points:
            if same_power == "baseline_total":
                at = point.system.csi, rho_at[point.system.snr_db]
                shares = bjornson.bjornson_optimum(*at, system=theirs, cell=cell).users
            values.append(scan(point, realizations, seed, shares))
        runs = Runs([label | {"method": SCAN} for label in labels], np.array(values))
    return Runs([label | {"rho": rho_at[label["snr_db"]]} for label in runs.labels], runs.values)
