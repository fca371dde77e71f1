"""One table from schedules that were judged on different numbers of drops.

A slow schedule's few drops may all be lucky or unlucky. So its EE is estimated as a quick
schedule's mean over all drops, times the ratio of the two on the drops that they share. That is
the ratio estimator of two-phase sampling. Its interval allows for the errors of both factors.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from mimo_ee._types import Floats
from mimo_ee.extensions.columns import columns
from mimo_ee.study.statistics import Estimate, mean


class _Mean(NamedTuple):
    """A mean, and each drop's part in its relative error. The parts add in squares."""

    value: float
    errors: Floats

    @classmethod
    def of(cls, samples: Floats, drops: int) -> "_Mean":
        """From the first of `drops` drops. The errors are scaled to a 95% interval."""
        n, value = len(samples), float(samples.mean())
        scale = stdtrit(n - 1, 0.975) / np.sqrt(n * (n - 1)) if n > 1 else np.nan
        return cls(value, np.pad(scale * (samples / value - 1), (0, drops - n)))

    def over(self, other: "_Mean") -> "_Mean":
        return _Mean(self.value / other.value, self.errors - other.errors)

    def estimate(self) -> Estimate:
        half = self.value * float(np.linalg.norm(self.errors))
        half = np.inf if np.isnan(half) else half
        return Estimate(self.value, self.value - half, self.value + half)


def _scaled(own: Floats, guide: Floats) -> _Mean:
    """The mean of `own`, corrected for the luck that `guide` had on the same drops."""
    drops = len(guide)
    if len(own) == drops:
        return _Mean.of(own, drops)
    luck = _Mean.of(guide[: len(own)], drops).over(_Mean.of(guide, drops))
    return _Mean.of(own, drops).over(luck)


def summary(*judged: pd.DataFrame) -> pd.DataFrame:
    """A row for each schedule, from tables of `judge` on the first drops of one sequence.

    `gain` is over the baseline, and `gain_over_free` over the design "free" with the same policy,
    so those must be among the schedules. A row with fewer drops than others is `scaled_from` the
    one of those whose EE is nearest, so the two stay in the order that their shared drops show.
    The columns from `jain` on describe a row's own drops.
    """
    runs = dict(list(pd.concat(judged).groupby(["design", "policy"], sort=False)))
    ee = {key: part.ee.to_numpy() for key, part in runs.items()}
    most = max(map(len, ee.values()))
    full = [key for key in ee if len(ee[key]) == most]
    guides, means = {}, {}
    for key, own in ee.items():
        apart = [np.linalg.norm(np.log(own / ee[other][: len(own)])) for other in full]
        guides[key] = full[np.argmin(apart)]
        means[key] = _scaled(own, ee[guides[key]])

    rows = []
    for key, part in runs.items():
        design, policy = key
        row = {"design": design, "policy": policy, "drops": len(part)}
        row |= columns(means[key].estimate())
        for name, rival in ("gain", ("bjornson", "bits")), ("gain_over_free", ("free", policy)):
            row |= columns(means[key].over(means[rival]).estimate().scaled(100, -100), name)
        row |= part[["jain", "rate_p5", "served", "below_bound"]].mean().to_dict()
        row["below_bound_max"] = part.below_bound.max()
        row |= columns(mean(part.rate_p5.to_numpy()), "rate_p5")
        rows.append(row | {"scaled_from": None if key in full else " ".join(guides[key])})
    return pd.DataFrame(rows)
