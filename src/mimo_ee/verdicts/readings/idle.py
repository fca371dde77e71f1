"""The reading of (41) in which every antenna draws power, whether it is selected or not."""

from dataclasses import replace

import numpy as np
import pandas as pd

from mimo_ee._types import Floats
from mimo_ee.model.bounds import net_rate, rate_bounds
from mimo_ee.model.efficiency import bits_per_joule
from mimo_ee.model.system import System
from mimo_ee.verdicts.evidence import SNR_DB


def idle_ee(system: System, gains: Floats) -> Floats:
    """Each drop's best EE, for gains of shape drops × K, under ZF with perfect CSI.

    An antenna is then free to use, so every RF chain is on, and it serves the strongest users.
    """
    system, gains = system.serving(gains.shape[1]), -np.sort(-gains)
    best = np.zeros(len(gains))
    for users in range(1, min(gains.shape[1], system.max_users) + 1):
        links = rate_bounds(system, gains[:, :users], system.max_antennas)
        rate = np.sum(net_rate(system, users, *links), axis=1)
        best = np.maximum(best, bits_per_joule(system, system.antennas, users, rate))
    return best


def idle_curves(system: System, gains: Floats) -> pd.DataFrame:
    """Fig. 6's curves for RF 45 and for no limit. `cost` is their gap in percent of its height."""
    rows = [
        (snr, limit, idle_ee(replace(system, snr_db=snr, rf_chains=limit), gains).mean())
        for snr in SNR_DB
        for limit in (45, system.antennas)
    ]
    table = pd.DataFrame(rows, columns=["snr_db", "rf_chains", "mean"])
    no_limit = table.groupby("snr_db")["mean"].transform("last")
    return table.assign(cost=100 * (no_limit - table["mean"]) / table["mean"].max())
