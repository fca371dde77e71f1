"""What a figure's table says of Algorithm 2 against the optimum, and of the optimum's proof."""

import math

import pandas as pd

from mimo_ee.drawing.words import label
from mimo_ee.study.grid import AXES

NEAR_PERCENT = 1
"""A mean further than this below the optimum is said, in bold, to fall short."""
_DECIDED_BY = {"snr_db": "rho", "uplink": "pair", "downlink": "pair", "method": "method"}
"""Axes that do not name a point, in a table that has the other column."""


def open_proofs(table: pd.DataFrame) -> str:
    """A sentence if the exact solver gave up on any run of a table from `with_proofs`."""
    rows = table[table.method == "exact"]
    if rows.empty or not (count := int(rows.not_converged.sum())):
        return ""
    room = 100 * (rows.upper_bound / rows["mean"] - 1).max()
    return (
        f"**The proof stays open in {count:,} of the runs.** There the optimum stands for the best "
        f"selection found, and a true mean may be up to {room:.2g}% higher."
    )


def shortfalls(table: pd.DataFrame, best: str = "exact") -> pd.Series:
    """How far Algorithm 2's mean lies below that of `best`, in percent, by each point's name."""
    axes = (name for name in ("pair", *AXES, "rho") if _DECIDED_BY.get(name) not in table)
    places = [name for name in axes if name in table and table[name].nunique() > 1]
    names = [
        ", ".join(label(name, row[name], row.get("antennas")) for name in places)
        for row in table.to_dict("records")
    ]
    means = table.assign(point=names).pivot_table("mean", "point", "method", sort=False)
    return (100 * (1 - means["algorithm2"] / means[best])).dropna().clip(lower=0)


def against_the_optimum(table: pd.DataFrame, best: str = "exact") -> str:
    """Whether Algorithm 2 reaches the optimum in a figure, and whether that optimum is proven."""
    if not {"algorithm2", best} <= set(table.method):
        return open_proofs(table)
    short = shortfalls(table, best)
    if short.max() > NEAR_PERCENT:
        where = f" ({short.idxmax()})" if short.idxmax() else ""
        words = f"**Algorithm 2 falls short of the optimum, by up to {short.max():.0f}%**{where}."
    else:
        bound = max(math.ceil(100 * short.max()), 1) / 100
        words = f"Algorithm 2 is within {bound:.2f}% of the optimum at each of its points."
    return f"{words} {open_proofs(table)}".strip()


def tightest_loss(table: pd.DataFrame) -> str:
    """The optimum's `lost` under the tightest RF limit, at each end of the SNR axis."""
    rows = table.query("method == 'exact' and rf_chains == rf_chains.min()").set_index("snr_db")
    if rows.empty:
        return ""
    lost, ends = rows.lost.clip(lower=0), sorted({rows.index.min(), rows.index.max()})
    losses = " and ".join(f"{lost[snr]:.0f}% at {label('snr_db', snr)}" for snr in ends)
    limit = label("rf_chains", rows.rf_chains.min(), rows.antennas.max())
    return f"With {limit} the optimum loses {losses}."
