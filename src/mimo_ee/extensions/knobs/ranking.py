"""The knobs side by side, as the chapter's tables. `gains` is always drops × K."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np
import pandas as pd

from mimo_ee._types import Floats
from mimo_ee.extensions.columns import columns, paired_gain
from mimo_ee.extensions.knobs.designs import Design, designs, pilot_lengths, select
from mimo_ee.extensions.knobs.scoring import sum_rate, watts
from mimo_ee.extensions.knobs.shortcuts import heuristic_gaps
from mimo_ee.extensions.knobs.water_filling import joint_optimum
from mimo_ee.model.channel import Cell
from mimo_ee.model.system import System
from mimo_ee.study.statistics import mean, ratio

Row = dict[str, object]


class Ranking(NamedTuple):
    """What each design gains, what imperfect CSI costs at each pilot length, and the shortcuts."""

    designs: pd.DataFrame
    pilots: pd.DataFrame
    shortcuts: pd.DataFrame


def _design_rows(found: Mapping[str, Design]) -> Iterator[Row]:
    for name, design in found.items():
        yield {
            "design": name,
            "drops": len(design.ee),
            **columns(mean(design.ee)),
            **columns(paired_gain(design.ee, found["none"].ee), "gain"),
            **columns(paired_gain(design.ee, found["select"].ee), "gain_over_select"),
            "pilot_symbols": design.pilot_symbols.mean(),
            "selected_users": design.users.mean(),
            "selected_antennas": design.antennas.mean(),
        }


def _pilot_rows(system: System, gains: Floats, perfect: Design) -> Iterator[Row]:
    for length in pilot_lengths(system):
        design = select(system, gains, length=length)
        yield {
            "drops": len(gains),
            "length": length,
            "pilot_symbols": design.pilot_symbols.mean(),
            **columns(ratio(design.ee, perfect.ee).scaled(-100, 100)),
        }


def ranking(
    system: System, gains: Floats, rf_chains: Sequence[int | None], snr_db: Sequence[float]
) -> Ranking:
    """Every design at each RF limit and SNR, with perfect and with imperfect CSI.

    The pilot lengths are for the first limit alone, and the shortcuts for one drop in 25.
    """
    checked = gains[: math.ceil(len(gains) / 25)]
    rows, pilots, shortcuts = [], [], []
    for limit, level_db in product(rf_chains, snr_db):
        known = replace(system, rf_chains=limit, snr_db=level_db, csi="perfect")
        noisy = replace(known, csi="imperfect")
        where = {"antennas": system.antennas, "rf_chains": known.max_antennas, "snr_db": level_db}
        by_csi = {"perfect": designs(known, gains), "imperfect": designs(noisy, gains)}
        for csi, found in by_csi.items():
            rows += [{**where, "csi": csi, **row} for row in _design_rows(found)]
        gaps = heuristic_gaps(noisy, checked, by_csi["imperfect"])
        shortcuts.append({**where, "drops": len(checked), **gaps})
        if limit == rf_chains[0]:
            perfect = by_csi["perfect"]["select"]
            pilots += [{**where, **row} for row in _pilot_rows(noisy, gains, perfect)]
    return Ranking(pd.DataFrame(rows), pd.DataFrame(pilots), pd.DataFrame(shortcuts))


def free_power(system: System, cell: Cell, gains: Floats) -> pd.DataFrame:
    """Each drop's optimum with the total left free, and its EE if that total is shared equally."""
    ample, rows = 1e3 * cell.users * cell.mean_inverse_gain(), []
    for these in gains:
        best, m, s = joint_optimum(system, these, ample)
        rate = sum_rate(system, -np.sort(-these)[: len(s)], m, s.mean())
        equal = float(rate / watts(system, m, len(s), s.sum(), rate))
        rows.append({"ee": best, "ee_equal_shares": equal, "antennas_on": m, "users_on": len(s)})
    return pd.DataFrame(rows)
