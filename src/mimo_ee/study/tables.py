"""Every run of a sweep, and the tables that are made from them."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import cast

import numpy as np
import pandas as pd

from mimo_ee._checks import Floats
from mimo_ee.study.grid import Label
from mimo_ee.study.runs import FIELDS
from mimo_ee.study.statistics import mean, shortfall_percent

_AVERAGED = ("selected_antennas", "selected_users", "iterations", "evaluations")


def _matches(labels: list[Label], where: Mapping[str, object]) -> list[int]:
    return [i for i, label in enumerate(labels) if all(label[k] == v for k, v in where.items())]


@dataclass(frozen=True, eq=False)
class Runs:
    """Every run of a sweep: a label a point, and values of shape (points, realizations, fields)."""

    labels: list[Label]
    values: Floats

    def axis(self, name: str) -> list[object]:
        """The values that an axis takes, in order."""
        return list(dict.fromkeys(label[name] for label in self.labels))

    def numbers(self, name: str) -> list[float]:
        """`axis`, for one that is known to hold numbers."""
        return cast(list[float], self.axis(name))

    def get(self, field: str = "ee", **where: object) -> Floats:
        """One field of the one point that matches, a value a realization."""
        (index,) = _matches(self.labels, where)
        return self.values[index, :, FIELDS.index(field)]

    def curves(self, field: str = "ee") -> pd.DataFrame:
        """A row a point: its label, and the field's mean, low and high."""
        rows = [mean(runs) for runs in self.values[:, :, FIELDS.index(field)]]
        return pd.DataFrame(self.labels).join(pd.DataFrame(rows, columns=["mean", "low", "high"]))

    def gaps(self, method: str) -> pd.DataFrame:
        """A row for each point of Algorithm 2: its shortfall in percent from `method`'s bound."""
        rows = []
        for label in self.labels:
            if label["method"] == "algorithm2":
                found, bound = (
                    self.get("ee", **label),
                    self.get("upper_bound", **label | {"method": method}),
                )
                each = 100 * (1 - found / bound)
                gap = dict(
                    zip(("mean", "low", "high"), shortfall_percent(found, bound), strict=True)
                )
                rows.append(
                    label | gap | {"worst": each.max(), "optimal_share": np.mean(each < 1e-7)}
                )
        return pd.DataFrame(rows)

    def table(self) -> pd.DataFrame:
        """The summary that `sweep` returns."""
        table = self.curves().rename(columns={end: f"ee_{end}" for end in ("mean", "low", "high")})
        table.insert(len(self.labels[0]), "realizations", self.values.shape[1])
        for name in _AVERAGED:
            table[name] = self.values[:, :, FIELDS.index(name)].mean(axis=1)
        table["not_converged"] = (self.values[:, :, FIELDS.index("converged")] == 0).sum(axis=1)
        table["upper_bound"] = self.values[:, :, FIELDS.index("upper_bound")].mean(axis=1)
        return table

    def long_table(self) -> pd.DataFrame:
        """A row a run."""
        points, realizations = self.values.shape[:2]
        table = pd.DataFrame(self.labels).iloc[np.repeat(np.arange(points), realizations)]
        table = table.reset_index(drop=True).assign(
            realization=np.tile(range(realizations), points)
        )
        kinds = {
            "ee": float,
            **dict.fromkeys(_AVERAGED, int),
            "converged": bool,
            "upper_bound": float,
        }
        for name, kind in kinds.items():
            table[name] = self.values[:, :, FIELDS.index(name)].ravel().astype(kind)
        return table
