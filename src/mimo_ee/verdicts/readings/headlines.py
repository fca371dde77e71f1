"""Two headline numbers under each reading: the cost of imperfect CSI, and the gain of Fig. 12."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import product

import pandas as pd

from mimo_ee._audience import counted
from mimo_ee.study.bjornson import SAME_POWER
from mimo_ee.study.statistics import gain_percent, shortfall_percent, spans
from mimo_ee.verdicts.evidence import CSI, FINE_RHO, SNR_DB, Evidence
from mimo_ee.verdicts.readings.rivals import Readings, title

PEAK_RHO = tuple(sorted({*FINE_RHO, 0.6}))
"""Steps of 0.1 on both sides of the highest EE, which `FINE_RHO` steps over."""


def csi_losses(readings: Readings, combinations: Iterable[Sequence[str]]) -> pd.DataFrame:
    """The EE lost to imperfect CSI in percent, at each SNR with 15 and with 60 RF chains."""
    rows = []
    for names in combinations:
        runs = readings.evidence(*names).by_snr
        for limit, snr in product((15, 60), SNR_DB):
            perfect, imperfect = (runs.get(csi=kind, rf_chains=limit, snr_db=snr) for kind in CSI)
            loss = shortfall_percent(imperfect, perfect)
            rows.append((title(names), limit, snr, *loss, perfect.size))
    columns = ["reading", "rf_chains", "snr_db", "mean", "low", "high", "drops"]
    return pd.DataFrame(rows, columns=columns)


def baseline_gains(evidence: Evidence, rho: Sequence[float] = FINE_RHO) -> pd.DataFrame:
    """The best selection's gain over Björnson et al. in percent, under each "same power"."""
    rows = []
    for power in counted(SAME_POWER, "reading"):
        read = replace(evidence, same_power=power)
        runs = read.by_rho("equal", "perfect", rho, "exact")
        for level in rho:
            gain = gain_percent(runs.get(rho=level), read.baseline("perfect", level))
            rows.append((power, level, runs.labels[0]["method"], *gain))
    return pd.DataFrame(rows, columns=["same_power", "rho", "method", "mean", "low", "high"])


def gain_curves(cases: Mapping[str, Evidence], rho: Sequence[float] = PEAK_RHO) -> pd.DataFrame:
    """The best selection in Fig. 12 under each named reading, with a row for each ρ.

    `mean` is its gain in percent over Björnson et al. at that ρ, and `over_best` its gain over
    their design at its own best ρ.
    """
    rows = []
    for name in counted(cases, "reading"):
        evidence = cases[name]
        runs = evidence.by_rho("equal", "perfect", rho, "exact")
        best = evidence.baseline("perfect", None)
        for level in rho:
            ee = runs.get(rho=level)
            gain = gain_percent(ee, evidence.baseline("perfect", level))
            rows.append((name, level, ee.mean(), *gain, gain_percent(ee, best).value, ee.size))
    columns = ["reading", "rho", "ee", "mean", "low", "high", "over_best", "drops"]
    return pd.DataFrame(rows, columns=columns)


def ranges_above(gains: pd.DataFrame, percent: float) -> pd.DataFrame:
    """The ranges of ρ in which a curve of `baseline_gains` is at least `percent`."""
    rows = [
        (power, *span)
        for power, curve in gains.groupby("same_power", sort=False)
        for span in spans(list(curve.rho), list(curve["mean"]), percent)
    ]
    return pd.DataFrame(rows, columns=["same_power", "rho_from", "rho_to"])
