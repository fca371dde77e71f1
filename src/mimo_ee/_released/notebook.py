"""`Notebook` and `Results`, which the notebooks of versions 0.2 and 0.3 use, on top of `Page`."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import wraps

import pandas as pd
from matplotlib.figure import Figure

from mimo_ee._released.parameters import given
from mimo_ee.pages import Page, Record, first_cell, identity, standing_in
from mimo_ee.pages.page import Experiment
from mimo_ee.pages.parameters import Kind, constant_kinds, convert
from mimo_ee.report import captions, published
from mimo_ee.report.prose import interval, say, show_table
from mimo_ee.search.settings import Learning
from mimo_ee.study.statistics import Estimate

__all__ = ["Notebook", "Results", "percent", "say", "show_table"]

UNEDITED = """
b060791c38234700 ae2c17458ff94cf9 9aa097e95a80812b 12308be196503e61 1cd91848a4e8cb39
3778eaeb0363f353 8c8fc8dad943d8ed fa9dbeb1c42807f4 b91d2f5f5ff7e7fd 584056ecefc0e0a4
6274361251dd6afd 0af218d9051523f7 2bb2e3b09c009c5a dea7d5b6b00eae52 5b8f9b77423c408c
9777f75fba8ad304 2157e7d871ff46ea d482aed6c23c2792 063d660957c2b90d 25917f215af4e0b6
96148e41b44a5fc1 f1cbe336d06d716f
"""
"""What `identity.of_code` calls the cells that hold the experiments of version 0.3."""


def percent(estimate: Estimate) -> str:
    return interval(estimate, "%")


class Notebook(Page):
    """A `Page` that is told each parameter's type, and learns its own name only at the end."""

    def __init__(
        self,
        namespace: dict[str, object],
        /,
        constants: bool | Collection[str] = False,
        learning: bool | Collection[str] = False,
        **kinds: Kind,
    ) -> None:
        self._declared: dict[str, Kind] = {"seed": int, **kinds}
        self._optional: dict[str, Kind] = {}
        for names, every in (constants, constant_kinds()), (learning, constant_kinds(Learning)):
            if isinstance(names, bool):
                names = every if names else ()
            self._optional |= {name: every[name] for name in names if name not in kinds}
        if missing := [name for name in (*self._declared, "output_dir") if name not in namespace]:
            raise ValueError(f"{missing[0]} must be set in the parameters cell")
        super().__init__(namespace, "released", self._declared | self._optional)

    def _judged(self, taken: list[str]) -> Collection[str]:
        """The names that must be parameters of this notebook."""
        return first_cell.names(self._namespace)

    def _read(self, names: Iterable[str]) -> dict[str, object]:
        namespace, taken = self._namespace, [*self._declared, *self._optional, "output_dir"]
        first_cell.refuse_strays(namespace, self._judged(taken), taken)
        declared = self._declared.items()
        values = {name: convert(name, namespace[name], kind) for name, kind in declared}
        return values | given(namespace, self._optional)

    def setting(self, **changes: object) -> str:
        return captions.operating_point(self.parameters | changes)

    def save(self, name: str, table: pd.DataFrame, used: Iterable[object] = ()) -> Record:
        return self.record({name: table}, used)

    def show(
        self,
        figure: Figure,
        name: str,
        table: pd.DataFrame,
        title: str,
        caption: str,
        count: str | None = None,
        *,
        used: Iterable[object] = (),
        **changes: object,
    ) -> None:
        self.save(name, table, used).show(figure, name, title, caption, count, None, **changes)

    def show_stored(
        self, figure: Figure, name: str, title: str, caption: str, **changes: object
    ) -> None:
        captions.entitle(figure, title, published.parameters(name) | changes)
        captions.show_picture(figure, title, caption, published.run(name))

    def rerun(self, name: str, flags: str = "") -> None:  # type: ignore[override]
        Page(self._namespace, name).rerun(flags)


class Results:
    """A `Record`, of an experiment whose tables are named beforehand."""

    def __init__(
        self,
        notebook: Notebook,
        experiment: Experiment,
        names: Sequence[str] | Mapping[str, str],
        quick: int = 200,
    ) -> None:
        stored = dict(names) if isinstance(names, Mapping) else {name: name for name in names}

        @wraps(experiment)
        def named(**setting: object) -> dict[str, pd.DataFrame]:
            found = experiment(**setting)
            return {name: found[name] for name in stored}

        unedited = identity.of_code(identity.cell_of(experiment)) in UNEDITED.split()
        self._record = notebook.run(named, quick=quick, borrows=stored if unedited else None)
        self.own, first = not self._record.stored, next(iter(stored.values()))
        then = published.parameters(first) if published.has(first) else self._record.parameters
        self.changed = standing_in.changed(self._record.parameters, then)

    def __getitem__(self, name: str) -> pd.DataFrame:
        return self._record[name]

    def __getattr__(self, name: str) -> object:
        return getattr(self._record, name)
