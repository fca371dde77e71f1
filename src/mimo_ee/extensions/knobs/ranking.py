"""The knobs side by side, as the chapter's tables. `gains` is always drops × K."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np
import pandas as pd

from mimo_ee._audience import counted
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
AT_EQUAL_TOTAL = ("none, equal", "select", "pilots, equal", "power, equal", "all")
"""The reference on equal terms, and the designs that are measured against it."""


class Ranking(NamedTuple):
    """What each design gains, what imperfect CSI costs at each pilot length, and the shortcuts."""

    designs: pd.DataFrame
    pilots: pd.DataFrame
    shortcuts: pd.DataFrame


def _where(system: System) -> Row:
    return {"antennas": system.antennas, "rf_chains": system.max_antennas, "snr_db": system.snr_db}


def _design_rows(system: System, found: Mapping[str, Design]) -> Iterator[Row]:
    """A row for each design. `radiated` is its mean total, in units of p."""
    for name, design in found.items():
        row = {
            **_where(system),
            "csi": system.csi,
            "design": name,
            "drops": len(design.ee),
            **columns(mean(design.ee)),
            **columns(paired_gain(design.ee, found["none"].ee), "gain"),
            **columns(paired_gain(design.ee, found["select"].ee), "gain_over_select"),
            "pilot_symbols": design.pilot_symbols.mean(),
            "selected_users": design.users.mean(),
            "selected_antennas": design.antennas.mean(),
            "powered_users": design.powered.mean(),
            "radiated": design.total.mean() / system.snr,
        }
        if name in AT_EQUAL_TOTAL and not system.perfect_csi:
            row |= columns(paired_gain(design.ee, found["none, equal"].ee), "gain_at_equal_total")
        yield row


def _pilot_rows(system: System, gains: Floats, perfect: Design) -> Iterator[Row]:
    for length in pilot_lengths(system):
        design = select(system, gains, length=length)
        yield {
            **_where(system),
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
    limits = list(dict.fromkeys(replace(system, rf_chains=n).max_antennas for n in rf_chains))
    rows: list[Row] = []
    pilots: list[Row] = []
    shortcuts = []
    for limit, level_db in counted(list(product(limits, snr_db)), "point"):
        known = replace(system, rf_chains=limit, snr_db=level_db, csi="perfect")
        noisy = replace(known, csi="imperfect")
        ideal, found = designs(known, gains), designs(noisy, gains)
        rows += [*_design_rows(known, ideal), *_design_rows(noisy, found)]
        gaps = heuristic_gaps(noisy, checked, found)
        shortcuts.append({**_where(noisy), "drops": len(checked), **gaps})
        if limit == limits[0]:
            pilots += _pilot_rows(noisy, gains, ideal["select"])
    return Ranking(pd.DataFrame(rows), pd.DataFrame(pilots), pd.DataFrame(shortcuts))


def weakest_point(
    system: System, gains: Floats, rf_chains: Sequence[int | None], snr_db: Sequence[float]
) -> pd.DataFrame:
    """The ranking's rows for imperfect CSI, at the lowest SNR and the tightest limit alone.

    A few lucky drops carry the means there, so they need more drops than the rest.
    """
    tightest = min(limit or system.antennas for limit in rf_chains)
    noisy = replace(system, rf_chains=tightest, snr_db=min(snr_db), csi="imperfect")
    return pd.DataFrame(_design_rows(noisy, designs(noisy, gains)))


def free_power(system: System, cell: Cell, gains: Floats) -> pd.DataFrame:
    """Each drop's optimum with the total left free, and its EE if that total is shared equally."""
    ample, rows = 1e3 * cell.users * cell.mean_inverse_gain(), []
    for these in counted(gains, "drop"):
        best, m, s = joint_optimum(system, these, ample)
        rate = sum_rate(system, -np.sort(-these)[: len(s)], m, s.mean())
        equal = float(rate / watts(system, m, len(s), s.sum(), rate))
        rows.append({"ee": best, "ee_equal_shares": equal, "antennas_on": m, "users_on": len(s)})
    return pd.DataFrame(rows)
