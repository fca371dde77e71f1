"""Every run of a sweep, and the tables that are made from them."""

from dataclasses import dataclass
from typing import cast

import numpy as np
import pandas as pd

from mimo_ee._types import Floats
from mimo_ee.study.grid import Label
from mimo_ee.study.runs import FIELDS
from mimo_ee.study.statistics import mean, shortfall_percent

_ENDS = ["mean", "low", "high"]
AVERAGED = ("selected_antennas", "selected_users", "iterations", "evaluations")


@dataclass(frozen=True, eq=False)
class Runs:
    """A sweep's runs: a label per point, and values of shape (points, realizations, fields)."""

    labels: list[Label]
    values: Floats

    def axis(self, name: str) -> list[object]:
        """The values that an axis takes, in order."""
        return list(dict.fromkeys(label[name] for label in self.labels))

    def numbers(self, name: str) -> list[float]:
        """`axis`, for one that is known to hold numbers."""
        return cast(list[float], self.axis(name))

    def get(self, field: str = "ee", **where: object) -> Floats:
        """One field of the one point that matches, a value per realization."""
        (index,) = (i for i, label in enumerate(self.labels) if where.items() <= label.items())
        return self._field(field)[index]

    def _field(self, name: str) -> Floats:
        return self.values[:, :, FIELDS.index(name)]

    def curves(self, field: str = "ee") -> pd.DataFrame:
        """A row per point: its label, and the field's mean, low and high."""
        rows = [mean(runs) for runs in self._field(field)]
        return pd.DataFrame(self.labels).join(pd.DataFrame(rows, columns=_ENDS))

    def gaps(self, method: str) -> pd.DataFrame:
        """A row for each point of Algorithm 2: its shortfall in percent from `method`'s bound."""
        rows = []
        for label in self.labels:
            if label["method"] == "algorithm2":
                found = self.get("ee", **label)
                bound = self.get("upper_bound", **label | {"method": method})
                each = 100 * (1 - found / bound)
                gap = dict(zip(_ENDS, shortfall_percent(found, bound), strict=True))
                worst, optimal = each.max(), np.mean(each < 1e-7)
                rows.append(label | gap | {"worst": worst, "optimal_share": optimal})
        return pd.DataFrame(rows)

    def losses(self, **reference: object) -> pd.DataFrame:
        """A row per point: the percent of EE that it loses against the point with `reference`."""
        pairs = (
            (self.get("ee", **label), self.get("ee", **label | reference)) for label in self.labels
        )
        rows = [shortfall_percent(*pair) for pair in pairs]
        return pd.DataFrame(rows, columns=["lost", "lost_low", "lost_high"])

    def table(self) -> pd.DataFrame:
        """The summary that `sweep` returns."""
        table = self.curves().rename(columns={end: f"ee_{end}" for end in _ENDS})
        table.insert(len(self.labels[0]), "realizations", self.values.shape[1])
        for name in AVERAGED:
            table[name] = self._field(name).mean(axis=1)
        table["not_converged"] = (self._field("converged") == 0).sum(axis=1)
        table["upper_bound"] = self._field("upper_bound").mean(axis=1)
        return table

    def long_table(self) -> pd.DataFrame:
        """A row per run."""
        points, realizations = self.values.shape[:2]
        table = pd.DataFrame(self.labels).take(np.repeat(np.arange(points), realizations))
        table["realization"] = np.tile(range(realizations), points)
        kinds = dict.fromkeys(AVERAGED, int) | {"converged": bool}
        for name in ("ee", *kinds, "upper_bound"):
            table[name] = self._field(name).ravel().astype(kinds.get(name, float))
        return table.reset_index(drop=True)
