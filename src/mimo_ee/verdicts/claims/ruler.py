"""How far apart two curves are: in percent of each point, or of the plot's height."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from mimo_ee._types import Floats
from mimo_ee.study.runs import FIELDS
from mimo_ee.study.statistics import Estimate, ratio
from mimo_ee.study.tables import Runs


class Ruler(NamedTuple):
    """Curves count as one when they are within `tolerance` percent of each other.

    The plot's height is its highest mean EE at an SNR of at most `axis_end_db`.
    """

    tolerance: float = 1.0
    of_height: bool = False
    axis_end_db: float = math.inf


EACH_POINT, PLOT_HEIGHT = Ruler(), Ruler(of_height=True)


class Plot:
    """Curves of EE under RF limits, as one figure draws them: those of the kinds of CSI `shown`."""

    def __init__(self, runs: Runs, shown: Sequence[str], ruler: Ruler) -> None:
        self.runs, self.ruler = runs, ruler
        self.limits = sorted(map(int, runs.numbers("rf_chains")))
        axis = [snr_db for snr_db in runs.numbers("snr_db") if snr_db <= ruler.axis_end_db]
        drawn = [label["csi"] in shown and label["snr_db"] in axis for label in runs.labels]
        points = runs.values[drawn, :, FIELDS.index("ee")]
        self.highest: Floats = points[points.mean(axis=1).argmax()]

    def cost(self, csi: str, snr_db: float, limit: int) -> Estimate:
        """The percentage that is lost against the largest limit."""
        limited = self.runs.get(csi=csi, snr_db=snr_db, rf_chains=limit)
        free = self.runs.get(csi=csi, snr_db=snr_db, rf_chains=self.limits[-1])
        return ratio(free - limited, self.highest if self.ruler.of_height else free).scaled(100)

    def _smallest_limit(self, cost: Callable[[int], Estimate]) -> Estimate:
        costs = [*map(cost, self.limits[:-1]), Estimate.exactly(0)]
        enough = np.array(costs) <= self.ruler.tolerance
        return Estimate(*(self.limits[at] for at in enough.argmax(axis=0)))

    def threshold(self, csi: str, snr_db: float) -> Estimate:
        """The smallest limit that costs no more than the tolerance."""
        return self._smallest_limit(lambda limit: self.cost(csi, snr_db, limit))

    def enough_everywhere(self, csi: str) -> Estimate:
        """The smallest limit that costs no more than the tolerance at any SNR."""

        def worst(limit: int) -> Estimate:
            costs = [self.cost(csi, snr_db, limit) for snr_db in self.runs.numbers("snr_db")]
            return Estimate(*np.max(costs, axis=0))

        return self._smallest_limit(worst)


def threshold(runs: Runs, csi: str, snr_db: float, ruler: Ruler = EACH_POINT) -> Estimate:
    """The smallest RF limit on the grid that gives 99% of the EE of the largest, by default."""
    return Plot(runs, [csi], ruler).threshold(csi, snr_db)
