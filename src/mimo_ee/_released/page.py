"""`Page`, which the notebooks of version 0.1 use. It is not today's class of that name."""

from collections.abc import Collection, Iterable
from difflib import get_close_matches
from types import GenericAlias

import pandas as pd

from mimo_ee._released.notebook import Notebook, percent, say, show_table
from mimo_ee.model.channel import Cell
from mimo_ee.model.system import System
from mimo_ee.pages import Record, first_cell
from mimo_ee.pages.parameters import Kind, defaults
from mimo_ee.search.settings import Learning
from mimo_ee.study.grid import AXES, CELL_AXES, SYSTEM_AXES
from mimo_ee.study.sweeps import Runs, collect

__all__ = ["Page", "percent", "say", "show_table"]

_KINDS: dict[str, Kind] = {
    **{name: type(value) for name, value in defaults(System, Cell, Learning).items()},
    **dict.fromkeys(("rf_chains", "realizations", "draws"), int),
    **dict.fromkeys(("antenna_axis", "user_axis"), list[int]),
    **dict.fromkeys(("rho", "snr_axis_db", "tx_power_dbm"), list[float]),
    "correlation": float,
    "compiled": bool,
}
"""The names that count as parameters, with or without an annotation."""


def _kind(name: str, value: object, hint: str) -> Kind | None:
    """An annotation only tells one value from a list, or types a parameter of the reader's own."""
    for item in (int, float, bool, str):
        if hint in (item.__name__, f"list[{item.__name__}]"):
            return GenericAlias(list, item) if "list" in hint else item
    kind = _KINDS.get(name)
    several = isinstance(value, list | tuple | range)
    return GenericAlias(list, kind) if several and isinstance(kind, type) else kind


class Page(Notebook):
    """A `Notebook` that also builds systems, cells and sweeps from its parameters."""

    def __init__(self, namespace: dict[str, object]) -> None:
        annotated = first_cell.hints(namespace)
        kinds = {
            name: kind
            for name, value in namespace.items()
            if name != "output_dir" and (kind := _kind(name, value, annotated.get(name, "")))
        }
        self._unused = {name for name in kinds if name in AXES and name not in annotated}
        super().__init__(namespace, False, False, **kinds)

    def _judged(self, taken: list[str]) -> Collection[str]:
        """These notebooks allow any variable that is not much like a parameter."""
        names = super()._judged(taken)
        return [name for name in names if get_close_matches(name.lower(), taken, 1, 0.7)]

    def _pick(self, names: tuple[str, ...], changes: dict[str, object]) -> dict:
        self._unused -= set(names)
        return {name: value for name, value in self.parameters.items() if name in names} | changes

    def system(self, **changes: object) -> System:
        return System(**self._pick(SYSTEM_AXES, changes))

    def cell(self, **changes: object) -> Cell:
        return Cell(**self._pick(CELL_AXES, changes))

    def sweep(self, **changes: object) -> Runs:
        """Sweep over the notebook's parameters."""
        exact = changes.get("method") == "exact"  # It takes no learning parameters.
        names = SYSTEM_AXES + CELL_AXES if exact else AXES
        return collect(**self._pick((*names, "realizations", "seed"), changes))

    @property
    def methods(self) -> list[str]:
        """Algorithm 2, and the exact solver."""
        return ["algorithm2", "exact"]

    def save(self, name: str, table: pd.DataFrame, used: Iterable[object] = ()) -> Record:
        if self._unused:
            raise ValueError(f"{min(self._unused)} cannot take effect: this notebook ignores it")
        return super().save(name, table, used)
