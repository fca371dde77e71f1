"""A page's tables and figures: the stored study's, or the reader's own once a parameter differs."""

from collections.abc import Callable, Mapping, Sequence

import pandas as pd
from matplotlib.figure import Figure

from mimo_ee.model.channel import Cell
from mimo_ee.model.system import System
from mimo_ee.report import captions, plots, published
from mimo_ee.report.notebook import Notebook
from mimo_ee.report.parameters import defaults
from mimo_ee.search.settings import Learning

Experiment = Callable[..., Mapping[str, pd.DataFrame]]
"""Takes a notebook's parameters by name, and returns its tables by name."""


class Results:
    """The tables of one experiment. They are saved in `output_dir` when they are first read.

    While `realizations` is None and every other parameter has the value that the stored study
    recorded, they are the stored tables and nothing is computed.

    Args:
        names: The tables, or a mapping from each to the stored table that stands for it.
        quick: The realizations of a run for which the reader gives no count.
    """

    def __init__(
        self,
        notebook: Notebook,
        experiment: Experiment,
        names: Sequence[str] | Mapping[str, str],
        quick: int = 200,
    ) -> None:
        self._notebook, self._experiment, self._quick = notebook, experiment, quick
        self._stored = dict(names) if isinstance(names, Mapping) else {name: name for name in names}
        self._first = next(iter(self._stored.values()))
        self._read_parameters()

    def _read_parameters(self) -> None:
        self._given, self._read_at = self._notebook.parameters, self._notebook.last_edit
        self._tables: dict[str, pd.DataFrame] = {}

    @property
    def _typed(self) -> dict[str, object]:
        """An assignment to a parameter takes effect at once. A loop over its name does not."""
        if self._notebook.last_edit != self._read_at:
            self._read_parameters()
        return self._given

    @property
    def changed(self) -> dict[str, object]:
        """The parameters that differ from the stored study's, apart from the count."""
        if not published.has(self._first):
            return {}
        usual = defaults(System, Cell, Learning)
        then, now = usual | published.parameters(self._first), usual | self._typed
        names = [name for name in self._notebook.taken if name != "realizations"]
        return {name: now[name] for name in names if name not in then or now[name] != then[name]}

    @property
    def own(self) -> bool:
        """Whether the tables come from a run of the reader's, and not from the stored study."""
        stored = all(map(published.has, self._stored.values()))
        return self._typed["realizations"] is not None or bool(self.changed) or not stored

    @property
    def parameters(self) -> dict[str, object]:
        """The parameters that the tables rest on, with the count filled in."""
        count = self._typed["realizations"]
        if count is None:
            count = self._quick if self.own else published.sample(self._first).realizations
        return self._typed | {"realizations": count}

    @property
    def source(self) -> str:
        """The words that open a sentence about these tables."""
        return "In this run" if self.own else "In the stored study"

    def __getitem__(self, name: str) -> pd.DataFrame:
        parameters = self.parameters
        if not self._tables and self.own:
            found = self._experiment(**parameters)
            for table in self._stored:
                self._notebook.write(table, found[table], parameters)
            self._tables = {table: found[table].reset_index(drop=True) for table in self._stored}
        elif not self._tables:
            for table, stored in self._stored.items():
                self._notebook.write_stored(table, stored)
            self._tables = {key: published.table(stored) for key, stored in self._stored.items()}
        return self._tables[name].copy()

    def behind(self, name: str) -> pd.DataFrame | None:
        """The stored table to draw in grey behind the reader's own."""
        stored = self._stored[name]
        return published.table(stored) if self.own and published.has(stored) else None

    def note(self, count: str | None = None) -> str:
        """Which run this is, in a few words. `count` says what it rests on."""
        count = count or plots.label("realizations", self.parameters["realizations"])
        if not self.own:
            return f"The stored study: {count}"
        return "; ".join(filter(None, (f"This run: {count}", captions.as_typed(self.changed))))

    def show(
        self,
        figure: Figure,
        name: str,
        title: str,
        caption: str,
        count: str | None = None,
        picture: str | None = None,
        **fixed: object,
    ) -> None:
        """Save a figure of the table `name`, and show it above its caption and its links.

        Args:
            count: What the figure rests on, unless it is the mean of every realization.
            picture: The name of the PNG and the PDF, if it is not the table's.
            **fixed: Values for the figure's heading, as in `Notebook.setting`.
        """
        drops = self[name].get("drops", pd.Series([self.parameters["realizations"]])).dropna()
        if count is None:
            least, most = int(drops.min()), int(drops.max())
            count = f"{least:,} to " * (least < most) + plots.label("realizations", most)
            count += ", 95% intervals" * (most > 1)
        if any(map(plots.shows_stored, figure.axes)):
            caption += " Grey is the stored study, at the paper's setting."
        captions.entitle(figure, title, self.parameters | fixed)
        self._notebook.present(figure, name, picture or name, title, caption, self.note(count))
