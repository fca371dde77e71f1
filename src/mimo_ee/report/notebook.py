"""A notebook's plumbing: it checks the parameters, and captions and saves what they gave."""

import re
import tempfile
from collections.abc import Collection, Iterable, Mapping
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from mimo_ee.model.channel import Cell
from mimo_ee.model.system import System
from mimo_ee.report import captions, published
from mimo_ee.report.parameters import (
    TYPED,
    Kind,
    constant_kinds,
    convert,
    defaults,
    given,
    refuse_strays,
)
from mimo_ee.report.plots import label
from mimo_ee.report.prose import percent, say, show_table
from mimo_ee.report.typed import Typed
from mimo_ee.search.settings import Learning
from mimo_ee.study import output

__all__ = ["Notebook", "percent", "say", "show_table"]

USUAL_FOLDER = "results"


def _departures(values: captions.Values) -> dict[str, object]:
    """The constants, and the settings of a search, that do not have the package's default."""
    usual, one = defaults(System, Cell, Learning), captions.single(values)
    names = constant_kinds(System, Cell, Learning)
    return {name: one[name] for name in names if name in one and one[name] != usual[name]}


def _agree(then: object, now: object, one_point: bool) -> bool:
    """Whether a value that was used is a parameter's, or for one point is among its values."""
    if one_point and isinstance(then, list) and isinstance(now, list):
        return set(then) <= set(now)
    return then == now


class Notebook:
    """Made just after a notebook's parameters. It computes nothing.

    It gives typed text its type, in place, and stops at a parameter that would have no effect.
    Captions and provenance take each parameter's value when they are written.

    Args:
        namespace: The notebook's `globals()`.
        constants: The model's constants that bear on this notebook: all, none, or their names.
        learning: The same for the settings of Algorithms 1 and 2.
        **kinds: The type of each other parameter but `seed` and `output_dir`, such as
            `snr_db=list[float]`.
    """

    def __init__(
        self,
        namespace: dict[str, object],
        /,
        constants: bool | Collection[str] = False,
        learning: bool | Collection[str] = False,
        **kinds: Kind,
    ) -> None:
        self._optional: dict[str, Kind] = {}
        for names, every in (constants, constant_kinds()), (learning, constant_kinds(Learning)):
            if isinstance(names, bool):
                names = every if names else ()
            self._optional |= {name: every[name] for name in names if name not in kinds}
        self._namespace = namespace
        self._declared: dict[str, Kind] = {"seed": int, **kinds}
        self._kinds = self._declared | self._optional
        self._unlinked: dict[str, None] = {}
        if missing := [name for name in (*self._declared, "output_dir") if name not in namespace]:
            raise ValueError(f"{missing[0]} must be set in the parameters cell")
        namespace[TYPED] = self._typed = Typed(namespace, [*self._declared, "output_dir"])
        namespace.update(self.parameters)
        self._find_room()

    def _find_room(self) -> None:
        """A folder that the user named must be writable. The usual one may give way to another."""
        try:
            output.checked_output("a file in output_dir", self.folder / "probe")
        except ValueError:
            if self._namespace["output_dir"] != USUAL_FOLDER:
                raise
            self._namespace["output_dir"] = other = tempfile.mkdtemp(prefix="mimo-ee-results-")
            say(f"`{USUAL_FOLDER}` cannot be written here, so this run's files go to `{other}`.")

    def _judged(self) -> Iterable[str]:
        """The names that must be parameters of this notebook."""
        return self._typed.parameters()

    @property
    def parameters(self) -> dict[str, object]:
        """The value that each parameter has now."""
        refuse_strays(self._namespace, self._judged(), [*self._kinds, "output_dir"])
        declared = self._declared.items()
        values = {name: convert(name, self._namespace[name], kind) for name, kind in declared}
        return values | given(self._namespace, self._optional)

    @property
    def taken(self) -> list[str]:
        """The name of every parameter that this notebook would take."""
        return list(self._kinds)

    @property
    def last_edit(self) -> int:
        """Grows whenever a cell that assigns to a parameter is run."""
        return self._typed.last_edit([*self._kinds, "output_dir"])

    @property
    def folder(self) -> Path:
        """`output_dir`, made if need be."""
        given = self._namespace["output_dir"]
        if not isinstance(given, str | int | float | Path):
            raise ValueError(f"output_dir must be text; got {given!r}")
        folder = Path(str(given)).expanduser()
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise ValueError(f"output_dir must be a folder that can be made: {error}") from None
        return folder

    def check(self, *used: object) -> None:
        """Stop unless the parameters still have the values in `used`: mappings or dataclasses."""
        records = [item if isinstance(item, Mapping) else vars(item) for item in used]
        has_keywords = any(isinstance(item, Mapping) for item in used)
        for name, value in self.parameters.items():
            taken = [record[name] for record in records if name in record]
            if not taken and has_keywords and name in self._optional:
                taken = [defaults(System, Cell, Learning)[name]]
            for then in taken:
                if not _agree(convert(name, then, self._kinds[name]), value, not np.ndim(then)):
                    raise ValueError(
                        f"{name} is {value!r}, but the result was computed with {then!r}. "
                        "Set it above the cell that computes, and run the cells below it again."
                    )

    def setting(self, **changes: object) -> str:
        """The operating point in words. Pass a list of several values to leave one out."""
        return captions.operating_point(self.parameters | changes)

    def save(self, name: str, table: pd.DataFrame, used: Iterable[object] = ()) -> None:
        """Write `name`.csv and its provenance file. `used` is as in `check`."""
        self.check(*used)
        self.write(name, table, self.parameters)

    def write(self, name: str, table: pd.DataFrame, parameters: captions.Values) -> None:
        """`save`, for a table that is known to come from `parameters`."""
        record = {"seed": parameters["seed"], "parameters": parameters}
        output.write_table(table, self.folder / f"{name}.csv", record)
        self._unlinked[name] = None

    def write_stored(self, name: str, stored: str) -> None:
        """Copy a stored table and its provenance file, under this name."""
        for ending, content in published.files(stored).items():
            output.write_atomically(self.folder / f"{name}{ending}", content)
        self._unlinked[name] = None

    def present(
        self, figure: Figure, table: str, picture: str, title: str, caption: str, note: str
    ) -> None:
        """Save a finished figure under the name `picture`, and show it with links to its files."""
        png = captions.save_picture(figure, self.folder, picture)
        files = captions.links(self._namespace["output_dir"], table, picture)
        captions.show_picture(png, title, caption, note, files)
        self._unlinked.pop(table, None)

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
        """Save a figure as PNG, PDF and CSV, and show it above its caption.

        `count` says what the figure rests on; it defaults to the notebook's realizations.
        `changes` are the values that the figure fixes for itself, as in `setting`.
        """
        self.save(name, table, used)
        values = self.parameters | changes
        captions.entitle(figure, title, values)
        if count is None:
            drops = values["realizations"]
            count = label("realizations", drops) + ", 95% intervals" * (drops != 1)
        note = "; ".join(filter(None, (count, captions.as_typed(_departures(values)))))
        self.present(figure, name, name, title, caption, note[:1].upper() + note[1:])

    def show_stored(
        self, figure: Figure, name: str, title: str, caption: str, **changes: object
    ) -> None:
        """Show a figure of the stored table `name`, for the notebooks of earlier releases."""
        captions.entitle(figure, title, published.parameters(name) | changes)
        captions.show_picture(figure, title, caption, published.run(name))

    def rerun(self, name: str, flags: str = "") -> None:
        """Show the command that runs the notebook `name`, and link the tables with no figure."""
        first = f"papermill notebooks/{name}.ipynb out.ipynb"
        settings = re.split(r" (?=-p )", flags) if flags else []
        command = " \\\n  ".join([first, *settings])
        say(
            "Edit the notebook's first cell and run it all, or run this in the repository's top "
            f"folder. The figures go to `{USUAL_FOLDER}/`.\n\n```console\n{command}\n```"
        )
        files = [f"{table}.csv" for table in self._unlinked]
        if links := [captions.link(self._namespace["output_dir"], file, file) for file in files]:
            say(f"Besides its figures, this page saves {', '.join(links)}.")
