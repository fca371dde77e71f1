"""How much it matters which search, or which of its samples, judges a reading."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import product

import pandas as pd

from mimo_ee.report.plots import label
from mimo_ee.study.statistics import shortfall_percent
from mimo_ee.study.sweeps import collect
from mimo_ee.verdicts.evidence import CSI, RF_AXIS, RF_AXIS_SNR_DB, RF_LIMITS, RHO, SNR_DB, Evidence

Grid = tuple[Sequence[int], Sequence[float]]
"""RF limits, and SNRs in dB."""
GRIDS: tuple[Grid, ...] = (((5, 10, *RF_LIMITS), SNR_DB), (RF_AXIS, RF_AXIS_SNR_DB))
"""The points of Figs 6–11, and RF 5 and 10 at every SNR."""


def _gaps(evidence: Evidence, grid: Grid) -> Iterator[Mapping[str, object]]:
    axes: dict[str, Sequence[object]] = {"csi": CSI, "rf_chains": grid[0], "snr_db": grid[1]}
    swept = {**evidence.reading, **axes, "method": ["algorithm2", "exact"]}
    runs = collect(evidence.realizations, evidence.seed, **swept)
    for values in product(*axes.values()):
        point = dict(zip(axes, values, strict=True))
        bound = runs.get("upper_bound", **point, method="exact")
        best, last = (runs.get(field, **point, method="algorithm2") for field in ("ee", "last_ee"))
        yield point | {
            "best": shortfall_percent(best, bound).value,
            "last": shortfall_percent(last, bound).value,
            "best_worst_run": 100 * (1 - best / bound).max(),
            "last_worst_run": 100 * (1 - last / bound).max(),
        }


def sample_gaps(evidence: Evidence, grids: Sequence[Grid] = GRIDS) -> pd.DataFrame:
    """How far Algorithm 2's best and last samples fall short of the optimum, in percent."""
    gaps = pd.DataFrame(row for grid in grids for row in _gaps(evidence, grid))
    return gaps.drop_duplicates(["csi", "rf_chains", "snr_db"])


def scan_leads(evidence: Evidence) -> pd.DataFrame:
    """How far the strongest-users scan lies above Algorithm 2 in Figs 12 and 13, in percent.

    A row for each unequal allocation, with the least and the most over its points.
    """
    scanned, rows = replace(evidence, reading={**evidence.reading, "method": "exact"}), []
    for name in ("gain", "inverse_gain", "inverse_norm"):
        points = [(name, kind, level) for kind in CSI for level in RHO]
        pairs = [(scanned.allocated(*point), evidence.allocated(*point)) for point in points]
        leads = [-shortfall_percent(*pair).value for pair in pairs]
        rows.append((label("allocation", name), min(leads), max(leads), pairs[0][0].size))
    return pd.DataFrame(rows, columns=["case", "least", "most", "drops"])
